"""Integrals of one or two orthogonal polynomials, times a polynomial, against their weight."""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import ZERO, Call, Expr, Symbol, heads, substitute
from mm1sym.proof.forms.derivatives import times
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.registry import rule
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.lemmas import formula
from mm1sym.proof.special.factors import factors_of, small_power
from mm1sym.proof.special.orthogonal import three_terms
from mm1sym.proof.special.rewriting import DLMF

HIGHEST_DEGREE = 6

ORTHOGONALITY = {
    head: formula(
        f"orthogonality of {head}",
        f"Integral({head}(n, x)*{head}(m, x)*({weight}), (x, {ends})) == Piecewise(({norm}, n == m), (0, True))",
        {"n": "integer [0, oo)", "m": "integer [0, oo)"},
        source=DLMF + "table 18.3.1",
    )
    for head, weight, ends, norm in (
        ("legendre", "1", "-1, 1", "2/(2*n + 1)"),
        ("laguerre", "exp(-x)", "0, oo", "1"),
        ("hermite", "exp(-x^2)", "-oo, oo", "sqrt(pi)*2^n*factorial(n)"),
    )
}


@rule("Integral", order=70)
def _against_the_weight(case: Case, node: Call) -> Term | None:
    body, stem, *ends = node.args
    families = heads(body) & ORTHOGONALITY.keys()
    if len(families) != 1:
        return None
    (head,) = families
    model = ORTHOGONALITY[head].formulas[0].goals[0].statement.args[0]
    assert isinstance(stem, Symbol) and isinstance(model, Call) and isinstance(model.args[0], Call)
    if not all(_same_end(case, mine, theirs) for mine, theirs in zip(ends, model.args[2:], strict=True)):
        return None
    constant, factors = factors_of(body, stem)
    degrees: list[Expr] = []
    rest = [constant]
    for factor in factors:
        base, count = small_power(factor)
        if isinstance(base, Call) and base.head == head and base.args[1] == stem and stem.name not in base.args[0].free:
            degrees += [base.args[0]] * count
        else:
            rest.append(factor)
    if not 1 <= len(degrees) <= 2 or not all(case.is_integer(n) and case.knows(n, ">=") for n in degrees):
        return None
    with case.bind(stem, Domain("real")) as x:
        weight = substitute(model.args[0].args[-1], {"x": x})
        polynomial, (atom,) = case.normal(substitute(times(*rest), {stem.name: x}) / weight), case.normal(x).atoms
        if not set(polynomial.atoms_with(x.name)) <= {atom} or x.name in polynomial.denominator.free:
            return None
        coefficients = [Term(case, part, polynomial.den) for part in case.ring.coefficients(polynomial.num, atom)]
    if len(coefficients) > HIGHEST_DEGREE + 1:
        return None
    n, m = map(case.normal, (*degrees, ZERO)[:2])
    value = case.number(0)
    for shift, weight_of_shift in _in_the_basis(head, n, coefficients).items():
        if not weight_of_shift.is_zero and case.decide(n + shift - m, "=="):
            value += weight_of_shift * case.normal(case.apply(ORTHOGONALITY[head], n=m, m=m))
    case.use(ORTHOGONALITY[head])
    case.note("By the recurrence and orthogonality,", node, value)
    return value


def _same_end(case: Case, mine: Expr, theirs: Expr) -> bool:
    return mine == theirs if is_infinite(mine) or is_infinite(theirs) else case.normal(mine - theirs).is_zero


def _in_the_basis(head: str, n: Term, coefficients: list[Term]) -> dict[int, Term]:
    """The polynomial times p_n, as weights of p_(n + shift). Those of negative degrees come out as 0."""
    weights: dict[int, Term] = {}
    for coefficient in reversed(coefficients):
        moved = {0: coefficient}
        for shift, weight in weights.items():
            for step, factor in zip((1, 0, -1), three_terms(head, n + shift), strict=True):
                moved[shift + step] = weight * factor + moved.get(shift + step, 0)
        weights = moved
    return weights
