"""Section 6.3.3: Fyodorov's recursion for η, which takes off one row and column of F at a time."""

from notation.bosons import (
    Ib,
    enough_orbitals,
    j1,
    j2,
    positive_Q,
)
from notation.gue import N
from sympy import (
    Determinant,
    Eq,
    Heaviside,
    I,
    Identity,
    ImmutableMatrix,
    Inverse,
    MatMul,
    MatrixSymbol,
    Sum,
    Trace,
    cos,
    exp,
    factorial,
    pi,
    sin,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import (
    IndexedMatrix,
    InghamSiegel,
    VectorIntegral,
)

notes = Derivation("Fyodorov's recursion")

F, C = MatrixSymbol("F", Ib, Ib), MatrixSymbol("C", Ib, Ib)
hermitian_F = F + F.adjoint()
v, w = symbols("v w", integer=True)

# μ is any Hermitian matrix plus iε, and I is the size.
epsilon, q = symbols("epsilon q_1", positive=True)
any_mu = C + C.adjoint() + I * epsilon * Identity(Ib)
a, b = symbols("a b", real=True)
W = ImmutableMatrix([[cos(a), -sin(a) * exp(I * b)], [sin(a) * exp(-I * b), cos(a)]])
QD, F_2, mu_2 = (part.subs(Ib, 2) for part in (positive_Q, hermitian_F, any_mu))
Qb = MatMul(W, QD, W.H)
notes.equation(
    "6.52",
    Determinant(MatMul(W, F_2, W.H) - mu_2),
    Determinant(F_2 - MatMul(W, mu_2, W.H)),
    corrected=Determinant(F_2 - MatMul(W.H, mu_2, W)),
    severity="misprint",
    note="The second line needs μ̂ = W†μW, and the text defines μ̂ = WμW†. Eq. 6.57 is reached with the right "
    "one. The index V of η stands for I.",
)
notes.equation(
    "6.52#integral",
    InghamSiegel(N, Qb, mu_2),
    InghamSiegel(N, QD, MatMul(W, mu_2, W.H)),
    corrected=InghamSiegel(N, QD, MatMul(W.H, mu_2, W)),
    severity="misprint",
    where={N: [3]},
    note="The wrong μ̂ also changes the integral over F.",
)
notes.equation(
    "6.52#first",
    Trace(MatMul(Qb, W, F_2, W.H)),
    Trace(QD * F_2),
    note="The exponent of the first line, where F becomes WFW†.",
)

f11, f, f_dagger, F_rest = symbols("f_11 f fdagger F_rest")
notes.definition("6.u2", Eq(F_2, ImmutableMatrix([[f11, f], [f_dagger, F_rest]]), evaluate=False))


def lower_right(whole):
    return IndexedMatrix(whole[j1 + 1, j2 + 1], (j1, j2, Ib - 1))


def schur(whole):
    """f† (F_{I-1})⁻¹ f, with f the rest of the first column."""
    inverse = Inverse(lower_right(whole))
    return Sum(whole[0, v + 1] * inverse[v, w] * whole[w + 1, 0], (v, 0, Ib - 2), (w, 0, Ib - 2))


larger = {Ib: [2, 3]}
notes.equation(
    "6.53",
    Determinant(hermitian_F),
    Determinant(lower_right(hermitian_F)) * (hermitian_F[0, 0] - schur(hermitian_F)),
    where=larger,
    note="f is read as the column below f₁₁, the only way in which the product can be formed.",
)

shifted = F - MatrixSymbol("muhat", Ib, Ib)
common = (
    exp(I / 2 * Trace(lower_right(positive_Q) * lower_right(F))) * Determinant(lower_right(shifted)) ** -N
)
common *= exp(I / 2 * q * F[0, 0])
notes.equation(
    "6.54",
    exp(I / 2 * Trace(positive_Q * F)) * Determinant(shifted) ** -N,
    common * (shifted[0, 0] - schur(shifted)),
    corrected=common * (shifted[0, 0] - schur(shifted)) ** -N,
    severity="misprint",
    where={(N, Ib): [(1, 2), (3, 2), (1, 3)]},
    note="The last bracket has lost its power -N, which eq. 6.55 uses all the same. The integrands are "
    "compared. μ̂† is read as the rest of the first row of μ̂, which it is when all energies have one ε.",
)

# The pole in f₁₁ lies at μ̂₁₁ + f†(F - μ̂)⁻¹f, above the axis. The other factors are spectators.
pole, any_q = ImmutableMatrix([[a + I * epsilon]]), symbols("q", real=True)
residue = 2 * pi * I * (I * any_q / 2) ** (N - 1) * Heaviside(any_q) * exp(I / 2 * any_q * pole[0, 0])
notes.equation(
    "6.55",
    InghamSiegel(N, ImmutableMatrix([[any_q]]), pole),
    residue / factorial(Ib - 1),
    corrected=residue / factorial(N - 1),
    severity="misprint",
    where={Ib: [1, 2, 3]},
    note="(I - 1)! should be (N - 1)!, from a pole of order N. The check is of the integral over f₁₁ alone, "
    "with its pole anywhere above the axis; the other lines pass through unchanged.",
)

smaller = InghamSiegel(N - 1, lower_right(positive_Q), lower_right(any_mu))
recursion = smaller * Heaviside(q) * exp(I / 2 * q * any_mu[0, 0])
first_line = (2 * pi * I / q) ** (Ib - 1) * 2 * pi * I * (I * q / 2) ** (N - 1) * recursion
second_line = recursion * (I * q / 2) ** (N - Ib) * 2 * pi**Ib * I ** (2 * Ib - 1)
notes.equation(
    "6.56",
    InghamSiegel(N, positive_Q, any_mu),
    second_line / factorial(Ib - 1),
    corrected=second_line / factorial(N - 1),
    severity="inherited",
    where=larger | enough_orbitals,
    follows="6.55",
    derived=first_line / factorial(Ib - 1),
    note="The step is right. The factorial goes no further: eq. 6.57 has the right ones.",
)
column, form = MatrixSymbol("f", Ib - 1, 1), lower_right(any_mu)
notes.equation(
    "6.56#vectors",
    VectorIntegral(exp(I / 2 * q * Trace(column.adjoint() * form * column)), column),
    (2 * pi * I / q) ** (Ib - 1) / Determinant(form),
    where=larger,
    note="The integral over f, with (F - μ̂)⁻¹ as any Hermitian matrix plus iε.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
