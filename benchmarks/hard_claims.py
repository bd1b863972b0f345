"""How the checker fares on claims that were chosen to be hard for it.

python benchmarks/hard_claims.py FILE [ID ...] [--seeds 10] [--timeout 60] [--jobs N] [--whole] [--verbose]

Each line of the file is a JSON object with `id`, `lhs`, `rhs`, `where` and `truth`. Its text is read by
sympify, which runs it as Python, so give it only a file that you trust.
Exits 1 on a wrong verdict, or if any seed decides under 85% of the claims.
"""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path

from bare_verdicts import findings
from markdown_tables import table
from sympy import sympify

from sigmacheck import Derivation
from sigmacheck._cores import available_cores

LEAST_DECIDED = 0.85


def stated(rows):
    notes = Derivation("Hard claims")
    for row in rows:
        where = {
            sympify(symbol): (tuple if kind == "interval" else list)(map(sympify, values))
            for symbol, kind, values in row["where"]
        }
        notes.equation(row["id"], sympify(row["lhs"]), sympify(row["rhs"]), where=where)
    return notes


def grade(entry, truth):
    return {"holds" if truth else "fails": "right", "undecided": "undecided"}.get(entry.verdict, "wrong")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("only", nargs="*", metavar="ID")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--whole", action="store_true", help="diagnose and prove, as verify does")
    parser.add_argument("--timeout", type=float, default=60, help="seconds of CPU time for each claim")
    parser.add_argument("--verbose", action="store_true", help="list the right verdicts too")
    options = parser.parse_args()
    rows = [json.loads(line) for line in options.file.read_text("utf-8").splitlines() if line.strip()]
    rows = [row for row in rows if not options.only or row["id"] in options.only]
    notes, tallies = stated(rows), []
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        ledger = findings(notes, seed, options.jobs, options.timeout, options.whole)
        grades = {row["id"]: grade(ledger[row["id"]], row["truth"]) for row in rows}
        for name, result in grades.items():
            if result != "right" or options.verbose:
                print(f"seed {seed}: {result}: {name}: {ledger[name].detail}", file=sys.stderr, flush=True)
        tallies.append(Counter(grades.values()))
    fewest, most = (pick(tally["right"] for tally in tallies) for pick in (min, max))
    wrong = sum(tally["wrong"] for tally in tallies)
    row = (len(rows), len(tallies), f"{fewest} ({fewest / len(rows):.1%})", most, wrong)
    table("Rates", "Claims | Seeds | Right on the worst seed | Right on the best | Wrong on any", [row])
    return int(wrong > 0 or fewest < LEAST_DECIDED * len(rows))


if __name__ == "__main__":
    sys.exit(main())
