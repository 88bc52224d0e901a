"""The queue in the transform domain, where nearly all of it is rational in one variable."""
