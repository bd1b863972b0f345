"""Where an equation is tried, and how hard: fewer points and digits for dearer expressions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sigmacheck.check.language import special_points
from sigmacheck.check.language.breaks import breaks, lies_on_a_border
from sigmacheck.check.language.domain import Domain, Point, distinct
from sigmacheck.check.language.larger_matrices import larger_matrices
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.region_points import edges
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.terms import JUMPS, plain_terms
from sigmacheck.check.numeric.balls import Cost
from sigmacheck.check.relations.reading import Reading


@dataclass(frozen=True)
class Effort:
    points: int
    extremes: int
    breaks: int
    digits: int
    precisions: tuple[int, ...]
    # For a single point, to see a term that is lost beside the others.
    most_bits: int


EFFORTS = {
    Cost.ELEMENTARY: Effort(16, 2000, 400, 100, (448, 1792, 7168), 40_000),
    Cost.SPECIAL: Effort(12, 200, 120, 40, (192, 576, 1728), 6000),
    Cost.LIMIT: Effort(8, 48, 48, 30, (192, 576), 3000),
    Cost.QUADRATURE: Effort(6, 12, 20, 22, (288, 864, 2304), 2800),
    Cost.NESTED: Effort(4, 0, 2, 20, (232, 320), 0),
}


class Places:
    """A `rounded` float is not good for far points or borders, where its error is magnified."""

    def __init__(self, domain: Domain, sides: Sequence[Side], cost: Cost, rounded: bool) -> None:
        self._domain, self._sides, self._effort, self._rounded = domain, sides, EFFORTS[cost], rounded
        self.is_cheap = cost < Cost.QUADRATURE
        self.typical = typical(domain, self._effort.points)

    def special(self) -> Iterator[Point]:
        """They are found only when they are reached, since most false claims fail at a typical point."""
        yield from self._special

    def telling(self) -> list[Point]:
        """Real points at the edge of a region, where an integral shows at once that it diverges."""
        if self.is_cheap:
            return []
        return [point for point in self._edges if all(value.is_real for value in point.values())]

    def stands_for_a_cell(self, point: Point) -> bool:
        """Whether `point` is the only one that is tried between some of the claim's borders."""
        is_alone = not self.is_cheap and point in self._breaks
        return is_alone and not lies_on_a_border(self._domain, self._sides, point)

    def at_breaks(self, compared: Sequence[tuple[Point, Reading]]) -> list[tuple[Point, Reading]]:
        keys = {frozenset(point.items()) for point in self._breaks}
        return [pair for pair in compared if frozenset(pair[0].items()) in keys]

    def is_on_a_break(self, point: Point) -> bool:
        return point in self._breaks and lies_on_a_border(self._domain, self._sides, point)

    @cached_property
    def _breaks(self) -> list[Point]:
        if self._rounded:
            return []
        most = self._effort.breaks
        found = breaks(self._domain, self._sides, self.typical, most, self.is_cheap)
        if len(found) == most and self.is_cheap:
            # The other borders of a long formula may have crowded out a jump, so it is sought by itself too.
            terms = (
                side.part(term)
                for side in self._sides
                for term in plain_terms(side.stated)
                if term.has(*JUMPS)
            )
            found += [
                point
                for term in terms
                for point in breaks(self._domain, [term], self.typical[:1], most // 4, True)
            ]
        return found

    @cached_property
    def _edges(self) -> list[Point]:
        return (
            [] if self._rounded else edges(self._domain, self.typical, self.is_cheap)[: self._effort.breaks]
        )

    @cached_property
    def _special(self) -> list[Point]:
        domain, bases, most, far = self._domain, self.typical, self._effort.extremes, self.is_cheap
        points = []
        if most and not self._rounded:
            points += special_points.thinned(special_points.extreme(domain, bases, far), most)
        if not self._rounded:
            points += special_points.ends(domain, bases, far)[: self._effort.breaks] + self._breaks
            points += self._edges
        if most:
            points += special_points.thinned(special_points.corners(domain, bases[0], far), most)
            points += special_points.own_integers(domain, bases)[:most]
            points += special_points.resonances(domain, bases[0])[: 2 * most]
        if most and self._sides and not self._rounded:
            points += larger_matrices(domain, [side.stated for side in self._sides], bases[0])
        return [point for point in distinct(points) if point not in bases]
