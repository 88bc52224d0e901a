"""A proof as a value: its steps, and what it took on trust. Importing this loads no prover."""

from __future__ import annotations

from dataclasses import dataclass

from mm1sym.language.tree import Expr


@dataclass(frozen=True)
class Lemma:
    """A fact taken on trust. `statement` is in the claim language wherever that can say it, and else in words."""

    name: str
    statement: str
    conditions: str
    source: str


@dataclass(frozen=True)
class Step:
    """A sentence of plain text, and the formula that it leads to. `depth` counts the enclosing cases."""

    text: str
    formula: Expr | None = None
    depth: int = 0


@dataclass(frozen=True)
class Proof:
    """The goal holds wherever both its sides are defined. `premises` are positions in the list given to `prove`."""

    method: str
    steps: tuple[Step, ...]
    lemmas: tuple[Lemma, ...] = ()
    premises: tuple[int, ...] = ()


@dataclass(frozen=True)
class NoProof:
    """What stopped each prover that had something to try, as (method, reason)."""

    obstacles: tuple[tuple[str, str], ...] = ()
