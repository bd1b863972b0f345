"""What one point shows about two sides that are claimed to be equal, and whether that is certain."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import reduce

from flint import acb, arb, ctx

from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import StatedInfinity, Values, place, witness
from sigmacheck.check.numeric.balls import GUARD_RATIO, Divergent, Doubtful, Outside, Unresolved
from sigmacheck.check.numeric.divergence import SAMPLED_GROWTH
from sigmacheck.check.numeric.rigour import avoiding, recording
from sigmacheck.check.verdicts import Witness

# A float such as 1 - 0.999999 has lost digits before the checker sees it.
_ROUNDING_MARGIN = 10_000
LEAST_SECOND_BITS = 128
_DIVERGENCE_BITS = (864, 2304)


class Agreement(Enum):
    EQUAL = auto()
    VANISH = auto()  # both are zero within their error, which has not yet been seen to shrink
    POLE = auto()  # a side has no value here
    DOUBT = auto()  # something speaks against the claim, but not with certainty
    OPEN = auto()


@dataclass(frozen=True)
class Reading:
    result: Agreement | Witness
    reason: str = ""
    bits: int = 0
    # The methods whose radii are estimates and not bounds.
    estimates: frozenset[str] = frozenset()
    # The largest difference that the balls allow.
    gap: arb | None = None
    is_zero: bool = False
    is_infinite: bool = False


class Reader:
    """`rounded` says that a side holds a rounded float, so that it cannot agree beyond `digits`."""

    def __init__(self, digits: int, rounded: bool) -> None:
        self._digits, self._rounded = digits, rounded

    def read(self, lhs: Values, rhs: Values, point: Point, precisions: tuple[int, ...]) -> Reading:
        """A witness from here is fit for an accusation only once it is `confirmed`."""
        reading = Reading(Agreement.OPEN)
        for attempt, bits in enumerate(precisions):
            try:
                reading = self._at(lhs, rhs, point, bits)
                if reading.result is Agreement.VANISH and len(precisions) > 1:
                    reading = self._cancelled(lhs, rhs, point, reading)
            except Divergent:
                return self._divergence(lhs, rhs, point, bits)
            except Outside as error:
                if any(_has_value(side, point, bits) for side in (lhs, rhs)):
                    return Reading(Agreement.DOUBT, f"only one side has a value{place(point)}: {error}")
                return Reading(Agreement.OPEN, str(error))
            except Unresolved as error:
                reading = Reading(Agreement.OPEN, str(error))
                if attempt:
                    break
            if isinstance(reading.result, Witness) or reading.result is Agreement.EQUAL:
                break
        return reading

    def _at(self, lhs: Values, rhs: Values, point: Point, bits: int) -> Reading:
        with recording() as estimates:
            pairs = list(zip(lhs.at(point, bits), rhs.at(point, bits), strict=True))
        with ctx.workprec(bits):
            gap = reduce(arb.max, (abs(left - right).abs_upper() for left, right in pairs))
            return replace(self._compare(pairs, point), bits=bits, estimates=frozenset(estimates), gap=gap)

    def _cancelled(self, lhs: Values, rhs: Values, point: Point, reading: Reading) -> Reading:
        """Both sides are zero within their radius, which is the rounding of the terms that cancel.

        If that radius falls as the precision rises, the sum is zero to so many of the terms' own digits.
        """
        assert reading.gap is not None
        if self._rounded:
            is_zero = reading.gap < arb(10) ** -self._digits
        else:
            coarse = self._at(lhs, rhs, point, 2 * reading.bits // 3)
            is_zero = reading.gap * arb(2) ** ((reading.bits - coarse.bits) // 4) <= coarse.gap
            is_zero = is_zero and coarse.result in (Agreement.VANISH, Agreement.EQUAL)
        return replace(reading, result=Agreement.EQUAL, is_zero=True) if is_zero else reading

    def confirmed(self, lhs: Values, rhs: Values, point: Point, reading: Reading) -> Reading:
        """A witness stands if its radii are bounds, or if other methods find the same values."""
        if not reading.estimates:
            return reading
        if reading.is_infinite:
            return self._confirmed_divergence(lhs, rhs, point, reading)
        first = [*lhs.at(point, reading.bits), *rhs.at(point, reading.bits)]
        doubt = Reading(
            Agreement.DOUBT, f"the sides seem to differ{place(point)}, but no second method confirms that"
        )
        for bits in sorted(
            {_bits_to_tell_apart(first, reading.bits), max(reading.bits, 3 * LEAST_SECOND_BITS)}
        ):
            try:
                with avoiding(reading.estimates):
                    left, right = lhs.at(point, bits), rhs.at(point, bits)
            except Unresolved:
                continue
            with ctx.workprec(bits):
                second = self._compare(list(zip(left, right, strict=True)), point).result
            agree = all(one.overlaps(other) for one, other in zip(first, [*left, *right], strict=True))
            if isinstance(second, Witness) and agree:
                return reading
            if not agree:
                # A second method that bears the claim out overrules the first.
                result = Agreement.DOUBT if isinstance(second, Witness) else Agreement.OPEN
                doubt = Reading(result, f"two methods disagree on the value{place(point)}")
        return doubt

    def is_contradicted(self, lhs: Values, rhs: Values, point: Point, reading: Reading) -> bool:
        """Whether other methods find that sides differ where the first ones found them equal."""
        if not reading.estimates or reading.is_infinite:
            return False
        with avoiding(reading.estimates):
            second = self.read(lhs, rhs, point, (LEAST_SECOND_BITS,))
            if not isinstance(second.result, Witness):
                return False
            return isinstance(self.read(lhs, rhs, point, (reading.bits,)).result, Witness)

    def _compare(self, pairs: list[tuple[acb, acb]], point: Point) -> Reading:
        results = set()
        for index, (left, right) in enumerate(pairs):
            if not (left.is_finite() and right.is_finite()):
                results.add(Agreement.POLE)
                continue
            gap = abs(left - right)
            allowed = max(left.abs_lower(), right.abs_lower()) * arb(10) ** -self._digits
            if gap > (allowed if self._rounded else 0):
                if self._rounded and min(left.abs_lower(), right.abs_lower()) == 0:
                    return Reading(Agreement.OPEN, "a rounded float is compared with zero")
                if self._rounded and gap < allowed * _ROUNDING_MARGIN:
                    return Reading(Agreement.OPEN, "the sides differ by what may be the rounding of a float")
                return Reading(witness(point, left, right, index if len(pairs) > 1 else None))
            if gap <= allowed:
                results.add(Agreement.EQUAL)
            elif left.contains(0) and right.contains(0):
                results.add(Agreement.VANISH)
            else:
                results.add(Agreement.OPEN)
        worst = next(
            r for r in (Agreement.OPEN, Agreement.POLE, Agreement.VANISH, Agreement.EQUAL) if r in results
        )
        hint = ": write rounded floats as exact numbers" if self._rounded else ""
        return Reading(worst, f"the sides could not be computed to {self._digits} digits{hint}")

    def _divergence(self, lhs: Values, rhs: Values, point: Point, bits: int) -> Reading:
        """A finite value against a divergent one is a witness, and so is +∞ against -∞."""
        try:
            with recording() as estimates:
                left, right = (_value_or_infinity(side, point, bits) for side in (lhs, rhs))
        except Unresolved as error:
            return Reading(Agreement.OPEN, str(error))
        infinite = [side for side in (left, right) if isinstance(side, Divergent)]
        if not infinite:
            return Reading(Agreement.OPEN, "a side has a value at one precision, and none at another")
        found = Reading(Agreement.OPEN, str(infinite[0]), bits, frozenset(estimates), is_infinite=True)
        if len(infinite) == 1:
            finite = right if isinstance(left, Divergent) else left
            if not finite.is_finite():  # type: ignore[union-attr]
                return replace(found, result=Agreement.POLE)
            is_stated = isinstance(infinite[0], StatedInfinity)
            texts = (_infinity_text(side) if is_stated else "zoo" for side in infinite)
            shown = [next(texts) if isinstance(side, Divergent) else side for side in (left, right)]
            return replace(found, result=witness(point, shown[0], shown[1]))
        is_stated = any(isinstance(side, StatedInfinity) for side in infinite)
        if not is_stated or any(side.direction is None for side in infinite):
            return replace(found, reason="both sides are infinite, or have no value")
        if infinite[0].points_as(infinite[1]):
            equal = replace(found, result=Agreement.EQUAL)
            return self._confirmed_divergence(lhs, rhs, point, equal) if estimates else equal
        differing = witness(point, _infinity_text(infinite[0]), _infinity_text(infinite[1]))
        return replace(found, result=differing, reason="the sides are infinite in different directions")

    def _confirmed_divergence(self, lhs: Values, rhs: Values, point: Point, reading: Reading) -> Reading:
        for side in (lhs, rhs):
            with recording() as estimates:
                first = _value_or_infinity(side, point, reading.bits)
            if not estimates:
                continue
            try:
                if isinstance(first, Divergent):
                    _diverges_again(side, point)
                    continue
                with avoiding(estimates):
                    second = side.at(point, max(reading.bits // 2, LEAST_SECOND_BITS))[0]
            except Doubtful as error:
                return Reading(Agreement.DOUBT, str(error))
            except Unresolved as error:
                is_late = isinstance(first, Divergent)
                return Reading(Agreement.OPEN if is_late else Agreement.DOUBT, str(error))
            if not second.overlaps(first):
                return Reading(Agreement.DOUBT, f"two methods disagree on the value{place(point)}")
        return reading


def _diverges_again(side: Values, point: Point) -> None:
    """Return if a second method finds the side infinite too, and otherwise raise the reason."""
    for bits in _DIVERGENCE_BITS:
        try:
            with avoiding([SAMPLED_GROWTH]):
                side.at(point, bits)
        except Divergent:
            return
        except Doubtful:
            if bits == _DIVERGENCE_BITS[-1]:
                raise
        else:
            raise Unresolved("an integral or a series is too close to diverging")


def _value_or_infinity(side: Values, point: Point, bits: int) -> acb | Divergent:
    try:
        return side.at(point, bits)[0]
    except Divergent as error:
        return error


def _infinity_text(infinity: Divergent) -> str:
    names = {"oo": 1, "-oo": -1, "oo*I": 1j, "-oo*I": -1j}
    return next((name for name, way in names.items() if infinity.points_as(Divergent("", acb(way)))), "zoo")


def _has_value(side: Values, point: Point, bits: int) -> bool:
    try:
        return all(value.is_finite() for value in side.at(point, bits))
    except Unresolved:
        return False


def _bits_to_tell_apart(values: list[acb], bits: int) -> int:
    """A second method need only see the same difference. `values` are those of both sides in turn."""
    with ctx.workprec(bits):
        half = len(values) // 2
        gap = max(
            abs(left - right).abs_lower() for left, right in zip(values[:half], values[half:], strict=True)
        )
        size = max(value.abs_upper() for value in values if value.is_finite())
        needed = float((size / gap).log_base(2)) if gap > 0 else math.inf
    return int(min(max(GUARD_RATIO * (needed + 24), LEAST_SECOND_BITS), bits))
