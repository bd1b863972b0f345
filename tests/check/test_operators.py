"""Operators with and without an algebra, and free Grassmann variables."""

import pytest
from sympy import (
    Derivative,
    Eq,
    I,
    KroneckerDelta,
    Q,
    Rational,
    Sum,
    conjugate,
    cosh,
    exp,
    factorial,
    log,
    oo,
    pi,
    sqrt,
    symbols,
    tanh,
)
from sympy.physics.quantum import AntiCommutator, Commutator, Dagger, HermitianOperator, Ket, TensorProduct
from sympy.physics.quantum.boson import BosonCoherentKet, BosonFockBra, BosonFockKet, BosonOp
from sympy.physics.quantum.cartesian import XOp
from sympy.physics.quantum.constants import hbar
from sympy.physics.quantum.fermion import FermionOp
from sympy.physics.quantum.pauli import SigmaX, SigmaY, SigmaZ
from sympy.physics.quantum.spin import Jplus, Jx, Jy, Jz, JzKet

from sigmacheck import Derivation
from sigmacheck.check.examination import Examination
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.steps import Berezin, Grassmann

A, B, C, X, P = symbols("A B C X P", commutative=False)
x, z = symbols("x", real=True), symbols("z")
j, k, n = *symbols("j k", integer=True), symbols("n", integer=True, positive=True)
a, b, c, d, H = BosonOp("a"), BosonOp("b"), FermionOp("c"), FermionOp("d"), HermitianOperator("H")
ad, cd, N, bra, ket = Dagger(a), Dagger(c), Dagger(a) * a, BosonFockBra, BosonFockKet
sx, sy, sz, eta, xi = SigmaX(), SigmaY(), SigmaZ(), Grassmann("eta"), Grassmann("xi")
canonical = [Eq(Commutator(X, P), I * hbar)]
su2 = [Eq(Commutator(A, B), I * C), Eq(Commutator(B, C), I * A), Eq(Commutator(C, A), I * B)]
fermion = [Eq(AntiCommutator(A, Dagger(A)), 1), Eq(A**2, 0)]
squeezed = exp(-tanh(x) * ad**2 / 2) * ket(0)

# name: (left side, right side, a wrong right side, premises)
CLAIMS = {
    "free": ((A + B) ** 2, A**2 + AntiCommutator(A, B) + B**2, A**2 + 2 * A * B + B**2),
    "defined": (exp(A) * exp(-B), exp(B + C) * exp(-B), exp(C), Eq(A, B + C)),
    "Hermitian sum": (Dagger(A + B), A + B, A - B, Eq(H, A + B)),
    "no cut-off": (a**15 * ad, ad * a**15 + 15 * a**14, ad * a**15),
    "phase": (exp(I * x * N) * a * exp(-I * x * N), exp(-I * x) * a, exp(I * x) * a),
    "displacement": (exp(z * ad - conjugate(z) * a) * ket(0), BosonCoherentKet(z), exp(z * ad) * ket(0)),
    "squeezing": (exp(x * (a**2 - ad**2) / 2) * ket(0), squeezed / sqrt(cosh(x)), squeezed / cosh(x)),
    # An oscillator of frequency 3, squeezed: after one period only the zero-point phase is left.
    "branch of the root": (exp(2 * pi * I * (5 * N + 2 * (a**2 + ad**2) + Rational(5, 2)) / 3), -1, 1),
    "function of the number": (a * sqrt(N), sqrt(N + 1) * a, sqrt(N) * a),
    "high bra": (bra(n + 6) * a, sqrt(n + 7) * bra(n + 7), bra(n + 7)),
    "element": (bra(n) * (a + ad) ** 2 * ket(n), 2 * n + 1, 2 * n),
    "indices": (Commutator(BosonOp("a_k"), Dagger(BosonOp("a_j"))), KroneckerDelta(k, j), k - j),
    "three modes": (
        Commutator(Sum(k * Dagger(BosonOp(k)) * BosonOp(k), (k, 1, 3)), BosonOp(2)),
        -2 * BosonOp(2),
        0,
    ),
    "fermions anticommute": (c * d, -d * c, d * c),
    "bosons commute with them": (c * b, b * c, -b * c),
    "tensor product": (TensorProduct(sx, sy) * TensorProduct(sy, sx), TensorProduct(sz, sz), 1),
    "series": (
        Sum((x * cd * c) ** k / factorial(k), (k, 0, 3)),
        1 + (x + x**2 / 2 + x**3 / 6) * cd * c,
        exp(x * cd * c),
    ),
    "derivative": (Derivative(exp(x * sx), x) * exp(-x * sx), sx, 0),
    "every spin": (Commutator(Jx, Jy) * Jz, I * hbar * Jz**2, I * hbar**3 / 4),
    "spin ket": (Jplus * JzKet(1, 0), sqrt(2) * hbar * JzKet(1, 1), hbar * JzKet(1, 1)),
    "function of position": (Commutator(P, 1 / X), I * hbar / X**2, -I * hbar / X**2, *canonical),
    "Hermitian pair": (Dagger(X * P), X * P - I * hbar, X * P, *canonical, Q.hermitian(X), Q.hermitian(P)),
    "su(2)": (Commutator(C, A + I * B), A + I * B, A - I * B, *su2),
    "ladder": (Commutator(H, Dagger(A)), x * Dagger(A), -x * Dagger(A), Eq(Commutator(H, A), -x * A)),
    "fermion by premises": ((Dagger(A) * A) ** 2, Dagger(A) * A, A * Dagger(A), *fermion),
    "Hamiltonian": (Commutator(H, a), -x * a, x * a, Eq(H, x * N)),
    "Grassmann": (log(x**2 + 1 + eta * xi), log(x**2 + 1) - xi * eta / (x**2 + 1), log(x**2 + 1)),
    "part of a Berezin integral": (Berezin(exp(x * eta * xi), [xi]), -x * eta, x * eta),
}

# name: (left side, right side, a part of the reason, premises). Neither verdict would be safe.
OPEN = {
    "units": (Commutator(Jx, Jy), I * Jz, "carry hbar"),
    "unstated commutator": (Commutator(A, X), 0, "state them all", *canonical),
    "isometry": (A * Dagger(A), 1, "state both", Eq(Dagger(A) * A, 1)),
    "high degree": (x * Jplus**13 / hbar, 0, "degree is too high"),
    "unrelated": (Commutator(H, a), -a, "define it with an Eq"),
    "two modules": (XOp(), (a + ad) / sqrt(2), "two of sympy's modules"),
    "lost index": (Commutator(BosonOp(k), Dagger(BosonOp(j))), 0, "can be the same"),
    "cut-off": (Sum(ket(k) * bra(k), (k, 0, n + 50)), 1, "a sum over bras"),
    "whose ket": (a * b * ket(1), 0, "which mode"),
    "unknown ket": (A * Ket("psi"), 0, "no method for Ket"),
    "formal series": (Sum(A**k, (k, 0, oo)), 1 / (1 - A), "formal series"),
    "false premise": (a * ad, N, "does not follow", Eq(Commutator(a, ad), 0)),
}


def finding(lhs, rhs, premises=(), wants_proof=True):
    notes = Derivation("Operators")
    notes.equation("1", lhs, rhs, assuming=list(premises))
    examination = Examination(notes.claims[0], "seed")
    return examination.verdict() if wants_proof else examination.bare_verdict()


@pytest.mark.parametrize("name", CLAIMS)
def test_a_true_claim_holds_and_its_twin_fails(name):
    lhs, rhs, wrong, *premises = CLAIMS[name]
    assert finding(lhs, rhs, premises).verdict == "holds"
    assert finding(lhs, wrong, premises, wants_proof=False).verdict == "fails"


@pytest.mark.parametrize("name", OPEN)
def test_an_ambiguous_claim_gets_no_verdict(name):
    lhs, rhs, reason, *premises = OPEN[name]
    with pytest.raises(Unsupported, match=reason):
        finding(lhs, rhs, premises)


def test_normal_ordering_proves_and_otherwise_the_scope_says_what_was_tried():
    proved, tried = (finding(*CLAIMS[name][:2]) for name in ("phase", "function of the number"))
    assert (proved.evidence, proved.scope) == ("symbolic", None)
    assert tried.evidence == "numeric" and "number states up to" in tried.scope


def test_a_witness_names_its_matrix_element():
    witness = finding(a * ad, N).witness
    assert (witness.point, witness.lhs, witness.rhs) == ({"(bra of a)": "0", "(ket of a)": "0"}, "1.0", "0.0")


def test_sympy_leaves_exponents_that_do_not_commute_alone():
    assert (exp(-A) * exp(A + B)).args == (exp(-A), exp(A + B))
    assert exp(log(A) + B).args == (log(A) + B,)
    assert exp(A + B) * exp(A + B) == exp(2 * (A + B))
    assert exp(x + log(2)) == 2 * exp(x)
