"""The Prefect server of a command: the one that the user configured, or else a temporary one.

Prefect would start a temporary server by itself. Ours starts while this process imports the rest, takes turns
with other runs, and shows at once when it has failed.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, TYPE_CHECKING

from .. import progress
from ..errors import BlockedError
from .prefect_setup import prepare_environment

if TYPE_CHECKING:
    from prefect.settings import Settings

_TURN_SECONDS = 30  # two servers that set up one database at the same time would damage it
_LOOK_EVERY_SECONDS = 0.05
_STOP_SECONDS = 30


class _NoStartError(Exception):
    """Why the temporary server is not running."""


@contextmanager
def available(meanwhile: Callable[[], object]) -> Iterator[bool]:
    """Gives whether flows can run. `meanwhile` is work that can be done while the server starts.

    A temporary server that does not start is only a warning. A configured one that is down is an error.
    """
    progress.step("Starting Prefect (--direct skips this)")
    # The server keeps Prefect's log. On the console it would repeat ours, with a traceback for a user's mistake.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_SERVER_EPHEMERAL_ENABLED", "true")
    prepare_environment()
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    with ExitStack() as stack:
        if settings.api.url:
            _check_configured(settings.api.url)
            is_running = True
        else:
            is_running = _start_temporary(stack, settings, meanwhile)
        try:
            yield is_running
        except RuntimeError as error:
            if "Failed to reach API" not in str(error):
                raise
            raise BlockedError(
                f"Prefect stopped answering: {error}\nRun again, or run with --direct."
            ) from None


def why_no_answer() -> str | None:
    """What is wrong with the server of the current settings, if anything."""
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            error = client.api_healthcheck()
    except ImportError as missing:  # such as the library for a SOCKS proxy
        error = missing
    return None if error is None else str(error) or type(error).__name__


def _check_configured(address: str) -> None:
    if problem := why_no_answer():
        raise BlockedError(
            f"No Prefect server answers at {address} ({problem}).\nStart that server, or run with --direct."
        )


def _start_temporary(stack: ExitStack, settings: "Settings", meanwhile: Callable[[], object]) -> bool:
    try:
        stack.enter_context(_temporary(settings, meanwhile))
    except (_NoStartError, OSError) as error:
        progress.warn(f"Prefect's temporary server did not start, so the run goes on without it: {error}")
        return False
    return True


@contextmanager
def _temporary(settings: "Settings", meanwhile: Callable[[], object]) -> Iterator[None]:
    from prefect.settings import PREFECT_API_URL, temporary_settings

    if not settings.server.ephemeral.enabled:
        raise _NoStartError("Prefect's settings switch it off.")
    port = _free_port()
    with ExitStack() as stack:
        log = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace"))
        with _turn_to_start(settings):
            process = _spawn(settings, port, log)
            stack.callback(_stop, process)
            meanwhile()
            _wait_until_listening(process, port, settings.server.ephemeral.startup_timeout_seconds, log)
        stack.enter_context(temporary_settings({PREFECT_API_URL: f"http://127.0.0.1:{port}/api"}))
        if problem := why_no_answer():
            raise _NoStartError(problem)
        stack.callback(_send_what_is_queued, process)
        yield


@contextmanager
def _turn_to_start(settings: "Settings") -> Iterator[None]:
    from filelock import FileLock, Timeout

    try:
        turn = FileLock(settings.home / "wearout-start.lock").acquire(timeout=_TURN_SECONDS)
    except Timeout:
        raise _NoStartError("another run is starting it.") from None
    with turn:
        yield


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _spawn(settings: "Settings", port: int, log: IO[str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.server_process", str(port)],
        env=os.environ | settings.to_environment_variables(exclude_unset=True),
        stdin=subprocess.PIPE,
        stdout=log,
        stderr=log,
        start_new_session=True,  # after Ctrl-C it must stay long enough to record that
    )


def _wait_until_listening(process: subprocess.Popen[bytes], port: int, seconds: int, log: IO[str]) -> None:
    """It opens its port only when its database is ready."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if process.poll() is not None:
            raise _NoStartError(_last_error(log) or f"it ended with status {process.returncode}.")
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(_LOOK_EVERY_SECONDS)
    process.kill()
    raise _NoStartError(f"it was not ready after {seconds} s.")


def _last_error(log: IO[str]) -> str | None:
    log.seek(0)
    return next((line.strip() for line in reversed(log.readlines()) if "Error" in line), None)


def _send_what_is_queued(process: subprocess.Popen[bytes]) -> None:
    """Prefect sends logs and the states of tasks in the background."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    if process.poll() is None:
        APILogWorker.drain_all(timeout=_STOP_SECONDS)
        EventsWorker.drain_all(timeout=_STOP_SECONDS)


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
        process.communicate(timeout=_STOP_SECONDS)  # which closes its standard input
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
