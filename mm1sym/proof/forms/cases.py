"""Functions that are defined by cases. Each asks which case holds, and so splits the proof where it must."""

from __future__ import annotations

from mm1sym.language.tree import Call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term


@rule("Piecewise")
def _piecewise(case: Case, node: Call) -> Term:
    for value, condition in zip(node.args[::2], node.args[1::2], strict=True):
        if case.holds(condition):
            if case.trusts(node):
                case.trust(value)
            return case.normal(value)
    raise case.undefined(node, "none of its conditions holds")


@rule("Min", "Max")
def _extreme(case: Case, node: Call) -> Term:
    best, *others = map(case.normal, node.args)
    for other in others:
        gap = other - best if node.head == "Max" else best - other
        if not case.knows(gap, "<=") and case.decide(gap, ">="):
            best = other
    return best


@rule("KroneckerDelta")
def _delta(case: Case, node: Call) -> Term:
    return case.number(int(case.holds(Call("Eq", node.args))))
