"""Claims about any function, any family of numbers, antiderivatives and vector fields."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Eq,
    Function,
    IndexedBase,
    Integral,
    KroneckerDelta,
    LeviCivita,
    Limit,
    Q,
    Rational,
    Subs,
    Sum,
    Symbol,
    conjugate,
    cos,
    exp,
    floor,
    im,
    latex,
    log,
    oo,
    sin,
    sqrt,
    symbols,
    sympify,
)
from sympy.physics.quantum.boson import BosonOp
from sympy.physics.quantum.pauli import SigmaZ
from sympy.vector import CoordSys3D, Cross, Curl, Divergence, Dot, Gradient

from sigmacheck import Derivation
from sigmacheck.steps import Bracket, Node

a, b = symbols("a b", positive=True)
t, x = symbols("t x", real=True)
i, j, k = symbols("i j k", integer=True)
n = Symbol("n", integer=True, positive=True)
f, g, X = Function("f"), Function("g"), IndexedBase("X")
D, span, line = Derivative, (x, a, b), (x, -oo, oo)
by_parts = Integral(D(f(x), x) * g(x), span), -Integral(f(x) * D(g(x), x), span)
space = CoordSys3D("space")
A, B = a * space.i + x * space.j, t * space.j + space.k


class Mean(Node):
    """It gives f a meaning of its own."""

    def unfold(self):
        return self.args[0].replace(f, lambda place: place**2)


TRUE = {
    "a label in a script's own node": (Mean(f(x) + 1), x**2 + 1),
    "product rule": (D(f(x) * g(x), x), f(x).diff(x) * g(x) + f(x) * g(x).diff(x)),
    "chain rule": (D(f(x**2), x), 2 * x * Subs(D(f(t), t), t, x**2)),
    "by parts": (by_parts[0], Bracket(f(x) * g(x), span) + by_parts[1]),
    "decays": (Integral(D(f(x), x), line), 0, Eq(Limit(f(x), x, oo), 0), Eq(Limit(f(x), x, -oo), 0)),
    "fixed ends": (Integral(D(f(x), x), span), 0, Eq(f(a), 0), Eq(f(b), 0)),
    "periodic": (f(x + 3 * a), f(x), Eq(f(x + a), f(x))),
    "even": (f(-x) * x, f(x) * x, Q.even(f(x))),
    "a real transform": (Abs(f(-x)), Abs(f(x)), Eq(f(-x), conjugate(f(x)))),
    "defined up to a limit": (Integral(f(x), (x, 0, t)), t**3 / 3, Eq(f(t), t**2)),
    "conserved, since it exists": (D(Integral(f(x, t), line), t), 0, Eq(D(f(x, t), t), D(f(x, t) ** 2, x))),
    "square of a sum": (Sum(X[i], (i, 1, n)) ** 2, Sum(X[i] * X[j], (i, 1, n), (j, 1, n))),
    "every member is positive": (Abs(1 - X[1]), 1 - X[1], X[k] > 0, Eq(Sum(X[k], (k, 1, n)), 1)),
    "no slope at a kink": (Dot(Gradient(Abs(space.x)), Gradient(Abs(space.x))), 1),
    "real all around": (im(D(f(x), x)), 0, Q.real(f(x))),
    "a family beside modes": (
        Sum(X[k] * BosonOp("a_k"), (k, 1, 2)),
        X[1] * BosonOp("a_1") + X[2] * BosonOp("a_2"),
    ),
    "the next site": (Sum(SigmaZ(k + 1), (k, 1, 2)), SigmaZ(2) + SigmaZ(3)),
    "free index": (Sum(KroneckerDelta(i, j) * X[j], (j, 1, n)), X[i]),
    "from zero": (Sum(LeviCivita(i, j) ** 2, (j, 0, 1)), 1),
    "antiderivative": (Integral(1 / Symbol("z"), Symbol("z")), log(Abs(Symbol("z"))) + a),
    "a dot product is not lost": (Cross(A, Cross(A, B)), A * Dot(A, B) - B * Dot(A, A)),
    "curl of a gradient": (Curl(Gradient(f(*space.base_scalars()))), 0),
}
FALSE = {
    "no boundary term": by_parts,
    "nothing says that it decays": (Integral(D(f(x), x), line), 0),
    "nor in one of two variables": (Integral(D(f(x, t), x), line), 0),
    "one end is free": (Integral(D(f(x), x), span), 0, Eq(f(a), 0)),
    "a function is complex": (conjugate(f(x)), f(x)),
    "at one place it has either sign": (Abs(f(0)) + f(1), f(0) + f(1), Q.real(f(x))),
    "half a period": (f(x + a / 2), f(x), Eq(f(x + a), f(x))),
    "two places": (f(x) * g(t), f(t) * g(x)),
    "true only for one member": (Sum(X[i], (i, 1, n)) ** 2, Sum(X[i] ** 2, (i, 1, n))),
    "a delta with a range of its own": (Sum(KroneckerDelta(k, n), (k, 1, 10)), 1),
    "wrong antiderivative": (Integral(x * exp(x), x), x * exp(x)),
}
OPEN = {
    "may not be meant for": (Integral(f(x) / x, (x, 0, 1)), f(1)),
    "at one place only": (Integral(f(x), (x, 0, t)), a * t, Eq(f(t), a)),
    "no example was found": (f(1), f(0), D(f(x), x) > 0),
    "a slower one may break it": (Limit(x * f(x), x, oo), 0, Eq(Limit(f(x), x, oo), 0)),
    "not any shift": (f(x), f(0), Eq(f(x + t), f(x))),
    "does not reach f(1/2)": (f(Rational(1, 2)), 0, Eq(f(k), 0)),
    "does not reach f(-a)": (f(-a), a**2, Eq(f(a), a**2)),
    "ties t to x": (Integral(2 * x * cos(x**2), x), sin(t), Eq(t, a), Eq(a, x**2)),
    "ties a to space.x": (Divergence(a * space.i), space.x / a, Eq(a**2, space.x**2 + 1)),
    "may make a side jump": (Integral(exp(x), x), exp(x) + floor(x)),
    "is a product": (D(f(x), x), 0, Eq(t * D(f(x), x), 0)),
    "asks of the derivatives": (D(f(x), x), 0, Q.integer(f(x))),
    "values of the index l": (Sum(BosonOp("a_k") * BosonOp("a_l"), (k, 1, 2)), 0),
    "must be a term of its side": (exp(Integral(1 / x, x)), x),
}


@pytest.fixture(scope="module")
def ledger(ledger_assuming):
    return ledger_assuming(TRUE, FALSE, OPEN)


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_holds(ledger, name):
    assert ledger[name].verdict == "holds", ledger[name]


@pytest.mark.parametrize("name", FALSE)
def test_a_false_claim_fails(ledger, name):
    assert ledger[name].verdict == "fails", ledger[name]


@pytest.mark.parametrize("reason", OPEN)
def test_a_claim_in_doubt_says_why(ledger, reason):
    assert ledger[reason].verdict == "undecided" and reason in ledger[reason].detail, ledger[reason]


def test_a_proof_is_general_and_an_example_is_named(ledger):
    assert (ledger["product rule"].evidence, ledger["product rule"].scope) == ("symbolic", None)
    assert (ledger["by parts"].evidence, ledger["by parts"].scope) == ("numeric", "a random analytic f and g")
    assert (ledger["square of a sum"].evidence, ledger["square of a sum"].scope) == (
        "exact",
        "n = 1, 2, 3, 4, 6",
    )


def test_the_function_of_a_witness_refutes_the_claim(ledger):
    witness = ledger["one end is free"].witness
    example, low, high = (sympify(witness.point[name], {"x": x}) for name in ("f(x)", "a", "b"))
    assert abs(example.subs(x, low)) < 1e-12
    assert float(example.subs(x, high)) == pytest.approx(float(witness.lhs), rel=1e-10)


def test_no_number_of_the_example_is_suggested(ledger):
    assert (ledger["nothing says that it decays"].suggestion or "f(").count("f(")


def test_a_symbol_that_is_given_moves_with_its_variable():
    notes = Derivation("Given")
    notes.equation("1", Integral(2 * x * cos(x**2), x), sin(t), given={t: x**2})
    notes.equation("2", Divergence(a * space.i), space.x / a, given={a: sqrt(space.x**2 + 1)})
    assert [entry.verdict for entry in notes.verify(jobs=1, timeout=900).values()] == ["holds", "holds"]


def test_a_bound_does_not_pass_on_one_example():
    notes, h = Derivation("Bounds"), Function("h", real=True)
    notes.inequality("false for some", h(0) ** 2, 1000 * Integral(h(x) ** 2, (x, 0, 1)))
    notes.inequality("at one place", 2 * h(x) * h(x).diff(x), h(x) ** 2 + h(x).diff(x) ** 2)
    assert [entry.verdict for entry in notes.verify(jobs=1, timeout=900).values()] == ["undecided", "holds"]


def test_a_bracket_prints_as_one_and_keeps_its_variable():
    bracket = Bracket(a * x**2, (x, 0, x))
    assert latex(bracket) == r"\left[a x^{2}\right]_{x=0}^{x}"
    assert bracket.subs(x, 2).doit() == 4 * a
