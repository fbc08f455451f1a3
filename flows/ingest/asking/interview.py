"""Questions on a terminal, as numbered choices."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import get_args

from ...plant.settings.sources import Kind
from ..guesses.proposals import Choice, CodeGuess, Proposal

_KINDS: tuple[str, ...] = get_args(Kind)
_KIND_LABELS = (
    "a failure",
    "a planned replacement of a part",
    "a service",
    "an inspection",
    "something else",
)


@dataclass(frozen=True)
class Interview:
    say: Callable[[str], None]
    read_line: Callable[[str], str]  # takes the prompt

    def choose(self, proposal: Proposal) -> Choice:
        """Only open questions are put to the user."""
        best = proposal.choices[0]
        has_guessed_codes = any(code.basis not in ("known", "stated") for code in best.codes)
        if not proposal.is_open and not has_guessed_codes:
            return best
        choice = proposal.choices[self._pick(proposal.question, [each.label for each in proposal.choices])]
        if not choice.codes:
            return choice
        listed = "\n".join(f"  {code}" for code in choice.codes)
        if self._pick(f"{listed}\nIs that right?", ["yes", "no, ask me about each type"]) == 0:
            return choice
        return _with_codes(choice, [self._ask_code(code) for code in choice.codes])

    def _ask_code(self, code: CodeGuess) -> CodeGuess:
        if code.basis == "stated":
            return code
        question = f'What is "{code.code}"? ({code.rows:,} rows, {code.reason})'
        kind = _KINDS[self._pick(question, _KIND_LABELS, _KINDS.index(code.kind))]
        return replace(code, kind=kind, reason="you said so")

    def _pick(self, question: str, labels: Sequence[str], usual: int = 0) -> int:
        self.say(
            "\n".join(["", question, *(f"  {number}. {label}" for number, label in enumerate(labels, 1))])
        )
        numbers = [str(number) for number in range(1, len(labels) + 1)]
        while (
            typed := self.read_line(f"Your choice [{usual + 1}]: ").strip() or numbers[usual]
        ) not in numbers:
            self.say(f"Type a number from 1 to {len(labels)}, or press Enter for {usual + 1}.")
        return numbers.index(typed)


def _with_codes(choice: Choice, codes: Sequence[CodeGuess]) -> Choice:
    asked = [code for code in codes if code.basis != "stated"]
    names = {code.code for code in asked}
    kinds = {
        kind: [each for each in listed if each not in names] for kind, listed in choice.keys["kinds"].items()
    }
    for code in asked:
        kinds.setdefault(code.kind, []).append(code.code)
    keys = {**choice.keys, "kinds": {kind: listed for kind, listed in kinds.items() if listed}}
    return Choice("the types as you sorted them", keys, codes)
