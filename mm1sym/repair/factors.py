"""A missing factor, found from the values: a small fraction, times a power of one parameter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from flint import acb

from mm1sym.language.tree import ONE, Expr
from mm1sym.repair.algebra import added, factors_of, scaled, terms_of
from mm1sym.repair.edits import FACTOR, Edit
from mm1sym.repair.screen import TOLERANCE, Probe

LARGEST_PART = 10_000
POWERS = [Fraction(sign * twice, 2) for twice in (2, 4, 1, 6, 3, 8) for sign in (1, -1)]


def rescalings(
    side: Expr,
    wanted: Sequence[tuple[Probe, acb]],
    parameters: Sequence[Expr],
    expanded: Callable[[Expr], Expr],
) -> Iterator[Edit]:
    """The side, or one term of it, times whatever makes it take the `wanted` value at each probe."""
    terms = terms_of(side)
    for index in range(-1, len(terms) if len(terms) > 1 else 0):
        before, term, after = ([], side, []) if index < 0 else (terms[:index], terms[index], terms[index + 1 :])
        ratios = []
        for probe, value in wanted:
            own, rest = probe.value(expanded(term)), probe.value(expanded(added(before + after)))
            if own is not None and rest is not None and not own.contains(0):
                ratios.append((probe, (value - rest) / own))
        _, above, below = factors_of(term)
        bases = [factor.args[0] if getattr(factor, "head", "") == "Pow" else factor for factor in above + below]  # type: ignore[attr-defined]
        choices = [(base, power) for base in dict.fromkeys([*parameters, *bases]) for power in POWERS]
        for base, power in [(ONE, Fraction(0)), *choices] if ratios else ():
            numbers = {_fraction(ratio, probe.value(expanded(base)), power) for probe, ratio in ratios}
            if len(numbers) == 1 and (number := numbers.pop()):
                changed = scaled(term, number, base, power)
                coefficient, *factors = factors_of(changed)
                if max(abs(coefficient.numerator), coefficient.denominator) <= LARGEST_PART:
                    yield FACTOR + (power != 0), added([*before, changed, *after])


def _fraction(ratio: acb, base: acb | None, power: Fraction) -> Fraction | None:
    if base is None or base.contains(0):
        return None
    value = ratio / base ** (acb(power.numerator) / power.denominator)
    if not (abs(value) < LARGEST_PART and abs(value.imag) < TOLERANCE):
        return None
    number = Fraction(float(value.real)).limit_denominator(LARGEST_PART)
    return number if abs(float(value.real) - number) <= 1e-13 * abs(number) else None
