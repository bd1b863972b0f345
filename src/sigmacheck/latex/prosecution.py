"""Accuse a link that holds under no reading, if it was meant to hold, and offer its mend."""

from contextlib import suppress
from dataclasses import replace

import sympy

from sigmacheck.check.claims import Equation
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.latex import accusation, attempts, excuses, names, prose, slips
from sigmacheck.latex.attempts import SYMPY_ERRORS, Case, Sides
from sigmacheck.latex.context import CLOSE
from sigmacheck.latex.dimensions import clash
from sigmacheck.latex.expansions import Expansion, approaches, possible_approaches, remainders
from sigmacheck.latex.hearing import FEWEST_POINTS, HOW, PASSES, Hearing, Part
from sigmacheck.latex.nodes import BIG_O, BINDERS, Meaningless, Unknown
from sigmacheck.latex.slips import Slip
from sigmacheck.latex.trials import examined


class Prosecution(Hearing):
    def _accused(self) -> Part | None:
        if self._unconfirmed or not self._cases or self._sign not in ("=", *CLOSE) or self._repeated():
            return None
        suspects = [
            (case, sides)
            for case, sides in self._false
            if accusation.may_be_accused(case, sides, self._cases[0])
        ]
        suspects.sort(
            key=lambda each: (
                len(each[1].labels[0] ^ each[1].labels[1]),
                len(each[0].reading.departures),
                len(each[1].attempt.rules),
            )
        )
        for case, sides in suspects[:4]:
            with suppress(Meaningless, *SYMPY_ERRORS):
                if self._is_excused(case, sides):
                    continue
                is_rough = self._sign in CLOSE or remainders(sides)
                if part := (self._wrong_expansion if is_rough else self._wrong_equation)(case, sides):
                    return part
        for case, sides in self._open[:1]:
            if (
                sides.labels[0] == sides.labels[1]
                and case.remarks.has_operation
                and sides.left.has(*BINDERS, sympy.Limit) | sides.right.has(*BINDERS, sympy.Limit)
                and not remainders(sides)
            ):
                part = self._trial(case, sides, sides.left, sides.right)
                is_plain = (
                    self._sign == "="
                    and accusation.may_be_accused(case, sides, self._cases[0])
                    and accusation.is_an_identity(case, sides)
                    and not self._is_excused(case, sides)
                )
                if part.finding.verdict in PASSES or (
                    part.finding.witness and is_plain and accusation.is_finite(part.finding)
                ):
                    return part
                if part.finding.witness:
                    detail = "the sides are not equal, but it may not be meant exactly or for all values"
                    part = replace(part, finding=Finding(Verdict.UNDECIDED, detail))
                self._unconfirmed.append(part)
        return self._wrong_dimensions()

    def _is_excused(self, case: Case, sides: Sides) -> bool:
        excuse = excuses.other_meaning(case, sides)
        self._excuse = self._excuse or excuse
        return bool(excuse)

    def _wrong_equation(self, case: Case, sides: Sides) -> Part | None:
        def passes(mended: Sides) -> bool:
            agree, differ = mended.sample.compare(mended.left, mended.right)
            return bool(agree.sum() >= FEWEST_POINTS and not differ.any())

        is_truncation = any(
            Expansion(case, sides, each).through_last_term() for each in possible_approaches(case, sides)
        )
        if is_truncation and prose.APPROXIMATE.search(self._link.context.around):
            return None
        found = slips.slips(case, sides, slips.settings_by_probe(sides), passes)
        found.sort(key=lambda slip: self._follows_an_error and slip.side == 1)
        slip = next((each for each in found if accusation.is_telling(case, sides, each)), None)
        if slip is None and (
            is_truncation
            and case.link.context.order != "identity"
            or not accusation.is_an_identity(case, sides)
        ):
            return None
        slip = slip or next(iter(found), None)
        part = self._trial(
            case, sides, sides.left, sides.right, in_full=slip is None and not self._follows_an_error
        )
        if part.finding.verdict in PASSES:
            return part
        if part.finding.verdict is not Verdict.FAILS or not accusation.is_finite(part.finding):
            self._unconfirmed.append(part)
            return None
        if slip is None:
            return self._blamed(part, sides)
        mended = self._trial(case, slip.mended, slip.mended.left, slip.mended.right)
        return self._mended(part, sides, slip, mended)

    def _wrong_expansion(self, case: Case, sides: Sides) -> Part | None:
        """A series whose first term is right, and in which one later coefficient is not."""
        for approach in approaches(case, sides) if sides.attempt.kind == attempts.ALONE else ():
            expansion = Expansion(case, sides, approach)
            if not accusation.is_a_series(expansion, self._link.trees[1]) or not expansion.leading():
                continue
            found = slips.slips(case, sides, expansion.settings, expansion.is_met_by)
            for slip in [
                each
                for each in found
                if len(Expansion(case, each.mended, approach).terms) == len(expansion.terms)
            ][:1]:
                part, right = (
                    self._expanded(case, sides, expansion, expansion.failing() or {}),
                    Expansion(case, slip.mended, approach),
                )
                mended = self._expanded(case, slip.mended, right, right.through_last_term() or {})
                if (
                    part.finding.verdict is Verdict.FAILS
                    and mended.finding.verdict in PASSES
                    and accusation.is_telling(case, sides, slip, approach.is_stated)
                ):
                    return self._mended(part, sides, slip, mended)
            # With O() and one symbol, the series says exactly what it claims.
            is_exact = any(rest.name.startswith(BIG_O) for rest in remainders(sides)) and self._sign == "="
            is_plain = len(sides.labels[0] | sides.labels[1]) == 1 and not sides.left.has(Unknown)
            if is_exact and is_plain and expansion.omits_less():
                part = self._expanded(case, sides, expansion, expansion.failing() or {})
                return part if part.finding.verdict is Verdict.FAILS else None
        return None

    def _blamed(self, part: Part, sides: Sides) -> Part:
        if sides.attempt.premise is None:
            return part
        how = (
            HOW[sides.attempt.kind].replace("follows", "does not follow").replace("solves", "does not solve")
        )
        return replace(
            part, finding=replace(part.finding, detail=f"{how} {self._place(sides.attempt.premise)}")
        )

    def _mended(self, part: Part, sides: Sides, slip: Slip, mended: Part) -> Part:
        """A mend is offered only if the checker has passed it."""
        part, display = self._blamed(part, sides), self._link.context.display
        if (
            mended.finding.verdict not in PASSES
            or not isinstance(mended.claim, Equation)
            or not isinstance(part.claim, Equation)
        ):
            return part
        words = slips.in_words(slip)
        finding = replace(part.finding, mend=words, detail=f"{part.finding.detail}; {words}")
        if mended.claim.lhs == part.claim.lhs:
            finding = replace(finding, suggestion=str(mended.claim.rhs), suggested=mended.claim.rhs)
        mend = slips.mend_of(
            slip,
            display.opening.source,
            (display.opening.start, display.opening.start + len(display.printed)),
        )
        return replace(part, finding=finding, mend=mend, line=mend.line if mend else part.line)

    def _wrong_dimensions(self) -> Part | None:
        context = self._link.context
        if not all(accusation.is_meant_as_printed(case, minds_operations=False) for case in self._cases[:1]):
            return None
        found = [
            clash(context.units, *case.values)
            for case in self._cases
            if case.reading.is_innocent or case is self._cases[0]
        ]
        if not all(found) or (first := found[0]) is None:
            return None
        claim = Equation(**self._common, lhs=first.dimensions[0], rhs=first.dimensions[1], note=first.grounds)
        terms = [
            f"{names.plain(str(term))} has the dimension {size}"
            for term, size in zip(first.terms, first.dimensions, strict=True)
        ]
        finding = examined(claim, self._seed, self._seconds)
        if finding.verdict is not Verdict.FAILS:
            return None
        read_as = " = ".join(tree.spelling for tree in self._link.trees)
        return Part(
            claim,
            replace(finding, detail=f"the dimensions differ: {terms[0]}, but {terms[1]}"),
            self._line,
            read_as,
            [first.grounds],
        )
