"""Find the value of one coefficient, exponent or term that makes the right side meet the left."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import sympy
from flint import acb, arb, ctx
from sympy import Dummy, Expr, I, Rational

from sigmacheck.check.diagnose import factor
from sigmacheck.check.diagnose.edits import Kind, Knob
from sigmacheck.check.diagnose.target import Probe, Target
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.sides import Derived, number
from sigmacheck.check.numeric.balls import UNDEFINED, Cost, Curve, Unresolved, widened
from sigmacheck.check.numeric.closed_forms import closed_form, simple_fraction
from sigmacheck.check.numeric.program import Program

_UNKNOWN = Dummy("c", real=True)
_MOST_STEPS = 14
# So many of the likely values are tried where each costs a new expression or an integral.
_FEW = 8
_LONGEST_NUMBER = 7


def likely_values(knob: Knob) -> list[Expr]:
    """What the writer may have meant, the likeliest first."""
    now = exact_where_meant(knob.now)
    values = [-now, now + 1, now - 1, 2 * now, now / 2, 0, now + 2, now - 2]
    if knob.counts:
        values = [now + 1, now - 1, *values]
    else:
        ratios = (3, 4, Rational(3, 2), 6, -2)
        values += [now * ratio**way for ratio in map(Rational, ratios) for way in (1, -1)]
        values += [now + Rational(step, parts) for parts in (2, now.q) for step in (1, -1)]
        values += [Rational(now.p, q) for q in (now.q + 1, now.q - 1) if q] + [1 / now if now else 0]
        values += [I * now, -I * now] * (knob.kind is Kind.COEFFICIENT)
    values += [1, -1, 2, -2, 3, -3, 4]
    distinct = dict.fromkeys(map(sympy.sympify, values))
    return [value for value in distinct if value != now and (value.is_Integer or not knob.counts)]


class Dial:
    """The right side as a function of one knob. It is compiled once, if the knob can take any number."""

    def __init__(self, target: Target, knob: Knob) -> None:
        self._target, self._knob = target, knob
        self._programs: dict[tuple[object, ...], Program] = {}
        self._curves: dict[tuple[object, ...], Curve] = {}
        self._is_smooth = False
        with suppress(Exception), ctx.workprec(target.bits):
            if not knob.counts:
                self._side = target.side(knob.whole(_UNKNOWN))
                probe = target.probes[0]
                value = self._curve(probe.point, probe.entry)(number(exact_where_meant(knob.now)))
                self._is_smooth = not probe.false or value.overlaps(probe.false[probe.entry])

    def settings(self) -> Iterator[Expr]:
        """Numbers at which the right side meets the target at every probe."""
        likely = likely_values(self._knob)
        if not self._is_smooth:
            yield from filter(self._fits, likely[:_FEW])
            return
        probe, is_dear = self._target.probes[0], self._target.rhs.cost() >= Cost.QUADRATURE
        curve, true = self._curve(probe.point, probe.entry), probe.true[probe.entry]
        misses: list[tuple[arb, acb]] = []
        for value in likely[: _FEW // 2 if is_dear else None]:
            if value == 0 and self._has_a_pole(value):
                continue  # FLINT aborts on some functions of an undefined number
            result = curve(ball := number(value))
            if self._target.is_met(probe, probe.entry, result) and self._fits(value):
                yield value
                return
            if result.is_finite() and value.is_Rational:
                misses.append((abs(result - true).abs_upper(), ball))
        starts = [start for _, start in sorted(misses, key=lambda miss: miss[0])]
        # A power or an exponential is nearly linear on a scale of logarithms.
        ways = [(curve, true), (lambda ball: (curve(ball) / true).log(), acb(0))]
        for (function, goal), start in list(zip([*ways, ways[0]], starts[:1] + starts, strict=False))[
            : 3 - 2 * is_dear
        ]:
            if (root := _root(function, goal, start, self._target.tolerance)) is not None:
                yield from filter(self._fits, self._recognised(root))

    def products(self) -> Iterator[Expr]:
        """The same for a knob that is no constant, but a product of powers of the symbols."""
        target, start = self._target, number(exact_where_meant(self._knob.now))

        def needed(point: Point, bits: int) -> list[acb]:
            entry = target.probes[0].entry
            true = target.lhs.at(point, bits)
            entry = entry if entry < len(true) else 0
            root = _root(self._curve(point, entry), true[entry], start, target.tolerance / 100, is_tame=False)
            if root is None:
                raise Unresolved("no value of this part gives the left side")
            return [root]

        one = Derived(lambda _point, _bits: [acb(1)])
        for base in target.bases() if self._is_smooth else ():
            fits = factor.by_fitting(
                one, Derived(needed), target.domain, base, (target.bits,), target.tolerance
            )
            yield from filter(self._fits, fits)

    def looseness(self, value: Expr) -> float | None:
        """For a bound: its least relative distance above the smaller side. None if it is ever below."""
        if not (self._is_smooth and value.is_Rational):
            return None
        gaps = []
        for probe in self._target.probes:
            bound, true = self._curve(probe.point, probe.entry)(number(value)), probe.true[probe.entry]
            if not self._target.is_met(probe, probe.entry, bound):
                return None
            gaps += [float(gap) for gap in [abs(bound - true) / (abs(bound) + abs(true))] if gap.is_finite()]
        return min((gap for gap in gaps if gap > 1e-30), default=None)

    def _fits(self, value: Expr) -> bool:
        with suppress(Exception):  # the edit is not a meaningful expression
            return not self._has_a_pole(value) and self._target.is_met_by(self._knob.whole(value))
        return False

    def _has_a_pole(self, value: Expr) -> bool:
        with suppress(Exception):
            return bool(self._knob.whole(value).has(sympy.zoo, sympy.nan))
        return True

    def _recognised(self, root: acb) -> Iterator[Expr]:
        tolerance, now = self._target.tolerance, exact_where_meant(self._knob.now)
        size = float(abs(root))
        if not all(self._is_near(probe, root) for probe in self._target.probes[1:3]):
            return
        with ctx.workprec(factor.BITS_TO_RECOGNISE):
            root = +root
        if abs(root.imag) < tolerance * size:
            largest = max(int(min((tolerance * max(size, 1e-9)) ** -0.5 / 10, 1e9)), 12)
            if (fraction := simple_fraction(root.real, largest, tolerance * size)) is not None:
                yield fraction
                return
        form = closed_form(root, tolerance)
        if form is not None and form != now and sympy.count_ops(form) <= _LONGEST_NUMBER:
            yield form

    def _is_near(self, probe: Probe, root: acb) -> bool:
        """Most roots serve only the point that they were found at."""
        miss = abs(self._curve(probe.point, probe.entry)(root.mid()) - probe.true[probe.entry])
        return not (probe.gap > 0 and miss > probe.gap / 10)

    def _curve(self, point: Point, entry: int) -> Curve:
        domain, key = self._target.domain, (entry, *point.items())
        if key not in self._curves:
            symbols = [*domain.listed, *domain.symbols(point)]
            case = (entry, *(point[symbol] for symbol in domain.listed))
            if case not in self._programs:
                expression = self._side.entries(point)[entry]
                self._programs[case] = Program(expression, [_UNKNOWN, *symbols], self._side.given)
            self._curves[key] = _total(self._programs[case].curve(*(number(point[s]) for s in symbols)))
        return self._curves[key]


def _total(curve: Curve) -> Curve:
    def value(ball: acb) -> acb:
        try:
            return curve(ball)
        except (ArithmeticError, ValueError):
            return UNDEFINED

    return value


def _root(
    function: Callable[[acb], acb], goal: acb, start: acb, tolerance: float, is_tame: bool = True
) -> acb | None:
    """By the secant rule, which is exact at once for a coefficient. The radius is an estimate.

    A function may be very slow far from `start`, so a tame search goes there only along a straight line.
    """
    old, new = start.mid(), (start + (abs(start) + 1) / 64).mid()
    old_miss, old_slope = function(old) - goal, None
    for _ in range(_MOST_STEPS):
        miss = function(new) - goal
        if miss.contains(0) and old_slope is not None and miss.is_finite():
            return widened(new, abs(miss / old_slope))
        slope = (miss - old_miss) / (new - old)
        if not (step := miss / slope).is_finite():
            return None
        if abs(step) < abs(new) * tolerance / 1000:
            return widened(new - step, abs(step))
        is_straight = old_slope is not None and abs(slope - old_slope) < abs(slope) / 10**6
        if not is_straight and abs(step) > (reach := (4 if is_tame else 40) * (abs(new) + 1)):
            step *= reach / abs(step)
        old, old_miss, old_slope, new = new, miss, slope, (new - step).mid()
    return None
