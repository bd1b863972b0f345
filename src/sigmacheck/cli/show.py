"""`sigmacheck show`: one display in full."""

import argparse
from typing import Any

from sigmacheck.cli import document
from sigmacheck.cli.selection import Selection, add_run_options


def register(commands: Any) -> None:
    summary = "one display: as printed, its verdict, witness, correction and origin"
    parser = commands.add_parser("show", help=summary, description=summary)
    parser.add_argument("id", metavar="ID", help="such as 6.170")
    parser.add_argument(
        "script", nargs="?", metavar="PATH", help="your own script or paper (default: the thesis)"
    )
    document.add_root_option(parser)
    add_run_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if document.is_named_in([options.script]):
        return document.show(options)
    selection = Selection([options.id, *filter(None, [options.script])])

    from sigmacheck.report.display import print_display

    for entry in selection.verify(options).values():
        print_display(entry, selection.paper)
    return 0
