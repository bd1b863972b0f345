"""The main job, once, through the command line. The expected verdicts change only with a reason."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import sympy

from sigmacheck.cli import main
from sigmacheck.paper import manifest

ROOT = Path(__file__).parents[2]
THESIS = manifest.read(ROOT / "derivations")
OPTIONS = "verify --json ledger.json --plots . --html report.html --errata errata.md --timeout 900"

CHAPTER_6 = {
    "holds": "2 4 14-17 19-21 23 25 26 28 29 31 35 36 38 39 43-47 49 53 62 66 69 72 74 79 82 83 88-90 "
    "108 115 122 123 u4 u5 u6 125 126 129 134 141 147 152",
    "approximation": "6 u1 48 76-78 84 91 93 96 98 102 103 106 116 117 121 135 137 142 143 u8",
    "erratum": "3 9-12 22 27 32-34 37 41 50-52 54-61 63-65 71 75 80 81 85-87 94 95 99-101 105 107 109-111 "
    "113 114 118-120 u3 124 127 128 130-133 136 138-140 144-146 148-151 153-167 u7 168-170",
    "definition": "1 5 7 8 13 18 24 30 40 42 u2 67 68 70 73 92 97 104",
    "assumption": "112",
}
OTHER_CHAPTERS = {
    "holds": {
        3: "u1 u5",
        4: "1 2 8",
        5: "2 5-8 13 21 22",
        7: "1 2 4 6 12 14 15",
        8: "1 2 u1 7 8 10-12",
        9: "1",
    },
    "approximation": {5: "11 14"},
    "erratum": {3: "u4 4 5", 4: "u2", 5: "1 9 15 17-19", 7: "3 7 9 10", 8: "5 6 13-15"},
    "definition": {3: "u2 u3 1 2", 4: "3-6 u1", 5: "3 4 12 16 24", 7: "5 8 11", 8: "3 4"},
    "assumption": {3: "3 6", 4: "7", 5: "10 20 23"},
}
RUNNING_TEXT = {
    "holds": "antisymmetry berry-four-point berry-moments blanter-mirlin born bosonic-symmetry chebyshev "
    "contour decoupled-scales domain-decomposition exponential-wave flat-band fyodorov-mirlin "
    "li-nunes-vanderbilt mcweeny mcweeny-start newton ordinary-product overlap-is-real real-four-point "
    "scattered-wave schur-complement site-scattering stochastic-inverse surface-scaling two-point "
    "weak-multifractality",
    "approximation": "saddle-normalisation",
    "erratum": "coarse-scattering coherence-bound dimensions green-functional kron-cost logarithm-functional "
    "logarithm-phase matrix-angle multifractal-exponent scattering-time second-moment-volume "
    "woodbury-factors",
    "definition": "step-function",
    "assumption": "coherent-potential truncation-bounds",
}


def ids(chapter, listing):
    spans = (item.partition("-") for item in listing.split())
    return {f"{chapter}.{k}" for a, _, b in spans for k in (range(int(a), int(b) + 1) if b else [a])}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    # The checker forks for each claim, which is slow in a process as large as pytest's.
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path_factory.mktemp("cache"))}
    done = subprocess.run([sys.executable, "-m", "sigmacheck", *OPTIONS.split()], cwd=folder, env=environment)
    return done.returncode, folder, environment


@pytest.fixture(scope="module")
def ledger(results):
    return {entry["id"]: entry for entry in json.loads((results[1] / "ledger.json").read_text())["entries"]}


def test_everything_is_settled_and_plotted(results, ledger):
    assert [id for id, entry in ledger.items() if entry["verdict"] in ("fails", "undecided")] == []
    assert results[0] == 0
    assert {"sampled.density.png", "sampled.correlator.png"} <= {path.name for path in results[1].iterdir()}


def test_the_report_explains_the_four_errors_and_typesets_every_formula(results):
    report = (results[1] / "report.html").read_text("utf-8")
    assert report.count('class="card finding"') == 4
    assert "untypeset" not in report


@pytest.mark.parametrize("verdict", CHAPTER_6)
def test_the_verdict_of_every_display(ledger, verdict):
    listings = OTHER_CHAPTERS[verdict] | {6: CHAPTER_6[verdict]}
    found = {id for id in THESIS.displays if ledger[id]["verdict"] == verdict}
    assert found == set().union(*(ids(*listing) for listing in listings.items()))


def test_the_verdicts_on_the_running_text(ledger):
    expected = {f"text.{name}": verdict for verdict, names in RUNNING_TEXT.items() for name in names.split()}
    assert {id: entry["verdict"] for id, entry in ledger.items() if id.startswith("text.")} == expected


def test_most_of_chapter_6_is_proved(ledger):
    evidence = [ledger[id]["evidence"] for id in THESIS.displays if id.startswith("6.")]
    checked = list(filter(None, evidence))
    assert len(evidence) == 178
    assert len(checked) >= 130
    assert sum(kind in ("symbolic", "exact") for kind in checked) >= 0.6 * len(checked)
    for id in ("6.36", "6.79", "6.80", "6.83", "6.115", "6.128", "6.130"):
        assert ledger[id]["evidence"] in ("symbolic", "exact")


def test_a_display_that_was_checked_on_an_example_says_so(ledger):
    for id in ids(6, "11 63 87 88 95 107-110 128"):
        assert ledger[id]["evidence"] == "exact" and ledger[id]["scope"], id
    assert ledger["6.88"]["scope"].startswith("a ring of 2 sites")
    # These are printed for two fermions and two bosons.
    for id in ids(6, "124 127 130 153"):
        assert (ledger[id]["evidence"], ledger[id]["scope"]) == ("symbolic", None), id
    assert [id for id, entry in ledger.items() if entry["evidence"] == "exact" and not entry["scope"]] == []


def test_every_check_rejects_a_mutant_and_every_erratum_is_traced(ledger):
    for entry in ledger.values():
        assert entry["mutants"]["rejected"] > 0 or entry["evidence"] is None, entry["id"]
        if entry["verdict"] == "erratum":
            assert entry["witness"] and entry["origin"] and not entry["untraced"], entry["id"]


@pytest.mark.parametrize(
    ("id", "factor", "origin"),
    [
        ("6.9", "1/2", "9"),
        ("6.10", "2", "9"),
        ("6.12", "1/4", "9"),
        ("6.50", "2**(I_b**2)", "50"),
        ("6.57", "2**(-I_b*(I_b - 1)/2)", "57"),
        ("6.61", "2**(V*I_b*(I_b + 1)/2)*I**(N*V*(I_b + TrL))", "50 51 57 59"),
        ("6.113", "2*(-1)**(N - 1)", "50 51 59 113"),
        ("6.118", "2*(-1)**(N - 1)", "50 51 59 113"),
        ("6.120", "(-1)**(N - 1)", "9 50 51 59 113"),
        ("6.124", "8*(-1)**N", "50 51 57"),
        ("6.130", "-1", "130"),
        ("6.153", "8", "50 51 57 59"),
        ("6.155", "8", "50 51 57 59 155"),
        ("6.168", "8", "50 51 57 59 168"),
        ("6.170", "-2", "9 50 51 57 59 130 132 170"),
        ("sampled.density", "-1", "9 50 51 59 113"),
    ],
)
def test_factors_and_origins(ledger, id, factor, origin):
    found, expected = (
        sympy.sympify(text, {"N": sympy.Symbol("N")}) for text in (ledger[id]["factor"], factor)
    )
    assert sympy.expand(found) == sympy.expand(expected)
    assert set(ledger[id]["origin"]) == ids(6, origin)


def test_one_mistake_is_charged_once(ledger):
    assert ledger["6.111"]["origin"] == ["6.85", "6.111"]
    assert (ledger["3.u4"]["origin"], ledger["3.2.strength"]["verdict"]) == (["3.u4"], "holds")
    assert (ledger["5.9"]["origin"], ledger["5.6"]["verdict"]) == (["5.9"], "holds")


def with_factors_expanded(page):
    """How sympy arranges a factor may change with its version."""

    def expanded(cell):
        names = {name: sympy.Symbol(name) for name in "EN"}
        return f"| {sympy.expand(sympy.sympify(cell[1], names))} |"

    prose, _, table = page.partition("## Factors")
    return prose + re.sub(r"\| `([^`]*)` \|", expanded, table)


def test_the_page_of_errata_agrees_with_the_ledger(results):
    written, generated = (
        with_factors_expanded((folder / "errata.md").read_text("utf-8"))
        for folder in (ROOT / "docs", results[1])
    )
    assert generated == written, "run docs/generate/regenerate.py verify"


def test_every_erratum_is_graded_and_only_an_heir_is_called_inherited(ledger):
    for id, entry in ledger.items():
        assert (entry["severity"] is not None) == (entry["verdict"] == "erratum"), id
        assert (entry["severity"] == "inherited") == bool(entry["origin"] and id not in entry["origin"]), id


def test_the_report_marks_a_correction_in_every_erratum_and_in_no_true_display(results, ledger):
    cards = re.findall(
        r'<article id="(.*?)"(.*?)(?:<details|</article>)',
        (results[1] / "report.html").read_text("utf-8"),
        re.DOTALL,
    )
    marked = {id for id, card in cards if 'class="paper pair"' in card}
    errata = {id for id in THESIS.displays if ledger[id]["verdict"] == "erratum"}
    # These have misprints that leave nothing to refute.
    assert marked == errata | {"6.24", "6.40", "7.2", "8.10"}


def test_which_conclusions_stand(results):
    standings = re.findall(
        r"^\| \*\*(.*?)\*\* \|", (results[1] / "errata.md").read_text("utf-8"), re.MULTILINE
    )
    assert Counter(standings) == {
        "does not stand": 3,
        "stands once corrected": 8,
        "stands": 3,
        "not checked": 1,
    }


def test_a_rerun_remembers_every_claim_and_writes_the_same_files(results, tmp_path):
    _, folder, environment = results
    command = [sys.executable, "-m", "sigmacheck", *OPTIONS.split()]
    again = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    remembered = len(list(Path(environment["XDG_CACHE_HOME"]).glob("sigmacheck/findings-*/*")))
    assert f"earlier run: {remembered} " in again.stderr
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (folder / path.name).read_bytes(), path.name


def test_the_corrected_derivation_has_no_error(ledger):
    corrected = [entry["verdict"] for id, entry in ledger.items() if id.startswith(("gue.", "saddle."))]
    assert len(corrected) == 28
    assert set(corrected) == {"holds", "approximation"}


def test_show_multiplies_the_stray_factors_up_to_minus_two(capsys):
    assert main(["show", "6.170", "--timeout", "900"]) == 0
    shown = capsys.readouterr().out
    assert shown.count("together they make -2") == 2
    assert all(f"  {id} " in shown for id in ("6.9", "6.50", "6.51", "6.57", "6.59", "6.130", "6.132"))


def test_a_script_runs_alone(tmp_path):
    command = [sys.executable, THESIS.folder / "chapter_6/eq013_020_generating_function.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "6 holds, 2 definition" in result.stdout
