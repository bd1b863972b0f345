"""A claim that is true on part of its domain fails, and its detail says where it held."""

import pytest
import sympy as sp
from sympy import Abs, Integral, Max, Min, Sum, asin, conjugate, cos, exp, log, oo, pi, sin, sqrt

from sigmacheck import Derivation
from sigmacheck.check.diagnose.region import where_it_holds
from sigmacheck.check.language.domain import Domain
from sigmacheck.check.language.sides import Derived, Side
from sigmacheck.check.relations.equal import Equality

a, b = sp.symbols("a b", positive=True)
t, x = sp.symbols("t x", real=True)
n, m = sp.symbols("n m", integer=True, positive=True)
k, z = sp.Symbol("k", integer=True), sp.Symbol("z")
PHRASE = "holds at every point tried with "

PARTLY_TRUE = {
    "t > 0": (sqrt(t**2), t),
    "t < 0": (Integral(exp(t * x), (x, 0, oo)), -1 / t),
    "Q.real(z)": (Abs(z) ** 2, z**2),
    "re(z) > 0": (sqrt(z**2), z),
    "Abs(im(z)) < pi": (log(exp(z)), z),
    "Abs(arg(z)) < pi": (conjugate(sqrt(z)), sqrt(conjugate(z))),
    "Abs(x) < 1": (Sum(x**k, (k, 0, oo)), 1 / (1 - x)),
    "Abs(x) < pi/2": (asin(sin(x)), x),
    "Abs(t*x) < 1": (t * Sum((t * x) ** k, (k, 0, oo)), t / (1 - t * x)),
    "a < pi**3": (Abs(a - pi**3), pi**3 - a),
    "x < 5000": (Abs(x - 5000), 5000 - x),
    "n < 35": (Min(n, 35) + a / (Max(n, 34) - 33), n + a),
    "Q.even(n)": (cos(pi * n) * a, a),
    "Q.odd(k)": (sin(pi * k / 2) ** 2, 1),
    "a > b": (Abs(a - b), a - b),
    "Ne(m, n)": (1 + sp.KroneckerDelta(n, m), 1),
    "t*x > 0": (Abs(t + x), Abs(t) + Abs(x)),
    "t > 0, x > 0": (Abs(t) + Abs(x), t + x),
    "x > 0, x < pi": (sp.acos(cos(x)), x),
}
NO_SIMPLE_REGION = {
    "false everywhere": (sin(2 * x), sin(x) + cos(x)),
    "true at one integer": (a**n, a),
    "true at zero": (sin(x), x),
    "false on a line": (sp.sign(x - t - 1) ** 2, 1),
    "false at isolated points": (sp.sign(cos(x)) ** 2, 1),
    "true on narrow stripes": (sp.floor(sin(50 * x)), 0),
}


@pytest.fixture(scope="module")
def ledger():
    notes = Derivation("Partly true")
    for name, sides in (PARTLY_TRUE | NO_SIMPLE_REGION).items():
        notes.equation(name, *sides)
    notes.equation("hole", Abs(x) + sp.Heaviside(sp.Rational(1, 50) - Abs(x - 7)), x)
    return notes.verify(jobs=1, timeout=900)


@pytest.mark.parametrize("condition", PARTLY_TRUE)
def test_the_condition_is_suggested(ledger, condition):
    assert ledger[condition].verdict == "fails"
    assert ledger[condition].detail.endswith(PHRASE + condition)


def test_each_condition_can_be_pasted_into_assuming():
    notes, names = Derivation("Pasted"), vars(sp) | {str(s): s for s in (a, b, t, x, n, m, k, z)}
    for condition, sides in PARTLY_TRUE.items():
        notes.equation(condition, *sides, assuming=eval(f"[{condition}]", names))
    assert [entry for entry in notes.verify(jobs=1, timeout=900).values() if entry.verdict != "holds"] == []


@pytest.mark.parametrize("name", NO_SIMPLE_REGION)
def test_no_condition_is_invented(ledger, name):
    assert ledger[name].verdict == "fails"
    assert PHRASE not in ledger[name].detail


def test_a_hole_in_the_obvious_region_is_respected(ledger):
    assert not ledger["hole"].detail.endswith(PHRASE + "x > 0")


def test_an_integral_that_is_false_everywhere_gets_only_a_glance():
    stated = Integral(exp(-a * x**2 + t * x), (x, -oo, oo)), t + a
    domain = Domain(stated, {}, {}, "seed")
    lhs, rhs = (Side(side, domain, {}) for side in stated)
    test, asked = Equality(domain, lhs.cost(), rounded=False), []
    counted = Derived(lambda point, bits: asked.append(point) or lhs.at(point, bits))
    assert where_it_holds(test, counted, rhs, domain, test.refute(lhs, rhs).witness) is None
    assert 0 < len(asked) <= 4
