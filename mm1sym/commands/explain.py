"""mm1sym explain: one claim in full."""

from __future__ import annotations

import argparse

from mm1sym.commands.arguments import add_run_options, run_options
from mm1sym.language.errors import InputError, Problem, did_you_mean, quoted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("id", metavar="ID", help="a claim's id, or FILE:ID with a file's name, as in spectral:thm5.2")
    parser.add_argument(
        "paths", nargs="*", metavar="PATH", help="a claim file or a folder of them (default: the bundled papers)"
    )
    add_run_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from mm1sym.runner.display import paint, print_lines
    from mm1sym.runner.explanation import explain
    from mm1sym.runner.run import run_files
    from mm1sym.runner.sources import load, short_name
    from mm1sym.runner.text import indent, surprise

    files = load(arguments.paths)
    names = {
        (file.path, entry.id): (entry.id, f"{short_name(file.path)}:{entry.id}", f"{file.path}:{entry.id}")
        for file in files
        for entry in file.entries
    }
    matches = {
        (file.path, entry.id): entry
        for file in files
        for entry in file.entries
        if arguments.id in names[file.path, entry.id]
    }
    if not matches:
        advice = did_you_mean(arguments.id, {name for known in names.values() for name in known[:2]})
        cause = f"no claim has the id {quoted(arguments.id)}"
        raise InputError([Problem(cause=cause, suggestion=advice or "`mm1sym verify` lists the ids")])
    results = run_files(files, run_options(arguments), lambda file, entry: (file.path, entry.id) in matches)
    for result in results:
        entry = matches[result.file, result.id]
        lines = explain(result)
        lines += ["", f"Note: {entry.note}"] if entry.note else []
        lines += [] if result.as_expected else ["", f"UNEXPECTED: {surprise(result)}"]
        heading = f"{result.file}:{result.line}: {result.id}{f' ({entry.ref})' if entry.ref else ''}"
        print_lines([*([] if result is results[0] else [""]), heading, *map(paint, indent(lines))])
    return 0 if all(result.as_expected for result in results) else 1
