"""What a SQL model reads, found from its statements, to hold its opening comment against."""

import re

CLOCKS = {"scheduled_at": "calendar_clock", "running_at": "meter_clock", "usage_at": "usage_clock"}


def _code(text):
    return re.sub(r"--.*", "", text)


def variables_used(text):
    return set(re.findall(r"getvariable\('(\w+)'\)", _code(text)))


def sources_used(text):
    code = re.sub(r"distinct from|'[^']*'", "", _code(text))
    own = set(re.findall(r"(\w+) as (?:(?:not )?materialized )?\(", code))
    own |= set(re.findall(r"create or replace temp \w+ (\w+)", code))
    named = re.findall(r"\b(?:from|join)\s+([\w.]+)(?![\w.]*\()", code)
    # Tables after the first of a from clause, as in `from days, pace`.
    for others in re.findall(r"\bfrom [\w.]+(?: as \w+)?((?:, \w+(?: as \w+)?)+)", code):
        named += re.findall(r", (\w+)", others)
    clocks = {model for macro, model in CLOCKS.items() if f"{macro}(" in code and macro not in own}
    return set(named) - own | clocks
