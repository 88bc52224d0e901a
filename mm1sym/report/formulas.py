"""The formulas of one claim file, laid out in its notation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from mm1sym.language.claims import ClaimFile, Domain, Statement
from mm1sym.language.errors import InputError, Problem
from mm1sym.language.statements import read_expression, read_statement
from mm1sym.language.tree import Call, Expr, Number, Symbol, Use, heads, walk
from mm1sym.proof.record import Lemma
from mm1sym.report.boxes import Box, Glyph, row
from mm1sym.report.latex_math import latex
from mm1sym.report.layout import EQUALS, Chain, Layout
from mm1sym.report.names import LEGEND
from mm1sym.report.notation import NotationError, parse_notation
from mm1sym.report.symbols import CHARACTERS, GREEK

# A formula that a prover built is left out past these: nodes and depth of its tree, and ems of print.
_MOST_NODES = 400
_DEEPEST = 60
_LONGEST_STEP = 110
_LONGEST_INLINE = 16
_DEFINED_AS = Glyph(":=", ":=", "relation")
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "=", "->": "→", "oo": "∞", "lam": "λ"}
_SIGNS |= {name: GREEK[name].text for name in ("rho", "mu", "lambda", "theta", "pi", "tau", "nu", "omega", "alpha")}
_SIGN = re.compile(r"(?<![\w-])[a-z]+(?![\w(]|-[a-z]{2})|[<>!=]=|->")
# A letter that stands alone, and is not the word a, A or I, nor part of M/M/1 or e.g.
_VARIABLE = re.compile(r"(?<![\w'./])([b-zB-HJ-Z])(?![\w']|/[A-Z1]|\.\w)")


def check_notation(files: Iterable[ClaimFile]) -> None:
    """Refuse every notation that is not plain mathematics, before any work is done."""
    problems = []
    for file in files:
        for name, notation in file.notation.items():
            try:
                parse_notation(notation.template, notation.arity)
            except NotationError as error:
                cause = f"the notation for {name} cannot be used: {error}"
                advice = "docs/reports.md lists the LaTeX that a notation may hold"
                problems.append(Problem(file=file.path, line=notation.line, cause=cause, suggestion=advice))
    if problems:
        raise InputError(problems)


def typeset_signs(text: str) -> str:
    """The engine's own sentences, with rho and <= as signs. An author's text is never changed."""
    return _SIGN.sub(lambda match: _SIGNS.get(match[0], match[0]), text)


def with_variables(text: str) -> list[Box | str]:
    """As `typeset_signs`, with each variable of one letter in italics."""
    parts = _VARIABLE.split(typeset_signs(text))
    return [CHARACTERS[part] if position % 2 else part for position, part in enumerate(parts) if part]


def _with_formulas(text: str) -> list[Box | str]:
    """Our own text, in which dollar signs enclose LaTeX."""
    return [parse_notation(part, 0) if position % 2 else part for position, part in enumerate(text.split("$"))]


class Formulas:
    def __init__(self, file: ClaimFile, widest: float) -> None:
        self.file = file
        self.layout = Layout(file.notation, widest)
        # A prover's own variable may share its name with a definition, and must not look like it.
        kept = {name: notation for name, notation in file.notation.items() if name not in file.definitions}
        self._expanded = Layout(kept, widest)
        self._standard = Layout({}, widest)
        self._shown: list[Expr] = []

    def statement(self, links: Sequence[Expr]) -> Chain:
        self._shown += links
        return self.layout.chain(links)

    def inline(self, expr: Expr) -> Box:
        self._shown.append(expr)
        return self.layout.box(expr, small=True)

    def domain(self, statement: Statement) -> list[Box]:
        self._shown += statement.assumptions
        return self._memberships(self.layout, statement) + self.layout.conditions(statement.assumptions)

    def step(self, formula: Expr) -> Chain | None:
        """None for one too large to read."""
        if formula.size > _MOST_NODES or formula.depth > _DEEPEST:
            return None
        if (chain := self._expanded.chain([formula])).box.width > _LONGEST_STEP:
            return None
        self._shown.append(formula)
        return chain

    def short_step(self, formula: Expr) -> Box | None:
        """For a formula that is short enough to end its sentence."""
        chain = self.step(formula)
        box = self._expanded.box(formula, small=True) if chain else None
        return box if box and box.width < _LONGEST_INLINE and box.height < 1.7 else None

    def value(self, text: str) -> Box | str:
        """A value that the evaluator wrote. What the claim language cannot read stays text."""
        if re.fullmatch(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]{1,9})?", text):
            return self._standard.box(Number(-1 if text[0] == "-" else 1, text))
        try:
            return self._standard.box(read_expression(text), small=True)
        except InputError:
            return text

    def point(self, point: Mapping[str, str]) -> list[tuple[Box | str, ...]]:
        """Each coordinate as one formula, or as a formula and some text."""
        coordinates: list[tuple[Box | str, ...]] = []
        for name, text in point.items():
            start, value = row(self.layout.box(Symbol(name)), EQUALS), self.value(text)
            coordinates.append((row(start, value),) if isinstance(value, Box) else (start, " " + value))
        return coordinates

    def lemma(self, lemma: Lemma) -> tuple[Chain, list[Box]] | None:
        """Its statement and conditions, unless it is stated in words."""
        parts = [part.strip() for part in lemma.conditions.split(";") if part.strip()]
        variables = {name: domain.strip() for name, _, domain in (part.partition(":") for part in parts) if domain}
        try:
            statement = read_statement(lemma.statement, variables, [part for part in parts if ":" not in part])
        except InputError:
            return None
        self._shown += statement.links
        conditions = self._standard.conditions(statement.assumptions)
        return self._standard.chain(statement.links), self._memberships(self._standard, statement) + conditions

    def definitions(self) -> list[Chain]:
        """Those that the formulas shown so far use, directly or not, in the file's order."""
        needed = {node.name for expr in self._shown for node in walk(expr) if isinstance(node, Use)}
        chains = []
        for name, definition in reversed(list(self.file.definitions.items())):
            if name in needed:
                needed |= {node.name for node in walk(definition.written) if isinstance(node, Use)}
                self._shown.append(definition.written)
                head = self.layout.box(Use(name, tuple(map(Symbol, definition.parameters))))
                body = self.layout.box(definition.written)
                # Another name for a standard function may print just as that does.
                if latex(head) != latex(body):
                    chains.append(Chain(head, (row(_DEFINED_AS, body),)))
        return list(dict.fromkeys(reversed(chains)))

    def legend(self) -> list[tuple[Box, list[Box | str]]]:
        """The built-in functions shown so far that a reader may not know by sight."""
        used = self._heads()
        return [
            (self.layout.box(Call(head, tuple(map(Symbol, parameters.split())))), _with_formulas(meaning))
            for head, (parameters, meaning) in LEGEND.items()
            if head in used
        ]

    def has_rates(self) -> bool:
        return any("lam" in LEGEND[head][0].split() for head in self._heads() & LEGEND.keys())

    def _heads(self) -> set[str]:
        return {head for expr in self._shown for head in heads(expr)}

    @staticmethod
    def _memberships(layout: Layout, statement: Statement) -> list[Box]:
        groups: dict[Domain, list[str]] = {}
        for name, domain in {name: kind for goal in statement.goals for name, kind in goal.variables.items()}.items():
            groups.setdefault(domain, []).append(name)
        return [layout.membership(names, domain) for domain, names in groups.items()]
