"""Work on two cores. numpy lets go of the interpreter, so threads are enough."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_Given = TypeVar("_Given")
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


def each_of(work: Callable[[_Given], _First], parts: Iterable[_Given]) -> list[_First]:
    """The results in the order of the parts."""
    context = copy_context()
    with ThreadPoolExecutor(_THREADS) as threads:
        return list(threads.map(lambda part: context.copy().run(work, part), parts))
