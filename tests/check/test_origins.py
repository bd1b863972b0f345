"""Where each error was born."""

import pytest
from sympy import Integral, Symbol, cos, exp, oo, pi, sin, sqrt

from sigmacheck import Derivation
from sigmacheck.check.diagnose.origins import natural_order

x = Symbol("x", real=True)
a = Symbol("a", positive=True)
line = (x, -oo, oo)
s, c = sin(x), cos(x)


@pytest.fixture(scope="module")
def ledger():
    notes = Derivation("Origins")
    notes.equation("sine", sin(2 * x), s * c)
    notes.equation("cosine", cos(2 * x), c**2 + s**2)
    notes.equation("true", cos(2 * x), 1 - 2 * s**2)
    notes.equation("open", s, s)
    notes.equation("two#true", sin(3 * x), 3 * s - 4 * s**3)
    notes.equation("two#false", cos(3 * x), c**3)

    notes.equation("inherits", sin(2 * x) ** 2, s**2 * c**2, follows="sine")
    notes.equation("adds", sin(2 * x) + 1, s * c + 2, follows="sine")
    notes.equation("grandchild", sin(2 * x) ** 2 / c, s**2 * c, follows="inherits")
    notes.equation("both", sin(2 * x) * cos(2 * x), s * c, follows=["sine", "cosine"])
    notes.equation("from a truth", cos(2 * x) + 1, 2 * s**2, follows="true")
    notes.equation("mended", sin(2 * x) / c, 2 * s, follows="sine")
    notes.equation("derived", sin(4 * x), sin(2 * x) * cos(2 * x), follows="sine", derived=sin(4 * x) / 2)
    notes.equation("error drops out", sin(2 * x + 1), 1, follows="sine", derived=sin(2 * x + 1))
    notes.equation("same factor", sin(6 * x), sin(3 * x) * cos(3 * x), follows="sine")
    notes.equation("step unknown", sin(6 * x), s, follows="sine")
    notes.equation("from the unwritten", s, c, follows="elsewhere", derived=c)
    notes.equation("from the open", s, c, follows="open", derived=c)
    notes.equation("true part", s, c, follows="two#true", derived=c)
    notes.equation("false part", s, c, follows="two#false", derived=c)

    notes.equation("gauss", 2 * Integral(exp(-a * x**2), line), sqrt(pi / a))
    notes.equation("instance", Integral(exp(-4 * x**2), line) ** 2, pi / 16, follows="gauss")
    notes.equation("instance, spoiled", Integral(exp(-4 * x**2), line) ** 2, pi / 3, follows="gauss")
    notes.equation(
        "differentiated", Integral(x**2 * exp(-a * x**2), line), sqrt(pi / a**3) / 4, follows="gauss"
    )
    notes.equation("one of two", sin(2 * x) + cos(x) ** 2, s * c + 2, follows=["sine", "cosine"])
    return notes.verify(timeout=900)


@pytest.mark.parametrize(
    ("id", "origin", "untraced"),
    [
        ("sine", ["sine"], []),
        ("true", [], []),
        ("inherits", ["sine"], []),
        ("adds", ["adds", "sine"], []),
        ("grandchild", ["sine"], []),
        ("both", ["cosine", "sine"], []),
        ("from a truth", ["from a truth"], []),
        ("mended", [], []),
        ("derived", ["sine"], []),
        ("error drops out", ["error drops out"], []),
        ("same factor", ["sine"], []),
        ("step unknown", ["sine", "step unknown"], ["step unknown"]),
        ("from the unwritten", ["elsewhere"], ["elsewhere"]),
        ("from the open", ["open"], ["open"]),
        ("true part", ["true part"], []),
        ("false part", ["two"], []),
        ("instance", ["gauss"], []),
        ("instance, spoiled", ["gauss", "instance, spoiled"], []),
        ("differentiated", ["gauss"], []),
        ("one of two", ["cosine", "one of two", "sine"], ["one of two"]),
    ],
)
def test_origin(ledger, id, origin, untraced):
    assert (ledger[id].origin, ledger[id].untraced) == (origin, untraced)


def test_ids_sort_as_on_the_page():
    assert sorted(["6.113", "10.1", "6.9", "6.61"], key=natural_order) == ["6.9", "6.61", "6.113", "10.1"]
