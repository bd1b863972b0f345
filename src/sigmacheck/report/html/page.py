"""The report: one file, with its formulas, pictures, style and script inside it."""

import base64
import hashlib
import io
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from importlib import resources
from urllib.parse import quote

from markupsafe import Markup

from sigmacheck.check.diagnose.origins import natural_order
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Verdict
from sigmacheck.paper.conclusions import borne_out
from sigmacheck.paper.outline import Paper
from sigmacheck.report.comparisons import comparison_figures
from sigmacheck.report.html import claims
from sigmacheck.report.html.rendering import render

_ORDER = ["holds", "approximation", "erratum", "fails", "undecided", "definition", "assumption"]
_FURTHER = "further claims"


def page(ledger: Ledger, title: str, paper: Paper | None = None) -> str:
    """`paper` is the one that the claims belong to, if they have a manifest."""
    thesis = paper.displays if paper else None
    entries = list(ledger.values())
    displays = [entry for entry in entries if thesis is None or entry.id in thesis] or entries
    chapters = {entry.id: _chapter(entry.id, thesis) for entry in entries}
    counts = Counter(entry.verdict.value for entry in displays)
    style, script = (
        resources.files(__package__ or "").joinpath("templates", name).read_text("utf-8")
        for name in ("report.css", "report.js")
    )
    return render(
        "report.html",
        title=title,
        ledger=ledger,
        displays=displays,
        counts={verdict: counts[verdict] for verdict in _ORDER if counts[verdict]},
        verdicts=[verdict for verdict in _ORDER if any(entry.verdict == verdict for entry in entries)],
        births=sum(entry.id in entry.origin for entry in displays),
        in_the_thesis=len(thesis or ()),
        chapters=chapters,
        chapter_names=sorted(set(chapters.values()) - {""}),
        findings=borne_out(paper, ledger) if paper else [],
        pictures=sorted(_pictures(ledger), key=lambda picture: ledger[picture[0]].witness is None),
        heirs=(heirs := _heirs(displays)),
        involved=[entry.id for entry in displays if entry.id in heirs or set(entry.origin) & set(heirs)],
        shown=claims.shown,
        anchor=_anchor,
        is_false=(Verdict.ERRATUM, Verdict.FAILS),
        style=Markup(style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _anchor(id: str) -> str:
    """Letters, digits and dots stay, so that a link to display 6.170 ends in #6.170."""
    return quote(id, safe="", errors="backslashreplace").replace("~", "%7E").replace("%", "~")


def _chapter(id: str, thesis: Collection[str] | None) -> str:
    if thesis is not None and id not in thesis:
        return _FURTHER
    number, dot, _ = id.partition(".")
    return f"chapter {number}" if dot and number.isdecimal() else ""


def _heirs(entries: Sequence[Entry]) -> dict[str, set[str]]:
    """For each error that spreads, the displays that inherit it."""
    heirs: dict[str, set[str]] = {}
    for entry in entries:
        for birth in set(entry.origin) - {entry.id}:
            heirs.setdefault(birth, set()).add(entry.id)
    return {birth: heirs[birth] for birth in sorted(heirs, key=natural_order)}


def _pictures(ledger: Ledger) -> Iterator[tuple[str, str]]:
    for id, figure in comparison_figures(ledger):
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=100)
        yield id, base64.b64encode(buffer.getvalue()).decode()
