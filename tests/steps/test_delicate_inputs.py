"""Inputs on which a step could give a plausible wrong value. Each gets the right one, or is refused."""

import mpmath
import pytest
import sympy as sp
from sympy import Abs, Heaviside, I, Rational, Trace, cos, cosh, exp, oo, pi, sin, sqrt

from sigmacheck._binding import substitute
from sigmacheck.steps import (
    Boson,
    Dot,
    Fermion,
    FieldIntegral,
    HaarAverage,
    SaddleSeries,
    WickAverage,
    chiral_integral,
    decouple,
    hciz,
    integrate_out,
    saddle_sum,
    saddle_weight,
    unitary_integral,
)
from sigmacheck.steps.explicit import written_out

N, g = sp.Symbol("N", integer=True, positive=True), sp.Symbol("g", positive=True)
q, x = sp.symbols("q x", real=True)
LINE, TINY = (q, -oo, oo), Rational(1, 10**8)
SHIFTED = exp(-N * (q**2 / 2 - I * q))


@pytest.mark.parametrize(
    ("integrand", "limits", "saddles", "cause"),
    [
        (exp(N * (q**3 - q**2)) * (Rational(21, 20) - q) ** 2, (q, -1, Rational(21, 20)), None, "an end"),
        (exp(N * (q**3 - q**2) - 5 * q**2), (q, -1, Rational(103, 100)), None, "an end"),
        (exp(-N * (q**2 - q**4 / 1000)), LINE, None, "an end"),
        (exp(-N * (q**4 / 4 - 31 * q**3 / 30 + 21 * q**2 / 20) - 4 * q**2), LINE, [0], "near 2.1 is missing"),
        (exp(-N * (q**2 - 1) ** 2 + 9 * q), LINE, [1], "near -1 is missing"),
        (exp(N * cos(q) - q**2), (q, -3, 9), [0], "near 6.283 is missing"),
        (SHIFTED * (1 + TINY / (q - I / 2)), LINE, None, "a pole"),
        (SHIFTED * (1 + TINY / cosh(2 * q)), LINE, None, "a pole"),
        (SHIFTED * (1 + TINY * sqrt(4 * q**2 + q + 1)), LINE, None, "branch point"),
        (SHIFTED * (1 + TINY * Heaviside(q - 1)), LINE, None, "not smooth"),
    ],
)
def test_what_dominates_only_at_large_n_is_refused(integrand, limits, saddles, cause):
    with pytest.raises(ValueError, match=cause):
        saddle_sum(integrand, N, limits, saddles=saddles)


@pytest.mark.parametrize(
    ("integrand", "limits", "options", "expected"),
    [
        (exp(-N * q**2) * cosh(q) ** N, LINE, {"order": 1}, 1 - 1 / (4 * N)),
        (exp(-N * q**2) * cosh(q) ** N, LINE, {"within": (-5, 5)}, 1),
        (exp(N * cos(q)), (q, 0, 2 * pi), {}, exp(N)),
        (SHIFTED / (q + I), LINE, {"at": {N: 20}}, exp(-N / 2) / (2 * I)),
        ((sin(q) / q) ** N, (q, -3, 3), {"saddles": [0]}, sqrt(3)),
    ],
)
def test_sums_that_nothing_spoils(integrand, limits, options, expected):
    value = saddle_sum(integrand, N, limits, **options).value
    assert sp.simplify(value / sqrt(2 * pi / N) - expected) == 0


@pytest.mark.parametrize(
    "factor",
    [exp(-N * Abs(q) ** 3), Heaviside(q), exp(sp.Max(q, 0)), sin(q) / q**2, exp(q ** Rational(3, 2))],
)
def test_a_kink_or_a_pole_at_the_saddle_is_refused(factor):
    with pytest.raises(ValueError, match="smooth|no Taylor series"):
        SaddleSeries(factor * exp(-N * q**2), N, {q: 0}, 1).coefficients()


def test_removable_singularities_and_distant_kinks():
    for base in (sin(q) / q, sp.sinc(q)):
        assert SaddleSeries(base**N, N, {q: 0}, 2).coefficients() == [
            1,
            Rational(-3, 20),
            Rational(-13, 1120),
        ]
    assert saddle_weight(3 * (2 * sin(q) / q) ** N, N, {q: 0}).subs(N, 6) == 3 * 2**6 * sqrt(pi)
    nested = (sin(q) / q - 1 + q**2 / 6) / q**4 * exp(-N * q**2)
    assert SaddleSeries(nested, N, {q: 0}, 1).coefficients() == [Rational(1, 120), Rational(-1, 10080)]
    for factor, expected in [
        (q / sp.sinh(q), [1, Rational(-1, 12)]),
        (Abs(q - 2) * Heaviside(q + 1), [2, 0]),
    ]:
        assert SaddleSeries(factor * exp(-N * q**2), N, {q: 0}, 1).coefficients() == expected


def toeplitz(z, size, nu=0):
    with mpmath.workdps(80):
        rows = [[mpmath.besseli(nu + j - k, z) for j in range(size)] for k in range(size)]
        return pytest.approx(float(mpmath.det(rows)), rel=1e-12)


def test_close_masses_lose_no_digits():
    root, disguised = sqrt(2) + 1, 1 / (sqrt(2) - 1)
    assert float(chiral_integral([0.1 + 0.2, 0.3])) == toeplitz(0.3, 2)
    assert float(chiral_integral([1.0, 1.0001, 1.0002, 1.0003])) == pytest.approx(1.28412165195, rel=1e-11)
    assert float(chiral_integral([root, disguised])) == toeplitz(float(root), 2)
    assert float(-chiral_integral([root, 1 / (1 - sqrt(2))], 1)) == toeplitz(float(root), 2, 1)
    assert float(chiral_integral([0.1 + 0.2, 0.3, x]).subs(x, 1)) == pytest.approx(
        float(chiral_integral([0.3, 0.3, 1]))
    )
    assert float(unitary_integral(30.0, 8, -1)) == toeplitz(30, 8, 1)
    for masses, nu in [([0, 0, 2], 0), ([-2, 2, 3], 1), ([0, 1], 1), ([I, -I, 1], 1)]:
        floats = chiral_integral([1.0 * m for m in masses], nu)
        assert complex(floats) == pytest.approx(complex(chiral_integral(masses, nu)))
    for beta in (1, 2, 4):
        assert float(hciz([root, disguised], [1, 0], beta)) == pytest.approx(float(exp(root)))
    assert hciz([0.1 + 0.2, 0.3], [x, 0]) == exp(3 * x / 10)


def test_bosons_that_nothing_damps_are_refused():
    r, s, b, c = Boson("r", 2, real=True), Boson("s", 2, real=True), Boson("b", N), Boson("c", 2)
    for action, vectors in [
        (Dot(r, r), [r]),
        (g * Dot(b.bar, b), [b]),
        (I * x * Dot(b.bar, b), [b]),
        (3 * Dot(r, s) - Dot(r, r) - Dot(s, s), [r, s]),
        (Dot(b, b) + Dot(b.bar, b.bar) - Dot(b.bar, b), [b]),
        (-Dot(c.bar, sp.ImmutableMatrix([[1, 2], [2, 1]]), c), [c]),
    ]:
        with pytest.raises(ValueError, match="diverges"):
            integrate_out(action, *vectors)
    assert integrate_out((I * x - g) * Dot(b.bar, b), b) == (g - I * x) ** -N


def at_size(expression, size):
    return sp.expand(written_out(substitute(expression, {N: sp.S(size)})))


def test_elements_of_products_at_a_symbolic_size():
    H, A = sp.MatrixSymbol("H", N, N), sp.MatrixSymbol("A", N, N)
    assert WickAverage((H * A * H)[0, 0], H, 1).doit() == Trace(A)
    assert HaarAverage((H * A * H.adjoint())[0, 0], H).doit() == Trace(A) / N
    for f in [(H * (x * sp.Identity(N) - A) * H)[0, 1], (H * A)[0, 1] ** 2, (H**2 * A.T)[1, 0]]:
        mean = WickAverage(f, H, 1, beta=1)
        assert at_size(mean.unfold(), 2) == at_size(mean, 2)
    k = sp.Symbol("k", integer=True)
    with pytest.raises(ValueError, match="whole index"):
        WickAverage(sp.Sum(H[0, k] * H[k, 0], (k, 0, N - 2)), H, 1).doit()


@pytest.mark.parametrize("strength", [g, -g])
def test_a_bilinear_times_its_conjugate_gets_a_complex_field(strength):
    u, d = Fermion("u", N), Fermion("d", N)
    free, quartic = x * Dot(u.bar, u) + Dot(d.bar, d), strength * Dot(u.bar, d) * Dot(d.bar, u)
    direct = at_size(FieldIntegral(exp(free + quartic), u, d), 2)
    for channel in (None, "flip", Dot(u.bar, d)):
        found = decouple(quartic, channel)
        assert found.kind == "complex" and found.quartic == quartic
        assert at_size(found.average(integrate_out(free + found.coupling, u, d)), 2) == direct
