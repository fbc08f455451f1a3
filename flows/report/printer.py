"""A second process that makes the PDF: `python -m ...`.

WeasyPrint takes over a second to import, and then keeps the interpreter busy for several. A process of its own
imports it while the plant is analysed, and lays the pages out while the workbook is written.

It is only a short cut. If it fails in any way, the caller makes the PDF itself, and so learns what is wrong.
"""

import base64
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar

from .pdf import Printed, printed

_PROCESS: ContextVar[subprocess.Popen[bytes] | None] = ContextVar("printer", default=None)
_TRIAL_PAGE = "<p>Wearout <strong>1</strong></p>"


@contextmanager
def standing_by() -> Iterator[None]:
    """For the reports that are written within."""
    with ExitStack() as stack:
        if _PROCESS.get() is None and "weasyprint" not in sys.modules:
            with suppress(OSError):
                process = _start()
                stack.callback(_stop, process)
                stack.callback(_PROCESS.reset, _PROCESS.set(process))
        yield


def print_aside(html: str, own_css: str) -> Printed | None:
    """None if no printer stands by, or if it has failed."""
    process = _PROCESS.get()
    if process is None or process.stdin is None or process.stdout is None:
        return None
    try:
        process.stdin.write(_line([html, own_css]))
        process.stdin.flush()
        pdf, missing_characters = json.loads(process.stdout.readline())
    except (OSError, ValueError):
        return None
    return Printed(base64.b64decode(pdf), missing_characters)


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()  # it has nothing to save
    process.communicate()


def _line(texts: list[str]) -> bytes:
    return json.dumps(texts).encode() + b"\n"


def _serve() -> None:
    """Until its standard input closes, so it cannot outlive a command that is killed."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints must not get among the answers
    printed(_TRIAL_PAGE, "")  # which imports WeasyPrint, and has Pango load what it needs
    for request in sys.stdin.buffer:
        result = printed(*json.loads(request))
        answers.write(_line([base64.b64encode(result.pdf).decode(), result.missing_characters]))
        answers.flush()


if __name__ == "__main__":
    _serve()
