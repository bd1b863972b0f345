"""The mean ratio of determinants and the density of a few levels, straight from their joint law.

At β = 2 and 4 the Vandermonde factor is multiplied out. At β = 1 the integral is de Bruijn's Pfaffian.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Integral, Mul, Poly, S, Symbol, erf, exp, factorial, oo, pi, sqrt
from sympy.core.symbol import Str

from sigmacheck.sigma.classes import CLASSES, NU, N, SymmetryClass
from sigmacheck.steps import Node
from sigmacheck.steps.explicit import whole
from sigmacheck.steps.matrices import pfaffian

_LEVEL = Symbol("level", real=True)


class _Law:
    """In the chiral class the variable is the square of a level."""

    def __init__(self, name: Str, size: Expr, nu: Expr) -> None:
        self.kind, self.size = CLASSES[str(name)], whole(size)
        self.nu, self.variance = nu, 2 / (self.kind.beta * size)
        self.limits = (_LEVEL, 0, oo) if self.kind.is_chiral else (_LEVEL, -oo, oo)
        self.sided, self.skew = cache(self._sided), cache(self._skew)

    def weight(self, x: Expr) -> Expr:
        return x**self.nu * exp(-self.size * x) if self.kind.is_chiral else exp(-(x**2) / (2 * self.variance))

    def moment(self, k: int) -> Expr:
        if self.kind.is_chiral:
            return factorial(k + self.nu) / S(self.size) ** (k + self.nu + 1)
        return _gaussian_moment(k, self.variance)

    def by_terms(self, first: Callable[[int], Expr], others: Callable[[int], Expr]) -> Expr:
        """The mean, if a power of the first level has one integral and a power of another has the other."""
        levels = sympy.symbols(f"x:{self.size}", cls=Dummy)
        terms = Poly(Mul(*((x - y) ** self.kind.beta for x, y in combinations(levels, 2))), *levels).terms()
        total = Add(*(c * first(k) * Mul(*map(others, rest)) for (k, *rest), c in terms))
        return total / Add(*(c * Mul(*map(self.moment, powers)) for powers, c in terms))

    def _sided(self, k: int, x: Expr) -> Expr:
        """The integral of sign(y - x) y**k over the weight of y."""
        if k == 0:
            return -self.moment(0) * erf(x / sqrt(2 * self.variance))
        below = (k - 1) * self.sided(k - 2, x) if k > 1 else 0
        return self.variance * (2 * x ** (k - 1) * self.weight(x) + below)

    def _skew(self, j: int, k: int) -> Expr:
        """The integral of x**j times that, over the weight of x."""
        if k == 0:
            return -self.skew(0, j) if j else S.Zero
        below = (k - 1) * self.skew(j, k - 2) if k > 1 else 0
        return self.variance * (2 * _gaussian_moment(j + k - 1, self.variance / 2) + below)

    def de_bruijn(self, pair: Callable[[int, int], Expr], single: Callable[[int], Expr]) -> Expr:
        rows = sympy.zeros(self.size + self.size % 2)
        for j, k in combinations(range(rows.rows), 2):
            rows[j, k] = pair(j, k) if k < self.size else single(j)
        return pfaffian((rows - rows.T).tolist())


def _gaussian_moment(k: int, variance: Expr) -> Expr:
    return S.Zero if k % 2 else sqrt(2 * pi * variance) * variance ** (k // 2) * sympy.factorial2(k - 1)


class _OfLevels(Node):
    @classmethod
    def of(cls, kind: SymmetryClass, *energies: Expr) -> Any:
        return cls(Str(kind.name), N, NU if kind.is_chiral else S.Zero, *energies)


class MeanRatio(_OfLevels):
    """The arguments are the class's name, N, ν, and the energies of the numerator and the denominator."""

    def unfold(self) -> Expr:
        law, (upper, lower) = _Law(*self.args[:3]), self.args[3:]
        if law.kind.beta == 1:
            return _real_ratio(law, upper, lower)
        a, b = (-(upper**2), -(lower**2)) if law.kind.is_chiral else (upper, lower)
        gap, power = Dummy(), law.kind.copies

        @cache
        def moment(k: int) -> Expr:
            """Of ((a - x) / (b - x))**power, in powers of b - x."""
            terms = Poly((b - gap) ** k * (a - b + gap) ** power, gap).terms()
            return Add(*(c * about_the_pole(j - power) for (j,), c in terms))

        def about_the_pole(j: int) -> Expr:
            if j < 0:
                return Integral(law.weight(_LEVEL) * (b - _LEVEL) ** j, law.limits)
            return Add(*(c * law.moment(k) for (k,), c in Poly((b - gap) ** j, gap).terms()))

        return (upper / lower) ** law.nu * law.by_terms(moment, moment)

    def _latex(self, printer: Any) -> str:
        operator = "+ iD" if CLASSES[str(self.args[0])].is_chiral else "- H"
        upper, lower = (rf"\det\left({printer._print(energy)} {operator}\right)" for energy in self.args[3:])
        return rf"\left\langle \frac{{{upper}}}{{{lower}}} \right\rangle"


def _real_ratio(law: _Law, a: Expr, b: Expr) -> Expr:
    """In the basis 1, (x - b), (x - b)x, …, only the first function keeps the pole."""

    def with_pole(function: Expr) -> Expr:
        return (a - b) * Integral(law.weight(_LEVEL) * function / (b - _LEVEL), law.limits)

    def on(k: int, linear: Callable[[int], Expr]) -> Expr:
        return linear(k) - a * linear(k - 1) if k else linear(0)

    def pair(j: int, k: int) -> Expr:
        smooth = on(j, lambda m: on(k, lambda n: law.skew(m, n)))
        return smooth if j else smooth + on(k, lambda n: with_pole(law.sided(n, _LEVEL)))

    def single(j: int) -> Expr:
        return on(j, law.moment) + (0 if j else with_pole(S.One))

    return law.de_bruijn(pair, single) / law.de_bruijn(law.skew, law.moment)


class LevelDensity(_OfLevels):
    """The arguments are the class's name, N, ν and the energy. The density integrates to N."""

    def unfold(self) -> Expr:
        law, energy = _Law(*self.args[:3]), self.args[3]
        x, slope = (energy**2, 2 * energy) if law.kind.is_chiral else (energy, 1)
        if law.kind.beta != 1:
            return law.size * slope * law.weight(x) * law.by_terms(lambda k: x**k, law.moment)
        # The response to a little more weight at x.
        small = Dummy()
        changed = law.de_bruijn(
            lambda j, k: law.skew(j, k) + small * (x**j * law.sided(k, x) - x**k * law.sided(j, x)),
            lambda j: law.moment(j) + small * x**j,
        )
        return law.weight(x) * changed.diff(small).xreplace({small: 0}) / law.de_bruijn(law.skew, law.moment)

    def _latex(self, printer: Any) -> str:
        return rf"\rho\left({printer._print(self.args[3])}\right)"
