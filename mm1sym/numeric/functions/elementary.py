"""The elementary functions, on their principal branches. Each takes any value."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from flint import acb, arb, fmpq

from mm1sym.language.tree import IMAGINARY_UNIT, PI, Call, Expr, Number, call
from mm1sym.numeric.arithmetic import signed_terms
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Imprecise, NearPole, Undefined, Unevaluated
from mm1sym.numeric.registry import Code, apply, function, shortcut
from mm1sym.numeric.scalars import (
    HALF,
    ONE,
    ZERO,
    Extended,
    Value,
    ball,
    compare,
    divide,
    equal,
    exactly,
    finite,
    is_real,
    is_zero,
    onto_axis,
    power,
    real_part,
    settles_tie,
    sign,
    tamed,
)
from mm1sym.numeric.series import SERIES_RULES, Series, Taylor, centre, compose, taylor

_LARGEST_WHOLE = arb((1, 20_000))


def _analytic(head: str, method: Callable[[acb], acb], at_zero: Value, cost: float = 1.5) -> Callable[[Value], Value]:
    @function(head, cost=cost, wide=True)
    def evaluate(value: Value) -> Value:
        if type(value) is not acb:
            if isinstance(value, Extended):
                return value.apply(head, (value,))
            if at_zero is not None and value == 0:
                return at_zero
            value = acb(value)
        result = method(value)
        if result.is_finite():
            return result
        raise Imprecise(f"no finite enclosure of {head} was found")

    return evaluate


def _exp(z: acb) -> acb:
    result = z.exp()
    if not result.is_finite() and z.real < 0:
        # Only the angle was too large.
        size = acb(z.real.upper()).exp().abs_upper() * arb(0, 1)
        return acb(size, size)
    return result


def _log(z: acb) -> acb:
    if z.contains(0):
        raise Undefined("log(0)") if z.is_zero() else NearPole("the argument of log may be zero")
    return onto_axis(z).log()


def _atan(z: acb) -> acb:
    if z.is_exact() and (1 + z * z).is_zero():
        raise Undefined("atan has a pole")
    return z.atan()


def _tan(z: acb) -> acb:
    result = z.tan()
    if not result.is_finite():
        raise NearPole("tan may have a pole")
    return result


exp = _analytic("exp", _exp, ONE)
log = _analytic("log", _log, None)
sin = _analytic("sin", acb.sin, ZERO)
cos = _analytic("cos", acb.cos, ONE)
tan = _analytic("tan", _tan, ZERO)
sinh = _analytic("sinh", acb.sinh, ZERO)
cosh = _analytic("cosh", acb.cosh, ONE)
tanh = _analytic("tanh", acb.tanh, ZERO)
asin = _analytic("asin", lambda z: onto_axis(z).asin(), ZERO, cost=3)
acos = _analytic("acos", lambda z: onto_axis(z).acos(), None, cost=3)
atan = _analytic("atan", _atan, ZERO)


@function("sqrt", wide=True)
def sqrt(value: Value) -> Value:
    if type(value) is acb:
        return finite(onto_axis(value).sqrt())
    return power(value, HALF)


@function("Abs", wide=True)
def absolute(value: Value) -> Value:
    return abs(value) if type(value) is fmpq else acb(abs(value))


@function("re")
def real(value: Value) -> Value:
    return value if type(value) is fmpq else exactly(acb(value.real))


@function("im")
def imaginary(value: Value) -> Value:
    return ZERO if type(value) is fmpq else exactly(acb(value.imag))


@function("conjugate")
def conjugate(value: Value) -> Value:
    return value if type(value) is fmpq else value.conjugate()


def _floor_of_part(part: arb) -> Value:
    integer = part.floor().unique_fmpz() if abs(part) < _LARGEST_WHOLE else None
    if integer is None:
        integer = part.unique_fmpz() if part.rad() < 1 else None
        if integer is None or not settles_tie(part.rad()):
            raise Imprecise("a value is too close to an integer to round")
    return fmpq(integer)


@function("floor", wide=True)
def floor(value: Value) -> Value:
    if type(value) is fmpq:
        return fmpq(value.floor())
    whole = _floor_of_part(value.real)
    return whole if value.imag.is_zero() else exactly(acb(whole, _floor_of_part(value.imag)))


@function("ceiling", wide=True)
def ceiling(value: Value) -> Value:
    return -floor(-value)


@function("Max", extended=True, wide=True)
def maximum(*values: Value) -> Value:
    return reduce(_larger, values)


@function("Min", extended=True, wide=True)
def minimum(*values: Value) -> Value:
    return -reduce(_larger, [-value for value in values])


def _larger(left: Value, right: Value) -> Value:
    if acb in (type(left), type(right)) and not isinstance(left, Extended) and not isinstance(right, Extended):
        first, second = real_part(ball(left)), real_part(ball(right))
        if first.overlaps(second):
            return acb(first.max(second))
        return left if first > second else right
    return left if compare(left, right) >= 0 else right


@function("KroneckerDelta", extended=True)
def kronecker_delta(left: Value, right: Value) -> Value:
    return ONE if equal(left, right) else ZERO


def _cofactor(expr: Expr, factor: Expr) -> Expr | None:
    """`expr / factor`, where the factor stands in plain sight."""
    if expr == factor:
        return Number(1)
    match expr:
        case Call("Add" | "Neg" as head, args):
            parts = [_cofactor(arg, factor) for arg in args]
            return None if None in parts else Call(head, tuple(part for part in parts if part is not None))
        case Call("Mul" | "Div" as head, args):
            for index, arg in enumerate(args if head == "Mul" else args[:1]):
                if (part := _cofactor(arg, factor)) is not None:
                    return Call(head, (*args[:index], part, *args[index + 1 :]))
    return None


def _of_half_turns(head: str, turns: Value) -> Value:
    """The function at pi*turns, or at I*pi*turns for exp."""
    if type(turns) is fmpq:
        sine, cosine = (exactly(acb(part)) for part in arb.sin_cos_pi_fmpq(turns))
    else:
        if head == "exp":
            return finite(turns.exp_pi_i())
        sine, cosine = map(finite, turns.sin_cos_pi())
    if head == "exp":
        return exactly(acb(0, 1) * sine + cosine)
    if head == "tan":
        return ONE * sign(sine * cosine) if type(turns) is fmpq and turns.q == 4 else divide(sine, cosine)
    return sine if head == "sin" else cosine


@shortcut("sin", "cos", "tan", "exp")
def at_multiples_of_pi(node: Call, scope: Scope) -> Code | None:
    """Keeps sin(n*pi) exactly 0 and exp(I*pi) exactly on the branch cut."""
    head = node.head
    multiples: list[Expr] = []
    others: list[Expr] = []
    for term_sign, term in signed_terms(node.args[0]):
        part = _cofactor(term, PI)
        if part is not None and head == "exp":
            part = _cofactor(part, IMAGINARY_UNIT)
        (others if part is None else multiples).append((part or term) if term_sign > 0 else -(part or term))
    if not multiples:
        return None
    turns, rest = (
        scope.compile(call("Add", *parts) if len(parts) > 1 else parts[0] if parts else Number(0))
        for parts in (multiples, others)
    )
    scope.cost += 3

    def evaluate() -> Value:
        count, shift = turns(), rest()
        if not isinstance(count, Extended):
            if is_zero(shift):
                return _of_half_turns(head, count)
            if head == "exp":
                return _of_half_turns(head, count) * exp(shift)
            if head != "tan" and type(count) is fmpq:
                sine, cosine = _of_half_turns("sin", count), _of_half_turns("cos", count)
                if head == "sin":
                    return sine * cos(shift) + cosine * sin(shift)
                return cosine * cos(shift) - sine * sin(shift)
        return apply(head, count * (acb.pi() * 1j if head == "exp" else acb.pi()) + shift)

    return evaluate


def _cycling(derivatives: Callable[[Value], list[Value]]) -> Taylor:
    """The expansion of a function whose derivatives repeat."""

    def expansion(at: Value, length: int) -> list[Value]:
        cycle, scale, terms = derivatives(at), ONE, []
        for index in range(length):
            terms.append(cycle[index % len(cycle)] * scale)
            scale = tamed(scale / (index + 1))
        return terms

    return expansion


def integrating(value: Callable[[Value], Value], slope: Callable[[Value], Value]) -> Taylor:
    """The expansion of a function, from its derivative."""

    def expansion(at: Value, length: int) -> list[Value]:
        terms = taylor(slope, at, length - 1) if length > 1 else []
        return [value(at), *[term / (index + 1) for index, term in enumerate(terms)]]

    return expansion


def expanding(head: str, expansion: Taylor) -> None:
    SERIES_RULES[head] = lambda argument: compose(expansion, argument)


def _log_expansion(at: Value, length: int) -> list[Value]:
    if is_zero(at):
        raise Unevaluated("a series is taken at a branch point")
    terms, scale, step = [ZERO if at == 1 else log(at)], -ONE, divide(-ONE, at)
    for index in range(1, length):
        scale = tamed(scale * step)
        terms.append(scale / index)
    return terms


def _arcsine_slope(x: Value) -> Value:
    return divide(ONE, sqrt(1 - x) * sqrt(1 + x))


def _absolute_of_series(series: Series) -> Value:
    return series * sign(series) if is_real(series) else sqrt(series * apply("conjugate", series))


def _step_of_series(head: str, series: Series) -> Value:
    middle = centre(series)
    whole = apply(head, middle)
    if equal(whole, middle):
        side = sign(series - middle)
        return whole + (min(side, 0) if head == "floor" else max(side, 0))
    return whole


def _partwise(head: str) -> Callable[[Series], Value]:
    """For a derivative along the real direction."""
    return lambda series: series.map(lambda term: apply(head, term))


expanding("exp", _cycling(lambda at: [exp(at)]))
expanding("sin", _cycling(lambda at: [sin(at), cos(at), -sin(at), -cos(at)]))
expanding("cos", _cycling(lambda at: [cos(at), -sin(at), -cos(at), sin(at)]))
expanding("sinh", _cycling(lambda at: [sinh(at), cosh(at)]))
expanding("cosh", _cycling(lambda at: [cosh(at), sinh(at)]))
expanding("log", _log_expansion)
expanding("atan", integrating(atan, lambda x: divide(ONE, 1 + x * x)))
expanding("asin", integrating(asin, _arcsine_slope))
expanding("acos", integrating(acos, lambda x: -_arcsine_slope(x)))
SERIES_RULES.update(
    tan=lambda x: divide(sin(x), cos(x)),
    tanh=lambda x: divide(sinh(x), cosh(x)),
    sqrt=lambda x: x.raised(HALF),
    Abs=_absolute_of_series,
    floor=lambda x: _step_of_series("floor", x),
    ceiling=lambda x: _step_of_series("ceiling", x),
    **{head: _partwise(head) for head in ("re", "im", "conjugate")},
)
