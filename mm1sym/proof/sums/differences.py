"""A sum that is written as g(k) - g(k + s) telescopes, whatever g is. A series also needs the limit of g."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from mm1sym.language.tree import INFINITY, OVER_INTEGERS, Call, Expr, Symbol, call, heads, substitute
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_be_infinite, may_diverge
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.sums.closed_forms import symbolic_stretch
from mm1sym.proof.sums.telescoping import Stretch

LONGEST_STEP = 2


@rule("Sum", order=74)
def _of_a_difference(case: Case, node: Call) -> Term | None:
    body = node.args[0]
    if not (isinstance(body, Call) and body.head == "Add" and len(body.args) == 2) or heads(body) & set(QUEUE):
        return None
    if may_be_infinite(body) or (stretch := symbolic_stretch(case, node)) is None:
        return None
    with stretch.inside(case) as index:
        found = _step(case, [substitute(part, {stretch.index.name: index}) for part in body.args], index, stretch)
    if found is None:
        return None
    g, step = replace(stretch, body=found[0], index=index, trusted=False), found[1]
    if g.upper is None:
        tail = step * case.normal(call("Limit", g.body, index, INFINITY, OVER_INTEGERS))
        if any(map(may_diverge, tail.atoms)):
            raise Stuck("the series telescopes, but the limit of its tail is not known")
    elif case.decide(g.upper - g.lower + 1, ">="):
        tail = g.part(case, g.upper + 1, g.upper + step)
    else:
        return case.number(0)
    total = g.part(case, g.lower, g.lower + step - 1) - tail
    case.note("The sum telescopes:", node, total)
    return total


def _step(case: Case, parts: list[Expr], index: Symbol, stretch: Stretch) -> tuple[Expr, int] | None:
    stretch.at(case, index)
    for first, second in (parts, parts[::-1]):
        for step in range(1, LONGEST_STEP + 1):
            with suppress(Stuck, Split), case.attempt():
                case.normal(first)
                if case.normal(substitute(first, {index.name: index + step}) + second).is_zero:
                    return first, step
    return None
