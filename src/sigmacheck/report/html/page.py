"""The report: one file, with its formulas, pictures, style and script inside it."""

import base64
import hashlib
from collections import Counter
from collections.abc import Sequence
from importlib import resources
from urllib.parse import quote

from markupsafe import Markup

from sigmacheck.check.claims import SEVERITIES
from sigmacheck.check.diagnose.origins import natural_order
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.paper.conclusions import borne_out, judged
from sigmacheck.paper.outline import Paper
from sigmacheck.paper.printed import Displays
from sigmacheck.report.comparisons import comparison_pictures
from sigmacheck.report.html.cards import card
from sigmacheck.report.html.rendering import render
from sigmacheck.report.html.typesetting import Typesetter
from sigmacheck.report.memory import Memory
from sigmacheck.report.terminal import SEVERITY_WORDS

_ORDER = ["holds", "approximation", "erratum", "fails", "undecided", "unread", "definition", "assumption"]


def page(ledger: Ledger, title: str, paper: Paper | None = None, memory: Memory | None = None) -> str:
    """`paper` is the one that the claims belong to, if they have a manifest."""
    paper, memory = paper or Paper.implied(title, ledger), memory or Memory()
    setter, printed = Typesetter(paper.names, memory), Displays(paper)
    cards = [card(ledger[id], paper, printed.latex(ledger[id]), setter) for id in paper.in_order(ledger)]
    displays = [each.entry for each in cards if each.kind == "display"]
    counts = Counter(entry.verdict.value for entry in displays)
    graded = Counter(each.severity for each in cards if each.kind == "display")
    heirs = _heirs([each.entry for each in cards])
    spreading = _heirs(displays)
    style, script = (
        resources.files(__package__ or "").joinpath("templates", name).read_text("utf-8")
        for name in ("report.css", "report.js")
    )
    return render(
        "report.html",
        title=title,
        paper=paper,
        ledger=ledger,
        cards=cards,
        kinds=Counter(each.kind for each in cards),
        uncovered=paper.lacks(id for id in paper.displays if id not in ledger),
        counts={verdict: counts[verdict] for verdict in _ORDER if counts[verdict]},
        graded={name: graded[name] for name in SEVERITIES if graded[name]},
        verdicts=[verdict for verdict in _ORDER if any(each.entry.verdict == verdict for each in cards)],
        severities=[name for name in SEVERITIES if any(each.severity == name for each in cards)],
        severity_words=SEVERITY_WORDS,
        chapters=list(filter(None, dict.fromkeys(each.chapter for each in cards))),
        conclusions=judged(paper, ledger),
        findings=borne_out(paper, ledger),
        warnings=paper.warnings_about(ledger),
        pictures=sorted(
            comparison_pictures(ledger, memory), key=lambda pair: ledger[pair[0]].witness is None
        ),
        heirs=heirs,
        spreading=spreading,
        involved=[entry.id for entry in displays if {entry.id, *entry.origin} & spreading.keys()],
        anchor=_anchor,
        style=Markup(style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _anchor(id: str) -> str:
    """Letters, digits and dots stay, so that a link to display 6.170 ends in #6.170."""
    return quote(id, safe="", errors="backslashreplace").replace("~", "%7E").replace("%", "~")


def _heirs(entries: Sequence[Entry]) -> dict[str, list[str]]:
    """For each error that spreads, the displays that inherit it."""
    heirs: dict[str, list[str]] = {}
    for entry in entries:
        for birth in set(entry.origin) - {entry.id}:
            heirs.setdefault(birth, []).append(entry.id)
    return {birth: heirs[birth] for birth in sorted(heirs, key=natural_order)}
