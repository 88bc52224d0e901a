"""The built-in names, and what their arguments must be."""

from __future__ import annotations

CONSTANTS = ("pi", "E", "I", "oo", "EulerGamma", "GoldenRatio")

_ELEMENTARY = "exp log sqrt sin cos tan sinh cosh tanh asin acos atan Abs re im conjugate floor ceiling"

# Each function's parameters. One in brackets may be left out, and "..." allows any number more.
FUNCTIONS = {
    **dict.fromkeys(_ELEMENTARY.split(), "x"),
    "Min": "a, b, ...", "Max": "a, b, ...", "KroneckerDelta": "i, j",
    "factorial": "n", "binomial": "n, k", "rf": "x, k", "ff": "x, k", "catalan": "n", "fibonacci": "n",
    "harmonic": "n, [m]", "bernoulli": "n, [x]",
    "gamma": "z", "beta": "a, b", "digamma": "z", "uppergamma": "s, x", "lowergamma": "s, x", "erf": "z", "erfc": "z",
    "besseli": "nu, z", "besselj": "nu, z", "besselk": "nu, z",
    "chebyshevt": "n, x", "chebyshevu": "n, x", "legendre": "n, x", "laguerre": "n, x", "hermite": "n, x",
    "zeta": "s, [a]", "LambertW": "z, [k]",
    "Transition": "i, j, t, lam, mu", "ZeroAvoiding": "i, j, t, lam, mu", "Unrestricted": "k, t, lam, mu",
    "PassageDensity": "i, j, t, lam, mu", "PassageCDF": "i, j, t, lam, mu",
    "Moment": "r, i, t, lam, mu", "FactorialMoment": "r, i, t, lam, mu", "Autocorrelation": "t, lam, mu",
    "StepTransition": "n, i, j, p", "ArrivalTransition": "n, i, j, F, mu", "ArrivalRoot": "F, mu",
    "Exponential": "rate", "Deterministic": "d", "Erlang": "k, rate", "Hyperexponential": "p, rate1, rate2",
    "Uniform": "a, b", "Norm": "M",
}  # fmt: skip

# Forms whose arguments are not all plain expressions.
OPERATORS = {
    "Sum": "f, (k, a, b)", "Product": "f, (k, a, b)", "Integral": "f, (x, a, b)", "Derivative": "f, (x, n)",
    "Subs": "f, x, a", "Limit": "f, x, a", "Laplace": "f, t, s", "Convolution": "f, g, t", "Coefficient": "f, z, n",
    "Expectation": "f, y, F", "Piecewise": "(value, condition), ..., (value, True)", "hyper": "[a, b], [c], z",
    "Rational": "p, q",
}  # fmt: skip

WHOLE_STATEMENTS = {
    "Asymptotic": "f, g, x, a", "Increasing": "f, x", "Decreasing": "f, x", "Concave": "f, x", "LogConvex": "f, x",
    "CompletelyMonotone": "f, x",
}  # fmt: skip

SIGNATURES = FUNCTIONS | OPERATORS | WHOLE_STATEMENTS

LAWS = ("Exponential", "Deterministic", "Erlang", "Hyperexponential", "Uniform")
QUEUE = (
    "Transition", "ZeroAvoiding", "Unrestricted", "PassageDensity", "PassageCDF", "Moment", "FactorialMoment",
    "Autocorrelation", "StepTransition", "ArrivalTransition", "ArrivalRoot",
)  # fmt: skip

# Positions among the arguments of a tree's Call.
LAW_POSITIONS = {"Expectation": 2, "ArrivalTransition": 3, "ArrivalRoot": 0}
INTEGER_POSITIONS = {
    "Sum": (2, 3), "Product": (2, 3), "Derivative": (2,), "Coefficient": (2,),
    "Transition": (0, 1), "ZeroAvoiding": (0, 1), "Unrestricted": (0,), "PassageDensity": (0, 1), "PassageCDF": (0, 1),
    "Moment": (1,), "FactorialMoment": (0, 1), "StepTransition": (0, 1, 2), "ArrivalTransition": (0, 1, 2),
    "Erlang": (0,), "LambertW": (1,),
}  # fmt: skip

# What to write for a name that other systems have.
RESPELLINGS = {
    "ln": "log", "abs": "Abs", "ceil": "ceiling", "min": "Min", "max": "Max", "sum": "Sum", "summation": "Sum",
    "prod": "Product", "int": "Integral", "integrate": "Integral", "diff": "Derivative", "lim": "Limit",
    "arcsin": "asin", "arccos": "acos", "arctan": "atan", "Gamma": "gamma", "psi": "digamma", "conj": "conjugate",
    "choose": "binomial", "binom": "binomial", "inf": "oo", "infty": "oo", "infinity": "oo", "Infinity": "oo",
    "e": "E", "Pi": "pi", "cot": "1/tan", "sec": "1/cos", "csc": "1/sin", "coth": "1/tanh", "sech": "1/cosh",
}  # fmt: skip


def _arity(parameters: str) -> tuple[int, int | None]:
    names = parameters.split(", ")
    return sum(name.isidentifier() for name in names), None if "..." in names else len(names)


# The fewest and the most arguments of each function; None is no bound.
ARITIES = {name: _arity(parameters) for name, parameters in FUNCTIONS.items()}
