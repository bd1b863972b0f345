"""Find the factor by which a false claim is off: make guesses, and keep one that passes the claim's test."""

from collections.abc import Iterator
from contextlib import suppress

from flint import acb, ctx
from sympy import Expr

from sigmacheck.check.diagnose import factor
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.sides import Derived, Side, Values
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.relations import Equality, Relation, relation


def multiplier(statement: Statement, correction: Side | None, quick: bool = False) -> Expr | None:
    """A passing correction stands in for the left side: it is cheaper, and its ratio is exact."""
    false = statement.rhs
    for true in filter(None, [correction, statement.lhs]):
        test = relation(statement, true, false)
        reader = Equality.between(statement, true, false) if true is correction else test
        for guess in _guesses(statement, reader, true):
            scaled = None if guess == 1 else _times(statement, guess, true)
            if scaled and (test.refute if quick else test.judge)(scaled, false).passed:
                return guess
        if test.is_exact:
            break
    return None


def _guesses(statement: Statement, reader: Relation, true: Side) -> Iterator[Expr]:
    false, domain = statement.rhs, statement.domain
    with suppress(TypeError):  # vectors cannot be divided
        yield from factor.by_cancelling(false.written, true.written)
    for base in [point for point in typical(domain, 12) if 0 not in point.values()][:2]:
        if (probe := reader.ratio_probe(true, false, base)) is None:
            return
        yield from factor.by_fitting(true, false, domain, probe.point, probe.precisions, probe.tolerance)


def _times(statement: Statement, guess: Expr, side: Side) -> Values | None:
    """A stand-in may differentiate a side, or make a column of it, so the guess goes in before that."""
    if not statement.stand_ins:
        return _scaled(side, statement.side(guess))
    known = (
        statement.lhs.written.free_symbols | statement.rhs.written.free_symbols | set(statement.claim.given)
    )
    if guess.free_symbols <= known and guess.is_commutative:
        with suppress(Unsupported):
            return statement.side(guess * side.written)
    return None


def _scaled(side: Side, scale: Side) -> Values:
    def at(point: Point, bits: int) -> list[acb]:
        with ctx.workprec(bits):
            return [scale.at(point, bits)[0] * value for value in side.at(point, bits)]

    return Derived(at)
