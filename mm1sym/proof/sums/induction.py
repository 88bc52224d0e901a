"""Induction on an integer variable n, for an identity D(n) = 0 whose sums or products move with n.

Those operators are eliminated from D(m), D(m + 1), ..., which suggests a recurrence for D. The recurrence and the
initial values are then subgoals. They are stated in a new variable m <= n, so nothing that is assumed to be defined at
n is assumed at the earlier values.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, ZERO, Call, Expr, Symbol, call, heads, substitute
from mm1sym.proof.continuity import CONTINUITY
from mm1sym.proof.kernel.case import INTEGER, Case
from mm1sym.proof.kernel.constraints import NONZERO
from mm1sym.proof.kernel.elimination import combination
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.queue.frame import TIMED
from mm1sym.proof.sums.hypergeometric import Index

HIGHEST_ORDER = 4
LATEST_START = 3
DEEPEST_SUBGOAL = 3
MOST_VARIABLES = 3

_UNRELATED = (*TIMED, "StepTransition")
_RECURSIVE = ("Sum", "Product", "Derivative", "Coefficient")


@dataclass(frozen=True)
class Recurrence:
    """D(m + r) = sum of weights[j] * D(m + j), from `delay` steps after the least value of m."""

    variable: Symbol
    weights: list[Term]
    delay: int


@method("induction", order=60)
def by_induction(case: Case) -> bool:
    if case.statement.head != "Eq" or case.task.depth > DEEPEST_SUBGOAL:
        return False
    difference = case.statement.args[0] - case.statement.args[1]
    atoms = (case.normal(case.statement.args[0]) - case.normal(case.statement.args[1])).atoms
    if any(atom.head == "Sum" and not heads(atom.expr).isdisjoint(_UNRELATED) for atom in atoms):
        return False  # such sums obey no recurrence in one variable, and the search is long
    operators = [atom for atom in atoms if atom.head in _RECURSIVE]
    failures: list[Stuck | Split] = []
    for name in _variables(case, operators)[:MOST_VARIABLES]:
        try:
            with case.attempt():
                _induct(case, difference, Symbol(name))
            return True
        except (Stuck, Split) as failure:
            failures.append(failure)
    if failures:
        raise next((failure for failure in failures if isinstance(failure, Split)), failures[0])
    return False


def _variables(case: Case, operators: list[Atom]) -> list[str]:
    """The integer variables that stand in a limit or an order; failing these, in a series of hypergeometric look."""
    names = [name for name, domain in case.variables.items() if domain.kind == "integer"]
    counts = dict.fromkeys(names, 0)
    for atom in operators:
        assert isinstance(atom.expr, Call)
        for name in atom.free & counts.keys():
            in_limits = any(name in part.free for part in atom.expr.args[BINDERS[atom.head] + 1 :])
            counts[name] += 4 if in_limits else _is_elementary(atom.expr)
    return sorted((name for name in names if counts[name]), key=lambda name: -counts[name])


def _is_elementary(expr: Expr) -> bool:
    heads = ("Sum", "Add", "Mul", "Neg", "Div", "Pow", "oo", "gamma", "factorial", "binomial", "rf", "ff", "catalan")
    return not isinstance(expr, Call) or (expr.head in heads and all(map(_is_elementary, expr.args)))


def _induct(case: Case, difference: Expr, n: Symbol) -> None:
    least = least_value(case, n)

    def at(value: Expr) -> Expr:
        return substitute(difference, {n.name: value})

    def start(step: int) -> None:
        value = (least + step).expr()
        reason = f"The case {n.name} = {least + step}:"
        case.prove(call("Eq", at(value), ZERO), reason, generic=case.generic, assume=[call("Le", value, n)])

    recurrence = _recurrence(case, difference, n, least)
    order, m = len(recurrence.weights), recurrence.variable
    case.note(f"Use induction on {n.name}, for the difference of the two sides.")
    for step in range(order + recurrence.delay):
        start(step)
    earlier = [w.factored() * at(m + j if j else m) for j, w in enumerate(recurrence.weights) if not w.is_zero]
    case.prove(
        call("Eq", Call("Add", tuple(earlier)) if len(earlier) > 1 else earlier[0] if earlier else ZERO, at(m + order)),
        "The difference obeys a recurrence, and so stays 0:",
        generic=case.generic,
        variables={m.name: INTEGER},
        assume=[call("Ge", m, (least + recurrence.delay).expr()), call("Le", m + order, n)],
    )
    if case.generic:
        case.use(CONTINUITY)
        case.leaned_on |= case.generic


def least_value(case: Case, n: Symbol) -> Term:
    """The greatest lower bound that the case states for an integer variable. If there is none, split at 0."""
    index, best = Index(case, n), None
    for poly, signs in list(case.facts.constraints):
        term = Term(case, poly)
        slope = index.slope(term) if signs != NONZERO else None
        if slope is None or slope.constant is None or slope.constant <= 0:
            continue
        bound = index.term - term / slope
        bound = bound if bound.constant is None else case.number(ceil(bound.constant))
        if case.is_integer(bound) and case.knows(index.term - bound, ">="):
            if best is None or (not case.knows(bound - best, "<=") and case.decide(bound - best, ">=")):
                best = bound
    if best is None and not case.decide(n, ">="):
        raise Stuck(f"{n.name} has no least value at which to start an induction")
    return case.number(0) if best is None else best


def _recurrence(case: Case, difference: Expr, n: Symbol, least: Term) -> Recurrence:
    stem = case.fresh("m")
    with case.bind(stem, Domain("integer", (least + LATEST_START).expr(), n - HIGHEST_ORDER, True, True)) as m:
        values: list[Term] = []
        while len(values) <= HIGHEST_ORDER:
            value = case.normal(substitute(difference, {n.name: m + len(values)}))
            if (weights := _eliminating(case, value, values, m)) is not None:
                break
            values.append(value)
        else:
            raise Stuck(f"no recurrence in {n.name} of order at most {HIGHEST_ORDER} was found")
    divisors = [factor for weight in weights for factor, power in weight.factors()[1] if power < 0]
    for divisor in divisors:
        if m.name not in divisor.free:
            case.require_nonzero(divisor)
    for delay in range(LATEST_START + 1):
        with case.bind(stem, Domain("integer", (least + delay).expr(), n - len(weights), True, True)):
            if all(case.knows(divisor, "!=") for divisor in divisors):
                return Recurrence(m, weights, delay)
    raise Stuck(f"the leading coefficient of a recurrence in {n.name} may vanish")


def _eliminating(case: Case, value: Term, earlier: list[Term], m: Symbol) -> list[Term] | None:
    """Weights with which the earlier values have the same operators as this one."""
    terms = [term + 0 for term in (value, *earlier)]
    operators = [atom for atom in case.ring.atoms if atom.head in _RECURSIVE and m.name in atom.free]
    parts = []
    for term in terms:
        groups = term.collect(operators)
        if groups is None:
            raise Stuck("a sum stands in a divisor")
        parts.append(term - groups.get((0,) * len(operators), 0))
    if not earlier and parts[0].is_zero:
        raise Stuck("the sums have closed forms only for large values of the variable")
    return combination(parts[0], parts[1:], operators) if earlier else None
