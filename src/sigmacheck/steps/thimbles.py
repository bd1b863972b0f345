"""Which saddles count for an integral along the real axis, and two saddles that merge.

A saddle counts as often as the path of steepest ascent through it crosses the contour (Picard and Lefschetz).
"""

import cmath
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy
from sympy import Add, Dummy, Expr, I, S, Symbol, exp, pi

from sigmacheck.steps.laplace import Integrand, readable, vanishes
from sigmacheck.steps.roots import saddle_points
from sigmacheck.steps.saddle import SaddleSeries, saddle_weight

# A small phase on N keeps a path of ascent from running into another saddle, or along the contour.
_TILT = cmath.exp(1e-3j)
_MOST_STEPS = 4000
_GRID = 400


@dataclass(frozen=True)
class SaddleSum:
    """What `saddle_sum` finds.

    Attributes
    ----------
    counts : dict
        For each saddle, how often it counts: 1, 0, or -1 if the contour crosses it from right to left.
    value : Expr
        The sum of the expansions at those that count.
    error : float
        How far that is from the integral itself at the size that was tried, relative to the saddles' sizes.
    """

    counts: dict[Expr, int]
    value: Expr
    error: float


def saddle_sum(
    integrand: Expr,
    large: Symbol,
    limits: tuple[Symbol, Any, Any],
    order: int = 0,
    *,
    saddles: Sequence[Any] | None = None,
    at: Mapping[Symbol, Any] | None = None,
) -> SaddleSum:
    """Find the saddles that count for an integral in one variable, and confirm that by quadrature.

    Parameters
    ----------
    integrand : Expr
        As for `SaddleSeries`.
    large : Symbol
    limits : tuple
        The variable, and the ends of its real range.
    order : int
        The last power of 1 / large to keep.
    saddles : list, optional
        The candidates. By default they are those that `saddle_points` finds in closed form.
    at : dict, optional
        Numbers for the other symbols: the answer is for their neighbourhood. It may also give the value of
        `large` for the quadrature, which is otherwise 60.

    Returns
    -------
    SaddleSum

    Raises
    ------
    ValueError
        If the quadrature does not confirm the sum, as when an end of the range dominates, a saddle is missing
        or two are about to merge.

    Examples
    --------
    Outside the spectrum, only one saddle of the GUE's characteristic polynomial counts.

    >>> N, q = Symbol("N", integer=True, positive=True), Symbol("q", real=True)
    >>> saddle_sum((S(5) / 2 - I * q) ** N * exp(-N * q**2 / 2), N, (q, -sympy.oo, sympy.oo)).counts
    {-2*I: 0, -I/2: 1}
    """
    variable, values = limits[0], {large: S(60), **{key: S(value) for key, value in (at or {}).items()}}
    if missing := sympy.Tuple(integrand, *limits[1:]).free_symbols - {variable, *values}:
        raise ValueError(f"which saddles count depends on {min(missing, key=str)}: give it a number in at")
    action = Integrand(integrand, large, [variable]).action_and_rest()[0]
    points = list(map(S, saddle_points(action, variable) if saddles is None else saddles))
    ends, places = [float(S(end).xreplace(values)) for end in limits[1:]], [_at(p, values) for p in points]
    if not ends[0] < ends[1] or not points:
        raise ValueError(f"{action} needs a saddle point, and a range that runs from left to right")
    # The first correction tells how large an error to expect.
    series = [SaddleSeries(integrand, large, {variable: point}, order + 1).coefficients() for point in points]
    flow = _Flow(action.xreplace(values), variable, ends, max(map(abs, places)))
    counts = {point: flow.crossings(complex(place)) for point, place in zip(points, places, strict=True)}
    kept, size, doubt = [], 0, 0
    for point, coefficients in zip(points, series, strict=True):
        if counts[point]:
            weight = counts[point] * saddle_weight(integrand, large, {variable: point})
            *terms, beyond = (c / large**k for k, c in enumerate(coefficients))
            kept.append(weight * Add(*terms))
            size += sum(abs(_at(weight * term, values)) for term in (*terms, beyond))
            doubt += abs(_at(weight * beyond, values))
    error = _error(
        integrand.xreplace(values), variable, flow.nodes(places), Add(*kept).xreplace(values), size
    )
    if not (size and error < min(0.2, 3 * doubt / size + 5 / values[large] ** (order + 2))):
        raise ValueError(
            f"the saddles that count, {[p for p in points if counts[p]]}, miss the integral by {error:.2g} "
            f"at {large} = {values[large]}: an end of the range may dominate, a saddle may be missing, or "
            f"two may be too close for that {large}"
        )
    return SaddleSum(counts, Add(*kept), error)


def _at(expression: Expr, values: Mapping[Symbol, Expr], digits: int = 20) -> Any:
    return mpmath.mpmathify(expression.xreplace(values).n(digits)._to_mpmath(4 * digits))


class _Flow:
    def __init__(self, action: Expr, variable: Symbol, ends: list[float], reach: Any) -> None:
        z = Dummy()
        forms = [action.xreplace({variable: z}).diff(z, k) for k in range(3)]
        self._action, self._slope, self._curvature = (
            _in_floats(sympy.lambdify(z, f, "mpmath")) for f in forms
        )
        self._ends, self._reach = ends, 4 * float(reach) + 4
        low, high = max(ends[0], min(-self._reach, ends[1] - 1)), min(ends[1], max(self._reach, ends[0] + 1))
        self._grid = [low + (high - low) * (k + 0.5) / _GRID for k in range(_GRID)]
        self._top = max(self._action(x).real for x in self._grid)

    def nodes(self, saddles: Sequence[Any]) -> list[float]:
        inner = [*self._grid[5::10], *(float(z.real) for z in saddles)]
        return sorted({*self._ends, *(x for x in inner if self._ends[0] < x < self._ends[1])})

    def crossings(self, saddle: complex) -> int:
        curvature = self._curvature(saddle)
        # Rounding must not move a real curvature off the axis, where the root has its cut.
        curvature = complex(curvature.real) if abs(curvature.imag) < 1e-12 * abs(curvature) else curvature
        descent = cmath.sqrt(complex((-1 / curvature).real, (-1 / curvature).imag + 0.0))
        if abs(saddle.imag) < 1e-12 and descent.real == 0:
            # A dip of the integrand, whose ascent is the contour itself. The peaks beside it hide it.
            return 0
        step = 1e-3j * descent / cmath.sqrt(_TILT)
        path = [*reversed(self._ascent(saddle - step, saddle)), *self._ascent(saddle + step, saddle)]
        count = 0
        for a, b in zip(path, path[1:], strict=False):
            if (a.imag > 0) != (b.imag > 0):
                place = (a + (b - a) * a.imag / (a.imag - b.imag)).real
                count += (1 if b.imag > 0 else -1) * (self._ends[0] < place < self._ends[1])
        return count

    def _ascent(self, z: complex, saddle: complex) -> list[complex]:
        """It ends where the action is higher than anywhere on the contour."""

        def direction(place: complex) -> complex:
            slope = self._slope(place) * _TILT
            return slope.conjugate() / abs(slope)

        path = [z]
        while self._action(z).real < self._top + 1 and abs(z) < 10 * self._reach and len(path) < _MOST_STEPS:
            length = min(
                0.1 * abs(self._slope(z)) / (abs(self._curvature(z)) + 1e-9), 0.02 * (1 + abs(z - saddle))
            )
            z += length * direction(z + length * direction(z) / 2)
            path.append(z)
        return path


def _in_floats(function: Callable[[Any], Any]) -> Callable[[complex], complex]:
    return lambda z: complex(function(mpmath.mpc(z)))


def _error(integrand: Expr, variable: Symbol, nodes: list[float], value: Expr, size: Any) -> float:
    if not size:
        return float("inf")
    function = sympy.lambdify(variable, integrand, "mpmath")
    largest = max(abs(function(mpmath.mpf(x) + 1e-9)) for x in nodes[1:-1])
    digits = 25 + max(0, int(mpmath.log10(largest / size)))
    with mpmath.workdps(digits):
        exact = mpmath.quad(lambda x: function(x) / size, nodes, maxdegree=6)
        return float(abs(exact - _at(value, {}, digits) / size))


def merging_saddles(integrand: Expr, large: Symbol, saddle: Mapping[Symbol, Any]) -> Expr:
    """The leading term where two saddles merge, which is an Airy function.

    Parameters
    ----------
    integrand : Expr
        As for `SaddleSeries`, but a parameter may lie within large**(-2/3) of the value where the saddles
        merge, as an energy 2 + x / N**(2/3) does.
    large : Symbol
        It must be declared positive.
    saddle : dict
        The one variable, and the place where the saddles meet. The contour passes it from left to right, so
        the third derivative of the action must be imaginary there.

    Examples
    --------
    >>> N, q, x = Symbol("N", positive=True), Symbol("q", real=True), Symbol("x", real=True)
    >>> merging_saddles(exp(I * N * (q - sympy.sin(q)) + I * x * N ** (S.One / 3) * q), N, {q: 0})
    2*2**(1/3)*pi*airyai(2**(1/3)*x)/N**(1/3)
    """
    if len(saddle) != 1 or not large.is_positive:
        raise ValueError(f"saddles are merged in one variable, and {large} must be declared positive")
    ((variable, point),), small, y = saddle.items(), Dummy(positive=True), Dummy()
    parts = Integrand(integrand, large, [variable])
    # The k-th Taylor coefficient in y, where the variable is point + y / N**(1/3).
    terms = [
        (parts.exponent.diff(variable, k) * small**k / sympy.factorial(k)).subs(
            {variable: point, large: small**-3}
        )
        for k in range(1, 5)
    ]
    limits = [readable(sympy.limit(sympy.together(term), small, 0)) for term in terms]
    linear, square, cube, fourth = limits
    if any(c.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan) for c in limits) or fourth != 0 or vanishes(cube):
        raise ValueError(f"it is not so that exactly two saddles merge at {variable} = {point}")
    if not ((rate := readable(3 * cube / I)).is_positive or rate.is_negative):
        raise ValueError(
            f"the cubic term {cube} is not imaginary: turn the variable so that the contour is level"
        )
    shift, width = -square / (3 * cube), abs(rate) ** (-S.One / 3)
    cubic = (linear * y + square * y**2 + cube * y**3).subs(y, y + shift).expand()
    if (prefactor := sympy.limit(parts.prefactor.subs(variable, point), large, sympy.oo)) == 0:
        raise ValueError("the prefactor vanishes where the saddles merge, so the leading term does too")
    argument = sympy.expand(cubic.coeff(y, 1) / I * sympy.sign(rate) * width)
    height = parts.exponential.subs(variable, point) * exp(cubic.coeff(y, 0)) * prefactor
    return height * 2 * pi * width * sympy.airyai(argument) / large ** (S.One / 3)
