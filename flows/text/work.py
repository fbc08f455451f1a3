"""What a sentence says was wrong, and what it says was done."""

from typing import NamedTuple

from .lexicon import PASSED_OVER_ROLES, Term, meanings, read_file

# Of several actions in one text, the first of these counts.
ACTIONS = ("replacement", "overhaul", "repair", "top_up", "adjustment", "service", "check")
RENEWING = frozenset({"replacement", "overhaul"})
UNSPECIFIED = "unspecified"
_NOT_WORKING = "not working"


class Work(NamedTuple):
    action: str | None
    mode: str | None
    is_certain: bool  # "replace if worn" is not
    is_routine: bool


def read_work(terms: tuple[Term, ...]) -> Work:
    actions: list[str] = []
    modes: list[str] = []
    is_certain = True
    is_routine = False
    is_denied = False
    previous = "stop"
    for term in terms:
        role = term.role
        if role in PASSED_OVER_ROLES or (is_denied and role == "filler"):
            continue
        if role == "action":
            if not is_denied:
                actions.append(term.meaning)
        elif role == "fault":
            is_looked_for = previous == "condition" or (previous == "at" and "check" in actions)
            if not is_denied and not is_looked_for:
                modes.append(_mode(term, terms))
        elif is_denied:
            modes.append("missing" if role == "fluid" else _NOT_WORKING)
        if role == "routine":
            is_routine = True
        elif role == "condition":
            is_certain = False
        is_denied = role == "negation"
        previous = role
    if is_denied:
        modes.append(_NOT_WORKING)
    action = min(actions, key=ACTIONS.index) if actions else None
    mode = min(modes, key=vagueness) if modes else None
    return Work(action, mode, is_certain, is_routine)


def _mode(fault: Term, terms: tuple[Term, ...]) -> str:
    """The "low" of "oil pressure low" is low pressure."""
    by_quantity: dict[str, str] | None = read_file("meanings")["readings"].get(fault.meaning)
    if by_quantity is None:
        return fault.meaning
    return next((by_quantity[term.meaning] for term in terms if term.meaning in by_quantity), UNSPECIFIED)


def vagueness(mode: str) -> int:
    """Of several modes, the one with the lowest number says most."""
    if mode in meanings("outside_causes"):
        return -1
    return read_file("meanings")["vague_modes"].index(mode) + 1 if mode in meanings("vague_modes") else 0


def nature(work: Work) -> str | None:
    """A fault or routine work. A bare replacement may be either."""
    if work.is_routine:
        return "routine"
    if work.mode or work.action == "repair":
        return "fault"
    return "routine" if work.action in ("check", "service", "top_up") else None
