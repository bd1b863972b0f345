"""The test of an equation with O(): the gap between the sides is at most a constant times that remainder.

An O(g) stands for g times anything bounded. As usual, the equation is read from left to right: whatever
the left side may be, the right side must be able to match it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from flint import acb, arb, ctx
from sympy import Abs, Dummy, Expr, Order, S

from sigmacheck.check.claims import Asymptotic
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import Derived, Side, Values
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.relations.ladders import Way
from sigmacheck.check.relations.limiting import DIRECTIONS, Climb, Limiting, rounded
from sigmacheck.check.verdicts import Verdict


@dataclass(frozen=True)
class Leeway:
    """How far the O() of one side can move it, or its logarithm if they all stand in an exponent.

    That is `width` to first order. It is the whole truth only if each of `small` tends to zero.
    """

    width: Expr
    small: tuple[Expr, ...] = ()
    is_logarithmic: bool = False

    @classmethod
    def of(cls, written: Expr, may_be_logarithmic: bool) -> "Leeway":
        marks = {order: Dummy() for order in sorted(written.atoms(Order), key=sympy.default_sort_key)}
        marked, zeros = written.xreplace(marks), dict.fromkeys(marks.values(), S.Zero)
        slopes = {order: marked.diff(mark) for order, mark in marks.items()}
        relative = {order: sympy.powsimp(slope / marked) for order, slope in slopes.items()}
        is_linear = not any(slope.has(*zeros) for slope in slopes.values())
        if not is_linear and may_be_logarithmic and not any(each.has(*zeros) for each in relative.values()):
            return cls(sum(_size(order.expr * each) for order, each in relative.items()), is_logarithmic=True)
        width = sympy.Add(*(_size(order.expr * slope.xreplace(zeros)) for order, slope in slopes.items()))
        if is_linear:
            return cls(width)
        bends = (
            _size(order.expr * other.expr * slope.diff(mark).xreplace(zeros))
            for order, slope in slopes.items()
            for other, mark in marks.items()
        )
        curved = [order.expr for order, slope in slopes.items() if slope.has(marks[order])]
        return cls(width, (sympy.Add(*bends) / width, *curved))


def _size(expression: Expr) -> Expr:
    return S.Zero if expression == 0 else Abs(expression, evaluate=False)


class Remainder(Limiting):
    """The size that is followed is the gap over the remainder. The sides' values are without their O()."""

    passing, accepts_envelope = Verdict.HOLDS, False

    def __init__(self, statement: Statement, lhs: Side, rhs: Side) -> None:
        # With an O() on the left alone, the equation was only written the other way round.
        inner, outer = (lhs, rhs) if rhs.written.has(Order) else (rhs, lhs)
        way = _way(statement, lhs.written.atoms(Order) | rhs.written.atoms(Order))
        is_double = inner.written.has(Order)
        leeway = Leeway.of(outer.written, may_be_logarithmic=not is_double)
        own = Leeway.of(inner.written, may_be_logarithmic=False) if is_double else Leeway(S.Zero)
        if leeway.width == 0 or leeway.width.has(S.NaN, S.ComplexInfinity):
            raise Unsupported(
                f"the size of the remainder in {outer.written} is not plain: write it as a term"
            )
        self._is_logarithmic, self._own_width = leeway.is_logarithmic, statement.side(own.width)
        self._small = [statement.side(each) for each in (*leeway.small, *own.small)]
        self._name = " and ".join(sorted(f"O({order.expr})" for order in outer.written.atoms(Order)))
        self._is_suspect = _may_be_meant_at_infinity(outer.written)
        super().__init__(way, statement.side(leeway.width), (lhs, rhs))

    @classmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Remainder":
        return cls(statement, lhs, rhs)

    def _size(self, left: Sequence[acb], right: Sequence[acb], unit: arb, point: Point, bits: int) -> arb:
        if self._is_logarithmic:
            return abs((left[0] / right[0]).log()) / unit
        return (abs(left[0] - right[0]) + abs(self._own_width.at(point, bits)[0])) / unit

    def _passes(self, climb: Climb) -> bool:
        if self._has_odd_powers and self._has_logarithm and not climb.is_long:
            return climb.growth.vanishes(slowly=False)  # the two may only just be changing places
        highest = max(size.upper() for _, size in climb.growth.peaks)
        return (
            climb.growth.is_bounded(climb.sees_logarithms or climb.is_long)
            and not climb.remote > 1000 * highest
        )

    def _fault(self, climb: Climb) -> str:
        (near, low), *_, (far, high) = climb.growth.peaks
        if not climb.growth.grows(slowly=climb.sees_logarithms) or climb.remote < high:
            return ""
        if not self._is_linear_enough(climb):
            return ""
        return (
            f"the error is not within {self._name}: its ratio to that grows from "
            f"{rounded(low)} at {self._way.reach(near)} to {rounded(high)} at {self._way.reach(far)}"
        )

    def _is_linear_enough(self, climb: Climb) -> bool:
        for side in self._small:
            middle, top = (abs(side.at(rung.point, rung.bits)[0]) for rung in climb.rungs[-9::8])
            if not (top < 0.1 and (top < 0.8 * middle or top.contains(0))):
                return False
        return True

    def _reservation(self, lhs: Values, rhs: Values, climb: Climb) -> str:
        if not self._is_linear_enough(climb):
            return f"{self._name} is not small where it stands inside a function: write it as a term"
        if self._is_suspect and climb.growth.peaks[-1][1] < climb.growth.peaks[0][1].upper() / 4:
            return f"{self._name} is far larger than the other side{self.remark(*self._sides)}"
        return super()._reservation(lhs, rhs, climb)

    def remark(self, lhs: Side, rhs: Side) -> str:
        variable = self._way.variable
        hint = f"; sympy reads it at {variable} → 0 and drops smaller terms, unless given ({variable}, oo)"
        return hint * self._is_suspect

    def mutants(self, lhs: Side, rhs: Side) -> list[tuple[Values, Values]]:
        """The right side, moved either way by the remainder times the root of the large parameter."""
        way = self._way
        large = way.variable if way.target.is_infinite else 1 / (way.variable - way.target)
        excess = rhs.part(self._unit.stated * sympy.sqrt(_size(large)))

        def moved(sign: int) -> Values:
            def at(point: Point, bits: int) -> list[acb]:
                with ctx.workprec(bits):
                    value, step = rhs.at(point, bits)[0], sign * excess.at(point, bits)[0]
                    return [value * step.exp() if self._is_logarithmic else value + step]

            return Derived(at)

        return [(lhs, moved(sign)) for sign in (1, -1)]

    def _describe(self, climbs: Sequence[Climb]) -> str:
        bound = max(size.upper() for climb in climbs for _, size in climb.growth.peaks)
        count = f"{len(climbs)} point{'s' * (len(climbs) > 1)}"
        return f"the error stays within {rounded(bound)} times the size of {self._name} at {count}"


def _way(statement: Statement, orders: set[Order]) -> Way:
    claim, domain = statement.claim, statement.domain
    limits = {pair for order in orders for pair in zip(order.variables, order.point, strict=True)}
    if isinstance(claim, Asymptotic):
        limits.add((claim.variable, claim.target))
    if len(limits) != 1:
        named = ", ".join(sorted(f"{variable} → {target}" for variable, target in limits)) or "none"
        raise Unsupported(f"O() needs one limit, as in O(a * x**2, (x, 0)), and this claim has {named}")
    ((variable, target),) = limits
    for _ in statement.given:
        target = target.xreplace(statement.given)
    if variable not in domain.free or target.has(variable) or target is S.ComplexInfinity:
        raise Unsupported(f"{variable} tends to a limit in O(), so it must be free to go there")
    if variable.is_integer and not target.is_infinite:
        raise Unsupported(f"the integer {variable} cannot approach {target}: write O(…, ({variable}, oo))")
    return Way(variable, target, domain, DIRECTIONS)


def _may_be_meant_at_infinity(written: Expr) -> bool:
    """1 + 1/x + O(1/x²) has become O(1/x²) at x → 0 before the checker sees it."""

    def is_pole(order: Order) -> bool:
        base, exponent = order.expr.as_coeff_exponent(order.variables[0])
        return bool(exponent.is_negative) and base != 0

    return any(order.point == (0,) and is_pole(order) for order in written.atoms(Order)) and not (
        written.xreplace(dict.fromkeys(written.atoms(Order), S.Zero)).free_symbols
    )
