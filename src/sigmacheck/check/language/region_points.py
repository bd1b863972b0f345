"""Find points of a region: a way into it, and its edges."""

import random
from collections.abc import Iterator, Sequence

import sympy
from flint import arb
from sympy import Expr, I, Rational, Symbol, pi

from sigmacheck.check.language.domain import Domain, Point, decimal, decimal_near, distinct
from sigmacheck.check.numeric.closed_forms import simple_fraction

_MOST_STEPS = 500
_STEPS_INSIDE = 16
_MOST_EDGE_SYMBOLS = 4
_FURTHEST_EDGE = 2.0**22
_HALVINGS = 36


def entered(domain: Domain, start: Point, generator: random.Random) -> Point | None:
    """Walk from `start` down the region's shortfall, and then about inside, to get clear of the edge."""
    symbols = _moving(domain)
    point, shortfall, reach, inside = start, domain.region.shortfall(start), 1.0, 0
    for _ in range(_MOST_STEPS if symbols else 0):
        step = reach if generator.random() < 0.8 else 10 ** generator.uniform(-4, 4)
        moved = symbols if generator.random() < 0.3 else [generator.choice(symbols)]
        trial = point | {symbol: _nudged(domain, symbol, point[symbol], step, generator) for symbol in moved}
        found = domain.region.shortfall(trial)
        if found <= shortfall and all(domain.admits(symbol, trial[symbol], trial) for symbol in domain.free):
            reach = min(1.8 * step, 1e6) if found < shortfall else reach
            point, shortfall = trial, found
        else:
            reach = max(0.87 * reach, 1e-9)
        if (inside := inside + (shortfall == 0)) > _STEPS_INSIDE:
            break
    return point if shortfall == 0 else None


def edges(domain: Domain, bases: Sequence[Point], far: bool) -> list[Point]:
    """Points close to the edge of the region, and on it where it belongs to the region. Nearer ones later."""
    if domain.region.is_everything:
        return []
    symbols = _moving(domain)[:_MOST_EDGE_SYMBOLS]
    on_the_axis = bases[0] | {symbol: abs(sympy.re(bases[0][symbol])) for symbol in symbols}
    starts = [point for point in distinct([on_the_axis, bases[0], bases[-1]]) if domain.allows(point)]
    found = [way for base in starts for way in _ways_out(domain, base, symbols)]
    # From one edge to another is a corner.
    near = [way[1] for way in found if domain.allows(way[1])][: 3 if far and len(symbols) > 1 else 0]
    found += [way for base in near for way in _ways_out(domain, base, symbols)]
    points = [way[rank] for rank in range(4 if far else 2) for way in found]
    # Close to its edge an integral converges slowly, which is dear if it oscillates too.
    points += [way[2] for way in found if not any(value.has(I) for value in way[2].values())]
    return [point for point in distinct(points) if point not in bases and domain.allows(point)]


def _moving(domain: Domain) -> list[Symbol]:
    return [symbol for symbol in domain.free if symbol in domain.region.symbols]


def _nudged(domain: Domain, symbol: Symbol, value: Expr, step: float, generator: random.Random) -> Expr:
    def moved(part: Expr) -> Expr:
        return decimal_near(float(part) + step * generator.gauss(), step)

    if symbol.is_integer:
        return value + round(max(step, 1.5) * generator.gauss())
    real, imaginary = value.as_real_imag()
    if domain.is_real(symbol):
        return moved(real)
    return I * moved(imaginary) + (0 if symbol.is_imaginary else moved(real))


def _ways_out(domain: Domain, base: Point, symbols: Sequence[Symbol]) -> Iterator[list[Point]]:
    """For each straight way that leaves the region: the point on the edge, and three that close in on it."""
    for symbol in symbols:
        start = complex(base[symbol])
        ways: list[complex] = [1, -1] if domain.is_real(symbol) else [1, -1, 1j, -1j]
        if not domain.is_real(symbol) and start:
            ways += [start / abs(start), -start / abs(start)]
        for way in ways:
            if (distance := _distance_to_edge(domain, base, symbol, way)) is None:
                continue
            margins = [min(8 * distance, 1) / closeness for closeness in (30, 1000, 10**7)]
            near = [_value(symbol, start + way * (distance - margin), margin) for margin in margins if margin]
            end = start + way * distance
            exact = _value(symbol, end, 1) if symbol.is_integer else _simple(end.real) + I * _simple(end.imag)
            yield [{**base, symbol: value} for value in [exact, *near, exact, exact, exact][:4]]


def _distance_to_edge(domain: Domain, base: Point, symbol: Symbol, way: complex) -> float | None:
    start = complex(base[symbol])

    def is_inside(distance: float) -> bool:
        value = _value(symbol, start + way * distance, 1e-13)
        return domain.region.contains({**base, symbol: value})

    low, high = 0.0, 1.0 if symbol.is_integer else 1 / 64
    while is_inside(high):
        low, high = high, high * (1.5 if high < 16 else 16)
        if high > _FURTHEST_EDGE:
            return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if is_inside(middle) else (low, middle)
    return low


def _value(symbol: Symbol, place: complex, spread: float) -> Expr:
    if symbol.is_integer:
        return Rational(round(place.real))
    return decimal_near(place.real, spread) + I * decimal_near(place.imag, spread)


def _simple(value: float) -> Expr:
    """The fraction, or the fraction of π, that an edge most likely lies at."""
    for unit in (1, pi):
        if (fraction := simple_fraction(arb(value / float(unit)), 1000, 1e-9)) is not None:
            return fraction * unit
    return decimal(value, 12)
