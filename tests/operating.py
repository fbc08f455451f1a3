"""For the tests of running unattended: plants that are quick to run, and a real SMTP server on loopback."""

import asyncio
import email
import shutil
import ssl
import tempfile
from base64 import b64decode
from contextlib import contextmanager
from datetime import date
from email.policy import default
from functools import cache
from pathlib import Path

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from support import PlantFolder, free_port
from wearout.flows.period import Period

LAST = Period.of(date.today()).plus(-1)
PASSWORD = "correct horse"
TOKEN = "token-of-the-test"
# A real PDF of one line. The whole report takes longer than all the rest of a small run.
_SHORT_REPORT = "<html><head></head><body>{{ plant_name }}: {{ c.period.failures }} failures</body></html>"


def log(*months):
    """One failure of three hours in each month."""
    return "asset,start,downtime (h)\n" + "".join(f"P1,{month}-14,3\n" for month in months)


def shorten_report(plant):
    plant.write("templates/report.html.jinja", _SHORT_REPORT)
    return plant


@cache
def _reported():
    folder = tempfile.TemporaryDirectory(prefix="wearout-reported-")
    shorten_report(PlantFolder(Path(folder.name))).run(log("2025-03"))
    return folder


def copy_reported(folder):
    """A plant with one failure and a short report, of March 2025. It is run once for all the tests."""
    shutil.copytree(_reported().name, folder)
    return PlantFolder(folder)


def windows_error(code, path):
    """As Python raises it on Windows, for a file that a viewer has open."""
    words = {
        5: "Access is denied",
        32: "The process cannot access the file because it is being used by another process",
    }
    error = PermissionError(13, words[code], str(path))
    error.winerror = code
    return error


@contextmanager
def open_in_a_viewer(monkeypatch, name, code=32):
    """Windows then refuses to replace the file of that name."""
    replace = Path.replace

    def refusing(draft, path):
        if Path(path).name == name:
            raise windows_error(code, path)
        return replace(draft, path)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refusing)
        patch.setattr("wearout.flows.replacing._WAITS_SECONDS", [0])
        yield


class Mailbox:
    """What the server has taken, and how it misbehaves."""

    def __init__(self):
        self.messages = []
        self.recipient_replies = {}  # by address
        self.message_replies = []  # to the next messages, which are then not taken
        self.scan_seconds = 0
        self.hangs_up = False
        self.quit_reply = "221 Bye"
        self.logins = []

    def recipients(self):
        return [to for to, _ in self.messages]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.recipient_replies:
            return self.recipient_replies[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.message_replies:
            return self.message_replies.pop(0)
        self.messages.append((envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=default)))
        if self.hangs_up:
            server.transport.abort()
        await asyncio.sleep(self.scan_seconds)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):  # noqa: N802
        return self.quit_reply

    async def auth_XOAUTH2(self, server, arguments):  # noqa: N802
        self.logins.append(b64decode(arguments[1]).decode())
        if self.logins[-1].endswith(f"auth=Bearer {TOKEN}\x01\x01"):
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False)


@contextmanager
def mail_server(folder, host="127.0.0.1", is_secure=True):
    """Gives its mailbox, whose `settings` are those of a plant that uses it."""
    mailbox = Mailbox()
    options = _tls_and_login(folder / "ca.pem") if is_secure else {}
    server = Controller(mailbox, hostname=host, port=free_port(), server_hostname="localhost", **options)
    mailbox.settings = f"""
        [schedule]
        retry_seconds = 0
        [email]
        to = ["manager@example.com", "planner@example.com"]
        operator = "operator@example.com"
        sender = "wearout@example.com"
        host = "{host}"
        port = {server.port}
    """
    if is_secure:
        mailbox.settings += f"""user = "wearout"\nca_file = '{folder / "ca.pem"}'\n"""
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()


def _tls_and_login(authority_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(authority_path)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)

    def check_password(server, session, envelope, mechanism, login):
        return AuthResult(success=login.password == PASSWORD.encode(), handled=False)

    return {
        "tls_context": context,
        "require_starttls": True,
        "auth_required": True,
        "authenticator": check_password,
    }
