"""Where an expression is analytic: each function's argument must stay off its cut, and each divisor off zero."""

from __future__ import annotations

from mm1sym.language.tree import BINDERS, Call, E, Expr, Symbol, substitute
from mm1sym.proof.forms.derivatives import differentiate, times, total
from mm1sym.proof.forms.gamma import off_poles
from mm1sym.proof.kernel.case import COMPLEX, Case
from mm1sym.proof.kernel.opaque import is_infinite
from mm1sym.proof.kernel.signals import Stuck
from mm1sym.proof.kernel.transcript import shown
from mm1sym.proof.special.arguments import nonzero, off_the_cut
from mm1sym.proof.special.hypergeometric import Hyper

_ENTIRE = ("Add", "Mul", "Neg", "exp", "sin", "cos", "sinh", "cosh", "erf", "erfc")
_MEROMORPHIC = ("Div", "tan", "tanh", "gamma", "factorial", "digamma", "beta", "binomial", "rf", "ff")
_OF_WHOLE_ORDER = ("chebyshevt", "chebyshevu", "legendre", "laguerre", "hermite", "bernoulli")
_WITH_PARAMETERS = (*_OF_WHOLE_ORDER, "besseli", "besselj", "besselk", "lowergamma", "uppergamma", "hyper")


def cut_variable(case: Case, node: Call) -> Expr | None:
    """What is 0 or negative on the branch cut of the node's own function; None if there is no cut."""
    head, z = node.head, node.args[-1]
    if head in _ENTIRE + _MEROMORPHIC or (head == "zeta" and len(node.args) == 1):
        return None
    if head == "Pow":
        return None if case.is_integer(z) else node.args[0]
    if head in (*_OF_WHOLE_ORDER, "besseli", "besselj") and len(node.args) == 2 and case.is_integer(node.args[0]):
        if head != "bernoulli" or case.knows(node.args[0], ">="):
            return None
    if head == "hyper":
        f = Hyper.of_node(case, node)
        if f.regular:
            return 1 - z if f.has_cut and f.degree is None else None
    if head in ("sqrt", "besseli", "besselj", "besselk", "lowergamma", "uppergamma", "zeta"):
        return z
    if len(node.args) == 1 and head in ("log", "atan", "asin", "acos", "LambertW"):
        return {"log": z, "atan": 1 + z * z, "LambertW": z + 1 / E}.get(head, 1 - z * z)
    raise Stuck(f"it is not known where {head} is analytic")


def require_analytic(case: Case, expr: Expr, x: Symbol, point: Expr) -> None:
    """Shows that the expression is defined and analytic in x around the point, which may range over a scope."""
    if x.name not in expr.free:
        case.normal(expr)
    if x.name not in expr.free or not isinstance(expr, Call):
        return
    if expr.head == "Integral":
        if x.name in expr.args[0].free - expr.args[1].free:
            raise Stuck("an integral with a parameter is not known to be analytic")
        for end in expr.args[2:]:
            require_analytic(case, end, x, point)
        _require_entire(case, expr)
        return
    if expr.head in BINDERS or expr.head == "zeta":
        raise Stuck(f"it is not known where {expr.head} is analytic")
    fixed = expr.args[:-1] if expr.head in _WITH_PARAMETERS else ()
    if any(x.name in part.free for part in fixed):
        raise Stuck(f"a parameter of {expr.head} moves")
    for part in expr.args[len(fixed) :]:
        require_analytic(case, part, x, point)
    node = substitute(expr, {x.name: point})
    assert isinstance(node, Call)
    if not _is_regular(case, node, moving_exponent=expr.head == "Pow" and x.name in expr.args[1].free):
        raise Stuck(f"{shown(expr)} may be singular, or on its branch cut, where it has to be analytic")


def _is_regular(case: Case, node: Call, moving_exponent: bool) -> bool:
    first, last = node.args[0], node.args[-1]
    if (cut := first if moving_exponent else cut_variable(case, node)) is not None:
        return (moving_exponent and not first.free and nonzero(case, case.normal(first))) or off_the_cut(
            case, case.normal(cut)
        )
    if node.head == "Div" or (node.head == "Pow" and not case.knows(last, ">=")):
        return nonzero(case, case.normal(last if node.head == "Div" else first))
    if node.head in ("gamma", "digamma"):
        return off_poles(case, case.normal(first), generically=False)
    return node.head not in _MEROMORPHIC


def _require_entire(case: Case, integral: Call) -> None:
    body, variable, *ends = integral.args
    assert isinstance(variable, Symbol)
    if any(map(is_infinite, ends)):
        raise Stuck("an improper integral is not known to be analytic")
    with case.bind(variable, COMPLEX) as anywhere:
        case.generic = frozenset()
        require_analytic(case, body, variable, anywhere)


@total("Integral", order=70)
def _by_its_ends(case: Case, node: Call, x: Symbol) -> Expr | None:
    """For an entire integrand that does not move."""
    body, variable, low, high = node.args
    parameters = body.free - variable.free
    if not parameters <= case.variables.keys() - case.memory.get("under", frozenset()) - x.free:
        return None
    try:
        _require_entire(case, node)
    except Stuck:
        return None
    top, bottom = (
        times(substitute(body, dict.fromkeys(variable.free, end)), differentiate(case, end, x)) for end in (high, low)
    )
    return top - bottom
