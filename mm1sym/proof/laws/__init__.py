"""Identities for a general law, and the queue that it feeds."""
