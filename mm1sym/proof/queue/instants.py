"""A statement about particular instants is proved for all, where only that has a transform."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ZERO, Call, Expr, Number, Symbol, call, map_args
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.queue.frame import TIMED, has_queue
from mm1sym.proof.queue.identities import times

TIME = Domain("real", ZERO, None, True)


@method("Laplace transform", order=42)
def at_all_instants(case: Case) -> bool:
    if case.statement.head != "Eq" or not has_queue(case.statement):
        return False
    instants: dict[Expr, Symbol] = {}
    general: Expr
    if found := times(case, case.statement):
        instants[found[0]] = u = case.fresh("u")
        general = _at_two_times(case.statement, found[0], u)
    else:
        general = _without_numbers(case, case.statement, instants)
    if general == case.statement:
        return False
    assert isinstance(general, Call)
    case.prove(general, "This is a special case of", variables={name.name: TIME for name in instants.values()})
    return True


def _at_time(node: Call, time: Expr) -> Call:
    return call(node.head, *node.args[:-3], time, *node.args[-2:])


def _at_two_times(statement: Call, t: Symbol, u: Symbol) -> Call:
    """Sum(f(t) g(t)) == h(2 t) as Sum(f(t) g(u)) == h(t + u)."""
    for series, whole in (statement.args, statement.args[::-1]):
        match series, whole:
            case Call("Sum", (Call("Mul", (*others, Call(head) as last)), index, *ends)), Call(other) as whole:
                if head in TIMED and other in TIMED and index != t and (last.args[-3], whole.args[-3]) == (t, 2 * t):
                    product = call("Mul", *others, _at_time(last, u))
                    return call("Eq", call("Sum", product, index, *ends), _at_time(whole, t + u))
    return statement


def _without_numbers(case: Case, expr: Expr, instants: dict[Expr, Symbol]) -> Expr:
    """The expression with a variable for each positive number that is a time."""

    def named(time: Expr) -> Expr:
        if not isinstance(time, Number) or time.value <= 0:
            return time
        return instants.setdefault(time, case.fresh(f"t{len(instants)}"))

    if not isinstance(expr, Call) or not has_queue(expr):
        return expr
    if expr.head in TIMED:
        return _at_time(expr, named(expr.args[-3]))
    if expr.head == "Integral":
        return call("Integral", *expr.args[:2], *map(named, expr.args[2:]))
    return map_args(expr, lambda part: _without_numbers(case, part, instants))
