"""Identities between square matrices, which need not commute."""
