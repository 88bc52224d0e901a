"""The transform of a sum over states is the sum of the transforms, which is a power series in z."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import prod

from mm1sym.language.tree import BINDERS, INFINITY, Call, Symbol, call, substitute
from mm1sym.proof.forms.gamma import HEAD as RECIPROCAL_GAMMA
from mm1sym.proof.forms.geometric_sums import is_linear_in
from mm1sym.proof.forms.ranges import (
    LONGEST_RANGE,
    MOST_CUTS,
    SHORT_RANGE,
    ends,
    last_below_the_cut,
    over_range,
    part_of,
)
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.ring import Atom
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

# By 1, or by the sum of the rates.
_BOUNDED = ("Transition", "ZeroAvoiding", "Unrestricted", "PassageCDF", "PassageDensity")


@transform("Sum")
def _sum(frame: Frame, node: Call, t: Symbol, s: Term) -> Term | None:
    return None if any(t.name in limit.free for limit in node.args[2:]) else _over_the_range(frame, node, t, s, 0)


def _over_the_range(frame: Frame, node: Call, t: Symbol, s: Term, cuts: int) -> Term:
    case, (body, bound, *limits) = frame.case, node.args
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
        return sum((_summed(frame, block, index, lower, upper) for block in blocks), case.number(0))
    low_end = case.normal(last if upper is None else call("Min", last, limits[1])).expr()
    high_start = case.normal(call("Max", last + 1, limits[0])).expr()
    parts = part_of(case, node, limits[0], low_end), part_of(case, node, high_start, limits[1])
    return sum((_over_the_range(frame, part, t, s, cuts + 1) for part in parts), case.number(0))


def _reflected(frame: Frame, node: Call, t: Symbol, s: Term) -> Term:
    body, index, _, upper = node.args
    mirrored = substitute(body, dict.fromkeys(index.free, -index))
    if upper != INFINITY:
        return frame.of(inheriting(frame.case, node, call("Sum", mirrored, index, -upper, INFINITY)), t, s)
    halves = call("Sum", mirrored, index, 1, INFINITY) + call("Sum", body, index, 0, INFINITY)
    return frame.of(inheriting(frame.case, node, halves), t, s)


@dataclass(frozen=True)
class _Block:
    """factor * weight * power. The factor is free of the index, and the power is geometric in it with this ratio."""

    factor: Term
    weight: Term
    power: Term
    ratio: Term
    grows_slowly: bool = False


def _blocks(frame: Frame, term: Term, index: Symbol, *, infinite: bool) -> Iterator[_Block]:
    """In a series, z and the index meet in a weight only as the variables of a polynomial."""
    case, z, one = frame.case, frame.variable.name, frame.case.number(1)
    moving = term.atoms_with(index.name)
    powers = [atom for atom in moving if atom.head in ("Pow", "exp", "sign") and _is_geometric(atom, index)]
    groups = term.collect(powers)
    mixed = [atom for atom in moving if atom not in powers and z in atom.free]
    if groups is None or mixed or any(_entangled(part.denominator, index.name, z) for part in groups.values()):
        if infinite:
            raise Stuck("the transforms of the terms are not geometric in the index")
        yield _Block(one, term, one, one)
        return
    for counts, part in groups.items():
        power = _monomial(case, powers, counts)
        weight = prod((_raised(*factor) for factor in part.factors()[1] if index.name in factor[0].free), start=one)
        ratio = case.at(power, index, index + 1).over(power)
        for factor, pure in _without_z(weight, index, z):
            yield _Block(factor * part.over(weight), pure, power, ratio, _grows_slowly(pure, index))


def _without_z(weight: Term, index: Symbol, z: str) -> list[tuple[Term, Term]]:
    """The weight as a sum of products of a term without the index and one without z, unless it is a polynomial."""
    case, atoms = weight.case, weight.atoms_with(z)
    if not atoms or _is_polynomial(weight, index):
        return [(case.number(1), weight)]
    moving = weight.numerator.atoms_with(index.name)
    return [
        (Term(case, part), _monomial(case, moving, counts).over(weight.denominator))
        for counts, part in case.ring.collect(weight.num, moving).items()
    ]


def _monomial(case: Case, atoms: list[Atom], counts: tuple[int, ...]) -> Term:
    return prod(map(_raised, map(case.term, atoms), counts), start=case.number(1))


def _is_geometric(atom: Atom, index: Symbol) -> bool:
    *bases, exponent = atom.args
    return is_linear_in(exponent.case, exponent, index) and not any(index.name in base.free for base in bases)


def _entangled(divisor: Term, index: str, z: str) -> bool:
    return {index, z} <= divisor.free and any({index, z} <= factor.free for factor, _ in divisor.factors()[1])


def _raised(term: Term, count: int) -> Term:
    return term**count if count >= 0 else term.case.number(1).over(term**-count)


def _summed(frame: Frame, block: _Block, index: Symbol, lower: Term, upper: Term | None) -> Term:
    case, z, ratio = frame.case, frame.variable, block.ratio
    # The factor was found where the range is not empty.
    for divisor, _ in block.factor.denominator.factors()[1]:
        if z.name not in divisor.free:
            case.require_nonzero(divisor)
    small = z.name in ratio.free and series.vanishes_at_zero(ratio, z)
    if upper is None:
        case.use(TERMWISE)
        if z.name in ratio.free and not small:
            raise Stuck(f"the transforms of the terms have the ratio {shown(ratio)}, so the series may diverge")
    if _is_polynomial(block.weight, index) and (small or _is_large(frame, ratio)):
        return block.factor * (_tail(block, index, lower) - (0 if upper is None else _tail(block, index, upper + 1)))
    if small:
        size = ratio if case.is_real(ratio) else case.normal(call("Abs", ratio.expr()))
        frame.assume_positive(1 - size, 1 + size)
    summand = block.weight * block.power
    node = call("Sum", summand.factored(), index, lower.expr(), INFINITY if upper is None else upper.expr())
    if upper is not None:
        case.trust(node)
    value = case.normal(node)
    unsummed = any(atom.head in BINDERS and atom not in summand.atoms for atom in value.atoms)
    if upper is None and unsummed and not (small and block.grows_slowly):
        raise Stuck(f"the series {shown(node)} is not known to converge")
    return block.factor * value


def _is_large(frame: Frame, ratio: Term) -> bool:
    z = frame.variable
    return z.name in ratio.free and frame.case.knows(ratio, "!=") and series.vanishes_at_zero(1 / ratio, z)


def _is_polynomial(weight: Term, index: Symbol) -> bool:
    return index.name not in weight.denominator.free and all(
        a.head == "variable" for a in weight.atoms_with(index.name)
    )


def _tail(block: _Block, index: Symbol, start: Term) -> Term:
    """The sum from `start` on, by parts: that of p(k) y^k is y^k/(1 - y) times those of (y/(1 - y))^d Delta^d p(k)."""
    case, difference = start.case, block.weight
    following = {atom: case.term(atom) + 1 for atom in difference.atoms_with(index.name)}
    total, step = case.number(0), case.number(1).over(1 - block.ratio)
    while not difference.is_zero:
        total += step * case.at(difference, index, start)
        difference, step = difference.replace(following) - difference, (step * block.ratio).over(1 - block.ratio)
    return total * case.at(block.power, index, start)


def _grows_slowly(weight: Term, index: Symbol) -> bool:
    """No faster than a polynomial in the index."""

    def is_slow(atom: Atom) -> bool:
        if atom.head == "variable":
            return True
        fixed = atom.args[1:] if atom.head == "Pow" else atom.args[-3:] if atom.head in _BOUNDED else None
        if fixed is None or any(index.name in part.free for part in fixed):
            return False
        return atom.head != "Pow" or is_linear_in(weight.case, atom.args[0], index)

    k, balance = weight.case.normal(index), 0
    for factor, count in weight.factors()[1]:
        atom, moving = factor.atom, factor.atoms_with(index.name)
        if atom and atom.head == RECIPROCAL_GAMMA and moving and index.name not in (atom.args[0] - k).free:
            balance += count  # gamma(k + a)/gamma(k + b) grows like a power of k
        elif not all(is_slow(atom) if count > 0 else atom.head == "variable" for atom in moving):
            return False
    return balance >= 0
