"""The assumptions that a statement may lack, and a test that one leaves it something to say."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice, permutations

from mm1sym.language.claims import Domain, Goal
from mm1sym.language.tree import ONE, ZERO, Call, Expr, Symbol, call
from mm1sym.numeric.sampling import Sampler
from mm1sym.repair.algebra import constant_of, shifted

SAMPLE_POINTS = 40
FEWEST_VALUES = 4


def conditions(variables: Mapping[str, Domain]) -> Iterator[Call]:
    """Those that take the least away come first."""
    ordered = {Symbol(name): domain for name, domain in variables.items() if domain.kind in ("real", "integer")}
    for symbol, domain in ordered.items():
        if domain.lower is not None and domain.lower_closed:
            yield _above(symbol, domain.lower, domain)
        if domain.upper is not None and domain.upper_closed:
            yield call("Lt", symbol, domain.upper)
    for symbol, domain in ordered.items():
        if domain.kind == "integer" and domain.lower is not None and constant_of(domain.lower) is not None:
            yield from (call("Ge", symbol, shifted(domain.lower, step)) for step in (2, 3, 4, 5))
    numbers = [Symbol(name) for name, domain in variables.items() if domain.kind in ("real", "integer", "complex")]
    yield from (call("Ne", symbol, value) for value in (ZERO, ONE) for symbol in numbers)
    pairs = [(a, b) for a, b in permutations(ordered, 2) if ordered[a].kind == ordered[b].kind]
    yield from (call("Ne", a, b) for a, b in pairs if a.name < b.name)
    for weak, strict in (("Ge", "Gt"), ("Le", "Lt")):
        yield from (call(head, symbol, ZERO) for symbol in ordered for head in (weak, strict))
    yield from (call(head, symbol, ONE) for symbol in ordered for head in ("Le", "Lt", "Ge", "Gt"))
    yield from (call(head, a, b) for a, b in pairs for head in ("Le", "Lt"))
    yield from (call(head, call("Abs", symbol), ONE) for symbol in numbers for head in ("Le", "Lt"))
    yield from (call("Gt", call("re", symbol), ZERO) for symbol in numbers if symbol not in ordered)


def _above(symbol: Symbol, end: Expr, domain: Domain) -> Call:
    is_count = domain.kind == "integer" and constant_of(end) is not None
    return call("Ge", symbol, shifted(end, 1)) if is_count else call("Gt", symbol, end)


def leaves_room(goal: Goal, condition: Call) -> bool:
    """Whether the condition leaves each variable several values, and likewise the difference of two."""
    narrowed = Goal(goal.statement, goal.variables, (*goal.assumptions, condition))
    points = list(islice(Sampler(narrowed).points(), SAMPLE_POINTS))
    if any(len({point[name] for point in points}) < FEWEST_VALUES for name in condition.free):
        return False
    if len(condition.free) == 1:
        return True
    values = [[constant_of(point[name]) for name in sorted(condition.free)] for point in points]
    return len({a - b for a, b in values if a is not None and b is not None}) >= FEWEST_VALUES
