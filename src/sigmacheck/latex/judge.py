"""The verdict on one link: find a reading under which it holds, or else say what it is."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from sympy import Basic, Expr
from sympy.core.symbol import Str

from sigmacheck.check.claims import Assumption, Claim, Definition, Equation
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.latex import accusation, attempts, names, prose, slips
from sigmacheck.latex.attempts import SYMPY_ERRORS, Case, Sides
from sigmacheck.latex.chains import INEQUALITIES
from sigmacheck.latex.context import CLOSE, EQUAL, Fact, Link
from sigmacheck.latex.dimensions import clash
from sigmacheck.latex.expansions import Expansion, approaches, remainders, truncated
from sigmacheck.latex.nodes import BIG_O, BINDERS, Meaningless, Slope, Unknown, entries, is_matrix, labels_in
from sigmacheck.latex.probe import POINTS
from sigmacheck.latex.readings import readings
from sigmacheck.latex.rules import Rule
from sigmacheck.latex.slips import Mend, Slip
from sigmacheck.latex.tree import Unread
from sigmacheck.latex.trials import BY_ALGEBRA, Wording, claim_of, examined

_ROUGH = (*CLOSE, r"\sim", r"\asymp")
_EFFORT, _EFFORT_OF_OTHER_READINGS = 14, 3
_MOST_TRIALS = 3
_FEWEST_POINTS = 4
_HOW = {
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
_PASSES = (Verdict.HOLDS, Verdict.APPROXIMATION)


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


class Judge:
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
        display = link.context.display
        starts = [
            tree.start
            for tree in link.trees[-1:]
            if display.opening.start <= tree.start <= display.opening.start + len(display.printed)
        ]
        self._line = display.opening.source.line(starts[0]) if starts else display.line

    def part(self) -> Part:
        link = self._link
        if unread := next((member for member in link.members if isinstance(member, Unread)), None):
            part = self.unchecked(Verdict.UNREAD, f"at line {unread.token.line}, {unread.reason}")
            return replace(part, line=unread.token.line)
        if link.relation is None:
            return self.unchecked(Verdict.DEFINITION, "an expression by itself, which claims nothing")
        if link.context.order in ("law", "definition"):
            kind = Verdict.DEFINITION if link.context.order == "definition" else Verdict.ASSUMPTION
            return self.unchecked(kind, f"a comment says that it is a {link.context.order}")
        has_limit = self._sign == r"\to" and link.relation.note is not None
        if self._sign not in (*EQUAL, *_ROUGH, *INEQUALITIES, r"\propto") and not has_limit:
            return self.unchecked(
                Verdict.ASSUMPTION, f"the relation {self._sign} states a condition or a scaling"
            )
        return self._confirmed() or self._accused() or self._roughly() or self._filed()

    def unchecked(self, verdict: Verdict, detail: str, hint: str = "") -> Part:
        relation = f" {self._sign} " if self._sign else ""
        read_as = (
            relation.join(tree.spelling for tree in self._link.trees) if verdict is not Verdict.UNREAD else ""
        )
        kind = Definition if verdict is Verdict.DEFINITION else Assumption
        claim = kind(**self._common, shown=(Str(read_as),) * bool(read_as), note=detail)
        taken = self._cases[0].reading.described() if self._cases else []
        return Part(claim, Finding(verdict, detail), self._line, read_as, taken, hint=hint)

    def _readings(self) -> Iterator[Case]:
        for reading in readings():
            try:
                self._cases.append(Case(self._link, reading))
            except Meaningless as error:
                self._no_meaning = self._no_meaning or str(error)
                continue
            yield self._cases[-1]
            if len(self._cases) >= 4 and self._cases[0].remarks.unevaluated:
                return

    def _confirmed(self) -> Part | None:
        if self._repeated():
            return None
        for case in self._readings():
            if self._is_a_new_name():
                return None
            expansions_left = 4 if case is self._cases[0] else 1
            for sides in case.attempts(self._effort(case)):
                with suppress(Meaningless, *SYMPY_ERRORS):
                    found = (
                        self._inequality(case, sides)
                        if self._sign in INEQUALITIES
                        else self._equality(case, sides)
                    )
                    is_rough = self._sign in _ROUGH or remainders(sides)
                    if found is None and is_rough and expansions_left and accusation.are_comparable(sides):
                        expansions_left -= 1
                        found = self._approximation(case, sides)
                    if found is not None and found.finding.verdict in _PASSES:
                        return found
                    self._unconfirmed += filter(None, [found])
                if len(self._unconfirmed) >= _MOST_TRIALS:
                    return None
        return None

    def _is_a_new_name(self) -> bool:
        """Whether the left side is a name of which nothing has been said, so that nothing can be checked."""
        left, right = self._link.trees
        head = names.head_of(left)
        if (
            head is None
            or len(left.factors) > 1
            or head in ("e", "i", r"\pi")
            or left.factors[0].kind == "frac"
        ):
            return False
        letters = {node.text for node in left.factors[0].base.walk() if node.kind == "letter"}
        near = [f for f in self._link.facts if f.number >= self._link.context.number - 8]
        trees = [right, *(tree for fact in near for tree in (fact.left, fact.right) if tree)]
        is_defined = any(
            (fact.head or "").partition("_")[0] in (*letters, head.partition("_")[0])
            for fact in self._link.facts
        )
        is_used = any(node.text in letters for tree in trees for node in tree.walk())
        return not (is_defined or is_used or names.head_of(right) or "mathb" in head)

    def _effort(self, case: Case) -> int:
        """What is not worked out rarely yields to a long search, and nor does an unlikely reading."""
        if case is self._cases[0]:
            return _EFFORT_OF_OTHER_READINGS + 1 if case.remarks.unevaluated else _EFFORT
        is_likely = len(case.reading.departures) < 2 and not case.remarks.unevaluated
        return _EFFORT_OF_OTHER_READINGS if is_likely else 1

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

    def _equality(self, case: Case, sides: Sides) -> Part | None:
        left, right = truncated(sides)
        is_pinned = any(not rule.brings for rule in sides.attempt.rules)
        if (
            is_pinned
            and 0 not in case.values
            and (
                left == right
                and self._sign in _ROUGH
                or not np.any(np.abs(sides.sample.values(entries(left)[0])) > 0)
            )
        ):
            return None  # a value of one symbol has wiped out what was claimed
        if (
            sides.attempt.kind == attempts.ALONE
            and not accusation.are_comparable(sides)
            and any(s.has(*BINDERS, sympy.Limit) for s in (left, right))
        ):
            return None
        if (
            left == right == 0
            and 0 not in case.values
            and sides.attempt.rules
            and any(v.has(Slope) for v in case.values)
        ):
            return None  # a definition has hidden what the derivatives act on
        if left.has(sympy.nan, sympy.zoo) or right.has(sympy.nan, sympy.zoo):
            return None
        agree, differ = sides.sample.compare(left, right)
        if left == right or (not differ.any() and agree.sum() >= _FEWEST_POINTS):
            further = (
                None
                if agree.mean() > 0.85 or left == right
                else self._condition(case, sides, left, right, agree)
            )
            return self._trial(case, sides, left, right, further)
        if agree.any() and (further := self._condition(case, sides, left, right, agree)) is not None:
            return self._trial(case, sides, left, right, further)
        if (
            case.remarks.rounding
            and not is_matrix(left)
            and right != 0
            and sides.labels[0] == sides.labels[1]
        ) and sides.sample.compare(left, right, case.remarks.rounding)[0].all():
            part = self._trial(
                case,
                sides,
                abs(left / right - 1),
                sympy.Rational(2 * case.remarks.rounding).limit_denominator(10**15),
                strict=False,
            )
            is_good = part.finding.verdict is Verdict.HOLDS
            return (
                replace(
                    part,
                    finding=replace(
                        part.finding,
                        verdict=Verdict.APPROXIMATION,
                        detail="it agrees to the digits that are printed",
                    ),
                )
                if is_good
                else part
            )
        (self._false if differ.sum() >= _FEWEST_POINTS else self._open).append((case, sides))
        return None

    def _condition(self, case: Case, sides: Sides, left: Basic, right: Basic, agree: Any) -> Basic | None:
        """The widest simple condition under which the sides agree, and are not both zero."""
        symbols = sorted(left.free_symbols | right.free_symbols, key=str)[:7]
        symbols = [
            s
            for s in symbols
            if case.kind_of(s.name) in ("positive", "integer") and s.name not in case.scene.declared
        ]
        edges: list[Expr] = [sympy.S.One, sympy.pi / 2, sympy.pi, sympy.Integer(2)]
        pairs = [(x, edge) for x in symbols for edge in edges] + [
            (a, b) for k, a in enumerate(symbols) for b in symbols[:k]
        ]
        is_telling = (
            np.abs(sides.sample.values(entries(left)[0])) > 1e-12
            if 0 not in (left, right)
            else np.ones(POINTS, bool)
        )
        best, most = None, _FEWEST_POINTS
        for a, b in pairs:
            gaps = (sides.sample.values(a) - sides.sample.values(b)).real
            is_whole = case.kind_of(a.name) == "integer"
            for relation, inside in (
                (sympy.Gt, gaps > 0),
                (sympy.Lt, gaps < 0),
                (sympy.Ne, (gaps != 0) & is_whole & b.is_Symbol),
            ):
                is_varied = len(set(sides.sample.values(a)[inside])) > 2
                if inside.sum() > most and agree[inside].all() and is_telling[inside].any() and is_varied:
                    best, most = relation(a, b), inside.sum()
        return best

    def _inequality(self, case: Case, sides: Sides) -> Part | None:
        small, large = (
            (sides.left, sides.right) if self._sign in ("<", r"\leq") else (sides.right, sides.left)
        )
        is_plain = sides.attempt.kind == attempts.ALONE and not is_matrix(small) and not sides.compared
        if (
            not is_plain
            or not (sides.labels[0] & sides.labels[1] or case.remarks.has_operation)
            or small.has(Unknown)
        ):
            return None
        gaps = sides.sample.values(large - small)
        is_true = (gaps.real >= -1e-12).all() and not np.abs(gaps.imag).max() > 1e-12
        return self._trial(case, sides, small, large, strict=self._sign in "<>") if is_true else None

    def _approximation(self, case: Case, sides: Sides) -> Part | None:
        for approach in approaches(case, sides):
            expansion = Expansion(case, sides, approach)
            stated = expansion.through_last_term()
            is_enough = not remainders(sides) and approach.is_stated and self._sign not in CLOSE
            if stated := stated or (expansion.leading() if is_enough else None):
                return self._expanded(case, sides, expansion, stated)
        return None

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
            how = f"{_HOW[attempt.kind]} {self._place(attempt.premise)}"
            taken.append(f"the equation of {self._place(attempt.premise)} as a premise")
            finding = (
                replace(finding, detail=f"{how}: {finding.detail}") if finding.verdict in _PASSES else finding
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
                )
                if part.finding.verdict in _PASSES or (
                    part.finding.witness and is_plain and accusation.is_finite(part.finding)
                ):
                    return part
                self._unconfirmed.append(part)
        return self._wrong_dimensions()

    def _roughly(self) -> Part | None:
        """An approximation of which only the leading term is right, in a limit that the text states."""
        for case, sides in self._false[:1] if self._sign in CLOSE else ():
            with suppress(Meaningless, *SYMPY_ERRORS):
                for approach in filter(lambda each: each.is_stated, approaches(case, sides)):
                    expansion = Expansion(case, sides, approach)
                    if (
                        accusation.are_comparable(sides)
                        and not remainders(sides)
                        and (stated := expansion.leading())
                    ):
                        part = self._expanded(case, sides, expansion, stated)
                        return part if part.finding.verdict in _PASSES else None
        return None

    def _wrong_equation(self, case: Case, sides: Sides) -> Part | None:
        def passes(mended: Sides) -> bool:
            agree, differ = mended.sample.compare(mended.left, mended.right)
            return bool(agree.sum() >= _FEWEST_POINTS and not differ.any())

        is_truncation = any(
            Expansion(case, sides, each).through_last_term() for each in approaches(case, sides)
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
        if part.finding.verdict in _PASSES:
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
            found = slips.slips(
                case,
                sides,
                expansion.settings,
                lambda mended, approach=approach: bool(Expansion(case, mended, approach).through_last_term()),
            )  # type: ignore[misc]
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
                    and mended.finding.verdict in _PASSES
                    and accusation.is_telling(case, sides, slip)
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
            _HOW[sides.attempt.kind].replace("follows", "does not follow").replace("solves", "does not solve")
        )
        return replace(
            part, finding=replace(part.finding, detail=f"{how} {self._place(sides.attempt.premise)}")
        )

    def _mended(self, part: Part, sides: Sides, slip: Slip, mended: Part) -> Part:
        """A mend is offered only if the checker has passed it."""
        part, display = self._blamed(part, sides), self._link.context.display
        if (
            mended.finding.verdict not in _PASSES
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

    def _filed(self) -> Part:
        """What a link is that neither holds nor is accused."""
        link, context = self._link, self._link.context
        heads = [names.head_of(tree) for tree in link.trees]
        is_naming = bool(heads[0] or (heads[1] and len(link.chain.members) > 2))
        if fact := self._repeated():
            return self.unchecked(
                Verdict.DEFINITION if any(heads) else Verdict.ASSUMPTION, f"it repeats {self._place(fact)}"
            )
        if self._unconfirmed and self._sign not in (*INEQUALITIES, r"\propto"):
            part = self._unconfirmed[0]
            detail = part.finding.detail + "; it seems true at most values" * bool(part.finding.witness)
            hint = _condition_hint(part.claim)
            return replace(part, finding=Finding(Verdict.UNDECIDED, detail), hint=hint)
        if self._sign == r"\equiv" or (self._sign == "=" and is_naming and not self._is_derived(heads)):
            head = next(filter(None, heads), "")
            earlier = next(
                (
                    f
                    for f in reversed(link.facts)
                    if f.head == head and f.chain is not link.chain and f.number >= -1
                ),
                None,
            )
            again = f" anew, or for another case than {self._place(earlier)}" if earlier else ""
            return self.unchecked(
                Verdict.DEFINITION,
                f"it defines {names.plain(head)}{again}" if head else "it is marked as a definition",
            )
        if not self._cases:
            is_law = not link.is_in_a_chain and not any(
                n.kind == "big" for tree in link.trees for n in tree.walk()
            )
            return self.unchecked(
                Verdict.ASSUMPTION if is_law else Verdict.UNDECIDED,
                f"no reading gives it a value: {self._no_meaning}",
                "law",
            )
        case = self._cases[0]
        if self._sign in (*INEQUALITIES, r"\propto", r"\to"):
            return self.unchecked(
                Verdict.ASSUMPTION, "a bound, a scaling or a trend, which does not follow from what is known"
            )
        if case.remarks.unevaluated:
            return self.unchecked(
                Verdict.UNDECIDED, f"it has {case.remarks.unevaluated}, which is not worked out", "law"
            )
        if self._sign in _ROUGH or any(
            "#" in name and name[1] == "#" and name[0] in "oO" for name in labels_in(*case.values)
        ):
            if not accusation.shares_names(link):
                return self.unchecked(
                    Verdict.ASSUMPTION, "an estimate, which does not follow from what is known"
                )
            small = min(names.names_in(*link.trees) - {"e", "i", r"\pi"}, default="x")
            return self.unchecked(
                Verdict.UNDECIDED, "no limit was found in which the sides agree", f"{names.plain(small)} -> 0"
            )
        if is_naming:
            return self.unchecked(
                Verdict.UNDECIDED, "it could not be derived from the displays before it", "definition"
            )
        is_calculation = link.is_in_a_chain and (case.remarks.has_operation or accusation.shares_names(link))
        is_closed = (
            case.remarks.has_operation
            and not any(value.has(Unknown) for value in case.values)
            and accusation.shares_names(link)
            and not prose.CONSTRAINT.search(context.lead_in)
        )
        has_operators = not all(entry.is_commutative for value in case.values for entry in entries(value))
        if has_operators and link.is_in_a_chain:
            return self.unchecked(
                Verdict.UNDECIDED, "it needs an algebra of its operators that is not stated", "law"
            )
        if is_calculation or is_closed:
            doubt = case.remarks.caution or "the step may rest on something that is not stated near it"
            return self.unchecked(
                Verdict.UNDECIDED, f"it is no identity as it stands, but {doubt}", "identity"
            )
        return self.unchecked(
            Verdict.ASSUMPTION, "a law or a constraint among its symbols, which is a premise from here on"
        )

    def _is_derived(self, heads: Sequence[str | None]) -> bool:
        """Whether the prose offers it as a new result for a name that has just had another formula."""
        link, context = self._link, self._link.context
        is_known = any(
            f.head == heads[0] and f.number >= context.number - 2 and f.block == context.display.block
            for f in link.facts
        )
        is_alone = len(link.chain.members) == 2 and heads[0] is not None and not heads[1]
        return (
            is_alone
            and is_known
            and bool(prose.CONSEQUENCE.search(context.lead_in))
            and not prose.NEW_CASE.search(context.lead_in)
        )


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


def _condition_hint(claim: Claim) -> str:
    symbols = sorted(
        (claim.lhs.free_symbols | claim.rhs.free_symbols) if isinstance(claim, Equation) else (), key=str
    )
    return f"{symbols[0]} < 1" if symbols else "skip"
