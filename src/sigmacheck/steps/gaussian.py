"""Integrals of a Gaussian times powers and a polynomial, in closed form."""

from collections.abc import Callable, Sequence
from functools import cache

import sympy
from sympy import Add, Expr, Mul, S, Symbol, exp, oo, pi, sqrt
from sympy.matrices.expressions.matexpr import MatrixElement

from sigmacheck._binding import is_node, parts_of, substitute
from sigmacheck.steps.explicit import Rows, determinant_of, written_out
from sigmacheck.steps.node import ExactIntegral
from sigmacheck.steps.polynomials import coefficients, exponent_and_rest
from sigmacheck.steps.separable import Coupled, Separable, Weight, plain
from sigmacheck.steps.special import HalfGaussian, whole_line


class GaussianIntegral(ExactIntegral):
    """An `Integral` over lines and half-lines that the checker evaluates exactly.

    The integrand is a polynomial in all the variables times, for each variable q, a weight
    (q - r)**k exp(-A q² + B q), where k may be symbolic or written as k*log(q - r) in the exponent.
    Each q runs over (-oo, oo), (0, oo) or (-oo, 0); on a half-line r is zero. The value is nan
    unless Re A > 0. The polynomial may be written with determinants, traces and other nodes. If all the
    variables run over whole lines and there is no symbolic power, the exponent may be any quadratic form.

    >>> from sympy import symbols
    >>> x, y = symbols("x y", real=True)
    >>> GaussianIntegral((x - y) ** 2 * exp(-(x**2) - y**2), (x, -oo, oo), (y, -oo, oo)).doit()
    pi
    """

    def unfold(self) -> Expr:
        function = in_plain_terms(self.function, self.variables)
        if function.is_Add:
            return Add(*(self.func(term, *self.limits).unfold() for term in function.args))
        try:
            parts = Separable(function, self.variables)
        except Coupled:
            if any(variable_and_side(limit)[1] for limit in self.limits):
                raise
            return _with_squares_completed(function, self.limits)
        lines = [Line(parts.weights[limit[0]], *variable_and_side(limit)) for limit in self.limits]

        def survives(powers: tuple[int, ...]) -> bool:
            return not any(line.is_centred and k % 2 for line, k in zip(lines, powers, strict=True))

        monomials = parts.monomials([line.root for line in lines], survives)
        total = _contracted(monomials, [cache(line.moment) for line in lines])
        return plain(Mul, [parts.constant, *(line.scale for line in lines), total])


def in_plain_terms(function: Expr, variables: Sequence[Symbol]) -> Expr:
    """With those determinants, traces, sums and nodes written out that hold a variable."""
    kinds = (sympy.Determinant, sympy.Trace, sympy.Sum, sympy.Product, MatrixElement)

    def is_packed(part: sympy.Basic) -> bool:
        return isinstance(part, kinds) or (is_node(part) and not part.is_Matrix)

    packed = (part for part in parts_of(function, lambda part: not is_packed(part)) if is_packed(part))
    return substitute(function, {p: written_out(p) for p in packed if p.free_symbols & set(variables)})


def _with_squares_completed(function: Expr, limits: Sequence[sympy.Tuple]) -> Expr:
    """Shift each variable by a multiple of the later ones, so that the exponent falls apart."""
    variables = [limit[0] for limit in limits]
    constant, exponent, polynomial = exponent_and_rest(function, variables)
    terms, count = coefficients(exponent, variables), range(len(variables))
    if any(sum(powers) > 2 for powers in terms):
        raise ValueError(f"the exponent {exponent} couples the variables, and is not quadratic")
    if not polynomial.is_polynomial(*variables):
        raise ValueError(f"the exponent couples the variables, so {polynomial} must be a polynomial")

    def term(*places: int) -> Expr:
        return terms.get(tuple(places.count(k) for k in count), S.Zero)

    original = [[-term(i, j) / (1 if i == j else 2) for j in count] for i in count]
    form, source = [list(row) for row in original], [term(i) for i in count]
    for i in count:
        if form[i][i] == 0:
            raise ValueError(f"the exponent {exponent} is not a decaying Gaussian in {variables[i]}")
        ratios = {j: form[i][j] / form[i][i] for j in count[i + 1 :] if form[i][j] != 0}
        shift = Add(*(ratio * variables[j] for j, ratio in ratios.items()))
        polynomial = substitute(polynomial, {variables[i]: variables[i] - shift})
        for j, ratio in ratios.items():
            source[j] -= ratio * source[i]
            for k in ratios:
                form[j][k] -= ratio * form[i][k]
    squares = Add(*(source[i] * x - form[i][i] * x**2 for i, x in enumerate(variables)))
    value = GaussianIntegral(polynomial * exp(squares), *limits).unfold()
    return where_damped(constant * exp(term()) * value, original)


def where_damped(value: Expr, matrix: Rows) -> Expr:
    """`value` where the Hermitian part of `matrix` is positive definite, and nan elsewhere."""
    size = range(len(matrix))
    part = [[sympy.expand(matrix[i][j] + sympy.conjugate(matrix[j][i])) for j in size] for i in size]
    minors = (determinant_of([row[: k + 1] for row in part[: k + 1]]) for k in size)
    doubts = [sympy.Gt(sympy.re(m, evaluate=False), 0, evaluate=False) for m in minors if not m.is_positive]
    return sympy.Piecewise((value, sympy.And(*doubts, evaluate=False)), evaluate=False) if doubts else value


def variable_and_side(limit: sympy.Tuple) -> tuple[Symbol, int]:
    """The variable, and the sign to which it is confined, or 0."""
    sides = {(-oo, oo): 0, (S.Zero, oo): 1, (-oo, S.Zero): -1}
    if tuple(limit[1:]) not in sides:
        raise ValueError(f"{limit[0]} must run over (-oo, oo), (0, oo) or (-oo, 0)")
    return limit[0], sides[tuple(limit[1:])]


def _contracted(monomials: dict[tuple[int, ...], Expr], moments: list[Callable[[int], Expr]]) -> Expr:
    """The sum of each coefficient times its moments, with common moments taken out."""
    if not moments:
        return monomials.get((), S.Zero)
    by_first: dict[int, dict[tuple[int, ...], Expr]] = {}
    for powers, coefficient in monomials.items():
        by_first.setdefault(powers[0], {})[powers[1:]] = coefficient
    return plain(
        Add, [plain(Mul, [moments[0](k), _contracted(rest, moments[1:])]) for k, rest in by_first.items()]
    )


class Line:
    """The moments of one weight about its root, each to be multiplied by `scale`."""

    def __init__(self, weight: Weight, variable: Symbol, side: int) -> None:
        self.side = side
        self.root, self.power = next(iter(weight.powers.items()), (S.Zero, S.Zero))
        if len(weight.powers) > 1 or (self.root != 0 and side):
            raise ValueError(
                f"the weight of {variable} may vanish at one point, and on a half-line only at 0"
            )
        slope = weight.exponent.diff(variable)
        stiffness = -slope.diff(variable)
        is_quadratic = weight.exponent.is_polynomial(variable) and not stiffness.has(variable)
        if not is_quadratic or stiffness == 0 or stiffness.is_extended_nonpositive:
            raise ValueError(f"the exponent {weight.exponent} is not a decaying Gaussian in {variable}")
        self.width = 1 / sqrt(stiffness)
        self.z = -slope.xreplace({variable: self.root}) * self.width
        self.is_centred = self.z == 0 and self.power == 0 and not side
        self.scale = exp(weight.exponent.xreplace({variable: self.root})) * self.width ** (self.power + 1)
        if not stiffness.is_positive:
            converges = sympy.Gt(sympy.re(stiffness, evaluate=False), 0, evaluate=False)
            self.scale = sympy.Piecewise((self.scale, converges), evaluate=False)

    def moment(self, k: int) -> Expr:
        order = self.power + k
        if self.is_centred:
            standard = S.Zero if k % 2 else sqrt(2 * pi) * sympy.factorial2(k - 1)
        elif self.side:
            standard = S(self.side) ** order * HalfGaussian(order, self.side * self.z)
        else:
            standard = whole_line(order, self.z)
        return self.width**k * standard
