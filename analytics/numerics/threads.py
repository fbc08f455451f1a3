"""Work on two cores. numpy lets go of the interpreter, so threads are enough."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_First = TypeVar("_First")
_Second = TypeVar("_Second")

_THREADS = 2  # each more would raise the peak of memory


def both(first: Callable[[], _First], second: Callable[[], _Second]) -> tuple[_First, _Second]:
    """Neither may need the other's result. The second runs in the caller's thread."""
    with ThreadPoolExecutor(1) as thread:
        # With the caller's context, so that its warnings reach the caller's log.
        running = thread.submit(copy_context().run, first)
        result = second()
    return running.result(), result


def all_of(works: Iterable[Callable[[], _First]]) -> list[_First]:
    """None may need another's result. They start in their order, and their results stand in it."""
    with ThreadPoolExecutor(_THREADS) as threads:
        running = [threads.submit(copy_context().run, work) for work in works]
    return [each.result() for each in running]
