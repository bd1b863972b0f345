"""What a page shows of one display."""

from dataclasses import dataclass

from markupsafe import Markup

from sigmacheck.check.claims import Equation
from sigmacheck.check.ledger import Entry
from sigmacheck.check.verdicts import Verdict
from sigmacheck.paper.conclusions import severity
from sigmacheck.paper.outline import Caveat, Paper, Section
from sigmacheck.report.comparisons import first_sentence
from sigmacheck.report.html.claims import Shown, shown
from sigmacheck.report.html.typesetting import Typesetter

# Only then has a correction passed, or is the change a reading that needs no check.
_MAY_BE_CORRECTED = set(Verdict) - {Verdict.FAILS, Verdict.UNDECIDED, Verdict.UNREAD}


@dataclass(frozen=True)
class Card:
    """`printed` and `corrected` are the rows of the paper's own formula, if that is known."""

    entry: Entry
    kind: str
    chapter: str
    trail: list[Section]
    numbers: list[str]
    severity: str
    warnings: list[Caveat]
    printed: list[Markup]
    corrected: list[Markup]
    claims: list[Shown]

    @property
    def deciding(self) -> list[Shown]:
        """The claims that gave the display its verdict, the gravest first."""
        claims = [item for item in self.claims if item.finding and item.finding.verdict is self.entry.verdict]
        return sorted(claims, key=lambda item: item.claim.severity != (self.entry.severity or ""))

    @property
    def is_folded(self) -> bool:
        """Whether the paper's formula says enough, so that the checked expressions can wait."""
        return bool(self.printed and (self.corrected or not any(item.corrected for item in self.claims)))

    @property
    def notes(self) -> list[str]:
        return [note for note in dict.fromkeys(item.claim.note for item in self.deciding) if note]

    @property
    def notes_are_conditions(self) -> bool:
        """A claim that was read from a document says in its note what was assumed."""
        claim = self.deciding[0].claim
        return isinstance(claim, Equation) and bool(claim.printed) and not claim.script.endswith(".py")

    @property
    def factor(self) -> Markup:
        """That of the ledger, typeset."""
        same = (item for item in self.claims if item.finding and item.finding.factor == self.entry.factor)
        return next((item.factor for item in same), Markup())

    @property
    def gist(self) -> str:
        return first_sentence(self.notes[0]) if self.notes else ""


def card(entry: Entry, paper: Paper, latex: str, setter: Typesetter) -> Card:
    return Card(
        entry,
        paper.kind(entry.id),
        paper.chapter(entry.id),
        [section for section in paper.trail(entry.id) if section.title],
        [entry.id, *(number for number, id in paper.also.items() if id == entry.id)],
        severity(entry),
        paper.warnings_about([entry.id]),
        *setter.display(latex, entry.verdict in _MAY_BE_CORRECTED),
        [shown(claim, finding, setter) for claim, finding in entry.results],
    )
