"""The GUE with an external source, by the steps alone. docs/external-source.md explains each of them."""

import numpy as np
from sympy import (
    Determinant,
    Identity,
    Integral,
    KroneckerDelta,
    MatrixSymbol,
    S,
    Sum,
    binomial,
    exp,
    gamma,
    oo,
    pi,
    sqrt,
    symbols,
)

from sigmacheck import Derivation, ensembles, estimate
from sigmacheck.steps import (
    Dot,
    Fermion,
    FieldIntegral,
    IndexedMatrix,
    WickAverage,
    decouple,
    integrate_out,
    saddle_sum,
    split_by_degree,
)

notes = Derivation("The GUE with an external source")
N, n = symbols("N n", integer=True, positive=True)
j, k, m = symbols("j k m", integer=True)
E, a = symbols("E a", real=True)
H, A, psi = MatrixSymbol("H", N, N), MatrixSymbol("A", N, N), Fermion("psi", N)
small = {N: [1, 2, 3]}

Z = WickAverage(Determinant(E * Identity(N) - A - H), H, 1 / N)
vectors = WickAverage(FieldIntegral(exp(Dot(psi.bar, E * Identity(N) - A - H, psi)), psi), H, 1 / N)
notes.equation("vectors", Z, vectors, where=small)

averaged = vectors.unfold()
notes.equation("average", vectors, averaged, where=small)

quartic, quadratic = split_by_degree(averaged.args[0].exp, 4, psi)
found = decouple(quartic, "density", name="q")
dual = found.average(integrate_out(quadratic + found.coupling, psi))
notes.equation("dual", averaged, dual, where=small)

# Half of the source's eigenvalues are a and half are -a, with N = 2n.
q = found.field
two_levels = IndexedMatrix(a * (-1) ** j * KroneckerDelta(j, k), (j, k, N))
integrand = ((E + found.coupling / Dot(psi.bar, psi)) ** 2 - a**2) ** n * exp(-n * q**2) * sqrt(n / pi)
integral = Integral(integrand, (q, -oo, oo))
notes.equation(
    "two levels", dual.subs(A, two_levels), integral, where={(N, n): [(2, 1), (4, 2)], E: (-3, 3), a: (0, 3)}
)

# At the centre the binomial theorem gives a finite sum, which is quick to evaluate at a large n.
moments = binomial(n, m) * a ** (2 * n - 2 * m) * gamma(m + S.Half) / (sqrt(pi) * n**m)
centre = (-1) ** n * Sum(moments, (m, 0, n))
notes.equation("centre", integral.subs(E, 0), centre, where={n: [1, 2, 3], a: (0, 3)})

# There one saddle counts if the spectrum has a gap, and two if it has none.
for id, source, span in (("gap", 2, (1.5, 3)), ("no gap", 0.5, (0.25, 0.75))):
    saddles = saddle_sum(integrand.subs(E, 0), n, (q, -oo, oo), at={a: source})
    notes.asymptotic(id, centre, saddles.value, limit=(n, oo), where={a: span})


def measure(rng):
    gue, source = ensembles.GUE(4), np.diag([2, -2, 2, -2])
    ensemble = ensembles.Ensemble.from_function(lambda rng: source + gue.matrix(rng=rng))
    return estimate.mean(ensemble, lambda levels: np.prod(1 - levels), 10_000, rng)


notes.sampled("monte carlo", measure, integral.subs({n: 2, E: 1, a: 2}))
