"""Beyond the thesis: the density of states under the weight det(H)^F of eq. 6.3, from F + 1 fermions."""

from functools import partial

import numpy as np
from notation.eigenvalues import model
from notation.gue import ADVANCED, E, J, N, half, xi
from sympy import S, besselj, exp, factorial, gamma, im, oo, pi, sin, sqrt, symbols
from sympy import assoc_laguerre as laguerre

from sigmacheck import Derivation, estimate
from sigmacheck.cli import main
from sigmacheck.ensembles import GUE
from sigmacheck.steps import HermiteKernel, Variation

notes = Derivation("Flavours")

x = symbols("x", positive=True)


def density(F):
    at_zero = [S.Zero] * F
    green = Variation(model([E, *at_zero], [(E - J, ADVANCED)]), J) / model(at_zero)
    return im(green, evaluate=False) / pi


def by_polynomials(n, F):
    """The even and the odd orthogonal polynomials of E^F exp(-NE²/2ξ²) are Laguerre's, in u."""
    u, terms = N * E**2 / (2 * xi**2), []
    for k in range(n):
        m, order = k // 2, F // 2 + k % 2
        terms.append(u**order * laguerre(m, order - half, u) ** 2 * factorial(m) / gamma(m + order + half))
    return sum(terms) * exp(-u) * sqrt(N / 2) / xi


notes.equation("flavour.1", by_polynomials(4, 2), density(2), where={N: [4]}, note="Exact, for F = 2.")
notes.equation("flavour.2", by_polynomials(3, 4), density(4), where={N: [3]}, note="Exact, for F = 4.")


def K(first, second):
    return HermiteKernel(first, second, N + 1, xi * sqrt(1 + 1 / N))


notes.equation(
    "flavour.3",
    K(E, E) - K(E, 0) ** 2 / K(0, 0),
    density(2),
    where={E: (-4 * xi, 4 * xi)},
    note="Two flavours repel the levels as one more level does, pinned at the origin. Far outside the "
    "spectrum, Im G is too small beside Re G to be computed.",
)

near_the_origin = {"limit": (N, oo), "given": {E: pi * xi * x / N}, "where": {x: (half, 3)}}
notes.asymptotic("flavour.4", pi * xi / N * density(2), 1 - (sin(pi * x) / (pi * x)) ** 2, **near_the_origin)

upper, lower = besselj(5 * half, pi * x), besselj(3 * half, pi * x)
notes.asymptotic(
    "flavour.5",
    pi * xi / N * density(4),
    pi**2 * x / 2 * (upper**2 + lower**2) - 2 * pi * upper * lower,
    **near_the_origin,
    note="The microscopic density of Akemann, Damgaard, Magnea and Nishigaki, at F = 4.",
)

notes.sampled(
    "sampled.flavours",
    partial(estimate.density, GUE(4, flavours=2), np.linspace(-3, 3, 25), 20_000),
    by_polynomials(4, 2).subs({N: 4, xi: 1}),
    note="The density with two flavours. It is that of flavour.1.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
