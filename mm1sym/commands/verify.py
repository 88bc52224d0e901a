"""mm1sym verify: every claim of some files."""

from __future__ import annotations

import argparse
import os
import re
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from mm1sym.commands.arguments import add_run_options, run_options
from mm1sym.language.errors import InputError, Problem

if TYPE_CHECKING:
    from mm1sym.language.claims import ClaimFile
    from mm1sym.runner.result import Result


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="a claim file or a folder of them (default: the bundled papers)"
    )
    parser.add_argument("--format", choices=("text", "json", "junit"), default="text")
    parser.add_argument("-q", "--quiet", action="store_true", help="list only the claims that are not as expected")
    parser.add_argument(
        "-k",
        action="append",
        default=[],
        dest="keywords",
        metavar="WORDS",
        help='only the claims whose id or file name matches, as in "thm1 or (cor* and not takacs)"',
    )
    parser.add_argument("--shard", type=_shard, default=(1, 1), metavar="I/N", help="only the I-th of N equal parts")
    parser.add_argument("--pin", action="store_true", help='write expect = "proved" into the files where it is earned')
    parser.add_argument(
        "--annotations",
        action=argparse.BooleanOptionalAction,
        default=os.environ.get("GITHUB_ACTIONS") == "true",
        help="mark each failure's line for GitHub (default: in GitHub Actions)",
    )
    add_run_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from mm1sym.cli import INTERRUPTED
    from mm1sym.runner import display, formats
    from mm1sym.runner.run import run_files
    from mm1sym.runner.selection import select
    from mm1sym.runner.text import failure_message

    start = time.monotonic()
    if arguments.pin and not arguments.paths:
        raise InputError([Problem(cause="--pin edits claim files", suggestion="name the files or their folder")])
    files = _load(arguments)
    places = select(files, arguments.keywords, arguments.shard)
    done: dict[tuple[str, str], Result] = {}
    listing = display.Listing(places, arguments.quiet)
    as_text = arguments.format == "text"
    try:
        with display.progress(len(places)) as advance:

            def note(result: Result) -> None:
                done[result.file, result.id] = result
                advance(listing.add(result) if as_text else [])

            wanted = set(places)
            options = replace(run_options(arguments), steps=False, repair=True)
            run_files(files, options, lambda file, entry: (file.path, entry.id) in wanted, note)
        interrupted = False
    except KeyboardInterrupt:
        interrupted = True

    results = [done[place] for place in places if place in done]
    unexpected = [result for result in results if not result.as_expected]
    if as_text:
        display.print_lines(listing.rest() + display.summary(results, len(places), time.monotonic() - start))
    else:
        print(formats.as_json(results, interrupted) if arguments.format == "json" else formats.as_junit(results))
    if arguments.annotations:
        for result in unexpected:
            _annotate(result.file, result.line, result.id, failure_message(result))
    if interrupted:
        return INTERRUPTED
    if arguments.pin:
        _pin(files, results)
    return 1 if unexpected else 0


def _load(arguments: argparse.Namespace) -> list[ClaimFile]:
    from mm1sym.runner.sources import load

    try:
        return load(arguments.paths)
    except InputError as error:
        if arguments.annotations:
            for problem in error.problems:
                _annotate(problem.file, problem.line, "bad input", str(problem))
        raise


def _annotate(file: str, line: int, title: str, message: str) -> None:
    from mm1sym.runner.formats import annotation

    # GitHub wants a path from the repository's root. It reads both streams, and standard output may be JSON.
    root, path = os.path.join(os.environ.get("GITHUB_WORKSPACE", os.getcwd()), ""), os.path.abspath(file)
    print(annotation(path.removeprefix(root).replace(os.sep, "/"), line, title, message), file=sys.stderr)


def _pin(files: Sequence[ClaimFile], results: Sequence[Result]) -> None:
    from mm1sym.runner.pinning import pin
    from mm1sym.runner.text import count

    for file in files:
        pinned = pin(file, [result for result in results if result.file == file.path])
        print(f"{file.path}: pinned {count(pinned, 'proof')}", file=sys.stderr)


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not I/N with I from 1 to N, such as 2/4")
    return int(match[1]), int(match[2])
