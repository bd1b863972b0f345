"""Saddles that are not isolated: a manifold in given coordinates, and the orbit of a matrix."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy
from sympy import Expr, Integral, Mul, S, Symbol, exp, factorial, pi, sqrt

from sigmacheck.steps.laplace import Integrand, readable, root_of_determinant, stiffness_at, vanishes
from sigmacheck.steps.radial import mehta


class SaddleManifold:
    """A family of saddle points. The Gaussian integral is taken across it, and the integral along it is left.

    Parameters
    ----------
    integrand : Expr
        As for `SaddleSeries`. The prefactor, and the part of the exponent that does not grow, may break the
        symmetry.
    large : Symbol
    saddle : dict
        Each variable, as a function of the coordinates on the manifold.
    *ranges : tuple
        Each coordinate, with its ends.

    Attributes
    ----------
    zero_modes : list of Matrix
        The tangent vectors. They are checked to be all the directions without stiffness.
    volume : Expr
        The volume of the manifold, as an `Integral`.
    leading : Expr
        The leading term of the whole integral, with an `Integral` over the manifold.

    Examples
    --------
    >>> from sympy import cos, sin, symbols
    >>> N, (x, y, t) = Symbol("N", positive=True), symbols("x y t", real=True)
    >>> hat = exp(-N * (x**2 + y**2 - 1) ** 2)
    >>> ring = SaddleManifold(x**2 * hat, N, {x: cos(t), y: sin(t)}, (t, 0, 2 * pi))
    >>> ring.volume.doit(), ring.leading.doit()
    (2*pi, pi**(3/2)/(2*sqrt(N)))
    """

    def __init__(
        self, integrand: Expr, large: Symbol, saddle: Mapping[Symbol, Any], *ranges: Sequence[Any]
    ) -> None:
        if not ranges or not all(len(span) == 3 and isinstance(span[0], Symbol) for span in ranges):
            raise ValueError("a manifold needs coordinates, each as (symbol, first, last)")
        point = {variable: S(value) for variable, value in saddle.items()}
        parts = Integrand(integrand, large, list(point))
        stiffness = stiffness_at(parts.action_and_rest()[0], point)
        tangents = sympy.Matrix(list(point.values())).jacobian([span[0] for span in ranges])
        if (metric := sympy.simplify((tangents.T * tangents).det())) == 0:
            raise ValueError("the coordinates are not independent on the manifold")
        # The product of the eigenvalues that are not zero is a coefficient of the characteristic polynomial.
        across = len(point) - len(ranges)
        sums = [sympy.simplify((-1) ** k * c) for k, c in enumerate(stiffness.charpoly().all_coeffs())]
        massive = sums[across]
        if any(c.is_negative for c in sums):
            raise ValueError(
                "the integrand grows in a direction across the manifold: turn that contour first"
            )
        if vanishes(massive):
            raise ValueError(f"the saddle has more than these {len(ranges)} zero modes")
        if across > 2 and not sympy.im(stiffness).is_zero_matrix:
            raise ValueError("a complex stiffness in more than two directions leaves the sign open")
        height = sympy.simplify(parts.exponent.xreplace(point))
        constant = parts.exponential.as_independent(*point, as_Add=False)[0]
        function = sympy.simplify(parts.prefactor.xreplace(point)) * exp(sympy.expand(height), evaluate=True)
        self.zero_modes = [tangents[:, k] for k in range(len(ranges))]
        self.volume = Integral(sqrt(metric), *ranges)
        along = sympy.expand_power_exp(function) * sqrt(metric) / sqrt(massive)
        fixed, moving = along.as_independent(*(span[0] for span in ranges), as_Add=False)
        self.leading = constant * fixed * sqrt(2 * pi / large) ** across * Integral(moving, *ranges)


class SaddleOrbit:
    """The saddle manifold of ∫ dQ exp(N Tr s(Q)): all matrices whose eigenvalues sit at given saddles of s.

    Lengths are those of Tr dQ², and a trace counts each pair of a quaternion matrix once.

    Parameters
    ----------
    action : Expr
        s, as a function of one eigenvalue.
    variable : Symbol
        That eigenvalue.
    large : Symbol
        N.
    saddles : dict
        How many eigenvalues sit at each saddle of s, from left to right along their contour.
    beta : {1, 2, 4}
        Q is real symmetric, Hermitian or quaternion.

    Attributes
    ----------
    zero_modes : int
        The dimension of the manifold.
    volume : Expr
        Its volume.
    weight : Expr
        The leading term of the integral: the volume, times the Gaussian integral over the other modes.

    Examples
    --------
    The Hermitian 2×2 matrices with eigenvalues -1 and 1 make a sphere of radius √2.

    >>> N, q = Symbol("N", positive=True), Symbol("q")
    >>> sphere = SaddleOrbit(-((q**2 - 1) ** 2), q, N, {-1: 1, 1: 1})
    >>> sphere.zero_modes, sphere.volume, sphere.weight
    (2, 8*pi, 2*pi**2/N)
    """

    def __init__(
        self, action: Expr, variable: Symbol, large: Symbol, saddles: Mapping[Any, int], beta: int = 2
    ) -> None:
        if beta not in (1, 2, 4):
            raise ValueError(f"beta is 1, 2 or 4, not {beta}")
        if not all(S(count).is_Integer and count >= 0 for count in saddles.values()) or not any(
            saddles.values()
        ):
            raise ValueError(f"each saddle needs a whole number of eigenvalues, and {saddles} has not")
        blocks = [(S(point), int(count)) for point, count in saddles.items() if count]
        gaps = [(readable(b - a), beta * j * k) for (a, j), (b, k) in combinations(blocks, 2)]
        self.zero_modes = sum(power for _, power in gaps)
        flags = _flag_volume(sum(k for _, k in blocks), beta) / Mul(
            *(_flag_volume(k, beta) for _, k in blocks)
        )
        self.volume = self.weight = flags * Mul(*(gap**power for gap, power in gaps))
        for point, count in blocks:
            width = sqrt(2 * pi / large) * root_of_determinant(stiffness_at(action, {variable: point}))
            height = exp(large * count * action.xreplace({variable: point}))
            self.weight *= height * width ** _dimension(count, beta)


def _dimension(size: int, beta: int) -> int:
    return size + beta * size * (size - 1) // 2


def _flag_volume(size: int, beta: int) -> Expr:
    """Of the orbit whose gaps are all 1: the Gaussian integral by components, over that by eigenvalues."""
    return factorial(size) * sqrt(2 * pi) ** _dimension(size, beta) / mehta(size, beta)
