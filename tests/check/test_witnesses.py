"""A witness is at a simple point, is shown with few digits, and still tells the sides apart."""

import pytest
import sympy
from sympy import Rational, Symbol, cos, sin, symbols

from sigmacheck.check.diagnose.witnesses import rounded
from sigmacheck.check.verdicts import Witness

x, y = symbols("x y", real=True)
n = Symbol("n", integer=True, positive=True)
one = sin(x) ** 2 + cos(x) ** 2
CLAIMS = {
    "plain": ((x + y) ** (n + 1), x ** (n + 1) + y ** (n + 1)),
    "true at simple points": (one + sin(2 * sympy.pi * x), 1),
    "narrow": (one, 2, {x: (Rational(31, 10), Rational(32, 10))}),
    "faint": (one, 1 + x / 10**60),
}


@pytest.fixture(scope="module")
def ledger(ledger_of):
    return ledger_of(CLAIMS)


@pytest.mark.parametrize("name", CLAIMS)
def test_the_values_are_those_at_the_point_and_show_the_difference(ledger, name):
    witness, (lhs, rhs, *_) = ledger[name].witness, CLAIMS[name]
    point = {s: sympy.sympify(witness.point[s.name], rational=True) for s in lhs.free_symbols}
    shown = sympy.sympify(witness.lhs, rational=True) - sympy.sympify(witness.rhs, rational=True)
    assert float(shown / (lhs - rhs).subs(point).evalf(100)) == pytest.approx(1, rel=0.01)


def test_the_point_is_simple_and_within_the_domain(ledger):
    assert {abs(float(value)) for value in ledger["plain"].witness.point.values()} <= {0.5, 1, 2, 3}
    assert 3.1 < float(ledger["narrow"].witness.point["x"]) < 3.2


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        (("-0.680027396245181", "2.0"), ("-0.68", "2")),
        (("1.23456789012345", "1.23461234567890"), ("1.234568", "1.234612")),
        (("0.841470984807896506652502", "0.841470984807896506653702"), ("0.8415", "0.8415 + 1.2e-21")),
        (("1.23456789 - 2.0e-30*I", "3.14159265*I"), ("1.235 - 2e-30*I", "3.142*I")),
        (("zoo", "-0.333333333333333"), ("zoo", "-0.3333")),
        (("oo*I", "-oo"), ("oo*I", "-oo")),
    ],
)
def test_the_sides_as_shown(exact, shown):
    assert rounded(Witness({}, *exact)) == Witness({}, *shown)


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ("pi/2", "pi/2"),
        ("1/3", "1/3"),
        ("1.0 - 0.5*I", "1 - 0.5*I"),
        ("1000000007", "1000000007"),
        (f"{10**40 + 3}/{10**40}", "1 + 3e-40"),
        ("j", "j"),
        ("exp(x) + 1/3", "exp(x) + 1/3"),
    ],
)
def test_the_point_as_shown(exact, shown):
    assert rounded(Witness({"x": exact}, "1.0", "2.0")).point == {"x": shown}
