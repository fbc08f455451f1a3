"""`[schedule]`, `[email]` and `[workbook]`: running unattended, and what is sent."""

import re
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field

from .values import Amount, Section, listed

LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "::1")
_MICROSOFT_TOKEN_URL = "https://login.microsoftonline.com/{tenant}/oauth2/v2.0/token"


def _cron(text: str) -> str:
    if not re.fullmatch(r"\s*[\w*,/#?-]+(\s+[\w*,/#?-]+){4}\s*", text):
        raise ValueError('Write minute, hour, day, month and weekday, such as "0 6 3 * *".')
    return text.strip()


def _address(text: str) -> str:
    if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w-]+(\.[\w-]+)*", text, re.ASCII):
        raise ValueError('Write one plain address, such as "planner@example.com".')
    return text


def _tenant(text: str) -> str:
    if not re.fullmatch(r"\w[\w.-]*", text, re.ASCII):
        raise ValueError('Write the tenant\'s ID, or its domain, such as "example.onmicrosoft.com".')
    return text


def _token_url(text: str) -> str:
    parts = urlsplit(text)
    is_local = parts.scheme == "http" and parts.hostname in LOOPBACK_HOSTS
    if not (is_local or (parts.scheme == "https" and parts.hostname)):
        raise ValueError("It must start with https://, because the client secret is sent to it.")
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
    plant_relay: bool = False
    oauth_client_id: str | None = None
    oauth_tenant: Annotated[str, AfterValidator(_tenant)] | None = None
    oauth_token_url: Annotated[str, AfterValidator(_token_url)] | None = None
    oauth_scope: str = "https://outlook.office365.com/.default"

    @property
    def uses_oauth(self) -> bool:
        return bool(self.oauth_client_id or self.oauth_tenant or self.oauth_token_url)

    @property
    def token_url(self) -> str:
        return self.oauth_token_url or _MICROSOFT_TOKEN_URL.format(tenant=self.oauth_tenant)

    def contradiction(self) -> str | None:
        """What is wrong between the keys, if anything."""
        if (self.to or self.operator) and not (self.host and self.sender):
            return "[email] names recipients, so it needs host and sender too."
        has_token_url = self.oauth_tenant or self.oauth_token_url
        if self.uses_oauth and not (self.user and self.oauth_client_id and has_token_url):
            return "OAuth needs email.user, email.oauth_client_id, and email.oauth_tenant or oauth_token_url."
        if self.security != "none" or self.host in (None, *LOOPBACK_HOSTS):
            return None
        if not self.plant_relay:
            return (
                'email.security can be "none" only for a relay on this machine. Use "starttls" or "tls". '
                "For a relay on the plant's own network, add plant_relay = true."
            )
        if self.user:
            return 'With email.security = "none", others could read the login. Remove email.user, or use "starttls".'
        return None


class Workbook(Section):
    long_tables: Literal["keep", "export"] | None = (
        None  # by default, only a new plant leaves them to `export`
    )
