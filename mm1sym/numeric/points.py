"""The constant trees that sample points are made of."""

from __future__ import annotations

from decimal import Context
from fractions import Fraction

from mm1sym.language.printing import to_text
from mm1sym.language.tree import IMAGINARY_UNIT, Call, Expr, Number, heads, map_args

_NOT_NUMBERS = frozenset({"Matrix", "List", "Exponential", "Deterministic", "Erlang", "Hyperexponential", "Uniform"})


def gaussian(real: Fraction | int, imaginary: Fraction | int) -> Expr:
    if not imaginary:
        return Number(real)
    size = IMAGINARY_UNIT if abs(imaginary) == 1 else Number(abs(Fraction(imaginary))) * IMAGINARY_UNIT
    part = size if imaginary > 0 else -size
    return Number(real) + part if real else part


def parts_of(tree: Expr) -> tuple[Fraction, Fraction] | None:
    """The real and imaginary parts of a tree that `gaussian` made."""
    match tree:
        case Number(value):
            return value, Fraction(0)
        case Call("I"):
            return Fraction(0), Fraction(1)
        case Call("Mul", (Number(value), Call("I"))):
            return Fraction(0), value
        case Call("Neg", (inner,)) if (parts := parts_of(inner)) is not None:
            return -parts[0], -parts[1]
        case Call("Add", (Number(value), inner)) if (parts := parts_of(inner)) is not None:
            return value + parts[0], parts[1]
    return None


def root_between(low: Fraction, high: Fraction) -> Expr:
    """A solution of an equation, known only to lie in a very short interval."""
    return Call("Root", (Number(low), Number(high)))


def written(tree: Expr) -> str:
    """A value in the claim language. A root that has no closed form is rounded to 40 digits."""

    def rounded(node: Expr) -> Expr:
        match node:
            case Call("Root", (Number(low), _)):
                digits = Context(prec=40).divide(abs(low.numerator), low.denominator)
                size = Number(Fraction(digits), f"{digits:f}")
                return size if low > 0 else -size
        return map_args(node, rounded)

    return to_text(rounded(tree))


def is_number(tree: Expr) -> bool:
    """As opposed to a law or a matrix."""
    return heads(tree).isdisjoint(_NOT_NUMBERS)


def is_irrational(tree: Expr) -> bool:
    return isinstance(tree, Call) and parts_of(tree) is None and is_number(tree)


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in a closed interval."""
    if low <= 0 <= high:
        return Fraction(0)
    if high < 0:
        return -simplest_between(-high, -low)
    whole = low.numerator // low.denominator
    if whole == low or whole + 1 <= high:
        return Fraction(whole if whole == low else whole + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))
