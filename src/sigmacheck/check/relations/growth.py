"""Read off a few sizes, on the way to a limit, whether they stay bounded, settle, or grow for ever.

Write L for log(1/h). The sizes are taken at even steps of log L, so that a + b/L closes in on its limit
by a constant ratio at each step, while even log L climbs by steps that do not shrink. A size such as
L/(L + 1000) climbs too, but its power of L falls ever faster, which gives it away.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import acb, arb

from sigmacheck.check.numeric.extrapolation import polynomial
from sigmacheck.check.relations.trend import RUNGS_PER_BLOCK

# log2 of 1/h, and the size there.
Sample = tuple[float, arb]

# The least power of 1/h that is told from a logarithm on any ladder.
_CLEAR_POWER = 0.3


class Growth:
    """`samples` run from the foot of a ladder to its top. `may_swing` says that the formula has a wave."""

    def __init__(self, samples: Sequence[Sample], may_swing: bool = False) -> None:
        starts = range(0, len(samples), RUNGS_PER_BLOCK)
        self._blocks = [samples[start : start + RUNGS_PER_BLOCK] for start in starts]
        rises = [bool(b > a) for (_, a), (_, b) in pairwise(samples) if not a.overlaps(b)]
        self.is_smooth = sum(one != other for one, other in pairwise(rises)) < 3
        self.may_swing = may_swing or not self.is_smooth
        # The worst rung of each block follows the envelope of a size that oscillates.
        self.peaks = [
            block[-1] if self.is_smooth else max(block, key=lambda sample: sample[1].upper())
            for block in self._blocks
        ]

    def is_bounded(self, slowly: bool) -> bool:
        """Unless it may settle `slowly`, as 1/L does, it must do so as a power of h."""
        sizes = [size for _, size in self.peaks]
        if not self.is_smooth:
            is_climbing = all(a < b for a, b in pairwise(sizes[1:]))
            return not is_climbing and not max(sizes[-2:]) > 1.15 * max(size.upper() for size in sizes[:-2])
        shrinking = (self.peaks[-2][0] / self.peaks[-1][0]) ** (0.4 if slowly else 2.5)
        first, second, third = map(abs, _rates(self.peaks)[1:])
        return not (second > first or third > shrinking * second) or (slowly and self.limit() is not None)

    def grows(self, slowly: bool) -> bool:
        """For ever. Unless it may do so `slowly`, as a logarithm does, only a power of 1/h counts."""
        return self._climbs(self.peaks, slowly)

    def vanishes(self, slowly: bool) -> bool:
        return self._climbs([(octave, 1 / size) for octave, size in self.peaks], slowly)

    def _climbs(self, peaks: Sequence[Sample], slowly: bool) -> bool:
        if not all(0 < a < b for (_, a), (_, b) in pairwise(peaks[1:])):
            return False
        steps = [(low, high, (b / a).log_base(2)) for (low, a), (high, b) in pairwise(peaks[1:])]
        powers = [gain / (high - low) for low, high, gain in steps]
        if not self.is_smooth or (self.may_swing and min(powers) > _CLEAR_POWER):
            # The scatter of a wave hides all but a steep climb.
            whole = sum(gain for _, _, gain in steps)
            return bool(whole > 5 and whole > steps[-1][1] / 50 and powers[-1] > min(powers[:-1]) / 2)
        if _turns_over(powers) or _turns_over([gain / math.log2(high / low) for low, high, gain in steps]):
            return False
        if powers[-1] > _CLEAR_POWER or (not self.may_swing and not slowly):
            return bool(powers[-1] > _CLEAR_POWER)
        is_steady = all(b > 0.97 * a for a, b in pairwise(_rates(peaks)[1:]))
        return slowly and is_steady and (not self.may_swing or bool(peaks[-1][1] > 64 * peaks[1][1]))

    def heads_for_zero(self) -> bool:
        """Whether a line or a parabola in 1/L through the last sizes ends close to zero."""
        return any(20 * abs(_extrapolated(self.peaks[-count:])) < self.peaks[-1][1] for count in (2, 3))

    def limit(self) -> arb | None:
        """What the sizes settle to, unless that is zero: as they are, or taken as a series in 1/L."""
        counts = (2, RUNGS_PER_BLOCK) if self.is_smooth else ()
        extrapolated = ([_extrapolated(block[-count:]) for block in self._blocks[-3:]] for count in counts)
        for first, second, third in ([size for _, size in self.peaks[-3:]], *extrapolated):
            earlier, later = abs(second - first), abs(third - second)
            closeness = 10**6 if self.may_swing else 50
            if closeness * later.max(earlier / 8) < abs(third) and not 1.5 * later > earlier:
                return abs(third)
        return None


def _rates(peaks: Sequence[Sample]) -> list[arb]:
    """The change of the size with log L."""
    return [(b - a) / math.log(high / low) for (low, a), (high, b) in pairwise(peaks)]


def _turns_over(powers: Sequence[arb]) -> bool:
    first, second, third = powers
    return bool(second - third > first - second and second - third > abs(third) * 1e-9)


def _extrapolated(samples: Sequence[Sample]) -> arb:
    value = polynomial([1 / arb(octave) for octave, _ in samples], [acb(size) for _, size in samples]).real
    # The octaves are floats.
    return value + arb(0, abs(samples[-1][1]).upper() * 1e-10)
