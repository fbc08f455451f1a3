"""E-mail: a period's report to the plant's recipients, and a failed run to its operator."""

import os
import smtplib
import ssl
from collections.abc import Sequence
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from pathlib import Path

from .. import progress
from ..errors import BlockedError, InputError, UndeliveredError
from ..plant.folder import Plant
from ..plant.settings.operations import Email
from ..plant.settings_file import read_email
from ..replacing import replacing
from ..report import summary
from ..report.contents import read_summary
from ..report.step import PDF_NAME, WORKBOOK_NAME
from ..wording import Wording

SENT_NAME = "sent-to.txt"  # beside the report
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_TIMEOUT_SECONDS = 60
_LARGEST_WORKBOOK_BYTES = 12_000_000  # with the PDF and encoded, that stays under the usual limit of 20 MB
_TYPES = {PDF_NAME: "pdf", WORKBOOK_NAME: "vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


def deliver(folder: Path, period: str, again: bool = False) -> list[str]:
    """Send the report to those who have not had it, or `again` to all. Returns their addresses."""
    plant, place = Plant.open(folder, with_registers=False), folder / "reports" / period
    had = (place / SENT_NAME).read_text(encoding="utf-8").split() if (place / SENT_NAME).exists() else []
    if not (
        wanted := [
            address for address in dict.fromkeys(plant.settings.email.to) if again or address not in had
        ]
    ):
        progress.tell(f"The report for {period} has been sent before. --resend sends it again.")
        return []
    progress.step(f"Sending the report for {period}")
    say = Wording(plant.settings.language, plant.settings.currency)
    body = summary.as_text(read_summary(folder, period), say)
    names = [PDF_NAME, WORKBOOK_NAME]
    if (place / WORKBOOK_NAME).stat().st_size > _LARGEST_WORKBOOK_BYTES:
        names, body = (
            [PDF_NAME],
            f"{body}\n\n{say.text('mail.too_large', path=(place / WORKBOOK_NAME).resolve())}",
        )
    message = _message(
        plant.settings.email, wanted, f"{say.text('report.title')}: {plant.name}, {say.month(period)}", body
    )
    for name in names:
        message.add_attachment(
            (place / name).read_bytes(), maintype="application", subtype=_TYPES[name], filename=name
        )
    refused = _send(folder, plant.settings.email, message)
    reached = [address for address in wanted if address not in refused]
    with replacing(place / SENT_NAME) as draft:
        draft.write_text("\n".join(dict.fromkeys([*had, *reached])) + "\n", encoding="utf-8")
    if refused:
        others = "The others have the report, which" if had or reached else "The report"
        raise UndeliveredError(
            f"The mail server refused {', '.join(refused)}. {others} is in {place}.",
            may_pass=any(code < 500 for code in refused.values()),
        )
    progress.tell(f"Sent to {', '.join(reached)}.")
    return reached


def tell_operator(folder: Path, outcome: str, text: str) -> None:
    """It raises nothing, so that the run's own error is the one that shows."""
    if (email := read_email(folder)) and email.operator:
        place = folder.resolve()
        message = _message(
            email,
            email.operator,
            f"Wearout {outcome}: {place.name}",
            f"The run of {place} {outcome}.\n\n{text}",
        )
        try:
            if refused := _send(folder, email, message):
                progress.warn(f"The mail server refused the operator, {', '.join(refused)}.")
        except (BlockedError, InputError) as failure:
            progress.warn(f"The operator could not be told: {failure}")


def _message(email: Email, to: Sequence[str], subject: str, body: str) -> EmailMessage:
    message, sender = EmailMessage(), str(email.sender)
    message["From"], message["To"], message["Date"] = sender, ", ".join(to), formatdate(localtime=True)
    # A plant's name must not break the line, nor be read as an encoded word that does.
    message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body, cte="quoted-printable")
    return message


def _send(folder: Path, email: Email, message: EmailMessage) -> dict[str, int]:
    """Returns the addresses that the server refused, each with its code."""
    host, port, password = str(email.host), email.port or _PORTS[email.security], _password(email)
    try:
        context = ssl.create_default_context(cafile=email.ca_file and folder / email.ca_file)
    except OSError as error:
        raise InputError(f"plant.toml: email.ca_file cannot be read as certificates ({error}).") from None
    try:
        with (
            smtplib.SMTP_SSL(host, port, timeout=_TIMEOUT_SECONDS, context=context)
            if email.security == "tls"
            else smtplib.SMTP(host, port, timeout=_TIMEOUT_SECONDS)
        ) as server:
            if email.security == "starttls":
                server.starttls(context=context)
            if email.user:
                server.login(email.user, password)
            refused = server.send_message(message)
    except smtplib.SMTPRecipientsRefused as error:
        refused = error.recipients
    except UnicodeEncodeError:  # whose text would show the password
        raise InputError("The SMTP user and password can have only ASCII characters.") from None
    except smtplib.SMTPAuthenticationError as error:
        raise UndeliveredError(
            f"{host}:{port} refused the password of {email.user} (code {error.smtp_code}). The report is kept.",
            may_pass=error.smtp_code < 500,
        ) from None
    except ssl.SSLCertVerificationError as error:
        raise UndeliveredError(
            f"The certificate of {host}:{port} is not trusted ({error.verify_message}), so nothing was sent. "
            "For a private authority, set email.ca_file. The report is kept.",
            may_pass=False,
        ) from None
    except OSError as error:
        raise UndeliveredError(
            f"Nothing could be sent through {host}:{port}: {error}. The report is kept."
        ) from None
    return {address: code for address, (code, _) in refused.items()}


def _password(email: Email) -> str:
    if not email.user:
        return ""
    if password := os.environ.get(email.password_variable):
        return password
    if email.password_secret:
        from ..monthly import read_secret

        return read_secret(email.password_secret)
    raise InputError(
        f"email.user needs a password. Set the environment variable {email.password_variable}, "
        "or email.password_secret."
    )
