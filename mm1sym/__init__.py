"""Prove, check or refute mathematical claims, with the transient M/M/1 queue built in."""

__version__ = "0.1.0"
