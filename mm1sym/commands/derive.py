"""mm1sym derive: a form of an expression, with its verdict."""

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
    parser.add_argument("expression", metavar="EXPR", help='such as "Laplace(Transition(0, j, t, lam, mu), t, s)"')
    add_declarations(parser)
    parser.add_argument(
        "--as",
        dest="form",
        choices=("closed", "bessel", "spectral", "series", "asymptotic"),
        help="the form to look for (default: closed, and failing that bessel)",
    )
    parser.add_argument("--latex", action="store_true", help="print the formulas as LaTeX")
    add_run_options(parser, jobs=False)


def run(arguments: argparse.Namespace) -> int:
    from mm1sym.library.derivation import find_form
    from mm1sym.library.reading import Question
    from mm1sym.runner.display import paint, print_lines

    question = Question(arguments.expression, declared_variables(arguments), tuple(arguments.assume))
    derivation = find_form(question, arguments.form, declared_definitions(arguments), run_options(arguments))
    print_lines([paint(line) for line in derivation.lines(arguments.latex)])
    return 0 if derivation else 1
