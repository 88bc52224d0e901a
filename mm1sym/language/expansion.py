"""From a written tree to an expanded one: definitions and Subs go, and each limit learns what it runs over."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from mm1sym.language import limits
from mm1sym.language.claims import Definition
from mm1sym.language.errors import TextError
from mm1sym.language.tree import BINDERS, OVER_INTEGERS, Call, Expr, Symbol, Use, substitute
from mm1sym.language.vocabulary import INTEGER_POSITIONS


def expand(written: Expr, definitions: Mapping[str, Definition], integers: Collection[str] = ()) -> Expr:
    """`integers` names the variables that are declared integers."""
    return Expander(definitions, integers).expand(written)


class Expander:
    """Expands from the inside out, so an operator captures the global variables of a definition in its body."""

    def __init__(self, definitions: Mapping[str, Definition], integers: Collection[str]) -> None:
        self.definitions = definitions
        self.integers = integers
        self.uses: dict[Expr, Expr] = {}

    def expand(self, node: Expr) -> Expr:
        if isinstance(node, Use):
            if node not in self.uses:
                definition = self.definitions[node.name]
                values = dict(zip(definition.parameters, map(self.expand, node.args), strict=True))
                changed = {name: value for name, value in values.items() if value != Symbol(name)}
                self.uses[node] = _within_limits(substitute(definition.expanded, changed))
            return self.uses[node]
        if not isinstance(node, Call):
            return node
        args = tuple(map(self.expand, node.args))
        if node.head in ("Subs", "Limit", "Asymptotic"):
            position = BINDERS[node.head]
            (name,) = args[position].free
            if node.head == "Subs":
                return _within_limits(substitute(args[0], {name: args[2]}))
            if name in self.integers or any(must_be_integer(name, body) for body in args[:position]):
                args = (*args[:-1], OVER_INTEGERS)
        return _within_limits(node if args == node.args else Call(node.head, args))


def must_be_integer(name: str, expr: Expr) -> bool:
    """Whether the variable stands where only an integer can. Under floor or ceiling, any real can."""
    pending, seen = [(expr, False)], set()
    while pending:
        node, is_integer_place = entry = pending.pop()
        if name not in node.free or entry in seen:
            continue
        seen.add(entry)
        if isinstance(node, Symbol) and is_integer_place:
            return True
        if isinstance(node, Call):
            inherited = is_integer_place and node.head not in ("floor", "ceiling", "Lt", "Le", "Gt", "Ge", "Eq", "Ne")
            positions = INTEGER_POSITIONS.get(node.head, ())
            is_rebound = node.head in BINDERS and name in node.args[BINDERS[node.head]].free
            first = BINDERS[node.head] + 1 if is_rebound else 0
            pending += [(part, inherited or index in positions) for index, part in enumerate(node.args)][first:]
    return False


def _within_limits(expr: Expr) -> Expr:
    if expr.size > limits.EXPANDED_NODES:
        cause = f"with its definitions expanded, this passes the limit of {limits.EXPANDED_NODES:,} terms"
        raise TextError(cause, "use definitions that repeat each other less")
    if expr.depth > limits.DEPTH:
        cause = f"with its definitions expanded, this is nested deeper than the limit of {limits.DEPTH} levels"
        raise TextError(cause, "flatten it, or use Sum or Product")
    return expr
