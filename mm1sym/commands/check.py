"""mm1sym check: one statement from the command line."""

from __future__ import annotations

import argparse

from mm1sym.commands.arguments import (
    add_declarations,
    add_run_options,
    declared_definitions,
    declared_variables,
    run_options,
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("statement", metavar="STATEMENT", help='such as "Sum(k, (k, 1, n)) == n*(n + 1)/2"')
    add_declarations(parser)
    parser.add_argument("--format", choices=("text", "json"), default="text")
    parser.add_argument("--explain", action="store_true", help="show the proof, or what stood in the way of one")
    add_run_options(parser, jobs=False)


def run(arguments: argparse.Namespace) -> int:
    from dataclasses import replace

    from mm1sym.language.statements import read_statement
    from mm1sym.runner.display import paint, print_lines
    from mm1sym.runner.explanation import explain
    from mm1sym.runner.formats import as_json
    from mm1sym.runner.run import run_statement
    from mm1sym.runner.text import describe

    statement = read_statement(
        arguments.statement, declared_variables(arguments), arguments.assume, declared_definitions(arguments)
    )
    result = run_statement(statement, replace(run_options(arguments), repair=True))
    if arguments.format == "json":
        print(as_json([replace(result, id="statement")]))
    else:
        print_lines([paint(line) for line in (explain(result) if arguments.explain else describe(result))])
    return 0 if result.as_expected else 1
