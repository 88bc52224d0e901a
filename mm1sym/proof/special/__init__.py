"""Special functions: a few defining lemmas for each family, and the general arguments that use them."""
