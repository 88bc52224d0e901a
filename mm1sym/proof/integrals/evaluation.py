"""The rules for Integral, Laplace and Convolution: each way to evaluate is tried, then each change of variable."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from mm1sym.language.tree import BINDERS, Call, Symbol, walk
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.integrals import substitutions
from mm1sym.proof.integrals.antiderivatives import BY_PARTS
from mm1sym.proof.integrals.calculus import POWERS, moving_atoms
from mm1sym.proof.integrals.cuts import cut_for, is_within
from mm1sym.proof.integrals.euler import euler_integral
from mm1sym.proof.integrals.fundamental import along_a_segment, by_antiderivative
from mm1sym.proof.integrals.periods import over_a_period
from mm1sym.proof.integrals.spans import Span, inside, note_change, span_of
from mm1sym.proof.integrals.substitutions import CHEBYSHEV, Change
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

MOST_CHANGES = 3
MOST_CUTS = 8

_ELEMENTARY = ("variable", "exp", "cos", "sin", *POWERS, *BY_PARTS, *CHEBYSHEV)

Steps = tuple[str, ...]


@rule("Integral", "Laplace", "Convolution", order=60)
def _integral(case: Case, node: Call) -> Term | None:
    position = BINDERS[node.head]
    parts = (part for body in node.args[:position] for part in walk(body))
    if any(isinstance(part, Call) and part.head in QUEUE and part.free & node.args[position].free for part in parts):
        return None
    # Each method of proof asks again, and a search that has failed is costly.
    key = ("integral not found", node, case.trusts(node), tuple(case.assumptions), case.generic)
    if key in case.memory:
        raise Stuck(case.memory[key])
    try:
        if (value := along_a_segment(case, node)) is not None:
            return value
        sign, span = span_of(case, node)
        return sign * evaluate(case, span) if sign else case.number(0)
    except Stuck as stuck:
        case.memory[key] = str(stuck)
        raise


def evaluate(case: Case, span: Span, steps: Steps = ()) -> Term:
    """The value of an integral that is shown to converge; or stuck. `steps` names what has led to it."""
    integrand, gap = _integrand(case, span)
    if gap:
        move = cut_for(case, span, integrand) if steps.count("cut") < MOST_CUTS else None
        if move is None or (value := _after(case, span, move, steps)) is None:
            raise Stuck(f"the integrand changes its form with the sign of {shown(integrand)}, and not at a known point")
        return value
    if integrand.is_zero:
        return integrand
    if not is_elementary(integrand, span.x):
        raise Stuck(f"no closed form was found for {shown(span.node())}")
    reasons = []
    for way in _ways(case, span, integrand, steps):
        try:
            with case.attempt():
                if (value := way()) is None:
                    raise _DoesNotApply
                return value
        except _DoesNotApply:
            continue
        except Stuck as stuck:
            reasons.append(str(stuck))
    raise Stuck(reasons[0] if reasons else f"no closed form was found for {shown(span.node())}")


def is_elementary(term: Term, x: Symbol) -> bool:
    return all(atom.head in _ELEMENTARY for atom in moving_atoms(term, x))


class _DoesNotApply(Stuck):
    pass


def _integrand(case: Case, span: Span) -> tuple[Term, bool]:
    """The integrand; or, with True, a term on whose sign within the range its form depends."""
    with inside(case, span):
        try:
            return case.normal(span.body), False
        except Split as split:
            tests = [test for test in split.branches[0].conditions if span.x.name in test.free]
            if not tests:
                raise
            return case.normal(tests[0].args[0] - tests[0].args[1]), True


def _ways(case: Case, span: Span, integrand: Term, steps: Steps) -> Iterator[Callable[[], Term | None]]:
    heads = {atom.head for atom in moving_atoms(integrand, span.x)}
    if heads & {"cos", "sin"}:
        yield partial(_directly, case, span, integrand, over_a_period, "By residues on the unit circle,")
    symbolic = any(atom.head == "Pow" and not atom.relation for atom in integrand.atoms_with(span.x.name))
    angle = None if "cosine" in steps else substitutions.to_angle(case, span, integrand)
    if angle and "exp" not in heads and not symbolic:
        yield partial(_after, case, span, angle, steps)
    if heads & set(CHEBYSHEV) or (angle and "exp" in heads and not span.runs(0, span.upper)):
        return
    classical = heads & {"Pow", "exp"} and heads <= {"variable", "Pow", "exp", "log"}
    if classical and span.lower is not None and span.lower.is_zero and (symbolic or span.upper is None):
        yield partial(_directly, case, span, integrand, euler_integral, "Term by term,")
    if "parts" not in steps:
        yield partial(_by_antiderivative, case, span, integrand, steps)
    if heads <= {"variable", "Pow", "exp", "log"}:
        yield partial(_directly, case, span, integrand, euler_integral, "Term by term,")
        for change in substitutions.standard(case, span):
            yield partial(_as_euler_integral, case, span, change)
    if len([step for step in steps if step != "cut"]) < MOST_CHANGES:
        for move in _moves(case, span, integrand, roots=not angle):
            if move is not None and (isinstance(move, Term) or move.name not in steps):
                yield partial(_after, case, span, move, steps)


def _moves(case: Case, span: Span, integrand: Term, roots: bool) -> Iterator[Term | Change | None]:
    if (k := substitutions.frequency(integrand, span.x)) is not None:
        yield from substitutions.for_trigonometric(case, span, integrand, k)
    changes = [change for change in substitutions.for_algebraic(case, span, integrand, roots) if change]
    yield from {change.image: change for change in changes}.values()
    symmetric = span.runs(None, None) or (span.upper is not None and span.runs(-span.upper, span.upper))
    if symmetric and is_within(case, span, case.number(0)):
        yield case.number(0)
    elif span.upper is not None and span.upper.is_zero:
        yield Change("reflection", -span.x, span.upper, span.lower and -span.lower, -1)


def _directly(
    case: Case, span: Span, integrand: Term, way: Callable[[Case, Span, Term], Term | None], text: str
) -> Term | None:
    value = way(case, span, integrand)
    if value is not None:
        case.note(text, span.node(integrand), value)
    return value


def _as_euler_integral(case: Case, span: Span, change: Change) -> Term | None:
    note_change(case, span, change.image)
    span = change.of(case, span)
    integrand, gap = _integrand(case, span)
    return None if gap else _directly(case, span, integrand, euler_integral, "Term by term,")


def _by_antiderivative(case: Case, span: Span, integrand: Term, steps: Steps) -> Term | None:
    if (found := by_antiderivative(case, span, integrand)) is None:
        return None
    value, rest = found
    if not rest.is_zero:
        value += evaluate(case, replace(span, body=rest.expr(), trusted=True), (*steps, "parts"))
    case.note("Hence", span.node(integrand), value)
    return value


def _after(case: Case, span: Span, move: Term | Change, steps: Steps) -> Term | None:
    if isinstance(move, Change):
        note_change(case, span, move.image)
        return evaluate(case, move.of(case, span), (*steps, move.name))
    if steps.count("cut") >= MOST_CUTS:
        return None
    case.note("Cut the range of integration at", move)
    low, high = (evaluate(case, piece, (*steps, "cut")) for piece in span.cut(move))
    return low + high
