"""`sigmacheck verify`: give each display its verdict."""

import argparse
from pathlib import Path
from typing import Any

from sigmacheck.cli import document
from sigmacheck.cli.selection import Selection, add_run_options


def register(commands: Any) -> None:
    summary = "give each display of the thesis, or of your own script or paper, a verdict"
    parser = commands.add_parser("verify", help=summary, description=summary)
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="ID | FIRST-LAST | PATH",
        help="displays, ranges of them, scripts, or the folder of a paper (default: the whole thesis)",
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write the ledger to this file")
    parser.add_argument("--html", type=Path, metavar="F", help="write the report to this file")
    parser.add_argument("--errata", type=Path, metavar="F", help="write the errata to this Markdown file")
    parser.add_argument("--plots", type=Path, metavar="DIR", help="plot each Monte Carlo comparison here")
    parser.add_argument(
        "--strict",
        action="store_true",
        help="for a document: exit 1 also if a display is undecided or unread",
    )
    document.add_root_option(parser)
    add_run_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if document.is_named_in(options.targets):
        if options.errata:
            raise ValueError("--errata needs corrections, which a script has and a LaTeX document has not")
        return document.verify(options)
    selection = Selection(options.targets)

    from sigmacheck.check.cache import default_folder
    from sigmacheck.report import files, summary
    from sigmacheck.report.memory import Memory

    outputs = {"--json": options.json, "--html": options.html, "--errata": options.errata}
    files.prepare(outputs, options.plots)
    ledger, paper = selection.verify(options), selection.paper
    written = list(filter(None, outputs.values()))
    if options.json:
        files.write_ledger(ledger, options.json)
    if options.errata:
        from sigmacheck.report.errata import errata

        files.replace_text(options.errata, errata(ledger, selection.title, paper))
    memory = Memory(
        default_folder() if options.html or options.plots else None, selection.title, options.fresh
    )
    if options.html:
        from sigmacheck.report.html.page import page

        files.replace_text(options.html, page(ledger, selection.title, paper, memory))
    if options.plots:
        written += files.write_plots(ledger, options.plots, memory)
    memory.save()
    summary.print_summary(ledger, paper, written)
    return 0 if ledger.settled else 1
