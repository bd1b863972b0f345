"""What the four saddle points of either correlator have in common (section 6.7)."""

from sympy import I, cos, exp, sqrt, symbols

from notation.gue import (
    LINE,
    N,
    close_levels,
    delta,
    hats,
    ph1,
    ph2,
    phi1,
    phi2,
    phibar,
    qh1,
    qh2,
    vandermonde,
    xi,
)
from sigmacheck.steps import GaussianIntegral

angles = (phi1, phi2, phi1, phi2)

# For identities between the angles, with no limit taken.
any_angles = {"given": {phibar: (phi1 + phi2) / 2, delta: phi1 - phi2}}

# The thesis's power counting: δ is of order 1/N, and every fluctuation of order 1/√N.
sizes = symbols("u_1:5", real=True)
power_counting = close_levels | {
    "given": close_levels["given"] | {hat: size / sqrt(N) for hat, size in zip(hats, sizes, strict=True)}
}


def displaced(saddle):
    """q₁, q₂, p₁, p₂ as saddle point plus fluctuation. `saddle` holds the index s of each."""
    return [-s * exp(I * s * angle) + hat for s, angle, hat in zip(saddle, angles, hats, strict=True)]


def differences(saddle):
    """The first six factors of T, from the polynomial in eqs. 6.132 and 6.155."""
    return vandermonde(*displaced(saddle))


def true_T(saddle):
    _, _, p1, p2 = displaced(saddle)
    return differences(saddle) * p1 * p2


def integrated(T, saddle):
    """T under the four Gaussians of eq. 6.117."""
    exponents = (
        -N * hat**2 * cos(angle) * exp(-I * s * angle)
        for s, angle, hat in zip(saddle, angles, hats, strict=True)
    )
    return GaussianIntegral(T * exp(sum(exponents)), *((hat, *LINE) for hat in (ph1, ph2, qh1, qh2)))


def exponential(s, angle, energy):
    """The factor that section 6.7 prints for a variable at its saddle s, without ln(-s)."""
    return exp(
        -N / 2 * exp(I * 2 * s * angle)
        + I * s * N * energy / xi * exp(I * s * angle)
        + (N - 2) * I * s * angle
    )
