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
    MatPow,
    MatrixSymbol,
    Q,
    Sum,
    Trace,
    conjugate,
    cos,
    exp,
    eye,
    factorial,
    log,
    oo,
    sin,
    sqrt,
)
from sympy.physics.quantum import Commutator

from identities.pairs import half, k, n, pair, s, t, x
from sigmacheck.steps import MatrixExp, MatrixLog

A, B, H, P, R, U = (MatrixSymbol(name, n, n) for name in "ABHPRU")
one = Identity(n)
sy = ImmutableMatrix([[0, -I], [I, 0]])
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

LATER = []
