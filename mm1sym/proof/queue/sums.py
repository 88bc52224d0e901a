"""The transform of a sum over states is the sum of the transforms, which is a power series in z."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from mm1sym.language.tree import BINDERS, INFINITY, Call, Expr, Symbol, call, substitute
from mm1sym.proof.forms.geometric_sums import is_linear_in
from mm1sym.proof.forms.ranges import LONGEST_RANGE, MOST_CUTS, SHORT_RANGE, ends, last_below_the_cut, over_range, part_of
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import Frame, transform
from mm1sym.proof.queue.pieces import inheriting

TERMWISE = principle(
    "transform of a series",
    "If the transforms of the terms converge uniformly near s = oo, then the series converges uniformly for bounded t, "
    "and their sum is its transform.",
    "The terms are entire functions of exponential type.",
    source="Boas, Entire Functions, 5.3.5: each term is the integral of exp(s t) F(s) around one large circle",
    instances=[Formula("Sum(c^k*t^k/factorial(k), (k, 0, oo)) == exp(c*t)", {"c": "[-2, 2]", "t": "[0, 2]"})],
)

_PROBABILITIES = ("Transition", "ZeroAvoiding", "Unrestricted", "PassageCDF")


@transform("Sum")
def _sum(frame: Frame, node: Call, t: Symbol, s: Term, cuts: int = 0) -> Term | None:
    case, (body, bound, *limits) = frame.case, node.args
    if any(t.name in limit.free for limit in limits):
        return None
    lower, upper = ends(case, node)
    if lower is None:
        return _reflected(frame, node, t, s)
    if upper is not None:
        length = upper - lower + 1
        if case.knows(length, "<=") or not (case.knows(length, ">=") or case.decide(length, ">")):
            return case.number(0)
        count = int(case.decide(length, ">")) if case.knows(length - 1, "<=") else length.integer
        if count is not None and count <= (SHORT_RANGE if cuts else LONGEST_RANGE):
            terms = (substitute(body, dict.fromkeys(bound.free, (lower + step).expr())) for step in range(count))
            return sum((frame.of(inheriting(case, node, term), t, s) for term in terms), case.number(0))
    with over_range(case, node) as (index, summand):
        try:
            blocks = list(_blocks(frame, frame.of(summand, t, s), index, infinite=upper is None))
            last = None
        except Split as split:
            if index.name not in split.free or cuts >= MOST_CUTS:
                raise
            last = last_below_the_cut(case, split, index)
    if last is None:
        return sum((_summed(frame, *block, index, lower, upper) for block in blocks), case.number(0))
    low_end = case.normal(last if upper is None else call("Min", last, limits[1])).expr()
    high_start = case.normal(call("Max", last + 1, limits[0])).expr()
    parts = part_of(case, node, limits[0], low_end), part_of(case, node, high_start, limits[1])
    return sum((_sum(frame, part, t, s, cuts + 1) or 0 for part in parts), case.number(0))


def _reflected(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    body, index, _, upper = node.args
    mirrored = substitute(body, dict.fromkeys(index.free, -index))
    if upper != INFINITY:
        return frame.of(inheriting(frame.case, node, call("Sum", mirrored, index, -upper, INFINITY)), t, s)
    halves = call("Sum", mirrored, index, 1, INFINITY) + call("Sum", body, index, 0, INFINITY)
    return frame.of(inheriting(frame.case, node, halves), t, s)


def _blocks(frame: Frame, term: Term, index: Symbol, *, infinite: bool) -> Iterator[tuple[Term, Term, Term, bool]]:
    """The term as a sum of factor * summand, where only the summand holds the index.

    Each summand is c(k) y^k times a polynomial in k, with z only in y and in the polynomial's coefficients. It comes
    with its ratio y, and with whether it is known to grow no faster than a polynomial times y^k.
    """
    case, z = frame.case, frame.variable.name
    moving = term.atoms_with(index.name)
    powers = [atom for atom in moving if atom.head in ("Pow", "exp", "sign") and _is_geometric(case, atom.args, index)]
    groups = term.collect(powers)
    mixed = [atom for atom in moving if atom not in powers and z in atom.free]
    if groups is None or mixed or any(_entangled(part.denominator, index.name, z) for part in groups.values()):
        if infinite:
            raise Stuck("the transforms of the terms are not geometric in the index")
        yield case.number(1), term, case.number(1), False
        return
    for counts, part in groups.items():
        power = prod((_raised(case.term(a), n) for a, n in zip(powers, counts, strict=True)), start=case.number(1))
        factors = [(factor, count) for factor, count in part.factors()[1] if index.name in factor.free]
        weight = prod((_raised(*factor) for factor in factors), start=case.number(1))
        tame = index.name not in weight.denominator.free and all(
            atom.head in ("variable", *_PROBABILITIES) for atom in weight.atoms_with(index.name)
        )
        ratio = case.at(power, index, index + 1).over(power)
        if not part.is_zero:
            yield part.over(weight), weight * power, ratio, tame


def _is_geometric(case: Case, arguments: tuple[Term, ...], index: Symbol) -> bool:
    *bases, exponent = arguments
    return is_linear_in(case, exponent, index) and not any(index.name in base.free for base in bases)


def _entangled(divisor: Term, index: str, z: str) -> bool:
    return {index, z} <= divisor.free and any({index, z} <= factor.free for factor, _ in divisor.factors()[1])


def _raised(term: Term, count: int) -> Term:
    return term**count if count >= 0 else term.case.number(1).over(term**-count)


def _summed(
    frame: Frame, factor: Term, summand: Term, ratio: Term, tame: bool, index: Symbol, lower: Term, upper: Term | None
) -> Term:
    case, z = frame.case, frame.variable
    small = z.name in ratio.free and series.vanishes_at_zero(ratio, z)
    if upper is None:
        case.use(TERMWISE)
        if z.name in ratio.free and not small:
            raise Stuck(f"the transforms of the terms have the ratio {shown(ratio)}, so the series may diverge")
    if small:
        size = ratio if case.is_real(ratio) else case.normal(call("Abs", ratio.expr()))
        frame.assume_positive(1 - size, 1 + size)
    node: Expr = call("Sum", summand.factored(), index, lower.expr(), INFINITY if upper is None else upper.expr())
    case.trust(node) if upper is not None else None
    value = case.normal(node)
    left = [atom for atom in value.atoms if atom.head in BINDERS and atom not in summand.atoms]
    if upper is None and left and not (small and tame):
        raise Stuck(f"the series {shown(node)} is not known to converge")
    return factor * value
