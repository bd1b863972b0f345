"""Beyond the thesis: unequal numbers of fermions and bosons, and the three-point function."""

from itertools import product

from notation.eigenvalues import model, true_gamma
from notation.gue import ADVANCED, RETARDED, N, xi
from sympy import Determinant, I, ImmutableMatrix, MatrixSymbol, Mul, Trace, exp, pi, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, HermiteKernel, KroneckerSum, MatrixIntegral

notes = Derivation("Any numbers of fermions and bosons")

a = symbols("a_1:5")
E, epsilon = symbols("E_1:4", real=True), symbols("epsilon_1:4", positive=True)
J, t = symbols("J t", positive=True)
b = [(E[j] + side * I * epsilon[j], side) for j, side in enumerate((RETARDED, ADVANCED, ADVANCED))]

Qf, Qb, Ef = MatrixSymbol("Q_f", 3, 3), MatrixSymbol("Q_b", 1, 1), ImmutableMatrix.diag(*a[:3])
fermions = exp(-N / 2 * Trace((Qf + I * Ef / xi) ** 2)) * Determinant(I * xi * Qf) ** (N - 1)
boson = exp(-N / 2 * Trace(Qb * Qb) + I * N * b[0][0] / xi * Trace(Qb)) * Determinant(Qb) ** (N - 1)
mixed = Determinant(KroneckerSum(I * xi * Qf, I * xi * Qb))
notes.equation(
    "ratio.1",
    true_gamma(3, [RETARDED]) * MatrixIntegral(fermions * boson * mixed, Qf, (Qb, 1, [RETARDED])),
    model(a[:3], b[:1]),
    note="The matrix integral of eq. 6.61, for three fermions and one boson, is the determinant of moments.",
)

notes.equation(
    "ratio.2",
    DeterminantRatio(a[:1], b, N, xi),
    model(a[:1], b),
    where={N: [3, 4]},
    note="One fermion and three bosons, against Fyodorov and Strahov's formula.",
)
notes.equation(
    "ratio.3",
    DeterminantRatio(a, b, N, xi),
    model(a, b),
    where={N: [3, 4]},
    note="Four fermions and three bosons.",
)

moderate = {xi: (1, 2), E[0]: (-2, 2), epsilon[0]: (0, 1)}
notes.asymptotic(
    "ratio.4",
    DeterminantRatio([a[0], a[0] + t], [b[0], (b[0][0] + t, RETARDED)], N, xi),
    model([a[0], a[0]], [b[0], b[0]]),
    limit=(t, 0),
    where=moderate | {N: [3]},
    note="Coincident energies, as a limit.",
)

# The jump across the axis in each bosonic energy picks out a level there, with the weight J.
jumps = sum(
    Mul(*L) * model(E, [(energy - J, side) for energy, side in zip(E, L, strict=True)])
    for L in product((RETARDED, ADVANCED), repeat=3)
)
notes.asymptotic(
    "ratio.5",
    jumps / (-2 * pi * I * J) ** 3,
    Determinant(ImmutableMatrix(3, 3, lambda i, j: HermiteKernel(E[i], E[j], N, xi))),
    limit=(J, 0),
    where={N: [4], xi: (1, 2)} | dict.fromkeys(E, (-2, 2)),
    note="The three-point function, from three fermions and three bosons, is the determinant of the kernel.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
