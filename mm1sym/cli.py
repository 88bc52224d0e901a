"""The `mm1sym` command. Each subcommand is a module of mm1sym.commands, imported only when it is asked for."""

from __future__ import annotations

import argparse
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence

from mm1sym import __version__
from mm1sym.language.errors import InputError

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141

COMMANDS = {
    "verify": "give a verdict on every claim of some claim files",
    "check": "give a verdict on one statement",
    "explain": "show a claim's proof, or what stood in the way of one",
    "report": "write a report on some claim files",
    "derive": "find a verified form of an expression",
    "eval": "evaluate an expression to any number of digits",
    "lemmas": "list what proofs take on trust",
    "init": "write a starter claim file and a CI workflow",
}
TAKE_FORMULAS = ("check", "derive", "eval")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
        return status
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Otherwise Python's own last flush fails too, with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE


def _dispatch(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="mm1sym",
        description="Prove, check or refute mathematical claims, with the transient M/M/1 queue built in.",
        epilog="Exit status: 0 when every verdict is the expected one, 1 when one is not, 2 for bad input or usage.",
    )
    parser.add_argument("--version", action="version", version=f"mm1sym {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    chosen = next((word for word in words if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:
            command = importlib.import_module(f"mm1sym.commands.{name}")
            command.configure(subparser)
    arguments = parser.parse_args(map(_Formula.disguise, words) if chosen in TAKE_FORMULAS else words)
    vars(arguments).update({name: _Formula.restore(value) for name, value in vars(arguments).items()})
    return int(command.run(arguments))


class _Formula(str):
    """A word such as -x^2<=0, behind a space so that argparse does not take it for an option."""

    @classmethod
    def disguise(cls, word: str) -> str:
        is_option = re.fullmatch(r"-h|--|--[a-z][a-z-]+(=[^=].*)?", word, re.DOTALL)
        return cls(f" {word}") if word.startswith("-") and not is_option else word

    @classmethod
    def restore(cls, value: object) -> object:
        if isinstance(value, list):
            return [cls.restore(item) for item in value]
        return value[1:] if isinstance(value, cls) else value
