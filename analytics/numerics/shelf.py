"""Tables that depend on no data, such as the simulated limits of a test. A caller may keep them between runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol

from numpy.typing import NDArray


class Shelf(Protocol):
    def get(self, name: str) -> NDArray[Any] | None: ...

    def put(self, name: str, table: NDArray[Any]) -> None: ...


_SHELF: ContextVar[Shelf | None] = ContextVar("shelf", default=None)


@contextmanager
def using(shelf: Shelf | None) -> Iterator[None]:
    token = _SHELF.set(shelf)
    try:
        yield
    finally:
        _SHELF.reset(token)


def shelved(name: str, work_out: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    """The name must tell everything that the table depends on, apart from the code."""
    if (shelf := _SHELF.get()) is None:
        return work_out()
    if (table := shelf.get(name)) is None:
        table = work_out()
        shelf.put(name, table)
    return table
