"""What a report shows, read from the tables. Long lists are cut, so that a large plant's PDF stays short."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from pathlib import Path

from .. import warehouse
from ..doubts import read_doubts
from ..errors import InputError
from ..warehouse import Row, Warehouse

MOST_PARETO_ROWS = 15
_TOP_ACTIONS = 5
_MOST_LINES = 10  # of each list in the manager's part
_MOST_ROWS = 25
# The queries of sql/report that give one list of a period, and the most rows of each.
_LISTS = {
    "totals": 12,
    "agenda": _MOST_LINES,
    "job_dates": 12,
    "loss_shares": 5,
    "pareto": 150,
    "outlooks": 3,
    "follow_ups": _MOST_LINES,
    "opportunities": 12,
    "opportunity_totals": 1,
    "opportunity_follow_ups": 15,
    "improvements": 5,
    "plant_forecasts": 3,
    "forecasts": 8,
    "forecast_totals": 1,
    "spares": _MOST_LINES,
    "backtests": 2,
    "diagrams": 3,
    "systems": 12,
    "importance": 15,
    "priorities": 60,
    "allocations": _MOST_ROWS,
    "fmea": 30,
    "worksheets": 6,
    "pools": _MOST_ROWS,
    "mean_cumulative": 4,
    "set_aside": _MOST_ROWS,
    "findings": 4,  # of each kind
    "inputs": 20,
}
# Those that the terminal and an e-mail tell of.
_ON_PAGE_ONE = ("totals", "agenda", "loss_shares", "opportunities", "opportunity_totals", "fmea", "set_aside")


@dataclass(frozen=True)
class Length:
    """How much a report shows, by the setting `report_length`."""

    item_pages: int
    items_with_fits: int
    lists: dict[str, int]  # in place of the usual most rows


_LENGTHS = {
    "short": Length(item_pages=8, items_with_fits=4, lists={}),
    "long": Length(
        item_pages=10,
        items_with_fits=6,
        lists={"totals": _MOST_ROWS, "follow_ups": 15, "forecasts": 15, "spares": 15},
    ),
}


@dataclass(frozen=True)
class ItemPage:
    """Each list comes from the query of its name."""

    item: Row
    before_after: list[Row]
    failure_curve: list[Row]
    interval_curve: list[Row]
    timeline: list[Row]
    policies: list[Row]
    fits: list[Row]
    survival: list[Row]
    trend: list[Row]
    life_model: list[Row]
    patterns: list[Row]
    losses: list[Row]

    @property
    def life(self) -> Row | None:
        """The row of `fits` that the charts draw."""
        drawn = ("ttf", self.item["distribution"])
        return next((row for row in self.fits if (row["quantity"], row["distribution"]) == drawn), None)

    @property
    def repair(self) -> Row | None:
        return next((row for row in self.fits if row["chosen"] and row["quantity"] == "ttr"), None)


@dataclass(frozen=True)
class Summary:
    """What page one, the terminal and an e-mail tell."""

    period: Row
    items: list[Row]
    lists: dict[str, list[Row]]
    length: Length

    def listed(self, name: str) -> list[Row]:
        """The items of the list `plan`, `unchanged` or `waiting`."""
        return [
            item
            for item in self.items
            if item["list"] == name and 0 < (item["place_in_list"] or 0) <= _MOST_ROWS
        ]

    def agenda(self, name: str) -> list[Row]:
        """The things to do of the list `page_one`, `more`, `questions`, `stopgaps` or `unsettled`."""
        return [row for row in self.lists["agenda"] if row["list"] == name]

    def placed(self, name: str) -> list[Row]:
        """The items that are `due`, `changed` or `stopped`."""
        found = [item for item in self.items if 0 < (item[f"place_{name}"] or 0) <= _MOST_LINES]
        return sorted(found, key=lambda item: item[f"place_{name}"])

    def totals(self, scope: str) -> list[Row]:
        return [row for row in self.lists["totals"] if row["scope"] == scope]

    def month(self, name: str) -> Row | None:
        """None for one of which nothing is known."""
        if name == self.period["period"] and self.period["is_between_files"]:
            return None
        return next((row for row in self.totals("month") if row["name"] == name), None)

    def pareto(self, of_components: bool) -> list[Row]:
        return [row for row in self.lists["pareto"] if (row["component"] is not None) == of_components]

    @property
    def total_at_stake(self) -> Row | None:
        """None for a list too long to show. Its sizes come from different years, and their sum would mislead."""
        losses = self.lists["opportunities"]
        is_whole = len(losses) > 1 and losses[0]["of_its_list"] == len(losses)
        return self.lists["opportunity_totals"][0] if is_whole else None

    @property
    def year(self) -> Row | None:
        return next(iter(self.totals("year")), None)

    @property
    def top_actions(self) -> list[Row]:
        """Not used by the built-in templates, but by copies that plants have made of earlier ones."""
        return self.listed("plan")[:_TOP_ACTIONS]


@dataclass(frozen=True)
class Contents(Summary):
    pages: list[ItemPage]


def read_contents(folder: Path, period: str, report_length: str | None = None) -> Contents:
    with warehouse.reading(folder) as tables:
        summary = _summary(tables, period, report_length)
        return Contents(
            **vars(summary), pages=_pages(tables, [item for item in summary.items if item["has_page"]])
        )


def read_evidence(folder: Path, period: str, items: list[Row]) -> Contents:
    """With pages for these items only."""
    with warehouse.reading(folder) as tables:
        return Contents(**vars(_summary(tables, period)), pages=_pages(tables, items))


def read_summary(folder: Path, period: str) -> Summary:
    with warehouse.reading(folder) as tables:
        return _summary(tables, period, lists=_ON_PAGE_ONE)


def _summary(
    tables: Warehouse, period: str, report_length: str | None = None, lists: Collection[str] = _LISTS.keys()
) -> Summary:
    if not (periods := tables.rows("report/period", period=period)):
        raise InputError(f"{period} has not been analysed. Use `wearout run --period {period}`.")
    length = _LENGTHS[report_length or ("long" if tables.has_earlier_reports() else "short")]
    most_rows = _LISTS | length.lists
    rows = {name: tables.rows(f"report/{name}", period=period, most_rows=most_rows[name]) for name in lists}
    rows["loads"] = tables.rows("report/loads", most_rows=MOST_PARETO_ROWS)
    rows["refused_files"] = tables.rows("report/refused_files")
    rows["doubts"] = read_doubts(tables, period)
    items = tables.rows("report/items", period=period, most_rows=_MOST_ROWS, most_pages=length.item_pages)
    return Summary(periods[0], items, rows, length)


def _pages(tables: Warehouse, items: list[Row]) -> list[ItemPage]:
    """Side by side, since DuckDB plans each of a page's many small queries on one core."""

    def read(item: Row) -> ItemPage:
        with tables.for_another_thread() as own:
            return _page(own, item)

    with ThreadPoolExecutor() as threads:
        return list(threads.map(read, items))


def _page(tables: Warehouse, item: Row) -> ItemPage:
    key = {name: item[name] for name in ("period", "asset", "component")}
    return ItemPage(item, *(tables.rows(f"report/{each.name}", **key) for each in fields(ItemPage)[1:]))
