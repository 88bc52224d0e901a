"""Exact provers. Nothing here imports `mm1sym.numeric`: each is the check on the other."""
