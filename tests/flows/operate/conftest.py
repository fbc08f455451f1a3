import pytest

from operating import PASSWORD, copy_reported, mail_server


@pytest.fixture
def mailbox(tmp_path, monkeypatch):
    monkeypatch.setenv("WEAROUT_SMTP_PASSWORD", PASSWORD)
    with mail_server(tmp_path) as mailbox:
        yield mailbox


@pytest.fixture
def reported(tmp_path):
    return copy_reported(tmp_path / "plant")
