"""`pytest notes.py`: each claim of a `Derivation` at the top level of a collected module is a test."""

import sys
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from sigmacheck.check.catalogue import Catalogue
    from sigmacheck.check.claims import Claim
    from sigmacheck.check.ledger import Entry


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("sigmacheck_timeout", "seconds of CPU time for each claim of a derivation", default="60")
    parser.addini("sigmacheck_memory", "GB of memory for each claim of a derivation", default="2")


def pytest_pycollect_makeitem(collector: pytest.Module, name: str, obj: object) -> "Claims | None":
    # Every run of pytest loads this plugin, and only one that already has sigmacheck may pay for sympy.
    home = sys.modules.get("sigmacheck.check.derivation")
    if home and issubclass(type(obj), home.Derivation) and isinstance(collector, pytest.Module):
        return Claims.from_parent(collector, name=name, derivation=obj)
    return None


class Claims(pytest.Collector):
    def __init__(self, *, derivation: Any, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._derivation = derivation
        self._entries: dict[str, Entry] = {}

    def collect(self) -> Iterator["ClaimTest"]:
        names: list[str] = []
        for claim in self._derivation.claims:
            names.append(f"{claim.id}#{claim.part}" if claim.part else claim.id)
            repeat = f"[{names.count(names[-1])}]" if names.count(names[-1]) > 1 else ""
            yield ClaimTest.from_parent(self, name=names[-1] + repeat, claim=claim)

    @cached_property
    def _catalogue(self) -> "Catalogue":
        """A claim may follow one of another derivation in the module."""
        from sigmacheck.check.catalogue import Catalogue
        from sigmacheck.check.scripts import claims_among

        catalogue = Catalogue()
        catalogue.add(claims_among(vars(self.parent.obj)))  # type: ignore[union-attr]
        return catalogue

    def entry(self, id: str) -> "Entry":
        from sigmacheck.check.verification import Settings, verify

        if id not in self._entries:
            timeout, memory = (float(self.config.getini(f"sigmacheck_{n}")) for n in ("timeout", "memory"))
            settings = Settings(timeout=timeout, memory=memory)
            self._entries[id] = verify(self._catalogue, [id], settings)[id]
        return self._entries[id]


class ClaimTest(pytest.Item):
    """It fails where `sigmacheck verify` would exit with 1. A claim that is not checked is skipped."""

    parent: Claims

    def __init__(self, *, claim: "Claim", **arguments: Any) -> None:
        super().__init__(**arguments)
        self._claim = claim
        if type(claim).__name__ in ("Definition", "Assumption"):
            self.add_marker(pytest.mark.skip(reason=f"{type(claim).__name__.lower()}, not checked"))

    def runtest(self) -> None:
        from sigmacheck.check.advice import warn
        from sigmacheck.report.terminal import describe_suggestion, describe_witness

        warn([self._claim])
        entry = self.parent.entry(self._claim.id)
        finding = next(finding for claim, finding in entry.results if claim is self._claim)
        if finding.verdict in ("fails", "undecided"):
            lines = [f"{self._claim.source}: {self.name} {finding.verdict}: {finding.detail}"]
            lines += [describe_witness(finding.witness)] if finding.witness else []
            lines += [f"right side / left side = {finding.factor}"] if finding.factor else []
            lines += [f"suggestion: {describe_suggestion(finding)}"] if finding.suggestion else []
            lines += [f"born in {', '.join(entry.origin)}"] if entry.origin else []
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, self._claim.line - 1, f"claim {self.name}"
