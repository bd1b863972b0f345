"""The command `derive`."""

import json
import re

import pytest

from sigmacheck.cli import main


def test_a_model_is_derived_checked_and_typeset(tmp_path, capsys):
    files = {kind: tmp_path / f"model.{kind}" for kind in ("json", "html", "tex")}
    options = [word for kind, path in files.items() for word in (f"--{kind}", str(path))]
    assert main(["derive", "GOE", "--fermions", "1", "--jobs", "1", "--timeout", "600", *options]) == 0
    entries = json.loads(files["json"].read_text("utf-8"))["entries"]
    assert {entry["verdict"] for entry in entries} == {"definition", "holds", "approximation"}
    assert "monte-carlo" in capsys.readouterr().out

    tex = files["tex"].read_text("ascii")
    assert re.findall(r"\\label\{eq:(.*?)\}", tex) == [entry["id"] for entry in entries]
    assert (
        r"\left(E - i q\right)^{N}" in tex and "% holds, checked for N = 1, 2, 3" in tex and "\0" not in tex
    )
    assert all(row.count(r"\left") == row.count(r"\right") for row in tex.splitlines())
    assert 'class="untypeset"' not in files["html"].read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["GOE", "--fermions", "3"], "up to 2 fermions"),
        (["goe", "--fermions", "1"], "one of GUE, GOE"),
        (["chGUE", "--fermions", "1", "--tex", "."], "is a folder"),
    ],
)
def test_bad_input_is_one_line(words, cause, capsys):
    assert main(["derive", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
