"""A digest of Wearout's own code, so that a step is done again once the code behind it has changed."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path


@cache
def code_digest(*folders: str) -> str:
    """Of every file in these folders, such as "sql/marts" or "flows/ingest"."""
    digest = hashlib.sha256()
    for folder in folders:
        package, _, inside = folder.partition("/")
        root = Path(str(files(f"wearout.{package}"))) / inside
        for path in sorted(root.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(path.name.encode())
                digest.update(path.read_bytes())
    return digest.hexdigest()
