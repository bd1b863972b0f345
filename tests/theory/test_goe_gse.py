"""The densities of the GOE and the GSE, against exact laws and samples. False-alarm rates are 1e-6."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from sigmacheck import compare, estimate
from sigmacheck.ensembles import GOE, GSE
from sigmacheck.theory import goe, gse, gue

LAWS = {1: goe.density, 4: gse.density}

mp = mpmath.MPContext()
mp.dps = 60


@pytest.mark.parametrize("beta", LAWS)
@pytest.mark.parametrize("n", [1, 2, 3, 8, 16, 17, 41])
def test_the_moments_are_those_of_the_matrix_elements(beta, n):
    scale, twist = 0.7, (2 / beta - 1) / n
    E, step = np.linspace(-12, 12, 6001, retstep=True)
    moments = [np.sum(E**k * LAWS[beta](E, n, scale=scale)) * step / (n * scale**k) for k in (0, 2, 4)]
    assert_allclose(moments, [1, 1 + twist, 2 + 5 * twist + 3 * twist**2 + 2 / (beta * n**2)], rtol=1e-12)


@pytest.mark.parametrize("beta", LAWS)
def test_two_levels_have_the_marginal_of_their_joint_law_far_into_the_tail(beta):
    def marginal(x):
        def joint(y):
            return abs(x - y) ** beta * np.exp(-beta * (x * x + y * y) / 2)

        return quad(joint, -25, 25, points=[0, x], epsabs=0, epsrel=1e-13, limit=200)[0]

    E = np.array([0, -0.4, 1.3, 3, -7, 15])
    expected = np.array([marginal(x) for x in E])
    assert_allclose(LAWS[beta](E, 2) / LAWS[beta](0, 2), expected / expected[0], rtol=1e-10)


def oscillators(E, count):
    """Heₖ(u) and the integral of Heₖ(t) exp(-t²/4) from 0 to u, or from -∞ if k is odd, for k ≤ count + 1."""
    u = mp.mpf(E) * mp.sqrt(count)
    gaussian = mp.exp(-u * u / 4)
    He, integrals = [mp.one, u], [mp.sqrt(mp.pi) * mp.erf(u / 2), -2 * gaussian]
    for k in range(1, count + 1):
        He.append(u * He[k] - k * He[k - 1])
        integrals.append(k * integrals[k - 1] - 2 * He[k] * gaussian)
    return [value * gaussian for value in He], integrals


def orthogonal_sum(f, integrals, n):
    """Christoffel and Darboux's quotient for the GUE, and the term that the GOE adds to it."""
    total = n * f[n - 1] ** 2 - (n - 1) * f[n - 2] * f[n] + f[n - 1] * integrals[n] / 2
    return total / (mp.sqrt(2 * mp.pi) * mp.factorial(n - 1))


@pytest.mark.parametrize("n", [17, 200, 1001])
def test_no_digits_are_lost_in_the_bulk_at_the_edge_or_beyond(n):
    for E in (0, 0.3, -1.9, 2, 2 + 20 * n ** (-2 / 3)):
        f, integrals = oscillators(E, n)
        odd = f[n - 1] / (2 * mp.sqrt(mp.pi) * mp.fac2(n - 2)) if n % 2 else 0
        assert_allclose(goe.density(E, n), float((orthogonal_sum(f, integrals, n) + odd) * n**0.5), rtol=1e-9)
        pairs = orthogonal_sum(*oscillators(E, 2 * n), 2 * n + 1) * (n / 2) ** 0.5
        assert_allclose(gse.density(E, n), float(pairs), rtol=1e-9)


def test_at_large_n_the_goe_has_its_known_correction_to_the_semicircle():
    n, E = 20_001, np.array([0, 0.7, -1.5])
    correction = goe.density(E, n) - gue.semicircle(E, n)
    assert_allclose(correction, -1 / (2 * np.pi * np.sqrt(4 - E**2)), rtol=1e-3)


@pytest.mark.parametrize(
    ("ensemble", "n"), [(GOE, 1), (GOE, 4), (GOE, 5), (GOE, 21), (GSE, 1), (GSE, 4), (GSE, 5)]
)
def test_samples_accept_the_density_and_reject_the_gue(ensemble, n):
    scale, law = 1.5, LAWS[ensemble.beta]
    sampled = estimate.density(ensemble(n, scale), np.linspace(-3.2, 3.2, 33), 20_000, rng=1)
    assert compare(sampled, lambda E: law(E, n, scale=scale))
    assert not compare(sampled, lambda E: gue.density(E, n, scale=scale))
    if n <= 5:  # At n = 21 the next size differs by less than these samples resolve.
        assert not compare(sampled, lambda E: law(E, n + 1, scale=scale) * n / (n + 1))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("law", LAWS.values())
def test_far_tails_are_zero_and_shapes_are_kept(law):
    for n in (1, 2, 15, 300):
        assert not law([-np.inf, -1e308, 300, np.inf], n).any()
    assert isinstance(law(0.5, 20), float)
    for shape in [(0,), (1,), (2, 3)]:
        assert law(np.zeros(shape), 20).shape == shape


@pytest.mark.parametrize("law", LAWS.values())
@pytest.mark.parametrize(
    ("E", "n", "scale", "cause"),
    [
        (np.nan, 3, 1, "NaN"),
        (1j, 3, 1, "real"),
        (0, 0, 1, "n must be at least 1"),
        (0, 2.5, 1, "n must be an integer"),
        (0, 10**6 + 1, 1, "too large"),
        (0, 3, 0, "scale"),
    ],
)
def test_bad_input_names_its_cause(law, E, n, scale, cause):
    with pytest.raises(ValueError, match=cause):
        law(E, n, scale=scale)
