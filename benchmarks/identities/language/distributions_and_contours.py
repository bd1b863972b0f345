"""Principal values, ±i0, contours, Matsubara sums, and identities between distributions."""

from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    Ei,
    Heaviside,
    I,
    Integral,
    Limit,
    Rational,
    Sum,
    Symbol,
    asinh,
    besselj,
    conjugate,
    cos,
    cosh,
    coth,
    erfi,
    exp,
    li,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
    symbols,
    tanh,
)

from identities.pairs import a, b, half, half_line, k, line, pair, t, u, unit, x, y, z
from sigmacheck.steps import ContourIntegral, MatsubaraSum, PrincipalValue

eps, T = symbols("epsilon T", positive=True)
omega = Symbol("omega", real=True)
delta, turn = DiracDelta, (t, 0, 2 * pi)


def at_zero(expression):
    return Limit(expression, eps, 0, "+")


def fermions(term):
    return MatsubaraSum(term, omega, T, "fermi")


def bosons(term):
    return MatsubaraSum(term, omega, T, "bose")


PAIRS = [
    pair(
        "P: across a pole",
        PrincipalValue(1 / (x - y), unit),
        log((1 - y) / y),
        {y: (0, 1)},
        twin=log(y / (1 - y)),
    ),
    pair("P: Hilbert transform", PrincipalValue(1 / ((x**2 + 1) * (x - y)), line), -pi * y / (1 + y**2)),
    pair("P: wave", PrincipalValue(exp(I * a * x) / x, line), I * pi, twin=2 * I * pi),
    pair("P: exponential integral", PrincipalValue(exp(x) / x, (x, -oo, a)), Ei(a)),
    pair(
        "P: semicircle",
        PrincipalValue(sqrt(4 - x**2) / (y - x), (x, -2, 2)),
        pi * y,
        {y: (-2, 2)},
        twin_where={y: (-3, 3)},
    ),
    pair(
        "i0: level in a band",
        at_zero(Integral(1 / (y - x + I * eps), (x, -1, 1))),
        log((1 + y) / (1 - y)) - I * pi,
        {y: (-half, half)},
        twin=log((1 + y) / (1 - y)) + I * pi,
    ),
    pair("i0: Gaussian", at_zero(Integral(exp(-(x**2)) / (x - I * eps), line)), I * pi, twin=-I * pi),
    pair("contour: residue", ContourIntegral(exp(a * z) / z**3, z, exp(I * t), turn), I * pi * a**2),
    pair(
        "contour: pole inside",
        ContourIntegral(1 / (z - y), z, exp(I * t), turn),
        2 * pi * I,
        {y: (-1, 1)},
        twin_where={y: (-1, 2)},
    ),
    pair(
        "contour: not analytic",
        ContourIntegral(conjugate(z), z, a * exp(I * t), turn),
        2 * pi * I * a**2,
        twin=0,
    ),
    pair(
        "Matsubara: Fermi function",
        at_zero(fermions(exp(I * omega * eps) / (I * omega - x))),
        1 / (exp(x / T) + 1),
        twin=-tanh(x / (2 * T)) / 2,
    ),
    pair(
        "Matsubara: Bose function",
        at_zero(bosons(exp(I * omega * eps) / (I * omega - a))),
        -1 / (exp(a / T) - 1),
        twin_lhs=at_zero(bosons(exp(-I * omega * eps) / (I * omega - a))),
    ),
    pair(
        "Matsubara: symmetric",
        fermions(1 / (I * omega - x)),
        -tanh(x / (2 * T)) / 2,
        twin=1 / (exp(x / T) + 1),
    ),
    pair(
        "Matsubara: oscillator",
        bosons(1 / (omega**2 + a**2)),
        coth(a / (2 * T)) / (2 * a),
        twin=tanh(a / (2 * T)) / (2 * a),
    ),
    pair("δ: scaling", delta(y * x), delta(x) / Abs(y), twin=delta(x) / y),
    pair(
        "δ: two roots",
        delta(x**2 - a**2),
        (delta(x - a) + delta(x + a)) / (2 * a),
        twin=delta(x - a) / (2 * a),
    ),
    pair("δ: x times its derivative", x * delta(x, 1), -delta(x), twin=delta(x)),
    pair("δ: slope of a step", Derivative(Heaviside(x), x), delta(x), twin=delta(x) / 2),
    pair(
        "δ: Green function",
        Derivative(exp(-a * Abs(x)), x, 2),
        a**2 * exp(-a * Abs(x)) - 2 * a * delta(x),
        twin=a**2 * exp(-a * Abs(x)) - a * delta(x),
    ),
    pair(
        "δ: Sokhotski-Plemelj",
        at_zero(1 / (x + I * eps)),
        PrincipalValue(1 / x) - I * pi * delta(x),
        twin=PrincipalValue(1 / x) + I * pi * delta(x),
    ),
    pair("δ: plane waves", Integral(exp(I * u * x), (u, -oo, oo)), 2 * pi * delta(x), twin=delta(x)),
    pair("δ: Lorentzian", at_zero(eps / (x**2 + eps**2)), pi * delta(x), twin=delta(x)),
    pair("δ: heat kernel", at_zero(exp(-(x**2) / (4 * eps)) / sqrt(4 * pi * eps)), delta(x)),
    pair("δ: golden rule", Limit(sin(a * x) ** 2 / (a * x**2), a, oo), pi * delta(x), twin=2 * pi * delta(x)),
    pair("δ: transcendental root", Integral(x * delta(exp(x) - a), line), log(a) / a, twin=log(a)),
]

LATER = [
    pair(
        "P: Kramers-Kronig",
        PrincipalValue(x / ((x**2 + a**2) * (x - y)), line),
        pi * a / (y**2 + a**2),
        twin=pi * y / (y**2 + a**2),
    ),
    pair("P: half line", PrincipalValue(1 / (x**2 - a**2), half_line), 0, twin=1 / a),
    pair(
        "P: Glauert",
        PrincipalValue(cos(2 * x) / (cos(x) - cos(y)), (x, 0, pi)),
        2 * pi * cos(y),
        {y: (0, pi)},
        twin=pi * cos(y),
    ),
    pair("P: Dawson", PrincipalValue(exp(-(x**2)) / (y - x), line), pi * exp(-(y**2)) * erfi(y)),
    pair("P: logarithmic integral", PrincipalValue(1 / log(x), (x, 0, 2)), li(2)),
    pair(
        "i0: step function",
        at_zero(Integral(exp(-I * x * t) / (x + I * eps), line)),
        -2 * pi * I * Heaviside(t),
        twin=-2 * pi * I * Heaviside(-t),
    ),
    pair(
        "i0: outgoing wave",
        at_zero(Integral(exp(I * x * a) / (x**2 - b**2 - I * eps), line)),
        I * pi * exp(I * a * b) / b,
        twin=-I * pi * exp(-I * a * b) / b,
    ),
    pair("i0: damped wave", at_zero(Integral(exp((I * a - eps) * x), half_line)), I / a, twin=-I / a),
    pair(
        "contour: Bessel",
        ContourIntegral(exp(a * (z - 1 / z) / 2) / z**2, z, exp(I * t), turn),
        2 * pi * I * besselj(1, a),
        twin=2 * pi * I * besselj(2, a),
    ),
    pair(
        "contour: across a cut",
        ContourIntegral(sqrt(z), z, exp(I * t), turn),
        -4 * I / 3,
        twin=-Rational(4, 3),
    ),
    pair(
        "Matsubara: bubble",
        fermions(1 / ((I * omega - a) * (I * omega + b))),
        (1 / (exp(a / T) + 1) - 1 / (exp(-b / T) + 1)) / (a + b),
        twin=(1 / (exp(a / T) + 1) - 1 / (exp(b / T) + 1)) / (a + b),
    ),
    pair(
        "Matsubara: imaginary time",
        MatsubaraSum(exp(-I * omega * t) / (I * omega - a), omega, 1, "fermi"),
        -exp(-a * t) / (1 + exp(-a)),
        {t: (0, 1)},
        twin_where={t: (-1, 1)},
    ),
    pair(
        "δ: sifting",
        exp(x) * delta(x - y, 1),
        exp(y) * (delta(x - y, 1) - delta(x - y)),
        twin=exp(y) * delta(x - y, 1),
    ),
    pair(
        "δ: positive energy", Heaviside(x) * delta(x**2 - a**2), delta(x - a) / (2 * a), twin=delta(x - a) / a
    ),
    pair(
        "δ: of a hyperbolic sine",
        delta(sinh(x) - y),
        delta(x - asinh(y)) / sqrt(1 + y**2),
        twin=delta(x - asinh(y)),
    ),
    pair("δ: two variables", delta(x + y) * delta(x - y), delta(x) * delta(y) / 2, twin=delta(x) * delta(y)),
    pair(
        "δ: slope of a logarithm",
        Derivative(log(Abs(x)), x),
        PrincipalValue(1 / x),
        twin=PrincipalValue(1 / x) + delta(x),
    ),
    pair(
        "δ: Dirac comb",
        Sum(exp(2 * pi * I * k * x), (k, -oo, oo)),
        Sum(delta(x - k), (k, -oo, oo)),
        twin=2 * pi * Sum(delta(x - k), (k, -oo, oo)),
    ),
    pair(
        "δ: half a Fourier integral",
        Integral(exp(I * u * x), (u, 0, oo)),
        pi * delta(x) + I * PrincipalValue(1 / x),
        twin=pi * delta(x) - I * PrincipalValue(1 / x),
    ),
    pair(
        "δ: Fermi surface",
        at_zero(1 / (4 * eps * cosh((x - y) / (2 * eps)) ** 2)),
        delta(x - y),
        twin=delta(x + y),
    ),
    pair(
        "δ: convolution", Integral(delta(x - u) * delta(u - y), (u, -oo, oo)), delta(x - y), twin=delta(x + y)
    ),
]
