"""Section 6.3.3: the determinant of A leaves the integral over S. exp Tr ln is read as det throughout."""

from notation.bosons import Ib, If, L, TrL, V, i1, i2, j1, j2, one_of
from notation.gue import N, xi
from notation.indices import A_0, SLS, S, Sstar, det_A, matrix, n1, n2, small_systems, summed, v1, v2, δ
from sympy import (
    Determinant,
    Eq,
    I,
    Identity,
    ImmutableMatrix,
    Integral,
    Inverse,
    MatrixSymbol,
    Product,
    besselj,
    cos,
    hankel1,
    oo,
    pi,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import IndexedMatrix, KroneckerSum

notes = Derivation("The factorised determinant")

c = I * xi**2 / (2 * N)

notes.definition(
    "6.42", Eq(MatrixSymbol("A_0", V * If * N, V * If * N), matrix(A_0 * δ(n1, n2), "vin"), evaluate=False)
)

# As the text assumes, S is the same on every site. A₀ is any matrix with the eigenvalues λ.
m = symbols("m", integer=True, positive=True)
U = MatrixSymbol("U", m, m)
eigenvalue = one_of(symbols("lambda_1:4"), i1)
any_A_0 = U * IndexedMatrix(eigenvalue * δ(i1, i2), (i1, i2, m)) * Inverse(U)
SLS_matrix = matrix(SLS(0), "n")
SSL_matrix = matrix(summed(Sstar(n1, 0, j1) * S(n1, 0, j2), n1) * L(j2), "j")
sizes = {(N, V, m, Ib, TrL): [(1, 1, 2, 1, 1), (3, 1, 1, 2, 0), (2, 1, 2, 1, -1)]}


def over_eigenvalues(factor):
    return Product(factor, (i1, 0, m - 1))


by_6_43 = over_eigenvalues(Determinant(eigenvalue * Identity(N) + c * SLS_matrix))
notes.equation(
    "6.43",
    Determinant(KroneckerSum(any_A_0, c * SLS_matrix)),
    by_6_43,
    where=sizes,
    note="There are m = I_f V eigenvalues, where the text says I_b V. A₀ is not normal, so U is not unitary, "
    "but the product does not need that.",
)

by_6_44 = over_eigenvalues(eigenvalue**N * Determinant(Identity(N) + c / eigenvalue * SLS_matrix))
notes.equation("6.44", by_6_43, by_6_44, where=sizes)

by_6_45 = over_eigenvalues(eigenvalue**N * Determinant(Identity(Ib) + c / eigenvalue * SSL_matrix))
notes.equation(
    "6.45", by_6_44, by_6_45, where=sizes, note="The second line is the first with Ŝ of eq. 6.30 put in."
)

uniform_A = matrix(c * SLS(0) * δ(v1, v2) * δ(i1, i2) + A_0 * δ(n1, n2), "vin")


def factorised(v):
    """The right side of eq. 6.46, with S taken at the site v."""
    SL = summed(Sstar(n1, v, j1) * S(n1, v, j2), n1) * L(j2)
    mixed = matrix(A_0 * δ(j1, j2) + c * SL * δ(v1, v2) * δ(i1, i2), "vij")
    return Determinant(matrix(A_0, "vi")) ** (N - Ib) * Determinant(mixed)


notes.equation(
    "6.46",
    Determinant(uniform_A),
    factorised(0),
    where=small_systems((2, 2, 1, 1, -1), (2, 1, 2, 1, 1), (3, 1, 1, 2, 0), (1, 2, 1, 2, 0)),
    note="Exact where S is the same on every site, as the text assumes. The bases are vi and vij, where the "
    "text says ni and nij.",
)

mean_SLS = summed(SLS(v2), v2) / V
inverse_g = matrix(c * mean_SLS * δ(v1, v2) * δ(i1, i2) + A_0 * δ(n1, n2), "vin")
delta_S = matrix(c * (SLS(v1) - mean_SLS) * δ(v1, v2) * δ(i1, i2), "vin")
fluctuation = Determinant(Identity(V * If * N) + Inverse(inverse_g) * delta_S)
two_sites = small_systems((1, 2, 1, 1, -1), (1, 2, 1, 2, 0))
notes.equation(
    "6.47",
    det_A,
    Determinant(inverse_g + delta_S),
    where=small_systems((2, 2, 1, 1, -1), (1, 2, 2, 2, 0)),
    note="The text defines g with E_b and 2M, which are read as E_f and 2N, and δS is given the factor "
    "iξ²/2N that its term has in A.",
)
notes.equation(
    "6.47", Determinant(inverse_g + delta_S), Determinant(inverse_g) * fluctuation, where=two_sites
)

notes.equation(
    "6.48",
    det_A,
    factorised(v1),
    where=small_systems((2, 1, 2, 1, 1), (3, 1, 1, 2, 0)),
    note="On one site the two integrands are equal wherever the delta function lets Q_b be Ŝ.",
)

# Two sites with the hopping k, N = 2, one fermion and one boson. The delta function fixes the lengths
# of S(1) and S(2), and leaves their overlap w uniform on the unit disc, with the weight exp(iz Re w).
k, q1, q2, z = symbols("k q_1 q_2 z", positive=True)
a1, a2 = symbols("a_1 a_2")
w, x = symbols("w x", real=True)
lattice = ImmutableMatrix([[a1 - k, k], [k, a2 - k]])
b = I * xi**2 / 4
smallest_lattice = "two sites at N = 2, with one fermion and one boson"


def det_at(overlap):
    first, second = ImmutableMatrix([1, 0]), ImmutableMatrix([overlap, sqrt(1 - overlap**2)])
    rank_one = ImmutableMatrix.diag(q1 * first * first.T, q2 * second * second.T)
    return Determinant(KroneckerSum(lattice, ImmutableMatrix.zeros(2)) + b * rank_one)


printed = Determinant(lattice) * Determinant(lattice + b * ImmutableMatrix.diag(q1, q2))
notes.equation(
    "6.48#overlap",
    det_at(w),
    printed + (1 - w**2) * (det_at(0) - printed),
    where={w: (0, 1)},
    scope=smallest_lattice,
    note="Not printed: what the factorisation leaves out is proportional to 1 - |w|².",
)
mean_of_1, mean_of_rest = 2 * besselj(1, z) / z, 4 * besselj(2, z) / z**2
notes.equation(
    "6.48#disc",
    ImmutableMatrix(
        [
            2 / pi * Integral(chord * cos(z * x), (x, -1, 1))
            for chord in (sqrt(1 - x**2), 2 * sqrt(1 - x**2) ** 3 / 3)
        ]
    ),
    ImmutableMatrix([mean_of_1, mean_of_rest]),
    note="Not printed: the means of the weight, and of 1 - |w|² times it.",
)
exact = printed * mean_of_1 + (det_at(0) - printed) * mean_of_rest
hopping = {"given": {z: k * sqrt(q1 * q2)}}
notes.asymptotic(
    "6.48#weak",
    exact,
    printed * mean_of_1,
    limit=(k, 0),
    order=2,
    **hopping,
    scope=smallest_lattice,
    note="On two sites, where K is small.",
)
notes.asymptotic(
    "6.48#diffusive",
    exact.replace(besselj, hankel1),
    printed * mean_of_1.replace(besselj, hankel1),
    limit=(k, oo),
    **hopping,
    scope=smallest_lattice,
    note="On two sites, where g is the same on both: the regime that the text claims. It holds there because "
    "the kinetic term lines up S(1) and S(2), not for each S. The two waves in each Bessel function, from "
    "w = ±1, are alike, and one is taken so that the error does not oscillate.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
