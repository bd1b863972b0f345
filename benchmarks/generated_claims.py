"""Hunt for wrong verdicts among random claims that are true, or false, by construction.

python benchmarks/generated_claims.py [--claims 20000] [--seed 0] [--jobs 2] [--whole] [--verbose]

Each claim gets its verdict from the checker, in a worker of its own. What cannot change that verdict is left
out unless --whole is given: the factor and the region of a false claim, and a proof of one that has passed.
Wrong verdicts are listed on standard error, and with --verbose the undecided claims too.
Exits 1 on a wrong verdict.
"""

import argparse
import sys
from collections import Counter, defaultdict
from itertools import islice

from bare_verdicts import findings
from generated.stream import claims
from markdown_tables import table

from sigmacheck import Derivation
from sigmacheck._cores import available_cores

BATCH = 250


def grades(batch, seed=0, jobs=1, first=0, whole=True):
    """For each claim: "right", "undecided" or "wrong", and its finding."""
    notes = Derivation("Generated")
    for number, claim in enumerate(batch, first):
        notes.equation(str(number), claim.lhs, claim.rhs, where=claim.where)
    for claim, finding in zip(batch, findings(notes, seed, jobs, 60, whole).values(), strict=True):
        right = "holds" if claim.truth else "fails"
        yield {right: "right", "undecided": "undecided"}.get(finding.verdict, "wrong"), finding


def row(label, counts):
    return (
        label,
        f"{counts.total():,}",
        f"{counts['right'] / counts.total():.1%}",
        counts["undecided"],
        counts["wrong"],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--claims", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--whole", action="store_true", help="diagnose and prove, as verify does")
    parser.add_argument("--verbose", action="store_true")
    options = parser.parse_args()
    stream, kinds, total = islice(claims(options.seed), options.claims), defaultdict(Counter), Counter()
    while batch := list(islice(stream, BATCH)):
        results = grades(batch, options.seed, options.jobs, total.total(), options.whole)
        for claim, (grade, entry) in zip(batch, results, strict=True):
            kinds[claim.kind][grade] += 1
            if grade == "wrong" or (options.verbose and grade == "undecided"):
                stated = f"{claim.lhs} {'=' if claim.truth else '!='} {claim.rhs} {claim.where or ''}"
                print(f"{grade}: {total.total()}: {stated}: {entry.detail}", file=sys.stderr)
            total[grade] += 1
        print(f"checked {total.total()}, of which {total['wrong']} wrong", file=sys.stderr, flush=True)
    rows = [*(row(kind, kinds[kind]) for kind in sorted(kinds)), row("**all**", total)]
    table("Rates", "Made by | Claims | Right | Undecided | Wrong", rows)
    return int(total["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
