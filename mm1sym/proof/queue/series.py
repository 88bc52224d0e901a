"""Calculus on a term in one variable z: its derivative, its behaviour at z = 0, and its value at a removable pole."""

from __future__ import annotations

from math import factorial

from mm1sym.language.tree import Symbol
from mm1sym.proof.forms.derivatives import differentiate
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

MOST_TERMS = 12


class Pole(Stuck):
    """The term is unbounded near the point."""


def slope(term: Term, z: Symbol) -> Term:
    """The derivative in z, where no base of a power vanishes."""
    case, total = term.case, term.case.number(0)
    for atom in term.atoms_with(z.name):
        top = term.num.derivative(atom.position) * term.den - term.num * term.den.derivative(atom.position)
        total += Term(case, top) * _slope_of_atom(case, atom, z)
    return total.over(term.denominator**2)


def _slope_of_atom(case: Case, atom: Atom, z: Symbol) -> Term:
    if atom.head == "variable":
        return case.number(1)
    if atom.head == "Pow" and z.name not in atom.args[1].free:
        base, exponent = atom.args
        return (exponent * case.term(atom) * slope(base, z)).over(base)
    return case.normal(differentiate(case, atom.expr, z))


def by_powers(term: Term, z: Symbol) -> list[tuple[Term, Term]]:
    """A polynomial in atoms as a sum of z^exponent * part, in which each part is analytic at z = 0."""
    case = term.case
    variable = case.normal(z)
    powers = []
    for atom in term.atoms_with(z.name):
        if atom.head == "variable":
            powers.append((atom, case.number(1)))
        elif atom.head == "Pow" and atom.args[0].equals(variable) and z.name not in atom.args[1].free:
            powers.append((atom, atom.args[1]))
        else:
            _require_analytic(case, atom, z)
    return [
        (sum((count * unit for count, (_, unit) in zip(counts, powers, strict=True)), case.number(0)), Term(case, part))
        for counts, part in case.ring.collect(term.num, [atom for atom, _ in powers]).items()
    ]


def _require_analytic(case: Case, atom: Atom, z: Symbol) -> None:
    if atom.head in ("Pow", "exp", "log") and not any(z.name in other.free for other in atom.args[1:]):
        inner = atom.args[0]
        if all(other.head == "variable" for other in inner.atoms_with(z.name)):
            start = case.at(inner, z, 0)
            whole = atom.head == "Pow" and case.is_integer(atom.args[1])
            if atom.head == "exp" or case.knows(start, "!=" if whole else ">"):
                return
    raise Stuck(f"{shown(atom.expr)} is not known to be analytic at {z.name} = 0")


def _coefficient(blocks: list[tuple[Term, Term]], z: Symbol, order: Term) -> Term:
    """Of z^order. An exponent that may lie at or below the order splits the case."""
    case, total = order.case, order.case.number(0)
    for exponent, part in blocks:
        gap = order - exponent
        if z.name not in part.free:
            total += part if case.decide(gap, "==") else 0
        elif case.decide(gap, ">="):
            steps = next((steps for steps in range(MOST_TERMS) if case.decide(gap - steps, "==")), None)
            if steps is None:
                raise Stuck("an expansion of the transform needs too many terms")
            for _ in range(steps):
                part = slope(part, z)
            total += case.at(part, z, 0) / factorial(steps)
    return total


def _leading(term: Term, z: Symbol) -> tuple[Term, Term]:
    """The order at z = 0 of a polynomial in atoms, and its coefficient there."""
    case, blocks = term.case, by_powers(term, z)
    lowest = blocks[0][0]
    for exponent, _ in blocks[1:]:
        if not case.knows(exponent - lowest, ">=") and case.decide(exponent - lowest, "<="):
            lowest = exponent
    for step in range(MOST_TERMS):
        if not case.decide(value := _coefficient(blocks, z, lowest + step), "=="):
            return lowest + step, value
    raise Stuck("an expansion of the transform needs too many terms")


def limit_at_zero(term: Term, z: Symbol) -> Term:
    """For a term that is known to be analytic at z = 0."""
    if term.is_zero:
        return term
    order, below = _leading(term.denominator, z)
    return _coefficient(by_powers(term.numerator, z), z, order).over(below)


def vanishes_at_zero(term: Term, z: Symbol) -> bool:
    """True only if the term is analytic at z = 0 and is 0 there."""
    order, _ = _leading(term.denominator, z)
    return all(term.case.knows(exponent - order, ">") for exponent, _ in by_powers(term.numerator, z))


def primitive(term: Term, z: Symbol) -> Term | None:
    """The integral from 0 to z of a sum of powers of z that are not negative; None for any other term."""
    case, below = term.case, by_powers(term.denominator, z)
    above, total = by_powers(term.numerator, z), case.number(0)
    if term.is_zero or len(below) != 1 or any(z.name in part.free for _, part in (*above, *below)):
        return term if term.is_zero else None
    ((order, divisor),) = below
    for exponent, part in above:
        if not case.decide(raised := exponent - order + 1, ">"):
            return None
        total += (part * case.normal(z ** raised.expr())).over(raised)
    return total.over(divisor)


def value_at(term: Term, z: Symbol, point: Term) -> Term:
    """The limit at a point at which every atom is analytic, by l'Hospital's rule; stuck at a pole."""
    case, top, bottom = term.case, term.numerator, term.denominator
    for _ in range(MOST_TERMS):
        above, below = case.at(top, z, point), case.at(bottom, z, point)
        if not case.decide(below, "=="):
            return above.over(below)
        if not case.decide(above, "=="):
            raise Pole("the transform has a pole, so the integral may diverge")
        top, bottom = slope(top, z), slope(bottom, z)
        top, bottom = top.numerator * bottom.denominator, bottom.numerator * top.denominator
    raise Stuck("an expansion of the transform needs too many terms")
