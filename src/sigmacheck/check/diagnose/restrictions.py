"""The simple conditions under which a false claim might be true, plainest first."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy
from flint import acb
from sympy import Basic, Expr, I, Rational, S, Symbol, pi

from sigmacheck.check.language.borders import Border
from sigmacheck.check.language.borders import borders as claim_borders
from sigmacheck.check.language.domain import Domain, OwnSymbol, Point
from sigmacheck.check.language.sides import Side
from sigmacheck.check.numeric.landmarks import degree_in
from sigmacheck.check.numeric.program import Program

Numbers = Mapping[Symbol, complex]


@dataclass(frozen=True)
class Restriction:
    """`text` can be pasted into `assuming`. `borders(point, step)` moves a point across the edge."""

    text: str
    symbols: tuple[Symbol, ...]
    is_met: Callable[[Numbers], bool]
    borders: Callable[[Point, Rational], list[Point]]


def restrictions(domain: Domain, sides: Sequence[Side] = ()) -> list[Restriction]:
    symbols = [symbol for symbol in (*domain.listed, *domain.free) if not isinstance(symbol, OwnSymbol)]
    real = [symbol for symbol in symbols if domain.is_real(symbol)]
    others = [symbol for symbol in symbols if symbol not in real]
    sizes = list(
        dict.fromkeys([S.One, S(2), S.Half, pi, pi / 2, 2 * pi, *domain.constants, S(3), S(4), S.One / 4])
    )
    found = [bound for symbol in real for bound in _bounds(symbol, S.Zero)]
    for symbol in others:
        found += _of_complex(symbol)
    for first, second in itertools.combinations(real[:6], 2):
        found += _between(first, second)
    for symbol in real:
        found += _of_whole_numbers(symbol)
    for size in sizes:
        for symbol in symbols:
            if symbol in real and (size.is_Integer or not symbol.is_integer):
                found += [*_bounds(symbol, size), *_bounds(symbol, -size)]
            if not symbol.is_integer:
                found += _of_size(symbol, size)
            if symbol in others and size.has(pi):
                found += _of_strip(symbol, size)
    for border in claim_borders(side.unfolded(domain.cases[0]) for side in sides):
        found += _of_threshold(border, real)
    for side in sides:
        found += _of_ratios(side.unfolded(domain.cases[0]), domain)
    found += [_other_than(symbol, value) for value in (0, 1) for symbol in symbols]
    return [each for each in found if set(each.symbols) <= set(symbols)]


def _moved(point: Point, symbol: Symbol, values: Sequence[Expr]) -> list[Point]:
    return [{**point, symbol: sympy.expand(value)} for value in values]


def _around(symbol: Symbol, value: Expr, step: Rational) -> list[Expr]:
    if symbol.is_integer:
        return [sympy.floor(value) + shift for shift in (-1, 0, 1)]
    middle = value if value.is_Rational else Rational(f"{float(value):.9f}")
    return [middle - step * min(abs(middle) or 1, 1), middle + step * min(abs(middle) or 1, 1)]


def _bounds(symbol: Symbol, bound: Expr) -> Iterator[Restriction]:
    def borders(point: Point, step: Rational) -> list[Point]:
        return _moved(point, symbol, _around(symbol, bound, step))

    level = float(bound)
    yield Restriction(f"{symbol} > {bound}", (symbol,), lambda at: at[symbol].real > level, borders)
    yield Restriction(f"{symbol} < {bound}", (symbol,), lambda at: at[symbol].real < level, borders)


def _of_size(symbol: Symbol, size: Expr) -> Iterator[Restriction]:
    def borders(point: Point, step: Rational) -> list[Point]:
        turns = (1, -1) if symbol.is_real else (1, -1, (3 + 4 * I) / 5)
        return _moved(point, symbol, [r * turn for r in _around(symbol, size, step) for turn in turns])

    level = float(size)
    yield Restriction(f"Abs({symbol}) < {size}", (symbol,), lambda at: abs(at[symbol]) < level, borders)
    yield Restriction(f"Abs({symbol}) > {size}", (symbol,), lambda at: abs(at[symbol]) > level, borders)


def _of_strip(symbol: Symbol, width: Expr) -> Iterator[Restriction]:
    level = float(width)
    for name, along in (("im", I), ("re", S.One)):

        def borders(point: Point, step: Rational, along: Expr = along) -> list[Point]:
            across = point[symbol] - along * sympy.re(point[symbol] / along)
            edges = _around(symbol, width, step)
            return _moved(point, symbol, [across + sign * along * edge for edge in edges for sign in (1, -1)])

        def is_met(at: Numbers, along: complex = complex(along)) -> bool:
            return abs((at[symbol] / along).real) < level

        yield Restriction(f"Abs({name}({symbol})) < {width}", (symbol,), is_met, borders)


def _of_complex(symbol: Symbol) -> Iterator[Restriction]:
    def borders(point: Point, step: Rational) -> list[Point]:
        x, y = point[symbol].as_real_imag()
        near_axes = [x + I * step, x - I * step, I * y + step, I * y - step]
        return _moved(point, symbol, [x, -x, step, -step, *near_axes])

    tests: dict[str, Callable[[complex], bool]] = {
        f"Q.real({symbol})": lambda z: z.imag == 0,
        f"{symbol} > 0": lambda z: z.imag == 0 and z.real > 0,
        f"{symbol} < 0": lambda z: z.imag == 0 and z.real < 0,
        f"re({symbol}) > 0": lambda z: z.real > 0,
        f"re({symbol}) < 0": lambda z: z.real < 0,
        f"im({symbol}) > 0": lambda z: z.imag > 0,
        f"im({symbol}) < 0": lambda z: z.imag < 0,
        f"Abs(arg({symbol})) < pi": lambda z: z.imag != 0 or z.real > 0,
    }
    for text, test in tests.items():
        yield Restriction(text, (symbol,), _of_value(symbol, test), borders)


def _of_whole_numbers(symbol: Symbol) -> Iterator[Restriction]:
    def borders(point: Point, _step: Rational) -> list[Point]:
        return _moved(point, symbol, [sympy.floor(point[symbol]) + shift for shift in (0, 1, 2)])

    if not symbol.is_integer:
        yield Restriction(f"Q.integer({symbol})", (symbol,), lambda at: at[symbol].real % 1 == 0, borders)
    yield Restriction(f"Q.even({symbol})", (symbol,), lambda at: at[symbol].real % 2 == 0, borders)
    yield Restriction(f"Q.odd({symbol})", (symbol,), lambda at: at[symbol].real % 2 == 1, borders)


def _between(first: Symbol, second: Symbol) -> Iterator[Restriction]:
    def borders(point: Point, step: Rational) -> list[Point]:
        return _moved(point, first, _around(first, point[second], step))

    def signs(point: Point, _step: Rational) -> list[Point]:
        flips = itertools.product((1, -1), repeat=2)
        return [{**point, first: a * point[first], second: b * point[second]} for a, b in flips]

    both = (first, second)
    yield Restriction(f"{first} > {second}", both, lambda at: at[first].real > at[second].real, borders)
    yield Restriction(f"{first} < {second}", both, lambda at: at[first].real < at[second].real, borders)
    yield Restriction(f"Ne({first}, {second})", both, lambda at: at[first] != at[second], borders)
    yield Restriction(f"{first}*{second} > 0", both, lambda at: (at[first] * at[second]).real > 0, signs)
    yield Restriction(f"{first}*{second} < 0", both, lambda at: (at[first] * at[second]).real < 0, signs)


def _of_threshold(border: Border, real: Sequence[Symbol]) -> Iterator[Restriction]:
    """A border of the claim itself, if it is one value of one symbol."""
    symbol, *others = border.part.free_symbols
    if not others and symbol in real and border.period is None and degree_in(border.part, symbol) == 1:
        root = -border.part.subs(symbol, 0) / border.part.diff(symbol)
        if root.is_number and root.is_real and (root.is_Integer or not symbol.is_integer):
            yield from _bounds(symbol, root)


def _of_ratios(side: Basic, domain: Domain) -> Iterator[Restriction]:
    """A series in powers of r converges for |r| < 1, whatever r is made of."""
    for series in sorted(side.atoms(sympy.Sum), key=str):
        index = series.variables[-1]
        powers = (
            part for part in sympy.Mul.make_args(series.function) if part.is_Pow and part.exp.has(index)
        )
        ratio = sympy.Mul(*(part.base ** part.exp.diff(index) for part in powers))
        is_rational = ratio.free_symbols <= set(domain.free) and not ratio.atoms(sympy.Function)
        if ratio.free_symbols and is_rational and not ratio.is_Symbol:
            yield _of_ratio(-ratio if ratio.could_extract_minus_sign() else ratio)


def _of_ratio(ratio: Expr) -> Restriction:
    symbols = tuple(sorted(ratio.free_symbols, key=str))

    def borders(point: Point, step: Rational) -> list[Point]:
        size, symbol = abs(complex(ratio.xreplace(point))), symbols[-1]
        power = sympy.cancel(symbol * ratio.diff(symbol) / ratio)
        if not (power.is_Rational and 0 < size < math.inf):
            return []
        scale = Rational(f"{size ** (-1 / float(power)):.6g}")
        return _moved(point, symbol, [point[symbol] * scale * (1 + side * step) for side in (1, -1)])

    def is_met(at: Numbers) -> bool:
        return bool(abs(Program(ratio, symbols)(*(acb(at[symbol]) for symbol in symbols))) < 1)

    return Restriction(f"Abs({ratio}) < 1", symbols, is_met, borders)


def _other_than(symbol: Symbol, value: int) -> Restriction:
    def borders(point: Point, step: Rational) -> list[Point]:
        return _moved(point, symbol, _around(symbol, S(value), step))

    return Restriction(f"Ne({symbol}, {value})", (symbol,), lambda at: at[symbol] != value, borders)


def _of_value(symbol: Symbol, test: Callable[[complex], bool]) -> Callable[[Numbers], bool]:
    return lambda at: test(at[symbol])
