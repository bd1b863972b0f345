"""Expansions with an O(), and sides whose ratio tends to 1."""

from sympy import (
    EulerGamma,
    Integral,
    LambertW,
    O,
    Rational,
    Si,
    Sum,
    airyai,
    atan,
    besseli,
    besselj,
    besselk,
    bessely,
    binomial,
    cos,
    cosh,
    coth,
    elliptic_k,
    erfc,
    exp,
    expint,
    factorial,
    gamma,
    harmonic,
    li,
    log,
    oo,
    pi,
    polygamma,
    polylog,
    sin,
    sqrt,
    tanh,
    zeta,
)

from identities.pairs import a, b, half, half_line, k, line, m, n, pair, s, t, unit, x, y, z


def large(size, variable=a):
    return O(size, (variable, oo))


def expansion(name, lhs, terms, remainder, too_small, **more):
    """The twin claims a remainder that is too small."""
    return pair(name, lhs, terms + remainder, twin=terms + too_small, **more)


def similar(name, lhs, rhs, limit, twin, **more):
    return pair(name, lhs, rhs, twin=twin, method="asymptotic", limit=limit, order=0, **more)


stirling = sqrt(2 * pi * n) * n**n * exp(-n)

PAIRS = [
    expansion("O: Macdonald", z * besselk(1, z), 1, O(z**2 * log(z)), O(z**2)),
    pair("O: sine", sin(x), x - x**3 / 6 + O(x**5), twin=x - x**3 / 3 + O(x**5)),
    expansion("O: kinetic energy", sqrt(b**2 + x**2), b + x**2 / (2 * b), O(x**4), O(x**5)),
    expansion("O: Langevin", coth(x) - 1 / x, x / 3, O(x**3), O(x**4)),
    pair("O: pole of gamma", gamma(z), 1 / z - EulerGamma + O(z), twin=1 / z + EulerGamma + O(z)),
    expansion(
        "O: pole of zeta", zeta(s), 1 / (s - 1) + EulerGamma, O(s - 1, (s, 1)), O((s - 1) ** 2, (s, 1))
    ),
    expansion("O: log factorial", log(factorial(n)), n * log(n) - n, large(log(n), n), large(1, n)),
    pair(
        "O: Stirling",
        factorial(n),
        stirling * (1 + 1 / (12 * n) + large(n**-2, n)),
        twin=stirling * (1 + 1 / (6 * n) + large(n**-2, n)),
    ),
    expansion(
        "O: harmonic sum", Sum(1 / k, (k, 1, n)), log(n) + EulerGamma, large(1 / n, n), large(n**-2, n)
    ),
    pair(
        "O: tail of erfc",
        erfc(a),
        exp(-(a**2)) / (a * sqrt(pi)) * (1 + large(a**-2)),
        twin=exp(-(a**2)) / (a * sqrt(pi)) * (1 + large(a**-3)),
    ),
    expansion(
        "O: Bessel wave",
        besselj(0, a),
        sqrt(2 / (pi * a)) * cos(a - pi / 4),
        large(a ** (-3 * half)),
        large(a**-2),
    ),
    expansion("O: low temperature", tanh(a), 1 - 2 * exp(-2 * a), large(exp(-4 * a)), large(exp(-5 * a))),
    pair("O: both sides", (1 + x + O(x**2)) ** 2, 1 + 2 * x + O(x**2), twin=1 + 2 * x + x**2 + O(x**3)),
    pair(
        "O: from both sides",
        sqrt(1 - cos(a)),
        a / sqrt(2) + O(a**3),
        twin_lhs=sqrt(1 - cos(x)),
        twin=x / sqrt(2) + O(x**3),
    ),
    pair("O: essential singularity", exp(-1 / x**2), O(x**8), twin_lhs=exp(-1 / z**2), twin=O(z**8)),
    expansion("O: Stieltjes integral", Integral(exp(-x) / (1 + a * x), half_line), 1 - a, O(a**2), O(a**3)),
    expansion(
        "O: elliptic K",
        elliptic_k(x),
        log(16 / (1 - x)) / 2,
        O((1 - x) * log(1 - x), (x, 1)),
        O(1 - x, (x, 1)),
        where={x: (0, 1)},
    ),
    pair(
        "O: in an exponent",
        binomial(2 * n, n),
        exp(n * log(4) + large(log(n), n)),
        twin=exp(n * log(3) + large(log(n), n)),
    ),
    expansion(
        "O: Taylor at any point",
        sin(x),
        sin(y) + (x - y) * cos(y),
        O((x - y) ** 2, (x, y)),
        O((x - y) ** 3, (x, y)),
    ),
    similar("~: Macdonald", besselk(0, a), -log(a), (a, 0), -log(a) * Rational(1001, 1000)),
    similar("~: Stirling", factorial(n), stirling, (n, oo), stirling / sqrt(2)),
    similar("~: Lambert", LambertW(a), log(a), (a, oo), log(a) / log(log(a))),
    similar("~: harmonic numbers", harmonic(n), log(n), (n, oo), log(n) / 2),
    similar("~: logarithmic integral", li(a), a / log(a), (a, oo), a / log(a) ** 2),
    similar("~: Cooper logarithm", Integral(1 / sqrt(x**2 + a**2), unit), -log(a), (a, 0), -2 * log(a)),
]

LATER = [
    expansion("O: Neumann", bessely(0, a), 2 * (log(a / 2) + EulerGamma) / pi, O(a**2 * log(a)), O(a**2)),
    expansion("O: exponential integral", expint(1, a), -EulerGamma - log(a), O(a), O(a**2)),
    pair(
        "O: free energy of a spin",
        log(2 * cosh(x)),
        log(2) + x**2 / 2 - x**4 / 12 + O(x**6),
        twin=log(2) + x**2 / 2 - x**4 / 24 + O(x**6),
    ),
    expansion("O: Einstein solid", a**2 * exp(a) / (exp(a) - 1) ** 2, 1 - a**2 / 12, O(a**4), O(a**5)),
    pair(
        "O: compound interest",
        (1 + x / n) ** n,
        exp(x) * (1 - x**2 / (2 * n) + large(n**-2, n)),
        twin=exp(x) * (1 + x**2 / (2 * n) + large(n**-2, n)),
    ),
    expansion(
        "O: dipole",
        1 / sqrt(a**2 - 2 * a * b * cos(t) + b**2),
        1 / a + b * cos(t) / a**2,
        large(a**-3),
        large(a**-4),
    ),
    expansion("O: digamma", polygamma(0, a), log(a) - 1 / (2 * a), large(a**-2), large(a**-3)),
    pair(
        "O: Airy tail",
        airyai(a),
        exp(-2 * a ** (3 * half) / 3) / (2 * sqrt(pi * sqrt(a))) * (1 + large(a ** (-3 * half))),
        twin=exp(-2 * a ** (3 * half) / 3) / (2 * sqrt(pi * sqrt(a))) * (1 + large(a**-2)),
    ),
    expansion(
        "O: entropy of mixing",
        -a * log(a) - (1 - a) * log(1 - a),
        -a * log(a),
        O(a),
        O(a**2),
        where={a: (0, 1)},
    ),
    expansion("O: power of itself", a**a, 1 + a * log(a), O(a**2 * log(a) ** 2), O(a**2 * log(a))),
    expansion(
        "O: Bose gas", polylog(3 * half, exp(-a)), zeta(3 * half) - 2 * sqrt(pi * a), O(a), O(a ** (3 * half))
    ),
    expansion(
        "O: dimensional pole", gamma(x / 2) * b ** (-x / 2), 2 / x - EulerGamma - log(b), O(x), O(x**2)
    ),
    expansion(
        "O: anharmonic integral",
        Integral(exp(-(x**2) / 2 - a * x**4), line),
        sqrt(2 * pi) * (1 - 3 * a),
        O(a**2),
        O(a**3),
    ),
    pair("O: in a denominator", x / sin(x), 1 / (1 + O(x**2)), twin=1 / (1 + O(x**3))),
    expansion("O: tail of the sine integral", Si(a), pi / 2 - cos(a) / a, large(a**-2), large(a**-3)),
    expansion(
        "O: sum of roots",
        Sum(1 / sqrt(k), (k, 1, n)),
        2 * sqrt(n) + zeta(half),
        large(1 / sqrt(n), n),
        large(1 / n, n),
    ),
    expansion("O: at minus infinity", atan(x), -pi / 2 - 1 / x, O(x**-3, (x, -oo)), O(x**-4, (x, -oo))),
    similar("~: central binomial", binomial(2 * n, n), 4**n / sqrt(pi * n), (n, oo), 4**n / sqrt(2 * pi * n)),
    similar("~: modified Bessel", besseli(m, a), exp(a) / sqrt(2 * pi * a), (a, oo), exp(a) / (2 * pi * a)),
    similar("~: pendulum", elliptic_k(x), -log(1 - x) / 2, (x, 1), -log(1 - x), where={x: (0, 1)}),
    similar("~: double logarithm", log(log(a) + 5), log(log(a)), (a, oo), sqrt(log(a))),
    similar("~: log factorial as a sum", Sum(log(k), (k, 1, n)), n * log(n), (n, oo), n),
]
