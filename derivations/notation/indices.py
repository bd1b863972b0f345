"""The thesis's index notation for sections 6.2 and 6.3. Every index is counted from 0.

Sizes stay symbols, and each claim lists the small systems on which it is proved.
"""

from sympy import (
    Determinant,
    I,
    KroneckerDelta,
    MatrixSymbol,
    Product,
    Sum,
    Trace,
    exp,
    pi,
    symbols,
)

from notation.bosons import Eb, Ef, Ib, If, L, TrL, V, i1, i2, j1, j2, one_of
from notation.gue import N, xi
from sigmacheck.steps import (
    Berezin,
    DeterminantRatio,
    GeneratingFunction,
    Grassmann,
    HermitianIntegral,
    IndexedMatrix,
    Named,
    WickAverage,
)

n1, n2, n3, n4, v1, v2, v3, v4 = symbols("n_1:5 v_1:5", integer=True)
_SIZES = {"n": N, "v": V, "i": If, "j": Ib}

δ = KroneckerDelta


def summed(term, *indices):
    return Sum(term, *((index, 0, _SIZES[index.name[0]] - 1) for index in indices))


def matrix(entry, letters, name=None):
    """The matrix in the indices that `letters` names: its rows are n₁, v₁, … and its columns n₂, v₂, …."""
    entry = Named(name, entry) if name else entry
    pairs = (symbols(f"{letter}_1:3", integer=True) for letter in letters)
    return IndexedMatrix(
        entry, *((*pair, _SIZES[letter]) for pair, letter in zip(pairs, letters, strict=True))
    )


def K(first, second):
    """Any real symmetric kinetic matrix on one or two sites."""
    return Named("K", one_of(symbols("K_11 K_12 K_22", real=True), first + second), first, second)


potential = MatrixSymbol("H", N * V, N * V)
vectors = MatrixSymbol("S", N * V, Ib)
Qf = MatrixSymbol("Q_f", V * If, V * If)
psi, psibar = Grassmann("psi"), Grassmann("psibar")


def H(first, second, v):
    return Named("H", potential[N * v + first, N * v + second], first, second, v)


def S(n, v, j):
    return Named("S", vectors[N * v + n, j], n, v, j)


def Sstar(n, v, j):
    return Named("S^*", vectors[N * v + n, j].conjugate(), n, v, j)


kinetic = matrix(K(v1, v2) * δ(n1, n2), "vn", "K")
L_matrix = matrix(L(j1) * δ(j1, j2) * δ(v1, v2), "vj", "L")
S_hat_entry = summed(Sstar(n1, v1, j1) * S(n1, v1, j2), n1) * δ(v1, v2)
S_hat = matrix(S_hat_entry, "vj", "Shat")
psi_hat = matrix(summed(psibar(n1, v1, i1) * psi(n1, v1, i2), n1) * δ(v1, v2), "vi", "psihat")

SLHS = summed(S(n1, v1, j1) * L(j1) * H(n1, n2, v1) * Sstar(n2, v1, j1), n1, n2, v1, j1)
psiHpsi = summed(psi(n1, v1, i1) * H(n1, n2, v1) * psibar(n2, v1, i1), n1, n2, v1, i1)
SLES = summed(S(n1, v1, j1) * L(j1) * (Eb(j1) * δ(v1, v2) - K(v1, v2)) * Sstar(n1, v2, j1), n1, v1, v2, j1)
psiEpsi = summed(psi(n1, v1, i1) * (Ef(i1) * δ(v1, v2) - K(v1, v2)) * psibar(n1, v2, i1), n1, v1, v2, i1)

gaussian = exp(-N / (2 * xi**2) * Trace(potential * potential))


def average(f):
    """The mean over eq. 6.3 at F = 0, as a ratio of integrals: no rule for pairings is assumed."""
    return HermitianIntegral(f * gaussian, potential, V) / HermitianIntegral(gaussian, potential, V)


def over_fermions(f):
    ranges = (n1, 0, N - 1), (v1, 0, V - 1), (i1, 0, If - 1)
    return Berezin(f, [psibar(n1, v1, i1), psi(n1, v1, i1)], *ranges)


def probed(f):
    """f integrated against exp(ψBψ̄) for every matrix B, which determines each of its components."""
    B = MatrixSymbol("B", N * V * If, N * V * If)
    element = B[N * (V * i1 + v1) + n1, N * (V * i2 + v2) + n2]
    form = summed(psi(n1, v1, i1) * element * psibar(n2, v2, i2), n1, v1, i1, n2, v2, i2)
    return over_fermions(f * exp(form))


def X(with_L):
    """The mixed term of eq. 6.32, which prints it without L."""
    bosons = S(n2, v1, j1) * (L(j1) if with_L else 1) * Sstar(n1, v1, j1)
    return summed(psi(n1, v1, i1) * psibar(n2, v1, i1) * bosons, n1, n2, v1, i1, j1)


def small_systems(*rows):
    return {(N, V, If, Ib, TrL): list(rows)}


# Every index takes two values in one of these, and L has every signature.
SMALL = small_systems((1, 1, 1, 1, -1), (1, 2, 1, 1, 1), (2, 1, 1, 2, 0), (1, 1, 2, 2, -2), (2, 1, 2, 1, -1))

boson_constant = (2 * pi) ** (-V * N * Ib) * I ** (-N * V * TrL)
fermion_constant = (I / 2) ** (-V * N * If)
field_constant = (N / (2 * pi)) ** (If**2 * V / 2) * 2 ** (If * (If - 1) * V / 2)

# What is left to integrate over S in eq. 6.23, with its determinant kept and H averaged by Wick's theorem.
determinants = Product(GeneratingFunction([Ef(i1)], [], potential + kinetic), (i1, 0, If - 1))
in_vectors = boson_constant * WickAverage(exp(I / 2 * (SLES - SLHS)) * determinants, potential, xi**2 / N, V)

# The true Z̄ on one site, from Hermite polynomials. There K only shifts the energies.
Z_bar = DeterminantRatio(
    matrix((Ef(i1) - K(0, 0)) * δ(i1, i2), "i"), (matrix((Eb(j1) - K(0, 0)) * δ(j1, j2), "j")), N, xi
)
one_boson = small_systems((1, 1, 1, 1, -1), (2, 1, 1, 1, 1), (3, 1, 1, 1, -1), (2, 1, 2, 1, -1))

A_0 = (I * xi * Qf[If * v1 + i1, If * v1 + i2] * δ(v1, v2)) + (Ef(i1) * δ(v1, v2) - K(v1, v2)) * δ(i1, i2)


def SLS(v):
    return summed(S(n1, v, j1) * L(j1) * Sstar(n2, v, j1), j1)


det_A = Determinant(matrix(I * xi**2 / (2 * N) * SLS(v1) * δ(v1, v2) * δ(i1, i2) + A_0 * δ(n1, n2), "vin"))
