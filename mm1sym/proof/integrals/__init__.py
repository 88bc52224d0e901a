"""Exact evaluation and comparison of definite integrals."""
