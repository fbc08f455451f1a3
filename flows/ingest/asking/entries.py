"""The [[sources]] entry that `init` writes for a log: its reading, with the evidence for each guess."""

from typing import Any

from ...plant.settings.plant import Settings
from ...plant.settings.sources import Source
from ..guesses.proposals import Keys, merged
from . import toml_text
from .best_reading import BestReading, guessed


def entry_for(reading: BestReading, settings: Settings, files: str, is_confirmed: bool) -> str:
    """Empty if plant.toml says all of it already."""
    stated = settings.source_for(reading.name)
    keys = merged(_as_recognised(reading, stated), reading.keys)
    if not reading.answers and not any(keys.values()):
        return ""
    if reading.questions and not is_confirmed:
        keys |= guessed(reading, stated.guessed)
    columns = toml_text.columns(keys.pop("columns", {}))
    kinds = keys.pop("kinds", None)
    lines = [*_evidence(reading, is_confirmed), *toml_text.entry(files, keys)]
    lines += [
        "",
        "[sources.columns]",
        *(f"{field} = {toml_text.value(each)}" for field, each in columns.items()),
    ]
    if unused := reading.read.readings[0].unused:
        lines += toml_text.comment(f"Not used: {', '.join(unused)}")
    if kinds is not None:
        codes = next((choice.codes for _, choice in reversed(reading.answers) if choice and choice.codes), [])
        lines += ["", "[sources.kinds]", *(line for code in codes for line in toml_text.comment(str(code)))]
        lines += [f"{kind} = {toml_text.value(listed)}" for kind, listed in kinds.items()]
    return "\n".join([*lines, ""])


def _evidence(reading: BestReading, is_confirmed: bool) -> list[str]:
    lines = toml_text.comment(f'How "{reading.name}" is read. Change what is wrong.')
    for proposal, choice in reading.answers:
        if choice is not None:
            verdict = (
                "So" if proposal.is_certain else "Answer" if is_confirmed and proposal.is_open else "GUESS"
            )
            lines += toml_text.comment(f"{proposal.question} {verdict}: {choice.label}.")
    if reading.questions and not is_confirmed:
        lines += toml_text.comment(
            "Page one of the report warns of the guesses while they are listed in `guessed`."
        )
    return lines


def _as_recognised(reading: BestReading, stated: Source) -> Keys:
    """The columns and types that needed no guess, written out so that they are easy to change."""
    if len(reading.read.readings) > 1:
        return {}  # the tables differ, and one entry serves them all
    [table] = reading.read.readings
    keys: dict[str, Any] = {
        "columns": {field: each for field, each in table.columns.items() if field not in stated.columns}
    }
    if table.flag_decides or stated.kinds or stated.kind_words:
        return keys
    kinds: dict[str, list[str]] = {}
    # plant.toml may list a code once, and one that `kind_words` splits has no single kind.
    by_spelling = {code.code.casefold(): code for code in table.codes if code.kind is not None}
    for code in by_spelling.values() if "kind_words" not in reading.keys else ():
        kinds.setdefault("suspension" if code.kind == "running" else str(code.kind), []).append(code.code)
    return keys | {"kinds": kinds} if kinds else keys


def files_for(reading: BestReading, settings: Settings) -> str:
    """The file's own name where it differs from other files of its pattern, which rely on their entry."""
    is_taken = any(source.files == reading.files and source.columns for source in settings.sources)
    differs = any(proposal.subject != "kinds" for proposal, _ in reading.answers)
    return reading.name if is_taken and differs else reading.files
