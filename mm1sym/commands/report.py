"""mm1sym report: verify some claim files, and write a document on each."""

from __future__ import annotations

import argparse
import fnmatch
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mm1sym.commands.arguments import add_run_options, run_options
from mm1sym.language.errors import InputError, Problem

if TYPE_CHECKING:
    from mm1sym.language.claims import ClaimFile


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="a claim file or a folder of them (default: the bundled papers)"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder to write to")
    parser.add_argument(
        "--format",
        choices=("latex", "html", "markdown", "findings"),
        default="latex",
        help="latex (the default) is a document and an appendix; findings is one Markdown page of the false claims",
    )
    parser.add_argument("--pdf", action="store_true", help="also compile the LaTeX")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="IDS",
        help='only these claims, as in "thm1a,cor*"; may be repeated',
    )
    parser.add_argument("--brief", action="store_true", help="the summary table alone")
    parser.add_argument("--whole-proofs", action="store_true", help="every step of each proof, however many")
    parser.add_argument("--no-plots", action="store_true", help="leave out the plots that need more evaluation")
    parser.add_argument("--exact-versions", action="store_true", help="name the installed version of each library")
    parser.add_argument("--template", type=Path, metavar="DIR", help="a folder of templates that override the default")
    add_run_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from mm1sym.report import writing
    from mm1sym.report.document import Settings
    from mm1sym.report.formulas import check_notation
    from mm1sym.report.plots import trace_all
    from mm1sym.runner import display
    from mm1sym.runner.run import run_files
    from mm1sym.runner.sources import load
    from mm1sym.runner.text import surprise, tally

    _check_usage(arguments)
    files = load(arguments.paths)
    check_notation(files)
    ids = _chosen_ids(files, arguments.only)
    writing.prepare(arguments.out)
    options = run_options(arguments)
    with display.progress(sum(entry.id in ids for file in files for entry in file.entries)) as advance:
        results = run_files(files, options, ids, lambda _: advance([]))
    plotted = arguments.format in ("latex", "html") and not (arguments.brief or arguments.no_plots)
    traces, failures = trace_all(results if plotted else [], options)
    settings = Settings(arguments.brief, arguments.whole_proofs, arguments.exact_versions, options=_words(arguments))
    texts = writing.documents(files, results, traces, settings, arguments.format, arguments.template)
    paths = writing.write(arguments.out, texts)
    print(*(f"wrote {path}" for path in paths), sep="\n")
    unexpected = [f"{result.file}: {result.id}: {surprise(result)}" for result in results if not result.as_expected]
    failures += [f"{result.file}: {result.id}: cut short: {result.cut_short}" for result in results if result.cut_short]
    for line in unexpected + failures + ["Another run may write a different report."] * bool(failures):
        print(line, file=sys.stderr)
    print(tally(results), flush=True)
    if arguments.pdf:
        standalone = {f"{name}.tex" for name in writing.report_names(files)}
        _compile([path for path in paths if path.name in standalone])
    return 1 if unexpected else 0


def _check_usage(arguments: argparse.Namespace) -> None:
    from mm1sym.report.render import TEMPLATES

    if arguments.pdf and arguments.format != "latex":
        raise InputError([Problem(cause=f"--pdf compiles LaTeX, so it cannot go with --format {arguments.format}")])
    if folder := arguments.template:
        names = sorted(template.name for template in TEMPLATES.glob("*.jinja"))
        if not any((folder / name).is_file() for name in names):
            cause = "this folder has no template" if folder.is_dir() else "there is no such folder"
            advice = f"a template is named {', '.join(names[:-1])} or {names[-1]}; the default ones are in {TEMPLATES}"
            raise InputError([Problem(file=str(folder), cause=cause, suggestion=advice)])


def _chosen_ids(files: Sequence[ClaimFile], only: Sequence[str]) -> set[str]:
    import difflib

    ids = list(dict.fromkeys(entry.id for file in files for entry in file.entries))
    chosen, problems = set(), []
    for pattern in (part.strip() for word in only for part in ([word] if word in ids else word.split(","))):
        matches = [pattern] if pattern in ids else [name for name in ids if fnmatch.fnmatchcase(name, pattern)]
        chosen.update(matches)
        if not matches:
            advice = "".join(f'did you mean "{name}"?' for name in difflib.get_close_matches(pattern, ids, n=1))
            problems.append(Problem(cause=f'--only "{pattern}" matches no claim\'s id', suggestion=advice))
    if problems:
        raise InputError(problems)
    return chosen if only else set(ids)


def _words(arguments: argparse.Namespace) -> tuple[str, ...]:
    """The options that change what is written, with no path of this machine."""
    from mm1sym.runner.options import Options

    words = ["--format", arguments.format] if arguments.format != "latex" else []
    words += [word for pattern in arguments.only for word in ("--only", pattern)]
    for flag in ("brief", "whole_proofs", "no_plots", "exact_versions"):
        words += ["--" + flag.replace("_", "-")] * getattr(arguments, flag)
    if arguments.template:
        words += ["--template", arguments.template.resolve().name]
    if arguments.timeout != Options().timeout:
        words += ["--timeout", f"{arguments.timeout:g}"]
    return tuple(words)


def _compile(sources: Sequence[Path]) -> None:
    from mm1sym.report import pdf

    engine = pdf.find_engine()
    if engine is None:
        cause = "the .tex is written, but no PDF, because there is no pdflatex or other TeX engine on the PATH"
        raise InputError([Problem(cause=cause, suggestion=pdf.INSTALL_ADVICE)])
    problems = []
    for source in sources:
        try:
            pdf.compile_pdf(source, engine)
            print(f"wrote {source.with_suffix('.pdf')}", flush=True)
        except pdf.CompileError as error:
            missing = "not found" in str(error)
            advice = pdf.INSTALL_ADVICE if missing else f"run {Path(engine).name} on it to see the whole log"
            problems.append(Problem(file=str(source), cause=f"{Path(engine).name} failed: {error}", suggestion=advice))
    if problems:
        raise InputError(problems)
