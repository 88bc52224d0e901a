"""The value of a limit, and the methods for infinite limits and for asymptotic equivalence."""

from __future__ import annotations

from mm1sym.language.tree import (
    BINDERS,
    INFINITY,
    ONE,
    OVER_INTEGERS,
    RELATIONS,
    Call,
    Expr,
    Symbol,
    call,
    heads,
    map_args,
    substitute,
    walk,
)
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.constraints import SIGNS
from mm1sym.proof.kernel.registry import method, rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.limits.expansion import Expansion, approaching, direction
from mm1sym.proof.limits.series import Imprecise
from mm1sym.proof.queue.frame import has_queue

SERIES = principle(
    "asymptotic series",
    "Asymptotic expansions may be added, multiplied, divided, and put into the Taylor series of an analytic function. "
    "An exponential outgrows every power, and a power every logarithm.",
    "A divisor has a leading term that is not zero, and no branch cut is crossed.",
    source="NIST Digital Library of Mathematical Functions, 2.1(iii) and 4.4(iii)",
    instances=[Formula("Limit(x*((1 + a/x)^x - exp(a)), x, oo) == -a^2*exp(a)/2", {"a": "[1, 2]"})],
)

SIZES = (2, 4, 7, 12)
DEEPEST = 3
# No further pass begins once a limit has had this much work.
PATIENCE = 20_000


def limit(case: Case, node: Call, trusted: bool) -> Term | int:
    """A finite limit, or the sign of an infinite one. `trusted`: the body is defined near the limit."""
    if (depth := case.memory.get("nested limits", 0)) >= DEEPEST:
        raise Stuck("the limits are nested too deeply")
    # Several methods meet the same limit. The facts that a value rests on are those of its key.
    outcomes, entries = case.memory.setdefault("limits", {}), case.transcript.entries
    key = (node, trusted, tuple(case.variables), tuple(case.assumptions), case.generic)
    if key not in outcomes or case.variables.keys() != case.task.variables.keys():
        case.memory["nested limits"], mark = depth + 1, len(entries)
        try:
            outcomes[key] = _by_any_route(case, node, trusted), entries[mark:]
        except (Stuck, Split) as signal:
            outcomes[key] = signal, []
        finally:
            case.memory["nested limits"] = depth
        del entries[mark:]
    value, steps = outcomes[key]
    if isinstance(value, Exception):
        raise value
    entries += steps
    assert isinstance(value, Term | int)
    return value


def _by_any_route(case: Case, node: Call, trusted: bool) -> Term | int:
    floor = case.budget.left - PATIENCE
    try:
        return _by_series(case, node, trusted)
    except Stuck:
        if node.args[3] != OVER_INTEGERS or heads(node).isdisjoint(("floor", "ceiling")) or case.budget.left < floor:
            raise
        return _by_parity(case, node, trusted)


def _by_series(case: Case, node: Call, trusted: bool) -> Term | int:
    """With more and more terms. The normal form is a second route, on which parts that have no series may cancel."""
    body, variable, at, way = node.args
    assert isinstance(variable, Symbol)
    routes, reason, floor = [False, True], None, case.budget.left - PATIENCE
    for size in (1, *SIZES) if _is_plain_in_the_queue(node) else SIZES:
        for reduce_first in [route for route in routes if size > SIZES[0] or not route]:
            if case.budget.left < floor:
                break
            try:
                with approaching(case, variable, at, way, size) as expansion:
                    tree, known = substitute(body, {variable.name: expansion.x}), len(case.assumptions)
                    if trusted:
                        expansion.trust(tree)
                    value = _read(expansion, expansion.reduced(tree) if reduce_first else tree, node)
                    _name_what_is_passed_over(expansion, case.assumptions[known:])
                    return value
            except Imprecise:
                continue
            except Stuck as stuck:
                routes.remove(reduce_first)
                reason = reason or stuck
    raise reason or Imprecise()


def _is_plain_in_the_queue(node: Call) -> bool:
    """Whether a first pass, with no more than the poles of the transforms, is likely to settle the limit."""
    body, variable, at, _ = node.args
    divisors = [part.args[-1] for part in walk(body) if isinstance(part, Call) and part.head in ("Div", "log")]
    delicate = any(has_queue(part) or (variable.free <= part.free and "exp" in heads(part)) for part in divisors)
    return at == INFINITY and has_queue(body) and not delicate


def _read(expansion: Expansion, tree: Expr, node: Call) -> Term | int:
    case, series = expansion.case, expansion(tree)
    case.use(SERIES)
    found = series.settled()
    if found is None:
        side = series.sign()
        case.note("The leading term of the expansion has a fixed sign and grows without bound:", series.led().first())
        return side
    if series.terms and series.terms[0][0].trend < 0:
        case.note("The expansion begins with a term that tends to 0:", series.first())
    case.note("The expansion, whose error tends to 0, gives", node, found[0])
    return found[0]


def _name_what_is_passed_over(expansion: Expansion, conditions: list[Call]) -> None:
    """The reader of Asymptotic(a*x + 1, a*x, x, oo) sees no divisor, and must be told that a = 0 is not covered."""
    for test in conditions:
        if test.head == "Ne" and not expansion.moves(test):
            expansion.case.note("The quotient is undefined, and nothing is claimed, where", *test.args)


def _by_parity(case: Case, node: Call, trusted: bool) -> Term | int:
    body, n, *rest = node.args
    halves = [Call("Limit", (substitute(body, dict.fromkeys(n.free, value)), n, *rest)) for value in (2 * n, 2 * n + 1)]
    even, odd = (_by_series(case, half, trusted) for half in halves)
    if not (case.knows(even - odd, "==") if isinstance(even, Term) and isinstance(odd, Term) else even == odd):
        raise Stuck("the even and the odd terms are not known to have the same limit")
    case.note("The even and the odd terms have the same limit.")
    return even


@rule("Limit")
def _finite_limit(case: Case, node: Call) -> Term:
    value = limit(case, node, case.trusts(node))
    if not isinstance(value, Term):
        raise Stuck(f"{shown(node)} is {shown(INFINITY if value > 0 else -INFINITY)}")
    return value


def _side_of_infinity(case: Case, side: Expr) -> int:
    """1 for oo, -1 for -oo, and 0 for a real number."""
    match side:
        case _ if direction(side):
            return direction(side)
        case Call("Neg", (inner,)):
            return -_side_of_infinity(case, inner)
        case Call("Sum", (body, Symbol() as index, lower, Call("oo"))) if case.trusts(side):
            n = case.fresh("n")
            value = limit(case, call("Limit", call("Sum", body, index, lower, n), n, INFINITY, OVER_INTEGERS), True)
        case Call("Limit", _):
            value = limit(case, side, case.trusts(side))
        case _:
            value = Expansion.finite(case.normal(side))
    if isinstance(value, Term) and not case.is_real(value):
        raise Stuck(f"{shown(side)} is not known to be real")
    return 0 if isinstance(value, Term) else value


def _compare_with_infinity(case: Case) -> bool:
    left, right = (_side_of_infinity(case, side) for side in case.statement.args)
    if (left or right) and (left > right) - (left < right) not in SIGNS[RELATIONS[case.statement.head]]:
        raise Stuck("the limit does not have this value")
    return bool(left or right)


@method("infinite limits", order=11)
def by_infinite_limits(case: Case) -> bool:
    head, sides = case.statement.head, case.statement.args
    if head not in RELATIONS or not any(isinstance(side, Call) and side.head == "Limit" for side in sides):
        return False
    return _compare_with_infinity(case)


@method("infinite limits", order=75)
def by_partial_sums(case: Case) -> bool:
    head, sides = case.statement.head, case.statement.args
    if head not in RELATIONS or not any(isinstance(side, Call) and side.head == "Sum" for side in sides):
        return False
    return any(map(direction, sides)) and _compare_with_infinity(case)


@method("limits", order=14)
def by_values_of_limits(case: Case) -> bool:
    """Where algebra cannot finish with the values of the limits, the other methods may."""

    def evaluated(expr: Expr) -> Expr:
        if not isinstance(expr, Call) or not case.trusts(expr) or (expr.head in BINDERS and expr.head != "Limit"):
            return expr
        return case.normal(expr).factored() if expr.head == "Limit" else map_args(expr, evaluated)

    if case.statement.head not in RELATIONS or "Limit" not in heads(case.statement) or case.matrices:
        return False
    goal = evaluated(case.statement)
    assert isinstance(goal, Call)
    if "Limit" in heads(goal):
        return False
    case.prove(goal, "It remains to show", defined=[goal])
    return True


@method("asymptotic series", order=8)
def by_series(case: Case) -> bool:
    if case.statement.head != "Asymptotic":
        return False
    function, model, *approach = case.statement.args
    ratio = limit(case, call("Limit", function / model, *approach), case.trusts(case.statement))
    if not isinstance(ratio, Term):
        raise Stuck("the ratio of the two functions is unbounded")
    if not case.knows(ratio - 1, "=="):
        if case.knows(ratio - 1, "!=") or all(atom.head in ("variable", "root") for atom in ratio.atoms):
            raise Stuck(f"the ratio of the two functions tends to {shown(ratio)}")
        case.prove(call("Eq", ratio.expr(), ONE), "This is 1:", defined=[ratio.expr()])
    return True
