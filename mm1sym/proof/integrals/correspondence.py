"""Changes of variable that carry the range of one integral to that of another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from mm1sym.language.tree import BINDERS, PI, Call, Expr, Number, Symbol, call, heads, substitute
from mm1sym.proof.integrals import substitutions
from mm1sym.proof.integrals.calculus import slope
from mm1sym.proof.integrals.spans import Span
from mm1sym.proof.integrals.substitutions import Change, shifted, stretched
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term

# A monotone function of the target's variable, the ends of its values in order, and its direction.
Chart = tuple[Expr, Term | None, Term | None, int]

_ALGEBRAIC = ("Add", "Mul", "Neg", "Div", "sqrt", "Abs")


def likely_changes(case: Case, span: Span, target: Span, scales: Sequence[Term]) -> list[Change]:
    """In the target's scope: the changes after which most functions have the target's arguments."""
    wanted, marked = _marks(case, target.body, target.x), []
    for change in _changes(case, span, target, scales):
        with suppress(Stuck, Split):
            marks = _marks(case, substitute(span.body, {span.x.name: change.image}), span.x)
            if marks & wanted or not marks or not wanted:
                marked.append((len(marks ^ wanted), change))
    fewest = min((count for count, _ in marked), default=0)
    return [change for count, change in marked if count == fewest]


def _marks(case: Case, expr: Expr, x: Symbol) -> set[str]:
    """What the arguments of the functions in an integrand are like. These are cheap, since they need no signs."""
    if not isinstance(expr, Call) or x.name not in expr.free or expr.head in (*BINDERS, "Piecewise"):
        return set()
    if expr.head in _ALGEBRAIC or (expr.head == "Pow" and isinstance(expr.args[1], Number)):
        return {mark for part in expr.args for mark in _marks(case, part, x)}
    marks: set[str] = set()
    if expr.head in ("sin", "cos", "tan") and heads(expr.args[0]) <= {"Add", "Mul", "Neg", "Div", "pi"}:
        return marks
    for position, part in enumerate(expr.args):
        if x.name not in part.free or not heads(part).isdisjoint(("Abs", "List")):
            continue
        term = case.normal(part)
        if (expr.head, position) in (("Pow", 0), ("log", 0)):
            marks |= {str(factor.num) for factor, _ in (term * term).factors()[1] if x.name in factor.free}
        else:
            term = slope(term, x) if expr.head in ("exp", "Pow") else term * term
            marks.add(f"{term.num}/{term.den}")
    return marks


def _changes(case: Case, span: Span, target: Span, scales: Sequence[Term]) -> Iterator[Change]:
    """x, or 1/x, as an affine function of a chart. Where no end fixes the slope, the positive `scales` are tried."""
    inverse = substitutions.reciprocal(case, span)
    for position, chart in enumerate(_charts(case, target)):
        for image, direction in _affine(case, chart, span.lower, span.upper, scales):
            yield Change("affine", image, target.lower, target.upper, direction)
        if inverse and position <= 1:
            for image, direction in _affine(case, chart, inverse.lower, inverse.upper, ()):
                yield Change("reciprocal", 1 / image, target.lower, target.upper, -direction)


def _charts(case: Case, target: Span) -> Iterator[Chart]:
    x, lower, upper = target.x, target.lower, target.upper
    zero, one, pi = case.number(0), case.number(1), case.normal(PI)
    yield x, lower, upper, 1
    if target.runs(0, pi):
        yield call("cos", x), -one, one, -1
    if target.runs(0, pi / 2):
        yield call("sin", x), zero, one, 1
        yield call("sin", x) ** 2, zero, one, 1
        yield call("tan", x), zero, None, 1
    if inverse := substitutions.reciprocal(case, target):
        yield inverse.image, inverse.lower, inverse.upper, -1
    if lower is not None and case.knows(lower, ">="):
        yield x**2, lower * lower, upper and upper * upper, 1
    low, high = (None if end is None else case.normal(call("exp", -end.expr())) for end in (upper, lower))
    yield call("exp", -x), low or zero, high, -1


def _affine(
    case: Case, chart: Chart, lower: Term | None, upper: Term | None, scales: Sequence[Term]
) -> Iterator[tuple[Expr, int]]:
    """The affine functions of a chart that run from `lower` to `upper`, each with its direction."""
    value, low, high, direction = chart
    for sign, (start, stop) in ((1, (low, high)), (-1, (high, low))):
        if (start is None, stop is None) != (lower is None, upper is None):
            continue
        anchors = [(old, new) for old, new in ((start, lower), (stop, upper)) if old is not None and new is not None]
        if len(anchors) == 2:
            slopes = [(anchors[1][1] - anchors[0][1]) / (anchors[1][0] - anchors[0][0])]
        else:
            through_zero = [new / old for old, new in anchors if case.knows(sign * new * old, ">")]
            slopes = [case.number(sign), *through_zero, *[sign * scale for scale in scales]]
        for factor in slopes:
            offset = anchors[0][1] - factor * anchors[0][0] if anchors else case.number(0)
            yield shifted(offset, stretched(factor, value)), sign * direction
