"""Ball evaluation, sampling and counterexample search. Nothing here imports `mm1sym.proof`."""
