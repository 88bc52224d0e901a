"""The steps of a proof while it is being found."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from mm1sym.language.printing import to_text
from mm1sym.language.tree import Call, Expr
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.record import Lemma, Proof, Step


@dataclass(frozen=True)
class Note:
    """A step whose terms are not yet factored: most notes belong to attempts that fail."""

    text: str
    sides: tuple[Expr | Term, ...] = ()
    relation: str = "Eq"

    def step(self) -> Step:
        sides = tuple(side.factored() if isinstance(side, Term) else side for side in self.sides)
        return Step(self.text, None if not sides else sides[0] if len(sides) == 1 else Call(self.relation, sides))


@dataclass
class Transcript:
    """Notes, lemmas, positions of premises, and the proofs of subgoals, in the order of their use."""

    entries: list[Note | Lemma | int | Proof] = field(default_factory=list)

    def proof(self, method: str) -> Proof:
        steps: list[Step] = []
        lemmas: list[Lemma] = []
        premises: list[int] = []
        for entry in self.entries:
            if isinstance(entry, Note):
                step = entry.step()
                steps += [] if step in steps else [step]
            elif isinstance(entry, Proof):
                steps += entry.steps
                lemmas += entry.lemmas
                premises += entry.premises
            elif isinstance(entry, Lemma):
                lemmas.append(entry)
            else:
                premises.append(entry)
        return Proof(method, tuple(steps), tuple(dict.fromkeys(lemmas)), tuple(sorted(set(premises))))


def indented(proof: Proof) -> Proof:
    return replace(proof, steps=tuple(replace(step, depth=step.depth + 1) for step in proof.steps))


def shown(value: Term | Expr, width: int = 100) -> str:
    """A formula cut to a length that fits in a reason."""
    if isinstance(value, Term) and len(value.num) + len(value.den) > 40:
        return f"an expression of {len(value.num)} terms"
    text = to_text(value.factored() if isinstance(value, Term) else value)
    return text if len(text) <= width else text[: width - 3] + "..."
