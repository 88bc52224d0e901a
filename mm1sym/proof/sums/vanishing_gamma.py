"""1/gamma(n) is 0 for an integer n <= 0, so an identity that keeps such a factor may hold for two different reasons."""

from __future__ import annotations

from mm1sym.language.tree import BINDERS
from mm1sym.proof.forms.gamma import HEAD as RECIPROCAL_GAMMA
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method


@method("algebra", order=58)
def by_the_zeros_of_a_factor(case: Case) -> bool:
    if case.statement.head != "Eq":
        return False
    difference = (case.normal(case.statement.args[0]) - case.normal(case.statement.args[1])).numerator
    if not any(atom.head in BINDERS for atom in difference.atoms):
        for atom in difference.atoms:
            if atom.head == RECIPROCAL_GAMMA and case.is_integer(atom.args[0]):
                case.decide(atom.args[0], ">")
    return False
