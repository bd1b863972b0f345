"""Functions of a square matrix, as matrix expressions."""

from typing import Any, ClassVar

import sympy
from sympy import Basic, BlockMatrix, Expr, Identity, MatMul, MatrixExpr, Symbol, ZeroMatrix
from sympy.matrices.expressions.matexpr import MatrixElement


class _MatrixFunction(MatrixExpr):
    # The checker applies this to the matrix as a whole, and not entry by entry.
    scalar_function: ClassVar[Any]

    def __new__(cls, matrix: Any) -> "_MatrixFunction":
        matrix = sympy.sympify(matrix, strict=True)
        if not matrix.is_Matrix:
            plain = cls.scalar_function.__name__
            raise ValueError(f"{cls.__name__} takes a matrix: write {plain}({matrix}) for anything else")
        if matrix.rows != matrix.cols:
            raise ValueError(f"{cls.__name__} takes a square matrix, not one of shape {matrix.shape}")
        return Basic.__new__(cls, matrix)

    @property
    def arg(self) -> MatrixExpr:
        return self.args[0]

    @property
    def shape(self) -> tuple[Expr, Expr]:
        return self.arg.rows, self.arg.cols

    def as_explicit(self) -> sympy.ImmutableMatrix:
        """The entries in closed form, where sympy can find the eigenvalues."""
        return getattr(self.arg.as_explicit(), self.scalar_function.__name__)()

    def _entry(self, i: Any, j: Any, **hints: Any) -> Expr:
        is_explicit = isinstance(self.arg, sympy.MatrixBase)
        return self.as_explicit()[i, j] if is_explicit else MatrixElement(self, i, j)

    def _eval_derivative(self, symbol: Symbol) -> MatrixExpr:
        """A need not commute with A'. The derivative of f(A) is the corner of f([[A, A'], [0, A]])."""
        one, zero = Identity(self.rows), ZeroMatrix(*self.shape)
        if not self.arg.has(symbol):
            return zero
        doubled = self.func(BlockMatrix([[self.arg, self.arg.diff(symbol)], [zero, self.arg]]))
        return MatMul(BlockMatrix([[one, zero]]), doubled, BlockMatrix([[zero], [one]]))

    def _latex(self, printer: Any) -> str:
        return rf"\{self.scalar_function.__name__}\left({printer._print(self.arg)}\right)"


class MatrixExp(_MatrixFunction):
    """The exponential of a square matrix.

    sympy's `exp(A)` is a scalar, which cannot be multiplied by a matrix or stand in a trace. This can.

    Parameters
    ----------
    matrix : Matrix or MatrixExpr
        A square matrix. Its size may be a symbol.

    Examples
    --------
    >>> from sympy import Matrix
    >>> MatrixExp(Matrix([[0, 3], [0, 0]])).as_explicit()
    Matrix([
    [1, 3],
    [0, 1]])
    """

    scalar_function = sympy.exp

    def _eval_derivative(self, symbol: Symbol) -> MatrixExpr:
        scale, matrix = self.arg.as_coeff_mmul()
        if matrix.has(symbol) or not scale.has(symbol):
            return super()._eval_derivative(symbol)
        return scale.diff(symbol) * matrix * self


class MatrixLog(_MatrixFunction):
    """The principal logarithm of a square matrix: its eigenvalues have imaginary parts between -π and π.

    Parameters
    ----------
    matrix : Matrix or MatrixExpr
        A square matrix with no eigenvalue at zero or on the negative real axis. Its size may be a symbol.

    Examples
    --------
    >>> from sympy import Matrix
    >>> MatrixLog(Matrix([[1, 3], [0, 1]])).as_explicit()
    Matrix([
    [0, 3],
    [0, 0]])
    """

    scalar_function = sympy.log
