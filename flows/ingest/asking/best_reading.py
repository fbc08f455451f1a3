"""The settings under which a file reads best, proven by reading it with them."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from ...errors import RefusedError
from ...plant.settings.plant import Settings
from ...plant.settings.sources import Source
from ...tabular import files
from ..file_records import FileRecords, RawLog, read_records
from ..guesses.formats import propose_encoding
from ..guesses.proposals import Answer, Choice, Chooser, Keys, Proposal, merged

_MOST_ROUNDS = 4


@dataclass(frozen=True)
class BestReading:
    name: str
    keys: Keys  # of a [[sources]] entry, without `files`
    answers: list[Answer]
    read: FileRecords  # under these keys

    @property
    def questions(self) -> list[Answer]:
        return [answer for answer in self.answers if answer.proposal.is_open]

    def account(self, are_guesses: bool) -> list[str]:
        """How the file is read, and what was guessed."""
        lines = [
            f"{self.name} is read like this.",
            *(f"  {line}" for each in self.read.readings for line in each.lines()),
        ]
        for proposal, choice in self.questions if are_guesses else []:
            assert choice is not None
            lines += [
                f"  GUESS. {proposal.question} Taken: {choice.label}.",
                *(f"    {code}" for code in choice.codes),
            ]
        return lines

    @property
    def files(self) -> str:
        """A pattern for next month's export too, which is likely to differ only in its numbers."""
        if "{" not in self.keys.get("asset", "{"):  # an asset of that name is in no other machine's file
            return re.sub(r"(19|20)\d\d([-_ .]?\d\d){0,2}(?!\d)|[\[\]?]", "*", self.name)
        path = PurePath(self.name)
        return re.sub(r"\*[-_. *]*\*", "*", re.sub(r"[0-9]+|[\[\]?]", "*", path.stem)) + path.suffix


def best_choice(proposal: Proposal) -> Choice:
    return proposal.choices[0]


def with_entry(settings: Settings, name: str, keys: Keys) -> Settings:
    return settings.model_copy(update={"sources": [*settings.sources, Source(files=name, **keys)]})


def work_out_bytes(data: bytes, name: str, settings: Settings, choose: Chooser = best_choice) -> BestReading:
    try:
        return work_out(
            RawLog(name, files.parse(data, settings.source_for(name).encoding).rows), settings, choose
        )
    except RefusedError as refusal:
        if refusal.code != "unknown_encoding":
            raise
        proposal = propose_encoding(refusal)
    choice = choose(proposal) or best_choice(proposal)
    raw = RawLog(name, files.parse(data, choice.keys["encoding"]).rows)
    return work_out(raw, settings, choose, [Answer(proposal, choice)])


def work_out(
    raw: RawLog, settings: Settings, choose: Chooser = best_choice, given: list[Answer] | None = None
) -> BestReading:
    """Read, write the answers down as settings, and read again until those leave no question."""
    answers = list(given or [])
    for _ in range(_MOST_ROUNDS):
        keys = _keys(answers)
        read = read_records(raw, with_entry(settings, raw.name, keys), choose)
        new = [answer for answer in read.answers if answer.choice]
        if _keys([*answers, *new]) == keys:
            break
        answers += new
    return BestReading(raw.name, _keys(answers), answers, read)


def _keys(answers: list[Answer]) -> Keys:
    keys: Keys = {}
    for _, choice in answers:
        keys = merged(keys, choice.keys if choice else {})
    return keys


def guessed(reading: BestReading, earlier: list[str]) -> Keys:
    """The `guessed` setting: what rests on an open question that nobody has answered."""
    names = [*earlier, *(name for _, choice in reading.questions if choice for name in choice.names)]
    return {"guessed": list(dict.fromkeys(names))} if names else {}
