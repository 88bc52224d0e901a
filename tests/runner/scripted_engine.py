"""An engine that misbehaves on demand. Each variable of a goal is an instruction; with none, the goal is checked."""

import json
import os
import signal
import sys
from pathlib import Path

from mm1sym.numeric.evidence import Cell, Counterexample, Evidence
from mm1sym.proof.record import Lemma, NoProof, Proof, Step

STEPS = {step: f"tests.runner.scripted_engine:{step}" for step in ("check", "check_table", "prove", "repair")}
INSTRUCTIONS = (
    "provable", "wrong", "subtle", "nowhere", "narrow", "derived", "either", "hang", "die", "hog", "leak", "noisy",
    "crash", "slowproof", "badproof", "pid",
)  # fmt: skip
VARIABLES = "[variables]\n" + "".join(f'{name} = "real"\n' for name in INSTRUCTIONS)

leaked = []


def claims(**statements):
    """A claim file. Each value is a statement, or a dict of a claim's keys."""
    entries = [
        {"id": name, **(keys if isinstance(keys, dict) else {"statement": keys})} for name, keys in statements.items()
    ]
    return VARIABLES + "".join(
        "\n[[claim]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in entry.items()) for entry in entries
    )


def hang():
    """Spin inside C code, with the interpreter's lock held, after leaving our process id where a test can see it."""
    folder = Path(os.environ["MM1SYM_CACHE_DIR"])
    folder.mkdir(exist_ok=True)
    (folder / f"{os.getpid()}.pid").touch()
    sum(range(10**13))


def check(goal, thorough=True):
    names = goal.statement.free
    if "hang" in names:
        hang()
    if "die" in names:
        os.kill(os.getpid(), signal.SIGKILL)
    if "hog" in names:
        bytearray(2**31)
    if "leak" in names:
        leaked.append(b"x" * 2**26)
    if "noisy" in names:
        print("[[ not a reply", flush=True)
        os.write(1, b"[[ nor this\n")
    if "crash" in names:
        raise ZeroDivisionError("scripted")
    if "wrong" in names or ("subtle" in names and thorough):
        return Evidence("refuted", "balls", True, 1, 30, Counterexample({"x": "1/2"}, "0.25", "0.75"))
    if "nowhere" in names or ("narrow" in names and not thorough):
        return Evidence("unknown", "balls", False, reason="no usable point")
    return Evidence("agrees", str(os.getpid()) if "pid" in names else "balls", True, 25 if thorough else 5, 30)


def prove(goal, premises=(), effort=1.0):
    names = goal.statement.free
    if "slowproof" in names:
        hang()
    if "badproof" in names:
        raise KeyError("scripted")
    if names & {"derived", "either"} and premises:
        return Proof("premises", (Step("Apply them."),), premises=tuple(range(len(premises))))
    if names & {"provable", "either"}:
        lemma = Lemma("a lemma", "x == x", "x real", "a book")
        return Proof("algebra", (Step("Expand."), Step("Cancel.", goal.statement, 1)), (lemma,))
    return NoProof((("algebra", "not rational"),))


def repair(statement, counterexamples):
    return ""


def check_table(table):
    cells = (Cell(0, 0, table.printed[0][0], "1.0", True), Cell(1, 0, table.printed[1][0], "4.00", False))
    return Evidence("refuted", "balls", True, 2, 3, cells=cells)


if __name__ == "__main__":
    from mm1sym.cli import main
    from mm1sym.runner import steps

    steps.STEPS.update(STEPS)
    sys.exit(main())
