"""The relation that a claim states, and the conditions that bear on its sides."""

from collections.abc import Iterator
from typing import Literal

from sympy import Basic, Tuple
from sympy.assumptions import AppliedPredicate

from sigmacheck.check.claims import Asymptotic, Equation, Inequality, Interval
from sigmacheck.check.language.domain import matrix_sizes

Kind = Literal["limit", "given", "interval", "listed", "assumed"]


def conditions(claim: Equation) -> Iterator[tuple[Kind, Basic, tuple[Basic, ...]]]:
    """Scripts share their conditions among claims, so most claims use only some of theirs."""
    sides = [side for side in claim.sides if isinstance(side, Basic)]
    used = {symbol for side in sides for symbol in side.free_symbols | matrix_sizes(side)}
    if len(sides) < len(claim.sides):
        used |= {*claim.given, *claim.where}
    used = used.union(*(condition.free_symbols for condition in claim.assuming))
    for _ in claim.given:
        used = used.union(*(value.free_symbols for symbol, value in claim.given.items() if symbol in used))
    if isinstance(claim, Asymptotic):
        yield "limit", claim.variable, (claim.target,)
    yield from (("given", symbol, (value,)) for symbol, value in claim.given.items() if symbol in used)
    combined = {symbol for key in claim.where if isinstance(key, Tuple) for symbol in key}
    for subject, values in claim.where.items():
        if used & subject.free_symbols and isinstance(values, Interval):
            yield "interval", subject, (values.low, values.high)
        elif used & subject.free_symbols and isinstance(values, tuple) and subject not in combined:
            yield "listed", subject, values
    yield from (("assumed", condition, ()) for condition in claim.assuming)


def relation(claim: Equation) -> str:
    """The sign between the sides. At order 0 an approximation only claims that their ratio tends to 1."""
    if isinstance(claim, Asymptotic):
        return "≈" if claim.order else "∼"
    if isinstance(claim, Inequality):
        return "<" if claim.strict else "≤"
    return "="


def property_of(condition: Basic) -> tuple[Basic, str] | None:
    """`Q.positive_definite(A)` as A and "positive definite"."""
    if isinstance(condition, AppliedPredicate) and len(condition.arguments) == 1:
        return condition.arguments[0], str(condition.function.name).replace("_", " ")
    return None
