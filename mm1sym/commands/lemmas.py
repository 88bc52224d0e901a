"""mm1sym lemmas: all that proofs take on trust."""

from __future__ import annotations

import argparse
import dataclasses
import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mm1sym.proof.record import Lemma

INTRODUCTION = """\
# Lemmas

A `proved` verdict rests on exact algebra and on the facts below. `mm1sym explain` names those that one proof used.
Each is tested numerically. The sources point to standard works; they are model-supplied, and their section numbers have
not been checked against those works.
This page is generated: `mm1sym lemmas --format markdown > docs/lemmas.md`.
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "json", "markdown"), default="text")


def run(arguments: argparse.Namespace) -> int:
    from mm1sym.proof.lemmas import all_lemmas
    from mm1sym.runner.explanation import lemma_lines

    lemmas = all_lemmas()
    if arguments.format == "json":
        print(json.dumps({"format": 1, "lemmas": [dataclasses.asdict(lemma) for lemma in lemmas]}, indent=1))
    elif arguments.format == "markdown":
        print(as_markdown(lemmas), end="")
    else:
        print("\n\n".join("\n".join(lemma_lines(lemma)) for lemma in lemmas))
    return 0


def as_markdown(lemmas: Sequence[Lemma]) -> str:
    sections = [INTRODUCTION]
    for lemma in lemmas:
        conditions = f"- Conditions: {_as_text(lemma.conditions)}\n" if lemma.conditions else ""
        sections.append(
            f"## {_as_text(lemma.name)}\n\n```text\n{lemma.statement}\n```\n\n"
            f"{conditions}- Source: {_as_text(lemma.source)}\n"
        )
    return "\n".join(sections)


def _as_text(text: str) -> str:
    return re.sub(r"[\\`*_$]|<(?=[A-Za-z/])|\](?=\()", r"\\\g<0>", text)
