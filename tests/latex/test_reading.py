"""Files, macros and the grammar, before any mathematics."""

import json
import random
from pathlib import Path

import pytest

from sigmacheck import Derivation
from sigmacheck.latex import sources
from sigmacheck.latex.chains import formula_of
from sigmacheck.latex.context import Contexts
from sigmacheck.latex.displays import document_of, read_document
from sigmacheck.latex.tree import Unread


def of_text(text):
    return document_of(sources.Source(Path("paper.tex"), text))


def spellings(document):
    formulas = (formula_of(display.tokens, document.packages) for display in document.displays)
    return [
        [
            [getattr(member, "reason", None) or member.spelling for member in chain.members]
            for chain in formula.chains
        ]
        for formula in formulas
    ]


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\newcommand{\sq}[2][x]{#1^{#2}} \[ \sq{2} = \sq[y]3 \]", r"\[ x^2 = y^3 \]"),
        (r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a = b \ee", r"\[ a = b \]"),
        (r"\def\pair(#1){} \def\f#1/#2;{\frac{#1}{#2}} $$\f a+b/c; = 1$$", r"\[ {a+b \over c} = 1 \]"),
        (r"\let\old\vec \renewcommand\vec[1]{\old{#1}} \[ \vec x = 0 \]", r"\[ \vec{x} = 0 \]"),
        (r"\DeclareMathOperator{\sech}{sech} \[ \sech x = y \]", r"\[ \mathrm{sech}\, x = y \]"),
        (r"\DeclarePairedDelimiter\mod{\lvert}{\rvert} \[ \mod*{x} = y \]", r"\[ |x| = y \]"),
        (r"\newenvironment{eq}{\begin{equation}}{\end{equation}} \begin{eq}a=b\end{eq}", r"\[ a = b \]"),
        (
            r"\usepackage{physics} \[ \dv{f}{x} = \ev{A}{n} \]",
            r"\[ \frac{\mathrm d f}{\mathrm d x} = \langle n|A|n\rangle \]",
        ),
        (r"\[ α^2 − 1 ≈ \boxed{\tfrac12} . \]", r"\[ \alpha^{2} - 1 \approx \frac{1}{2} \]"),
        (
            r"\begin{eqnarray} a &=& \left( b + \right. \\[2pt] && \left. c \right) \\ &=& d \end{eqnarray}",
            r"\[ a = (b + c) = d \]",
        ),
        (
            r"\begin{align} a &= b & c &= d \\ -e &= f \end{align}",
            r"\[ a = b, c = d \quad\text{and}\quad -e = f \]",
        ),
        ("\\iffalse \\[ x \\] \\fi % \\[ y \\]\n \\verb|\\[| $a$$b$ \\[ a = b \\]", r"\[ a = b \]"),
    ],
)
def test_two_ways_to_type_a_formula_are_read_alike(typed, plain):
    assert spellings(of_text(typed)) == spellings(of_text(plain))


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        (r"\def\a{\a x} \[ \a = 1 \]", "expands without end"),
        (r"\def\a#1{\a{#1#1}} \[ \a x = 1 \]", "expands without end"),
        (r"\def\a{\a\a} \[ \a = 1 \]", "expands without end"),
        (r"\[ \frac{a}{b = 1 \]", "never closed"),
        (r"\[ (a + b = 1 \]", "never closed"),
        (r"\[ a} = 1 \]", "closes nothing"),
        (r"\[" + "{" * 500 + "x" + "}" * 500 + r" = 1 \]", "nested"),
        (r"\[" + "(" * 500 + "x" + ")" * 500 + r" = 1 \]", "nested"),
        (r"\[ x = 2,264 \]", "decimal point"),
    ],
)
def test_a_broken_display_costs_only_itself(broken, reason):
    first, second = spellings(of_text(broken + r" \[ c = d \]"))
    assert reason in first[0][0] + first[0][-1]
    assert second == [["c", "d"]]


def test_a_display_that_is_never_closed_costs_only_itself():
    first, second = of_text("\\begin{equation} a = b\n\nThen \\begin{align} c = d \\end{align}").displays
    assert "never closed" in first.trouble
    assert (second.trouble, second.line) == ("", 3)


def test_inputs_are_followed_within_the_folder(tmp_path):
    (tmp_path / "paper/parts").mkdir(parents=True)
    (tmp_path / "outside.tex").write_text(r"\[ o = 1 \]")
    (tmp_path / "paper/own.sty").write_text(r"\newcommand{\half}{\frac12}")
    (tmp_path / "paper/parts/one.tex").write_bytes(b"caf\xe9\r\n\\[ a = \\half \\]\r\n\\input{main}")
    main = tmp_path / "paper/main.tex"
    main.write_text(
        r"\usepackage{amsmath,own} \include{parts/one} \input{gone} \input{../outside} \[ z = 2 \]"
    )
    document = read_document(main)
    assert [display.source for display in document.displays] == ["one.tex:2", "main.tex:1"]
    assert spellings(document)[0] == [["a", r"\frac{1}{2}"]]
    for problem, words in zip(
        document.problems, ("not UTF-8", "inputs itself", "not found", "--root"), strict=True
    ):
        assert words in problem.message
    assert len(read_document(main, tmp_path).displays) == 3


def test_a_file_past_the_limit_is_refused(tmp_path):
    (tmp_path / "big.tex").write_bytes(b"x" * (sources.LARGEST_FILE + 1))
    with pytest.raises(ValueError, match="limit of 5 MB"):
        read_document(tmp_path / "big.tex")


def test_an_id_is_a_label_that_no_other_display_has():
    text = "\\[a\\label{one}\\label{two}\\]\n\\[b\\label{same}\\]\n\\[c\\label{same}\\] \\[d\\]"
    assert [each.id for each in of_text(text).displays] == [
        "one",
        "paper.tex:2",
        "paper.tex:3",
        "paper.tex:3(2)",
    ]


def test_markdown_and_notebooks_keep_their_lines(tmp_path):
    rows = [
        "# Title\n",
        "50% of `$$x$$`\n",
        "```\n",
        "$$ y $$\n",
        "```\n",
        "$$\n",
        "a = \\frac{b}{c}\n",
        "$$\n",
    ]
    (tmp_path / "notes.md").write_text("".join(rows))
    cells = [{"cell_type": "code", "source": ["'$$ z $$'"]}, {"cell_type": "markdown", "source": rows}]
    (tmp_path / "notes.ipynb").write_text(text := json.dumps({"cells": cells}, indent=1))
    for name, line in (("notes.md", 6), ("notes.ipynb", text.split("\n").index(r'    "$$\n",') + 1)):
        document = read_document(tmp_path / name)
        assert [display.line for display in document.displays] == [line]
        assert spellings(document) == [[["a", r"\frac{b}{c}"]]]


def test_a_comment_that_is_not_understood_is_reported():
    document = of_text("% sigmacheck: a > 0, n integer, b wobbly\n\\[ a = b \\]")
    (context,) = Contexts(document)
    assert context.scene.kinds == {"n": "integer"}
    assert [problem.message.split("'")[1] for problem in document.problems] == ["b wobbly"]


PIECES = r"""x y 2 0.5 e d + - = = / ^ _ { } { } ( ) [ ] | ' ! , . & \\ $ % # < > \frac \sqrt \int \sum
\lim \sin \left \right \langle \rangle \partial \nabla \dots \infty \text \mathrm \rm \vec \dot \quad \to
\approx \over \dv \ket \begin{pmatrix} \end{pmatrix} \begin{cases} \end{cases} \underbrace \overset \def
\newcommand \a \qty \cdot \pm"""


def test_no_soup_of_tokens_raises(last_display):
    rng = random.Random(1)
    members = []
    for _ in range(1500):
        soup = " ".join(rng.choices(PIECES.split(), k=rng.randint(1, 9)))
        contexts = list(Contexts(of_text(f"${soup}$ \\[ {soup}\n \\]")))
        members += [m for context in contexts for chain in context.formula.chains for m in chain.members]
    unread = sum(isinstance(member, Unread) for member in members)
    assert 100 < unread < len(members) - 100


def test_a_formula_in_a_script():
    from sympy import Symbol

    a = Symbol("a", real=True)
    notes = Derivation("LaTeX")
    notes.latex("positive", r"\sqrt{a^2 + 2a + 1} = a + 1")
    notes.latex("real", r"\sqrt{a^2 + 2a + 1} = a + 1", where={a: (-3, 3)})
    assert [entry.verdict for entry in notes.verify(jobs=1).values()] == ["holds", "fails"]
    with pytest.raises(ValueError, match="cannot be read: the command .mystery"):
        notes.latex("unread", r"\mystery = 1")


def test_a_chapter_finds_a_package_relative_to_itself(tmp_path):
    (tmp_path / "one").mkdir()
    (tmp_path / "own.sty").write_text(r"\DeclareMathOperator{\whole}{\int_0^\infty}")
    (tmp_path / "one/one.tex").write_text(r"\usepackage{../own} \[ \whole f dx = 1 \]")
    (tmp_path / "main.tex").write_text(r"\input{one/one}")
    document = read_document(tmp_path / "main.tex")
    assert document.problems == []
    assert spellings(document) == spellings(of_text(r"\[ \int_0^\infty f dx = 1 \]"))
