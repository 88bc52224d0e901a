"""Harmonic numbers whose orders differ by a constant share one atom."""

from __future__ import annotations

from mm1sym.language.tree import Call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.hypergeometric import LONGEST_SHIFT


@rule("harmonic", order=60)
def _by_a_neighbour(case: Case, node: Call) -> Term | None:
    n, *order = map(case.normal, node.args)
    power = order[0].integer if order else 1
    if n.constant is not None or power is None or power < 1 or not (case.is_integer(n) and case.knows(n, ">=")):
        return None
    for atom in case.atoms("harmonic"):
        m, gap = atom.args[0], (n - atom.args[0]).integer
        same = (atom.args[1].integer if len(atom.args) > 1 else 1) == power
        if same and gap is not None and abs(gap) <= LONGEST_SHIFT and case.knows(m, ">="):
            between = sum((m + step + 1) ** -power for step in range(min(gap, 0), max(gap, 0)))
            return case.term(atom) + (between if gap > 0 else -between)
    return None
