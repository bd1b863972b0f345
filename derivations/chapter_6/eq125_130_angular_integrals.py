"""Section 6.7.1: the integrals over the eigenvectors of Q_b L and of Q_f."""

from notation.gue import E1, E2, J1, J2, Eb1, Eb2, Ef1, Ef2, N, epsilon1, epsilon2, half, q1, q2, xi
from sympy import (
    Adjoint,
    Determinant,
    I,
    ImmutableMatrix,
    Integral,
    Inverse,
    MatMul,
    MatrixSymbol,
    Trace,
    cosh,
    exp,
    oo,
    pi,
    sinh,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import HyperbolicIntegral, UnitaryIntegral, hciz, hyperbolic_jacobian

notes = Derivation("The angular integrals")

psi, p1, t = symbols("psi p_1 t", positive=True)
p2 = symbols("p_2", negative=True)
theta = symbols("theta", real=True)
L, P = ImmutableMatrix.diag(1, -1), ImmutableMatrix.diag(p1, p2)

T = ImmutableMatrix([[cosh(psi), sinh(psi) * exp(-I * theta)], [sinh(psi) * exp(I * theta), cosh(psi)]])
notes.equation(
    "6.u4",
    MatMul(Adjoint(T), L, T),
    L,
    note="The display is the matrix T, which the sentence before it calls pseudo-unitary.",
)

notes.equation(
    "6.u5",
    Inverse(T),
    ImmutableMatrix([[cosh(psi), -sinh(psi) * exp(-I * theta)], [-sinh(psi) * exp(I * theta), cosh(psi)]]),
)

QbL = MatMul(T, P, Inverse(T))
notes.equation(
    "6.u6",
    QbL,
    ImmutableMatrix(
        [
            [(p1 + p2) / 2 + (p1 - p2) / 2 * cosh(2 * psi), -(p1 - p2) / 2 * sinh(2 * psi) * exp(-I * theta)],
            [(p1 - p2) / 2 * sinh(2 * psi) * exp(I * theta), (p1 + p2) / 2 - (p1 - p2) / 2 * cosh(2 * psi)],
        ]
    ),
)

notes.equation(
    "6.7.jacobian",
    lambda: hyperbolic_jacobian(p1, p2, psi).rewrite(exp),
    half * (p1 - p2) ** 2 * sinh(2 * psi),
    note="Stated in the running text before eq. 6.125.",
)

source_term = Trace(MatMul(QbL, ImmutableMatrix.diag(Eb1 - J1, Eb2 - J2))) / xi
notes.equation(
    "6.125",
    source_term,
    (Eb1 + Eb2 - J1 - J2) * (p1 + p2) / (2 * xi)
    + (Eb1 - Eb2 - J1 + J2) * (p1 - p2) * cosh(2 * psi) / (2 * xi),
)

# The ψ integral converges because the energies have imaginary parts of signs (+, -).
e1, e2 = E1 + I * epsilon1, E2 - I * epsilon2
hyperbolic = HyperbolicIntegral([p1, p2], [I * N * (e1 - J1) / xi, I * N * (e2 - J2) / xi])
notes.equation(
    "6.126",
    hyperbolic,
    half
    * (p1 - p2) ** 2
    * exp(I * N / (2 * xi) * (e1 + e2 - J1 - J2) * (p1 + p2))
    * Integral(
        sinh(2 * psi) * exp(I * N / (2 * xi) * (e1 - e2 - J1 + J2) * (p1 - p2) * cosh(2 * psi)),
        (psi, 0, oo),
        (theta, 0, 2 * pi),
    ),
    where={epsilon1: (2, 5), epsilon2: (2, 5), E1: (-1, 1), E2: (-1, 1), J1: (-1, 1), J2: (-1, 1)},
    note="The printed integral is done by quadrature, where it is damped more than it oscillates.",
)

amplitude = I * pi * xi * (p1 - p2) / (N * (e1 - e2 - J1 + J2))
Tr_PE = p1 * (e1 - J1) + p2 * (e2 - J2)
notes.equation(
    "6.127",
    hyperbolic,
    amplitude * exp(I * N * Tr_PE),
    corrected=amplitude * exp(I * N * Tr_PE / xi),
    severity="misprint",
    note="The exponent lacks its 1/ξ, which is back in eq. 6.131.",
)

a, b = symbols("a_1 a_2", real=True), symbols("b_1 b_2", real=True)
c = pi * t / 2
Delta_a, Delta_b = a[1] - a[0], b[1] - b[0]


def right_side(element):
    return c * Determinant(ImmutableMatrix(2, 2, lambda i, j: element(a[i] - b[j]))) / (Delta_a * Delta_b)


# Tr(A - U b U⁻¹)² = Tr a² + Tr b² - 2 Tr(a U b U⁻¹), and dB = Δ(b)² db dU fixes the measure.
squares = exp(-sum(x**2 for x in (*a, *b)) / (2 * t))
over_U = squares * UnitaryIntegral(b, [x / t for x in a]) / Delta_b**2
notes.equation(
    "6.128",
    over_U,
    right_side(lambda gap: exp(-gap / (2 * t)) ** 2),
    corrected=right_side(lambda gap: exp(-(gap**2) / (2 * t))),
    severity="misprint",
    scope="2×2 matrices",
    note="Only a misplaced bracket: the square is printed outside it, and then det N is zero. The left side "
    "needs a trace to be a number, and is read as exp(-Tr(A - UbU⁻¹)²/2t), like eq. 6.129. Checked for 2×2 "
    "matrices, the size for which c is given.",
)
notes.equation(
    "6.128#general",
    over_U,
    lambda: pi / 2 * squares * hciz([x / t for x in a], b),
    scope="2×2 matrices",
    note="Not printed: the same integral from the formula for any size, with its true normalisation.",
)

Qf, Ef = MatrixSymbol("Q_f", 2, 2), ImmutableMatrix.diag(Ef1, Ef2)
notes.equation(
    "6.129",
    exp(-N / 2 * Trace(Qf * Qf) - I * N * Trace(Qf * Ef) / xi + N / 2 * Trace(Ef * Ef) / xi**2),
    exp(-N / 2 * Trace((Qf + I * Ef / xi) ** 2)),
    note="The left side is the three terms of eq. 6.124 that the sentence says came from this square.",
)

pm = symbols("pm", integer=True, nonzero=True)


def result(q1, q2):
    return pm * I * pi * xi * (q1 - q2) / (N * (Ef1 - Ef2)) * exp(pm * I * N / xi * (q1 * Ef1 + q2 * Ef2))


notes.equation(
    "6.130",
    UnitaryIntegral([q1, q2], [pm * I * N * Ef1 / xi, pm * I * N * Ef2 / xi]),
    (result(q1, q2) + result(q2, q1)) / 2,
    corrected=-(result(q1, q2) + result(q2, q1)) / 2,
    severity="result",
    where={pm: [1, -1]},
    note="The sign in front should be ∓: the compact integral is minus the hyperbolic one, not equal to it. "
    "The display is symmetrised in q₁ and q₂, as the text says. The Tr in front of the scalar in "
    "the exponent is passed over.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
