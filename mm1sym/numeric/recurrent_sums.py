"""Infinite sums whose terms obey a linear recurrence with constant coefficients, such as k^2 r^k U_k(x).

If the recurrence has the roots r, each as often as its degree plus one, then the terms' generating function is
N(w)/prod(1 - r w), and the first terms fix the polynomial N. The sum is its value at w = 1, however slow the series.
"""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import IMAGINARY_UNIT, INFINITY, ONE, ZERO, Call, Expr, Number, Symbol, call, substitute
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined, Undefined, Unevaluated
from mm1sym.numeric.linear import affine, exponential, factors, product_of, raised, sum_of
from mm1sym.numeric.meter import meter, precision_cost
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, divide, integer_or_none, is_real, tamed
from mm1sym.numeric.series import Series, centre

Roots = dict[Expr, Expr]
"""Each root of a recurrence, with the degree of the polynomial that multiplies its powers."""

_MOST_ROOTS = 16
_HIGHEST_ORDER = 80


class _NoRecurrence(Exception):
    pass


@shortcut("Sum")
def by_recurrence(node: Call, scope: Scope) -> Code | None:
    body, k, first, last = node.args
    assert isinstance(k, Symbol)
    if last != INFINITY:
        return None
    reader = _Reader(k.name)
    try:
        roots = reader.roots(body)
    except _NoRecurrence:
        return None
    term, start = scope.function(body, k), scope.compile(first)
    naturals = [scope.compile(substitute(tree, {k.name: first})) for tree in reader.naturals]
    pairs = [(scope.compile(root), scope.compile(degree)) for root, degree in roots.items()]

    def evaluate() -> Value:
        with ctx.workprec(ctx.prec + 32):
            try:
                index = integer_or_none(start())
                if index is None or not all(_is_natural(code()) for code in naturals):
                    raise Declined
                counted = [(root(), (integer_or_none(degree()) or 0) + 1) for root, degree in pairs]
                if sum(count for _, count in counted) > _HIGHEST_ORDER or not all(_is_small(r) for r, _ in counted):
                    raise Declined
                repeated = [root for root, count in counted for _ in range(count)]
                terms = [term(fmpq(index + shift)) for shift in range(len(repeated))]
                total = _total(terms, repeated)
                # The imaginary parts obey a recurrence of twice the order.
                later = (term(fmpq(index + shift)) for shift in range(len(terms), 2 * len(terms)))
                real = (
                    type(total) is acb and not is_real(total) and all(map(is_real, terms)) and all(map(is_real, later))
                )
            except (Undefined, Unevaluated) as obstacle:
                raise Declined from obstacle
            return acb(total.real) if real else total

    return evaluate


def _is_natural(value: Value) -> bool:
    count = integer_or_none(value)
    return count is not None and count >= 0


def _is_small(root: Value) -> bool:
    root = centre(root)
    return bool(abs(root) < 1 if type(root) is fmpq else abs(ball(root)) < arb(1))


def _total(terms: list[Value], roots: list[Value]) -> Value:
    if any(isinstance(term, Extended) and type(term) is not Series for term in terms):
        raise Declined
    meter.spend(5 + len(terms) ** 2 * precision_cost())
    divisor: Value = fmpq(1)
    for root in roots:
        terms = [terms[0], *[tamed(later - root * earlier) for earlier, later in zip(terms, terms[1:], strict=False)]]
        divisor = tamed(divisor * (1 - root))
    return divide(sum(terms[1:], terms[0]), divisor)


class _Reader:
    """Finds the roots from the form of a term. They hold if each of `naturals` is 0, 1, 2, ... at the first index."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.naturals: list[Expr] = []

    def roots(self, expr: Expr) -> Roots:
        above, below = ([f for f in side if self.name in f.free] for side in factors(expr, self.name))
        result: Roots = {ONE: ZERO}
        for factor in below:
            if growth := exponential(factor, self.name):
                result = _product(result, {1 / raised(*growth[:2]): ZERO})
                continue
            partner = next((other for other in above if _gamma_argument(other)), None)
            top, bottom = partner and _gamma_argument(partner), _gamma_argument(factor)
            if partner is None or top is None or bottom is None:
                raise _NoRecurrence
            above.remove(partner)
            result = _product(result, self._factorial_ratio(top, bottom))
        for factor in above:
            result = _product(result, self._of_factor(factor))
        return result

    def _natural(self, expr: Expr) -> Expr:
        self.naturals.append(expr)
        return expr

    def _slope(self, expr: Expr) -> Expr:
        form = affine(expr, self.name)
        if form is None:
            raise _NoRecurrence
        return form[0]

    def _factorial_ratio(self, top: Expr, bottom: Expr) -> Roots:
        if self._slope(top) != ONE or self._slope(bottom) != ONE:
            raise _NoRecurrence
        self._natural(bottom)
        return {ONE: self._natural(substitute(top - bottom, {self.name: 0}))}

    def _of_factor(self, expr: Expr) -> Roots:
        name = self.name
        if growth := exponential(expr, name):
            return {raised(*growth[:2]): ZERO}
        match expr:
            case Symbol():
                return {ONE: ONE}
            case Call("Add", terms):
                return _union([pair for term in terms for pair in self.roots(term).items()])
            case Call("Pow", (base, Number(exponent))) if exponent in (1, 2, 3):
                return self.roots(product_of([base] * int(exponent)))
            case Call("Pow" | "binomial" | "ff" | "rf", (base, count)) if name not in count.free:
                self._slope(base)
                return {ONE: self._natural(count)}
            case Call("binomial", (top, bottom)):
                return self._factorial_ratio(top, bottom)
            case Call("sin" | "cos" | "sinh" | "cosh" as head, (angle,)):
                rate = self._slope(angle) * (ONE if head.endswith("h") else IMAGINARY_UNIT)
                return {call("exp", rate): ZERO, call("exp", -rate): ZERO}
            case Call("chebyshevt" | "chebyshevu", (degree, x)) if name not in x.free:
                root, step = call("sqrt", x * x - 1), self._natural(self._slope(degree))
                return {(x + root) ** step: ZERO, (x - root) ** step: ZERO}
            case Call("fibonacci", (index,)):
                golden, step = call("GoldenRatio"), self._natural(self._slope(index))
                return {golden**step: ZERO, (1 - golden) ** step: ZERO}
            case Call("Sum", (body, Symbol(j), first, last)) if last == INFINITY and name not in body.free - {j}:
                if self._slope(first) == ONE:
                    return self.roots(substitute(body, {j: first}))
            case Call("Integral", (body, Symbol(t), start, end)) if (start, end) == (ZERO, INFINITY) and t != name:
                return self._passage_moment(body, t)
        raise _NoRecurrence

    def _passage_moment(self, body: Expr, t: str) -> Roots:
        """A passage down by k is a sum of k independent times, whose moment of order j is of degree j in k."""
        time = Symbol(t)
        match factors(body, t):
            case [weight, Call("PassageDensity", (i, j, clock, lam, mu))], [] if clock == time:
                power, order = weight.args if isinstance(weight, Call) and weight.head == "Pow" else (weight, ONE)
                fixed = order.free | j.free | lam.free | mu.free
                if power == time and fixed.isdisjoint((t, self.name)) and t not in i.free and self._slope(i) == ONE:
                    self._natural(i - j - 1)
                    return {call("Min", 1, mu / lam): self._natural(order)}
        raise _NoRecurrence


def _gamma_argument(expr: Expr) -> Expr | None:
    """The n for which `expr` is n!."""
    match expr:
        case Call("factorial" | "gamma" as head, (argument,)):
            return argument if head == "factorial" else argument - 1
    return None


def _product(left: Roots, right: Roots) -> Roots:
    return _union([(product_of([a, b]), sum_of([m, n])) for a, m in left.items() for b, n in right.items()])


def _union(pairs: list[tuple[Expr, Expr]]) -> Roots:
    result: Roots = {}
    for root, degree in pairs:
        result[root] = degree if result.get(root, degree) == degree else call("Max", result[root], degree)
    if len(result) > _MOST_ROOTS:
        raise _NoRecurrence
    return result
