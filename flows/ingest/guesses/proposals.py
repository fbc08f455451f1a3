"""A proposal: settings for one thing that a file leaves open, and the other answers that there are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from ...errors import RefusedError
from ...plant.settings.sources import Source
from ..columns.profiles import Profile

Keys = Mapping[str, Any]  # some keys of a [[sources]] entry


class Need(Enum):
    """How much a proposal needs the user's word."""

    CERTAIN = auto()  # the cells allow nothing else, so a load uses it and says so
    MINOR = auto()  # it adds detail, so `init` writes it and a load does without
    DOUBTFUL = auto()  # the file can be read without it, but probably wrongly
    REQUIRED = auto()  # the file cannot be read without an answer


@dataclass(frozen=True)
class CodeGuess:
    code: str
    rows: int
    kind: str
    basis: str  # a key of `codes.STRENGTH`
    reason: str

    def __str__(self) -> str:
        return f"{self.code}: {self.rows:,} {'row' if self.rows == 1 else 'rows'}, {self.reason}: {self.kind}"


@dataclass(frozen=True)
class Choice:
    label: str
    keys: Keys
    codes: Sequence[CodeGuess] = ()  # the types behind its `kinds`

    @property
    def names(self) -> list[str]:
        """The fields and the other keys that it sets."""
        return [*self.keys.get("columns", {}), *(key for key in self.keys if key != "columns")]


@dataclass(frozen=True)
class Proposal:
    subject: str
    need: Need
    question: str  # what was seen, and what is asked
    choices: Sequence[Choice]  # the best first
    refusal: RefusedError | None = None  # the same in the catalogue, for a report in any language

    @property
    def is_certain(self) -> bool:
        return self.need is Need.CERTAIN

    @property
    def is_open(self) -> bool:
        return self.need in (Need.DOUBTFUL, Need.REQUIRED)


class Answer(NamedTuple):
    proposal: Proposal
    choice: Choice | None  # None where the proposal was left aside


Chooser = Callable[[Proposal], Choice | None]  # None leaves the proposal aside


def naming(**fields: Sequence[Profile]) -> dict[str, Any]:
    """The `columns` setting for these fields. A field without a column is switched off."""
    return {"columns": {field: [column.label for column in columns] for field, columns in fields.items()}}


def shown(*columns: Profile) -> str:
    """Columns as a person picks them out: by name, with a few cells."""
    return " + ".join(
        f'"{column.label}" ({column.examples(3 if len(columns) == 1 else 2)})' for column in columns
    )


def merged(first: Keys, second: Keys) -> dict[str, Any]:
    """As a later [[sources]] entry overrides an earlier one."""
    keys = {**first, **second}
    if "columns" in keys:
        keys["columns"] = {**first.get("columns", {}), **second.get("columns", {})}
    return keys


def with_keys(source: Source, keys: Keys) -> Source:
    return Source(**merged(source.model_dump(exclude_unset=True), keys))
