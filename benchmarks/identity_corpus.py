"""How often the checker decides true identities and their false twins rightly.

python benchmarks/identity_corpus.py [KIND or NAME ...] [--timeout 60] [--jobs N] [--whole] [--verbose]

Claims that are not decided rightly are listed on standard error.
Exits 1 on a wrong verdict, or if under 90% of the claims are decided.
"""

import argparse
import importlib
import pkgutil
import sys
from collections import Counter

from bare_verdicts import findings
from identities import language
from markdown_tables import table

from sigmacheck import Derivation
from sigmacheck._cores import available_cores

KINDS = (
    "special_functions",
    "definite_integrals",
    "oscillatory_integrals",
    "singular_integrals",
    "multiple_integrals",
    "finite_sums",
    "infinite_sums",
    "derivatives",
    "limits",
    "matrices",
    "second_batch",
)
LEAST_DECIDED = 0.9


def corpus():
    """The pairs of each kind. Those of a module's `LATER` were written once its method stood."""
    kinds = {kind: importlib.import_module(f"identities.{kind}").PAIRS for kind in KINDS}
    for found in pkgutil.iter_modules(language.__path__):
        module = importlib.import_module(f"identities.language.{found.name}")
        kinds |= {found.name: module.PAIRS, f"{found.name}_later": module.LATER}
    return kinds


def grades(pairs, timeout, jobs=1, whole=True):
    """For each claim: "right", "undecided" or "wrong", and its name with its detail."""
    notes, expected = Derivation("Identities"), {}
    for pair in pairs:
        for name, claim, verdict in (
            (pair.name, pair.true, "holds"),
            (f"false {pair.name}", pair.false, "fails"),
        ):
            lhs, rhs, keywords = claim
            getattr(notes, pair.method)(name, lhs, rhs, **keywords)
            expected[name] = verdict
    ledger = findings(notes, 0, jobs, timeout, whole)
    for name, verdict in expected.items():
        entry = ledger[name]
        found = "holds" if entry.verdict == "approximation" else entry.verdict
        yield {verdict: "right", "undecided": "undecided"}.get(found, "wrong"), f"{name}: {entry.detail}"


def status(counts):
    return int(counts["wrong"] > 0 or counts["right"] < LEAST_DECIDED * counts.total())


def row(label, counts):
    right = f"{counts['right']} ({counts['right'] / counts.total():.1%})"
    return label, counts.total(), right, counts["undecided"], counts["wrong"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("only", nargs="*", metavar="KIND or NAME")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each claim")
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--whole", action="store_true", help="diagnose and prove, as verify does")
    parser.add_argument("--verbose", action="store_true", help="list the right verdicts too")
    options = parser.parse_args()
    kinds = corpus()
    if unknown := set(options.only) - {*kinds, *(pair.name for pairs in kinds.values() for pair in pairs)}:
        parser.error(f"no kind or identity is named {min(unknown)}")
    total, rows = Counter(), []
    for kind, pairs in kinds.items():
        chosen = [pair for pair in pairs if not options.only or {kind, pair.name} & set(options.only)]
        if not chosen:
            continue
        results = list(grades(chosen, options.timeout, options.jobs, options.whole))
        counts = Counter(grade for grade, _ in results)
        rows.append(row(kind.replace("_later", ", second batch").replace("_", " "), counts))
        for grade, entry in results:
            if grade != "right" or options.verbose:
                print(f"{grade}: {entry}", file=sys.stderr, flush=True)
        total += counts
    table("Rates", "Kind | Claims | Right | Undecided | Wrong", [*rows, row("**all**", total)])
    return status(total)


if __name__ == "__main__":
    sys.exit(main())
