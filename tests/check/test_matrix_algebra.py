"""Matrices with properties and premises, and functions of matrices."""

import pytest
import sympy
from flint import acb, acb_mat, ctx
from sympy import (
    Abs,
    Adjoint,
    Derivative,
    Determinant,
    Eq,
    Identity,
    ImmutableMatrix,
    MatPow,
    MatrixSymbol,
    Q,
    Rational,
    S,
    Trace,
    cos,
    exp,
    log,
    sin,
    symbols,
)
from sympy.physics.quantum import Commutator

from sigmacheck import Derivation
from sigmacheck.check.examination import Examination
from sigmacheck.check.numeric import matrix_functions
from sigmacheck.check.numeric.balls import Unresolved, Unsupported
from sigmacheck.steps import MatrixExp, MatrixLog

n, x = symbols("n", integer=True, positive=True), symbols("x", real=True)
A, B, v, T = (
    MatrixSymbol("A", n, n),
    MatrixSymbol("B", n, n),
    MatrixSymbol("v", n, 1),
    MatrixSymbol("T", 2, 2),
)
one, commuting, projector = Identity(n), Eq(A * B, B * A), Eq(A * A, A)

# name: (left side, right side, conditions under which it holds, conditions under which it fails)
CLAIMS = {
    "hermitian": (Adjoint(A**2), A**2, [Q.hermitian(A)], [Q.symmetric(A)]),
    "unitary": (Abs(Determinant(A)), 1, [Eq(Adjoint(A) * A, one)], [Q.normal(A)]),
    "reflections": (Determinant(A), 1, [Q.orthogonal(A), Eq(Determinant(A), 1)], [Q.orthogonal(A)]),
    "branch": (Trace(MatrixLog(A)), log(Determinant(A)), [Q.positive_definite(A)], [Q.unitary(A)]),
    "root": (MatPow(A * A, S.Half), A, [Q.positive_definite(A)], [Q.hermitian(A)]),
    "scalar exp": (exp(-A) * exp(A + B), exp(B), [commuting], []),
    "degenerate": (Commutator(B, Adjoint(B)), 0, [Q.normal(B), commuting], [Q.hermitian(A), commuting]),
    "rank": (Trace(A**2), 1, [projector, Eq(Trace(A), 1)], [projector]),
    "equal eigenvalues": (MatrixLog(one + A), log(2) * A, [projector], [Q.positive_definite(A)]),
    "eigenvector": (MatrixExp(A) * v, exp(x) * v, [Eq(A * v, x * v)], [Eq(A * v, -x * v)]),
    "definition": (Trace(B), Trace(A), [Eq(B, A.T)], [Eq(B, Adjoint(A))]),
    "large entries": (Abs(Trace(A) - 10 * n), 10 * n - Trace(A), [projector], [Q.hermitian(A)]),
}


def finding(lhs, rhs, **keywords):
    notes = Derivation("Matrices")
    notes.equation("1", lhs, rhs, **keywords)
    return Examination(notes.claims[0], "seed").bare_verdict()


@pytest.mark.parametrize("name", CLAIMS)
def test_a_claim_needs_its_conditions(name):
    lhs, rhs, enough, too_few = CLAIMS[name]
    assert finding(lhs, rhs, assuming=enough).verdict == "holds"
    assert finding(lhs, rhs, assuming=too_few).verdict == "fails"


def test_functions_of_a_matrix_are_not_taken_entry_by_entry():
    assert finding(sin(A) ** 2 + cos(A) ** 2, 1).verdict == "holds"
    assert finding(Determinant(MatrixExp(A)), exp(Trace(A))).verdict == "holds"
    assert finding(MatrixExp(T)[0, 1], exp(T[0, 1])).verdict == "fails"


def test_diff_heeds_that_a_matrix_need_not_commute_with_its_derivative():
    curve = MatrixExp(T + x * T.T)
    assert finding(Derivative(curve, x), curve.diff(x)).verdict == "holds"
    assert finding(Derivative(curve, x), T.T * curve).verdict == "fails"


def test_a_witness_shows_a_matrix_that_meets_the_conditions():
    notes = Derivation("Witness")
    notes.equation("1", Determinant(T), 1, assuming=[Q.unitary(T)])
    witness = notes.verify(jobs=1)["1"].witness
    found = ImmutableMatrix(2, 2, lambda i, j: sympy.sympify(witness.point[f"T[{i},{j}]"]))
    assert (found.H * found - sympy.eye(2)).expand().norm() < 1e-12
    assert abs(found.det() - sympy.sympify(witness.lhs)) < 1e-12


@pytest.mark.parametrize(
    "conditions",
    [[Eq(A * B * A, B)], [Q.normal(A), Q.real_elements(A)], [Q.hermitian(A), Q.antihermitian(A)]],
)
def test_premises_without_a_method_are_refused(conditions):
    with pytest.raises(Unsupported, match="there is no method to find"):
        finding(A.T, A, assuming=conditions)


def test_premises_that_nothing_meets_give_no_witness():
    result = finding(A.T, 2 * A, assuming=[Q.positive_definite(A), Eq(Trace(A), -1)])
    assert result.verdict == "undecided" and "meets all of its conditions" in result.detail


def test_a_jordan_block_has_a_logarithm_unless_it_lies_on_the_cut():
    with ctx.workprec(200):
        result = matrix_functions.of_eigenvalues(acb.log, acb_mat([[2, 3], [0, 2]]))
        assert (
            result.overlaps(acb_mat([[acb(2).log(), 1.5], [0, acb(2).log()]])) and result[0, 1].rad() < 1e-50
        )
        with pytest.raises(Unresolved, match="on a cut"):
            matrix_functions.of_eigenvalues(acb.log, acb_mat([[-2, 3], [0, -2]]))


@pytest.mark.parametrize(("argument", "message"), [(Rational(1, 2), "takes a matrix"), (v, "square")])
def test_only_a_square_matrix_has_an_exponential(argument, message):
    with pytest.raises(ValueError, match=message):
        MatrixExp(argument)
