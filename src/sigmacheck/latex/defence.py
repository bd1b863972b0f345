"""Seek a reading of a link, and a use of what came before it, under which it holds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import sympy
from sympy import Basic, Expr

from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.latex import accusation, attempts, names
from sigmacheck.latex.attempts import SYMPY_ERRORS, Case, Sides
from sigmacheck.latex.chains import INEQUALITIES
from sigmacheck.latex.context import CLOSE
from sigmacheck.latex.expansions import Expansion, approaches, remainders, truncated
from sigmacheck.latex.hearing import FEWEST_POINTS, PASSES, ROUGH, Hearing, Part
from sigmacheck.latex.nodes import BINDERS, Meaningless, Slope, Unknown, entries, is_matrix
from sigmacheck.latex.probe import POINTS
from sigmacheck.latex.readings import readings

_EFFORT, _EFFORT_OF_OTHER_READINGS = 14, 3
_MOST_TRIALS = 3


class Defence(Hearing):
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
                    is_rough = self._sign in ROUGH or remainders(sides)
                    if found is None and is_rough and expansions_left and accusation.are_comparable(sides):
                        expansions_left -= 1
                        found = self._approximation(case, sides)
                    if found is not None and found.finding.verdict in PASSES:
                        if not case.forgets_an_order:
                            return found
                        # They may be parallel, or commute after all, so it is not accused either.
                        detail = "it is true of numbers, but it multiplies vectors or operators"
                        self._unconfirmed.append(replace(found, finding=Finding(Verdict.UNDECIDED, detail)))
                        break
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

    def _equality(self, case: Case, sides: Sides) -> Part | None:
        left, right = truncated(sides)
        is_pinned = any(not rule.brings for rule in sides.attempt.rules)
        if (
            is_pinned
            and 0 not in case.values
            and (
                left == right
                and self._sign in ROUGH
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
        if left == right or (not differ.any() and agree.sum() >= FEWEST_POINTS):
            further = (
                None
                if agree.mean() > 0.85 or left == right
                else self._condition(case, sides, left, right, agree)
            )
            part = self._trial(case, sides, left, right, further)
            # The probe cannot tell a long decimal from the exact value.
            if part.finding.verdict is not Verdict.FAILS or not case.remarks.rounding:
                return part
        elif agree.any() and case.link.context.quantified.keys() & (sides.labels[0] | sides.labels[1]):
            self._excuse = "it is true for some of the values for which it is claimed"
            return None
        elif agree.any() and (further := self._condition(case, sides, left, right, agree)) is not None:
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
        (self._false if differ.sum() >= FEWEST_POINTS else self._open).append((case, sides))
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
        best, most = None, FEWEST_POINTS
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

    def _roughly(self) -> Part | None:
        """An approximation of which only the leading term is right, in a limit that the text states."""
        for case, sides in self._false[:1] if self._sign in CLOSE else ():
            with suppress(Meaningless, *SYMPY_ERRORS):
                for approach in filter(lambda each: each.is_stated, approaches(case, sides)):
                    expansion = Expansion(case, sides, approach)
                    if (
                        accusation.are_comparable(sides)
                        and not remainders(sides)
                        and not accusation.is_a_series(expansion, self._link.trees[1])
                        and (stated := expansion.leading())
                    ):
                        part = self._expanded(case, sides, expansion, stated)
                        return part if part.finding.verdict in PASSES else None
        return None
