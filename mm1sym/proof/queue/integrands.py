"""A series of integrals over all time equals one integral if the integrands add up."""

from __future__ import annotations

from mm1sym.language.tree import INFINITY, ONE, ZERO, Call, Expr, Symbol, call, flat_factors, substitute
from mm1sym.proof.forms.derivatives import times
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue.frame import has_queue

TONELLI = principle(
    "termwise integration",
    "The sum of the integrals of a series' terms is the integral of its sum, finite or not.",
    "The terms are not negative.",
    source="Rudin, Real and Complex Analysis, 1.27",
    instances=[Formula("Sum(Integral(exp(-2^k*t), (t, 0, oo)), (k, 0, n)) == 2 - 2^(-n)", {"n": "integer [0, 2]"})],
)


@method("Laplace transform", order=12)
def by_integrands(case: Case) -> bool:
    if case.statement.head != "Eq" or not has_queue(case.statement):
        return False
    whole, series = sorted(case.statement.args, key=lambda side: isinstance(side, Call) and side.head == "Sum")
    t = case.fresh("t")
    if not isinstance(series, Call) or series.head != "Sum" or (left := _integrand(whole, t)) is None:
        return False
    if (right := _integrand(series.args[0], t)) is None:
        return False
    with over_range(case, call("Sum", times(*right), *series.args[1:])) as (_, term), case.bind(t, POSITIVE_REAL):
        case.require(term, ">=", "termwise integration")
    shared = [factor for factor in left if factor in right and not factor.free & series.args[1].free]
    for factor in dict.fromkeys(shared):
        left.remove(factor)
        right.remove(factor)
    case.use(TONELLI)
    goal = call("Eq", times(*left), call("Sum", times(*right), *series.args[1:]))
    case.prove(
        goal, "The terms are not negative, so the integrands may be compared:", variables={t.name: POSITIVE_REAL}
    )
    return True


def _integrand(expr: Expr, t: Symbol) -> list[Expr] | None:
    """The factors of the integrand, if the expression is a multiple of one integral over all time."""
    factors = _factors(expr)
    integrals = [f for f in factors if isinstance(f, Call) and f.head == "Integral" and f.args[2:] == (ZERO, INFINITY)]
    if len(integrals) != 1:
        return None
    factors.remove(integrals[0])
    body, variable = integrals[0].args[:2]
    return [*factors, *_factors(substitute(body, dict.fromkeys(variable.free, t)))]


def _factors(expr: Expr) -> list[Expr]:
    return [factor for factor in flat_factors(expr) if factor != ONE]
