"""A line that cannot be built costs that line, and a newcomer's slip is told what to write."""

from pathlib import Path

import pytest
from sympy import Symbol

from sigmacheck import Derivation
from sigmacheck.check import statements, transport
from sigmacheck.check.statements import ScriptError, Unbuilt

HEAD = """from sympy import *; import math, numpy as np
from sigmacheck import Derivation
notes, (x, y) = Derivation("Slips"), symbols("x y", real=True)
"""
SOUND = '\nnotes.equation("last", sin(2 * x), 2 * sin(x) * cos(x))\n'


def ran(lines):
    statements.run(HEAD + lines + SOUND, "folder/notes.py", names := {})
    return names


def reasons(lines):
    """Why each claim before the last one is unbuilt, or None if it was built."""
    *claims, last = sorted(ran(lines)["notes"].claims, key=lambda claim: claim.id == "last")
    assert (last.id, type(last).__name__) == ("last", "Equation")
    return {claim.id: claim.reason if isinstance(claim, Unbuilt) else None for claim in claims}


@pytest.mark.parametrize(
    ("side", "advice"),
    [
        ("x^2", "Write ** for a power"),
        ("x^y", "Write ** for a power"),
        ("x * (10^3)", "write ** for a power"),
        ("x == y", "write Eq(a, b)"),
        ("np.exp(x)", "sympy.exp in place of np.exp"),
        ("np.arctan(x)", "sympy.atan in place of np.arctan"),
        ("math.sqrt(2) * math.cos(x)", "sympy.cos in place of math.cos"),
        ("N * x", 'N = Symbol("N")'),
        ("Sum(x, (x, 0, N))", 'N = Symbol("N")'),
        ("N", 'N = Symbol("N")'),
        ("gamma", 'gamma = Symbol("gamma")'),
        ("gamma(x) * exp(-beta * x)", 'beta = Symbol("beta")'),
        ("S.Half * S", 'S = Symbol("S")'),
        ("E(x)", 'E = Function("E")'),
        ("omega * x", 'omega = Symbol("omega")'),
        ("f(x)", 'f = Function("f")'),
        ("e**x", "exp(x)"),
        ("arctan(x)", "calls it atan"),
        ("x(x + 1)", "x*(…)"),
        ("(x + 1)(x - 1)", "a * before the bracket"),
        ("sin * x", "sin(x)**2"),
        ("'x**2'", "without quotes"),
        ("max(x, y)", "Max and Min"),
        ("sum(x**k for k in range(y))", "Sum(term"),
        ("Integral(x, x, 0, 1)", "Integral(f, (x, 0, 1))"),
        ("x[0]", "IndexedBase"),
        ("2x", "Write 2*x"),
        ("lambda * x", 'lam = Symbol("lambda")'),
        ("x² + 1", "Type it again"),
        ("x!", "factorial(n)"),
        ("|x|", "Abs(x)"),
        ("sin(x) cos(x)", "the * of a product"),
        ("x + 1 = y", "one by one"),
    ],
)
def test_a_slip_is_told_what_to_write(side, advice):
    reason = reasons(f'notes.equation("1", {side}, y)')["1"]
    assert reason.startswith("notes.py, line 4: ")
    assert advice in reason


@pytest.mark.parametrize(
    ("before", "side"),
    [
        ("u = x\nu = np.exp(x)", "u"),
        ("u = x\nu += np.exp(x)", "u"),
        ("u = x\nu = 2x", "u"),
        ("u = x\nu = np.exp(x)\nv = u + 1", "v"),
        ("u = v = [x]\nu.append(np.exp(x))", "v[-1]"),
        ("u = eye(2)\nu[0, 0] = np.exp(x)", "u.det()"),
        ("u = x\nabs = np.exp(x)", "abs(x)"),
        ("u = x\nfor u in np.exp(x): pass", "u"),
        ("u = x\nif np.exp(x): u = y", "u"),
        ("u = [x]\ngrow(np.exp(x))", "u[-1]"),
        ("u = x\nreset(np.exp(x))", "u"),
    ],
)
def test_no_claim_uses_a_stale_value(before, side):
    helpers = "def grow(term): u.append(term)\ndef reset(new): global u; u = new\n"
    found = reasons(f'{helpers}{before}\nnotes.equation("1", {side}, y)')
    assert list(found) == ["1"]
    assert "which line 7 failed to give" in found["1"]


def test_a_name_that_is_set_again_is_sound():
    lines = 'for k in (1, 0, 2):\n    u = x * (2 // k)\n    notes.equation(f"k={k}", u, y)'
    found = reasons(lines)
    assert (found["k=1"], found["k=2"]) == (None, None)
    assert "it needs u, which line 5 failed to give: ZeroDivisionError" in found["k=0"]


def test_a_helper_and_a_comprehension_go_on():
    helper = 'def both(id, k):\n  notes.equation(id + "a", 1 // k, y)\n  notes.equation(id + "b", x, y)\n'
    found = reasons(helper + 'both("1", 0)\n[notes.equation(str(k), x * (1 // k), y) for k in (0, 2)]')
    assert {id: bool(reason) for id, reason in found.items()} == {"1a": 1, "1b": 0, "0": 1, "2": 0}


def test_the_claims_of_a_broken_helper_keep_their_ids():
    helper = "def state(id, u):\n    v = np.exp(u)\n    notes.equation(id, v, y)\n"
    found = reasons(helper + 'state("1", x)\nstate("2", x^2)\nstate("3", 0)')
    assert "line 5: " in found["1"] and "line 8: " in found["2"]
    assert found["3"] is None


@pytest.mark.parametrize(
    "lines",
    [
        "unused = x^2",
        "import itertools; unused = x^2, itertools.chain('a', 'b')",
        "for k in range(y): notes.equation(str(k), x, y)",
        "while True:\n    if x > 0: break",
        "notes.equation(1, x, y)",
    ],
)
def test_a_broken_line_without_an_id_is_listed_by_its_place(lines):
    ((id, reason),) = reasons(lines).items()
    assert id in ("notes.py:4", "notes.py:5") and reason


def test_a_loop_that_is_cut_short_says_so():
    found = reasons("k = 2\nwhile 2 // k:\n    notes.equation(str(k), x, y)\n    k -= 1")
    assert list(found) == ["2", "1", "notes.py:5"]


def test_the_script_can_still_catch_its_own_errors():
    lines = 'try:\n    notes.equation("1", x^2, y)\nexcept TypeError:\n    notes.equation("2", x, y)'
    assert reasons(lines) == {"2": None}


@pytest.mark.parametrize(
    "line", ["if x: raise ValueError('stop')", "from nowhere import *", "notes.equation("]
)
def test_what_still_ends_a_script(line):
    with pytest.raises(ScriptError, match=r"notes.py, line 4: "):
        ran(line)


def test_a_script_without_any_claim_gives_its_first_slip():
    with pytest.raises(ScriptError, match=r"line 1: .*from sigmacheck import Derivation"):
        statements.run('notes = Derivation("")\nnotes.equation("1", 1, 2)', "notes.py", {})


def test_the_ledger_has_every_claim_at_its_own_line():
    lines = 'notes.chain("1", x, x^2,\n    y)\nnotes.equation("2", x, 2 * x, follows="1#2")'
    ledger = ran(lines)["notes"].verify(jobs=1)
    assert [(str(entry.verdict), entry.source) for entry in ledger.values()] == [
        ("undecided", "notes.py:4"),
        ("fails", "notes.py:6"),
        ("holds", "notes.py:7"),
    ]


def test_direct_calls_still_raise():
    names = ran('def later(page): page.equation("1", "x", 1)')
    for call in (names["later"], transport.loads(transport.dumps(names["later"]))):
        with pytest.raises(ValueError, match="expected a sympy expression"):
            call(Derivation("Direct"))
    with pytest.raises(ValueError, match="expected a sympy expression"):
        Derivation("Direct").equation("1", "x", Symbol("x"))


def test_the_example_of_the_manual():
    page = (Path(__file__).parents[2] / "docs/suggestions.md").read_text("utf-8")
    statements.run(page.split("```py\n")[1].split("```")[0], "notes.py", names := {})
    power, needy, sound = names["notes"].claims
    assert "Write ** for a power" in power.reason
    assert "it needs weight, which line 7 failed to give" in needy.reason and "sympy.exp" in needy.reason
    assert not isinstance(sound, Unbuilt)
