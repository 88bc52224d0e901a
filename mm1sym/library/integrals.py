"""Integrals over [0, oo) of the queue's quantities, such as the moments of a passage time."""

from __future__ import annotations

import sympy as sp
from sympy import Piecewise, binomial, factorial

from mm1sym.model.quantities import PassageDensity
from mm1sym.model.transforms import Root, transform

HIGHEST_POLE = 40


def passage_moment(k: sp.Expr, n: sp.Expr, lam: sp.Expr, mu: sp.Expr) -> sp.Expr:
    """The k-th moment of the time to go down n steps, for k >= 1 and lam < mu, by Lagrange inversion of z^n."""
    j = sp.Dummy("j", integer=True, nonnegative=True)
    term = binomial(n + k - 1, k - 1 - j) * binomial(k + j - 1, j) * lam**j / (mu - lam) ** (k + j)
    if k.is_Integer:
        return sp.factor(n * factorial(k - 1) * sp.Add(*[sp.expand_func(term.subs(j, index)) for index in range(k)]))
    return n * factorial(k - 1) * sp.Sum(term, (j, 0, k - 1))


def over_half_line(f: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    """The transform's limit at s = 0, which is the integral if that converges. Undefined where the limit is a pole."""
    if (moment := _moment_of_any_order(f, t)) is not None:
        return moment
    s = sp.Dummy("s", positive=True)
    if not (found := transform(f, t, s)):
        return None
    if all(abscissa.is_negative for abscissa in found.abscissae):
        return found.value.subs(s, 0)
    folded = sp.piecewise_fold(found.value)
    branches = [
        (_at_zero(value, s), case) for value, case in (folded.args if folded.is_Piecewise else [(folded, True)])
    ]
    return None if any(value is None for value, _ in branches) else Piecewise(*branches)


def _moment_of_any_order(f: sp.Expr, t: sp.Symbol) -> sp.Expr | None:
    constant, rest = f.as_independent(t, as_Add=False)
    for density in rest.atoms(PassageDensity):
        base, k = sp.powsimp(rest / density).as_base_exp()
        i, j, time, lam, mu = density.args
        if base == time == t and k.is_integer and not k.is_Integer and density.varies_only_in_time(t):
            is_moment = (k >= 1) & (i > j)
            stable = constant * passage_moment(k, i - j, lam, mu)
            # Given that it ends, the passage is that of the queue with the rates exchanged.
            defective = constant * (mu / lam) ** (i - j) * passage_moment(k, i - j, mu, lam)
            return Piecewise((stable, is_moment & (lam < mu)), (defective, is_moment & (lam > mu)))
    return None


def _at_zero(value: sp.Expr, s: sp.Symbol) -> sp.Expr | None:
    roots = value.atoms(Root)
    if not roots:
        return _limit(value, s, sp.S.Zero)
    (root, *others), z = roots, sp.Dummy("z", positive=True)
    argument, lam, mu = root.args
    if others or (speed := s / argument).has(s):
        return None
    rational = value.xreplace({root: z}).subs(s, speed * (1 - z) * (mu - lam * z) / z)
    if (lam - mu).is_zero:
        return _limit(rational, z, sp.S.One)
    regimes = [(sp.S.One, lam < mu), (mu / lam, lam > mu)]
    limits = [(_limit(rational, z, end), regime) for end, regime in regimes if regime is not sp.false]
    branches = [(limit, regime) for limit, regime in limits if limit is not None]
    if len(branches) == 2 and sp.simplify(branches[0][0] - branches[1][0]) == 0:
        return Piecewise((branches[0][0], sp.Ne(lam, mu)))
    return Piecewise(*branches) if branches else None


def _limit(value: sp.Expr, z: sp.Symbol, end: sp.Expr) -> sp.Expr | None:
    """By l'Hopital's rule. None at a pole."""
    top, bottom = sp.fraction(sp.together(value))
    for _ in range(HIGHEST_POLE):
        above, below = (sp.factor(sp.expand(part.subs(z, end))) for part in (top, bottom))
        if below != 0:
            return sp.factor(above / below)
        if above != 0:
            break
        top, bottom = top.diff(z), sp.expand(bottom.diff(z))
    return None
