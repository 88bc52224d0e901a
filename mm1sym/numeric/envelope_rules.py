"""The envelope of an expression. Each rule is an inequality that holds on the whole ray, or gives up."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from flint import acb, arb, fmpq

from mm1sym.language.tree import RELATIONS, Call, Expr, Symbol, call
from mm1sym.numeric.arithmetic import SIGNS
from mm1sym.numeric.branches import guarded
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.envelopes import Envelope, OnEnvelopes
from mm1sym.numeric.functions.combinatorial import reciprocal_gamma
from mm1sym.numeric.functions.polynomials import FAMILIES, coefficients
from mm1sym.numeric.growth import LOG_LOG, Growth, Unbounded, X, of_scale
from mm1sym.numeric.landmarks import calls_on
from mm1sym.numeric.meter import meter
from mm1sym.numeric.registry import apply
from mm1sym.numeric.scalars import (
    HALF,
    ONE,
    ZERO,
    Value,
    ball,
    exactly,
    integer_or_none,
    is_real,
    is_zero,
    magnitude,
    power,
)
from mm1sym.numeric.series import taylor

_WITHIN_ONE = acb(arb(0, 1))
_UNIT_BOX = acb(arb(0, 1), arb(0, 1))
_UP_TO_ONE = acb(arb(0.5, 0.5))


def _is_constant(f: Envelope) -> bool:
    """Whether it is just a ball. The function may still vary within it."""
    return not any(growth.powers for _, growth in f.terms)


def _real(value: Value) -> Value:
    value = exactly(value if type(value) is fmpq else acb(value.real))
    return value if type(value) is fmpq else value.real


def _of_bounded(head: str, f: Envelope, *others: Value) -> Envelope:
    """A function of a bounded argument: by Taylor's formula to second order, or just its range."""
    whole, small = f.values(), f.part(-1)

    def function(x: Value) -> Value:
        return apply(head, x, *others)

    if not (f.ray.sharp and f.is_bounded and small.terms) or not magnitude(small.values()) < 0.25:
        return f.like(function(whole))
    with meter.mode(analytic=True):
        guarded(head, lambda *_: ZERO, [True] + [False] * len(others))(ball(whole), *others)
    value, slope = taylor(function, f.part(0).values(), 2)
    return (small * taylor(function, whole, 3)[2] + slope) * small + value


def _normalized(f: Envelope) -> tuple[Envelope, Growth]:
    """A bounded envelope, and the growth that it is to be multiplied by."""
    if not f.terms:
        raise Unbounded
    leading = f.terms[0][1]
    if not f.ray.sharp:
        return f.like(f.collapsed()[0]), leading
    rest = [(factor, growth / leading) for factor, growth in f.terms[1:]]
    return Envelope(f.ray, rest) + f.terms[0][0], leading


def _exponential_of_large(f: Envelope, prime: int = 1) -> Envelope:
    """exp(f) or prime^f, where no term of f is bounded."""
    scales = [growth.as_scale() for _, growth in f.terms]
    turning = ONE if f.is_real else _UNIT_BOX
    if None not in scales:
        rates = {(scale, prime): _real(term[0]) for scale, term in zip(scales, f.terms, strict=True) if scale}
        return f.like(turning, Growth(rates))
    # The exponent is at most a negative multiple of x.
    factor, growth = f.collapsed()
    if not ball(factor).real < 0:
        raise Unbounded
    rate = ball(factor).real.upper() / (X / growth).values(f.ray.start).upper()
    return f.like(turning * _UP_TO_ONE, Growth({((1, 0), prime): rate.upper()}))


def _exp(f: Envelope) -> Envelope:
    if f.is_bounded:
        return _of_bounded("exp", f)
    if f.part(None).terms:
        raise Unbounded
    return _exponential_of_large(f.part(1)) * _of_bounded("exp", f.part(0, -1))


def _log(f: Envelope) -> Envelope:
    bounded, growth = _normalized(f)
    if LOG_LOG in dict(growth.rates):
        raise Unbounded
    terms = [(rate if type(rate) is fmpq else acb(rate), of_scale(scale)) for scale, rate in growth.rates]
    return Envelope(f.ray, terms) + _of_bounded("log", bounded)


def _to_constant(f: Envelope, exponent: Value) -> Envelope:
    count = integer_or_none(exponent)
    if count is not None and 0 <= count <= (4 if len(f.terms) > 1 else 0):
        return reduce(Envelope.__mul__, [f] * count, f.like(ONE))
    bounded, growth = _normalized(f)
    turning = ONE if is_real(exponent) or not growth.powers else _UNIT_BOX
    return _of_bounded("Pow", bounded, exponent) * f.like(turning, growth ** _real(exponent))


def _of_constant(base: Value, f: Envelope) -> Envelope:
    if is_zero(base):
        return f.like(power(base, fmpq(f.sign())))
    if f.is_whole and not (is_real(base) and ball(base).real > 0) and abs(ball(base)) > 0:
        size = abs(base) if type(base) is fmpq else exactly(acb(abs(base)))
        return _of_constant(size, f) * (_WITHIN_ONE if is_real(base) else _UNIT_BOX)
    if type(base) is not fmpq or base < 0 or base.height_bits() > 48 or f.part(None).terms:
        return _exp(f * apply("log", base))
    result = _exp(f.part(-1) * apply("log", base)) * power(base, f.part(0).values())
    for whole, direction in ((base.p, 1), (base.q, -1)):
        for prime, count in whole.factor():
            result = result * _exponential_of_large(f.part(1) * (direction * int(count)), int(prime))
    return result


def _power(base: Envelope, exponent: Envelope) -> Envelope:
    if _is_constant(exponent):
        return _to_constant(base, exactly(exponent.values()))
    if _is_constant(base):
        return _of_constant(exactly(base.values()), exponent)
    return _exp(exponent * _log(base))


def _gamma(f: Envelope, direction: int = 1) -> Envelope:
    """Gamma or its reciprocal. For a*x + b with 2|b| <= a*x, by Stirling's formula with |remainder| <= 1/(3 a x)."""
    if _is_constant(f):
        return f.like(apply("gamma", f.values()) if direction > 0 else reciprocal_gamma(f.values()))
    if f.is_bounded:
        return _to_constant(_of_bounded("gamma", f), fmpq(direction))
    (a, growth), b = f.terms[0], Envelope(f.ray, f.terms[1:]).values()
    least, size = ball(a).real * f.ray.start, magnitude(b)
    if not growth.is_same(X) or not is_real(a) or not least >= 2 * size + 1:
        raise Unbounded
    error = (size * (3 * size + 0.5) + fmpq(1, 3)) / least
    correction = (2 * acb.pi()).sqrt() ** direction * (error * (_WITHIN_ONE if is_real(b) else _UNIT_BOX)).exp()
    x, exponent = f.like(ONE, X), (f.like(a, X) + (b - HALF)) * direction
    main = _exponential_of_large(exponent * f.like(ONE, of_scale((0, 1))) - x * (a * direction))
    return main * correction if a == 1 else main * correction * _of_constant(a, exponent)


def _binomial(n: Envelope, k: Envelope) -> Envelope:
    if _is_constant(n) and k.is_whole:
        return _gamma(k - n) * _gamma(-n, -1) * _gamma(k + 1, -1) * _WITHIN_ONE
    return _gamma(n + 1) * _gamma(k + 1, -1) * _gamma(n - k + 1, -1)


def _positive(f: Envelope, least: int) -> Envelope:
    """The same envelope, once it is known to exceed `least`."""
    if (f - least).sign() <= 0:
        raise Unbounded
    return f


def _circular(head: str, f: Envelope) -> Envelope:
    if f.is_bounded:
        return _of_bounded(head, f)
    if f.is_real:
        return f.like(_WITHIN_ONE)
    return (_exp(f * acb(0, 1)) + _exp(f * acb(0, -1)) * (1 if head == "cos" else -1)) / (
        2 if head == "cos" else acb(0, 2)
    )


def _odd_step(head: str, limit: Value, shortfall: OnEnvelopes, f: Envelope) -> Envelope:
    """An odd function that for y > 1 is below its limit by at most `shortfall(y)`."""
    if f.is_bounded:
        return _of_bounded(head, f)
    side = f.sign()
    return (limit - shortfall(_positive(f * side, 1)) * _UP_TO_ONE) * side


def _erfc(f: Envelope) -> Envelope:
    return 1 - _odd_step("erf", ONE, lambda y: _exp(-y * y), f)


def _absolute(f: Envelope) -> Envelope:
    factor, growth = f.collapsed()
    return f * f.sign() if f.is_real and not ball(factor).contains(0) else f.like(apply("Abs", factor), growth)


def _floor(f: Envelope) -> Envelope:
    if not f.is_real:
        raise Unbounded
    return f.like(acb(ball(f.values()).real.floor())) if f.is_bounded else f - _UP_TO_ONE


def _polynomial(head: str, n: Envelope, x: Envelope) -> Envelope:
    degree = integer_or_none(n.values()) if _is_constant(n) else None
    if degree is not None and 0 <= degree <= 60:
        return reduce(lambda total, factor: total * x + factor, reversed(coefficients(head, degree)), x.like(ZERO))
    at = x.values()
    within = abs(at) <= 1 if type(at) is fmpq else is_real(at) and abs(at.real) <= 1
    if head in ("laguerre", "hermite") or not within or not n.is_whole:
        raise Unbounded
    return (_positive(n, 0) + 1 if head == "chebyshevu" else n.like(ONE)) * _WITHIN_ONE


def _bessel(head: str, order: Envelope, z: Envelope) -> Envelope:
    """For an order >= 0: |J|, |I| <= |z/2|^order e^|z|/order!, and for z > 0, |J| <= 1 and I <= e^z/(2 sqrt(z))."""
    if order.is_whole and order.sign() < 0:
        order = -order
    if order.sign() < 0:
        raise Unbounded
    if z.is_bounded:
        box = _WITHIN_ONE if z.is_real and order.is_whole else _UNIT_BOX
        return _power(_absolute(z * HALF), order) * _gamma(order + 1, -1) * (box * magnitude(z.values()).exp())
    z = _positive(z, 0)
    return z.like(_WITHIN_ONE) if head == "besselj" else _exp(z) * _to_constant(z, -HALF) * (_UP_TO_ONE / 2)


def _besselk(order: Envelope, z: Envelope) -> Envelope:
    """K <= sqrt(pi/(2 z)) exp(order^2/(2 z) - z), from its integral and cosh(t) >= 1 + t^2/2."""
    if not order.is_real:
        raise Unbounded
    root = _to_constant(_positive(z, 0), -HALF)
    return _exp(order * order / (z * 2) - z) * root * (_UP_TO_ONE * 1.26)


def _upper_gamma(a: Envelope, z: Envelope) -> Envelope:
    """Between 0 and 2 z^(a - 1) exp(-z), once z > 2|a| + 2."""
    if not a.is_real:
        raise Unbounded
    _positive(z - 2 * _absolute(a), 2)
    return _power(z, a - 1) * _exp(-z) * (2 * _UP_TO_ONE)


def _fibonacci(f: Envelope) -> Envelope:
    root = acb(5).sqrt()
    return _of_constant((1 + root) / 2, _positive(f, 2)) * ((1 + _WITHIN_ONE / 4) / root)


def _harmonic(f: Envelope, order: Envelope | None = None) -> Envelope:
    if order is not None:
        raise Unbounded
    return _log(_positive(f, 1)) + acb(arb.const_euler()) + _UP_TO_ONE / 2 / f


def _zeta(f: Envelope, shift: Envelope | None = None) -> Envelope:
    if shift is not None:
        raise Unbounded
    return _of_constant(HALF, _positive(f, 2)) * (1 + 2 * _UP_TO_ONE) + 1


def _holds(head: str, left: Envelope, right: Envelope) -> bool:
    order = (left - right).sign()
    return order in SIGNS[head] if head in SIGNS else (order == 0) == (head == "Eq")


def _with_head(rule: Callable[..., Value], *heads: str) -> dict[str, Callable[..., Value]]:
    return {head: lambda *args, head=head: rule(head, *args) for head in heads}


_RULES: dict[str, Callable[..., Value]] = {
    "Add": lambda *terms: reduce(Envelope.__add__, terms),
    "Mul": lambda *factors: reduce(Envelope.__mul__, factors),
    "Neg": Envelope.__neg__,
    "1/": lambda f: _to_constant(f, -ONE),
    "1/gamma": lambda f: _gamma(f, -1),
    "Pow": _power,
    "sqrt": lambda f: _to_constant(f, HALF),
    "exp": _exp,
    "log": _log,
    "sinh": lambda f: (_exp(f) - _exp(-f)) * HALF,
    "cosh": lambda f: (_exp(f) + _exp(-f)) * HALF,
    "tanh": lambda f: _odd_step("tanh", ONE, lambda y: _exp(y * -2) * 2, f),
    "atan": lambda f: _odd_step("atan", acb.pi() / 2, Envelope.inverse, f),
    "erf": lambda f: 1 - _erfc(f),
    "erfc": _erfc,
    "Abs": _absolute,
    "floor": _floor,
    "ceiling": lambda f: -_floor(-f),
    "Max": lambda *args: reduce(lambda a, b: a if _holds("Ge", a, b) else b, args),
    "Min": lambda *args: reduce(lambda a, b: a if _holds("Le", a, b) else b, args),
    "KroneckerDelta": lambda a, b: a.like(int(_holds("Eq", a, b))),
    "And": lambda *conditions: all(conditions),
    "gamma": _gamma,
    "factorial": lambda f: _gamma(f + 1),
    "binomial": _binomial,
    "rf": lambda x, k: _gamma(x + k) * _gamma(x, -1),
    "ff": lambda x, k: _binomial(x, k) * _gamma(k + 1),
    "beta": lambda a, b: _gamma(a) * _gamma(b) * _gamma(a + b, -1),
    "catalan": lambda n: _gamma(n * 2 + 1) * _gamma(n + 1, -1) * _gamma(n + 2, -1),
    "fibonacci": _fibonacci,
    "besselk": _besselk,
    "uppergamma": _upper_gamma,
    "digamma": lambda f: _log(_positive(f, 0)) - _UP_TO_ONE / f,
    "harmonic": _harmonic,
    "zeta": _zeta,
    **_with_head(_holds, *RELATIONS),
    **_with_head(_circular, "sin", "cos"),
    **_with_head(_of_bounded, "tan", "asin", "acos"),
    **_with_head(_bessel, "besseli", "besselj"),
    **_with_head(_polynomial, *FAMILIES),
}


def _reciprocal(expr: Expr, name: str) -> Expr:
    """Factor by factor, since the ball of a product, or of a power that turns, may hold 0."""
    if name not in expr.free:
        return 1 / expr
    match expr:
        case Call("Mul", factors):
            return call("Mul", *[_reciprocal(factor, name) for factor in factors])
        case Call("Pow", (base, exponent)):
            return base**-exponent
        case Call("exp", (exponent,)):
            return call("exp", -exponent)
        case Call("gamma" | "factorial" as head, (argument,)):
            return call("1/gamma", argument if head == "gamma" else argument + 1)
    return call("1/", expr)


def on_envelopes(body: Expr, name: str, scope: Scope) -> OnEnvelopes | None:
    """`body` as a function of the envelope of its variable, if each of its parts has a rule."""
    if any(node.head not in _RULES and node.head not in ("Div", "Piecewise") for node in calls_on(body, name)):
        return None

    def function(x: Envelope) -> Envelope:
        known: dict[Expr, Value] = {Symbol(name): x}

        def visit(node: Expr) -> Value:
            if node not in known:
                known[node] = compute(node)
            return known[node]

        def compute(node: Expr) -> Value:
            if name not in node.free:
                value = scope.compile(node)()
                return value if isinstance(value, bool) else x.like(value)
            assert isinstance(node, Call)
            if node.head == "Div":
                return visit(node.args[0]) * visit(_reciprocal(node.args[1], name))
            if node.head != "Piecewise":
                return _RULES[node.head](*map(visit, node.args))
            for piece, condition in zip(node.args[::2], node.args[1::2], strict=True):
                if visit(condition):
                    return visit(piece)
            raise Unbounded

        return visit(body)

    return function
