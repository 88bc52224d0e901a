"""Probability laws on (0, oo), and Expectation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cmp_to_key, partial
from itertools import pairwise

from flint import arb, ctx, fmpq, fmpz

from mm1sym.language.tree import BINDERS, INFINITY, TRUE, ZERO, Call, Expr, Symbol, call, map_args, substitute
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.elementary import exp, maximum, minimum
from mm1sym.numeric.landmarks import degree, switches
from mm1sym.numeric.linear import new_symbol
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.outcome import value_text
from mm1sym.numeric.registry import Code, function, operator, samples
from mm1sym.numeric.scalars import (
    ONE,
    OO,
    Extended,
    Value,
    as_integer,
    ball,
    compare,
    divide,
    finite,
    is_zero,
    power,
    sign,
)
from mm1sym.numeric.series import Series, centre, compose
from mm1sym.numeric.transform_trees import NoRule, Transformer
from mm1sym.numeric.transforms import Outside, decaying, natural


@dataclass(frozen=True, eq=False)
class Law(Extended):
    family: str
    parameters: tuple[Value, ...]
    # Moments count only the mass in this range.
    window: tuple[Value, Value] = (fmpq(0), OO)

    def __str__(self) -> str:
        return f"{self.family}({', '.join(map(value_text, self.parameters))})"

    def phases(self) -> list[tuple[Value, int, Value]]:
        """The weights, shapes and rates, if the law is a mixture of Erlang laws."""
        match self.family, self.parameters:
            case "Exponential", (rate,):
                return [(ONE, 1, rate)]
            case "Erlang", (shape, rate):
                return [(ONE, as_integer(shape), rate)]
            case "Hyperexponential", (p, first, second):
                return [(weight, 1, rate) for weight, rate in ((p, first), (1 - p, second)) if not is_zero(weight)]
        return []

    def mean(self) -> Value:
        return self.moment(1, fmpq(0))

    def moment(self, k: int, s: Value) -> Value:
        """E[Y^k exp(-s Y)]. Raises `Outside` where it does not converge absolutely."""
        meter.spend((10 + k / 10) * precision_cost())
        if self.family == "Deterministic":
            return power(self.parameters[0], k) * exp(-s * self.parameters[0])
        low, high = self.window
        if self.family == "Uniform":
            a, b = self.parameters
            low, high = maximum(a, low), minimum(b, high)
            return divide(_power_integral(k, s, low, high), b - a) if compare(low, high) < 0 else fmpq(0)
        total = fmpq(0)
        for weight, shape, rate in self.phases():
            if high is OO:
                decaying(s + rate)
            if high is OO and is_zero(low):
                part = fmpz(shape).rising(k) * power(divide(rate, rate + s), shape) * power(rate + s, -k)
            else:
                part = power(rate, shape) * _power_integral(k + shape - 1, s + rate, low, high) / fmpz.fac_ui(shape - 1)
            total = total + weight * part
        return total


def _power_integral(k: int, s: Value, a: Value, b: Value) -> Value:
    """The integral of y^k exp(-s y) from a to b."""
    if Series in (type(a), type(b)):
        raise Unevaluated("a derivative in the ends of a law's range is not supported")
    if type(s) is Series:
        return compose(
            lambda at, length: [_power_integral(k + n, at, a, b) * (-1) ** n / fmpz.fac_ui(n) for n in range(length)], s
        )
    if is_zero(s):
        return (power(b, k + 1) - power(a, k + 1)) / (k + 1)
    meter.spend((20 + k) * precision_cost())

    def beyond(y: Value) -> Value:
        total = term = ball(1 / s)
        for order in range(1, k + 1):
            term = term * y * s / order
            total += term
        return ball(-s * y).exp() * total * arb.fac_ui(k) / ball(s) ** k

    with ctx.workprec(ctx.prec + 32):
        if b is OO or abs(ball(s * b)) > k + 1:
            return finite(beyond(a) - (0 if b is OO else beyond(b)))
        upper, lower = (ball(power(y, k + 1)) * ball(-s * y).hypgeom_1f1(k + 1, k + 2) for y in (b, a))
        return finite((upper - lower) / (k + 1))


def _law(family: str, *parameters: Value) -> Law:
    plain = [centre(parameter) for parameter in parameters]
    if any(isinstance(parameter, Extended) for parameter in plain):
        raise Undefined("a law's parameter is not a finite number")
    if family == "Uniform":
        valid = sign(plain[0]) >= 0 and sign(plain[1] - plain[0]) > 0
    elif family == "Hyperexponential":
        valid = sign(plain[0]) >= 0 and sign(1 - plain[0]) >= 0 and sign(plain[1]) > 0 and sign(plain[2]) > 0
    else:
        valid = all(sign(parameter) > 0 for parameter in plain) and (family != "Erlang" or as_integer(plain[0]) > 0)
    if not valid:
        raise Undefined(f"the parameters of {family} are out of range")
    return Law(family, parameters)


for _family in ("Exponential", "Deterministic", "Erlang", "Hyperexponential", "Uniform"):
    function(_family, extended=True)(partial(_law, _family))


def as_law(value: Value) -> Law:
    if not isinstance(value, Law):
        raise Undefined("a law is needed")
    return value


@samples("law")
@cache
def sample_laws() -> Sequence[Expr]:
    """Each family in turn, with means below, at and above 1, and variances from none to large."""
    table = [
        "Exponential 1", "Deterministic 1", "Erlang 2 1", "Hyperexponential 1/2 1 2", "Uniform 0 1",
        "Exponential 1/2", "Deterministic 2", "Erlang 3 3", "Hyperexponential 1/10 1/8 3", "Uniform 1 3",
        "Exponential 3", "Deterministic 1/3", "Erlang 5 7", "Hyperexponential 2/3 5 1/4", "Uniform 1/5 1/2",
        "Exponential 2/17", "Deterministic 23/4", "Erlang 4 3/5", "Hyperexponential 99/100 20 1/10", "Uniform 1/2 11",
        "Exponential 25", "Deterministic 1/40", "Erlang 12 5", "Hyperexponential 1/4 9 13", "Uniform 7/3 5/2",
    ]  # fmt: skip
    return [call(family, *map(Fraction, parameters)) for family, *parameters in map(str.split, table)]


@function("LawMoment", extended=True)
def law_moment(order: Value, s: Value, law: Value) -> Value:
    return as_law(law).moment(int(natural(order).p), s)


@function("LawEnd", extended=True)
def law_end(law: Value, index: Value) -> Value:
    """An end of the law's range, where its cdf may have a kink or a jump."""
    law = as_law(law)
    return fmpq(0) if law.phases() else law.parameters[-as_integer(index)]


def _on_piece(expr: Expr, y: str, inside: Symbol) -> Expr:
    """`expr` between two of its kinks in y, with each condition tested at a point `inside` that piece."""
    if y not in expr.free or not isinstance(expr, Call) or expr.head in BINDERS:
        return expr

    def tested(relation: str, left: Expr, right: Expr) -> Expr:
        return substitute(call(relation, left, right), {y: inside})

    match expr:
        case Call("Abs", (a,)):
            expr = call("Piecewise", a, tested("Ge", a, ZERO), -a, TRUE)
        case Call("Min" | "Max" as head, (a, b)):
            expr = call("Piecewise", a, tested("Le" if head == "Min" else "Ge", a, b), b, TRUE)
        case Call("Piecewise", args):
            expr = Call("Piecewise", tuple(substitute(a, {y: inside}) if n % 2 else a for n, a in enumerate(args)))
    return map_args(expr, lambda arg: _on_piece(arg, y, inside))


def _closed_form(body: Expr, y: Symbol, scope: Scope) -> Callable[[Law], Value] | None:
    """For a body that is an exponential polynomial between kinks at the zeros of linear functions."""
    the_law, inside = new_symbol(), new_symbol()
    kinks = [switch for switch in switches(body) if y.name in switch.free]
    if any(degree(kink, y.name) != 1 for kink in kinks):
        return None
    try:
        transformer = Transformer(lambda order, s: call("LawMoment", order, s, the_law))
        piece = scope.function(transformer.transform(_on_piece(body, y.name, inside), y.name, ZERO), the_law, inside)
    except NoRule:
        return None
    lines = [scope.function(kink, y) for kink in kinks]

    def evaluate(law: Law) -> Value:
        roots = [divide(line(fmpq(0)), line(fmpq(0)) - line(ONE)) for line in lines]
        cuts = sorted([root for root in roots if sign(root) > 0], key=cmp_to_key(compare))
        total = fmpq(0)
        for low, high in pairwise([fmpq(0), *cuts, OO]):
            if compare(low, high) < 0:
                total = total + piece(replace(law, window=(low, high)), low + 1 if high is OO else (low + high) / 2)
        return total

    return evaluate


@operator("Expectation")
def expectation(node: Call, scope: Scope) -> Code:
    body, y, law_tree = node.args
    assert isinstance(y, Symbol)
    shape, rate, low, high = (new_symbol() for _ in range(4))
    closed_form = _closed_form(body, y, scope)
    at_point = scope.function(body, y)
    # In units of the law's own scale, so that quadrature sees where the mass lies
    u = new_symbol()
    scaled = substitute(body, {y.name: u / rate}) * u ** (shape - 1) * call("exp", -u)
    erlang = scope.function(call("Integral", scaled, u, 0, INFINITY) / call("factorial", shape - 1), shape, rate)
    uniform = scope.function(call("Integral", body, y, low, high) / (high - low), low, high)
    law_code, commutes = scope.compile(law_tree), scope.commutes(node)

    def evaluate() -> Value:
        law = as_law(law_code())
        if law.family == "Deterministic":
            return at_point(law.parameters[0])
        if closed_form and commutes():
            try:
                return closed_form(law)
            except (Outside, Undefined, Unevaluated):
                pass
        if law.family == "Uniform":
            return uniform(*law.parameters)
        return sum([weight * erlang(fmpq(shape), rate) for weight, shape, rate in law.phases()], fmpq(0))

    return evaluate
