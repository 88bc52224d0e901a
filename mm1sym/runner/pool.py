"""Worker processes, as their parent sees them.

A worker is a fresh `python -m` with pipes. Unlike multiprocessing, that neither forks nor imports the caller's main
module, so it works from a notebook, a thread or an unguarded script, and in the same way on every platform.
"""

from __future__ import annotations

import atexit
import contextlib
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from mm1sym.runner import codec
from mm1sym.runner.options import Options
from mm1sym.runner.steps import STEPS, Failure
from mm1sym.runner.worker import LONGEST_WAIT, OVER_MEMORY

START_SECONDS = 120
POLL_SECONDS = 0.1


class Cancelled(Exception):
    """The run was stopped while a step was under way."""


class Worker:
    def __init__(self, memory: int) -> None:
        self.memory = memory
        self.usable = True
        self._ready = False
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._launched = threading.Event()
        self._process: subprocess.Popen[bytes] | None = None
        self._last_words = ""
        self._keeper = threading.Thread(target=self._keep, name="mm1sym worker", daemon=True)
        self._keeper.start()

    def _keep(self) -> None:
        """Start the process, relay its replies and reap it.

        Linux ends a worker when the thread that started it ends, so that has to be this thread.
        """
        command = [sys.executable, "-P", "-m", "mm1sym.runner.worker", str(self.memory), *STEPS.values()]
        try:
            with (
                tempfile.TemporaryFile() as log,
                subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, env=_environment()
                ) as process,
            ):
                self._process = process
                self._launched.set()
                assert process.stdout
                for line in process.stdout:
                    if line.startswith(b"[[") and line.endswith(b"\n"):
                        self._replies.put(line)
                process.wait()
                log.seek(max(0, log.seek(0, os.SEEK_END) - 300))
                self._last_words = " ".join(log.read().decode(errors="replace").split())
        except OSError as error:
            self._last_words = self._last_words or str(error)
        finally:
            self.usable = False
            self._launched.set()
            self._replies.put(b"")

    def call(self, step: str, arguments: object, seconds: float, cancel: threading.Event) -> tuple[Any, float]:
        """The step's answer, a Failure, or None when time ran out; and the seconds that it took, start-up aside."""
        if not self._ready:
            if not self._receive(START_SECONDS, cancel):
                return Failure(self._cause_of_death()), 0.0
            self._ready = True
        assert self._process and self._process.stdin
        request = codec.encode((STEPS.get(step, step), arguments, seconds)).encode() + b"\n"
        start = time.monotonic()
        # A worker that has died is found out by its silence.
        with contextlib.suppress(OSError, ValueError):
            self._process.stdin.write(request)
            self._process.stdin.flush()
        reply = self._receive(seconds, cancel)
        elapsed = time.monotonic() - start
        if reply is None:
            return None, elapsed
        if not reply:
            return Failure(self._cause_of_death()), elapsed
        status, value, worn_out = codec.decode(reply)
        if worn_out:
            self.stop()
        return (value if status == "answer" else Failure(value)), elapsed

    def _receive(self, seconds: float, cancel: threading.Event) -> bytes | None:
        """A line; or an empty one if the worker has died; or None, with the worker stopped, if it took too long."""
        deadline = time.monotonic() + min(seconds, LONGEST_WAIT)
        while not cancel.is_set():
            left = deadline - time.monotonic()
            try:
                return self._replies.get(timeout=max(0, min(left, POLL_SECONDS)))
            except queue.Empty:
                if left <= POLL_SECONDS:
                    self.stop()
                    return None
        raise Cancelled

    def _cause_of_death(self) -> str:
        self.stop()
        status = self._process.returncode if self._process else None
        if status == OVER_MEMORY or "allocate memory" in self._last_words or "MemoryError" in self._last_words:
            return f"memory limit of {self.memory} MB"
        if not self._ready:
            return f"the worker process did not start: {self._last_words or 'no answer'}"
        cause = signal.strsignal(-status) if status and status < 0 else f"exit status {status}"
        return f"the worker process died ({cause}){': ' if self._last_words else ''}{self._last_words}"

    def stop(self) -> None:
        self.usable = False
        self._launched.wait()
        if self._process:
            self._process.kill()
        self._keeper.join(timeout=1)


def _environment() -> dict[str, str]:
    """The worker finds the modules that this process does, and none that merely lies in the current folder."""
    search = [entry for entry in sys.path if entry and isinstance(entry, str)]
    home = str(Path(__file__).parents[2])
    if home not in search:
        search.insert(0, home)
    return {**os.environ, "PYTHONPATH": os.pathsep.join(search), "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}


class _IdleWorkers:
    """Workers between claims, kept so that the next claim does not pay for starting one."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._lock = threading.Lock()
        self._workers: list[Worker] = []

    def take(self, memory: int) -> Worker:
        with self._lock:
            while self._workers:
                worker = self._workers.pop()
                if worker.usable and worker.memory == memory:
                    return worker
                worker.stop()
        return Worker(memory)

    def give_back(self, worker: Worker) -> None:
        if worker.usable:
            with self._lock:
                self._workers.append(worker)

    def trim(self, keep: int = 0) -> None:
        with self._lock:
            while len(self._workers) > keep:
                self._workers.pop().stop()


idle_workers = _IdleWorkers()
atexit.register(idle_workers.trim)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=idle_workers.forget)


class LimitedEngine:
    """An Engine for one statement: its steps run in workers and share one time limit."""

    def __init__(self, options: Options, cancel: threading.Event) -> None:
        self.options = options
        self.cancel = cancel
        self.seconds = 0.0

    def __call__(self, step: str, *arguments: object, share: float = 1.0) -> Any:
        if self.cancel.is_set():
            raise Cancelled
        allowed = (self.options.timeout - self.seconds) * share
        answer = None
        if allowed > 0:
            worker = idle_workers.take(self.options.memory)
            try:
                answer, seconds = worker.call(step, arguments, allowed, self.cancel)
            except BaseException:
                worker.stop()
                raise
            idle_workers.give_back(worker)
            self.seconds += seconds
        return Failure(f"time limit of {self.options.timeout:g} s") if answer is None else answer
