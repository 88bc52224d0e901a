"""A goal as the provers hold it, and the smaller ones into which a split turns it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from mm1sym.language.claims import Domain, Goal
from mm1sym.language.tree import Call, Expr, Symbol, substitute
from mm1sym.proof.kernel.signals import Branch


@dataclass(frozen=True)
class Task:
    """Show the statement at each point of the domain at which the assumptions hold and all of `defined` are defined.

    A dense set of values of the `generic` variables is enough. `depth` counts the subgoals that enclose this one.
    """

    statement: Call
    variables: Mapping[str, Domain]
    assumptions: tuple[Call, ...] = ()
    defined: tuple[Expr, ...] = ()
    generic: frozenset[str] = frozenset()
    premises: tuple[Goal, ...] = ()
    depth: int = 0
    doubtful: frozenset[Call] = frozenset()  # the assumptions that do not vouch for their own parts being defined

    def without(self, names: Collection[str]) -> Task:
        assert self.statement.free.isdisjoint(names)
        return replace(
            self,
            variables={name: domain for name, domain in self.variables.items() if name not in names},
            assumptions=tuple(test for test in self.assumptions if test.free.isdisjoint(names)),
            defined=tuple(node for node in self.defined if node.free.isdisjoint(names)),
        )

    def within(self, branch: Branch) -> Task:
        doubtful = self.doubtful.union(branch.conditions if branch.doubtful else ())
        task = replace(self, assumptions=self.assumptions + branch.conditions, doubtful=doubtful)
        if branch.substitution is None:
            return task
        name, value = branch.substitution

        def moved(node: Call) -> Call:
            result = substitute(node, {name: value})
            assert isinstance(result, Call)
            return result

        return replace(
            task,
            statement=moved(self.statement),
            variables={**{key: domain for key, domain in self.variables.items() if key != name}, **branch.variables},
            assumptions=tuple(map(moved, (*bounds(Symbol(name), self.variables[name]), *task.assumptions))),
            defined=tuple(substitute(node, {name: value}) for node in self.defined),
            generic=self.generic - {name},
            doubtful=frozenset(map(moved, doubtful)),
        )


def bounds(value: Expr, domain: Domain) -> list[Call]:
    """The conditions under which a value of the right kind lies in the domain."""
    conditions = []
    if domain.lower is not None:
        conditions.append(Call("Ge" if domain.lower_closed else "Gt", (value, domain.lower)))
    if domain.upper is not None:
        conditions.append(Call("Le" if domain.upper_closed else "Lt", (value, domain.upper)))
    return conditions
