"""Turns an equation that a case is known to obey into a substitution."""

from __future__ import annotations

from mm1sym.language.tree import ZERO, Call, Symbol
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constraints import NONNEGATIVE, ZERO_SIGN
from mm1sym.proof.kernel.knowledge import doubtful_factors
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Branch, Split, Vacuous
from mm1sym.proof.kernel.term import Term


def eliminate_a_variable(case: Case, fixed: frozenset[str]) -> None:
    """Raises `Split` if an equation, stated or forced by two inequalities, gives a variable outside `fixed`."""
    facts = case.facts
    weak = [c.poly for c in facts.constraints if c.signs == NONNEGATIVE and c.poly.total_degree() == 1]
    generic, case.generic = case.generic, frozenset()
    try:
        for poly in [*facts.zeros, *[poly for poly in weak if facts.signs(poly) == ZERO_SIGN]]:
            factors = doubtful_factors(Term(case, poly))
            if not factors:
                raise Vacuous
            branches = [_solved(case, factor, fixed) for factor in factors]
            if all(branches):
                raise Split(*filter(None, branches))
    finally:
        case.generic = generic


def _solved(case: Case, factor: Term, fixed: frozenset[str]) -> Branch | None:
    """The branch in which the factor is zero, if that can be solved for a variable."""
    for atom in sorted(factor.atoms, key=lambda atom: (atom.head != "variable", case.facts.traits(atom).integer)):
        if atom.head not in ("variable", "root") or atom.free & fixed or factor.atoms_with(*atom.free) != [atom]:
            continue
        (name,) = atom.free
        coefficients = [Term(case, part) for part in case.ring.coefficients(factor.num, atom)]
        degree = len(coefficients) - 1
        if any(not part.is_zero for part in coefficients[1:-1]) or not case.knows(coefficients[-1], "!="):
            continue
        power = -coefficients[0] / coefficients[-1]
        grain = _grain(case, atom)
        if grain % degree or not _fits(case, name, power):
            continue
        # The root's sign is lost in its power, so the equation stays as a condition.
        kept = (Call("Eq", (factor.expr(), ZERO)),) if atom.head == "root" and power.free else ()
        return Branch(kept, (name, (power ** (grain // degree)).factored()))
    return None


def _grain(case: Case, atom: Atom) -> int:
    return case.ring.degree(case.normal(Symbol(*atom.free)).num, atom)


def _fits(case: Case, name: str, value: Term) -> bool:
    """A variable is replaced only by a value that is known to be of its kind, so that nothing is forgotten."""
    kind = case.variables[name].kind
    return kind == "complex" or (
        case.is_integer(value) if kind == "integer" else kind == "real" and case.is_real(value)
    )
