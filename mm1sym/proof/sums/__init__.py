"""Sums and products: hypergeometric summation, classical series, induction, and the uniformized chain."""
