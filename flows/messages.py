"""The message catalogues: every sentence of the report, by key."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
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
            from babel import Locale
            from babel.numbers import format_decimal

            count = int(str(values["count"]))
            template = template[Locale(self.language).plural_form(count)]
            values["count"] = format_decimal(count, locale=self.language)
        return str(template).format(**values)


@cache
def catalogue(language: str) -> Catalogue:
    path = files("wearout.report_templates") / "messages" / f"{language}.toml"
    return Catalogue(language, tomllib.loads(path.read_text(encoding="utf-8")))
