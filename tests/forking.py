"""The command in a process of its own, forked from one that has imported Wearout once for all the tests."""

import multiprocessing
import os
import resource
import signal
import sys
from pathlib import Path

_UNHANDLED = 70  # the exit code for a traceback, which would otherwise be 1
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["weasyprint", *(f"wearout.flows.{name}" for name in ("cli.running", "analyse.step", "report.step"))]
)


def start(*arguments, killed_at_file=None, most_file_bytes=None):
    """`killed_at_file` is n to kill it as it is about to put its nth finished file in place."""
    process = _FORKS.Process(target=_main, args=[[*map(str, arguments)], killed_at_file, most_file_bytes])
    process.start()
    return process


def exit_code(process):
    process.join()
    return process.exitcode


def _main(arguments, killed_at_file, most_file_bytes):
    from wearout.flows.cli import main

    if most_file_bytes:
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_file_bytes, most_file_bytes))
    if killed_at_file:
        _die_at(killed_at_file)
    code = _UNHANDLED
    try:
        code = main(arguments)
    finally:
        sys.exit(code)


def _die_at(number):
    replace = Path.replace
    placed = []

    def dying(draft, path):
        if path.suffix not in (".json", ".npz", ".rows"):
            placed.append(path)
        if len(placed) == number:
            os.kill(os.getpid(), signal.SIGKILL)
        return replace(draft, path)

    Path.replace = dying
