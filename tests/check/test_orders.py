"""Equations with O(), and plain ~."""

import pytest
from flint import arb
from sympy import (
    Integral,
    LambertW,
    O,
    Rational,
    Sum,
    Symbol,
    besselj,
    besselk,
    binomial,
    cos,
    divisor_sigma,
    exp,
    harmonic,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
    tan,
)

from sigmacheck import Derivation
from sigmacheck.check.relations.growth import Growth
from sigmacheck.check.relations.ladders import RUNGS, Ladder

a, b = symbols("a b", positive=True)
n, k = symbols("n k", integer=True, positive=True)
x, y = symbols("x y", real=True)
z = Symbol("z")


def large(size, variable=a):
    return O(size, (variable, oo))


def entry(lhs, rhs, **keywords):
    notes = Derivation("Orders")
    (notes.asymptotic if "limit" in keywords else notes.equation)("1", lhs, rhs, **keywords)
    return notes.verify(jobs=1)["1"]


@pytest.mark.parametrize(
    ("lhs", "true", "false"),
    [
        (z * besselk(1, z), 1 + O(z**2 * log(z)), 1 + O(z**2)),
        (log(log(a)), large(log(log(a))), large(1)),
        (sin(x), sin(y) + O(x - y, (x, y)), sin(y) + O((x - y) ** 2, (x, y))),
        (x / sin(x), 1 / (1 + O(x**2)), 1 / (1 + O(x**3))),
        ((1 + x + O(x**2)) ** 2, 1 + 2 * x + O(x**2), 1 + 2 * x + x**2 + O(x**3)),
        (binomial(2 * n, n), exp(n * log(4) + large(log(n), n)), exp(n * log(4) + large(1, n))),
        (Sum(1 / k, (k, 1, n)), log(n) + large(1, n), log(n) + large(1 / n, n)),
        (exp(-1 / x) + exp(1 / x), O(exp(1 / x**2)), O(exp(1 / x))),
    ],
)
def test_a_remainder_holds_and_a_smaller_one_fails(lhs, true, false):
    passed = entry(lhs, true)
    assert (passed.verdict, entry(lhs, false).verdict) == ("holds", "fails")
    assert "as far as" in passed.scope


def test_a_tiny_power_does_not_pass_for_a_logarithm():
    assert entry(Sum(k ** Rational(-99, 100), (k, 1, n)), large(log(n), n)).verdict != "holds"


def test_a_short_ladder_does_not_pass_an_offset_for_a_slow_fall():
    slightly_more = log(n) * Rational(101, 100)
    assert entry(Sum(1 / k, (k, 1, n)), slightly_more, limit=(n, oo), order=0).verdict != "approximation"


def test_a_complex_variable_comes_from_between_the_axes_too():
    assert entry(exp(-1 / x**4), O(x)).verdict == "holds"
    assert "complex plane" in entry(exp(-1 / z**4), O(z)).detail


@pytest.mark.parametrize(
    ("lhs", "rhs", "reason"),
    [
        ((1 + 1 / a) ** a, 3 + 1 / a + O(1 / a), "(a, oo)"),
        (sin(x), x + O(a * x**3), "one limit"),
        (harmonic(n), O(n), "cannot approach"),
        (tan(a), large(a), "spikes"),
        (divisor_sigma(n), large(n, n), "rare integers"),
        (5, sin(O(1, x)), "not small"),
        (x**2 / 2, Integral(y + O(y**2), (y, 0, x)), "take it outside"),
    ],
)
def test_what_cannot_be_read_safely_is_undecided(lhs, rhs, reason):
    found = entry(lhs, rhs)
    assert found.verdict == "undecided"
    assert reason in found.detail


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (log(a) ** 100, large(a ** Rational(1, 100))),
        (log(a) / (log(a) + 1000), large(1)),
        (2 + sin(log(log(a))), large(1)),
        (Sum(k ** Rational(-101, 100), (k, 1, n)), large(1, n)),
    ],
)
def test_a_bound_that_sets_in_late_is_not_accused(lhs, rhs):
    assert entry(lhs, rhs).verdict in ("holds", "undecided")


@pytest.mark.parametrize(
    ("lhs", "true", "false", "limit"),
    [
        (besselk(0, a), -log(a), -log(a) * Rational(1001, 1000), (a, 0)),
        (log(a) + 1000, log(a), log(a) * (1 + Rational(1, 10**9)), (a, oo)),
        (LambertW(a), log(a), log(a) ** 2, (a, oo)),
        (besselj(0, a) * sqrt(pi * a / 2), cos(a - pi / 4), cos(a + pi / 4), (a, oo)),
    ],
)
def test_a_ratio_may_tend_to_one_however_slowly(lhs, true, false, limit):
    verdicts = [entry(lhs, rhs, limit=limit, order=0).verdict for rhs in (true, false)]
    assert verdicts == ["approximation", "fails"]


@pytest.mark.parametrize(
    ("size", "is_bounded", "grows"),
    [
        (lambda L: 3 - 5 / L, True, False),
        (lambda L: L.log(), False, True),
        (lambda L: L / (L + 5000), False, False),
    ],
)
def test_growth_tells_a_slow_climb_from_a_late_bound(size, is_bounded, grows):
    octaves = [Ladder(14, 384, is_geometric=True).octave(index) for index in range(RUNGS)]
    growth = Growth([(octave, size(arb(octave))) for octave in octaves])
    assert (growth.is_bounded(slowly=True), growth.grows(slowly=True)) == (is_bounded, grows)
