"""The two special functions that Gaussian integrals with a large power reduce to.

Both keep their order symbolic, know their recurrences, and evaluate in ball arithmetic.
"""

from functools import lru_cache
from typing import Any

import mpmath
import sympy
from flint import acb, arb, ctx
from sympy import Expr, Function, I, S, exp, pi, sqrt
from sympy.core.function import ArgumentIndexError

LARGEST_ORDER = 20_000
_MOST_BITS = 80_000
_UNDEFINED = acb(arb.nan(), arb.nan())

# Claims ask for several neighbouring orders at one argument, so orders are computed in blocks.
_BLOCK = 16

Exact = tuple[int, int, int, int]


def exact_midpoint(z: acb) -> Exact:
    (a, b), (c, d) = z.real.mid().man_exp(), z.imag.mid().man_exp()
    return int(a), int(b), int(c), int(d)


@lru_cache(maxsize=5_000)
def _block(function: type["_OrderAndArgument"], first: Exact, argument: Exact, bits: int) -> list[acb]:
    """Raise the precision until the cancellation in the formula and the recurrence is overcome."""
    order, z = (acb(arb(value[:2]), arb(value[2:])) for value in (first, argument))
    working = bits + 96 + int(min(float(abs(z) * abs(order).sqrt()), 4000))
    while working <= _MOST_BITS:
        with ctx.workprec(working):
            values = function._first_two(order, z)
            for k in range(1, _BLOCK):
                values.append(function._next(order + k, z, values[-1], values[-2]))
        accuracy = min(value.rel_accuracy_bits() for value in values)
        if accuracy >= bits:
            return values
        working = working + bits - accuracy + 32 if accuracy > 0 else 2 * working
    return [_UNDEFINED] * (_BLOCK + 1)


class _OrderAndArgument(Function):
    nargs = 2

    @classmethod
    def on_balls(cls, order: acb, z: acb) -> acb:
        """The value at the midpoints, widened by the slope: balls passed straight in would blow up."""
        if abs(order) > LARGEST_ORDER:
            raise ArithmeticError(f"{cls.__name__} is computed up to order {LARGEST_ORDER}")
        if not (z.is_finite() and cls._allows(order)):
            return _UNDEFINED
        place = max(int(order.real.mid().floor().unique_fmpz()), 0) % _BLOCK
        first = exact_midpoint(order.mid() - place)
        value, above = _block(cls, first, exact_midpoint(z), ctx.prec)[place : place + 2]  # type: ignore[arg-type]
        if z.is_exact() and order.is_exact():
            return value
        size = value.abs_upper()
        spread = z.rad() * (above.abs_upper() + size * z.abs_upper())
        if not order.is_exact():
            spread += (
                order.rad() * (above.abs_upper() + size) * (abs(order) + abs(z) + 1 / abs(order + 1) + 4)
            )
        margin = arb(0, (4 * spread).abs_upper())
        return value + (acb(margin) if z.imag.is_zero() else acb(margin, margin))

    @staticmethod
    def _allows(order: acb) -> bool:
        raise NotImplementedError

    @staticmethod
    def _first_two(order: acb, z: acb) -> list[acb]:
        raise NotImplementedError

    @staticmethod
    def _next(k: Any, z: Any, value: Any, below: Any) -> Any:
        """The recurrence: order k + 1 from the orders k and k - 1."""
        raise NotImplementedError

    def _eval_evalf(self, precision: int) -> Expr | None:
        if not self.is_number:
            return None
        with ctx.workprec(precision + 20), mpmath.workprec(precision + 20):
            value = self.on_balls(*(acb(argument._to_mpmath(precision + 20)) for argument in self.args))
            if not value.is_finite():
                return S.NaN
            a, b, c, d = exact_midpoint(value)
            return Expr._from_mpmath(mpmath.mpc(mpmath.mpf((a, b)), mpmath.mpf((c, d))), precision)

    def _eval_conjugate(self) -> Expr:
        return self.func(self.args[0].conjugate(), self.args[1].conjugate())

    def _offset(self) -> int:
        """How many whole steps the order is from the standard one, N or 0."""
        return int(sympy.floor(self.args[0].as_coeff_Add()[0]))


class Hermite(_OrderAndArgument):
    """He_n(x), the monic polynomial that is orthogonal under exp(-x²/2).

    >>> from sympy import Symbol, expand_func
    >>> expand_func(Hermite(3, Symbol("x")))
    x**3 - 3*x
    """

    @classmethod
    def eval(cls, order: Expr, x: Expr) -> Expr | None:
        return S.One if order.is_zero else None

    @staticmethod
    def _allows(order: acb) -> bool:
        return bool(order.is_exact() and order.unique_fmpz() is not None and order.real >= 0)

    @staticmethod
    def _first_two(order: acb, z: acb) -> list[acb]:
        if order.is_zero():
            return [acb(1), z]
        return [(z / acb(2).sqrt()).hermite_h(k) * acb(2) ** (-k / 2) for k in (order, order + 1)]

    @staticmethod
    def _next(k: Any, z: Any, value: Any, below: Any) -> Any:
        return z * value - k * below

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        n, x = self.args
        return x * self - Hermite(n + 1, x)

    def _eval_expand_func(self, **hints: Any) -> Expr:
        n, x = self.args
        if n.is_Integer and n >= 0:
            return sympy.hermite_prob(n, x)
        if x.could_extract_minus_sign():
            return (-1) ** n * Hermite(n, -x)
        if self._offset() > 0:
            return self._next(n - 1, x, Hermite(n - 1, x), Hermite(n - 2, x))
        if self._offset() < -1:
            return (x * Hermite(n + 1, x) - Hermite(n + 2, x)) / (n + 1)
        return self

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n, x = map(printer._print, self.args)
        return rf"\mathrm{{He}}_{{{n}}}\left({x}\right)" + (f"^{{{exp}}}" if exp else "")


class HalfGaussian(_OrderAndArgument):
    """The integral of t**k exp(-t²/2 - z t) over t > 0, for k > -1: a parabolic cylinder function.

    >>> HalfGaussian(1, 0).n()
    1.00000000000000
    """

    @staticmethod
    def _allows(order: acb) -> bool:
        return bool(order.real > -1 and order.imag.is_zero())

    @staticmethod
    def _first_two(order: acb, z: acb) -> list[acb]:
        half_square = z * z / 2
        if order.is_zero():
            value = (acb.pi() / 2).sqrt() * half_square.exp() * (z / acb(2).sqrt()).erfc()
            return [value, 1 - z * value]

        def at(k: acb) -> acb:
            a = (k + 1) / 2
            if z.real > 0 and abs(z) > 4 * abs(k).sqrt() + 12:
                return (k + 1).gamma() * acb(2) ** -a * half_square.hypgeom_u(a, 0.5)
            even = a.gamma() * half_square.hypgeom_1f1(a, 0.5)
            odd = (a + 0.5).gamma() * half_square.hypgeom_1f1(a + 0.5, 1.5)
            return acb(2) ** (a - 1) * (even - acb(2).sqrt() * z * odd)

        return [at(order), at(order + 1)]

    @staticmethod
    def _next(k: Any, z: Any, value: Any, below: Any) -> Any:
        return k * below - z * value

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            raise ArgumentIndexError(self, argindex)
        return -HalfGaussian(self.args[0] + 1, self.args[1])

    def _eval_expand_func(self, **hints: Any) -> Expr:
        k, z = self.args
        if k.is_integer and z.could_extract_minus_sign():
            return whole_line(k, z) - (-1) ** k * HalfGaussian(k, -z)
        if k == 1:
            return 1 - z * HalfGaussian(0, z)
        if self._offset() > 0:
            return self._next(k - 1, z, HalfGaussian(k - 1, z), HalfGaussian(k - 2, z))
        if self._offset() < -1:
            return (HalfGaussian(k + 2, z) + z * HalfGaussian(k + 1, z)) / (k + 1)
        return self


def whole_line(k: Expr, z: Expr) -> Expr:
    """The integral of t**k exp(-t²/2 - z t) over all real t, with the principal power for t < 0."""
    if not k.is_integer:
        return HalfGaussian(k, z) + (-1) ** k * HalfGaussian(k, -z)
    return sqrt(2 * pi) * exp(z**2 / 2) * (-I) ** k * Hermite(k, -I * z)
