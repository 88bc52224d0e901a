"""Where each head of the tree finds its rule. The modules that `rules.py` imports fill these tables."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from mm1sym.language.claims import Goal
from mm1sym.language.tree import Call
from mm1sym.numeric.errors import Unevaluated
from mm1sym.numeric.evidence import Evidence
from mm1sym.numeric.outcome import Trial
from mm1sym.numeric.scalars import Extended, Value

if TYPE_CHECKING:
    from mm1sym.numeric.compiler import Scope

Code: TypeAlias = Callable[[], Value]
Rule = TypeVar("Rule", bound=Callable[..., Any])


@dataclass(frozen=True)
class Function:
    """A function of values.

    `cost` is the work of a call at 128 bits. With `extended`, it takes series, infinities and laws itself; else these
    are asked to `apply` it. With `wide`, it encloses its values on any complex ball, and is holomorphic there unless
    `branches.py` says otherwise, so Arb's integrator may call it.
    """

    evaluate: Callable[..., Value]
    cost: float
    extended: bool
    wide: bool


FUNCTIONS: dict[str, Function] = {}
OPERATORS: dict[str, Callable[[Call, Scope], Code]] = {}
SHORTCUTS: dict[str, list[Callable[[Call, Scope], Code | None]]] = {}
STATEMENTS: dict[str, Callable[[Goal], Trial]] = {}
CHECKERS: dict[str, Callable[[Goal, bool], Evidence]] = {}
SAMPLES: dict[str, Callable[[], Sequence[Any]]] = {}


def function(*heads: str, cost: float = 1, extended: bool = False, wide: bool = False) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        FUNCTIONS.update(dict.fromkeys(heads, Function(rule, cost, extended, wide)))
        return rule

    return register


def _entering(table: dict[str, Any], keys: Sequence[str]) -> Callable[[Rule], Rule]:
    def register(rule: Rule) -> Rule:
        table.update(dict.fromkeys(keys, rule))
        return rule

    return register


def operator(*heads: str) -> Callable[[Rule], Rule]:
    """Register `rule(node, scope) -> Code`, for a head that binds a variable or does not evaluate every argument."""
    return _entering(OPERATORS, heads)


def shortcut(*heads: str) -> Callable[[Rule], Rule]:
    """Register `rule(node, scope) -> Code | None`, which is tried first. Its code may raise `Declined`."""

    def register(rule: Rule) -> Rule:
        for head in heads:
            SHORTCUTS.setdefault(head, []).append(rule)
        return rule

    return register


def statement(*heads: str) -> Callable[[Rule], Rule]:
    """Register `rule(goal) -> Trial`, which judges a whole statement at one point."""
    return _entering(STATEMENTS, heads)


def checker(*heads: str) -> Callable[[Rule], Rule]:
    """Register `rule(goal, thorough) -> Evidence`, for a whole statement that chooses its own points."""
    return _entering(CHECKERS, heads)


def samples(kind: str) -> Callable[[Rule], Rule]:
    """Register the trees to try for a variable of this kind, simplest first. Matrices come in groups of one size."""
    return _entering(SAMPLES, (kind,))


def apply(head: str, *args: Value) -> Value:
    """A registered function at any values."""
    rule = FUNCTIONS.get(head)
    if rule is None:
        raise Unevaluated(f"{head} is not supported")
    if not rule.extended:
        for arg in args:
            if isinstance(arg, Extended):
                return arg.apply(head, args)
    return rule.evaluate(*args)
