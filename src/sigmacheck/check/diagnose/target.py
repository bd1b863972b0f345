"""The values that a mended right side must have, at a few points. They only screen the guesses."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy
from flint import acb, arb, ctx
from sympy import Basic, Expr, Symbol

from sigmacheck.check.diagnose.edits import Held
from sigmacheck.check.language.domain import Point, distinct
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Cost, Unresolved
from sigmacheck.check.relations.places import EFFORTS

_POINTS = {Cost.ELEMENTARY: 12, Cost.SPECIAL: 8, Cost.LIMIT: 4, Cost.QUADRATURE: 3, Cost.NESTED: 2}
# How near a limit is approached, as a power of 2, and with how many bits. The first that works is used.
_APPROACHES = ((96, 2304), (26, 576), (12, 384))
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Probe:
    """A point with the values of both sides. `entry` is where they are furthest apart, by `gap`."""

    point: Point
    true: list[acb]
    false: list[acb]
    entry: int
    gap: arb


class Target:
    """For an equation. `body` is the right side that is to be edited."""

    def __init__(self, statement: Statement, body: Basic, refuted: Point | None) -> None:
        self.statement, self.body, self.domain, self._refuted = statement, body, statement.domain, refuted
        self.lhs, self.rhs = statement.lhs, self.side(body)
        self.cost = max(self.lhs.cost(), self.rhs.cost())
        precisions = EFFORTS[self.cost].precisions
        self.bits = next((bits for bits in precisions if self._shows_the_gap(bits)), precisions[0])
        self._slack = _ROUNDING if self.lhs.rounded else 0
        self.tolerance = self._slack or 1e-20

    def side(self, whole: Basic) -> Side:
        return self.statement.side(whole.xreplace(dict.fromkeys(whole.atoms(Held), sympy.S.Zero)))

    @cached_property
    def probes(self) -> list[Probe]:
        """Those where the sides differ come first, and of them the tamest, where a solver does best."""
        found = list(filter(None, map(self._probe, self._points())))
        return sorted(found, key=lambda probe: (not probe.gap > 0, _wildness(probe.point)))

    def is_met(self, probe: Probe, entry: int, value: acb) -> bool:
        true = probe.true[entry]
        if not value.is_finite() or (probe.gap > 0 and not value.rad() < probe.gap / 1000):
            return False
        return not abs(value - true) > abs(true) * self._slack

    def is_met_by(self, whole: Basic) -> bool:
        side = self.side(whole)
        with ctx.workprec(self.bits):
            return all(
                self.is_met(probe, entry, value)
                for probe in self.probes[:6]
                for entry, value in enumerate(side.at(probe.point, self.bits))
            )

    def bases(self) -> list[Point]:
        """Where a product of powers can be fitted. The search for a factor has been there already."""
        return [point for point in typical(self.domain, 12) if 0 not in point.values()][:1]

    def _shows_the_gap(self, bits: int) -> bool:
        """A slip in a term that is lost beside the others takes more digits to read."""
        if self._refuted is None or self.lhs.rounded or self.domain.is_larger(self._refuted):
            return True
        true, false = (_values(side, self._refuted, bits) for side in (self.lhs, self.rhs))
        with ctx.workprec(bits):
            gaps = (left - right for left, right in zip(true or [], false or [], strict=False))
            return not (true and false) or any(gap.rad() < gap.abs_lower() * _ROUNDING for gap in gaps)

    def _points(self) -> Iterator[Point]:
        drawn, most = typical(self.domain, EFFORTS[self.cost].points), _POINTS[self.cost]
        # Matrices of size 1 commute, and so bear out many a false claim.
        drawn = [point for point in drawn if all(point[size] > 1 for size in self.domain.unlisted_sizes)]
        is_usual = self._refuted is not None and not self.domain.is_larger(self._refuted)
        spread = drawn[: most - 1] + drawn[-1:]
        yield from distinct([self._refuted, *spread] if is_usual and self._refuted is not None else spread)

    def _probe(self, point: Point) -> Probe | None:
        """A right side without a value may have a pole that the edit removes."""
        true, false = _values(self.lhs, point, self.bits), _values(self.rhs, point, self.bits)
        if true is None:
            return None
        with ctx.workprec(self.bits):
            pairs = zip(true, false, strict=True) if false else ((value, value - 1) for value in true)
            gaps = [abs(left - right).abs_lower() for left, right in pairs]
        entry = max(range(len(gaps)), key=gaps.__getitem__)
        return Probe(point, true, false or [], entry, gaps[entry])


class Bound(Target):
    """For an inequality, where any larger value will do."""

    def is_met(self, probe: Probe, entry: int, value: acb) -> bool:
        return value.is_finite() and value.imag.contains(0) and not value.real < probe.true[entry].real


class Approach(Target):
    """For an approximation. An edit is a step forward if it makes the error of a higher order.

    Where the error `is_slow` to fall, as 1/log does, it is one if it makes the error a good deal smaller.
    """

    def __init__(
        self, statement: Statement, body: Basic, variable: Symbol, limit: Expr, is_slow: bool
    ) -> None:
        super().__init__(statement, body, None)
        self.variable, self.limit, self._near = variable, limit, []
        for approach in _APPROACHES[self.cost > Cost.LIMIT :]:
            self._octave, self.bits = approach
            moved = (self._moved(point) for point in typical(self.domain, 4)[:3])
            self._near = distinct(point for point in moved if point)
            if self._near and _values(self.lhs, self._near[0], self.bits):
                break
        self.tolerance = 0.02 if is_slow else min(0.02, max(1e-22, 60 * 2.0**-self._octave))
        self._gain = 0.1 if is_slow else 2.0 ** (-self._octave / 4)

    def is_met(self, probe: Probe, entry: int, value: acb) -> bool:
        return bool(abs(value - probe.true[entry]) < probe.gap * self._gain)

    def bases(self) -> list[Point]:
        return [point for point in self._near if 0 not in point.values()][:1]

    def _points(self) -> Iterator[Point]:
        yield from self._near

    def _moved(self, point: Point) -> Point | None:
        far = sympy.Integer(2) ** self._octave
        values = [self.limit + 1 / far, self.limit - 1 / far]
        if self.limit.is_infinite:
            values = [sympy.sign(self.limit) * (far + extra) for extra in (0, 1)]
        moved = ({**point, self.variable: value} for value in values)
        return next(filter(self.domain.allows, moved), None)


def _values(side: Side, point: Point, bits: int) -> list[acb] | None:
    try:
        values = side.at(point, bits)
    except Unresolved:
        return None
    return values if all(value.is_finite() for value in values) else None


def _wildness(point: Point) -> float:
    """At 0 or 1 a coefficient or an exponent may have no effect."""
    sizes = [abs(complex(value)) if value.is_Add else abs(value) for value in point.values()]
    sizes = [float(size) for size in sizes if isinstance(size, float) or size.is_Rational]
    return sum(10 if size in (0, 1, math.inf) else abs(math.log(size / 0.7)) for size in sizes)
