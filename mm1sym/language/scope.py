"""The declared variables and definitions among which formulas are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mm1sym.language.claims import Definition, Domain, Goal, Statement
from mm1sym.language.errors import TextError, did_you_mean, quoted
from mm1sym.language.expansion import Expander
from mm1sym.language.kinds import KindChecker
from mm1sym.language.syntax import parse
from mm1sym.language.tokens import is_name, plain_name, plain_signs
from mm1sym.language.tree import SHAPES, ZERO, Call, Expr, Use, heads, walk
from mm1sym.language.vocabulary import CONSTANTS
from mm1sym.language.written import Names, written_assumption, written_expression, written_statement


@dataclass(frozen=True)
class Assumption:
    written: Call
    expanded: Call


def read_name(text: str) -> str:
    name = plain_signs(text).strip()
    if not is_name(name) or name in ("True", "and", "or", "oo"):
        advice = "use letters, digits and _, with a letter first, and one name to an entry"
        raise TextError(f"{quoted(text)} cannot be a name", advice)
    return plain_name(name)


def read_signature(text: str) -> tuple[str, tuple[str, ...]]:
    """The name and parameters of a key such as "P(i, j, t)"."""
    node = parse(text)
    if node.kind not in ("name", "call") or any(part.kind != "name" for part in node.args):
        raise TextError(f"{quoted(text)} is not a name with parameters", 'write it like theta or "P(i, j, t)"')
    parameters = tuple(read_name(part.text) for part in node.args)
    if len(set(parameters)) < len(parameters):
        raise TextError(f"{quoted(text)} repeats a parameter", "give each its own name")
    return read_name(node.text), parameters


class Definitions:
    """A file's definitions, in order, read among the variables `kinds`."""

    def __init__(self, kinds: Mapping[str, str], signatures: Mapping[str, tuple[str, ...]]) -> None:
        self.kinds = kinds
        self.parameters: dict[str, tuple[str, ...]] = {}
        self.by_name: dict[str, Definition] = {}
        self._pending = dict(signatures)
        self._texts: dict[str, str] = {}
        self._integers = _integers(kinds)
        self.expander = Expander(self.by_name, self._integers)
        self._limit_variables: set[str] = set()
        self._variants: dict[tuple[frozenset[str], ...], Definitions] = {}
        self._expanders = {self._integers: self.expander}
        self._checkers: dict[frozenset[tuple[str, str]], KindChecker] = {}

    def add(self, name: str, text: str) -> None:
        """Read the next definition. One that fails still gets a value, so that its uses add no errors."""
        parameters = self._pending[name]
        kinds = {**dict.fromkeys(parameters, ""), **self.kinds}
        definition = Definition(name, parameters, ZERO, ZERO)
        try:
            written = written_expression(text, Names(kinds, self.parameters, self._pending, name))
            definition = Definition(name, parameters, written, self.expander.expand(written))
            self._texts[name] = text
            if "Limit" in heads(written):
                limits = (node for node in walk(written) if isinstance(node, Call) and node.head == "Limit")
                self._limit_variables.update(*[node.args[1].free for node in limits])
        finally:
            self.parameters[name] = self._pending.pop(name)
            self.by_name[name] = definition

    def expander_among(self, kinds: Mapping[str, str]) -> Expander:
        """A claim's own variables can change a definition: they may hide a constant, or make a limit discrete."""
        integers = _integers(kinds)
        hidden = frozenset(name for name in CONSTANTS if name in kinds and name not in self.kinds)
        changed = (integers ^ self._integers) & self._limit_variables
        source = self
        if hidden or changed:
            if (hidden, changed) not in self._variants:
                overrides = {name: "integer" if name in integers else "real" for name in hidden | changed}
                variant = Definitions({**self.kinds, **overrides}, self.parameters)
                for name in self.parameters:
                    variant.add(name, self._texts.get(name, "0"))
                self._variants[hidden, changed] = variant
            source = self._variants[hidden, changed]
        if integers not in source._expanders:
            source._expanders[integers] = Expander(source.by_name, integers)
        return source._expanders[integers]

    def checker_among(self, kinds: Mapping[str, str]) -> KindChecker:
        special = {name: kind for name, kind in kinds.items() if kind in ("complex", "law", "matrix")}
        return self._checkers.setdefault(frozenset(special.items()), KindChecker(special))

    def constant(self, text: str) -> Expr:
        """An interval's end, or a value of a table's row or column."""
        expanded = Scope(self, self.kinds).expression(text)[1]
        if expanded.free:
            cause = f"this must be a constant, but depends on {', '.join(sorted(expanded.free))}"
            raise TextError(cause, 'put a bound that varies among the assumptions, as in assume = ["k <= n"]')
        if self.checker_among({}).kind(expanded) == "law":
            raise TextError("a law stands where a number is needed", "give a number")
        return expanded


def _integers(kinds: Mapping[str, str]) -> frozenset[str]:
    return frozenset(name for name, kind in kinds.items() if kind == "integer")


class Scope:
    """Reads the formulas of one claim or table, whose variables have the given kinds."""

    def __init__(self, definitions: Definitions, kinds: Mapping[str, str]) -> None:
        self.definitions = definitions
        self.kinds = kinds
        self.names = Names(kinds, definitions.parameters)

    def expression(self, text: str) -> tuple[Expr, Expr]:
        """The written tree and the expanded one."""
        written = written_expression(text, self.names)
        return written, self._expanded(written, text)

    def assumptions(self, text: str) -> list[Assumption]:
        return [Assumption(link, self._relation(link, text)) for link in written_assumption(text, self.names)]

    def statement(self, text: str, domains: Mapping[str, Domain], assumptions: Sequence[Assumption]) -> Statement:
        links = written_statement(text, self.names)
        conditions = tuple(assumption.expanded for assumption in assumptions)
        goals = []
        for link in links:
            expanded = self._relation(link, text)
            free = expanded.free.union(*[condition.free for condition in conditions])
            goals.append(Goal(expanded, {name: domain for name, domain in domains.items() if name in free}, conditions))
        written = tuple(assumption.written for assumption in assumptions)
        return Statement(text, links, written, tuple(goals), self.definitions.expander_among(self.kinds).definitions)

    def _relation(self, link: Call, text: str) -> Call:
        expanded = self._expanded(link, text)
        assert isinstance(expanded, Call)
        if link.head in SHAPES:
            (name,) = link.args[1].free
            if self.kinds[name] not in ("real", "integer"):
                raise TextError(f"{link.head} needs a real or integer variable", f"declare {name} as an interval")
        return expanded

    def _expanded(self, written: Expr, text: str) -> Expr:
        expander = self.definitions.expander_among(self.kinds)
        expanded = expander.expand(written)
        if undeclared := sorted(expanded.free.difference(self.kinds)):
            name = undeclared[0]
            uses = (node for node in walk(written) if isinstance(node, Use))
            source = next((use.name for use in uses if name in expander.expand(use).free), "")
            cause = f"{name!r} is not declared, and the definition of {source} needs it"
            advice = f'declare it as a variable, such as {name} = "real", or correct the definition'
            if guess := did_you_mean(name, [*self.kinds, *self.definitions.parameters]):
                advice += f" ({guess})"
            raise TextError(cause, advice, max(0, text.find(source)))
        self.definitions.checker_among(self.kinds).kind(expanded)
        return expanded
