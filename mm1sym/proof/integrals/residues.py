"""Residues of w^m times a rational function whose poles are listed, by truncated power series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from mm1sym.proof.forms.powers import power
from mm1sym.proof.kernel.term import Term


@dataclass(frozen=True)
class Pole:
    """`place` is 0 on the path of integration, and -1 or 1 by the side of it: -1 is inside the unit circle."""

    at: Term
    order: int
    place: int


@dataclass(frozen=True)
class Quotient:
    """A polynomial, by its coefficients from the constant one up, over the product of (w - pole)^order."""

    above: Sequence[Term]
    poles: Sequence[Pole]

    @property
    def degree(self) -> int:
        return len(self.above) - 1 - sum(pole.order for pole in self.poles)

    def series(self, point: Term, length: int, without: Pole | None = None) -> list[Term]:
        """The first Taylor coefficients at 0, which is no pole, or at the pole whose factor is left out."""
        zero = point.case.number(0)
        found = [zero] * length
        for coefficient in reversed(self.above):
            found = [c * point + lower for c, lower in zip(found, [coefficient, *found], strict=False)]
        for pole in self.poles:
            if pole is not without:
                apart = without is None or without.place != pole.place
                inverse = (zero + 1).over(point - pole.at) if apart else 1 / (point - pole.at)
                for _ in range(pole.order):
                    for k in range(length):
                        found[k] = (found[k] - (found[k - 1] if k else zero)) * inverse
        return found

    def principal_part(self, pole: Pole, exponent: Term) -> list[Term]:
        """Of w^exponent times the quotient at a nonzero pole: the residue, then the coefficients of higher order."""
        factors = [power(exponent.case, pole.at, exponent)]
        for k in range(1, pole.order):
            factors.append(factors[-1] * (exponent - k + 1) / (k * pole.at))
        return product(self.series(pole.at, pole.order, pole), factors)[::-1]


def product(left: Sequence[Term], right: Sequence[Term]) -> list[Term]:
    """Of two series of the same length."""
    zero = left[0].case.number(0)
    return [sum((left[j] * right[k - j] for j in range(k + 1)), zero) for k in range(len(left))]
