"""paper.toml: what it says, what it refuses, and how a paper's scripts are found and share their notation."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from sigmacheck.check import workers
from sigmacheck.cli import main
from sigmacheck.cli.selection import Selection
from sigmacheck.paper import manifest
from sigmacheck.paper.printed import Displays

MANIFEST = """\
title = "Ünits"
also = { "1.3" = "1.2" }
[[sections]]
number = "1"
title = "One"
displays = "1.1-1.2"
text = "text.aside"
[[sections]]
number = "2.1"
title = "Two"
displays = ["2.1", "2.2"]
"""
NOTATION = """\
from sympy import Symbol
from sigmacheck.steps import Node
x = Symbol("x")
class Twice(Node):
    def unfold(self):
        return 2 * self.args[0]
"""
HEAD = """\
from notation.base import Twice, x
from helper import K
from sigmacheck import Derivation
notes = Derivation("Part")
"""


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, "utf-8")


@pytest.fixture(autouse=True)
def paper(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("p/paper.toml", MANIFEST)
    write("p/notation/base.py", NOTATION)
    write("p/figures/draw.py", "raise SystemExit('this is no derivation')")
    write("p/one/helper.py", "K = 3")
    write("p/two/helper.py", "K = 6")
    first = 'notes.definition("text.aside", x)\nnotes.equation("1.1", Twice(x), K * x)\n'
    write("p/one/a.py", HEAD + first + 'for id in ["1.2"]:\n    notes.definition(id, x)')
    write("p/two/a.py", HEAD + 'notes.equation("2.1", 2 * Twice(x), lambda: K * x, follows="1.1")')


@pytest.mark.parametrize("method", sorted({workers.START_METHOD, "spawn"}))
def test_chapters_share_the_notation_and_keep_their_own_helpers(monkeypatch, method, capsys):
    monkeypatch.setattr(workers, "START_METHOD", method)
    assert main(["verify", "p", "--json", "ledger.json", "--timeout", "900", "--jobs", "1"]) == 1
    entries = {entry["id"]: entry for entry in json.loads(Path("ledger.json").read_text())["entries"]}
    assert list(entries) == ["1.1", "1.2", "2.1", "text.aside"]
    # The error is traced only if both chapters have the same class Twice.
    assert [entries["2.1"][key] for key in ("factor", "origin", "untraced")] == ["3/2", ["1.1"], []]
    assert "1 of the paper's 4 displays is not yet covered: 2.2." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "ids"),
    [
        (["p/paper.toml", "1.1-2.2"], ["1.1", "1.2", "2.1"]),
        (["p", "1.3"], ["1.2"]),
        (["p/two"], ["2.1"]),
        (["p/one/a.py"], ["text.aside", "1.1", "1.2"]),
    ],
)
def test_a_part_of_a_paper_still_finds_what_it_follows(words, ids):
    selection = Selection(words)
    assert (selection.ids, selection.title) == (ids, "Ünits")
    assert selection.catalogue.claims("1.1")


def test_a_display_is_called_uncovered_only_when_no_script_can_state_it():
    assert Selection(["p/two"]).paper.lacks(["1.2", "2.2"]) == []
    assert Selection(["p", "2.1"]).paper.lacks(["1.2", "2.2"]) == ["2.2"]


def test_one_display_runs_only_the_scripts_that_may_state_it():
    write("p/two/a.py", HEAD + 'notes.definition("2.1", x)\nopen("ran", "w").close()')
    assert Selection(["p", "1.1"]).ids == ["1.1"] and not Path("ran").exists()
    assert Selection(["p", "2.1"]).ids == ["2.1"] and Path("ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_as_windows_saves_it(encoding):
    expected = manifest.read(Path("p"))
    Path("p/paper.toml").write_bytes(MANIFEST.replace("\n", "\r\n").encode(encoding))
    assert manifest.read(Path("p")) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('title = "Ünits"', "", "title is missing"),
        ("displays = [", "display = [", "entry 2 of sections: unknown key display; did you mean displays?"),
        ('number = "2.1"', "number = 2.1", "number must stand between quotes"),
        ('["2.1", "2.2"]', "[2.1]", "displays holds ids between quotes"),
        ("1.1-1.2", "1.2-1.1", "must run forwards"),
        ("1.1-1.2", "1.1-1.999999", "over at most 10000 ids"),
        ('"2.2"', '"1.1"', "the id 1.1 is listed twice"),
        ('= "1.2" }', '= "7" }', "also must lead from a new number to a display"),
        ("text.aside", "text.asid", "names text.asid, which no script states; did you mean text.aside?"),
        ("also", 'conclusions = [{text = "So."}]\nalso', "names no claim that could decide it"),
        ("also", 'conclusions = [{text = "So.", rests_on = "1.1#T"}]\nalso', "names 1.1#T, which no script"),
        ('"One"', '"\\sum"', "write LaTeX between single quotes"),
    ],
)
def test_a_mistake_in_the_manifest_is_one_line(old, new, message, capsys):
    write("p/paper.toml", MANIFEST.replace(old, new))
    assert main(["verify", "p"]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert message in error and "paper.toml" in error


def test_a_display_comes_from_its_claim_then_from_printed_toml_and_then_from_the_tex():
    def latex(id, printed=""):
        entry = SimpleNamespace(id=id, results=[(SimpleNamespace(printed=printed), None)])
        return "".join(Displays(manifest.read(Path("p"))).latex(entry).split())

    write("p/paper.toml", 'tex = "main.tex"\n' + MANIFEST)
    write("p/one/printed.toml", "\"1.1\" = '\\own'\n[macros]\nown = 'y'")
    write("p/main.tex", r"\newcommand{\half}{1/2} \[a\] \[b = \half\] \[c\] \[d\]")
    assert [latex("1.1", "z"), latex("1.1"), latex("1.2"), latex("2.2")] == ["z", "y", "b=1/2", "d"]
    write("p/main.tex", r"\[a\] \begin{equation} e \label{2.2} \end{equation}")
    assert "e\\label" in latex("2.2") and latex("2.1") == ""
    write("p/main.tex", r"\[a\]")
    with pytest.raises(ValueError, match="has 1 displays and the manifest lists 4"):
        latex("2.2")
