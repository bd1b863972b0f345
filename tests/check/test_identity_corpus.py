"""A quick part of the corpus in benchmarks/identities, one pair of each kind."""

import importlib
from collections import Counter
from pathlib import Path

import pytest

QUICK = {
    "Hankel and Macdonald",
    "Planck",
    "Fresnel cosine",
    "mass shell",
    "coupled Gaussian",
    "Gauss sum",
    "Euler sum",
    "branch of a derivative",
    "above the cut",
    "push-through",
}


@pytest.fixture
def runner(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("identity_corpus")


def test_quick_pairs_are_decided_rightly(runner):
    pairs = [pair for pairs in runner.corpus().values() for pair in pairs if pair.name in QUICK]
    results = list(runner.grades(pairs, timeout=900, whole=False))
    assert len(results) == 2 * len(QUICK)
    assert [entry for grade, entry in results if grade != "right"] == []


def test_pairs_are_distinct_and_differ_from_their_twins(runner):
    pairs = [pair for pairs in runner.corpus().values() for pair in pairs]
    assert len({pair.name for pair in pairs}) == len(pairs) >= 150
    assert [pair.name for pair in pairs if pair.true == pair.false] == []


def test_one_wrong_verdict_or_too_few_decided_is_a_failure(runner):
    assert runner.status(Counter(right=90, undecided=10)) == 0
    assert runner.status(Counter(right=89, undecided=11)) == 1
    assert runner.status(Counter(right=999, wrong=1)) == 1
