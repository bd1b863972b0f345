"""Inequalities. Most twins are false only near a touching point, an end, or far out."""

from sympy import (
    Abs,
    E,
    I,
    Integral,
    Rational,
    Sum,
    besseli,
    besselj,
    binomial,
    conjugate,
    cos,
    cosh,
    erfc,
    exp,
    factorial,
    gamma,
    harmonic,
    legendre,
    log,
    oo,
    pi,
    re,
    sin,
    sqrt,
    tanh,
)

from identities.pairs import a, b, c, half, k, line, m, n, pair, t, u, w, x, y, z


def at_most(name, smaller, larger, where=None, **more):
    return pair(name, smaller, larger, where or {}, method="inequality", **more)


hair = Rational(1, 10**9)

PAIRS = [
    at_most("≤: Hoeffding", cosh(x), exp(x**2 / 2), twin=exp(x**2 * Rational(499, 1000))),
    at_most("≤: tangent of exp", 1 + x, exp(x), twin_strict=True),
    at_most("≤: Gibbs", log(a), a - 1, twin=a - 1 - hair),
    at_most("≤: two means", sqrt(a * b), (a + b) / 2, twin_strict=True),
    at_most("≤: three means", 3 * a * b * c, a**3 + b**3 + c**3, twin_lhs=(3 + hair) * a * b * c),
    at_most("≤: Jordan", 2 * x / pi, sin(x), {x: (0, pi / 2)}, twin_where={x: (0, Rational(158, 100))}),
    at_most("≤: sine below its arc", sin(a), a, strict=True, twin=a - a**3 / 6),
    at_most("≤: triangle", Abs(z + w), Abs(z) + Abs(w), twin=sqrt(Abs(z) ** 2 + Abs(w) ** 2)),
    at_most(
        "≤: Cauchy-Schwarz",
        (x * u + y * t) ** 2,
        (x**2 + y**2) * (u**2 + t**2),
        twin_lhs=(x * u + y * t) ** 2 + hair,
    ),
    at_most("≤: Bernoulli", 1 + n * x, (1 + x) ** n, {x: (-1, oo)}, twin_where={x: (-4, oo)}),
    at_most(
        "≤: binary entropy",
        -x * log(x) - (1 - x) * log(1 - x),
        log(2),
        {x: (0, 1)},
        twin=Rational(693147, 10**6),
    ),
    at_most(
        "≤: Pinsker",
        2 * (x - y) ** 2,
        x * log(x / y) + (1 - x) * log((1 - x) / (1 - y)),
        {x: (0, 1), y: (0, 1)},
        twin_lhs=Rational(201, 100) * (x - y) ** 2,
    ),
    at_most(
        "≤: Stirling from below",
        sqrt(2 * pi * n) * (n / E) ** n,
        factorial(n),
        strict=True,
        twin_lhs=sqrt(2 * pi * n) * (n / E) ** n * exp(1 / (12 * n)),
    ),
    at_most("≤: square and power", n**2, 2**n, {n: (3, oo)}, twin_where={}),
    at_most("≤: Gaussian tail", erfc(a), exp(-(a**2)), twin=exp(-(a**2) * Rational(1001, 1000))),
    at_most("≤: Bessel bound", Abs(besselj(1, x)), Rational(582, 1000), twin=Rational(5818, 10000)),
    at_most(
        "≤: Young",
        a * b,
        a**3 / 3 + 2 * b ** (3 * half) / 3,
        twin=a**3 / 3 + Rational(666, 1000) * b ** (3 * half),
    ),
    at_most("≤: variational energy", -half, a**2 / 2 - a, twin_strict=True),
    at_most("≤: partial sums of squares", Sum(1 / k**2, (k, 1, n)), 2 - 1 / n, twin=Rational(164, 100)),
    at_most(
        "≤: Mills",
        Integral(exp(-(x**2) / 2), (x, a, oo)),
        exp(-(a**2) / 2) / a,
        twin=exp(-(a**2) / 2) * a / (1 + a**2),
    ),
    at_most("≤: logarithm and root", log(a), 10 * a ** Rational(1, 10) / E, twin=3 * a ** Rational(1, 10)),
    at_most(
        "≤: velocity addition",
        (x + y) / (1 + x * y),
        1,
        {x: (-1, 1), y: (-1, 1)},
        strict=True,
        twin=1 - Rational(1, 10**6),
    ),
]

LATER = [
    at_most("≤: mean field", tanh(a), a, strict=True, twin=a - a**3 / 3),
    at_most("≤: cosine and parabola", 1 - x**2 / 2, cos(x), twin_strict=True),
    at_most("≤: logarithm from below", x / (1 + x), log(1 + x), {x: (-1, oo)}, twin_lhs=2 * x / (2 + x)),
    at_most("≤: logarithmic mean", sqrt(a * b), (a - b) / (log(a) - log(b)), twin_lhs=(a + b) / 2),
    at_most("≤: Nesbitt", 3 * half, a / (b + c) + b / (a + c) + c / (a + b), twin_lhs=3 * half + hair),
    at_most(
        "≤: convexity of exp",
        exp(t * x + (1 - t) * y),
        t * exp(x) + (1 - t) * exp(y),
        {t: (0, 1)},
        twin_where={t: (0, Rational(101, 100))},
    ),
    at_most("≤: Carnot", 1 - sqrt(b / a), 1 - b / a, {b: (0, a)}, strict=True, twin_where={}),
    at_most("≤: uncertainty", 1, a**2 + 1 / (4 * a**2), twin_strict=True),
    at_most("≤: Tsirelson", 3 * cos(x) - cos(3 * x), 2 * sqrt(2), twin_strict=True),
    at_most("≤: Wien's peak", a**3 / (exp(a) - 1), Rational(14215, 10**4), twin=Rational(14214, 10**4)),
    at_most("≤: compound interest", (1 + 1 / n) ** n, E, strict=True, twin=E - hair),
    at_most("≤: harmonic numbers", log(n + 1), harmonic(n), strict=True, twin_lhs=log(n) + Rational(58, 100)),
    at_most("≤: binomial entropy", binomial(n, m), (E * n / m) ** m, {m: (0, n + 1)}, twin=(2 * n / m) ** m),
    at_most("≤: Legendre bound", Abs(legendre(n, x)), 1, {x: (-1, 1)}, twin_where={x: (-1, 1 + hair)}),
    at_most(
        "≤: Turán",
        besseli(0, a) * besseli(2, a),
        besseli(1, a) ** 2,
        twin=besseli(1, a) ** 2 * Rational(99, 100),
    ),
    at_most(
        "≤: real part", re(z * conjugate(w)), Abs(z) * Abs(w), twin=Abs(z) * Abs(w) * (1 - Rational(1, 10**6))
    ),
    at_most("≤: phase factor", Abs(exp(I * x) - 1), Abs(x), twin=Abs(sin(x))),
    at_most("≤: least of gamma", Rational(8856, 10**4), gamma(a), twin_lhs=Rational(88561, 10**5)),
    at_most(
        "≤: stable quartic",
        0,
        x**4 + y**4 + t * x**2 * y**2,
        {t: (-2, oo)},
        twin_where={t: (-Rational(201, 100), oo)},
    ),
    at_most(
        "≤: Feynman's bound",
        sqrt(2 * pi) * exp(-3 * a),
        Integral(exp(-(x**2) / 2 - a * x**4), line),
        twin_lhs=sqrt(2 * pi) * exp(-2 * a),
    ),
]
