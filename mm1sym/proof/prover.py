"""The driver: tries each method on a goal, and splits into cases when one asks for it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from mm1sym.language.claims import Goal
from mm1sym.language.tree import SHAPES, Call, Symbol
from mm1sym.proof.continuity import CONTINUITY, generic_variables
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.equations import eliminate_a_variable
from mm1sym.proof.kernel.registry import methods
from mm1sym.proof.kernel.ring import Layout
from mm1sym.proof.kernel.signals import Branch, Budget, Exhausted, Restart, Split, Stuck, SureSplit, Vacuous
from mm1sym.proof.kernel.task import Task
from mm1sym.proof.kernel.transcript import Note, Transcript, indented
from mm1sym.proof.record import NoProof, Proof, Step

WORK = 200_000
DEEPEST_SPLIT = 14
DEEPEST_SUBGOAL = 5
SPLITS_TRIED = 2


class Unproved(Stuck):
    """No method proves a task. To the method that set it as a subgoal, the last obstacle is the reason."""

    def __init__(self, obstacles: Sequence[tuple[str, str]]) -> None:
        super().__init__(obstacles[-1][1] if obstacles else "no method applies")
        self.obstacles = tuple(dict.fromkeys(obstacles))


def prove(goal: Goal, premises: Sequence[Goal] = (), effort: float = 1.0) -> Proof | NoProof:
    """A proof that the goal holds wherever both its sides are defined, or what stopped each method."""
    task, work = Task(goal.statement, goal.variables, goal.assumptions, (goal.statement,)), int(effort * WORK)
    # A proof that stands alone is sought first, since a premise may be only checked.
    outcome = _outcome(task, work)
    return (
        _outcome(replace(task, premises=tuple(premises)), work)
        if premises and isinstance(outcome, NoProof)
        else outcome
    )


def _outcome(task: Task, work: int) -> Proof | NoProof:
    try:
        return _Search(Budget(work)).solve(task)
    except Unproved as failure:
        return NoProof(failure.obstacles or (("all methods", "none applies to a statement of this form"),))
    except (Exhausted, RecursionError):
        return NoProof((("all methods", "the work allowed for a proof was used up"),))


class _Search:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.outcomes: dict[tuple[object, ...], Proof | Unproved] = {}

    def solve(self, task: Task) -> Proof:
        """Methods often set the same subgoal again, after a restart or in another attempt, so outcomes are kept."""
        if task.depth > DEEPEST_SUBGOAL:
            raise Unproved([("all methods", "the subgoals are nested too deeply")])
        key = (
            task.statement,
            tuple(task.variables.items()),
            task.assumptions,
            task.defined,
            task.generic,
            task.doubtful,
        )
        if key not in self.outcomes:
            self.outcomes[key] = Unproved([("all methods", "a subgoal repeats its own goal")])
            try:
                generic = generic_variables(task)
                self.outcomes[key] = self._in_cases(replace(task, generic=task.generic | generic), Layout(), 0, generic)
            except Unproved as failure:
                self.outcomes[key] = failure
        outcome = self.outcomes[key]
        if isinstance(outcome, Unproved):
            raise outcome
        return outcome

    def _in_cases(self, task: Task, layout: Layout, depth: int, by_continuity: frozenset[str]) -> Proof:
        while True:
            try:
                proof, splits, obstacles = self._in_one_case(task, layout, by_continuity)
                break
            except Restart:
                self.budget.spend(50)
            except Vacuous:
                return Proof("", (Step("No point of this case is in the domain with both sides defined."),))
        if proof:
            return proof
        for branches in splits[:SPLITS_TRIED] if depth < DEEPEST_SPLIT else ():
            try:
                proofs = [
                    self._in_cases(task.within(branch), Layout(layout.size), depth + 1, by_continuity)
                    for branch in branches
                ]
                return _joined(branches, proofs)
            except Unproved as failure:
                obstacles = list(failure.obstacles) + obstacles
        raise Unproved(obstacles or [("all methods", "there are too many cases")] * bool(splits))

    def _in_one_case(
        self, task: Task, layout: Layout, by_continuity: frozenset[str]
    ) -> tuple[Proof | None, list[tuple[Branch, ...]], list[tuple[str, str]]]:
        # A shape is a statement about the whole range of its variable, which therefore is never cut or replaced.
        fixed = task.statement.args[1].free if task.statement.head in SHAPES else frozenset()
        case = Case(task, layout, self.budget, self.solve)
        try:
            case.start()
            eliminate_a_variable(case, fixed)
        except Split as split:
            return None, [] if split.free & fixed else [split.branches], []
        splits: list[tuple[Branch, ...]] = []
        obstacles = []
        for method in methods():
            try:
                with case.attempt():
                    if not method.attempt(case):
                        raise _DoesNotApply
                if case.leaned_on & by_continuity:
                    case.use(CONTINUITY)
                    case.note("Where a divisor that was brought in vanishes, the identity follows by continuity.")
                return case.transcript.proof(method.name), [], []
            except _DoesNotApply:
                continue
            except Stuck as stuck:
                obstacles.append((method.name, str(stuck)))
            except Split as split:
                if split.branches not in splits and not split.free & fixed:
                    splits.append(split.branches)
                    if isinstance(split, SureSplit):
                        break
        return None, splits, obstacles


class _DoesNotApply(Stuck):
    pass


def _joined(branches: Sequence[Branch], proofs: Sequence[Proof]) -> Proof:
    transcript = Transcript()
    for branch, proof in zip(branches, proofs, strict=True):
        if branch.substitution:
            name, value = branch.substitution
            heading = Call("Eq", (Symbol(name), value))
        else:
            heading = branch.conditions[0] if len(branch.conditions) == 1 else Call("And", branch.conditions)
        if len(branches) > 1:
            transcript.entries += [Note("Case", (heading,)), indented(proof)]
        else:
            transcript.entries += [Note("Substitute", (heading,)), proof]
    # The case with the longest proof is the general one, and gives the proof its name.
    return transcript.proof(max(proofs, key=lambda proof: (bool(proof.method), len(proof.steps))).method)
