"""Identities between special functions, applied to the difference of the sides until it is zero.

The normal form keeps each special function as an atom. Which identity helps depends on what other atoms there are, so
identities are applied to whole terms, the least drastic first.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import permutations

from mm1sym.language.tree import BINDERS, Expr, Operand, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import Table, method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Trusted

MOST_REWRITES = 40
DLMF = "NIST Digital Library of Mathematical Functions, "

# Given a polynomial in atoms, one of which has the head, an identity gives another term of the same value, or None.
Identity = Callable[[Case, Term], Term | None]
_stages: Table[Identity] = Table()
_heads: dict[Identity, tuple[str, ...]] = {}


def identity(*heads: str, order: int) -> Callable[[Identity], Identity]:
    def enter(function: Identity) -> Identity:
        _heads[function] = heads
        return _stages("identities", order=order)(function)

    return enter


def atoms_of(term: Term, *heads: str) -> list[Atom]:
    return [atom for atom in term.atoms if atom.head in heads]


def pairs_of(term: Term, *heads: str) -> Iterator[tuple[Atom, Atom]]:
    return ((one, other) for one, other in permutations(atoms_of(term, *heads), 2) if one.head == other.head)


def leads_with_minus(term: Term) -> bool:
    """True of just one of a term and its negative."""
    return not term.is_zero and bool(term.num.leading_coefficient() < 0)


def right_side(lemma: Trusted, **values: Operand) -> Expr:
    """As `Case.apply`, for a caller that answers for the conditions itself."""
    return substitute(lemma.formulas[0].goals[0].statement.args[1], values)


def rewritten(term: Term, atom: Atom, value: Term | Expr, reason: str) -> Term:
    image = term.case.normal(value)
    term.case.note(reason, atom.expr, image)
    return term.replace({atom: image})


def _step(case: Case, term: Term) -> Term | None:
    present = {atom.head for atom in term.atoms}
    for stage in _stages["identities"]:
        if not present.isdisjoint(_heads[stage]):
            with suppress(Stuck), case.attempt():
                if (found := stage(case, term)) is not None and not found.equals(term):
                    return found
    return None


def simplified(case: Case, term: Term) -> Term:
    """A term of the same value, in which the special functions of the numerator are as few as the identities allow."""
    for _ in range(MOST_REWRITES):
        if case.knows(term, "==") or (found := _step(case, term.numerator)) is None:
            break
        term = found.over(term.denominator)
    return term


def vanishes(case: Case, term: Term) -> bool:
    return case.knows(simplified(case, term), "==")


@method("special functions", order=25)
def by_identities(case: Case) -> bool:
    if case.statement.head != "Eq":
        return False
    left, right = map(case.normal, case.statement.args)
    difference = (left - right).numerator
    rest = simplified(case, difference)
    if case.knows(rest, "=="):
        case.note("With these, the sides have the same normal form.")
        return True
    if rest is difference or any(atom.head in BINDERS for atom in rest.atoms):
        return False
    raise Stuck(f"the identities that are known leave the difference {shown(rest)}")
