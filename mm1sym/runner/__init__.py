"""The verdict, worker processes, limits and the cache."""
