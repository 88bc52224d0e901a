"""The domains of SymPy's symbols: from their assumptions or, where they have none, from their places."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from mm1sym.language.vocabulary import LAW_POSITIONS
from mm1sym.model.base import Evaluated, Named
from mm1sym.model.to_tree import refusal

_INTERVALS = {"positive": "(0, oo)", "negative": "(-oo, 0)", "nonnegative": "[0, oo)", "nonpositive": "(-oo, 0]"}
_INTEGER_INTERVALS = _INTERVALS | {"positive": "[1, oo)", "negative": "(-oo, -1]"}


def law_symbols(expr: sp.Basic) -> set[sp.Symbol]:
    holders = [node for node in expr.atoms(Evaluated) if node.head in LAW_POSITIONS]
    return {law for node in holders if (law := node.args[LAW_POSITIONS[node.head]]).is_Symbol}


def is_plain(symbol: sp.Symbol) -> bool:
    return symbol.assumptions0 == {"commutative": True}


def domain_of(symbol: sp.Symbol) -> tuple[str, list[sp.Basic]]:
    """The domain as text, and the conditions that say the rest of the symbol's assumptions."""
    sign = next((sign for sign in _INTERVALS if getattr(symbol, f"is_{sign}")), "")
    kind = "integer" if symbol.is_integer else "real" if symbol.is_real else "complex"
    said = {kind: True, sign or kind: True}
    conditions = []
    if symbol.is_zero or symbol.is_zero is False and sign not in ("positive", "negative"):
        said["zero"] = symbol.is_zero
        conditions.append((sp.Eq if symbol.is_zero else sp.Ne)(symbol, 0, evaluate=False))
    if symbol.is_even is not None and kind == "integer":
        said["even"] = symbol.is_even
        conditions.append(sp.Eq(sp.Pow(-1, symbol, evaluate=False), 1 if symbol.is_even else -1, evaluate=False))
    implied = sp.Dummy(**said).assumptions0
    if unsaid := [fact for fact, value in symbol._assumptions_orig.items() if implied.get(fact) != value]:
        advice = "use real, integer, a sign, nonzero, even or odd, and put other conditions in assume"
        raise refusal(f"no domain matches the assumption {unsaid[0]} of {symbol}", advice)
    if not sign:
        return kind, conditions
    return f"integer {_INTEGER_INTERVALS[sign]}" if kind == "integer" else _INTERVALS[sign], conditions


def narrowed(expr: sp.Basic) -> dict[sp.Symbol, sp.Symbol]:
    """For a symbol with no assumptions that stands as a state, a time or a rate, one that has that range."""
    plain = {symbol for symbol in expr.free_symbols - law_symbols(expr) if is_plain(symbol)}
    demands = list(_demands(expr))
    facts: dict[sp.Symbol, dict[str, bool]] = {}
    for argument, needed in demands:
        if argument in plain:
            facts.setdefault(argument, {}).update(needed)
    # With n an integer, n + k is one only if k is.
    for argument, needed in demands * 2:
        unknown = [symbol for symbol in argument.free_symbols & plain if "integer" not in facts.get(symbol, ())]
        if "integer" in needed and len(unknown) == 1:
            integers = {symbol: sp.Dummy(integer=True) for symbol in facts if "integer" in facts[symbol]}
            if any((argument + sign * unknown[0]).xreplace(integers).is_integer for sign in (1, -1)):
                facts.setdefault(unknown[0], {})["integer"] = True
    return {symbol: sp.Dummy(symbol.name, **known) for symbol, known in facts.items()}


def _demands(expr: sp.Basic) -> Iterator[tuple[sp.Basic, dict[str, bool]]]:
    """Arguments, each with what it must be. A branch of a Piecewise demands nothing, since it may not be reached."""
    if isinstance(expr, sp.Piecewise):
        return
    if isinstance(expr, Named):
        yield from zip(expr.args, expr.ranges(), strict=True)
    elif isinstance(expr, sp.Sum | sp.Product):
        yield from ((end, {"integer": True}) for limits in expr.limits for end in limits[1:])
    elif isinstance(expr, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        yield from ((side, {"real": True}) for side in expr.args)
    elif isinstance(expr, Evaluated) and expr.head == "Coefficient":
        yield expr.args[2], {"integer": True}
    for part in expr.args:
        yield from _demands(part)
