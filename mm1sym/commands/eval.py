"""mm1sym eval: the value of an expression."""

from __future__ import annotations

import argparse
from dataclasses import replace

from mm1sym.commands.arguments import add_run_options, declared_definitions, given_values, positive_integer, run_options
from mm1sym.language.errors import InputError

MOST_DIGITS = 100_000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPR", help='such as "Transition(0, 0, t, rho, 1)"')
    for flag, example, meaning in (
        ("--at", "rho=0.9", "give a variable a value, which may be a constant expression or a law"),
        ("--define", '"f(x) = x^2"', "define a shorthand"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=example, help=f"{meaning}; may be repeated")
    parser.add_argument("--digits", type=_digits, default=30, metavar="N", help="significant digits (default: 30)")
    add_run_options(parser, jobs=False)


def run(arguments: argparse.Namespace) -> int:
    import threading

    from mm1sym.language.statements import read_expression
    from mm1sym.language.tokens import plain_name
    from mm1sym.language.vocabulary import LAWS
    from mm1sym.runner.pool import LimitedEngine
    from mm1sym.runner.steps import Failure

    point = {plain_name(name): read_expression(text) for name, text in given_values(arguments).items()}
    kinds = {name: "law" if getattr(value, "head", "") in LAWS else "real" for name, value in point.items()}
    try:
        expr = read_expression(arguments.expression, kinds, declared_definitions(arguments))
    except InputError as error:
        advice = "give it a value with --at, as in --at t=10"
        problems = [replace(p, suggestion=advice) if "is not declared" in p.cause else p for p in error.problems]
        raise InputError(problems) from None
    engine = LimitedEngine(run_options(arguments), threading.Event())
    answer = engine("mm1sym.library.enclosures:describe_value", expr, point, arguments.digits)
    found, lines = (False, [f"not evaluated: {answer.reason}"]) if isinstance(answer, Failure) else answer
    print("\n".join(lines))
    return 0 if found else 1


def _digits(text: str) -> int:
    if positive_integer(text) > MOST_DIGITS:
        raise argparse.ArgumentTypeError(f"the limit is {MOST_DIGITS} digits")
    return int(text)
