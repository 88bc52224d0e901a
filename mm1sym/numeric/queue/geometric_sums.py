"""Sums of g^k times a quantity whose state moves with k, at large t, where term by term would take about t terms.

Each quantity is a combination of D(m) = P(X = -m) and T(m) = P(X <= -m), for the free walk X. The sum of g^k D(m + k)
is a tail of the walk with rates lam/g and mu g, and that of g^k T(m + k) follows by parts.
"""

from __future__ import annotations

from flint import acb, arb, ctx, fmpq

from mm1sym.language.tree import INFINITY, Call, Expr, Symbol
from mm1sym.numeric.compiler import Scope
from mm1sym.numeric.errors import Declined
from mm1sym.numeric.linear import affine, exponential, factors, product_of, raised
from mm1sym.numeric.queue.contour import Part, Tail
from mm1sym.numeric.queue.functions import read_indices, require_positive, require_rates
from mm1sym.numeric.registry import Code, shortcut
from mm1sym.numeric.scalars import Extended, Value, ball, finite, integer_or_none, is_real, log2, magnitude, tamed

# For each quantity that is covered, how its states may move with k.
_SLOPES: dict[str, list[tuple[int, ...]]] = {
    "Transition": [(1, 0), (0, 1)],
    "ZeroAvoiding": [(1, 0), (0, 1)],
    "Unrestricted": [(1,), (-1,)],
    "PassageDensity": [(1, 0)],
    "PassageCDF": [(1, 0)],
}
_LARGE_TIME = 200


@shortcut("Sum")
def geometric_mixture(node: Call, scope: Scope) -> Code | None:
    body, k, first, last = node.args
    assert isinstance(k, Symbol)
    codes = [_compile(term, k, first, scope) for term in _terms(body, k.name)] if last == INFINITY else []
    if not codes or None in codes:
        return None
    return lambda: sum([code() for code in codes if code], fmpq(0))


def _terms(expr: Expr, name: str) -> list[Expr]:
    above, below = factors(expr, name)
    sums = [factor for factor in above if isinstance(factor, Call) and factor.head == "Add" and name in factor.free]
    if len(sums) != 1:
        return [expr]
    above.remove(sums[0])
    return [term for part in sums[0].args for term in _terms(product_of([part, *above]) / product_of(below), name)]


def _compile(term: Expr, k: Symbol, first: Expr, scope: Scope) -> Code | None:
    above, below = ([f for f in side if k.name in f.free] for side in factors(term, k.name))
    others = [factor for factor in above if not exponential(factor, k.name)]
    if len(others) != 1 or not isinstance(others[0], Call) or not all(exponential(f, k.name) for f in below):
        return None
    part: Part = "transient" if others[0].head == "Transient" else "whole"
    quantity = others[0].args[0] if part == "transient" else others[0]
    if not isinstance(quantity, Call) or quantity.head not in _SLOPES:
        return None
    name, states = quantity.head, quantity.args[:-3]
    forms = [form for state in states if (form := affine(state, k.name))]
    if len(forms) < len(states) or any(k.name in arg.free for arg in quantity.args[-3:]):
        return None
    top, bottom = (
        product_of(raised(*growth[:2]) for factor in side if (growth := exponential(factor, k.name)))
        for side in (above, below)
    )
    whole_above, whole_below = factors(term, k.name)
    whole_above.remove(others[0])
    weight = scope.function(product_of(whole_above) / product_of(whole_below), k)
    single = scope.function(term, k)
    codes = [scope.compile(tree) for tree in (first, top / bottom, *quantity.args[-3:])]
    state_codes = [[scope.compile(tree) for tree in form] for form in forms]

    def evaluate() -> Value:
        start, ratio, t, lam, mu = values = [code() for code in codes]
        if any(isinstance(value, Extended) or not is_real(value) for value in values) or not ball(ratio).real > 0:
            raise Declined
        require_rates(name, lam, mu)
        require_positive(t, "a time", or_zero=True)
        steps = ball(t * (lam + mu)).real
        index, slopes = integer_or_none(start), tuple(integer_or_none(slope()) for slope, _ in state_codes)
        if index is None or not steps > (_LARGE_TIME if part == "whole" else 0):
            raise Declined
        if slopes not in _SLOPES[name]:
            raise Declined

        def states_at(count: int) -> tuple[int, ...]:
            return read_indices(name, [slope() * count + intercept() for slope, intercept in state_codes])

        total = fmpq(0)
        while name.startswith("Passage") and states_at(index)[0] <= states_at(index)[1]:
            total, index = tamed(total + single(fmpq(index))), index + 1
        scale = int(log2(magnitude(acb(steps + 1))))
        bits = ctx.prec + scale + 8
        with ctx.workprec(bits * 5 // 4 + scale + 24):
            sums = _Sums(ball(t).real, ball(lam).real, ball(mu).real, bits, part)
            value = sums.of(name, states_at(index), slopes[-1] == 1, ball(ratio).real)
        return total + weight(fmpq(index)) * finite(acb(value))

    return evaluate


class _Sums:
    def __init__(self, t: arb, lam: arb, mu: arb, bits: int, part: Part) -> None:
        self.t, self.lam, self.mu, self.bits, self.part = t, lam, mu, bits, part
        self.rho = lam / mu

    def chances(self, m: int, g: arb) -> arb:
        """The sum over k >= 0 of g^k D(m + k)."""
        t, lam, mu = self.t, self.lam, self.mu
        tail = Tail(lam / g, mu * g, t, m, 1).taylor(0, self.bits)[0]
        return (t * (1 - g) * (lam / g - mu)).exp() * tail / g**m

    def tails(self, m: int, g: arb) -> arb:
        """The sum over k >= 0 of g^k T(m + k), or of their transient parts."""
        if (1 - g).contains(0) or (self.part == "transient" and not g < 1 and not self.lam >= self.mu):
            raise Declined
        first = Tail(self.lam, self.mu, self.t, m, 1).taylor(0, self.bits, self.part)[0]
        return (first - g * self.chances(m, g)) / (1 - g)

    def of(self, name: str, states: tuple[int, ...], rising: bool, g: arb) -> arb:
        """`rising` means that the last state grows with k, so that each term gains a factor rho over a descent."""
        rho = self.rho
        g = g * rho if rising else g
        if name == "Unrestricted":
            return rho ** states[0] * self.chances(states[0], g) if rising else self.chances(-states[0], g)
        i, j = states
        if name == "PassageDensity":
            return self.mu * self.of("ZeroAvoiding", (i - j, 1), False, g)
        if name == "PassageCDF":
            mirror = _Sums(self.t, self.mu, self.lam, self.bits, self.part)
            return self.tails(i - j, g) + mirror.tails(i - j + 1, g / rho) / rho ** (i - j)
        free = rho ** (j - i) * self.chances(j - i, g) if rising else self.chances(i - j, g)
        if name == "ZeroAvoiding":
            return free - rho**j * self.chances(i + j, g)
        return free + rho**j * (self.chances(i + j + 1, g) + (1 - rho) * self.tails(i + j + 2, g))
