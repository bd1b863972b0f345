"""Gaussian and Haar averages at a symbolic size. Each right side is computed, and then checked."""

from sympy import Abs, Integral, MatrixSymbol, Trace, cos, pi, sin, symbols

from sigmacheck import Derivation
from sigmacheck.steps import HaarAverage, ReplicaLimit, WickAverage

notes = Derivation("Averages at a symbolic size")
N, M, n = symbols("N M n", integer=True, positive=True)
v, t = symbols("v t", positive=True)
H, A, U = (MatrixSymbol(name, N, N) for name in "HAU")

# At a listed size the checker averages element by element, which shares nothing with the rules for traces.
for beta, sizes in ((1, [1, 2, 3]), (2, [1, 2, 3]), (4, [2, 4])):
    mean = WickAverage(Trace(H**4) + Trace(A * H * A * H), H, v, beta=beta)
    notes.equation(f"beta={beta}", mean, mean.doit(), where={N: sizes})

W = MatrixSymbol("W", N, M)
wishart = WickAverage(Trace((W * W.adjoint()) ** 3), W, v)
notes.equation("rectangular", wishart, wishart.doit(), where={(N, M): [(1, 2), (2, 3), (3, 2)]})

# An element of an orthogonal matrix is the height on a sphere.
sphere = sin(t) ** (N - 2)
height = Integral(cos(t) ** 6 * sphere, (t, 0, pi)) / Integral(sphere, (t, 0, pi))
notes.equation("orthogonal", height, HaarAverage(U[0, 0] ** 6, U, "O").doit(), where={N: range(2, 7)})

# The eigenvalues of SU(2) = Sp(2) have the weight sin².
S = MatrixSymbol("S", 2, 2)
weyl = 2 / pi * Integral((2 * cos(t)) ** 6 * sin(t) ** 2, (t, 0, pi))
notes.equation("symplectic", weyl, HaarAverage(Abs(Trace(S)) ** 6, S, "Sp"))

# With no replicas left, only the pairings that make a single loop survive.
Q = MatrixSymbol("Q", n, n)
notes.equation("replicas", ReplicaLimit(WickAverage(Trace(Q**8), Q, v) / n, n), 21 * v**4)
