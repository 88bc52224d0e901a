"""Prove, check or refute mathematical claims, with the transient M/M/1 queue built in."""

__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    # The command line and the pytest plugin import this package, and must not pay for what they do not use.
    if name == "assert_holds":
        from mm1sym.runner.assertion import assert_holds

        return assert_holds
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
