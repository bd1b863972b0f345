"""The summary of a run, made to fit a screen."""

from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from rich.table import Table
from rich.text import Text

from sigmacheck.check.claims import SEVERITIES
from sigmacheck.check.diagnose.origins import natural_order
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Evidence, Verdict
from sigmacheck.paper.conclusions import Judged, judged, severity
from sigmacheck.paper.outline import Paper
from sigmacheck.report.terminal import (
    SEVERITY_WORDS,
    coloured,
    console,
    describe_suggestion,
    describe_witness,
    plain,
)

MOST_ROWS = 16
MOST_PROBLEMS = 8
MOST_BIRTHS = 5
_ORDER = [Verdict.HOLDS, Verdict.APPROXIMATION, Verdict.ERRATUM, Verdict.FAILS, Verdict.UNDECIDED]
_ORDER += [Verdict.UNREAD, Verdict.DEFINITION, Verdict.ASSUMPTION]


def print_summary(ledger: Ledger, paper: Paper | None, written: Sequence[Path]) -> None:
    """`paper` is the one that the claims belong to, if they have a manifest."""
    screen = console()
    entries = list(ledger.values())
    displays = [entry for entry in entries if paper is None or paper.kind(entry.id) == "display"]
    others = [entry for entry in entries if paper and paper.kind(entry.id) != "display"]
    if len(entries) <= MOST_ROWS:
        screen.print(_rows(entries))
    else:
        order = paper.displays if paper and displays else list(ledger)
        screen.print(_by_verdict(displays or others, order))
        if births := _births(displays, order):
            screen.print()
            screen.print(births)
        problems = [entry for entry in entries if entry.verdict in (Verdict.FAILS, Verdict.UNDECIDED)]
        if problems:
            screen.print()
            screen.print(_rows(problems[:MOST_PROBLEMS]))
        if len(problems) > MOST_PROBLEMS:
            screen.print(f"and {len(problems) - MOST_PROBLEMS} more; --json lists them all")
    if paper and (conclusions := judged(paper, ledger)):
        screen.print()
        screen.print(_conclusions(conclusions))
    screen.print()
    if displays:
        screen.print(f"{_counted(displays, 'display')}.")
    if any(entry.severity for entry in displays):
        graded = Counter(map(severity, displays))
        parts = ", ".join(f"{graded[name]} {name}" for name in SEVERITIES if graded[name])
        screen.print(f"Their errors by severity: {parts}.")
    if others:
        screen.print(f"{_counted(others, 'further claim')}.")
    if sampled := [entry for entry in entries if entry.evidence is Evidence.SAMPLED]:
        screen.print(plain("Monte Carlo: " + ", ".join(f"{e.id} {e.verdict}" for e in sampled[:4]) + "."))
    if paper and (missing := paper.lacks(id for id in paper.displays if id not in ledger)):
        whole = f"{len(missing)} of the {paper.noun}'s {len(paper.displays)} displays"
        verb = "is" if len(missing) == 1 else "are"
        screen.print(plain(f"{whole} {verb} not yet covered: {_runs(missing, paper.displays)}."))
    if written:
        screen.print(plain("Wrote " + ", ".join(map(str, written)) + "."))
    if len(entries) > MOST_ROWS:
        screen.print("`sigmacheck show ID` explains one display.")


def _counted(entries: Sequence[Entry], noun: str) -> str:
    counts = Counter(entry.verdict for entry in entries)
    parts = ", ".join(f"{counts[verdict]} {verdict}" for verdict in _ORDER if counts[verdict])
    return f"{len(entries)} {noun}{'s' * (len(entries) > 1)}: {parts}"


def _table(columns: int) -> Table:
    table = Table.grid(padding=(0, 2))
    for index in range(columns):
        table.add_column(overflow="fold", no_wrap=0 < index < columns - 1)
    return table


def _conclusions(conclusions: Sequence[Judged]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for each in conclusions:
        table.add_row(each.standing.value, plain(each.conclusion.text))
    return table


def _rows(entries: Sequence[Entry]) -> Table:
    table = _table(4)
    for entry in entries:
        remark = "; ".join(filter(None, [_remark(entry), entry.scope and f"scope: {entry.scope}"]))
        table.add_row(plain(entry.id), coloured(entry.verdict), entry.evidence or "", plain(remark))
    return table


def _remark(entry: Entry) -> str:
    if entry.verdict in (Verdict.UNDECIDED, Verdict.UNREAD):
        return f"{entry.detail} ({entry.source})"
    if entry.witness is None:
        return entry.detail
    parts = [f"factor {entry.factor}"] if entry.factor else []
    if entry.verdict is Verdict.FAILS:
        parts += [entry.detail, describe_witness(entry.witness)]
        if suggested := next((finding for _, finding in entry.results if finding.suggestion), None):
            parts.append(f"suggestion: {describe_suggestion(suggested)}")
    places = ", ".join(id + " or before" * (id in entry.untraced) for id in entry.origin)
    if places:
        parts.append("born here" if places == entry.id else f"born in {places}")
    if entry.severity and entry.severity != "inherited":
        parts.append(SEVERITY_WORDS[entry.severity])
    return "; ".join(parts)


def _runs(chosen: Collection[str], order: Sequence[str]) -> str:
    """The ids in `chosen`, with three or more that are neighbours in `order` written as a range."""
    groups: list[list[str]] = [[]]
    for id in order:
        if id in chosen:
            groups[-1].append(id)
        else:
            groups.append([])
    return " ".join(f"{g[0]}-{g[-1]}" if len(g) > 2 else " ".join(g) for g in groups if g)


def _by_verdict(entries: Sequence[Entry], order: Sequence[str]) -> Table:
    table = _table(3)
    for verdict in _ORDER:
        if ids := {entry.id for entry in entries if entry.verdict is verdict}:
            table.add_row(coloured(verdict), f"{len(ids):>3}", plain(_runs(ids, order)))
    return table


def _births(entries: Sequence[Entry], order: Sequence[str]) -> Table | None:
    """The errors that spread, and how far."""
    heirs: dict[str, set[str]] = {}
    for entry in entries:
        for origin in set(entry.origin) - {entry.id}:
            heirs.setdefault(origin, set()).add(entry.id)
    if not heirs:
        return None
    untraced = {id for entry in entries for id in entry.untraced}
    widest = sorted(heirs, key=lambda id: (-len(heirs[id]), natural_order(id)))[:MOST_BIRTHS]
    table = _table(2)
    table.add_row(Text("Error born in", style="bold"), Text("is inherited by", style="bold"))
    for id in sorted(widest, key=natural_order):
        table.add_row(plain(id + " or before" * (id in untraced)), plain(_runs(heirs[id], order)))
    return table
