"""Keeps the outcome of a costly rule, since each method of proof starts afresh and asks for it again."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps

from mm1sym.language.tree import Call
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term


def remembered(evaluate: Callable[[Case, Call], Term]) -> Callable[[Case, Call], Term]:
    """A value is kept only outside every bound variable's scope, where what is trusted stays the same."""

    @wraps(evaluate)
    def recall(case: Case, node: Call) -> Term:
        key = (evaluate, node, case.trusts(node), tuple(case.assumptions), case.generic)
        if (known := case.memory.get(key)) is None:
            mark = len(case.transcript.entries)
            try:
                value = evaluate(case, node)
            except Stuck as stuck:
                case.memory[key] = stuck
                raise
            if case.variables.keys() == case.task.variables.keys():
                case.memory[key] = value, case.transcript.entries[mark:]
            return value
        if isinstance(known, Stuck):
            raise known
        value, entries = known
        case.transcript.entries += entries
        return value

    return recall
