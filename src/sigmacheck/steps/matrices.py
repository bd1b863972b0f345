"""The symplectic unit, the quaternion determinant, and a matrix that prints under a short name."""

from functools import cache
from typing import Any

from sympy import Add, Basic, Expr, KroneckerDelta, MatrixExpr, S, Symbol
from sympy.core.symbol import Str
from sympy.matrices.expressions.matexpr import MatrixElement

from sigmacheck.steps.explicit import Rows, rows_of
from sigmacheck.steps.node import Node


class SymplecticUnit(MatrixExpr):
    """The matrix J, with a block [[0, 1], [-1, 0]] on its diagonal for each quaternion.

    Parameters
    ----------
    size : int or Expr
        The number of rows, which is even.

    Examples
    --------
    >>> SymplecticUnit(2).as_explicit()
    Matrix([
    [ 0, 1],
    [-1, 0]])
    """

    def __new__(cls, size: Any) -> "SymplecticUnit":
        if S(size).is_odd:
            raise ValueError(f"quaternions are 2×2 blocks, so the size must be even, and not {size}")
        return Basic.__new__(cls, S(size))

    @property
    def shape(self) -> tuple[Expr, Expr]:
        return self.args[0], self.args[0]

    def _entry(self, i: Expr, j: Expr, **hints: Any) -> Expr:
        return (-1) ** i * KroneckerDelta(j, i + (-1) ** i)

    def _sympystr(self, printer: Any) -> str:
        return "J"

    _latex = _sympystr


class NamedMatrix(MatrixExpr):
    """A matrix that has the value `matrix`, and prints as `name`.

    Parameters
    ----------
    name : str
        Its name, as a symbol would have it.
    matrix : matrix
        Its value.

    Examples
    --------
    >>> from sympy import diag
    >>> signs = NamedMatrix("Lambda", diag(1, -1))
    >>> signs, signs[1, 1]
    (Lambda, -1)
    """

    def __new__(cls, name: str | Str, matrix: Any) -> "NamedMatrix":
        if not getattr(matrix, "is_Matrix", False):
            raise ValueError(f"{name} must name a matrix, and not {matrix}")
        return Basic.__new__(cls, Str(str(name)), S(matrix))

    @property
    def shape(self) -> tuple[Expr, Expr]:
        return self.args[1].shape

    def doit(self, **hints: Any) -> "NamedMatrix":
        # sympy calls this on every product of matrices, and the entries must stay as they were written.
        return self

    def _entry(self, i: Expr, j: Expr, **hints: Any) -> Expr:
        return self.args[1][i, j] if i.is_Integer and j.is_Integer else MatrixElement(self, i, j)

    def _sympystr(self, printer: Any) -> str:
        return str(self.args[0])

    def _latex(self, printer: Any) -> str:
        return str(printer._print(Symbol(str(self.args[0]))))


class QuaternionDeterminant(Node):
    """The Pfaffian of J M. For a self-dual M it is the product of the eigenvalues, with each pair once.

    Parameters
    ----------
    matrix : matrix
        M, written with a complex 2×2 block for each quaternion.

    Examples
    --------
    >>> from sympy import diag
    >>> QuaternionDeterminant(diag(2, 2, 3, 3)).doit()
    6
    """

    def __new__(cls, matrix: Any) -> "QuaternionDeterminant":
        if not getattr(matrix, "is_Matrix", False) or matrix.rows != matrix.cols or S(matrix.rows).is_odd:
            raise ValueError(f"a quaternion determinant needs a square matrix of even size, not {matrix}")
        return Expr.__new__(cls, S(matrix))

    def unfold(self) -> Expr:
        rows = rows_of(self.args[0])
        return pfaffian([[(-1) ** i * entry for entry in rows[i ^ 1]] for i in range(len(rows))])

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        return rf"\operatorname{{qdet}}\left({printer._print(self.args[0])}\right){power}"


def pfaffian(rows: Rows) -> Expr:
    """Of the antisymmetric part of `rows`."""

    @cache
    def of(states: tuple[int, ...]) -> Expr:
        if not states:
            return S.One
        first, rest = states[0], states[1:]
        terms = (
            (-1) ** k * (rows[first][other] - rows[other][first]) / 2 * of(rest[:k] + rest[k + 1 :])
            for k, other in enumerate(rest)
        )
        return Add(*terms)

    return of(tuple(range(len(rows))))
