"""Gaussian integrals and the special functions that they reduce to, against mpmath."""

import mpmath
import pytest
import sympy as sp
from sympy import I, Rational, exp, log, oo

from sigmacheck.steps import GaussianIntegral, HalfGaussian, Hermite

x, y = sp.symbols("x y", real=True)
N = sp.Symbol("N", integer=True, positive=True)
z = sp.Symbol("z")


def value(expression):
    return complex(expression.n(20))


@pytest.mark.parametrize(
    ("integrand", "low", "high"),
    [
        (x**4 * exp(-3 * x**2), -oo, oo),
        ((x + 2) ** 2 * exp(-(1 + I) * x**2 + (2 - I) * x), -oo, oo),
        ((x - I) ** N * (x + 1) * exp(-N * x**2 / 2), -oo, oo),
        ((2 * x + 3) ** N * exp(-(x**2)), -oo, oo),
        (exp(N * log(x) - N * x**2 / 2 + I * x), 0, oo),
        (x**N * (x - 1) * exp(-(x**2) + x), -oo, 0),
        (sp.sqrt(x) * exp(-(x**2) - x), -oo, oo),
        (sp.cbrt(x) * exp(-(x**2) + x), -oo, 0),
        (exp(-(x**2)) + x * exp(-2 * x**2), 0, oo),
    ],
    ids=str,
)
def test_gaussian_integral_against_quadrature(integrand, low, high):
    function = sp.lambdify(x, integrand.subs(N, 5), "mpmath")
    expected = mpmath.quad(function, [point for point in (-12, -3, 0, 3, 12) if low <= point <= high])
    closed = GaussianIntegral(integrand, (x, low, high)).unfold()
    assert value(closed.subs(N, 5)) == pytest.approx(complex(expected), rel=1e-11)


def test_polynomial_may_couple_the_variables():
    integral = GaussianIntegral((x - y) ** 2 * exp(-(x**2) - y**2), (x, 0, oo), (y, -oo, 0))
    assert value(integral) == pytest.approx(float(sp.pi / 4 + Rational(1, 2)))


def test_growing_gaussian_has_no_value():
    assert GaussianIntegral(exp(-z * x**2), (x, -oo, oo)).unfold().subs(z, -1 + I).doit() is sp.nan


@pytest.mark.parametrize(
    ("integrand", "high", "cause"),
    [
        (exp(-(x**2) - y**2), 1, "must run over"),
        (exp(x**2 - y**2), oo, "not a decaying Gaussian"),
        (exp(-(x**4) - y**2), oo, "not a decaying Gaussian"),
        (exp(-(x**2) - y**2 + x * y), 0, "couples"),
        (sp.sin(x) * exp(-(x**2) - y**2), oo, "neither a polynomial"),
    ],
)
def test_other_integrands_are_refused(integrand, high, cause):
    with pytest.raises(ValueError, match=cause):
        GaussianIntegral(integrand, (x, -oo, high), (y, -oo, oo)).unfold()


ARGUMENTS = [Rational(3, 10), Rational(-7, 2) + I, 5 * I, 60]


@pytest.mark.parametrize("order", [1, 15, 16, 17, 300])
def test_hermite_against_mpmath(order):
    for point in ARGUMENTS:
        with mpmath.workdps(40):
            root = mpmath.sqrt(2)
            expected = mpmath.hermite(order, mpmath.mpmathify(sp.N(point, 40)) / root) / root**order
        assert value(Hermite(order, point) / sp.sympify(expected)) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("order", [Rational(-1, 2), 0, 1, Rational(33, 2), 16, 100])
def test_half_gaussian_is_a_parabolic_cylinder_function(order):
    for point in ARGUMENTS:
        with mpmath.workdps(40):
            k, t = (mpmath.mpmathify(sp.N(number, 40)) for number in (order, point))
            expected = mpmath.gamma(k + 1) * mpmath.exp(t**2 / 4) * mpmath.pcfd(-k - 1, t)
        assert value(HalfGaussian(order, point) / sp.sympify(expected)) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("function", [Hermite, HalfGaussian])
def test_recurrences_and_derivatives_keep_the_value(function):
    point, step = {N: 5, z: Rational(7, 10) + I}, Rational(1, 10**8)
    for stated in (function(N + 2, z), function(N - 3, z), function(N, -z)):
        rewritten = sp.expand_func(stated)
        assert rewritten != stated
        assert value(rewritten.subs(point)) == pytest.approx(value(stated.subs(point)), rel=1e-13)
    slope = (function(N, z + step) - function(N, z - step)) / (2 * step)
    assert value(function(N, z).diff(z).subs(point)) == pytest.approx(value(slope.subs(point)), rel=1e-12)
