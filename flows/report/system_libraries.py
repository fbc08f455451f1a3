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


def _installer() -> tuple[list[str], bool] | None:
    return next((steps for name, steps in _INSTALLERS.items() if shutil.which(name)), None)


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def advice() -> str:
    """What to tell a user whose machine lacks the libraries."""
    problem = "Writing the PDF needs the Pango library, which is not installed."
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
    if (installer := _installer()) is not None:
        commands, needs_root = installer
        sudo = ["sudo", "--non-interactive"] if needs_root and not _is_root() else []
        if not sudo or shutil.which("sudo"):
            for command in commands:
                subprocess.run([*sudo, *command.split()], stdin=subprocess.DEVNULL, check=False)
    return None if _imports() else advice()


if __name__ == "__main__":
    sys.exit(provide())
