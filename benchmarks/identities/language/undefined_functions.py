"""Rules of calculus, for any function or for one that decays, is periodic, even or real."""

from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    Eq,
    Function,
    I,
    Integral,
    Limit,
    O,
    Q,
    Subs,
    Sum,
    conjugate,
    exp,
    log,
    oo,
    pi,
    sqrt,
)

from identities.pairs import a, b, half_line, k, line, n, pair, t, u, unit, x, y
from sigmacheck.steps import Bracket

f, g = Function("f"), Function("g")
D, span = Derivative, (x, a, b)
decays = [Eq(Limit(each(x), x, end), 0) for each in (f, g) for end in (oo, -oo)]
parts = Integral(D(f(x), x) * g(x), span), Integral(f(x) * D(g(x), x), span)

PAIRS = [
    pair(
        "any product rule",
        D(f(x) * g(x), x),
        f(x).diff(x) * g(x) + f(x) * g(x).diff(x),
        twin=D(f(x), x) * D(g(x), x),
    ),
    pair(
        "any quotient rule",
        D(f(x) / g(x), x),
        (D(f(x), x) * g(x) - f(x) * D(g(x), x)) / g(x) ** 2,
        twin=(f(x) * D(g(x), x) - D(f(x), x) * g(x)) / g(x) ** 2,
    ),
    pair(
        "any chain rule",
        D(f(g(x)), x),
        Subs(D(f(u), u), u, g(x)) * D(g(x), x),
        twin=Subs(D(f(u), u), u, g(x)),
    ),
    pair(
        "any travelling wave",
        D(f(x - a * t), t, 2),
        a**2 * D(f(x - a * t), x, 2),
        twin=a * D(f(x - a * t), x, 2),
    ),
    pair(
        "any mixed partials",
        D(D(f(x, y), x) * y, y),
        y * D(f(x, y), x, y) + D(f(x, y), x),
        twin=y * D(f(x, y), x, y),
    ),
    pair(
        "radial Laplacian, with undefined functions",
        D(x**2 * D(f(x), x), x) / x**2,
        D(x * f(x), x, 2) / x,
        twin=D(x * f(x), x, 2) / x**2,
    ),
    pair("fundamental theorem", Integral(D(f(x), x), span), f(b) - f(a), twin=f(b)),
    pair("by parts", parts[0], f(b) * g(b) - f(a) * g(a) - parts[1], twin=-parts[1]),
    pair(
        "by parts on the line",
        Integral(D(f(x), x) * g(x), line),
        -Integral(f(x) * D(g(x), x), line),
        assuming=decays,
        twin_assuming=[],
    ),
    pair(
        "by parts with fixed ends",
        parts[0],
        -parts[1],
        assuming=[Eq(f(a), 0), Eq(f(b), 0)],
        twin_assuming=[Eq(f(a), 0)],
    ),
    pair("total derivative of a decay", Integral(D(f(x), x), half_line), -f(0), assuming=decays[:1], twin=0),
    pair(
        "shifted integral",
        Integral(f(x + y), line),
        Integral(f(x), line),
        assuming=decays[:2],
        twin=Integral(f(x), half_line),
    ),
    pair(
        "rescaled integral",
        Integral(f(a * x), unit),
        Integral(f(u), (u, 0, a)) / a,
        twin=Integral(f(u), (u, 0, a)),
    ),
    pair(
        "moving limit",
        D(Integral(f(x, t), (x, 0, t)), t),
        f(t, t) + Integral(D(f(x, t), t), (x, 0, t)),
        twin=Integral(D(f(x, t), t), (x, 0, t)),
    ),
    pair(
        "even integrand",
        Integral(f(x), (x, -a, a)),
        2 * Integral(f(x), (x, 0, a)),
        assuming=[Eq(f(-x), f(x))],
        twin_assuming=[Eq(f(-x), -f(x))],
    ),
    pair(
        "any period",
        Integral(f(x), (x, y, y + a)),
        Integral(f(x), (x, 0, a)),
        assuming=[Eq(f(x + a), f(x))],
        twin_assuming=[Eq(f(x + 2 * a), f(x))],
    ),
    pair("real function", Abs(f(x)) ** 2, f(x) ** 2, assuming=[Q.real(f(x))], twin_assuming=[]),
    pair("positive function", sqrt(f(x) ** 2), f(x), assuming=[f(x) > 0], twin_assuming=[Q.real(f(x))]),
    pair("difference quotient", Limit((f(x + t) - f(x - t)) / t, t, 0), 2 * D(f(x), x), twin=D(f(x), x)),
    pair("any telescope", Sum(f(k + 1) - f(k), (k, 0, n)), f(n + 1) - f(0), twin=f(n) - f(0)),
    pair("any sifting", Integral(f(x) * DiracDelta(a * x - y), line), f(y / a) / a, twin=f(y / a)),
    pair(
        "any convolution",
        Integral(f(u) * g(a - u), (u, 0, a)),
        Integral(f(a - u) * g(u), (u, 0, a)),
        twin=Integral(f(u - a) * g(u), (u, 0, a)),
    ),
]

h, V = Function("h"), Function("V", real=True)

LATER = [
    pair(
        "second derivative of a product",
        D(f(x) * g(x), x, 2),
        D(f(x), x, 2) * g(x) + 2 * D(f(x), x) * D(g(x), x) + f(x) * D(g(x), x, 2),
        twin=D(f(x), x, 2) * g(x) + f(x) * D(g(x), x, 2),
    ),
    pair(
        "logarithmic derivative",
        D(log(f(x) * g(x)), x),
        D(f(x), x) / f(x) + D(g(x), x) / g(x),
        twin=D(f(x), x) * D(g(x), x) / (f(x) * g(x)),
    ),
    pair(
        "WKB ansatz",
        D(exp(I * f(x) / a), x, 2),
        (I * D(f(x), x, 2) / a - D(f(x), x) ** 2 / a**2) * exp(I * f(x) / a),
        twin=(I * D(f(x), x, 2) / a + D(f(x), x) ** 2 / a**2) * exp(I * f(x) / a),
    ),
    pair(
        "d'Alembert's two waves",
        D(f(x - t) + g(x + t), t, 2),
        D(f(x - t) + g(x + t), x, 2),
        twin=D(f(x - t) - g(x + t), x, 2),
    ),
    pair(
        "convective derivative",
        D(f(g(t), t), t),
        Subs(D(f(u, t), t) + D(g(t), t) * D(f(u, t), u), u, g(t)),
        twin=Subs(D(f(u, t), t), u, g(t)),
    ),
    pair(
        "Euler's scaling function",
        x * D(x**2 * f(y / x), x) + y * D(x**2 * f(y / x), y),
        2 * x**2 * f(y / x),
        twin=x**2 * f(y / x),
    ),
    pair(
        "momentum of a Lagrangian",
        D(a * D(f(t), t) ** 2 / 2 - V(f(t)), D(f(t), t)),
        a * D(f(t), t),
        twin=a * D(f(t), t) / 2,
    ),
    pair(
        "Green's identity in one dimension",
        Integral(f(x) * D(g(x), x, 2) - g(x) * D(f(x), x, 2), unit),
        Bracket(f(x) * D(g(x), x) - g(x) * D(f(x), x), unit),
        twin=0,
    ),
    pair(
        "Taylor's remainder",
        f(a) - f(0) - a * Subs(D(f(x), x), x, 0),
        Integral((a - x) * D(f(x), x, 2), (x, 0, a)),
        twin=Integral(x * D(f(x), x, 2), (x, 0, a)),
    ),
    pair(
        "Taylor's first terms",
        f(x + t),
        f(x) + t * D(f(x), x) + t**2 * D(f(x), x, 2) / 2 + O(t**3),
        twin=f(x) + t * D(f(x), x) + t**2 * D(f(x), x, 2) + O(t**3),
    ),
    pair(
        "Laplace of a derivative",
        Integral(exp(-a * x) * D(f(x), x), half_line),
        a * Integral(exp(-a * x) * f(x), half_line) - f(0),
        twin=a * Integral(exp(-a * x) * f(x), half_line),
    ),
    pair(
        "Fourier of a derivative",
        Integral(exp(-I * y * x) * D(f(x), x), line),
        I * y * Integral(exp(-I * y * x) * f(x), line),
        assuming=decays[:2],
        twin=-I * y * Integral(exp(-I * y * x) * f(x), line),
    ),
    pair(
        "Hermitian momentum",
        Integral(conjugate(f(x)) * I * D(g(x), x), line),
        Integral(conjugate(I * D(f(x), x)) * g(x), line),
        assuming=decays,
        twin=-Integral(conjugate(I * D(f(x), x)) * g(x), line),
    ),
    pair(
        "Frullani for any function",
        Integral((f(x) - f(2 * x)) / x, half_line),
        f(0) * log(2),
        assuming=decays[:1],
        twin_assuming=[],
    ),
    pair(
        "substitution of a square",
        Integral(2 * x * f(x**2), (x, 0, a)),
        Integral(f(u), (u, 0, a**2)),
        twin=Integral(f(u), (u, 0, a)),
    ),
    pair(
        "integral of a logarithmic derivative",
        Integral(D(V(x), x) / V(x), span),
        log(V(b) / V(a)),
        assuming=[V(x) > 0],
        twin=log(V(b)) / log(V(a)),
    ),
    pair("odd about the origin", f(0), 0, assuming=[Eq(f(-x), -f(x))], twin_assuming=[Eq(f(-x), f(x))]),
    pair(
        "derivative over a period",
        Integral(h(x) * D(h(x), x), (x, 0, 2 * pi)),
        0,
        assuming=[Eq(h(x + 2 * pi), h(x))],
        twin_assuming=[],
    ),
    pair(
        "Bloch's density",
        Abs(f(x + a)),
        Abs(f(x)),
        assuming=[Eq(f(x + a), exp(I * y * a) * f(x))],
        twin_assuming=[Eq(f(x + a), exp(y * a) * f(x))],
    ),
    pair(
        "symmetric kernel",
        f(x, y) - f(y, x) + g(x),
        g(x),
        assuming=[Eq(f(u, t), f(t, u))],
        twin_assuming=[Eq(f(u, t), -f(t, u))],
    ),
    pair(
        "normalised mean",
        Integral((x + y) * V(x), unit),
        Integral(x * V(x), unit) + y,
        assuming=[Eq(Integral(V(x), unit), 1)],
        twin_assuming=[],
    ),
]
