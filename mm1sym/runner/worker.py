"""The program of a worker process: it reads a step from each line of its input, and answers with a line."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import queue
import signal
import sys
import threading
from typing import BinaryIO

from mm1sym.runner import codec
from mm1sym.runner.steps import crash_reason, resolve

MEGABYTE = 2**20
OVER_MEMORY = 86  # exit status
PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 10
LONGEST_WAIT = 1e6


def main(memory: int, preload: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(5000)
    # Whatever a library prints must stay out of the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    _die_with_parent()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    for target in preload:
        # Importing is not charged to a claim. A module that fails here fails again in its step, which reports it.
        with contextlib.suppress(Exception):
            resolve(target)
    _cap_memory(memory)
    _send(replies, codec.encode(("ready", None, False)))
    while True:
        _send(replies, _answer(requests.get(), memory))


def _answer(request: bytes, memory: int) -> str:
    """(status, value, whether to replace this worker)"""
    try:
        target, arguments, seconds = codec.decode(request)
        # This timer needs no interpreter lock, so it ends an orphan that is stuck in C code on any platform.
        faulthandler.dump_traceback_later(min(seconds, LONGEST_WAIT) + GRACE_SECONDS, exit=True)
        value = resolve(target)(*arguments)
        # python-flint 0.9 never frees the text of a polynomial, so a worker grows until it is replaced.
        return codec.encode(("answer", value, _resident_megabytes() > memory / 4))
    except MemoryError:
        os._exit(OVER_MEMORY)
    except Exception as error:  # noqa: BLE001 - the fault is reported with the verdict
        return codec.encode(("crash", crash_reason(error), True))
    finally:
        faulthandler.cancel_dump_traceback_later()


def _send(replies: BinaryIO, reply: str) -> None:
    replies.write(reply.encode() + b"\n")
    replies.flush()


def _listen(requests: queue.SimpleQueue[bytes]) -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)


def _die_with_parent() -> None:
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _cap_memory(megabytes: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        present, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if present == resource.RLIM_INFINITY or megabytes * MEGABYTE < present:
            resource.setrlimit(resource.RLIMIT_DATA, (min(megabytes * MEGABYTE, sys.maxsize), hard))
    else:
        threading.Thread(target=_watch_memory, args=(megabytes,), daemon=True).start()


def _watch_memory(megabytes: int) -> None:
    """For systems that accept a resource limit and do not enforce it."""
    while _resident_megabytes() <= megabytes:
        threading.Event().wait(0.05)
    os._exit(OVER_MEMORY)


def _resident_megabytes() -> float:
    if sys.platform == "win32":
        return 0
    import resource

    if sys.platform == "linux":
        # The peak in getrusage is no use here: Linux carries the parent's over.
        with contextlib.suppress(OSError), open("/proc/self/statm") as pages:
            return int(pages.read().split()[1]) * resource.getpagesize() / MEGABYTE
        return 0
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (MEGABYTE if sys.platform == "darwin" else 1024)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
