"""Section 2: the heat capacity of N atoms."""

from notation import N, T, epsilon, heat_capacity, mean_energy
from sympy import Derivative, exp, sinh

from sigmacheck import Derivation

notes = Derivation("The heat capacity")

x = epsilon / T
one = x**2 * exp(x) / (exp(x) - 1) ** 2
notes.equation("2.1", Derivative(mean_energy, T), one)

notes.equation(
    "2.2",
    heat_capacity,
    N * one,
    corrected=3 * N * one,
    severity="result",
    note="Each atom has three oscillators, and the display counts one.",
)

shorter = (x / (2 * sinh(x / 2))) ** 2
notes.equation("2.3", heat_capacity, N * shorter, corrected=3 * N * shorter, follows="2.2", derived=N * one)
