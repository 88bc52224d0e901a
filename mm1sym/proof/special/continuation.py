"""An analytic function that solves a linear differential equation with zero initial values is zero.

The simplest case is the argument "equal derivatives and one equal value".
"""

from __future__ import annotations

from mm1sym.language.claims import Domain
from mm1sym.language.tree import BINDERS, ONE, ZERO, Call, Expr, Symbol, substitute, walk
from mm1sym.language.vocabulary import QUEUE
from mm1sym.proof.kernel.case import Case
from mm1sym.proof.kernel.registry import method
from mm1sym.proof.kernel.signals import Split, Stuck
from mm1sym.proof.kernel.term import Term
from mm1sym.proof.special.analyticity import cut_variable, require_analytic
from mm1sym.proof.special.differential_equations import coefficients_needed, equation_of, taylor_coefficients
from mm1sym.proof.special.rewriting import simplified, vanishes

DEEPEST_SUBGOAL = 1
LARGEST_DIFFERENCE = 40
UNIT_INTERVAL = Domain("real", ZERO, ONE, True, True)

# Between other functions the normal form and the identities find what relations there are.
_WANTED = ("hyper", "log", "atan", "asin", "acos", "Integral", "besseli", "besselj", "legendre", "hermite", "Pow")
_UNWANTED = (*QUEUE, *BINDERS.keys() - {"Integral"}, "re", "im", "Abs", "floor")


@method("differential equation", order=70)
def by_differential_equation(case: Case) -> bool:
    if case.statement.head != "Eq" or case.task.depth > DEEPEST_SUBGOAL:
        return False
    left, right = map(case.normal, case.statement.args)
    if any(isinstance(node, Call) and node.head in _UNWANTED for a in (left - right).atoms for node in walk(a.expr)):
        return False
    failures: list[Stuck | Split] = []
    for difference in _forms(case, (left - right).numerator):
        for name in _variables(case, difference):
            for start in (ZERO, ONE):
                try:
                    with case.attempt():
                        _show_zero(case, difference.expr(), Symbol(name), start)
                    return True
                except (Stuck, Split) as failure:
                    failures.append(failure)
    if split := next((failure for failure in failures if isinstance(failure, Split)), None):
        raise split
    return False


def _forms(case: Case, difference: Term) -> list[Term]:
    """The difference without factors such as z^n. Only the series of hyper make rewriting worth while."""
    if any(atom.head == "hyper" for atom in difference.atoms):
        difference = simplified(case, difference).numerator
    if len(difference.num) > LARGEST_DIFFERENCE:
        return []
    return [factor for factor, _ in difference.factors()[1] if len(factor.num) > 1][-1:]


def _variables(case: Case, difference: Term) -> list[str]:
    arguments = [
        atom.free if atom.head == "Integral" else atom.args[0 if atom.head == "Pow" else -1].free
        for atom in difference.atoms
        if atom.head in _WANTED and (atom.head != "Pow" or not case.is_real(case.term(atom)))
    ]
    names = [name for name, domain in case.variables.items() if domain.kind in ("real", "complex")]
    return [name for name in names if any(name in free for free in arguments)][:2]


def _show_zero(case: Case, difference: Expr, x: Symbol, start: Expr) -> None:
    moved = difference if start == ZERO else substitute(difference, {x.name: start + x})
    require_analytic(case, difference, x, start)
    if not vanishes(case, case.normal(substitute(difference, {x.name: start}))):
        raise Stuck("the sides differ at the starting point")
    _split_off_branch_points(case, difference, x)
    with case.bind(case.fresh("tau"), UNIT_INTERVAL) as share:
        case.generic = frozenset()
        require_analytic(case, difference, x, start + share * (x - start))
    equation = equation_of(case, moved, x)
    count = coefficients_needed(case, equation)
    if not all(vanishes(case, value) for value in taylor_coefficients(case, moved, x, count)):
        raise Stuck("the sides have different Taylor coefficients")
    case.note(f"This is analytic on the segment from {int(start == ONE)} to {x.name}:", difference)
    case.note("It solves an equation of which only 0 has its initial values:", equation.applied_to(moved, x), ZERO)


def _split_off_branch_points(case: Case, difference: Expr, x: Symbol) -> None:
    """A branch point at an end of the domain becomes a case of its own."""
    for node in walk(difference):
        if isinstance(node, Call) and x.name in node.free and node.head in ("sqrt", "asin", "acos"):
            if node.free <= case.variables.keys() and (cut := cut_variable(case, node)) and case.knows(cut, ">="):
                case.require_nonzero(case.normal(cut))
