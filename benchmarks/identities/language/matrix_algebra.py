"""Matrices with properties and premises, and functions of matrices."""

from sympy import (
    Abs,
    Adjoint,
    Derivative,
    Determinant,
    Eq,
    I,
    Identity,
    ImmutableMatrix,
    Integral,
    KroneckerProduct,
    MatPow,
    MatrixSymbol,
    Q,
    Sum,
    Trace,
    ZeroMatrix,
    conjugate,
    cos,
    cosh,
    exp,
    eye,
    factorial,
    log,
    oo,
    sin,
    sinh,
    sqrt,
)
from sympy.physics.quantum import Commutator

from identities.pairs import half, k, m, n, pair, s, t, x
from sigmacheck.steps import MatrixExp, MatrixLog

A, B, H, P, R, U = (MatrixSymbol(name, n, n) for name in "ABHPRU")
one = Identity(n)
sy = ImmutableMatrix([[0, -I], [I, 0]])
S2, T2, v = MatrixSymbol("S", 2, 2), MatrixSymbol("T", 2, 2), MatrixSymbol("v", n, 1)
commuting = Eq(A * B, B * A)


def needing(name, lhs, rhs, conditions, weaker=()):
    """The twin is the same claim under weaker conditions."""
    return pair(name, lhs, rhs, assuming=conditions, twin_assuming=list(weaker))


PAIRS = [
    needing("unitary change of basis", Trace(U * A * Adjoint(U)), Trace(A), [Q.unitary(U)]),
    needing(
        "real trace of a square", conjugate(Trace(H**2)), Trace(H**2), [Q.hermitian(H)], [Q.symmetric(H)]
    ),
    needing("unitary determinant", Abs(Determinant(U)), 1, [Q.unitary(U)], [Q.normal(U)]),
    pair(
        "orthogonal determinant", Determinant(R) ** 2, 1, assuming=[Q.orthogonal(R)], twin_lhs=Determinant(R)
    ),
    needing(
        "evolution is unitary",
        Adjoint(MatrixExp(-I * t * H)) * MatrixExp(-I * t * H),
        one,
        [Q.hermitian(H)],
        [Q.symmetric(H)],
    ),
    needing(
        "antihermitian generator",
        Adjoint(MatrixExp(A)),
        MatrixExp(-A),
        [Q.antihermitian(A)],
        [Q.hermitian(A)],
    ),
    pair("determinant of an exponential", Determinant(MatrixExp(A)), exp(Trace(A)), twin=Trace(MatrixExp(A))),
    needing("trace of a logarithm", Trace(MatrixLog(A)), log(Determinant(A)), [Q.positive_definite(A)]),
    needing("logarithm of an exponential", MatrixLog(MatrixExp(H)), H, [Q.hermitian(H)], [Q.normal(H)]),
    needing("commuting exponentials", exp(A) * exp(B), exp(A + B), [commuting]),
    needing("difference of matrix squares", (A + B) * (A - B), A**2 - B**2, [commuting]),
    pair(
        "exponential of a projector",
        MatrixExp(x * P),
        one + (exp(x) - 1) * P,
        assuming=[Eq(P * P, P)],
        twin=one + exp(x) * P,
    ),
    pair(
        "exponential of an involution",
        MatrixExp(I * x * A),
        cos(x) * one + I * sin(x) * A,
        assuming=[Eq(A * A, one)],
        twin=cos(x) * one - I * sin(x) * A,
    ),
    needing("traceless generator", Determinant(MatrixExp(A)), 1, [Eq(Trace(A), 0)]),
    needing(
        "determinant of a root", Determinant(MatPow(A, half)), sqrt(Determinant(A)), [Q.positive_definite(A)]
    ),
    pair(
        "real power of a positive matrix",
        MatPow(A, s),
        MatrixExp(s * MatrixLog(A)),
        assuming=[Q.positive_definite(A)],
        twin=MatrixExp(s * A),
    ),
    pair(
        "Heisenberg equation for matrices",
        Derivative(MatrixExp(t * A) * B * MatrixExp(-t * A), t),
        MatrixExp(t * A) * (A * B - B * A) * MatrixExp(-t * A),
        twin=MatrixExp(t * A) * (B * A - A * B) * MatrixExp(-t * A),
    ),
    pair(
        "derivative of a matrix inverse",
        Derivative((A + t * B).inv(), t),
        -(A + t * B).inv() * B * (A + t * B).inv(),
        twin=-B * (A + t * B) ** -2,
    ),
    pair(
        "Duhamel's formula",
        Integral(MatrixExp((1 - s) * A) * B * MatrixExp(s * (A + B)), (s, 0, 1)),
        MatrixExp(A + B) - MatrixExp(A),
        {n: [2]},
        twin=MatrixExp(A) * MatrixExp(B) - MatrixExp(A),
    ),
    pair("exponential series of a matrix", Sum(A**k / factorial(k), (k, 0, oo)), exp(A), twin=exp(-A)),
    pair(
        "Neumann series",
        Sum(x**k * U**k, (k, 0, oo)),
        (one - x * U).inv(),
        {x: (-half, half)},
        assuming=[Q.unitary(U)],
        twin=(one + x * U).inv(),
    ),
    pair(
        "spinor rotation",
        MatrixExp(-I * x * sy / 2),
        cos(x / 2) * eye(2) - I * sin(x / 2) * sy,
        twin=cos(x) * eye(2) - I * sin(x) * sy,
    ),
    needing(
        "diagonal matrices commute", Commutator(A, B), 0, [Q.diagonal(A), Q.diagonal(B)], [Q.diagonal(A)]
    ),
    needing(
        "real symmetric is Hermitian", Adjoint(A), A, [Q.symmetric(A), Q.real_elements(A)], [Q.symmetric(A)]
    ),
    needing(
        "triangular commutator",
        Determinant(A * B - B * A),
        0,
        [Q.upper_triangular(A), Q.upper_triangular(B)],
        [Q.upper_triangular(A), Q.lower_triangular(B)],
    ),
    needing(
        "normal matrix",
        Trace(A**2 * Adjoint(A) ** 2),
        Trace((A * Adjoint(A)) ** 2),
        [Q.normal(A)],
        [Q.invertible(A)],
    ),
]

LATER = [
    needing(
        "Cayley transform",
        Adjoint((one - I * H) * (one + I * H).inv()),
        (one + I * H) * (one - I * H).inv(),
        [Q.hermitian(H)],
        [Q.normal(H)],
    ),
    pair(
        "commutator of observables",
        Adjoint(A * B - B * A),
        B * A - A * B,
        assuming=[Q.hermitian(A), Q.hermitian(B)],
        twin=A * B - B * A,
    ),
    needing(
        "symmetric against antisymmetric",
        Trace(A * B),
        0,
        [Q.symmetric(A), Eq(B.T, -B)],
        [Q.symmetric(A), Q.antihermitian(B)],
    ),
    pair(
        "odd antisymmetric determinant",
        Determinant(A),
        0,
        {n: [3, 5]},
        assuming=[Eq(A.T, -A)],
        twin_where={n: [3, 4]},
    ),
    pair(
        "similar exponentials",
        MatrixExp(R * A * R.inv()),
        R * MatrixExp(A) * R.inv(),
        assuming=[Q.invertible(R)],
        twin=R.inv() * MatrixExp(A) * R,
    ),
    needing(
        "rotation from a generator", MatrixExp(A).T * MatrixExp(A), one, [Eq(A.T, -A)], [Q.antihermitian(A)]
    ),
    pair(
        "polar decomposition",
        Adjoint(A * (Adjoint(A) * A) ** -half) * A * (Adjoint(A) * A) ** -half,
        one,
        twin_lhs=Adjoint(A) * (Adjoint(A) * A) ** -1 * A,
    ),
    pair(
        "logarithm of an inverse",
        MatrixLog(A.inv()),
        -MatrixLog(A),
        assuming=[Q.positive_definite(A)],
        twin=MatrixLog(A).inv(),
    ),
    needing(
        "logarithm of a product",
        MatrixLog(A * B),
        MatrixLog(A) + MatrixLog(B),
        [Q.positive_definite(A), Q.positive_definite(B), commuting],
        [Q.positive_definite(A), Q.positive_definite(B)],
    ),
    pair(
        "derivative of a partition function",
        Derivative(log(Trace(MatrixExp(-t * H))), t),
        -Trace(H * MatrixExp(-t * H)) / Trace(MatrixExp(-t * H)),
        assuming=[Q.hermitian(H)],
        twin=-Trace(H),
    ),
    pair(
        "derivative of a trace of an exponential",
        Derivative(Trace(MatrixExp(A + t * B)), t),
        Trace(B * MatrixExp(A + t * B)),
        twin=Trace(B * MatrixExp(A) * MatrixExp(t * B)),
    ),
    pair(
        "nilpotent exponential",
        MatrixExp(x * A),
        one + x * A,
        assuming=[Eq(A**2, ZeroMatrix(n, n))],
        twin_assuming=[Eq(A**3, ZeroMatrix(n, n))],
    ),
    pair(
        "power of a projector", (one + P) ** m, one + (2**m - 1) * P, assuming=[Eq(P**2, P)], twin=one + m * P
    ),
    needing(
        "reflection", Adjoint(one - 2 * P) * (one - 2 * P), one, [Eq(P**2, P), Q.hermitian(P)], [Eq(P**2, P)]
    ),
    pair(
        "traceless two by two",
        S2**2,
        -Determinant(S2) * eye(2),
        assuming=[Eq(Trace(S2), 0)],
        twin=Determinant(S2) * eye(2),
    ),
    needing(
        "trace in SU(2)",
        conjugate(Trace(S2)),
        Trace(S2),
        [Q.unitary(S2), Eq(Determinant(S2), 1)],
        [Q.unitary(S2)],
    ),
    pair(
        "Kronecker sum",
        MatrixExp(KroneckerProduct(S2, Identity(2)) + KroneckerProduct(Identity(2), T2)),
        KroneckerProduct(MatrixExp(S2), MatrixExp(T2)),
        twin=KroneckerProduct(MatrixExp(T2), MatrixExp(S2)),
    ),
    pair(
        "Lorentz boost",
        MatrixExp(ImmutableMatrix([[0, x], [x, 0]])),
        ImmutableMatrix([[cosh(x), sinh(x)], [sinh(x), cosh(x)]]),
        twin=ImmutableMatrix([[cosh(x), -sinh(x)], [-sinh(x), cosh(x)]]),
    ),
    pair(
        "series of a matrix logarithm",
        Sum((x * U) ** k / k, (k, 1, oo)),
        -MatrixLog(one - x * U),
        {x: (0, half)},
        assuming=[Q.unitary(U)],
        twin=MatrixLog(one + x * U),
    ),
    needing(
        "length under a rotation", Trace((R * v).T * R * v), Trace(v.T * v), [Q.orthogonal(R)], [Q.unitary(R)]
    ),
]
