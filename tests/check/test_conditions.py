"""Claims that hold in a region, or because of a premise."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Determinant,
    Eq,
    Function,
    Integral,
    Limit,
    MatrixSymbol,
    Ne,
    O,
    Q,
    Rational,
    Trace,
    asin,
    conjugate,
    cos,
    exp,
    floor,
    im,
    oo,
    pi,
    re,
    sin,
    sqrt,
    symbols,
    sympify,
    tanh,
)

from sigmacheck import Derivation

a, b = symbols("a b", positive=True)
t, x, y = symbols("t x y", real=True)
w, z = symbols("w z")
m, n = symbols("m n", integer=True, positive=True)
A = MatrixSymbol("A", n, n)
M, X = Function("M", real=True), Function("X", real=True)
slope = b * (1 - M(x) ** 2) / (1 - b * (1 - M(x) ** 2))
oscillator = Eq(Derivative(X(t), t, 2), -(a**2) * X(t))

TRUE = {
    "half-plane": (Integral(exp(-z * x), (x, 0, oo)), 1 / z, re(z) > 0),
    "a comparison makes a symbol real": (Abs(z - w), z - w, z > w),
    "narrow and far": (sqrt((x - 1000) ** 2), x - 1000, x - y > 1000, x + y < 1000.01, y > 0),
    "one of two": (Abs(x**2 - 1), x**2 - 1, (x <= -1) | (x >= 1)),
    "distinct modes": (Integral(sin(m * x) * sin(n * x), (x, 0, pi)), 0, Ne(m, n)),
    "bound and free": (Integral(Abs(z), (z, -1, 0)) * sqrt(z**2), z / 2, z > 0),
    "a size below 2": (Trace(A**2), Trace(A) ** 2, n < 2),
    "a size that is stated": (Trace(A) ** 2, Trace(A**2) + 2 * Determinant(A), Eq(n, 2)),
    "both roots": ((2 * x + 1) ** 2, 5, Eq(x**2 + x, 1)),
    "a root must exist": (Abs(x), x, Eq(y**2, x)),
    "unit circle": (conjugate(z), 1 / z, Eq(Abs(z), 1)),
    "two implicit equations": (asin(x - 1) ** 2, y**2, Eq(x, 1 + sin(y)), Eq(y, cos(x * y))),
    "implicit function": (Derivative(M(x), x), slope, Eq(M(x), tanh(b * (M(x) + x)))),
    "in another variable": (Derivative(X(x), x, 3), -(a**2) * Derivative(X(x), x), oscillator),
    "the solution that decays": (X(t).diff(t), -X(t), Eq(X(t).diff(t, 2), X(t)), Eq(Limit(X(t), t, oo), 0)),
    "at two places": (X(t + pi / a), -X(t), oscillator),
}
FALSE = {
    "just past the half-plane": (Integral(exp(-z * x), (x, 0, oo)), 1 / z, re(z) > -0.1),
    "only on the edge": (sqrt(z**2), z, re(z) >= 0),
    "only on a slanted edge": (floor(x + y), 0, x > 0, y > 0, x + y <= 1),
    "in the far part": (Abs(x), -x, (x < 0) | (x > 1000)),
    "the other root": (2 * x + 1, sqrt(5), Eq(x**2 + x, 1)),
    "a factor may be zero": (y, t, Eq(x * y, x * t)),
    "a slope may be zero": (w, z, Eq(x * w, t * y), Eq(x * z, t * y)),
    "another transcendental root": (x, 0, Eq(x, tanh(2 * x))),
    "wrong slope": (Derivative(M(x), x), b * (1 - M(x) ** 2), Eq(M(x), tanh(b * (M(x) + x)))),
    "a start is not a solution": (X(t), cos(a * t), oscillator, Eq(X(0), 1)),
}
OPEN = {
    "nothing satisfies the premises": (x, y, Eq(x + y, 1), Eq(x + y, 2)),
    "no point was found": (x, y, Eq(x**2 + y**2, -1 - a + t**2), Abs(t) < 1),
    "no value of z meets": (z, 1, z > 1, z < 0),
    "write it as a function of x": (Derivative(x * y, x), 3 * x**2, Eq(y, x**2)),
    "cannot be heeded": (z, 1, Q.transcendental(z)),
    "say which of its factors": (
        Derivative(X(t), t, 2),
        -X(t),
        Eq(Derivative(X(t) ** 2 + X(t).diff(t) ** 2, t), 0),
    ),
    "leave only": (X(t), 0, Eq(X(t).diff(t), X(t)), Eq(X(t).diff(t, 2), 2 * X(t))),
    "none at another": (Limit(sin(1 / x), x, 0), 0),
    "says of z alone": (im(z), 0, Q.hermitian(A), Eq(Trace(A), z)),
    "may not keep to": (X(t).diff(t), 0, Eq(X(t).diff(t, 2), 0), X(t) > 0),
    "no general solution": (X(1), X(0), Eq(X(t).diff(t), sin(X(t)))),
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


def test_a_witness_meets_the_premise_and_names_only_the_claims_own_things(ledger):
    point = {name: sympify(value) for name, value in ledger["wrong slope"].witness.point.items()}
    assert set(point) == {"M(x)", "b", "x"}
    assert abs(point["M(x)"] - tanh(point["b"] * (point["M(x)"] + point["x"]))) < 1e-13


def test_an_assumption_that_is_followed_is_a_premise():
    notes = Derivation("Gas")
    notes.assumption("law", Eq(a * b, n * t), reason="measured")
    notes.equation("true", a / t, n / b, follows="law")
    notes.equation("false", a / t, n * b, follows="law")
    notes.equation("later", a**2 / t**2, n**2 / b**2, follows="true")
    notes.equation("alone", a / t, n / b)
    ledger = notes.verify(jobs=1, timeout=900)
    assert [ledger[id].verdict for id in ("true", "later", "false", "alone")] == ["holds"] * 2 + ["fails"] * 2
    assert ledger["true"].detail.startswith("given law: ")


def test_conditions_serve_every_kind_of_claim():
    notes = Derivation("Kinds")
    notes.asymptotic("limit", sqrt(z**2 + w), z, limit=(z, oo), order=2, assuming=[z > 0, w > 0])
    notes.inequality("bound", x * y, Rational(1, 2), assuming=[Eq(x**2 + y**2, 1)])
    notes.inequality("too tight", x * y, Rational(49, 100), assuming=[Eq(x**2 + y**2, 1)])
    notes.equation("order", sqrt(z**2) * sin(w), z * w + O(w**3), assuming=[z > 0, Q.real(w)])
    notes.equation("as one", Eq(Abs(z) ** 2, z**2), assuming=Q.real(z))
    verdicts = [entry.verdict for entry in notes.verify(jobs=1, timeout=900).values()]
    assert verdicts == ["approximation", "holds", "fails", "holds", "holds"]


@pytest.mark.parametrize(
    ("condition", "message"), [(x == y, "write Eq"), (x, "such as x > 0"), ("x > 0", "such as")]
)
def test_what_is_no_condition_is_refused(condition, message):
    with pytest.raises(ValueError, match=message):
        Derivation("Bad").equation("1", x, y, assuming=[condition])
