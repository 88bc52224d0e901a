"""Polynomials over the rationals in atoms, reduced by the relations that the atoms obey everywhere."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from mm1sym.language.tree import ZERO, Call, Expr, Number
from mm1sym.proof.kernel.signals import Budget, Restart, Stuck

if TYPE_CHECKING:
    from mm1sym.proof.kernel.term import Term

Poly: TypeAlias = Any  # an fmpq_mpoly
Factored: TypeAlias = tuple[Fraction, list[tuple[Poly, int]]]

MOST_ATOMS = 192
LARGEST_PRODUCT = 3_000_000
LARGEST_FACTORED = 1500
MOST_REMEMBERED = 10_000


@dataclass(eq=False)
class Atom:
    """A generator that stands for `expr`. With a `relation` (q, R), its q-th power is the polynomial R."""

    head: str
    args: tuple[Term, ...]
    expr: Expr
    position: int
    poly: Poly
    relation: tuple[int, Poly] | None = None

    @property
    def free(self) -> frozenset[str]:
        return self.expr.free


@dataclass
class Layout:
    """What a case has learned about the generators that it needs. It survives a `Restart`."""

    size: int = 24
    grains: dict[tuple[Expr, Expr], int] = field(default_factory=dict)


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def rational(value: int | Fraction) -> Any:
    return fmpq(value.numerator, value.denominator)


_short_factorizations: dict[tuple[int, str], Factored] = {}


def _factored(poly: Poly, key: tuple[int, str]) -> Factored:
    """Each case starts a new ring, but meets the same short polynomials. The work counted is the same either way."""
    if (known := _short_factorizations.get(key)) is not None:
        return known
    small = len(poly) <= LARGEST_FACTORED and (len(poly) == 1 or poly.total_degree() <= 150)
    content, factors = poly.factor() if small else (fmpq(1), [(poly, 1)])
    ordered = sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0])))
    found = fraction(content), [(factor, int(power)) for factor, power in ordered]
    if len(_short_factorizations) >= MOST_REMEMBERED:
        _short_factorizations.clear()
    if len(poly) <= 12:
        _short_factorizations[key] = found
    return found


class Ring:
    def __init__(self, layout: Layout, budget: Budget) -> None:
        self.layout, self.budget = layout, budget
        self.context = fmpq_mpoly_ctx.get(("g", layout.size), "lex")
        self.generators = self.context.gens()
        self.one = self.context.constant(1)
        self.atoms: list[Atom] = []
        self._algebraic: list[Atom] = []
        self._least_relation = 1
        self._in_short: dict[str, tuple[Atom, ...]] = {}
        self._supports: dict[int, tuple[Poly, frozenset[Atom]]] = {}
        self._factored: dict[str, Factored] = {}

    def constant(self, value: int | Fraction) -> Poly:
        return self.context.constant(rational(value))

    def add_atom(self, head: str, args: tuple[Term, ...], expr: Expr) -> Atom:
        # Newer atoms come first in the monomial order, so that a remainder reduces by their relations.
        position = len(self.generators) - 1 - len(self.atoms)
        if position < 0:
            if len(self.generators) >= MOST_ATOMS:
                raise Stuck("the statement has too many independent parts")
            self.layout.size = 2 * len(self.generators)
            raise Restart
        self.atoms.append(Atom(head, args, expr, position, self.generators[position]))
        return self.atoms[-1]

    def relate(self, atom: Atom, degree: int, value: Poly) -> None:
        """Record that atom**degree == value at every point, whatever is assumed. Above degree 1, use older atoms."""
        atom.relation = (degree, value)
        self._algebraic.append(atom)
        self._least_relation = min(other.relation[0] for other in self._algebraic if other.relation)

    def reduce(self, poly: Poly) -> Poly:
        while self._algebraic and poly.total_degree() >= self._least_relation:
            degrees = poly.degrees()
            for atom in reversed(self._algebraic):
                assert atom.relation
                degree, value = atom.relation
                if degrees[atom.position] >= degree:
                    poly = self.replace(poly, atom, value) if degree == 1 else poly % (atom.poly**degree - value)
                    self.budget.spend(1 + len(poly) // 16)
                    break
            else:
                break
        return poly

    def replace(self, poly: Poly, atom: Atom, value: Poly) -> Poly:
        images = list(self.generators)
        images[atom.position] = value
        return poly.compose(*images)

    def multiply(self, left: Poly, right: Poly) -> Poly:
        size = len(left) * len(right)
        if size > LARGEST_PRODUCT:
            raise Stuck("the polynomials grow too large")
        self.budget.spend(size // 64)
        return left * right

    def atoms_in(self, *polys: Poly) -> list[Atom]:
        """The atoms that occur, oldest first."""
        if len(polys) == 1:
            return list(self._occurring(polys[0]))
        found = {atom for poly in polys for atom in self._occurring(poly)}
        return self.in_order(found)

    def _occurring(self, poly: Poly) -> Iterable[Atom]:
        if poly.is_constant():
            return ()
        if len(poly) > 3:
            return compress(self.atoms, reversed(poly.degrees()))
        # Printing a short polynomial is quicker than listing its degree in every generator.
        if (found := self._in_short.get(key := str(poly))) is None:
            found = self._in_short[key] = tuple(compress(self.atoms, reversed(poly.degrees())))
        return found

    def in_order(self, atoms: Collection[Atom]) -> list[Atom]:
        return [atom for atom in self.atoms if atom in atoms]

    def support(self, poly: Poly) -> frozenset[Atom]:
        """`atoms_in` for a polynomial that is asked about again and again. The entry keeps its id from being reused."""
        if (entry := self._supports.get(id(poly))) is None:
            entry = self._supports[id(poly)] = poly, frozenset(self.atoms_in(poly))
        return entry[1]

    def degree(self, poly: Poly, atom: Atom) -> int:
        return max(int(poly.degrees()[atom.position]), 0)

    def collect(self, poly: Poly, atoms: Sequence[Atom]) -> dict[tuple[int, ...], Poly]:
        """The coefficient of each monomial in `atoms`, by its exponents."""
        self.budget.spend(1 + len(poly) // 4)
        positions = [atom.position for atom in atoms]
        groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
        for exponents, coefficient in poly.terms():
            rest = list(exponents)
            for position in positions:
                rest[position] = 0
            groups.setdefault(tuple(int(exponents[p]) for p in positions), {})[tuple(rest)] = coefficient
        return {key: self.context.from_dict(group) for key, group in groups.items()}

    def coefficients(self, poly: Poly, atom: Atom) -> list[Poly]:
        """The coefficients in one atom, from the constant one up."""
        parts = self.collect(poly, [atom])
        return [parts.get((power,), 0 * self.one) for power in range(self.degree(poly, atom) + 1)]

    def monomials(self, poly: Poly) -> list[tuple[Fraction, Poly]]:
        return [(fraction(value), self.context.from_dict({exponents: 1})) for exponents, value in poly.terms()]

    def factor(self, poly: Poly) -> Factored:
        """The content, and the primitive factors with their multiplicities: irreducible, unless `poly` is huge."""
        if poly.is_constant():
            return (Fraction(0) if poly.is_zero() else fraction(poly.leading_coefficient())), []
        key = str(poly)
        if key not in self._factored:
            self.budget.spend(2 + len(poly))
            self._factored[key] = _factored(poly, (self.layout.size, key))
        return self._factored[key]

    def expr(self, poly: Poly) -> Expr:
        atoms = self.atoms_in(poly)
        self.budget.spend(1 + len(poly) // 2)
        terms = []
        for exponents, value in poly.terms():
            powers = [(atom.expr, int(exponents[atom.position])) for atom in atoms if exponents[atom.position]]
            terms.append(scaled(fraction(value), [raised(*power) for power in powers]))
        terms.sort(key=lambda term: isinstance(term, Call) and term.head == "Neg")
        return ZERO if not terms else terms[0] if len(terms) == 1 else Call("Add", tuple(terms))


def raised(base: Expr, power: int) -> Expr:
    """A power that reads well: sqrt(x)^4 is x^2."""
    match base:
        case _ if power == 1:
            return base
        case Call("sqrt", (inner,)) if power % 2 == 0:
            return raised(inner, power // 2)
        case Call("Pow", (inner, Call("Div", (Number(1), Number(degree))))) if power % degree == 0:
            return raised(inner, power // degree)
        case Call("Pow", (inner, Call("Div", (Number(1), Number(degree))))):
            share = power / degree
            return Call("sqrt", (inner,)) if 2 * share == 1 else inner ** (Number(share.numerator) / share.denominator)
        case Call("Div", (Number(1), inner)):
            return 1 / inner**power
    return base**power


def scaled(coefficient: Fraction, factors: Sequence[Expr]) -> Expr:
    if coefficient < 0:
        return -scaled(-coefficient, factors)
    if coefficient.numerator != 1 or not factors:
        factors = [Number(coefficient.numerator), *factors]
    product = factors[0] if len(factors) == 1 else Call("Mul", tuple(factors))
    return product if coefficient.denominator == 1 else product / coefficient.denominator
