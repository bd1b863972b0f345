"""Section 6.6: the density of states of the GUE, from the two-matrix model with one boson and one fermion."""

from notation.gue import (
    ADVANCED,
    G_A,
    IN_GAMMA,
    LINE,
    POSITIVE,
    E,
    J,
    N,
    density,
    epsilon,
    gamma_6_61,
    half,
    in_the_band,
    on_one_site,
    phi,
    s,
    xi,
)
from sympy import Derivative, Eq, I, Subs, Symbol, cos, exp, factorial, im, log, pi, sin, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, GaussianIntegral, SignSum

notes = Derivation("The density of states")

qf, qb = symbols("q_f q_b", real=True)
Ef, Eb = symbols("E_f E_b")
advanced = {Eb: E - I * epsilon}
Z = DeterminantRatio([Ef], [(Eb - J, ADVANCED)], N, xi)


def integral(integrand):
    return GaussianIntegral(integrand, (qf, *LINE), (qb, *POSITIVE))


gamma = xi**-N * N ** (N + half) * I ** (3 * N + 2) / factorial(N - 1) * 2**half * pi**-half
lagrangian = (
    -N / 2 * qf**2
    + (N - 1) * log(I * xi * qf + Ef)
    - N / 2 * qb**2
    - I * N * qb * (Eb - J) / xi
    + (N - 1) * log(qb)
    + log(I * xi * qf + Ef - I * xi * qb)
)
Z_6_113 = gamma * integral(exp(lagrangian))

L = -1
lagrangian_6_61 = (
    -N / 2 * qf**2
    + (N - 1) * log(I * xi * qf + Ef)
    - N / 2 * (qb * L) ** 2
    + I * N * qb * L * (Eb - J) / xi
    + (N - 1) * log(qb * L)
    + log(Ef + I * xi * (qf + qb * L))
)
notes.equation(
    "6.113",
    Z,
    Z_6_113,
    corrected=(I * N / xi) ** N * sqrt(N / (2 * pi)) / factorial(N - 1) * integral(exp(lagrangian)),
    severity="result",
    given=advanced,
    follows="6.61#integrand",
    derived=gamma_6_61(1, 1, L) * integral(exp(lagrangian_6_61)),
    note="A phase is lost with the L of (N - 1) ln(q_b L), which eq. 6.61 has, and which is -1 here. The "
    "factor 2 comes with eq. 6.61.",
)
notes.account("6.113", IN_GAMMA | {"6.113": 1}, at=on_one_site([L]))
notes.definition("6.113#A", Eq(Symbol("A_0"), I * xi * qf + Ef))

shifted_integrand = (
    (qf - qb)
    * exp(-N / 2 * qf**2 - I * N * qf * Ef / xi + (N - 1) * log(qf))
    * exp(-N / 2 * qb**2 - I * N * qb * (Eb - J) / xi + (N - 1) * log(qb))
)
shifted = integral(shifted_integrand)
constant_6_114 = (-1) ** N * N ** (N + half) / factorial(N - 1) / sqrt(2 * pi) * exp(N * Ef**2 / (2 * xi**2))
notes.equation(
    "6.114",
    Z,
    -(N ** (N + half)) / factorial(N - 1) * 2**half * pi**-half * exp(N * Ef**2 / xi**2) * shifted,
    corrected=constant_6_114 * shifted,
    severity="misprint",
    given=advanced,
    follows="6.113",
    note="The shift gives exp(N E_f²/2ξ²). The lost 2 is back in eq. 6.118, so this slip goes no further.",
)

# Eq. 6.113 differentiated, which multiplies its integrand by i N q_b / ξ.
G_6_113 = (gamma * integral(I * N * qb / xi * exp(lagrangian))).xreplace({Ef: E, Eb: E, J: 0})

prefactor = I * N ** (N + half) / xi / factorial(N - 1) * 2**half * pi**half * exp(N * E**2 / (2 * xi**2))
summand = (
    (-s * exp(I * s * phi) - exp(-I * phi))
    / sqrt(cos(phi) * cos(phi))
    * exp(-I * phi)
    * exp(
        -N / 2 * exp(I * 2 * s * phi)
        + I * s * N * E / xi * exp(I * s * phi)
        + (N - 1) * log(-s)
        + (N - half) * I * s * phi
    )
    * exp(-N / 2 * exp(-I * 2 * phi) - I * N * E / xi * exp(-I * phi) - (N - half) * I * phi)
)
s_b = -1
notes.asymptotic(
    "6.118",
    G_A,
    s_b * prefactor * SignSum(summand, s),
    corrected=(-1) ** N / 2 * prefactor * SignSum(summand, s),
    severity="inherited",
    **in_the_band,
    follows="6.113",
    derived=G_6_113,
    note="The s in front of the sum is not summed over. It is read as the index of the bosonic saddle, which "
    "the next paragraph gives as -1. The display then equals eq. 6.119.",
)
notes.equation(
    "6.118#derivative",
    G_A,
    Subs(Derivative(DeterminantRatio([E], [(E - J, ADVANCED)], N, xi), J), J, 0),
    where={N: range(1, 5)},
)

at_equal_energies = {Ef: E, Eb: E, J: 0}
notes.equation(
    "text.antisymmetry",
    GaussianIntegral(shifted_integrand.xreplace(at_equal_energies), (qf, *LINE), (qb, *LINE)),
    0,
    where={N: range(1, 5)},
    note="After eq. 6.114: Z̄ vanishes at equal energies if the limit q_b > 0 is neglected. That is true as "
    "worded, with q_b on the whole line. The approximation of eq. 6.118 keeps one bosonic saddle only, and "
    "gives Z̄ = 1: see text.saddle-normalisation.",
)
saddles = pi / N * SignSum(summand * exp(I * phi), s)
notes.asymptotic(
    "text.saddle-normalisation",
    constant_6_114.xreplace(at_equal_energies) * saddles,
    1,
    **in_the_band,
    note="Not printed: the saddles of eq. 6.118, without the factor from d/dJ and with the corrected "
    "constant of eq. 6.114, give the true Z̄ = 1 at equal energies.",
)

G_6_119 = (
    (-1) ** (N - 1)
    * N ** (N + half)
    / factorial(N - 1)
    * 2 ** (3 * half)
    * pi**half
    * exp(N * E**2 / (2 * xi**2))
    * I
    / xi
    * exp(-I * phi)
    * exp(-N * cos(2 * phi) - 2 * N * E / xi * sin(phi))
)
notes.asymptotic(
    "6.119",
    G_A,
    G_6_119,
    corrected=G_6_119 / (2 * (-1) ** (N - 1)),
    severity="inherited",
    **in_the_band,
    follows="6.113",
    derived=G_6_113,
)

green = I * N / (pi * xi) * (sqrt(1 - E**2 / (4 * xi**2)) - I * E / (2 * xi))
notes.asymptotic(
    "6.120",
    density(E),
    im((-1) ** (N - 1) * green, evaluate=False),
    corrected=im(green, evaluate=False),
    severity="inherited",
    **in_the_band,
    follows=["6.9", "6.119"],
    derived=im(G_6_119, evaluate=False) / (2 * pi),
    note="The author's unexplained phase. The factor 2 of eq. 6.119 is hidden by the 1/2π of eq. 6.9, "
    "which should be 1/π.",
)
by_6_9 = im(G_A, evaluate=False) / (2 * pi)
notes.equation(
    "6.120#green",
    density(E),
    by_6_9,
    corrected=im(G_A, evaluate=False) / pi,
    severity="inherited",
    where={N: range(1, 5)},
    follows="6.9",
)
notes.account("6.120", {"6.9": 1} | IN_GAMMA | {"6.113": 1}, at=on_one_site([L]))

notes.asymptotic(
    "6.121",
    density(E),
    N / (pi * xi) * sqrt(1 - E**2 / (4 * xi**2)),
    **in_the_band,
    note="The semicircle is the limit of large N.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
