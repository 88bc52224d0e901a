"""An integral is infinite if its antiderivative is, at one end or in the same direction at both."""

from __future__ import annotations

from mm1sym.language.tree import INFINITY, Call
from mm1sym.proof.integrals.antiderivatives import antiderivative
from mm1sym.proof.integrals.calculus import require_analytic, slope
from mm1sym.proof.integrals.comparison import INTEGRALS
from mm1sym.proof.integrals.ends import end_direction, end_value
from mm1sym.proof.integrals.fundamental import FUNDAMENTAL
from mm1sym.proof.integrals.spans import inside, span_of, throughout
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck


@method("divergent integral", order=9)
def by_divergence(case: Case) -> bool:
    if case.statement.head != "Eq":
        return False
    node, value = sorted(case.statement.args, key=lambda side: side in (INFINITY, -INFINITY))
    if value not in (INFINITY, -INFINITY) or not isinstance(node, Call) or node.head not in INTEGRALS:
        return False
    sign, span = span_of(case, node)
    if not sign:
        raise Stuck("the range of integration is a single point")
    with inside(case, span):
        integrand = case.normal(span.body)
        primitive = antiderivative(integrand, span.x)
        case.require_defined(primitive)
        if not slope(primitive, span.x).equals(integrand) or not case.is_real(primitive):
            raise Stuck("no real antiderivative was found")
    with throughout(case, span):
        require_analytic(primitive, span.x)
    directions = set()
    for upper in (True, False):
        if direction := end_direction(case, span, primitive, upper=upper):
            directions.add(direction if upper else -direction)
        else:
            end_value(case, span, primitive, upper=upper)
    if directions != {sign if value == INFINITY else -sign}:
        raise Stuck("the antiderivative is not known to grow in that direction")
    case.use(FUNDAMENTAL)
    case.note("This antiderivative is analytic within the range, and has an infinite limit at an end:", primitive)
    return True
