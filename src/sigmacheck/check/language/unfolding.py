"""Rewrite a side, as it was stated, into plain scalar expressions."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import sympy
from sympy import Basic, DiracDelta, Expr, ImmutableMatrix, Integral, MatrixSymbol, Symbol
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.matrices.utilities import dotprodsimp

from sigmacheck._binding import bound_by, is_node, parts_of, substitute, unfolded_once, varied_by
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.whole_matrices import Entrywise, computed_entries, is_computed, symbolic_power
from sigmacheck.check.numeric.balls import Unsupported

# Importing `Derivation` comes here, and so the guard stands before a script builds its claims.

LARGEST_MATRIX = 12

# Rebuilding these with evaluation on can take sympy minutes, and the checker does not need it.
_KEPT_AS_WRITTEN = (sympy.re, sympy.im, sympy.Abs, sympy.conjugate, sympy.sign, sympy.arg)


def entry_symbols(matrix: MatrixSymbol, rows: int, columns: int) -> ImmutableMatrix:
    return ImmutableMatrix(rows, columns, lambda i, j: Symbol(f"{matrix.name}[{i},{j}]"))


def unfold(stated: Basic, case: Mapping[Symbol, Expr]) -> Expr | ImmutableMatrix:
    """`stated` at the listed values in `case`, with every node and matrix written out."""
    _refuse_namesakes(stated)
    exact = _substituted(exact_where_meant(stated), case)
    return _rewritten(_rewritten(exact, _unfold_node, {}), _write_out, {})


def _refuse_namesakes(stated: Basic) -> None:
    """A symbol that only looks like the variable of an integral is a constant to it, which nobody means."""
    for node in parts_of(stated):
        for variable in (*bound_by(node), *varied_by(node)):
            for other in node.free_symbols - {variable}:
                if type(other) is type(variable) and not other.is_Dummy and str(other) == str(variable):
                    raise Unsupported(
                        f"two different symbols are named {other}: the {type(node).__name__} runs over "
                        f"{sympy.srepr(variable)}, and holds {sympy.srepr(other)}"
                    )


def _rebuilt(node: Basic, arguments: Sequence[Basic]) -> Basic:
    if all(new is old for new, old in zip(arguments, node.args, strict=True)):
        return node
    if isinstance(node, _KEPT_AS_WRITTEN):
        return node.func(*arguments, evaluate=False)
    return node.func(*arguments)


def _substituted(node: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    return substitute(node, values, _rebuilt)


def _rewritten(node: Basic, rule: Callable[[Basic], Basic | None], seen: dict[Basic, Basic]) -> Basic:
    """Apply `rule` from the outside in. It returns None where it has nothing to say."""
    if node not in seen:
        replacement = rule(node)
        if replacement is None:
            seen[node] = _rebuilt(node, [_rewritten(argument, rule, seen) for argument in node.args])
        else:
            seen[node] = replacement
    return seen[node]


def _unfold_node(node: Basic) -> Basic | None:
    if hasattr(node, "unfold"):
        return _rewritten(unfolded_once(node), _unfold_node, {})
    if isinstance(node, (sympy.Sum, sympy.Product)) and _is_written_term_by_term(node):
        *inner, (index, first, last) = node.limits
        body = node.func(node.function, *inner) if inner else node.function
        terms = [_term(body, {index: sympy.Integer(k)}) for k in range(first, last + 1)]
        return sympy.Add(*terms) if isinstance(node, sympy.Sum) else sympy.Mul(*terms)
    return None


def _is_written_term_by_term(node: sympy.Sum | sympy.Product) -> bool:
    *inner, (_, first, last) = node.limits
    if not (first.is_Integer and last.is_Integer and first <= last < first + LARGEST_MATRIX):
        return False
    is_nested = inner or node.function.has(sympy.Sum, sympy.Product)
    # An index or a size has to be a number before a matrix or a node is written out.
    return not is_nested or node.has(MatrixElement, sympy.Determinant) or any(map(is_node, parts_of(node)))


def _term(body: Basic, value: Mapping[Symbol, Expr]) -> Basic:
    term = _substituted(body, value)
    unfolded = _rewritten(term, _unfold_node, {})
    # A node may depend on a symbol that is not among its arguments.
    return unfolded if term.free_symbols.isdisjoint(value) else _substituted(unfolded, value)


def _write_out(node: Basic) -> Basic | None:
    def inner(part: Basic) -> Basic:
        return _rewritten(part, _write_out, {})

    if isinstance(node, Symbol) and not node.is_commutative:
        raise Unsupported(f"{node} does not commute: use a MatrixSymbol")
    if isinstance(node, sympy.Trace):
        return inner(node.arg).trace()
    if isinstance(node, sympy.Determinant):
        with dotprodsimp(False):  # tidying the result costs far more than the check
            return inner(node.arg).det(method="laplace")
    if isinstance(node, MatrixElement):
        return MatrixElement(inner(node.parent), node.i, node.j)
    if isinstance(node, sympy.MatrixExpr):
        return _explicit(node, inner)
    if isinstance(node, Integral) and node.function.has(DiracDelta):
        integrand = inner(node.function).replace(_is_derivative_of_delta, lambda part: part.doit())
        return _sifted(Integral(_at_simple_roots(integrand, node.limits[0][0]), *node.limits))
    if isinstance(node, sympy.Function) and any(getattr(a, "is_Matrix", False) for a in node.args):
        raise Unsupported(f"{node.func} of a matrix has no numerical method")
    return None


def _explicit(node: sympy.MatrixExpr, inner: Callable[[Basic], Basic]) -> ImmutableMatrix:
    if isinstance(node, sympy.MatrixBase) and node.cols == 1:
        return node.applyfunc(inner)  # a column costs only its length, and an operator becomes a long one
    if not all(sympy.sympify(size).is_Integer and size <= LARGEST_MATRIX for size in node.shape):
        raise Unsupported(f"{node} needs a size of at most {LARGEST_MATRIX}, not {node.shape}")
    if isinstance(node, sympy.MatrixBase):
        return node.applyfunc(inner)
    if isinstance(node, MatrixSymbol):
        return entry_symbols(node, *node.shape)
    if is_computed(node):
        return computed_entries(node, inner)
    if isinstance(node, Entrywise):
        calculus = node.args[0]
        body, *rest = calculus.args
        return inner(Entrywise(body)).applyfunc(lambda entry: inner(calculus.func(entry, *rest)))
    if isinstance(node, sympy.MatPow):
        base, exponent = inner(node.base), inner(node.exp)
        if not exponent.is_Integer:
            return symbolic_power(base, exponent)
        if exponent < 0:
            with dotprodsimp(False):
                base = base.adjugate(method="laplace") / base.det(method="laplace")
        return reduce(lambda a, b: a * b, [base] * abs(exponent), ImmutableMatrix.eye(base.rows))
    if isinstance(node, sympy.MatMul):
        return reduce(lambda a, b: a * b, map(inner, node.args))
    if isinstance(node, sympy.MatAdd):
        return reduce(lambda a, b: a + b, map(inner, node.args))
    if hasattr(node, "variables"):
        return inner(node.as_explicit())
    parts = (inner(part) if part.is_Matrix else part for part in node.args)
    return inner(node.func(*parts).as_explicit())


def _is_derivative_of_delta(node: Basic) -> bool:
    return isinstance(node, sympy.Derivative) and node.has(DiracDelta)


def _at_simple_roots(integrand: Expr, variable: Symbol) -> Expr:
    """δ of a polynomial as a sum over its roots, where the assumptions show them to be real and simple."""
    sums = {}
    for delta in integrand.atoms(DiracDelta):
        polynomial = delta.args[0].as_poly(variable) if len(delta.args) == 1 else None
        if polynomial is None or not 2 <= polynomial.degree() <= 4:
            continue
        roots = sympy.roots(polynomial, cubics=False, quartics=False)
        if len(roots) == polynomial.degree() and all(root.is_real for root in roots):
            slope = polynomial.diff(variable)
            sums[delta] = sympy.Add(*(DiracDelta(variable - r) / sympy.Abs(slope.eval(r)) for r in roots))
    return integrand.xreplace(sums)


def _sifted(integral: Integral) -> Expr | None:
    """Take each δ(ax + b), or derivative of it, out of the innermost integral. Quadrature does the rest."""
    (variable, *bounds), *outer = integral.limits
    deltas = [delta for delta in integral.function.atoms(DiracDelta) if delta.has(variable)]
    if len(bounds) != 2 or not deltas:
        return integral
    low, high = bounds
    marks = {delta: sympy.Dummy() for delta in deltas}
    marked = integral.function.xreplace(marks)
    smooth = marked.xreplace(dict.fromkeys(marks.values(), sympy.S.Zero))
    value = smooth if smooth == 0 else Integral(smooth, integral.limits[0])
    for delta, mark in marks.items():
        slope, weight = delta.args[0].diff(variable), marked.diff(mark)
        if slope.has(variable) or weight.has(*marks.values()):
            raise Unsupported(f"{delta} must enter linearly, and with a linear argument")
        for order in delta.args[1:]:
            weight = weight.diff(variable, order) / (-slope) ** order
        root = -delta.args[0].subs(variable, 0) / slope
        inside = sympy.Heaviside(high - root) - sympy.Heaviside(low - root)
        value += inside * substitute(weight, {variable: root}) / sympy.Abs(slope)
    return Integral(value, *outer) if outer else value
