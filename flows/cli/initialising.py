"""`wearout init`: on a terminal it asks its questions, and elsewhere it writes its guesses."""

import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..ingest.asking.interview import Interview
from ..ingest.asking.starter import try_load, write_starter
from . import terminal


def init_plant(folder: Path, files: Sequence[Path]) -> None:
    is_terminal = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    started = write_starter(
        folder, files, Interview(terminal.say, _read_line).choose if is_terminal else None
    )
    for reading in started.readings:
        terminal.say("\n".join(reading.account(are_guesses=not is_terminal)))
    if files:
        terminal.say(try_load(folder, files))
    written = f"Wrote {started.path}." if started.is_changed else f"{started.path} needs no change."
    if not files:
        terminal.say(f"{written} Check it, then put logs in {folder / 'inbox'} and use `wearout run`.")
        return
    command = shlex.join(["wearout", "run", *map(str, files), "--plant", str(folder)])
    terminal.say(f"{written} If these figures look right, use: {command}")


def _read_line(prompt: str) -> str:
    try:
        return input(prompt)
    except EOFError:
        raise InputError("The questions were not answered, so nothing was written.") from None
