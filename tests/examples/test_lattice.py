"""The lattice model's derivations are decided in full, and would not pass with a wrong P."""

import json
from pathlib import Path

import pytest

from sigmacheck import cli

FOLDER = Path(__file__).parents[2] / "examples" / "lattice"


def verdicts(script, folder, *ids):
    output = folder / "ledger.json"
    cli.main(["verify", str(script), *ids, "--jobs", "1", "--json", str(output)])
    return {entry["id"]: entry["verdict"] for entry in json.loads(output.read_text("utf-8"))["entries"]}


@pytest.mark.parametrize(("name", "last"), [("mended_model.py", "Z"), ("gradient_expansion.py", "D")])
def test_every_step_holds(name, last, tmp_path):
    found = verdicts(FOLDER / name, tmp_path)
    assert found[last] == "holds"
    assert set(found.values()) <= {"holds", "approximation"}, found


def test_a_p_that_keeps_only_the_most_loops_is_caught(tmp_path):
    text = (FOLDER / "mended_model.py").read_text("utf-8")
    spoiled = text.replace("for tau in group", "for tau in [~sigma]")
    assert spoiled != text
    # Two sites show it, and the premises need not be checked again.
    spoiled = spoiled.replace("{V: [1, 2, 3, 4]}", "{V: [2]}")
    spoiled = spoiled.replace('follows=["fermions-out", "bosons-out"],', "")
    (tmp_path / "spoiled.py").write_text(spoiled, "utf-8")
    assert verdicts(tmp_path / "spoiled.py", tmp_path, "P") == {"P": "fails"}
