"""The size of a hypergeometric term at large k, which is at most a constant times k!^d |x|^k k^s."""

from __future__ import annotations

from mm1sym.language.tree import call
from mm1sym.proof.forms.complex_parts import modulus
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.sums.hypergeometric import Piece

RATIO_TEST = principle(
    "ratio test of Gauss",
    "If t(k + 1)/t(k) = x k^d (1 + s/k + O(1/k^2)), then |t(k)| is at most a constant times (k - 1)!^d |x|^k k^re(s).",
    "The numbers x, d and s do not depend on k, and k is large.",
    source="Knopp, Theory and Application of Infinite Series, sections 38 and 54",
    instances=[Formula("binomial(2*k, k) <= 4^k/sqrt(k)", {"k": "integer [1, oo)"})],
)


def vanishes(piece: Piece) -> bool:
    """Whether the term is known to tend to 0."""
    return _smaller_than(piece, 0)


def summable(piece: Piece) -> bool:
    """Whether its series is known to converge absolutely."""
    return _smaller_than(piece, -1)


def _smaller_than(piece: Piece, power: int) -> bool:
    index, ratio, case = piece.index, piece.ratio, piece.index.case
    if piece.rational.is_zero:
        return True
    case.use(RATIO_TEST)
    if len(ratio.above) != len(ratio.below):
        return len(ratio.above) < len(ratio.below)
    room = 1 - size(ratio.constant)
    if case.knows(room, ">"):
        return True
    if not (case.knows(room, ">=") and case.knows(index.coefficients(piece.rational.denominator)[-1], "!=")):
        return False
    exponent = sum(ratio.above, case.number(index.degree(piece.rational))) - sum(ratio.below)
    return case.knows(call("re", exponent.expr()) - power, "<")


def size(value: Term) -> Term:
    """Below 1, or at most 1, just when the modulus is. The square of a real number needs no split on its sign."""
    case = value.case
    return value * value if case.is_real(value) and {-1, 1} <= case.signs(value) else modulus(case, value)
