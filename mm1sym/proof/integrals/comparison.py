"""Integrals that have no closed form are carried to one range by cuts and changes of variable, and are added there.

A side that is linear in its integrals and is defined is the integral of its own sum, be that finite or not. So no
convergence is needed, except of what is left when the sums of the two sides are subtracted.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise

from mm1sym.language.tree import ZERO, Call, call, heads, substitute, walk
from mm1sym.proof.integrals.calculus import moving_atoms, polynomial
from mm1sym.proof.integrals.correspondence import likely_changes
from mm1sym.proof.integrals.cuts import is_within
from mm1sym.proof.integrals.ends import require_integrable
from mm1sym.proof.integrals.evaluation import evaluate, is_elementary
from mm1sym.proof.integrals.periods import without_half_angles
from mm1sym.proof.integrals.spans import Span, inside, note_change, span_of
from mm1sym.proof.integrals.substitutions import Change
from mm1sym.proof.kernel.case import REAL, Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import has_queue

INTEGRALS = ("Integral", "Laplace", "Convolution")
MOST_INTEGRALS = 5
LONGEST_REFLECTED = 12


@method("change of variable", order=30)
def by_change_of_variable(case: Case) -> bool:
    sides = case.statement.args
    if case.statement.head != "Eq" or heads(case.statement).isdisjoint(INTEGRALS) or not case.trusts(case.statement):
        return False
    left, right = (_linear_parts(case.normal(side)) for side in sides)
    if left is None or right is None:
        return False
    weights = {atom: left.get(atom, case.number(0)) - right.get(atom, 0) for atom in {**left, **right}}
    rest, spans = weights.pop(None, case.number(0)), list[Span]()
    for atom, weight in weights.items():
        if atom is not None and isinstance(atom.expr, Call) and not weight.is_zero:
            sign, span = span_of(case, atom.expr)
            spans += [replace(span, body=(sign * weight).factored() * span.body)] if sign else []
    if not spans or len(spans) > MOST_INTEGRALS or (len(spans) == 1 and not rest.is_zero):
        return False
    if sum(has_queue(span.body) for span in spans) == 1:
        return False
    x = spans[0].x
    spans = [replace(span, body=substitute(span.body, {span.x.name: x}), x=x) for span in spans]
    for group, target in _plans(case, spans):
        with suppress(Stuck), case.attempt():
            if case.knows(rest + _sum_on_one_range(case, group, target), "=="):
                return True
            raise Stuck("the integrals differ")
    raise Stuck("no change of variable was found that makes the integrands agree")


def _linear_parts(side: Term) -> dict[Atom | None, Term] | None:
    """The finite weight of each integral, and under None what is left."""
    atoms = [atom for atom in side.atoms if atom.head in INTEGRALS]
    found = side.collect(atoms)
    if found is None or any(may_diverge(atom) for atom in side.atoms if atom not in atoms):
        return None
    if any(min(exponents, default=0) < 0 or sum(exponents) > 1 for exponents in found):
        return None
    return {atoms[key.index(1)] if 1 in key else None: weight for key, weight in found.items()}


def _plans(case: Case, spans: list[Span]) -> Iterator[tuple[list[Span], Span]]:
    """Integrals with the same sum, and the one to whose range the others are to be carried."""
    ranges = _distinct(spans)
    if len(ranges) == 1 and len(spans) > 1:
        yield [merged := _merged(spans)], merged
    yield from ((spans, target) for target in ranges)
    if any(_functions(one) & _functions(other) for one, other in combinations(ranges, 2)):
        pieces = [piece for span in spans for piece in _cut_at_all_ends(case, span, ranges)]
        if len(pieces) > len(spans):
            sums = [_merged([p for p in pieces if p.runs(part.lower, part.upper)]) for part in _distinct(pieces)]
            left = [span for span in sums if not _cancels(case, span)]
            yield from ((left, target) for target in left or sums[:1])


def _functions(span: Span) -> set[Call]:
    calls = (node for node in walk(span.body) if isinstance(node, Call) and span.x.name in node.free)
    return {node for node in calls if node.head not in ("Add", "Mul", "Neg", "Div")}


def _distinct(spans: list[Span]) -> list[Span]:
    return [span for i, span in enumerate(spans) if not any(span.runs(s.lower, s.upper) for s in spans[:i])]


def _merged(spans: list[Span]) -> Span:
    body = call("Add", *[span.body for span in spans]) if len(spans) > 1 else spans[0].body
    return replace(spans[0], body=body, trusted=all(span.trusted for span in spans))


def _cut_at_all_ends(case: Case, span: Span, others: list[Span]) -> list[Span]:
    for point in (end for other in others for end in (other.lower, other.upper)):
        if point is not None and is_within(case, span, point):
            return [part for piece in span.cut(point) for part in _cut_at_all_ends(case, piece, others)]
    return [span]


def _cancels(case: Case, span: Span) -> bool:
    with suppress(Stuck):
        return _integrand(case, span).is_zero
    return False


def _integrand(case: Case, span: Span) -> Term:
    with inside(case, span):
        return _normal(case, span)


def _normal(case: Case, span: Span) -> Term:
    if span.trusted:
        case.trust(span.body)
    return without_half_angles(case.normal(span.body), span.x)


def _sum_on_one_range(case: Case, spans: list[Span], target: Span) -> Term:
    scales = [_scales(case, span, target) for span in spans]
    with inside(case, target):
        others = [(span, found) for span, found in zip(spans, scales, strict=True) if span is not target]
        options = [likely_changes(case, span, target, found) for span, found in others]
        model = _normal(case, target)
        total = model if len(others) < len(spans) else case.number(0)
        for (span, _), changes in zip(others, options, strict=True):
            total += _carried(case, span, changes, model)
    if total.is_zero:
        case.note("Taken over a common range, the two sides have the same integrand.")
        return total
    combined = replace(target, body=total.expr(), trusted=True)
    case.note("Taken over a common range, the integrals of the two sides differ by", combined.node(total))
    if len(total.num) <= LONGEST_REFLECTED and _is_odd(case, combined, total):
        require_integrable(case, combined, total)
        case.note("This integral converges, and changes its sign when the range is reversed.")
        return case.number(0)
    if is_elementary(total, target.x):
        if set(model.atoms_with(target.x.name)) <= set(total.atoms) and len(spans) > 1:
            raise Stuck("nothing cancels")
        return evaluate(case, combined)
    ends = [None if end is None else end.expr() for end in (target.lower, target.upper)]
    within = [call("Lt", low, high) for low, high in pairwise((ends[0], target.x, ends[1])) if low and high]
    case.prove(
        call("Eq", combined.body, ZERO),
        "The integrand is 0:",
        defined=[combined.body],
        generic=[target.x.name],
        variables={target.x.name: REAL},
        assume=within,
    )
    return case.number(0)


def _is_odd(case: Case, span: Span, integrand: Term) -> bool:
    """Under a change of variable that reverses the range."""
    with suppress(Stuck, Split), inside(case, span):
        reversals = [change for change in likely_changes(case, span, span, ()) if change.direction < 0]
        return any(_normal(case, change.of(case, span)).equals(-integrand) for change in reversals[:2])
    return False


def _carried(case: Case, span: Span, changes: list[Change], model: Term) -> Term:
    """In the scope of the new range: the integrand after the change that makes it most like the model."""
    best: tuple[tuple[int, int], Change, Term] | None = None
    for change in changes:
        with suppress(Stuck, Split):
            integrand = _normal(case, change.of(case, span))
            distance = _distance(integrand, model, span)
            if best is None or distance < best[0]:
                best = distance, change, integrand
            if distance == (0, 0):
                break
    if best is None:
        raise Stuck("the ranges do not correspond")
    if best[1].image != span.x:
        note_change(case, span, best[1].image)
    return best[2]


def _distance(integrand: Term, model: Term, span: Span) -> tuple[int, int]:
    """How many functions stand in one alone, and whether the two are not proportional."""
    mine, theirs = (set(term.atoms_with(span.x.name)) for term in (integrand, model))
    proportional = not model.is_zero and span.x.name not in integrand.over(model).free
    return (0, 0) if proportional else (sum(atom.head != "variable" for atom in mine ^ theirs), 1)


def _scales(case: Case, span: Span, target: Span) -> list[Term]:
    """On an infinite range, the positive ratios of the slopes of the arguments of like functions."""
    if span is target or (span.lower is not None and span.upper is not None):
        return []
    mine, theirs = (_slopes(_integrand(case, one), span) for one in (span, target))
    pairs = [(a, b) for head, a in mine for other, b in theirs if head == other and case.knows(a, "!=")]
    ratios = [b / a for a, b in pairs if case.knows(b / a, ">")]
    return [ratio for ratio in ratios if not ratio.equals(1)][:3]


def _slopes(term: Term, span: Span) -> list[tuple[str, Term]]:
    lines = [(atom.head, polynomial(arg, span.x)) for atom in moving_atoms(term, span.x) for arg in atom.args]
    return [(head, line[1]) for head, line in lines if line and len(line) == 2]
