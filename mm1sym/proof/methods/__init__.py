"""Provers, one method a file."""
