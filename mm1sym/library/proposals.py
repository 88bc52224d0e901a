"""The forms that `derive` puts to the engine. Nothing here is trusted. It runs in a worker, under the time limit."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

import sympy as sp

from mm1sym.language import tree
from mm1sym.language.claims import Goal
from mm1sym.language.errors import InputError
from mm1sym.language.vocabulary import QUEUE
from mm1sym.library.asymptotics import large_time
from mm1sym.library.integrals import over_half_line
from mm1sym.library.setting import Setting, shortest
from mm1sym.model.from_tree import from_tree
from mm1sym.model.laws import ArrivalRoot
from mm1sym.model.operators import Convolution, Laplace, Operator
from mm1sym.model.quantities import Quantity, StepTransition
from mm1sym.model.transforms import Root, in_radicals, transform

# A form, the conditions that it adds, and the meaning of each shorthand in it. An asymptotic form is an Asymptotic of
# the limit and the next term. Empty where there is none.
Proposal: TypeAlias = tuple[tree.Expr, Sequence[tree.Expr], Mapping[str, tree.Expr]] | tuple[()]

_UNFINISHED = (Operator, sp.Integral, sp.Limit, sp.Derivative, sp.Subs, ArrivalRoot)
_TARGETS = {"bessel": sp.besseli, "closed bessel": sp.besseli, "spectral": sp.Integral, "series": sp.Sum}


def propose(strategy: str, goal: Goal, taken: Sequence[str]) -> Proposal:
    """For the left side of the goal. A shorthand's name is none of `taken`."""
    given = goal.statement.args[0]
    try:
        setting = Setting(goal)
        expr = from_tree(given, setting.symbols)
        if strategy == "asymptotic":
            return _asymptotic(expr, setting)
        form = _rewritten(expr, strategy, setting) if strategy in _TARGETS else _closed(expr, strategy, setting)
        if form is None:
            return ()
        form, shorthand = _abbreviated(form, setting, taken)
        value = setting.presented(form, shorthand)
    except InputError:
        return ()
    is_progress = (tree.heads(given) - tree.heads(value)) & {*tree.BINDERS, *QUEUE}
    return (value, setting.added, shorthand) if is_progress else ()


def _asymptotic(expr: sp.Expr, setting: Setting) -> Proposal:
    if not (found := large_time(_by_rules(expr), setting)):
        return ()
    return (
        tree.call("Asymptotic", *[setting.presented(part, {}) for part in found], tree.INFINITY, tree.FROM_RIGHT),
        setting.added,
        {},
    )


def _rewritten(expr: sp.Expr, strategy: str, setting: Setting) -> sp.Expr | None:
    expr = setting.settled(_by_rules(expr), lambda branch: branch.has(*_UNFINISHED))
    # The series of a quantity in continuous time is made of steps.
    kinds = (Quantity,) if expr.has(Quantity) and strategy != "spectral" else (Quantity, StepTransition)
    if not expr.has(*kinds) or strategy == "closed bessel" and expr.has(*_UNFINISHED, sp.Sum):
        return None
    form = expr.replace(lambda node: isinstance(node, kinds), lambda node: node.rewrite(_TARGETS[strategy], deep=False))
    form = setting.settled(form, lambda branch: branch.has(*kinds))
    return None if form.has(*kinds) else form


def _closed(expr: sp.Expr, strategy: str, setting: Setting) -> sp.Expr | None:
    """A sum may stand in the answer only if none stood in the question."""
    unfinished = (*_UNFINISHED, sp.Sum, sp.Product) if expr.has(sp.Sum, sp.Product) else _UNFINISHED

    def is_unfinished(part: sp.Expr) -> bool:
        return part.has(*unfinished)

    form = setting.settled(_by_rules(expr), lambda branch: branch.has(*_UNFINISHED))
    if strategy == "sympy":
        if not is_unfinished(form):
            return None
        form = setting.settled(_by_sympy(form), is_unfinished)
    return None if is_unfinished(form) else shortest(form, thorough=strategy == "sympy")


def _by_rules(expr: sp.Basic) -> sp.Basic:
    """From the outside in, since a transform's rules know derivatives and convolutions."""
    if not expr.args:
        return expr
    if (found := _one_rule(expr)) is not None:
        return found
    inner = expr.func(*map(_by_rules, expr.args))
    if inner != expr and (found := _one_rule(inner)) is not None:
        return found
    is_routine = isinstance(inner, sp.Derivative | sp.Subs | ArrivalRoot | StepTransition)
    return inner.doit(deep=False) if is_routine else inner


def _one_rule(expr: sp.Basic) -> sp.Expr | None:
    match expr:
        case Laplace():
            found = transform(*expr.args)
            return found and sp.Piecewise((found.value, found.condition), (expr, True))
        case Operator():
            return expr.closed_form()
        case sp.Integral(limits=[sp.Tuple(args=(t, 0, end))]) if expr.has(Quantity):
            if end is sp.oo:
                return over_half_line(expr.function, t)
            return Convolution(expr.function, 1, t, end).doit(deep=False)
        case sp.Limit(args=(body, t, sp.oo, _)) if body.has(Quantity):
            limit = body.subs(t, sp.oo)
            return None if limit.has(sp.nan, Quantity) else limit
    return None


def _by_sympy(expr: sp.Expr) -> sp.Expr:
    """SymPy's own integration, summation and limits, which are sometimes wrong."""
    roots = {root: sp.Dummy(positive=True) for root in expr.atoms(Root) if root.free_symbols <= expr.free_symbols}
    steps: list[tuple[type, Callable[..., sp.Expr]]] = [
        (sp.Sum, lambda total: sp.Sum(sp.powsimp(total.function, combine="all"), *total.limits)),
        (Laplace, lambda node: node.rewrite(sp.Integral, deep=False)),
        (Convolution, lambda node: node.rewrite(sp.Integral, deep=False)),
    ]
    form = expr.xreplace(roots)
    if form.has(Quantity):
        return expr
    for kind, step in steps:
        form = form.replace(lambda node, kind=kind: isinstance(node, kind), step)
    try:
        return form.doit().xreplace({dummy: root for root, dummy in roots.items()})
    except (NotImplementedError, sp.PolynomialError, sp.PoleError):
        return expr


def _abbreviated(form: sp.Expr, setting: Setting, taken: Sequence[str]) -> tuple[sp.Expr, dict[str, tree.Expr]]:
    """With a name for the busy period's transform, where that is shorter."""
    shorthand: dict[str, tree.Expr] = {}
    for root in sp.ordered(form.atoms(Root)):
        name = tree.fresh_symbol("z", {*taken, *shorthand}).name
        named, meaning = form.xreplace({root: sp.Symbol(name)}), in_radicals(root)
        is_shorter = sp.count_ops(in_radicals(named)) + sp.count_ops(meaning) < sp.count_ops(in_radicals(form))
        if is_shorter and root.free_symbols <= set(setting.symbols.values()):
            form, shorthand[name] = named, setting.to_tree(meaning)
    return in_radicals(form), shorthand
