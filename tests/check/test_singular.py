"""Principal values, ±i0, Matsubara sums, distributions, and series that need a rule of their own."""

import pytest
from sympy import (
    Abs,
    Derivative,
    DiracDelta,
    E,
    Heaviside,
    I,
    Integral,
    Limit,
    Rational,
    S,
    Shi,
    Sum,
    Symbol,
    conjugate,
    cos,
    divisor_sigma,
    exp,
    latex,
    log,
    mobius,
    oo,
    pi,
    sin,
    symbols,
    sympify,
    tan,
    tanh,
    totient,
    zeta,
)

from sigmacheck import Derivation
from sigmacheck.check.examination import Examination
from sigmacheck.check.numeric.dirichlet import euler_product
from sigmacheck.steps import ContourIntegral, MatsubaraSum, PrincipalValue

a, eps = symbols("a epsilon", positive=True)
x, y, omega = symbols("x y omega", real=True)
k, z = Symbol("k", integer=True), Symbol("z")
delta = DiracDelta


def at_zero(expression):
    return Limit(expression, eps, 0, "+")


def verdict(lhs, rhs, **keywords):
    """Without the search for a mend, which would take most of the time."""
    notes = Derivation("Singular")
    notes.equation("1", lhs, rhs, **keywords)
    return Examination(notes.claims[0], "0").bare_verdict().verdict


def occupation(sign, statistics):
    return at_zero(MatsubaraSum(exp(sign * I * omega * eps) / (I * omega - 1), omega, 1, statistics))


TWINS = {
    "pole at an irrational place": (PrincipalValue(tan(x), (x, 0, 3)), -log(-cos(3)), 0),
    "symmetric at infinity": (PrincipalValue((x + 1) / (x**2 + 1), (x, -oo, oo)), pi, 2 * pi),
    "backwards": (PrincipalValue(1 / x, (x, 2, -1)), -log(2), log(2)),
    "i0": (at_zero(Integral(exp(x) / (x - I * eps), (x, -1, 1))), 2 * Shi(1) + I * pi, 2 * Shi(1) - I * pi),
    "contour": (ContourIntegral(conjugate(z), z, 2 * exp(I * x), (x, 0, pi)), 4 * pi * I, 0),
    "fermions": (occupation(1, "fermi"), 1 / (E + 1), -tanh(S.Half) / 2),
    "bosons, other sign": (occupation(-1, "bose"), -1 - 1 / (E - 1), -1 / (E - 1)),
    "scaling": (delta(x * y), delta(x) / Abs(y), delta(x) / y),
    "derivative": (x * delta(x, 1), -delta(x), 0),
    "two variables": (delta(x + y) * delta(x - y), delta(x) * delta(y) / 2, delta(x) * delta(y)),
    "far delta": (delta(x) + delta(2 * x - 200), delta(x) + delta(x - 100) / 2, delta(x) + delta(x - 100)),
    "plane waves": (Integral(exp(I * y * x), (y, -oo, oo)), 2 * pi * delta(x), delta(x)),
    "nascent": (at_zero(eps / ((x - 1) ** 2 + eps**2)), pi * delta(x - 1), pi * delta(x + 1)),
    "endless roots": (Integral(exp(-x) * delta(sin(x)), (x, 1, oo)), 1 / (exp(pi) - 1), exp(-pi)),
    "far root": (Integral(delta(log(x) - 100), (x, 0, oo)), exp(100), 0),
    "Dirichlet": (Sum(totient(k) / k**4, (k, 1, oo)), zeta(3) / zeta(4), zeta(3)),
    "telescope": (Sum(1 / log(k) - 1 / log(k + 1), (k, 2, oo)), 1 / log(2), 1),
    "near a jump": (Sum(sin(k / 1000) / k, (k, 1, oo)), (pi - Rational(1, 1000)) / 2, pi / 2),
}


@pytest.mark.parametrize("name", TWINS)
def test_a_claim_holds_and_its_twin_fails(name):
    lhs, true, false = TWINS[name]
    assert (verdict(lhs, true), verdict(lhs, false)) == ("holds", "fails")


def test_the_rule_for_i0_agrees_with_an_extrapolation():
    by_rule = at_zero(Integral(exp(x) / (x + I * eps), (x, -1, 2)))
    rationalised = at_zero(Integral(exp(x) * (x - I * eps) / (x**2 + eps**2), (x, -1, 2)))
    assert verdict(by_rule, rationalised) == "holds"


@pytest.mark.parametrize(
    "term",
    [
        divisor_sigma(k, 0) ** 2 / k**9,
        divisor_sigma(k, 2) * divisor_sigma(k) / k**12,
        mobius(k) / k**8,
        Abs(mobius(k)) / k**8,
    ],
)
def test_an_euler_product_agrees_with_its_first_terms(term):
    product = euler_product(Sum(term, (k, 1, oo))).args[0]
    assert abs(product.evalf(30) - sum(term.subs(k, each) for each in range(1, 150))) < 1e-14


def test_a_dirichlet_series_fails_where_it_diverges():
    assert verdict(Sum(totient(k) / k**a, (k, 1, oo)), zeta(a - 1) / zeta(a)) == "fails"


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (delta(x) ** 2, delta(x)),
        (Heaviside(x) * delta(x), delta(x)),
        (Derivative(x, x, 2), delta(x + 9)),
    ],
)
def test_what_is_a_matter_of_convention_is_undecided(lhs, rhs):
    notes = Derivation("Conventions")
    notes.equation("1", lhs, rhs, where={x: (-9, 9)})
    assert notes.verify(jobs=1)["1"].verdict == "undecided"


def test_a_witness_names_its_test_function():
    notes = Derivation("Witness")
    notes.equation("1", delta(2 * x), delta(x))
    witness = notes.verify(jobs=1)["1"].witness
    test_function = sympify(witness.point["(test function of x)"])
    assert float(test_function.subs("x", 0)) == pytest.approx(float(witness.rhs))


def test_an_inequality_between_distributions_is_refused():
    notes = Derivation("Bounds")
    notes.inequality("1", 0, 1 - delta(x) / 10)
    assert notes.verify(jobs=1)["1"].verdict == "undecided"


def test_a_free_energy_sum_is_not_called_divergent():
    with pytest.raises(ValueError, match="may not die away"):
        MatsubaraSum(exp(I * omega * eps) * log(a - I * omega), omega, 1, "fermi").unfold()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PrincipalValue(1 / x, x), "two ends"),
        (lambda: PrincipalValue(1 / x, (x, -1, x)), "bound here"),
        (lambda: ContourIntegral(1 / x, x, exp(I * y), (y, 0, 1)), "not declared real"),
        (lambda: ContourIntegral(1 / z, z, exp(I * y), (x, 0, 1)), "does not depend"),
        (lambda: MatsubaraSum(1 / omega**2, omega, 1, "Fermi-Dirac"), "fermi"),
        (lambda: MatsubaraSum(1 / a**2, a, 1, "fermi"), "any real number"),
    ],
)
def test_a_node_refuses_arguments_that_make_no_sense(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_the_nodes_print_as_they_are_written():
    assert latex(PrincipalValue(1 / x, (x, -1, 1))).startswith(r"\mathcal{P}\int")
    assert r"\omega = (2n + 1)\pi a" in latex(MatsubaraSum(1 / omega**2, omega, a, "fermi"))
    assert "z = e^{i x}" in latex(ContourIntegral(1 / z, z, exp(I * x), (x, 0, pi)))
