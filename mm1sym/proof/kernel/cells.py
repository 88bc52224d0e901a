"""The sign of a polynomial on a semialgebraic set, from one rational point in each open cell of a decomposition.

An open set meets the full-dimensional cells alone, so leading coefficients, discriminants and resultants are
projection enough (McCallum, "Solving polynomial strict inequalities using cylindrical algebraic decomposition", 1993).
A closed face is treated as a problem of its own, in one variable fewer. A nonnegative root r of r^q = R is carried
along: a polynomial in r can change its sign only where its norm vanishes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from math import floor
from typing import Any

from flint import arb, ctx, fmpq_poly

from mm1sym.proof.kernel.constraints import (
    ANY,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO_SIGN,
    Constraint,
    Signs,
    constant_sign,
    sign_of,
    times,
)
from mm1sym.proof.kernel.ring import Atom, Poly, Ring, rational

Roots = Mapping[Atom, tuple[int, Poly]]

MOST_VARIABLES = 4
MOST_FACES = 40
MOST_POINTS = 3000
MOST_PROJECTED = 40
LARGEST_DEGREE_PRODUCT = 400


class _TooHard(Exception):
    pass


def cell_signs(ring: Ring, poly: Poly, constraints: Sequence[Constraint], roots: Roots) -> Signs:
    """Signs that include all that `poly` takes. Each radicand in `roots` must be among the constraints."""
    try:
        return _Decomposition(ring).on_set(poly, list(constraints), roots)
    except _TooHard:
        return ANY


class _Decomposition:
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.faces = self.points = 0

    def on_set(self, poly: Poly, constraints: list[Constraint], roots: Roots) -> Signs:
        for atom, (_, radicand) in roots.items():
            if radicand.is_zero():
                return self._replaced(poly, constraints, roots, atom, radicand)
        if any(c.poly.is_constant() and not constant_sign(c.poly) & c.signs for c in constraints):
            return frozenset()
        if poly.is_constant():
            return constant_sign(poly)
        constraints = [c for c in constraints if not c.poly.is_constant() and c.signs != NONZERO]
        weak = sorted((c for c in constraints if 0 in c.signs), key=lambda c: len(c.signs))
        if not weak:
            return self._on_open_set(poly, [c.poly for c in constraints], roots)
        chosen = weak[0]
        others = [c for c in constraints if c is not chosen]
        solution = self._solve(chosen.poly, roots)
        if solution is None:
            if any(radicand == chosen.poly for _, radicand in roots.values()):
                raise _TooHard
            signs = self.on_set(poly, others, roots)
            if signs == ANY and chosen.signs == NONNEGATIVE and self._is_approached(chosen.poly, others, roots):
                return self.on_set(poly, [*others, Constraint(chosen.poly, POSITIVE)], roots) | ZERO_SIGN
            return signs
        inside: Signs = frozenset()
        if chosen.signs == NONNEGATIVE:
            inside = self.on_set(poly, [*others, Constraint(chosen.poly, POSITIVE)], roots)
        return inside if inside == ANY else inside | self._replaced(poly, others, roots, *solution)

    def _is_approached(self, face: Poly, others: list[Constraint], roots: Roots) -> bool:
        """Whether each zero of `face` is a limit of points of the set at which `face` is positive."""
        atoms = self.ring.atoms_in(face)
        if any(atom in roots and not roots[atom][1].is_constant() for atom in atoms):
            return False
        held = self.ring.atoms_in(*[c.poly for c in others if 0 in c.signs])
        if any(atom in roots and not roots[atom][1].is_constant() for atom in held):
            return False
        free = [atom for atom in atoms if atom not in roots and atom not in held]
        return any(0 not in self.on_set(face.derivative(atom.position), others, roots) for atom in free[:2])

    def _solve(self, poly: Poly, roots: Roots) -> tuple[Atom, Poly] | None:
        atoms = self.ring.atoms_in(poly)
        for atom in atoms if not any(atom in roots for atom in atoms) else ():
            slope = poly.derivative(atom.position)
            if slope.is_constant():
                return atom, atom.poly - poly / slope.leading_coefficient()
        return None

    def _replaced(self, poly: Poly, constraints: list[Constraint], roots: Roots, atom: Atom, value: Poly) -> Signs:
        self.faces += 1
        if self.faces > MOST_FACES:
            raise _TooHard
        replace = self.ring.replace
        moved = [Constraint(replace(c.poly, atom, value), c.signs) for c in constraints]
        rest = {root: (q, replace(inner, atom, value)) for root, (q, inner) in roots.items() if root is not atom}
        return self.on_set(replace(poly, atom, value), moved, rest)

    def _on_open_set(self, poly: Poly, positive: list[Poly], roots: Roots) -> Signs:
        content, factors = self.ring.factor(poly)
        signs = sign_of(content)
        for factor, power in factors:
            found = self._sampled(factor, positive, roots)
            if len(found) > 1 or (found and not self._never_touches_zero(factor, positive, roots)):
                found |= ZERO_SIGN
            signs = times(signs, found, power)
        return signs

    def _never_touches_zero(self, poly: Poly, positive: list[Poly], roots: Roots) -> bool:
        """A zero of a function of one sign is a double zero of its norm, where the norm's gradient vanishes too."""
        plain = [other for other in positive if not any(atom in roots for atom in self.ring.atoms_in(other))]
        known = [factor for other in plain for factor, _ in self.ring.factor(other)[1]]
        suspects = [pair for pair in self.ring.factor(self._norm(poly, roots))[1] if pair[0] not in known]
        if len(suspects) > 1 or any(power > 1 for _, power in suspects):
            # A factor that keeps one sign is a case of this same question, without the roots.
            suspects = [pair for pair in suspects if not roots or 0 in self._on_open_set(pair[0], plain, {})]
        if not suspects:
            return True
        if any(power > 1 for _, power in suspects):
            return False
        norm = self.ring.one
        for factor, _ in suspects:
            norm *= factor
        atoms = self.ring.atoms_in(norm)
        if len(atoms) == 1:
            return True
        slopes = sorted((norm.derivative(atom.position) for atom in atoms), key=len)
        self.faces += 2
        if self.faces > MOST_FACES:
            return False
        if any(0 not in self._on_open_set(slope, positive, roots) for slope in slopes):
            return True
        atom = min(atoms, key=lambda other: self.ring.degree(norm, other))
        critical = self._resultant(norm, norm.derivative(atom.position), atom)
        return 0 not in self._on_open_set(critical, plain, {})

    def _norm(self, poly: Poly, roots: Roots) -> Poly:
        for atom in sorted(roots, key=lambda root: root.position):
            if self.ring.degree(poly, atom):
                degree, radicand = roots[atom]
                poly = self._resultant(poly, atom.poly**degree - radicand, atom)
        if poly.is_zero():
            raise _TooHard
        return poly

    def _resultant(self, left: Poly, right: Poly, atom: Atom) -> Poly:
        cost = int(left.total_degree()) * int(right.total_degree())
        if cost > LARGEST_DEGREE_PRODUCT or len(left) * len(right) > 4000:
            raise _TooHard
        self.ring.budget.spend(2 + cost * (len(left) + len(right)) // 40)
        return left.resultant(right, atom.position)

    def _sampled(self, poly: Poly, positive: list[Poly], roots: Roots) -> Signs:
        """The signs of `poly` at a point of each open cell in which all of `positive` are."""
        pending = self._irreducible([self._norm(other, roots) for other in [poly, *positive]])
        atoms = self.ring.atoms_in(*pending, poly, *positive)
        atoms = [atom for atom in atoms if atom not in roots]
        if len(atoms) > MOST_VARIABLES:
            raise _TooHard
        levels = []
        while atoms:
            atom = min(atoms, key=lambda a: sum(self.ring.degree(other, a) ** 2 for other in pending))
            atoms.remove(atom)
            here = [other for other in pending if self.ring.degree(other, atom)]
            levels.append((atom, here))
            pending = [other for other in pending if not self.ring.degree(other, atom)]
            if atoms:
                pending = self._irreducible(pending + self._projection(here, atom))
        # A radicand comes before what holds its root, so that no root of a negative number is taken.
        rooted = [other for other in positive if any(atom in roots for atom in self.ring.atoms_in(other))]
        rooted.sort(key=lambda other: -self.ring.atoms_in(other)[-1].position)
        signs: Signs = frozenset()
        for point in self._lift(levels[::-1], {}, [other for other in positive if other not in rooted]):
            if all(self._sign_at(other, point, roots) == POSITIVE for other in rooted):
                signs |= self._sign_at(poly, point, roots)
                if len(signs) > 1:
                    break
        return signs

    def _projection(self, polys: list[Poly], atom: Atom) -> list[Poly]:
        projected = [self.ring.coefficients(poly, atom)[-1] for poly in polys]
        curved = [poly for poly in polys if self.ring.degree(poly, atom) > 1]
        projected += [self._resultant(poly, poly.derivative(atom.position), atom) for poly in curved]
        return projected + [self._resultant(left, right, atom) for left, right in combinations(polys, 2)]

    def _irreducible(self, polys: Sequence[Poly]) -> list[Poly]:
        if any(poly.is_zero() or len(poly) > 1000 or poly.total_degree() > 150 for poly in polys):
            raise _TooHard
        factors = {str(factor): factor for poly in polys for factor, _ in self.ring.factor(poly)[1]}
        if len(factors) > MOST_PROJECTED:
            raise _TooHard
        return list(factors.values())

    def _lift(
        self, levels: list[tuple[Atom, list[Poly]]], point: dict[int, Any], positive: list[Poly]
    ) -> Iterator[Any]:
        if not levels:
            yield point
            return
        (atom, polys), rest = levels[0], levels[1:]
        product = fmpq_poly([1])
        for poly in polys:
            coefficients = [0] * (self.ring.degree(poly, atom) + 1)
            for exponents, value in (poly.subs(point) if point else poly).terms():
                coefficients[exponents[atom.position]] = value
            product *= fmpq_poly(coefficients)
        self.ring.budget.spend(3 + product.degree() ** 2 // 4)
        for value in _between_roots(product):
            self.points += 1
            self.ring.budget.spend(1 + len(positive))
            if self.points > MOST_POINTS:
                raise _TooHard
            here = {atom.position: rational(value)}
            left = [poly.subs(here) for poly in positive]
            if all(not poly.is_constant() or constant_sign(poly) == POSITIVE for poly in left):
                yield from self._lift(rest, point | here, [poly for poly in left if not poly.is_constant()])

    def _sign_at(self, poly: Poly, point: dict[int, Any], roots: Roots) -> Signs:
        poly = poly.subs(point) if point else poly
        if poly.is_constant():
            return constant_sign(poly)
        for bits in (128, 1024, 8192):
            with ctx.workprec(bits):
                ball = self._ball(poly, point, roots)
                if ball > 0 or ball < 0:
                    return sign_of(ball)
        raise _TooHard

    def _ball(self, poly: Poly, point: dict[int, Any], roots: Roots) -> Any:
        values = {}
        for atom in self.ring.atoms_in(poly):
            degree, radicand = roots[atom]
            values[atom.position] = self._ball(radicand.subs(point) if point else radicand, point, roots).root(degree)
        total = arb(0)
        for exponents, coefficient in poly.terms():
            term = arb(coefficient)
            for position, value in values.items():
                term *= value ** exponents[position]
            total += term
        return total


def _between_roots(poly: Any) -> list[Fraction]:
    """A simple rational in each open interval that the real roots cut from the line."""
    if poly.is_zero():
        raise _TooHard
    with ctx.workprec(64):
        # Arb isolates the roots, and gives a real one an imaginary part of exactly zero.
        balls = [root.real for root, _ in poly.numer().complex_roots() if root.imag.is_zero()]
    ends = sorted((_exact(ball.mid()) - _exact(ball.rad()), _exact(ball.mid()) + _exact(ball.rad())) for ball in balls)
    if not ends:
        return [Fraction(0)]
    gaps = [(left[1], right[0]) for left, right in zip(ends, ends[1:], strict=False)]
    if any(low >= high for low, high in gaps):
        raise _TooHard
    return [Fraction(floor(ends[0][0]) - 1), *(_inside(*gap) for gap in gaps), Fraction(floor(ends[-1][1]) + 1)]


def _exact(number: Any) -> Fraction:
    mantissa, exponent = number.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _inside(low: Fraction, high: Fraction) -> Fraction:
    scale = 1
    while Fraction(floor(low * scale) + 1, scale) >= high:
        scale *= 2
    return Fraction(floor(low * scale) + 1, scale)
