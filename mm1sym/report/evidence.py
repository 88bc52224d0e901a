"""What a report says in support of a verdict: a proof's steps, the sampling, or the counterexample."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from mm1sym.language.claims import Statement
from mm1sym.numeric.evidence import Counterexample, Evidence
from mm1sym.proof.record import Lemma, Proof, Step
from mm1sym.report.boxes import Box
from mm1sym.report.chart import Chart
from mm1sym.report.formulas import Formulas, typeset_signs, with_variables
from mm1sym.report.layout import Chain
from mm1sym.report.plots import Trace, charts
from mm1sym.runner.result import Link, Result, Verdict
from mm1sym.runner.text import count

_MOST_STEPS = 12
_DEEPEST_CASE = 3


@dataclass(frozen=True)
class ShownStep:
    """`too_large` says that the step has a formula, which is left out."""

    text: list[Box | str]
    formula: Chain | None
    too_large: bool
    depth: int


@dataclass(frozen=True)
class ShownProof:
    """`lemmas` are the report's numbers for them, and `further` counts the steps left out."""

    method: str
    steps: list[ShownStep]
    further: int
    lemmas: list[int]
    uses: tuple[str, ...]


@dataclass(frozen=True)
class Witness:
    example: Counterexample
    point: list[tuple[Box | str, ...]]
    left: Box | str
    right: Box | str
    detail: str


@dataclass(frozen=True)
class Support:
    """The evidence on one link. `numbers` is a sentence on the numerical evidence, and says how sure it is."""

    verdict: Verdict
    proof: ShownProof | None
    witness: Witness | None
    numbers: str
    reason: str
    fault: str


@dataclass(frozen=True)
class Argument:
    """A statement with its domain, and the evidence on each of its links."""

    verdict: Verdict
    statement: Chain
    domain: list[Box]
    links: list[Support]
    charts: list[Chart]

    @property
    def witness(self) -> Witness | None:
        return next((link.witness for link in self.links if link.witness), None)

    def heading(self, link: int, subject: str = "") -> str:
        """What goes before the evidence on a link, such as "Correction, link 2. "."""
        words = [subject] * bool(subject) + [f"link {link}"] * (len(self.links) > 1)
        return f"{', '.join(words).capitalize()}. " if words else ""


@dataclass
class Arguments:
    """Builds the arguments of one report, and numbers the lemmas in the order of their first use."""

    formulas: Formulas
    traces: Mapping[str, Trace]
    whole_proofs: bool = False
    lemmas: dict[Lemma, int] = field(default_factory=dict)

    def argument(self, statement: Statement, result: Result) -> Argument:
        links = [self._support(link) for link in result.links]
        return Argument(
            result.verdict,
            self.formulas.statement(statement.links),
            self.formulas.domain(statement),
            links,
            charts(result, self.traces, self.formulas),
        )

    def _support(self, link: Link) -> Support:
        example = link.evidence.counterexample if link.evidence else None
        witness = self._witness(example) if example else None
        proof = self._proof(link.proof, link.uses) if link.proof else None
        numbers = _numbers(link.verdict, link.evidence) if link.evidence else ""
        reason = "" if link.fault else sentence(link.reason)
        return Support(link.verdict, proof, witness, numbers, reason, sentence(link.fault))

    def _witness(self, example: Counterexample) -> Witness:
        return Witness(
            example,
            self.formulas.point(example.point),
            self.formulas.value(example.left),
            self.formulas.value(example.right),
            sentence(typeset_signs(example.detail), end=":"),
        )

    def _proof(self, proof: Proof, uses: tuple[str, ...]) -> ShownProof:
        whole = self.whole_proofs or len(proof.steps) <= _MOST_STEPS + 2
        steps = [self._step(step) for step in (proof.steps if whole else proof.steps[:_MOST_STEPS])]
        numbers = {self.lemmas.setdefault(lemma, len(self.lemmas) + 1) for lemma in proof.lemmas}
        return ShownProof(proof.method, steps, len(proof.steps) - len(steps), sorted(numbers), uses)

    def _step(self, step: Step) -> ShownStep:
        text, depth = with_variables(step.text), min(step.depth, _DEEPEST_CASE)
        if step.formula is None:
            return ShownStep(text, None, False, depth)
        if not step.text.endswith(".") and (short := self.formulas.short_step(step.formula)):
            return ShownStep([*text, " ", short, "."], None, False, depth)
        formula = self.formulas.step(step.formula)
        return ShownStep(text, formula, formula is None, depth)


def sentence(text: str, end: str = ".") -> str:
    """With a full stop, and a capital unless it starts with a name or a formula."""
    first = text.partition(" ")[0]
    is_word = first.isascii() and first.isalpha() and (len(first) > 1 or first == "a")
    return text and (text[0].upper() if is_word else text[0]) + text[1:].rstrip(".") + end


def _numbers(verdict: Verdict, evidence: Evidence) -> str:
    if evidence.finding == "unknown":
        return ""
    if evidence.finding == "refuted":
        if evidence.rigorous:
            return f"Certified by {evidence.method}: the values are exact or enclosed, and rounded here."
        return "Not certified: the values are estimates, not enclosures."
    points = count(evidence.points, "point") + (f" to {count(evidence.digits, 'digit')}" if evidence.digits else "")
    certainty = "with enclosures" if evidence.rigorous else "with estimates, not enclosures"
    return f"{'Also spot-checked' if verdict == 'proved' else 'True'} at {points}, {certainty}."
