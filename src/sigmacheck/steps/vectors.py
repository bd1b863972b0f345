"""Integrals over complex vectors."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, MatrixSymbol, Mul, S, Symbol, exp, factorial, oo, pi

from sigmacheck._binding import substitute
from sigmacheck.steps.explicit import whole, written_out
from sigmacheck.steps.gaussian import GaussianIntegral, where_damped
from sigmacheck.steps.grassmann import linearly
from sigmacheck.steps.node import Node
from sigmacheck.steps.polynomials import Coefficients, coefficients, exponent_and_rest, from_coefficients


class VectorIntegral(Node):
    """∫ ∏ d(Re S) d(Im S) f over all the entries of a complex `MatrixSymbol` S.

    Either f is a polynomial times the exponential of a form S̄ M S + b S + S̄ c, or it is a polynomial
    in the squared length q of S times exp(-A q² + B q). It may hold Grassmann variables. The value is
    nan unless the integral converges absolutely.

    >>> S, a = MatrixSymbol("S", 2, 1), Symbol("a", positive=True)
    >>> length = sympy.Trace(S.adjoint() * S)
    >>> VectorIntegral(length * exp(-a * length), S).doit()
    2*pi**2/a**3
    """

    def __new__(cls, integrand: Any, vectors: MatrixSymbol) -> "VectorIntegral":
        if not isinstance(vectors, MatrixSymbol):
            raise ValueError(f"a VectorIntegral runs over a MatrixSymbol, not over {vectors}")
        return Expr.__new__(cls, S(integrand), vectors)

    def _eval_is_commutative(self) -> bool:
        return bool(self.args[0].is_commutative)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    @lru_cache(maxsize=64)  # noqa: B019
    def unfold(self) -> Expr:
        integrand, vectors = self.args
        entries = [vectors[i, j] for i in range(whole(vectors.rows)) for j in range(whole(vectors.cols))]
        z, bars = ([Dummy() for _ in entries] for _ in range(2))
        names = dict(zip([*entries, *map(sympy.conjugate, entries)], [*z, *bars], strict=True))
        scalar = substitute(written_out(integrand), names)
        return Add(*(linearly(lambda f: _integral(f, z, bars), term) for term in Add.make_args(scalar)))

    def _latex(self, printer: Any) -> str:
        name = printer._print(self.args[1])
        return rf"\int d{name}^R d{name}^I\, \left({printer._print(self.args[0])}\right)"


def _integral(integrand: Expr, z: list[Dummy], bars: list[Dummy]) -> Expr:
    variables = [*z, *bars]
    constant, exponent, polynomial = exponent_and_rest(integrand, variables)
    terms = _tidied(coefficients(exponent, variables))
    if all(sum(powers[: len(z)]) <= 1 and sum(powers[len(z) :]) <= 1 for powers in terms):
        return constant * complex_gaussian(from_coefficients(terms, variables), polynomial, z, bars)
    q = Dummy(positive=True)
    radial, weight = (
        _of_length(p, q, z, bars) for p in (_tidied(coefficients(polynomial, variables)), terms)
    )
    sphere = pi ** len(z) / factorial(len(z) - 1) * q ** (len(z) - 1)
    return constant * GaussianIntegral(sphere * radial * exp(weight), (q, 0, oo)).unfold()


def _tidied(terms: Coefficients) -> Coefficients:
    return {powers: expanded for powers, c in terms.items() if (expanded := sympy.expand_mul(c)) != 0}


def _of_length(terms: Coefficients, q: Dummy, z: list[Dummy], bars: list[Dummy]) -> Expr:
    """The polynomial as a function of q = Σ z̄z, after making sure that it is one."""
    on_axis = {p[0]: c for p, c in terms.items() if p[0] == p[len(z)] and sum(p) == 2 * p[0]}
    length = Add(*(a * b for a, b in zip(z, bars, strict=True)))
    isotropic = coefficients(Add(*(c * length**k for k, c in on_axis.items())), [*z, *bars])
    if any(sympy.expand(terms.get(p, 0) - isotropic.get(p, 0)) != 0 for p in {*terms, *isotropic}):
        raise ValueError("the integrand is neither a Gaussian in z̄z nor a function of the length alone")
    return Add(*(c * q**k for k, c in on_axis.items()))


def complex_gaussian(exponent: Expr, polynomial: Expr, z: Sequence[Symbol], bars: Sequence[Symbol]) -> Expr:
    """Complete the square in one complex variable after another, so that no determinant is assumed."""
    damping = [[-exponent.diff(bar).diff(variable) for variable in z] for bar in bars]
    scale = []
    for pair in zip(z, bars, strict=True):
        terms = coefficients(exponent, pair)
        a, b, c, rest = (terms.get(powers, S.Zero) for powers in [(1, 1), (1, 0), (0, 1), (0, 0)])
        if a == 0:
            raise ValueError("the integral diverges: nothing damps one of the variables")
        shifted = substitute(polynomial, {pair[0]: pair[0] - c / a, pair[1]: pair[1] - b / a})
        moments = coefficients(shifted, pair).items()
        polynomial = Add(*(weight * factorial(j) / (-a) ** j for (j, k), weight in moments if j == k))
        exponent = rest - b * c / a
        scale.append(-pi / a)
    return where_damped(Mul(*scale) * exp(exponent) * polynomial, damping)
