"""Lines that are no identities, but follow from an algebraic, an implicit or a differential equation."""

from sympy import (
    Abs,
    Derivative,
    E,
    Eq,
    Function,
    I,
    IndexedBase,
    Integral,
    Ne,
    Subs,
    atanh,
    conjugate,
    cos,
    cosh,
    exp,
    im,
    log,
    oo,
    sin,
    sinh,
    sqrt,
    symbols,
    tan,
    tanh,
)

from identities.pairs import a, b, c, n, pair, r, s, t, u, w, x, y, z

D = Derivative
M, X, U, V, W = (Function(name, real=True) for name in "MXUVW")
psi, A = Function("psi"), IndexedBase("A")
P, T = symbols("P T", positive=True)
oscillator = Eq(D(X(t), t, 2), -(a**2) * X(t))


def given(name, lhs, rhs, *premises, **twin):
    return pair(name, lhs, rhs, assuming=list(premises), **twin)


PAIRS = [
    given("ideal gas", P * a / T, n * b, Eq(P * a, n * b * T), twin=b),
    given("mass shell relation", (a - b) * (a + b), c**2, Eq(a**2, b**2 + c**2), twin=c),
    given("both roots", (2 * x + 1) ** 2, 5, Eq(x**2 + x, 1), twin_lhs=2 * x + 1, twin=sqrt(5)),
    given("cancelled factor", x * (y - t) ** 2, 0, Eq(x * y, x * t), twin_lhs=y - t),
    given("on the unit circle", conjugate(z), 1 / z, Eq(Abs(z), 1), twin=z),
    given(
        "normalised spinor", Abs(z + w) ** 2 + Abs(z - w) ** 2, 2, Eq(Abs(z) ** 2 + Abs(w) ** 2, 1), twin=1
    ),
    given(
        "elastic collision",
        (r - s) ** 2,
        (x - y) ** 2,
        Eq(a * x + b * y, a * r + b * s),
        Eq(a * x**2 + b * y**2, a * r**2 + b * s**2),
        twin_lhs=r - s,
        twin=y - x,
    ),
    given("Wien's equation", log(3 - a) + a, log(3), Eq(a, 3 * (1 - exp(-a))), twin=1),
    given("mean-field entropy", atanh(u), b * (u + x), Eq(u, tanh(b * (u + x))), twin=b * u + x),
    given(
        "mean-field susceptibility",
        D(M(x), x),
        b * (1 - M(x) ** 2) / (1 - b * (1 - M(x) ** 2)),
        Eq(M(x), tanh(b * (M(x) + x))),
        twin=b * (1 - M(x) ** 2) / (1 + b * (1 - M(x) ** 2)),
    ),
    given(
        "Kepler's equation",
        D(U(t), t),
        1 / (1 - a * cos(U(t))),
        Eq(t, U(t) - a * sin(U(t))),
        twin=1 / (1 + a * cos(U(t))),
    ),
    given(
        "curvature of a circle",
        D(U(x), x, 2),
        -(a**2) / U(x) ** 3,
        Eq(x**2 + U(x) ** 2, a**2),
        twin=a**2 / U(x) ** 3,
    ),
    given(
        "energy of an oscillator",
        D(D(X(t), t) ** 2 + a**2 * X(t) ** 2, t),
        0,
        oscillator,
        twin_lhs=D(D(X(t), t) ** 2 + a * X(t) ** 2, t),
    ),
    given(
        "energy in any potential",
        D(a * D(X(t), t) ** 2 / 2 + V(X(t)), t),
        0,
        Eq(a * D(X(t), t, 2), -Subs(D(V(u), u), u, X(t))),
        twin_lhs=D(a * D(X(t), t) ** 2 / 2 - V(X(t)), t),
    ),
    given(
        "solution of an oscillator",
        X(t),
        b * cos(a * t),
        oscillator,
        Eq(X(0), b),
        Eq(Subs(D(X(t), t), t, 0), 0),
        twin_assuming=[oscillator, Eq(X(0), b)],
    ),
    given(
        "Cauchy and Riemann",
        D(U(x, y), x, 2),
        -D(U(x, y), y, 2),
        Eq(D(U(x, y), x), D(V(x, y), y)),
        Eq(D(U(x, y), y), -D(V(x, y), x)),
        twin=D(U(x, y), y, 2),
    ),
    given(
        "Cole and Hopf",
        D(U(x, t), t) + U(x, t) * D(U(x, t), x),
        a * D(U(x, t), x, 2),
        Eq(U(x, t), -2 * a * D(W(x, t), x) / W(x, t)),
        Eq(D(W(x, t), t), a * D(W(x, t), x, 2)),
        twin=2 * a * D(U(x, t), x, 2),
    ),
    given(
        "probability current",
        D(conjugate(psi(x, t)) * psi(x, t), t),
        -D(im(conjugate(psi(x, t)) * D(psi(x, t), x)), x),
        Eq(I * D(psi(x, t), t), -D(psi(x, t), x, 2) / 2 + V(x) * psi(x, t)),
        twin=D(im(conjugate(psi(x, t)) * D(psi(x, t), x)), x),
    ),
    given(
        "Abel's Wronskian",
        D(U(x) * D(V(x), x) - V(x) * D(U(x), x), x),
        -W(x) * (U(x) * D(V(x), x) - V(x) * D(U(x), x)),
        *(Eq(D(F(x), x, 2) + W(x) * D(F(x), x) + X(x) * F(x), 0) for F in (U, V)),
        twin=W(x) * (U(x) * D(V(x), x) - V(x) * D(U(x), x)),
    ),
    given("a defined function", Integral(U(x), (x, 0, a)), a**3 / 3, Eq(U(x), x**2), twin=a**3 / 2),
    given("a recurrence", A[n], z**n * A[0], Eq(A[n], z * A[n - 1]), twin=z ** (n - 1) * A[0]),
    given("decay by halves", U(t + log(2) / a), U(t) / 2, Eq(D(U(t), t), -a * U(t)), twin=U(t) / E),
]

LATER = [
    given(
        "virial of an orbit",
        a * u**2 / 2 - a * b / c,
        -a * b / (2 * c),
        Eq(a * u**2 / c, a * b / c**2),
        twin=a * b / (2 * c),
    ),
    given("rapidity", 1 / sqrt(1 - u**2), cosh(s), Eq(u, tanh(s)), twin=sinh(s)),
    given(
        "Snell's cosine",
        cos(y) ** 2,
        1 - (a * sin(x) / b) ** 2,
        Eq(a * sin(x), b * sin(y)),
        twin=1 - (b * sin(x) / a) ** 2,
    ),
    given("golden ratio", a**3, 2 * a + 1, Eq(a**2, a + 1), twin=a + 2),
    given("cube roots of one", z**2 + z, -1, Eq(z**3, 1), Ne(z, 1), twin_assuming=[Eq(z**3, 1)]),
    given(
        "Bogoliubov's coefficients",
        (r**2 + s**2) ** 2 - 4 * r**2 * s**2,
        1,
        Eq(r**2 - s**2, 1),
        twin_assuming=[Eq(r**2 + s**2, 1)],
    ),
    given("square well", cos(a) ** 2, a**2 / (a**2 + b**2), Eq(a * tan(a), b), twin=b**2 / (a**2 + b**2)),
    given("Lambert's logarithm", log(a) + a, log(b), Eq(a * exp(a), b), twin=b),
    given(
        "van der Waals slope",
        D(U(c), c),
        -T / (c - b) ** 2 + 2 * a / c**3,
        Eq((U(c) + a / c**2) * (c - b), T),
        twin=-T / (c - b) ** 2 - 2 * a / c**3,
    ),
    given("adiabatic slope", D(U(c), c), -a * U(c) / c, Eq(U(c) * c**a, b), twin=-U(c) / c),
    given("group velocity", D(W(x), x), x / W(x), Eq(W(x) ** 2, x**2 + a**2), twin=W(x) / x),
    given(
        "Lambert's derivative",
        D(W(c), c),
        W(c) / (c * (1 + W(c))),
        Eq(W(c) * exp(W(c)), c),
        twin=1 / (c * (1 + W(c))),
    ),
    given(
        "damped energy",
        D(D(X(t), t) ** 2 + X(t) ** 2, t),
        -2 * b * D(X(t), t) ** 2,
        Eq(D(X(t), t, 2) + b * D(X(t), t) + X(t), 0),
        twin=-b * D(X(t), t) ** 2,
    ),
    given(
        "angular momentum",
        D(X(t) * D(U(t), t) - U(t) * D(X(t), t), t),
        0,
        *(Eq(D(F(t), t, 2), -F(t) / (X(t) ** 2 + U(t) ** 2) ** 2) for F in (X, U)),
        twin_lhs=D(X(t) * D(U(t), t) + U(t) * D(X(t), t), t),
    ),
    given(
        "Lotka and Volterra",
        D(X(t) - log(X(t)) + U(t) - a * log(U(t)), t),
        0,
        Eq(D(X(t), t), X(t) * (a - U(t))),
        Eq(D(U(t), t), U(t) * (X(t) - 1)),
        twin_lhs=D(X(t) - a * log(X(t)) + U(t) - log(U(t)), t),
    ),
    given(
        "Riccati's substitution",
        D(D(U(x), x) / U(x), x) + (D(U(x), x) / U(x)) ** 2,
        V(x),
        Eq(D(U(x), x, 2), V(x) * U(x)),
        twin=-V(x),
    ),
    given(
        "Friedmann's acceleration",
        D(X(t), t, 2) / X(t),
        -(U(t) + 3 * W(t)) / 2,
        Eq(D(X(t), t) ** 2, U(t) * X(t) ** 2),
        Eq(D(U(t), t), -3 * D(X(t), t) * (U(t) + W(t)) / X(t)),
        twin=-(U(t) + W(t)) / 2,
    ),
    given(
        "Maxwell in one dimension",
        D(U(x, t), t, 2),
        c**2 * D(U(x, t), x, 2),
        Eq(D(U(x, t), t), -(c**2) * D(V(x, t), x)),
        Eq(D(V(x, t), t), -D(U(x, t), x)),
        twin=-(c**2) * D(U(x, t), x, 2),
    ),
    given(
        "heat lost from a square",
        D(Integral(U(x, t) ** 2, (x, -oo, oo)), t),
        -2 * Integral(D(U(x, t), x) ** 2, (x, -oo, oo)),
        Eq(D(U(x, t), t), D(U(x, t), x, 2)),
        twin=-Integral(D(U(x, t), x) ** 2, (x, -oo, oo)),
    ),
    given(
        "dispersion of an ansatz",
        x**2,
        a**2,
        Eq(psi(t), exp(I * x * t)),
        Eq(D(psi(t), t, 2), -(a**2) * psi(t)),
        twin_lhs=x,
        twin=a,
    ),
    given(
        "free fall",
        X(c),
        X(0) + u * c - a * c**2 / 2,
        Eq(D(X(t), t, 2), -a),
        Eq(Subs(D(X(t), t), t, 0), u),
        twin=X(0) + u * c - a * c**2,
    ),
]
