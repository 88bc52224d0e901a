"""The large-t term of a linear combination of the queue's quantities, by Watson's lemma on its spectral integral."""

from __future__ import annotations

import sympy as sp

from mm1sym.library.setting import Setting, factored
from mm1sym.model.quantities import Quantity
from mm1sym.model.spectral import spectral_parts

MOST_CANCELLED_TERMS = 3


def large_time(expr: sp.Expr, setting: Setting) -> tuple[sp.Expr, sp.Expr, sp.Symbol] | None:
    """The limit, the leading term of the rest, and the variable that grows."""
    expr = setting.settled(expr, lambda branch: True)
    quantities = list(sp.ordered(expr.atoms(Quantity)))
    if len({quantity.args[-3:] for quantity in quantities}) != 1:
        return None
    time, lam, mu = quantities[0].args[-3:]
    growing = time.free_symbols - sp.Tuple(lam, mu).free_symbols
    unknowns = {quantity: sp.Dummy() for quantity in quantities}
    combination = expr.xreplace(unknowns)
    weights = [combination.diff(unknown) for unknown in unknowns.values()]
    if len(growing) != 1 or combination.has(*growing) or sp.Tuple(*weights).has(*unknowns.values()):
        return None
    if setting.decide(sp.Eq(lam, mu)):
        lam = mu
    y = sp.Dummy("y", positive=True)
    limit, density = combination.xreplace(dict.fromkeys(unknowns.values(), 0)), sp.S.Zero
    for quantity, weight in zip(quantities, weights, strict=True):
        parts = spectral_parts(quantity.func(*quantity.args[:-2], lam, mu, evaluate=False), y)
        if (
            not parts
            or not setting.decide(parts[2])
            and (setting.decide(parts[2]) is False or not setting.assume(parts[2]))
        ):
            return None
        limit, density = limit + weight * parts[0], density + weight * parts[1]
    limit = sp.factor(setting.settled(limit, lambda branch: True))
    # Near y = 0 the decay rate is (sqrt(mu) - sqrt(lam))^2 + sqrt(lam mu) y^2.
    for m in range(MOST_CANCELLED_TERMS + 1):
        coefficient = factored(sp.expand(_even_coefficient(density, y, m)))
        if coefficient != 0:
            size = factored(coefficient * sp.gamma(m + sp.S.Half) / 2) / sp.sqrt(lam * mu) ** (m + sp.S.Half)
            decay = sp.exp(-((sp.sqrt(mu) - sp.sqrt(lam)) ** 2) * time)
            return limit, sp.powsimp(size) * decay / time ** (m + sp.S.Half), growing.pop()
    return None


def _even_coefficient(density: sp.Expr, y: sp.Symbol, m: int) -> sp.Expr:
    if not density.subs(y, 0).has(sp.nan, sp.zoo):
        return density.diff(y, 2 * m).subs(y, 0) / sp.factorial(2 * m)
    return sp.expand(density.series(y, 0, 2 * m + 1).removeO()).coeff(y, 2 * m)
