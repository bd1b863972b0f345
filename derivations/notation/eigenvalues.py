"""The corrected eq. 6.61 on one site, with its eigenvectors integrated out, for any numbers of energies.

What is left is the Vandermonde determinant of all eigenvalues (q, -p) times a weight for each, and so,
by Andréief's identity, one determinant of moments. A repeated energy takes the next Taylor coefficient.
"""

from itertools import combinations
from math import comb

from sympy import Determinant, I, ImmutableMatrix, Mul, exp, factorial, pi, symbols

from notation.gue import LINE, NEGATIVE, POSITIVE, N, half, xi
from sigmacheck.steps import GaussianIntegral

q = symbols("q", real=True)


def true_gamma(fermions, L):
    bosons = len(L)
    phase = I ** ((bosons - 2 * N) * sum(L) - bosons**2 + bosons * N)
    size = (N / xi) ** (N * bosons) / Mul(*(factorial(N - k) for k in range(1, bosons + 1)))
    return phase * size * (N / pi) ** (fermions**2 * half) * 2 ** (-fermions * half) / pi ** comb(bosons, 2)


def moment(power, source, span):
    return GaussianIntegral(q**power * exp(-N * q**2 / 2 + source * q), (q, *span))


def model(upper, lower=()):
    """Z̄. Each of `lower` is an energy and its entry of L. Equal energies must be neighbours."""
    L, columns, rows = [side for _, side in lower], range(len(upper) + len(lower)), []
    for place, E in enumerate(upper):
        r = upper[:place].count(E)
        shift = exp(N * E**2 / (2 * xi**2)) / factorial(r)
        rows.append([shift * moment(N - len(L) + r + k, -I * N * E / xi, LINE) for k in columns])
    for place, (E, side) in enumerate(lower):
        r, span = lower[:place].count((E, side)), POSITIVE if side > 0 else NEGATIVE
        rows.append(
            [(-1) ** k * moment(N - len(L) + r + k, I * N * E / xi, span) / factorial(r) for k in columns]
        )
    sources = [-I * N * E / xi for E in upper], [I * N * E / xi for E, _ in lower]
    gaps = Mul(*(b - a for kind in sources for a, b in combinations(kind, 2) if a != b))
    angles = pi ** (comb(len(upper), 2) + comb(len(L), 2)) * Mul(*(a * b for a, b in combinations(L, 2)))
    order = (-1) ** (len(upper) * len(L) + comb(len(L), 2))
    constant = true_gamma(len(upper), L) * (I * xi) ** (N * len(upper)) * order * angles / gaps
    return constant * Determinant(ImmutableMatrix(rows))
