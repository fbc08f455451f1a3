"""The queries in sql/queries. Each starts with a comment that says what it answers, and what it takes."""

import re
from collections.abc import Sequence
from importlib.resources import files

from .errors import InputError, nearest


def _queries() -> dict[str, str]:
    paths = sorted((files("wearout.sql") / "queries").iterdir(), key=lambda path: path.name)
    return {
        path.name.removesuffix(".sql").replace("_", "-"): path.read_text(encoding="utf-8") for path in paths
    }


def listing() -> str:
    return "\n\n".join(
        f"{name}{text.partition(chr(10))[0].removeprefix('--')}" for name, text in _queries().items()
    )


def resolve(query: str, arguments: Sequence[str]) -> str:
    """The SQL of a saved query's name; anything of more than one word is SQL already."""
    if not re.fullmatch(r"\w[\w-]*", query):
        return query
    queries, name = _queries(), query.lower().replace("_", "-")
    if name not in queries:
        raise InputError(f'"{query}" is neither SQL nor a saved query. {nearest(name, queries)}')
    if len(arguments) != (wanted := len(set(re.findall(r"\$\d", queries[name])))):
        takes = queries[name].removeprefix("--").partition(":")[0]
        raise InputError(f"{name} takes {wanted} value(s), not {len(arguments)}: wearout sql {name}{takes}")
    return queries[name]
