"""Convolutions of the queue's quantities, and of their sums, without quadrature.

At moderate times, the convolution of two Poisson mixtures is the mixture of the convolved sequences. At large times one
factor must be the density of a passage down. The queue passes every state on its way, so that a passage by a states,
and then a quantity that goes from b to 0, is the same quantity from a + b.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

from flint import acb

from mm1sym.language.tree import INFINITY, ONE, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Unevaluated
from mm1sym.numeric.linear import affine, factors, new_symbol, product_of, sum_of
from mm1sym.numeric.meter import meter
from mm1sym.numeric.queue import values
from mm1sym.numeric.queue.functions import read_indices, require_positive, require_rates
from mm1sym.numeric.registry import Code, operator, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, finite, integer_or_none, is_real
from mm1sym.numeric.series import centre, compose

_MODERATE_TIME = 300
_LARGE_TIME = 2000
_MOST_PAIRS = 24


class _NotLinear(Exception):
    pass


@dataclass(frozen=True)
class _Term:
    """`weight` times a quantity, or times 1, summed over each of `ranges`, from the innermost."""

    weight: Expr
    quantity: Call | None
    ranges: tuple[tuple[Expr, ...], ...] = ()

    def least_start(self) -> Expr:
        assert self.quantity
        start = self.quantity.args[0]
        for k, first, _ in self.ranges:
            assert isinstance(k, Symbol)
            form = affine(start, k.name)
            if form is None or form[0] not in (ZERO, ONE):
                raise _NotLinear
            start = substitute(start, {k.name: first})
        return start


def _terms(body: Expr, t: str) -> list[_Term]:
    if t not in body.free:
        return [_Term(body, None)]
    above, below = factors(body, t)
    moving = [factor for factor in above + below if t in factor.free]
    if len(moving) != 1 or moving[0] not in above:
        raise _NotLinear
    above.remove(moving[0])
    match moving[0]:
        case Call("Add", parts):
            terms = [term for part in parts for term in _terms(part, t)]
        case Call("Sum", (summand, Symbol(name), first, last)) if t not in first.free | last.free:
            k = new_symbol()
            inner = _terms(substitute(summand, {name: k}), t)
            if len(inner) > 1:
                # Taken apart, the sums might diverge.
                raise _NotLinear
            terms = [replace(term, ranges=(*term.ranges, (k, first, last))) for term in inner]
        case Call(name, (*states, time, lam, mu)) as quantity if name in values.QUANTITIES and name != "Moment":
            if time != Symbol(t) or any(t in part.free for part in (*states, lam, mu)):
                raise _NotLinear
            terms = [_Term(ONE, quantity)]
        case _:
            raise _NotLinear
    return [replace(term, weight=product_of([term.weight, *above]) / product_of(below)) for term in terms]


def _summed(core: Expr, first: _Term, second: _Term) -> Expr:
    tree: Expr = first.weight * second.weight * core
    for bounds in (*first.ranges, *second.ranges):
        tree = call("Sum", tree, *bounds)
    return tree


def _pairs(node: Call) -> tuple[list[tuple[_Term, _Term]], Expr, Expr]:
    """The products of a term of each factor, and the rates, which all must share."""
    f, g, t, _ = node.args
    assert isinstance(t, Symbol)
    left, right = _terms(f, t.name), _terms(g, t.name)
    rates = {term.quantity.args[-2:] for term in left + right if term.quantity}
    if len(rates) != 1 or len(left) * len(right) > _MOST_PAIRS:
        raise _NotLinear
    lam, mu = rates.pop()
    if not lam.free | mu.free <= node.free:
        raise _NotLinear
    return list(product(left, right)), lam, mu


@shortcut("Convolution")
def by_uniformization(node: Call, scope: Scope) -> Code | None:
    try:
        pairs, lam, mu = _pairs(node)
    except _NotLinear:
        return None
    at, one = node.args[3], call("PassageCDF", 0, 0, 0, lam, mu)
    parts = [_summed(call("Convolved", *[_timeless(t.quantity or one) for t in pair], at), *pair) for pair in pairs]
    value, arguments = scope.compile(sum_of(parts)), [scope.compile(tree) for tree in (at, lam, mu)]

    def evaluate() -> Value:
        t, *rates = (code() for code in arguments)
        t = centre(t)
        if meter.analytic or any(isinstance(x, Extended) or not is_real(x) for x in (t, *rates)):
            raise Declined
        if not 0 <= ball(t * (rates[0] + rates[1])).real <= _MODERATE_TIME:
            raise Declined
        return value()

    return evaluate


@shortcut("Integral")
def from_time_zero(node: Call, scope: Scope) -> Code | None:
    body, t, start, end = node.args
    return by_uniformization(call("Convolution", 1, body, t, end), scope) if start == ZERO and end != INFINITY else None


def _timeless(quantity: Call) -> Call:
    return call(quantity.head, *quantity.args[:-3], 0, *quantity.args[-2:])


@operator("Convolved")
def convolved(node: Call, scope: Scope) -> Code:
    first, second, at = node.args
    assert isinstance(first, Call) and isinstance(second, Call)
    states = [(side.head, [scope.compile(state) for state in side.args[:-3]]) for side in (first, second)]
    arguments = [scope.compile(tree) for tree in (at, *first.args[-2:])]
    scope.cost += 30

    def evaluate() -> Value:
        t, lam, mu = (code() for code in arguments)
        sides = [(name, read_indices(name, [code() for code in codes])) for name, codes in states]
        require_positive(t, "a time", or_zero=True)
        for name, indices in sides:
            require_rates(name, lam, mu)
            if max(map(abs, indices), default=0) > 10**4:
                raise Unevaluated("a state is too large for a convolution")

        def expansion(time: Value, length: int) -> list[Value]:
            time, *rates = (x.real if type(x) is acb else x for x in (time, lam, mu))
            return [finite(acb(term)) for term in values.convolution(sides, time, rates[0], rates[1], length - 1)]

        return compose(expansion, t)

    return evaluate


@shortcut("Convolution")
def after_passage(node: Call, scope: Scope) -> Code | None:
    at, parts, spares = node.args[3], [], []
    try:
        pairs, lam, mu = _pairs(node)
        for pair in pairs:
            passage, other = sorted(pair, key=lambda term: _head(term) != "PassageDensity")
            name = _head(other)
            if _head(passage) != "PassageDensity" or name not in ("PassageDensity", "PassageCDF", "Transition"):
                return None
            assert passage.quantity and other.quantity
            if passage.quantity.args[1] != ZERO or other.quantity.args[1] != ZERO:
                return None
            start = passage.quantity.args[0] + other.quantity.args[0]
            parts.append(_summed(call(name, start, 0, at, lam, mu), *pair))
            # From state 0 there is no density.
            spares += [passage.least_start() - 1, other.least_start() - int(name == "PassageDensity")]
    except _NotLinear:
        return None
    value, steps, counts = scope.compile(sum_of(parts)), scope.compile(at * (lam + mu)), [*map(scope.compile, spares)]

    def evaluate() -> Value:
        size, spare = steps(), [integer_or_none(code()) for code in counts]
        if isinstance(size, Extended) or not ball(size).real > _LARGE_TIME or any(n is None or n < 0 for n in spare):
            raise Declined
        return value()

    return evaluate


def _head(term: _Term) -> str:
    return term.quantity.head if term.quantity else ""
