"""Handing one message to the mail server, and knowing for whom it took it.

smtplib's `sendmail` cannot tell that: its errors do not say how far it came. So the commands are given one by one.
"""

import re
import smtplib
import ssl
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import EmailMessage
from email.policy import SMTP
from pathlib import Path

from ..errors import InputError, UndeliveredError
from ..plant.settings.operations import Email
from . import credentials

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_COMMAND_SECONDS = 60
_MESSAGE_SECONDS = 600  # a server may scan a message before it answers (RFC 5321, 4.5.3.2.6)
_QUIT_SECONDS = 5
_GO_AHEAD = 354
_CLOSING = 421


@dataclass(frozen=True)
class Reply:
    code: int
    words: bytes | str

    @property
    def is_yes(self) -> bool:
        return 200 <= self.code < 300

    @property
    def is_temporary(self) -> bool:
        return 400 <= self.code < 500

    def __str__(self) -> str:
        words = self.words.decode(errors="replace") if isinstance(self.words, bytes) else self.words
        return f'"{self.code} {" ".join(words.split())}"'


@dataclass(frozen=True)
class Delivery:
    accepted: list[str]
    refused: dict[str, Reply]


class _NoAnswerError(Exception):
    """The whole message went out, and the server said neither yes nor no."""


def send(folder: Path, email: Email, message: EmailMessage, recipients: Sequence[str]) -> Delivery:
    """Raises `UndeliveredError` if the message as a whole failed. Then it counts as sent to nobody."""
    context = _tls_context(folder, email)
    secret = _secret(email)
    port = email.port or _PORTS[email.security]
    try:
        with closing(_connect(email, port, context)) as server:
            if email.security == "starttls":
                server.starttls(context=context)
            server.ehlo_or_helo_if_needed()
            if email.user:
                _log_in(server, email, secret)
            delivery = _transfer(server, str(email.sender), recipients, message.as_bytes(policy=SMTP))
            _say_goodbye(server)
            return delivery
    except (OSError, _NoAnswerError) as error:  # smtplib's errors are OSErrors too
        raise _explained(error, email, f"{email.host}:{port}") from None


def _tls_context(folder: Path, email: Email) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=email.ca_file and folder / email.ca_file)
    except OSError as error:
        raise InputError(f"plant.toml: email.ca_file cannot be read as certificates ({error}).") from None


def _secret(email: Email) -> str:
    if not email.user:
        return ""
    secret = credentials.access_token(email) if email.uses_oauth else credentials.password(email)
    if not (email.user + secret).isascii():  # smtplib's own error would show the password
        raise InputError("The SMTP user and password can have only ASCII characters.")
    return secret


def _connect(email: Email, port: int, context: ssl.SSLContext) -> smtplib.SMTP:
    if email.security == "tls":
        return smtplib.SMTP_SSL(str(email.host), port, timeout=_COMMAND_SECONDS, context=context)
    return smtplib.SMTP(str(email.host), port, timeout=_COMMAND_SECONDS)


def _log_in(server: smtplib.SMTP, email: Email, secret: str) -> None:
    def token(challenge: bytes | None = None) -> str:
        # A server that refuses the token sends its reason as a challenge, and wants an empty line back.
        return "" if challenge else f"user={email.user}\x01auth=Bearer {secret}\x01\x01"

    if email.uses_oauth:
        server.auth("XOAUTH2", token)
    else:
        server.login(str(email.user), secret)


def _transfer(server: smtplib.SMTP, sender: str, recipients: Sequence[str], content: bytes) -> Delivery:
    options = [f"size={len(content)}"] if server.has_extn("size") else []
    _require_yes(Reply(*server.mail(sender, options)))
    refused = {}
    for address in recipients:
        reply = Reply(*server.rcpt(address))
        if reply.code == _CLOSING:  # which also drops the recipients that it has agreed to
            raise smtplib.SMTPResponseException(reply.code, reply.words)
        if not reply.is_yes:
            refused[address] = reply
    accepted = [address for address in recipients if address not in refused]
    if accepted:
        _send_content(server, content)
    return Delivery(accepted, refused)


def _send_content(server: smtplib.SMTP, content: bytes) -> None:
    _be_patient(server, _MESSAGE_SECONDS)
    reply = Reply(*server.docmd("DATA"))
    if reply.code != _GO_AHEAD:
        raise smtplib.SMTPResponseException(reply.code, reply.words)
    # A line of one full stop ends the message, so one at the start of a line is doubled.
    server.send(re.sub(rb"(?m)^\.", b"..", content).removesuffix(b"\r\n") + b"\r\n.\r\n")
    try:
        reply = Reply(*server.getreply())
    except OSError as error:
        raise _NoAnswerError(error) from None
    _require_yes(reply)


def _say_goodbye(server: smtplib.SMTP) -> None:
    """Whatever happens now, the message has been taken."""
    with suppress(OSError):
        _be_patient(server, _QUIT_SECONDS)
        server.quit()


def _be_patient(server: smtplib.SMTP, seconds: float) -> None:
    if server.sock:
        server.sock.settimeout(seconds)


def _require_yes(reply: Reply) -> None:
    if not reply.is_yes:
        raise smtplib.SMTPResponseException(reply.code, reply.words)


def _explained(error: Exception, email: Email, server: str) -> UndeliveredError:
    may_pass = False
    match error:
        case _NoAnswerError():
            text = (
                f"{server} got the whole message but did not confirm it ({error}). It may have been delivered, "
                "so it is not tried again now. Ask a recipient, and run with --send if it did not arrive."
            )
        case smtplib.SMTPAuthenticationError():
            reply = Reply(error.smtp_code, error.smtp_error)
            text = f"{server} refused the {'token' if email.uses_oauth else 'password'} of {email.user}: {reply}."
            may_pass = reply.is_temporary
        case smtplib.SMTPResponseException():
            reply = Reply(error.smtp_code, error.smtp_error)
            text = f"{server} answered {reply}, so nothing was sent."
            may_pass = reply.is_temporary
        case ssl.SSLCertVerificationError():
            text = (
                f"The certificate of {server} is not trusted ({error.verify_message}), so nothing was sent. "
                "For a private authority, set email.ca_file."
            )
        case _ if _is_mismatch(error):
            text = (
                f"{server} does not fit the settings, so nothing was sent: {str(error).rstrip('.')}. "
                "Check email.security, email.port and email.user."
            )
        case _:
            text = f"Nothing could be sent through {server}: {error}."
            may_pass = True
    return UndeliveredError(f"{text} The report is kept.", may_pass)


def _is_mismatch(error: Exception) -> bool:
    """The server lacks STARTTLS, TLS or a way to log in. Trying again cannot help, as it can with a lost line."""
    is_lost_line = isinstance(error, smtplib.SMTPServerDisconnected | ssl.SSLEOFError | ssl.SSLSyscallError)
    return isinstance(error, smtplib.SMTPException | ssl.SSLError) and not is_lost_line
