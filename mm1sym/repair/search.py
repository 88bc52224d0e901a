"""Finds a statement that holds and differs little from a refuted one.

Each broken link gets a missing assumption or one edit. A repair must pass the screen, and then the same thorough check
that stands behind `checked`. The order is fixed and work is counted, so the answer is the same on every machine.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from flint import acb, ctx

from mm1sym.language.claims import Goal, Statement
from mm1sym.language.errors import InputError, TextError
from mm1sym.language.expansion import Expander
from mm1sym.language.kinds import KindChecker
from mm1sym.language.printing import to_text
from mm1sym.language.statements import read_expression
from mm1sym.language.tree import PI, RELATIONS, SHAPES, ZERO, Call, Expr, Symbol, Use, walk
from mm1sym.numeric.checking import check
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Point
from mm1sym.numeric.sampling import Sampler
from mm1sym.repair.algebra import constant_of, count_degenerate, spelling, terms_of, tidied
from mm1sym.repair.conditions import conditions, leaves_room
from mm1sym.repair.edits import Edit, Vocabulary, edits
from mm1sym.repair.factors import rescalings
from mm1sym.repair.screen import BITS, Budget, Probe

# In the meter's units, of about a microsecond. A check that has begun is not cut short.
BUDGET = 4_000_000
SURVEY, FIRST_VALUE, EDIT_COST = 250_000, 400_000, 8
MOST_PROBES, MOST_NODES, MOST_REPAIRS, MOST_PARAMETERS = 16, 300, 3, 5

_WEAKER = {"Lt": "Le", "Gt": "Ge"}
_REVERSED = {
    "Lt": ("Gt", "Ge"), "Gt": ("Lt", "Le"), "Le": ("Ge",), "Ge": ("Le",),
    "Increasing": ("Decreasing",), "Decreasing": ("Increasing",),
}  # fmt: skip


def suggest(statement: Statement, counterexamples: Sequence[Mapping[str, str] | None]) -> str:
    """A repaired statement as text, or "". Each link has its counterexample, or None if it holds."""
    if any(link.size > MOST_NODES for link in statement.links):
        return ""
    with ctx.workprec(BITS):
        search = _Search(statement, counterexamples)
        for _ in range(MOST_REPAIRS):
            if not search.broken or not search.mend(min(search.broken)):
                break
    return "" if search.broken else search.text()


class _Search:
    def __init__(self, statement: Statement, counterexamples: Sequence[Mapping[str, str] | None]) -> None:
        self.links = list(statement.links)
        self.broken = {index: point for index, point in enumerate(counterexamples) if point is not None}
        self.variables = {name: domain for goal in statement.goals for name, domain in goal.variables.items()}
        self.assumptions = statement.goals[0].assumptions
        self.added: list[Call] = []
        self.budget = Budget(BUDGET)
        self.probes: list[Probe] = []
        self.valueless: list[Probe] = []
        kinds = {name: domain.kind for name, domain in self.variables.items()}
        self.expander = Expander(statement.definitions, [name for name in kinds if kinds[name] == "integer"])
        self.checker = KindChecker({name: kind for name, kind in kinds.items() if kind not in ("real", "integer")})
        self.vocabulary = Vocabulary(kinds, self._parameters(statement), statement.definitions)

    def _parameters(self, statement: Statement) -> list[Expr]:
        """The variables that are not indices, pi, and the constants of the author's that the statement rests on."""
        trees: list[Expr] = list(statement.links)
        found: dict[Expr, None] = {}
        for tree in trees:
            for node in walk(tree):
                if (isinstance(node, Use) or node == PI) and node not in found:
                    found[node] = None
                    trees += [statement.definitions[node.name].written] if isinstance(node, Use) else []
        named = [node for node in found if not node.args and self.expand(node).free <= self.variables.keys()]  # type: ignore[attr-defined]
        reals = [Symbol(name) for name, domain in self.variables.items() if domain.kind in ("real", "complex")]
        return [*reals[:MOST_PARAMETERS], *named[:MOST_PARAMETERS]]

    def expand(self, written: Expr) -> Expr:
        return self.expander.expand(written)

    def goal(self, link: Call, *more: Call) -> Goal | None:
        """None if an edit has made nonsense of the link."""
        try:
            expanded = self.expand(link)
            self.checker.kind(expanded)
        except TextError:
            return None
        assumptions = (*self.assumptions, *self.added, *more)
        free = expanded.free.union(*[assumption.free for assumption in assumptions])
        if not free <= self.variables.keys():
            return None
        assert isinstance(expanded, Call)
        return Goal(expanded, {name: domain for name, domain in self.variables.items() if name in free}, assumptions)

    def text(self) -> str:
        first, *others = self.links
        if all(link.args[0] == previous.args[1] for previous, link in zip(self.links, others, strict=False)):
            text = "".join([to_text(first), *[f" {RELATIONS[link.head]} {to_text(link.args[1])}" for link in others]])
        else:
            text = f"And({', '.join(map(to_text, self.links))})"
        return f"{text}, assuming {' and '.join(map(to_text, self.added))}" if self.added else text

    def mend(self, index: int) -> bool:
        link = self.links[index]
        self._survey(link, self.broken[index])
        weaker = [{index: Call(_WEAKER[link.head], link.args)}] if link.head in _WEAKER else []
        if not (self._edit(index, weaker) or self._assume(link) or self._edit(index, self._candidates(index))):
            return False
        del self.broken[index]
        for other in list(self.broken):
            if self._is_confirmed(self.goal(self.links[other])):
                del self.broken[other]
        return True

    def _survey(self, link: Call, counterexample: Mapping[str, str]) -> None:
        """Choose the probes: points where the link has a value. Those where it fails, and cheaply, come first."""
        goal = self.goal(link)
        self.probes, self.valueless = [], []
        if goal is None or link.head in SHAPES:
            return
        whole = Goal(goal.statement, self.variables, goal.assumptions)
        points = self.budget.run(lambda: list(islice(Sampler(whole).points(), MOST_PROBES))) or []
        points[1:1] = [{**points[0], **point} for point in _read_point(counterexample) if points]
        stop = self.budget.left - SURVEY
        for point in points:
            if self.budget.left < stop and len(self.probes) >= 3:
                break
            probe, before = Probe(point, self.budget, FIRST_VALUE), self.budget.left
            if probe.holds(goal.statement) is not None:
                probe.allowance = 3 * (before - self.budget.left) + 10_000
                self.probes.append(probe)
            else:
                self.valueless.append(probe)
        # On an edge, where a side is 0 or 1, many wrong repairs would pass.
        self.probes.sort(key=lambda probe: (probe.holds(goal.statement), _is_on_edge(probe.sides(goal.statement))))

    def _is_confirmed(self, goal: Goal | None) -> bool:
        if goal is None:
            return False
        for thorough in (False, True):
            if self.budget.left <= 0 and not thorough:
                return False
            evidence = check(goal, thorough)
            self.budget.left -= meter.spent
            if evidence.counterexample and self.probes:
                for point in _read_point(evidence.counterexample.point):
                    self.probes.append(Probe({**self.probes[0].point, **point}, self.budget, self.probes[0].allowance))
            if evidence.finding != "agrees":
                return False
        return True

    def _admits_many_without_value(self, condition: Call) -> bool:
        """A geometric series "holds" for x <= 0, since it has no value below -1. Abs(x) < 1 is the better answer."""
        without, others = (sum(_admits(probe, condition) for probe in group) for group in (self.valueless, self.probes))
        return 3 * without > others

    def _assume(self, link: Call) -> bool:
        goal = self.goal(link)
        if goal is None:
            return False
        for condition in sorted(conditions(goal.variables), key=self._admits_many_without_value):
            narrowed = self.goal(link, condition)
            if narrowed is None or self.budget.left <= 0:
                continue
            left = [probe for probe in self.probes if _admits(probe, condition)]
            if any(probe.holds(goal.statement) is False for probe in left):
                continue
            if self.probes and all(_both_vanish(probe.sides(goal.statement)) for probe in left):
                if ZERO not in link.args or not left:
                    continue
            if self.budget.run(lambda c=condition: leaves_room(goal, c)) and self._is_confirmed(narrowed):  # type: ignore[misc]
                self.added.append(condition)
                return True
        return False

    def _edit(self, index: int, candidates: Iterable[dict[int, Call]]) -> bool:
        for changes in candidates:
            self.budget.left -= EDIT_COST * changes[index].size
            if self.budget.left <= 0:
                break
            if not self._passes_screen(changes[index]) or _says_less(changes[index], self.links[index]):
                continue
            needed = [link for other, link in changes.items() if other == index or other not in self.broken]
            if all(self._is_confirmed(self.goal(link)) for link in needed):
                for other, link in changes.items():
                    self.links[other] = link
                return True
        return False

    def _candidates(self, index: int) -> Iterator[dict[int, Call]]:
        """The links that each edit changes, by their positions."""
        link = self.links[index]
        for head in _REVERSED.get(link.head, ()):
            yield {index: Call(head, link.args)}
        if link.head in SHAPES or link.head == "Ne":
            return
        ranked = [(rank, -position, side) for position in (1, 0) for rank, side in self._edits(link, position)]
        seen = {(position, link.args[position]) for position in (0, 1)}
        for _, negative, side in sorted(ranked, key=lambda edit: edit[:2]):
            position, side = -negative, tidied(side)
            if (position, side) not in seen:
                seen.add((position, side))
                changes = {index: _with_side(link, position, side)}
                neighbour = index + (1 if position else -1)
                if 0 <= neighbour < len(self.links) and self.links[neighbour].args[1 - position] == link.args[position]:
                    changes[neighbour] = _with_side(self.links[neighbour], 1 - position, side)
                yield changes

    def _edits(self, link: Call, position: int) -> Iterator[Edit]:
        side, goal = link.args[position], self.goal(link)
        assert goal
        if link.head == "Asymptotic":
            if position == 1:
                yield from self._rescaled_rate(link, goal)
                yield from edits(side, self.vocabulary)
            return
        if link.head == "Eq":
            values = [(probe, probe.value(goal.statement.args[1 - position])) for probe in self.probes[:3]]
            wanted = [(probe, value) for probe, value in values if value is not None]
            yield from rescalings(side, wanted, self.vocabulary.parameters, self.expand)
        is_loose = link.head != "Eq" or link.args[1 - position] == ZERO and len(terms_of(side)) == 1
        yield from edits(side, self.vocabulary, only_small=is_loose)

    def _rescaled_rate(self, link: Call, goal: Goal) -> Iterator[Edit]:
        """At any one value of the variable, the right rate is the given one times the limit of the ratio."""
        (name,), wanted = link.args[2].free, []
        for probe in self.probes[:3]:
            near = Probe({**probe.point, name: PI}, self.budget, probe.allowance)
            sides, value = probe.sides(goal.statement), near.value(goal.statement.args[1])
            wanted += [(near, sides[0] * value)] if sides and value is not None else []
        # These cost no further limit to find, so they go first.
        return ((-1, side) for _, side in rescalings(link.args[1], wanted, self.vocabulary.parameters, self.expand))

    def _passes_screen(self, link: Call) -> bool:
        goal = self.goal(link)
        if goal is None or not self.probes:
            return goal is not None
        first, *others = self.probes
        if not first.holds(goal.statement) or any(probe.holds(goal.statement) is False for probe in others):
            return False
        # A sum up to n/2 "holds" by having no value at odd n.
        if 3 * sum(probe.holds(goal.statement) is None for probe in others) > len(others):
            return False
        if not all(_both_vanish(probe.sides(goal.statement)) for probe in self.probes):
            return True
        # 0 == 0 says nothing, unless it is the author's 0 against terms that cancel or an operator's value.
        sides = [side for side in goal.statement.args[:2] if side != ZERO]
        if len(sides) != 1:
            return False
        match sides[0]:
            case Call("Sum" | "Integral" as head, (body, *span)):
                size = first.value(Call(head, (Call("Abs", (body,)), *span)))
                return size is None or not size.contains(0)
            case Call("Limit" | "Derivative" | "Coefficient"):
                return True
        values = [first.value(term) for term in terms_of(sides[0])]
        return any(value is not None and not value.contains(0) for value in values)


def _with_side(link: Call, position: int, side: Expr) -> Call:
    return Call(link.head, (*link.args[:position], side, *link.args[position + 1 :]))


def _says_less(link: Call, original: Call) -> bool:
    """Whether the edit makes the sides the same, or makes a part cancel itself."""
    spell = spelling if None in map(constant_of, link.args[:2]) else to_text
    return spell(link.args[0]) == spell(link.args[1]) or count_degenerate(link) > count_degenerate(original)


def _admits(probe: Probe, condition: Call) -> bool:
    sides = probe.sides(condition)
    return bool(probe.holds(condition)) and (
        condition.head in ("Le", "Ge") or sides is not None and sides[0] != sides[1]
    )


def _both_vanish(sides: tuple[acb, acb] | None) -> bool:
    return sides is None or all(side.contains(0) for side in sides)


def _is_on_edge(sides: tuple[acb, acb] | None) -> bool:
    return sides is None or any(side.contains(0) for side in sides) or all(side.is_exact() for side in sides)


def _read_point(texts: Mapping[str, str]) -> list[Point]:
    """The point, or nothing if it holds a matrix, which has no spelling in the language."""
    try:
        return [{name: read_expression(text) for name, text in texts.items()}]
    except InputError:
        return []
