"""Finding the claim files that some paths stand for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from mm1sym.language.claims import ClaimFile
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.files import is_claim_file, read_claim_file

PASSED_OVER = ("node_modules", "site-packages", "__pycache__")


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


def short_name(path: str) -> str:
    """A claim file's name, without its folder and suffixes."""
    return Path(path).name.removesuffix(".toml").removesuffix(".claims")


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
            path = Path(parent, name)
            # Opening a pipe would wait for ever.
            if (
                not name.startswith(".")
                and name.lower().endswith(".toml")
                and not path.is_fifo()
                and is_claim_file(path)
            ):
                yield path
