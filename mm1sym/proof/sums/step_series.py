"""The generating function of StepTransition. The provers check that it solves the equation of the first step."""

from __future__ import annotations

from mm1sym.language.tree import Call, call, heads, substitute
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.sums.derived import Derived
from mm1sym.proof.sums.growth import size
from mm1sym.proof.sums.hypergeometric import pieces
from mm1sym.proof.sums.steps import HEAD, NATURAL, linear_in_steps, offset_in
from mm1sym.proof.sums.telescoping import Stretch

CONTRACTION = principle(
    "generating function of the uniformized chain",
    "The sum over n of StepTransition(n, i, j, p) z^n is the only bounded solution f of "
    "f(i) = KroneckerDelta(i, j) + z (p f(i + 1) + (1 - p) f(Max(i - 1, 0))).",
    "|z| < 1, so that the right side is a contraction.",
    source="The first step of the chain, and Banach's fixed-point theorem",
    instances=[
        Formula(
            "Sum((StepTransition(n, 1, 1, p) - z*p*StepTransition(n, 2, 1, p) "
            "- z*(1 - p)*StepTransition(n, 0, 1, p))*z^n, (n, 0, oo)) == 1",
            {"p": "(0, 1)", "z": "[-1/4, 1/4]"},
        )
    ],
)


def _solution(i: str) -> str:
    direct = f"Piecewise((b^(j - ({i})), {i} <= j), (a^({i} - j), True))"
    return f"(({direct} - a^({i} + 1)*b^(j + 1))/(1 - a*b) + a^({i} + 1)*b^j/(1 - a))"


_ETA, _IN_THE_DISC = "2/(1 + sqrt(1 - 4*p*(1 - p)*z^2))", ({"p": "(0, 1)", "z": "complex"}, ["Abs(z) < 1"])
_ROOTS = {"i": NATURAL, "j": NATURAL, "a": "complex", "b": "complex"}, ["a != 0", "b != 0"]
# With a = (1 - p) z eta and b = p z eta, this is the equation of the first step for eta times the solution.
_EQUATION = Formula(
    f"{_solution('i')}*(1 + a*b) == KroneckerDelta(i, j) + b*{_solution('i + 1')} + a*{_solution('i - 1')}",
    *_ROOTS,
)
_BARRIER = Formula(f"{_solution('-1')} == {_solution('0')}", *_ROOTS)
_SCALE = Formula(f"{_ETA} == 1 + p*(1 - p)*z^2*({_ETA})^2", *_IN_THE_DISC)
_SMALL = Formula(f"Abs(p*z*{_ETA}) < 1", *_IN_THE_DISC)  # for b, and with 1 - p in place of p for a
RESOLVENT = Derived(
    "The right side is bounded in the initial state and solves the equation of the first step, so",
    (_EQUATION, _BARRIER, _SCALE, _SMALL),
)


@rule("Sum", order=40)
def _generating_function(case: Case, node: Call) -> Term | None:
    stretch = Stretch.of(case, node) if HEAD in heads(node.args[0]) else None
    if stretch is None or stretch.upper is not None:
        return None
    with stretch.inside(case) as index:
        found = []
        for weight, atom in linear_in_steps(case, case.normal(stretch.at(case, index)), index) or ():
            offset, parts = offset_in(case, atom, 0, index) if atom else case.number(0), pieces(case, weight, index)
            if parts is None or offset is None:
                return None
            if any(part.ratio.above or part.ratio.below or index.name in part.rational.free for part in parts):
                return None
            found += [(part, atom, offset) for part in parts]
    total = case.number(0)
    for piece, atom, offset in found:
        z = piece.ratio.constant
        case.require(size(z) - 1, "<", "the generating function")
        tail = 1 / (1 - z) if atom is None else _tail(case, stretch.lower + offset, z, *atom.args[1:])
        total += case.at(piece.term, index, stretch.lower) * tail
    return total if found else None


def _tail(case: Case, first: Term, z: Term, *arguments: Term) -> Term:
    """The sum over n >= first of z^(n - first) times the probability after n steps."""
    (i, j, p), n = (argument.expr() for argument in arguments), case.fresh("n")
    if case.decide(z, "=="):
        return case.normal(call(HEAD, first.expr(), i, j, p))
    RESOLVENT.establish(case)
    case.use(CONTRACTION)
    eta = substitute(_SCALE.goals[0].statement.args[0], {"p": p, "z": z.expr()})
    point = {"a": (1 - p) * z.expr() * eta, "b": p * z.expr() * eta, "i": i, "j": j}
    left = _EQUATION.goals[0].statement.args[0]
    assert isinstance(left, Call)
    closed = eta * substitute(left.args[0], point)
    case.trust(closed)  # its divisors are nonzero, since a and b lie inside the unit circle
    series = Stretch(call(HEAD, n, i, j, p) * z.expr() ** n, n, case.number(0), None)
    case.note(RESOLVENT.words, series.node, closed)
    return (case.normal(closed) - series.part(case, series.lower, first - 1)) / case.normal(z.expr() ** first.expr())
