"""Compare the sides of an inequality at many points, each chosen in the light of the earlier ones."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Protocol

import sympy
from flint import acb, arb, ctx
from sympy import Expr, Rational

from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language.domain import Domain, OwnSymbol, Point
from sigmacheck.check.language.sides import Side, Values, number, place, witness
from sigmacheck.check.numeric.balls import Cost, Divergent, Doubtful, Unresolved, readable
from sigmacheck.check.numeric.rigour import recording
from sigmacheck.check.numeric.swings import covered
from sigmacheck.check.relations.nearby_points import shortened, simple_points
from sigmacheck.check.relations.places import EFFORTS, Places
from sigmacheck.check.relations.reading import Reader
from sigmacheck.check.relations.worst_point import Chart, Reach, unrelated_waves, valleys
from sigmacheck.check.verdicts import Outcome, Radius, Witness

_REACHES = {
    Cost.ELEMENTARY: Reach(depth=60, largest=10**26, scan=120, walks=4, steps=110),
    Cost.SPECIAL: Reach(depth=12, largest=1500, scan=80, walks=3, steps=80),
    Cost.LIMIT: Reach(depth=8, largest=100, scan=40, walks=2, steps=50),
    Cost.QUADRATURE: Reach(depth=5, largest=40, scan=12, walks=1, steps=30),
    Cost.NESTED: Reach(depth=3, largest=12, scan=0, walks=0, steps=0),
}
_MOST_CASES_SEARCHED = 4
# Beyond the reach of a walk, but where a logarithm may at last pass a constant or fall below a root.
_REMOTE = [sympy.exp(sign * 4**k) for k in (4, 5, 6, 8, 12, 20, 32) for sign in (1, -1)]
_FAR_WHOLES = (1009, -1009, 10**6 + 3, -(10**6) - 3)
_MOST_WAVES = 4
_PINCH = 1e-6
_MOST_EXACT_TRIES = 24


@dataclass(frozen=True)
class Look:
    """The larger side less the smaller one, and the sum of their sizes."""

    point: Point
    gap: arb
    size: arb
    is_estimate: bool

    def height(self, is_relative: bool) -> float:
        """Ordered as the gap is, or as its share of the sides, and safe from underflow."""
        if not self.gap > 0:
            return -1e300
        return max(-1e299, min(1e299, float((self.gap / self.size if is_relative else self.gap).log().mid())))


class Bound(Protocol):
    """What the search needs to know of an inequality."""

    domain: Domain
    places: Places
    cost: Cost
    strict: bool
    rounded: bool


class GapSearch:
    """All the points at which one pair of sides has been compared. It stops at the first witness."""

    def __init__(self, test: Bound, lhs: Values, rhs: Values, certain: bool) -> None:
        self._test, self._lhs, self._rhs, self._certain = test, lhs, rhs, certain
        self._effort, self._reach = EFFORTS[test.cost], _REACHES[test.cost]
        self._precisions = self._effort.precisions[: 2 if test.cost < Cost.NESTED else 1]
        self._reader = Reader(
            min(self._effort.digits, 11) if test.rounded else self._effort.digits, test.rounded
        )
        self._looks: dict[frozenset[tuple[Expr, Expr]], Look | None] = {}
        self._refutation: Outcome | None = None
        self._exact_tries, self._is_complex = _MOST_EXACT_TRIES, False
        self._doubts: list[str] = []
        # What a proof would put to rest.
        self._gaps: list[str] = []

    def visit(self, points: Iterable[Point], is_typical: bool = False) -> None:
        for point in () if self._refutation else points:
            self._look(point, is_typical)
            if self._refutation:
                return

    def closest(self, is_relative: bool = True) -> list[Look]:
        """The points where the claim holds with room to spare, the least room first."""
        looks = (look for look in self._looks.values() if look and look.gap > 0)
        return sorted(looks, key=lambda look: look.height(is_relative))

    def explore(self) -> None:
        """The gap's share shows a near miss among tiny sides. The gap itself guides where one is zero."""
        domain = self._test.domain
        for is_relative in (True, False) if self._reach.scan else ():
            firsts: dict[tuple[Expr, ...], Point] = {}
            for look in self.closest(is_relative):
                firsts.setdefault(tuple(look.point[symbol] for symbol in domain.listed), look.point)
            for start in [point for point in firsts.values() if domain.allows(point)][:_MOST_CASES_SEARCHED]:
                if domain.symbols(start) and not self._refutation:
                    self._explore_from(start, is_relative)
        if self._test.cost is Cost.ELEMENTARY and not self._test.rounded:
            base = self._test.places.typical[0]
            far = ({**base, s: sign * size} for s in domain.free for size in _REMOTE for sign in (1, -1))
            self.visit(filter(domain.allows, far))

    def cover_waves(self) -> None:
        """No search finds where sin x and sin √2 x are both nearly 1. A ball covers all their phases."""
        lhs, rhs, domain, base = self._lhs, self._rhs, self._test.domain, self._test.places.typical[0]
        if self._refutation or not (isinstance(lhs, Side) and isinstance(rhs, Side)):
            return
        gap = rhs.unfolded(base) - lhs.unfolded(base)
        for symbol in domain.free:
            waves, far = (
                unrelated_waves(gap, symbol),
                ({**base, symbol: sympy.Integer(n)} for n in _FAR_WHOLES),
            )
            for point in filter(domain.allows, far if waves else ()):
                with suppress(Unresolved):
                    least = lhs.part(covered(gap, waves)).at(point, self._precisions[0])[0].real
                    # The ball is a little too wide to tell a bound that is reached from one that just fails.
                    parts = list(dict.fromkeys(wave.part for wave in waves))[:_MOST_WAVES]
                    crests = product((sympy.S.One, sympy.S.NegativeOne), repeat=len(parts))
                    extremes = (lhs.part(gap.xreplace(dict(zip(parts, c, strict=True)))) for c in crests)
                    is_crossed = any(side.at(point, self._precisions[0])[0].real < 0 for side in extremes)
                    if is_crossed or not least > -1e-6 * least.rad():
                        self._gaps.append(
                            f"the claim may fail far out in {symbol}, where its waves peak together"
                        )

    def _explore_from(self, start: Point, is_relative: bool) -> None:
        def height(point: Point) -> float:
            look = None if self._refutation else self._look(point)
            return look.height(is_relative) if look and look.gap > 0 else math.inf

        chart, listed = Chart(self._test.domain, start, self._reach), self._test.domain.listed
        typical = [p for p in self._test.places.typical if all(p[s] == start[s] for s in listed)]
        bases = [min(typical, key=height)] if typical else []
        bases += [start] * (len(chart.symbols) > 1 or not bases)
        lows = [low for base in bases for line in chart.lines(base) for low in valleys(line, height)]
        # The lowest points are often far out, where the sides merely close in on each other.
        lows.sort(key=lambda point: (chart.is_at_the_edge(point), height(point)))
        for low in [*lows[: self._reach.walks], *bases[: len(chart.symbols) > 1]]:
            end = chart.downhill(height, low, lambda: self._refutation is not None)
            if self._test.strict and not self._refutation and self._is_pinched(self._look(end)):
                # A strict claim fails where the sides touch, which only an exact point can show.
                self.visit(filter(self._test.domain.allows, simple_points(end)))
                self._gaps.append(f"the sides seem to touch{place(shortened(end, 6), 'near')}")

    def _is_pinched(self, look: Look | None) -> bool:
        """Whether the gap is far wider on both sides of a point. Sides may also just close in for ever."""
        if look is None or self._test.cost is Cost.NESTED:
            return False
        for pair in Chart(self._test.domain, look.point, self._reach).neighbours(look.point):
            near = [self._measured(point, False) for point in pair]
            if all(each and _PINCH * each.gap > look.gap.abs_upper() for each in near):
                return True
        return False

    def _look(self, point: Point, is_typical: bool = False) -> Look | None:
        key = frozenset(point.items())
        if key not in self._looks:
            look = self._looks[key] = self._measured(point, is_typical)
            if look and not look.gap > 0:
                self._examine(look, is_typical)
        return self._looks[key]

    def _measured(self, point: Point, is_typical: bool) -> Look | None:
        for bits in self._precisions:
            try:
                with recording() as estimates:
                    (left,), (right,) = self._lhs.at(point, bits), self._rhs.at(point, bits)
            except Divergent:
                return self._with_an_infinity(point)
            except Unresolved as error:
                is_needed = is_typical or isinstance(error, Doubtful)
                self._gaps += [str(error)] * (is_needed or self._test.places.stands_for_a_cell(point))
                return None
            if not (left.is_finite() and right.is_finite()):
                is_chance = is_typical and not all(value.is_Integer for value in point.values())
                self._gaps += [f"no finite value was found for a side{place(point)}"] * is_chance
                return None
            if not (left.imag.contains(0) and right.imag.contains(0)):
                self._is_complex = True
                hint = "declare its symbols real, or narrow them in where"
                self._doubts += (
                    [] if self._doubts else [f"a side is not real{place(shortened(point, 4))}: {hint}"]
                )
                return None
            with ctx.workprec(bits):
                look = Look(point, right.real - left.real, abs(left) + abs(right), bool(estimates))
            if look.gap.rel_accuracy_bits() > 40 or look.gap.is_zero():
                break
        return look

    def _with_an_infinity(self, point: Point) -> Look | None:
        ends = []
        for side in (self._lhs, self._rhs):
            try:
                value = side.at(point, self._precisions[0])[0]
                ends.append(0 if value.is_finite() and value.imag.contains(0) else None)
            except Divergent as error:
                ends.append(next((way for way in (1, -1) if error.points_as(Divergent("", acb(way)))), None))
            except Unresolved:
                ends.append(None)
        left, right = ends
        if left is None or right is None or left == right:
            self._doubts.append(f"a side has no value, or both are infinite{place(point)}")
            return None
        return Look(point, arb(right - left), arb(1), is_estimate=True)

    def _examine(self, look: Look, is_typical: bool) -> None:
        """The claim may fail here."""
        point, strict = look.point, self._test.strict
        if self._is_complex and any(value.has(sympy.I) for value in point.values()):
            return  # the sides are real here only by chance, and their writer thought of real symbols
        if look.gap < 0:
            shorter = (shortened(point, digits) for digits in (2, 4, 8) if not is_typical)
            looks = (self._measured(each, False) for each in shorter if self._test.domain.allows(each))
            self._accuse(next((each.point for each in looks if each and each.gap < 0), point))
        elif strict and not self._test.rounded and (look.gap.is_zero() or self._is_exactly_equal(point)):
            left, right = (side.at(point, self._precisions[0])[0] for side in (self._lhs, self._rhs))
            found = witness(point, readable(left), readable(right))
            self._refutation = Outcome(
                "the sides are equal, and the claim is strict", witness=found, radius=Radius.BOUND
            )
        elif strict and (is_typical or self._is_pinched(look)):
            self._gaps.append(f"the sides cannot be told apart{place(shortened(point, 6))}")
        elif is_typical and not look.gap.rad() <= look.size.max(arb(1)) * 1e-10:
            self._gaps.append(f"the sides could not be computed closely enough{place(point)}")

    def _accuse(self, point: Point) -> None:
        reading = self._reader.read(self._lhs, self._rhs, point, self._precisions[-1:])
        if self._certain and isinstance(reading.result, Witness) and len(self._doubts) < 3:
            reading = self._reader.confirmed(self._lhs, self._rhs, point, reading)
        elif self._certain and reading.estimates:
            self._doubts.append(f"the claim seems to fail{place(point)}")
            return
        if isinstance(reading.result, Witness):
            radius = Radius.ESTIMATE if reading.estimates else Radius.BOUND
            detail = "the side that should be the smaller is the larger"
            self._refutation = Outcome(detail, witness=reading.result, radius=radius)
        else:
            self._doubts.append(f"the claim seems to fail{place(point)}, but {reading.reason}")

    def _is_exactly_equal(self, point: Point) -> bool:
        lhs, rhs = self._lhs, self._rhs
        if not (isinstance(lhs, Side) and isinstance(rhs, Side)):
            return False
        is_short = all(abs(n.p) + n.q < 10**7 for value in point.values() for n in value.atoms(Rational))
        if not (is_short and self._exact_tries and all(abs(number(v)) < 10**4 for v in point.values())):
            return False
        self._exact_tries -= 1

        def vanishes() -> bool:
            return bool(sympy.simplify(exact_gap(lhs, rhs, point).doit()) == 0)

        return bool(attempt(vanishes, 200_000))

    def outcome(self, proved: bool) -> Outcome:
        if self._refutation:
            return self._refutation
        looks, closest = [look for look in self._looks.values() if look], self.closest()
        if reasons := self._doubts + self._gaps * (not proved):
            return Outcome(reasons[0])
        if not closest:
            return Outcome(
                "the sides agree at every point: state an equation" if looks else "a side has no value"
            )
        ties = (look for look in looks if not (look.gap > 0 or self._test.strict))
        tie = next((look for look in ties if look.gap.rad() <= 1e-20 * look.size.lower()), None)
        share = max(float(closest[0].gap / closest[0].size), 1e-300)
        nearest = (
            f"the sides agree{place(shortened(tie.point, 4))}"
            if tie
            else f"the gap is least{place(shortened(closest[0].point, 4))}, within {share:.2g} of the sides"
        )
        radius = Radius.ESTIMATE if any(look.is_estimate for look in looks) else Radius.BOUND
        count = f"{len(looks)} point{'s' * (len(looks) > 1)}"
        return Outcome(f"true at {count}; {nearest}", passed=True, radius=radius)

    def extent(self) -> str:
        points, spans = [look.point for look in self._looks.values() if look], []
        named = [symbol for symbol in self._test.domain.free if not isinstance(symbol, OwnSymbol)]
        for symbol in filter(self._test.domain.is_real, named[:4]):
            values = [float(point[symbol]) for point in points if point[symbol].is_Rational]
            spans.append(f"{symbol} from {min(values):.3g} to {max(values):.3g}")
        return ", ".join([f"a search of {len(points)} points", *spans])


def exact_gap(lhs: Side, rhs: Side, case: Point) -> Expr:
    gap = rhs.unfolded(case) - lhs.unfolded(case)
    for _ in lhs.given:
        gap = gap.subs(lhs.given)
    return gap.subs(case)
