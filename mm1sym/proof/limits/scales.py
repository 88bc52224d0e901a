"""Orders of magnitude in one quantity X that grows without bound.

A scale is exp(w1 g1 + w2 g2 + ...), with real weights and with generators that grow, each faster than the next. A
generator is a scale, or an integer k for the k-th iterated logarithm of X. So X^p is exp(p g) with g = 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod
from typing import TypeAlias

from mm1sym.language.tree import ONE, Call, Expr, Number, call
from mm1sym.proof.kernel.term import Term

Weight: TypeAlias = "Fraction | Term"
Generator: TypeAlias = "int | Scale"

_SLOWEST = 1000


@dataclass(frozen=True, eq=False)
class Scale:
    parts: tuple[tuple[Generator, Weight], ...] = ()

    def __mul__(self, other: Scale) -> Scale:
        left, right, merged = list(self.parts), list(other.parts), []
        while left and right:
            order = _compare_generators(left[0][0], right[0][0])
            if order:
                merged.append((left if order > 0 else right).pop(0))
                continue
            (generator, mine), (_, theirs) = left.pop(0), right.pop(0)
            if (weight := plain(mine + theirs)) != 0:
                merged.append((generator, weight))
        return Scale((*merged, *left, *right))

    def __pow__(self, power: Weight | int) -> Scale:
        weights = [(generator, plain(weight * power)) for generator, weight in self.parts]
        return Scale(tuple(part for part in weights if part[1] != 0))

    @property
    def trend(self) -> int:
        """1 if it grows, -1 if it decays, and 0 if it is 1. This may split."""
        return next((found for _, weight in self.parts if (found := sign(weight))), 0)

    @property
    def degree(self) -> Weight | None:
        """p, if this is X^p."""
        if not self.parts:
            return Fraction(0)
        return self.parts[0][1] if len(self.parts) == 1 and self.parts[0][0] == 1 else None

    @property
    def is_explicit(self) -> bool:
        """Whether it is a known function, which o(1) is not."""
        return all(generator != _SLOWEST for generator, _ in self.parts)

    def tree(self, large: Expr) -> Expr:
        factors: list[Expr] = []
        for generator, weight in self.parts:
            power = weight.factored() if isinstance(weight, Term) else Number(weight)
            if isinstance(generator, Scale):
                factors.append(call("exp", power * generator.tree(large)))
                continue
            base = large
            for _ in range(generator - 1):
                base = call("log", base)
            factors.append(base if power == ONE else base**power)
        return ONE if not factors else factors[0] if len(factors) == 1 else Call("Mul", tuple(factors))


UNIT = Scale()
LARGE = Scale(((1, Fraction(1)),))
# o(1): it stands for a function that decays more slowly than every other in the proof, and serves in error terms only.
VANISHING = Scale(((_SLOWEST, Fraction(-1)),))


def plain(weight: Weight) -> Weight:
    return weight.constant if isinstance(weight, Term) and weight.constant is not None else weight


def as_scale(generator: Generator) -> Scale:
    return generator if isinstance(generator, Scale) else Scale(((generator + 1, Fraction(1)),))


def exponential_of(scale: Scale, weight: Weight) -> Scale:
    """exp(weight*scale), for a scale that grows."""
    (inner, power), *others = scale.parts
    is_logarithm = not others and isinstance(inner, int) and inner > 1 and power == 1
    return Scale(((inner - 1 if is_logarithm and isinstance(inner, int) else scale, Fraction(1)),)) ** weight


def compare(left: Scale, right: Scale) -> int:
    """The trend of left/right."""
    mine, theirs = left.degree, right.degree
    if isinstance(mine, Fraction) and isinstance(theirs, Fraction):
        return (mine > theirs) - (mine < theirs)
    return 0 if left is right else (left * right**-1).trend


def _compare_generators(left: Generator, right: Generator) -> int:
    if isinstance(left, int) and isinstance(right, int):
        return (left < right) - (left > right)
    return compare(as_scale(left), as_scale(right))


def larger(left: Scale | None, right: Scale | None) -> Scale | None:
    """None is the scale of 0."""
    if left is None or right is None:
        return left or right
    return left if compare(left, right) >= 0 else right


def sign(value: Weight) -> int:
    """Of a real term. This may split."""
    if not isinstance(value, Term):
        return (value > 0) - (value < 0)
    case = value.case
    if len(known := case.signs(value)) == 1:
        return min(known)
    if any(atom.head == "log" for atom in value.atoms) and case.is_real(value):
        content, factors = value.factors()
        return prod((_decided(_without_logs(factor)) ** abs(count) for factor, count in factors), start=sign(content))
    return _decided(value)


def _decided(value: Term) -> int:
    return 1 if value.case.decide(value, ">") else -1 if value.case.decide(value, "<") else 0


def _without_logs(factor: Term) -> Term:
    """A term of the same sign: a log u - b log v has that of u^a - v^b."""
    case = factor.case
    monomials = [(weight, Term(case, monomial).atom) for weight, monomial in case.ring.monomials(factor.num)]
    common, sides = lcm(*[weight.denominator for weight, _ in monomials]), [case.number(1), case.number(1)]
    for weight, atom in monomials:
        if atom is None or atom.head != "log" or not case.knows(atom.args[0], ">"):
            return factor
        sides[weight < 0] *= atom.args[0] ** int(abs(weight) * common)
    return sides[0] - sides[1]
