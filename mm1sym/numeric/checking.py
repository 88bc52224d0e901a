"""Tries a goal at sample points, and says what was found. Every limit here counts work, and none counts seconds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import median

from flint import arb, ctx

import mm1sym.numeric.rules  # noqa: F401
from mm1sym.language.claims import Goal
from mm1sym.language.tree import RELATIONS, heads
from mm1sym.numeric.comparison import FULL_DIGITS, LEAST_DIGITS, Comparison
from mm1sym.numeric.coverage import is_tame, untested_part
from mm1sym.numeric.errors import NoValue, OverBudget, Undefined
from mm1sym.numeric.evidence import Counterexample, Evidence
from mm1sym.numeric.meter import meter
from mm1sym.numeric.outcome import Outcome, Point, Trial
from mm1sym.numeric.points import parts_of, written
from mm1sym.numeric.registry import CHECKERS, STATEMENTS
from mm1sym.numeric.sampling import Sample, Sampler
from mm1sym.numeric.search import Descent, shrunk

# Enough to show a hidden peak or a gross error.
ROUGH_DIGITS = 12
# A point is cheap, and gets the full digits, if the least digits take less work than this.
CHEAP_POINT = 900
# Below this, at least one point gets the full digits.
COSTLY_POINT = 40_000


@dataclass(frozen=True)
class Effort:
    """Sampling goes on while, for one of the `stages`, both fewer points have agreed and less work has been done."""

    stages: tuple[tuple[int, float], ...]
    first_point: float
    deep_look: float
    search: float


THOROUGH = Effort(
    ((400, 45_000), (60, 120_000), (25, 1_000_000), (10, 4_000_000), (3, 14_000_000)), 8e6, 25_000, 70_000
)
QUICK = Effort(((30, 4_000), (10, 25_000), (5, 120_000), (2, 2_000_000)), 1.5e6, 0, 0)


def check(goal: Goal, thorough: bool = True) -> Evidence:
    """The evidence for a goal. Without `thorough` it is the spot check of a proof: fewer points, edges included."""
    meter.reset()
    head = goal.statement.head
    with ctx.workprec(128):
        try:
            if head in CHECKERS:
                return CHECKERS[head](goal, thorough)
            if head in RELATIONS:
                return _RelationSurvey(goal, THOROUGH if thorough else QUICK).run()
            if head in STATEMENTS:
                return survey(goal, STATEMENTS[head](goal), thorough)
            reason = f"{head} is not supported"
        except NoValue as error:
            reason = str(error)
        except RecursionError:
            reason = "the statement is nested too deeply"
    return Evidence("unknown", _method(True), False, reason=reason)


def survey(goal: Goal, trial: Trial, thorough: bool = True) -> Evidence:
    """The evidence from running `trial` on the sample points of a goal."""
    return _Survey(goal, trial, THOROUGH if thorough else QUICK).run()


def _method(rigorous: bool) -> str:
    return "ball arithmetic" if rigorous else "numerical estimates"


def _point_text(point: Point) -> str:
    return ", ".join(f"{name} = {written(tree)}" for name, tree in point.items())


def _at(point: Point) -> str:
    return f" at {_point_text(point)}" if point else ""


class _Survey:
    def __init__(self, goal: Goal, trial: Trial, effort: Effort) -> None:
        self.goal, self.trial, self.effort = goal, trial, effort
        self.sampler = Sampler(goal)
        self.results: list[tuple[Sample, Outcome]] = []
        self.agreed: list[tuple[Sample, Outcome]] = []
        self.costs: list[float] = []
        self.doubts: list[str] = []
        self.wasted = 0.0

    def run(self) -> Evidence:
        found = self.sample() or self.look_closer()
        if found is not None:
            return self.refutation(*found)
        return self.summary()

    def attempt(self, point: Point, allowance: float, trial: Trial | None = None) -> Outcome:
        meter.rigorous, meter.lenient = True, False
        try:
            with meter.allowing(allowance):
                return (trial or self.trial)(point)
        except Undefined as error:
            return Outcome("undefined", detail=str(error))
        except NoValue as error:
            return Outcome("unknown", detail=str(error))

    def allowance(self, extreme: bool = False) -> float:
        """The work that one point may take: a few times that of a usual one."""
        if not self.costs:
            return self.effort.first_point * (1 if self.goal.variables else 1.2) / (1 + len(self.results)) ** 0.5
        usual = median(self.costs[:15])
        if extreme:
            return 4000 + 3 * usual
        allowed = max(8 * usual, self.effort.first_point / (40 if len(self.costs) >= 3 else 8))
        # The first points may have been cheap ones, such as t = 0, so each failure beyond a few doubles the allowance.
        failed = sum(outcome.kind == "unknown" and not sample.extreme for sample, outcome in self.results)
        return max(allowed, min(allowed * 2.0 ** min(failed - len(self.agreed) // 4, 8), self.effort.first_point / 4))

    def wants_more(self) -> bool:
        if len(self.results) > 120 + 3 * len(self.agreed) or len(self.doubts) > 3:
            return False
        return any(len(self.agreed) < points and meter.spent < work for points, work in self.effort.stages)

    def sample(self) -> tuple[Point, Outcome] | None:
        for sample in self.sampler.samples():
            if sample.extreme and not self.can_go_to_extremes():
                continue
            before = meter.spent
            outcome = self.weighed(sample, self.attempt(sample.point, self.allowance(sample.extreme)))
            if outcome.kind == "refuted":
                return sample.point, outcome
            self.results.append((sample, outcome))
            if outcome.kind == "agrees":
                self.agreed.append((sample, outcome))
                if not sample.extreme and not (outcome.trivial and meter.spent - before < 500):
                    self.costs.append(meter.spent - before)
                    self.adapt()
            elif sample.extreme:
                self.wasted += meter.spent - before
            elif outcome.kind == "doubt":
                self.doubts.append(f"{outcome.detail}{_at(sample.point)}")
            if not self.wants_more():
                break
        return None

    def can_go_to_extremes(self) -> bool:
        """Estimates are not to be trusted there."""
        exact = sum(outcome.rigorous for _, outcome in self.agreed)
        return self.wasted < 30_000 and 2 * exact >= len(self.agreed)

    def weighed(self, sample: Sample, outcome: Outcome) -> Outcome:
        if sample.extreme and not outcome.rigorous:
            return Outcome("unknown", detail="only estimates were found")
        return outcome

    def adapt(self) -> None:
        """Called when the cost of another point is known."""

    def look_closer(self) -> tuple[Point, Outcome] | None:
        return None

    def refutation(self, point: Point, outcome: Outcome) -> Evidence:
        each = max(self.allowance() / 4, 20_000) if self.costs else max(2 * meter.spent, 20_000)
        with suppress(OverBudget):
            point, outcome = shrunk(point, outcome, self.sampler, lambda near: self.attempt(near, each), 80_000)
        values = {name: written(tree) for name, tree in point.items()}
        rounded = [name for name, tree in point.items() if "Root" in heads(tree)]
        detail = outcome.detail or (f"{', '.join(rounded)}: rounded from a root of an assumption" if rounded else "")
        example = Counterexample(values, outcome.left, outcome.right, detail)
        points = len(self.agreed) + 1
        return Evidence("refuted", _method(outcome.rigorous), outcome.rigorous, points, outcome.digits, example)

    def summary(self) -> Evidence:
        rigorous = all(outcome.rigorous for _, outcome in self.agreed)
        digits = min((outcome.digits for _, outcome in self.agreed), default=0)
        evidence = Evidence("agrees", _method(rigorous), rigorous, len(self.agreed), digits)
        usual = [(sample.point, outcome) for sample, outcome in self.results if not sample.extreme]
        failed = [outcome for _, outcome in usual if outcome.kind in ("unknown", "tie")]
        cause = _commonest(failed)
        if self.doubts:
            reason = self.doubts[0]
        elif not self.results:
            reason = "no point was found that meets the assumptions"
        elif not self.agreed and not failed:
            reason = f"a side is undefined at every point tried: {_commonest([outcome for _, outcome in usual])}"
        elif not self.agreed:
            reason = f"no point could be evaluated: {cause}"
        elif part := untested_part(usual, self.sampler.kinds):
            reason = f"{part} could not be evaluated: {cause}"
        else:
            note = f"{len(failed)} more could not be evaluated: {cause}" if failed else ""
            return replace(evidence, reason=note)
        return replace(evidence, finding="unknown", rigorous=False, reason=reason)


def _commonest(outcomes: list[Outcome]) -> str:
    causes = Counter("the sides could not be told apart" if o.kind == "tie" else o.detail for o in outcomes)
    return causes.most_common(1)[0][0] if causes else ""


class _RelationSurvey(_Survey):
    def __init__(self, goal: Goal, effort: Effort) -> None:
        self.comparison = Comparison(goal.statement, goal.variables)
        super().__init__(goal, self.comparison.judge, effort)
        self.descent = Descent(self.comparison, self.sampler)
        self.has_estimates = not heads(goal.statement).isdisjoint(("Sum", "Product", "Integral", "Laplace"))
        self.fallbacks = 2
        self.strict = goal.statement.head in ("Lt", "Gt", "Ne")

    def with_digits(self, digits: int, **mode: bool) -> Callable[[Point], Outcome]:
        def trial(point: Point) -> Outcome:
            with meter.mode(**mode):
                return self.comparison.judge(point, digits)

        return trial

    def adapt(self) -> None:
        if len(self.costs) == 3 and median(self.costs) < CHEAP_POINT and self.effort.deep_look:
            self.comparison.digits = FULL_DIGITS

    def weighed(self, sample: Sample, outcome: Outcome) -> Outcome:
        if outcome.kind == "unknown" and self.comparison.digits > LEAST_DIGITS and not sample.extreme:
            outcome = self.attempt(sample.point, self.allowance(), self.with_digits(LEAST_DIGITS))
        if outcome.kind == "unknown" and self.has_estimates and self.fallbacks and not sample.extreme:
            # A wide enclosure may settle an inequality, or show a gross error, where no sharp estimate is to be had.
            self.fallbacks -= 1
            rough = self.attempt(sample.point, self.allowance() / 4, self.with_digits(ROUGH_DIGITS, certifying=True))
            outcome = rough if rough.rigorous and rough.kind in ("agrees", "refuted") else outcome
        if outcome.kind == "tie" and not sample.extreme:
            return self.at_tie(sample.point, outcome)
        return super().weighed(sample, outcome)

    def at_tie(self, point: Point, outcome: Outcome) -> Outcome:
        """Sides that are plainly apart close by, and equal here to a hundred digits, touch."""
        if self.comparison.may_hide_a_term(point):
            return outcome
        if outcome.digits >= FULL_DIGITS and self.descent.rise_around(point) > 1e-24:
            detail = f"the sides are equal to {outcome.digits} digits, and apart close by"
            return replace(outcome, kind="refuted", rigorous=False, detail=detail)
        return replace(outcome, kind="doubt", detail=f"the sides are equal to {outcome.digits} digits")

    def look_closer(self) -> tuple[Point, Outcome] | None:
        if not self.effort.deep_look or not self.agreed:
            return None
        found = self.with_more_digits() or self.with_enclosures()
        if found is None and self.comparison.head != "Eq" and self.descent.axes:
            allowance = self.effort.search + min(30 * median(self.costs or [0]), 600_000)
            with suppress(OverBudget), meter.allowing(allowance):
                found = self.worst_case()
            if found is None and self.descent.waving and self.comparison.head != "Ne":
                with suppress(OverBudget), meter.allowing(2 * self.effort.search):
                    found = self.in_troughs()
        return found

    def retried(self, index: int, allowance: float, trial: Trial) -> Outcome:
        """Try a point that agreed again, and keep the better outcome."""
        sample, old = self.agreed[index]
        new = self.attempt(sample.point, allowance, trial)
        if new.kind == "agrees" and (new.digits, new.rigorous) > (old.digits, old.rigorous):
            self.agreed[index] = sample, new
        elif new.kind == "doubt":
            self.doubts.append(f"{new.detail}{_at(sample.point)}")
        return new

    def with_more_digits(self) -> tuple[Point, Outcome] | None:
        """Some near-identities hold to hundreds of digits."""
        usual = [index for index, (sample, outcome) in enumerate(self.agreed) if not sample.extreme]
        for index in range(len(self.agreed) if self.comparison.digits == FULL_DIGITS else 0):
            if self.agreed[index][1].digits < FULL_DIGITS:
                outcome = self.retried(index, 20 * CHEAP_POINT, self.with_digits(FULL_DIGITS))
                if outcome.kind == "refuted" and (outcome.rigorous or index in usual):
                    return self.agreed[index][0].point, outcome
        close = [index for index in usual if self.agreed[index][1].margin == 0]
        close.sort(key=lambda index: self.agreed[index][1].trivial)
        cost = median(self.costs or [0])
        stop = meter.spent + self.effort.deep_look * (1 if self.goal.variables else 12)
        for digits in (FULL_DIGITS, 320, 1000, 3000):
            for index in close[:4] if digits > self.comparison.digits else ():
                allowance = stop - meter.spent
                if digits == FULL_DIGITS and index == close[0] and cost < COSTLY_POINT:
                    allowance = max(allowance, 25 * cost)
                if allowance < (4 if digits == FULL_DIGITS else 8) * cost:
                    return None
                before = meter.spent
                outcome = self.retried(index, allowance, self.with_digits(digits))
                if outcome.kind == "refuted":
                    return self.agreed[index][0].point, outcome
                if outcome.kind != "agrees":
                    return None
                cost = meter.spent - before if index == close[:4][-1] else cost
        return None

    def with_enclosures(self) -> tuple[Point, Outcome] | None:
        """Holds the first estimate against an enclosure, which no hidden peak escapes."""
        estimates = [index for index, (_, outcome) in enumerate(self.agreed) if not outcome.rigorous]
        if not estimates:
            return None
        allowance = self.effort.deep_look * (2 if self.goal.variables else 30)
        outcome = self.retried(estimates[0], allowance, self.with_digits(ROUGH_DIGITS, certifying=True))
        return (self.agreed[estimates[0]][0].point, outcome) if outcome.kind == "refuted" else None

    def worst_case(self) -> tuple[Point, Outcome] | None:
        descent = self.descent
        usual = [sample.point for sample, _ in self.agreed if not sample.extreme]
        affordable = max(5, int(meter.remaining() / 3 / (100 + median(self.costs or [0]))))
        ends: list[Point] = []
        for start, measure in descent.starts(usual[:affordable]):
            point, converged = descent.descend(start, measure, 12)
            if converged and not any(_is_near(point, end) for end in ends):
                ends.append(point)
                slack = descent.slack(point)
                if slack is not None and (slack[1] < 1e-4 or slack[0] * 2**8 < _slack_of(descent, start)):
                    point, converged = descent.descend(point, measure, 62)
            else:
                converged = False
            slack = descent.slack(point)
            if slack is not None and slack[0] < 0:
                outcome = self.attempt(point, self.allowance())
                if outcome.kind == "refuted" and (outcome.rigorous or is_tame(point)):
                    return point, outcome
            elif converged and (found := self.at_minimum(point)) is not None:
                return found
            if self.doubts:
                break
        return None

    def in_troughs(self) -> tuple[Point, Outcome] | None:
        for start in self.descent.troughs(self.agreed[0][0].point, self.effort.search):
            point, _ = self.descent.descend(start, 0, 6, short=True)
            if _slack_of(self.descent, point) < 0:
                outcome = self.attempt(point, self.allowance())
                if outcome.kind == "refuted" and outcome.rigorous:
                    return point, outcome
        return None

    def at_minimum(self, point: Point) -> tuple[Point, Outcome] | None:
        touches = self.descent.touches(point)
        if not touches and not self.strict:
            return None
        cleared = False
        with meter.granting(150_000):
            for near in [*self.descent.recognized(point), point]:
                outcome = self.attempt(near, self.allowance())
                if outcome.kind == "tie" and touches:
                    outcome = self.at_tie(near, outcome)
                if outcome.kind == "refuted":
                    return near, outcome
                if outcome.kind == "agrees" and near != point:
                    there, here = self.descent.slack(near), self.descent.slack(point)
                    cleared |= there is not None and here is not None and there[0] <= here[0]
        if touches and self.strict and not cleared:
            self.doubts.append(f"the sides seem to touch, for some {', '.join(point)}")
        return None


def _slack_of(descent: Descent, point: Point) -> arb | int:
    slack = descent.slack(point)
    return 0 if slack is None else slack[0]


def _is_near(first: Point, second: Point) -> bool:
    for name, tree in first.items():
        here, there = parts_of(tree), parts_of(second[name])
        if here is None or there is None:
            if tree != second[name]:
                return False
        elif any(abs(a - b) > (abs(a) + abs(b)) / 500 for a, b in zip(here, there, strict=True)):
            return False
    return True
