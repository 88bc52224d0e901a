"""Addition formulas for pairs (C, S) with C^2 - D S^2 = 1: cosine and sine, or the two Chebyshev polynomials."""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term

HIGHEST_MULTIPLE = 200


@dataclass(frozen=True)
class Rotation:
    """C + S sqrt(D). No division is needed, since the inverse is (C, -S)."""

    cosine: Term
    sine: Term
    discriminant: Term

    def __mul__(self, other: Rotation) -> Rotation:
        cosine = self.cosine * other.cosine + self.discriminant * self.sine * other.sine
        return Rotation(cosine, self.sine * other.cosine + self.cosine * other.sine, self.discriminant)

    def __pow__(self, count: int) -> Rotation:
        if abs(count) > HIGHEST_MULTIPLE:
            raise Stuck("an angle or an order is too large a multiple to expand")
        if count < 0:
            return Rotation(self.cosine, -self.sine, self.discriminant) ** -count
        if count <= 1:
            return self if count else identity(self.discriminant)
        half = self ** (count // 2)
        return half * half * self if count % 2 else half * half


def identity(discriminant: Term) -> Rotation:
    return Rotation(discriminant.case.number(1), discriminant.case.number(0), discriminant)
