"""Prove, check or refute mathematical claims, with the transient M/M/1 queue built in."""

import importlib as _importlib
import typing as _typing

__version__ = "0.1.0"

# The command line and the pytest plugin import this package, and must not pay for SymPy: each name loads on first use.
_HOMES = {
    name: module
    for module, names in {
        "model.quantities": "Transition ZeroAvoiding Unrestricted PassageDensity PassageCDF Moment FactorialMoment "
        "Autocorrelation StepTransition",
        "model.laws": "ArrivalTransition ArrivalRoot Exponential Deterministic Erlang Hyperexponential Uniform",
        "model.operators": "Laplace Convolution Coefficient Expectation",
        "library.queues": "MM1 GIM1",
        "library.verification": "verify",
        "library.derivation": "derive",
        "runner.assertion": "assert_holds",
        "language.errors": "InputError",
    }.items()
    for name in names.split()
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> _typing.Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
