"""Two functions of time are equal if their transforms are."""

from __future__ import annotations

from collections.abc import Iterator

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, ZERO, Call, Expr, Symbol, call, walk
from mm1sym.proof.forms.derivatives import plus
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Branch, Split, Stuck, SureSplit
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import TIMED, PoleAtZero, has_queue, transformed
from mm1sym.proof.queue.pieces import Piece, pieces

HIGHEST_POLE = 3

UNIQUENESS = principle(
    "uniqueness of the Laplace transform",
    "Two functions with the same Laplace transform at all large s are equal at every t >= 0.",
    "The functions are continuous and grow at most exponentially.",
    source="Feller, An Introduction to Probability Theory and Its Applications II, XIII.1",
    instances=[Formula("Convolution(exp(-t), exp(-t), t) == t*exp(-t)", {"t": "[0, 3]"})],
)


@method("Laplace transform", order=8)
def by_transform(case: Case) -> bool:
    if case.statement.head != "Eq" or not has_queue(case.statement):
        return False
    try:
        _name_a_difference(case)
        return _in_some_time(case)
    except Split as split:
        raise SureSplit(*split.branches) from None


@method("Laplace transform", order=60)
def by_transform_without_a_queue(case: Case) -> bool:
    return not has_queue(case.statement) and _in_some_time(case)


def _in_some_time(case: Case) -> bool:
    failures = []
    for t in times(case, case.statement) if case.statement.head == "Eq" else ():
        try:
            with case.attempt():
                _compare(case, t)
            return True
        except Stuck as stuck:
            failures.append(stuck)
    if failures:
        raise failures[0]
    return False


def times(case: Case, statement: Call) -> list[Symbol]:
    """The variables that may be the time of the statement."""
    slots = list(_slots(statement, frozenset()))
    names = {name for is_time, free in slots if is_time for name in free}
    names -= {name for is_time, free in slots if not is_time for name in free}
    found = [Symbol(name) for name in sorted(names, key=lambda name: (name != "t", name))]
    return [t for t in found if case.variables[t.name].kind == "real" and case.knows(t, ">=")]


def _slots(expr: Expr, bound: frozenset[str]) -> Iterator[tuple[bool, frozenset[str]]]:
    """The free variables of each argument that is a time (True), or a state or a rate (False)."""
    if not isinstance(expr, Call) or expr.free <= bound:
        return
    if expr.head in TIMED:
        yield from ((place == len(expr.args) - 3, part.free - bound) for place, part in enumerate(expr.args))
    elif expr.head in ("Convolution", "besseli", "besselj") or (expr.head == "Derivative" and has_queue(expr)):
        yield True, expr.args[-1].free - bound
    elif expr.head == "Integral" and any(is_time for is_time, _ in _slots(expr.args[0], frozenset())):
        yield True, (expr.args[2].free | expr.args[3].free) - bound
    position = BINDERS.get(expr.head, 0)
    for place, part in enumerate(expr.args):
        yield from _slots(part, bound | expr.args[position].free if place < position else bound)


def _compare(case: Case, t: Symbol) -> None:
    sides = _without_common_derivatives(case, t) or case.statement.args
    for power in range(HIGHEST_POLE + 1):
        try:
            with case.attempt():
                left, right = (t**power * side if power else side for side in sides)
                if power:
                    case.note(
                        f"The statement divides by {t.name}. Multiply both sides by", t**power if power > 1 else t
                    )
                return _compare_transforms(case, left - right, t)
        except PoleAtZero:
            if power == HIGHEST_POLE:
                raise


def _without_common_derivatives(case: Case, t: Symbol) -> tuple[Expr, Expr] | None:
    """If all terms are derivatives whose orders are a symbolic n plus constants, the identity less n derivatives."""
    if not any(
        isinstance(node, Call) and node.head == "Derivative" and node.args[2].free for node in walk(case.statement)
    ):
        return None
    terms: list[tuple[Term, Expr, Term]] = []
    for piece in pieces(case, case.statement.args[0] - case.statement.args[1], t):
        match piece:
            case Piece(weight, power, rate, Call("Derivative", (body, x, order, at))) if x == at == t:
                if power.is_zero and rate.is_zero and t.name not in order.free:
                    terms.append((weight, body, case.normal(order)))
                    continue
        return None
    gaps = [(order - terms[0][2]).integer for _, _, order in terms]
    if not terms or None in gaps:
        return None
    lowest = terms[0][2] + min(gap or 0 for gap in gaps)
    if lowest.integer is not None or not case.knows(lowest, ">="):
        return None
    rest = plus(*[w.factored() * call("Derivative", body, t, (order - lowest).expr(), t) for w, body, order in terms])
    case.note("The statement follows by differentiating", rest, ZERO)
    return rest, ZERO


def _compare_transforms(case: Case, difference: Expr, t: Symbol) -> None:
    with transformed(case, difference, t) as (_, value):
        case.use(UNIQUENESS)
        if case.knows(value, "=="):
            case.note(f"By the operational rules the two sides have the same transform in {t.name}, so they are equal.")
            return
        rest = call("Eq", value.numerator.expr(), ZERO)
        reason = f"The two sides have the same transform in {t.name} if"
        if has_queue(rest) and (others := times(case, rest)):
            case.note(reason, value.numerator, ZERO)
            case.trust(rest)
            _compare_transforms(case, rest.args[0], others[0])
        elif any(atom.head == "Derivative" for atom in value.atoms):
            case.prove(rest, reason, defined=[rest])
        else:
            raise Stuck(f"the transforms of the sides differ by {shown(value)}")


def _name_a_difference(case: Case) -> None:
    """Where a time is t - u, it becomes a variable of its own."""
    for node in walk(case.statement):
        match node:
            case Call(head, (*_, Call("Add", (Symbol(name), Call("Neg", (Symbol() as u,)))) as time, _, _)):
                # Almost every u at each t is not the same set as almost every u at each t - u.
                if head in TIMED and time.free <= _free_everywhere(case.statement) - case.generic and name != u.name:
                    if case.variables[name].kind == "real" and case.knows(time, ">=") and case.knows(u, ">="):
                        gap = case.fresh("v")
                        raise Split(Branch((), (name, u + gap), {gap.name: Domain("real", ZERO, None, True)}))


def _free_everywhere(statement: Call) -> frozenset[str]:
    binders = [node for node in walk(statement) if isinstance(node, Call) and node.head in BINDERS]
    return statement.free.difference(*[node.args[BINDERS[node.head]].free for node in binders])
