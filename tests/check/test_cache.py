"""A rerun checks what has changed, and never shows a stale verdict."""

import json
import re
from pathlib import Path

import pytest

from sigmacheck.check import cache, sources
from sigmacheck.cli import main

SCRIPT = """
from sympy import *
from sigmacheck import Derivation
from sigmacheck.steps import Node
from dataclasses import make_dataclass
from pathlib import Path
import numpy

x = Symbol("x", positive=True)
notes = Derivation("Roots")
notes.equation("1", sqrt((x + 1) ** 2 - 2 * x - 1), x, note="first note")
notes.equation("2", sin(2 * x), sin(x) * cos(x))
notes.equation("3", sin(2 * x) ** 2, sin(x) ** 2 * cos(x) ** 2, follows="2")
notes.assumption("4", reason="first reason")
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Gives the entries by id, and how many claims were remembered."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def verify(script=SCRIPT, *options):
        Path("notes.py").write_text(script)
        main(["verify", "notes.py", "--json", "ledger.json", "--timeout", "900", *options])
        count = re.search(r"earlier run: (\d+)", capsys.readouterr().err)
        entries = json.loads(Path("ledger.json").read_text())["entries"]
        return {entry["id"]: entry for entry in entries}, int(count[1]) if count else 0

    return verify


def test_an_unchanged_script_gives_the_same_ledger_from_memory(run):
    first, second, fresh, reseeded = run(), run(), run(SCRIPT, "--fresh"), run(SCRIPT, "--seed", "1")
    assert first[0] == second[0] == fresh[0] != reseeded[0]
    assert [remembered for _, remembered in (first, second, fresh, reseeded)] == [0, 3, 0, 0]


@pytest.mark.parametrize(
    ("old", "new", "remembered"),
    [
        ("positive=True", "real=True", 0),
        ('note="first note"', "where={x: (0, 1)}", 2),
        ("sin(2 * x), sin(x) * cos(x)", "sin(2 * x), 2 * sin(x) * cos(x)", 1),
        ("first reason", "second reason", 3),
        ("notes = Derivation", "\n\nnotes = Derivation", 3),
    ],
)
def test_a_change_reaches_exactly_the_claims_that_rest_on_it(run, old, new, remembered):
    run()
    changed = SCRIPT.replace(old, new)
    entries, count = run(changed)
    assert count == remembered
    assert entries == run(changed, "--fresh")[0]


@pytest.mark.parametrize(
    "side",
    [
        "lambda: int(Path('factor').read_text()) * sin(x) * cos(x)",
        "make_dataclass('S', [], namespace={'__call__': "
        "lambda _: int(Path('factor').read_text()) * sin(x) * cos(x)}, frozen=True)()",
        "type('Own', (Node,), {'unfold': lambda _: int(Path('factor').read_text()) * sin(x) * cos(x)})(x)",
        "type('F', (Function,), {'unfold': lambda _: int(Path('factor').read_text()) * sin(x) * cos(x)})(x)",
        "lambda: int(open('factor').read()) * sin(x) * cos(x)",
        "lambda: int(numpy.loadtxt('factor')) * sin(x) * cos(x)",
        "lambda: int(__import__('io').open('factor').read()) * sin(x) * cos(x)",
    ],
)
def test_code_that_reads_a_file_is_never_trusted_to_be_unchanged(run, side):
    script = SCRIPT.partition("notes.equation")[0] + f'notes.equation("1", sin(2 * x), {side})'
    for factor, verdict in [("2", "holds"), ("3", "fails")]:
        Path("factor").write_text(factor)
        assert run(script)[0]["1"]["verdict"] == verdict


OWN_CODE = """
import sympy
K, powers = 2, {"sin": 1}
def factor(times=1):
    return times * K
class Product(Node):
    def unfold(self):
        return self.first() * sympy.cos(x)
    def first(self):
        return factor() * sin(x) ** powers["sin"] if Product else Dummy()
def built(scale):
    return lambda: scale * Product(x)
notes.equation("1", sin(2 * x), built(1))
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 2,", "= 3,"),
        ('"sin": 1', '"sin": 2'),
        ("times=1", "times=2"),
        ("times * K", "times + K"),
        ("sympy.cos", "sympy.cosh"),
        ("built(1)", "built(2)"),
        ("built(1))", "built(1))\nK = 5"),
    ],
)
def test_the_users_own_code_is_remembered_until_anything_that_it_reaches_changes(run, old, new):
    script = SCRIPT.partition("notes.equation")[0] + OWN_CODE
    results = [run(each) for each in (script, "\n" + script, script.replace(old, new))]
    assert [(each["1"]["verdict"], count) for each, count in results] == [
        ("holds", 0),
        ("holds", 1),
        ("fails", 0),
    ]


def test_another_version_of_a_dependency_starts_afresh(run, monkeypatch):
    run()
    monkeypatch.setattr(cache.metadata, "version", lambda name: "0")
    assert run()[1] == 0


@pytest.mark.parametrize(
    ("edited", "is_kept"),
    [
        ("linear/__init__.py", True),
        ("report/files.py", True),
        ("check/proof.py", False),
        ("_cores.py", False),
    ],
)
def test_only_an_edit_that_a_check_can_reach_starts_afresh(monkeypatch, edited, is_kept):
    def digest():
        sources._read.cache_clear()
        return sources.digest.__wrapped__("check", "steps")

    before, read = digest(), Path.read_bytes
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * (path == sources.PACKAGE / edited))
        after = digest()
    assert digest() == before and (after == before) == is_kept


def test_a_damaged_or_unusable_cache_costs_only_time(run, monkeypatch, tmp_path):
    expected = run()
    first, second, third = (tmp_path / "cache").glob("sigmacheck/*/*")
    first.write_bytes(second.read_bytes())
    second.write_bytes(second.read_bytes()[:-5])
    third.write_bytes(b"")
    assert run() == expected
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "notes.py"))
    assert run() == run() == expected
