"""`sigmacheck derive`: from an ensemble to its sigma model, checked and typeset."""

import argparse
from pathlib import Path
from typing import Any

from sigmacheck.cli.selection import add_run_options


def register(commands: Any) -> None:
    summary = "derive the sigma model of a random-matrix ensemble, and check each line"
    parser = commands.add_parser("derive", help=summary, description=summary)
    parser.add_argument("symmetry", metavar="SYMMETRY", help="GUE, GOE, GSE or chGUE")
    parser.add_argument(
        "--fermions",
        type=int,
        required=True,
        metavar="F",
        help="determinants in the numerator: up to 4 for the GUE, and otherwise 2",
    )
    parser.add_argument(
        "--bosons",
        type=int,
        default=0,
        metavar="B",
        help="1, with one fermion, gives the density (default: 0)",
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write the ledger to this file")
    parser.add_argument("--html", type=Path, metavar="F", help="write the report to this file")
    parser.add_argument("--tex", type=Path, metavar="F", help="write the derivation to this LaTeX file")
    add_run_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from sigmacheck import sigma
    from sigmacheck.check.catalogue import Catalogue
    from sigmacheck.check.verification import Settings, verify
    from sigmacheck.report import files, summary
    from sigmacheck.report.progress import progress_display

    settings = Settings(options.seed, options.jobs, options.timeout, memory=options.memory)
    derivation = sigma.derive(options.symmetry, options.fermions, options.bosons)
    outputs = {"--json": options.json, "--html": options.html, "--tex": options.tex}
    files.prepare(outputs, None)
    catalogue = Catalogue()
    with progress_display() as progress:
        ledger = verify(catalogue, catalogue.add(derivation.claims), settings, progress)
    if options.json:
        files.write_ledger(ledger, options.json)
    if options.html:
        from sigmacheck.report.html.page import page

        files.replace_text(options.html, page(ledger, derivation.title))
    if options.tex:
        files.replace_text(options.tex, sigma.document(derivation, ledger))
    summary.print_summary(ledger, None, list(filter(None, outputs.values())))
    return 0 if ledger.settled else 1
