"""The saddle-point expansion of an integral, to any order in 1/N.

The integrand is a prefactor times exp(N S + A), with smooth functions of any number of variables. It may be
written with logarithms in the exponent or with powers. A polynomial times one weight for each variable is
expanded here, variable by variable, and there a bare power of a variable counts towards the exponential.
Anything else goes to `laplace`. Each contour crosses its saddle from left to right.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from math import factorial, prod
from typing import Any

import sympy
from sympy import Add, Expr, Mul, Symbol, Tuple, exp, log, pi, sqrt
from sympy.polys.rings import PolyElement, PolyRing

from sigmacheck._binding import with_own_variables
from sigmacheck.steps.laplace import Laplace, is_numerical, readable, vanishes
from sigmacheck.steps.node import Node, refuse_bound
from sigmacheck.steps.separable import Separable, Weight
from sigmacheck.steps.smoothness import has_no_value, is_singular, kinks

Series = list[PolyElement]


def saddle_weight(integrand: Expr, large: Symbol, saddle: Mapping[Symbol, Any]) -> Expr:
    """The Gaussian approximation at a saddle, without the prefactor. `SaddleSeries` multiplies it.

    Parameters
    ----------
    integrand : Expr
    large : Symbol
    saddle : dict
        As for `SaddleSeries`.

    Examples
    --------
    >>> N, q = sympy.symbols("N q", positive=True)
    >>> saddle_weight(exp(-N * q**2) * sympy.cosh(q) ** N, N, {q: 0})
    sqrt(2)*sqrt(pi)/sqrt(N)
    """
    if (parts := _separated(integrand, large, saddle.items())) is None:
        return Laplace(integrand, large, saddle).weight()
    directions = [_Direction(parts.weights[q], q, sympy.S(point), large) for q, point in saddle.items()]
    return parts.constant * Mul(*(d.height * sqrt(2 * pi * d.variance / large) for d in directions))


class SaddleSeries(Node):
    """The prefactor and all corrections at a saddle, up to and including 1 / large**order.

    Times `saddle_weight`, this is the saddle's contribution to the integral.

    Parameters
    ----------
    integrand : Expr
        A smooth prefactor that is free of `large`, times exponentials and powers whose exponents are linear
        in `large`. The variables may be coupled. A removable singularity is filled in, and a kink or a step
        at the saddle is refused.
    large : Symbol
    saddle : dict
        The value of each variable: an expression, a root from `saddle_points`, or a float.
    order : int
        From 0 to 12.

    Examples
    --------
    >>> N, q = sympy.symbols("N q", positive=True)
    >>> SaddleSeries(q**N * exp(-N * q), N, {q: 1}, order=2).doit()
    1 + 1/(12*N) + 1/(288*N**2)
    >>> SaddleSeries(exp(-N * q**2) * sympy.cosh(q) ** N, N, {q: 0}, order=2).coefficients()
    [1, -1/4, 67/96]
    """

    def __new__(cls, integrand: Expr, large: Symbol, saddle: Any, order: int = 0) -> "SaddleSeries":
        if not (sympy.S(order).is_Integer and 0 <= order <= 12):
            raise ValueError(f"order must be a whole number from 0 to 12, not {order}")
        pairs = list(saddle.items() if isinstance(saddle, Mapping) else saddle)
        refuse_bound(
            [q for q, _ in pairs], "a saddle point or the large parameter", large, *(p for _, p in pairs)
        )
        return Expr.__new__(cls, integrand, large, Tuple(*(Tuple(*pair) for pair in pairs)), sympy.S(order))

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(variable for variable, _ in self.args[2])

    @property
    def varied(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    def coefficients(self) -> list[Expr]:
        """The coefficients of 1, 1/N, 1/N², …, simplified, so that one that vanishes is 0."""
        return [readable(coefficient) for coefficient in with_own_variables(self)._raw_coefficients()]

    def doit(self, **hints: Any) -> Expr:
        return self._summed(self.coefficients())

    def unfold(self) -> Expr:
        return self._summed(self._raw_coefficients())

    def _summed(self, coefficients: list[Expr]) -> Expr:
        return Add(*(coefficient / self.args[1] ** k for k, coefficient in enumerate(coefficients)))

    def _raw_coefficients(self) -> list[Expr]:
        integrand, large, saddle, order = self.args
        order = int(order)
        if (parts := _separated(integrand, large, saddle)) is None:
            return Laplace(integrand, large, dict(saddle)).coefficients(order)
        if any(factor.has(large) for factor in parts.factors):
            raise ValueError(f"the polynomial in the integrand must not depend on {large}")
        directions = [_Direction(parts.weights[q], q, point, large) for q, point in saddle]
        monomials = parts.monomials([point for _, point in saddle], lambda powers: _onset(powers) <= order)
        monomials = {powers: c for powers, raw in monomials.items() if (c := sympy.expand(raw.doit())) != 0}
        depth = order - min(map(_onset, monomials), default=order)
        names: dict[Expr, Symbol] = {}
        inputs = [value for direction in directions for value in direction.inputs(depth, names)]
        polynomials, values = sympy.sring([*monomials.values(), *inputs], field=True)
        remaining = iter(values[len(monomials) :])
        moments = [
            _moments(polynomials, [next(remaining) for _ in range(4 * depth + 3)], depth) for _ in directions
        ]
        total = [polynomials.zero] * (order + 1)
        for powers, coefficient in zip(monomials, values, strict=False):
            series = [coefficient]
            for moment, k in zip(moments, powers, strict=True):
                series = _product(series, moment(k), order - _onset(powers))
            for k, term in enumerate(series, _onset(powers)):
                total[k] += term
        return [term.as_expr().xreplace({name: value for value, name in names.items()}) for term in total]

    def _latex(self, printer: Any) -> str:
        integrand, large, saddle, order = self.args
        where = ", ".join(f"{printer._print(q)} = {printer._print(point)}" for q, point in saddle)
        through = printer._print(large**-order)
        return rf"\left\langle {printer._print(integrand)} \right\rangle_{{{where}}}^{{{through}}}"


def _separated(integrand: Expr, large: Symbol, saddle: Iterable[tuple[Symbol, Any]]) -> Separable | None:
    points = {variable: sympy.S(point) for variable, point in saddle}
    if any(map(is_numerical, points.values())) or kinks(integrand, *points) or is_singular(integrand, points):
        return None
    try:
        parts = Separable(integrand, list(points))
    except ValueError:
        return None
    # A bare power that vanishes at the saddle is a prefactor.
    is_zero = any(root == points[q] for q, weight in parts.weights.items() for root in weight.powers)
    return None if is_zero else parts


class _Direction:
    """One variable at its saddle."""

    def __init__(self, weight: Weight, variable: Symbol, point: Expr, large: Symbol) -> None:
        self._variable, self._point = variable, point
        lagrangian = weight.exponent + Add(*(k * log(variable - root) for root, k in weight.powers.items()))
        self._action = sympy.expand(lagrangian.diff(large), log=False)
        self._rest = sympy.expand(lagrangian - large * self._action, log=False)
        if self._action.has(large):
            raise ValueError(f"the exponent of {variable} must be linear in {large}")
        if not vanishes(self._taylor(self._action, 1)):
            raise ValueError(f"{variable} = {point} is not a saddle point of {self._action}")
        curvature = sympy.expand(2 * self._taylor(self._action, 2))
        if vanishes(curvature):
            raise ValueError(f"the saddle at {variable} = {point} is degenerate: see merging_saddles")
        self.variance = -1 / curvature
        powers = ((point - root) ** k for root, k in weight.powers.items())
        self.height = exp(weight.exponent.xreplace({variable: point})) * Mul(*powers)

    def _taylor(self, function: Expr, k: int) -> Expr:
        for _ in range(k):
            function = function.diff(self._variable)
        if has_no_value(value := function.xreplace({self._variable: self._point})):
            raise ValueError(f"the exponent has no Taylor series at {self._variable} = {self._point}")
        return value / factorial(k)

    def inputs(self, depth: int, names: dict[Expr, Symbol]) -> list[Expr]:
        """The variance, then for each half-order j the Taylor coefficients j of A and j + 2 of S."""
        values = [names.setdefault(self.variance, sympy.Dummy())]
        for j in range(1, 2 * depth + 2):
            values += [self._taylor(self._rest, j), self._taylor(self._action, j + 2)]
        return values


def _onset(powers: tuple[int, ...]) -> int:
    """The first power of 1/N at which a product of fluctuations has a mean."""
    return sum((k + 1) // 2 for k in powers)


def _moments(polynomials: PolyRing, inputs: Series, depth: int) -> Any:
    """A function of k: the series of the k-th moment of the fluctuation, from its onset."""
    variance = inputs[0]
    # With the fluctuation written as y/√N, steps[j] maps each power of y to its coefficient in the
    # N**(-j/2) term of the exponential.
    steps: list[dict[int, PolyElement]] = [{0: polynomials.one}]
    for j in range(1, 2 * depth + 2):
        step: dict[int, PolyElement] = {}
        for i in range(1, j + 1):
            for degree, vertex in ((i, inputs[2 * i - 1]), (i + 2, inputs[2 * i])):
                for power, coefficient in steps[j - i].items():
                    step[power + degree] = step.get(power + degree, 0) + vertex * coefficient * i / j
        steps.append(step)

    def mean(power: int) -> PolyElement:
        return variance ** (power // 2) * prod(range(1, power, 2))

    @cache
    def moment(k: int) -> Series:
        return [
            sum((c * mean(p + k) for p, c in step.items()), polynomials.zero) for step in steps[k % 2 :: 2]
        ]

    return moment


def _product(first: Series, second: Series, depth: int) -> Series:
    return [
        sum(first[i] * second[k - i] for i in range(min(k, len(first) - 1) + 1)) for k in range(depth + 1)
    ]
