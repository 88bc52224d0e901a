"""The Laplace transform of a tree, as another tree, by linearity and the operational rules.

Its leaves have heads of our own, which `transforms.py` and `laws.py` evaluate:

    Monomial(k, s)             the transform of t^k
    Resolvent(quantity, s)     that of a queue quantity, whose time is ignored
    TimesPower(F, k, s)        that of t^k f(t), where F is that of f
    Natural(k), Positive(c)    k or c, where a rule needs it to be such
    IsZero(s)                  the condition that a rate is 0
    Decaying(s)                s, where its real part must be positive
    Exchanged(operator)        an infinite sum or an integral, exchanged with the transform
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mm1sym.language.tree import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Call,
    E,
    Expr,
    Number,
    Symbol,
    call,
    heads,
    substitute,
    walk,
)
from mm1sym.numeric.linear import affine, exponential, factors, multiple, new_symbol, product_of, raised, sum_of
from mm1sym.numeric.queue.state_sums import last_reachable
from mm1sym.numeric.queue.values import QUANTITIES

_MOST_TERMS = 300


class NoRule(Exception):
    """The tree is not of a form that the rules cover."""


@dataclass
class Transformer:
    """With `monomial`, only exponential polynomials are covered, and it gives the tree for t^k exp(-s t)."""

    monomial: Callable[[Expr, Expr], Expr] | None = None
    _count: int = 0

    def transform(self, body: Expr, t: str, s: Expr) -> Expr:
        self._count += 1
        if self._count > _MOST_TERMS:
            raise NoRule
        above, below = factors(body, t)
        constants: list[Expr] = []
        degrees: list[Expr] = []
        rest: list[Expr] = []
        for factor, sign in [(factor, 1) for factor in above] + [(factor, -1) for factor in below]:
            if t not in factor.free:
                constants.append(factor if sign > 0 else 1 / factor)
            elif growth := exponential(factor, t):
                base, slope, intercept = growth
                constants.append(raised(base, intercept if sign > 0 else -intercept))
                rate = slope if base == E else slope * call("log", base)
                s = s - rate if sign > 0 else s + rate
            elif sign < 0:
                raise NoRule
            elif monomial := _as_power(factor, t):
                constants.append(monomial[0])
                degrees.append(monomial[1])
            else:
                rest.append(factor)
        return product_of([*constants, self._product(rest, sum_of(degrees), t, s)])

    def _product(self, rest: list[Expr], degree: Expr, t: str, s: Expr) -> Expr:
        if not rest:
            return self.monomial(degree, s) if self.monomial else call("Monomial", degree, s)
        for index, factor in enumerate(rest):
            others = [*rest[:index], *rest[index + 1 :], *([] if degree == ZERO else [Symbol(t) ** degree])]
            spread = self._distribute(factor, others, t, s)
            if spread is not None:
                return spread
        if len(rest) > 1 or self.monomial:
            raise NoRule
        inner = self._atom(rest[0], t, s)
        return inner if degree == ZERO else call("TimesPower", inner, degree, s)

    def _distribute(self, factor: Expr, others: list[Expr], t: str, s: Expr) -> Expr | None:
        def with_others(part: Expr) -> Expr:
            return self.transform(product_of([part, *others]), t, s)

        match factor:
            case Call("Add", terms):
                return sum_of(map(with_others, terms))
            case Call("Piecewise", args) if not any(t in condition.free for condition in args[1::2]):
                return Call("Piecewise", tuple(arg if n % 2 else with_others(arg) for n, arg in enumerate(args)))
            case Call("Pow", (base, exponent)) if t not in exponent.free and (form := affine(base, t)):
                m, n = new_symbol(), call("Natural", exponent)
                term = call("binomial", n, m) * form[1] ** (n - m) * (form[0] * Symbol(t)) ** m
                return call("Sum", with_others(term), m, 0, n)
            case Call("Pow", (base, Number(exponent))) if exponent in range(1, 5):
                return with_others(product_of([base] * int(exponent)))
            case Call("Integral" | "Derivative") if self.monomial:
                return with_others(self.closed_form(factor))
            case Call("Sum" | "Integral" as head, (body, Symbol(name), a, b)) if t not in a.free | b.free:
                if head == "Sum" and b == INFINITY:
                    b = last_reachable(body, name) or b
                    if t in b.free:
                        raise NoRule
                variable = new_symbol()
                body = substitute(body, {name: variable})
                result = call(head, with_others(body), variable, a, b)
                if head == "Sum" and INFINITY not in [*walk(a), *walk(b)]:
                    return result
                if self.monomial or not _may_exchange(head, body, t):
                    raise NoRule
                return call("Exchanged", result)
        return None

    def closed_form(self, node: Call) -> Expr:
        """An integral or a derivative of an exponential polynomial, written out."""
        body, variable, *rest = node.args
        assert isinstance(variable, Symbol)
        outer = self.monomial
        self.monomial = partial(_integrated if node.head == "Integral" else _differentiated, *rest)
        try:
            return self.transform(*_renamed(body, variable.name), ZERO)
        finally:
            self.monomial = outer

    def _atom(self, atom: Expr, t: str, s: Expr) -> Expr:
        match atom:
            case Call(name, (*states, time, lam, mu)) if name in QUANTITIES:
                if any(t in part.free for part in (*states, lam, mu)):
                    raise NoRule
                speed = _speed(time, t)
                scaled = call(name, *states, 0, product_of([speed, lam]), product_of([speed, mu]))
                return call("Resolvent", scaled, s) / (speed if name == "PassageDensity" else ONE)
            case Call("Derivative", (body, Symbol(x), order, at)) if t not in (body.free - {x}) | order.free:
                speed, k = _speed(at, t), new_symbol()
                body, x = _renamed(body, x)
                order, slowed = call("Natural", order), _slowed(s, speed)
                initial = slowed ** (order - 1 - k) * call("Derivative", body, Symbol(x), k, 0)
                return (slowed**order * self.transform(body, x, slowed) - call("Sum", initial, k, 0, order - 1)) / speed
            case Call("Convolution", (f, g, Symbol(x), at)) if t not in (f.free | g.free) - {x}:
                speed = _speed(at, t)
                first, second = (self.transform(*_renamed(body, x), _slowed(s, speed)) for body in (f, g))
                return first * second / speed
            case Call("Integral", (body, Symbol(x), a, b)) if t not in body.free - {x} and t not in a.free & b.free:
                end, fixed = (b, a) if t in b.free else (a, b)
                speed, slowed = _speed(end, t), _slowed(s, _speed(end, t))
                start = ZERO if fixed == ZERO else call("Integral", body, Symbol(x), 0, fixed)
                running = (self.transform(*_renamed(body, x), slowed) - start) * call("Monomial", 0, s)
                return running if end is b else -running
        raise NoRule


def _renamed(body: Expr, name: str) -> tuple[Expr, str]:
    variable = new_symbol()
    return substitute(body, {name: variable}), variable.name


def _integrated(start: Expr, end: Expr, degree: Expr, s: Expr) -> Expr:
    """The integral of u^degree exp(-s u)."""
    k, m = call("Natural", degree), new_symbol()

    def tail(x: Expr, rate: Expr) -> Expr:
        if INFINITY in walk(x):
            raise NoRule
        if x == ZERO:
            return call("factorial", k) / rate ** (k + 1)
        if degree == ZERO:
            return call("exp", -s * x) / rate
        return call("exp", -s * x) * call("Sum", call("ff", k, m) * x ** (k - m) / rate ** (m + 1), m, 0, k)

    if end == INFINITY:
        return tail(start, call("Decaying", s))
    plain = (end ** (k + 1) - (ZERO if start == ZERO else start ** (k + 1))) / (k + 1)
    return call("Piecewise", plain, call("IsZero", s), tail(start, s) - tail(end, s), TRUE)


def _differentiated(order: Expr, at: Expr, degree: Expr, s: Expr) -> Expr:
    """A derivative of u^degree exp(-s u), by Leibniz's rule."""
    n, k, m = call("Natural", order), call("Natural", degree), new_symbol()
    if degree == ZERO:
        return (-s) ** n * call("exp", -s * at)
    term = call("binomial", n, m) * call("ff", k, m) * at ** (k - m) * (-s) ** (n - m)
    return call("exp", -s * at) * call("Sum", term, m, 0, call("Min", n, k))


def _as_power(factor: Expr, t: str) -> tuple[Expr, Expr] | None:
    """c^k and k, if the factor is (c t)^k."""
    base, exponent = factor.args if isinstance(factor, Call) and factor.head == "Pow" else (factor, ONE)
    slope = multiple(base, t)
    if slope is None or t in exponent.free:
        return None
    return (ONE if slope == ONE else slope ** call("Natural", exponent)), exponent


def _speed(time: Expr, t: str) -> Expr:
    speed = multiple(time, t)
    if speed is None:
        raise NoRule
    return speed if speed == ONE else call("Positive", speed)


def _slowed(s: Expr, speed: Expr) -> Expr:
    return s if speed == ONE else s / speed


def _may_exchange(head: str, body: Expr, t: str) -> bool:
    """Whether each term keeps one sign for large t, so that no mass can escape between terms that cancel."""
    quantities = [node for node in walk(body) if isinstance(node, Call) and node.head in QUANTITIES and t in node.free]
    return len(quantities) == (head == "Sum") and "Derivative" not in heads(body)
