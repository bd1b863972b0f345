"""Suggest where a false claim is true, as in "holds at every point tried with t > 0".

The condition that covers the most agreeing points and no differing one is put through the same search as a
claim: fresh points inside it, both sides of its border, its corners, and the claim's own borders as seen from
inside it. It is suggested once it has come through that.
"""

import itertools
from collections.abc import Iterable, Iterator

import sympy
from sympy import Rational

from sigmacheck.check.diagnose.restrictions import Numbers, Restriction, restrictions
from sigmacheck.check.language.breaks import breaks
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.sides import Values
from sigmacheck.check.language.special_points import extreme, thinned
from sigmacheck.check.numeric.balls import Cost
from sigmacheck.check.relations.equal import Equality
from sigmacheck.check.verdicts import Witness

Condition = tuple[Restriction, ...]

# Nested integrals are too dear to explore.
_MOST_POINTS = {Cost.ELEMENTARY: 900, Cost.SPECIAL: 360, Cost.LIMIT: 100, Cost.QUADRATURE: 48}
_LEAST_SUPPORT = 4
_STRETCHES = (40, -40, Rational(1, 40), -1)


def where_it_holds(test: Equality, lhs: Values, rhs: Values, domain: Domain, witness: Witness) -> str | None:
    if test.cost not in _MOST_POINTS or not (domain.free or domain.listed):
        return None
    return _Survey(test, lhs, rhs, domain, witness).suggestion()


class _Survey:
    def __init__(self, test: Equality, lhs: Values, rhs: Values, domain: Domain, witness: Witness) -> None:
        self._test, self._sides, self._domain = test, (lhs, rhs), domain
        self._is_dear, self._most = test.cost >= Cost.QUADRATURE, _MOST_POINTS[test.cost]
        self._symbols = [*domain.listed, *domain.free]
        refuted = {s: sympy.sympify(witness.point[str(s)], rational=True) for s in self._symbols}
        self._differing = [self._numbers(refuted)]
        self._agreeing: list[tuple[Point, Numbers]] = []
        self._tried: set[frozenset[object]] = {frozenset(refuted.items())}
        self._refuted = refuted

    def suggestion(self) -> str | None:
        drawn = self._test.points
        # A claim that is false everywhere stops after this glance.
        self._try([*drawn[: 4 if self._is_dear else 24], *self._tamed(drawn[0])])
        if not self._agreeing:
            return None
        spread = typical(self._domain, 3 * self._test.effort.points)
        fresh = [variant for point in spread for variant in (point, *self._tamed(point))]
        if not self._is_dear:
            self._try(fresh[: self._most // 12])
            fresh = thinned(extreme(self._domain, drawn, far=True), self._most // 6) + fresh
        candidates, probed = restrictions(self._domain, self._test.sides), set()
        while condition := self._best(candidates):
            if condition in probed:
                return self._worded(condition)
            if len(self._tried) > self._most:
                break
            if self._survives(condition, fresh):
                probed.add(condition)
        return None

    def _numbers(self, point: Point) -> Numbers:
        return {symbol: complex(point[symbol]) for symbol in self._symbols}

    def _tamed(self, point: Point) -> list[Point]:
        """`point` made positive, real and small: where a careless claim was probably meant."""
        real = {s: sympy.re(point[s]) for s in self._domain.free}
        positive = {s: abs(value) for s, value in real.items()}
        small = {s: value if s.is_integer else value / 10 for s, value in positive.items()}
        return [point | change for change in ([positive] if self._is_dear else [positive, real, small])]

    def _is_new(self, point: Point) -> bool:
        if frozenset(point.items()) in self._tried:
            return False
        return self._domain.allows(point) and all(symbol in point for symbol in self._domain.symbols(point))

    def _try(self, points: Iterable[Point]) -> None:
        for point in filter(self._is_new, points):
            self._tried.add(frozenset(point.items()))
            agrees = self._test.agrees_at(*self._sides, point)
            if agrees:
                self._agreeing.append((point, self._numbers(point)))
            elif agrees is not None:
                self._differing.append(self._numbers(point))

    def _survives(self, condition: Condition, fresh: list[Point]) -> bool:
        step = Rational(1, 20 if self._is_dear else 1000)
        inside = [point for point, numbers in self._agreeing if _meets(condition, numbers)]
        bases = thinned(inside, 1 if self._is_dear else 3)
        for base in bases:
            self._try(point for part in condition for point in part.borders(base, step))
        for points, share in (
            (self._hostile(condition, bases, step), 3),
            (fresh, 12 if self._is_dear else 6),
        ):
            untried = (p for p in points if _meets(condition, self._numbers(p)) and self._is_new(p))
            for point in itertools.islice(untried, self._most // share):
                self._try([point])
                if _meets(condition, self._differing[-1]):
                    return False
        return not any(_meets(condition, numbers) for numbers in self._differing)

    def _hostile(self, condition: Condition, bases: list[Point], step: Rational) -> Iterator[Point]:
        """Points that are likely to lie within the condition and yet to break the claim."""
        edges = [bases[0]]
        for part in condition:
            edges = [point for edge in edges for point in part.borders(edge, step)]
        edges = thinned([point for point in edges if _meets(condition, self._numbers(point))], 2)
        # The witness, moved into the condition.
        yield from (point for part in condition for point in part.borders(bases[0] | self._refuted, step))
        yield from edges
        for stretch, base, symbol in itertools.product(_STRETCHES, edges or bases[:1], self._domain.free):
            yield {**base, symbol: sympy.expand(base[symbol] * stretch)}
        for base in [*bases, *edges]:
            if self._domain.allows(base):
                yield from breaks(self._domain, self._test.sides, [base], self._most // 6, cheap=True)

    def _best(self, candidates: list[Restriction]) -> Condition | None:
        def bits(part: Restriction, points: Iterable[Numbers]) -> int:
            return sum(part.is_met(numbers) << index for index, numbers in enumerate(points))

        agreeing = [numbers for _, numbers in self._agreeing]
        covers = [(part, bits(part, agreeing), bits(part, self._differing)) for part in candidates]
        scores: dict[Condition, float] = {(part,): good.bit_count() for part, good, bad in covers if not bad}
        # A second clause must earn its place: any few points can be fenced in by two.
        impure = [cover for cover in covers if cover[2] and 2 * cover[1].bit_count() >= len(agreeing)]
        for (one, good, bad), (other, also_good, also_bad) in itertools.combinations(impure, 2):
            if not bad & also_bad:
                scores[one, other] = 0.8 * (good & also_good).bit_count()
        best = max(scores, key=scores.__getitem__, default=None)
        return best if best and scores[best] >= 0.35 * len(agreeing) else None

    def _worded(self, condition: Condition) -> str | None:
        support = [numbers for _, numbers in self._agreeing if _meets(condition, numbers)]
        # Agreement at one value, such as n = 1, is a coincidence and not a region.
        varies = all(
            symbol in self._domain.listed or len({numbers[symbol] for numbers in support}) > 1
            for part in condition
            for symbol in part.symbols
        )
        # A claim that is false on a line or at a few points is true on both sides of any fence around them.
        outside = [numbers for _, numbers in self._agreeing if not _meets(condition, numbers)]
        is_fence = len(outside) > sum(not _meets(condition, numbers) for numbers in self._differing)
        if len(support) < _LEAST_SUPPORT or not varies or (is_fence and self._is_continuous(condition)):
            return None
        return "holds at every point tried with " + ", ".join(part.text for part in condition)

    def _is_continuous(self, condition: Condition) -> bool:
        return not all(symbol.is_integer for part in condition for symbol in part.symbols)


def _meets(condition: Condition, numbers: Numbers) -> bool:
    return all(part.is_met(numbers) for part in condition)
