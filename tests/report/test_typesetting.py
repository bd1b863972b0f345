"""Typesetting keeps the meaning of a formula, and users' LaTeX can only show itself."""

import html
import re

import pytest
import sympy as sp

from sigmacheck import Derivation
from sigmacheck.check.claims import Claim
from sigmacheck.check.diagnose.origins import Origin
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.paper.printed import expanded
from sigmacheck.report.html import mathml
from sigmacheck.report.html.claims import shown
from sigmacheck.report.html.page import page
from sigmacheck.report.html.typesetting import Typesetter, typeset
from sigmacheck.report.memory import Memory

a, b, x = sp.symbols("a b x")
A = sp.MatrixSymbol("A", 2, 2)
LONG = sum(k * a**k for k in range(1, 25))


def read(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup)).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (sp.Integral(-a * x, x), "∫(−ax)dx"),
        (sp.Integral(-1 / x, x), "∫(−1x)dx"),
        (sp.Sum(-a / x, (x, 1, b)), "∑x=1b(−ax)"),
        (sp.arg(x), "arg(x)"),
        (sp.Function("nabla")(x), "∇(x)"),
        (sp.Symbol("pm") * x, "(±1)x"),
        (x + sp.O(x**2), "x+O(x2)"),
        (sp.Q.positive_definite(A), "A is positive definite"),
    ],
)
def test_what_a_formula_reads_as(expression, text):
    assert read(typeset(expression)) == text


def test_a_manifest_names_a_symbol():
    assert read(Typesetter({"QL": "(Q L)"}).formula(sp.Symbol("QL") ** 2)) == "(QL)2"


@pytest.mark.parametrize(
    ("expression", "pattern"),
    [
        (b - 3 * b**2 * (LONG - b), r"−3b2\(24a24\+.*\+a−b\)\+b"),
        ((b + 1) / LONG, r"\(b\+1\)\(24a24\+.*\+a\)−1"),
        (sp.exp(LONG), r"exp\(24a24\+.*\+a\)"),
        (sp.sqrt(LONG), r"\(24a24\+.*\+a\)1/2"),
        (LONG**b, r"\(24a24\+.*\+a\)b"),
    ],
)
def test_a_long_formula_keeps_its_signs_and_brackets_when_it_is_broken(expression, pattern):
    markup = typeset(expression)
    assert re.fullmatch(pattern, read(markup)) and markup.count("<math") > 5


def test_relations_and_conditions():
    notes, y = Derivation(""), sp.Symbol("y", positive=True)
    notes.inequality("1", y, sp.exp(y), strict=True, assuming=[y < 3])
    notes.inequality("2", y, sp.exp(y))
    notes.asymptotic("3", y + 1, y, limit=(y, sp.oo), order=0)
    items = list(map(shown, notes.claims))
    assert [read(item.printed[0])[0] for item in items] == ["<", "≤", "∼"]
    assert list(map(read, items[0].conditions)) == ["y<3"]


def test_rows_are_split_outside_matrices_and_lose_their_labels():
    matrix = r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"
    rows = mathml.lines(
        rf"\begin{{align*}} a &= {matrix} \label{{eq:a}} \\[2pt] &= b \nonumber \end{{align*}}"
    )
    assert [" ".join(row.split()) for row in rows] == [f"a = {matrix}", "= b"]
    for wrapped in (r"\[ a \]", "$$ a $$", r"\begin{alignat*}{2} a \end{alignat*}"):
        assert [row.strip() for row in mathml.lines(wrapped)] == ["a"]


def test_macros_take_arguments_and_cannot_run_away():
    assert expanded(r"\v x \vv{\alpha}", {"v": r"\vec#1", "vv": "#1b"}).split() == [
        r"\vec",
        "x",
        r"\alpha",
        "b",
    ]
    assert len(expanded(r"\a", {"a": r"\a\a\a"})) < 10**6


def document(verdict, latex, **found):
    claim = Claim(id="main.tex:12", script="main.tex", line=12, printed=latex, note="a is positive")
    return page(Ledger([Entry([(claim, Finding(verdict, "the reason", **found))], Origin())]), "main.tex")


@pytest.mark.parametrize(
    "latex",
    [
        r"\href{javascript:alert(1)}{x} \style{position:fixed}{x} \class{filters}{x}",
        r"\text{</math><script>alert(1)</script>} <img src=x onerror=alert(1)>",
        r'\hspace{1em" onclick="alert(1)} \color{red" onclick="alert(1)}{x}',
        r"\frac{ <img src=x onerror=alert(1)> \left(",
        "{" * 5000,
    ],
    ids=range(5),
)
def test_a_document_s_latex_is_inert(latex):
    card = document(Verdict.UNREAD, latex).partition("<main>")[2].partition("</main>")[0]
    assert "the reason" in card and "a is positive" in card
    assert not re.search(r'<(script|img)|<[^>]*( on\w+=|javascript|fixed|"filters")', card)


def test_a_correction_is_shown_only_if_it_passed_and_a_suggestion_is_shown():
    assert ">Corrected<" in document(Verdict.ERRATUM, r"a = \fix{b}{c}")
    failing = document(Verdict.FAILS, r"a = \fix{b}{c}", suggestion="b/2", mend="halve the right side")
    assert "<mi>c</mi>" not in failing and "halve the right side" in failing and "b/2" in failing


def test_typesetting_is_remembered_by_the_formula(tmp_path, monkeypatch):
    first = Memory(tmp_path)
    expected = Typesetter(memory=first).formula(a + b)
    first.save()
    monkeypatch.setattr(mathml, "parse", None)
    again = Typesetter(memory=Memory(tmp_path))
    assert again.formula(a + b) == expected and "untypeset" in again.formula(a - b)
    assert "untypeset" in Typesetter({"a": "z"}, Memory(tmp_path)).formula(a + b)
    assert "untypeset" in Typesetter(memory=Memory(tmp_path, fresh=True)).formula(a + b)
