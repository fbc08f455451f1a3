"""Tables that depend on no data are worked out once for each user, and never read back wrong."""

import numpy as np
import pytest

from wearout.analytics.numerics import shelf
from wearout.flows.analyse.cached_tables import open_cache

SQUARES = [float(number**2) for number in range(100)]


@pytest.fixture
def times_made(tmp_path, monkeypatch):
    """Asks for a table as a new run would. Gives how often it has been worked out so far."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    made = []

    def ask():
        with shelf.using(open_cache()):
            assert shelf.shelved("squares", lambda: made.append(1) or np.array(SQUARES)).tolist() == SQUARES
        return len(made)

    return ask


def test_a_table_is_made_again_only_if_it_is_damaged(times_made, tmp_path):
    assert [times_made(), times_made()] == [1, 1]
    [path] = tmp_path.rglob("*.npz")
    path.write_bytes(path.read_bytes().replace(np.float64(81).tobytes(), np.float64(82).tobytes()))
    assert [times_made(), times_made()] == [2, 2]
    path.write_bytes(b"")
    assert times_made() == 3


def test_other_code_makes_its_own_tables_and_drops_the_old_ones(times_made, tmp_path, monkeypatch):
    times_made()
    monkeypatch.setattr("wearout.flows.analyse.cached_tables.code_digest", lambda _: "another version")
    assert times_made() == 2
    assert len(list(tmp_path.rglob("*.npz"))) == 1


def test_a_cache_that_cannot_be_written_does_no_harm(times_made, tmp_path):
    (tmp_path / "wearout").write_text("a file in place of the folder")
    assert [times_made(), times_made()] == [1, 2]
