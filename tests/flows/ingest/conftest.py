"""The reader alone, without a warehouse: a tenth of the time of a load."""

import textwrap
import tomllib
from dataclasses import dataclass

import polars as pl
import pytest

from wearout.flows.errors import RefusedError
from wearout.flows.ingest.asking import refusals
from wearout.flows.ingest.asking.best_reading import work_out
from wearout.flows.ingest.file_records import FileRecords, RawLog, read_records
from wearout.flows.messages import catalogue
from wearout.flows.plant.settings.plant import Settings
from wearout.flows.tabular import files


@dataclass
class Read:
    file: FileRecords

    def orders(self, *columns, **where):
        """Of the rows that are used: tuples, or the values of a single column. Moments are in ISO 8601."""
        rows = self.file.records.filter(outcome="record", **where).select(columns)
        rows = rows.with_columns(pl.col(pl.Datetime).dt.strftime("%Y-%m-%dT%H:%M:%S"))
        return rows.rows() if len(columns) > 1 else rows.to_series().to_list()

    def failures(self, *columns):
        return self.orders(*columns, kind="failure")

    @property
    def findings(self):
        return sorted(self.file.notes.filter(~pl.col("sets_aside")).select("source_row", "code").rows())

    @property
    def codes(self):
        return {code for _, code in self.findings}

    @property
    def set_aside(self):
        notes = self.file.notes.filter("sets_aside").sort("source_row").rows(named=True)
        return [(note["source_row"], catalogue("en").text(f"notes.{note['code']}", **note)) for note in notes]

    @property
    def told(self):
        return "\n".join(line for reading in self.file.readings for line in reading.lines())


class Reader:
    def __init__(self):
        self.toml = ""

    def settings(self, text):
        self.toml = textwrap.dedent(text)

    def load(self, content, name="log.csv"):
        """As a load reads a new file. Raises where it refuses."""
        data = content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode()
        settings = Settings.model_validate(tomllib.loads(self.toml))
        raw = RawLog(name, files.parse(data).rows)
        try:
            return Read(read_records(raw, settings, refusals.choose_for_new_file))
        except refusals.OpenQuestionError:
            raise refusals.QuestionsError(work_out(raw, settings), settings) from None

    def refuses(self, content, name="log.csv"):
        with pytest.raises(RefusedError) as refusal:
            self.load(content, name)
        return str(refusal.value.in_file(name))

    def load_as_asked(self, content, name="log.csv"):
        """The file must be refused, and then load with the settings of the refusal, pasted unchanged."""
        self.question = self.refuses(content, name)
        self.toml += "\n" + self.question[self.question.index("[[sources]]") :]
        return self.load(content, name)


@pytest.fixture
def reader():
    return Reader()
