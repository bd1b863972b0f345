"""How much of real LaTeX is read and decided, and which authors' mistakes are caught.

python benchmarks/latex_rates.py FOLDER [NAME ...]

FOLDER is `latex/` of the public data. Names choose among its documents, and `mistakes`. Every accusation is
printed after the tables, since only a reader can say whether it is just.
"""

import argparse
import csv
import os
import sys
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

from markdown_tables import table

from sigmacheck.check.verification import Settings
from sigmacheck.latex.checking import check_document
from sigmacheck.latex.displays import read_document
from sigmacheck.report.document import print_findings

DECIDED = ("holds", "approximation", "fails")


def cpu_seconds():
    return sum(os.times()[:4])


def row(name, counts):
    total, decided = counts["displays"], sum(counts[verdict] for verdict in DECIDED)
    read = total - counts["unread"]
    census = f"{counts['census decided']} of {counts['census']}"
    shares = [f"{count} ({count / total:.0%})" for count in (read, decided)]
    return [name, total, *shares, counts["fails"], census, round(counts["seconds"])]


def documents(folder, names, settings):
    with (folder / "census.tsv").open(encoding="utf-8") as file:
        census = [each for each in csv.DictReader(file, delimiter="\t") if each["class"] in ("a", "b")]
    rows, whole, found = [], Counter(), []
    for name in names:
        start = cpu_seconds()
        found.append(check_document(read_document(folder / "documents" / name / "main.tex"), settings))
        verdicts = {entry.source: str(entry.verdict) for entry in found[-1].ledger.values()}
        own = [f"{Path(each['file']).name}:{each['line']}" for each in census if each["document"] == name]
        counts = Counter(str(entry.verdict) for entry in found[-1].ledger.values())
        counts.update({"displays": counts.total(), "seconds": cpu_seconds() - start, "census": len(own)})
        counts["census decided"] = sum(verdicts[source] in DECIDED for source in own)
        rows.append(row(name, counts))
        whole += counts
    head = ["Document", "Displays", "Read", "Decided", "Accused", "Census a and b decided", "CPU seconds"]
    table("documents", " | ".join(head), [*rows, row("**all**", whole)])
    return found


def mistakes(folder, settings):
    rows = []
    for kind in ("wrong", "right"):
        paths = sorted((folder / "mistakes").glob(f"*-{kind}.tex"))
        ledgers = [check_document(read_document(path), settings).ledger for path in paths]
        keys = Counter(str(ledger["key"].verdict) for ledger in ledgers)
        others = sum(e.verdict == "fails" for ledger in ledgers for e in ledger.values() if e.id != "key")
        rows.append([kind, len(paths), keys["fails"], keys["holds"], others])
    table("mistakes", "Version | Documents | Accused | Holds | Other displays accused", rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    names = options.names or ["mistakes", *sorted(path.name for path in options.folder.glob("documents/*"))]
    settings = Settings(jobs=options.jobs)
    if "mistakes" in names:
        mistakes(options.folder, settings)
    if chapters := [name for name in names if name != "mistakes"]:
        checked = documents(options.folder, chapters, settings)
        with redirect_stdout(sys.stderr):  # the findings quote the documents, and are no part of the tables
            print_findings(checked)


if __name__ == "__main__":
    main()
