"""Atoms for what no rule reduces: variables, unknown functions, and operators that stay as they are."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mm1sym.language.claims import Domain
from mm1sym.language.tree import (
    BINDERS,
    INFINITY,
    RELATIONS,
    SHAPES,
    Call,
    Expr,
    Number,
    Symbol,
    call,
    substitute,
    walk,
)
from mm1sym.proof.kernel.registry import Traits, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term

if TYPE_CHECKING:
    from mm1sym.proof.kernel.case import Case

_MARKERS = ("oo", "FromRight", "FromLeft", "OverIntegers")


def variable(case: Case, symbol: Symbol) -> Term:
    """A variable, as a power of its root once a fractional power of it has been met."""
    kind = case.variables[symbol.name].kind
    key = ("variable", symbol.name, kind)
    grain = case.ring.layout.grains.get((symbol, Number(1)), 1)
    if key not in case.memory:
        root = call("sqrt", symbol) if grain == 2 else symbol ** (1 / Number(grain))
        case.memory[key] = case.ring.add_atom(*(("variable", (), symbol) if grain == 1 else ("root", (), root)))
    return case.term(case.memory[key]) ** grain


@traits("variable")
def _variable_traits(case: Case, atom: Atom) -> Traits:
    kind = case.kinds[next(iter(atom.free))]
    return Traits(real=kind in ("real", "integer"), integer=kind == "integer")


@traits("root")
def _root_traits(case: Case, atom: Atom) -> Traits:
    # Only a variable whose domain is nonnegative is given a root.
    return Traits(real=True, bounds=[(case.term(atom), ">=")])


def unevaluated(case: Case, node: Call) -> Term:
    if node.head in (*_MARKERS, *RELATIONS, *SHAPES, "Asymptotic", "And", "True"):
        raise Stuck("an infinite value has no normal form" if node == INFINITY else f"{node.head} is not a number")
    if node.head not in BINDERS:
        if node.head == "hyper":
            return _hypergeometric(case, node)
        return case.atom(node.head, *map(case.normal, node.args))
    for atom in case.atoms(node.head):
        if _same_operator(case, atom.expr, node):
            return case.term(atom)
    return case.term(case.ring.add_atom(node.head, (), node))


def _hypergeometric(case: Case, node: Call) -> Term:
    """The atom's arguments are the number of upper parameters, all the parameters, and z."""
    above, below, argument = node.args
    assert isinstance(above, Call) and isinstance(below, Call)
    return case.atom(
        "hyper", case.number(len(above.args)), *map(case.normal, (*above.args, *below.args, argument)), expr=node
    )


def _same_operator(case: Case, old: Expr, new: Call) -> bool:
    assert isinstance(old, Call)
    position = BINDERS[new.head]
    if old == new:
        return True
    # An operator in the body of `old` would be compared with `old` in its turn, and so on without end.
    pending = case.memory.setdefault("compared", [])
    if old in pending:
        return False
    pending.append(old)
    try:
        if not all(_same(case, a, b) for a, b in zip(old.args[position + 1 :], new.args[position + 1 :], strict=True)):
            return False
        stem = new.args[position]
        assert isinstance(stem, Symbol)
        with case.bind(stem, _range(new)) as shared:
            bodies = [
                [substitute(b, dict.fromkeys(n.args[position].free, shared)) for b in n.args[:position]]
                for n in (old, new)
            ]
            return all(_same(case, a, b) for a, b in zip(*bodies, strict=True))
    except (Stuck, Split):
        return False
    finally:
        pending.pop()


def _same(case: Case, left: Expr, right: Expr) -> bool:
    return left == right or case.normal(left).equals(case.normal(right))


def _range(node: Call) -> Domain:
    if node.head in ("Sum", "Product"):
        lower, upper = (None if is_infinite(end) else end for end in node.args[2:])
        return Domain("integer", lower, upper, True, True)
    return Domain("real", Number(0)) if node.head in ("Laplace", "Expectation") else Domain("complex")


def is_infinite(expr: Expr) -> bool:
    """Whether an end of a range is oo or -oo, or is built from them."""
    if isinstance(expr, Call) and expr.head in ("Neg", "Add", "Mul", "Div"):
        return any(map(is_infinite, expr.args))
    return expr == INFINITY


def ordinary_parts(divisor: Expr) -> list[Expr]:
    """What must be defined for 1/divisor to be: not its gamma factors, whose reciprocals are entire."""
    match divisor:
        case Call("gamma" | "factorial", args):
            return list(args)
        case Call("Mul" | "Neg", args):
            return [part for factor in args for part in ordinary_parts(factor)]
        case Call("Pow", (base, Number(power))) if power > 0 and power.denominator == 1:
            return ordinary_parts(base)
    return [divisor]


def is_matrix(case: Case, expr: Expr) -> bool:
    """Whether a matrix variable stands in the expression, other than under a Norm."""
    if case.matrices.isdisjoint(expr.free):
        return False
    return not isinstance(expr, Call) or (expr.head != "Norm" and any(is_matrix(case, part) for part in expr.args))


def may_diverge(atom: Atom) -> bool:
    """`may_be_infinite` for an atom. One that a rule has built from finite arguments is finite."""
    if atom.head in BINDERS or not atom.args:
        return may_be_infinite(atom.expr)
    return any(may_diverge(inner) for argument in atom.args for inner in argument.atoms)


def compare_as_numbers(left: Term, right: Term) -> bool:
    """Whether a large number may stand for an infinite atom in a comparison. Not so in S + 1 > S, or in 1/S > 0."""
    unbounded = [side for side in (left, right) if any(map(may_diverge, side.atoms))]
    return len(unbounded) < 2 and not any(
        may_diverge(atom) and (atom.head not in BINDERS or atom in side.denominator.atoms)
        for side in unbounded
        for atom in side.atoms
    )


def may_be_infinite(expr: Expr) -> bool:
    """Whether the expression holds an operator that can diverge, and so need not behave as a number does."""
    return any(
        isinstance(node, Call) and (node.head in ("Integral", "Laplace", "Limit", "Expectation", "Convolution", "oo"))
        for node in walk(expr)
    )
