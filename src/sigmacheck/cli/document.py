"""`verify` and `show` for a document: LaTeX, Markdown or a notebook."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sigmacheck.latex.checking import Checked
    from sigmacheck.latex.displays import Document

SUFFIXES = (".tex", ".ltx", ".md", ".markdown", ".qmd", ".rmd", ".ipynb")


def is_named_in(words: Iterable[str | None]) -> bool:
    return any(word and word.lower().endswith(SUFFIXES) for word in words)


def add_root_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--root",
        type=Path,
        metavar="DIR",
        help="for a document: follow inputs within this folder (default: its own)",
    )


def checked(path: str, options: argparse.Namespace, names: Sequence[str] = ()) -> "Checked":
    from sigmacheck.check.verification import Settings
    from sigmacheck.latex.checking import check_document
    from sigmacheck.latex.displays import read_document
    from sigmacheck.report.progress import progress_display

    settings = Settings(options.seed, options.jobs, options.timeout, memory=options.memory)
    root = getattr(options, "root", None)
    if root is not None and not root.is_dir():
        raise ValueError(f"--root needs a folder, and {root} is none")
    document = read_document(Path(path), root)
    ids = list(dict.fromkeys(_id_of(name, document) for name in names))
    with progress_display() as progress:
        return check_document(document, settings, progress, ids)


def _id_of(name: str, document: "Document") -> str:
    """A display is named by its id, any of its labels, or any of its lines as `file:line`."""
    from difflib import get_close_matches

    file, _, line = name.rpartition(":")
    for display in sorted(document.displays, key=lambda each: each.id != name):
        lines = range(display.line, display.line + display.printed.count("\n") + 1)
        is_there = line.isdecimal() and int(line) in lines and Path(file).name == display.path.name
        if name == display.id or name in display.labels or is_there:
            return display.id
    close = get_close_matches(name, [display.id for display in document.displays], 1, 0.7)
    raise ValueError(
        f"{document.path} has no display {name}" + "".join(f"; did you mean {id}?" for id in close)
    )


def verify(options: argparse.Namespace) -> int:
    from sigmacheck.check.ledger import Ledger
    from sigmacheck.check.verdicts import Verdict
    from sigmacheck.report import files
    from sigmacheck.report.document import print_findings

    paths = [word for word in dict.fromkeys(options.targets) if is_named_in([word])]
    names = [word for word in options.targets if word not in paths]
    if len(paths) > 1 and (names or options.json or options.html):
        raise ValueError("ids, --json and --html need one document, and not several")
    if is_named_in(str(path) for path in (options.json, options.html) if path):
        raise ValueError("--json and --html name the file to write, and that looks like a document")
    files.prepare({"--json": options.json, "--html": options.html}, None)
    documents = [checked(path, options, names) for path in paths]
    ledger = Ledger(entry for each in documents[:1] for entry in each.ledger.values())
    if options.json:
        files.write_ledger(ledger, options.json)
    if options.html:
        from sigmacheck.report.html.page import page

        files.replace_text(options.html, page(ledger, Path(paths[0]).name))
    print_findings(documents)
    bad = {Verdict.FAILS, *([Verdict.UNDECIDED, Verdict.UNREAD] if options.strict else [])}
    has_lost_some = options.strict and any(each.document.problems for each in documents)
    return int(
        has_lost_some or any(entry.verdict in bad for each in documents for entry in each.ledger.values())
    )


def show(options: argparse.Namespace) -> int:
    from sigmacheck.report.document import print_display

    print_display(checked(options.script, options, [options.id]))
    return 0
