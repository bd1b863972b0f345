"""Claims that differ have different fingerprints, and one whose code cannot be followed has none."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pytest
import sympy as sp
from sympy.utilities.lambdify import implemented_function

from sigmacheck import Derivation, estimate
from sigmacheck.check.fingerprint import Fingerprints
from sigmacheck.ensembles import GOE, GUE
from sigmacheck.steps import Named, Node

x = sp.Symbol("x")


@dataclass
class Side:
    factor: int = field(compare=False)

    def __call__(self, rng=None):
        return self.factor * sp.sin(x) * sp.cos(x)


def fingerprint(side, fingerprints=None):
    notes = Derivation("Fingerprints")
    notes.equation("1", x, side)
    return (fingerprints or Fingerprints()).of(notes.claims)


def with_attribute(value):
    node = Named("a", x)
    node.hidden = value
    return node


def test_expressions_that_print_or_compare_alike_are_told_apart():
    sides = [
        x,
        sp.Symbol("x", real=True),
        sp.Dummy("x"),
        sp.Wild("x"),
        sp.Wild("x", exclude=[x]),
        sp.S.Half,
        sp.Float(0.5),
        sp.Float(0.5, 30),
        sp.Float(sp.Float(0.1), 30),
        sp.Float("0.1", 30),
        sp.IndexedBase("a")[1],
        sp.IndexedBase("a", positive=True)[1],
        2 * x,
        sp.Add(x, x, evaluate=False),
        sp.ImmutableMatrix([1, 2]),
        sp.ImmutableMatrix([[1, 2]]),
        sp.Integer(10**5000),
        sp.Integer(10**5000 + 1),
        with_attribute(1),
        with_attribute(2),
        with_attribute(abs),
        sp.Function("f")(x),
        sp.Function("f", real=True)(x),
        sp.Function("g")(x),
        implemented_function("f", abs)(x),
        implemented_function("f", round)(x),
    ]
    shared = Fingerprints()
    keys = [fingerprint(side, shared) for side in sides]
    assert None not in keys and len(set(keys)) == len(sides)
    assert keys == [fingerprint(side) for side in sides]


@pytest.mark.parametrize(
    "side",
    [
        Side(2),
        Side(2).__call__,
        implemented_function("f", input)(x),
        type("F", (sp.Function,), {"_imp_": staticmethod(input)})(x),
        type("sin", (Node,), {"__module__": sp.sin.__module__})(x),
        type("Own", (sp.Symbol,), {"__eq__": lambda *_: True, "__hash__": lambda _: hash(x)})("x"),
        with_attribute(input),
    ],
    ids=lambda side: type(side).__name__,
)
def test_a_side_with_code_of_its_own_has_none(side):
    shared = Fingerprints()
    assert fingerprint(x, shared) and fingerprint(side, shared) is None


def test_dummies_are_known_by_their_pattern_and_not_by_their_numbers():
    a, b, c, d = (sp.Dummy("x") for _ in range(4))
    first, renamed, other = (fingerprint(sp.Pow(*pair)) for pair in [(a, b), (c, d), (a, a)])
    assert first == renamed != other


def test_a_measure_that_is_a_dataclass_has_none():
    notes = Derivation("Fingerprints")
    notes.sampled("1", Side(2), 0)
    assert Fingerprints().of(notes.claims) is None


def test_a_measure_made_of_the_library_is_known_by_all_its_arguments():
    def key(ensemble, edges):
        return Fingerprints().of(partial(estimate.density, ensemble, np.array(edges), 100))

    cases = [
        (GUE(3), [0, 1]),
        (GUE(4), [0, 1]),
        (GUE(3, scale=2), [0, 1]),
        (GOE(3), [0, 1]),
        (GUE(3), [0, 2]),
    ]
    keys = [key(*case) for case in cases]
    assert None not in keys and len(set(keys)) == len(cases) and key(GUE(3), [0, 1]) == keys[0]


def test_a_library_class_that_a_script_has_patched_has_none(monkeypatch):
    assert fingerprint(Named("a", x))
    monkeypatch.setattr(Node, "doit", lambda self: x)
    assert fingerprint(Named("a", x)) is None


def test_sides_that_are_equal_as_objects_are_still_built_one_by_one():
    notes = Derivation("Equal dataclasses")
    notes.chain("1", sp.sin(2 * x), Side(2), Side(3))
    assert [finding.verdict for _, finding in notes.verify(timeout=900)["1"].results] == ["holds", "fails"]
