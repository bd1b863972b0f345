"""Functions of a matrix."""

from sympy import MatrixExpr


class MatrixExp(MatrixExpr):
    """The exponential of a square matrix."""


class MatrixLog(MatrixExpr):
    """The principal logarithm of a square matrix."""
