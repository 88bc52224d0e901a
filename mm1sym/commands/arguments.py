"""The options that several commands share."""

from __future__ import annotations

import argparse
import math
from collections.abc import Sequence

from mm1sym.language.errors import InputError, Problem
from mm1sym.runner.options import Options

LEAST_MEGABYTES = 100


def add_run_options(parser: argparse.ArgumentParser, jobs: bool = True) -> None:
    defaults = Options()
    parser.set_defaults(jobs=defaults.jobs)
    if jobs:
        parser.add_argument(
            "-j", "--jobs", type=positive_integer, metavar="N", help="worker processes (default: %(default)s)"
        )
    parser.add_argument(
        "--timeout",
        type=_seconds,
        default=defaults.timeout,
        metavar="SECONDS",
        help="the time limit for each claim (default: %(default)g)",
    )
    parser.add_argument(
        "--memory",
        type=_megabytes,
        default=defaults.memory,
        metavar="MB",
        help="the memory limit for each worker (default: %(default)s)",
    )
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache of verdicts")


def run_options(arguments: argparse.Namespace) -> Options:
    return Options(arguments.jobs, arguments.timeout, not arguments.no_cache, arguments.memory)


def add_declarations(parser: argparse.ArgumentParser) -> None:
    for flag, example, meaning in (
        ("--var", '"n: integer [0, oo)"', "declare a variable, or several with commas between"),
        ("--assume", '"n >= 1"', "add a condition"),
        ("--define", '"f(x) = x^2"', "define a shorthand"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=example, help=f"{meaning}; may be repeated")


def declared_variables(arguments: argparse.Namespace) -> dict[str, str]:
    pairs = _pairs(arguments.var, "--var", ":", "n: integer [0, oo)")
    return _distinct([(name.strip(), domain) for names, domain in pairs for name in names.split(",")], "--var")


def declared_definitions(arguments: argparse.Namespace) -> dict[str, str]:
    return _distinct(_pairs(arguments.define, "--define", "=", "f(x) = x^2"), "--define")


def given_values(arguments: argparse.Namespace) -> dict[str, str]:
    return _distinct(_pairs(arguments.at, "--at", "=", "rho=0.9"), "--at")


def _pairs(texts: Sequence[str], flag: str, separator: str, example: str) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        name, _, value = text.partition(separator)
        if not name.strip() or not value.strip():
            cause = f'{flag} "{text}" needs a name, "{separator}" and what follows it'
            raise InputError([Problem(cause=cause, suggestion=f'write it like {flag} "{example}"')])
        pairs.append((name.strip(), value.strip()))
    return pairs


def _distinct(pairs: Sequence[tuple[str, str]], flag: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise InputError([Problem(cause=f"{flag} gives {name} twice", suggestion="keep one of them")])
    return found


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 10**9):
        raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a positive whole number")
    return int(text)


def _megabytes(text: str) -> int:
    if positive_integer(text) < LEAST_MEGABYTES:
        raise argparse.ArgumentTypeError(f"a worker needs at least {LEAST_MEGABYTES} MB")
    return int(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a positive number of seconds")
    return seconds
