"""Writes a function of the queue as a mixture of exponentials, which gives its derivatives and moments of any order.

The weight is guessed from the values of the transform on the cut. The representation is then proved as any other is.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from mm1sym.language.tree import IMAGINARY_UNIT, INFINITY, PI, ZERO, Call, Expr, Symbol, call, substitute
from mm1sym.proof.integrals.calculus import put
from mm1sym.proof.integrals.mixtures import TIME
from mm1sym.proof.integrals.spans import Span, inside
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle
from mm1sym.proof.queue import series
from mm1sym.proof.queue.frame import Frame, has_queue, transformed
from mm1sym.proof.queue.pieces import pieces

OF_A_MIXTURE = principle(
    "derivatives and moments of a mixture",
    "If f(t) is the integral of w(x) exp(-x t) over [a, b], its k-th derivative is that of (-x)^k w(x) exp(-x t), "
    "and the integral of t^k f(t) over t > 0 is k! times that of w(x)/x^(k + 1).",
    "w is integrable and the range is finite; for a moment, a > 0.",
    source="Widder, The Laplace Transform, chapter II, section 5; Fubini's theorem",
    instances=[
        Formula(
            "Derivative((exp(-t) - exp(-2*t))/t, (t, k)) == Integral((-x)^k*exp(-x*t), (x, 1, 2))",
            {"k": "integer [0, 3]", "t": "[1, 2]"},
        ),
        Formula(
            "Integral(t^(k - 1)*(exp(-t) - exp(-2*t)), (t, 0, oo)) == factorial(k)*Integral(x^(-k - 1), (x, 1, 2))",
            {"k": "integer [1, 3]"},
        ),
    ],
)


@dataclass(frozen=True)
class Mixture:
    """constant + the integral of weight(x) exp(-x t) over a finite range in x >= 0. Its body is the weight."""

    constant: Term
    span: Span

    def against(self, kernel: Expr) -> Call:
        return replace(self.span, body=self.span.body * kernel).node()


def as_mixture(case: Case, expr: Expr, t: Symbol) -> Mixture:
    """For an expression that is linear in the quantities of one queue, at all t >= 0; or stuck."""
    time = case.fresh("t")
    expr, x = substitute(expr, {t.name: time}), case.fresh("x")
    with transformed(case, expr, time) as (frame, value):
        mixture = _guess(frame, value, x)
    integral = mixture.against(call("exp", -x * time))
    case.prove(
        call("Eq", expr, integral if mixture.constant.is_zero else mixture.constant.factored() + integral),
        "The function is a mixture of exponentials:",
        variables={time.name: TIME},
    )
    return mixture


def _guess(frame: Frame, value: Term, x: Symbol) -> Mixture:
    """With r = z sqrt(lam/mu), the weight cos(n y)/pi has the transform r^n/(mu/z - lam z)."""
    case, lam, mu, z = frame.case, frame.lam, frame.mu, frame.z
    if lam.is_zero or not frame.shift.is_zero:
        raise Stuck("the function is not linear in the quantities of one queue")
    at_rest = case.number(1) if case.decide(mu - lam, ">=") else mu / lam
    constant = series.value_at(value * frame.s, frame.variable, at_rest)
    disc = (value - constant.over(frame.s)) * (mu - lam * z * z).over(z)
    half_width = 2 * case.normal(call("sqrt", (lam * mu).expr()))
    span = Span(ZERO, x, lam + mu - half_width, lam + mu + half_width, False)
    with inside(case, span):
        cosine = (lam + mu - case.normal(x)) / half_width
        sine = case.normal(call("sqrt", (1 - cosine * cosine).expr()))
        sides = [
            put(disc, {atom: _on_the_cut(frame, atom, cosine, side) for atom in disc.atoms_with(frame.variable.name)})
            for side in (sine, -sine)
        ]
        weight = (sides[0] + sides[1]).over(2 * case.normal(PI) * (half_width * sine) ** 2)
    # The root is kept whole, since each of its factors would bring in a fourth root of the rates.
    lower, upper = span.node().args[2:]
    return Mixture(constant, replace(span, body=weight.factored() * call("sqrt", (x - lower) * (upper - x))))


def _on_the_cut(frame: Frame, atom: Atom, cosine: Term, sine: Term) -> Term:
    case = frame.case
    if atom.head != "variable" and not (atom.head == "Pow" and atom.args[0].equals(frame.z)):
        raise Stuck(f"the transform holds {shown(atom.expr)}, whose values on the cut are not known")
    n, u = (atom.args[1] if atom.args else case.number(1)).expr(), cosine.expr()
    turn = call("chebyshevt", n, u) + IMAGINARY_UNIT * sine.expr() * call("chebyshevu", n - 1, u)
    return case.normal(turn * call("sqrt", (frame.mu / frame.lam).expr()) ** n)


@method("spectral representation", order=28)
def by_mixtures(case: Case) -> bool:
    if case.statement.head != "Eq" or not has_queue(case.statement):
        return False
    sides = [case.normal(side) for side in case.statement.args]
    images = {}
    for atom in dict.fromkeys(atom for side in sides for atom in side.atoms):
        if atom.head in ("Derivative", "Integral") and isinstance(node := atom.expr, Call) and has_queue(node):
            if (tree := (_derivative if atom.head == "Derivative" else _moment)(case, node)) is not None:
                case.note("Under the integral,", node, tree)
                images[atom] = case.normal(tree)
    if not images:
        return False
    left, right = (put(side, images) for side in sides)
    if sum(atom.head == "Integral" for atom in (left - right).atoms) == 1:
        raise Stuck("the spectral integral has no closed form, and no other to be compared with")
    case.use(OF_A_MIXTURE)
    statement = call("Eq", left.factored(), right.factored())
    case.prove(statement, defined=[statement])
    return True


def _derivative(case: Case, node: Call) -> Expr | None:
    body, t, order, at = node.args
    assert isinstance(t, Symbol)
    if case.normal(order).constant is not None or not case.is_integer(order):
        return None
    case.require(order, ">=", "a derivative")
    case.require(at, ">=", "a derivative in time")
    mixture = as_mixture(case, body, t)
    integral = mixture.against((-mixture.span.x) ** order * call("exp", -mixture.span.x * at))
    return integral if mixture.constant.is_zero or case.decide(order, ">") else mixture.constant.expr() + integral


def _moment(case: Case, node: Call) -> Expr | None:
    body, t, *ends = node.args
    assert isinstance(t, Symbol)
    found = pieces(case, body, t) if ends == [ZERO, INFINITY] else []
    if not found or (order := found[0].power).constant is not None:
        return None
    if not all(piece.power.equals(order) and piece.rate.is_zero for piece in found):
        return None
    case.require(order, ">=", "a moment")
    time = case.fresh("u")
    terms = [piece.coefficient.factored() * substitute(piece.core or t**0, {t.name: time}) for piece in found]
    mixture = as_mixture(case, call("Add", *terms) if len(terms) > 1 else terms[0], time)
    if not mixture.constant.is_zero or mixture.span.lower is None or not case.decide(mixture.span.lower, ">"):
        raise Stuck("the function does not decay exponentially, so its moments may diverge")
    return call("factorial", order.expr()) * mixture.against(mixture.span.x ** (-order - 1).expr())
