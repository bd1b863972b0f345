"""Matrices of any size are written out, entry by entry, only at the smallest sizes. Larger ones are numbers.

A false claim can hold at every size up to its degree: det 2A = (n² - n + 2) det A does for n = 1, 2 and 3.
"""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle

import sympy
from flint import acb, acb_mat
from sympy import Basic, Expr, MatrixExpr, MatrixSymbol, Symbol

from sigmacheck._binding import parts_of
from sigmacheck.check.language import whole_matrices
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.points import completed, typical
from sigmacheck.check.language.unfolding import LARGEST_MATRIX, entry_symbols
from sigmacheck.check.numeric.exact import CALCULUS
from sigmacheck.check.numeric.matrix_functions import built
from sigmacheck.check.numeric.program import Program

_OF_A_MATRIX = (sympy.Trace, sympy.Determinant)
_CONSTANT = (sympy.Identity, sympy.ZeroMatrix)
_LEAST_TOP_SIZE = 5
_MORE_DRAWS = 60
_SCALES = (1, 1, 1, 30, sympy.Rational(1, 100))
_KINKED = (sympy.Abs, sympy.sign, sympy.arg, sympy.log, sympy.Max, sympy.Min, sympy.Piecewise)


def larger_matrices(domain: Domain, stated: Sequence[Basic], base: Point) -> Iterator[Point]:
    """Points at the sizes past those that are written out, up to and beyond the degree of the claim."""
    yield from _more_draws(domain, stated)
    if not domain.unlisted_sizes:
        return
    first = max(domain.listed[size][-1] for size in domain.unlisted_sizes) + 1
    own = [
        int(constant) + 1
        for constant in domain.constants
        if constant.is_Integer and constant < LARGEST_MATRIX
    ]
    degree = max(_degree(side, domain.unlisted_sizes) for side in stated)
    last = (
        min(max(degree + 2, _LEAST_TOP_SIZE, *own), LARGEST_MATRIX) if all(map(is_algebra, stated)) else first
    )
    scalars = {symbol: base[symbol] for symbol in (*domain.listed, *domain.free)}
    groups = [
        domain.unlisted_sizes,
        *([size] for size in domain.unlisted_sizes if len(domain.unlisted_sizes) > 1),
    ]
    for count in range(first, last + 1):
        for group in groups:
            point = scalars | dict.fromkeys(group, sympy.Integer(count))
            if all(domain.admits(size, point[size], point, listed=False) for size in group):
                whole = completed(domain, point)
                yield from [whole] * domain.region.contains(whole)


def _more_draws(domain: Domain, stated: Sequence[Basic]) -> list[Point]:
    """No search finds where an eigenvalue crosses a cut, or the rank of a projector changes. Chance must."""
    parts = parts_of(sympy.Tuple(*stated))
    is_computed = any(map(whole_matrices.is_computed, parts))
    has_kinks = any(isinstance(part, _KINKED) and part.has(MatrixSymbol) for part in parts)
    is_dear = any(isinstance(part, CALCULUS) for part in parts)
    if is_dear or not (is_computed or (has_kinks and all(map(is_algebra, stated)))):
        return []
    other = copy.copy(domain)
    other.seed += "/more matrices"
    scalars = {*domain.listed, *domain.free}
    return [
        {
            symbol: value if symbol in scalars else sympy.expand(value * scale)
            for symbol, value in point.items()
        }
        for point, scale in zip(typical(other, _MORE_DRAWS)[:_MORE_DRAWS], cycle(_SCALES))
    ]


def is_algebra(node: Basic) -> bool:
    """Whether `node` is made of sums, products, functions, traces and determinants of whole matrices."""
    if isinstance(node, (MatrixSymbol, *_CONSTANT)):
        return True
    if hasattr(node, "unfold") or (isinstance(node, CALCULUS) and node.has(MatrixExpr)):
        return False
    takes_matrices = isinstance(node, _OF_A_MATRIX) or whole_matrices.is_operation(node)
    if not takes_matrices and any(isinstance(part, MatrixExpr) for part in (node, *node.args)):
        return False
    return all(map(is_algebra, node.args))


def values(
    stated: Basic, point: Point, given: Mapping[Symbol, Expr], number: Callable[[Expr], acb]
) -> list[acb]:
    """The entries of a side for which `is_algebra` holds."""
    scalars = {symbol: number(value) for symbol, value in point.items()}

    def scalar(node: Basic) -> acb:
        names = {part: sympy.Dummy() for part in node.atoms(*_OF_A_MATRIX)}
        known = [matrix(p.arg).trace() if isinstance(p, sympy.Trace) else matrix(p.arg).det() for p in names]
        return Program(node.xreplace(names), [*scalars, *names.values()], given)(*scalars.values(), *known)

    def leaf(node: Basic) -> acb | acb_mat:
        if not node.is_Matrix:
            return scalar(node)
        rows, columns = (int(sympy.S(size).xreplace(point)) for size in node.shape)
        if isinstance(node, MatrixSymbol):
            return acb_mat(rows, columns, [scalars[entry] for entry in entry_symbols(node, rows, columns)])
        return built(rows, columns, lambda i, j: int(i == j and isinstance(node, sympy.Identity)))

    def matrix(node: MatrixExpr) -> acb_mat:
        return whole_matrices.value(node, leaf)

    exact = exact_where_meant(stated)
    return list(matrix(exact).entries()) if exact.is_Matrix else [scalar(exact)]


def _degree(node: Basic, sizes: Sequence[Symbol]) -> int:
    """In the matrices and their sizes together."""
    if isinstance(node, MatrixSymbol) or node in sizes:
        return 1
    if isinstance(node, _CONSTANT):
        return 0
    degrees = [_degree(part, sizes) for part in node.args]
    if isinstance(node, (sympy.Pow, sympy.MatPow)) and node.exp.is_Integer:
        return degrees[0] * abs(int(node.exp))
    return max(degrees, default=0) if isinstance(node, (sympy.Add, sympy.MatAdd)) else sum(degrees)
