"""All that is taken on trust. A lemma is declared beside the rule that uses it, and tested numerically."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mm1sym.language.claims import Goal
from mm1sym.language.statements import read_statement
from mm1sym.proof.kernel.registry import load
from mm1sym.proof.record import Lemma


@dataclass(frozen=True)
class Formula:
    """A statement in the claim language, with the domains and conditions under which it holds."""

    text: str
    variables: Mapping[str, str]
    assume: Sequence[str] = ()

    @cached_property
    def goals(self) -> tuple[Goal, ...]:
        return read_statement(self.text, self.variables, self.assume).goals


@dataclass(frozen=True)
class Trusted:
    """A lemma, and the formulas by which it is tested: itself, or instances of it if it is stated in words."""

    lemma: Lemma
    formulas: tuple[Formula, ...]


_declared: dict[str, Trusted] = {}


def formula(name: str, text: str, variables: Mapping[str, str], assume: Sequence[str] = (), *, source: str) -> Trusted:
    """Declare a lemma that the claim language can state. `Case.apply` rewrites by the very text that is tested."""
    conditions = "; ".join([*(f"{variable}: {domain}" for variable, domain in variables.items()), *assume])
    return _declare(Lemma(name, text, conditions, source), (Formula(text, variables, assume),))


def principle(name: str, words: str, conditions: str, *, source: str, instances: Sequence[Formula]) -> Trusted:
    """Declare a lemma about functions in general, with instances on which it is tested."""
    return _declare(Lemma(name, words, conditions, source), tuple(instances))


def _declare(lemma: Lemma, formulas: tuple[Formula, ...]) -> Trusted:
    assert lemma.name not in _declared and formulas, lemma.name
    _declared[lemma.name] = Trusted(lemma, formulas)
    return _declared[lemma.name]


def all_trusted() -> list[Trusted]:
    load()
    return [_declared[name] for name in sorted(_declared, key=str.lower)]


def all_lemmas() -> list[Lemma]:
    return [trusted.lemma for trusted in all_trusted()]
