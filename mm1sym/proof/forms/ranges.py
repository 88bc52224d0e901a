"""The range of a sum or a product: empty, short enough to write out, or cut where the summand changes its form."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import prod

from mm1sym.language.claims import Domain
from mm1sym.language.tree import INFINITY, Call, Expr, Symbol, call, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term

SHORT_RANGE = 8
LONGEST_RANGE = 300
MOST_CUTS = 8


def ends(case: Case, node: Call) -> tuple[Term | None, Term | None]:
    """The limits of a Sum or Product, as integers; None for -oo below and for oo above."""
    found = []
    for end, unbounded in zip(node.args[2:], (-INFINITY, INFINITY), strict=True):
        term = None if end == unbounded else case.normal(end)
        if term is not None and not case.is_integer(term):
            raise Stuck("a limit of a sum or product is not known to be an integer")
        found.append(term)
    return found[0], found[1]


@contextmanager
def over_range(case: Case, node: Call) -> Iterator[tuple[Symbol, Expr]]:
    """A scope in which the index lies in the range of a Sum or Product. Gives the index and the body."""
    lower, upper = (None if end is None else end.expr() for end in ends(case, node))
    stem = node.args[1]
    assert isinstance(stem, Symbol)
    with case.bind(stem, Domain("integer", lower, upper, True, True)) as index:
        yield index, case.body(node, index)


def part_of(case: Case, node: Call, lower: Expr, upper: Expr) -> Call:
    """The same Sum or Product over a part of its range, which is defined if the whole is and the part is finite."""
    part = Call(node.head, (*node.args[:2], lower, upper))
    if case.trusts(node) and (node.head == "Sum" or not is_infinite(upper)):
        case.trust(part)
    return part


@rule("Sum", "Product", order=10)
def _empty_or_short(case: Case, node: Call) -> Term | None:
    return _written_out(case, node, SHORT_RANGE)


@rule("Sum", "Product", order=80)
def _long(case: Case, node: Call) -> Term | None:
    return _written_out(case, node, LONGEST_RANGE)


def _written_out(case: Case, node: Call, longest: int) -> Term | None:
    lower, upper = ends(case, node)
    if lower is None or upper is None:
        return None
    length = upper - lower + 1
    count = 0 if case.knows(length, "<=") else length.integer
    if count is None and case.knows(length - 1, "<="):
        count = int(case.decide(length, ">"))
    if count is None or count > longest:
        return None
    (index,) = node.args[1].free
    bodies = [substitute(node.args[0], {index: (lower + step).expr()}) for step in range(count)]
    for body in bodies if case.trusts(node) else ():
        case.trust(body)
    values = map(case.normal, bodies)
    return sum(values, case.number(0)) if node.head == "Sum" else prod(values, start=case.number(1))


@rule("Sum", "Product", order=20)
def _cut(case: Case, node: Call) -> Term | None:
    """If the summand's normal form asks for a split on the index, cut the range there."""
    if case.memory.get("cuts", 0) >= MOST_CUTS:
        return None
    with over_range(case, node) as (index, body):
        try:
            case.normal(body)
            return None
        except Split as split:
            if index.name not in split.free:
                raise
            last = last_below_the_cut(case, split, index)
    lower, upper = node.args[2:]
    low_end = last if upper == INFINITY else call("Min", last, upper)
    high_start: Expr = last + 1 if is_infinite(lower) else call("Max", last + 1, lower)
    # The new ends are settled first, so that a split on them is not mistaken for one on an inner index.
    low_end, high_start = case.normal(low_end).expr(), case.normal(high_start).expr()
    parts = part_of(case, node, lower, low_end), part_of(case, node, high_start, upper)
    case.memory["cuts"] = case.memory.get("cuts", 0) + 1
    try:
        low, high = map(case.normal, parts)
    finally:
        case.memory["cuts"] -= 1
    case.note(
        "Cut the range where the term changes its form:", node, call("Add" if node.head == "Sum" else "Mul", *parts)
    )
    return low + high if node.head == "Sum" else low * high


def last_below_the_cut(case: Case, split: Split, index: Symbol) -> Expr:
    """Any integer would be right; this one lets the first part settle the condition."""
    conditions = split.branches[0].conditions
    gap = case.normal(conditions[0].args[0] - conditions[0].args[1]) if conditions else case.number(0)
    k = case.normal(index)
    slope = (case.at(gap, index, index + 1) - gap).constant
    if not slope or index.name in (root := k - gap / slope).free:
        raise Stuck("the term changes its form within the range, and not at a simple point")
    below = case.normal(call("floor", root.expr()))
    # If the root itself belongs with the values above it, or stands alone at the top, the first part ends before it.
    signs_below = "Lt" if slope > 0 else "Gt"
    alone = any(branch.conditions[0].head == signs_below for branch in split.branches)
    return (case.normal(call("ceiling", root.expr())) - 1 if alone else below).expr()
