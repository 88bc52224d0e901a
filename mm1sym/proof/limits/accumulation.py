"""Series of sums and integrals with an end that moves, from the series of their terms."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from mm1sym.language.claims import Domain
from mm1sym.language.tree import (
    FROM_LEFT,
    FROM_RIGHT,
    INFINITY,
    OVER_INTEGERS,
    ZERO,
    Call,
    Expr,
    Symbol,
    call,
    substitute,
)
from mm1sym.proof.forms.ranges import ends, over_range
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion, approaching, big_o, expands
from mm1sym.proof.limits.scales import LARGE, UNIT, VANISHING, Scale, as_scale, compare, sign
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

_LOGARITHM = as_scale(1)


def far_terms(case: Case, body: Expr, variable: Expr, *, discrete: bool, size: int = 4) -> Series:
    """The series of the body at oo, with any terms that oscillate put into the error."""
    assert isinstance(variable, Symbol)
    with approaching(case, variable, INFINITY, OVER_INTEGERS if discrete else FROM_RIGHT, size) as inner:
        return inner(substitute(body, {variable.name: inner.x})).steady()


def is_summable(bound: Scale | None) -> bool:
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
    fastest, last = _fastest(scale), coefficient.expr() * scale.tree(end)
    speed = compare(as_scale(fastest), LARGE)
    if speed == 0:
        rate = case.normal(next(weight for generator, weight in scale.parts if generator is fastest)).expr()
        tree: Expr = last / (call("exp", rate) - 1 if discrete else rate)
    elif speed > 0 and discrete:
        tree = -last if scale.trend < 0 else coefficient.expr() * scale.tree(end - 1)
    else:
        tree = last * _regular_factor(case, scale, end)
    case.use(SUMMATION)
    return replace(expansion(tree) * expansion.roughly(case.number(1)), real=terms.real)


def _regular_factor(case: Case, scale: Scale, end: Expr) -> Expr:
    """n/(p + 1) for terms k^p L(k). If p is -1, the same rule applies in log k, and so on."""
    weights = {generator: case.normal(weight) for generator, weight in scale.parts if isinstance(generator, int)}
    # exp(log(k)^a) is slowly varying only for a < 1.
    faster = any(isinstance(part, Scale) and compare(part, _LOGARITHM) >= 0 for part, _ in scale.parts)
    factor, level = end, 1
    while not (faster or sign(power := weights.get(level, case.number(0)) + 1)):
        end, level, faster = call("log", end), level + 1, len(weights) < len(scale.parts)
        factor *= end
    if faster:
        raise Stuck("there is no rule for terms of this growth")
    return factor / power.expr()


def _powers(series: Series) -> list[tuple[Term, Term]] | None:
    """The (p, c) of a series whose terms are all c X^p."""
    found = [(value.case.normal(scale.degree), value) for scale, value in series.terms if scale.degree is not None]
    return found if len(found) == len(series.terms) else None


def _power_sums(powers: list[tuple[Term, Term]], end: Expr) -> Expr:
    """A function of `end` whose difference is the sum of the powers."""
    sums = [c.expr() * (-call("zeta", (-p).expr(), end) if sign(p + 1) else call("digamma", end)) for p, c in powers]
    return sum(sums, ZERO)


def _tail(expansion: Expansion, terms: Series, end: Expr, *, discrete: bool) -> Series:
    """Of terms that are summable."""
    expansion.case.use(SUMMATION)
    if not terms.terms:
        bound = terms.error
        if bound is not None:
            majorant = terms.setting.monomial(1, bound)
            bound = _primitive(expansion, majorant, end, discrete=discrete).bound if bound.is_explicit else VANISHING
        return expansion.order(bound, real=terms.real)
    if not discrete or (powers := _powers(terms)) is None or not is_summable(terms.error):
        return -_primitive(expansion, terms, end, discrete=discrete)
    return _tail(expansion, replace(terms, terms=()), end, discrete=True) - expansion(_power_sums(powers, end))


def _growing_end(expansion: Expansion, node: Call) -> Expr | None:
    """The first index after a partial sum, or that of a tail."""
    body, variable, lower, upper = node.args
    if (expansion.moves(body) and variable != expansion.x) or is_infinite(lower):
        return None
    end = lower if upper == INFINITY else upper + 1 if node.head == "Sum" else upper
    if is_infinite(end) or (upper != INFINITY and expansion.moves(lower)):
        return None
    if not expansion.grows(end) or not expansion(end).real:
        return None
    if node.head == "Sum":
        expansion.eventually(lambda: ends(expansion.case, node))
    return end


@expands("Sum", "Integral", order=60)
def _by_the_far_terms(expansion: Expansion, node: Call) -> Series | None:
    case, (body, variable, lower, upper), discrete = expansion.case, node.args, node.head == "Sum"
    # The first terms of a sum are finite once they are defined. Those of an integral need not be.
    if (end := _growing_end(expansion, node)) is None or (upper != INFINITY and not discrete):
        return None
    terms = far_terms(case, body, variable, discrete=discrete, size=expansion.size + 2)
    if upper == INFINITY:
        return _tail(expansion, terms, end, discrete=discrete) if is_summable(terms.bound) else None
    if not terms.terms and not is_summable(terms.error):
        return None
    with over_range(case, call("Sum", body, variable, lower, INFINITY)) as (index, summand):
        if node in expansion.defined:
            case.trust(summand)
        real = case.is_real(expansion.finite(case.normal(summand)))
    powers = [] if is_summable(terms.bound) else _powers(terms)
    if powers is None or not is_summable(terms.error) or (powers and not case.knows(lower, ">")):
        return _primitive(expansion, terms, end, discrete=True) + expansion.order(UNIT, real=real)
    large = [(p, c) for p, c in powers if sign(p + 1) >= 0]
    rest = replace(terms, terms=terms.terms[len(large) :])
    reduced = call("Add", body, *[-c.expr() * variable ** p.expr() for p, c in large]) if large else body
    whole = call("Sum", reduced, variable, lower, INFINITY)
    if node in expansion.defined:
        case.trust(whole)
    constant = case.normal(whole) - case.normal(_power_sums(large, lower))
    case.note("Apart from its tail and from sums of powers, the sum is", constant)
    return replace(
        expansion(_power_sums(large, end)) + constant - _tail(expansion, rest, end, discrete=True), real=real
    )


@expands("Sum", order=45)
def _by_the_whole_at_first(expansion: Expansion, node: Call) -> Series | None:
    """This gives no rate of convergence, but most limits need none."""
    return _by_the_whole(expansion, node) if expansion.size <= 2 else None


@expands("Sum", "Integral", order=62)
def _by_the_whole(expansion: Expansion, node: Call) -> Series | None:
    if _growing_end(expansion, node) is None or node.args[3] == INFINITY:
        return None
    whole = call(node.head, *node.args[:3], INFINITY)
    value = expansion.finite(expansion.case.normal(whole))
    expansion.case.note("The limit of the partial sums or integrals is", whole, value)
    return replace(expansion.roughly(value), real=False)


@expands("Integral", order=64)
def _over_a_short_range(expansion: Expansion, node: Call) -> Series | None:
    """The upper end tends to the lower one, and the integrand's powers there are integrated."""
    case, (body, variable, lower, upper) = expansion.case, node.args
    if (expansion.moves(body) and variable != expansion.x) or is_infinite(lower) or is_infinite(upper):
        return None
    if expansion.moves(lower) or not (found := expansion(upper - lower).settled()) or not found[0].is_zero:
        return None
    assert isinstance(variable, Symbol)
    side = found[1].sign()
    with approaching(case, variable, lower, FROM_RIGHT if side > 0 else FROM_LEFT, expansion.size) as inner:
        terms = inner(substitute(body, {variable.name: inner.x})).steady()
    powers, width = _powers(terms), side * (upper - lower)
    if (
        powers is None
        or (terms.bound and compare(terms.bound, LARGE) >= 0)
        or (terms.error and terms.error.degree is None)
    ):
        return None
    tree = sum((c.expr() * width ** (1 - p).expr() / (1 - p).expr() for p, c in powers), ZERO)
    error = big_o(width * terms.error.tree(1 / width)) if terms.error else ZERO
    return replace(expansion(side * tree + error), real=terms.real)


@expands("Integral", order=63)
def _divergent_integral(expansion: Expansion, node: Call) -> Series | None:
    """The first part of the integral is finite, because the integrand is continuous."""
    case, (body, variable, lower, upper) = expansion.case, node.args
    if upper == INFINITY or (end := _growing_end(expansion, node)) is None:
        return None
    with case.bind(case.fresh("u"), Domain("real", lower, None, True)) as u:
        case.generic = frozenset()
        term = expansion.finite(case.normal(substitute(body, dict.fromkeys(variable.free, u))))
        if not is_continuous(term, u):
            return None
        real = case.is_real(term)
    terms = far_terms(case, body, variable, discrete=False)
    return _primitive(expansion, terms, end, discrete=False) + expansion.order(UNIT, real=real) if terms.terms else None


def is_continuous(term: Term, y: Symbol) -> bool:
    """For a term that is defined throughout the range."""
    case = term.case
    for atom in term.atoms_with(y.name):
        if atom.head in ("Pow", "log"):
            steady = atom.head == "Pow" and y.name not in atom.args[1].free and case.knows(atom.args[1], ">")
            if not case.knows(atom.args[0], ">=" if steady else ">"):
                return False
        elif atom.head not in ("variable", "exp", "sin", "cos", "erf") and not (
            atom.head == "atan" and case.is_real(atom.args[0])
        ):
            return False
        if not all(is_continuous(argument, y) for argument in atom.args):
            return False
    return True
