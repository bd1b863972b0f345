"""A slip that changes what a claim means gets a warning, and a sound claim gets none."""

import pytest
from sympy import Function, Symbol, oo, pi, sin

from sigmacheck import Derivation
from sigmacheck.check.advice import advice
from sigmacheck.check.scripts import Scripts
from sigmacheck.steps import Node

x, y, n = Symbol("x", real=True), Symbol("y", real=True), Symbol("n", integer=True)


def stated(side, where=None):
    notes = Derivation("Slips")
    notes.equation("1", side, 0, where=where)
    return notes


def test_a_list_that_looks_like_an_interval_keeps_its_meaning_and_gets_a_warning():
    notes = stated(sin(x), {x: [0, pi]})
    (line,) = advice(notes.claims)
    assert "[0, pi] is two points, not an interval. Write (0, pi)" in line
    with pytest.warns(UserWarning) as caught:
        assert notes.verify(timeout=900)["1"].verdict == "holds"
    assert (str(caught[0].message), caught[0].filename) == (line, __file__)


@pytest.mark.parametrize(
    "where",
    [{x: (0, pi)}, {x: [pi, 0]}, {x: [0, 1, 2]}, {x: range(2)}, {n: [1, 2]}, {y: [0, 1]}, {x: [1, 1]}]
    + [{(x, n): [(0, 1), (1, 2)]}],
)
def test_other_domains_get_none(where):
    assert advice(stated(sin(n * x), where).claims) == []


@pytest.mark.parametrize("end", [oo, y])
def test_a_list_that_can_only_be_an_interval_is_refused_with_the_remedy(end):
    with pytest.raises(ValueError, match="an interval is a tuple"):
        stated(sin(x), {x: [0, end]})


def test_a_node_that_keeps_a_value_outside_its_arguments():
    class Scaled(Node):
        pass

    node = Scaled(x)
    for sound in (node, Function("f")(x), type("F", (Function,), {})(x)):
        assert advice(stated(sound).claims) == []
    node.factor = 2
    assert "Scaled keeps factor outside its args" in advice(stated(node).claims)[0]


@pytest.mark.parametrize(
    ("side", "remark"),
    [
        ("x - E", 'declare E = Symbol("E")'),
        ("x * math.pi", "write sympy's pi if"),
        ("x * math.sqrt(2)", "write sympy's sqrt(2) if"),
        ("E**x + exp(1)", None),
    ],
)
def test_a_slip_that_raises_nothing(tmp_path, side, remark):
    script = tmp_path / "notes.py"
    head = "import math\nfrom sympy import *\nfrom sigmacheck import Derivation\n"
    script.write_text(f'{head}notes, x = Derivation(""), Symbol("x")\nnotes.equation("1", {side}, 0)')
    lines = advice(Scripts().claims(script))
    assert [remark in line for line in lines] == [True] * bool(remark)
