"""Derivatives of symbolic order: by induction on the order, or by Leibniz's rule from those of single functions."""

from __future__ import annotations

from fractions import Fraction

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, ONE, ZERO, Call, Expr, Number, Symbol, call, fresh_symbol, heads, substitute
from mm1sym.proof.forms.derivatives import HIGHEST_ORDER, differentiate, plus, times, under
from mm1sym.proof.kernel.case import COMPLEX, INTEGER, Case
from mm1sym.proof.kernel.registry import method, rule
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import Formula, formula, principle
from mm1sym.proof.special import hypergeometric, orthogonal
from mm1sym.proof.special.factors import factors_of, is_polynomial
from mm1sym.proof.special.rewriting import DLMF, atoms_of, right_side
from mm1sym.proof.sums.induction import least_value

# Each follows from the first derivative by induction on r.
_TABLE = {
    "exp": ("exp(z)", "exp(z)"),
    "sin": ("sin(z)", "sin(z + pi*r/2)"),
    "cos": ("cos(z)", "cos(z + pi*r/2)"),
    "sinh": ("sinh(z)", "(exp(z) - (-1)^r*exp(-z))/2"),
    "cosh": ("cosh(z)", "(exp(z) + (-1)^r*exp(-z))/2"),
    "Pow": ("z^a", "ff(a, r)*z^(a - r)"),
    "log": ("log(z)", "Piecewise((log(z), r == 0), (-(-1)^r*factorial(r - 1)/z^r, True))"),
    "digamma": ("digamma(z)", "Piecewise((digamma(z), r == 0), (-(-1)^r*factorial(r)*zeta(r + 1, z), True))"),
    "hermite": ("hermite(n, z)", "Piecewise((2^r*ff(n, r)*hermite(n - r, z), r <= n), (0, True))"),
    "besseli": ("besseli(a, z)", "Sum(binomial(r, k)*besseli(a - r + 2*k, z), (k, 0, r))/2^r"),
    "besselj": ("besselj(a, z)", "Sum((-1)^k*binomial(r, k)*besselj(a - r + 2*k, z), (k, 0, r))/2^r"),
    "besselk": ("besselk(a, z)", "Sum(binomial(r, k)*besselk(a - r + 2*k, z), (k, 0, r))/(-2)^r"),
}
_DOMAINS = {"z": "(0, 9)", "r": "integer [0, 5]", "a": "(-3, 3)", "n": "integer [0, 6]"}
_FORMULAS = {head: Formula(f"Derivative({f}, (z, r)) == {value}", _DOMAINS) for head, (f, value) in _TABLE.items()}

REPEATED = principle(
    "repeated differentiation",
    "Leibniz's rule gives the derivative of order r of a product. Those of exp, sin, cos, powers, log, digamma, hyper "
    "and the Bessel and Hermite functions follow from their first derivatives by induction on r.",
    "The functions are differentiable at the point, and their arguments are linear.",
    source=DLMF + "1.4.12, 5.15, 10.6.7, 10.29.5, 16.3.1",
    instances=list(_FORMULAS.values()),
)
LAMBERT_SERIES = formula(
    "series of LambertW",
    "Subs(Derivative(LambertW(z), (z, r)), z, 0) == (-r)^(r - 1)",
    {"r": "integer [1, oo)"},
    source=DLMF + "4.13.5",
)


@method("induction on the order", order=22)
def by_induction_on_the_order(case: Case) -> bool:
    if case.statement.head != "Eq" or "Derivative" not in heads(case.statement):
        return False
    left, right = map(case.normal, case.statement.args)
    atoms = atoms_of(left - right, *BINDERS)
    parts = (left - right).numerator.collect(atoms) if [atom.head for atom in atoms] == ["Derivative"] else None
    if not parts or not {(1,)} <= parts.keys() <= {(0,), (1,)}:
        return False
    node = atoms[0].expr
    assert isinstance(node, Call)
    body, bound, order, x = node.args
    if not isinstance(x, Symbol) or len(order.free) != 1 or order.free & (body.free - bound.free):
        return False
    n = Symbol(*order.free)
    stride = case.normal(substitute(order, {n.name: n + 1}) - order).integer
    if not stride or not 0 < stride <= HIGHEST_ORDER or (x != bound and x.name in body.free):
        return False
    if case.variables[x.name].kind not in ("real", "complex") or case.variables[n.name].kind != "integer":
        return False
    closed = -parts.get((0,), case.number(0)) / parts[(1,)]
    for divisor in atoms_of(closed.denominator, "Pow"):
        (case.take_nonzero if case.knows(divisor.args[1], ">") else case.require_nonzero)(divisor.args[0])
    value = closed.factored()
    least, m, near = least_value(case, n).expr(), case.fresh("m"), case.fresh("u")

    def show(statement: Call, reason: str, *assume: Call) -> None:
        case.prove(
            statement,
            reason,
            generic=[near.name] * (x.name in case.generic),
            variables={near.name: Domain(case.variables[x.name].kind), **({m.name: INTEGER} if assume else {})},
            assume=[*_open_conditions(case, x, near, n), *assume],
        )

    def at(index: Expr) -> Expr:
        return substitute(value, {n.name: index, x.name: near})

    first = case.normal(substitute(order, {n.name: least})).expr()
    show(call("Eq", call("Derivative", body, bound, first, near), at(least)), f"Use induction on {n.name}. To start:")
    step = call("Eq", call("Derivative", at(m), near, stride, near), at(m + 1))
    show(step, "Each formula gives the next:", call("Ge", m, least))
    case.leaned_on |= x.free & case.generic
    return True


def _open_conditions(case: Case, x: Symbol, near: Symbol, n: Symbol) -> list[Call]:
    """Conditions on `near` that x meets, and that hold on an open set."""
    found = []
    for test in case.assumptions:
        smooth = heads(test).isdisjoint(("floor", "ceiling", "Piecewise", "KroneckerDelta", "log", "sqrt", *BINDERS))
        if x.name in test.free and n.name not in test.free and smooth and test.head in ("Lt", "Gt", "Ne"):
            found.append(Call(test.head, tuple(substitute(side, {x.name: near}) for side in test.args)))
    return found


@method("repeated differentiation", order=62)
def by_formulas(case: Case) -> bool:
    if "Derivative" not in heads(case.statement) or case.statement.head not in ("Eq", "Lt", "Le", "Gt", "Ge"):
        return False
    statement = _worked_out(case, case.statement)
    if statement == case.statement:
        return False
    assert isinstance(statement, Call)
    case.use(REPEATED)
    case.prove(statement, "With the derivatives worked out, this reads", generic=case.generic)
    case.leaned_on |= case.generic
    return True


def _worked_out(case: Case, expr: Expr) -> Expr:
    if not isinstance(expr, Call) or not case.trusts(expr):
        return expr
    if expr.head != "Derivative":
        return expr if expr.head in BINDERS else Call(expr.head, tuple(_worked_out(case, part) for part in expr.args))
    body, x, order, at = expr.args
    assert isinstance(x, Symbol)
    if case.normal(order).integer is not None or not case.is_integer(order) or not case.knows(order, ">="):
        return expr
    if body == call("LambertW", x) and case.normal(at).is_zero and case.decide(order, ">"):
        return case.apply(LAMBERT_SERIES, r=order)
    with case.bind(x, COMPLEX) as anywhere:
        found = _repeated(case, substitute(body, {x.name: anywhere}), anywhere, order)
    return substitute(found, {anywhere.name: at})


@rule("Derivative", order=40)
def _of_polynomial_at_a_point(case: Case, node: Call) -> Term | None:
    """The usual formulas for these derivatives divide by x^2 - 1 or by x."""
    body, x, order, at = node.args
    if at.free or not isinstance(body, Call) or body.head not in orthogonal.SERIES or body.args[1] != x:
        return None
    singular = (0,) if body.head == "laguerre" else (1, -1)
    if x.free & body.args[0].free or case.normal(at).constant not in singular or case.normal(order).integer is None:
        return None
    if not case.is_integer(body.args[0]):
        return None
    case.use(series := orthogonal.SERIES[body.head])
    return case.normal(Call("Derivative", (right_side(series, n=body.args[0], z=x), x, order, at)))


def _repeated(case: Case, expr: Expr, x: Symbol, r: Expr) -> Expr:
    """The derivative of order r, wherever the tree that is returned is defined."""
    if isinstance(expr, Call) and expr.head == "Add":
        return plus(*[_repeated(case, part, x, r) for part in expr.args])
    constant, moving = factors_of(expr, x)
    content, moving = factors_of(times(*[part for factor in moving for part in _split_power(case, factor, x)]), x)
    constant = times(constant, content)
    if not moving:
        return constant * call("KroneckerDelta", r, 0)
    polynomial = next((factor for factor in moving if _degree(case, factor, x) is not None), None)
    if polynomial is not None:
        moving.remove(polynomial)
        terms = []
        for count in range((_degree(case, polynomial, x) or 0) + 1):
            rest = _repeated(case, times(*moving), x, r - count)
            term = call("binomial", r, count) * call("Derivative", polynomial, x, count, x) * rest
            terms.append(call("Piecewise", term, call("Ge", r, count), 0, Call("True")))
        return constant * plus(*terms)
    if len(moving) == 1:
        return constant * _of_function(case, moving[0], x, r)
    if len(moving) > 2:
        raise Stuck("a derivative of symbolic order has too many factors")
    k = fresh_symbol("j", r.free | expr.free)
    product = call("binomial", r, k) * _of_function(case, moving[0], x, k) * _of_function(case, moving[1], x, r - k)
    return constant * call("Sum", product, k, 0, r)


def _degree(case: Case, expr: Expr, x: Symbol) -> int | None:
    """The degree of what is written as a polynomial, if it is small."""
    if not is_polynomial(expr, x):
        return None
    degree = case.ring.degree(case.normal(expr).num, case.normal(x).atoms[0])
    return degree if degree <= HIGHEST_ORDER else None


def _split_power(case: Case, expr: Expr, x: Symbol) -> list[Expr]:
    """A whole power of a polynomial, as powers of its factors."""
    match expr:
        case Call("Pow", (base, exponent)) if x.name not in exponent.free and case.is_integer(exponent):
            if (_degree(case, base, x) or 0) > 1:
                content, factors = case.normal(base).factors()
                return [Number(content) ** exponent, *[factor.expr() ** (n * exponent) for factor, n in factors]]
    return [expr]


def _of_function(case: Case, expr: Expr, x: Symbol, r: Expr) -> Expr:
    if not isinstance(expr, Call) or expr.head == "Add":
        return _repeated(case, expr, x, r)
    head, (*parameters, z) = expr.head, expr.args
    if head == "sqrt" or (head == "Pow" and x.name not in z.free):
        head, parameters, z = "Pow", [z if parameters else Number(Fraction(1, 2))], expr.args[0]
    elif head == "Pow" and x.name not in parameters[0].free:
        head, parameters, z = "exp", [], z * call("log", parameters[0])
    with under(case, x):
        slope = differentiate(case, z, x)
    if x.name in slope.free or any(x.name in part.free for part in parameters) or (head == "log" and parameters):
        raise Stuck(f"there is no rule for this derivative of symbolic order of {head}")
    if head in orthogonal.SERIES and case.is_integer(parameters[0]):
        case.use(orthogonal.SERIES[head])
        return _repeated(case, right_side(orthogonal.SERIES[head], n=parameters[0], z=z), x, r)
    if head == "hyper":
        case.use(hypergeometric.SERIES)
        rows = [row.args for row in parameters if isinstance(row, Call)]
        above, below = (times(*[call("rf", p, r) for p in row], ONE) for row in rows)
        return slope**r * above / below * call("hyper", *[Call("List", tuple(p + r for p in row)) for row in rows], z)
    if head not in _FORMULAS or (head == "hermite" and not case.is_integer(parameters[0])):
        raise Stuck(f"there is no rule for a derivative of symbolic order of {head}")
    point = {"z": z, "r": r, **dict.fromkeys("an", parameters[0] if parameters else ZERO)}
    return times(ONE if slope == ONE else slope**r, substitute(_FORMULAS[head].goals[0].statement.args[1], point))
