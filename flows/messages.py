"""The message catalogues: every sentence of the report, by key.

In a message, {names} are filled in. A table of plural forms is chosen by {count}.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Catalogue:
    language: str
    sections: Mapping[str, Mapping[str, Any]]

    def text(self, key: str, /, **values: object) -> str:
        """The message `section.name`, filled in. A message with plural forms takes `count`."""
        section, _, name = key.partition(".")
        template = self.sections[section][name]
        if not isinstance(template, str):
            form, values["count"] = _plural(int(str(values["count"])), self.language)
            template = template[form]
        return str(template).format(**values)


@lru_cache(maxsize=1000)
def _plural(count: int, language: str) -> tuple[str, str]:
    """The plural form that a count takes, and the count as text."""
    from babel import Locale
    from babel.numbers import format_decimal

    return Locale(language).plural_form(count), format_decimal(count, locale=language)


@cache
def catalogue(language: str) -> Catalogue:
    """A language is a folder with one file per subject. Several files may add to one section."""
    sections: dict[str, dict[str, Any]] = {}
    folder = files("wearout.report_templates") / "messages" / language
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        for section, messages in tomllib.loads(path.read_text(encoding="utf-8")).items():
            sections.setdefault(section, {}).update(messages)
    return Catalogue(language, sections)
