"""Saddles of general actions, manifolds of them, merging ones, and group integrals, against quadrature."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.linalg import polar
from scipy.stats import unitary_group
from sympy import I, Rational, cos, cosh, exp, log, oo, pi, sin

from sigmacheck import Derivation
from sigmacheck.ensembles.dyson import ginibre
from sigmacheck.steps import (
    Hermite,
    SaddleManifold,
    SaddleOrbit,
    SaddleSeries,
    chiral_integral,
    hciz,
    merging_saddles,
    saddle_points,
    saddle_sum,
    saddle_weight,
    unitary_integral,
)

N = sp.Symbol("N", integer=True, positive=True)
p, q, t, x = sp.symbols("p q t x", real=True)
LINE = (q, -oo, oo)


def test_the_series_of_a_bessel_function():
    series = SaddleSeries(cos(q) * exp(N * cos(q)), N, {q: 0}, order=3).coefficients()
    assert series == [1, Rational(-3, 8), Rational(-15, 128), Rational(-105, 1024)]


def test_coupled_variables_agree_with_the_same_integral_in_separate_ones():
    apart = (p + q**2) * p**N * q ** (2 * N) * exp(-N * (p + 2 * q))
    coupled = apart.subs({p: p + q, q: p - q}, simultaneous=True)
    first, second = (apart, N, {p: 1, q: 1}), (coupled, N, {p: 1, q: 0})
    assert SaddleSeries(*second, 3).coefficients() == SaddleSeries(*first, 3).coefficients()
    assert sp.simplify(saddle_weight(*first) / saddle_weight(*second)) == 2


def test_a_parameter_stays_readable():
    # The mean-field magnet at the field for which its saddle is x.
    integrand = cosh(q) ** N * exp(-N * (q - x + sp.tanh(x) / 2) ** 2)
    first = SaddleSeries(integrand, N, {q: x}, order=1).coefficients()[1]
    assert sp.count_ops(first) < 30 and not first.has(exp)
    assert first.subs(x, 0) == Rational(-1, 4)


def test_a_transcendental_saddle_is_checked_against_the_integral():
    integrand = cosh(q) ** N * exp(-N * q**2 / 4)
    points = saddle_points(log(cosh(q)) - q**2 / 4, q, within=(-4, 4))
    assert pickle.loads(pickle.dumps(points)) == points
    found = saddle_sum(integrand, N, LINE, order=1, saddles=points)
    assert list(found.counts.values()) == [1, 0, 1] and found.error < 2 / 60**2
    k = sp.Symbol("k", integer=True)
    exact = 2 * sp.sqrt(pi / N) * sp.Sum(sp.binomial(N, k) * exp((N - 2 * k) ** 2 / N) / 2**N, (k, 0, N))
    weight = saddle_weight(integrand, N, {q: points[2]})
    notes = Derivation("A magnet")
    notes.asymptotic("both", exact, 2 * weight, limit=(N, oo))
    notes.asymptotic("one", exact, weight, limit=(N, oo))
    assert [str(entry.verdict) for entry in notes.verify(jobs=1).values()] == ["approximation", "fails"]


@pytest.mark.parametrize(("energy", "count"), [(1, 2), (3, 1), (-3, 1), (1 + I / 2, 1)])
def test_which_saddles_count_for_hermite_polynomials(energy, count):
    found = saddle_sum((energy - I * q) ** N * exp(-N * q**2 / 2), N, LINE, order=1, at={N: 30})
    assert found.error < 2e-3 and sum(found.counts.values()) >= count
    exact = sp.sqrt(2 * pi / N) * Hermite(N, energy * sp.sqrt(N)) / N ** (N / 2)
    assert complex((found.value / exact).subs(N, 400).n()) == pytest.approx(1, abs=1e-3)


def test_an_end_that_dominates_is_noticed():
    with pytest.raises(ValueError, match="an end of the range may dominate"):
        saddle_sum(exp(N * (q**3 - q**2)), N, (q, -1, 2))


def test_the_airy_edge():
    energy = 2 + x / N ** Rational(2, 3)
    edge = merging_saddles((energy - I * q) ** N * exp(-N * q**2 / 2), N, {q: -I})
    exact = sp.sqrt(2 * pi / N) * Hermite(N, energy * sp.sqrt(N)) / N ** (N / 2)
    errors = [abs(complex((edge / exact).subs({x: -1, N: size}).n()) - 1) for size in (1000, 8000)]
    assert errors[0] < 0.1 and errors[0] / errors[1] == pytest.approx(2, rel=0.15)
    with pytest.raises(ValueError, match="exactly two saddles"):
        merging_saddles(exp(-N * q**4), N, {q: 0})


def test_a_ring_of_saddles_with_a_term_that_breaks_the_symmetry():
    hat = exp(-N * (p**2 + q**2 - 4) ** 2 + p)
    ring = SaddleManifold(hat, N, {p: 2 * cos(t), q: 2 * sin(t)}, (t, 0, 2 * pi))

    def radial(r):
        return 2 * mpmath.pi * r * mpmath.besseli(0, r) * mpmath.exp(-100 * (r * r - 4) ** 2)

    assert float(ring.leading.subs(N, 100)) == pytest.approx(float(mpmath.quad(radial, [1, 2, 3])), rel=1e-3)
    assert ring.volume.doit() == 4 * pi and ring.zero_modes == [sp.Matrix([-2 * sin(t), 2 * cos(t)])]
    with pytest.raises(ValueError, match="more than these"):
        SaddleManifold(exp(-N * (p**2 + q**2 - 1) ** 4), N, {p: cos(t), q: sin(t)}, (t, 0, 2 * pi))


def test_an_orbit_agrees_with_the_manifold_in_components():
    # A real symmetric matrix, in coordinates that are orthonormal under Tr dQ².
    matrix = sp.Matrix([[x + p, q], [q, x - p]]) / sp.sqrt(2)
    integrand = exp(-N * sp.expand(((matrix**2 - sp.eye(2)) ** 2).trace()))
    ring = SaddleManifold(
        integrand, N, {x: 0, p: sp.sqrt(2) * cos(t), q: sp.sqrt(2) * sin(t)}, (t, 0, 2 * pi)
    )
    orbit = SaddleOrbit(-((q**2 - 1) ** 2), q, N, {-1: 1, 1: 1}, beta=1)
    assert (orbit.volume, orbit.weight) == (ring.volume.doit(), ring.leading.doit())


def agrees(value, samples):
    """Within five standard errors: a false alarm less than once in a million."""
    return abs(complex(sp.N(value)) - samples.mean()) < 5 * samples.std() / np.sqrt(len(samples))


def test_unitary_and_chiral_integrals_against_monte_carlo():
    u = unitary_group.rvs(3, 40_000, random_state=1)
    diagonal, determinant = np.diagonal(u, axis1=1, axis2=2).real, np.linalg.det(u)
    for masses, nu in [([1, 2, 3], 1), ([2, 2, 0], 0), ([-2, 2, 3], -1), ([0, 0, 2], 0), ([0, 1, 2], 1)]:
        assert agrees(chiral_integral(masses, nu), determinant**nu * np.exp(diagonal @ masses))
    samples = determinant * np.exp(2 * diagonal.sum(axis=1))
    assert agrees(unitary_integral(2, 3, 1), samples) and not agrees(unitary_integral(2, 3), samples)
    assert complex(chiral_integral([2] * 4, 2).n()) == pytest.approx(complex(unitary_integral(2, 4, 2).n()))


@pytest.mark.parametrize("beta", [1, 4])
def test_hciz_of_the_other_classes_against_monte_carlo(beta):
    rng, copies = np.random.default_rng(2), 2 if beta == 4 else 1
    u = np.array([polar(ginibre(2, 2, beta, rng))[0] for _ in range(5000)])
    samples = np.exp(np.repeat([1, -1], copies) @ abs(u) ** 2 @ np.repeat([2, 0.5], copies) / copies)
    assert agrees(hciz([1, -1], [2, sp.S.Half], beta), samples) and agrees(
        hciz([1, -1], [2, 0.5], beta), samples
    )
    assert not agrees(hciz([1, -1], [2, 0.5]), samples)
    with pytest.raises(ValueError, match="sizes up to 2"):
        hciz([1, 2, 3], [1, 2, 3], beta)
