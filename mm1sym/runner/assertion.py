"""A claim as an assertion in a Python test."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from mm1sym.language.statements import read_statement
from mm1sym.runner.options import Options
from mm1sym.runner.result import Result
from mm1sym.runner.run import run_statement
from mm1sym.runner.text import failure_message


def assert_holds(
    statement: str,
    variables: Mapping[str, str] | None = None,
    assume: Sequence[str] | str = (),
    define: Mapping[str, str] | None = None,
    *,
    proved: bool = False,
    timeout: float = Options.timeout,
) -> Result:
    """Raise AssertionError, with the counterexample or the reason, unless the statement is proved or checked.

    With `proved`, a check is not enough.
    """
    __tracebackhide__ = True
    conditions = [assume] if isinstance(assume, str) else assume
    result = run_statement(
        read_statement(statement, variables or {}, conditions, define or {}), Options(timeout=timeout)
    )
    result = replace(result, expect="proved" if proved else "holds")
    if not result.as_expected:
        raise AssertionError(failure_message(result))
    return result
