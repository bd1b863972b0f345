"""A claim reaches a worker as it was stated, and gets one verdict however the worker was started."""

import multiprocessing
import pickle
from dataclasses import fields, is_dataclass
from functools import cache, partial

import pytest
import sympy as sp
from sympy.physics.quantum import Commutator, Dagger
from sympy.physics.quantum.boson import BosonOp
from sympy.utilities.lambdify import implemented_function

from sigmacheck import Derivation
from sigmacheck._shipped import shipped_folder
from sigmacheck.check import transport, workers
from sigmacheck.check.catalogue import Catalogue
from sigmacheck.check.scripts import Scripts
from sigmacheck.check.verification import Settings, verify
from sigmacheck.paper import manifest
from sigmacheck.steps import Node

x, y = sp.Symbol("x"), sp.Symbol("y", positive=True)
A, b = sp.MatrixSymbol("A", 2, 2), BosonOp("b")
FRAGILE = [
    sp.Add(x, x, evaluate=False),
    sp.Mul(2, x + 1, evaluate=False),
    sp.Pow(9, 9**9, evaluate=False),
    sp.sin(0, evaluate=False),
    sp.Max(1, 2, y, evaluate=False),
    sp.Eq(1, 1, evaluate=False),
    sp.Piecewise((1, y > 1), (1, True), evaluate=False),
    sp.Derivative(x**2, (x, 2)),
    sp.Subs(x * y, x, 1),
    sp.Float("0.1", 50) * sp.Dummy("d", integer=True),
    sp.ImmutableMatrix([[sp.Add(1, 1, evaluate=False), x]]),
    sp.MatMul(A, A, sp.Inverse(A)),
    sp.IndexedBase("a", positive=True)[1],
    sp.Function("f", real=True)(y),
    sp.CRootOf(x**5 + x + 3, 0),
    sp.hyper([1, 1], [2], x),
    sp.Q.positive(x),
    Commutator(b, Dagger(b)),
]


def in_a_new_process(monkeypatch, task):
    monkeypatch.setattr(workers, "START_METHOD", "spawn")
    ((_, result),) = workers.run_isolated([task], 1, 900)
    assert not isinstance(result, workers.Failure), result
    return result


def test_every_shipped_claim_and_every_fragile_expression_arrives_unchanged(monkeypatch):
    def outline(value):
        """Types, arguments and assumptions, in a form that two processes can compare."""
        if isinstance(value, sp.Basic):
            leaf = "" if value.args else sp.srepr(value)
            return type(value).__qualname__, leaf, sorted(value.assumptions0.items()), outline(value.args)
        if is_dataclass(value):
            return type(value).__name__, [outline(getattr(value, field.name)) for field in fields(value)]
        if isinstance(value, (tuple, list, dict)):
            return [outline(part) for part in (value.items() if isinstance(value, dict) else value)]
        return "a function" if callable(value) else value

    scripts = Scripts()
    thesis = manifest.read(shipped_folder("derivations"))
    stated = [claim for path in thesis.scripts for claim in scripts.claims(path)]
    assert {claim.id for claim in stated} >= {*thesis.displays, *filter(None, thesis.index)}
    stated += FRAGILE
    arrived = in_a_new_process(monkeypatch, partial(outline, stated))
    for sent, received in zip(stated, arrived, strict=True):
        assert received == outline(sent)


@pytest.mark.parametrize("sent", FRAGILE, ids=lambda each: type(each).__name__)
def test_a_copy_is_equal_and_has_the_same_hash(sent):
    copy = transport.loads(transport.dumps(sent))
    assert copy is not sent and {sent: True}[copy]


def test_what_a_script_defines_arrives_whole(monkeypatch):
    class Scaled(Node):
        is_positive = True

        def unfold(self):
            return self.factor * self.args[0]

    class Plain(Node):
        def _eval_is_positive(self):
            return self.args[0].is_positive

    @cache
    def factorial(n):
        return n * factorial(n - 1) if n else 1

    scaled, twice = Scaled(y), implemented_function("twice", lambda value: 2 * value)
    scaled.factor = 3
    unasked = [Plain(y), Plain(-y), sp.Add(y, 1, evaluate=False), sp.Add(-y, -1, evaluate=False)]

    def task():
        return scaled.unfold(), twice(2).evalf(), factorial(4), [n.is_positive for n in (scaled, *unasked)]

    assert in_a_new_process(monkeypatch, task) == (3 * y, 4.0, 24, [True, True, False, True, False])


def test_plain_pickle_leaves_a_derivation_as_it_is():
    notes = Derivation("For a pool")
    notes.equation("1", FRAGILE[0], lambda: notes.claims[0].lhs)
    (claim,) = pickle.loads(pickle.dumps(notes)).claims
    assert claim.lhs.args == claim.rhs().args == (x, x)


def test_a_class_that_comes_back_is_left_alone():
    class Own(Node):
        def unfold(self):
            return x

    before = dict(vars(Own))
    assert transport.loads(transport.dumps(Own(x))) == Own(x)
    assert all(vars(Own)[name] is member for name, member in before.items())


def test_every_start_method_gives_the_same_ledger(monkeypatch):
    notes = Derivation("Unevaluated")
    notes.equation("1", sp.Add(x, x, evaluate=False), 2 * x)
    notes.equation("2", lambda: sp.sin(2 * x), sp.sin(x) * sp.cos(x) * y)
    ledgers = []
    for method in multiprocessing.get_all_start_methods():
        monkeypatch.setattr(workers, "START_METHOD", method)
        ledgers.append(notes.verify(timeout=900).as_json())
    assert [(e["verdict"], e["factor"]) for e in ledgers[0]["entries"]] == [("holds", None), ("fails", "y/2")]
    assert all(ledger == ledgers[0] for ledger in ledgers)


def test_every_start_method_gives_the_same_ledger_of_shipped_claims(monkeypatch):
    """These two hold sides that sympy would evaluate, if it were asked to build them again."""
    scripts, catalogue, ids = Scripts(), Catalogue(), ["6.123", "6.152"]
    for id in ids:
        catalogue.add(scripts.claims(*manifest.read(shipped_folder("derivations")).index[id]))
    ledgers = []
    for method in multiprocessing.get_all_start_methods():
        monkeypatch.setattr(workers, "START_METHOD", method)
        ledgers.append(verify(catalogue, ids, Settings(timeout=900), imports=scripts.imports).as_json())
    assert [entry["verdict"] for entry in ledgers[0]["entries"]] == ["holds", "holds"]
    assert all(ledger == ledgers[0] for ledger in ledgers)
