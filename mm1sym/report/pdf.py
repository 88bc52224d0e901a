"""Compiling a report with the TeX engine that is installed."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

ENGINES = ("pdflatex", "lualatex", "xelatex", "tectonic")
INSTALL_ADVICE = (
    "install TeX Live or MiKTeX; on Debian or Ubuntu: apt-get install texlive-latex-base texlive-latex-recommended "
    "texlive-pictures texlive-fonts-recommended lmodern"
)
_MOST_PASSES = 4
_SECONDS_A_PASS = 900
_ASKS_FOR_RERUN = re.compile(r"Rerun to get|undefined references")


class CompileError(Exception):
    """`log` is the engine's own account."""

    def __init__(self, cause: str, log: str) -> None:
        super().__init__(cause)
        self.log = log


def find_engine() -> str | None:
    return next(filter(None, map(shutil.which, ENGINES)), None)


def compile_pdf(source: Path, engine: str) -> str:
    """Write the PDF beside `source`, leave nothing else there, and return the log of the last pass."""
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    if Path(engine).stem == "tectonic":
        options = ["--untrusted", "--keep-logs"]
    # A template's own packages and pictures may lie beside the report. The empty entry stands for TeX's usual places.
    search = os.pathsep.join([".", str(source.resolve().parent), os.environ.get("TEXINPUTS", "")])
    with tempfile.TemporaryDirectory(prefix="mm1sym-") as folder:
        copy = Path(shutil.copyfile(source, Path(folder, "report.tex")))
        for _ in range(_MOST_PASSES):
            log = _run([engine, *options, copy.name], copy, {**os.environ, "TEXINPUTS": search})
            if not _ASKS_FOR_RERUN.search(log):
                break
        if not copy.with_suffix(".pdf").exists():
            raise CompileError("it has no pages", log)
        shutil.copyfile(copy.with_suffix(".pdf"), source.with_suffix(".pdf"))
    return log


def _run(command: list[str], source: Path, environment: dict[str, str]) -> str:
    try:
        finished = subprocess.run(
            command,
            cwd=source.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS_A_PASS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise CompileError(str(error), "") from error
    written = source.with_suffix(".log")
    log = (written.read_bytes() if written.exists() else finished.stdout + finished.stderr).decode(errors="replace")
    if finished.returncode:
        first = re.search(r"^! *(.*)", log, re.MULTILINE)
        raise CompileError(first[1] if first else f"exit status {finished.returncode}", log)
    return log
