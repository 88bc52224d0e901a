"""Inequalities between Fibonacci numbers, as inequalities between polynomials in two consecutive ones."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, ONE, ZERO, Call, Expr, Symbol, call, heads, map_args, substitute, walk
from mm1sym.proof.forms.chebyshev import BINET
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.sums.induction import least_value

LARGEST_STRIDE = 4


@method("Fibonacci numbers", order=30)
def by_two_consecutive_numbers(case: Case) -> bool:
    present = heads(case.statement)
    if case.statement.head not in ("Lt", "Le", "Gt", "Ge") or "fibonacci" not in present or present & BINDERS.keys():
        return False
    nodes = [node for node in walk(case.statement) if isinstance(node, Call) and node.head == "fibonacci"]
    names = frozenset().union(*[node.free for node in nodes])
    if len(names) != 1 or case.variables[min(names)].kind != "integer":
        return False
    n = Symbol(*names)
    if (least := least_value(case, n).integer) is None:
        return False
    u, v = case.fresh("u"), case.fresh("v")

    def in_terms_of_two(expr: Expr) -> Expr:
        if not isinstance(expr, Call) or expr.head != "fibonacci":
            return map_args(expr, in_terms_of_two)
        start = case.normal(substitute(expr.args[0], {n.name: least})).integer
        stride = case.normal(substitute(expr.args[0], {n.name: n + 1}) - expr.args[0]).integer
        if start is None or stride is None or not 0 <= stride <= LARGEST_STRIDE:
            raise Stuck("the index of a Fibonacci number is not a small multiple of the variable")
        # With m = n - least, the m-th power of the golden ratio g is u*g + v.
        low, high = call("fibonacci", start - 1), call("fibonacci", start)
        for _ in range(stride):
            low, high = low * v + high * u, low * u + high * (u + v)
        return high

    statement = in_terms_of_two(case.statement)
    assert isinstance(statement, Call)
    case.use(BINET)
    case.note("Use the addition formula, with the pair", u, call("fibonacci", n - least))
    case.note("and", v, call("fibonacci", n - least - 1))
    first = substitute(statement, {u.name: 0, v.name: 1, n.name: least})
    assert isinstance(first, Call)
    case.prove(first, f"For the least {n.name}:")
    ranges = {u.name: Domain("real", ONE, None, True), v.name: Domain("real", ZERO, None, True)}
    later = [call("Le", v, u), call("Gt", n, least)]
    case.prove(statement, "From then on u >= 1 and u >= v >= 0, so", variables=ranges, assume=later)
    return True
