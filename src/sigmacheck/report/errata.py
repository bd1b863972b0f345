"""The errata as a page of Markdown: what survives, and then each error where it was born."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from urllib.parse import quote

from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Verdict
from sigmacheck.paper.conclusions import judged, severity
from sigmacheck.paper.outline import Paper
from sigmacheck.report.terminal import describe_suggestion, describe_witness

_FALSE = (Verdict.ERRATUM, Verdict.FAILS)
_MEANINGS = {
    "result": "A mistake that reaches a result",
    "slip": "A mistake that changes no result",
    "misprint": "A slip of the pen: what follows uses the right form",
    "inherited": "A right step from a false display",
    "": "Not graded",
}


def errata(ledger: Ledger, title: str, paper: Paper | None = None) -> str:
    """`paper` is the one that the claims belong to, if they have a manifest."""
    return "\n\n".join(_Page(ledger, paper or Paper.implied(title, ledger)).blocks()) + "\n"


class _Page:
    def __init__(self, ledger: Ledger, paper: Paper) -> None:
        self._ledger, self._paper = ledger, paper
        self._entries = [ledger[id] for id in paper.in_order(ledger)]
        self._false = [entry for entry in self._entries if entry.verdict in _FALSE]
        # An error that comes from outside this run has no other row to stand in.
        self._born = {
            entry.id: entry
            for entry in self._false
            if entry.id in entry.origin or not set(entry.origin) & ledger.keys()
        }

    def blocks(self) -> Iterator[str]:
        yield f"# Errata: {_escaped(self._paper.title)}"
        yield from self._conclusions()
        yield from self._overview()
        if warnings := self._paper.warnings_about(self._ledger):
            yield "## Where the author warns the reader"
            yield _table(("Where", "Warning"), ((_escaped(w.where), _escaped(w.text)) for w in warnings))
        chapters = list(dict.fromkeys(map(self._paper.chapter, self._born)))
        in_chapters = sorted(self._born, key=lambda id: chapters.index(self._paper.chapter(id)))
        for heading, ids in groupby(in_chapters, key=self._heading):
            yield f"## {_escaped(heading)}"
            heads = "Born in", "Severity", "What is wrong, and what is right", "Inherited by"
            yield _table(heads, (self._row(self._born[id]) for id in ids))
        yield from self._factors()
        if rest := [entry for entry in self._entries if entry.verdict in (Verdict.UNDECIDED, Verdict.UNREAD)]:
            yield "## Not settled"
            yield _table(("Display", "Why"), ((self._listed([e.id]), _escaped(e.detail)) for e in rest))

    def _conclusions(self) -> Iterator[str]:
        if conclusions := judged(self._paper, self._ledger):
            yield "## What survives"
            yield "The verdicts on its claims decide how each conclusion stands."
            rows = [
                (
                    f"**{each.standing}**",
                    _escaped(f"{each.conclusion.text} {each.conclusion.note}")
                    + "".join(f" The author warns of this {_escaped(w.where)}." for w in each.warnings[:1]),
                    self._listed(each.ids, linked=True),
                    self._listed(each.births, linked=True),
                )
                for each in conclusions
            ]
            yield _table(("Standing", "Conclusion", "Claims", "Errors born in"), rows)

    def _overview(self) -> Iterator[str]:
        paper = self._paper
        yield "## The errors"
        checked = sum(paper.kind(id) == "display" for id in self._ledger)
        counts = Counter((severity(entry), paper.kind(entry.id)) for entry in self._false)
        false = sum(paper.kind(entry.id) == "display" for entry in self._false)
        whole = f", out of the {_escaped(paper.noun)}'s {len(paper.displays)}" * (
            checked < len(paper.displays)
        )
        yield (
            f"Displays in this run: {checked}{whole}. False as printed: {false}. The checker refutes each of "
            "them, and\n`sigmacheck show ID` prints a point where the sides differ."
        )
        rows = [
            (name or "none", meaning, str(counts[name, "display"]), str(counts[name, "text"]))
            for name, meaning in _MEANINGS.items()
            if counts[name, "display"] or counts[name, "text"]
        ]
        if rows:
            yield _table(("Severity", "Meaning", "Displays", "In the running text"), rows)
        if any(paper.kind(id) != "display" for id in self._ledger):
            yield "An id in code type is not a display, but a statement of the text or a further claim."
        if paper.about:
            yield _escaped(paper.about)
        if paper.links:
            links = (f"[{_escaped(text)}]({_address(target)})" for text, target in paper.links.items())
            yield "See also " + ", ".join(links) + "."

    def _row(self, entry: Entry) -> tuple[str, ...]:
        heirs = (heir.id for heir in self._false if heir is not entry and entry.id in heir.origin)
        return self._listed([entry.id]), severity(entry), _explanation(entry), self._listed(heirs)

    def _factors(self) -> Iterator[str]:
        alike = defaultdict(list)
        for entry in self._false:
            if entry.factor and self._paper.kind(entry.id) == "display":
                alike[entry.factor, self._listed(entry.origin)].append(entry.id)
        if alike:
            yield "## Factors"
            yield (
                "Where a false display is off by a simple factor, this is its right side over its left side, "
                "with all the\nerrors that reach it. It is in sympy's notation, so `I` is the imaginary unit."
            )
            rows = ((self._listed(ids), _code(factor), origin) for (factor, origin), ids in alike.items())
            yield _table(("Display", "Factor", "Born in"), rows)

    def _heading(self, id: str) -> str:
        return self._paper.chapter(id).capitalize() or "Corrections"

    def _listed(self, ids: Iterable[str], linked: bool = False) -> str:
        def shown(id: str) -> str:
            name = _escaped(id) if self._paper.kind(id) == "display" else _code(id)
            anchor = re.sub(r"[^\w-]", "", self._heading(id).lower().replace(" ", "-"))
            return f"[{name}](#{anchor})" if linked and id in self._born else name

        return ", ".join(map(shown, ids))


def _explanation(entry: Entry) -> str:
    """The notes on its false claims. Where there is none, what the checker knows."""
    sentences = []
    false = [(claim, finding) for claim, finding in entry.results if finding.is_false and finding.witness]
    has_notes = any(claim.note for claim, _ in false)
    for claim, finding in false:
        sentences.append(_escaped(claim.note))
        corrected = getattr(claim, "corrected", None)
        if finding.verdict is Verdict.FAILS and finding.witness:
            sentences.append(_escaped(f"It is false: {describe_witness(finding.witness)}."))
            advice = "; ".join(filter(None, [finding.mend, describe_suggestion(finding)]))
            sentences.append(_escaped(f"Suggestion: {advice}.") if advice else "No correction has passed.")
        elif not has_notes:
            sides = corrected if isinstance(corrected, tuple) else (corrected,)
            if not any(callable(side) and not hasattr(side, "args") for side in sides):
                sentences.append(f"The corrected sides are {' and '.join(_code(str(s)) for s in sides)}.")
    return " ".join(filter(None, dict.fromkeys(sentences)))


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _escaped(text: str) -> str:
    """An underscore inside a word is no emphasis in Markdown."""
    return re.sub(r"[\\|*<~`\[\]$&]|(?<!\w)_|_(?!\w)|^[#>+-]", r"\\\g<0>", _one_line(text))


def _code(text: str) -> str:
    return f"`{_one_line(text)}`" if not set(text) & set("`|") else _escaped(text)


def _address(target: str) -> str:
    """A page beside this one, or on the web."""
    return quote(target, safe="/#:?=%" if target.startswith(("https://", "http://")) else "/#")


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (heads, *rows)]
    return "\n".join([lines[0], "|---" * len(heads) + "|", *lines[1:]])
