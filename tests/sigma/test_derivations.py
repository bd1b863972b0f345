"""The lines of `derive` and the examples, as the checker decides them. A benchmark runs all of them."""

import runpy
from pathlib import Path

import pytest
from sympy import Rational, oo

from sigmacheck import Derivation, sigma
from sigmacheck.sigma.classes import N

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_every_line_of_the_chiral_model_passes_and_names_its_scope():
    ledger = sigma.derive("chGUE", 1).verify(jobs=1, timeout=600)
    assert ledger.settled
    assert (
        ledger["dual"].scope.startswith("(N, nu) = (1, 1)") and ledger["manifold"].verdict == "approximation"
    )


def test_a_spoiled_line_fails():
    lines = {claim.id: claim for claim in sigma.derive("GSE", 2).claims}
    dual, manifold, notes = lines["dual"], lines["manifold"], Derivation("Spoiled")
    # The Hermitian field of the GUE in the place of the real symmetric one, and a lost factor.
    notes.equation("dual", dual.lhs, dual.rhs.func(*dual.rhs.args[:3]), where={N: [1, 2]})
    where = {symbol: (span.low, span.high) for symbol, span in manifold.where.items()}
    options = {"where": where, "given": manifold.given, "relative_to": manifold.relative_to}
    notes.asymptotic("manifold", manifold.lhs, manifold.rhs * Rational(11, 10), limit=(N, oo), **options)
    assert [str(entry.verdict) for entry in notes.verify(jobs=1, timeout=600).values()] == ["fails", "fails"]


@pytest.mark.parametrize("name", ["steps/averages.py", "steps/hubbard_atom.py"])
def test_a_quick_example_passes(name):
    assert runpy.run_path(str(EXAMPLES / name))["notes"].verify(jobs=1, timeout=600).settled


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("CUE", 1), "one of GUE, GOE, GSE, chGUE"),
        (("GUE", 0), "at least 1"),
        (("GUE", 1.5), "whole number"),
        (("GUE", 1, -1), "at least 0"),
        (("GUE", 5), "up to 4 fermions"),
        (("GSE", 3), "no closed form"),
        (("GUE", 2, 2), "two bosons"),
        (("GOE", 2, 1), "one fermion only"),
    ],
)
def test_what_is_out_of_reach_is_refused_with_the_reason(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sigma.derive(*arguments)
