"""Sections 6.1 and 6.2: the ensemble, the observables, and their relation to Green's functions."""

from notation.bosons import V
from notation.gue import (
    E1,
    E2,
    G_A,
    LINE,
    R_AA,
    R_AR,
    E,
    N,
    close_levels,
    density,
    epsilon,
    in_the_band,
    omega,
    pair_density,
    phi,
    rho,
    smeared_product,
    xi,
)
from notation.indices import average, gaussian, n1, n2, n3, n4, potential, v1, v2, v3, v4, δ
from sympy import (
    DiracDelta,
    Eq,
    Function,
    I,
    ImmutableMatrix,
    Integral,
    Limit,
    MatrixSymbol,
    Trace,
    cos,
    exp,
    im,
    oo,
    pi,
    re,
    sin,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import HermitianIntegral, LocalTrace, PoleIntegral, green

notes = Derivation("The ensemble and its observables")

P, G, R_2, mean, Tr = symbols("P G R_2 mean Tr", cls=Function)
H, h, mean_rho = MatrixSymbol("H", N, N), symbols("h"), Function("rhobar")


def Re(expression):
    return re(expression, evaluate=False)


def Im(expression):
    return im(expression, evaluate=False)


notes.definition(
    "6.1",
    Eq(P(symbols("H")), exp(-Trace(H * H) / N)),
    note="The text calls it proportional to the probability. It is eq. 6.3 at ξ² = N²/2.",
)

sigma, U = symbols("sigma", positive=True), symbols("V", real=True)
P_6_2 = 1 / sqrt(2 * pi * sigma) * exp(-(U**2) / (2 * sigma))
notes.equation(
    "6.2", Integral(P_6_2, (U, *LINE)), 1, note="A probability integrates to 1. σ is the variance."
)

volume = HermitianIntegral(gaussian, potential, V)
off_diagonal = 2 ** (N * (N - 1) * V / 2)
notes.equation(
    "6.3",
    1 / volume,
    (N / (2 * pi * xi**2)) ** (N * V / 2) * off_diagonal,
    corrected=(N / (2 * pi * xi**2)) ** (N**2 * V / 2) * off_diagonal,
    severity="misprint",
    where={(N, V): [(1, 1), (2, 1), (3, 1), (1, 2), (2, 2)]},
    note="The constant must make dP a probability at F = 0. H has N²V real components, so the first exponent "
    "is N²V/2, as it is in eq. 6.35. Every later average is normalised, so the slip goes no further.",
)

notes.equation(
    "6.4",
    average(potential[N * v1 + n1, N * v2 + n2] * potential[N * v3 + n3, N * v4 + n4]),
    xi**2 / N * δ(n1, n4) * δ(n2, n3) * δ(v1, v2) * δ(v2, v3) * δ(v3, v4),
    where={
        (N, V, v1, v2, v3, v4): [
            (3, 1, 0, 0, 0, 0),
            (2, 2, 0, 0, 1, 1),
            (2, 2, 0, 1, 1, 0),
            (2, 2, 1, 1, 1, 1),
        ],
        (n1, n2, n3, n4): [(0, 0, 0, 0), (0, 1, 1, 0), (0, 1, 0, 1), (0, 0, 1, 1), (0, 1, 0, 0)],
    },
    note="The bar is a normalised mean. Checked for five patterns of the n and four of the v.",
)

notes.definition("6.5", Eq(mean_rho(E), Tr(mean(DiracDelta(E - h)))))

notes.asymptotic(
    "6.6",
    density(E),
    N / (pi * xi) * sqrt(1 - E**2 / (4 * xi**2)),
    **in_the_band,
    note="The semicircle is the limit of large N.",
)

pair = mean(Tr(DiracDelta(E1 - h)) * Tr(DiracDelta(E2 - h)))
notes.definition("6.7", Eq(R_2(E1, E2), pair / (mean_rho(E1) * mean_rho(E2))))

correlator = pair_density(E1, E2) / (density(E1) * density(E2))
notes.asymptotic(
    "6.u1",
    correlator,
    1 - (sin(pi * omega * rho) / (pi * omega * rho)) ** 2,
    **close_levels,
    note="The smooth part, at ω ≠ 0 and large N. The text takes ρ at E₁ + E₂, which is read as their mean.",
)
w, y = symbols("w y", real=True)
lorentzian = 2 * epsilon / pi / ((omega - w) ** 2 + 4 * epsilon**2)
notes.asymptotic(
    "6.u1#delta",
    smeared_product / rho**2,
    Integral(lorentzian * DiracDelta(w * rho), (w, *LINE)),
    limit=(N, oo),
    given=in_the_band["given"]
    | {E1: E + omega, E2: E, omega: y * epsilon, epsilon: xi / N**2, rho: N * cos(phi) / (pi * xi)},
    where=in_the_band["where"],
    note="The delta function, seen with ω and ε far below the level spacing, where the smooth part vanishes.",
)

notes.definition("6.8", Eq(G(E), 1 / (E - h)))

notes.equation(
    "6.9",
    density(E),
    Im(G_A) / (2 * pi),
    corrected=Im(G_A) / pi,
    severity="result",
    where={N: range(1, 4)},
    note="1/2π should be 1/π: a Lorentzian Im 1/(x - iε) has the area π. In the check, both sides are "
    "averaged over the GUE.",
)

Eprime, a, b = symbols("Eprime a b", real=True)


def f(energy):
    return (a + b * energy) / ((energy - 1 - I) * (energy - 1 + I))


imaginary_part = epsilon / ((E - I * epsilon - Eprime) * (E + I * epsilon - Eprime))
peak = Limit(PoleIntegral(f(E) * imaginary_part, (E, *LINE)), epsilon, 0)
notes.equation(
    "6.10",
    peak / (2 * pi),
    f(Eprime),
    corrected=(peak / pi, f(Eprime)),
    severity="inherited",
    follows="6.9",
    derived=Integral(f(E) * DiracDelta(E - Eprime), (E, *LINE)),
    scope="a Lorentzian times a linear function",
    note="It is eq. 6.9 for one level at E', integrated against f, and has the same 1/2π for 1/π. Here that "
    "stands on the left, so the factor is 2 where eq. 6.9 has 1/2. The integral is over E, the limit is "
    "taken after it, and f is a Lorentzian times any linear function.",
)

# One Hamiltonian with any two levels. At finite ε, each delta function is a Lorentzian of unit area.
levels = symbols("lambda_1:3", real=True)
rotation = ImmutableMatrix([[1, -a - I * b], [a - I * b, 1]])
sample = rotation * ImmutableMatrix.diag(*levels) * rotation.H / (1 + a**2 + b**2)


def smeared(energy):
    return sum(epsilon / pi / ((energy - level) ** 2 + epsilon**2) for level in levels)


A, Ap, R, Rp = (
    LocalTrace(green(energy + side * I * epsilon, sample), 0, 2) for side in (-1, 1) for energy in (E, Eprime)
)
first_line = Im(A) * Im(Ap) / (4 * pi**2)
notes.equation(
    "6.11#first",
    smeared(E) * smeared(Eprime),
    first_line,
    corrected=Im(A) * Im(Ap) / pi**2,
    severity="inherited",
    follows="6.9",
    derived=Im(A) / (2 * pi) * (Im(Ap) / (2 * pi)),
    note="Eq. 6.9 twice, checked before the limit ε → 0. The other three lines follow correctly.",
)
second_line = -(A - R) * (Ap - Rp) / (16 * pi**2)
third_line = -(A * Ap + R * Rp - A * Rp - R * Ap) / (16 * pi**2)
notes.equation("6.11#second", first_line, second_line)
notes.equation("6.11#third", second_line, third_line)
notes.equation("6.11#fourth", third_line, (Re(A * Rp) - Re(A * Ap)) / (8 * pi**2))

by_6_11 = (Re(R_AR) - Re(R_AA)) / (8 * pi**2 * density(E1) * density(E2))
notes.equation(
    "6.12",
    correlator,
    by_6_11,
    corrected=(Re(R_AR) - Re(R_AA)) / (2 * pi**2 * density(E1) * density(E2)),
    severity="inherited",
    where={N: range(2, 4), xi: (1, 2), E1: (-3, 3), E2: (-3, 3)},
    follows="6.11#first",
    derived=by_6_11,
    note="The mean of eq. 6.11 over the GUE, at two different energies. R_AR is taken with E₁ retarded, "
    "as in section 6.7, which leaves its real part the same.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
