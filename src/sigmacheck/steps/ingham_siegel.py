"""Integrals over positive matrices, and the two results that rest on them.

All three come from the Cholesky factorisation Q = T†T, and owe nothing to Fyodorov's recursion in the size.
The measure is dQ = ∏ dQₗₗ ∏ d(Re Qₗₘ) d(Im Qₗₘ) for l < m.
"""

from typing import Any

import sympy
from sympy import Expr, Heaviside, I, Mul, S, exp, gamma, pi

from sigmacheck.steps.explicit import Rows, determinant_of, rows_of, written_out
from sigmacheck.steps.gaussian import where_damped
from sigmacheck.steps.node import Node, fixed_size


class _OfMatrices(Node):
    def __new__(cls, *arguments: Any) -> "_OfMatrices":
        parts = [S(argument) for argument in arguments]
        shapes = {part.shape for part in parts if part.is_Matrix}
        if len(shapes) != 1 or len(set(*shapes)) != 1:
            raise ValueError(f"{cls.__name__} needs square matrices of one size")
        return Expr.__new__(cls, *parts)

    @property
    def scope(self) -> str | None:
        return fixed_size(next(part for part in self.args if part.is_Matrix))


class Positive(_OfMatrices):
    """Θ(Q): 1 if the Hermitian matrix Q is positive definite, and 0 if it has a negative eigenvalue.

    >>> Positive(sympy.Matrix([[1, 2], [2, 1]])).doit()
    0
    """

    def unfold(self) -> Expr:
        rows = rows_of(self.args[0])
        minors = [determinant_of([row[:k] for row in rows[:k]]) for k in range(len(rows) + 1)]
        if any(minor.is_nonpositive for minor in minors) and not minors[-1].is_zero:
            return S.Zero
        pivots = (minors[k + 1] / minors[k] for k in range(len(rows)))
        return Mul(*(Heaviside(p if p.is_real else sympy.re(p, evaluate=False)) for p in pivots))

    def _latex(self, printer: Any) -> str:
        return rf"\Theta\left({printer._print(self.args[0])}\right)"


class ConeIntegral(_OfMatrices):
    """`ConeIntegral(k, M)` is the integral of (det Q)^k exp(-Tr QM) over Q > 0, for k > -1.

    The value is nan unless the Hermitian part of M is positive definite.

    >>> ConeIntegral(1, sympy.eye(2)).doit()
    2*pi
    """

    def unfold(self) -> Expr:
        power, matrix = self.args[0], rows_of(self.args[1])
        value = _cone(power, matrix)
        guarded = value if (power + 1).is_positive else sympy.Piecewise((value, power > -1))
        return where_damped(guarded, matrix)

    def _latex(self, printer: Any) -> str:
        power, matrix = map(printer._print, self.args)
        return rf"\int_{{Q > 0}} dQ\, \det(Q)^{{{power}}} e^{{-\operatorname{{Tr}} Q \left({matrix}\right)}}"


def _cone(power: Expr, matrix: Rows) -> Expr:
    """Row l of T has a positive t on the diagonal, and complex entries to its right.

    Each of those brings t² into the Jacobian, and its Gaussian integral leaves a Schur complement.
    """
    factors: list[Expr] = []
    pivots: list[Expr] = []
    rows = matrix
    while rows:
        *others, (*last_row, pivot) = rows
        factors += [pi / earlier for earlier in pivots]
        factors.append(gamma(power + len(pivots) + 1) / pivot ** (power + len(pivots) + 1))
        pivots.append(pivot)
        rows = [[a - row[-1] * b / pivot for a, b in zip(row[:-1], last_row, strict=True)] for row in others]
    return Mul(*factors)


def _volume(size: int, power: Expr) -> Expr:
    return _cone(power, rows_of(sympy.Identity(size)))


def _shape(order: Expr, matrix: Any) -> Expr:
    """Θ(Q) (det Q)^(N - I) over its integral against exp(-Tr Q)."""
    rows = rows_of(matrix)
    if (power := order - len(rows)).is_negative:
        raise ValueError(f"N = {order} is less than the size {len(rows)}, and then the result is no function")
    return Positive(matrix).unfold() * determinant_of(rows) ** power / _volume(len(rows), power)


class GramDensity(_OfMatrices):
    """`GramDensity(N, Q)` is ∫ dS δ(Q - S†S) over the complex N×I matrices S, for N ≥ I.

    Under S → Sg it scales as (det Q)^(N - I), and its integral against exp(-Tr Q) is π^(NI).

    >>> GramDensity(3, sympy.Matrix([[sympy.Symbol("q", positive=True)]])).doit()
    pi**3*q**2/2
    """

    def unfold(self) -> Expr:
        order, matrix = self.args
        return pi ** (order * matrix.rows) * _shape(order, matrix)

    def _latex(self, printer: Any) -> str:
        return rf"\int dS^R dS^I\, \delta\left({printer._print(self.args[1])} - S^\dagger S\right)"


class InghamSiegel(_OfMatrices):
    """`InghamSiegel(N, Q, mu)` is ∫ dF exp(i Tr QF / 2) det(F - μ)^(-N) over Hermitian F, for N ≥ I.

    The imaginary part of μ must be positive definite, or the value is nan. The integrand is the Fourier
    transform of a `ConeIntegral`, so the result follows by inversion.

    >>> InghamSiegel(1, sympy.Matrix([[2]]), sympy.Matrix([[I]])).doit()
    2*I*pi*exp(-1)
    """

    def unfold(self) -> Expr:
        order, matrix, mu = self.args
        size = matrix.rows
        # Tr QF / 2 couples diagonal entries with 1/2, and the real or imaginary parts above them with 1.
        inversion = (4 * pi) ** size * (2 * pi) ** (size * (size - 1))
        phase = exp(I / 2 * written_out(sympy.Trace(sympy.MatMul(matrix, mu))))
        value = inversion * (I / 2) ** (order * size) * _shape(order, matrix) * phase
        return where_damped(value, [[-I * entry for entry in row] for row in rows_of(mu)])

    def _latex(self, printer: Any) -> str:
        order, matrix, mu = map(printer._print, self.args)
        phase = rf"e^{{\frac{{i}}{{2}} \operatorname{{Tr}} \left({matrix}\right) F}}"
        return rf"\int dF\, {phase} \det\left(F - \left({mu}\right)\right)^{{-\left({order}\right)}}"
