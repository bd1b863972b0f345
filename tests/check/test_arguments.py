"""A claim that makes no sense is refused as it is stated, with the cause."""

import pytest
from sympy import Eq, I, Symbol, oo

from sigmacheck import Derivation

x, y = Symbol("x", real=True), Symbol("y", real=True)
n = Symbol("n", integer=True, positive=True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"id": 1}, "must be a string"),
        ({"id": "#part"}, "must be a string"),
        ({"lhs": "x + 1"}, "expected a sympy expression"),
        ({"lhs": Eq(x, y)}, "two sides one by one"),
        ({"rhs": x == y}, "two sides one by one"),
        ({"corrected": (x, y, x)}, "pair of both sides"),
        ({"derived": y}, "derived needs follows"),
        ({"follows": "1#other"}, "other displays"),
        ({"follows": 6.1}, "by their ids"),
        ({"where": [x > 0]}, "where is a dict"),
        ({"given": [(x, y)]}, "given is a dict"),
        ({"where": {"x": (0, 1)}}, "takes sympy symbols"),
        ({"where": {x: 3}}, "a list or a range"),
        ({"where": {x: (1, 2, 3)}}, "a tuple is an interval"),
        ({"where": {x: (1, 0)}}, "empty or not real"),
        ({"where": {x: (0, I)}}, "empty or not real"),
        ({"where": {n: []}}, "from 1 to 1000 values"),
        ({"where": {n: range(1, 10**12)}}, "from 1 to 1000 values"),
        ({"where": {n: range(3)}}, "n cannot be 0"),
        ({"where": {x: (0, 1)}, "given": {x: y}}, "both where and given"),
    ],
)
def test_equation(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Derivation("Bad").equation(**{"id": "1", "lhs": x, "rhs": y} | arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"limit": n}, "a symbol and what it tends to"),
        ({"limit": (x, y)}, "must tend to a real number"),
        ({"limit": (x, I)}, "must tend to a real number"),
        ({"limit": (n, 0)}, "cannot approach 0"),
        ({"where": {n: [1, 2]}}, "cannot be given or listed"),
        ({"order": -1}, "order must be from 0"),
        ({"order": "first"}, "order must be from 0"),
    ],
)
def test_asymptotic(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Derivation("Bad").asymptotic("1", n + 1, n, **{"limit": (n, oo)} | arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"measure": 0.5}, "function of rng"),
        ({"prediction": x * y}, "depends on one symbol"),
        ({"false_alarm": 1}, "between 0 and 1"),
    ],
)
def test_sampled(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        Derivation("Bad").sampled("1", **{"measure": print, "prediction": 1} | arguments)


def test_assumption_needs_a_reason():
    with pytest.raises(ValueError, match="needs a reason"):
        Derivation("Bad").assumption("1", x, reason=" ")


@pytest.mark.parametrize(("settings", "cause"), [({"jobs": 0}, "jobs"), ({"timeout": 0}, "timeout")])
def test_settings(settings, cause):
    with pytest.raises(ValueError, match=cause):
        Derivation("Bad").verify(**settings)


@pytest.mark.parametrize(("premise", "cause"), [("2", "in a circle"), ("3#T", "no such part")])
def test_premises(premise, cause):
    notes = Derivation("Bad")
    notes.equation("1", x, y, follows=premise)
    notes.equation("2", x, y, follows="1")
    notes.equation("3#S", x, y)
    with pytest.raises(ValueError, match=cause):
        notes.verify()
