"""Results go to standard output; progress, warnings and errors to standard error. Users' text stays text."""

import io
import logging
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from ..progress import LOGGER

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Control characters are spelled out, so that a cell cannot move the cursor or recolour the terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0]).strip("'"), text)


def tolerate_any_text() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file or a pipe gets UTF-8, whatever the locale.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace"
            )


def say(text: str) -> None:
    print(printable(text))


def complain(text: str) -> None:
    print(f"Error: {printable(text)}", file=sys.stderr)


class _Handler(logging.Handler):
    def __init__(self, show_step: Callable[[str], None] | None) -> None:
        super().__init__()
        self._show_step = show_step

    def emit(self, record: logging.LogRecord) -> None:
        text = printable(record.getMessage())
        if not getattr(record, "is_step", False):
            print(f"Warning: {text}" if record.levelno >= logging.WARNING else text, file=sys.stderr)
        elif self._show_step:
            self._show_step(text)
        else:
            print(f"{text}...", file=sys.stderr)


@contextmanager
def progress() -> Iterator[None]:
    """Show what the steps say: on a terminal the current step is a spinner, elsewhere a line."""
    with ExitStack() as stack:
        handler = _Handler(None)
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.text import Text

            status = stack.enter_context(Console(stderr=True).status(""))
            handler = _Handler(lambda step: status.update(Text(step)))
        LOGGER.setLevel(logging.INFO)
        LOGGER.addHandler(handler)
        stack.callback(LOGGER.removeHandler, handler)
        yield
