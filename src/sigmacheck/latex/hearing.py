"""What is learnt of one link while it is judged, and the questions that are put to the checker."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sympy import Basic
from sympy.core.symbol import Str

from sigmacheck.check.claims import Assumption, Claim, Definition, Equation
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.latex import accusation, attempts, names
from sigmacheck.latex.attempts import Case, Sides
from sigmacheck.latex.context import CLOSE, Fact, Link
from sigmacheck.latex.expansions import Expansion
from sigmacheck.latex.rules import Rule
from sigmacheck.latex.slips import Mend
from sigmacheck.latex.trials import BY_ALGEBRA, Wording, claim_of, examined

ROUGH = (*CLOSE, r"\sim", r"\asymp")
FEWEST_POINTS = 4
HOW = {
    attempts.FOLLOWS: "it follows from",
    attempts.SOLVES: "it solves the equation of",
    attempts.INTEGRATES: "its derivative follows from",
    attempts.DIFFERENTIATES: "it follows from the derivative of",
}
_SAID = {
    "positive": "positive",
    "integer": "a positive integer",
    "real": "real",
    "complex": "complex",
    "sign": "±1",
}
PASSES = (Verdict.HOLDS, Verdict.APPROXIMATION)


@dataclass
class Part:
    """The result for one link."""

    claim: Claim
    finding: Finding
    line: int
    read_as: str = ""
    taken: list[str] = field(default_factory=list)
    mend: Mend | None = None
    # The comment that would settle it.
    hint: str = ""
    # The displays that were used.
    rests_on: tuple[str, ...] = ()


class Hearing:
    """`common` has the id and the place of the claim.

    `seconds` is the CPU time for one question to the checker.
    """

    def __init__(
        self, link: Link, common: dict[str, Any], seed: str, seconds: float, follows_an_error: bool = False
    ) -> None:
        self._follows_an_error = follows_an_error
        self._link, self._common, self._seed, self._seconds = link, common, seed, seconds
        self._sign = link.relation.text if link.relation else ""
        self._cases: list[Case] = []
        # Where the sides differ, and where the probe cannot tell.
        self._false: list[tuple[Case, Sides]] = []
        self._open: list[tuple[Case, Sides]] = []
        self._unconfirmed: list[Part] = []
        self._no_meaning = ""
        # What else it may mean, where it would otherwise have been suspected.
        self._excuse = ""
        display = link.context.display
        starts = [
            tree.start
            for tree in link.trees[-1:]
            if display.opening.start <= tree.start <= display.opening.start + len(display.printed)
        ]
        self._line = display.opening.source.line(starts[0]) if starts else display.line

    def unchecked(self, verdict: Verdict, detail: str, hint: str = "") -> Part:
        relation = f" {self._sign} " if self._sign else ""
        read_as = (
            relation.join(tree.spelling for tree in self._link.trees) if verdict is not Verdict.UNREAD else ""
        )
        kind = Definition if verdict is Verdict.DEFINITION else Assumption
        claim = kind(**self._common, shown=(Str(read_as),) * bool(read_as), note=detail)
        taken = self._cases[0].reading.described() if self._cases else []
        return Part(claim, Finding(verdict, detail), self._line, read_as, taken, hint=hint)

    def _repeated(self) -> Fact | None:
        own = sorted(tree.spelling for tree in self._link.trees)
        others = (
            fact for fact in reversed(self._link.facts) if fact.right and fact.chain is not self._link.chain
        )
        is_identity = not any(map(names.head_of, self._link.trees)) and self._link.index > 0
        return (
            None
            if is_identity
            else next(
                (
                    f
                    for f in others
                    if f.right
                    and sorted([f.left.spelling, f.right.spelling]) == own
                    and (f.head or not accusation.shares_names(self._link))
                ),
                None,
            )
        )

    def _expanded(
        self, case: Case, sides: Sides, expansion: Expansion, stated: dict[str, Any], in_full: bool = False
    ) -> Part:
        part = self._trial(case, sides, expansion.left, expansion.right, **stated)
        part.taken.append(
            f"the limit {names.plain(str(expansion.approach))}" + ""
            if expansion.approach.is_stated
            else f"the limit {names.plain(str(expansion.approach))}, which the text does not state"
        )
        return part

    def _trial(
        self,
        case: Case,
        sides: Sides,
        left: Basic,
        right: Basic,
        further: Basic | None = None,
        in_full: bool = False,
        **more: Any,
    ) -> Part:
        conditions = [*sides.sample.conditions, *[further] * (further is not None)]
        claim, wording = claim_of(left, right, case.kind_of, conditions, self._common, **more)
        finding = examined(claim, self._seed, self._seconds, in_full)
        facts, attempt = sides.attempt.facts, sides.attempt
        taken = [*case.reading.described(), *_assumed(wording, claim)]
        taken += [f"{names.plain(str(further))}, which the text does not state"] * (further is not None)
        taken += map(self._told, attempt.rules)
        taken += [f"what is compared is {sides.compared}"] * bool(sides.compared)
        if attempt.premise is not None:
            how = f"{HOW[attempt.kind]} {self._place(attempt.premise)}"
            taken.append(f"the equation of {self._place(attempt.premise)} as a premise")
            finding = (
                replace(finding, detail=f"{how}: {finding.detail}") if finding.verdict in PASSES else finding
            )
        if finding.detail == BY_ALGEBRA and len({tree.spelling for tree in self._link.trees}) == 1:
            finding = Finding(Verdict.UNDECIDED, "both sides are printed alike, so the check cannot fail")
        sign = "≤" if "strict" in more else "≈" if more else "="
        rests_on = tuple(dict.fromkeys(fact.display_id for fact in facts if fact.display_id))
        return Part(
            replace(claim, note="; ".join(taken)),
            finding,
            self._line,
            f"{claim.lhs} {sign} {claim.rhs}",
            taken,
            rests_on=rests_on,
        )

    def _told(self, rule: Rule) -> str:
        if rule.is_a_guess:
            return names.plain(f"{rule.heads[0]} at {rule.bodies[0]}, which the text does not state")
        return f"{names.plain(rule.fact.left.spelling)} from {self._place(rule.fact)}"

    def _place(self, fact: Fact) -> str:
        if fact.place.source.path == Path():
            return "the usual convention"
        is_here = fact.place.source is self._link.context.display.opening.source
        return f"line {fact.place.line}" if is_here else f"{fact.place.source.path.name}:{fact.place.line}"


def _assumed(wording: Wording, claim: Equation) -> list[str]:
    groups: dict[str, list[str]] = {}
    for symbol, kind in wording.symbols.items():
        groups.setdefault(_SAID[kind], []).append(wording.spellings[symbol][:30])
    bounds = [
        f"{span.low} < {x} < {span.high}".removesuffix(" < oo")
        for x, span in claim.where.items()
        if not isinstance(span, tuple)
    ]
    return [
        *(f"{', '.join(sorted(symbols))} {kind}" for kind, symbols in groups.items()),
        *bounds,
        *map(str, claim.assuming),
    ]
