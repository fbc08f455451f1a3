"""`[schedule]`, `[email]` and `[workbook]`: running unattended, and what is sent."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from .values import Amount, Section, listed


def _cron(text: str) -> str:
    if not re.fullmatch(r"\s*[\w*,/#?-]+(\s+[\w*,/#?-]+){4}\s*", text):
        raise ValueError('Write minute, hour, day, month and weekday, such as "0 6 3 * *".')
    return text.strip()


def _address(text: str) -> str:
    if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w-]+(\.[\w-]+)*", text, re.ASCII):
        raise ValueError('Write one plain address, such as "planner@example.com".')
    return text


Addresses = Annotated[list[Annotated[str, AfterValidator(_address)]], BeforeValidator(listed)]


class Schedule(Section):
    cron: Annotated[str, AfterValidator(_cron)] = "0 6 3 * *"
    retries: Annotated[int, Field(ge=0, le=10)] = 2
    retry_seconds: Amount = 120


class Email(Section):
    to: Addresses = []
    operator: Addresses = []
    sender: Annotated[str, AfterValidator(_address)] | None = None
    host: str | None = None
    port: Annotated[int, Field(ge=1, le=65535)] | None = None
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: str | None = None
    user: str | None = None
    password_variable: str = "WEAROUT_SMTP_PASSWORD"
    password_secret: str | None = None


class Workbook(Section):
    long_tables: Literal["keep", "export"] | None = (
        None  # by default, only a new plant leaves them to `export`
    )
