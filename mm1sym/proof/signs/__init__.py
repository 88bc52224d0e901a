"""Inequalities and shapes that the signs of polynomials do not settle."""
