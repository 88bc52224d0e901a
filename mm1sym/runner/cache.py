"""Finished verdicts on disk, one JSON file each. A cache that cannot be read or written only costs time."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import re
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mm1sym.proof.record import Step
from mm1sym.runner import codec
from mm1sym.runner.result import Link

FOLDER_VARIABLE = "MM1SYM_CACHE_DIR"
LIBRARIES = ("python-flint", "mpmath", "sympy")
PACKAGE = Path(__file__).resolve().parent.parent
FRONTS = ("commands", "report", "cli.py", "pytest_plugin.py")
STALE_SECONDS = 30 * 24 * 3600


def cache_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(os.path.expanduser(chosen))
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        base = "~/Library/Caches"
    else:
        base = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    return Path(os.path.expanduser(base), "mm1sym")


@functools.cache
def engine_digest() -> str:
    """A hash of the code that can change a verdict, and of the versions of Python and the libraries."""
    from importlib import metadata

    digest = hashlib.sha256(sys.version.encode())
    for library in LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            digest.update(f"\0{library} {metadata.version(library)}".encode())
    for source in sorted(PACKAGE.rglob("*.py")):
        name = source.relative_to(PACKAGE)
        if name.parts[0] not in FRONTS:
            digest.update(f"\0{name.as_posix()}\0".encode() + source.read_bytes())
    return digest.hexdigest()[:32]


def key_for(question: object) -> str:
    return hashlib.sha256(codec.encode(question).encode()).hexdigest()


def _with_steps(link: Link, steps: tuple[Step, ...]) -> Link:
    return replace(link, proof=replace(link.proof, steps=steps)) if link.proof else link


class Cache:
    """The entries of this engine. Each has a checksum that covers its key, so a damaged or misplaced one is a miss."""

    def __init__(self) -> None:
        self.folder = cache_folder() / f"engine-{engine_digest()}"

    def get(self, key: str) -> Any:
        try:
            stored = (self.folder / f"{key}.json").read_bytes()
        except OSError:
            return None
        payload = stored.partition(b'"value":')[2][:-1]
        return codec.decode(payload) if stored == self._entry(key, payload) else None

    def put(self, key: str, value: object) -> None:
        draft = self.folder / f"{key}.{os.getpid()}-{threading.get_ident()}.tmp"
        try:
            if not self.folder.is_dir():
                self.folder.mkdir(parents=True, exist_ok=True)
                self._drop_stale_engines()
            draft.write_bytes(self._entry(key, codec.encode(value).encode()))
            draft.replace(self.folder / f"{key}.json")
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()

    def put_links(self, key: str, links: Sequence[Link]) -> None:
        """The proofs' steps are packed apart, so that a reader who has no use for them need not decode them."""
        steps = [link.proof.steps if link.proof else () for link in links]
        self.put(key, ([_with_steps(link, ()) for link in links], codec.encode(steps)))

    def get_links(self, key: str, steps: bool) -> tuple[Link, ...] | None:
        if (found := self.get(key)) is None:
            return None
        links, packed = found
        return tuple(map(_with_steps, links, codec.decode(packed))) if steps else links

    def _entry(self, key: str, payload: bytes) -> bytes:
        checksum = hashlib.sha256(f"{self.folder.name}/{key}".encode() + payload).hexdigest()
        return b'{"checksum":"%s","value":%s}' % (checksum.encode(), payload)

    def _drop_stale_engines(self) -> None:
        for other in self.folder.parent.iterdir():
            if re.fullmatch("engine-[0-9a-f]{32}", other.name) and time.time() - other.stat().st_mtime > STALE_SECONDS:
                shutil.rmtree(other, ignore_errors=True)
