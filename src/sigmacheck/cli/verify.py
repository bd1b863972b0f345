"""`sigmacheck verify`: give each display its verdict."""

import argparse
from pathlib import Path
from typing import Any

from sigmacheck import thesis
from sigmacheck.cli import document
from sigmacheck.cli.selection import Selection, add_run_options


def register(commands: Any) -> None:
    summary = "give each display of the thesis, or of your own script, a verdict"
    parser = commands.add_parser("verify", help=summary, description=summary)
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="ID | FIRST-LAST | PATH",
        help="displays, ranges of them, or scripts (default: the whole thesis)",
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write the ledger to this file")
    parser.add_argument("--html", type=Path, metavar="F", help="write the report to this file")
    parser.add_argument("--plots", type=Path, metavar="DIR", help="plot each Monte Carlo comparison here")
    parser.add_argument(
        "--strict",
        action="store_true",
        help="for a document: exit 1 also if a display is undecided or unread",
    )
    add_run_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if document.is_named_in(options.targets):
        return document.verify(options)
    selection = Selection(options.targets)

    from sigmacheck.report import files, summary

    files.prepare({"--json": options.json, "--html": options.html}, options.plots)
    ledger = selection.verify(options)
    written = list(filter(None, [options.json, options.html]))
    if options.json:
        files.write_ledger(ledger, options.json)
    if options.html:
        from sigmacheck.report.html.page import page

        displays = thesis.displays() if selection.is_thesis else None
        files.replace_text(options.html, page(ledger, selection.title, displays))
    if options.plots:
        written += files.write_plots(ledger, options.plots)
    coverage = (thesis.displays(), set(thesis.index())) if selection.is_thesis else None
    summary.print_summary(ledger, coverage, written)
    return 0 if ledger.settled else 1
