"""When all else fails, an integer variable with few values is given each in turn."""

from __future__ import annotations

from mm1sym.language.tree import Number, Symbol
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Branch, Split

MOST_VALUES = 16


@method("enumeration", order=95)
def by_enumeration(case: Case) -> bool:
    for name, domain in case.variables.items():
        if domain.kind == "integer" and name in case.statement.free:
            (atom,) = case.normal(Symbol(name)).atoms
            ends = case.facts.bounded_between(atom)
            if ends and 0 <= ends[1] - ends[0] < MOST_VALUES:
                raise Split(*[Branch((), (name, Number(value))) for value in range(ends[0], ends[1] + 1)])
    return False
