"""Find a term that no point has tested, because it was zero or was lost beside the others at all of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb, ctx
from sympy import Expr

from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.terms import JUMPS, KINKS, plain_terms
from sigmacheck.check.numeric.balls import Unresolved
from sigmacheck.check.relations.places import Places
from sigmacheck.check.relations.reading import Reading

_POINTS_FOR_A_SIZE = 24
_MARGIN = 1000


@dataclass(frozen=True)
class FaintTerm:
    """It is least faint at `point`, where the comparison would need `more_bits` to see it."""

    term: Expr
    point: Point
    reading: Reading
    more_bits: float
    # Otherwise a closer look is taken only if it is within reach.
    must_be_seen: bool = True


def faint_terms(side: Side, compared: Sequence[tuple[Point, Reading]], places: Places) -> Iterator[FaintTerm]:
    """`compared` are the points at which both sides had values, and no difference was seen.

    Every term must be seen somewhere, and one with a jump or a kink at every break of the claim.
    """
    for term in plain_terms(side.stated):
        values = side if term == side.stated else side.part(term)
        if found := _faintest(term, values, compared):
            yield found
        if term.has(*JUMPS, *KINKS):
            yield from _lost_at_breaks(term, values, compared, places)


def _lost_at_breaks(
    term: Expr, values: Side, compared: Sequence[tuple[Point, Reading]], places: Places
) -> Iterator[FaintTerm]:
    """At its own jump a term may be zero, and what is lost there is then its usual size."""
    has_jump = term.has(*JUMPS)
    sizes = (_size(values, *pair) for pair in compared[: _POINTS_FOR_A_SIZE * has_jump])
    usual = min((size for size in sizes if size is not None), default=None)
    for point, reading in places.at_breaks(compared):
        if reading.gap is None:
            continue
        if usual is not None and not usual.min(1) > _MARGIN * reading.gap and places.is_on_a_break(point):
            yield FaintTerm(term, point, reading, _more_bits(reading.gap, usual.min(1)))
        if (
            places.is_cheap
            and (own := _size(values, point, reading)) is not None
            and own < _MARGIN * reading.gap
        ):
            yield FaintTerm(term, point, reading, _more_bits(reading.gap, own), must_be_seen=False)


def _size(values: Side, point: Point, reading: Reading) -> arb | None:
    """None where the term may be zero, or has no value."""
    try:
        size = values.at(point, reading.bits)[0].abs_lower()
    except Unresolved:
        return None
    return size if size.is_finite() and size > 0 else None


def _more_bits(gap: arb, size: arb) -> float:
    with ctx.workprec(64):
        return float((arb(_MARGIN) ** 2 * gap / size).log_base(2).mid())


def _faintest(term: Expr, values: Side, compared: Sequence[tuple[Point, Reading]]) -> FaintTerm | None:
    best = None
    for point, reading in compared:
        if reading.gap is None or (size := _size(values, point, reading)) is None:
            continue
        if size > _MARGIN * reading.gap:
            return None
        needed = _more_bits(reading.gap, size)
        if best is None or needed < best.more_bits:
            best = FaintTerm(term, point, reading, needed)
    return best
