"""Matrix expressions that are computed as a whole, in ball arithmetic, and not written out in entries."""

import operator
from collections.abc import Callable
from functools import cache, lru_cache, reduce
from typing import Any

import sympy
from flint import acb, acb_mat
from sympy import Basic, Dummy, Expr, ImmutableMatrix, Lambda, MatrixExpr, Symbol
from sympy.matrices.expressions.matexpr import MatrixElement

from sigmacheck.check.language.bundles import bundle
from sigmacheck.check.numeric import matrix_functions
from sigmacheck.check.numeric.program import Program

_ALGEBRA = (sympy.MatMul, sympy.MatAdd, sympy.MatPow, sympy.Transpose, sympy.Adjoint)


class Unevaluated(MatrixExpr):
    """A matrix of the checker's own making, which sympy must leave as it is."""

    def __new__(cls, *arguments: Any) -> "Unevaluated":
        return Basic.__new__(cls, *map(sympy.sympify, arguments))

    def doit(self, **hints: Any) -> "Unevaluated":
        return self

    def _entry(self, i: Any, j: Any, **hints: Any) -> Expr:
        return MatrixElement(self, i, j)


class Computed(Unevaluated):
    """Its first argument says what is done to the others, of which the first is a matrix of its shape."""

    @property
    def shape(self) -> tuple[Expr, Expr]:
        return self.args[1].shape

    def on_matrices(self, *operands: Any) -> acb_mat:
        raise NotImplementedError


class Whole(Computed):
    """`Whole(0, A)` is A, which is then not written out."""

    def on_matrices(self, *operands: Any) -> acb_mat:
        return operands[0]


class FunctionOf(Computed):
    """`FunctionOf(Lambda((x, *parameters), f), A, *parameters)` is f with the matrix A in the place of x."""

    @classmethod
    def of(cls, function: Expr, variable: Symbol, matrix: MatrixExpr) -> "FunctionOf":
        parameters = sorted(function.free_symbols - {variable}, key=str)
        return cls(Lambda((variable, *parameters), function), matrix, *parameters)

    def on_matrices(self, *operands: Any) -> acb_mat:
        return function_of(self.args[0], *operands)

    def _sympystr(self, printer: Any) -> str:
        name = Symbol(printer._print(self.args[1]))
        return str(printer._print(self.args[0](name, *self.args[2:])))


class Entrywise(Unevaluated):
    """A sum, an integral, a derivative or a limit of a matrix, which sympy takes for a scalar."""

    def __new__(cls, calculus: Basic) -> Any:
        return calculus if calculus.is_Matrix else Basic.__new__(cls, calculus)

    @property
    def shape(self) -> tuple[Expr, Expr]:
        return Entrywise(self.args[0].args[0]).shape

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.args[0]))


def function_of(function: Lambda, matrix: acb_mat, *parameters: acb) -> acb_mat:
    """Exponentials and their sums need no eigenvalues."""
    kind = type(function.expr)
    if kind is sympy.exp:
        return matrix_functions.exponential(matrix)
    if kind in (sympy.cos, sympy.sin, sympy.cosh, sympy.sinh):
        turn = acb(0, 1) if kind in (sympy.cos, sympy.sin) else acb(1)
        up, down = (matrix_functions.exponential(matrix * way) for way in (turn, -turn))
        return (up + down) / 2 if kind in (sympy.cos, sympy.cosh) else (up - down) / (2 * turn)
    return matrix_functions.of_eigenvalues(lambda value: _compiled(function)(value, *parameters), matrix)


@lru_cache(maxsize=256)
def _compiled(function: Lambda) -> Program:
    return Program(function.expr, function.variables)


def is_operation(node: Basic) -> bool:
    return isinstance(node, (*_ALGEBRA, Computed)) or hasattr(node, "scalar_function")


def operands(node: Basic) -> tuple[Basic, ...]:
    return tuple(node.args[isinstance(node, Computed) :])


def is_computed(node: Basic) -> bool:
    """Whether an operation has no formula for its entries, or is applied to one that has none."""
    if not is_operation(node):
        return False
    if not isinstance(node, _ALGEBRA) or (isinstance(node, sympy.MatPow) and not node.exp.is_integer):
        return True
    return any(map(is_computed, node.args))


def value(whole: Basic, leaf: Callable[[Any], Any]) -> acb_mat:
    """`leaf` gives the balls of each scalar, and of each matrix that is no operation."""

    @cache
    def visit(node: Any) -> Any:
        if not is_operation(node):
            return leaf(node)
        parts = [visit(part) for part in operands(node)]
        if isinstance(node, Computed):
            return node.on_matrices(*parts)
        if isinstance(node, sympy.MatPow):
            return matrix_functions.power(*parts)
        if isinstance(node, (sympy.Transpose, sympy.Adjoint)):
            return (
                parts[0].transpose()
                if isinstance(node, sympy.Transpose)
                else matrix_functions.adjoint(*parts)
            )
        if isinstance(node, _ALGEBRA):
            return reduce(operator.mul if isinstance(node, sympy.MatMul) else operator.add, parts)
        return function_of(_as_lambda(node.scalar_function), *parts)

    return visit(whole)


@cache
def _as_lambda(function: Any) -> Lambda:
    variable = Dummy()
    return Lambda(variable, function(variable))


def computed_entries(whole: MatrixExpr, written_out: Callable[[Basic], Basic]) -> ImmutableMatrix:
    """Each entry of `whole` as a function of the entries and the scalars that it is made of."""
    leaves = {leaf: written_out(leaf) for leaf in _leaves(whole)}
    arguments = list(
        dict.fromkeys(x for part in leaves.values() for x in (part if part.is_Matrix else [part]))
    )
    places = {argument: place for place, argument in enumerate(arguments)}
    layout = tuple(
        (leaf, part.shape, tuple(map(places.__getitem__, part)))
        if part.is_Matrix
        else (leaf, (), (places[part],))
        for leaf, part in leaves.items()
    )
    entry, (rows, columns) = _entry_function(whole, layout), whole.shape
    return ImmutableMatrix(rows, columns, [entry(place, *arguments) for place in range(rows * columns)])


def _leaves(node: Basic) -> list[Basic]:
    return [leaf for part in operands(node) for leaf in _leaves(part)] if is_operation(node) else [node]


@lru_cache(maxsize=1024)
def _entry_function(whole: Basic, layout: tuple[tuple[Basic, tuple[int, ...], tuple[int, ...]], ...]) -> Any:
    def compute(*balls: acb) -> list[acb]:
        known = {
            leaf: acb_mat(*shape, [balls[place] for place in places]) if shape else balls[places[0]]
            for leaf, shape, places in layout
        }
        return list(value(whole, known.__getitem__).entries())

    return bundle("MatrixEntry", compute)


def symbolic_power(base: ImmutableMatrix, exponent: Expr) -> ImmutableMatrix:
    """Equal powers get the same entries wherever they stand, so that a proof can cancel them."""
    entry = _power_function(base.rows)
    return ImmutableMatrix(*base.shape, [entry(place, exponent, *base) for place in range(len(base))])


@cache
def _power_function(size: int) -> Any:
    def compute(exponent: acb, *entries: acb) -> list[acb]:
        return list(matrix_functions.power(acb_mat(size, size, entries), exponent).entries())

    return bundle("PowerEntry", compute)
