"""Reading plant.toml, with errors that name the key, the value and the fix."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ..errors import InputError, RefusedError, nearest
from ..tabular import decoding, files
from .settings.operations import Email
from .settings.plant import Settings
from .settings.values import Section

FILE_NAME = "plant.toml"
_SECRET_KEYS = ("password", "client_secret", "oauth_client_secret")


def read_settings(folder: Path) -> Settings:
    path = folder / FILE_NAME
    if not path.exists():
        return Settings()
    try:
        settings = Settings.model_validate(_parsed(path))
    except RefusedError as error:
        if error.code.endswith("encoding"):
            raise InputError(
                f"{path}, line {error.values['row']}: not UTF-8 text. Save it as UTF-8."
            ) from None
        raise error.in_file(str(path)) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'{path} is not valid TOML: {error}. Text needs quotes, as in name = "Mill 2".'
        ) from None
    except ValidationError as error:
        raise InputError("\n".join(f"{path}: {_explain(each)}" for each in error.errors())) from None
    if problem := _contradiction(settings):
        raise InputError(f"{path}: {problem}")
    return settings


def read_email(folder: Path) -> Email | None:
    """As far as it is sound, even if the rest of the file is not: the operator must hear of that."""
    try:
        written = _parsed(folder / FILE_NAME)["email"]
        known = {key: value for key, value in written.items() if key in Email.model_fields and key != "to"}
        email = Email.model_validate(known)
    except (InputError, OSError, ValueError, KeyError, AttributeError):
        return None
    return None if email.contradiction() else email


def _parsed(path: Path) -> dict[str, Any]:
    text, _ = decoding.decode(files.read_bytes(path), None)
    return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))


def _contradiction(settings: Settings) -> str | None:
    history = settings.history
    shifts = settings.calendar.shifts
    if history.starts and history.ends and history.starts > history.ends:
        return f"history.starts ({history.starts}) is after history.ends ({history.ends}). Swap them."
    if shifts and not any(shifts.values()):
        return "calendar.shifts has no shift on any day. Add one, or remove the setting."
    if problem := settings.email.contradiction():
        return problem
    for source in settings.sources:
        codes = [code.casefold() for listed in source.kinds.values() for code in set(listed)]
        if twice := next((code for code in codes if codes.count(code) > 1), None):
            return f'sources.kinds lists "{twice}" twice. Keep it under one kind.'
    return None


def _explain(error: ErrorDetails) -> str:
    steps = [step for step in error["loc"] if step != "[key]"]
    place = "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).removeprefix(
        "."
    )
    shown = json.dumps(error["input"], default=str, ensure_ascii=False)
    if steps and steps[-1] in _SECRET_KEYS:
        return (
            "no password may stand in this file. Set WEAROUT_SMTP_PASSWORD or email.password_secret instead."
        )
    if error["type"] == "extra_forbidden":
        return f'"{place}" is not a setting. {_nearest_key(str(steps[-1]), _section(steps[:-1]))}'
    if error["type"] == "literal_error":
        hint = nearest(
            str(error["input"]), re.findall(r"(?<=')[^' ]+(?=')|false", error["ctx"]["expected"].lower())
        )
        return (
            f'"{place}" is not a setting. {hint}'
            if "[key]" in error["loc"]
            else f"{place} cannot be {shown}. {hint}"
        )
    if steps == ["sources"]:
        return "sources is a list of tables. Start each with [[sources]], in double brackets."
    advice = error["msg"].removeprefix("Value error, ").replace("Input should", "It must").rstrip(".")
    return f"{place} cannot be {shown}. {re.sub(r' or instance of .*', '', advice)}."


def _section(steps: list[Any]) -> type[Section]:
    section: Any = Settings
    for step in steps:
        section = get_args(section)[0] if isinstance(step, int) else section.model_fields[step].annotation
    return section  # type: ignore[no-any-return]


def _nearest_key(key: str, section: type[Section]) -> str:
    homes: dict[str, type[Section]] = {
        "at the top, before any [section]": Settings,
        "under [[sources]]": _section(["sources", 0]),
    }
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, Section):
            homes[f"under [{name}]"] = type(field.default)
    home = next((where for where, other in homes.items() if key in other.model_fields), None)
    return f"It belongs {home}." if home else nearest(key, section.model_fields)
