"""Statements and expressions that stand in no file: those of the command line and the library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from mm1sym.language.claims import Domain, Statement
from mm1sym.language.declarations import Faults, read_declarations
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.scope import Assumption, Scope
from mm1sym.language.tree import Expr

_NONE: Mapping[str, str] = MappingProxyType({})


def read_statement(
    text: str, variables: Mapping[str, str] = _NONE, assume: Sequence[str] = (), define: Mapping[str, str] = _NONE
) -> Statement:
    """Domains are text, like "integer [0, oo)". Raises InputError with every problem found."""
    problems, faults, domains, scope = _begin(variables, define)
    assumptions: list[Assumption] = []
    for condition in [assume] if isinstance(assume, str) else assume:
        with faults.at((), condition):
            assumptions += scope.assumptions(condition)
    with faults.at((), text):
        statement = scope.statement(text, domains, assumptions)
    if problems:
        raise InputError(problems)
    return statement


def read_expression(text: str, variables: Mapping[str, str] = _NONE, define: Mapping[str, str] = _NONE) -> Expr:
    """The expanded tree. Raises InputError with every problem found."""
    problems, faults, _, scope = _begin(variables, define)
    with faults.at((), text):
        expanded = scope.expression(text)[1]
    if problems:
        raise InputError(problems)
    return expanded


def _begin(
    variables: Mapping[str, str], define: Mapping[str, str]
) -> tuple[list[Problem], Faults, dict[str, Domain], Scope]:
    problems: list[Problem] = []
    faults = Faults(lambda error, path, text, in_key: problems.extend(error.in_text(text)))
    domains, definitions = read_declarations(variables, define, faults)
    return problems, faults, domains, Scope(definitions, definitions.kinds)
