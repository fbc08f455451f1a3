"""Whether a file in the inbox has arrived whole. Half a file parses well: a cost of 1250 is read as 12."""

import signal
import sys
import time
from pathlib import Path

from ..errors import refuse

STILL_COPYING = "still_copying"  # the code of the refusal
QUIET_SECONDS = 2.0
_LOOK_EVERY_SECONDS = 0.1
_MOST_CLOCK_SKEW_SECONDS = 600  # a file server's clock may be ahead of ours
_DOWNLOAD_SUFFIXES = (".crdownload", ".filepart", ".part", ".partial")
_WINDOWS_SHARING_VIOLATION = 32


def check_arrived(path: Path) -> None:
    """Refuse, for this run, a file that is still being written."""
    if is_arriving(path):
        raise refuse(STILL_COPYING)


def is_arriving(path: Path) -> bool:
    if path.suffix.lower() in _DOWNLOAD_SUFFIXES:
        return True
    try:
        return _is_growing(path) or (_has_writer(path) and not _is_open_in_office(path))
    except OSError:  # reading it will say what is wrong
        return False


def _is_growing(path: Path) -> bool:
    """A file that changed a moment ago is watched until it has been quiet for long enough."""
    first = path.stat()
    age_seconds = time.time() - first.st_mtime
    if age_seconds < -_MOST_CLOCK_SKEW_SECONDS:
        return False
    quiet_at = time.monotonic() + QUIET_SECONDS - max(age_seconds, 0)
    while time.monotonic() < quiet_at:
        time.sleep(_LOOK_EVERY_SECONDS)
        latest = path.stat()
        if (latest.st_size, latest.st_mtime_ns) != (first.st_size, first.st_mtime_ns):
            return True
    return False


def _has_writer(path: Path) -> bool:
    """Whether a program has it open for writing, as a stalled copy does. False where the system does not tell."""
    if sys.platform == "linux":
        import fcntl

        with path.open("rb") as file:
            # A writer who comes during the lease sends us a signal. The usual one would end this process.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            try:
                fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
            except BlockingIOError:
                return True
    elif sys.platform == "win32":
        import _winapi

        share_reading_only = 1
        try:
            handle = _winapi.CreateFile(
                str(path), _winapi.GENERIC_READ, share_reading_only, 0, _winapi.OPEN_EXISTING, 0, 0
            )
        except OSError as error:
            return error.winerror == _WINDOWS_SHARING_VIOLATION
        _winapi.CloseHandle(handle)
    return False


def _is_open_in_office(path: Path) -> bool:
    """Excel and LibreOffice keep a saved file open for writing, and leave a lock file beside it."""
    return any(path.with_name(name).exists() for name in (f"~${path.name}", f".~lock.{path.name}#"))
