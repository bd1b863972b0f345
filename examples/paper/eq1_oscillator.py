"""Section 1: the partition function and the mean energy of one oscillator."""

from notation import T, epsilon, mean_energy, n
from sympy import Derivative, Eq, Function, Rational, Sum, exp, log, oo, sinh

from sigmacheck import Derivation

notes = Derivation("One oscillator")

level = epsilon * (n + Rational(1, 2))
notes.definition("1.1", Eq(Function("E")(n), level), printed=r"E_n = \epsilon (n + \tfrac12)")

Z = 1 / (2 * sinh(epsilon / (2 * T)))
notes.equation(
    "1.2",
    Sum(exp(-level / T), (n, 0, oo)),
    1 / (2 * sinh(epsilon / T)),
    corrected=Z,
    where={T: (1, 3), epsilon: (1, 3)},
    severity="misprint",
    printed=r"Z = \sum_{n=0}^\infty e^{-E_n/T} = \frac{1}{2 \sinh(\epsilon / \fix{T}{2T})}",
    note="A 2 is lost under ε. Eq. 1.3 is derived with it.",
)

notes.equation(
    "1.3",
    T**2 * Derivative(log(Z), T),
    mean_energy,
    printed=r"U = T^2 \frac{d \ln Z}{dT} = \frac{\epsilon}{2} + \frac{\epsilon}{e^{\epsilon/T} - 1}",
)
