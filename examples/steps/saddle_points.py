"""Saddle points of several kinds, each held against the integral in a closed or finite form."""

from sympy import (
    I,
    Rational,
    Sum,
    besseli,
    binomial,
    cos,
    cosh,
    erfc,
    exp,
    gamma,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.steps import (
    Hermite,
    SaddleManifold,
    SaddleSeries,
    merging_saddles,
    saddle_points,
    saddle_sum,
    saddle_weight,
)

notes = Derivation("Saddle points")
N, k = symbols("N k", integer=True, positive=True)
p, q, t, x = symbols("p q t x", real=True)
large, line = (N, oo), (q, -oo, oo)


def magnet(stiffness):
    """The integral of cosh(q)**N exp(-stiffness N q²), term by term in the binomial."""
    terms = binomial(N, k) * exp((N - 2 * k) ** 2 / (4 * stiffness * N)) / 2**N
    return sqrt(pi / (stiffness * N)) * Sum(terms, (k, 0, N))


hot = saddle_sum(cosh(q) ** N * exp(-N * q**2), N, line, order=1, saddles=[0])
notes.asymptotic("smooth", magnet(1), hot.value, limit=large, order=2)

roots = saddle_points(log(cosh(q)) - q**2 / 4, q, within=(-5, 5))
cold = saddle_sum(cosh(q) ** N * exp(-N * q**2 / 4), N, line, saddles=roots)
notes.asymptotic("transcendental", magnet(Rational(1, 4)), cold.value, limit=large)

# Dirichlet's integral over a triangle.
coupled, centre = (p * q * (1 - p - q)) ** N, {p: Rational(1, 3), q: Rational(1, 3)}
series = saddle_weight(coupled, N, centre) * SaddleSeries(coupled, N, centre, order=2).doit()
notes.asymptotic("coupled", gamma(N + 1) ** 3 / gamma(3 * N + 3), series, limit=large, order=3)

ring = SaddleManifold(exp(-N * (p**2 + q**2 - 1) ** 2), N, {p: cos(t), q: sin(t)}, (t, 0, 2 * pi))
notes.asymptotic("ring", pi * sqrt(pi / N) * erfc(-sqrt(N)) / 2, ring.leading.doit(), limit=large)

bessel = saddle_sum(exp(N * cos(q)), N, (q, -pi, pi), order=2, saddles=[0])
notes.asymptotic("periodic", 2 * pi * besseli(0, N), bessel.value, limit=large, order=3)

# The characteristic polynomial of the GUE at the edge of the spectrum.
E = 2 + x / N ** Rational(2, 3)
edge = merging_saddles((E - I * q) ** N * exp(-N * q**2 / 2), N, {q: -I})
exact = sqrt(2 * pi / N) * Hermite(N, E * sqrt(N)) / N ** (N / 2)
notes.asymptotic("airy", exact, edge, limit=large, order=1 / 3, where={x: (-1, 1)})
