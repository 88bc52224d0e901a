"""python -m tests.benchmarks [NAME ...] prints the figures of docs/benchmarks.md."""

import argparse

from tests.benchmarks import proved_share, repairs, speed, transition


def transition_lines():
    for time, (series, own) in transition.by_time().items():
        yield f"t = {time}: {series / own:.0f} times faster than the Bessel series"


def repair_lines():
    yield "{repaired} of {false identities} false identities repaired: {share:.0%}".format_map(repairs.measure())


BENCHMARKS = {
    "by-hand": speed.against_by_hand,
    "runs": speed.cold_and_warm,
    "scaling": speed.scaling,
    "transition": transition_lines,
    "repairs": repair_lines,
    "proofs": proved_share.lines,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    for name in names:
        print(f"\n== {name}")
        for line in BENCHMARKS[name]():
            print(line, flush=True)
