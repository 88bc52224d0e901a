"""The rules for Integral, Laplace and Convolution: each way to evaluate is tried, then each change of variable."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from mm1sym.language.tree import BINDERS, Call, Symbol, walk
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.integrals import substitutions
from mm1sym.proof.integrals.antiderivatives import BY_PARTS
from mm1sym.proof.integrals.calculus import POWERS, moving_atoms, polynomial
from mm1sym.proof.integrals.cuts import cut_for
from mm1sym.proof.integrals.euler import euler_integral
from mm1sym.proof.integrals.fourier import fourier_integral
from mm1sym.proof.integrals.fundamental import along_a_segment, by_antiderivative
from mm1sym.proof.integrals.periods import over_a_period
from mm1sym.proof.integrals.spans import Span, inside, note_change, span_of
from mm1sym.proof.integrals.substitutions import CHEBYSHEV, Change
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.memo import remembered
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown

MOST_CHANGES = 3
MOST_CUTS = 8

_ELEMENTARY = ("variable", "exp", "cos", "sin", *POWERS, *BY_PARTS, *CHEBYSHEV)
_NOT_FOUND = "no closed form was found for"

Steps = tuple[str, ...]
Way = Callable[[], Term | None]


@rule("Integral", "Laplace", "Convolution", order=60)
def _integral(case: Case, node: Call) -> Term | None:
    position = BINDERS[node.head]
    parts = (part for body in node.args[:position] for part in walk(body))
    if any(isinstance(part, Call) and part.head in QUEUE and part.free & node.args[position].free for part in parts):
        return None
    return _value(case, node)


@remembered
def _value(case: Case, node: Call) -> Term:
    if (value := along_a_segment(case, node)) is not None:
        return value
    sign, span = span_of(case, node)
    return sign * evaluate(case, span) if sign else case.number(0)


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
        raise Stuck(f"{_NOT_FOUND} {shown(span.node())}")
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
    # What a change of variable has led to would mean nothing to a reader.
    reasons = [reason for reason in reasons if not reason.startswith(_NOT_FOUND)]
    raise Stuck(reasons[0] if reasons else f"{_NOT_FOUND} {shown(span.node())}")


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


def _ways(case: Case, span: Span, integrand: Term, steps: Steps) -> Iterator[Way]:
    """In the order in which they are likely to succeed, or to fail at little cost."""
    atoms = moving_atoms(integrand, span.x)
    heads = {atom.head for atom in atoms}
    symbolic = any(atom.head == "Pow" and not atom.relation for atom in atoms)
    if heads & {"cos", "sin"}:
        yield partial(_directly, case, span, integrand, over_a_period, "By residues on the unit circle,")
    if heads & {"cos", "sin"} or ("exp" in heads and (span.lower is None or span.x.name in integrand.denominator.free)):
        yield partial(_directly, case, span, integrand, fourier_integral, "Term by term,")
    angle = None if "cosine" in steps else substitutions.to_angle(case, span, integrand)
    if angle and "exp" not in heads and not symbolic:
        yield partial(_after, case, span, angle, steps)
    if heads & set(CHEBYSHEV) or (angle and "exp" in heads and not span.runs(0, span.upper)):
        return
    inverted = any(atom.head == "exp" and span.x.name in atom.args[0].denominator.free for atom in atoms)
    ways: list[Way] = [] if "parts" in steps or angle else [partial(_by_antiderivative, case, span, integrand, steps)]
    if heads <= {"variable", "Pow", "exp", "log"}:
        tables: list[Way] = [partial(_directly, case, span, integrand, euler_integral, "Term by term,")]
        tables += [partial(_as_euler_integral, case, span, change) for change in substitutions.standard(case, span)]
        first = angle or (symbolic and span.runs(0, 1)) or ("Pow" in heads and _starts_at_a_root(case, span, integrand))
        ways = tables + ways if first else ways + tables
    if inverted and "reciprocal" not in steps and (change := substitutions.reciprocal(case, span)):
        ways.insert(len(ways) if span.upper is None else 0, partial(_after, case, span, change, steps))
    yield from ways
    if len([step for step in steps if step != "cut"]) < MOST_CHANGES and not _is_hard(span, atoms):
        for move in _moves(case, span, integrand, roots=not angle):
            if move is not None and (isinstance(move, Term) or move.name not in steps):
                yield partial(_after, case, span, move, steps)


def _is_hard(span: Span, atoms: list[Atom]) -> bool:
    """No change of variable helps with an elliptic integral, or with an exponential or a sine of anything intricate."""
    x = span.x
    radicands = [atom.args[0] for atom in atoms if atom.head == "Pow" and atom.relation]
    if sum(len(polynomial(radicand, x) or [None]) - 1 for radicand in radicands) > 3:
        return True
    for argument in (atom.args[0] for atom in atoms if atom.head in ("exp", "cos", "sin")):
        inner = {atom.head for atom in argument.atoms_with(x.name)}
        if inner & {"exp", "cos", "sin"} or (
            len(polynomial(argument, x) or []) > 3 and None not in (span.lower, span.upper)
        ):
            return True
    return False


def _starts_at_a_root(case: Case, span: Span, integrand: Term) -> bool:
    return span.upper is None and substitutions.is_branch_point(case, integrand, span.x, span.lower)


def _moves(case: Case, span: Span, integrand: Term, roots: bool) -> Iterator[Term | Change | None]:
    if (k := substitutions.frequency(integrand, span.x)) is not None:
        yield from substitutions.for_trigonometric(case, span, integrand, k)
    changes = [change for change in substitutions.for_algebraic(case, span, integrand, roots) if change]
    yield from {change.image: change for change in changes}.values()
    if span.runs(None, None) or (span.upper is not None and span.runs(-span.upper, span.upper)):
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
