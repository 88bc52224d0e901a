"""SymPy's Sum and Integral, with their values from the evaluator. The forms of the queue are made of these.

SymPy's own `evalf` ends a series at its first small term, and its `lambdify` cannot take an infinite one.
"""

from __future__ import annotations

import sympy as sp

from mm1sym.model.base import ByEvaluator


class Sum(ByEvaluator, sp.Sum):
    pass


class Integral(ByEvaluator, sp.Integral):
    pass
