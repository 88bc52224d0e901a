"""A verdict from Python."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from mm1sym.language.statements import read_statement
from mm1sym.library.reading import read_question
from mm1sym.runner.options import Options
from mm1sym.runner.result import Result
from mm1sym.runner.run import run_statement


def verify(
    statement: object,
    assume: object = (),
    *,
    variables: Mapping[Any, str] | None = None,
    define: Mapping[str, str] | None = None,
    timeout: float = Options.timeout,
) -> Result:
    """The verdict on a SymPy relation, or on a statement in the claim language.

    A symbol's domain is that of its assumptions. Text needs `variables`, such as {"n": "integer [0, oo)"}.
    `assume` is a condition or a list of them, as relations or as text. Bad input raises `InputError`.
    """
    question = read_question(statement, variables, assume, is_statement=True)
    read = read_statement(question.text, question.variables, question.assume, define or {})
    return run_statement(read, Options(timeout=timeout, repair=True))
