import json
import shutil
from pathlib import Path

import pytest

from sigmacheck.cli import main

EXAMPLE = Path(__file__).parents[2] / "examples" / "first-paper.tex"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    shutil.copy(EXAMPLE, "paper.tex")

    def call(*words):
        return main([*words, "--jobs", "1"]), *capsys.readouterr()

    return call


def verdicts(path):
    return {entry["id"]: entry["verdict"] for entry in json.loads(Path(path).read_text("utf-8"))["entries"]}


def test_the_slip_is_told_first_with_its_line_and_its_mend(run):
    status, out, _ = run("verify", "paper.tex", "--json", "ledger.json", "--html", "report.html")
    assert status == 1
    assert out.startswith("paper.tex:17: fails: step 3 of 3")
    assert r"mended   &= \frac{1}{4} k A^2" in out
    expected = {"motion": "assumption", "solution": "holds", "mean": "fails", "height": "approximation"}
    assert verdicts("ledger.json") == expected
    assert "first-paper" not in (page := Path("report.html").read_text("utf-8")) and "paper.tex" in page


def test_only_strict_minds_what_is_unread(run):
    Path("odd.tex").write_text("\\[ x = \\mystery \x1b[2J \\]")
    assert run("verify", "odd.tex")[0] == 0
    status, out, _ = run("verify", "odd.tex", "--strict")
    assert (status, out.split("\n")[0]) == (
        1,
        r"odd.tex:1: unread: at line 1, the command \mystery is not known",
    )
    assert "\x1b" not in run("show", "odd.tex:1", "odd.tex")[1]


def test_show_tells_the_source_the_reading_and_what_was_taken(run):
    status, out, _ = run("show", "solution", "paper.tex")
    assert status == 0
    for words in (r"x = A\cos\omega t", "it solves the equation of line 6", "read as", "omega from line 9"):
        assert words in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["verify", "gone.tex"], "no such file"),
        (["show", "solutoin", "paper.tex"], "did you mean solution?"),
        (["verify", "paper.tex", "--json", "paper.tex"], "looks like a document"),
        (["convert", "paper.tex", "--output", "paper.tex"], "ends in .py"),
    ],
)
def test_bad_input_is_one_line(run, words, message):
    status, _, error = run(*words)
    assert status == 2 and message in error


def test_the_converted_script_gives_the_same_verdicts(run):
    assert run("convert", "paper.tex", "--output", "notes.py")[0] == 0
    assert run("verify", "notes.py", "--json", "script.json")[0] == 1
    expected = {"motion": "assumption", "solution": "holds", "mean": "fails", "height": "approximation"}
    assert verdicts("script.json") == expected
