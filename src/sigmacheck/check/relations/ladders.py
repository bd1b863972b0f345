"""The way of a variable to its limit: from which sides it comes, and the points at which it is looked at."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy import Expr, I, Rational, Symbol

from sigmacheck.check.language import special_points
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.sides import Side
from sigmacheck.check.numeric.balls import Cost, Unresolved
from sigmacheck.check.numeric.swings import Swing, covered, swings
from sigmacheck.check.relations.trend import RUNGS_PER_BLOCK

RUNGS = 5 * RUNGS_PER_BLOCK
AXES = (1, -1, I, -I)
_MOST_SPECIAL_POINTS = 12


@dataclass(frozen=True)
class Ladder:
    """The small parameter h runs from 2**-first to 2**-last. Rungs are even in log h, or in log log h."""

    first: int
    last: int
    allowance: float = 0.0
    is_geometric: bool = False

    def octave(self, index: int) -> float:
        share = index / (RUNGS - 1)
        if self.is_geometric:
            return self.first * (self.last / self.first) ** share
        return self.first + (self.last - self.first) * index / (RUNGS - 1)


@dataclass(frozen=True)
class Way:
    """`target` may hold other symbols. A finite one is approached along each of `directions`."""

    variable: Symbol
    target: Expr
    domain: Domain
    directions: Sequence[Expr] = AXES

    def bases(self, cost: Cost) -> list[Point]:
        """Typical values of the other symbols."""
        return self._distinct(typical(self.domain, 8 if cost is Cost.ELEMENTARY else 4))

    def special_bases(self, bases: Sequence[Point]) -> list[Point]:
        points = special_points.extreme(self.domain, bases, far=False)
        points += special_points.ends(self.domain, bases, far=False)
        points += special_points.resonances(self.domain, bases[0])
        return [point for point in self._distinct(points) if point not in bases][:_MOST_SPECIAL_POINTS]

    def _distinct(self, points: Sequence[Point]) -> list[Point]:
        others = {
            tuple(pair for pair in point.items() if pair[0] != self.variable): point for point in points
        }
        return list(others.values())

    def isolated(self, base: Point) -> str:
        """The equation that singles out `base`, if a continuous symbol is zero there or two coincide."""
        values = [(str(s), base[s]) for s in self.domain.free if s != self.variable and not s.is_integer]
        return next((f"{a} = {b}" for (a, u), (b, v) in combinations([*values, ("0", 0)], 2) if u == v), "")

    def sides(self, base: Point) -> list[Expr]:
        """The directions from which the domain lets the variable approach its limit."""
        if self.target.is_infinite:
            return [sympy.sign(self.target.xreplace({sympy.oo: sympy.S.One, -sympy.oo: -sympy.S.One}))]
        return [side for side in self.directions if self.domain.allows(self._rung(base, 50, 0, side))]

    def point(self, base: Point, side: Expr, size: Expr) -> Point:
        """The point at which the small parameter is 1 / `size`."""
        value = side * size if self.target.is_infinite else self.target.xreplace(base) + side / size
        return {**base, self.variable: sympy.expand_mul(value)}

    def places(self, base: Point, ladder: Ladder, side: Expr) -> list[tuple[Point, float]]:
        """The rungs from the foot up, each with log2 of 1/h."""
        places = []
        for index in range(RUNGS):
            size = self._size(ladder.octave(index), index)
            if not self.domain.allows(point := self.point(base, side, size)):
                raise Unresolved(
                    f"the domain of {self.variable} does not reach far enough towards {self.target}"
                )
            places.append((point, math.log2(size)))
        return places

    def _rung(self, base: Point, octave: float, index: int, side: Expr) -> Point:
        return self.point(base, side, self._size(octave, index))

    def _size(self, octave: float, index: int) -> Expr:
        # Every remainder modulo 4 is in each block, so that no stray power of i can hide.
        whole = 4 * round(2**octave / 4) + index % 4
        if not self.variable.is_integer:
            return whole + Rational(137 + 379 * index % 800, 1000)
        if self.variable.is_prime:
            return sympy.Integer(sympy.nextprime(whole))
        if self.variable.is_even is not None:
            whole = 2 * whole + (not self.variable.is_even)
        return sympy.Integer(whole)

    def reach(self, octave: float) -> str:
        if self.target.is_infinite:
            return f"|{self.variable}| = {2**octave:.3g}"
        return f"|{self.variable - self.target}| = {1 / 2**octave:.3g}"

    def swinging(self, side: Side, foot: Point, top: Point, bits: int) -> list[Swing]:
        """The parts of `side` whose phases move on between two rungs."""

        def turns(phase: Expr) -> bool:
            first, last = (side.part(phase).at(point, bits)[0] for point in (foot, top))
            return not abs(last - first) < 1

        return [swing for swing in swings(side.unfolded(top), self.variable) if turns(swing.phase)]

    def at_every_phase(self, side: Side, foot: Point, top: Point, bits: int) -> Side:
        """`side`, with balls that cover each gate, and each wave inside a function. These may hide spikes."""
        unfolded = side.unfolded(top)
        moving = self.swinging(side, foot, top, bits)
        wild = [swing for swing in moving if not (swing.mild or _repeats_within_a_block(swing))]
        return side.part(covered(unfolded, wild)) if wild and not unfolded.is_Matrix else side


def _repeats_within_a_block(swing: Swing) -> bool:
    """Each block of rungs has every remainder of an integer modulo 4."""
    return bool((4 * swing.phase).is_integer or sympy.expand(4 * swing.phase / sympy.pi / 2).is_integer)
