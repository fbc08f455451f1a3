"""What a load does with a proposal, and the refusal that lists every open question with settings to paste."""

from collections import Counter
from collections.abc import Sequence

from ...errors import InputError, RefusedError, refuse
from ...plant.settings.plant import Settings
from ..guesses.proposals import Answer, Choice, Keys, Need, Proposal
from . import toml_text
from .best_reading import BestReading, guessed

_MOST_CODES = 20


class OpenQuestionError(Exception):
    """Stops a reading at the first question that only the user can answer."""


def choose_for_new_file(proposal: Proposal) -> Choice | None:
    if proposal.is_open:
        raise OpenQuestionError
    return proposal.choices[0] if proposal.need is Need.CERTAIN else None


def choose_for_loaded_file(proposal: Proposal) -> Choice | None:
    """A file that was accepted once stays loaded if it can be read at all. Its doubt goes to page one."""
    return None if proposal.need is Need.DOUBTFUL else choose_for_new_file(proposal)


class QuestionsError(RefusedError):
    """A file that waits for answers. A report shows its first question; the terminal shows all."""

    def __init__(self, reading: BestReading, settings: Settings) -> None:
        subjects = ", ".join(dict.fromkeys(proposal.subject for proposal, _ in reading.questions))
        first = next((proposal.refusal for proposal, _ in reading.questions[:1]), None)
        brief = first or refuse("questions", subjects=subjects)
        super().__init__(brief.code, brief.values, reading.name)
        self.questions = [
            line for number, each in enumerate(reading.questions, 1) for line in _asked(number, each)
        ]
        self.files = reading.files
        self.keys: Keys = {**reading.keys, **guessed(reading, settings.source_for(reading.name).guessed)}

    def in_file(self, file: str) -> RefusedError:
        return self

    def __str__(self) -> str:
        return message([self])

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        return InputError, (str(self),)  # between processes, only the text is needed


def message(refusals: Sequence[RefusedError]) -> str:
    """For all the files of a load together. The settings come last, so that they can be copied in one piece."""
    asking = [each for each in refusals if isinstance(each, QuestionsError)]
    lines = [str(each) for each in refusals if each not in asking]
    if not asking:
        return "\n".join(lines)
    for each in asking:
        lines += [f"{each.file}: not loaded, as Wearout is not sure how to read it.", *each.questions]
    lines.append(
        "To answer, run `wearout init` with the file. Or add these lines, which hold the guesses, to plant.toml:"
    )
    # Files of one pattern share an entry, unless they need different settings.
    entries = {(each.files, toml_text.value(each.keys)) for each in asking}
    variants = Counter(files for files, _ in entries)
    written = [
        toml_text.entry(each.files if variants[each.files] == 1 else each.file, each.keys) for each in asking
    ]
    return "\n".join([*lines, *dict.fromkeys("\n".join(entry) for entry in written)])


def _asked(number: int, answer: Answer) -> list[str]:
    proposal, choice = answer
    assert choice is not None
    lines = [f"{number}. {proposal.question}", f"   Guess: {choice.label}."]
    lines += [f"     {code}" for code in choice.codes[:_MOST_CODES]]
    if others := [each.label for each in proposal.choices if each is not choice]:
        lines.append(f"   Or: {'; '.join(others)}.")
    return lines
