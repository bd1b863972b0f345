"""The formulas that `derive` ends with, against Monte Carlo and against known results.

A comparison allows five standard errors, so a false alarm comes less than once in a million. A law for
large N is also allowed its stated error, as 3/N of its size. Each must reject a wrong law all the same.
Products of three or four determinants in the bulk have heavy tails, so for them that rate is only nominal.
"""

from functools import cache

import numpy as np
import pytest
import sympy as sp

from sigmacheck import ensembles, sigma, theory
from sigmacheck._binding import substitute
from sigmacheck.sigma.classes import NU, N
from sigmacheck.steps import RadialIntegral
from sigmacheck.theory import characteristic, chiral

BETA = {"GOE": 1, "GUE": 2, "GSE": 4}
PRODUCTS = [("GUE", 1), ("GUE", 2), ("GUE", 3), ("GUE", 4), ("GOE", 1), ("GOE", 2), ("GSE", 1), ("GSE", 2)]
PRODUCTS += [("chGUE", 1), ("chGUE", 2)]


@cache
def lines(name, fermions, bosons=0):
    return {claim.id: claim for claim in sigma.derive(name, fermions, bosons).claims}


@cache
def spectra(name, n, samples):
    """The chiral ones have one zero mode, which is left out."""
    if name == "chGUE":
        return np.sqrt(ensembles.Wishart(n, n + 1, 2, scale=((n + 1) / n) ** 0.5).eigenvalues(samples, rng=1))
    return ensembles.Gaussian(n, BETA[name]).eigenvalues(samples, rng=1)


def determinant(name, energy, levels):
    return (
        energy * (energy**2 + levels**2).prod(axis=1) if name == "chGUE" else (energy - levels).prod(axis=1)
    )


def value(expression, n, given=None, **numbers):
    expression = expression.xreplace(given or {})
    expression = expression.replace(lambda part: isinstance(part, RadialIntegral), lambda part: part.unfold())
    point = {s: sp.nsimplify(numbers[s.name], rational=True) for s in expression.free_symbols - {N, NU}}
    point |= {N: sp.S(n), NU: sp.S.One}
    if isinstance(rest := expression.as_independent(sp.re)[1], sp.re):
        return (value(expression / rest, n) * value(rest.args[0], n, **numbers)).real
    return complex(substitute(expression, point).doit().n(20))


def agrees(law, samples, allowance=0):
    return abs(law - samples.mean()) < 5 * samples.std() / np.sqrt(len(samples)) + allowance * abs(law)


@pytest.mark.parametrize(("name", "count"), PRODUCTS)
def test_the_dual_integral(name, count):
    energies = [1.2, 0.3, -0.9, 0.5][:count]
    letter = "m" if name == "chGUE" else "E"
    numbers = {letter: energies[0], **{f"{letter}_{k + 1}": E for k, E in enumerate(energies)}}
    dual, levels = lines(name, count)["dual"].rhs, spectra(name, 2, 100_000)
    samples = np.prod([determinant(name, E, levels) for E in energies], axis=0)
    assert agrees(value(dual, 2, **numbers), samples)
    assert not agrees(
        value(dual.func(*dual.args[:2], 2 * dual.args[2], *dual.args[3:]), 2, **numbers), samples
    )


@pytest.mark.parametrize(("name", "count"), PRODUCTS)
def test_the_integral_over_the_manifold(name, count):
    n, x = 12, [1.0, 0.4] if name == "chGUE" else [0.6, -0.6, 1.5, -1.4]
    numbers = {"theta": 0, "x": x[0], **{f"x_{k + 1}": each for k, each in enumerate(x)}}
    given, levels = lines(name, count)["manifold"].given, spectra(name, n, 150_000)
    energies = [value(E, n, **numbers) for symbol, E in given.items() if symbol.name != "phi"]
    samples = np.prod([determinant(name, E.real, levels) for E in energies], axis=0)
    law = value(lines(name, count)["result"].rhs, n, given, **numbers)
    assert agrees(law, samples, 3 / n)
    # As if there were one zero mode more.
    assert not agrees(law * n**0.5, samples, 3 / n)


@pytest.mark.parametrize("count", [2, 4])
def test_the_moments_are_those_of_brezin_and_hikami(count):
    moment = lines("GUE", count)["moment"]
    law = value(moment.rhs, 30, theta=0.4)
    assert law == pytest.approx(
        float(characteristic.gue_moment(2 * np.sin(0.4), 30, count // 2)), rel=1e-9, abs=0
    )
    law = float(characteristic.gue_moment(0.2, 12, count // 2))
    samples = determinant("GUE", 0.2, spectra("GUE", 12, 150_000)) ** count
    assert agrees(law, samples, 3 / 12) and not agrees(12 * law, samples, 3 / 12)


@pytest.mark.parametrize(("name", "count"), [("GUE", 2), ("GUE", 3), ("GUE", 4), ("GOE", 2), ("GSE", 2)])
def test_the_moments(name, count):
    moment, n = lines(name, count)["moment"], 12
    law = value(moment.rhs, n, moment.given, theta=0.1)
    samples = determinant(name, 2 * np.sin(0.1), spectra(name, n, 150_000)) ** count
    assert agrees(law, samples, 3 / n) and not agrees(law * n, samples, 3 / n)


@pytest.mark.parametrize("name", ["GUE", "GOE", "GSE", "chGUE"])
def test_the_ratio(name):
    derived, power = lines(name, 1, 1), 2 if name == "GSE" else 1

    def ratios(upper, lower, levels):
        return (determinant(name, upper, levels) / determinant(name, lower, levels)) ** power

    upper, lower = (0.4, 0.7) if name == "chGUE" else (0.4, 0.2 + 0.6j)
    numbers = {"E_f": upper, "m_f": upper, "E_b": lower, "m_b": lower}
    samples = ratios(upper, lower, spectra(name, 12, 150_000))
    assert agrees(value(derived["lengths"].rhs, 12, **numbers), samples)
    assert not agrees(value(derived["lengths"].rhs, 11, **numbers), samples)

    n, numbers = 40, {"x": 1, "y": 2} if name == "chGUE" else {"theta": 0.3, "x": 0.5 + 1.5j, "y": 2j}
    upper, lower = (value(E, n, **numbers) for E in derived["manifold"].given.values())
    samples = ratios(upper, lower, spectra(name, n, 10_000))
    law = value(derived["result" if name == "chGUE" else "manifold"].rhs, n, **numbers)
    assert agrees(law, samples, 3 / n) and not agrees(1 / law, samples, 3 / n)


@pytest.mark.parametrize("name", ["GUE", "GOE", "GSE", "chGUE"])
def test_the_exact_density(name):
    density = lines(name, 1, 1)["density"].rhs
    known = {"GUE": theory.gue, "GOE": theory.goe, "GSE": theory.gse}.get(name)
    for n in (7, 20):
        expected = known.density(0.8, n) if known else chiral.density(0.8, n, 1)
        assert value(density, n, E=0.8, **{"lambda": 0.8}) == pytest.approx(expected, rel=1e-9)
    # Three nodes of Gauss's rule give the integral over so short a bin far within the noise.
    nodes, weights = np.polynomial.legendre.leggauss(3)
    places = [round(0.12 + 0.1 * node, 12) for node in nodes]
    inside = 0.1 * weights @ [value(density, 2, E=place, **{"lambda": place}) for place in places]
    counts = (abs(spectra(name, 2, 100_000) - 0.12) < 0.1).sum(axis=1)
    assert agrees(inside, counts) and not agrees(0.2 * np.sqrt(4 - 0.12**2) / np.pi, counts)


@pytest.mark.parametrize("name", ["GUE", "GOE", "GSE"])
def test_the_semicircle(name):
    law, n = lines(name, 1, 1)["result"].rhs, 40
    inside = np.mean([value(law, n, E=round(E, 2)) for E in np.arange(0.55, 1.5, 0.1)])
    counts = (abs(spectra(name, n, 10_000) - 1) < 0.5).sum(axis=1)
    assert agrees(inside, counts, 3 / n) and not agrees(n / np.pi, counts, 3 / n)


def test_the_bessel_law():
    law, n, places = lines("chGUE", 1, 1)["bessel-law"].rhs, 40, np.arange(0.05, 2, 0.1).round(2)
    values = np.array([value(law, n, zeta=zeta).real for zeta in places]) / (2 * n)
    assert values == pytest.approx(chiral.hard_edge_density(places, 1))
    counts = (2 * n * spectra("chGUE", n, 10_000) < 2).sum(axis=1)
    assert agrees(2 * values.mean(), counts, 3 / n)
    assert not agrees(2 * chiral.hard_edge_density(places, 0).mean(), counts, 3 / n)


def test_the_closed_forms_of_theory():
    samples = np.prod([determinant("GOE", E, 2 * spectra("GOE", 2, 100_000)) for E in (1, 2j)], axis=0)
    assert agrees(complex(characteristic.determinant_product([1, 2j], 2, 1, scale=2)), samples)
    assert not agrees(complex(characteristic.determinant_product([1, 2j], 2, 2, scale=2)), samples)
    places = np.linspace(-1, 3, 4001)
    assert chiral.density(places, 500, 3).sum() / 1000 == pytest.approx(500, rel=1e-3)
    for call in (lambda: characteristic.gue_moment(2, 5, 1), lambda: chiral.density(1, 3, -1)):
        with pytest.raises(ValueError, match="must be"):
            call()
