"""Read as a matrix what sympy takes for a scalar that does not commute: exp(A), [A, B], a sum of matrices."""

from collections.abc import Mapping
from functools import cache

import sympy
from sympy import Basic, Dummy, Identity, MatAdd, MatMul, MatPow, MatrixExpr

from sigmacheck._binding import bound_by, is_node, varied_by
from sigmacheck.check.language.stand_ins.quantum import quantum_name
from sigmacheck.check.language.whole_matrices import Entrywise, FunctionOf
from sigmacheck.check.numeric.balls import Unsupported

_LINEAR = (sympy.Sum, sympy.Integral, sympy.Derivative, sympy.Limit, sympy.Subs)
NOT_ANALYTIC = (sympy.Abs, sympy.re, sympy.im, sympy.arg, sympy.sign, sympy.floor, sympy.ceiling)


def as_matrices(expression: Basic, known: Mapping[Basic, MatrixExpr]) -> Basic:
    """`known` has the matrices that take the place of operators."""

    @cache
    def visit(node: Basic) -> Basic:
        if node in known:
            return known[node]
        if node.is_Matrix or is_node(node) or not node.args:
            return node
        parts = [visit(part) for part in node.args]
        if any(part.is_Matrix for part in parts) and (read := _read(node, parts)) is not None:
            return read
        return node if tuple(parts) == node.args else node.func(*parts)

    return visit(expression)


def _read(node: Basic, parts: list[Basic]) -> Basic | None:
    matrices = [part for part in parts if part.is_Matrix]
    first, name = parts[0], quantum_name(node)
    if node.is_Add:
        return MatAdd(
            *(part if part.is_Matrix else MatMul(part, Identity(matrices[0].rows)) for part in parts)
        )
    if node.is_Mul:
        return MatMul(*parts)
    if name in ("Commutator", "AntiCommutator") and len(matrices) == 2:
        return MatAdd(MatMul(*parts), MatMul(-1 if name == "Commutator" else 1, *parts[::-1]))
    if name == "Tr" and not parts[1]:
        return sympy.Trace(first)
    if isinstance(node, _LINEAR):
        return (
            Entrywise(node.func(*parts))
            if len(matrices) == 1 and first.is_Matrix and _by_scalars(node)
            else None
        )
    if isinstance(node, sympy.adjoint):
        return sympy.Adjoint(first)
    if isinstance(node, sympy.transpose):
        return sympy.Transpose(first)
    if isinstance(node, sympy.conjugate):
        return sympy.Adjoint(sympy.Transpose(first))
    if not (node.is_Pow or isinstance(node, sympy.Function)):
        return None
    if len(matrices) > 1 or isinstance(node, NOT_ANALYTIC) or matrices[0].rows != matrices[0].cols:
        raise Unsupported(f"{node} is not an analytic function of one square matrix")
    if node.is_Pow and first.is_Matrix:
        return MatPow(*parts)
    x = Dummy()
    if node.is_Pow:
        return FunctionOf.of(sympy.exp(x), x, MatMul(sympy.log(first), parts[1]))
    return FunctionOf.of(node.func(*(x if part.is_Matrix else part for part in parts)), x, matrices[0])


def _by_scalars(node: Basic) -> bool:
    variables = (*bound_by(node), *varied_by(node))
    return all(variable.is_commutative and not variable.is_Matrix for variable in variables)
