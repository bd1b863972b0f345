"""The limits of large n on any lattice: the saddle point, and one loop about it.

Their relative corrections are of order 1/n². They are Wegner's (1979).
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sigmacheck._arguments import hermitian_matrix, number_array, positive_number, real_array, whole_number

MOST_SITES, MOST_POINTS = 2000, 10_000_000
_MOST_MOMENTA = 2**22
_TOLERANCE = 1e-12
# How close to the real axis, in units of ξ, stands for the axis itself.
_JUST_ABOVE = 1e-13
# That height leaves less than this density, in units of 1/ξ, where there is none.
_LEAKED_DENSITY = 1e-4
# Relative. A ladder sum that rounding may spoil by more is refused.
_LADDER_ACCURACY = 1e-6

Matrix = NDArray[Any]


def green(z: ArrayLike, kinetic: ArrayLike, *, scale: float = 1) -> Any:
    """The mean of Tr G(z) / nV, where G = (z - K - ξ² diag G)⁻¹ on the sites. z must not be real.

    >>> print(f"{green(1j, [[0]]).imag:.6f}", f"{(1 - 5**0.5) / 2:.6f}")
    -0.618034 -0.618034
    """
    K, scale = _lattice(kinetic, scale)
    return _at_each(lambda z: saddle_green(z, K).diagonal().mean() / scale, _off_axis(z, "z") / scale)


def density(E: ArrayLike, kinetic: ArrayLike, *, scale: float = 1) -> Any:
    """Levels per unit energy, over nV. It is 0 outside the bands, and within about 1e-13 ξ of their edges.

    >>> print(f"{np.pi * density(1.2, [[0]]):.6f}")
    0.800000
    """
    K, scale = _lattice(kinetic, scale)

    def smoothed(energy: float, width: float) -> float:
        return float(-saddle_green(complex(energy, width), K).diagonal().mean().imag / np.pi)

    def on_the_axis(energy: float) -> float:
        value = smoothed(energy, _JUST_ABOVE)
        # What leaks from a band grows with the width: in proportion, or as its cube root where a gap closes.
        is_leaked = value < _LEAKED_DENSITY and smoothed(energy, 64 * _JUST_ABOVE) >= 3 * value
        return 0.0 if is_leaked else value / scale

    return _at_each(on_the_axis, real_array(E, "E") / scale).real


def covariance(z1: ArrayLike, z2: ArrayLike, kinetic: ArrayLike, *, scale: float = 1) -> Any:
    """The covariance of Tr G(z₁) and Tr G(z₂), unconjugated. It does not grow with n.

    It is -∂₁∂₂ ln det(1 - ξ²T), where T(x, y) = G₁(x, y) G₂(y, x).

    >>> print(f"{covariance(100j, -100j, [[0]]).real * 100**4:.3f}")
    1.000
    """
    K, scale = _lattice(kinetic, scale)

    def one_loop(first: complex, second: complex) -> complex:
        G1, G2 = saddle_green(first, K), saddle_green(second, K)
        ladder, slope1, slope2 = _ladder(G1, G2), _slope(G1), _slope(G2)
        crossed = ladder @ (slope1 * G2.T) @ ladder @ (G1 * slope2.T)
        return complex(np.trace(ladder @ (slope1 * slope2.T) + crossed)) / scale**2

    return _at_each(one_loop, _off_axis(z1, "z1") / scale, _off_axis(z2, "z2") / scale)


def intensity(z: complex, kinetic: ArrayLike, *, scale: float = 1) -> Matrix:
    """The V×V matrix of the mean |G(x, y)|², summed over the orbitals of both sites and divided by n.

    >>> print(f"{intensity(0.5j, [[0]])[0, 0]:.6f}", f"{-green(0.5j, [[0]]).imag / 0.5:.6f}")
    1.561553 1.561553
    """
    (K, scale), point = _lattice(kinetic, scale), _off_axis(z, "z")
    if point.ndim:
        raise ValueError("z must be one number")
    G = saddle_green(complex(point) / scale, K)
    return _ladder(G, G.conj().T).real @ abs(G) ** 2 / scale**2


def diffusion_constant(
    E: ArrayLike, band: Callable[..., ArrayLike], dimension: int = 1, *, scale: float = 1
) -> Any:
    """D along the first axis of an infinite lattice of unit spacing, so that ⟨x²⟩ = 2Dt. It has no n in it.

    `band(p1, …)` is the kinetic energy, vectorised, smooth, and periodic in each momentum with the period
    2π. D is γξ² ⟨v² |G(p)|⁴⟩, where -γ is the imaginary part of the self-energy and v = ∂band/∂p₁.
    Outside the spectrum D is 0.

    >>> print(f"{diffusion_constant(0, lambda p: 0.02 * np.cos(p)) / 0.01**2:.2f}")
    2.00
    """
    dimension, scale = whole_number(dimension, "dimension", 1), positive_number(scale, "scale")
    if not callable(band) or dimension > 3:
        raise ValueError("band must be a function of one, two or three momenta")

    def converged(energy: float) -> float:
        size, previous = 16, np.inf
        while size**dimension <= _MOST_MOMENTA:
            value = _diffusion_on_grid(energy, _on_grid(band, dimension, size) / scale)
            if abs(value - previous) <= 1e-8 * abs(value) + 1e-11:
                return value * scale
            size, previous = 2 * size, value
        raise ArithmeticError(
            "the sum over momenta does not converge: the band is rough, or the disorder weak"
        )

    return _at_each(converged, real_array(E, "E") / scale).real


def _on_grid(band: Callable[..., ArrayLike], dimension: int, size: int) -> Matrix:
    momenta = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(size)] * dimension, indexing="ij")
    return np.broadcast_to(real_array(band(*momenta), "the band"), momenta[0].shape)


def _diffusion_on_grid(energy: float, levels: Matrix) -> float:
    def equations(z: complex, g: Matrix) -> tuple[Matrix, Matrix]:
        G = 1 / (z - levels - g[0])
        return np.array([G.mean()]), np.array([[(G * G).mean()]])

    g = _solved(energy + 1j * _JUST_ABOVE, equations, 1)[0]
    size = len(levels)
    waves = 1j * np.arange(size // 2 + 1).reshape(-1, *[1] * (levels.ndim - 1))
    velocity = np.fft.irfft(waves * np.fft.rfft(levels, axis=0), size, axis=0)
    weight = 1 / abs(energy - levels - g) ** 4
    return float(-g.imag * np.mean(velocity**2 * weight))


def saddle_green(z: complex, K: Matrix) -> Matrix:
    """G = (z - K - diag G)⁻¹ at ξ = 1, on the side of the axis where z lies."""
    if z.imag < 0:
        return saddle_green(z.conjugate(), K).conj().T

    def equations(z: complex, g: Matrix) -> tuple[Matrix, Matrix]:
        G = np.linalg.inv(np.diag(z - g) - K)
        return G.diagonal(), G * G.T

    return np.linalg.inv(np.diag(z - _solved(z, equations, len(K))) - K)


def _solved(z: complex, equations: Callable[[complex, Matrix], tuple[Matrix, Matrix]], size: int) -> Matrix:
    """The one solution of g = G(g) with Im g < 0, followed down from far above the axis."""
    height = max(z.imag, 2.0)
    g, stride = np.full(size, -1j / height), 4.0
    reached = np.inf
    while stride > 1.01:
        if (found := _newton(complex(z.real, height), equations, g)) is None:
            stride = stride**0.5
        elif height == z.imag:
            return found
        else:
            g, reached, stride = found, height, min(stride**1.5, 1e3)
        height = max(z.imag, reached / stride) if np.isfinite(reached) else 2 * height
    raise ArithmeticError(f"the saddle-point equation could not be solved at z/ξ = {z}")


def _newton(z: complex, equations: Callable[..., tuple[Matrix, Matrix]], g: Matrix) -> Matrix | None:
    for _ in range(40):
        value, slope = equations(z, g)
        step = np.linalg.solve(np.eye(len(g)) - slope, value - g)
        if abs(value - g).max() <= _TOLERANCE * abs(g).max():
            return g + step if ((g + step).imag < 1e-15 * abs(g)).all() else None
        g = g + step
    return None


def _ladder(G1: Matrix, G2: Matrix) -> Matrix:
    """(1 - T)⁻¹. It has a pole where the energies meet across a band, and the saddle has one at an edge."""
    one = np.eye(len(G1))
    with suppress(np.linalg.LinAlgError):
        ladder = np.linalg.inv(one - G1 * G2.T)
        gain = max(np.linalg.norm(np.linalg.inv(one - G * G.T), np.inf) for G in (G1, G2))
        saddle_error = gain * max(float(np.finfo(float).eps), (gain * _TOLERANCE) ** 2)
        if saddle_error * np.linalg.norm(ladder, np.inf) <= _LADDER_ACCURACY:
            return ladder
    raise ValueError(
        "the energy is so near the real axis that rounding would decide the sum of ladders, "
        "which diverges there: give it a larger imaginary part"
    )


def _slope(G: Matrix) -> Matrix:
    """dG/dz, with the self-energy following z."""
    own = np.linalg.solve(np.eye(len(G)) - G * G.T, -(G @ G).diagonal())
    return -(G * (1 - own)) @ G


def _lattice(kinetic: Any, scale: float) -> tuple[Matrix, float]:
    shape = (len(kinetic),) if isinstance(kinetic, list | tuple) else getattr(kinetic, "shape", ())
    if shape and shape[0] > MOST_SITES:
        raise ValueError(f"kinetic may have at most {MOST_SITES} sites, not {shape[0]}")
    scale = positive_number(scale, "scale")
    return hermitian_matrix(kinetic, "kinetic") / scale, scale


def _off_axis(z: ArrayLike, name: str) -> Matrix:
    points = number_array(z, name).astype(complex)
    if (points.imag == 0).any():
        raise ValueError(f"{name} must not be real: its imaginary part chooses the side of the spectrum")
    return points


def _at_each(function: Callable[..., complex], *points: Matrix) -> Any:
    count = math.prod(np.broadcast_shapes(*(each.shape for each in points)))
    whole_number(count, "the number of energies", 0, MOST_POINTS)
    return np.vectorize(function, otypes=[complex])(*points)[()]
