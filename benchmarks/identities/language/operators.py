"""Operators: symbols that do not commute, bosons, fermions, spins and Grassmann variables."""

from sympy import Derivative, Eq, I, Symbol, conjugate, cos, cosh, exp, pi, sin, sinh, sqrt, symbols
from sympy.physics.quantum import AntiCommutator, Commutator, Dagger, HermitianOperator, UnitaryOperator
from sympy.physics.quantum.boson import BosonFockBra, BosonFockKet, BosonOp
from sympy.physics.quantum.constants import hbar
from sympy.physics.quantum.fermion import FermionOp
from sympy.physics.quantum.pauli import SigmaX, SigmaY, SigmaZ
from sympy.physics.quantum.spin import J2, Jminus, Jplus, Jx, Jy, Jz

from identities.pairs import n, pair, r, t, w, z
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

LATER = []
