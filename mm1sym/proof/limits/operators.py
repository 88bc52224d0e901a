"""Series of derivatives, sums and other operators: by their closed forms, term by term, or as Riemann sums."""

from __future__ import annotations

from dataclasses import replace
from math import prod

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, INFINITY, Call, call, substitute
from mm1sym.proof.forms.derivatives import HIGHEST_ORDER, worked_out
from mm1sym.proof.forms.ranges import ends, over_range
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.accumulation import far_terms, is_continuous, is_summable
from mm1sym.proof.limits.expansion import NEAR, Expansion, expands
from mm1sym.proof.limits.series import Series

RIEMANN = principle(
    "Riemann sums",
    "The sum of g(k/n)/n over a n <= k <= b n tends to the integral of g from a to b.",
    "g is continuous on [a, b].",
    source="Rudin, Principles of Mathematical Analysis, Theorem 6.8",
    instances=[Formula("Abs(Sum(1/(n + k), (k, 1, n)) - log(2)) < 1/n", {"n": "integer [1, 60]"})],
)
DOMINATED = principle(
    "Tannery's theorem",
    "The limit of a series is the series of the limits of its terms.",
    "The terms are bounded by those of one convergent series.",
    source="Bromwich, An Introduction to the Theory of Infinite Series, 49",
    instances=[Formula("Limit(Sum(x^k/2^k, (k, 0, oo)), x, 1) == 2", {})],
)

_PROBABILITIES = ("Transition", "ZeroAvoiding", "Unrestricted", "PassageCDF", "StepTransition", "ArrivalTransition")


@expands("Derivative", order=30)
def _derivative(expansion: Expansion, node: Call) -> Series | None:
    case, order = expansion.case, node.args[2]
    count = None if expansion.moves(order) else case.normal(order).integer
    if count is None or not 0 <= count <= HIGHEST_ORDER or node in expansion.irreducible:
        return None
    tree = worked_out(case, node, count)
    return None if tree == node else expansion(tree)


@expands(*BINDERS, "bernoulli", "ArrivalRoot", order=50)
def _closed_form(expansion: Expansion, node: Call) -> Series | None:
    if node in expansion.irreducible:
        return None
    tree = expansion.reduced(node)
    if tree == node:
        return None
    expansion.case.note("Near the limit,", node, tree)
    return expansion(tree)


def _is_dominated(expansion: Expansion, node: Call) -> bool:
    case = expansion.case
    with over_range(case, node) as (index, body):
        term = case.normal(body)
        moving = term.atoms_with(expansion.x.name)
        if len(moving) != 1 or moving[0].head not in _PROBABILITIES:
            return False
        weight = expansion.finite(term.over(case.term(moving[0]))).factored()
    return not expansion.moves(weight) and is_summable(far_terms(case, weight, index, discrete=True).bound)


@expands("Sum", order=70)
def _term_by_term(expansion: Expansion, node: Call) -> Series | None:
    """A sum with fixed limits. If it is infinite, its terms are fixed weights times probabilities."""
    case, (_, _, lower, upper) = expansion.case, node.args
    if expansion.moves(lower, upper) or is_infinite(lower):
        return None
    if upper == INFINITY:
        if not _is_dominated(expansion, node):
            return None
        case.use(DOMINATED)
    with over_range(case, node) as (index, body):
        limit, real = expansion.finite(case.normal(expansion.limit_of(body))).factored(), case.is_real(body)
    total = call("Sum", limit, index, lower, upper)
    case.note("Take the limit term by term:", expansion.limit_of(node), total)
    return replace(expansion.roughly(case.number(0)) + case.normal(total), real=real)


@expands("Sum", order=75)
def _riemann_sum(expansion: Expansion, node: Call) -> Series | None:
    """The terms are w(x) g(k/x)."""
    case, x, (body, index, lower, upper) = expansion.case, expansion.x, node.args
    if is_infinite(lower) or is_infinite(upper) or not expansion.grows(x) or not expansion.grows(upper - lower):
        return None
    expansion.eventually(lambda: ends(case, node))
    limits = [found[0].expr() for end in (lower, upper) if (found := expansion(end / x).settled())]
    if len(limits) < 2 or not expansion.holds(
        call("And", call("Ge", lower, limits[0] * x), call("Le", upper, limits[1] * x))
    ):
        return None
    with case.bind(case.fresh("y"), Domain("real", limits[0], limits[1], True, True)) as y:
        case.generic = frozenset()
        term = case.normal(substitute(body, dict.fromkeys(index.free, x * y)))
        factors = [factor**count for factor, count in term.factors()[1] if y.name in factor.free]
        shape = prod(factors, start=case.number(1))
        if x.name in shape.free or not is_continuous(shape, y):
            return None
        weight, integral, real = (
            term.over(shape).factored(),
            call("Integral", shape.factored(), y, *limits),
            case.is_real(term),
        )
    case.use(RIEMANN)
    case.note("The sum is a multiple of a Riemann sum for", integral)
    return replace(expansion(x * weight) * (expansion.roughly(case.number(0)) + case.normal(integral)), real=real)


@expands("Integral", order=75)
def _of_a_continuous_integrand(expansion: Expansion, node: Call) -> Series | None:
    """Over a fixed finite range, an integrand that is continuous in both variables converges uniformly."""
    case, point, (body, variable, lower, upper) = expansion.case, expansion.point, node.args
    if point is None or variable == expansion.x or expansion.moves(lower, upper) or is_infinite(lower + upper):
        return None
    case.require(upper - lower, ">", "a limit under the integral sign")
    near = [point.expr(), point.expr() + expansion.side * NEAR][:: expansion.side]
    with (
        case.bind(case.fresh("u"), Domain("real", lower, upper, True, True)) as u,
        case.bind(case.fresh("y"), Domain("real", near[0], near[1], True, True)) as y,
    ):
        case.generic = frozenset()
        term = case.normal(substitute(body, {**dict.fromkeys(variable.free, u), expansion.x.name: y}))
        if not (is_continuous(term, u) and is_continuous(term, y)):
            return None
        real = case.is_real(expansion.finite(term))
    integral = substitute(node, {expansion.x.name: point.expr()})
    case.note("The integrand is continuous in both variables, so the integral tends to", integral)
    return replace(expansion.roughly(case.number(0)) + case.normal(integral), real=real)
