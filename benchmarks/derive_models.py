"""Derive and check every model of `sigma.derive`, and the examples. Exits 1 unless every line passes.

Usage: python benchmarks/derive_models.py [--seed N] [NAME ...], where a name is such as GOE-2 or GUE-1-1.
"""

import argparse
import os
import runpy
from collections import Counter
from functools import partial
from pathlib import Path

from sigmacheck import sigma

MODELS = [("GUE", count) for count in (1, 2, 3, 4)]
MODELS += [(name, count) for name in ("GOE", "GSE", "chGUE") for count in (1, 2)]
MODELS += [(name, 1, 1) for name in ("GUE", "GOE", "GSE", "chGUE")]
EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("s[it]*/*.py"))


def main():
    builders = {"-".join(map(str, model)): partial(sigma.derive, *model) for model in MODELS}
    builders |= {path.name: lambda path=path: runpy.run_path(str(path))["notes"] for path in EXAMPLES}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(builders)}")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.names) - set(builders):
        parser.error(f"unknown name: {min(unknown)}")
    print("## Lines\n")
    print("| Derivation | Holds | Approximation | Failed or undecided | CPU seconds |\n|---|---|---|---|---|")
    missed = []
    for name in options.names or builders:
        start = sum(os.times()[:4])
        ledger = builders[name]().verify(seed=options.seed, jobs=1)
        counts = Counter(str(entry.verdict) for entry in ledger.values())
        other = [entry for entry in ledger.values() if str(entry.verdict) in ("fails", "undecided")]
        missed += [f"{name} {entry.id}: {entry.verdict}: {entry.detail}" for entry in other]
        cells = name, counts["holds"], counts["approximation"], len(other), round(sum(os.times()[:4]) - start)
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    raise SystemExit("\n".join(missed) or 0)


if __name__ == "__main__":
    main()
