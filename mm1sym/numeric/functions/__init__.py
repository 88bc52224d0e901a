"""The functions of the claim language, on rationals and balls, with their Taylor series."""
