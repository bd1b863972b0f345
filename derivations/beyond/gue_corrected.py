"""Sections 6.6 and 6.7 as they should be: from the eigenvalue integrals to the sine kernel."""

from notation.gue import (
    ADVANCED,
    E1,
    E2,
    G_A,
    J1,
    J2,
    LINE,
    NEGATIVE,
    POSITIVE,
    R_AA,
    R_AR,
    RETARDED,
    E,
    Eb1,
    Eb2,
    Ef1,
    Ef2,
    J,
    N,
    close_levels,
    correlator_integral,
    density,
    epsilon,
    factorials,
    generating_integral,
    half,
    in_the_band,
    off_axis,
    omega,
    p1,
    p2,
    pair_density,
    phi,
    phi1,
    phi2,
    phibar,
    rho,
    smeared_product,
    sources,
    two_or_more,
    xi,
)
from sympy import I, Integral, cos, exp, factorial, im, oo, pi, re, sin, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, GaussianIntegral, MeanTraces

notes = Derivation("The corrected derivation")

q, p, y = symbols("q p y", real=True)
Ef = symbols("E_f")


def Re(expression):
    return re(expression, evaluate=False)


# One boson and one fermion: the density of states.


def one_point(source, Ef, Eb):
    weights = (q * p) ** (N - 1) * exp(-N / 2 * (q**2 + p**2) - I * N / xi * (q * Ef + p * Eb))
    constant = (-1) ** N * N ** (N + half) / (sqrt(2 * pi) * factorial(N - 1)) * exp(N * Ef**2 / (2 * xi**2))
    return constant * GaussianIntegral((q - p) * source * weights, (q, *LINE), (p, *POSITIVE))


Eb = E - I * epsilon - J
notes.equation(
    "gue.1", DeterminantRatio([Ef], [Eb], N, xi), one_point(1, Ef, Eb), note="In place of eq. 6.114."
)

green = one_point(I * N * p / xi, E, E)
notes.equation("gue.2", G_A, green, note="The derivative with respect to J.")
notes.equation(
    "gue.3",
    density(E),
    im(green, evaluate=False) / pi,
    note="The density is the Hermite kernel K(E, E), exactly.",
)
notes.asymptotic("gue.4", green, I * N / xi * exp(-I * phi), **in_the_band, note="The saddle point s = +1.")
notes.asymptotic(
    "gue.5",
    im(green, evaluate=False) / pi,
    N / (pi * xi) * sqrt(1 - E**2 / (4 * xi**2)),
    **in_the_band,
    note="The semicircle, with no phase.",
)

# Two of each: the correlators.

constant = N ** (2 * N) / (2 * pi * factorials)
notes.equation(
    "gue.6",
    DeterminantRatio([Ef1, Ef2], [(Eb1 - J1, RETARDED), (Eb2 - J2, ADVANCED)], N, xi),
    -constant * xi**2 * generating_integral(POSITIVE, NEGATIVE),
    where=two_or_more,
    given=off_axis((RETARDED, ADVANCED)),
    note="In place of eq. 6.131.",
)
notes.equation(
    "gue.7",
    DeterminantRatio([Ef1, Ef2], [(Eb1 - J1, ADVANCED), (Eb2 - J2, ADVANCED)], N, xi),
    constant * xi**2 * generating_integral(NEGATIVE, NEGATIVE),
    where=two_or_more,
    given=off_axis((ADVANCED, ADVANCED)),
    note="In place of eq. 6.154.",
)

# The thesis differentiates the integrand alone. That gives the sum over pairs of distinct levels.
distinct_AR = -constant * N**2 * correlator_integral(p1 * p2, (-1, 1))
distinct_AA = constant * N**2 * correlator_integral(p1 * p2, (1, 1))


def same_level(first, second):
    """The mean of Tr G(E₁) G(E₂), in which a level pairs with itself. An energy is (value, side)."""
    return (MeanTraces([second], N, xi) - MeanTraces([first], N, xi)) / (first[0] - second[0])


own_AR = same_level((E1, RETARDED), (E2, ADVANCED))
own_AA = same_level((E1, ADVANCED), (E2, ADVANCED))
sizes = {N: range(2, 6)}
whole = sources(p1, p2)
notes.equation("gue.8", R_AR, -constant * N**2 * correlator_integral(whole, (-1, 1)), where=sizes)
notes.equation(
    "gue.8",
    R_AR,
    distinct_AR + own_AR,
    where=sizes,
    note="In place of eq. 6.132. The derivative of the prefactor is exactly the mean of Tr G_R G_A.",
)
notes.equation("gue.9", R_AA, distinct_AA + own_AA, where=sizes, note="In place of eq. 6.155.")

notes.equation(
    "gue.10",
    pair_density(E1, E2),
    (Re(distinct_AR) - Re(distinct_AA)) / (2 * pi**2),
    where=sizes,
    note="Distinct levels give the determinant of the Hermite kernel, exactly.",
)

retarded, advanced = (E1 + I * epsilon, RETARDED), (E2 - I * epsilon, ADVANCED)
own = (Re(same_level(retarded, advanced)) - Re(same_level((E1 - I * epsilon, ADVANCED), advanced))) / (
    2 * pi**2
)


def lorentzian(x, width):
    return width / pi / (x**2 + width**2)


notes.equation(
    "gue.11",
    Integral(density(E) * lorentzian(E1 - E, epsilon) * lorentzian(E2 - E, epsilon), (E, -oo, oo)),
    own,
    where={N: [2, 3], xi: (half, 2), epsilon: (half, 2), E1: (-2, 2), E2: (-2, 2)},
    note="At finite ε, the dropped terms are the overlap of each level's Lorentzian with itself.",
)
notes.asymptotic(
    "gue.12",
    own,
    density(E2) * lorentzian(omega, 2 * epsilon),
    limit=(epsilon, 0),
    given={E1: E2 + omega, omega: y * epsilon},
    where={N: [2, 5], xi: (1, 2), E2: (-2, 2)},
    note="As ε → 0 they become ρ(E) δ(ω): a Lorentzian of unit weight and vanishing width.",
)

# Large N, from the saddle points in gue_saddle_points.py.

x = pi * omega * rho


def two_saddles(phi):
    oscillation = (-1) ** N * exp(-I * N * (2 * phi + sin(2 * phi))) / (4 * cos(phi) ** 2)
    return I / xi * (N * exp(-I * phi) - oscillation)


notes.asymptotic(
    "gue.13",
    own_AR,
    2 * pi * I * rho / omega,
    **close_levels,
    note="What eq. 6.132 drops is of order N², like the terms that it keeps.",
)
notes.asymptotic(
    "gue.14",
    own_AA,
    (two_saddles(phi2) - two_saddles(phi1)) / omega,
    **close_levels,
    relative_to=N / xi**2,
    note="What eq. 6.155 drops is of order N, to which both saddle points of the density contribute.",
)
notes.asymptotic(
    "gue.15", distinct_AR + own_AR, (N / xi) ** 2 + (exp(2 * I * x) - 1) / omega**2, **close_levels
)
notes.asymptotic("gue.16", distinct_AA + own_AA, -((N / xi) ** 2) * exp(-2 * I * phibar), **close_levels)
notes.asymptotic(
    "gue.17",
    (Re(distinct_AR) - Re(distinct_AA)) / (2 * pi**2 * rho**2),
    1 - (sin(x) / x) ** 2,
    **close_levels,
    note="The sine kernel.",
)

z = pi * rho * (omega + 2 * I * epsilon)
notes.asymptotic(
    "gue.18",
    smeared_product / rho**2,
    lorentzian(omega * rho, 2 * epsilon * rho) + 1 + Re((exp(2 * I * z) - 1 - 2 * I * z) / (2 * z**2)),
    limit=(N, oo),
    given=close_levels["given"] | {epsilon: y * xi / N},
    where=close_levels["where"] | {y: (0, 1)},
    note="The whole correlator at finite ε. As ε → 0 it is δ(ωρ) + 1 - (sin πωρ / πωρ)².",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
