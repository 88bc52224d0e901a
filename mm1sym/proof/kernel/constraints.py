"""Sets of possible signs, and polynomial constraints made of them."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from mm1sym.proof.kernel.ring import Poly

Signs: TypeAlias = frozenset[int]

ANY, NONZERO, ZERO_SIGN = frozenset({-1, 0, 1}), frozenset({-1, 1}), frozenset({0})
POSITIVE, NONNEGATIVE = frozenset({1}), frozenset({0, 1})
NEGATIVE, NONPOSITIVE = frozenset({-1}), frozenset({-1, 0})

SIGNS = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "==": ZERO_SIGN, "!=": NONZERO}
HEADS = {POSITIVE: "Gt", NONNEGATIVE: "Ge", NEGATIVE: "Lt", NONPOSITIVE: "Le", ZERO_SIGN: "Eq", NONZERO: "Ne"}


class Constraint(NamedTuple):
    """A real polynomial whose sign is one of `signs`. These are never NEGATIVE or NONPOSITIVE: see `constraint`."""

    poly: Poly
    signs: Signs


def constraint(poly: Poly, signs: Signs) -> Constraint:
    return Constraint(-poly, flipped(signs)) if signs in (NEGATIVE, NONPOSITIVE) else Constraint(poly, signs)


def flipped(signs: Signs) -> Signs:
    return frozenset(-sign for sign in signs)


def times(left: Signs, right: Signs, power: int = 1) -> Signs:
    return frozenset(a * b ** abs(power) for a in left for b in right)


def sign_of(value: Poly) -> Signs:
    """The sign of a rational number, of any type that compares with 0."""
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else ZERO_SIGN


def constant_sign(poly: Poly) -> Signs:
    return ZERO_SIGN if poly.is_zero() else sign_of(poly.leading_coefficient())
