"""The findings of a document in a terminal, each as `file:line: …` for an editor to jump to."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sigmacheck._escapes import escaped
from sigmacheck.check.verdicts import Verdict
from sigmacheck.latex.checking import Checked
from sigmacheck.latex.displays import Display
from sigmacheck.latex.hearing import Part
from sigmacheck.report.terminal import describe_witness

_ORDER = (Verdict.FAILS, Verdict.UNDECIDED, Verdict.UNREAD)


def _place(path: Path, line: int) -> str:
    return f"{os.path.normpath(path)}:{line}"


def _row(title: str, text: str) -> str:
    return f"    {title:<8} {text}"


def _evidence(part: Part) -> Iterator[str]:
    if part.mend:
        yield _row("printed", part.mend.old)
        yield _row("mended", part.mend.new)
    if part.finding.witness and not part.finding.detail.count("the dimensions differ"):
        yield _row("witness", describe_witness(part.finding.witness))
    if part.taken:
        yield _row("taking", "; ".join(part.taken))


def _findings(display: Display, parts: list[Part], verdict: Verdict) -> Iterator[str]:
    """A wrong member spoils the steps on both sides of it, and is told once."""
    own = [part for part in parts if part.finding.verdict is verdict]
    for number, part in enumerate(own if verdict is Verdict.FAILS else own[:1]):
        if part.mend and any(other.mend == part.mend for other in own[:number]):
            continue
        hint = f" (settle it with '% sigmacheck: {part.hint or 'skip'}')" * (verdict is Verdict.UNDECIDED)
        yield f"{_place(display.path, part.line)}: {verdict}: {part.finding.detail}{hint}"
        if verdict is Verdict.FAILS:
            yield from _evidence(part)


def print_findings(documents: list[Checked]) -> None:
    """Accusations first, then what is open, and a count of the verdicts."""
    lines = [
        line
        for verdict in _ORDER
        for checked in documents
        for display in checked.displays
        for line in _findings(display, checked.parts[display.id], verdict)
    ]
    problems = (problem for checked in documents for problem in checked.document.problems)
    lines += [f"{_place(each.path, each.line)}: warning: {each.message}" for each in problems]
    counts = Counter(entry.verdict for checked in documents for entry in checked.ledger.values())
    total = counts.total()
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    lines += [""] * bool(lines) + [
        f"{total} display{'s' * (total != 1)}: {tally}" if total else "no displays were found"
    ]
    print("\n".join(map(escaped, lines)))


def print_display(checked: Checked) -> None:
    """One display in full: its source, how each step was read, what was assumed, and its verdict."""
    for display in checked.displays:
        name = f" ({display.id})" * (display.id != display.source)
        lines = [f"{_place(display.path, display.line)}: {checked.ledger[display.id].verdict}{name}", ""]
        lines += [f"    {row}" for row in display.printed.splitlines()]
        parts = checked.parts[display.id]
        for number, part in enumerate(parts, 1):
            step = f"step {number} of {len(parts)}: " * (len(parts) > 1)
            lines += ["", f"{step}{part.finding.verdict}: {part.finding.detail.removeprefix(step)}"]
            lines += [_row("read as", part.read_as)] * bool(part.read_as)
            lines += _evidence(part)
            lines += [_row("settle", f"% sigmacheck: {part.hint}")] * (
                bool(part.hint) and part.finding.verdict is Verdict.UNDECIDED
            )
        print("\n".join(map(escaped, lines)))
