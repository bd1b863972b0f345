"""Formulas that hold on a half-plane, a disc, a cut plane or another region. Most twins claim a wider one."""

from sympy import (
    Abs,
    Integral,
    Ne,
    Q,
    Sum,
    acos,
    arg,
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
    within("logarithm of an inverse", log(1 / z), -log(z), [Abs(arg(z)) < pi], [Ne(z, 0)]),
    within("strip of the logarithm", log(exp(z)), z, [Abs(im(z)) < pi], [Abs(im(z)) <= pi]),
    within("logarithm of a product", log(z * w), log(z) + log(w), [re(z) > 0, re(w) > 0], [re(z) > 0]),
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

LATER = []
