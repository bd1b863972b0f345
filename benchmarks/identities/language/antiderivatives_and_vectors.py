"""Indefinite integrals, evaluation brackets, and vector calculus in three dimensions."""

from sympy import (
    Abs,
    Derivative,
    Eq,
    Function,
    I,
    Integral,
    acos,
    asin,
    atan,
    besselj,
    cos,
    erf,
    exp,
    log,
    oo,
    pi,
    sin,
    sqrt,
    tan,
)
from sympy.vector import CoordSys3D, Cross, Curl, Divergence, Dot, Gradient, Laplacian

from identities.pairs import a, b, c, n, pair, x
from sigmacheck.steps import Bracket

f, g = Function("f"), Function("g")
space, ball = CoordSys3D("space"), CoordSys3D("ball", transformation="spherical")
place = space.base_scalars()
position = space.x * space.i + space.y * space.j + space.z * space.k
distance = sqrt(space.x**2 + space.y**2 + space.z**2)


def field(name):
    parts = (
        Function(name + axis)(*place) * unit for axis, unit in zip("xyz", space.base_vectors(), strict=True)
    )
    return sum(parts, 0 * space.i)


A, B, C, phi, chi = field("A"), field("B"), field("C"), f(*place), g(*place)

PAIRS = [
    pair("antiderivative of a power", Integral(x**n, x), x ** (n + 1) / (n + 1), twin=x ** (n + 1) / n),
    pair(
        "antiderivative with a constant",
        Integral(cos(a * x), x),
        sin(a * x) / a + c,
        twin=-sin(a * x) / a + c,
    ),
    pair("antiderivative of an inverse", Integral(1 / x, x), log(Abs(x)), twin=log(x**2)),
    pair("antiderivative up to a constant", Integral(sin(2 * x), x), sin(x) ** 2, twin=cos(x) ** 2),
    pair(
        "antiderivative of a secant",
        Integral(1 / cos(x), x),
        log(Abs(tan(x) + 1 / cos(x))),
        twin=log(Abs(tan(x) - 1 / cos(x))),
    ),
    pair(
        "antiderivative of a Gaussian",
        Integral(exp(-a * x**2), x),
        sqrt(pi / a) * erf(sqrt(a) * x) / 2,
        twin=sqrt(pi / a) * erf(a * x) / 2,
    ),
    pair(
        "antiderivative of Bessel", Integral(x * besselj(0, x), x), x * besselj(1, x), twin=-x * besselj(1, x)
    ),
    pair(
        "reduction of a sine",
        Integral(sin(x) ** (n + 1), x),
        (n * Integral(sin(x) ** (n - 1), x) - sin(x) ** n * cos(x)) / (n + 1),
        twin=(n * Integral(sin(x) ** (n - 1), x) + sin(x) ** n * cos(x)) / (n + 1),
    ),
    pair(
        "indefinite by parts",
        Integral(f(x) * g(x).diff(x), x),
        f(x) * g(x) - Integral(f(x).diff(x) * g(x), x),
        twin=-Integral(f(x).diff(x) * g(x), x),
    ),
    pair("integrating factor", exp(-x) * Integral(x * exp(x), x), x - 1 + c * exp(-x), twin=x - 1 + c),
    pair("twice integrated", Integral(a, x, x), a * x**2 / 2 + b * x + c, twin=a * x**2 + b * x + c),
    pair(
        "bracket of a cosine",
        Integral(sin(x), (x, a, b)),
        Bracket(-cos(x), (x, a, b)),
        twin=Bracket(cos(x), (x, a, b)),
    ),
    pair(
        "bracket to infinity",
        Bracket(-(1 + a * x) * exp(-a * x) / a**2, (x, 0, oo)),
        1 / a**2,
        twin=-1 / a**2,
    ),
    pair("bracket at a singular end", Bracket(x * log(x) - x, (x, 0, 1)), -1, twin=0),
    pair("divergence of a curl", Divergence(Curl(A)), 0, twin_lhs=Divergence(phi * Curl(A))),
    pair("curl of a gradient", Curl(Gradient(phi)), 0, twin_lhs=Curl(chi * Gradient(phi))),
    pair(
        "curl of a curl",
        Curl(Curl(A)),
        Gradient(Divergence(A)) - Laplacian(A),
        twin=Gradient(Divergence(A)) + Laplacian(A),
    ),
    pair(
        "divergence of a cross product",
        Divergence(Cross(A, B)),
        Dot(B, Curl(A)) - Dot(A, Curl(B)),
        twin=Dot(B, Curl(A)) + Dot(A, Curl(B)),
    ),
    pair(
        "divergence of a scaled field",
        Divergence(phi * A),
        phi * Divergence(A) + Dot(A, Gradient(phi)),
        twin=phi * Divergence(A),
    ),
    pair(
        "double cross product",
        Cross(A, Cross(B, C)),
        B * Dot(A, C) - C * Dot(A, B),
        twin=C * Dot(A, B) - B * Dot(A, C),
    ),
    pair(
        "gradient of Coulomb's potential",
        Gradient(1 / distance),
        -position / distance**3,
        twin=-position / distance**2,
    ),
    pair(
        "Yukawa in spherical coordinates",
        Laplacian(exp(-a * ball.r) / ball.r),
        a**2 * exp(-a * ball.r) / ball.r,
        twin=0,
    ),
]

pipe = CoordSys3D("pipe", transformation="cylindrical")
wave = a * space.i + b * space.j

LATER = [
    pair("antiderivative of a logarithm", Integral(log(x), x), x * log(x) - x, twin=x * log(x)),
    pair("antiderivative of a Lorentzian", Integral(1 / (x**2 + a**2), x), atan(x / a) / a, twin=atan(x / a)),
    pair(
        "antiderivative of a hyperbola",
        Integral(1 / sqrt(x**2 + a**2), x),
        log(x + sqrt(x**2 + a**2)),
        twin=log(x + sqrt(x**2 + a**2)) / a,
    ),
    pair(
        "antiderivative of a circle",
        Integral(sqrt(1 - x**2), x),
        (x * sqrt(1 - x**2) + asin(x)) / 2,
        {x: (-1, 1)},
        twin=(x * sqrt(1 - x**2) + acos(x)) / 2,
    ),
    pair(
        "antiderivative of a tangent", Integral(tan(x), x), -log(Abs(cos(x))) + c, twin=log(Abs(cos(x))) + c
    ),
    pair(
        "antiderivative of a damped wave",
        Integral(exp(a * x) * cos(b * x), x),
        exp(a * x) * (a * cos(b * x) + b * sin(b * x)) / (a**2 + b**2),
        twin=exp(a * x) * (a * cos(b * x) - b * sin(b * x)) / (a**2 + b**2),
    ),
    pair(
        "antiderivative of Fermi's function",
        Integral(1 / (exp(x) + 1), x),
        -log(1 + exp(-x)),
        twin=log(1 + exp(x)),
    ),
    pair(
        "antiderivative by partial fractions",
        Integral(1 / (x**2 - a**2), x),
        (Integral(1 / (x - a), x) - Integral(1 / (x + a), x)) / (2 * a),
        twin=(Integral(1 / (x - a), x) - Integral(1 / (x + a), x)) / a,
    ),
    pair(
        "antiderivative of any power rule",
        Integral(f(x) ** n * f(x).diff(x), x),
        f(x) ** (n + 1) / (n + 1),
        twin=f(x) ** (n + 1),
    ),
    pair("derivative of an antiderivative", Derivative(Integral(f(x), x), x), f(x), twin=f(x) + c),
    pair(
        "bracket in a step by parts",
        Integral(x * sin(n * x), (x, 0, pi)),
        Bracket(-x * cos(n * x) / n, (x, 0, pi)) + Integral(cos(n * x) / n, (x, 0, pi)),
        twin=Bracket(x * cos(n * x) / n, (x, 0, pi)),
    ),
    pair("bracket over the line", Bracket(atan(x / a), (x, -oo, oo)), pi, twin=pi / 2),
    pair(
        "curl of a scaled field",
        Curl(phi * A),
        phi * Curl(A).doit() + Cross(Gradient(phi).doit(), A).doit(),
        twin=phi * Curl(A).doit() - Cross(Gradient(phi).doit(), A).doit(),
    ),
    pair(
        "Laplacian of a product",
        Laplacian(phi * chi),
        phi * Laplacian(chi) + 2 * Dot(Gradient(phi), Gradient(chi)) + chi * Laplacian(phi),
        twin=phi * Laplacian(chi) + chi * Laplacian(phi),
    ),
    pair(
        "Lagrange's vectors",
        Dot(Cross(A, B), Cross(A, B)),
        Dot(A, A) * Dot(B, B) - Dot(A, B) ** 2,
        twin=Dot(A, A) * Dot(B, B) + Dot(A, B) ** 2,
    ),
    pair("symmetric gauge", Curl(Cross(wave, position)), 2 * wave, twin=wave),
    pair(
        "divergence of a radial field",
        Divergence(position * distance**n),
        (n + 3) * distance**n,
        twin=(n + 2) * distance**n,
    ),
    pair(
        "plane wave's Laplacian",
        Laplacian(exp(I * Dot(wave, position))),
        -(a**2 + b**2) * exp(I * Dot(wave, position)),
        twin=(a**2 + b**2) * exp(I * Dot(wave, position)),
    ),
    pair("field of a wire", Curl(pipe.j / pipe.r), 0, twin_lhs=Curl(pipe.j / pipe.r**2)),
    pair(
        "harmonic dipole",
        Laplacian(cos(ball.theta) / ball.r**2),
        0,
        twin_lhs=Laplacian(cos(ball.theta) / ball.r),
    ),
    pair(
        "transverse field's wave equation",
        Curl(Curl(A)),
        -Laplacian(A),
        assuming=[Eq(Divergence(A), 0)],
        twin_assuming=[],
    ),
]
