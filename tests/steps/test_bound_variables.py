"""No bound variable escapes from its node, and none captures a symbol from outside."""

import pytest
import sympy
from sympy import (
    Derivative,
    Eq,
    ImmutableMatrix,
    Integral,
    Limit,
    MatrixSymbol,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    Trace,
    exp,
    oo,
    pi,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.steps import (
    Berezin,
    EvenPart,
    Expansion,
    GaussianIntegral,
    Grassmann,
    HermitianIntegral,
    IndexedMatrix,
    Node,
    Pairings,
    PoleIntegral,
    SaddleSeries,
    SignSum,
    Variation,
    WickAverage,
    hubbard_stratonovich,
)

i, j, k = symbols("i j k", integer=True)
q, s, x, y = symbols("q s x y", real=True)
N = Symbol("N", positive=True)
psi, bar = Grassmann("psi"), Grassmann("psibar")
H = MatrixSymbol("H", 2, 2)
line = (x, -oo, oo)


def either(first, condition, second):
    return Piecewise((first, condition), (second, True))


class Ends(Node):
    """Ends(f, x) is f(0) + f(1). Like many a user's node, it substitutes without care."""

    @property
    def variables(self):
        return self.args[1:]

    def unfold(self):
        return sum(self.args[0].xreplace({self.args[1]: S(end)}) for end in (0, 1))


class AtOne(Node):
    """Its variable is not among its arguments, so it cannot be renamed."""

    variables = (x,)

    def unfold(self):
        return self.args[0].subs(x, 1)


class Hidden(Node):
    @property
    def free_symbols(self):
        return {k}

    def unfold(self):
        return self.args[0] * k


T = IndexedMatrix(either(q, i < j, 0), (i, j, 3))
upper_times_lower = Sum(T[i, j] * T[j, i], (i, 0, 2), (j, 0, 2))
pair = Berezin(k * psi(0) * bar(0), [bar(k), psi(k)], (k, 0, 0))

# The left side, its value, what an escape or a capture would give, and the options.
CLAIMS = {
    "indices of a matrix": (upper_times_lower + q, q, 3 * q**2 + q, {}),
    "a user's node": (Sum(Ends(either(k, x < k, q), x), (k, 1, 2)), 5 + q, 6, {}),
    "a sum in a sum": (Sum(k * Sum(either(1, j < k, 0), (j, 0, 3)), (k, 0, 3)), 14, 24, {}),
    "an integral in a sum": (Sum(Integral(either(q, x < k, 0), (x, 0, 3)), (k, 0, 3)), 6 * q, 12 * q, {}),
    "a limit in a product": (Product(Limit(either(k, x > 0, 0), x, 0), (k, 1, 3)), 6, 0, {}),
    "a bound index that is also summed": (Sum(pair, (k, 1, 3)), 6, 3 * k, {}),
    "a bound index that is also listed": (pair + 1, k + 1, 1, {"where": {k: [2, 3]}}),
    "a bound sign that is also given": (s * SignSum(s**2 + y, s), 4 + 4 * y, 16 + 4 * y, {"given": {s: 2}}),
    "an even part at listed values": (EvenPart((x + 1) ** 2, x), x**2 + 1, (x + 1) ** 2, {"where": {x: [2]}}),
    "an even part in a sum": (Sum(EvenPart(k**2 + k, k), (k, 1, 3)), 14, 20, {}),
    "an even part at the origin": (Expansion(EvenPart(exp(x), x), x, 2), Rational(3, 2), Rational(5, 2), {}),
    "a listed large parameter": (
        x * SaddleSeries(x**N * exp(-N * x), N, {x: 1}, 1),
        x + x / (12 * N),
        x,
        {"where": {N: [3], x: [2]}},
    ),
    "a node in itself": (Ends(x * Ends(x + y, x), x), 1 + 2 * y, 2 + 2 * y, {}),
    "an integral in a user's node": (Ends(x * Integral(x * y, (x, 0, 1)), x), y / 2, y, {}),
    "joined integrals": (
        GaussianIntegral(exp(-(x**2)) * GaussianIntegral(x**2 * exp(-(x**2)), line), line),
        pi / 2,
        pi,
        {},
    ),
    "an inner limit that is the outer index": (
        Variation(x * Sum(Sum(k, (k, 0, k)), (k, 1, 3)), x),
        10,
        6,
        {},
    ),
    "a field that is free too": (
        hubbard_stratonovich(H, Rational(1, 2), H),
        exp(Trace(H * H) / 2),
        1,
        {},
    ),
    "a count from a double sum": (Sum(Pairings(2 * j), (j, 1, k), (k, 1, 3)), 24, 19, {}),
    "a symbol that a node hides": (Sum(Hidden(q), (k, 1, 3)), 6 * q, 3 * k * q, {}),
    "the order of Grassmann factors": (
        Berezin(Sum(psi(k) * either(bar(0), y > 0, 2 * bar(0)), (k, 0, 0)), [bar(0), psi(0)]),
        either(1, y > 0, 2),
        either(-1, y > 0, -2),
        {},
    ),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_the_true_value_holds_and_the_spoiled_one_fails(name):
    lhs, true, spoiled, options = CLAIMS[name]
    notes = Derivation(name)
    notes.equation("true", lhs, true, **options)
    notes.equation("spoiled", lhs, spoiled, **options)
    assert [entry.verdict for entry in notes.verify(timeout=600).values()] == ["holds", "fails"]


# Each is 3y.
BINDERS = {
    "SignSum": SignSum(either(y * x, x > 0, 2 * y), x),
    "Variation": Variation(either(exp(3 * x * y), x < 1, y), x),
    "EvenPart": EvenPart(3 * y + x * y**2, x),
    "IndexedMatrix": Sum(IndexedMatrix(either(y * (x + 1), x <= j, y**2), (x, j, 2))[j, j], (j, 0, 1)),
    "Berezin": Berezin(3 * y * psi(0) * bar(0), [bar(x), psi(x)], (x, 0, 0)),
    "GaussianIntegral": GaussianIntegral((3 * y + x) * exp(-(x**2)), line) / sqrt(pi),
    "PoleIntegral": PoleIntegral(3 * y / (x + 1) ** 2, (x, 0, oo)),
    "SaddleSeries": SaddleSeries((3 * y + x) * exp(-N * x**2), N, {x: 0}),
    "a user's node": Ends(either(y, x < 1, 2 * y), x),
}
OPERATIONS = {
    "subs": lambda node: (node.subs(y, x), 3 * x),
    "subs of the bound symbol": lambda node: (node.subs(x, 5), 3 * y),
    "xreplace": lambda node: (node.xreplace({y: x}), 3 * x),
    "xreplace of the bound symbol": lambda node: (node.xreplace({x: 5}), 3 * y),
    "swap": lambda node: (node.xreplace({x: y, y: x}), 3 * x),
    "diff": lambda node: (node.diff(y), 3),
    "diff in the bound symbol": lambda node: (Derivative(x * node, x), 3 * y),
    "expand": lambda node: (sympy.expand(Sum((y + 1) * node, (y, 1, 2))), 24),
    "simplify": lambda node: (sympy.simplify(Sum(node, (y, 1, 2)), doit=False), 9),
    "factor_terms": lambda node: (sympy.factor_terms(Sum(x * node, (x, 1, 2))), 9 * y),
    "piecewise_fold": lambda node: (sympy.piecewise_fold(node * either(1, x > 7, 2)).subs(x, 0), 6 * y),
    "Integral": lambda node: (Integral(x * node, (x, 0, 2), (y, 0, 1)), 3),
    "Product": lambda node: (Product(node, (y, 1, 2)), 18),
}


# Multiplied out, these integrands are no longer of the form that the node takes.
REFUSED = {("PoleIntegral", "expand"), ("PoleIntegral", "simplify"), ("SaddleSeries", "expand")}


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("name", BINDERS)
def test_what_sympy_does_to_a_node_keeps_its_value(name, operation):
    changed, value = OPERATIONS[operation](BINDERS[name])
    if (name, operation) in REFUSED:
        with pytest.raises(ValueError, match="is neither|must not depend on N"):
            changed.doit()
    else:
        assert sympy.expand(changed.doit().doit() - value, func=True) == 0


def test_a_bound_matrix_captures_nothing():
    mean = WickAverage(y * Trace(H * H), H, 1).subs(y, H[0, 0])
    assert mean.doit() == 4 * H[0, 0]


def test_a_condition_on_outer_symbols_is_still_lifted():
    assert sympy.piecewise_fold(Integral(either(x, y > 0, 1), (x, 0, 1))).is_Piecewise


def test_a_missing_branch_is_not_filled_from_outside():
    folded = sympy.piecewise_fold(either(2 * Piecewise((1, y > 0)), x > 0, 7))
    assert folded.subs({x: 1, y: -1}) is S.NaN


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: IndexedMatrix(i, (i, j, i)), "i is bound here"),
        (lambda: IndexedMatrix(i, (i, i, 2)), "must all differ"),
        (lambda: Berezin(psi(0), [psi(k)], (k, 0, k)), "k is bound here"),
        (lambda: WickAverage(H[0, 0], H, Trace(H)), "H is bound here"),
        (lambda: SaddleSeries(exp(-N * x**2), N, {x: x}), "x is bound here"),
        (lambda: AtOne(x * y).subs(y, x), "would capture"),
        (lambda: Variation(either(1, Eq(x, 0), exp(x)), x).doit(), "changes its branch"),
        (lambda: Expansion(abs(x), x, 1).doit(), "changes its branch"),
        (
            lambda: GaussianIntegral(exp(Sum(either(1, x > k, 0), (k, 0, j)) - x**2), line).doit(),
            "not a decaying Gaussian",
        ),
    ],
)
def test_what_has_no_one_reading_is_refused(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_namesakes_and_given_symbols_under_a_node_are_named():
    other, notes = Symbol("x", positive=True), Derivation("Two readings")
    notes.equation("sign", SignSum(other, x), 0)
    notes.equation("even", EvenPart(other, x), 0)
    notes.equation("index", Trace(IndexedMatrix(other, (x, j, 2))), 1)
    notes.equation("Gaussian", GaussianIntegral(exp(-(other**2)), line), sqrt(pi))
    notes.equation("matrix", HermitianIntegral(exp(-Trace(MatrixSymbol("H", 3, 3) ** 2)), H), 1)
    notes.equation("given", Variation(y, x), 1, given={y: sympy.sin(x)})
    *namesakes, given = notes.verify(timeout=600).values()
    assert all(
        entry.verdict == "undecided" and "two different symbols" in entry.detail for entry in namesakes
    )
    assert given.verdict == "undecided" and "y is given in terms of x" in given.detail


def test_a_matrix_power_may_have_a_symbolic_exponent():
    def power(rows, exponent):
        return sympy.MatPow(ImmutableMatrix(rows), exponent)

    F, notes = sympy.fibonacci, Derivation("Powers")
    fibonacci = ImmutableMatrix([[F(k + 1), F(k)], [F(k), F(k - 1)]])
    notes.equation("Fibonacci", power([[1, 1], [1, 0]], k), fibonacci)
    notes.equation("shifted", power([[1, 1], [1, 0]], k + 1), fibonacci)
    notes.equation("shear", power([[1, x], [0, 1]], k), ImmutableMatrix([[1, k * x], [0, 1]]))
    notes.equation("negative", power([[1, x], [0, 1]], k), ImmutableMatrix([[1, abs(k) * x], [0, 1]]))
    notes.equation("determinant", sympy.Determinant(H**k), sympy.Determinant(H) ** k)
    notes.equation("root", power([[1, 1], [0, 1]], x), ImmutableMatrix([[1, x], [0, 1]]))
    geometric = Sum(Trace(power([[S.Half, x], [0, S.Half / 2]], k)), (k, 0, oo))
    notes.equation("series", geometric, Rational(10, 3))
    verdicts = [entry.verdict for entry in notes.verify(timeout=600).values()]
    assert verdicts == ["holds", "fails", "holds", "fails", "holds", "holds", "holds"]
