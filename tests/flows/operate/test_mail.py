"""Delivery, against a real SMTP server and a stand-in for the token service, both on loopback."""

import json
import threading
from email.message import EmailMessage
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest

from operating import PASSWORD, TOKEN, log, mail_server
from wearout.flows.errors import UndeliveredError
from wearout.flows.operate import mail, smtp
from wearout.flows.plant.settings.operations import Email
from wearout.flows.plant.settings_file import read_settings

BOTH = ["manager@example.com", "planner@example.com"]


@pytest.fixture
def mailing(reported, mailbox):
    reported.settings(mailbox.settings)
    return reported


def deliver(plant, again=False):
    return mail.deliver(plant.path, "2025-03", again)


def failure(plant):
    with pytest.raises(UndeliveredError) as caught:
        deliver(plant)
    return caught.value


def served(plant):
    record = plant.path / "reports/2025-03/sent-to.txt"
    return record.read_text().split() if record.exists() else []


def test_a_period_is_sent_once_over_verified_tls(reported, mailbox):
    reported.settings('name = "Mill\\r\\nBcc: spy@example.com"' + mailbox.settings)
    reported.run(None, "--send")
    [(recipients, message)] = mailbox.messages
    assert recipients == BOTH
    assert message["Subject"] == "Maintenance recommendations: Mill Bcc: spy@example.com, March 2025"
    assert message["Bcc"] is None
    assert (
        message.get_body()
        .get_content()
        .startswith("In March 2025 the plant had 1 failure and lost 3.0 hours")
    )
    for part in message.iter_attachments():
        assert part.get_content() == (reported.path / "reports/2025-03" / part.get_filename()).read_bytes()
    assert len(list(message.iter_attachments())) == 2
    latest = (
        "select outcome, sent_to, inputs->>'log.csv' is not null from runs order by started_at desc limit 1"
    )
    assert reported.one(latest) == ("succeeded", BOTH, True)

    assert deliver(reported) == []
    assert "Nothing has changed" in reported.run(None, "--resend").err
    assert mailbox.recipients() == [BOTH, BOTH]


@pytest.mark.parametrize(("reply", "may_pass"), [("550 No such user", False), ("452 Mailbox full", True)])
def test_one_whom_the_server_refuses_is_the_only_one_to_get_the_next_attempt(
    mailing, mailbox, reply, may_pass
):
    mailbox.recipient_replies = {"planner@example.com": reply}
    error = failure(mailing)
    assert "refused planner@example.com" in str(error)
    assert reply in str(error)
    assert error.may_pass == may_pass
    mailbox.recipient_replies = {}
    assert deliver(mailing) == ["planner@example.com"]


def test_a_server_that_closes_among_the_recipients_has_served_nobody(reported, mailbox):
    reported.settings(mailbox.settings.replace('"planner@example.com"', '"b@example.com", "c@example.com"'))
    mailbox.recipient_replies = {"b@example.com": "421 Shutting down"}
    error = failure(reported)
    assert "421 Shutting down" in str(error)
    assert error.may_pass
    assert served(reported) == mailbox.messages == []
    mailbox.recipient_replies = {}
    assert deliver(reported) == ["manager@example.com", "b@example.com", "c@example.com"]


@pytest.mark.slow
def test_a_slow_acknowledgement_is_waited_for(mailing, mailbox, monkeypatch):
    """Scaled down: the answer to the message takes longer than any other may."""
    assert smtp._MESSAGE_SECONDS >= 600  # RFC 5321, 4.5.3.2.6
    monkeypatch.setattr(smtp, "_COMMAND_SECONDS", 2)
    mailbox.scan_seconds = 2.2
    assert deliver(mailing) == served(mailing) == BOTH


def test_an_error_at_quit_does_not_undo_the_delivery(mailing, mailbox):
    mailbox.quit_reply = "421 Shutting down"
    assert deliver(mailing) == BOTH
    assert deliver(mailing) == []
    assert mailbox.recipients() == [BOTH]


def test_a_message_that_is_never_confirmed_is_neither_recorded_nor_sent_again_at_once(mailing, mailbox):
    mailbox.hangs_up = True
    error = failure(mailing)
    assert "may have been delivered" in str(error)
    assert not error.may_pass
    assert served(mailing) == []


@pytest.mark.parametrize(("reply", "may_pass"), [("552 Message too big", False), ("451 Try again", True)])
def test_only_a_temporary_refusal_may_pass_and_the_servers_words_are_quoted(
    mailing, mailbox, reply, may_pass
):
    mailbox.message_replies = [reply]
    error = failure(mailing)
    assert f'"{reply}"' in str(error)
    assert error.may_pass == may_pass
    assert served(mailing) == []


@pytest.mark.parametrize(("security", "told"), [("starttls", "STARTTLS"), ("tls", "email.security")])
def test_a_server_without_encryption_gets_nothing_and_is_not_tried_again(reported, tmp_path, security, told):
    with mail_server(tmp_path, is_secure=False) as mailbox:
        reported.settings(f'{mailbox.settings}security = "{security}"')
        error = failure(reported)
    assert told in str(error)
    assert not error.may_pass
    assert mailbox.messages == []


def test_a_server_that_is_down_is_tried_again(reported, tmp_path):
    with mail_server(tmp_path, is_secure=False) as mailbox:
        reported.settings(mailbox.settings)
    assert failure(reported).may_pass


def test_a_wrong_password_is_not_shown(mailing, monkeypatch):
    monkeypatch.setenv("WEAROUT_SMTP_PASSWORD", "wrong horse")
    error = failure(mailing)
    assert "refused the password" in str(error)
    assert "horse" not in str(error)
    assert not error.may_pass


@pytest.mark.slow
def test_an_untrusted_server_gets_nothing_and_the_report_is_kept(reported, mailbox):
    reported.settings(mailbox.settings.rpartition("ca_file")[0])
    result = reported.call("run", "--direct", "--send")
    assert (result.code, mailbox.messages) == (1, [])
    assert "is not trusted" in result.err
    assert reported.pages("2025-03")
    assert reported.column("select outcome from runs order by started_at") == ["succeeded", "failed"]


def test_a_line_of_one_full_stop_does_not_end_the_message(mailing, mailbox):
    message = EmailMessage()
    message.set_content("before\n.\n..after\n")
    smtp.send(mailing.path, read_settings(mailing.path).email, message, BOTH)
    [(_, received)] = mailbox.messages
    assert received.get_content().splitlines() == ["before", ".", "..after"]


def test_a_relay_on_the_plants_network_needs_no_login(reported, tmp_path):
    # On loopback, but not under one of the names that count as this machine.
    with mail_server(tmp_path, host="127.0.0.2", is_secure=False) as mailbox:
        reported.settings(f'{mailbox.settings}security = "none"\nplant_relay = true')
        assert deliver(reported) == BOTH
    assert mailbox.recipients() == [BOTH]


class TokenService(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.forms.append(
            dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        )
        status, answer = self.server.answer
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def tokens(reported, mailbox):
    with HTTPServer(("127.0.0.1", 0), TokenService) as server:
        server.forms = []
        server.answer = (200, {"access_token": TOKEN, "token_type": "Bearer"})
        address = f"http://127.0.0.1:{server.server_port}/token"
        reported.settings(f'{mailbox.settings}oauth_client_id = "app"\noauth_token_url = "{address}"')
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        yield server
        server.shutdown()


def test_oauth_logs_in_with_a_token_from_the_client_secret(reported, mailbox, tokens):
    assert deliver(reported) == BOTH
    assert tokens.forms == [
        {
            "grant_type": "client_credentials",
            "client_id": "app",
            "client_secret": PASSWORD,
            "scope": "https://outlook.office365.com/.default",
        }
    ]
    assert mailbox.logins == [f"user=wearout\x01auth=Bearer {TOKEN}\x01\x01"]


@pytest.mark.parametrize(
    ("answer", "told", "may_pass"),
    [
        (
            (401, {"error": "invalid_client", "error_description": "It has\r\nexpired"}),
            "401 It has expired",
            False,
        ),
        ((503, "down"), "503 Service Unavailable", True),
        ((200, {"access_token": "stale horse"}), "refused the token of wearout", False),
    ],
)
def test_a_failed_oauth_login_is_explained_without_its_secrets(
    reported, mailbox, tokens, answer, told, may_pass
):
    tokens.answer = answer
    error = failure(reported)
    assert told in str(error)
    assert "horse" not in str(error)
    assert error.may_pass == may_pass
    assert mailbox.messages == []


def test_a_tenant_gives_microsofts_token_address():
    address = Email(oauth_tenant="mill.example.com").token_url  # only built, never asked
    assert address == "https://login.microsoftonline.com/mill.example.com/oauth2/v2.0/token"


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ('password = "correct horse"', "no password may stand in this file"),
        ('client_secret = "correct horse"', "no password may stand in this file"),
        ('to = ["a@example.com\\nBcc: b@example.com"]', "Write one plain address"),
        ('to = ["a@example.com"]', "needs host and sender"),
        ('host = "127.0.0.2"\nsecurity = "none"', "only for a relay on this machine"),
        ('host = "127.0.0.2"\nsecurity = "none"\nplant_relay = true\nuser = "me"', "could read the login"),
        ('oauth_client_id = "app"', "OAuth needs email.user"),
        ('oauth_token_url = "http://127.0.0.2/token"', "must start with https://"),
        ("", "nobody to send to"),
    ],
)
def test_bad_mail_settings_stop_the_run_before_it_starts(plant, settings, told):
    plant.settings(f"[email]\n{settings}")
    message = plant.refused("run", plant.write("log.csv", log("2025-03")), "--direct", "--send")
    assert told in message
    assert PASSWORD not in message
