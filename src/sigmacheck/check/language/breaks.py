"""Points on the borders of a claim, and in each of the cells between them.

The search starts at typical points and moves one symbol at a time. Each new cell that it reaches is a new
start, so it finds where several conditions meet. Where no single move crosses a border, it walks downhill.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy
from flint import acb, arb, ctx
from sympy import Expr, I, Rational, Symbol

from sigmacheck.check.language.borders import Border, Kind, borders
from sigmacheck.check.language.domain import Domain, Point, decimal_near, distinct
from sigmacheck.check.language.points import decimal, mended
from sigmacheck.check.language.sides import Side, number
from sigmacheck.check.numeric.balls import Cost, Curve, Unresolved, Unsupported
from sigmacheck.check.numeric.closed_forms import simple_fraction
from sigmacheck.check.numeric.landmarks import degree_in, features
from sigmacheck.check.numeric.program import Program
from sigmacheck.check.numeric.roots import Root

_BITS = 96
_MOST_BORDERS = 48
_MOST_SOLUTIONS = 160
_SWEEPS = 6
# Far out, one value of a special function can take minutes.
_REACH_OF_SPECIAL = 200
_LONGEST_LINE = 20
# exp(-u) and tanh(u) are flat to many digits where |u| is above this.
_HEIGHT_OF_A_PEAK = 12
_LARGEST_COUNT = {True: 5000, False: 120}
# Where a complex part is put: on its zero, and on both axes within and beyond the unit circle.
_ON_THE_AXES = (
    0,
    Rational(-7, 10),
    Rational(-23, 10),
    Rational(7, 10),
    7 * I / 10,
    -23 * I / 10,
    23 * I / 10,
)


def breaks(
    domain: Domain, sides: Sequence[Side], bases: Sequence[Point], most: int, cheap: bool
) -> list[Point]:
    """At most `most` points, the likeliest first. Unless they are `cheap`, no two lie in one cell."""
    if not domain.free:
        return []
    starts = distinct(
        [bases[0], bases[-1], bases[len(bases) // 2]][: 3 if cheap and len(bases[0]) > 1 else 1]
    )
    with ctx.workprec(_BITS):
        found = [_Search(domain, sides, start, bases, cheap).points(most) for start in starts]
    in_turn = (points[k] for k in range(most) for points in found if k < len(points))
    return distinct(in_turn)[:most]


def untried_spike(domain: Domain, sides: Sequence[Side], base: Point) -> str | None:
    """A place where a limit may jump, which cannot be tried as it is known only as a rounded number."""
    if not any(entry.has(sympy.Limit) for side in sides for entry in side.entries(base)):
        return None
    with ctx.workprec(_BITS):
        return _Search(domain, sides, base, [], cheap=False).inexact_spike()


def lies_on_a_border(domain: Domain, sides: Sequence[Side], point: Point) -> bool:
    with ctx.workprec(_BITS):
        return _Search(domain, sides, point, [], cheap=False).is_on_a_border(point)


@dataclass(frozen=True)
class _Mark:
    """A value of one symbol. `exact` is None where the place is known only as a number, or is a pole."""

    place: float
    exact: Expr | None = None


class _Search:
    def __init__(
        self, domain: Domain, sides: Sequence[Side], start: Point, bases: Sequence[Point], cheap: bool
    ) -> None:
        self._domain, self._start, self._cheap, self._left = domain, start, cheap, _MOST_SOLUTIONS
        self._programs: dict[tuple[Expr, Symbol | None], tuple[Program, list[Symbol]]] = {}
        self._solutions: dict[tuple[object, ...], tuple[list[_Mark], list[_Mark]]] = {}
        case, found = {symbol: start[symbol] for symbol in domain.listed}, []
        given = sides[0].given if sides else {}
        entries = (entry for side in sides for entry in side.entries(start))
        for border in borders([*entries, *given.values(), *domain.region.borders]):
            part = border.part
            for _ in given:
                part = part.xreplace(given)
            part = part.xreplace(case)
            is_plain = not part.has(Root)  # each value of a root is a search of its own
            if is_plain and part.free_symbols & set(domain.free) and part.free_symbols <= set(start):
                found.append(Border(part, border.kind, border.period))
        self._borders = found[:_MOST_BORDERS]
        self._cells = {self._cell(base) for base in bases if base.keys() == start.keys()}

    def points(self, most: int) -> list[Point]:
        found: list[Point] = []
        spare: list[Point] = []
        starts, among = deque([self._start]), self._borders
        while starts and self._left > 0 and len(found) < most:
            base = starts.popleft()
            moves = [point for symbol in self._domain.free for point in self._along(symbol, base, among)]
            walks = [
                point for border in among if base is self._start for point in self._downhill(border, base)
            ]
            for point in filter(self._domain.allows, distinct(walks + moves)):
                if len(found) >= most:
                    break
                cell = self._cell(point)
                (spare if cell in self._cells and point not in walks else found).append(point)
                starts += [point] * (cell not in self._cells)
                self._cells.add(cell)
            among = [border for border in self._borders if border.kind is Kind.SWITCH]
            if len(among) < 2 or len(set().union(*(border.part.free_symbols for border in among))) < 2:
                break
        return found + spare if self._cheap else found

    def inexact_spike(self) -> str | None:
        for border in (each for each in self._borders if each.kind is Kind.SPIKE and each.period is None):
            for symbol in (
                s for s in self._domain.free if s in border.part.free_symbols and not s.is_integer
            ):
                for root in self._solved(border.part, symbol, self._start)[0]:
                    value = self._value(border.part, {**self._start, symbol: decimal(root.place, 17)})
                    if root.exact is None and abs(value) < 1e-9:
                        return f"{symbol} = {root.place:.6g}"
        return None

    def is_on_a_border(self, point: Point) -> bool:
        pairs = zip(self._borders, self._cell(point), strict=True)
        return any(
            isinstance(side, tuple) and (side[0] if border.period is not None else side == (None, None))
            for border, side in pairs
        )

    def _compiled(self, part: Expr, symbol: Symbol | None) -> tuple[Program, list[Symbol]]:
        """A function of `symbol`, if there is one, and then of the others."""
        if (part, symbol) not in self._programs:
            others = sorted(part.free_symbols - {symbol}, key=str)
            self._programs[part, symbol] = (
                Program(part, others if symbol is None else [symbol, *others]),
                others,
            )
        return self._programs[part, symbol]

    def _curve(self, part: Expr, symbol: Symbol, point: Point) -> Curve:
        program, others = self._compiled(part, symbol)
        return program.curve(*(number(point[other]) for other in others))

    def _value(self, part: Expr, point: Point) -> acb:
        try:
            program, symbols = self._compiled(part, None)
            return program(*(number(point[symbol]) for symbol in symbols))
        except (Unresolved, Unsupported):
            return acb(arb.nan())

    def _cell(self, point: Point) -> tuple[object, ...]:
        """On which side of each border the point lies, with None for on it."""

        def side(border: Border) -> object:
            value = self._value(border.part, point) / number(border.period or sympy.S.One)
            if not value.is_finite():
                return "none"
            if border.kind is Kind.PEAK:
                return bool(abs(value) < _HEIGHT_OF_A_PEAK)
            if border.period is not None:
                return value.real.contains_integer(), max(min(float(value.real.mid().floor()), 2), -3)
            return tuple(None if part.contains(0) else bool(part > 0) for part in (value.real, value.imag))

        return tuple(map(side, self._borders))

    def _along(self, symbol: Symbol, base: Point, among: Sequence[Border]) -> Iterator[Point]:
        marks: list[_Mark] = []
        values: list[Expr] = []
        for border in (border for border in among if symbol in border.part.free_symbols and self._left > 0):
            for level in self._levels(border, symbol, base):
                part = border.part - level
                if not self._domain.is_real(symbol) and degree_in(part, symbol) == 1:
                    values += self._in_the_plane(part, symbol, base) if border.kind is not Kind.PEAK else []
                    continue
                roots, turns = self._solved(part, symbol, base)
                marks += roots if border.kind is not Kind.POLE else [_Mark(root.place) for root in roots]
                values += [
                    turn.exact or decimal_near(turn.place, 1e-9) for turn in turns if not symbol.is_integer
                ]
                marks += turns if symbol.is_integer else []
        values = [*self._around(symbol, base, marks), *values]
        return (mended(self._domain, {**base, symbol: value}, symbol) for value in dict.fromkeys(values))

    def _levels(self, border: Border, symbol: Symbol, base: Point) -> list[Expr]:
        if border.period is None:
            return [sympy.S.Zero]
        ends = [decimal(end, 15) for end in self._domain.bounds(symbol, base) if math.isfinite(end)]
        reached = [
            self._value(border.part / border.period, {**base, symbol: v}) for v in (base[symbol], *ends)
        ]
        near = [
            math.floor(float(value.real)) + step for value in reached if abs(value) < 1e9 for step in (0, 1)
        ]
        is_linear = degree_in(border.part, symbol) == 1
        multiples = list(dict.fromkeys([0, 1, *near[:2], -1, 2, *near[2:], 3, 4, -2]))
        return [border.period * multiple for multiple in multiples[: None if is_linear else 4]]

    def _line(self, part: Expr, symbol: Symbol, base: Point) -> tuple[Expr, Expr] | None:
        """The value at zero and the slope, if they are short enough to be worked with exactly."""
        if sympy.count_ops(part) > _LONGEST_LINE:
            return None
        line = part.xreplace({other: value for other, value in base.items() if other != symbol})
        constant = line.xreplace({symbol: sympy.S.Zero})
        slope = sympy.expand(line.xreplace({symbol: sympy.S.One}) - constant)
        return (constant, slope) if slope.is_zero is False and constant.is_finite else None

    def _in_the_plane(self, part: Expr, symbol: Symbol, base: Point) -> list[Expr]:
        self._left -= 1
        if (line := self._line(part, symbol, base)) is None:
            return []
        return [sympy.expand_complex((value - line[0]) / line[1]) for value in _ON_THE_AXES]

    def _solved(self, part: Expr, symbol: Symbol, base: Point) -> tuple[list[_Mark], list[_Mark]]:
        """The zeros and the extremes of `part` along the real range of one symbol."""
        degree, (low, high) = degree_in(part, symbol), self._domain.bounds(symbol, base)
        self._left -= 1 if degree in (1, 2) else 4
        key = (part, symbol, low, high, *(base[other] for other in part.free_symbols - {symbol}))
        if key not in self._solutions:
            self._solutions[key] = self._marks(part, symbol, base, degree)
        return self._solutions[key]

    def _marks(
        self, part: Expr, symbol: Symbol, base: Point, degree: int | None
    ) -> tuple[list[_Mark], list[_Mark]]:
        low, high = self._domain.bounds(symbol, base)
        try:
            if self._compiled(part, symbol)[0].cost is not Cost.ELEMENTARY:
                low, high = max(low, -_REACH_OF_SPECIAL), min(high, _REACH_OF_SPECIAL)
            roots, turns = features(self._curve(part, symbol, base), degree, arb(low), arb(high))
        except (Unresolved, Unsupported):
            return [], []
        if degree == 1 and roots and (line := self._line(part, symbol, base)):
            exact = sympy.expand(-line[0] / line[1])
            is_plain = not exact.has(I) and exact.is_real
            return [_Mark(float(roots[0]), exact) if is_plain else _recognised(roots[0], 2.0**-80)], []
        return [_recognised(root, 2.0**-80) for root in roots], [
            _recognised(turn, 2.0**-28) for turn in turns
        ]

    def _around(self, symbol: Symbol, base: Point, marks: Sequence[_Mark]) -> list[Expr]:
        """The middles of the stretches between the marks, then the marks, then their close neighbours."""
        places = sorted({mark.place for mark in marks if abs(mark.place) < 1e200})
        if symbol.is_integer:
            counts = (round(place) + step for step in (0, 1, -1) for place in places)
            return [sympy.Integer(count) for count in counts if abs(count) <= _LARGEST_COUNT[self._cheap]]
        if not places:
            return []
        low, high = self._domain.bounds(symbol, base)
        low = low if math.isfinite(low) else places[0] - max(abs(places[0]), 1) / 2
        high = high if math.isfinite(high) else places[-1] + max(abs(places[-1]), 1) / 2
        stretches = [(a, b) for a, b in pairwise([low, *places, high]) if b - a > abs(b) * 1e-14]
        values = [decimal_near(a + 0.47 * (b - a), b - a) for a, b in stretches]
        values += [mark.exact for mark in marks if mark.exact is not None]
        for a, b in stretches if self._cheap else ():
            margin = min(b - a, 1) / 1000
            values += [decimal_near(a + margin, margin), decimal_near(b - margin, margin)]
        return values

    def _downhill(self, border: Border, base: Point) -> list[Point]:
        """Walk from turn to turn of a part with several symbols, to its zero or to the top of its peak."""
        symbols = [s for s in self._domain.free if s in border.part.free_symbols and not s.is_integer]
        symbols = [s for s in symbols if self._domain.is_real(s) and degree_in(border.part, s) != 1]
        if len(symbols) < 2 or border.period is not None or border.kind is Kind.POLE or not self._cheap:
            return []

        def height(point: Point) -> float:
            return float(abs(self._value(border.part, point)).mid())

        point = base
        for _ in range(_SWEEPS):
            before = point
            for symbol in symbols:
                roots, turns = self._solved(border.part, symbol, point)
                if roots and point is base:
                    return []  # a single move has found these
                if roots:
                    return [{**point, symbol: value} for value in self._around(symbol, point, roots)]
                moves = [{**point, symbol: turn.exact or decimal_near(turn.place, 1e-9)} for turn in turns]
                point = min([point, *moves], key=height)
            if point is before or self._left <= 0:
                break
        return [] if point is base else [point]


def _recognised(place: arb, tolerance: float) -> _Mark:
    """A fraction, a fraction of π or the root of a fraction, with too few digits to match by chance."""
    if abs(place) < tolerance:
        return _Mark(0.0, sympy.S.Zero)
    for value, form in (
        (place, lambda fraction: fraction),
        (place / arb.pi(), lambda fraction: fraction * sympy.pi),
        (place * abs(place), lambda fraction: sympy.sign(fraction) * sympy.sqrt(abs(fraction))),
    ):
        if fraction := simple_fraction(value, int(tolerance**-0.4), tolerance * float(abs(value))):
            return _Mark(float(place), form(fraction))
    return _Mark(float(place))
