"""Beyond the thesis: what the corrected eq. 6.61 gives on the smallest lattice with hopping.

At equal energies Z̄ is the mean of a determinant over itself, so its true value is 1.
"""

from notation.gue import LINE, POSITIVE, E, epsilon, xi
from sympy import Determinant, I, ImmutableMatrix, exp, pi, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral, MeanTraces

notes = Derivation("The model with hopping")

# Two sites with one orbital each, one fermion and one advanced boson, so that L = -1.
k = symbols("k", positive=True)
f1, f2, q1, q2 = symbols("f_1 f_2 q_1 q_2", real=True)
z = E - I * epsilon
K = ImmutableMatrix([[0, k], [k, 0]])

# K has no diagonal, so it drops out of the bosons' term Tr(Q_b L (E - K)).
gaussians = exp(-(f1**2 + f2**2 + q1**2 + q2**2) / 2 - I * (q1 + q2) * z / xi)
mixed = Determinant(z * ImmutableMatrix.eye(2) - K + I * xi * ImmutableMatrix.diag(f1 - q1, f2 - q2))
gamma = I / (xi * sqrt(2 * pi))
ranges = (f1, *LINE), (f2, *LINE), (q1, *POSITIVE), (q2, *POSITIVE)

notes.equation(
    "hopping.1",
    gamma**2 * GaussianIntegral(mixed.doit() * gaussians, *ranges),
    1 - k**2 * MeanTraces([z], 1, xi) ** 2,
    scope="two sites at N = 1, with one fermion and one boson",
    note="At equal energies Z̄ must be 1. With its prefactor corrected, eq. 6.61 gives 1 - k²G² for the "
    "hopping k, where G is the mean Green's function of one site. So it is right only as k → 0.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
