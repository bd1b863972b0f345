"""Measure the relative error of an approximation up a ladder towards its limit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy
from flint import acb, arb, ctx
from sympy import Expr

from sigmacheck.check.claims import Asymptotic
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.sides import Side, Values, witness
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.language.terms import without_each_term
from sigmacheck.check.numeric.balls import Cost, Unresolved, Unsupported
from sigmacheck.check.numeric.rigour import recording
from sigmacheck.check.relations.base import RatioProbe, Relation
from sigmacheck.check.relations.ladders import Ladder, Way
from sigmacheck.check.relations.reading import Agreement, Reader, Reading
from sigmacheck.check.relations.trend import RUNGS_PER_BLOCK, Rung, Trend
from sigmacheck.check.verdicts import Outcome, Radius, Verdict

_SPIKE_OCTAVES = 10
_NEGLIGIBLE = 2.0**-200
_BITS = (128, 384, 1152, 3456)


# The first ladder on which both sides can be computed, and which decides, gives the outcome.
_LONG, _MEDIUM = Ladder(50, 200, 0.3), Ladder(14, 32, 0.3)
_SHORT = (Ladder(4, 9, 0.35), Ladder(6, 11, 0.45), Ladder(8, 13, 0.55))


@dataclass(frozen=True)
class Measured(Rung):
    point: Point
    lhs: acb
    rhs: acb
    entry: int | None
    bits: int
    estimates: frozenset[str]


def _radius(rungs: Iterable[Rung]) -> Radius:
    is_estimate = any(isinstance(rung, Measured) and rung.estimates for rung in rungs)
    return Radius.ESTIMATE if is_estimate else Radius.BOUND


class Asymptotics(Relation):
    """The numerical test of an asymptotic claim."""

    passing = Verdict.APPROXIMATION

    def __init__(self, claim: Asymptotic, domain: Domain, cost: Cost, scale: Values | None) -> None:
        self._claim, self._domain, self._scale = claim, domain, scale
        self._ladders = [_LONG, _MEDIUM, *_SHORT][0 if cost <= Cost.LIMIT else 1 :]
        self._cost = cost
        self._precisions = _BITS[:3] if cost >= Cost.QUADRATURE else _BITS
        self._way = Way(claim.variable, claim.target, domain)
        self.points = self._way.bases(cost)

    @classmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Asymptotics":
        claim = statement.claim
        assert isinstance(claim, Asymptotic)
        scale = None if claim.relative_to is None else statement.side(claim.relative_to)
        # A rounded float stops the error from falling long before the top of the long ladder.
        floor = Cost.QUADRATURE if lhs.rounded or rhs.rounded else Cost.ELEMENTARY
        cost = max(floor, *(side.cost() for side in (lhs, rhs, scale) if side))
        return cls(claim, statement.domain, cost, scale)

    def judge(self, lhs: Values, rhs: Values, proved: bool = False) -> Outcome:
        outcome = self._outcome(lhs, rhs, self.points, certain=True)
        is_cheap = self._cost is Cost.ELEMENTARY
        return self._at_special_points(lhs, rhs, outcome) if outcome.passed and is_cheap else outcome

    def refute(self, lhs: Values, rhs: Values, certain: bool = False) -> Outcome:
        """The quick part of `judge`: one point for each listed case."""
        return self._outcome(lhs, rhs, self.points[: len(self._domain.cases)], certain)

    def differ(self, first: Values, second: Values) -> bool:
        """Whether two sides are other than identical, at the foot of the lowest ladder they allow."""
        for ladder in (*_SHORT, _MEDIUM):
            try:
                foot = self._way.places(self.points[0], ladder, self._sides()[0])[:RUNGS_PER_BLOCK]
                pairs = [zip(first.at(p, _BITS[0]), second.at(p, _BITS[0]), strict=True) for p, _ in foot]
            except Unresolved:
                continue
            return any(not a.overlaps(b) for pair in pairs for a, b in pair)
        return False

    def ratio_probe(self, true: Values, false: Values, base: Point) -> RatioProbe | None:
        """The furthest point at which both sides can be computed."""
        for ladder in self._ladders:
            try:
                point, octave = self._way.places(base, ladder, self._sides()[0])[-RUNGS_PER_BLOCK]
                self._measure(true, false, point, octave)
            except Unresolved:
                continue
            error = 100 * 2.0 ** (-octave * min(self._claim.order, 1))
            return RatioProbe(point, _BITS[1:3], min(0.02, max(1e-24, error)))
        return None

    def _at_special_points(self, lhs: Values, rhs: Values, typical: Outcome) -> Outcome:
        """A miss at a special point is no witness: the limit may only set in late there.

        One at an isolated point, such as a jump at 0, is usual for an approximation and is only noted.
        """
        variable, outcome = self._claim.variable, typical
        for base in self._way.special_bases(self.points):
            result = self._climb(lhs, rhs, base, self._sides()[0], [_LONG])
            if isinstance(result, Trend) or result.witness is None:
                continue
            if isolated := self._way.isolated(base):
                outcome = replace(typical, detail=f"{typical.detail}; not at {isolated}")
                continue
            values = result.witness.point.items()
            place = ", ".join(f"{name} = {value}" for name, value in values if name != variable.name)
            return Outcome(f"typical points pass, but at {place} {result.detail}")
        return outcome

    def _sides(self) -> list[Expr]:
        return self._way.sides(self.points[0])

    def _outcome(self, lhs: Values, rhs: Values, bases: Sequence[Point], certain: bool) -> Outcome:
        if not self._sides():
            return Outcome(f"the domain does not let {self._claim.variable} approach {self._claim.target}")
        trends, doubt = [], None
        for base in bases:
            for side in self._sides():
                result = self._climb(lhs, rhs, base, side, self._ladders, certain)
                if isinstance(result, Trend):
                    trends.append(result)
                elif result.witness:
                    return result
                else:
                    doubt = result
        return doubt or Outcome(
            self._describe(trends),
            passed=True,
            curve=trends[0].curve,
            radius=_radius(r for t in trends for r in t.peaks),
        )

    def _climb(
        self,
        lhs: Values,
        rhs: Values,
        base: Point,
        side: Expr,
        ladders: Sequence[Ladder],
        certain: bool = False,
    ) -> Trend | Outcome:
        """The trend, if it meets the order."""
        unreachable, doubt = "", ""
        for ladder in ladders:
            if ladder.last < self._domain.octaves:
                unreachable = "the claim holds a number so large or so small that its limit lies out of reach"
                continue
            try:
                # From the top, so that a ladder that is out of reach is given up at once.
                rungs = [
                    self._measure(lhs, rhs, *place) for place in self._way.places(base, ladder, side)[::-1]
                ]
            except Unresolved as error:
                unreachable = str(error)
                continue
            trend = Trend(rungs[::-1], self._claim.order)
            if trend.meets_order(ladder.allowance):
                if certain and self._error_beyond_logarithms(lhs, rhs, base, side) > _NEGLIGIBLE:
                    return Outcome("the error falls at first, but is large again very much nearer the limit")
                if certain and self._may_have_spikes(lhs, rhs, rungs[0], rungs[-1], trend):
                    return Outcome(
                        "a side keeps swinging, and may have spikes between the points that are tried"
                    )
                return trend
            if trend.misses_order(ladder.allowance):
                top = next(rung for rung in rungs if rung is trend.peaks[-1])
                detail = f"{self._fall(trend.slope(-3))}, where order {self._claim.order:g} is claimed"
                if (
                    trend.slope(-3) < 0.05
                    and self._error_beyond_logarithms(lhs, rhs, base, side) < _NEGLIGIBLE
                ):
                    return Outcome("the error falls only very much nearer the limit than it can be measured")
                if certain and not self._is_confirmed(lhs, rhs, top):
                    return Outcome(f"it seems that {detail}, but no second method confirms that")
                found = witness(top.point, top.lhs, top.rhs, top.entry)
                return Outcome(detail, witness=found, curve=trend.curve, radius=_radius([top]))
            doubt = "the error neither settles to the claimed order nor clearly departs from it"
            if ladder not in _SHORT:
                break  # a nearer look cannot settle what a further one leaves open
        return Outcome(doubt or unreachable)

    def _measure(self, lhs: Values, rhs: Values, point: Point, octave: float) -> Measured:
        needed = self._claim.order * octave + 24
        for bits in [bits for bits in self._precisions if bits > needed] or self._precisions[-1:]:
            with recording() as estimates:
                left, right = lhs.at(point, bits), rhs.at(point, bits)
            sizes = self._scale.at(point, bits) if self._scale else left
            with ctx.workprec(bits):
                gaps = [abs(a - b) for a, b in zip(left, right, strict=True)]
                worst = max(range(len(gaps)), key=lambda index: gaps[index].abs_upper())
                error = gaps[worst] / sum((abs(size) for size in sizes), arb(0))
                if error.is_finite() and (error.rel_accuracy_bits() > 12 or error < arb(2) ** -needed):
                    logarithm = float(error.log_base(2)) if error.rel_accuracy_bits() > 12 else -math.inf
                    entry = worst if len(gaps) > 1 else None
                    return Measured(
                        octave, logarithm, point, left[worst], right[worst], entry, bits, frozenset(estimates)
                    )
        if error.is_finite():
            raise Unresolved("the relative error is lost in the rounding of a float or the error of a method")
        raise Unresolved("the relative error has no value: the left side is zero or infinite near the limit")

    def _error_beyond_logarithms(self, lhs: Values, rhs: Values, base: Point, side: Expr) -> arb:
        """The relative error where any power has outgrown any logarithm. It is often too blurred to tell."""
        if self._cost is not Cost.ELEMENTARY:
            return arb.nan()
        point = self._way.point(base, side, sympy.exp(2**64))
        try:
            left, right = lhs.at(point, _BITS[1]), rhs.at(point, _BITS[1])
            sizes = self._scale.at(point, _BITS[1]) if self._scale else left
        except Unresolved:
            return arb.nan()
        with ctx.workprec(_BITS[1]):
            return sum(abs(a - b) for a, b in zip(left, right, strict=True)) / sum(map(abs, sizes))

    def _may_have_spikes(self, lhs: Values, rhs: Values, top: Measured, foot: Measured, trend: Trend) -> bool:
        """Whether the error could be far larger at other phases of a gate, or of a wave inside a function."""
        if not (isinstance(lhs, Side) and isinstance(rhs, Side)) or self._cost is not Cost.ELEMENTARY:
            return False
        wide = [self._way.at_every_phase(side, foot.point, top.point, top.bits) for side in (lhs, rhs)]
        if wide == [lhs, rhs]:
            return False
        left, right, size = (side.at(top.point, top.bits)[0] for side in (*wide, self._scale or lhs))
        bound = max(0.0, *map(trend.quotient, trend.peaks)) - self._claim.order * top.octave + _SPIKE_OCTAVES
        with ctx.workprec(top.bits):
            return not abs(left - right) < abs(size) * arb(2) ** bound

    def _is_confirmed(self, lhs: Values, rhs: Values, rung: Measured) -> bool:
        """Whether the values on this rung are bounded, or are found again by other methods."""
        reading = Reading(Agreement.OPEN, bits=rung.bits, estimates=rung.estimates)
        return Reader(0, rounded=False).confirmed(lhs, rhs, rung.point, reading) is reading

    def remark(self, lhs: Side, rhs: Side) -> str:
        """A last term that is wrong cannot fail a claim of a lower order, and so may pass for checked."""
        base, side = self.points[0], self._sides()[0]
        whole = self._climb(lhs, rhs, base, side, self._ladders)
        if not isinstance(whole, Trend) or not whole.is_measured():
            return ""
        top = whole.peaks[-1]
        assert isinstance(top, Measured)
        try:
            shortened = [(term, rhs.part(rest)) for term, rest in without_each_term(rhs.stated)]
            changes = [self._measure(rhs, rest, top.point, top.octave).log_error for _, rest in shortened]
        except (Unresolved, Unsupported):
            return ""
        if not shortened:
            return ""
        change = min(changes)
        term, rest = shortened[changes.index(change)]
        shorter = self._climb(lhs, rest, base, side, self._ladders)
        if isinstance(shorter, Trend) and shorter.is_measured() and shorter.slope() > whole.slope() - 0.1:
            # A term far below the error is beyond the order of the formula, and says nothing about it.
            verb = "does not improve the order" if change > top.log_error - 8 else "is too small to be tested"
            return f"; the last term, {term}, {verb}"
        return ""

    def _power(self, order: str) -> str:
        variable, target = self._claim.variable, self._claim.target
        return f"{variable}^-{order}" if target.is_infinite else f"|{variable - target}|^{order}"

    def _fall(self, slope: float) -> str:
        if slope > 50:
            return "the relative error falls faster than any power"
        if slope < 0.05:
            return "the relative error does not fall"
        return f"the relative error falls as {self._power(f'{slope:.2f}')}"

    def _describe(self, trends: list[Trend]) -> str:
        count = f"{len(trends)} point{'s' * (len(trends) > 1)}"
        measured = [trend for trend in trends if trend.is_measured()]
        if not measured:
            return f"the error is far below the claimed order, and too small to measure, at {count}"
        slope = sorted(trend.slope() for trend in measured)[len(measured) // 2]
        bound = max(trend.quotient(rung) for trend in measured for rung in trend.peaks)
        place = self._way.reach(min(trend.peaks[-1].octave for trend in measured))
        within = f"{2.0 ** min(bound, 1000):.2g} {self._power(f'{self._claim.order:g}')}"
        return f"{self._fall(slope)} at {count}, and is within {within} as far as {place}"
