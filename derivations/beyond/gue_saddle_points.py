"""Every saddle point of the density and of the two correlators, with its order in N.

Each is checked three ways: its series from the tool, the tool's Gaussian weight, and the closed form
against the exact integral over the half-lines that pass through that saddle.
"""

from notation.gue import (
    E1,
    E2,
    NEGATIVE,
    POSITIVE,
    E,
    N,
    correlator_integral,
    factorials,
    half,
    in_the_band,
    omega,
    p1,
    p2,
    phi,
    q1,
    q2,
    sources,
    vandermonde,
    xi,
)
from sympy import I, cos, exp, factorial, oo, pi, sin, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral, SaddleSeries, saddle_weight

notes = Derivation("The saddle points, with their orders")

# The energies are E ± ω/2 with ω = yξ/N, so all four variables share one action and y stays finite.
y = symbols("y", positive=True)
regime = {
    "limit": (N, oo),
    "given": in_the_band["given"] | {E1: E + omega / 2, E2: E - omega / 2, omega: y * xi / N},
    "where": in_the_band["where"] | {y: (half, 4)},
}
c = cos(phi)
Theta = N * (2 * phi + sin(2 * phi))


def point(s):
    return -s * exp(I * s * phi)


def weight(q, power, tilt=0):
    return q**power * exp(-N * q**2 / 2 - 2 * I * N * q * sin(phi) - I * tilt * q)


def expand(id, exact, constant, integrand, saddle, order, coefficient, contribution, note):
    """The series at `saddle` starts with coefficient / N**order, and so it contributes `contribution`."""
    notes.equation(
        id, SaddleSeries(integrand, N, saddle, order), coefficient / N**order, where=regime["where"]
    )
    leading = lambda: constant * saddle_weight(integrand, N, saddle) * coefficient / N**order  # noqa: E731
    notes.asymptotic(id, leading, contribution, **regime)
    notes.asymptotic(id, exact, contribution, **regime, note=note)


def density_saddle(id, s, **result):
    constant = (-1) ** N * I * N ** (N + 3 * half) / (xi * sqrt(2 * pi) * factorial(N - 1))
    constant *= exp(N * E**2 / (2 * xi**2))
    integrand = (q1 - p1) * p1 * weight(q1, N - 1) * weight(p1, N - 1)
    exact = constant * GaussianIntegral(integrand, (q1, *(NEGATIVE if s > 0 else POSITIVE)), (p1, *POSITIVE))
    expand(id, exact, constant, integrand, {q1: point(s), p1: point(-1)}, **result)


def correlator_saddle(id, fermions, p_signs, **result):
    constant = p_signs[0] * N ** (2 * N + 2) / (2 * pi * factorials)
    exact = constant * correlator_integral(sources(p1, p2), p_signs, fermions)
    integrand = vandermonde(q1, q2, p1, p2) * (p1 * p2 + I * (p1 - p2) / y + 2 / y**2)
    for first, second in [(q1, q2), (p1, p2)]:
        integrand *= weight(first, N - 2, y / 2) * weight(second, N - 2, -y / 2)
    saddle = dict(zip((q1, q2, p1, p2), map(point, (*fermions, -p_signs[0], -p_signs[1])), strict=True))
    expand(id, exact, constant * exp(N / 2 * (E1**2 + E2**2) / xi**2) / omega**2, integrand, saddle, **result)


density_saddle(
    "saddle.G+",
    1,
    order=0,
    coefficient=-2 * c,
    contribution=I * N / xi * exp(-I * phi),
    note="Order N: kept.",
)
density_saddle(
    "saddle.G-",
    -1,
    order=1,
    coefficient=-1 / (2 * c),
    contribution=-((-1) ** N) * I * exp(-I * Theta) / (4 * c**2 * xi),
    note="Order 1: rightly dropped below eq. 6.118.",
)

AR, AA = (-1, 1), (1, 1)  # the signs of p₁ and p₂
ripple = (-1) ** N * N / (4 * c**2 * xi**2)

correlator_saddle(
    "saddle.AR-+",
    (-1, 1),
    AR,
    order=2,
    coefficient=4 * c**2 * (1 - y**2),
    contribution=(N / xi) ** 2 - 1 / omega**2,
    note="Order N²: kept in eq. 6.140.",
)
correlator_saddle(
    "saddle.AR+-",
    (1, -1),
    AR,
    order=2,
    coefficient=-4 * c**2,
    contribution=exp(2 * I * c * y) / omega**2,
    note="Order N²: kept in eq. 6.146.",
)
correlator_saddle(
    "saddle.AR++",
    (1, 1),
    AR,
    order=3,
    coefficient=y * (y + I * exp(I * phi)) * exp(2 * I * phi),
    contribution=-ripple * (1 + I * exp(I * phi) / y) * exp(I * (Theta - phi + c * y)),
    note="Order N: rightly dropped below eq. 6.148.",
)
correlator_saddle(
    "saddle.AR--",
    (-1, -1),
    AR,
    order=3,
    coefficient=y * (y + I * exp(-I * phi)) * exp(-2 * I * phi),
    contribution=-ripple * (1 + I * exp(-I * phi) / y) * exp(I * (-Theta + phi + c * y)),
    note="Order N: rightly dropped below eq. 6.150.",
)
correlator_saddle(
    "saddle.AA++",
    (1, 1),
    AA,
    order=2,
    coefficient=-4 * c**2 * y**2 * exp(-2 * I * phi),
    contribution=-((N / xi) ** 2) * exp(-2 * I * phi),
    note="Order N²: kept in eq. 6.162.",
)
correlator_saddle(
    "saddle.AA--",
    (-1, -1),
    AA,
    order=6,
    coefficient=-(y**4) * exp(-6 * I * phi) / (64 * c**6),
    contribution=-(y**2) * exp(-2 * I * Theta) / (256 * c**8 * N**2 * xi**2),
    note="Order N⁻²: rightly dropped below eq. 6.163.",
)
correlator_saddle(
    "saddle.AA+-",
    (1, -1),
    AA,
    order=3,
    coefficient=y * (y + I * exp(I * phi)) * exp(-4 * I * phi),
    contribution=ripple * (1 + I * exp(I * phi) / y) * exp(-I * (Theta + phi - c * y)),
    note="Order N: rightly dropped below eq. 6.165.",
)
correlator_saddle(
    "saddle.AA-+",
    (-1, 1),
    AA,
    order=3,
    coefficient=y * (y - I * exp(I * phi)) * exp(-4 * I * phi),
    contribution=ripple * (1 - I * exp(I * phi) / y) * exp(-I * (Theta + phi + c * y)),
    note="Order N: rightly dropped below eq. 6.167.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
