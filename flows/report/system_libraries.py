"""WeasyPrint draws text with Pango, which pip cannot install. Run as a module, this provides it."""

import os
import shutil
import subprocess
import sys

# Package manager: (commands, whether they need root).
_INSTALLERS = {
    "apt-get": (
        ["apt-get update", "apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"],
        True,
    ),
    "dnf": (["dnf install -y pango"], True),
    "zypper": (["zypper install -y pango"], True),
    "pacman": (["pacman -S --needed --noconfirm pango"], True),
    "apk": (["apk add pango harfbuzz-subset"], True),
    "brew": (["brew install pango"], False),
}
_ON_WINDOWS = r"""Install MSYS2 from www.msys2.org, run this in its UCRT64 window, then try again:

    pacman -S mingw-w64-ucrt-x86_64-pango

If MSYS2 is not in C:\msys64, set WEASYPRINT_DLL_DIRECTORIES to its folder ucrt64\bin."""
_ON_MACOS = """Install it with Homebrew, then try again:

    brew install pango
    export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib\""""


def _installer() -> tuple[list[str], bool] | None:
    return next((steps for name, steps in _INSTALLERS.items() if shutil.which(name)), None)


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def advice() -> str:
    """What to tell a user whose machine lacks the libraries."""
    problem = "Writing the PDF needs the Pango library, which is not installed."
    if sys.platform == "win32":
        return f"{problem} {_ON_WINDOWS}"
    if sys.platform == "darwin":
        return f"{problem} {_ON_MACOS}"
    if (installer := _installer()) is None:
        return f"{problem} Install Pango with your system's package manager, then try again."
    commands, needs_root = installer
    sudo = "sudo " if needs_root and not _is_root() else ""
    return f"{problem} Install it, then try again:\n\n    " + " && ".join(sudo + step for step in commands)


def _imports(*python_options: str) -> bool:
    # In a new process each time: a failed load is not retried within one.
    command = [sys.executable, *python_options, "-c", "import weasyprint"]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def provide() -> str | None:
    """Install the libraries where that needs no password. Returns the advice if they are still missing."""
    if _imports("-W", "error"):  # WeasyPrint only warns of a missing HarfBuzz subsetter
        return None
    complaints = _install()
    return None if _imports() else complaints + advice()


def _install() -> str:
    """Returns the output of the commands that failed."""
    if (installer := _installer()) is None:
        return ""
    commands, needs_root = installer
    sudo = ["sudo", "--non-interactive"] if needs_root and not _is_root() else []
    if sudo and not shutil.which("sudo"):
        return ""
    print("Installing Pango, for the PDF...", file=sys.stderr)
    complaints = ""
    for command in commands:
        result = subprocess.run(
            [*sudo, *command.split()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            check=False,
        )
        if result.returncode:
            complaints += result.stdout
    return complaints


if __name__ == "__main__":
    # Not a failure: without Pango, a run still writes the workbook and the report as HTML.
    if problem := provide():
        print(problem, file=sys.stderr)
