"""The SQL statements of sql/, by name."""

import re
from functools import cache
from importlib.resources import files

_NAME_LINE = re.compile(r"^-- name: (\w+)\n", re.MULTILINE)


def statement(name: str) -> str:
    """The text of `folder/name`. It is a file of that name, or follows `-- name: name` in a file of that folder."""
    folder, _, own_name = name.partition("/")
    return _statements(folder)[own_name]


def statement_names(folder: str) -> list[str]:
    return sorted(_statements(folder))


@cache
def _statements(folder: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for path in (files("wearout.sql") / folder).iterdir():
        if path.name.endswith(".sql"):
            for name, text in _in_file(path.name, path.read_text(encoding="utf-8")):
                if name in found:
                    raise ValueError(f"sql/{folder} has two statements named {name}.")
                found[name] = text
    return found


def _in_file(file_name: str, text: str) -> list[tuple[str, str]]:
    """Short statements on one subject share a file, and each has a line with its name."""
    _, *names_and_texts = _NAME_LINE.split(text)
    if not names_and_texts:
        return [(file_name.removesuffix(".sql"), text)]
    return list(zip(names_and_texts[::2], names_and_texts[1::2], strict=True))
