"""Section 3: hot and cold solids. Eq. 3.3 has no claim yet, which the report points out."""

from notation import N, T, epsilon, heat_capacity, mean_energy
from sympy import exp, oo

from sigmacheck import Derivation

notes = Derivation("Limits")

notes.asymptotic("3.1", heat_capacity, N, corrected=3 * N, limit=(T, oo), order=2, follows="2.3", derived=N)

notes.asymptotic("3.2", mean_energy, T + epsilon**2 / (12 * T), limit=(T, oo), order=4)

x = epsilon / T
notes.equation(
    "text.cold",
    heat_capacity,
    3 * N / x**2,
    corrected=3 * N * x**2 * exp(-x) / (1 - exp(-x)) ** 2,
    where={T: (epsilon / 20, epsilon / 10)},
    severity="result",
    note="Below eq. 3.2: a cold solid's heat capacity is said to be 3N(T/ε)². It has the factor exp(-ε/T).",
)
