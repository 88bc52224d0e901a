"""The calls into the engine that a verdict is made of, by name, and how one can fail."""

from __future__ import annotations

import importlib
import os
import traceback
from dataclasses import dataclass
from typing import Any, Protocol

STEPS = {
    "check": "mm1sym.numeric.checking:check",
    "check_table": "mm1sym.numeric.tables:check_table",
    "prove": "mm1sym.proof.prover:prove",
    "repair": "mm1sym.repair.search:suggest",
}


@dataclass(frozen=True)
class Failure:
    """A step gave no answer: it met a limit or crashed."""

    reason: str


class Engine(Protocol):
    def __call__(self, step: str, *arguments: object, share: float = 1.0) -> Any:
        """The answer of a step, named in STEPS or as "module:function", or a Failure.

        The step may take `share` of the time that is left.
        """


def resolve(target: str) -> Any:
    module, _, name = target.partition(":")
    return getattr(importlib.import_module(module), name)


def crash_reason(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    message = traceback.format_exception_only(error)[-1].strip()[:300]
    return f"internal error: {message} ({os.path.basename(frame.filename)}, line {frame.lineno})"


def in_this_process(step: str, *arguments: object, share: float = 1.0) -> Any:
    """An Engine with no limits."""
    try:
        return resolve(STEPS.get(step, step))(*arguments)
    except Exception as error:  # noqa: BLE001 - the fault is reported with the verdict
        return Failure(crash_reason(error))
