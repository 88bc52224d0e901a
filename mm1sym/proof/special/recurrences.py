"""A family with a three-term recurrence: orders that differ by integers are reduced to the lowest two."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Trusted
from mm1sym.proof.special.rewriting import atoms_of, rewritten

LONGEST_SHIFT = 24


def lowered(case: Case, terms: Sequence[Term], recurrences: Mapping[str, Trusted]) -> list[Term]:
    """The terms in one basis. Each recurrence gives the function of order n + 1 at z by those of orders n and n - 1."""
    terms = list(terms)
    for _ in range(4 * LONGEST_SHIFT):
        atoms = list(dict.fromkeys(atom for term in terms for atom in atoms_of(term, *recurrences)))
        top = max(atoms, key=lambda atom: _height(atom, atoms), default=None)
        if top is None or not 2 <= _height(top, atoms) <= LONGEST_SHIFT:
            break
        value = case.normal(case.apply(recurrences[top.head], n=top.args[0] - 1, z=top.args[1]))
        terms = [rewritten(term, top, value, "By the recurrence,") for term in terms]
    return terms


def _height(atom: Atom, atoms: Sequence[Atom]) -> int:
    family = [other for other in atoms if other.head == atom.head and other.args[1].equals(atom.args[1])]
    return max((atom.args[0] - other.args[0]).integer or 0 for other in family)
