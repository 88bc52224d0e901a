"""Formulas that rules use, and that are themselves proved, once in a process, instead of being taken on trust."""

from __future__ import annotations

from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

from mm1sym.language.tree import Expr, Operand, as_expr, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula
from mm1sym.proof.prover import prove
from mm1sym.proof.record import Lemma, Proof

_being_proved: ContextVar[Derived | None] = ContextVar("being_proved", default=None)


@dataclass(frozen=True, eq=False)
class Derived:
    """`words` tell the reader how the formulas follow. No derived formula is available while another is proved."""

    words: str
    formulas: tuple[Formula, ...]

    @property
    def available(self) -> bool:
        return _being_proved.get() is None

    @cached_property
    def lemmas(self) -> tuple[Lemma, ...] | None:
        """What the proof rests on; None if it fails."""
        token = _being_proved.set(self)
        try:
            outcomes = [prove(goal) for formula in self.formulas for goal in formula.goals]
        finally:
            _being_proved.reset(token)
        proofs = [outcome for outcome in outcomes if isinstance(outcome, Proof)]
        return tuple(lemma for proof in proofs for lemma in proof.lemmas) if proofs == outcomes else None

    def establish(self, case: Case) -> None:
        if not self.available or self.lemmas is None:
            raise Stuck("a formula that the proof needs could not be derived")
        case.transcript.entries += self.lemmas

    def apply(self, case: Case, **values: Term | Operand) -> Expr:
        """As `Case.apply`, for the first formula."""
        (goal,) = self.formulas[0].goals
        point = {name: value.expr() if isinstance(value, Term) else as_expr(value) for name, value in values.items()}
        if not case.meets(goal.variables, goal.assumptions, point):
            raise Stuck("the conditions of a derived formula do not hold")
        self.establish(case)
        case.note(self.words, goal.statement)
        return substitute(goal.statement.args[1], point)
