"""Formulas that hold on a half-plane, a disc, a cut plane or another region. Most twins claim a wider one."""

from sympy import (
    Abs,
    Contains,
    Eq,
    I,
    Integral,
    Interval,
    Max,
    Mod,
    Ne,
    Q,
    Sum,
    acos,
    arg,
    asin,
    atan,
    conjugate,
    cos,
    exp,
    floor,
    gamma,
    im,
    log,
    oo,
    pi,
    re,
    sign,
    sin,
    sqrt,
    zeta,
)

from identities.pairs import a, b, half, half_line, k, line, m, n, pair, s, t, u, unit, w, x, y, z


def within(name, lhs, rhs, conditions, wider):
    return pair(name, lhs, rhs, assuming=conditions, twin_assuming=wider)


PAIRS = [
    within(
        "half-plane of Laplace", Integral(exp(-z * x), half_line), 1 / z, [re(z) > 0], [re(z) > -half / 5]
    ),
    within("disc of a geometric series", Sum(z**k, (k, 0, oo)), 1 / (1 - z), [Abs(z) < 1], [Abs(z) < 1.1]),
    within("root of a square", sqrt(z**2), z, [re(z) > 0], [re(z) >= 0]),
    within("logarithm of an inverse, with regions", log(1 / z), -log(z), [Abs(arg(z)) < pi], [Ne(z, 0)]),
    within("strip of the logarithm", log(exp(z)), z, [Abs(im(z)) < pi], [Abs(im(z)) <= pi]),
    within(
        "logarithm of a product, with regions",
        log(z * w),
        log(z) + log(w),
        [re(z) > 0, re(w) > 0],
        [re(z) > 0],
    ),
    within(
        "mean of an inverse cosine",
        Integral(1 / (a + b * cos(x)), (x, 0, pi)),
        pi / sqrt(a**2 - b**2),
        [a > b],
        [Ne(a, b)],
    ),
    within("distinct sines", Integral(sin(m * x) * sin(n * x), (x, 0, pi)), 0, [Ne(m, n)], [m >= n]),
    within("sum of arctangents", atan(x) + atan(y), atan((x + y) / (1 - x * y)), [x * y < 1], [x * y < 2]),
    within("arccosine of a cosine", acos(cos(x)), x, [x >= 0, x <= pi], [x >= 0, x <= 3.15]),
    within("even powers of minus one", (-1) ** k, 1, [Q.even(k)], [k > 0]),
    within("sine at whole numbers", sin(pi * s), 0, [Q.integer(s)], [Q.integer(2 * s)]),
    within("real conjugate", conjugate(z), z, [Q.real(z)], [re(z) > 0]),
    within("Euler's integral", Integral(x ** (s - 1) * exp(-x), half_line), gamma(s), [s > 0], [s > -1]),
    within("power on the unit interval", Integral(x**z, unit), 1 / (z + 1), [re(z) > -1], [re(z) > -2]),
    within("complex Gaussian width", Integral(exp(-z * x**2), line), sqrt(pi / z), [re(z) > 0], [im(z) > 0]),
    within("outside a disc", Sum(z**-k, (k, 1, oo)), 1 / (z - 1), [Abs(z) > 1], [Abs(z) > half]),
    within("small far disc", sqrt((z - 40) ** 2), z - 40, [Abs(z - 41) < half], [Abs(z - 40.4) < half]),
    within("ordered moduli", Abs(x - y) + Abs(y - t), t - x, [x < y, y < t], [x < y, x < t]),
    within("two intervals", Abs(x**2 - 1), x**2 - 1, [(x < -1) | (x > 1)], [(x < -1) | (x > 0.99)]),
    within("a sign away from zero", sign(u) ** 2, 1, [Ne(u, 0)], [Ne(u, 1)]),
    within("inside a triangle", floor(x + y), 0, [x > 0, y > 0, x + y < 1], [x > 0, y > 0, x + y <= 1]),
]

LATER = [
    within(
        "Laplace of a cosine",
        Integral(exp(-s * x) * cos(a * x), half_line),
        s / (s**2 + a**2),
        [s > 0],
        [s > -a],
    ),
    within("growth below the damping", Integral(exp((t - s) * x), half_line), 1 / (s - t), [s > t], [s > 0]),
    within(
        "series of the logarithm",
        Sum(-((-x) ** k) / k, (k, 1, oo)),
        log(1 + x),
        [x > -1, x <= 1],
        [x > -1, x < 2],
    ),
    within(
        "Bose's geometric sum", Sum(exp(-k * (x - u)), (k, 0, oo)), 1 / (1 - exp(u - x)), [u < x], [u < 0]
    ),
    within("arcsine of a sine", asin(sin(x)), x, [Abs(x) <= pi / 2], [Abs(x) < 2]),
    within("inverse of an arctangent", atan(x) + atan(1 / x), pi / 2, [x > 0], [Ne(x, 0)]),
    within("root of a product", sqrt(z * w), sqrt(z) * sqrt(w), [z > 0], [Q.real(z)]),
    within("power of a power", (z**a) ** b, z ** (a * b), [Abs(a * arg(z)) < pi], [re(z) > 0]),
    within("upper half-plane root", sqrt(-z), -I * sqrt(z), [im(z) > 0], [im(z) >= 0]),
    within("Joukowski's root", sqrt(z**2 - 1), sqrt(z - 1) * sqrt(z + 1), [re(z) > 0], [Abs(z) > 1]),
    within("Lorentz factor", Abs(1 / sqrt(1 - u**2)), 1 / sqrt((1 - u) * (1 + u)), [u**2 < 1], [u**2 < 4]),
    within(
        "Poisson's kernel",
        Integral(1 / (1 - 2 * t * cos(x) + t**2), (x, 0, pi)),
        pi / (1 - t**2),
        [Abs(t) < 1],
        [t > 0],
    ),
    within(
        "shell theorem, with regions",
        Integral(1 / sqrt(a**2 + b**2 - 2 * a * b * x), (x, -1, 1)),
        2 / a,
        [a > b],
        [a > b / 2],
    ),
    within(
        "Beta's reflection",
        Integral(x ** (s - 1) / (1 + x), half_line),
        pi / sin(pi * s),
        [s > 0, s < 1],
        [s > 0, s < 2],
    ),
    within("zeta's series", Sum(k**-s, (k, 1, oo)), zeta(s), [s > 1], [s > half]),
    within("odd cosine", cos(n * pi / 2), 0, [Q.odd(n)], [n > 2]),
    within(
        "roots of unity, with regions", Sum(exp(2 * pi * I * k * m / n), (k, 1, n)), 0, [m < n], [Ne(m, n)]
    ),
    within("multiples of three", floor(n / 3), n / 3, [Eq(Mod(n, 3), 0)], [Ne(Mod(n, 3), 1)]),
    within("larger of two", Max(x, y**2), x, [x >= y**2], [x >= y]),
    within(
        "member of an interval",
        Abs(sin(x)),
        sin(x),
        [Contains(x, Interval(0, pi))],
        [Contains(x, Interval(0, 4))],
    ),
    within(
        "outside the light cone",
        Abs(t**2 - x**2 - y**2),
        x**2 + y**2 - t**2,
        [Abs(t) < sqrt(x**2 + y**2)],
        [Abs(t) < Abs(x) + Abs(y)],
    ),
]
