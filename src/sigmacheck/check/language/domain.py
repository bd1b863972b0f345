"""The values that a claim is about."""

import itertools
import math
from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

import sympy
from sympy import Basic, Expr, MatrixSymbol, Rational, Symbol
from sympy.core.assumptions import check_assumptions

from sigmacheck.check.claims import Interval, Where
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.region import Region, constant_bounds
from sigmacheck.check.language.unfolding import LARGEST_MATRIX, entry_symbols
from sigmacheck.check.numeric.balls import Unsupported

Point = dict[Symbol, Expr]

MOST_CASES = 2000
DEFAULT_MATRIX_SIZES = (1, 2, 3)
_MOST_CONSTANTS = 8


class OwnSymbol(Symbol):
    """A symbol of the checker's own making, which no message should name."""

    __slots__ = ()

    @staticmethod
    def is_name(name: str) -> bool:
        return name.startswith("<") and name.endswith(">")


class Amplitude(OwnSymbol):
    """The weight of one term of a function that stands for any."""

    __slots__ = ()


class Domain:
    """All values of the free symbols of `expressions` that assumptions, `where` and `conditions` allow."""

    def __init__(
        self,
        expressions: Sequence[Basic],
        where: Where,
        given: Mapping[Symbol, Expr],
        seed: str,
        conditions: Sequence[Basic] = (),
    ) -> None:
        self.region = Region(conditions, given)
        expressions = [*expressions, *conditions]
        free = set().union(*(expression.free_symbols for expression in expressions))
        self._matrices = sorted((m for m in free if isinstance(m, MatrixSymbol)), key=str)
        sizes = {size for e in expressions for size in matrix_sizes(e)}
        symbols = _closure((free - set(self._matrices)) | sizes, where, given)
        combinations = {key: rows for key, rows in where.items() if isinstance(key, sympy.Tuple)}
        _refuse_namesakes(symbols | set(where) - set(combinations) | set(given))
        if defined := sizes & set(given):
            raise Unsupported(f"{min(defined, key=str)} is the size of a matrix: list its values in where")
        defaults = {size: _smallest_sizes(size, conditions) for size in sizes - set(where)}
        self.listed = {
            symbol: values
            for symbol in sorted(symbols, key=str)
            if isinstance(values := where.get(symbol, defaults.get(symbol)), tuple)
        }
        # The sizes of matrices that the claim leaves general.
        self.unlisted_sizes = [size for size in self.listed if size in sizes and size not in where]
        self.intervals = {s: span for s, span in where.items() if s in symbols and isinstance(span, Interval)}
        self.free = _bounds_first(symbols - set(self.listed) - set(given), self.intervals)
        # Points are drawn between these numbers, and the region then has the last word.
        self._hulls = {s: constant_bounds(conditions, s) for s in self.free if conditions and self.is_real(s)}
        self.cases = _cases(self.listed, combinations)
        # The cases in which the search for typical points found none that meets the conditions.
        self.empty: list[Point] = []
        self.constants = _constants(expressions)
        # A claim with a huge or a tiny number in it may change its behaviour that far out.
        self.octaves = max((abs(math.log2(c.p) - math.log2(c.q)) for c in self.constants), default=0.0)
        self.seed = seed

    def symbols(self, case: Point) -> list[Symbol]:
        """The symbols that are left to vary once the listed ones are fixed."""
        shapes = [[sympy.sympify(size).xreplace(case) for size in matrix.shape] for matrix in self._matrices]
        if not all(size.is_Integer and size <= LARGEST_MATRIX for shape in shapes for size in shape):
            raise Unsupported(f"list the sizes of the matrices in where, up to {LARGEST_MATRIX}")
        matrices = zip(self._matrices, shapes, strict=True)
        return self.free + [entry for matrix, shape in matrices for entry in entry_symbols(matrix, *shape)]

    def allows(self, point: Point) -> bool:
        is_listed = {symbol: point[symbol] for symbol in self.listed} in self.cases
        is_admitted = is_listed and all(self.admits(symbol, value, point) for symbol, value in point.items())
        return is_admitted and self.region.contains(point)

    def is_larger(self, point: Point) -> bool:
        """Whether a matrix of general size is larger at `point` than in any of the cases."""
        return any(point[size] > self.listed[size][-1] for size in self.unlisted_sizes)

    def is_real(self, symbol: Symbol) -> bool:
        listed = symbol in self.listed and all(value.is_real for value in self.listed[symbol])
        return bool(symbol.is_real or symbol.is_extended_real or symbol in self.intervals or listed)

    def bounds(self, symbol: Symbol, point: Point) -> tuple[float, float]:
        """The open range of a real symbol, at the values that `point` gives to the others."""
        low, high = -math.inf, math.inf
        if symbol in self.intervals:
            span = self.intervals[symbol]
            low, high = float(span.low.xreplace(point)), float(span.high.xreplace(point))
        if symbol in self._hulls:
            first, last = map(float, self._hulls[symbol])
            slack = 0.5 * bool(symbol.is_integer)
            low, high = max(low, first - slack), min(high, last + slack)
        if symbol.is_nonnegative:
            low = max(low, -1 if symbol.is_integer and not symbol.is_positive else 0)
        if symbol.is_nonpositive:
            high = min(high, 1 if symbol.is_integer and not symbol.is_negative else 0)
        return low, high

    def admits(self, symbol: Symbol, value: Expr, point: Point, listed: bool = True) -> bool:
        if listed and symbol in self.listed:
            return value in self.listed[symbol]
        if symbol in self.intervals:
            span = self.intervals[symbol]
            if not (value.is_real and span.low.xreplace(point) < value < span.high.xreplace(point)):
                return False
        return _assumptions_allow(symbol, value)


def _cases(listed: Mapping[Symbol, tuple[Expr, ...]], combinations: Mapping[Any, Any]) -> list[Point]:
    """Every choice of listed values, those of a tuple of symbols only in its listed combinations."""
    joined = {symbol for key in combinations for symbol in key}
    choices = [[{s: value} for value in values] for s, values in listed.items() if s not in joined]
    for key, rows in combinations.items():
        choices.append(distinct({s: v for s, v in zip(key, row, strict=True) if s in listed} for row in rows))
    if math.prod(map(len, choices)) > MOST_CASES:
        raise Unsupported(f"the listed values make more than {MOST_CASES} cases")
    merged = (ChainMap(*parts) for parts in itertools.product(*choices))
    return [{symbol: case[symbol] for symbol in listed} for case in merged]


def _assumptions_allow(symbol: Symbol, value: Expr) -> bool:
    """No assumption tells two fractions of one sign apart, unless they are whole. So ±1/2 answers for all."""
    if symbol.is_complex is None and symbol.is_extended_real is None and symbol.is_zero is None:
        return True
    if value.is_Rational and value.q > 1:
        value = sympy.S.Half if value.p > 0 else -sympy.S.Half
    return _checked_assumptions(symbol, value)


@lru_cache(maxsize=10_000)
def _checked_assumptions(symbol: Symbol, value: Expr) -> bool:
    return bool(check_assumptions(value, symbol))


def decimal(value: float, digits: int = 4) -> Rational:
    return Rational(f"{value:.{digits - 1}e}")


def decimal_near(value: float, spread: float) -> Rational:
    """A short decimal that lies within a small part of `spread` from `value`."""
    return decimal(value, min(3 + round(math.log10(max(abs(value) / spread, 1))), 17))


def distinct(points: Iterable[Point]) -> list[Point]:
    return list({tuple(point.items()): point for point in points}.values())


def matrix_sizes(expression: Basic) -> set[Symbol]:
    shapes = (sympy.Tuple(*matrix.shape) for matrix in expression.atoms(sympy.MatrixExpr))
    return set().union(*(shape.free_symbols for shape in shapes))


def _constants(expressions: Sequence[Basic]) -> list[Rational]:
    """The least and greatest unusual numbers in the claim: a threshold is likely to be one of them."""
    found = {abs(exact_where_meant(number)) for e in expressions for number in e.atoms(Rational, sympy.Float)}
    numbers = sorted(
        number for number in found - {0, 1, 2, Rational(1, 2)} if max(number.p, number.q) < 10**30
    )
    half = _MOST_CONSTANTS // 2
    return numbers if len(numbers) <= _MOST_CONSTANTS else numbers[:half] + numbers[-half:]


def _closure(symbols: set[Basic], where: Where, given: Mapping[Symbol, Expr]) -> set[Symbol]:
    """`symbols`, and those that their definitions and intervals mention."""
    if strange := [symbol for symbol in symbols if not isinstance(symbol, Symbol)]:
        raise Unsupported(f"{strange[0]} is not a plain symbol or a MatrixSymbol")
    needs = {symbol: value.free_symbols for symbol, value in given.items()}
    needs |= {
        s: (v.low.free_symbols | v.high.free_symbols) for s, v in where.items() if isinstance(v, Interval)
    }
    try:
        for symbol in reversed(list(TopologicalSorter(needs).static_order())):
            if symbol in symbols:
                symbols = symbols | needs.get(symbol, set())
    except CycleError as error:
        raise Unsupported(f"{error.args[1][0]} is defined or bounded in terms of itself") from error
    return symbols


def _bounds_first(symbols: set[Symbol], intervals: Mapping[Symbol, Interval]) -> list[Symbol]:
    def depth(symbol: Symbol) -> int:
        span = intervals.get(symbol)
        needed = (span.low.free_symbols | span.high.free_symbols) if span else set()
        return 1 + max(map(depth, needed), default=0)

    return sorted(symbols, key=lambda symbol: (depth(symbol), symbol.name))


def _refuse_namesakes(symbols: set[Symbol]) -> None:
    names = sorted(str(symbol) for symbol in symbols if not symbol.is_Dummy)
    for first, second in itertools.pairwise(names):
        if first == second:
            raise Unsupported(f"two different symbols are named {first}: their assumptions differ")


def _smallest_sizes(size: Symbol, conditions: Sequence[Basic]) -> tuple[Expr, ...]:
    """A size may be declared even, say."""
    allowed = (
        n for n in map(sympy.Integer, range(1, LARGEST_MATRIX + 1)) if check_assumptions(n, size) is not False
    )
    region = Region([each for each in conditions if each.free_symbols == {size}], {})
    sizes = tuple(
        itertools.islice((n for n in allowed if region.contains({size: n})), len(DEFAULT_MATRIX_SIZES))
    )
    if not sizes:
        raise Unsupported(f"the conditions leave no size {size} of at most {LARGEST_MATRIX}")
    return sizes
