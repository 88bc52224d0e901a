"""From claim files and their results to the files of a report."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from mm1sym.language.claims import ClaimFile
from mm1sym.language.errors import InputError, Problem
from mm1sym.report.document import Report, Settings, build_report, distinct, slug
from mm1sym.report.plots import Trace
from mm1sym.report.render import render
from mm1sym.runner.result import Result

APPENDIX = "-appendix"
# Every file written holds these words, by which a later run knows that it may replace it.
SIGNATURE = "Written by mm1sym"


def report_names(files: Sequence[ClaimFile]) -> list[str]:
    """Each file's stem. Files that share one get their folder's name in front, and a number if that is not enough."""
    stems = [slug(PurePath(file.path).name.removesuffix(".toml").removesuffix(".claims")) for file in files]
    lowered = [stem.lower() for stem in stems]
    return distinct(
        [
            stem if lowered.count(stem.lower()) == 1 else slug(f"{Path(os.path.abspath(file.path)).parent.name}-{stem}")
            for stem, file in zip(stems, files, strict=True)
        ],
        APPENDIX,
    )


def documents(
    files: Sequence[ClaimFile],
    results: Sequence[Result],
    traces: Mapping[str, Trace],
    settings: Settings,
    format: str,
    templates: Path | None = None,
) -> dict[str, str]:
    """The text of each file to write, by its name. A claim file with no result gets no report."""

    def reports(settings: Settings) -> list[Report]:
        return [
            build_report(name, file, own, traces, settings)
            for name, file in zip(report_names(files), files, strict=True)
            if (own := [result for result in results if result.file == file.path])
        ]

    if format == "findings":
        return {"findings.md": render("findings.md", templates, reports=reports(settings))}
    suffix = {"latex": "tex", "html": "html", "markdown": "md"}[format]
    texts = {f"{one.name}.{suffix}": render(f"report.{suffix}", templates, report=one) for one in reports(settings)}
    if format == "latex":
        for one in reports(replace(settings, narrow=True)):
            texts[f"{one.name}{APPENDIX}.tex"] = render("appendix.tex", templates, report=one)
    return texts


def prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError([Problem(file=str(folder), cause=f"cannot make this folder: {error.strerror}")]) from error


def write(folder: Path, texts: Mapping[str, str]) -> list[Path]:
    """Write them all, or none if one would replace a file that is not a report, such as the paper itself."""
    paths = [folder / name for name in texts]
    try:
        if foreign := [path for path in paths if path.is_file() and _is_foreign(path)]:
            cause, advice = "mm1sym did not write this file, and will not replace it", "choose another --out folder"
            raise InputError([Problem(file=str(path), cause=cause, suggestion=advice) for path in foreign])
        for path in paths:
            path.write_bytes(_signed(texts[path.name], path.suffix).encode())
    except OSError as error:
        raise InputError([Problem(file=str(error.filename), cause=f"cannot write it: {error.strerror}")]) from error
    return paths


def _is_foreign(path: Path) -> bool:
    content = path.read_bytes()
    return bool(content.strip()) and SIGNATURE.encode() not in content


def _signed(text: str, suffix: str) -> str:
    """A user's own template need not say who wrote the file."""
    if SIGNATURE in text:
        return text
    return text + (f"\n% {SIGNATURE}\n" if suffix == ".tex" else f"\n<!-- {SIGNATURE} -->\n")
