"""Turn the arguments of a claim into sympy objects, and refuse those that make no sense."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from types import FunctionType
from typing import Any, NoReturn

import sympy
from sympy import Basic, Expr, Symbol
from sympy.core.assumptions import check_assumptions
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean, BooleanAtom

from sigmacheck.check import size
from sigmacheck.check.claims import Interval, Reference, Stated, Where
from sigmacheck.check.language.floats import exact_where_meant

HIGHEST_ORDER = 50
MOST_LISTED_VALUES = 1000


class TwoValues(tuple[Expr, ...]):
    """Two values that were written as a list, the way mathematics writes an interval."""


@dataclass(frozen=True, eq=False)
class Oversized:
    """Stands in for a side that is past a limit, which nothing may walk or print. Its claim is undecided."""

    limit: str

    def __call__(self) -> NoReturn:
        raise size.TooLarge(self.limit)


def expression(id: str, value: Any) -> Basic:
    return _within_limits(id, _converted(id, value))


def _within_limits(id: str, value: Any) -> Any:
    try:
        if isinstance(value, (Basic, sympy.MatrixBase)):
            size.require_within_limits(value if isinstance(value, Basic) else value.as_immutable())
    except size.TooLarge as error:
        raise size.TooLarge(f"claim {id}: {error}") from None
    return value


def _converted(id: str, value: Any) -> Basic:
    if isinstance(value, sympy.MatrixBase):
        return value.as_immutable()
    try:
        converted = sympy.sympify(value, strict=True)
    except sympy.SympifyError:
        converted = None
    if isinstance(value, (bool, Boolean)) and not isinstance(value, Symbol):
        raise ValueError(f"claim {id}: give the two sides one by one, not as the relation {value}")
    if not isinstance(converted, Expr):
        raise ValueError(f"claim {id}: expected a sympy expression, a matrix or a number, not {value!r}")
    return converted


def shown(id: str, parts: Iterable[Any]) -> tuple[Basic, ...]:
    """What a definition or an assumption displays. Text stays text: sympify would run it."""
    return tuple(
        Str(part) if isinstance(part, str) else _within_limits(id, sympy.sympify(part)) for part in parts
    )


def law(id: str, value: Any) -> Expr:
    converted = expression(id, value)
    if converted.is_Matrix or len(converted.free_symbols) > 1:
        raise ValueError(f"claim {id}: a prediction is a number or depends on one symbol, not {converted}")
    return converted


def side(id: str, value: Any) -> Stated:
    if isinstance(value, (FunctionType, partial, Oversized)):
        return value
    if callable(value) and not isinstance(value, (Basic, type)):
        return partial(value)  # such an object may be unhashable, or equal to one that gives another side
    converted = _converted(id, value)
    try:
        size.require_within_limits(converted)
    except size.TooLarge as error:
        return Oversized(str(error))
    return converted


@size.room()
def sides(
    id: str,
    lhs: Any,
    rhs: Any,
    corrected: Any,
    derived: Any,
    where: Mapping[Symbol, Any] | None,
    given: Mapping[Symbol, Any] | None,
    assuming: Any,
    follows: tuple[Reference, ...],
) -> dict[str, Any]:
    for name, value in (("where", where), ("given", given)):
        if not (value is None or isinstance(value, Mapping)):
            raise ValueError(f"claim {id}: {name} is a dict with symbols as its keys, not {value!r}")
    if derived is not None and not follows:
        raise ValueError(f"claim {id}: derived needs follows, to say which displays it is derived from")
    lhs = side(id, lhs)
    if corrected is not None and not isinstance(corrected, tuple):
        corrected = (lhs, corrected)
    if corrected is not None and len(corrected) != 2:
        raise ValueError(f"claim {id}: corrected is a right side, or a pair of both sides")
    stated: dict[str, Any] = {
        "lhs": lhs,
        "rhs": side(id, rhs),
        "corrected": corrected and tuple(side(id, each) for each in corrected),
        "derived": None if derived is None else side(id, derived),
        "where": _where(id, where or {}),
        "given": {_symbol(id, "given", key): expression(id, value) for key, value in (given or {}).items()},
        "assuming": conditions(id, assuming),
    }
    if both := set(stated["where"]) & set(given or ()):
        raise ValueError(f"claim {id}: {both.pop()} is in both where and given")
    return stated


def equated(id: str, relation: Any) -> tuple[Basic, Basic]:
    """The sides of an `Eq` that was given in their place."""
    if isinstance(relation, sympy.Equality):
        return relation.lhs, relation.rhs
    if isinstance(relation, (bool, BooleanAtom)):
        raise ValueError(
            f"claim {id}: the relation became {relation} before any check: give the sides one by one"
        )
    raise ValueError(f"claim {id}: give two sides, or one Eq(left, right), not {relation!r}")


def conditions(id: str, assuming: Any) -> tuple[Basic, ...]:
    """One condition may stand without a list. Those that sympy has found true say nothing."""
    listed = assuming if isinstance(assuming, (list, tuple)) else [] if assuming is None else [assuming]
    for condition in listed:
        if isinstance(condition, bool):
            raise ValueError(
                f"claim {id}: a condition is Python's {condition}: write Eq(a, b) for == and Ne(a, b) for !="
            )
        if not isinstance(condition, Boolean) or isinstance(condition, Symbol):
            raise ValueError(f"claim {id}: assuming takes conditions such as x > 0, not {condition!r}")
    parts = (part for condition in listed for part in sympy.And.make_args(condition))
    return tuple(_within_limits(id, part) for part in parts if part is not sympy.true)


def approach(id: str, limit: Any, order: float, stated: Mapping[str, Any]) -> dict[str, Any]:
    if not (isinstance(limit, tuple) and len(limit) == 2):
        raise ValueError(f"claim {id}: limit is a symbol and what it tends to, such as (n, oo)")
    variable, target = _symbol(id, "limit", limit[0]), exact_where_meant(expression(id, limit[1]))
    if not (target.is_number and target.is_extended_real):
        raise ValueError(f"claim {id}: {variable} must tend to a real number or to ±oo, not {target}")
    if variable.is_integer and target.is_finite:
        raise ValueError(f"claim {id}: the integer {variable} cannot approach {target}")
    if variable in stated["given"] or isinstance(stated["where"].get(variable), tuple):
        raise ValueError(f"claim {id}: {variable} tends to a limit, so it cannot be given or listed")
    if not (isinstance(order, (Real, sympy.Number)) and 0 <= float(order) <= HIGHEST_ORDER):
        raise ValueError(f"claim {id}: order must be from 0 to {HIGHEST_ORDER}, not {order!r}")
    return {"variable": variable, "target": target, "order": float(order)}


def shares(id: str, times: Mapping[str, int], at: Mapping[Symbol, Any]) -> dict[str, Any]:
    is_mapping = isinstance(times, Mapping) and len(times) > 0
    if not is_mapping or not all(isinstance(k, str) and isinstance(n, int) and n for k, n in times.items()):
        raise ValueError(f"claim {id}: shares maps ids to whole numbers other than 0, such as {{'3': 2}}")
    return {
        "shares": tuple((Reference.parse(name), count) for name, count in times.items()),
        "at": {_symbol(id, "at", key): exact_where_meant(expression(id, value)) for key, value in at.items()},
    }


def _symbol(id: str, argument: str, key: Any) -> Symbol:
    if not isinstance(key, Symbol):
        raise ValueError(f"claim {id}: {argument} takes sympy symbols, not {key!r}")
    return key


def _where(id: str, where: Mapping[Symbol, Any]) -> Where:
    narrowed: dict[Symbol, Interval | tuple[Expr, ...]] = {}
    for symbol, values in where.items():
        if isinstance(symbol, tuple):
            narrowed |= _combinations(id, symbol, values)
            continue
        _symbol(id, "where", symbol)
        if isinstance(values, tuple):
            narrowed[symbol] = _interval(id, symbol, values)
        elif isinstance(values, (list, range)):
            if not 0 < len(values) <= MOST_LISTED_VALUES:
                raise ValueError(f"claim {id}: list from 1 to {MOST_LISTED_VALUES} values of {symbol}")
            is_pair = isinstance(values, list) and len(values) == 2
            narrowed[symbol] = _two_values(id, symbol, values) if is_pair else _listed(id, symbol, values)
        else:
            raise ValueError(f"claim {id}: where[{symbol}] must be a tuple (low, high), a list or a range")
    named = [symbol for key in where for symbol in (key if isinstance(key, tuple) else [key])]
    if twice := [symbol for symbol in named if named.count(symbol) > 1]:
        raise ValueError(f"claim {id}: {twice[0]} is in where twice")
    return narrowed


def _combinations(id: str, symbols: tuple[Any, ...], rows: Any) -> dict[Any, tuple[Expr, ...]]:
    fits = isinstance(rows, list) and all(isinstance(r, tuple) and len(r) == len(symbols) for r in rows)
    if not fits or not 0 < len(rows) <= MOST_LISTED_VALUES:
        raise ValueError(f"claim {id}: where[{symbols}] must be a list of tuples of {len(symbols)} values")
    columns = zip(symbols, zip(*rows, strict=True), strict=True)
    each = {_symbol(id, "where", symbol): _listed(id, symbol, column) for symbol, column in columns}
    together = (sympy.Tuple(*(exact_where_meant(expression(id, value)) for value in row)) for row in rows)
    return each | {sympy.Tuple(*symbols): tuple(together)}


def _interval(id: str, symbol: Symbol, bounds: tuple[Any, ...]) -> Interval:
    if len(bounds) != 2:
        raise ValueError(f"claim {id}: a tuple is an interval (low, high); list single values of {symbol}")
    low, high = (exact_where_meant(expression(id, bound)) for bound in bounds)
    if any(bound.is_extended_real is False for bound in (low, high)) or (high - low).is_extended_nonpositive:
        raise ValueError(f"claim {id}: the interval ({low}, {high}) of {symbol} is empty or not real")
    return Interval(low, high)


def _two_values(id: str, symbol: Symbol, values: Iterable[Any]) -> tuple[Expr, ...]:
    try:
        return TwoValues(_listed(id, symbol, values))
    except ValueError as error:
        raise ValueError(
            f"{error}. A list is single values, and an interval is a tuple (low, high)"
        ) from None


def _listed(id: str, symbol: Symbol, values: Iterable[Any]) -> tuple[Expr, ...]:
    numbers = tuple(dict.fromkeys(exact_where_meant(expression(id, value)) for value in values))
    for number in numbers:
        if not number.is_number or check_assumptions(number, symbol) is False:
            raise ValueError(f"claim {id}: {symbol} cannot be {number}, by its own assumptions")
    return numbers
