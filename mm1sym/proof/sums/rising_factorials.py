"""rf, ff and binomial with a whole count and a base that may be at a pole of gamma: all are multiples of one rf."""

from __future__ import annotations

from mm1sym.language.tree import Call, call
from mm1sym.proof.forms.gamma import reciprocal_gamma, rising
from mm1sym.proof.forms.powers import power_of_minus_one
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.hypergeometric import LONGEST_SHIFT


@rule("rf", "ff", "binomial", order=60)
def _by_rising_factorial(case: Case, node: Call) -> Term | None:
    top, count = map(case.normal, node.args)
    if not (case.is_integer(count) and case.knows(count, ">=")):
        return None
    if node.head == "rf":
        return _rising_factorial(case, top, count)
    if len((top - count).free) < len(top.free):
        value = case.normal(call("rf", (top - count + 1).expr(), count.expr()))
    else:
        value = power_of_minus_one(case, count) * case.normal(call("rf", (-top).expr(), count.expr()))
    return value if node.head == "ff" else value * reciprocal_gamma(case, count + 1)


def _rising_factorial(case: Case, base: Term, count: Term) -> Term:
    """By an earlier atom rf(a, m), where only factors known to be nonzero have to be taken out of that."""
    for atom in case.atoms("rf"):
        a, m = atom.args
        below, above = (a - base).integer, (base + count - a - m).integer
        if below is None or above is None or max(abs(below), abs(above)) > LONGEST_SHIFT or not case.knows(m, ">="):
            continue
        added = rising(base, max(below, 0)) * rising(a + m, max(above, 0))
        removed = rising(a, max(-below, 0)) * rising(base + count, max(-above, 0))
        if case.knows(removed, "!="):
            return case.term(atom) * added / removed
    return case.atom("rf", base, count)
