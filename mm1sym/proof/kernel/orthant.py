"""The sign of a polynomial from the signs of its coefficients, once its box is mapped onto the positive orthant."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from mm1sym.proof.kernel.constraints import ANY, NONNEGATIVE, NONZERO, POSITIVE, ZERO_SIGN, Constraint, Signs, sign_of
from mm1sym.proof.kernel.ring import Atom, Poly, Ring, fraction, rational

LARGEST_IMAGE = 20_000


class End(NamedTuple):
    value: Fraction
    closed: bool


def orthant_signs(ring: Ring, poly: Poly, constraints: Sequence[Constraint], depth: int = 2) -> Signs:
    """Signs that include all that `poly` takes. A linear constraint may first become a coordinate, `depth` times."""
    signs = _box_signs(ring, poly, constraints)
    if depth == 0 or len(poly) > 300:
        return signs
    present = ring.atoms_in(poly)
    for chosen in constraints:
        atoms = ring.atoms_in(chosen.poly)
        if chosen.signs not in (POSITIVE, NONNEGATIVE) or len(atoms) < 2 or chosen.poly.total_degree() > 2:
            continue
        for atom in atoms:
            slope = chosen.poly.derivative(atom.position)
            if len(signs) == 1 or atom not in present or not slope.is_constant():
                continue
            # From here on the atom's generator stands for the constraint's polynomial.
            value = (atom.poly - chosen.poly) / slope.leading_coefficient() + atom.poly
            moved = [Constraint(ring.replace(other.poly, atom, value), other.signs) for other in constraints]
            found = orthant_signs(ring, ring.replace(poly, atom, value), moved, depth - 1 if signs == ANY else 0)
            signs &= found
    return signs


def _ends(ring: Ring, atom: Atom, constraints: Sequence[Constraint]) -> tuple[End | None, End | None]:
    lowers, uppers = [], []
    for poly, signs in constraints:
        if signs != NONZERO and len(poly) <= 2 and poly.total_degree() == 1:
            slope = poly.derivative(atom.position)
            if not slope.is_zero() and (rest := poly - slope * atom.poly).is_constant():
                weight = fraction(slope.leading_coefficient())
                end = End(Fraction(0) if rest.is_zero() else -fraction(rest.leading_coefficient()) / weight, 0 in signs)
                if weight > 0 or signs == ZERO_SIGN:
                    lowers.append(end)
                if weight < 0 or signs == ZERO_SIGN:
                    uppers.append(end)
    lower = max(lowers, key=lambda end: (end.value, not end.closed), default=None)
    return lower, min(uppers, default=None)


def _box_signs(ring: Ring, poly: Poly, constraints: Sequence[Constraint]) -> Signs:
    ring.budget.spend(2 + len(constraints))
    # For each atom, the exponents that survive at a closed end of its range; None stands for the interior.
    corners: list[tuple[Atom, list[int | None]]] = []
    for atom in ring.atoms_in(poly):
        lower, upper = _ends(ring, atom, constraints)
        degree, u = ring.degree(poly, atom), atom.poly
        if len(poly) * (degree + 1) > LARGEST_IMAGE:
            return ANY
        if lower and upper:
            top = rational(lower.value) + rational(upper.value) * u
            parts = enumerate(ring.coefficients(poly, atom))
            poly = sum((part * top**k * (1 + u) ** (degree - k) for k, part in parts), 0 * u)
            closed_ends: list[int | None] = [power for power, end in ((0, lower), (degree, upper)) if end.closed]
            corners.append((atom, closed_ends or [None]))
        elif end := lower or upper:
            poly = ring.replace(poly, atom, rational(end.value) + (u if lower else -u))
            corners.append((atom, [0 if end.closed else None]))
        elif all(exponents[atom.position] % 2 == 0 for exponents in poly.monoms()):
            corners.append((atom, [0]))
        else:
            return ANY
        ring.budget.spend(len(poly) // 8)
    if poly.is_zero():
        return ZERO_SIGN
    signs = frozenset().union(*map(sign_of, poly.coeffs()))
    if len(signs) > 1:
        return ANY
    closed = [(atom.position, options) for atom, options in corners if options != [None]]
    if sum(len(options) > 1 for _, options in closed) > 8:
        return signs | ZERO_SIGN
    surviving = {tuple(exponents[position] for position, _ in closed) for exponents in poly.monoms()}
    strict = all(corner in surviving for corner in product(*[options for _, options in closed]))
    return signs if strict else signs | ZERO_SIGN
