"""From proofs and evidence to a verdict."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mm1sym.language.claims import Goal, Table
from mm1sym.numeric.evidence import Evidence, Finding
from mm1sym.proof.record import NoProof, Proof
from mm1sym.runner.result import Link, Verdict
from mm1sym.runner.steps import Engine, Failure, in_this_process

WITHOUT_PROOF: dict[Finding, Verdict] = {"agrees": "checked", "refuted": "refuted", "unknown": "undecided"}

# Of the time that is left, what the provers get for a link that is already refuted.
CROSS_EXAMINING_SHARE = 0.1
# Of their usual work, what they get when no proof can change the claim's verdict.
LESSER_EFFORT = 0.1


@dataclass(frozen=True)
class Premise:
    """A link of another claim that holds, for a proof to apply."""

    claim: str
    goal: Goal
    proved: bool


def decide(goal: Goal, premises: Sequence[Premise] = ()) -> Link:
    """The verdict on one goal, worked out in this process with no limits."""
    return decide_chain([goal], premises, in_this_process)[0]


def decide_chain(goals: Sequence[Goal], premises: Sequence[Premise], engine: Engine) -> tuple[Link, ...]:
    """Each stage visits every link before the next begins, so that a slow link cannot hide a false one."""
    inquiries = [_Inquiry(goal, engine) for goal in goals]
    for position, inquiry in enumerate(inquiries):
        inquiry.sample(thorough=False, share=_fair_share(len(inquiries) - position))
    refuted_at_once = [inquiry for inquiry in inquiries if inquiry.is_refuted]
    standing = [inquiry for inquiry in inquiries if not inquiry.is_refuted]
    effort = 1.0
    for inquiry in standing:
        # Half of the time that is left is kept for the thorough check.
        inquiry.seek_proof(premises, effort, share=0.5)
        if not inquiry.is_proved:
            effort = LESSER_EFFORT
    unproved = [inquiry for inquiry in standing if not inquiry.is_proved]
    for position, inquiry in enumerate(unproved):
        inquiry.sample(thorough=True, share=_fair_share(len(unproved) - position))
    # A counterexample that a prover contradicts is a fault, and must not go out as a verdict.
    for inquiry in refuted_at_once:
        inquiry.seek_proof([premise for premise in premises if premise.proved], LESSER_EFFORT, CROSS_EXAMINING_SHARE)
    return tuple(inquiry.link() for inquiry in inquiries)


def decide_table(table: Table, engine: Engine) -> Link:
    answer = engine("check_table", table)
    evidence, cut_short = _as_evidence(answer), answer.reason if isinstance(answer, Failure) else ""
    return Link(WITHOUT_PROOF[evidence.finding], evidence=evidence, reason=_why_unknown(evidence), cut_short=cut_short)


def _fair_share(links_left: int) -> float:
    return 1.0 if links_left == 1 else 0.5


def _as_evidence(answer: Evidence | Failure) -> Evidence:
    return Evidence("unknown", "", False, reason=answer.reason) if isinstance(answer, Failure) else answer


def _why_unknown(evidence: Evidence) -> str:
    return (evidence.reason or "no usable point") if evidence.finding == "unknown" else ""


class _Inquiry:
    """What is known so far about one goal."""

    def __init__(self, goal: Goal, engine: Engine) -> None:
        self.goal = goal
        self.engine = engine
        self.evidence = Evidence("unknown", "", False)
        self.proof: Proof | None = None
        self.applied: list[Premise] = []
        self.obstacles: tuple[tuple[str, str], ...] = ()
        self.sampling_failure = self.proving_failure = ""

    @property
    def is_refuted(self) -> bool:
        return self.evidence.finding == "refuted"

    @property
    def is_proved(self) -> bool:
        return self.proof is not None and not self.unproved_premises and self.evidence.finding == "agrees"

    @property
    def unproved_premises(self) -> list[str]:
        return list(dict.fromkeys(premise.claim for premise in self.applied if not premise.proved))

    def sample(self, thorough: bool, share: float) -> None:
        answer = self.engine("check", self.goal, thorough, share=share)
        self.evidence = _as_evidence(answer)
        if isinstance(answer, Failure):
            self.sampling_failure = answer.reason

    def seek_proof(self, premises: Sequence[Premise], effort: float, share: float) -> None:
        answer = self.engine("prove", self.goal, [premise.goal for premise in premises], effort, share=share)
        if isinstance(answer, Failure):
            self.obstacles, self.proving_failure = (("provers", answer.reason),), answer.reason
        elif isinstance(answer, NoProof):
            self.obstacles = answer.obstacles
        else:
            self.proof, self.applied = answer, [premises[position] for position in answer.premises]
            if self.unproved_premises:
                self.seek_proof([premise for premise in premises if premise.proved], effort, share)

    def link(self) -> Link:
        link = Link(
            WITHOUT_PROOF[self.evidence.finding],
            evidence=self.evidence,
            obstacles=self.obstacles,
            reason=_why_unknown(self.evidence),
            # A counterexample stands, however long the provers would have taken to give up.
            cut_short=self.sampling_failure or ("" if self.is_refuted else self.proving_failure),
        )
        doubtful = self.unproved_premises
        if self.proof is None or (doubtful and link.verdict != "checked"):
            return link
        link = replace(link, proof=self.proof, uses=tuple(dict.fromkeys(premise.claim for premise in self.applied)))
        if doubtful:
            return replace(link, reason=f"the proof rests on what is only checked: {', '.join(doubtful)}")
        if self.is_refuted:
            fault = f"a proof ({self.proof.method}) and a counterexample ({self.evidence.method}) contradict each other"
            return replace(link, verdict="undecided", fault=fault, reason=f"fault in mm1sym: {fault}")
        if self.is_proved:
            return replace(link, verdict="proved")
        return replace(link, reason=f"true wherever it is defined, but no sample point confirms it: {link.reason}")
