"""Settings as lines of plant.toml."""

import textwrap
from collections.abc import Mapping
from typing import Any

import tomlkit

from ..guesses.proposals import Keys

_COMMENT_WIDTH = 110


def value(setting: Any) -> str:
    """On one line."""
    if isinstance(setting, Mapping):
        pairs = ", ".join(f"{key} = {value(each)}" for key, each in setting.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    return str(tomlkit.item(setting).as_string())


def columns(setting: Mapping[str, list[str]]) -> dict[str, str | list[str]]:
    """One header stands without brackets, and none is ""."""
    return {field: headers if len(headers) > 1 else "".join(headers) for field, headers in setting.items()}


def entry(files: str, keys: Keys) -> list[str]:
    """A [[sources]] entry with one line for each key."""
    lines = ["[[sources]]", f"files = {value(files)}"]
    return lines + [
        f"{key} = {value(columns(each) if key == 'columns' else each)}" for key, each in keys.items()
    ]


def comment(text: str) -> list[str]:
    """A cell may hold any character, but a comment no control character."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return textwrap.wrap(printable, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="#   ")
