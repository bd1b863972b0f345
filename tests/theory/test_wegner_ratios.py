"""The lattice model's ratio, against quadrature, exact limits and samples. False-alarm rates are 1e-6."""

import numpy as np
import pytest
from scipy import sparse
from scipy.special import wofz

from sigmacheck import compare, estimate
from sigmacheck.ensembles import Wegner
from sigmacheck.theory import gue, two_matrix, wegner

# No symmetry at all: unequal sites, and a flux through each triangle.
IRREGULAR = np.array(
    [[0.5, 0.4j, 0.3, -0.2], [-0.4j, -0.3, 0.7, 0.5j], [0.3, 0.7, 0, 0.9], [-0.2, -0.5j, 0.9, 0.2]]
)


def pair(hopping):
    return np.array([[0, hopping], [hopping, 0]])


def grid(axis, sites):
    """Points (nodes, sites) of equal spacing, and their weights under a standard Gaussian."""
    points = np.stack(np.meshgrid(*[axis] * sites), axis=-1).reshape(-1, sites)
    points = points[(points**2).sum(axis=1) <= axis[-1] ** 2]
    weights = np.exp(-(points**2).sum(axis=1) / 2)
    return points, weights / weights.sum()


def by_quadrature(upper, lower, K):
    """At n = 1, H is one real number a site. The first is integrated in closed form. Im `lower` > 0."""
    potentials, weights = grid(np.linspace(-7.5, 7.5, 81), len(K) - 1)
    rest = K[1:, 1:] + potentials[:, :, None] * np.eye(len(K) - 1)

    def split(E):
        M = E * np.eye(len(K) - 1) - rest
        return np.linalg.det(M), E - K[0, 0] - np.linalg.solve(M, K[None, 1:, :1])[:, :, 0] @ K[0, 1:]

    (top, a), (bottom, b) = split(upper), split(lower)
    return weights @ (top / bottom * (1 - 1j * (a - b) * np.sqrt(np.pi / 2) * wofz(b / np.sqrt(2))))


@pytest.mark.parametrize("sites", [2, 3, 4])
def test_one_orbital_against_quadrature_over_the_disorder(sites):
    K, upper, lower = IRREGULAR[:sites, :sites], -0.7 - 0.3j, 0.3 + 0.8j
    expected = by_quadrature(upper, lower, K)
    assert wegner.determinant_ratio(upper, lower, 1, K) == pytest.approx(expected, rel=1e-9)


def test_a_real_upper_energy_where_the_fermions_matrix_is_singular():
    K = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert wegner.determinant_ratio(0, 1j, 1, K) == pytest.approx(by_quadrature(1e-14j, 1j, K), rel=1e-9)


@pytest.mark.parametrize("n", [1, 2, 9, 200])
@pytest.mark.parametrize("E", [0, 1.3, -1.97, 2.1, 6])
def test_sites_without_hopping_multiply_even_beside_the_axis(n, E):
    offsets, upper, lower = [0, 0.15], [E + 0.3 / n], [E - 1e-12j]
    expected = np.prod(
        [gue.determinant_ratio(np.subtract(upper, c), np.subtract(lower, c), n) for c in offsets]
    )
    assert wegner.determinant_ratio(upper, lower, n, np.diag(offsets)) == pytest.approx(
        expected, rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    ("sites", "n", "hopping", "E"),
    [(2, 200, 0.1, 2), (2, 5, 1e4, 1), (3, 2, 1, 0), (3, 3, 5, -2), (3, 60, 0.3, 1), (4, 3, 1, 0.4)],
)
def test_equal_energies_give_one(sites, n, hopping, E):
    z = E + 1e-9j
    assert wegner.determinant_ratio(z, z, n, hopping * IRREGULAR[:sites, :sites]) == pytest.approx(
        1, rel=1e-9
    )


@pytest.mark.parametrize(("sites", "n"), [(2, 8), (3, 3), (4, 2), (4, 5)])
def test_samples_accept_the_model_and_reject_it_without_p(sites, n):
    K, upper, lower = IRREGULAR[:sites, :sites], [0.4 - 1j], [0.2 - 1j]
    sampled = estimate.determinant_ratio(Wegner(K, n, scale=0.9), upper, lower, 3000, rng=1)
    assert compare(sampled, wegner.determinant_ratio(upper, lower, n, K, scale=0.9))
    # With P = 1 the sectors are independent.
    alone = [wegner.determinant_ratio(*side, n, K, scale=0.9) for side in [(upper, []), ([], lower)]]
    assert not compare(sampled, np.prod(alone))


def with_the_limit_of_p(upper, lower, K):
    """The model at n = 2 on real lines, with det(1 - T) for P."""
    fields, weights = grid(np.linspace(-7, 7, 57), 2)

    def means(E, direction, power):
        M = E * np.eye(2) - K - direction * fields[:, :, None] * np.eye(2) / np.sqrt(2)
        (a, b), (c, d) = np.linalg.inv(M).transpose(1, 2, 0)
        return np.array([a**0, a, d, a * d, b * c]) @ (weights * np.linalg.det(M) ** power)

    return np.sum(means(lower, 1, -2) * means(upper, 1j, 2) * [1, -1, -1, 1, -1])


def test_samples_tell_p_from_its_limit_and_from_the_thesis():
    K, upper, lower = pair(1.6), 0.4 - 1j, 0.2 - 1j
    sampled = estimate.determinant_ratio(Wegner(K, 2), [upper], [lower], 30_000, rng=1)
    exact, limit = wegner.determinant_ratio(upper, lower, 2, K), with_the_limit_of_p(upper, lower, K)
    assert compare(sampled, exact)
    assert abs(limit / exact - 1) < 0.02
    assert not compare(sampled, limit)
    assert not compare(sampled, two_matrix.lattice_generating_function(upper, lower, 2, K))


def test_the_ripple_at_large_n_is_the_determinant_of_the_diffusons():
    """The fermion's advanced saddle point, beside the boson's retarded one, gives the whole ripple."""
    K, lower = 0.6 * (1 - np.eye(3)), 0.3 + 1e-9j

    def saddle(z):
        self_energy = wegner.green(z, K)
        G = np.linalg.inv((z - self_energy) * np.eye(3) - K)
        width = np.prod(np.sqrt(np.linalg.eigvals(np.eye(3) - G * G.T)))
        return G, 3 * self_energy**2 / 2 - np.log(np.linalg.det(G)), width

    def term(upper, n):
        (G_b, action_b, width_b), (G_f, action_f, width_f) = saddle(lower), saddle(upper)
        limit_of_p = np.linalg.det(np.eye(3) - G_b * G_f.T)
        return np.exp(n * (action_f - action_b)) * limit_of_p / (width_b * width_f)

    def error(n):
        upper = 0.3 + 1 / n  # a fixed number of level spacings away
        ripple = wegner.determinant_ratio(upper, lower, n, K) - term(upper + 1e-9j, n)
        return abs(ripple / term(upper - 1e-9j, n) - 1)

    assert error(200) < 0.05
    assert error(100) / error(200) == pytest.approx(2, rel=0.1)


def test_one_determinant_or_none():
    assert wegner.determinant_ratio([], [], 3, pair(1)) == 1
    assert wegner.determinant_ratio([0.7], [], 1, pair(2)) == pytest.approx(0.7**2 - 4, rel=1e-10)
    for sides in [([0.3], []), ([], [0.3 - 0.1j])]:
        expected = gue.determinant_ratio(*sides, 7, scale=3)
        assert wegner.determinant_ratio(*sides, 7, [[0]], scale=3) == pytest.approx(expected, rel=1e-10)
    assert wegner.determinant_ratio([0], [], 3, [[0]]) == pytest.approx(0, abs=1e-12)
    assert wegner.determinant_ratio([], [1e6j], 100, pair(1)) == 0
    with pytest.raises(OverflowError, match="too large for a float"):
        wegner.determinant_ratio([1e6], [], 100, pair(1))


def test_arrays_broadcast_and_the_kinetic_term_may_be_sparse():
    upper, lower = np.array([0.1, 0.5, 1j]), np.array([1j, 0.2 - 0.5j])
    table = wegner.determinant_ratio(upper[:, None, None], lower[:, None], 2, sparse.csr_array(pair(0.5)))
    single = wegner.determinant_ratio(upper[2], lower[1], 2, pair(0.5))
    assert table.shape == (3, 2)
    assert isinstance(single, complex)
    assert table[2, 1] == single
    assert wegner.determinant_ratio(np.zeros((0, 1)), 1j, 2, pair(0.5)).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 0.5, 2, pair(1)), "needs an imaginary part"),
        (([0, 1], 1j, 2, pair(1)), "upper may list at most one energy"),
        ((0, [1j, 2j], 2, pair(1)), "lower may list at most one energy"),
        ((np.nan, 1j, 2, pair(1)), "NaN"),
        ((1e10, 1j, 2, pair(1)), "upper may be at most"),
        ((0, 1j, 0, pair(1)), "n must be at least 1"),
        ((0, 1j, 201, pair(1)), "the limit is 200"),
        ((0, 1j, 2, np.eye(5)), "at most 4 sites"),
        ((0, 1j, 2, [[0, 1], [2, 0]]), "not Hermitian"),
        ((np.zeros((2, 1)), np.full((3, 1), 1j), 2, pair(1)), "do not broadcast"),
        ((np.zeros((10_001, 1)), 1j, 2, pair(1)), "number of ratios"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        wegner.determinant_ratio(*arguments)
