"""Probability laws on (0, oo), and Expectation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import acb, ctx, fmpq, fmpz

from mm1sym.language.tree import INFINITY, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Undefined, Unevaluated
from mm1sym.numeric.functions.elementary import exp
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.outcome import value_text
from mm1sym.numeric.registry import Code, function, operator, samples
from mm1sym.numeric.scalars import ONE, Extended, Value, as_integer, ball, divide, finite, is_zero, power, sign
from mm1sym.numeric.series import Series, centre, compose
from mm1sym.numeric.transform_trees import NoRule, Transformer
from mm1sym.numeric.transforms import Outside, natural


@dataclass(frozen=True, eq=False)
class Law(Extended):
    family: str
    parameters: tuple[Value, ...]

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
        if self.family == "Uniform":
            return _uniform_moment(k, s, *self.parameters)
        total = fmpq(0)
        for weight, shape, rate in self.phases():
            edge = centre(s + rate)
            if sign(edge if type(edge) is fmpq else acb(edge.real)) <= 0:
                raise Outside
            rising = fmpz(shape).rising(k)
            total = total + weight * rising * power(divide(rate, rate + s), shape) * power(rate + s, -k)
        return total


def _uniform_moment(k: int, s: Value, a: Value, b: Value) -> Value:
    if Series in (type(a), type(b)):
        raise Unevaluated("a derivative in the ends of a uniform law is not supported")
    if type(s) is Series:
        return compose(
            lambda at, length: [_uniform_moment(k + n, at, a, b) * (-1) ** n / fmpz.fac_ui(n) for n in range(length)], s
        )
    if is_zero(s):
        return divide(power(b, k + 1) - power(a, k + 1), (k + 1) * (b - a))
    meter.spend(50 * precision_cost())
    with ctx.workprec(ctx.prec + 32):
        if (ball(s * a)).real > k + 1:
            mass = (ball(s * a).gamma_upper(k + 1) - ball(s * b).gamma_upper(k + 1)) / ball(s) ** (k + 1)
        else:
            upper, lower = (ball(power(y, k + 1)) * ball(-s * y).hypgeom_1f1(k + 1, k + 2) for y in (b, a))
            mass = (upper - lower) / (k + 1)
        return finite(divide(mass, b - a))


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
def law_moment(degree: Value, s: Value, law: Value) -> Value:
    return as_law(law).moment(int(natural(degree).p), s)


@operator("Expectation")
def expectation(node: Call, scope: Scope) -> Code:
    body, y, law_tree = node.args
    assert isinstance(y, Symbol)
    the_law, shape, rate, low, high = (Symbol(f"#{name}") for name in ("law", "shape", "rate", "low", "high"))
    try:
        tree = Transformer(lambda degree, s: call("LawMoment", degree, s, the_law)).transform(body, y.name, ZERO)
        closed_form: Callable[[Value], Value] | None = scope.function(tree, the_law)
    except NoRule:
        closed_form = None
    at_point = scope.function(body, y)
    # In units of the law's own scale, so that quadrature sees where the mass lies
    u = Symbol("#u")
    scaled = substitute(body, {y.name: u / rate}) * u ** (shape - 1) * call("exp", -u)
    erlang = scope.function(call("Integral", scaled, u, 0, INFINITY) / call("factorial", shape - 1), shape, rate)
    uniform = scope.function(call("Integral", body, y, low, high) / (high - low), low, high)
    law_code = scope.compile(law_tree)

    def evaluate() -> Value:
        law = as_law(law_code())
        if law.family == "Deterministic":
            return at_point(law.parameters[0])
        if closed_form:
            try:
                return closed_form(law)
            except (Outside, Undefined):
                pass
        if law.family == "Uniform":
            return uniform(*law.parameters)
        return sum([weight * erlang(fmpq(shape), rate) for weight, shape, rate in law.phases()], fmpq(0))

    return evaluate
