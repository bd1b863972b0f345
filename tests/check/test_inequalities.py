"""Inequalities: the search for the worst point, and the proofs."""

import pytest
from sympy import Abs, Rational, S, Symbol, besselj, cos, erf, exp, log, sin, sqrt, symbols, sympify, tan

from sigmacheck import Derivation
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.domain import Domain
from sigmacheck.check.relations.sign_proof import is_proved

a, b = symbols("a b", positive=True)
x, y = symbols("x y", real=True)
n, z = Symbol("n", integer=True, positive=True), Symbol("z")
hair = Rational(1, 10**12)


def entry(smaller, larger, **keywords):
    notes = Derivation("Bounds")
    notes.inequality("1", smaller, larger, **keywords)
    return notes.verify(jobs=1)["1"]


def test_a_search_says_what_it_tried_and_rejects_its_mutants():
    found = entry(Abs(besselj(1, x)), Rational(582, 1000))
    assert (found.verdict, found.evidence) == ("holds", "numeric")
    assert found.scope.startswith("a search of")
    assert found.mutants.rejected == found.mutants.tried == 2


def test_a_proof_has_no_scope():
    found = entry(1 + x, exp(x))
    assert (found.verdict, found.evidence, found.scope) == ("holds", "symbolic", None)


@pytest.mark.parametrize(
    ("smaller", "larger"),
    [
        (hair, (x - cos(x)) ** 2),
        (hair, (x - 3 * y) ** 2 + (y - sqrt(7)) ** 2),
        (Rational(1, 10**6), x**2 + (x * y - 1) ** 2),
        (log(log(a + 3)), 10),
        (0, n**2 - 2000 * n + 999999),
    ],
)
def test_the_witness_breaks_the_claim(smaller, larger):
    found = entry(smaller, larger)
    assert (found.verdict, found.factor) == ("fails", None)
    symbol = {str(each): each for each in (a, x, y, n)}
    point = {symbol[name]: sympify(value, rational=True) for name, value in found.witness.point.items()}
    assert (larger - smaller).subs(point).evalf(50) < 0


def test_a_strict_claim_fails_only_where_the_sides_certainly_touch():
    assert entry(sin(x), 1, strict=True, where={x: (0, 3)}).witness.point == {"x": "pi/2"}
    assert entry(0, (x - cos(x)) ** 2, strict=True).verdict == "undecided"
    assert entry(erf(x), 1, strict=True).verdict == "holds"


@pytest.mark.parametrize(("smaller", "larger"), [(log(x), x**2), (0, z**2)])
def test_a_side_that_is_not_real_is_no_pass(smaller, larger):
    assert entry(smaller, larger).verdict == "undecided"


def test_waves_that_may_peak_together_far_out_are_no_pass():
    assert entry(sin(n), 1 - hair).verdict == "undecided"
    assert entry(sin(x) + sin(sqrt(2) * x), 2).verdict == "holds"


@pytest.mark.parametrize(
    ("gap", "strict", "is_true"),
    [
        (a**2 + b**2 - 2 * a * b, False, True),
        (a**2 + b**2 - 2 * a * b, True, False),
        (x**2 - x * y + y**2 + 1, True, True),
        (x**2 - 3 * x * y + y**2, False, False),
        (a - sin(a), True, True),
        (a - 1 - log(a), False, True),
        (a - 1 - log(a), True, False),
        (tan(a) - a, False, False),
        (y / (1 - y) - y, False, True),
        (x**4 - 4 * x + 3 - hair, False, False),
        (-((x - 1) ** 2), False, False),
    ],
)
def test_the_rules_on_signs_prove_only_what_is_true(gap, strict, is_true):
    where = {y: Interval(S.NegativeOne, S.One)} if gap.free_symbols == {y} else {}
    assert is_proved(gap, Domain([gap], where, {}, "0"), {}, strict) is is_true
