"""A false claim gets the right side that was meant, and is told so in words."""

import pytest
import sympy
from sympy import (
    Add,
    Derivative,
    Integral,
    Matrix,
    MatrixSymbol,
    Mul,
    O,
    Rational,
    Sum,
    Symbol,
    Transpose,
    besselj,
    besselk,
    cos,
    cosh,
    exp,
    factorial,
    gamma,
    log,
    oo,
    pi,
    sin,
    sinh,
    sqrt,
    symbols,
    tan,
)

from sigmacheck import Derivation
from sigmacheck.check.diagnose.wording import as_text
from sigmacheck.check.examination import Examination

a = Symbol("a", positive=True)
x, y = symbols("x y", real=True)
n, k, z = Symbol("n", integer=True, positive=True), Symbol("k", integer=True), Symbol("z")
A, B = MatrixSymbol("A", 2, 2), MatrixSymbol("B", 2, 2)
stirling = sqrt(2 * pi * n) * n**n * exp(-n)
cube = x**3 + 3 * x**2 * y + y**3
odd = Rational(37, 113)

# The words: left side, right side, the right side as it was meant, and keywords.
MENDED = {
    "halve the right side": (sin(2 * x), 4 * sin(x) * cos(x), 2 * sin(x) * cos(x)),
    "the right side should be 1/2": (Integral(x, (x, 0, 1)), Rational(3, 4), Rational(1, 2)),
    "flip the sign of the term sin(x)*sin(y)": (
        cos(x + y),
        cos(x) * cos(y) + sin(x) * sin(y),
        cos(x) * cos(y) - sin(x) * sin(y),
    ),
    "write exp(37*x**2/113) for exp(x**2)": (
        sinh(odd * x**2) + cosh(odd * x**2),
        exp(x**2),
        exp(odd * x**2),
    ),
    "the coefficient of y should be sqrt(pi), not 1": (
        Derivative(x**2 + sqrt(pi) * x * y, x),
        2 * x + y,
        2 * x + sqrt(pi) * y,
    ),
    "the exponent of y in 3*x*y should be 2, not 1": ((x + y) ** 3, cube + 3 * x * y, cube + 3 * x * y**2),
    "add the term 3*x*y**2": ((x + y) ** 3, cube, cube + 3 * x * y**2),
    "drop the term y": (sin(x) ** 2, 1 + y - cos(x) ** 2, 1 - cos(x) ** 2),
    "write factorial(n) for factorial(n + 1)": (gamma(n + 1), factorial(n + 1), factorial(n)),
    "write cosh(x) for cos(x)": (Derivative(x * sinh(x), x), x * cos(x) + sinh(x), x * cosh(x) + sinh(x)),
    "the upper limit of k should be n, not n + 1": (
        n * (n + 1) / 2,
        Sum(k, (k, 1, n + 1)),
        Sum(k, (k, 1, n)),
    ),
    "the left side works out to pi**2/6": (Sum(1 / k**2, (k, 1, oo)), 1 + pi / 5, pi**2 / 6),
    "the right side should be B.T*A.T": (Transpose(A * B), A.T * B.T, B.T * A.T),
    "the entry in row 1, column 2 should be 2*sin(x)*cos(x)": (
        Matrix([[1, sin(2 * x)], [0, 1]]),
        Matrix([[1, sin(x) * cos(x)], [0, 1]]),
        Matrix([[1, 2 * sin(x) * cos(x)], [0, 1]]),
    ),
    "the term in x³ should be 1/3": (tan(x), x + x**3 / 6 + O(x**5), x + x**3 / 3 + O(x**5)),
    "the term in x² should be 1/2, and the term in x³ should be 1/6": (
        exp(x),
        1 + x + O(x**4),
        1 + x + x**2 / 2 + x**3 / 6 + O(x**4),
    ),
    "multiply the right side by 1 + 1/(12*n)": (
        gamma(n + 1),
        stirling,
        stirling * (1 + 1 / (12 * n)),
        {"limit": (n, oo), "order": 2},
    ),
    "flip the sign of the right side": (besselk(0, a), log(a), -log(a), {"limit": (a, 0), "order": 0}),
    "double the right side": (sin(a), a / 2, a, {"strict": False}),
}
UNMENDED = {
    "a divergence": (Integral(exp(-y * x), (x, 0, oo)), 1 / y),
    "a sign": (sqrt(x**2), x),
    "a branch": (log(z**2), 2 * log(z)),
    "one point": (sympy.sign(x) ** 2, 1),
    "nothing alike": (besselj(0, x), exp(x) + y),
}


def examined(lhs, rhs, **keywords):
    notes = Derivation("Slips")
    method = "asymptotic" if "limit" in keywords else "inequality" if "strict" in keywords else "equation"
    getattr(notes, method)("1", lhs, rhs, **keywords)
    return Examination(notes.claims[0], "0/1/0").verdict()


@pytest.mark.parametrize("words", MENDED)
def test_the_mend(words):
    lhs, rhs, meant, *keywords = MENDED[words]
    finding = examined(lhs, rhs, **(keywords[0] if keywords else {}))
    assert (finding.verdict, finding.mend, finding.suggested) == ("fails", words, meant)
    assert words in finding.detail
    assert sympy.sympify(finding.suggestion, {str(s): s for s in (a, x, y, n, k, A, B)}) == meant


@pytest.mark.parametrize("name", UNMENDED)
def test_a_claim_that_lacks_a_condition_or_any_likeness_gets_none(name):
    finding = examined(*UNMENDED[name])
    assert (finding.verdict, finding.suggestion, finding.mend) == ("fails", None, None)


def test_an_edit_that_fits_typical_points_must_pass_the_whole_check():
    """Halving mends it everywhere but at x = 0."""
    assert examined(sympy.sign(x) ** 2 * cos(x), 2 * cos(x)).suggested != cos(x)


def test_the_left_side_is_never_given_back():
    finding = examined(sin(x).diff(x), -cos(x))
    assert (finding.suggestion, finding.mend) == (None, "flip the sign of the right side")


def test_a_correction_is_mended_only_if_it_is_false():
    lhs, rhs, meant = MENDED["halve the right side"]
    assert examined(lhs, rhs, corrected=meant).suggestion is None
    assert examined(lhs, rhs, corrected=3 * meant).suggested == meant


def test_an_inequality_the_wrong_way_round():
    finding = examined(exp(x), 1 + x, strict=False)
    assert (finding.suggestion, finding.mend) == (None, "turn the inequality round")


def test_what_was_left_unevaluated_stays_so():
    def written(number):
        return Mul(number, Add(sin(x) * cos(x), sin(x) * cos(x), evaluate=False), evaluate=False)

    assert examined(2 * sin(2 * x), written(3)).suggested == written(2)


def test_any_symbol_can_be_read_back():
    expression = Symbol("lambda") * Symbol("x'") + Symbol(r"\bar{z}") + Symbol("ξ")
    assert sympy.sympify(as_text(expression)) == expression
