"""Operators: symbols that do not commute, bosons, fermions, spins and Grassmann variables."""

from sympy import (
    Derivative,
    Eq,
    I,
    Integral,
    Symbol,
    conjugate,
    cos,
    cosh,
    exp,
    factorial,
    pi,
    sin,
    sinh,
    sqrt,
    symbols,
    tanh,
)
from sympy.physics.quantum import AntiCommutator, Commutator, Dagger, HermitianOperator, UnitaryOperator
from sympy.physics.quantum.boson import (
    BosonCoherentBra,
    BosonCoherentKet,
    BosonFockBra,
    BosonFockKet,
    BosonOp,
)
from sympy.physics.quantum.constants import hbar
from sympy.physics.quantum.fermion import FermionOp
from sympy.physics.quantum.pauli import SigmaMinus, SigmaPlus, SigmaX, SigmaY, SigmaZ
from sympy.physics.quantum.spin import J2, Jminus, Jplus, Jx, Jy, Jz

from identities.pairs import n, pair, r, s, t, w, z
from sigmacheck.steps import Grassmann

A, B, C, X, P = symbols("A B C X P", commutative=False)
H, U = HermitianOperator("H"), UnitaryOperator("U")
a, b, c, d = BosonOp("a"), BosonOp("b"), FermionOp("c"), FermionOp("d")
ad, bd, cd, dd = map(Dagger, (a, b, c, d))
sx, sy, sz = SigmaX(), SigmaY(), SigmaZ()
eta, xi = Grassmann("eta"), Grassmann("xi")
theta = Symbol("theta", real=True)
canonical = [Eq(Commutator(X, P), I * hbar)]
su2 = [Eq(Commutator(A, B), I * C), Eq(Commutator(B, C), I * A), Eq(Commutator(C, A), I * B)]
central = [Eq(Commutator(A, Commutator(A, B)), 0), Eq(Commutator(B, Commutator(A, B)), 0)]


def displacement(alpha):
    return exp(alpha * ad - conjugate(alpha) * a)


def turned(generator, operator):
    return exp(generator) * operator * exp(-generator)


def exchange(i, j):
    return SigmaX(i) * SigmaX(j) + SigmaY(i) * SigmaY(j) + SigmaZ(i) * SigmaZ(j)


PAIRS = [
    pair(
        "Leibniz rule for commutators",
        Commutator(A, B * C),
        Commutator(A, B) * C + B * Commutator(A, C),
        twin=Commutator(A, B) * C + Commutator(A, C) * B,
    ),
    pair("resolvent identity", 1 / A - 1 / B, A**-1 * (B - A) * B**-1, twin=(B - A) * A**-1 * B**-1),
    pair(
        "conjugated exponential", U * exp(H) * Dagger(U), exp(U * H * Dagger(U)), twin=exp(Dagger(U) * H * U)
    ),
    pair(
        "Heisenberg equation",
        Derivative(turned(I * t * H, A), t),
        I * Commutator(H, turned(I * t * H, A)),
        twin=I * Commutator(H, A),
    ),
    pair("canonical commutator", Commutator(a, ad), 1, twin=-1),
    pair("square of the number", (ad * a) ** 2, ad**2 * a**2 + ad * a, twin=ad**2 * a**2),
    pair("commutator with a power", Commutator(a, ad**n), n * ad ** (n - 1), twin=n * ad**n),
    pair("phase rotation", turned(I * theta * ad * a, a), exp(-I * theta) * a, twin=exp(I * theta) * a),
    pair("parity of a boson", turned(I * pi * ad * a, a + ad), -a - ad, twin=ad - a),
    pair(
        "displaced annihilator", Dagger(displacement(z)) * a * displacement(z), a + z, twin=a + conjugate(z)
    ),
    pair(
        "two displacements",
        displacement(z) * displacement(w),
        exp((z * conjugate(w) - conjugate(z) * w) / 2) * displacement(z + w),
        twin=displacement(z + w),
    ),
    pair(
        "squeezed annihilator",
        turned(r * (ad**2 - a**2) / 2, a),
        cosh(r) * a - sinh(r) * ad,
        twin=cosh(r) * a + sinh(r) * ad,
    ),
    pair(
        "beam splitter",
        turned(theta * (ad * b - a * bd), a),
        cos(theta) * a - sin(theta) * b,
        twin=cos(theta) * a + sin(theta) * b,
    ),
    pair("root of the number", a * sqrt(ad * a), sqrt(ad * a + 1) * a, twin=sqrt(ad * a) * a),
    pair(
        "fourth moment in a number state",
        BosonFockBra(n) * (a + ad) ** 4 * BosonFockKet(n),
        6 * n**2 + 6 * n + 3,
        twin=6 * n**2 + 6 * n + 1,
    ),
    pair(
        "raised number state",
        ad * BosonFockKet(n),
        sqrt(n + 1) * BosonFockKet(n + 1),
        twin=sqrt(n) * BosonFockKet(n + 1),
    ),
    pair("two fermions", AntiCommutator(c + d, cd + dd), 2, twin=1),
    pair("hopping commutator", Commutator(cd * d, dd * c), cd * c - dd * d, twin=cd * c + dd * d),
    pair("fermionic Boltzmann factor", exp(-t * cd * c), 1 + (exp(-t) - 1) * cd * c, twin=1 - t * cd * c),
    pair(
        "Pauli rotation",
        turned(-I * theta * sz / 2, sx),
        cos(theta) * sx + sin(theta) * sy,
        twin=cos(theta) * sx - sin(theta) * sy,
    ),
    pair("square of the exchange", exchange(1, 2) ** 2, 3 - 2 * exchange(1, 2), twin=3 + 2 * exchange(1, 2)),
    pair("spin ladder", Jminus * Jplus, J2 - Jz**2 - hbar * Jz, twin=J2 - Jz**2 + hbar * Jz),
    pair(
        "rotated angular momentum",
        turned(-I * theta * Jy / hbar, Jz),
        cos(theta) * Jz + sin(theta) * Jx,
        twin=cos(theta / 2) * Jz + sin(theta / 2) * Jx,
    ),
    pair(
        "squares of position and momentum",
        Commutator(X**2, P**2),
        2 * I * hbar * (X * P + P * X),
        assuming=canonical,
        twin=4 * I * hbar * X * P,
    ),
    pair("translation operator", turned(I * r * P / hbar, X), X + r, assuming=canonical, twin=X - r),
    pair(
        "Casimir operator",
        Commutator(A**2 + B**2 + C**2, C),
        0,
        assuming=su2,
        twin_lhs=Commutator(A**2 + C**2, C),
    ),
    pair(
        "Baker-Campbell-Hausdorff",
        exp(A) * exp(B),
        exp(A + B + Commutator(A, B) / 2),
        assuming=central,
        twin=exp(A + B - Commutator(A, B) / 2),
    ),
    pair("Grassmann exponential", exp(eta) * exp(xi), exp(eta + xi + eta * xi), twin=exp(eta + xi)),
]


def squeezing(r):
    return exp(r * (a**2 - ad**2) / 2)


up, down, vacuum = SigmaPlus(), SigmaMinus(), BosonFockKet(0)
coupling = up * a + down * ad
bogoliubov = cos(theta) * c + sin(theta) * dd
Y, PY = symbols("Y P_y", commutative=False)
plane = [*canonical, Eq(Commutator(Y, PY), I * hbar)]
plane += [Eq(Commutator(one, other), 0) for one in (X, P) for other in (Y, PY)]

LATER = [
    pair(
        "Jacobi identity of operators",
        Commutator(A, Commutator(B, C)) + Commutator(B, Commutator(C, A)),
        Commutator(Commutator(A, B), C),
        twin=Commutator(Commutator(B, A), C),
    ),
    pair(
        "commutator by anticommutators",
        Commutator(A * B, C),
        A * AntiCommutator(B, C) - AntiCommutator(A, C) * B,
        twin=A * AntiCommutator(B, C) + AntiCommutator(A, C) * B,
    ),
    pair(
        "Kubo identity",
        Commutator(exp(-H), A),
        -exp(-H) * Integral(exp(s * H) * Commutator(H, A) * exp(-s * H), (s, 0, 1)),
        twin=-exp(-H) * Commutator(H, A),
    ),
    pair(
        "normal form of a displacement",
        displacement(z),
        exp(-z * conjugate(z) / 2) * exp(z * ad) * exp(-conjugate(z) * a),
        twin=exp(z * conjugate(z) / 2) * exp(z * ad) * exp(-conjugate(z) * a),
    ),
    pair(
        "displaced vacuum", displacement(z) * vacuum, BosonCoherentKet(z), twin=BosonCoherentKet(conjugate(z))
    ),
    pair(
        "photons in a coherent state",
        BosonCoherentBra(z) * (ad * a) ** 2 * BosonCoherentKet(z),
        abs(z) ** 4 + abs(z) ** 2,
        twin=abs(z) ** 4,
    ),
    pair(
        "squeezed vacuum",
        squeezing(r) * vacuum,
        exp(-tanh(r) * ad**2 / 2) * vacuum / sqrt(cosh(r)),
        twin=exp(-tanh(r) * ad**2 / 2) * vacuum / cosh(r),
    ),
    pair(
        "two-mode squeezing",
        turned(r * (a * b - ad * bd), a),
        cosh(r) * a + sinh(r) * bd,
        twin=cosh(r) * a + sinh(r) * b,
    ),
    pair(
        "number state from the vacuum",
        ad**n * vacuum,
        sqrt(factorial(n)) * BosonFockKet(n),
        twin=factorial(n) * BosonFockKet(n),
    ),
    pair(
        "Kerr evolution",
        turned(I * t * (ad * a) ** 2, a),
        exp(-I * t * (2 * ad * a + 1)) * a,
        twin=exp(-I * t * (2 * ad * a - 1)) * a,
    ),
    pair(
        "conserved excitations",
        Commutator(ad * a + sz / 2, coupling),
        0,
        twin_lhs=Commutator(ad * a + sz, coupling),
    ),
    pair(
        "polaron transformation",
        turned(r * cd * c * (ad - a), c),
        c * exp(-r * (ad - a)),
        twin=c * exp(r * (ad - a)),
    ),
    pair("Schwinger bosons", Commutator(ad * b, bd * a), ad * a - bd * b, twin=ad * a - bd * b + 1),
    pair("Bogoliubov fermion", AntiCommutator(bogoliubov, Dagger(bogoliubov)), 1, twin=cos(2 * theta)),
    pair(
        "pairing rotation",
        turned(theta * (cd * dd - d * c), c),
        cos(theta) * c - sin(theta) * dd,
        twin=cos(theta) * c + sin(theta) * dd,
    ),
    pair(
        "swap gate",
        exp(I * pi * (1 - exchange(1, 2)) / 4),
        (1 + exchange(1, 2)) / 2,
        twin=(1 - exchange(1, 2)) / 2,
    ),
    pair("two turns of a spin", exp(4 * pi * I * Jx / hbar), 1, twin_lhs=exp(2 * pi * I * Jx / hbar)),
    pair(
        "momentum and a Gaussian",
        Commutator(P, exp(-(X**2))),
        2 * I * hbar * X * exp(-(X**2)),
        assuming=canonical,
        twin=-2 * I * hbar * X * exp(-(X**2)),
    ),
    pair(
        "orbital angular momentum",
        Commutator(X * PY - Y * P, X),
        I * hbar * Y,
        assuming=plane,
        twin=-I * hbar * Y,
    ),
    pair(
        "inverse of a Grassmann pair",
        1 / (t + eta * xi),
        1 / t - eta * xi / t**2,
        twin=1 / t - xi * eta / t**2,
    ),
]
