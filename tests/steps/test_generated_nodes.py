"""Every node inside every wrapper, against the closed forms in benchmarks/generated."""

import importlib
import random
from pathlib import Path

import pytest
from flint import ctx
from sympy import Basic, Rational, preorder_traversal

from sigmacheck import Derivation, steps
from sigmacheck.check.language.domain import Domain
from sigmacheck.check.language.sides import Side


@pytest.fixture(scope="module")
def nodes():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
        yield importlib.import_module("generated.nodes")


def test_no_public_node_is_left_out(nodes):
    public = [getattr(steps, name) for name in steps.__all__]
    classes = {kind for kind in public if isinstance(kind, type) and issubclass(kind, Basic)}
    claims = [nodes.true_claim(name, "Sum", "smooth", "no clash") for name in nodes.RECIPES]
    used = {type(part) for claim in claims for part in preorder_traversal(claim.lhs)}
    # These have closed forms of their own in test_decoupling.py and test_symbolic_averages.py.
    elsewhere = "Boson Dot Fermion FieldIntegral HaarAverage NamedMatrix QuaternionDeterminant RadialIntegral"
    elsewhere += " ReplicaLimit SymplecticUnit"
    assert {kind.__name__ for kind in classes - used} - set(elsewhere.split()) == {"Node"}


def agree_at_one_point(claim):
    """The whole check of so many claims would take minutes."""
    where = {symbol: tuple(map(Rational, v)) for symbol, v in claim.where.items() if isinstance(v, list)}
    domain = Domain([claim.lhs, claim.rhs], where, {}, "0")
    point = domain.cases[-1] | {symbol: Rational(5, 7 + place) for place, symbol in enumerate(domain.free)}
    (left,), (right,) = (Side(side, domain, {}).at(point, 128) for side in (claim.lhs, claim.rhs))
    with ctx.workprec(128):
        return abs(left - right) < abs(right) / 10**9


def test_every_node_has_its_closed_form_inside_every_wrapper(nodes):
    rng = random.Random(0)
    claims = (
        nodes.true_claim(name, wrapper, rng.choice(list(nodes.PARAMETERS)), rng.choice(nodes.CLASHES))
        for name in nodes.RECIPES
        for wrapper in nodes.WRAPPERS
    )
    assert [claim.kind for claim in claims if not agree_at_one_point(claim)] == []


def test_the_checker_tells_drawn_claims_from_their_twins(nodes):
    rng, notes = random.Random(0), Derivation("Nodes")
    claims = [claim for _ in range(6) for claim in nodes.draw(rng)]
    for number, claim in enumerate(claims):
        notes.equation(str(number), claim.lhs, claim.rhs, where=claim.where)
    verdicts = [entry.verdict for entry in notes.verify(timeout=600).values()]
    assert verdicts == ["holds" if claim.truth else "fails" for claim in claims]
