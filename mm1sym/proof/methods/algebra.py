"""Both sides are brought into the normal form, and their difference is zero or has a known sign."""

from __future__ import annotations

from mm1sym.language.tree import BINDERS, RELATIONS, ZERO
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown


@method("algebra", order=10)
def by_algebra(case: Case) -> bool:
    head = case.statement.head
    if head not in RELATIONS:
        return False
    left, right = map(case.normal, case.statement.args)
    difference = left - right
    if head == "Eq" and case.knows(difference, "=="):
        case.note("Both sides have the normal form", right)
        return True
    # oo + 1 > oo is false, although the difference of the two sides is 1.
    if head != "Eq" and not any(map(may_diverge, (*left.atoms, *right.atoms))):
        if case.knows(difference, RELATIONS[head]) or (
            _signs_change_together(case, difference) and case.decide(difference, RELATIONS[head])
        ):
            case.note("The sides differ by a term whose sign follows from the domain:", difference, ZERO, relation=head)
            return True
    if case.obstacles and any(atom.head in BINDERS for atom in difference.atoms):
        raise Stuck(case.obstacles[-1])
    wanted = "zero" if head == "Eq" else f"{RELATIONS[head]} 0"
    raise Stuck(f"the difference of the sides, {shown(difference)}, is not known to be {wanted}")


def _signs_change_together(case: Case, difference: Term) -> bool:
    """Two factors of unknown sign may still have a product of known sign, which a split will show."""
    factors = [factor for factor, power in difference.factors()[1] if power % 2 and case.is_real(factor)]
    unknown = [factor for factor in factors if len(case.signs(factor)) > 1]
    crossing = any({-1, 1} <= case.signs(factor) for factor in unknown)
    return crossing and len(unknown) >= 2 and all(atom.head in ("variable", "root") for atom in unknown[0].atoms)
