"""Integrals over groups in closed form, against their moments and their angles."""

from sympy import (
    Determinant,
    ImmutableMatrix,
    Integral,
    MatrixSymbol,
    Trace,
    cos,
    exp,
    oo,
    pi,
    re,
    sin,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.steps import GaussianIntegral, HaarAverage, chiral_integral, hciz, unitary_integral

notes = Derivation("Group integrals")
z, a, b = symbols("z a b", positive=True)
t, x, y = symbols("t x y", real=True)
U = MatrixSymbol("U", 2, 2)


def moments(exponent):
    """exp(z · exponent) through z⁴, by Weingarten's calculus."""
    return 1 + HaarAverage(z**2 * exponent**2 / 2 + z**4 * exponent**4 / 24, U).doit()


notes.asymptotic("unitary", unitary_integral(z, 2), moments(re(Trace(U))), limit=(z, 0), order=6)
masses = re(a * U[0, 0] + b * U[1, 1], evaluate=False)
where = {a: (1, 2), b: (3, 4)}
notes.asymptotic(
    "chiral", chiral_integral([a * z, b * z]), moments(masses), limit=(z, 0), order=6, where=where
)

# A 2×2 matrix with eigenvalues 1 and 0 has (1 + cos t)/2 in its corner, with t on a sphere of dimension β.
for beta in (1, 4):
    weight = sin(t) ** (beta - 1)
    mean = Integral(weight * exp(z * (1 + cos(t)) / 2), (t, 0, pi)) / Integral(weight, (t, 0, pi))
    notes.equation(f"hciz-{beta}", mean, hciz([z, 0], [1, 0], beta), where={z: (0, 10)})

determinant = Determinant(ImmutableMatrix([[x, y], [-y, x + a]]))
gaussian = GaussianIntegral(determinant * exp(-(x**2) - x * y - y**2), (x, -oo, oo), (y, -oo, oo))
notes.equation("determinant", gaussian, 8 * pi / sqrt(27))
