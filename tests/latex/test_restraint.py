"""True displays that look like slips, and false ones that hold under a reading which the text rules out."""

import pytest

from sigmacheck.check.verdicts import Verdict
from sigmacheck.check.verification import Settings
from sigmacheck.latex.checking import check_document
from sigmacheck.latex.convert import script_of
from sigmacheck.latex.displays import read_document

PASSES = {Verdict.HOLDS, Verdict.APPROXIMATION}
SPRING = r"The spring gives up its energy, \[ \frac12 kA^2 = \frac12 mu^2 \] "
SLOPE = r"\[ \frac{d}{dR}(\Sigma R^3) = 2\Sigma R^2 \]"

# The first of each pair is not to be accused. The second differs from it only in what excuses it.
EXCUSED = [
    (r"\[ y(y-4) = y^2 - 4y = 0 \]", r"\[ y(y-4) = y^2 + 4y = 0 \]"),
    (
        r"An idempotent has \[ (1+Q)^2 = 1 + 2Q + Q^2 = 1 + 3Q \]",
        r"An idempotent has \[ (1+Q)^2 = 1 + 3Q + Q^2 = 1 + 4Q \]",
    ),
    (r"The runner is overtaken: \[ (s+2)^2 = s^2 + 5s + 4 \]", r"Hence \[ (s+2)^2 = s^2 + 5s + 4 \]"),
    (r"Take the $b$ with \[ \int_0^b x\,dx = b^3/2 \]", r"We find \[ \int_0^b x\,dx = b^3/2 \]"),
    (
        r"Both lie along the beam: \[ (\vec p\cdot\vec q)^2 = \vec p^2\vec q^2 \]",
        r"\[ (\vec p+\vec q)^2 = \vec p^2 - 2\vec p\cdot\vec q + \vec q^2 \]",
    ),
    (SLOPE, "% sigmacheck: Sigma constant\n" + SLOPE),
    (r"\[ \int_0^L F\,dz = \frac13 FL \]", r"\[ \int_0^L z\,dz = \frac13 L^2 \]"),
    (
        SPRING + r"and so with two springs \[ u = A\sqrt{2k/m} \]",
        SPRING + r"and so \[ u = A\sqrt{2k/m} \]",
    ),
    (SPRING + r"and so \[ u = A\sqrt{2k/m} \] for a pair.", SPRING + r"so \[ u = A\sqrt{2k/m} \] For a pair"),
    (
        r"\[ U(x) = ax^3 \] so \[ U'(1) = 3a \] so \[ U(x) = 2ax^3 \]",
        r"\[ U(x) = ax^3 \] so \[ U'(x) = 2ax^2 \]",
    ),
    (r"\[ f = \frac{3}{40} + \frac{1}{8} = 20 \]", r"\[ f = \frac{3}{40} + \frac{1}{8} = \frac14 \]"),
    (r"\[ v = \frac{50}{10} = 18 \]", r"\[ \frac{50}{10} = 18 \]"),
    (r"\[ \pi - \frac{3\pi}{4} = 45 \]", r"\[ \pi - \frac{3\pi}{4} = \frac{\pi}{2} \]"),
    (r"\[ 5 + 4 = 2 \]", r"\[ 5 + 4 = 8 \]"),
    (r"\[ 3\times 3 = 1 + 3 + 5 + 2 \]", r"\[ 3\times 3 = 11 \]"),
    (r"\[ \frac{5\pi}{4} + \pi = \frac{\pi}{4} \]", r"\[ \frac{5\pi}{4} + \pi = \frac{7\pi}{4} \]"),
    (
        r"They print \[ \int_0^1 x^3 dx = \frac12 \] which is too big.",
        r"They print \[ \int_0^1 x^3 dx = \frac12 \] which we use.",
    ),
    (
        r"A sheet of mass density $s$ and radius $R$ has the mass $M$: \[ M = \pi R^2 s \]",
        "% sigmacheck: s mass density, R length, M mass\n" + r"\[ M = \pi R^2 s \]",
    ),
]

# The first of each pair passes, and the second must not.
RULED_OUT = [
    (r"\[ 125\times 96 = 12\,000 \]", r"\[ 125\times 96 = 13\,000 \]"),
    (r"\[ \sqrt2 = 1.414\,213\,562 \]", r"\[ \sqrt2 = 1.414\,313\,562 \]"),
    (r"\[ 3\times 0.41 = 1.24(2) \]", r"\[ 3\times 0.41 = 1.54(2) \]"),
    (r"\[ \frac94 = 2\frac14 \]", r"\[ \frac94 = 2\frac34 \]"),
    (r"For $y \ll 1$, \[ \sinh y \approx y \]", r"For $y \gg 1$, \[ \sinh y \approx y \]"),
    (r"\[ \frac{ab}{a+b} \approx b \] if $b/a \ll 1$.", r"\[ \frac{ab}{a+b} \approx b \] if $a/b \ll 1$."),
    (
        r"At low temperature $T$, \[ \frac{1}{e^{E/T}+1} \approx e^{-E/T} \]",
        r"At high temperature $T$, \[ \frac{1}{e^{E/T}+1} \approx e^{-E/T} \]",
    ),
    (r"For small $u$, \[ e^u \approx 1 + u \]", r"For large $u$, \[ e^u \approx 1 + u \]"),
    (r"\[ (X-Y)(X+Y) = X^2 - Y^2 \]", r"For matrices $X$ and $Y$, \[ (X-Y)(X+Y) = X^2 - Y^2 \]"),
    (r"They commute, so \[ \hat a\hat b = \hat b\hat a \]", r"\[ \hat a\hat b = \hat b\hat a \]"),
    (r"\[ \vec u\times\vec w = -\vec w\times\vec u \]", r"\[ \vec u\times\vec w = \vec w\times\vec u \]"),
    (
        r"The widths give \[ \sigma_y\sigma_z = \sigma_z\sigma_y \]",
        r"Pauli has \[ \sigma_y\sigma_z = \sigma_z\sigma_y \]",
    ),
    (r"\[ |u| = u \]", r"For every real $u$, \[ |u| = u \]"),
    (r"\[ y^2 - 7y + 10 = 0 \] so \[ y = 2, 5 \]", r"\[ y^2 - 7y + 10 = 0 \] so \[ y = 2 \text{ or } 6 \]"),
    (r"\def\n{4} {\def\n{5}} \[ \n + 1 = 5 \]", r"\def\n{4} {\gdef\n{5}} \[ \n + 1 = 5 \]"),
    (
        r"\def\n{4} \begin{proof}\def\n{5}\end{proof} \[ \n + 1 = 5 \]",
        r"\def\n{4} \AtBeginDocument{\def\n{5}} \[ \n + 1 = 5 \]",
    ),
]


def verdicts(parts):
    return {part.finding.verdict for part in parts}


@pytest.mark.parametrize(("innocent", "guilty"), EXCUSED)
def test_a_step_with_another_meaning_is_not_accused(last_display, innocent, guilty):
    assert not verdicts(last_display(innocent)) & {Verdict.FAILS, Verdict.UNREAD}
    assert Verdict.FAILS in verdicts(last_display(guilty))


@pytest.mark.parametrize(("true", "false"), RULED_OUT)
def test_a_display_passes_only_under_a_reading_that_the_text_allows(last_display, true, false):
    assert verdicts(last_display(true)) <= PASSES
    assert not verdicts(last_display(false)) & PASSES


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("a.tex", "\\if0\n\\[ a \\]\n\\else\n\\[ b \\]\n\\fi\n\\[ c \\]", [4, 6]),
        ("a.md", "Type\n\n    $$ a $$\n\n    $$ b $$\n\n$$ c $$", [7]),
        ("a.md", "1. First\n\n    $$ a $$\n\nThen\n    $$ b $$\n\n$$\n\n    c\n$$", [3, 6, 8]),
    ],
)
def test_hidden_text_and_code_hold_no_displays(tmp_path, name, text, lines):
    (tmp_path / name).write_text(text)
    assert [display.line for display in read_document(tmp_path / name).displays] == lines


def test_an_undecided_step_is_converted_to_a_comment(tmp_path):
    (tmp_path / "a.tex").write_text(
        r"\[ y^2 - 7y + 10 = 0 \] so \[ y = 2, 6 \] and \[ e^{-40 x - 40} + x = x \]"
    )
    checked = check_document(read_document(tmp_path / "a.tex"), Settings(jobs=1))
    assert [str(entry.verdict) for entry in checked.ledger.values()][1:] == ["undecided"] * 2
    assert "notes.equation" not in script_of(checked)


def test_nothing_holds_because_of_an_accused_display(tmp_path):
    (tmp_path / "paper.tex").write_text(
        r"The heat is \[ \int_0^\infty \frac{U^2}{R} e^{-2t/RC}\,dt = CU^2 \]"
        "\n"
        r"The power is greatest when \[ \frac{d}{dR}\frac{U^2R}{(R+r)^2} = U^2\frac{r-R}{(R+r)^2} = 0 \]"
    )
    first, second = check_document(read_document(tmp_path / "paper.tex"), Settings(jobs=1)).ledger.values()
    assert first.verdict is Verdict.FAILS and second.verdict not in PASSES
