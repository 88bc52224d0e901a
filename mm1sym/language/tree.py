"""The expression tree that every part of mm1sym reads. Building one evaluates nothing.

A `Call` has a head and arguments. Functions keep their name and arguments from the claim language. The others are:

    Add(a, b, ...)  Mul(a, b, ...)  Neg(a)  Div(a, b)  Pow(a, b)      a - b is Add(a, Neg(b)); Mul keeps its order
    pi()  E()  I()  oo()  EulerGamma()  GoldenRatio()
    Eq Ne Lt Le Gt Ge (a, b)  And(c, ...)  True()                     conditions; a chain in a condition is an And
    Piecewise(value, condition, value, condition, ...)
    hyper(List(a, ...), List(b, ...), z)
    Increasing Decreasing Concave LogConvex CompletelyMonotone (f, x)  x stays free

An operator lists its bodies, then the variable that it binds in them, then what lies outside the binding:

    Sum Product Integral (f, x, a, b)      Laplace(f, t, s)       Coefficient(f, z, n)     Expectation(f, y, law)
    Derivative(f, x, order, at)            Convolution(f, g, t, at)                        as parsed, `at` is x or t
    Limit(f, x, a, approach)               Asymptotic(f, g, x, a, approach)                Subs(f, x, a)

A *written* tree is what the author typed, with a `Use` for each definition. An *expanded* tree has no `Use` and no
`Subs`, and is all that the provers and the evaluator see.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

RELATIONS = {"Eq": "==", "Ne": "!=", "Lt": "<", "Le": "<=", "Gt": ">", "Ge": ">="}
SHAPES = ("Increasing", "Decreasing", "Concave", "LogConvex", "CompletelyMonotone")

# The position of the bound variable, which is also the number of bodies.
BINDERS = {
    "Sum": 1, "Product": 1, "Integral": 1, "Laplace": 1, "Coefficient": 1, "Expectation": 1, "Derivative": 1,
    "Limit": 1, "Subs": 1, "Convolution": 2, "Asymptotic": 2,
}  # fmt: skip

_NO_NAMES: frozenset[str] = frozenset()

Operand: TypeAlias = "Expr | int | Fraction"


class Expr:
    """An immutable expression, equal to another of the same structure.

    `free` names its free variables. `size` counts its nodes, repeats included, and `depth` its levels.
    """

    __slots__ = ("_key", "_hash", "free", "size", "depth")
    free: frozenset[str]

    def __init__(self, key: tuple[Any, ...], free: frozenset[str], parts: tuple[Expr, ...] = ()) -> None:
        self._key = key
        self._hash = hash(key)
        self.free = free
        size, depth = 1, 0
        for part in parts:
            size += part.size
            if part.depth > depth:
                depth = part.depth
        self.size: int = size
        self.depth: int = depth + 1

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return type(other) is type(self) and self._hash == other._hash and self._key == other._key

    def __reduce__(self) -> tuple[Any, ...]:
        # String hashes differ between processes, so the stored hash must not travel.
        return type(self), self._key

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._key))})"

    def __add__(self, other: Operand) -> Call:
        return call("Add", self, other)

    def __radd__(self, other: Operand) -> Call:
        return call("Add", other, self)

    def __sub__(self, other: Operand) -> Call:
        return call("Add", self, call("Neg", other))

    def __rsub__(self, other: Operand) -> Call:
        return call("Add", other, -self)

    def __mul__(self, other: Operand) -> Call:
        return call("Mul", self, other)

    def __rmul__(self, other: Operand) -> Call:
        return call("Mul", other, self)

    def __truediv__(self, other: Operand) -> Call:
        return call("Div", self, other)

    def __rtruediv__(self, other: Operand) -> Call:
        return call("Div", other, self)

    def __pow__(self, other: Operand) -> Call:
        return call("Pow", self, other)

    def __rpow__(self, other: Operand) -> Call:
        return call("Pow", other, self)

    def __neg__(self) -> Call:
        return call("Neg", self)


class Number(Expr):
    """An exact rational. `text` keeps a decimal as it was typed, for printing alone."""

    __slots__ = ("value", "text")
    __match_args__ = ("value",)

    def __init__(self, value: int | Fraction, text: str = "") -> None:
        self.value = Fraction(value)
        self.text = text
        super().__init__((self.value,), frozenset())

    def __reduce__(self) -> tuple[Any, ...]:
        return Number, (self.value, self.text)


class Symbol(Expr):
    __slots__ = ("name",)
    __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        self.name = name
        super().__init__((name,), frozenset((name,)))


class Call(Expr):
    __slots__ = ("head", "args")
    __match_args__ = ("head", "args")

    def __init__(self, head: str, args: tuple[Expr, ...] = ()) -> None:
        self.head = head
        self.args = args
        if head in BINDERS:
            position = BINDERS[head]
            free = (_free_in(args[:position]) - args[position].free) | _free_in(args[position + 1 :])
        else:
            free = _free_in(args)
        super().__init__((head, args), free, args)


class Use(Expr):
    """A use of a definition, in a written tree. Its `free` covers the arguments alone."""

    __slots__ = ("name", "args")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, args: tuple[Expr, ...] = ()) -> None:
        self.name = name
        self.args = args
        super().__init__((name, args), _free_in(args), args)


def _free_in(parts: tuple[Expr, ...]) -> frozenset[str]:
    # Most nodes have the variables of one of their parts, and can share its set.
    free = _NO_NAMES
    for part in parts:
        if not part.free <= free:
            free = part.free if free <= part.free else free | part.free
    return free


def as_expr(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else Number(value)


def call(head: str, *args: Operand) -> Call:
    return Call(head, tuple(map(as_expr, args)))


ZERO, ONE = Number(0), Number(1)
PI, E, IMAGINARY_UNIT, INFINITY, TRUE = Call("pi"), Call("E"), Call("I"), Call("oo"), Call("True")

# The approaches of a Limit or an Asymptotic. At oo and -oo the first two mean the same: over the reals.
FROM_RIGHT, FROM_LEFT, OVER_INTEGERS = Call("FromRight"), Call("FromLeft"), Call("OverIntegers")


def walk(expr: Expr) -> Iterator[Expr]:
    """Each distinct subexpression once, parents first and from left to right."""
    seen: set[Expr] = set()
    pending = [expr]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            yield node
            if isinstance(node, Call | Use):
                pending.extend(reversed(node.args))


def heads(expr: Expr) -> set[str]:
    return {node.head for node in walk(expr) if isinstance(node, Call)}


def flat_factors(expr: Expr) -> list[Expr]:
    """The factors of a product, with those of the products within it, in their order."""
    if isinstance(expr, Call) and expr.head == "Mul":
        return [factor for part in expr.args for factor in flat_factors(part)]
    return [expr]


def map_args(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """`expr` with `change` applied to each argument, bound variables included."""
    if isinstance(expr, Call):
        return Call(expr.head, tuple(map(change, expr.args)))
    if isinstance(expr, Use):
        return Use(expr.name, tuple(map(change, expr.args)))
    return expr


def fresh_symbol(stem: str, taken: Collection[str]) -> Symbol:
    """A symbol named `stem`, with a numeric subscript if that name is taken."""
    name, count = stem, 0
    while name in taken:
        count += 1
        name = f"{stem}_{count}"
    return Symbol(name)


def substitute(expr: Expr, values: Mapping[str, Operand]) -> Expr:
    """Replace free variables all at once, renaming a bound variable that would capture part of a value."""
    replacements = {name: as_expr(value) for name, value in values.items() if name in expr.free}
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.free.isdisjoint(replacements):
            return node
        if isinstance(node, Symbol):
            return replacements[node.name]
        if node not in done:
            done[node] = (
                visit_binder(node) if isinstance(node, Call) and node.head in BINDERS else map_args(node, visit)
            )
        return done[node]

    def visit_binder(node: Call) -> Expr:
        position = BINDERS[node.head]
        bodies, variable, outside = node.args[:position], node.args[position], node.args[position + 1 :]
        assert isinstance(variable, Symbol)
        used = _free_in(bodies)
        inner = {name: value for name, value in replacements.items() if name in used and name != variable.name}
        incoming = _free_in(tuple(inner.values()))
        if variable.name in incoming:
            renamed = fresh_symbol(variable.name, incoming | used)
            inner[variable.name], variable = renamed, renamed
        return Call(node.head, (*[substitute(body, inner) for body in bodies], variable, *map(visit, outside)))

    return visit(expr)
