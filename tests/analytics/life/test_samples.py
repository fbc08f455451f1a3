"""The order of a batch's rows, against Python's own sorting and searching."""

from bisect import bisect_right

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wearout.analytics.life.samples import Samples

ITEMS = 4
item = st.integers(0, ITEMS - 1)
hours = st.integers(0, 6).map(float)  # few values, so that there are ties
rows = st.lists(st.tuples(item, hours, st.booleans()), max_size=30)


def batch(rows):
    item, hours, failed = (
        np.array([row[at] for row in rows], kind) for at, kind in enumerate((int, float, bool))
    )
    return Samples(item, hours, failed, ITEMS)


@given(rows, st.booleans())
def test_rows_are_ordered_by_item_and_time_with_failures_first(rows, by_item):
    if by_item:
        rows = sorted(rows, key=lambda row: row[0])
    wanted = sorted(range(len(rows)), key=lambda at: (rows[at][0], rows[at][1], not rows[at][2]))
    assert batch(rows).order.tolist() == wanted


@given(rows, st.lists(st.tuples(item, hours), min_size=1, max_size=10))
def test_the_rows_up_to_a_time_are_counted(rows, pairs):
    keys = sorted(row[:2] for row in rows)
    items, times = map(np.array, zip(*pairs, strict=True))
    assert batch(rows).ordered.rows_until(items, times).tolist() == [
        bisect_right(keys, pair) for pair in pairs
    ]
