"""Collects claim files as tests, one for each claim. Nothing of the engine is imported until a file is found."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from mm1sym.language.claims import Claim, ClaimFile, Table
    from mm1sym.runner.options import Options


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("mm1sym_files", "patterns of claim files to collect besides *.claims.toml", type="args")
    parser.addini("mm1sym_timeout", "the time limit for each claim, in seconds")
    group = parser.getgroup("mm1sym", "mathematical claims")
    group.addoption("--mm1sym-timeout", metavar="SECONDS", help="the time limit for each claim")
    group.addoption("--mm1sym-no-cache", action="store_true", help="neither read nor write the cache of verdicts")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "claim: a claim or table of an mm1sym claim file")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFileCollector | None:
    if file_path.suffix != ".toml":
        return None
    patterns = ["*.claims.toml", *parent.config.getini("mm1sym_files")]
    if not parent.session.isinitpath(file_path) and not any(file_path.match(pattern) for pattern in patterns):
        return None
    from mm1sym.language.files import is_claim_file

    return ClaimFileCollector.from_parent(parent, path=file_path) if is_claim_file(file_path) else None


def _options(config: pytest.Config) -> Options:
    from mm1sym.runner.options import Options

    timeout = config.getoption("mm1sym_timeout") or config.getini("mm1sym_timeout") or Options.timeout
    try:
        return Options(jobs=1, timeout=float(timeout), cache=not config.getoption("mm1sym_no_cache"), repair=True)
    except ValueError:
        raise pytest.Collector.CollectError(f"mm1sym's timeout, {timeout}, is not a positive number") from None


class ClaimFileCollector(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from mm1sym.language.errors import InputError
        from mm1sym.language.files import read_claim_file

        try:
            file = read_claim_file(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        options = _options(self.config)
        for entry in file.entries:
            yield ClaimItem.from_parent(self, name=entry.id, file=file, entry=entry, options=options)


class ClaimItem(pytest.Item):
    def __init__(self, *, file: ClaimFile, entry: Claim | Table, options: Options, **node: Any) -> None:
        super().__init__(**node)
        self.file = file
        self.entry = entry
        self.options = options
        self.add_marker("claim")

    def runtest(self) -> None:
        from mm1sym.runner.run import run_files
        from mm1sym.runner.text import failure_message

        (result,) = run_files([self.file], self.options, only={self.entry.id})
        self.user_properties.append(("verdict", result.verdict))
        if not result.as_expected:
            pytest.fail(f"{failure_message(result)}\n\n{self.location[0]}:{self.entry.line}", pytrace=False)

    def reportinfo(self) -> tuple[os.PathLike[str], int, str]:
        return self.path, max(self.entry.line - 1, 0), f"claim {self.name}"
