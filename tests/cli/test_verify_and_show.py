"""The commands `verify` and `show`, on a user's scripts."""

import json
from pathlib import Path

import pytest

from sigmacheck.check import workers
from sigmacheck.cli import main
from sigmacheck.cli.selection import Selection

HEAD = """\
from sympy import Eq, Symbol
from sigmacheck import Derivation
notes = Derivation("Squares")
x = Symbol("ξ", real=True)
"""
NOTES = f"""{HEAD}\
notes.equation("1", (x + 1) ** 2, x**2 + 2 * x + 1)
notes.equation("2", x * (x + 1), 2 * (x**2 + x), corrected=x**2 + x, note="[red]a[/red] :smile: \\x1b[2J")
notes.definition("3", Eq(Symbol("y"), x**2), "for the energy E, 1/0")
notes.equation("4-a", x, x + 1, follows="0")
notes.equation("5", x, x)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    write("notes.py", NOTES)


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))


@pytest.fixture
def run(capsys):
    def run(command, *words):
        status = main([command, "--timeout", "900", *words])
        out, err = capsys.readouterr()
        return status, out.splitlines(), [line for line in err.splitlines() if not line.startswith("checked")]

    return run


@pytest.mark.parametrize(("ids", "status"), [("1-3", 0), ("4-a", 1), ("5", 1)])
def test_only_a_failure_or_an_open_claim_gives_status_1(run, ids, status):
    assert run("verify", "notes.py", ids)[0] == status


def test_summary_and_json(run):
    _, lines, errors = run("verify", "notes.py", "--json", "out/ledger.json")
    assert not errors
    assert "2    erratum     symbolic  factor 2; born here" in lines
    assert "born in 0 or before, 4-a or before" in " ".join(" ".join(lines).split())
    assert "5 displays: 1 holds, 1 erratum, 1 fails, 1 undecided, 1 definition." in lines
    assert lines == [line.rstrip() for line in lines]

    ledger = json.loads(Path("out/ledger.json").read_text())
    assert ledger["format"] == 1
    holds, erratum, definition, *_ = ledger["entries"]
    assert [entry["id"] for entry in ledger["entries"]] == ["1", "2", "3", "4-a", "5"]
    assert (holds["witness"], holds["factor"], holds["origin"]) == (None, None, [])
    assert (definition["verdict"], definition["evidence"]) == ("definition", None)
    expected = {"verdict": "erratum", "evidence": "symbolic", "factor": "2", "origin": ["2"]}
    assert erratum.items() >= (expected | {"source": "notes.py:6"}).items()
    assert erratum["mutants"] == {"tried": 3, "rejected": 3}
    x = float(erratum["witness"]["point"]["ξ"])
    assert float(erratum["witness"]["lhs"]) == pytest.approx(x * (x + 1))
    assert float(erratum["witness"]["rhs"]) == pytest.approx(2 * x * (x + 1))


def test_show_an_erratum_and_leave_its_note_as_text(run):
    status, lines, _ = run("show", "2", "notes.py")
    assert status == 0
    assert lines[:2] == ["2  erratum (symbolic)  notes.py:6", "origin: 2"]
    assert {"as printed  = 2*ξ**2 + 2*ξ", "corrected   = ξ**2 + ξ", "factor      2"} <= set(lines)
    assert lines[-1] == "note        [red]a[/red] :smile:  [2J"


def test_show_a_definition(run):
    lines = run("show", "3", "notes.py")[1]
    assert lines[2:4] == ["as printed  y = ξ**2", "as printed  for the energy E, 1/0"]


def test_long_run_fits_a_screen(run):
    write("long.py", HEAD + 'for k in range(40):\n    notes.definition(f"d{k}", x)')
    lines = run("verify", "long.py")[1]
    assert lines[0].split() == ["definition", "40", "d0-d39"]
    assert len(lines) < 10


@pytest.mark.parametrize(
    ("words", "ids"),
    [
        (["notes.py", "2-4-a"], ["2", "3", "4-a"]),
        (["5", "1–2", "2", "notes.py"], ["5", "1", "2"]),
        (["."], ["1", "2", "3", "4-a", "5"]),
        (["6.120-6.122"], ["6.120", "6.121", "6.u3", "6.122"]),
    ],
)
def test_selection(words, ids):
    Path("5").mkdir()
    assert Selection(words).ids == ids


def test_thesis_has_253_displays():
    assert len(set(Selection(["9.1"]).paper.displays)) == 253


def test_a_second_number_leads_to_its_display():
    assert Selection(["7.13"]).ids == ["7.12"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["verify", "6.1200"], "unknown id, range or script: 6.1200; did you mean 6.120?"),
        (["show", "9", "notes.py"], "unknown id, range or script: 9"),
        (["verify", "notes.py", "3-1"], "the range 3-1 runs backwards"),
        (["verify", "absent.py"], "absent.py: no such script"),
        (["verify", "notes.py", "--jobs", "0"], "jobs must be at least 1, not 0"),
        (["verify", "notes.py", "--json", "."], "--json needs a file, and . is a folder"),
        (["verify", "--json", "notes.py", "notes.py"], "notes.py looks like a script"),
    ],
)
def test_bad_input_is_one_line(run, words, message):
    status, lines, (error,) = run(*words)
    assert (status, lines) == (2, [])
    assert error.startswith("sigmacheck: ")
    assert error.endswith(message)


@pytest.mark.parametrize(
    ("last_line", "message"),
    [
        ("notes.equation(", "broken.py, line 5: SyntaxError"),
        ("y", "broken.py, line 5: NameError"),
        ("raise SystemExit(0)", "broken.py, line 5: SystemExit"),
        ("", "broken.py: no Derivation with a claim"),
    ],
)
def test_broken_script_is_one_line(run, last_line, message):
    write("broken.py", HEAD + last_line)
    status, _, (error,) = run("verify", "broken.py")
    assert status == 2
    assert message in error


def test_a_line_that_cannot_be_built_costs_only_that_line(run):
    lines = ['notes.equation("1", x^2, x * x)', 'notes.equation("2", x * (x + 1), x**2 + x)']
    write("slip.py", HEAD + "\n".join(lines))
    status, _, _ = run("verify", "slip.py", "--json", "ledger.json", "--html", "report.html")
    broken, sound = json.loads(Path("ledger.json").read_text("utf-8"))["entries"]
    assert (status, broken["verdict"], sound["verdict"]) == (1, "undecided", "holds")
    assert "slip.py, line 5" in broken["detail"] and "**" in broken["detail"]


def test_one_id_in_two_scripts(run):
    write("copy.py", NOTES)
    status, _, (error,) = run("verify", "notes.py", "copy.py")
    assert status == 2
    assert "id 1 is in both" in error


def test_script_that_verifies_itself_is_read_once(run):
    write("again.py", NOTES + "from sigmacheck.cli import main\nmain(['verify', __file__])")
    _, lines, (error,) = run("verify", "again.py", "3")
    assert "under if __name__" in error
    assert lines.count("1 display: 1 definition.") == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_script_as_windows_saves_it(run, encoding):
    write("windows.py", NOTES.replace("\n", "\r\n"), encoding)
    assert run("show", "3", "windows.py")[1][2] == "as printed  y = ξ**2"


def test_script_in_a_legacy_code_page_is_refused(run):
    write("legacy.py", NOTES, "cp1253")
    status, _, (error,) = run("verify", "legacy.py")
    assert status == 2
    assert error.endswith("legacy.py, line 4: this is not UTF-8; save the script as UTF-8")


@pytest.mark.parametrize("method", sorted({workers.START_METHOD, "spawn"}))
def test_scripts_import_their_own_neighbours(run, monkeypatch, method):
    monkeypatch.setattr(workers, "START_METHOD", method)
    for factor in (2, 3):
        write(f"paper{factor}/notation.py", f"def scaled(x):\n    return {factor} * x")
        claim = f"notes.equation('{factor}', x, lambda: scaled(x))"
        write(f"paper{factor}/main.py", f"{HEAD}from notation import scaled\n{claim}")
    run("verify", "paper2", "paper3", "--json", "ledger.json")
    assert [entry["factor"] for entry in json.loads(Path("ledger.json").read_text())["entries"]] == ["2", "3"]
