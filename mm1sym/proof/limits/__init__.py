"""Limits and asymptotic equivalence, by exact asymptotic series with error terms."""
