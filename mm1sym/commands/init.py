"""mm1sym init: a starter claim file and a GitHub Actions workflow."""

from __future__ import annotations

import argparse
import json
import shlex
from pathlib import Path
from urllib.parse import urlsplit

from mm1sym.language.errors import InputError, Problem

CLAIM_FILE = "paper.claims.toml"
WORKFLOW_FILE = ".github/workflows/claims.yml"

STARTER = """\
# Each claim says: for all values of its variables that meet the assumptions, the statement is true.
# Run `mm1sym verify paper.claims.toml`, or `pytest`.
title = "My paper"

[variables]
rho = "(0, 1)"
t = "(0, oo)"
n = "integer [0, oo)"

# The paper's notation.
[define]
"P(i, j, t)" = "Transition(i, j, t, rho, 1)"

[[claim]]
id = "partial-sum"
ref = "Equation (1)"
statement = "Sum(rho^k, (k, 0, n)) == (1 - rho^(n + 1))/(1 - rho)"

[[claim]]
id = "forward-equation"
statement = "Derivative(P(n, 0, t), t) == P(n, 1, t) - rho*P(n, 0, t)"

# A false statement can stay on record, beside its correction.
[[claim]]
id = "reversibility"
statement = "P(0, n, t) == P(n, 0, t)"
expect = "refuted"
correction = "P(0, n, t) == rho^n*P(n, 0, t)"
note = "The factor rho^n is missing."
"""

WORKFLOW = """\
name: claims
on: [push, pull_request]
permissions:
  contents: read

jobs:
  verify:
    runs-on: ubuntu-latest
    env:
      # What pip installs mm1sym from: a git+https URL, or a wheel or folder in this repository.
      MM1SYM_SOURCE: @source@
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install "${MM1SYM_SOURCE:?set it to what pip should install mm1sym from}"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/mm1sym
          key: mm1sym-${{ github.run_id }}
          restore-keys: mm1sym-
      - run: mm1sym verify .
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default=".", type=Path, metavar="FOLDER", help="default: this one")
    parser.add_argument(
        "--source",
        metavar="URL",
        help="what the workflow has pip install (default: the git URL that this mm1sym came from, if any)",
    )


def run(arguments: argparse.Namespace) -> int:
    source = arguments.source or _git_origin()
    workflow = WORKFLOW.replace("@source@", json.dumps(source) if source else "${{ vars.MM1SYM_SOURCE }}")
    _create(arguments.folder / CLAIM_FILE, STARTER)
    if _create(arguments.folder / WORKFLOW_FILE, workflow) and not source:
        print("    set MM1SYM_SOURCE in it, or as a repository variable, to what pip should install mm1sym from")
    print(f"Next: mm1sym verify {shlex.quote(str(arguments.folder / CLAIM_FILE))}")
    return 0


def _create(path: Path, text: str) -> bool:
    if path.exists() or path.is_symlink():
        print(f"kept {path}, which is there already")
        return False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8", newline="\n") as stream:
            stream.write(text)
    except OSError as error:
        raise InputError([Problem(file=str(path), cause=f"cannot write this file: {error.strerror}")]) from error
    print(f"wrote {path}")
    return True


def _git_origin() -> str:
    """The remote repository and commit that pip installed this copy from, without any login."""
    from importlib import metadata

    try:
        origin = json.loads(metadata.distribution("mm1sym").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return ""
    url = urlsplit(origin.get("url", ""))
    if origin.get("vcs_info", {}).get("vcs") != "git" or url.scheme != "https":
        return ""
    return f"git+https://{url.netloc.rpartition('@')[2]}{url.path}@{origin['vcs_info']['commit_id']}"
