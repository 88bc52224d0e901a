"""The runner's answer for a claim or a table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from mm1sym.language.claims import Expectation
from mm1sym.numeric.evidence import Evidence
from mm1sym.proof.record import Proof

Verdict = Literal["proved", "checked", "refuted", "undecided"]


@dataclass(frozen=True)
class Link:
    """The verdict on one link of a chain, or on a whole table.

    `uses` names the claims that the proof applied. `fault` is set when a proof and the numbers disagree.
    """

    verdict: Verdict
    proof: Proof | None = None
    evidence: Evidence | None = None
    obstacles: tuple[tuple[str, str], ...] = ()
    uses: tuple[str, ...] = ()
    reason: str = ""
    fault: str = ""


@dataclass(frozen=True)
class Result:
    """The weakest verdict of the links. `suggestion` is a small repair that holds, for a refuted claim."""

    file: str
    id: str
    verdict: Verdict
    links: tuple[Link, ...]
    expect: Expectation = "holds"
    correction: Result | None = None
    suggestion: str = ""
    seconds: float = 0.0
    line: int = 0
