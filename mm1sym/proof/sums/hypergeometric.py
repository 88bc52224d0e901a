"""Hypergeometric terms: a rational function of the index times powers and gamma functions of linear arguments."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod

from mm1sym.language.tree import Symbol, call
from mm1sym.proof.forms.gamma import HEAD as RECIPROCAL_GAMMA
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.term import Term

LONGEST_SHIFT = 12


class Index:
    """The variable of summation, and arithmetic on rational functions of it. None of this asks the case anything."""

    def __init__(self, case: Case, symbol: Symbol) -> None:
        self.case, self.symbol, self.term = case, symbol, case.normal(symbol)
        (self.atom,) = self.term.atoms

    def is_rational(self, term: Term) -> bool:
        return all(atom.head == "variable" for atom in term.atoms_with(self.symbol.name))

    def shifted(self, term: Term, steps: int) -> Term:
        ring, atom = self.case.ring, self.atom
        return Term(self.case, *(ring.replace(poly, atom, atom.poly + steps) for poly in (term.num, term.den)))

    def degree(self, term: Term) -> int:
        return self.case.ring.degree(term.num, self.atom) - self.case.ring.degree(term.den, self.atom)

    def coefficients(self, polynomial: Term) -> list[Term]:
        """From the constant one up."""
        parts = self.case.ring.coefficients(polynomial.num, self.atom)
        return [Term(self.case, part, polynomial.den) for part in parts]

    def slope(self, term: Term) -> Term | None:
        """The coefficient of the index in a term that is linear in it."""
        if not self.is_rational(term) or self.symbol.name in term.denominator.free or self.degree(term) != 1:
            return None
        return self.coefficients(term)[1]

    def product(self, factors: Iterable[Term]) -> Term:
        return prod(factors, start=self.case.number(1))

    def factored(self, term: Term) -> Ratio:
        content, factors = term.factors()
        constant, above, below = self.case.number(content), list[Term](), list[Term]()
        for factor, power in factors:
            lead = self.coefficients(factor)[-1]
            constant = constant * lead**power if power > 0 else constant.over(lead**-power)
            if self.symbol.name in factor.free:
                (above if power > 0 else below).extend([factor.over(lead)] * abs(power))
        return Ratio(constant, tuple(above), tuple(below))

    def ratio_of(self, rational: Term) -> Ratio:
        parts = self.factored(rational)
        moved = Ratio(parts.constant, *(tuple(self.shifted(f, 1) for f in side) for side in (parts.above, parts.below)))
        return moved * parts.inverse()

    def distance(self, upper: Term, lower: Term) -> int | None:
        """The integer h with upper(k) = lower(k + h), for monic polynomials."""
        if (degree := self.degree(upper)) != self.degree(lower):
            return None
        gap = upper - lower if degree == 1 else (self.coefficients(upper)[-2] - self.coefficients(lower)[-2]) / degree
        steps = gap.integer
        if steps is None or abs(steps) > LONGEST_SHIFT:
            return None
        return steps if degree == 1 or self.shifted(lower, steps).equals(upper) else None

    def without_shifts(self, ratio: Ratio, *, polynomial: bool = False) -> tuple[Ratio, Term]:
        """(rest, c) with ratio = rest * c(k + 1)/c(k), and c as large a rational function, or polynomial, as can be."""
        pairs = [
            (abs(steps), steps, i, j)
            for i, upper in enumerate(ratio.above)
            for j, lower in enumerate(ratio.below)
            if (steps := self.distance(upper, lower)) is not None and (steps >= 0 or not polynomial)
        ]
        above, below, c = dict(enumerate(ratio.above)), dict(enumerate(ratio.below)), self.case.number(1)
        for _, steps, i, j in sorted(pairs):
            if i in above and j in below:
                del above[i]
                lower = below.pop(j)
                between = self.product(self.shifted(lower, s) for s in range(min(steps, 0), max(steps, 0)))
                c = c * between if steps >= 0 else c.over(between)
        return Ratio(ratio.constant, tuple(above.values()), tuple(below.values())), c


@dataclass(frozen=True)
class Ratio:
    """t(k + 1)/t(k) = constant * product(above)/product(below), with monic polynomials in the index as factors."""

    constant: Term
    above: tuple[Term, ...] = ()
    below: tuple[Term, ...] = ()

    def __mul__(self, other: Ratio) -> Ratio:
        return Ratio(self.constant * other.constant, self.above + other.above, self.below + other.below)

    def inverse(self) -> Ratio:
        return Ratio(self.constant.case.number(1).over(self.constant), self.below, self.above)

    def __pow__(self, power: int) -> Ratio:
        if power < 0:
            return self.inverse() ** -power
        return Ratio(self.constant**power, self.above * power, self.below * power)


@dataclass(frozen=True)
class Piece:
    """rational * kernel. The kernel is a monomial in powers and gamma functions, and `ratio` is its own."""

    index: Index
    rational: Term
    kernel: Term
    ratio: Ratio

    @property
    def term(self) -> Term:
        return self.rational * self.kernel

    def times(self, rational: Term) -> Piece:
        return Piece(self.index, self.rational * rational, self.kernel, self.ratio)


def pieces(case: Case, term: Term, symbol: Symbol) -> list[Piece] | None:
    """The term as a sum of dissimilar hypergeometric terms in the index, or None if it is not one."""
    index, term = Index(case, symbol), term + 0  # the sum brings an old term up to date with newer gamma atoms
    atoms = [atom for atom in term.atoms_with(symbol.name) if atom.head != "variable"]
    ratios = [ratio for atom in atoms if (ratio := _ratio(index, atom))]
    groups = term.collect(atoms) if len(ratios) == len(atoms) else None
    if groups is None:
        return None
    found = []
    for exponents, rational in sorted(groups.items(), key=lambda group: group[0]):
        kernel, ratio = case.number(1), Ratio(case.number(1))
        for atom, own, power in zip(atoms, ratios, exponents, strict=True):
            factor = case.term(atom) ** abs(power)
            kernel, ratio = kernel * factor if power > 0 else kernel.over(factor), ratio * own**power
        found.append(Piece(index, rational, kernel, ratio))
    return found


def _ratio(index: Index, atom: Atom) -> Ratio | None:
    case = index.case
    if atom.head not in ("Pow", "exp", "sign", "rf", RECIPROCAL_GAMMA) or (slope := index.slope(atom.args[-1])) is None:
        return None
    if atom.head == "rf":
        base, count = atom.args
        plain = slope.constant == 1 and index.symbol.name not in base.free
        return Ratio(slope, (base + count,)) if plain and case.is_integer(count) and case.knows(count, ">=") else None
    if atom.head == RECIPROCAL_GAMMA:
        if (steps := slope.integer) is None or abs(steps) > LONGEST_SHIFT:
            return None
        between = tuple((atom.args[0] + s) / steps for s in range(min(steps, 0), max(steps, 0)))
        ratio = Ratio(slope ** abs(steps), between)
        return ratio.inverse() if steps > 0 else ratio
    if atom.head == "exp":
        return Ratio(case.normal(call("exp", slope.expr())))
    base = atom.args[0] if atom.head == "Pow" else case.number(-1)
    return None if index.symbol.name in base.free else Ratio(case.normal(base.expr() ** slope.expr()))
