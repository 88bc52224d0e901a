"""Where rules and methods enter themselves, so that adding one touches one file."""

from __future__ import annotations

import importlib
import pkgutil
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Generic, TypeVar

from mm1sym.language.tree import Call

if TYPE_CHECKING:
    from mm1sym.proof.kernel.case import Case
    from mm1sym.proof.kernel.ring import Atom
    from mm1sym.proof.kernel.term import Term

Function = TypeVar("Function", bound=Callable[..., object])


@dataclass(frozen=True)
class Traits:
    """What holds of an atom in a case. Each bound is (term, relation to 0), and needs `real`."""

    real: bool = False
    integer: bool = False
    nonzero: bool = False
    bounds: Sequence[tuple[Term, str]] = ()


class Table(Generic[Function]):
    """Functions by head. `@table("Sum", order=20)` adds one, and lower orders are tried first."""

    def __init__(self) -> None:
        self._entries: dict[str, list[tuple[int, str, Function]]] = defaultdict(list)

    def __call__(self, *heads: str, order: int = 50) -> Callable[[Function], Function]:
        def enter(function: Function) -> Function:
            for head in heads:
                self._entries[head].append((order, f"{function.__module__}.{function.__name__}", function))
                self._entries[head].sort(key=lambda entry: entry[:2])
            return function

        return enter

    def __getitem__(self, head: str) -> list[Function]:
        load()
        return [function for _, _, function in self._entries.get(head, ())]


# A rule gives the value of a node, or None to leave it to the next rule and finally to an atom.
rule: Table[Callable[[Case, Call], Term | None]] = Table()
traits: Table[Callable[[Case, Atom], Traits]] = Table()


@dataclass(frozen=True)
class Method:
    name: str
    order: int
    attempt: Callable[[Case], bool]


_methods: list[Method] = []


def method(name: str, order: int) -> Callable[[Callable[[Case], bool]], Callable[[Case], bool]]:
    """Enter a prover. It returns True for a proof and False if it does not apply, or raises `Stuck` with a reason."""

    def enter(attempt: Callable[[Case], bool]) -> Callable[[Case], bool]:
        _methods.append(Method(name, order, attempt))
        _methods.sort(key=lambda entry: (entry.order, entry.name))
        return attempt

    return enter


def methods() -> list[Method]:
    load()
    return _methods


@cache
def load() -> None:
    package = importlib.import_module("mm1sym.proof")
    for module in pkgutil.walk_packages(package.__path__, "mm1sym.proof."):
        importlib.import_module(module.name)
