"""What eqs. 6.49 to 6.65 share. Every index is counted from 0, and the source J is taken into Eᵇ."""

from sympy import (
    Determinant,
    I,
    ImmutableMatrix,
    KroneckerDelta,
    Product,
    Trace,
    exp,
    factorial,
    oo,
    pi,
    sign,
    symbols,
)

from notation.gue import N
from sigmacheck.steps import GramDensity, IndexedMatrix, Named, Positive

V, If, Ib = symbols("V I_f I_b", integer=True, positive=True)
TrL, l, i1, i2, j1, j2 = symbols("TrL l i_1 i_2 j_1 j_2", integer=True)


def one_of(values, index, name=None):
    entry = ImmutableMatrix(values)[index, 0]
    return Named(name, entry, index) if name else entry


def L(j):
    """The retarded energies come first, so Tr L says how many there are."""
    return Named("L", sign(Ib + TrL - 1 - 2 * j), j)


def width(j):
    return one_of(symbols("epsilon_1:4", positive=True), j, "epsilon")


def Eb(j):
    return Named("E^b", one_of(symbols("E_1:4", real=True), j) + I * L(j) * width(j), j)


def Ef(i):
    return one_of(symbols("E_f1:4"), i, "E^f")


def bosonic(entry, name=None):
    """The diagonal matrix with this entry at j₁."""
    entry *= KroneckerDelta(j1, j2)
    return IndexedMatrix(Named(name, entry) if name else entry, (j1, j2, Ib))


def fermionic(entry, name):
    return IndexedMatrix(Named(name, entry * KroneckerDelta(i1, i2)), (i1, i2, If))


enough_orbitals = {N: (2, oo)}
any_signature = enough_orbitals | {(Ib, TrL): [(1, 1), (1, -1), (2, 2), (2, 0), (2, -2), (3, 1), (3, -3)]}

# Q_b in the basis where it is diagonal, and μ = L(Eᵇ - K - J)/κ, whose K and κ only relabel the energies.
positive_Q = bosonic(one_of(symbols("q_1:4", positive=True), j1), "Q_b")
mu = bosonic(L(j1) * Eb(j1), "mu")

# The true value of the integral 6.49.
block = GramDensity(N, positive_Q) * exp(I / 2 * Trace(positive_Q * mu))

powers_of_Q = Positive(positive_Q) * Determinant(positive_Q) ** (N - Ib)
factorials = Product(factorial(N - l), (l, 1, Ib))

delta_constant = (2 * pi) ** -(Ib**2) * 2 ** (-Ib + Ib * Ib)
constant_6_51 = I ** (N * TrL) * (2 * pi) ** (Ib * N - Ib**2) * 2 ** (-Ib + Ib * Ib) * I ** (TrL * N)
constant_6_57 = I ** (N * Ib) * pi ** (Ib * (Ib + 1) / 2) * 2 ** (-N * Ib + Ib * (Ib + 3) / 2)
