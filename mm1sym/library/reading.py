"""A caller's SymPy objects as claim-language text, so that they pass the same checks as a claim file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mm1sym.language.errors import InputError, Problem


@dataclass(frozen=True)
class Question:
    """`symbols` holds the caller's own SymPy symbol for each name that has one."""

    text: str
    variables: Mapping[str, str]
    assume: tuple[str, ...]
    symbols: Mapping[str, Any] = field(default_factory=dict)


def read_question(subject: object, variables: Mapping[Any, str] | None, assume: object, is_statement: bool) -> Question:
    """SymPy is imported only if something is not text."""
    is_listed = isinstance(assume, Iterable) and not isinstance(assume, str)
    conditions = list(assume) if is_listed else [assume]  # type: ignore[call-overload]
    declared = variables or {}
    if not isinstance(declared, Mapping) or not all(isinstance(domain, str) for domain in declared.values()):
        raise InputError([Problem(cause="variables must map names to domains", suggestion='write {"rho": "(0, 1)"}')])
    if all(isinstance(part, str) for part in (subject, *conditions, *declared)):
        return Question(str(subject), declared, tuple(map(str, conditions)))
    from mm1sym.library.sympy_reading import read_sympy_question

    return read_sympy_question(subject, declared, conditions, is_statement)
