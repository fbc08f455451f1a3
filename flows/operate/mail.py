"""E-mail: a period's report to the plant's recipients, and a failed run to its operator."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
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
from ..report.outputs import PDF_NAME, WORKBOOK_NAME, report_folder
from ..wording import Wording
from . import smtp

SENT_NAME = "sent-to.txt"  # beside the report
_LARGEST_WORKBOOK_BYTES = 12_000_000  # with the PDF and encoded, that stays under the usual limit of 20 MB
_TYPES = {PDF_NAME: "pdf", WORKBOOK_NAME: "vnd.openxmlformats-officedocument.spreadsheetml.sheet"}
_WATCHED: ContextVar[tuple[Path, ...]] = ContextVar("watched", default=())


def deliver(folder: Path, period: str, again: bool = False) -> list[str]:
    """Send the report to those who have not had it, or `again` to all. Returns their addresses."""
    plant = Plant.open(folder, with_registers=False)
    email = plant.settings.email
    record = report_folder(folder, period) / SENT_NAME
    served = record.read_text(encoding="utf-8").split() if record.exists() else []
    wanted = [address for address in dict.fromkeys(email.to) if again or address not in served]
    if not wanted:
        progress.tell(f"The report for {period} has been sent before. --resend sends it again.")
        return []

    progress.step(f"Sending the report for {period}")
    delivery = smtp.send(folder, email, _report_message(plant, period, wanted), wanted)
    served = list(dict.fromkeys([*served, *delivery.accepted]))
    if delivery.accepted:
        with replacing(record) as draft:
            draft.write_text("\n".join(served) + "\n", encoding="utf-8")
    if delivery.refused:
        others = "The others have the report, which" if served else "The report"
        raise UndeliveredError(
            f"The mail server refused {', '.join(delivery.refused)}. {others} is in {record.parent}.\n"
            + _refusals(delivery),
            may_pass=any(reply.is_temporary for reply in delivery.refused.values()),
        )
    progress.tell(f"Sent to {', '.join(delivery.accepted)}.")
    return delivery.accepted


def tell_operator(folder: Path, outcome: str, text: str) -> None:
    """It raises nothing, so that the run's own error is the one that shows."""
    email = read_email(folder)
    if not (email and email.operator):
        return
    place = folder.resolve()
    subject = f"Wearout {outcome}: {place.name}"
    message = _message(email, email.operator, subject, f"The run of {place} {outcome}.\n\n{text}")
    try:
        delivery = smtp.send(folder, email, message, email.operator)
    except (BlockedError, InputError) as failure:
        progress.warn(f"The operator could not be told: {failure}")
    else:
        if delivery.refused:
            progress.warn(f"The mail server refused the operator. {_refusals(delivery)}")


@contextmanager
def operator_hears_of_failure(folder: Path) -> Iterator[None]:
    """Where such blocks are nested, the outermost sends the one mail."""
    if folder.resolve() in _WATCHED.get():
        yield
        return
    watched = _WATCHED.set((*_WATCHED.get(), folder.resolve()))
    try:
        yield
    except Exception as error:
        tell_operator(folder, "failed", str(error) or type(error).__name__)
        raise
    finally:
        _WATCHED.reset(watched)


def _refusals(delivery: smtp.Delivery) -> str:
    return "\n".join(f"{address}: {reply}" for address, reply in delivery.refused.items())


def _report_message(plant: Plant, period: str, to: Sequence[str]) -> EmailMessage:
    say = Wording(plant.settings.language, plant.settings.currency)
    body = summary.as_text(read_summary(plant.folder, period), say)
    attachments = [report_folder(plant.folder, period) / PDF_NAME]
    workbook = report_folder(plant.folder, period) / WORKBOOK_NAME
    if workbook.stat().st_size > _LARGEST_WORKBOOK_BYTES:
        body += f"\n\n{say.text('mail.too_large', path=workbook.resolve())}"
    else:
        attachments.append(workbook)
    subject = f"{say.text('report.title')}: {plant.name}, {say.month(period)}"
    message = _message(plant.settings.email, to, subject, body)
    for path in attachments:
        message.add_attachment(
            path.read_bytes(), maintype="application", subtype=_TYPES[path.name], filename=path.name
        )
    return message


def _message(email: Email, to: Sequence[str], subject: str, body: str) -> EmailMessage:
    sender = str(email.sender)
    message = EmailMessage()
    message["From"] = sender
    message["To"] = ", ".join(to)
    message["Date"] = formatdate(localtime=True)
    # A plant's name must not break the line, nor be read as an encoded word that does.
    message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
    message["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(body, cte="quoted-printable")
    return message
