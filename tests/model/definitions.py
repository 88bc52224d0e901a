"""The queue's quantities from their definitions, in floating point: exponentials and inverses of cut-off generators."""

import functools
import math

import numpy as np
import pytest
import sympy as sp

from mm1sym.model.to_tree import TreeBuilder
from mm1sym.numeric.values import enclose

STATES = 70
RATES = [(sp.Rational(1, 2), sp.Rational(5, 4)), (sp.S.One, sp.S.One), (sp.Rational(3, 2), sp.Rational(2, 3))]


def close_to(number, digits=9):
    return pytest.approx(complex(number), rel=10.0**-digits, abs=10.0 ** -(digits + 2))


def value(expr):
    """The evaluator's value of any constant, whose sums and integrals SymPy would be slow to find."""
    expr = sp.sympify(expr)
    return complex(enclose(TreeBuilder([expr]).build(expr), {}, 12).ball)


def generator(lam, mu, absorbing=None, states=STATES):
    matrix = np.diag([float(lam)] * (states - 1), 1) + np.diag([float(mu)] * (states - 1), -1)
    matrix -= np.diag(matrix.sum(axis=1))
    if absorbing is not None:
        matrix[absorbing] = 0
    return matrix


def exponential(matrix):
    squarings = 4 + max(0, math.ceil(math.log2(np.abs(matrix).max() + 1e-300)))
    result = sum(np.linalg.matrix_power(matrix / 2**squarings, k) / math.factorial(k) for k in range(14))
    return np.linalg.matrix_power(result, 2**squarings)


def read_off(name, indices, lam, mu, kernel):
    """A quantity, where `kernel(A)` is exp(t A), or any other linear functional of it such as a transform."""
    states = np.arange(STATES)
    if name == "Unrestricted":
        return kernel(generator(lam, mu))[STATES // 2, STATES // 2 + indices[0]]
    if name == "Autocorrelation":
        law = (1 - float(lam / mu)) * float(lam / mu) ** states
        centred = states - law @ states
        return (law * centred) @ kernel(generator(lam, mu)) @ centred / (law @ centred**2)
    i, j = indices
    if name.endswith("Moment"):
        weights = [state**i if name == "Moment" else math.perm(state, i) for state in range(STATES)]
        return kernel(generator(lam, mu))[j] @ weights
    if name == "Transition":
        return kernel(generator(lam, mu))[i, j]
    if name == "ZeroAvoiding":
        return kernel(generator(lam, mu, absorbing=0))[i, j] * (j > 0)
    stopped = generator(lam, mu, absorbing=j)
    return (stopped @ kernel(stopped) if name == "PassageDensity" else kernel(stopped))[i, j]


@functools.cache
def defined(name, indices, t, lam, mu, derivative=0):
    return read_off(name, indices, lam, mu, lambda a: np.linalg.matrix_power(a, derivative) @ exponential(float(t) * a))


def transformed(name, indices, s, lam, mu):
    return read_off(name, indices, lam, mu, lambda a: np.linalg.inv(complex(s) * np.eye(len(a)) - a))


def steps(n, i, j, p):
    return np.linalg.matrix_power(np.eye(STATES) + generator(p, 1 - p), n)[i, j]


PAIRS = [(0, 0), (0, 2), (3, 0), (2, 2), (1, 3), (4, 1)]
INDICES = {
    **dict.fromkeys(("Transition", "ZeroAvoiding", "PassageDensity", "PassageCDF"), PAIRS),
    **dict.fromkeys(("Moment", "FactorialMoment"), [(0, 1), (1, 0), (2, 3), (3, 0)]),
    "Unrestricted": [(-2,), (0,), (3,)],
    "Autocorrelation": [()],
}


def cases(name):
    """Indices and rates, with rho below, at and above 1."""
    return [(indices, lam, mu) for indices in INDICES[name] for lam, mu in RATES if indices or lam < mu]
