"""Series of sums, integrals and derivatives: by their closed forms, by their last terms, or term by term."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from mm1sym.language.tree import BINDERS, FROM_RIGHT, INFINITY, OVER_INTEGERS, Call, Expr, Symbol, call, substitute
from mm1sym.proof.forms.derivatives import HIGHEST_ORDER, differentiate, under
from mm1sym.proof.forms.ranges import ends, over_range
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite, may_diverge
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion, approaching, expands
from mm1sym.proof.limits.scales import LARGE, UNIT, Scale, as_scale, compare, sign
from mm1sym.proof.limits.series import Series

SUMMATION = principle(
    "summation of asymptotic equivalents",
    "Equivalent positive terms have equivalent partial sums if these diverge, and equivalent tails if they converge; "
    "and so for integrals. For terms k^p L(k) with p != -1 and L slowly varying these are n^(p + 1) L(n)/|p + 1|, and "
    "for terms whose ratio has a limit other than 1 they are those of a geometric series.",
    "The terms are defined.",
    source="Bingham, Goldie and Teugels, Regular Variation, 1.5.6 (Karamata's theorem); the Stolz-Cesaro theorem",
    instances=[Formula("Abs(Sum(sqrt(k), (k, 1, n))/n^(3/2) - 2/3) < 1/n", {"n": "integer [1, 60]"})],
)
DOMINATED = principle(
    "Tannery's theorem",
    "The limit of a series is the series of the limits of its terms.",
    "The terms are bounded by those of one convergent series.",
    source="Bromwich, An Introduction to the Theory of Infinite Series, 49",
    instances=[Formula("Limit(Sum(x^k/2^k, (k, 0, oo)), x, 1) == 2", {})],
)

_PROBABILITIES = ("Transition", "ZeroAvoiding", "Unrestricted", "PassageCDF", "StepTransition", "ArrivalTransition")
_LOGARITHM = as_scale(1)


@expands("Derivative", order=30)
def _derivative(expansion: Expansion, node: Call) -> Series | None:
    case, (body, variable, order, at) = expansion.case, node.args
    count = None if expansion.moves(order) else case.normal(order).integer
    if count is None or not 0 <= count <= HIGHEST_ORDER or node in expansion.irreducible:
        return None
    assert isinstance(variable, Symbol)
    with under(case, variable):
        for _ in range(count):
            body = differentiate(case, body, variable)
    tree = substitute(body, {variable.name: at})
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


def _far_terms(case: Case, body: Expr, variable: Expr, *, discrete: bool) -> Series:
    assert isinstance(variable, Symbol)
    with approaching(case, variable, INFINITY, OVER_INTEGERS if discrete else FROM_RIGHT, 4) as inner:
        return inner(substitute(body, {variable.name: inner.x}))


def _is_summable(bound: Scale | None) -> bool:
    if bound is None:
        return True
    weighted = bound * LARGE
    return weighted.trend < 0 and (
        _outgrows_logarithms(weighted) or compare(weighted, _LOGARITHM ** Fraction(-9, 8)) < 0
    )


def _outgrows_logarithms(scale: Scale) -> bool:
    """Whether the scale grows or decays at least as a power does."""
    return compare(as_scale(_fastest(scale)), _LOGARITHM) >= 0


def _fastest(scale: Scale) -> int | Scale:
    return next((generator for generator, weight in scale.parts if sign(weight)), 2)


def _primitive(expansion: Expansion, terms: Series, end: Expr, *, discrete: bool) -> Series:
    """An equivalent of the sum of the terms below `end` if that diverges, and of minus the rest if it converges."""
    case, (scale, coefficient, _) = expansion.case, terms.factored()
    if terms.setting.oscillates(coefficient):
        raise Stuck("the terms oscillate")
    fastest, last = _fastest(scale), coefficient.expr() * scale.tree(end)
    speed = compare(as_scale(fastest), LARGE)
    if speed == 0:
        rate = case.normal(next(weight for generator, weight in scale.parts if generator is fastest)).expr()
        tree: Expr = last / (call("exp", rate) - 1 if discrete else rate)
    elif speed > 0 and discrete:
        tree = -last if scale.trend < 0 else coefficient.expr() * scale.tree(end - 1)
    elif compare(as_scale(fastest), _LOGARITHM) > 0:
        raise Stuck("there is no rule for terms of this growth")
    else:
        weights = dict.fromkeys((1, 2), case.number(0)) | {
            g: case.normal(w) for g, w in scale.parts if isinstance(g, int)
        }
        if sign(weights[1] + 1):
            tree = last * end / (weights[1] + 1).expr()
        elif all(isinstance(generator, int) for generator, _ in scale.parts) and sign(weights[2] + 1):
            tree = last * end * call("log", end) / (weights[2] + 1).expr()
        else:
            raise Stuck("there is no rule for terms of this growth")
    case.use(SUMMATION)
    case.note("The terms are equivalent to", terms.led().first())
    return replace(expansion(tree) * expansion.roughly(case.number(1)), real=terms.real)


@expands("Sum", "Integral", order=60)
def _with_a_growing_end(expansion: Expansion, node: Call) -> Series | None:
    case, (body, variable, lower, upper), discrete = expansion.case, node.args, node.head == "Sum"
    if (expansion.moves(body) and variable != expansion.x) or is_infinite(lower):
        return None
    end = lower if upper == INFINITY else upper + 1 if discrete else upper
    if is_infinite(end) or not expansion.grows(end) or not expansion(end).real:
        return None
    if discrete:
        expansion.eventually(lambda: ends(case, node))
    if upper == INFINITY:
        terms = _far_terms(case, body, variable, discrete=discrete)
        if not _is_summable(terms.bound):
            return None
        if not terms.terms or terms.setting.oscillates(terms.terms[0][1]):
            return expansion.order(expansion.roughly(case.number(0)).bound, real=terms.real)
        return -_primitive(expansion, terms, end, discrete=discrete)
    if expansion.moves(lower):
        return None
    whole = case.normal(call(node.head, body, variable, lower, INFINITY))
    if not any(map(may_diverge, whole.atoms)):
        case.note(
            "The limit of the partial sums or integrals is", call(node.head, body, variable, lower, INFINITY), whole
        )
        return replace(expansion.roughly(whole), real=_has_real_terms(expansion, node))
    # The first terms of a sum are finite once they are defined. Those of an integral need not be.
    if not discrete or node not in expansion.defined:
        return None
    terms, real = _far_terms(case, body, variable, discrete=True), _has_real_terms(expansion, node)
    with over_range(case, node) as (_, summand):
        expansion.finite(case.normal(summand))
    if _is_summable(terms.bound):
        case.use(SUMMATION)
        return replace(expansion.roughly(case.number(0)) + whole, real=real)
    return _primitive(expansion, terms, end, discrete=True) + expansion.order(UNIT, real=real)


def _has_real_terms(expansion: Expansion, node: Call) -> bool:
    if node.head != "Sum":
        return False
    with over_range(expansion.case, node) as (_, body):
        return expansion.case.is_real(body)


@expands("Sum", order=70)
def _term_by_term(expansion: Expansion, node: Call) -> Series | None:
    """A sum with fixed limits. If it is infinite, its terms are fixed weights times probabilities."""
    case, (_, _, lower, upper) = expansion.case, node.args
    if expansion.moves(lower, upper) or is_infinite(lower):
        return None
    with over_range(case, node) as (index, body):
        if upper == INFINITY:
            term = case.normal(body)
            moving = term.atoms_with(expansion.x.name)
            if len(moving) != 1 or moving[0].head not in _PROBABILITIES:
                return None
            weight = expansion.finite(term.over(case.term(moving[0]))).factored()
            if expansion.moves(weight):
                return None
        limit, real = expansion.finite(case.normal(expansion.limit_of(body))).factored(), case.is_real(body)
    if upper == INFINITY:
        if not _is_summable(_far_terms(case, weight, index, discrete=True).bound):
            return None
        case.use(DOMINATED)
    total = call("Sum", limit, index, lower, upper)
    case.note("Take the limit term by term:", expansion.limit_of(node), total)
    return replace(expansion.roughly(case.number(0)) + case.normal(total), real=real)
