import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from support import ROOT

pytestmark = pytest.mark.slow

FOLDERS = ["analytics", "data", "flows", "report_templates", "sql"]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, by way of the source distribution, so that no leftover of the checkout can help."""
    source = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True, capture_output=True)
    return next(source.glob("dist/*.whl"))


def test_the_wheel_has_every_file_under_one_namespace(wheel):
    files = (path for name in FOLDERS for path in (ROOT / name).rglob("*"))
    expected = {
        f"wearout/{path.relative_to(ROOT).as_posix()}"
        for path in files
        if path.is_file() and path.suffix != ".pyc"
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_the_wheel_runs_the_demo_outside_the_checkout_and_a_direct_run_imports_no_prefect(wheel, tmp_path):
    shutil.unpack_archive(wheel, tmp_path / "site", "zip")
    script = (
        "import os, sys; from wearout.flows.cli import main; main(); "
        "print(all(module.__file__.startswith(os.getcwd()) for name, module in sys.modules.items() if name.startswith('wearout.')), 'prefect' in sys.modules)"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = subprocess.run(
        [sys.executable, "-c", script, "demo", "water-plant", "--direct"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    assert result.stdout.splitlines()[-1] == "True False"
    assert next(tmp_path.glob("water-plant/reports/*/report.pdf")).read_bytes().startswith(b"%PDF")


def pins(name):
    return {line for line in (ROOT / name).read_text().splitlines() if not line.startswith("#")}


def names(requirements):
    return {canonicalize_name(Requirement(each).name) for each in requirements}


def test_running_is_pinned_without_the_tools_for_development():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    tools = names(project["optional-dependencies"]["dev"])
    assert names(project["dependencies"]) <= names(pins("requirements.txt"))
    assert names(pins("requirements.txt")) & tools == set()
    assert tools <= names(pins("requirements-dev.txt"))
    versions = [
        {pin.split()[0] for pin in pins(name)} for name in ("requirements.txt", "requirements-dev.txt")
    ]
    assert versions[0] <= versions[1]


@pytest.mark.parametrize("installer_status", [0, 1])
def test_make_demo_installs_only_for_running_and_shows_the_installer_only_if_it_fails(
    tmp_path, installer_status
):
    for name in ("Makefile", "pyproject.toml", "requirements.txt", "requirements-dev.txt"):
        shutil.copy(ROOT / name, tmp_path)
    stand_ins = {
        "pip": f'echo "$@" >> calls; echo chatter; echo more chatter >&2; exit {installer_status}',
        "python": "true",
        "wearout": "echo Report",
    }
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name, script in stand_ins.items():
        (tmp_path / ".venv/bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / ".venv/bin" / name).chmod(0o755)
    command = ["make", "--no-print-directory", "demo", f"PYTHON={sys.executable}"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    has_failed = installer_status != 0
    assert (result.returncode != 0) == has_failed
    assert ("chatter" in result.stdout + result.stderr) == has_failed
    assert result.stdout.splitlines()[1:] == ([] if has_failed else ["Report"])
    assert "requirements-dev.txt" not in (tmp_path / "calls").read_text()
