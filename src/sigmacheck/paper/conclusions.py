"""What a ledger says of a paper's conclusions. The manifest names their claims, and the verdicts decide."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from sigmacheck.check.claims import Reference
from sigmacheck.check.diagnose.origins import natural_order
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Verdict
from sigmacheck.paper.outline import Caveat, Conclusion, Highlight, Paper

_TRUE = {Verdict.HOLDS, Verdict.APPROXIMATION}
_FALSE = {Verdict.ERRATUM, Verdict.FAILS}
_OPEN = {Verdict.UNDECIDED, Verdict.UNREAD}


class Standing(StrEnum):
    FALLS = "does not stand"
    UNDECIDED = "undecided"
    CORRECTED = "stands once corrected"
    STANDS = "stands"
    UNCHECKED = "not checked"


@dataclass(frozen=True)
class Judged:
    """`ids` are those of its claims, and `births` the displays where the errors that reach it were born."""

    conclusion: Conclusion
    standing: Standing
    ids: tuple[str, ...]
    births: tuple[str, ...]
    warnings: tuple[Caveat, ...]


def judged(paper: Paper, ledger: Ledger) -> list[Judged]:
    """The gravest first. A conclusion is left out if the run has left out one of its claims."""
    found = []
    for conclusion in paper.conclusions:
        ids = tuple(dict.fromkeys(Reference.parse(name).id for name in conclusion.claims))
        absent = [id for id in ids if id not in ledger]
        if absent and paper.lacks(absent) != absent:
            continue
        births = sorted({id for name in conclusion.claims for id in _births(ledger, name)}, key=natural_order)
        warnings = tuple(paper.warnings_about(conclusion.claims))
        found.append(Judged(conclusion, _standing(conclusion, ledger), ids, tuple(births), warnings))
    return sorted(found, key=lambda each: list(Standing).index(each.standing))


def borne_out(paper: Paper, ledger: Ledger) -> list[Highlight]:
    """The findings whose explanation this very ledger supports."""
    return [
        finding
        for finding in paper.findings
        if all(_verdicts(ledger, name) & _FALSE for name in finding.errata)
        and all(_is_true(ledger, name) for name in finding.mended)
    ]


def severity(entry: Entry) -> str:
    """That of a false entry: as its script grades it, or else "inherited" if no error is born in it."""
    if entry.verdict not in _FALSE:
        return ""
    return entry.severity or ("inherited" if entry.origin and entry.id not in entry.origin else "")


def _standing(conclusion: Conclusion, ledger: Ledger) -> Standing:
    needed, exact = (_pooled(ledger, names) for names in (conclusion.rests_on, conclusion.as_printed))
    is_refuted = any(_is_true(ledger, name) for name in conclusion.counterexamples)
    if is_refuted or Verdict.FAILS in needed or exact & _FALSE:
        return Standing.FALLS
    # A counterexample that is itself false shows nothing either way.
    if (needed | exact) & _OPEN or conclusion.counterexamples:
        return Standing.UNDECIDED
    each = [_verdicts(ledger, name) for name in conclusion.claims]
    if not all(each) or Verdict.ASSUMPTION in needed | exact or needed | exact == {Verdict.DEFINITION}:
        return Standing.UNCHECKED
    return Standing.CORRECTED if Verdict.ERRATUM in needed else Standing.STANDS


def _verdicts(ledger: Ledger, name: str) -> set[Verdict]:
    reference = Reference.parse(name)
    results = ledger[reference.id].results if reference.id in ledger else ()
    return {finding.verdict for claim, finding in results if reference.covers(claim)}


def _births(ledger: Ledger, name: str) -> set[str]:
    """The origins of a display, without those that only its other parts can have."""
    if not _verdicts(ledger, name) & _FALSE:
        return set()
    reference = Reference.parse(name)
    entry = ledger[reference.id]
    false = [
        (claim, finding) for claim, finding in entry.results if reference.covers(claim) and finding.is_false
    ]
    if not any(claim.follows for claim, _ in false):
        return {entry.id}
    only_inherits = all(finding.step and not finding.step.adds_error for _, finding in false)
    return set(entry.origin) - ({entry.id} if only_inherits else set())


def _pooled(ledger: Ledger, names: Iterable[str]) -> set[Verdict]:
    return {verdict for name in names for verdict in _verdicts(ledger, name)}


def _is_true(ledger: Ledger, name: str) -> bool:
    verdicts = _verdicts(ledger, name) - {Verdict.DEFINITION}
    return bool(verdicts) and verdicts <= _TRUE
