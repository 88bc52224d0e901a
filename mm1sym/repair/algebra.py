"""Changes to a written tree that leave it as its author would have typed it, and tests for one that says nothing."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from mm1sym.language.printing import to_text
from mm1sym.language.tree import ONE, ZERO, Call, Expr, Number, Use, map_args, walk


def terms_of(expr: Expr) -> list[Expr]:
    return list(expr.args) if isinstance(expr, Call) and expr.head == "Add" else [expr]


def added(terms: Sequence[Expr]) -> Expr:
    return Call("Add", tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def negated(expr: Expr) -> Expr:
    if isinstance(expr, Call) and expr.head == "Neg":
        return expr.args[0]
    return scaled(expr, -1) if factors_of(expr)[0] <= 0 else -expr


def constant_of(expr: Expr) -> Fraction | None:
    """The value of a signed literal or of a quotient of two."""
    sign, above, below = factors_of(expr)
    return None if above or below else sign


def literal(value: Fraction) -> Expr:
    return assembled(value, [], []) if value else ZERO


def factors_of(expr: Expr) -> tuple[Fraction, list[Expr], list[Expr]]:
    """The numerical coefficient, the factors above the line and those below it."""
    match expr:
        case Number(value):
            return value, [], []
        case Call("Neg", (inner,)):
            coefficient, above, below = factors_of(inner)
            return -coefficient, above, below
        case Call("Mul", parts):
            found = [factors_of(part) for part in parts]
        case Call("Div", (top, bottom)) if (divisor := factors_of(bottom))[0]:
            found = [factors_of(top), (1 / divisor[0], divisor[2], divisor[1])]
        case _:
            return Fraction(1), [expr], []
    coefficient, above, below = Fraction(1), [], []
    for number, tops, bottoms in found:
        coefficient, above, below = coefficient * number, above + tops, below + bottoms
    return coefficient, above, below


def assembled(coefficient: Fraction, above: Sequence[Expr], below: Sequence[Expr]) -> Expr:
    def product(number: int, factors: Sequence[Expr]) -> Expr:
        parts = [*[Number(number)] * (number != 1 or not factors), *factors]
        return parts[0] if len(parts) == 1 else Call("Mul", tuple(parts))

    top, bottom = product(abs(coefficient.numerator), above), product(coefficient.denominator, below)
    size = top if bottom == ONE else top / bottom
    return -size if coefficient < 0 else size


def scaled(expr: Expr, number: Fraction | int = 1, base: Expr = ONE, power: Fraction | int = 0) -> Expr:
    """number * base^power * expr, with a power of `base` that is already there taken in."""
    coefficient, above, below = factors_of(expr)
    for factors, sign in ((above, 1), (below, -1)) if power else ():
        for factor in [factor for factor in factors if _power_of(factor, base)]:
            factors.remove(factor)
            power += sign * _power_of(factor, base)
    if power:
        size = abs(Fraction(power))
        raised = base if size == 1 else Call("sqrt", (base,)) if size == Fraction(1, 2) else base ** literal(size)
        (above if power > 0 else below).insert(0, raised)
    return assembled(coefficient * number, above, below)


def _power_of(factor: Expr, base: Expr) -> Fraction:
    match factor:
        case Call("Pow", (inner, exponent)) if inner == base:
            return constant_of(exponent) or Fraction(0)
        case Call("sqrt", (inner,)) if inner == base:
            return Fraction(1, 2)
    return Fraction(factor == base)


def shifted(expr: Expr, step: int) -> Expr:
    """expr + step, with the step taken into a constant term."""
    terms = terms_of(expr)
    for index in reversed(range(len(terms))):
        if (value := constant_of(terms[index])) is not None:
            terms[index : index + 1] = [literal(value + step)] if value + step else []
            return added(terms)
    return added([*terms, literal(Fraction(step))])


def tidied(expr: Expr) -> Expr:
    """Without a power 1, a factor 1, a double minus or a fraction that can be reduced."""
    expr = map_args(expr, tidied)
    match expr:
        case Call("Pow" | "Div", (inner, Number(1))) | Call("Neg", (Call("Neg", (inner,)),)):
            return inner
        case Call("Div", (Number(top), Number(bottom))) if bottom and top.denominator == bottom.denominator == 1:
            return literal(top / bottom)
        case Call("Mul", parts) if ONE in parts:
            rest = tuple(part for part in parts if part != ONE) or (ONE,)
            return rest[0] if len(rest) == 1 else Call("Mul", rest)
    return expr


def spelling(expr: Expr) -> str:
    """The same for trees that differ only in the order and grouping of terms and factors."""
    if isinstance(expr, Call) and expr.head == "Add":
        return f"({' + '.join(sorted(spelling(term).strip('()') for term in expr.args))})"
    coefficient, above, below = factors_of(expr)
    if (coefficient, above, below) != (1, [expr], []):
        return f"{coefficient}*{sorted(map(spelling, above))}/{sorted(map(spelling, below))}"
    if isinstance(expr, Call | Use):
        return f"1*{[(expr.head if isinstance(expr, Call) else expr.name) + str([*map(spelling, expr.args)])]}/[]"
    return f"1*{[to_text(expr)]}/[]"


def count_degenerate(expr: Expr) -> int:
    """How many parts cancel themselves or are empty, like a - a, a/a, 0*a, a^0 or a sum from 3 to 1."""
    return sum(map(_is_degenerate, walk(expr)))


def _is_degenerate(node: Expr) -> bool:
    match node:
        case Call("Add", terms):
            spellings = {spelling(term) for term in terms}
            return ZERO in terms or any(spelling(negated(term)) in spellings for term in terms)
        case Call("Mul" | "Div", parts):
            _, above, below = factors_of(node)
            return ZERO in parts or not {*map(spelling, above)}.isdisjoint(map(spelling, below))
        case Call("Pow", (base, exponent)):
            return exponent == ZERO or base in (ZERO, ONE)
        case Call("Sum" | "Product" | "Integral" as head, (body, variable, lower, upper)):
            if not variable.free <= body.free:
                return True
            first, last = constant_of(lower), constant_of(upper)
            return lower == upper or head != "Integral" and first is not None and last is not None and last < first
    return False
