"""`sigmacheck convert`: a document's claims as a derivation script."""

import argparse
from pathlib import Path
from typing import Any

from sigmacheck.cli import document
from sigmacheck.cli.selection import add_run_options


def register(commands: Any) -> None:
    summary = "write the claims of a LaTeX document as a derivation script, to carry on by hand"
    parser = commands.add_parser("convert", help=summary, description=summary)
    parser.add_argument("path", metavar="PATH", help="a .tex or .md file, or a notebook")
    parser.add_argument("--output", type=Path, metavar="F", help="write the script here (default: print it)")
    document.add_root_option(parser)
    add_run_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if not document.is_named_in([options.path]):
        raise ValueError(
            f"{options.path} is not a document: its name must end in {', '.join(document.SUFFIXES)}"
        )
    if options.output and (options.output.suffix != ".py" or options.output.is_dir()):
        raise ValueError(f"--output names a script that ends in .py, and {options.output} is none")

    from sigmacheck.latex.convert import script_of
    from sigmacheck.report import files

    script = script_of(document.checked(options.path, options))
    if options.output:
        options.output.parent.mkdir(parents=True, exist_ok=True)
        files.replace_text(options.output, script)
    print(f"wrote {options.output}" if options.output else script.rstrip())
    return 0
