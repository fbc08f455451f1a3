"""The whole of plant.toml."""

from datetime import datetime
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field

from ...errors import nearest
from .analysis import Allocation, Analysis, Policy, Systems
from .history import Calendar, History
from .operations import Email, Schedule, Workbook
from .sources import Source
from .values import Section, Texts


def _time_zone(name: str) -> str:
    if name not in (names := available_timezones()):
        raise ValueError(f"That is no time zone. {nearest(name, sorted(names))}")
    return name


class Settings(Section):
    name: str | None = None
    language: Literal["en", "id"] = "en"
    currency: Annotated[str, Field(max_length=8)] | None = None
    timezone: Annotated[str, AfterValidator(_time_zone)] | None = None
    logo: str | None = None
    report_length: Literal["short", "long"] | None = None  # by default, only a new plant's is short
    assumptions: Texts = []
    sources: list[Source] = []
    components: dict[Annotated[str, Field(pattern=r"\S")], Texts] = {}
    aliases: dict[Annotated[str, Field(pattern=r"\S")], Texts] = {}
    history: History = History()
    calendar: Calendar = Calendar()
    analysis: Analysis = Analysis()
    policy: Policy = Policy()
    blocks: dict[str, Any] = {}  # diagram.py checks them, and can say more clearly what is wrong
    systems: Systems = Systems()
    allocation: Allocation = Allocation()
    schedule: Schedule = Schedule()
    email: Email = Email()
    workbook: Workbook = Workbook()

    def source_for(self, file_name: str) -> Source:
        """All the entries that match, a later one overriding an earlier."""
        merged: dict[str, Any] = {}
        for source in self.sources:
            if source.files == file_name or fnmatchcase(file_name.casefold(), source.files.casefold()):
                stated = source.model_dump(exclude_unset=True)
                merged |= stated | {"columns": merged.get("columns", {}) | source.columns}
        return Source(**merged)

    def now(self) -> datetime:
        """On the plant's clock, as all its times are kept."""
        return datetime.now(ZoneInfo(self.timezone) if self.timezone else None).replace(tzinfo=None)
