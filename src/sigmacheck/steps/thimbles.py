"""Which saddles count for an integral along the real axis, and two saddles that merge.

A saddle counts as often as the path of steepest ascent through it crosses the contour (Picard and Lefschetz).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mpmath
import sympy
from sympy import Add, Dummy, Expr, I, S, Symbol, exp, pi

from sigmacheck.steps.contour import TIE, Contour
from sigmacheck.steps.laplace import Integrand, readable, vanishes
from sigmacheck.steps.roots import saddle_points
from sigmacheck.steps.saddle import SaddleSeries, saddle_weight
from sigmacheck.steps.smoothness import kinks

# Saddles with no closed form are sought this far along the real axis.
_SEARCHED = 10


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
    within: tuple[Any, Any] | None = None,
) -> SaddleSum:
    """Find the saddles that count for an integral in one variable, and confirm that by quadrature.

    The sum is refused if an end of the range, another saddle, or a pole or branch point that the contour must
    cross has an action as high as the saddles that count. Where such points solve a rational equation, all
    are found. Otherwise they are sought from a grid, which can miss a very narrow or very distant one.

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
        The candidates. By default they are those that `saddle_points` finds in closed form, or if there is
        none, on the real axis within 10 of the origin.
    at : dict, optional
        Numbers for the other symbols: the answer is for their neighbourhood. It may also give the value of
        `large` for the quadrature, which is otherwise 60.
    within : pair of numbers, optional
        Where to search for the candidates instead, as for `saddle_points`.

    Returns
    -------
    SaddleSum

    Raises
    ------
    ValueError
        If something else dominates at large N, or if the quadrature does not confirm the sum, as when two
        saddles are about to merge.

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
    if rough := kinks(integrand, variable):
        raise ValueError(f"{rough[0]} is not smooth: split the range, and write each part without it")
    action = Integrand(integrand, large, [variable]).action_and_rest()[0]
    ends = [float(S(end).xreplace(values)) for end in limits[1:]]
    if not ends[0] < ends[1]:
        raise ValueError(f"the range must run from left to right, and {limits[1:]} does not")
    points = list(map(S, _candidates(action, variable, ends, within) if saddles is None else saddles))
    if not points:
        raise ValueError(f"{action} needs a saddle point: list them in saddles, or say where in within")
    places = {point: complex(_at(point, values)) for point in points}
    # The first correction tells how large an error to expect.
    series = [SaddleSeries(integrand, large, {variable: point}, order + 1).coefficients() for point in points]
    closed = all(map(math.isfinite, ends)) and _has_period(integrand, variable, S(limits[2]) - limits[1])
    contour = Contour(action.xreplace(values), variable, ends, list(places.values()), closed)
    counts = {point: contour.crossings(place) for point, place in places.items()}
    kept, size, doubt, heights = [], 0, 0, {}
    for point, coefficients in zip(points, series, strict=True):
        if counts[point]:
            weight = counts[point] * saddle_weight(integrand, large, {variable: point})
            *terms, beyond = (c / large**k for k, c in enumerate(coefficients))
            kept.append(weight * Add(*terms))
            size += sum(abs(_at(weight * term, values)) for term in (*terms, beyond))
            doubt += abs(_at(weight * beyond, values))
            heights[contour.height(places[point]), point] = any(term != 0 for term in terms)
    level = max((height for (height, _), is_seen in heights.items() if is_seen), default=-math.inf)
    if hidden := [point for height, point in heights if height > level + TIE]:
        raise ValueError(f"the series at the highest saddle, {hidden[0]}, vanishes up to order {order}")
    # The power of a base stays a symbol here, since it need not be a whole number.
    generic = integrand.xreplace({key: value for key, value in values.items() if key != large})
    if heights and (
        rival := next(contour.rivals(generic, {places[p]: counts[p] for p in points}, level), None)
    ):
        raise ValueError(f"the saddles {[p for p in points if counts[p]]} do not give the integral: {rival}")
    error = _error(integrand.xreplace(values), variable, contour.nodes(), Add(*kept).xreplace(values), size)
    if not (size and error < min(0.2, 3 * doubt / size + 5 / values[large] ** (order + 2))):
        raise ValueError(
            f"the saddles that count, {[p for p in points if counts[p]]}, miss the integral by {error:.2g} "
            f"at {large} = {values[large]}: an end of the range may dominate, a saddle may be missing, or "
            f"two may be too close for that {large}"
        )
    return SaddleSum(counts, Add(*kept), error)


def _at(expression: Expr, values: Mapping[Symbol, Expr], digits: int = 20) -> Any:
    return mpmath.mpmathify(expression.xreplace(values).n(digits)._to_mpmath(4 * digits))


def _candidates(action: Expr, variable: Symbol, ends: list[float], within: Any) -> list[Expr]:
    try:
        return saddle_points(action, variable, within)
    except ValueError:
        if within is not None:
            raise
    low, high = max(ends[0], min(-_SEARCHED, ends[1] - 1)), min(ends[1], max(_SEARCHED, ends[0] + 1))
    return saddle_points(action, variable, (low, high))


def _has_period(integrand: Expr, variable: Symbol, period: Expr) -> bool:
    """Then what the two ends contribute cancels."""
    return bool(sympy.expand(integrand.xreplace({variable: variable + period}) - integrand) == 0)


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
    if rough := kinks(integrand, variable):
        raise ValueError(f"{rough[0]} is not smooth")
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
