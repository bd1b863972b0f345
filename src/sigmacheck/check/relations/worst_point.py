"""Search a domain for the point where a function is least: scan along each symbol, then walk downhill.

Each symbol's range is stretched over the whole line, so that ends and far values are a few steps away.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy import Expr, I, Rational, Symbol

from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.numeric.swings import Swing, swings

# The logarithm of the function, and infinite where that has no value.
Height = Callable[[Point], float]

_MOST_RESTARTS = 6


@dataclass(frozen=True)
class Reach:
    """How hard to search. A real symbol stays within exp(±`depth`), and an integer below `largest`."""

    depth: float
    largest: int
    # Points on each line, starts of a walk, and its steps for each coordinate.
    scan: int
    walks: int
    steps: int


class Chart:
    """Coordinates on the domain, at the listed values of `base`. A complex symbol has two."""

    def __init__(self, domain: Domain, base: Point, reach: Reach) -> None:
        self._domain, self._base, self._reach = domain, base, reach
        self.symbols = domain.symbols(base)

    def _is_plane(self, symbol: Symbol) -> bool:
        return not (self._domain.is_real(symbol) or symbol.is_imaginary)

    def coordinates(self, point: Point) -> list[float]:
        found = []
        for symbol in self.symbols:
            value = point[symbol]
            if self._domain.is_real(symbol):
                found.append(_stretched(value, *self._range(symbol, point)))
            else:
                parts = value.as_real_imag()[0 if self._is_plane(symbol) else 1 :]
                found += [math.asinh(float(part)) for part in parts]
        return [max(-self._reach.depth, min(self._reach.depth, each)) for each in found]

    def point(self, coordinates: Sequence[float]) -> Point | None:
        """None outside the domain, or beyond the reach."""
        if not all(abs(each) <= self._reach.depth for each in coordinates):
            return None
        point, waiting = dict(self._base), iter(map(float, coordinates))
        for symbol in self.symbols:
            if self._domain.is_real(symbol):
                value = _squeezed(next(waiting), *self._range(symbol, point))
                point[symbol] = sympy.floor(value + sympy.S.Half) if symbol.is_integer else value
                if symbol.is_integer and abs(point[symbol]) > self._reach.largest:
                    return None
            else:
                real = _short(math.sinh(next(waiting))) if self._is_plane(symbol) else 0
                point[symbol] = real + I * _short(math.sinh(next(waiting)))
        return point if self._domain.allows(point) else None

    def _range(self, symbol: Symbol, point: Point) -> tuple[float, float]:
        low, high = self._domain.bounds(symbol, point)
        return (low + 0.5, high - 0.5) if symbol.is_integer else (low, high)

    def lines(self, through: Point) -> Iterator[list[Point]]:
        """Along each coordinate, and along all at once. Most points lie at moderate values."""
        start, count = self.coordinates(through), self._reach.scan
        width = math.asinh(self._reach.depth / 2)
        steps = [2 * math.sinh(width * (2 * (k + 0.382) / count - 1)) for k in range(count)]
        lines = [[[*start[:axis], u, *start[axis + 1 :]] for u in steps] for axis in range(len(start))[:8]]
        lines += [[[each + u for each in start] for u in steps]] * (len(start) > 1)
        for line in lines:
            yield [point for point in map(self.point, line) if point is not None]
        for symbol in (symbol for symbol in self.symbols if symbol.is_integer):
            last = min(count, self._reach.largest)
            counted = ({**through, symbol: sympy.Integer(k)} for k in range(-last, last + 1))
            yield list(filter(self._domain.allows, counted))

    def neighbours(self, point: Point) -> Iterator[list[Point]]:
        """For each coordinate, a point a little way off on either side, where the domain has both."""
        centre = self.coordinates(point)
        is_within_reach = all(abs(u) < self._reach.depth for u in centre)
        for axis, u in enumerate(centre if is_within_reach else ()):
            pair = [self.point([*centre[:axis], u + step, *centre[axis + 1 :]]) for step in (-0.01, 0.01)]
            if None not in pair:
                yield [each for each in pair if each]

    def is_at_the_edge(self, point: Point) -> bool:
        """Whether `point` is very close to an end of the domain, or far out."""
        return any(abs(each) > min(12, 0.9 * self._reach.depth) for each in self.coordinates(point))

    def downhill(self, height: Height, start: Point, is_enough: Callable[[], bool]) -> Point:
        """By Nelder and Mead's simplex, which needs only the order of the heights."""
        from scipy.optimize import minimize

        best: list[Any] = [height(start), start]

        def at(coordinates: Sequence[float]) -> float:
            if is_enough():
                raise StopIteration
            point = self.point(coordinates)
            value = math.inf if point is None else height(point)
            if value < best[0]:
                best[:] = value, point
            return min(value, 1e300)

        with suppress(StopIteration):
            # A simplex goes flat in a narrow valley that bends, and a fresh one gets further along it.
            for _ in range(_MOST_RESTARTS):
                before, first = best[0], np.array(self.coordinates(best[1]))
                options = {
                    "initial_simplex": np.vstack([first, first + 0.23 * np.eye(len(first))]),
                    "maxfev": self._reach.steps * min(len(first), 6),
                    "adaptive": len(first) > 2,
                }
                minimize(
                    at, first, method="Nelder-Mead", options={**options, "xatol": 1e-14, "fatol": math.inf}
                )
                if len(first) == 1 or not before - 25 < best[0] < before - 0.3:
                    break
        return best[1]


def valleys(line: Sequence[Point], height: Height) -> list[Point]:
    """The points of a line that lie lower than their neighbours."""
    heights = [math.inf, *map(height, line), math.inf]
    return [point for k, point in enumerate(line, 1) if heights[k - 1] > heights[k] <= heights[k + 1]]


def _short(value: float) -> Rational:
    return Rational(*value.as_integer_ratio())


def _squeezed(u: float, low: float, high: float) -> Expr:
    """Measured from the nearer end, so that a tiny distance to it is not lost."""
    if math.isfinite(high - low):
        distance = _short((high - low) / (1 + math.exp(abs(u))))
        return _short(float(low)) + distance if u < 0 else _short(float(high)) - distance
    if math.isfinite(low):
        return _short(float(low)) + _short(math.exp(u))
    return _short(float(high)) - _short(math.exp(-u)) if math.isfinite(high) else _short(math.sinh(u))


def _stretched(value: Expr, low: float, high: float) -> float:
    if not (math.isfinite(low) or math.isfinite(high)):
        return math.asinh(float(value))
    above, below = (
        math.log(max(float(abs(value - _short(float(end)))), 1e-300)) if math.isfinite(end) else 0.0
        for end in (low, high)
    )
    return above - below


def unrelated_waves(expression: Expr, symbol: Symbol) -> list[Swing]:
    """The sines and cosines of `symbol`, if they have no common period. Far out they peak together."""
    waves = [each for each in swings(expression, symbol) if isinstance(each.part, (sympy.sin, sympy.cos))]
    rates = {each.part.args[0].diff(symbol) for each in waves} | ({sympy.pi} if symbol.is_integer else set())
    numbers = [rate for rate in rates if rate.is_number and rate != 0]
    return waves if any(not (rate / numbers[0]).is_rational for rate in numbers) else []
