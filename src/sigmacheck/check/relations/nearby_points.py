"""Points close to one that a search has found, which are shorter to write or may be exact."""

from collections.abc import Iterator

import sympy
from flint import arb
from sympy import Expr, Rational

from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import number
from sigmacheck.check.numeric.closed_forms import simple_fraction


def shortened(point: Point, digits: int) -> Point:
    def short(part: Expr) -> Expr:
        return Rational(str(sympy.Float(part, digits))) if part.is_Rational else part

    def value(whole: Expr) -> Expr:
        real, imag = whole.as_real_imag()
        return short(real) + sympy.I * short(imag)

    return {symbol: each if symbol.is_integer else value(each) for symbol, each in point.items()}


def simple_points(point: Point) -> Iterator[Point]:
    """Exact points that `point` may be a rounding of. Where the sides touch along a line, one is pinned."""
    moving = [symbol for symbol, value in point.items() if value.is_Rational and not symbol.is_integer]
    yield point | {symbol: _recognised(point[symbol]) for symbol in moving}
    for first in (symbol for symbol in moving[:2] if point[symbol] != 0 and len(moving) > 1):
        yield point | {symbol: _recognised(point[symbol] / abs(point[first])) for symbol in moving}
        yield point | {symbol: _recognised(point[symbol] - point[first] + 1) for symbol in moving}


def _recognised(value: Rational) -> Expr:
    if abs(value) < 1e-7:
        return sympy.S.Zero
    ball = number(value).real
    for guess, form in (
        (ball, lambda fraction: fraction),
        (ball / arb.pi(), lambda fraction: fraction * sympy.pi),
        (ball * abs(ball), lambda fraction: sympy.sign(fraction) * sympy.sqrt(abs(fraction))),
        (ball.log(), sympy.exp),
        (ball.exp(), sympy.log),
    ):
        if 1e-9 < abs(guess) < 1e9 and (fraction := simple_fraction(guess, 1000, 1e-10 * float(abs(guess)))):
            return form(fraction)
    return value
