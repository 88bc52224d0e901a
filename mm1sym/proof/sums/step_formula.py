"""StepTransition after n steps, by the free walk and its mirror image.

With W(n, d) the probability that the free walk is at most d, the probability of a state of at most j is
W(n, j - i) - (p/q)^(j + 1) W(n, -i - j - 2). The provers check that this has the right initial values, that W obeys
the recurrence of a step, and that the formula is the same at i = -1 as at i = 0. So it obeys the definition.
"""

from __future__ import annotations

from mm1sym.language.tree import RELATIONS, ZERO, Call, call, heads, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import may_diverge
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Split, SureSplit
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula
from mm1sym.proof.sums.derived import Derived
from mm1sym.proof.sums.hypergeometric import LONGEST_SHIFT
from mm1sym.proof.sums.steps import CHAIN, FIRST_STEP, HEAD, in_the_domain, linear_in_steps, offset_in
from mm1sym.proof.sums.telescoping import Stretch


def _ups(n: str, most: str) -> str:
    return f"Sum(binomial({n}, k)*p^k*(1 - p)^({n} - k), (k, 0, {most}))"


def _at_most(n: str, i: str) -> str:
    return f"{_ups(n, f'floor(({n} - {i} + j)/2)')} - (p/(1 - p))^(j + 1)*{_ups(n, f'floor(({n} - {i} - j - 2)/2)')}"


_CUMULATIVE = Formula(f"Sum(StepTransition(n, i, l, p), (l, 0, j)) == {_at_most('n', 'i')}", CHAIN)
_WALK = Formula(f"p*{_ups('n', 'h - 1')} + (1 - p)*{_ups('n', 'h')} == {_ups('n + 1', 'h')}", {**CHAIN, "h": "integer"})
_UPS = Formula(f"{_ups('n', 'h')} >= 0", _WALK.variables)
REFLECTION = Derived(
    "The right side has the initial values and obeys the recurrence of the first step, which define the left side:",
    (
        Formula(f"{_at_most('0', 'i')} == Piecewise((1, i <= j), (0, True))", CHAIN),
        _WALK,
        # From i = 0 to i = -1, each W gains the chance of one value, j + 1 = 2 h - n or its opposite.
        Formula(
            "binomial(n, h)*p^h*(1 - p)^(n - h) == (p/(1 - p))^(2*h - n)*binomial(n, n - h)*p^(n - h)*(1 - p)^h",
            _WALK.variables,
        ),
    ),
)

# weight * (the probability of a state of at most j), for the steps, initial state and p of an atom
Cumulative = tuple[Term, Atom, Term]


@method("n-step formula", order=12)
def by_the_formula_for_n_steps(case: Case) -> bool:
    if case.statement.head not in RELATIONS or HEAD not in heads(case.statement):
        return False
    difference = case.normal(case.statement.args[0]) - case.normal(case.statement.args[1])
    parts = {atom: _cumulatives(case, atom) for atom in difference.atoms if HEAD in heads(atom.expr)}
    if not parts or None in parts.values() or any(map(may_diverge, difference.atoms)):
        return False
    REFLECTION.establish(case)
    case.use(FIRST_STEP)
    case.note(REFLECTION.words, _CUMULATIVE.goals[0].statement)
    try:
        walks = _Walks(case)
        values = {atom: sum(map(walks.cumulative, found or ()), case.number(0)) for atom, found in parts.items()}
        rest = walks.as_sums(difference.replace(values))
    except Split as split:
        raise SureSplit(*split.branches) from None
    if case.knows(rest, RELATIONS[case.statement.head]):
        case.note("With this, the statement follows by algebra.")
    else:
        case.prove(call(case.statement.head, rest.expr(), ZERO), "With this, it remains to show")
    return True


def _cumulatives(case: Case, atom: Atom) -> list[Cumulative] | None:
    """A probability, or a finite sum of probabilities over the final state. The formula is rightly 0 at j = -1."""
    if atom.head == HEAD:
        one, j = case.number(1), atom.args[2]
        return [(one, atom, j), (-one, atom, j - 1)] if in_the_domain(case, *atom.args) else None
    assert isinstance(atom.expr, Call)
    stretch = Stretch.of(case, atom.expr) if atom.head == "Sum" else None
    if stretch is None or stretch.upper is None:
        return None
    found = []
    with stretch.inside(case) as index:
        for weight, step in linear_in_steps(case, case.normal(stretch.at(case, index)), index) or ():
            if not step or index.name in weight.free or (c := offset_in(case, step, 2, index)) is None:
                return None
            found += [(weight, step, stretch.upper + c), (-weight, step, stretch.lower + c - 1)]
    return (found if case.decide(stretch.upper - stretch.lower + 1, ">=") else []) if found else None


class _Walks:
    """The probabilities of at most h steps up, for h that differ by constants, are one atom and a few binomial terms.

    That holds for every integer h, so the atoms mostly cancel before any case of an empty sum has to be considered.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.anchors: list[Atom] = []

    def cumulative(self, part: Cumulative) -> Term:
        (weight, atom, j), case = part, self.case
        n, i, _, p = atom.args
        if j.integer == -1:
            return case.number(0)
        free, mirrored = (
            self._ups(n, case.normal(call("floor", ((n + d) / 2).expr())), p) for d in (j - i, -i - j - 2)
        )
        return weight * (free - case.normal((p / (1 - p)).expr() ** (j + 1).expr()) * mirrored)

    def _ups(self, n: Term, most: Term, p: Term) -> Term:
        for anchor in self.anchors:
            steps, gap = (n - anchor.args[0]).integer, (most - anchor.args[1]).integer
            if (
                gap is None
                or steps is None
                or max(abs(gap), abs(steps)) > LONGEST_SHIFT
                or not p.equals(anchor.args[2])
            ):
                continue
            if steps > 0:
                return self._ups(n - 1, most, p) - p * self._exactly(n - 1, most, p)
            if steps < 0:
                return self._ups(n + 1, most, p) + p * self._exactly(n, most, p)
            between = sum(self._exactly(n, most - gap + 1 + step, p) for step in range(min(gap, 0), max(gap, 0)))
            return self.case.term(anchor) + (between if gap > 0 else -between)
        point = {"n": n.expr(), "h": most.expr(), "p": p.expr()}
        written = substitute(_UPS.goals[0].statement.args[0], point)
        self.anchors.append(self.case.ring.add_atom("steps up", (n, most, p), written))
        return self.case.term(self.anchors[-1])

    def _exactly(self, n: Term, k: Term, p: Term) -> Term:
        ups, downs = k.expr(), (n - k).expr()
        return self.case.normal(call("binomial", n.expr(), ups) * p.expr() ** ups * (1 - p).expr() ** downs)

    def as_sums(self, term: Term) -> Term:
        return term.replace({atom: self.case.normal(atom.expr) for atom in self.anchors if atom in term.atoms})
