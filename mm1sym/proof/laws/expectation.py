"""Expectation: a named law is written out, and a general one is reduced to its moments E[Y^k exp(-s Y)]."""

from __future__ import annotations

from mm1sym.language.tree import INFINITY, ONE, Call, Expr, Symbol, call, fresh_symbol, substitute
from mm1sym.proof.forms.derivatives import times
from mm1sym.proof.forms.ranges import over_range
from mm1sym.proof.kernel.case import POSITIVE_REAL, Case
from mm1sym.proof.kernel.registry import Traits, rule, traits
from mm1sym.proof.kernel.ring import Atom
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.lemmas import Formula, principle

MOMENT = "law moment"

MOMENTS = principle(
    "moments of a law",
    "E[Y^k exp(-s Y)] is finite, and for real s it is positive; 1 - s E[Y] < E[exp(-s Y)] < 1 for s > 0.",
    "Y > 0 has a finite mean; k >= 0 and re(s) > 0, or 0 <= k <= 1 and re(s) >= 0.",
    source="Feller, An Introduction to Probability Theory, vol. II, XIII.2",
    instances=[
        Formula("1 - s*Expectation(y, y, F) < Expectation(exp(-s*y), y, F) < 1", {"F": "law", "s": "positive"}),
        Formula("Expectation(y^k*exp(-s*y), y, F) > 0", {"F": "law", "s": "positive", "k": "integer [0, oo)"}),
    ],
)
SERIES_UNDER_EXPECTATION = principle(
    "monotone convergence for a law",
    "A sum of expectations is the expectation of the sum.",
    "The terms are nonnegative.",
    source="Tonelli's theorem",
    instances=[
        Formula(
            "Sum(Expectation(exp(-2*y)*y^k, y, F)/factorial(k), (k, 0, oo)) == Expectation(exp(-y), y, F)", {"F": "law"}
        )
    ],
)


def mean(case: Case, law: Expr) -> Term:
    y = fresh_symbol("y", law.free)
    return case.normal(call("Expectation", y, y, law))


@rule("Expectation", order=10)
def _of_named_law(case: Case, node: Call) -> Term | None:
    body, y, law = node.args
    if not isinstance(law, Call):
        return None
    assert isinstance(y, Symbol)
    if y.name in law.free:
        renamed = fresh_symbol(y.name, law.free | body.free)
        body, y = substitute(body, {y.name: renamed}), renamed
    require_valid(case, law)
    written = _written_out(body, y, law)
    # A phase of weight 0 need not have an expectation.
    if case.trusts(node) and law.head != "Hyperexponential":
        case.trust(written)
    case.note("By the definition of the law,", node, written)
    return case.normal(written)


def require_valid(case: Case, law: Expr) -> None:
    if not isinstance(law, Call):
        return
    first, *rest = law.args
    conditions = [(value, ">") for value in law.args]
    if law.head == "Uniform":
        conditions = [(first, ">="), (rest[0] - first, ">")]
    elif law.head == "Hyperexponential":
        conditions = [(first, ">="), (1 - first, ">="), *conditions[1:]]
    elif law.head not in ("Exponential", "Deterministic", "Erlang") or (rest and not case.is_integer(first)):
        raise Stuck(f"{shown(law)} is not known to be a law")
    for value, relation in conditions:
        case.require(value, relation, f"the law {law.head}")


def _written_out(body: Expr, y: Symbol, law: Call) -> Expr:
    def erlang(shape: Expr, rate: Expr) -> Expr:
        density = rate**shape * y ** (shape - 1) * call("exp", -rate * y) / call("factorial", shape - 1)
        return call("Integral", body * (rate * call("exp", -rate * y) if shape == ONE else density), y, 0, INFINITY)

    match law.head, law.args:
        case "Exponential", (rate,):
            return erlang(ONE, rate)
        case "Erlang", (shape, rate):
            return erlang(shape, rate)
        case "Hyperexponential", (p, first, second):
            return p * erlang(ONE, first) + (1 - p) * erlang(ONE, second)
        case "Uniform", (low, high):
            return call("Integral", body, y, low, high) / (high - low)
    return substitute(body, {y.name: law.args[0]})


@rule("Expectation", order=20)
def _by_linearity(case: Case, node: Call) -> Term | None:
    _, stem, law = node.args
    assert isinstance(stem, Symbol)
    if not isinstance(law, Symbol):
        return None
    # A law may have atoms, so no value of y is passed over: the variable is not generic.
    with case.bind(stem, POSITIVE_REAL) as y:
        body = case.normal(case.body(node, y))
        atoms = body.atoms_with(y.name)
        monomials = body.collect(atoms)
        if monomials is None:
            raise Stuck("the body of an expectation is not a sum of powers times exponentials")
        shapes = [_shape(case, atom, y) for atom in atoms]
    total = case.number(0)
    for exponents, weight in monomials.items():
        degree, rate = (
            sum((count * shape[side] for count, shape in zip(exponents, shapes, strict=True)), case.number(0))
            for side in (0, 1)
        )
        total += weight * moment(case, degree, rate, law)
    if total.atom is None or total.atom.expr != node:
        case.note("By linearity,", node, total)
    return total


def _shape(case: Case, atom: Atom, y: Symbol) -> tuple[Term, Term]:
    """(k, s) for an atom that is y^k exp(-s y)."""
    variable, zero = case.normal(y), case.number(0)
    if atom.head in ("variable", "root"):
        return case.number(1).over(case.ring.degree(variable.num, atom)), zero
    if atom.head == "Pow" and atom.args[0].equals(variable) and y.name not in atom.args[1].free:
        return atom.args[1], zero
    if atom.head == "exp" and y.name not in (rate := atom.args[0].over(variable)).free:
        return zero, -rate
    raise Stuck(f"the expectation of {shown(atom.expr)} is not a moment of the law")


def moment(case: Case, degree: Term, rate: Term, law: Symbol) -> Term:
    """E[Y^degree exp(-rate Y)], shown to be finite."""
    if degree.is_zero and case.knows(rate, "=="):
        return case.number(1)
    case.require(degree, ">=", "a finite moment")
    damping = ">=" if case.knows(1 - degree, ">=") else ">"
    case.require(call("re", rate.expr()), damping, "a finite moment")
    case.use(MOMENTS)
    for root in case.atoms("ArrivalRoot") if degree.is_zero else ():
        if root.args[0].equals(case.normal(law)) and rate.equals(root.args[1] * (1 - case.term(root))):
            case.note("ArrivalRoot solves its equation:", _moment_tree(degree, rate, law), root.expr)
            return case.term(root)
    return case.atom(MOMENT, degree, rate, case.normal(law), expr=_moment_tree(degree, rate, law))


def _moment_body(degree: Term, rate: Term, y: Symbol) -> Expr:
    power = ONE if degree.is_zero else y if degree.integer == 1 else y ** degree.expr()
    return times(power, ONE if rate.is_zero else call("exp", -times(rate.factored(), y)))


def _moment_tree(degree: Term, rate: Term, law: Expr) -> Expr:
    y = fresh_symbol("y", degree.free | rate.free | law.free)
    return call("Expectation", _moment_body(degree, rate, y), y, law)


@traits(MOMENT)
def _moment_traits(case: Case, atom: Atom) -> Traits:
    degree, rate, law = atom.args
    if not case.is_real(rate):
        return Traits()
    value = case.term(atom)
    bounds = [(value, ">")]
    if degree.is_zero and case.knows(rate, ">="):
        above = ">" if case.knows(rate, ">") else ">="
        bounds += [(1 - value, above), (value - 1 + rate * mean(case, law.expr()), above)]
    return Traits(real=True, nonzero=True, bounds=bounds)


@rule("Sum", order=35)
def _sum_of_moments(case: Case, node: Call) -> Term | None:
    if node.args[3] != INFINITY or "law" not in case.kinds.values() or case.memory.get("under an expectation"):
        return None
    with over_range(case, node) as (index, body):
        summand = case.normal(body)
        moments = [atom for atom in summand.atoms_with(index.name) if atom.head == MOMENT]
        if len(moments) != 1:
            return None
        weight = summand.over(case.term(moments[0]))
        degree, rate, law = moments[0].args
        if moments[0] in weight.atoms or not case.is_real(rate):
            return None
        sign = -1 if case.knows(weight, "<=") else 1
        case.require(sign * weight, ">=", "a sum under an expectation")
        y = fresh_symbol("y", {*case.variables, *case.kinds})
        inner = Call("Sum", (weight.expr() * _moment_body(degree, rate, y), index, *node.args[2:]))
    exchanged = call("Expectation", inner, y, law.expr())
    case.use(SERIES_UNDER_EXPECTATION)
    case.note("The terms have one sign, so the sum goes under the expectation:", node, exchanged)
    case.memory["under an expectation"] = True
    try:
        value = case.normal(exchanged)
    finally:
        case.memory["under an expectation"] = False
    return None if any(atom.head == "Expectation" for atom in value.atoms) else value
