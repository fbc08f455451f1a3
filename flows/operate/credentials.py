"""What logs in to the mail server: a password, or an OAuth token for Microsoft 365."""

import os
from typing import Any

from ..errors import InputError, UndeliveredError
from ..plant.settings.operations import Email
from .prefect_setup import keep_loopback_out_of_proxy, prepare_environment

_TOKEN_SECONDS = 60
_TOO_MANY_REQUESTS = 429


def password(email: Email) -> str:
    """Of `email.user`, or with OAuth the application's client secret."""
    if stated := os.environ.get(email.password_variable):
        return stated
    if email.password_secret:
        return _secret_block(email.password_secret)
    needed = (
        "email.oauth_client_id needs its client secret" if email.uses_oauth else "email.user needs a password"
    )
    raise InputError(
        f"{needed}. Set the environment variable {email.password_variable}, or email.password_secret."
    )


def access_token(email: Email) -> str:
    """By the client credentials grant (RFC 6749, 4.4), which needs no person at a browser."""
    import httpx

    form = {
        "grant_type": "client_credentials",
        "client_id": email.oauth_client_id,
        "client_secret": password(email),
        "scope": email.oauth_scope,
    }
    keep_loopback_out_of_proxy()
    try:
        response = httpx.post(email.token_url, data=form, timeout=_TOKEN_SECONDS)
    except httpx.HTTPError as error:
        raise UndeliveredError(
            f"No login token came from {email.token_url}: {error}. The report is kept."
        ) from None
    try:
        answer = dict(response.json())
    except (TypeError, ValueError):
        answer = {}
    if response.is_success and isinstance(token := answer.get("access_token"), str):
        return token
    words = answer.get("error_description") or answer.get("error") or response.reason_phrase
    raise UndeliveredError(
        f'{email.token_url} gave no login token: "{response.status_code} {" ".join(str(words).split())}". '
        "Check the OAuth settings and the client secret. The report is kept.",
        may_pass=response.is_server_error or response.status_code == _TOO_MANY_REQUESTS,
    )


def _secret_block(name: str) -> str:
    prepare_environment()
    import httpx
    from prefect.blocks.system import Secret

    try:
        block: Any = Secret.load(name)
    except (httpx.HTTPError, RuntimeError):
        raise UndeliveredError(
            f'No Prefect server answers for the Secret block "{name}". The report is kept.'
        ) from None
    except ValueError:
        raise InputError(
            f'Prefect has no Secret block "{name}". Create it, or correct email.password_secret.'
        ) from None
    return str(block.get())
