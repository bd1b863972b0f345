"""Sections 3.2, 3.3 and 3.5: dot products of matrices, the density matrix, and Anderson's disorder."""

from notation.truncation import PARTIAL_DOT_PRODUCT, A, B, n
from sympy import (
    Eq,
    Function,
    ImmutableMatrix,
    Integral,
    Sum,
    Trace,
    acos,
    asin,
    cos,
    erfc,
    exp,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral

notes = Derivation("Dot products, the density matrix and the disorder")

x, y = symbols("x y", integer=True)
notes.equation(
    "3.u1",
    Trace(A * B),
    Sum(A[x, y] * B[y, x], (x, 0, n - 1), (y, 0, n - 1)),
    where={n: range(1, 5)},
    note="The trace defines MDP(A, B); the sum is the claim. It is a squared norm only for Hermitian A = B.",
)

theta = symbols("theta", real=True)
one, turned = ImmutableMatrix.diag(1, 0), ImmutableMatrix.diag(cos(theta), sin(theta))
overlap = Trace(one * turned) / sqrt(Trace(one * one) * Trace(turned * turned))
notes.equation(
    "text.matrix-angle",
    theta,
    asin(overlap),
    corrected=acos(overlap),
    severity="slip",
    where={theta: (0, pi)},
    scope="two diagonal 2×2 matrices",
    note="After 3.u1: the angle between two matrices is the arccos of their normalised dot product, not the "
    "arcsin, which makes a matrix perpendicular to itself.",
)

notes.definition(
    "3.u2",
    PARTIAL_DOT_PRODUCT,
    note="Its sum over x is Tr(A Bᵀ), so the sum rule in the text needs A or B to be symmetric.",
)

mu, H, V = symbols("mu H V", real=True)
T, sigma, W = symbols("T sigma W", positive=True)
notes.definition(
    "3.u3",
    Eq(Function("rho")(mu, T, H), erfc(sqrt(2) * (H - mu) / T) / 2),
    note="A step smoothed by a Gaussian of deviation T/2. It is not the Fermi-Dirac function.",
)

P = 1 / sqrt(2 * pi * sigma) * exp(-(V**2) / (2 * sigma))
P_corrected = 1 / sqrt(2 * pi * sigma**2) * exp(-(V**2) / (2 * sigma**2))
variance_of_box = Integral(V**2 / W, (V, -W / 2, W / 2))
notes.equation(
    "3.u4#variance",
    Integral(V**2 * P, (V, -oo, oo)),
    variance_of_box,
    corrected=(Integral(V**2 * P_corrected, (V, -oo, oo)), variance_of_box),
    severity="misprint",
    given={W: sqrt(12) * sigma},
    note="A misprint: σ should be σ², in both places. The next sentence puts a factor √12 between σ and the "
    "usual disorder strength, which is read as the width W of a box of the same variance. That makes σ the "
    "standard deviation.",
)
notes.equation(
    "3.u4#norm", Integral(P, (V, -oo, oo)), 1, note="As printed it is a probability of variance σ."
)
notes.equation(
    "3.2.strength",
    sqrt(variance_of_box),
    W / sqrt(12),
    note="After 3.u4: the factor √12 is that between the width of a box and its standard deviation.",
)

# A Gaussian |ψ|² in one dimension, whose volume is its weight over its height.
X, width = symbols("x", real=True), symbols("w", positive=True)
volume = GaussianIntegral(exp(-(X**2) / (2 * width**2)), (X, -oo, oo))
Q = GaussianIntegral(X**2 * exp(-(X**2) / (2 * width**2)), (X, -oo, oo)) / volume
notes.equation(
    "text.second-moment-volume",
    volume,
    1 / sqrt(2 * pi * Q),
    corrected=sqrt(2 * pi * Q),
    severity="misprint",
    scope="a Gaussian in one dimension",
    note="Section 3.5: the volume of a state with the second moment Q is ((2π)ᴰ det Q) to the power +1/2, "
    "not -1/2.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
