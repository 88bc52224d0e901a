"""The domain in which a form is sought. SymPy cannot know that rho < 1, so the sampler says which branch applies."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping

import sympy as sp

from mm1sym.language import tree
from mm1sym.language.claims import Goal
from mm1sym.language.errors import InputError
from mm1sym.library.presentation import presentable
from mm1sym.model.from_tree import from_tree, symbol_for
from mm1sym.model.to_tree import TreeBuilder
from mm1sym.model.transforms import in_radicals
from mm1sym.numeric.checking import check


class Setting:
    """`added` lists the conditions that the form has come to need."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.symbols = {name: symbol_for(name, domain) for name, domain in goal.variables.items()}
        self.added: list[tree.Call] = []
        given = [from_tree(condition, self.symbols) for condition in goal.assumptions]
        self._nonnegative = [c.gts - c.lts for c in given if isinstance(c, sp.Lt | sp.Le | sp.Gt | sp.Ge)]

    def to_tree(self, expr: sp.Basic) -> tree.Expr:
        builder = TreeBuilder([expr, *self.symbols.values()], self._nonnegative)
        builder.names.update({symbol: name for name, symbol in self.symbols.items()})
        return builder.build(expr)

    def presented(self, expr: sp.Basic, shorthand: Mapping[str, tree.Expr]) -> tree.Expr:
        is_negative = functools.cache(lambda part: self._is_negative(tree.substitute(part, shorthand)))
        return presentable(self.to_tree(expr), is_negative)

    def _is_negative(self, expr: tree.Expr) -> bool:
        if not expr.free <= self.goal.variables.keys():
            return False
        goal = Goal(tree.call("Le", expr, 0), self.goal.variables, (*self.goal.assumptions, *self.added))
        is_real = all(self.goal.variables[name].kind != "complex" for name in expr.free)
        return is_real and check(goal, thorough=False).finding == "agrees"

    def _relations(self, condition: sp.Basic) -> list[tree.Call]:
        """Empty unless it is a conjunction of relations among the variables."""
        parts = list(sp.ordered(sp.And.make_args(in_radicals(condition))))
        if not condition.free_symbols <= set(self.symbols.values()) or not all(part.is_Relational for part in parts):
            return []
        try:
            return [relation for relation in map(self.to_tree, parts) if isinstance(relation, tree.Call)]
        except InputError:
            return []

    def _finding(self, relation: tree.Call) -> str:
        return check(Goal(relation, self.goal.variables, (*self.goal.assumptions, *self.added))).finding

    def decide(self, condition: sp.Basic) -> bool | None:
        """Whether the condition holds at every sample point, or at none. None if it varies or cannot be told."""
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            answers, decisive = [self.decide(part) for part in condition.args], isinstance(condition, sp.Or)
            return decisive if decisive in answers else None if None in answers else not decisive
        for answer, version in ((True, condition), (False, ~condition)):
            if any(self._finding(relation) == "agrees" for relation in self._relations(version)):
                return answer
        return None

    def assume(self, condition: sp.Basic) -> bool:
        """Add what is not already so. False if the condition cannot be an assumption."""
        relations = self._relations(condition)
        for relation in relations:
            if self._finding(relation) != "agrees":
                self.added.append(relation)
        return bool(relations)

    def settled(self, expr: sp.Basic, is_unfinished: Callable[[sp.Expr], bool]) -> sp.Basic:
        """Without the branches that are never reached. If the last is missing or unfinished, the first is assumed."""
        if not expr.has(sp.Piecewise):
            return expr
        if not isinstance(expr, sp.Piecewise):
            return expr.func(*[self.settled(part, is_unfinished) for part in expr.args])
        branches = []
        for value, condition in expr.args:
            answer = self.decide(condition)
            if answer is not False:
                branches.append((value, sp.true if answer else condition))
            if answer:
                break
        if not branches:
            return sp.nan
        (first, condition), (last, otherwise) = branches[0], branches[-1]
        if condition is sp.true or (otherwise is not sp.true or is_unfinished(last)) and self.assume(condition):
            return self.settled(first, is_unfinished)
        return sp.Piecewise(*[(self.settled(value, is_unfinished), condition) for value, condition in branches])


def factored(expr: sp.Expr) -> sp.Expr:
    """Factored with the square roots of positive symbols as the unknowns."""
    rooted = sp.Tuple(*[power.base for power in expr.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q == 2])
    roots = {symbol: sp.Dummy(positive=True) for symbol in sp.ordered(rooted.free_symbols) if symbol.is_positive}
    squared = sp.factor(expr.xreplace({symbol: root**2 for symbol, root in roots.items()}))
    return sp.powsimp(squared.xreplace({root: sp.sqrt(symbol) for symbol, root in roots.items()}))


def shortest(expr: sp.Expr, thorough: bool = False) -> sp.Expr:
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*[(shortest(value, thorough), condition) for value, condition in expr.args])
    if expr.has(sp.Piecewise, sp.Sum):
        return expr
    return min([expr, sp.powsimp(sp.factor(expr)), *([sp.simplify(expr)] if thorough else [])], key=sp.count_ops)
