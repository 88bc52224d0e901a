"""The runner's answer for a claim or a table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

from mm1sym.language.claims import Expectation, Statement, Table
from mm1sym.numeric.evidence import Cell, Counterexample, Evidence
from mm1sym.proof.record import Proof, Step

Verdict = Literal["proved", "checked", "refuted", "undecided"]

VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
WEAKEST_FIRST: tuple[Verdict, ...] = ("refuted", "undecided", "checked", "proved")
HOLDING = ("proved", "checked")


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=WEAKEST_FIRST.index)


@dataclass(frozen=True)
class Link:
    """The verdict on one link of a chain, or on a whole table.

    `uses` names the claims that the proof applied. `fault` is set when a proof and the numbers disagree.
    A link may have a `proof` and not be proved; its `reason` or `fault` then says why.
    `cut_short` is the limit or crash, if any, without which the verdict or its evidence might have been different.
    """

    verdict: Verdict
    proof: Proof | None = None
    evidence: Evidence | None = None
    obstacles: tuple[tuple[str, str], ...] = ()
    uses: tuple[str, ...] = ()
    reason: str = ""
    fault: str = ""
    cut_short: str = ""

    @property
    def method(self) -> str:
        if self.verdict == "proved" and self.proof:
            return self.proof.method
        return self.evidence.method if self.evidence and self.verdict != "undecided" else ""

    @property
    def rigorous(self) -> bool:
        """Whether the verdict rests on exact algebra and enclosures alone."""
        if self.verdict == "proved":
            return True
        return self.verdict != "undecided" and self.evidence is not None and self.evidence.rigorous

    @property
    def counterexample(self) -> Counterexample | None:
        return self.evidence.counterexample if self.verdict == "refuted" and self.evidence else None


@dataclass(frozen=True, repr=False)
class Result:
    """The weakest verdict of the links. `suggestion` is a small repair that holds, for a refuted claim.

    A result is true when its statement holds, so that `assert verify(...)` can fail.
    """

    file: str
    id: str
    verdict: Verdict
    links: tuple[Link, ...]
    expect: Expectation = "holds"
    correction: Result | None = None
    suggestion: str = ""
    seconds: float = 0.0
    line: int = 0
    cached: bool = False
    subject: Statement | Table | None = field(default=None, compare=False)

    @property
    def holds(self) -> bool:
        return self.verdict in HOLDING

    @property
    def meets_own_expectation(self) -> bool:
        """As `as_expected`, with the correction left aside."""
        return not self.fault and (self.holds if self.expect == "holds" else self.verdict == self.expect)

    @property
    def as_expected(self) -> bool:
        return self.meets_own_expectation and (self.correction is None or self.correction.as_expected)

    @property
    def fault(self) -> str:
        return next((link.fault for link in self.links if link.fault), "")

    @property
    def cut_short(self) -> str:
        own = next((link.cut_short for link in self.links if link.cut_short), "")
        return own or ("" if self.correction is None else self.correction.cut_short)

    @property
    def reason(self) -> str:
        return next((link.reason for link in self._deciding if link.reason), "")

    @property
    def method(self) -> str:
        return ", ".join(dict.fromkeys(link.method for link in self._deciding if link.method))

    @property
    def rigorous(self) -> bool:
        return all(link.rigorous for link in self._deciding)

    @property
    def points(self) -> int:
        """The fewest sample points behind any link that decides the verdict."""
        return min((link.evidence.points if link.evidence else 0 for link in self._deciding), default=0)

    @property
    def digits(self) -> int:
        return min((link.evidence.digits if link.evidence else 0 for link in self._deciding), default=0)

    @property
    def counterexample(self) -> Counterexample | None:
        return next((link.counterexample for link in self._deciding), None)

    @property
    def cells(self) -> tuple[Cell, ...]:
        """The cells of a table whose printed value is off."""
        return tuple(
            cell for link in self.links if link.evidence for cell in link.evidence.cells if cell.agrees is False
        )

    @property
    def proof(self) -> Proof | None:
        """The proof of a proved statement. That of a chain goes through its links in turn."""
        proofs = [link.proof for link in self.links if link.proof]
        if self.verdict != "proved" or not proofs:
            return None
        if len(proofs) == 1:
            return proofs[0]
        steps = []
        for number, proof in enumerate(proofs, 1):
            steps.append(Step(f"Link {number}."))
            steps += [Step(step.text, step.formula, step.depth + 1) for step in proof.steps]
        lemmas = dict.fromkeys(lemma for proof in proofs for lemma in proof.lemmas)
        return Proof(self.method, tuple(steps), tuple(lemmas))

    @property
    def _deciding(self) -> list[Link]:
        links = [link for link in self.links if link.verdict == self.verdict]
        if self.verdict == "refuted":
            # One counterexample settles it: the first certain one, if any is.
            return sorted(links, key=lambda link: not link.rigorous)[:1]
        return links

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        from mm1sym.runner.text import describe

        return "\n".join(describe(self))

    def _repr_latex_(self) -> str | None:
        from mm1sym.runner.notebook import as_latex

        return as_latex(self)
