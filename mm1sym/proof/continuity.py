"""Recognises an identity between continuous functions, for which a dense set of points is enough."""

from __future__ import annotations

from collections.abc import Mapping

from mm1sym.language.claims import Domain
from mm1sym.language.tree import Call, Expr, Number, Symbol
from mm1sym.proof.kernel.constants import constant_signs
from mm1sym.proof.kernel.constraints import POSITIVE
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.task import Task
from mm1sym.proof.lemmas import Formula, principle

CONTINUITY = principle(
    "continuity",
    "Two functions that agree on a dense set agree wherever both are continuous.",
    "The functions are meromorphic in the variables concerned, and the domain is a box cut by open conditions.",
    source="Elementary topology",
    instances=[
        Formula("z*(besseli(n - 1, z) - besseli(n + 1, z)) == 2*n*besseli(n, z)", {"n": "integer", "z": "complex"})
    ],
)

_MEROMORPHIC = {"Add", "Mul", "Neg", "Div", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc"}
_MEROMORPHIC |= {"gamma", "factorial", "digamma", "beta"}
# Meromorphic when the argument at this position is an integer that does not move.
_WITH_AN_INTEGER = {
    **dict.fromkeys(("Pow", "binomial", "rf", "ff"), 1),
    **dict.fromkeys(("besseli", "besselj", "chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite"), 0),
}


def generic_variables(task: Task) -> frozenset[str]:
    """The variables in which the two sides are continuous and free to move. The sides must be given as defined."""
    if task.statement.head != "Eq" or task.statement not in task.defined:
        return frozenset()
    names = [name for name, domain in task.variables.items() if domain.kind in ("real", "complex")]
    return frozenset(name for name in names if name in task.statement.free and _moves(task, name))


def _moves(task: Task, name: str) -> bool:
    domain = task.variables[name]
    if domain.lower_closed and domain.upper_closed:
        assert domain.lower and domain.upper
        if constant_signs(domain.upper - domain.lower) != POSITIVE:
            return False
    tests = [test for test in task.assumptions if name in test.free]
    if any(test.head not in ("Lt", "Gt", "Ne") for test in tests):
        return False
    sides = [side for test in tests for side in test.args]
    others = [node for node in task.defined if node != task.statement]
    return all(_continuous(side, name, task.variables, parts=True) for side in sides) and all(
        _continuous(side, name, task.variables) for side in (*task.statement.args, *others)
    )


def _continuous(expr: Expr, name: str, variables: Mapping[str, Domain], parts: bool = False) -> bool:
    """Meromorphic in the variable; with `parts`, a real part or a modulus of such a function will do as well."""
    if name not in expr.free or not isinstance(expr, Call):
        return True
    match expr:
        case Call("Pow", (base, exponent)) if not base.free and constant_signs(base) == POSITIVE:
            return _continuous(exponent, name, variables, parts)
        case Call("zeta", (argument,)):
            return _continuous(argument, name, variables, parts)
        case Call("hyper", (Call(_, upper) as above, Call(_, lower) as below, z)):
            entire = len(upper) <= len(lower) or any(_ends_a_series(a, variables) for a in upper)
            return entire and name not in above.free | below.free and _continuous(z, name, variables, parts)
        case Call("Sum" | "Product", (body, Symbol(index), *ends)):
            if any(is_infinite(end) or name in end.free or not _is_integer(end, variables) for end in ends):
                return False
            return _continuous(body, name, {**variables, index: Domain("integer")}, parts)
        case Call("Derivative", (body, Symbol(bound), order, at)):
            inner = {**variables, bound: Domain("complex")}
            smooth = _continuous(body, bound, inner) and _continuous(body, name, inner)
            return smooth and name not in order.free and _continuous(at, name, variables, parts)
        case Call(head, args) if head in _WITH_AN_INTEGER:
            whole = args[_WITH_AN_INTEGER[head]]
            if name in whole.free or not _is_integer(whole, variables):
                return False
        case Call(head, _) if head not in _MEROMORPHIC and not (parts and head in ("Abs", "re", "im")):
            return False
    return all(_continuous(part, name, variables, parts) for part in expr.args)


def _ends_a_series(parameter: Expr, variables: Mapping[str, Domain]) -> bool:
    match parameter:
        case Call("Neg", (Symbol(name),)) if name in variables and variables[name].kind == "integer":
            lower = variables[name].lower
            return isinstance(lower, Number) and lower.value >= 0
    return False


def _is_integer(expr: Expr, variables: Mapping[str, Domain]) -> bool:
    match expr:
        case Number(value):
            return value.denominator == 1
        case Symbol(name):
            return name in variables and variables[name].kind == "integer"
        case Call("floor" | "ceiling", _):
            return True
        case Call("Add" | "Mul" | "Neg" | "Abs" | "Min" | "Max", args):
            return all(_is_integer(part, variables) for part in args)
    return False
