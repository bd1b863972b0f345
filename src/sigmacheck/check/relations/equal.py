"""The test of an equation: both sides at typical points, and then wherever the claim might break."""

from collections.abc import Iterable

from sigmacheck.check.language.breaks import untried_spike
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.floats import ROUNDED_DIGITS
from sigmacheck.check.language.sides import Side, Values, place
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import GUARD_RATIO, Cost
from sigmacheck.check.proof import prove
from sigmacheck.check.relations.base import RatioProbe, Relation
from sigmacheck.check.relations.faint_terms import faint_terms
from sigmacheck.check.relations.places import EFFORTS, Places
from sigmacheck.check.relations.reading import Agreement, Reader, Reading
from sigmacheck.check.verdicts import Evidence, Outcome, Radius, Verdict, Witness

# A second opinion is dear, and one that fails at a few points will fail at the others.
_MOST_DOUBTS = 3


class Equality(Relation):
    """One certain witness refutes. A pass needs every typical point, and no doubt at any other."""

    passing, is_exact = Verdict.HOLDS, True

    def __init__(self, domain: Domain, cost: Cost, rounded: bool, sides: Iterable[Side] = ()) -> None:
        self.cost, self.effort, self._rounded = cost, EFFORTS[cost], rounded
        self.digits = min(self.effort.digits, ROUNDED_DIGITS) if rounded else self.effort.digits
        self.sides = list(sides)
        self._places = Places(domain, self.sides, cost, rounded)
        self.points = self._places.typical
        self._domain, self._reader = domain, Reader(self.digits, rounded)

    @classmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Equality":
        return cls(statement.domain, max(lhs.cost(), rhs.cost()), lhs.rounded or rhs.rounded, (lhs, rhs))

    def prove(self, lhs: Side, rhs: Side) -> Evidence | None:
        return prove(lhs, rhs, self._domain)

    def ratio_probe(self, true: Values, false: Values, base: Point) -> RatioProbe:
        return RatioProbe(base, self.effort.precisions, 10.0 ** (2 - min(self.digits, 30)))

    def refute(self, lhs: Values, rhs: Values, certain: bool = False) -> Outcome:
        """Typical points only."""
        return self._outcome(lhs, rhs, (), proved=True, certain=certain)

    def judge(self, lhs: Values, rhs: Values, proved: bool = False) -> Outcome:
        for point in self._places.telling():
            if (reading := self._special(lhs, rhs, point)).is_infinite and isinstance(
                reading.result, Witness
            ):
                reading = self._reader.confirmed(lhs, rhs, point, reading)
                if isinstance(reading.result, Witness):
                    return Outcome(reading.reason, witness=reading.result, radius=_radius([reading]))
        compared: list[tuple[Point, Reading]] = []
        outcome = self._outcome(lhs, rhs, self._places.special(), proved, certain=True, compared=compared)
        if not outcome.passed or self._rounded:
            return outcome
        return self._closer_look(lhs, rhs, compared, proved) or outcome

    def _closer_look(
        self, lhs: Values, rhs: Values, compared: list[tuple[Point, Reading]], proved: bool
    ) -> Outcome | None:
        """Only more digits tell tanh(x + 1000) from 1, or a tiny integral from zero. None if all is well."""
        first, reading = next(
            (pair for pair in compared if self._agrees(pair[1])), (self.points[0], Reading(Agreement.OPEN))
        )
        precisions, looks = self.effort.precisions, []
        if self.cost is Cost.ELEMENTARY:
            looks = [(first, precisions[-1])]
        elif reading.is_zero:
            looks = [(first, bits) for bits in (precisions[1:2] if first or proved else precisions[1:])]
        unseen = None
        sides = [side for side in (lhs, rhs) if isinstance(side, Side)]
        for faint in (each for side in sides for each in faint_terms(side, compared, self._places)):
            guard = GUARD_RATIO if self.cost >= Cost.LIMIT and faint.must_be_seen else 1
            bits = faint.reading.bits + faint.more_bits * guard
            is_seen = bits <= self.effort.most_bits
            looks += [(faint.point, int(bits))] if is_seen else []
            if is_seen and faint.must_be_seen:
                closer = self._reader.read(lhs, rhs, faint.point, (int(bits),))
                is_seen = closer.result in (Agreement.EQUAL, Agreement.VANISH)
            unseen = unseen if is_seen or not faint.must_be_seen else faint.term
        for point, bits in looks:
            if isinstance((closer := self._reader.read(lhs, rhs, point, (bits,))).result, Witness):
                closer = self._reader.confirmed(lhs, rhs, point, closer)
                if not isinstance(closer.result, Witness):
                    return Outcome(closer.reason)
                return Outcome(
                    "the sides differ, though only slightly", witness=closer.result, radius=_radius([closer])
                )
        if spike := untried_spike(self._domain, self.sides, self.points[0]):
            return Outcome(f"a limit may jump near {spike}, at a place that is not known exactly")
        if proved:
            return None
        if unseen is not None:
            return Outcome(f"the term {unseen} is too small beside the others to be tested")
        if self.cost < Cost.NESTED and self._reader.is_contradicted(lhs, rhs, first, reading):
            return Outcome(f"two methods disagree on the value{place(first)}")
        return None

    def differ(self, first: Values, second: Values) -> bool:
        return self.refute(first, second).witness is not None

    def agrees_at(self, lhs: Values, rhs: Values, point: Point) -> bool | None:
        """One look at one point. None if that shows nothing, as at a pole."""
        reading = self._reader.read(lhs, rhs, point, self.effort.precisions[:1])
        if isinstance(reading.result, Witness) or reading.result is Agreement.DOUBT:
            return False
        return self._agrees(reading) or None

    def _agrees(self, reading: Reading) -> bool:
        is_tiny = reading.gap is not None and reading.gap < 10.0**-self.digits
        return reading.result is Agreement.EQUAL or (reading.result is Agreement.VANISH and is_tiny)

    def _outcome(
        self,
        lhs: Values,
        rhs: Values,
        special: Iterable[Point],
        proved: bool,
        certain: bool,
        compared: list[tuple[Point, Reading]] | None = None,
    ) -> Outcome:
        readings: list[Reading] = []
        doubts: list[str] = []
        precisions, unconfirmed = self.effort.precisions, 0
        for points, remark in ((self.points, ""), (special, " at a special point")):
            for point in points:
                reading = (
                    self._special(lhs, rhs, point)
                    if remark
                    else self._reader.read(lhs, rhs, point, precisions)
                )
                if isinstance(reading.result, Witness) and certain:
                    reading = self._reader.confirmed(lhs, rhs, point, reading)
                    unconfirmed += reading.result is Agreement.DOUBT
                if isinstance(reading.result, Witness):
                    detail = reading.reason or f"the sides differ{remark}"
                    return Outcome(detail, witness=reading.result, radius=_radius([reading]))
                doubts += [reading.reason] * (reading.result is Agreement.DOUBT)
                # An integral that no method can compute beyond a threshold may well diverge there.
                has_failed = reading.result is Agreement.OPEN and reading.gap is None
                if remark and has_failed and not proved and self._places.stands_for_a_cell(point):
                    doubts.append(f"past a threshold of the claim,{place(point)}, {reading.reason}")
                if unconfirmed >= _MOST_DOUBTS:
                    return Outcome(doubts[0])
                if compared is not None and reading.gap is not None and reading.gap.is_finite():
                    compared.append((point, reading))
                readings.append(reading if remark else self._typical(reading, point))
        return Outcome(doubts[0]) if doubts else self._tally(readings, proved)

    def _special(self, lhs: Values, rhs: Values, point: Point) -> Reading:
        """One look, and a closer one where that is cheap and would be enough."""
        first, second = self.effort.precisions[:2]
        reading = self._reader.read(lhs, rhs, point, (first,))
        is_blurred = reading.result in (Agreement.OPEN, Agreement.VANISH) and not self._agrees(reading)
        if (
            is_blurred
            and self.cost < Cost.LIMIT
            and reading.gap is not None
            and reading.gap < 2 ** (second - first)
        ):
            return self._reader.read(lhs, rhs, point, (second,))
        return reading

    def _typical(self, reading: Reading, point: Point) -> Reading:
        """A point that was drawn at random lands on a pole only through its integers."""
        if reading.result is Agreement.VANISH:
            return Reading(Agreement.OPEN, "both sides are zero within an error that does not shrink")
        is_chance = reading.result is Agreement.POLE and not all(value.is_Integer for value in point.values())
        if is_chance and not any(side.has_pole(point) for side in self.sides):
            return Reading(Agreement.OPEN, f"no finite value was found for a side{place(point)}")
        return reading

    def _tally(self, readings: list[Reading], proved: bool) -> Outcome:
        """`readings` are those of the typical points, and then those of the special ones."""
        drawn = readings[: len(self.points)]
        agreed = sum(reading.result is Agreement.EQUAL for reading in drawn)
        unresolved = [reading.reason for reading in drawn if reading.result is Agreement.OPEN]
        if unresolved and not (proved and 2 * agreed >= len(drawn)):
            return Outcome(unresolved[0])
        if 3 * agreed < len(drawn):
            return Outcome("a side has no finite value")
        good = [reading for reading in readings if self._agrees(reading)]
        count = f"{len(good)} point{'s' * (len(good) > 1)}"
        is_infinite = all(reading.is_infinite for reading in good)
        detail = (
            f"both sides are infinite at {count}"
            if is_infinite
            else f"agrees to {self.digits} digits at {count}"
        )
        poles = [p for p, r in zip(self.points, drawn, strict=True) if r.result is Agreement.POLE]
        remark = f"; a side has no value at others,{place(poles[0], 'such as')}" if poles else ""
        return Outcome(detail + remark, passed=True, radius=_radius(good))


def _radius(readings: Iterable[Reading]) -> Radius:
    return Radius.ESTIMATE if any(reading.estimates for reading in readings) else Radius.BOUND
