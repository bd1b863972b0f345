"""Spoil a passing claim in small ways, to show that its check can fail."""

from collections.abc import Callable, Iterable, Iterator

from flint import acb, ctx
from sympy import Symbol

from sigmacheck.check.language.domain import Point, matrix_sizes
from sigmacheck.check.language.sides import Derived, Side, StatedInfinity, Values
from sigmacheck.check.language.terms import without_each_term
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.relations import Relation
from sigmacheck.check.verdicts import Mutants


def tried(test: Relation, lhs: Side, rhs: Side) -> Mutants:
    """How many mutants differ from the claim, and how many of those its test rejects."""

    def tally(original: Side, other: Side, spoiled: Iterable[Values]) -> list[bool]:
        results = []
        for mutant in spoiled:
            try:
                if test.differ(original, mutant):
                    results.append(test.refute(other, mutant).witness is not None)
            except (Unsupported, ValueError, LookupError):
                continue  # the mutant is not a meaningful expression
        return results

    if (own := test.mutants(lhs, rhs)) is not None:
        return Mutants(len(own), sum(test.refute(*sides).witness is not None for sides in own))
    results = tally(rhs, lhs, _mutants(rhs))
    if not results:
        # The right side is zero, which no sign or factor changes.
        results = tally(lhs, rhs, _mutants(lhs))
        results += tally(rhs, lhs, [_mapped(rhs, lambda value: value + 1)])
    return Mutants(len(results), sum(results))


def _mutants(side: Side) -> Iterator[Values]:
    """A sign, a factor 2, a conjugate, N → N + 1 and a dropped term."""
    yield _mapped(side, lambda value: -value)
    yield _mapped(side, lambda value: 2 * value)
    yield _mapped(side, acb.conjugate)
    counters = sorted(
        (s for s in side.stated.free_symbols if isinstance(s, Symbol) and s.is_integer), key=str
    )
    for counter in [s for s in counters if s not in side.given and s not in matrix_sizes(side.stated)][:1]:
        yield _shifted(side, counter)
    for _, shorter in without_each_term(side.stated)[-1:]:
        yield side.part(shorter)


def _mapped(side: Values, change: Callable[[acb], acb]) -> Values:
    def at(point: Point, bits: int) -> list[acb]:
        with ctx.workprec(bits):
            try:
                return [change(value) for value in side.at(point, bits)]
            except StatedInfinity as infinity:
                raise StatedInfinity(str(infinity), change(infinity.direction).sgn()) from None

    return Derived(at)


def _shifted(side: Side, counter: Symbol) -> Values:
    return Derived(lambda point, bits: side.at({**point, counter: point[counter] + 1}, bits))
