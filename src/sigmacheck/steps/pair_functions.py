"""The special functions that integrals over two eigenvalues or two lengths reduce to, in ball arithmetic."""

from functools import lru_cache
from typing import Any

import mpmath
from flint import acb, arb, ctx
from sympy import Expr, Function, S

from sigmacheck.steps.special import LARGEST_ORDER, Exact, HalfGaussian, exact_midpoint

_MOST_BITS = 80_000
_MOST_ROUNDS = 5


class BallFunction(Function):
    """A function of some exact orders and then some numbers, whose formula may cancel heavily.

    A subclass gives `orders`, the count of the former, and `compute`.
    """

    orders, largest = 2, LARGEST_ORDER

    @staticmethod
    def compute(*arguments: acb) -> acb:
        raise NotImplementedError

    @classmethod
    def on_balls(cls, *arguments: acb) -> acb:
        """The value at the midpoints, widened by its change over 16 radii. Balls would blow up."""
        orders, numbers = arguments[: cls.orders], arguments[cls.orders :]
        if any(abs(order) > cls.largest for order in orders):
            raise ArithmeticError(f"{cls.__name__} is computed up to order {cls.largest}")
        if not all(order.is_exact() for order in orders) or not all(z.is_finite() for z in numbers):
            raise ArithmeticError(f"{cls.__name__} needs exact orders and finite arguments")
        value = _accurate(cls, tuple(map(exact_midpoint, arguments)), ctx.prec)  # type: ignore[arg-type]
        if all(z.is_exact() for z in numbers):
            return value
        with ctx.workprec(2 * ctx.prec):
            moved = [z.mid() + 16 * arb(k).sqrt() * z.rad() for k, z in enumerate(numbers, 1)]
        other = _accurate(cls, tuple(map(exact_midpoint, (*orders, *moved))), ctx.prec)  # type: ignore[arg-type]
        margin = arb(0, (other - value).abs_upper())
        return value + (acb(margin) if value.imag.is_zero() and other.imag.is_zero() else acb(margin, margin))

    def _eval_evalf(self, precision: int) -> Expr | None:
        if not self.is_number:
            return None
        with ctx.workprec(precision + 20), mpmath.workprec(precision + 20):
            value = self.on_balls(*(acb(argument._to_mpmath(precision + 20)) for argument in self.args))
            if not value.is_finite():
                return S.NaN
            a, b, c, d = exact_midpoint(value)
            return Expr._from_mpmath(mpmath.mpc(mpmath.mpf((a, b)), mpmath.mpf((c, d))), precision)


@lru_cache(maxsize=5_000)
def _accurate(function: Any, arguments: tuple[Exact, ...], bits: int) -> acb:
    numbers = [acb(arb(value[:2]), arb(value[2:])) for value in arguments]
    working = bits + 64 + 3 * int(float(abs(numbers[0])))
    for _ in range(_MOST_ROUNDS):
        with ctx.workprec(min(working, _MOST_BITS)):
            value = function.compute(*numbers)
        if (accuracy := value.rel_accuracy_bits()) >= bits + 16:
            break
        working = working + bits - accuracy + 48 if accuracy > 0 else 2 * working
    return value


def whole_order(order: acb, least: int = 0) -> int:
    if (number := order.unique_fmpz()) is None or number < least:
        raise ArithmeticError(f"{order} must be a whole number, and at least {least}")
    return int(number)


class PlanePair(BallFunction):
    """∫∫ |x - y| (xy)**k (x + y)**m exp(-(x² + y²)/2 - z(x + y)) over the plane, for whole k and m.

    >>> PlanePair(0, 0, 0).n(6)
    7.08982
    """

    nargs = 3

    @staticmethod
    def compute(*arguments: acb) -> acb:
        """The integral over the product xy, at a fixed sum, is a polynomial times a Gaussian."""
        k, m, z = whole_order(arguments[0]), whole_order(arguments[1]), arguments[2]
        moments = [acb(0), 2 * acb.pi().sqrt() * (z * z).exp()]
        for n in range(2 * k + m):
            moments.append(2 * n * moments[-2] - 2 * z * moments[-1])
        total = acb(0)
        for j in range(k + 1):
            total = moments[2 * j + m + 1] - 4 * j * total
        return 2 * total / acb(4) ** k


class ConePair(BallFunction):
    """The same integral as `PlanePair` over x, y > 0, for k > -1 and Re z ≥ 0.

    >>> ConePair(0, 0, 0).n(6)
    1.03828
    """

    nargs = 3

    @staticmethod
    def compute(*arguments: acb) -> acb:
        """The power series in the product xy. A term is at most what it would be at z = 0."""
        k, m, z = arguments
        if not (k.real > -1 and z.real >= 0):
            raise ArithmeticError("ConePair needs k > -1 and Re z ≥ 0")
        order = 2 * k + 2 + m
        value, above = HalfGaussian._first_two(order, z)
        total, weight, j = acb(0), 2 / 4 ** (k + 1), 0
        with ctx.workprec(64):
            bound = abs(weight * 2 ** ((order - 1) / 2) * ((order + 1) / 2).gamma() / (k + 1))
        while not (order.real + 1 < 3 * (j + 1) and bound < total.rad()):
            total += weight * value / (k + 1 + j)
            j += 1
            weight, bound = weight / (4 * j), bound * (order.real + 1) / (4 * j)
            value = (order + 1) * value - z * above
            above, order = (order + 2) * above - z * value, order + 2
            if not total.is_finite():
                return total
        tail = arb(0, (4 * bound).abs_upper())
        return total + acb(tail, tail)


class CoupledGamma(BallFunction):
    """∫∫ x**a y**b exp(-z(x + y) - xy) over x, y > 0, by Tricomi's U. On Re z = 0 it is the limit.

    >>> CoupledGamma(0, 0, 1).n(6)
    0.596347
    """

    nargs = 3

    @staticmethod
    def compute(*arguments: acb) -> acb:
        a, b, z = arguments
        if not (a.real > -1 and b.real > -1 and z.real >= 0):
            raise ArithmeticError("CoupledGamma needs a, b > -1 and Re z ≥ 0")
        if z.imag < 0:
            # On its cut, U is the limit from above.
            return CoupledGamma.compute(a.conjugate(), b.conjugate(), z.conjugate()).conjugate()
        return (a + 1).gamma() * (b + 1).gamma() * z ** (a - b) * (z * z).hypgeom_u(a + 1, a - b + 1)
