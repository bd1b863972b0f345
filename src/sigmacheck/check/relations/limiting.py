"""What O() and ~ share: the gap between the sides is measured in some unit, all the way to a limit."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import sympy
from flint import acb, arb, ctx
from sympy import Basic, Expr, I

from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import Side, Values, place, witness
from sigmacheck.check.numeric.balls import GUARD_RATIO, Cost, Unresolved
from sigmacheck.check.numeric.envelope import ARITHMETIC
from sigmacheck.check.numeric.rigour import recording
from sigmacheck.check.numeric.swings import covered
from sigmacheck.check.relations.base import RatioProbe, Relation
from sigmacheck.check.relations.growth import Growth
from sigmacheck.check.relations.ladders import AXES, Ladder, Way
from sigmacheck.check.relations.reading import Agreement, Reader, Reading
from sigmacheck.check.verdicts import Outcome, Radius

# exp(-1/z⁴) is tiny along all four axes.
DIRECTIONS = (*AXES, (3 + 4 * I) / 5)

# The first ladder on which both sides can be computed, and which decides, gives the outcome.
_LONG, _MEDIUM, *_SHORT = (
    Ladder(first, last, is_geometric=True) for first, last in ((14, 384), (7, 32), (4, 9), (5, 13))
)
_BITS = (192, 576, 1728, 5184, 15552)
_SPIKE = 2**10


@dataclass(frozen=True)
class Measure:
    """`size` is the gap between `lhs` and `rhs`, in the relation's unit."""

    point: Point
    octave: float
    size: arb
    lhs: acb
    rhs: acb
    bits: int
    estimates: frozenset[str]


@dataclass(frozen=True)
class Climb:
    """One ladder, from the foot up. `sees_logarithms` if it is long enough to show a slow change."""

    rungs: Sequence[Measure]
    growth: Growth
    sees_logarithms: bool
    # The size where any power has outgrown any logarithm, and far beyond. It is often too blurred to tell.
    remote: arb
    remoter: arb
    # Whether the unit keeps passing through zero, so that its envelope was taken.
    is_by_envelope: bool

    @property
    def is_long(self) -> bool:
        return self.rungs[-1].octave > 2 * _MEDIUM.last


class Limiting(Relation):
    """`unit` is what the gap is divided by."""

    # Whether a pass against the envelope of a unit that oscillates is a pass of the claim.
    accepts_envelope: ClassVar[bool]

    def __init__(self, way: Way, unit: Side, sides: Sequence[Side]) -> None:
        self._way, self._unit, self._sides = way, unit, sides
        # A rounded float stops the gap from falling long before the top of the long ladder.
        floor = Cost.QUADRATURE if any(side.rounded for side in sides) else Cost.ELEMENTARY
        self._cost = max(floor, *(side.cost() for side in (unit, *sides)))
        is_dear = self._cost >= Cost.QUADRATURE
        self._ladders = [_LONG, _MEDIUM, *_SHORT][is_dear:]
        self._precisions: Sequence[int] = _BITS[:3] if is_dear else _BITS
        self._accuracy = 20 if is_dear else 64
        self._bases = way.bases(self._cost)
        self._passed: list[Climb] = []
        self._has_logarithm = any(side.stated.has(sympy.log) for side in (unit, *sides))
        self._has_odd_powers = any(_has_odd_powers(side.unfolded(self._bases[0])) for side in (unit, *sides))

    @abstractmethod
    def _passes(self, climb: Climb) -> bool: ...

    @abstractmethod
    def _fault(self, climb: Climb) -> str:
        """In words, if the ladder shows the claim to be false."""

    @abstractmethod
    def _describe(self, climbs: Sequence[Climb]) -> str: ...

    def _size(self, left: Sequence[acb], right: Sequence[acb], unit: arb, point: Point, bits: int) -> arb:
        return sum((abs(a - b) for a, b in zip(left, right, strict=True)), arb(0)) / unit

    def judge(self, lhs: Values, rhs: Values, proved: bool = False) -> Outcome:
        outcome, self._passed = self._outcome(lhs, rhs, self._bases, certain=True)
        is_cheap = self._cost is Cost.ELEMENTARY
        return self._at_special_points(lhs, rhs, outcome) if outcome.passed and is_cheap else outcome

    def refute(self, lhs: Values, rhs: Values, certain: bool = False) -> Outcome:
        return self._outcome(lhs, rhs, self._bases[: len(self._way.domain.cases)], certain)[0]

    def differ(self, first: Values, second: Values) -> bool:
        for climb in self._passed[:1]:
            for rung in climb.rungs[:4]:
                try:
                    pairs = zip(
                        first.at(rung.point, rung.bits), second.at(rung.point, rung.bits), strict=True
                    )
                except Unresolved:
                    continue
                if not all(a.overlaps(b) for a, b in pairs):
                    return True
        return False

    def ratio_probe(self, true: Values, false: Values, base: Point) -> RatioProbe | None:
        for ladder in self._ladders:
            try:
                for side in self._way.sides(base)[:1]:
                    point, octave = self._way.places(base, ladder, side)[-4]
                    if not any(each.at(point, _BITS[1])[0].contains(0) for each in (true, false)):
                        return RatioProbe(point, _BITS[1:3], min(0.02, max(1e-24, 100 * 2.0**-octave)))
            except Unresolved:
                continue
        return None

    def scope(self) -> str | None:
        if not self._passed:
            return None
        reach = self._way.reach(min(climb.rungs[-1].octave for climb in self._passed))
        ways = self._way.sides(self._bases[0])
        sides = " from both sides" if ways == [1, -1] else f" from {len(ways)} directions" * (len(ways) > 1)
        return f"{self._way.variable} → {self._way.target}{sides}, as far as {reach}"

    def _at_special_points(self, lhs: Values, rhs: Values, typical: Outcome) -> Outcome:
        """A miss there is no witness, since the limit may only set in late. An isolated one is just noted."""
        outcome, way = typical, self._way
        for base in way.special_bases(self._bases):
            for side in way.sides(base)[:1]:
                result = self._climbed(lhs, rhs, base, side, [_LONG], certain=False)
                if isinstance(result, Climb) or result.witness is None:
                    continue
                if not (isolated := way.isolated(base)):
                    others = {symbol: value for symbol, value in base.items() if symbol != way.variable}
                    return Outcome(f"typical points pass, but{place(others)} {result.detail}")
                outcome = replace(typical, detail=f"{typical.detail}; not at {isolated}")
        return outcome

    def _outcome(
        self, lhs: Values, rhs: Values, bases: Sequence[Point], certain: bool
    ) -> tuple[Outcome, list[Climb]]:
        climbs, doubt = [], None
        for base in bases:
            for side in self._way.sides(base):
                result = self._climbed(lhs, rhs, base, side, self._ladders, certain)
                if isinstance(result, Climb):
                    climbs.append(result)
                elif result.witness:
                    return result, []
                else:
                    doubt = result
        if doubt or not climbs:
            barred = f"the domain does not let {self._way.variable} approach {self._way.target}"
            return doubt or Outcome(barred), []
        radius = _radius([rung for climb in climbs for rung in climb.rungs])
        return Outcome(self._describe(climbs), passed=True, curve=_curve(climbs[0]), radius=radius), climbs

    def _climbed(
        self, lhs: Values, rhs: Values, base: Point, side: Expr, ladders: Sequence[Ladder], certain: bool
    ) -> Climb | Outcome:
        """The climb, if it bears the claim out."""
        unreachable, doubt = "", ""
        for ladder in ladders:
            try:
                climb = self._climb(lhs, rhs, base, side, ladder)
                with ctx.workprec(_BITS[0]):
                    passes, fault = self._passes(climb), self._fault(climb)
                if passes and not fault:
                    reason = self._reservation(lhs, rhs, climb) if certain else ""
                    return Outcome(reason) if reason else climb
            except Unresolved as error:
                unreachable = str(error)
                continue
            if fault and not passes:
                return self._accusation(lhs, rhs, climb, fault + self._from(side, base), certain)
            doubt = "the error neither settles as claimed nor clearly departs from that"
            if ladder is _LONG:
                break  # a nearer look cannot settle what a further one leaves open
        return Outcome(doubt or unreachable)

    def _from(self, side: Expr, base: Point) -> str:
        if side == self._way.sides(base)[0]:
            return ""
        return ", from below" if side == -1 else f", along the direction {side} of the complex plane"

    def _accusation(self, lhs: Values, rhs: Values, climb: Climb, fault: str, certain: bool) -> Outcome:
        # The foot of the ladder is the point that is easiest to look at again.
        foot, top = (
            next(rung for rung in climb.rungs if rung.size is climb.growth.peaks[end][1]) for end in (0, -1)
        )
        shown = foot if top.lhs.overlaps(top.rhs) or not foot.lhs.overlaps(foot.rhs) else top
        reading = Reading(Agreement.OPEN, bits=top.bits, estimates=top.estimates)
        if certain and Reader(0, rounded=False).confirmed(lhs, rhs, top.point, reading) is not reading:
            return Outcome(f"it seems that {fault}, but no second method confirms that")
        found = witness(shown.point, shown.lhs, shown.rhs)
        return Outcome(fault, witness=found, curve=_curve(climb), radius=_radius([top]))

    def _reservation(self, lhs: Values, rhs: Values, climb: Climb) -> str:
        """Why a ladder that looks well is still no pass."""
        if climb.is_by_envelope and not self.accepts_envelope:
            return "the O() has a factor that keeps passing through zero: add it as a term of its own"
        arithmetic = (part for side in self._sides for part in side.stated.atoms(*ARITHMETIC))
        if irregular := next((part for part in arithmetic if part.has(self._way.variable)), None):
            return f"{irregular} may be far larger or smaller at rare integers than at those that are tried"
        foot, top = climb.rungs[0], climb.rungs[-1]
        wide = [
            self._way.at_every_phase(side, foot.point, top.point, top.bits)
            if isinstance(side, Side)
            else side
            for side in (lhs, rhs)
        ]
        if wide == [lhs, rhs]:
            return ""
        left, right, unit = (side.at(top.point, top.bits) for side in (*wide, self._unit))
        with ctx.workprec(top.bits):
            size = self._size(left, right, sum(map(abs, unit), arb(0)), top.point, top.bits)
            is_tame = size < self._ceiling(climb)
        return (
            "" if is_tame else "a side keeps swinging, and may have spikes between the points that are tried"
        )

    def _ceiling(self, climb: Climb) -> arb:
        """What the size may come to at other phases of a wave."""
        return _SPIKE * max(size.upper() for _, size in climb.growth.peaks[-2:]).max(arb(2) ** -64)

    def _climb(self, lhs: Values, rhs: Values, base: Point, side: Expr, ladder: Ladder) -> Climb:
        way = self._way
        if ladder.last < way.domain.octaves:
            raise Unresolved("the claim holds a number so large or so small that its limit lies out of reach")
        places = way.places(base, ladder, side)
        ends = places[0][0], places[-1][0], _BITS[1]
        waves = [
            each for each in way.swinging(self._unit, *ends) if isinstance(each.part, (sympy.sin, sympy.cos))
        ]
        envelope = self._unit.part(covered(self._unit.unfolded(base), waves)) if waves else None
        if envelope and not any(value.contains(0) for value in envelope.at(*ends[1:])):
            envelope = None
        # From the top, so that a ladder that is out of reach is given up at once.
        rungs = [self._measure(lhs, rhs, envelope, *each) for each in reversed(places)][::-1]
        may_swing = any(way.swinging(each, *ends) for each in (self._unit, *self._sides))
        with ctx.workprec(_BITS[0]):
            growth = Growth([(rung.octave, rung.size) for rung in rungs], may_swing)
        # log(x) + 1000 is nearly a constant on any of the ladders.
        sees_logarithms = ladder.last > _SHORT[0].last and 2**way.domain.octaves < ladder.last**2 / 4
        sees_logarithms = sees_logarithms and (ladder is _LONG or not self._has_odd_powers)
        remote, remoter = (self._remote(lhs, rhs, way.point(base, side, sympy.exp(2**k))) for k in (64, 128))
        return Climb(rungs, growth, sees_logarithms, remote, remoter, envelope is not None)

    def _measure(
        self, lhs: Values, rhs: Values, envelope: Side | None, point: Point, octave: float
    ) -> Measure:
        size, needed, guard = arb.nan(), 0.0, GUARD_RATIO if self._cost >= Cost.LIMIT else 1
        for bits in self._precisions:
            if bits < needed:
                continue
            with recording() as estimates:
                left, right, units = (side.at(point, bits) for side in (lhs, rhs, envelope or self._unit))
                with ctx.workprec(bits):
                    unit = sum((value.abs_upper() if envelope else abs(value) for value in units), arb(0))
                    size = self._size(left, right, unit, point, bits)
            if size.is_finite() and (
                size.rel_accuracy_bits() > self._accuracy or size < 2.0**-self._accuracy
            ):
                if size.rel_accuracy_bits() > self._accuracy or bits > _BITS[0]:
                    worst = max(range(len(left)), key=lambda entry: (left[entry] - right[entry]).abs_upper())
                    return Measure(point, octave, size, left[worst], right[worst], bits, frozenset(estimates))
            elif unit > 0 and abs(right[0]) > 0 and right[0].rel_accuracy_bits() > 8:
                needed = guard * float((abs(right[0]) / unit).log_base(2))
        if size.is_finite():
            raise Unresolved("the error is lost in rounding, or in the error of a method")
        raise Unresolved("the error has no value near the limit")

    def _remote(self, lhs: Values, rhs: Values, point: Point) -> arb:
        if self._cost is not Cost.ELEMENTARY:
            return arb.nan()
        bits = _BITS[1]
        try:
            left, right, units = (each.at(point, bits) for each in (lhs, rhs, self._unit))
            with ctx.workprec(bits):
                return self._size(left, right, sum(map(abs, units), arb(0)), point, bits)
        except Unresolved:
            return arb.nan()


def _has_odd_powers(side: Basic) -> bool:
    """Whether a power of h might be so small as to pass for a logarithm, as in Σ k^-1.01."""
    exponents = [power.exp for power in side.atoms(sympy.Pow) if power.base.free_symbols]
    exponents += [order for part in side.atoms(sympy.Function) for order in part.args[:-1]]
    return not all(
        isinstance(each, Expr) and ((4 * each).is_integer or (3 * each).is_integer) for each in exponents
    )


def rounded(size: arb) -> str:
    if size.is_zero() or 1e-300 < size < 1e300:
        return f"{float(size):.3g}"
    return "over 1e300" if size > 1 else "1e-300"


def _radius(rungs: Sequence[Measure]) -> Radius:
    return Radius.ESTIMATE if any(rung.estimates for rung in rungs) else Radius.BOUND


def _curve(climb: Climb) -> tuple[tuple[float, float], ...]:
    logarithms = ((rung.octave, float(rung.size.log_base(2))) for rung in climb.rungs if rung.size > 0)
    return tuple(pair for pair in logarithms if abs(pair[1]) < 1e300)
