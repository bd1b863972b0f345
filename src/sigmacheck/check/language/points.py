"""Typical points, drawn so that they cover each symbol's range evenly."""

import cmath
import math
import random

import sympy
from sympy import Expr, I, Rational, Symbol

from sigmacheck.check.language.domain import Domain, Point, decimal, distinct
from sigmacheck.check.language.region_points import entered
from sigmacheck.check.numeric.balls import Unsupported

_LARGEST_TYPICAL_INTEGER = 12
_MOST_DRAWS = 200
_MOST_RESTARTS = 20


def typical(domain: Domain, count: int) -> list[Point]:
    """At least `count` points and every listed case."""
    generator = random.Random(domain.seed)
    rounds = -(-count // len(domain.cases))
    cases = domain.cases * (max(rounds, 2) if count > 4 else rounds)
    strata: dict[tuple[Symbol, int], list[int]] = {}
    points: list[Point] = []
    empty: list[Point] = []
    for index, case in enumerate(cases):
        point = dict(case)
        try:
            for symbol in domain.symbols(case):
                for axis in (0, 1):
                    if (symbol, axis) not in strata:
                        strata[symbol, axis] = generator.sample(range(len(cases)), len(cases))
                size, turn = (
                    (strata[symbol, axis][index] + generator.random()) / len(cases) for axis in (0, 1)
                )
                point[symbol] = _draw(domain, symbol, size, turn, point, generator)
        except _EmptyRange:
            point = _restarted(domain, case, generator)
        if domain.region.contains(point):
            points.append(point)
        elif empty.count(case) < 2 and (inside := _inside(domain, case, generator)) is not None:
            points.append(inside)
        elif not any(case.items() <= other.items() for other in points):
            empty.append(case)
    domain.empty = [case for case in empty if not any(case.items() <= point.items() for point in points)]
    if not points:
        raise Unsupported("no point was found that meets the conditions and the premises")
    return distinct(points)


def completed(domain: Domain, point: Point) -> Point:
    """`point`, with values for the symbols that it lacks, as after the size of its matrices was changed."""
    return _filled(domain, point, random.Random(domain.seed))


def mended(domain: Domain, point: Point, kept: Symbol) -> Point:
    """`point` after a move of `kept`, with new values for the symbols whose intervals moved away with it."""
    generator, result = random.Random(domain.seed), dict(point)
    for symbol in domain.free:
        if (
            symbol in domain.intervals
            and symbol != kept
            and not domain.admits(symbol, result[symbol], result)
        ):
            try:
                result[symbol] = _draw(domain, symbol, generator.random(), 0.75, result, generator)
            except _EmptyRange:
                return point
    return result


class _EmptyRange(Unsupported):
    pass


def _filled(domain: Domain, point: Point, generator: random.Random) -> Point:
    result = dict(point)
    for symbol in domain.symbols(point):
        if symbol not in result:
            result[symbol] = _draw(domain, symbol, generator.random(), generator.random(), result, generator)
    return result


def _inside(domain: Domain, case: Point, generator: random.Random) -> Point | None:
    """Chance finds a wide region. A narrow or a far one is reached by a walk."""
    missed = []
    for _ in range(_MOST_RESTARTS):
        if domain.region.contains(point := _restarted(domain, case, generator)):
            return point
        missed.append(point)
    return entered(domain, min(missed, key=domain.region.shortfall), generator)


def _restarted(domain: Domain, case: Point, generator: random.Random) -> Point:
    """An interval such as (0, n) is empty for some n. The claim says nothing there, so draw another n."""
    for _ in range(_MOST_RESTARTS):
        try:
            return _filled(domain, case, generator)
        except _EmptyRange:
            continue
    return _filled(domain, case, generator)


def _draw(
    domain: Domain, symbol: Symbol, size: float, turn: float, point: Point, generator: random.Random
) -> Expr:
    low, high = domain.bounds(symbol, point)
    for _ in range(_MOST_DRAWS if low < high else 0):
        if symbol.is_integer:
            value = _integer(low, high, size)
        elif domain.is_real(symbol):
            value = _real(low, high, size, turn)
        elif symbol.is_imaginary:
            value = I * _real(low, high, size, turn)
        else:
            number = cmath.rect(_magnitude(size), 2 * math.pi * turn)
            value = decimal(number.real) + I * decimal(number.imag)
        if domain.admits(symbol, value, point):
            return value
        size, turn = generator.random(), generator.random()
    raise _EmptyRange(f"found no value of {symbol} that its assumptions and its interval allow")


def _magnitude(fraction: float) -> float:
    return 10 ** (1.8 * fraction - 0.9)


def _real(low: float, high: float, size: float, turn: float) -> Rational:
    if math.isfinite(high - low):
        value, spread = low + (high - low) * size, high - low
    elif math.isfinite(low) or math.isfinite(high):
        spread = _magnitude(size)
        value = low + spread if math.isfinite(low) else high - spread
    else:
        value = spread = math.copysign(_magnitude(size), turn - 0.5)
    return decimal(value, 4 + round(math.log10(max(abs(value / spread), 1))))


def _integer(low: float, high: float, size: float) -> Expr:
    reach = _LARGEST_TYPICAL_INTEGER
    if not (math.isfinite(low) or math.isfinite(high)):
        low, high = -reach, reach
    first = math.floor(low if math.isfinite(low) else min(high, 0) - reach) + 1
    last = math.ceil(high if math.isfinite(high) else max(low, 0) + reach) - 1
    return sympy.Integer(first + int(size * (last - first + 1)))
