"""The verdicts of one run."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

from sigmacheck.check.claims import SEVERITIES, Claim
from sigmacheck.check.diagnose.origins import Origin, natural_order
from sigmacheck.check.transport import SentUnchanged
from sigmacheck.check.verdicts import Evidence, Finding, Mutants, Radius, Verdict, Witness

FORMAT = 1


class Entry(SentUnchanged):
    """The verdict on one display: the gravest of its claims' verdicts, on their weakest evidence.

    The attributes are the keys of the ledger's JSON. `results` has the claims one by one.
    """

    def __init__(self, results: Iterable[tuple[Claim, Finding]], origin: Origin) -> None:
        self._results = tuple(results)
        claim, finding = min(self._results, key=lambda result: list(Verdict).index(result[1].verdict))
        deciding = [f for _, f in self._results if f.verdict is finding.verdict]
        refuted = [f for f in (finding, *(f for _, f in self._results)) if f.witness]
        self.id: str = claim.id
        self.verdict: Verdict = finding.verdict
        self.detail: str = finding.detail
        self.evidence: Evidence | None = max(
            (f.evidence for f in deciding if f.evidence), key=list(Evidence).index, default=None
        )
        self.radius: Radius | None = max(
            (f.radius for f in deciding if f.radius), key=list(Radius).index, default=None
        )
        self.witness: Witness | None = refuted[0].witness if refuted else None
        self.factor: str | None = refuted[0].factor if refuted else None
        self.suggestion: str | None = refuted[0].suggestion if refuted else None
        graded = (c.severity for c, f in self._results if c.severity and f.verdict is Verdict.ERRATUM)
        self.severity: str | None = min(graded, key=SEVERITIES.index, default=None)
        scopes = dict.fromkeys(f.scope for _, f in self._results if f.scope)
        self.scope: str | None = "; ".join(scopes) or None
        self.origin: list[str] = sorted(origin.born, key=natural_order)
        self.untraced: list[str] = sorted(origin.untraced, key=natural_order)
        self.mutants = Mutants(
            sum(f.mutants.tried for _, f in self._results), sum(f.mutants.rejected for _, f in self._results)
        )
        self.source: str = claim.source

    @property
    def results(self) -> tuple[tuple[Claim, Finding], ...]:
        """Each claim of the display with its own finding, as pairs.

        A claim has `id`, `part`, `note` and `source`, and the arguments that stated it, such as `lhs`.
        A finding has `verdict`, `evidence`, `scope`, `radius`, `detail`, `witness`, `factor` and `mutants`.
        """
        return self._results

    def __repr__(self) -> str:
        return f"<{self.id} {self.verdict}: {self.detail}>"

    def _repr_html_(self) -> str:
        from sigmacheck.report.html import notebook

        return notebook.verdicts([self])

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "verdict": self.verdict.value,
            "evidence": self.evidence and self.evidence.value,
            "scope": self.scope,
            "radius": self.radius and self.radius.value,
            "witness": self.witness and asdict(self.witness),
            "factor": self.factor,
            "suggestion": self.suggestion,
            "severity": self.severity,
            "origin": self.origin,
            "untraced": self.untraced,
            "mutants": asdict(self.mutants),
            "source": self.source,
            "detail": self.detail,
        }


class Ledger(Mapping[str, Entry]):
    """Entries by id, in the order in which they were asked for."""

    def __init__(self, entries: Iterable[Entry], remembered: int = 0) -> None:
        self._remembered = remembered
        self._entries = {entry.id: entry for entry in entries}

    def __getitem__(self, id: str) -> Entry:
        return self._entries[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __str__(self) -> str:
        def line(entry: Entry) -> str:
            factor = f"  factor {entry.factor}" if entry.factor else ""
            origin = f"  origin {', '.join(entry.origin)}" if entry.origin else ""
            link = next((getattr(c, "link", "") for c, f in entry.results if f.verdict is Verdict.FAILS), "")
            step = f"  {link}" if link else ""
            scope = f"  scope {entry.scope}" if entry.scope else ""
            remarks = f"{entry.evidence or entry.detail}{step}{factor}{origin}{scope}"
            return f"{entry.id:<8} {entry.verdict:<13} {remarks}"

        return "\n".join(map(line, self.values()))

    __repr__ = __str__

    def _repr_html_(self) -> str:
        from sigmacheck.report.html import notebook

        return notebook.verdicts(list(self.values()))

    @property
    def remembered(self) -> int:
        """How many claims were not checked again, because an earlier run had left their findings."""
        return self._remembered

    @property
    def settled(self) -> bool:
        """Whether nothing fails and nothing is undecided."""
        return not any(entry.verdict in (Verdict.FAILS, Verdict.UNDECIDED) for entry in self.values())

    def as_json(self) -> dict[str, Any]:
        return {"format": FORMAT, "entries": [entry.as_json() for entry in self.values()]}
