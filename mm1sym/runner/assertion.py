"""A claim as an assertion in a Python test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mm1sym.library.verification import verify
from mm1sym.runner.options import Options
from mm1sym.runner.result import Result
from mm1sym.runner.text import failure_message


def assert_holds(
    statement: object,
    variables: Mapping[Any, str] | None = None,
    assume: object = (),
    define: Mapping[str, str] | None = None,
    *,
    proved: bool = False,
    timeout: float = Options.timeout,
) -> Result:
    """Raise AssertionError, with the counterexample or the reason, unless the statement is proved or checked.

    The statement is text or a SymPy relation, as for `verify`. With `proved`, a check is not enough.
    """
    __tracebackhide__ = True
    result = verify(statement, assume, variables=variables, define=define, timeout=timeout)
    result = replace(result, expect="proved" if proved else "holds")
    if not result.as_expected:
        raise AssertionError(failure_message(result))
    return result
