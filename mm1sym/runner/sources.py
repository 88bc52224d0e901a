"""Finding the claim files that some paths stand for."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from mm1sym.language.claims import ClaimFile
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.files import read_claim_file

CLAIM_SUFFIX = ".claims.toml"
PASSED_OVER = ("node_modules", "site-packages", "__pycache__")
SNIFFED_BYTES = 2**20

# Looser than the format, so that a claim file with a mistake is reported and not passed over.
SIGN_OF_CLAIMS = re.compile(
    rb"""^[ \t]*( \[\[?[ \t]*["']?claims?["']?[ \t]*\] | claim[ \t]*=[ \t]*\[\s*\{ )""", re.M | re.X | re.I
)
TABLE_HEADER = re.compile(rb"^[ \t]*(\[\[?[ \t]*tables?[ \t]*\]|table[ \t]*=[ \t]*\[)", re.M | re.I)


def bundled_folder() -> Path:
    """The papers are inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "derivations" if (package / "derivations").is_dir() else package.parent / "derivations"


def load(paths: Iterable[str | os.PathLike[str]] = ()) -> list[ClaimFile]:
    """The claim files at these paths, or the bundled papers. One InputError lists the problems of them all."""
    files, problems, seen = [], [], set()
    for path in [Path(path) for path in paths] or [_shortened(bundled_folder())]:
        found = list(_claim_files_in(path)) if os.path.isdir(path) else [path]
        if not found:
            advice = "a claim file is TOML with a [[claim]] or a [[table]]; `mm1sym init` writes one"
            problems.append(Problem(file=str(path), cause="this folder has no claim files", suggestion=advice))
        for source in found:
            if (identity := os.path.realpath(source)) not in seen:
                seen.add(identity)
                try:
                    files.append(read_claim_file(source))
                except InputError as error:
                    problems += error.problems
    if problems:
        raise InputError(problems)
    return files


def _shortened(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.parent == Path.cwd() else path


def _claim_files_in(folder: Path) -> Iterator[Path]:
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = sorted(
            name
            for name in subfolders
            if not name.startswith(".")
            and name not in PASSED_OVER
            and not os.path.exists(os.path.join(parent, name, "pyvenv.cfg"))
        )
        for name in sorted(names):
            if name.lower().endswith(".toml") and not name.startswith(".") and is_claim_file(Path(parent, name)):
                yield Path(parent, name)


def is_claim_file(path: Path) -> bool:
    if path.name.endswith(CLAIM_SUFFIX):
        return True
    if path.name == "pyproject.toml" or not path.is_file():
        return False
    try:
        with path.open("rb") as stream:
            # What is left without these bytes is the ASCII of any encoding that we read.
            text = stream.read(SNIFFED_BYTES).translate(None, bytes([0, *range(128, 256)])).replace(b"\r", b"\n")
    except OSError:
        return True  # reading it will say what is wrong
    return bool(SIGN_OF_CLAIMS.search(text) or (TABLE_HEADER.search(text) and re.search(rb"\bexpression\s*=", text)))
