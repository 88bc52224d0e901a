"""The settings of a run."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

MOST_DEFAULT_JOBS = 8


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_DEFAULT_JOBS)


@dataclass(frozen=True)
class Options:
    """`timeout` is in seconds for each claim, and `memory` in megabytes for each worker.

    Without `steps`, a proof from the cache comes without its steps, which are most of the cost of reading it.
    With `repair`, a statement that is refuted against expectation gets a search for a small repair.
    """

    jobs: int = field(default_factory=default_jobs)
    timeout: float = 60.0
    cache: bool = True
    memory: int = 2048
    steps: bool = True
    repair: bool = False

    def __post_init__(self) -> None:
        for name in ("jobs", "timeout", "memory"):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive, not {getattr(self, name)}")
