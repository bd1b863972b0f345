"""The symbols of the paper, and the true quantities. Boltzmann's constant is 1."""

from sympy import Derivative, exp, symbols

T, epsilon = symbols("T epsilon", positive=True)
N = symbols("N", integer=True, positive=True)
n = symbols("n", integer=True, nonnegative=True)

mean_energy = epsilon / 2 + epsilon / (exp(epsilon / T) - 1)
heat_capacity = 3 * N * Derivative(mean_energy, T)
