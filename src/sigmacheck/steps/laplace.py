"""Laplace's expansion for any smooth action and prefactor, in coupled variables."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache, reduce
from math import comb
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, Mul, S, Symbol, exp, log, pi, sqrt
from sympy.polys.rings import PolyElement, PolyRing

from sigmacheck.steps.gaussian import in_plain_terms
from sigmacheck.steps.roots import Root
from sigmacheck.steps.smoothness import has_no_value, is_singular, kinks, smooth_near

# The terms of degree 0, 1, 2, … of a power series.
Graded = list[PolyElement]

MOST_TERMS = 50_000
_TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh)


def is_numerical(value: Expr) -> bool:
    return bool(value.has(sympy.Float, Root))


def _cancelled(expression: Expr) -> Expr:
    return sympy.cancel(sympy.together(expression.rewrite(_TRIGONOMETRIC, exp)))


@lru_cache(maxsize=1024)
def vanishes(expression: Expr) -> bool:
    """With floats it need only be so within their rounding."""
    if is_numerical(expression):
        parts = sympy.expand(expression.xreplace({root: root.n(40) for root in expression.atoms(Root)}).n(40))
        tolerance = 1e-9 if expression.has(sympy.Float) else 1e-30
        return all(abs(c) < tolerance for c in _numbers_in(parts))
    if expression.is_number:
        return bool(abs(expression.n(30, maxn=300)) < 1e-200)
    if _cancelled(expression) == 0:
        return True
    return (
        bool(_roots_in(expression))
        and sympy.cancel(sympy.expand(sympy.numer(sympy.together(expression)))) == 0
    )


def _roots_in(expression: Expr) -> list[Expr]:
    return [power for power in expression.atoms(sympy.Pow) if not power.exp.is_Integer]


def _numbers_in(expanded: Expr) -> list[Expr]:
    return [term.as_independent(*expanded.free_symbols, as_Add=False)[0] for term in Add.make_args(expanded)]


@lru_cache(maxsize=1024)
def readable(expression: Expr) -> Expr:
    """The shortest of a few forms. One that vanishes is 0, and a number from a numerical root is a float."""
    if is_numerical(expression):
        return sympy.expand(expression.xreplace({root: root.n(40) for root in expression.atoms(Root)})).n(15)
    if expression.is_number and any(not power.base.is_Atom for power in _roots_in(expression)):
        # Nested roots have no short form, and the search for one takes minutes.
        return S.Zero if vanishes(expression) else expression
    if (cancelled := _cancelled(expression)).is_Rational:
        return cancelled
    forms = [sympy.factor(expression), sympy.factor(cancelled)]
    if expression.is_number:
        forms += [sympy.expand(sympy.radsimp(forms[0])), sympy.expand_complex(forms[0])]
    elif expression.has(*_TRIGONOMETRIC):
        forms += [sympy.factor(form) for form in _in_one_function(expression)]
    return min(forms, key=sympy.count_ops)


def _in_one_function(expression: Expr) -> Iterator[Expr]:
    """Pythagoras' theorem, used in each direction."""
    for odd, even, ratio, sign in ((*_TRIGONOMETRIC[:3], -1), (*_TRIGONOMETRIC[3:], 1)):
        for angle in {function.args[0] for function in expression.atoms(odd, even, ratio)}:
            s, c, t = odd(angle), even(angle), ratio(angle)
            parts = [sympy.expand(p) for p in sympy.fraction(sympy.cancel(expression.xreplace({t: s / c})))]
            for square, value in ((s**2, sign * (c**2 - 1)), (c**2, 1 + sign * s**2)):
                yield parts[0].subs(square, value).expand() / parts[1].subs(square, value).expand()
            yield sympy.cancel(expression.xreplace({s: t * c})).subs(c**2, 1 / (1 - sign * t**2))


class Integrand:
    """`exponential` times `prefactor`, where the logarithm of the former is `exponent`."""

    def __init__(self, integrand: Expr, large: Symbol, variables: Sequence[Symbol]) -> None:
        if not variables or not all(isinstance(variable, Symbol) for variable in variables):
            raise ValueError(f"a saddle gives the value of each variable, and {variables} are not symbols")
        exponents, held, others = [], [], []
        for factor in Mul.make_args(in_plain_terms(S(integrand), variables)):
            base, power = factor.as_base_exp()
            if not factor.has(*variables):
                held.append(factor)
            elif isinstance(factor, exp) or power.has(large):
                exponents.append(power * log(base))
                held.append(factor)
            else:
                others.append(factor)
        self.exponent, self.exponential, self.prefactor = Add(*exponents), Mul(*held), Mul(*others)
        self._large, self._variables = large, variables

    def action_and_rest(self) -> tuple[Expr, Expr]:
        """S and A, where the exponent is N S + A and a constant."""
        if self.prefactor.has(self._large):
            raise ValueError(f"the prefactor {self.prefactor} must not depend on {self._large}")
        terms = Add.make_args(sympy.expand_mul(self.exponent))
        moving = Add(*(term for term in terms if term.has(*self._variables)))
        if (action := moving.diff(self._large)).has(self._large):
            raise ValueError(f"the exponent {self.exponent} must be linear in {self._large}")
        return action, moving.xreplace({self._large: S.Zero})


def stiffness_at(action: Expr, point: Mapping[Symbol, Expr]) -> sympy.Matrix:
    """Minus the matrix of second derivatives, at what must be a saddle point."""
    place = ", ".join(f"{variable} = {value}" for variable, value in point.items())
    slopes = sympy.Matrix([action.diff(variable) for variable in point])
    matrix = -slopes.jacobian(list(point)).xreplace(point)
    if has_no_value(slopes.xreplace(point)) or has_no_value(matrix):
        raise ValueError(f"{action} is not smooth at {place}")
    if not all(vanishes(slope.xreplace(point)) for slope in slopes):
        raise ValueError(f"{place} is not a saddle point of {action}")
    return matrix if is_numerical(matrix) else matrix.applyfunc(readable)


def root_of_determinant(matrix: sympy.Matrix) -> Expr:
    """Of the inverse, as the product of the pivots' roots, so that each contour runs from left to right."""
    minors = [S.One, *(matrix[:k, :k].det(method="berkowitz") for k in range(1, matrix.rows + 1))]
    if any(map(vanishes, minors)):
        raise ValueError(
            "a variable has no stiffness of its own at the saddle: reorder or rotate the variables"
        )
    ratios = (below / minor for below, minor in zip(minors, minors[1:], strict=False))
    return Mul(*(sqrt(ratio if is_numerical(ratio) else readable(ratio)) for ratio in ratios))


class Laplace:
    """The integrand at one saddle."""

    def __init__(self, integrand: Expr, large: Symbol, saddle: Mapping[Symbol, Any]) -> None:
        self._large, self._point = large, {variable: S(value) for variable, value in saddle.items()}
        self._parts = Integrand(integrand, large, list(saddle))
        self._action, self._rest = self._parts.action_and_rest()
        self._stiffness = stiffness_at(smooth_near(self._action, self._point, 2), self._point)
        if vanishes(self._stiffness.det(method="berkowitz")):
            raise ValueError("the saddle is degenerate: see SaddleManifold and merging_saddles")

    def weight(self) -> Expr:
        width = sqrt(2 * pi / self._large) ** len(self._point) * root_of_determinant(self._stiffness)
        height = self._parts.exponential
        if is_singular(height, self._point) or kinks(height, *self._point):
            constant = height.as_independent(*self._point, as_Add=False)[0]
            height = constant * exp(smooth_near(self._parts.exponent, self._point, 0))
        height = height.xreplace(self._point)
        if not is_numerical(height):
            height = Mul(
                *(readable(b) ** readable(k) for b, k in (f.as_base_exp() for f in Mul.make_args(height)))
            )
        return height * width

    def coefficients(self, order: int) -> list[Expr]:
        """With each fluctuation written as y/√N, the terms in N**(-j/2) are polynomials in y."""
        count, depth = len(self._point), 2 * order
        if comb(3 * depth + count, count) > MOST_TERMS:
            raise ValueError(f"order {order} in {count} variables needs more than {MOST_TERMS:,} terms")
        inverse = self._stiffness.adjugate() / self._stiffness.det(method="berkowitz")
        parts = [
            smooth_near(f, self._point, depth + 2) for f in (self._action, self._rest, self._parts.prefactor)
        ]
        taylor = _Taylor(self._point, depth + 2, parts, inverse)
        action, rest, prefactor = taylor.series
        steps = [taylor.ring.one]
        for j in range(1, depth + 1):
            steps.append(sum((action[i + 2] + rest[i]) * steps[j - i] * i for i in range(1, j + 1)) / j)

        @cache
        def moment(powers: tuple[int, ...]) -> PolyElement:
            if not any(powers):
                return taylor.ring.one
            first = next(k for k, power in enumerate(powers) if power)
            left = _lowered(powers, first)
            pairs = (
                taylor.covariance[first][k] * n * moment(_lowered(left, k)) for k, n in enumerate(left) if n
            )
            return sum(pairs, taylor.ring.zero)

        def mean(polynomial: PolyElement) -> Expr:
            grouped: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
            for powers, c in polynomial.items():
                grouped.setdefault(powers[:count], {})[(0,) * count + powers[count:]] = c
            total = sum((moment(p) * taylor.ring(c) for p, c in grouped.items()), taylor.ring.zero)
            return total.as_expr().xreplace(taylor.values)

        return [mean(term) for term in _product(prefactor, steps)[::2]]


def _lowered(powers: tuple[int, ...], place: int) -> tuple[int, ...]:
    return (*powers[:place], powers[place] - 1, *powers[place + 1 :])


def _product(first: Graded, second: Graded) -> Graded:
    return [sum(first[i] * second[k - i] for i in range(k + 1)) for k in range(min(len(first), len(second)))]


class _Taylor:
    """Power series about a point, composed function by function: derivatives of the whole would swell."""

    def __init__(self, point: dict[Symbol, Expr], degree: int, functions: list[Expr], inverse: Any) -> None:
        self._point, self._degree = point, degree
        self._outer, self._series = cache(self._outer_coefficients), cache(self._composed)
        numerical = is_numerical(sympy.Tuple(*point.values()))
        constants = list({*inverse, *(c for function in functions for c in self._constants(function))})
        names = {c: Dummy() for c in constants if numerical and not c.is_Rational}
        inner, elements = sympy.sring([S.One, *(names.get(c, c) for c in constants)], field=True)
        self.values = {name: c for c, name in names.items()}
        self.ring = PolyRing([*(Dummy() for _ in point), *inner.symbols], inner.domain)
        lifted = ({(0,) * len(point) + p: c for p, c in element.items()} for element in elements[1:])
        self._number = dict(zip(constants, map(self.ring, lifted), strict=True))
        self.covariance = [[self._number[c] for c in row] for row in inverse.tolist()]
        self.series = list(map(self._series, functions))

    def _constants(self, node: Expr) -> Iterator[Expr]:
        if node in self._point or not node.has(*self._point):
            yield node.xreplace(self._point)
        elif node.is_Add or node.is_Mul:
            yield from (c for part in node.args for c in self._constants(part))
        else:
            argument, outer = self._outer(node)
            yield from (*outer, *self._constants(argument))

    def _outer_coefficients(self, node: Expr) -> tuple[Expr, list[Expr]]:
        """The one argument that moves, and the Taylor coefficients of the function of it."""
        if node.is_Pow and node.base.has(*self._point) and node.exp.has(*self._point):
            node = exp(node.exp * log(node.base), evaluate=False)
        moving = [part for part in node.args if part.has(*self._point)]
        if len(moving) > 1 or not (node.is_Pow or node.is_Function):
            raise ValueError(f"{node} is not a smooth function of one argument")
        x, body, coefficients = Dummy(), moving[0].xreplace(self._point), []  # type: tuple[Any, Any, list[Expr]]
        function = node.func(*(x if part is moving[0] else part for part in node.args))
        for k in range(self._degree + 1):
            coefficients.append(function.xreplace({x: body}))
            function = sympy.expand(function.diff(x) / (k + 1))
        if has_no_value(listed := sympy.Tuple(*coefficients)) or listed.has(sympy.Derivative, sympy.Subs):
            raise ValueError(f"{node} has no Taylor series at the saddle")
        return moving[0], coefficients

    def _composed(self, node: Expr) -> Graded:
        zeros = [self.ring.zero] * self._degree
        if node in self._point:
            return [
                self._number[self._point[node]],
                self.ring.gens[list(self._point).index(node)],
                *zeros[1:],
            ]
        if not node.has(*self._point):
            return [self._number[node], *zeros]
        if node.is_Add:
            return [sum(terms) for terms in zip(*map(self._series, node.args), strict=True)]
        if node.is_Mul:
            return reduce(_product, map(self._series, node.args))
        argument, outer = self._outer(node)
        shift, total = [self.ring.zero, *self._series(argument)[1:]], [self.ring.zero, *zeros]
        for coefficient in reversed(outer):
            total = _product(total, shift)
            total[0] += self._number[coefficient]
        return total
