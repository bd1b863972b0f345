"""Reach the verdict on one claim that has two sides."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sympy import Basic, Expr

from sigmacheck.check import mutation
from sigmacheck.check.claims import Equation, Inequality
from sigmacheck.check.diagnose import inheritance, suggestion, witnesses, wording
from sigmacheck.check.diagnose.multiplier import multiplier
from sigmacheck.check.diagnose.region import where_it_holds
from sigmacheck.check.language.scope import within_scope
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.relations import Equality, Relation, relation
from sigmacheck.check.verdicts import Evidence, Finding, Verdict


class Examination:
    """`premises` are the equations that the claim follows, for a script that gives no `derived`."""

    def __init__(self, claim: Equation, seed: str, premises: Sequence[Equation] = ()) -> None:
        self._statement, self._premises, self._seed = Statement(claim, seed), premises, seed

    def verdict(self, reached: Callable[[Finding], None] = lambda _: None) -> Finding:
        """`reached` is told of a false claim before each stage of its diagnosis, which may never end."""

        def described(finding: Finding) -> Finding:
            return replace(finding, witness=finding.witness and self._statement.described(finding.witness))

        def keep(finding: Finding) -> Finding:
            reached(described(finding))
            return finding

        return described(self._diagnosed(keep))

    def _diagnosed(self, keep: Callable[[Finding], Finding]) -> Finding:
        statement = self._statement
        printed = self._settle(statement.lhs, statement.rhs)
        if printed.witness is None:
            return printed
        if statement.claim.corrected is None:
            keep(printed)
        false = replace(printed, step=inheritance.step(statement, self._premises))
        if statement.claim.corrected is None:
            factored = keep(self._with_factor(keep(false), None))
            located = keep(self._with_region(factored))
            region = located.detail.removeprefix(factored.detail)
            return self._with_mend(keep(self._with_simple_witness(located)), region)
        lhs, rhs = map(statement.side, statement.claim.corrected)
        mended = self._settle(lhs, rhs)
        if mended.verdict in (Verdict.FAILS, Verdict.UNDECIDED):
            fate = "is false too" if mended.witness else "is undecided"
            detail = f"{printed.detail}; the correction {fate}: {mended.detail}"
            factored = keep(self._with_factor(keep(replace(false, detail=detail)), None))
            return self._with_mend(keep(self._with_simple_witness(factored)))
        erratum = replace(
            false,
            verdict=Verdict.ERRATUM,
            detail=f"{printed.detail}; corrected, {mended.detail}",
            evidence=mended.evidence,
            scope=mended.scope,
            mutants=mended.mutants,
            corrected_curve=mended.curve,
        )
        factored = keep(self._with_factor(keep(erratum), rhs if lhs is statement.lhs else None))
        return self._with_simple_witness(factored)

    def built(self) -> dict[int, str]:
        return self._statement.built_latex()

    def stray(self) -> Expr | None:
        return inheritance.stray(self._statement, self._premises)

    def trace(self) -> Finding:
        """Only what the origin of a later display needs: whether this one is false, and by which step."""
        statement = self._statement
        test = relation(statement, statement.lhs, statement.rhs)
        outcome = test.judge(statement.lhs, statement.rhs, proved=True)
        if outcome.witness is None:
            return Finding(Verdict.HOLDS if outcome.passed else Verdict.UNDECIDED, outcome.detail)
        step = inheritance.step(statement, self._premises)
        return Finding(Verdict.FAILS, outcome.detail, witness=outcome.witness, step=step)

    def bare_verdict(self) -> Finding:
        """The same verdict on the printed sides, without the diagnosis, or a proof that it does not need."""
        return self._settle(self._statement.lhs, self._statement.rhs, wants_proof=False)

    def _settle(self, lhs: Side, rhs: Side, wants_proof: bool = True) -> Finding:
        if lhs is rhs:
            return Finding(Verdict.UNDECIDED, "both sides are the same expression, so the check cannot fail")
        test = relation(self._statement, lhs, rhs)
        outcome = test.judge(lhs, rhs)
        stand_ins = self._statement.stand_ins
        wants_proof = wants_proof or any(each.may_veto for each in stand_ins)
        is_settled = outcome.witness or (outcome.passed and not wants_proof)
        proof = None if is_settled else self._proof(test, lhs, rhs)
        if proof and not outcome.passed:
            outcome = test.judge(lhs, rhs, proved=True)
        outcome = replace(
            outcome, detail=", ".join([*(s.remark for s in stand_ins if s.remark), outcome.detail])
        )
        if outcome.witness:
            if objections := [reason for each in stand_ins if (reason := each.objection(outcome.witness))]:
                return Finding(Verdict.UNDECIDED, objections[0])
            return Finding(
                Verdict.FAILS,
                outcome.detail,
                Evidence.NUMERIC,
                outcome.witness,
                curve=outcome.curve,
                radius=outcome.radius,
            )
        if not outcome.passed:
            unconfirmed = "sympy finds it true, but numbers do not confirm that: " if proof else ""
            return Finding(Verdict.UNDECIDED, unconfirmed + outcome.detail)
        examples = [each.scope for each in stand_ins if not each.is_general and each.scope]
        if examples and not proof and isinstance(self._statement.claim, Inequality):
            # An identity that is true of a random example is true of nearly all. A bound need not be.
            return Finding(Verdict.UNDECIDED, f"it is true of {examples[0]}, but another might break it")
        if not proof and (reservations := [each.reservation for each in stand_ins if each.reservation]):
            return Finding(Verdict.UNDECIDED, reservations[0])
        mutants = mutation.tried(test, lhs, rhs)
        if not mutants.rejected:
            return Finding(Verdict.UNDECIDED, "the check rejected none of its mutants", mutants=mutants)
        detail, evidence = outcome.detail + test.remark(lhs, rhs), proof or Evidence.NUMERIC
        finding = Finding(
            test.passing, detail, evidence, mutants=mutants, curve=outcome.curve, radius=outcome.radius
        )
        finding = replace(finding, scope=None if proof else test.scope())
        return within_scope(finding, self._statement, lhs.written, rhs.written)

    def _proof(self, test: Relation, lhs: Side, rhs: Side) -> Evidence | None:
        """A proof about a stand-in that is only an example says nothing of the claim."""
        stand_ins, sides, is_general = self._statement.stand_ins, (lhs.written, rhs.written), True
        for place, stand_in in enumerate(stand_ins):
            is_asked = test.is_exact and (is_general or stand_in.may_veto)
            if is_asked and (proof := stand_in.prove(*sides)):
                return proof if is_general else None
            is_general = is_general and stand_in.is_general
            if not is_general and not any(later.may_veto for later in stand_ins[place + 1 :]):
                return None
            sides = stand_in.applied(sides[0]), stand_in.applied(sides[1])
        return test.prove(lhs, rhs) if is_general else None

    def _with_factor(self, finding: Finding, correction: Side | None) -> Finding:
        if not relation(self._statement, self._statement.lhs, self._statement.rhs).has_factor:
            return finding
        statement, found = self._statement, multiplier(self._statement, correction)
        is_example = not all(each.is_general for each in statement.stand_ins)
        if (
            found is not None
            and is_example
            and not self._passes(found * statement.lhs.written, statement.rhs.written)
        ):
            found = None
        return replace(finding, factor=None if found is None else str(found), multiplier=found)

    def _with_simple_witness(self, finding: Finding) -> Finding:
        return replace(
            finding, witness=finding.witness and witnesses.simpler(self._statement, finding.witness)
        )

    def _with_mend(self, finding: Finding, region: str = "") -> Finding:
        """`region` is the end of the detail, if that says where the claim holds as it is written."""
        statement = self._statement
        refuted = witnesses.point_of(finding.witness, statement.domain) if finding.witness else None
        mend = suggestion.mend(
            statement, self._passes, finding.multiplier, refuted, holds_in_part=bool(region)
        )
        if mend is None:
            return finding
        text = None if mend.side is None else wording.as_text(mend.side)
        as_written = region.replace("; ", "; as written, it ", 1)
        detail = f"{finding.detail.removesuffix(region)}; {mend.words}{as_written}"
        return replace(finding, detail=detail, suggestion=text, suggested=mend.side, mend=mend.words)

    def _passes(self, lhs: Basic, rhs: Basic) -> bool:
        """Whether the claim would pass, had it been written with these sides.

        Another seed brings other examples, so a number that was fitted to the first ones does not pass.
        """
        claim = replace(self._statement.claim, lhs=lhs, rhs=rhs, corrected=None, derived=None)
        try:
            return Examination(claim, f"{self._seed}/again").bare_verdict().verdict in (
                Verdict.HOLDS,
                Verdict.APPROXIMATION,
            )
        except Exception:  # the guess is not a meaningful expression
            return False

    def _with_region(self, finding: Finding) -> Finding:
        """A claim that is off by a constant is false everywhere. Any other may be true somewhere."""
        statement = self._statement
        test = relation(statement, statement.lhs, statement.rhs)
        is_constant = finding.multiplier is not None and finding.multiplier.is_number
        # Where one example of a function happens to agree says nothing of the claim.
        is_example = not all(each.is_general and each.has_regions for each in statement.stand_ins)
        if is_constant or is_example or finding.witness is None or not isinstance(test, Equality):
            return finding
        region = where_it_holds(test, statement.lhs, statement.rhs, statement.domain, finding.witness)
        return replace(finding, detail=f"{finding.detail}; {region}") if region else finding
