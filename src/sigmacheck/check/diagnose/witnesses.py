"""Make a witness easy to read: a simple point where one will do, and no more digits than it takes."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import mpmath
import sympy
from flint import ctx
from sympy import Expr, I, Rational

from sigmacheck.check.language.domain import Domain, Point, distinct
from sigmacheck.check.language.points import decimal
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Cost, Unresolved
from sigmacheck.check.relations import Equality, relation
from sigmacheck.check.relations.reading import Reader
from sigmacheck.check.size import room
from sigmacheck.check.verdicts import Witness

_SIMPLE = (Rational(1, 2), sympy.S.One, sympy.Integer(2), sympy.Integer(3))
_TRIES = {Cost.QUADRATURE: 2, Cost.NESTED: 0}
_SHOWN_DIGITS = 4
_MOST_SHOWN_DIGITS = 9
_LONGEST_VALUE = 16


def point_of(witness: Witness, domain: Domain) -> Point | None:
    """The point of a witness that is still in terms of the stand-ins, if its text gives it exactly."""
    with suppress(KeyError, ValueError):
        case = {symbol: sympy.sympify(witness.point[str(symbol)], rational=True) for symbol in domain.listed}
        rest = {s: sympy.sympify(witness.point[str(s)], rational=True) for s in domain.symbols(case)}
        return case | rest
    return None


def simpler(statement: Statement, witness: Witness) -> Witness:
    """A witness at a rounder point nearby, as certain and as plain to see, or else the same one.

    One at a special point is left alone: that point is the news.
    """
    lhs, rhs, domain = statement.lhs, statement.rhs, statement.domain
    test, point = relation(statement, lhs, rhs), point_of(witness, domain)
    if not isinstance(test, Equality) or not point or point not in test.points:
        return witness
    reader, precisions = Reader(test.digits, lhs.rounded or rhs.rounded), test.effort.precisions[:1]
    first = reader.read(lhs, rhs, point, precisions)
    for near in [near for near in distinct(_rounder(point, domain)) if domain.allows(near)][
        : _TRIES.get(test.cost)
    ]:
        if near == point:
            break
        reading = reader.read(lhs, rhs, near, precisions)
        is_alike = reading.is_infinite == first.is_infinite and reading.estimates <= first.estimates
        if not (isinstance(reading.result, Witness) and is_alike):
            continue
        is_plain = first.is_infinite or 10 * _contrast(lhs, rhs, near, precisions[0]) >= min(
            _contrast(lhs, rhs, point, precisions[0]), 0.5
        )
        if is_plain and isinstance(found := reader.confirmed(lhs, rhs, near, reading).result, Witness):
            return found
    return witness


def _rounder(point: Point, domain: Domain) -> Iterator[Point]:
    def nearest(value: Expr) -> Expr:
        return sympy.sign(value) * min(_SIMPLE, key=lambda size: abs(math.log(abs(value) / size)))

    def moved(real: Callable[[Expr], Expr], largest: int | None) -> Point:
        result = dict(point)
        for symbol in domain.symbols(point):
            parts = point[symbol].as_real_imag()
            if symbol.is_integer:
                result[symbol] = sympy.sign(parts[0]) * min(abs(parts[0]), largest or abs(parts[0]))
            elif all(part.is_Rational for part in parts):
                result[symbol] = sum(
                    unit * real(part) for unit, part in zip((1, I), parts, strict=True) if part
                )
        return {symbol: sympy.sympify(value) for symbol, value in result.items()}

    yield moved(nearest, 2)
    yield moved(nearest, 3)
    yield moved(lambda value: decimal(float(value), 1), None)
    yield moved(lambda value: decimal(float(value), 2), None)


def _contrast(lhs: Side, rhs: Side, point: Point, bits: int) -> float:
    """The difference of the sides beside their size. A side that is zero may be so by an accident."""
    with suppress(Unresolved), ctx.workprec(bits):
        pairs = list(zip(lhs.at(point, bits), rhs.at(point, bits), strict=True))
        size = sum(abs(left) + abs(right) for left, right in pairs)
        return float(sum(abs(left - right) for left, right in pairs) / size)
    return 0.0


@room()
def rounded(witness: Witness) -> Witness:
    """The witness as it is shown. Sides that agree to many digits come as a number and a small difference."""
    with mpmath.workdps(max(len(witness.lhs), len(witness.rhs)) + 10):
        point = {name: _short_value(text) for name, text in witness.point.items()}
        left, right = _number(witness.lhs), _number(witness.rhs)
        if left is None or right is None or left == right:
            pairs = ((witness.lhs, left), (witness.rhs, right))
            return Witness(point, *(text if value is None else _text(value) for text, value in pairs))
        digits = max(
            _SHOWN_DIGITS, 2 + int(mpmath.ceil(mpmath.log10(max(abs(left), abs(right)) / abs(left - right))))
        )
        if digits <= _MOST_SHOWN_DIGITS:
            return Witness(point, _text(left, digits), _text(right, digits))
        return Witness(point, _text(left), _sum(_text(left), _text(right - left, 2)))


def _number(text: str) -> mpmath.mpc | None:
    with suppress(ValueError, TypeError, AttributeError):
        value = mpmath.mpmathify(text.replace("*I", "j").replace(" ", ""))
        return mpmath.mpc(value) if mpmath.isfinite(value) else None
    return None


def _text(value: mpmath.mpc, digits: int = _SHOWN_DIGITS) -> str:
    real, imag = (
        mpmath.nstr(part, digits).replace(".0e", "e").removesuffix(".0") for part in (value.real, value.imag)
    )
    return real if not value.imag else f"{imag}*I" if not value.real else _sum(real, f"{imag}*I")


def _sum(first: str, second: str) -> str:
    return f"{first} + {second}".replace("+ -", "- ")


def _short_value(text: str) -> str:
    """A long number is one very near a limit or a border, so it comes as that and its distance from it."""
    if (value := _number(text)) is None:
        return text
    if len(text) <= (_LONGEST_VALUE // 2 if "/" in text else _LONGEST_VALUE):
        return _text(value, _LONGEST_VALUE) if "/" not in text else text
    with mpmath.workdps(2 * len(text)):
        value = _number(text) or value
        near = mpmath.mpc(*(mpmath.nstr(part, _SHOWN_DIGITS) for part in (value.real, value.imag)))
        is_beside = 0 < abs(value - near) < abs(near) / 10**7
        return (
            _sum(_text(near), _text(value - near, 2))
            if is_beside
            else _text(value, _SHOWN_DIGITS if abs(mpmath.log10(abs(value))) > 3 else _MOST_SHOWN_DIGITS)
        )
