"""Averaging, decoupling and integrating out at a symbolic size, against the same steps in components."""

import mpmath
import pytest
import sympy as sp
from scipy.integrate import dblquad
from sympy import Abs, I, MatrixSymbol, Rational, exp, oo

from sigmacheck._binding import substitute
from sigmacheck.steps import (
    Boson,
    Dot,
    Fermion,
    FieldIntegral,
    GaussianIntegral,
    RadialIntegral,
    SymplecticUnit,
    WickAverage,
    decouple,
    integrate_out,
    over_eigenvalues,
    over_lengths,
    split_by_degree,
)
from sigmacheck.steps.explicit import written_out

N = sp.Symbol("N", integer=True, positive=True)
a, b = sp.symbols("a b")
U = sp.Symbol("U", positive=True)


def at_size(expression, size):
    return sp.expand(written_out(substitute(expression, {N: sp.S(size)})))


def two_flavours(beta):
    size = 2 * N if beta == 4 else N
    H, vectors = MatrixSymbol("H", size, size), [Fermion(name, size, real=beta == 4) for name in ("u", "d")]
    metric = SymplecticUnit(size) / 2 if beta == 4 else sp.Identity(size)
    terms = (
        Dot(v.bar, metric * (E * sp.Identity(size) - H), v) for v, E in zip(vectors, (a, b), strict=True)
    )
    return H, vectors, sum(terms)


@pytest.mark.parametrize(("beta", "kind"), [(1, "quaternion"), (2, "Hermitian"), (4, "real symmetric")])
def test_each_class_finds_its_dual_field(beta, kind):
    H, vectors, action = two_flavours(beta)
    quartic, rest = split_by_degree(
        WickAverage(exp(action), H, U, beta=beta).doit(deep=False).exp, 4, *vectors
    )
    found = decouple(quartic)
    assert found.kind == kind
    dual = found.average(integrate_out(rest + found.coupling, *vectors))
    direct = at_size(WickAverage(FieldIntegral(exp(action), *vectors), H, U, beta=beta), 2)
    assert at_size(dual, 2) == direct
    assert at_size(FieldIntegral(exp(rest + found.quartic), *vectors), 2) == direct


@pytest.mark.parametrize("channel", ["density", "exchange", "cooper", "nambu", "spin"])
def test_the_hubbard_term_in_each_channel(channel):
    up, down = Fermion("u", 1), Fermion("d", 1)
    free, quartic = a * Dot(up.bar, up) + b * Dot(down.bar, down), -U * Dot(up.bar, up) * Dot(down.bar, down)
    found = decouple(quartic, Dot(up.bar, up) - Dot(down.bar, down) if channel == "spin" else channel)
    assert at_size(found.average(integrate_out(free + found.coupling, up, down)), 1) == a * b - U


@pytest.mark.parametrize(
    ("real", "beta", "channel"), [(0, 2, "exchange"), (1, 1, "exchange"), (0, 1, "nambu")]
)
def test_bosons_are_decoupled(real, beta, channel):
    H, vectors = MatrixSymbol("H", N, N), [Boson(name, N, real) for name in "xy"]
    quartic = WickAverage(exp(I * sum(Dot(v.bar, H, v) for v in vectors)), H, U, beta=beta).unfold().exp
    found = decouple(quartic, channel)
    assert found.kind == ("Hermitian" if beta == 2 else "real symmetric")
    assert (
        at_size(found.average(found.coupling**2 / 2), 2) == at_size(quartic, 2) == at_size(found.quartic, 2)
    )


@pytest.mark.parametrize("real", [False, True])
def test_fermions_are_integrated_out_beside_bosons(real):
    psi, bosons = Fermion("psi", N), [Boson(name, N, real) for name in ("xy" if real else "x")]
    action = a * Dot(psi.bar, psi) + sum(Dot(psi.bar, x) * Dot(x.bar, psi) for x in bosons)
    assert at_size(integrate_out(action, psi), 3) == at_size(FieldIntegral(exp(action), psi), 3)


def test_bosons_and_a_fixed_matrix_are_integrated_out():
    x, y, psi, A = Boson("x", N, True), Boson("y", N, True), Fermion("psi", N), MatrixSymbol("A", N, N)
    action = -Dot(x, x) - 2 * Dot(y, y) + I * Dot(x, y)
    assert integrate_out(action, x, y) == 9 ** (-N / 2)
    assert at_size(FieldIntegral(exp(action), x, y), 2) == Rational(1, 9)
    action = Dot(psi.bar, a * sp.Identity(N) - A, psi)
    assert at_size(integrate_out(action, psi), 2) == at_size(FieldIntegral(exp(action), psi), 2)


@pytest.mark.parametrize("size", [2, 3, 4])
def test_two_real_vectors_by_their_gram_matrix(size):
    x, y = Boson("x", size, True), Boson("y", size, True)
    trace, square = Dot(x, x) + Dot(y, y), Dot(x, x) ** 2 + Dot(y, y) ** 2 + 2 * Dot(x, y) ** 2
    constant, radial = over_lengths(exp(-trace / 2 - square / 8), x, y).as_independent(RadialIntegral)

    def quadrature(function):
        f = sp.lambdify(radial.variables, function, "math")
        return 2 * dblquad(lambda r, t: 4 * r**3 * t * f(r * r, (r * t) ** 2), 0, 1, 0, 12)[0]

    assert complex(radial.n()) == pytest.approx(quadrature(radial.function))
    gaussian = sp.powsimp(radial.function * exp(sum(p**2 for p in radial.variables) / 8))
    assert float(constant) * quadrature(gaussian) == pytest.approx(1)


@pytest.mark.parametrize(("beta", "size"), [(1, 2), (2, 3), (4, 4)])
def test_eigenvalues_agree_with_elements(beta, size):
    Q = MatrixSymbol("Q", size, size)
    average = WickAverage(
        sp.Determinant(sp.Identity(size) - I * Q) * sp.Trace(Q * Q), Q, sp.S.Half, beta=beta
    )
    assert complex(over_eigenvalues(average).doit().n()) == pytest.approx(complex(average.doit()))


def test_coupled_lengths_against_quadrature():
    x, y = sp.symbols("x y", positive=True)
    value = RadialIntegral(x * y**2 * (1 + x) * exp(-(1 + I) * (x + y) - 3 * x * y), (x, 0, oo), (y, 0, oo))

    def inner(s):
        return 2 * s * (1 + s) * mpmath.exp(-(1 + 1j) * s) / (1 + 1j + 3 * s) ** 3

    assert complex(value.n()) == pytest.approx(complex(mpmath.quad(inner, [0, 1, 10, 60])))


def test_gaussian_integral_of_a_determinant_in_coupled_variables():
    x, y = sp.symbols("x y", real=True)
    determinant = sp.Determinant(sp.ImmutableMatrix([[x, y], [-y, x + y]]))
    integral = GaussianIntegral(determinant * exp(-(x**2) - x * y - y**2), (x, -oo, oo), (y, -oo, oo))
    assert sp.simplify(integral.doit() - 2 * sp.pi / sp.sqrt(3)) == 0
    assert GaussianIntegral(exp(-(x**2) - I * x * y + y**2 / 8), (x, -oo, oo), (y, -oo, oo)).doit() is sp.nan


u, d, s = Fermion("u", N), Fermion("d", N), Boson("s", N)
x, y = Boson("x", N, True), Boson("y", N, True)
p, q = sp.symbols("p q", real=True)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: decouple(Dot(u.bar, u)), "product of two Dots"),
        (lambda: decouple(Dot(u.bar, s) * Dot(s.bar, u)), "anticommuting field"),
        (lambda: decouple((Dot(u.bar, u) + Dot(d.bar, d)) ** 2, "exchange"), "not a square in the channel"),
        (lambda: decouple(Dot(u.bar, u) ** 2, "spin"), "the channel is one of"),
        (lambda: integrate_out(Dot(u.bar, u) ** 2, u), "decouple it first"),
        (lambda: integrate_out(Dot(u.bar, u) - Dot(s.bar, s), u, s), "one kind of vector"),
        (lambda: over_lengths(exp(-Dot(x, x) - 2 * Dot(y, y)), x, y), "rotated"),
        (lambda: over_lengths(exp(-Dot(s, s)), s), "not a squared length"),
        (lambda: Dot(u, Fermion("w", 2)), "matrix between"),
        (
            lambda: RadialIntegral(Abs(p - q) * exp(-(p**2) - 2 * q**2), (p, 0, oo), (q, 0, oo)).doit(),
            "one weight",
        ),
    ],
)
def test_what_is_out_of_reach_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
