"""Sums of hypergeometric terms in closed form: by Gosper's algorithm, with the help of classical sums.

A classical sum is recognised by its recurrence. If u(k) obeys the first-order recurrence of its terms from some point
on, then u is a constant multiple of those terms, however its gamma functions happen to be written.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from mm1sym.language.tree import INFINITY, Call, Expr, Symbol, substitute
from mm1sym.proof.forms.gamma import HEAD as RECIPROCAL_GAMMA
from mm1sym.proof.forms.gamma import rising
from mm1sym.proof.forms.ranges import LONGEST_RANGE
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.classical import Proposal, finite_proposals, series_proposals
from mm1sym.proof.sums.derived import Derived
from mm1sym.proof.sums.growth import summable
from mm1sym.proof.sums.hypergeometric import Index, Piece, pieces
from mm1sym.proof.sums.telescoping import Known, Stretch, require_same_name, telescope

MOST_PIECES = 8


def symbolic_stretch(case: Case, node: Call) -> Stretch | None:
    """None for a sum that has no lower limit, or that can be written out."""
    stretch = Stretch.of(case, node)
    length = None if stretch is None or stretch.upper is None else (stretch.upper - stretch.lower).integer
    return stretch if length is None or length >= LONGEST_RANGE else None


@rule("Sum", order=60)
def _closed_form(case: Case, node: Call) -> Term | None:
    if (target := symbolic_stretch(case, node)) is None:
        return None
    with target.inside(case) as index:
        found = pieces(case, case.normal(target.at(case, index)), index)
        if not found or len(found) > MOST_PIECES:
            return None
        piece = found[0]
        firsts, lasts = _support(piece, 1), _support(piece, -1)
        parts = [replace(target, body=part.term.expr(), index=index, trusted=True) for part in found]
        convergent = target.upper is not None or len(found) == 1 or all(map(summable, found))
        proposals = [] if len(found) > 1 else _proposals(piece, target)
        knowns = [known for proposal in proposals if (known := _known(piece, proposal))]
    if len(parts) > 1:
        values = [part.part(case, part.lower, part.upper) for part in parts if convergent]
        return sum(values, case.number(0)) if convergent else None
    lower = next((first for first in firsts if _far_beyond(case, first, target.lower)), target.lower)
    upper = next((last for last in lasts if not target.upper or _far_beyond(case, target.upper, last)), target.upper)
    if upper is not None and (lower is not target.lower or upper is not target.upper):
        total = target.part(case, lower, upper)
        case.note("The terms at an end of the range are 0, so", node, total)
        return total
    return telescope(case, target, knowns)


def _proposals(piece: Piece, target: Stretch) -> list[Proposal]:
    return list(
        series_proposals(piece) if target.upper is None else finite_proposals(piece, target.lower, target.upper)
    )


def _support(piece: Piece, side: int) -> list[Term]:
    """Indices below which (1), or above which (-1), a factor 1/gamma is 0."""
    index, atoms = piece.index, piece.kernel.numerator.atoms
    ends = [index.term + side * (1 - atom.args[0]) for atom in atoms if atom.head == RECIPROCAL_GAMMA]
    ends = [end for end in ends if index.symbol.name not in end.free and index.case.is_integer(end)]
    # The normal form may have raised the argument, and left the zeros next to the end in the rational factor.
    zeros = [index.term - factor for factor in index.factored(piece.rational).above] if ends else []
    for position in range(len(ends)):
        while any(zero.equals(ends[position]) for zero in zeros):
            ends[position] += side
    return ends


def _far_beyond(case: Case, high: Term, low: Term) -> bool:
    return (high - low).constant is None and case.knows(high - low, ">=")


def _known(piece: Piece, proposal: Proposal) -> Known | None:
    """The rational multiple of the piece that has the ratio of the proposed sum."""
    (lemma, values, start), index, case = proposal, piece.index, piece.index.case
    series = lemma.formulas[0].goals[0].statement.args[0]
    assert isinstance(series, Call)
    point = {name: value.expr() for name, value in values.items()}
    first = substitute(series.args[0], {**point, "n": 0})
    ratio = _ratio(index, substitute(series.args[0], {**point, "n": index.symbol - start.expr()}))
    rest, rational = index.without_shifts(index.factored(ratio) * piece.ratio.inverse())
    if rest.above or rest.below or rest.constant.constant != 1:
        return None
    upper = None if series.args[3] == INFINITY else start + case.normal(substitute(series.args[3], point))
    stretch = Stretch((rational * piece.kernel).expr(), index.symbol, start, upper)
    return Known(stretch, partial(_value, case, stretch, proposal, ratio, first), convergent=True)


def _ratio(index: Index, expr: Expr) -> Term:
    """t(k + 1)/t(k) for the term of a classical sum, read from its text."""
    case, name = index.case, index.symbol.name
    match expr:
        case _ if name not in expr.free:
            return case.number(1)
        case Call("Mul", factors):
            return index.product(_ratio(index, factor) for factor in factors)
        case Call("Div", (top, bottom)):
            return _ratio(index, top).over(_ratio(index, bottom))
        case Call("Pow", (base, exponent)) if name in exponent.free:
            return case.normal(base) ** _steps(index, exponent)
        case Call("Pow", (base, exponent)):
            return _ratio(index, base) ** (case.normal(exponent).integer or 0)
        case Call("factorial", (argument,)):
            return rising(case.normal(argument) + 1, _steps(index, argument))
        case Call("rf", (base, count)):
            return case.normal(base + count)
        case Call("binomial", (top, bottom)):
            return case.normal(top - bottom).over(case.normal(bottom + 1))
    return index.shifted(case.normal(expr), 1).over(case.normal(expr))


def _steps(index: Index, expr: Expr) -> int:
    slope = index.slope(index.case.normal(expr))
    assert slope is not None and slope.integer
    return slope.integer


def _value(case: Case, stretch: Stretch, proposal: Proposal, ratio: Term, first: Expr) -> Term:
    lemma, values, _ = proposal
    value = lemma.apply(case, **values) if isinstance(lemma, Derived) else case.apply(lemma, **values)
    if stretch.upper is None or case.decide(stretch.upper - stretch.lower, ">"):
        with replace(stretch, upper=None if stretch.upper is None else stretch.upper - 1).inside(case) as index:
            _check_recurrence(case, stretch, index, ratio)
    total = case.normal(stretch.at(case, stretch.lower.expr())) / case.normal(first) * case.normal(value)
    case.note("A classical sum gives", stretch.node, total)
    return total


def _check_recurrence(case: Case, stretch: Stretch, index: Symbol, ratio: Term) -> None:
    require_same_name(stretch.index, index)
    case.require_defined(ratio)
    if not case.normal(stretch.at(case, index + 1)).equals(ratio * case.normal(stretch.body)):
        raise Stuck("the terms do not obey the recurrence of the classical sum that they resemble")
