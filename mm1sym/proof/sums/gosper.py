"""Gosper's algorithm with Zeilberger's parameters (Petkovsek, Wilf and Zeilberger, A = B, chapters 5 and 6).

This is a search. It ignores poles and special values of the parameters, and its answer is checked by the caller.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.hypergeometric import Index, Piece

HIGHEST_DEGREE = 24


def gosper(piece: Piece, others: Sequence[Term] = ()) -> tuple[Piece, list[Term]] | None:
    """G and constant weights with piece = G(k + 1) - G(k) + sum(weight * other * kernel), or None if there are none.

    The others are rational functions of the index. A weight is 0 unless it is needed, given the ones before it.
    """
    index, case = piece.index, piece.index.case
    scales = [_content(index, rational) for rational in (piece.rational, *others)]
    rationals = [rational.over(scale) for rational, scale in zip((piece.rational, *others), scales, strict=True)]
    common, shared = case.ring.one, rationals[0].num
    for rational in rationals:
        common, shared = common * (rational.den / common.gcd(rational.den)), shared.gcd(rational.num)
    # What all the terms share goes into t, where it may cancel against the gamma functions.
    denominator = Term(case, common, shared)
    ratio, c = index.without_shifts(piece.ratio * index.ratio_of(denominator).inverse(), polynomial=True)
    a, b = ratio.constant * index.product(ratio.above), index.shifted(index.product(ratio.below), -1)
    # With t = kernel/denominator and G = b x t/c, the equation is a x(k + 1) - b x(k) = c * (a polynomial).
    target, *sides = [c * rational * denominator for rational in rationals]
    degree = _degree_bound(index, a, b, max(index.degree(side) for side in (target, *sides)))
    if degree > HIGHEST_DEGREE:
        return None
    powers = [index.term**power for power in range(degree + 1)]
    images = [a * index.shifted(power, 1) - b * power for power in powers]
    weights = combination(target, [*images, *sides], [index.atom])
    if weights is None:
        return None
    x = sum((weight * power for weight, power in zip(weights, powers, strict=False)), case.number(0))
    shares = [
        (weight * scales[0]).over(scale) for weight, scale in zip(weights[len(powers) :], scales[1:], strict=True)
    ]
    return Piece(index, (b * x).over(c * denominator) * scales[0], piece.kernel, piece.ratio), shares


def _content(index: Index, rational: Term) -> Term:
    """The factors without the index, which would only swell the linear equations."""
    ring = index.case.ring
    parts = [
        reduce(lambda a, b: a.gcd(b), ring.coefficients(poly, index.atom)) for poly in (rational.num, rational.den)
    ]
    return Term(index.case, *parts)


def _degree_bound(index: Index, a: Term, b: Term, right: int) -> int:
    first, second = index.coefficients(a), index.coefficients(b)
    top = max(len(first), len(second)) - 1
    if len(first) != len(second) or not first[-1].equals(second[-1]):
        return right - top
    special = (second[-2] - first[-2]).over(first[-1]).integer if top else 0
    return max(right - top + 1, -1 if special is None else special)
