"""Sections 6.3.1 and 6.3.2: the fermions give way to the matrix Q_f, and Q_b is brought in."""

from notation.bosons import Ib, If, V
from notation.gue import N, xi
from notation.indices import (
    SLES,
    SMALL,
    L_matrix,
    Qf,
    S_hat,
    X,
    Z_bar,
    boson_constant,
    det_A,
    fermion_constant,
    field_constant,
    in_vectors,
    one_boson,
    over_fermions,
    probed,
    psi_hat,
    psiEpsi,
    vectors,
)
from sympy import DiracDelta, Eq, I, MatrixSymbol, Product, Trace, exp, im, pi, re, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import HermitianIntegral, MatrixDelta, VectorIntegral, hubbard_stratonovich

notes = Derivation("The fermionic matrix")

Q, Qb = MatrixSymbol("Q", If, If), MatrixSymbol("Q_b", V * Ib, V * Ib)
normalisation = (N / (2 * pi)) ** (If**2 / 2) * 2 ** (If * (If - 1) / 2)

notes.equation(
    "6.35", normalisation * HermitianIntegral(exp(-N / 2 * Trace(Q * Q)), Q), 1, where={If: range(1, 5)}
)

psi_hat_here = psi_hat.subs(V, 1)
one_site = {(N, V, If): [(1, 1, 1), (3, 1, 1), (1, 1, 3), (2, 1, 2)]}
transformed = normalisation * HermitianIntegral(
    probed(exp(-N / 2 * Trace(Q * Q) + xi / 2 * Trace(Q * psi_hat_here))), Q
)
notes.equation(
    "6.36", probed(exp(xi**2 / (8 * N) * Trace(psi_hat_here * psi_hat_here))), transformed, where=one_site
)
notes.equation(
    "6.36#general",
    probed(hubbard_stratonovich(psi_hat_here, xi**2 / (8 * N), Q)),
    transformed,
    where={(N, V, If): [(3, 1, 1), (1, 1, 2)]},
    note="Not printed: the same from the general transformation, with a field of another width.",
)

boson_square = Trace(S_hat * L_matrix * S_hat * L_matrix)
field_square = Trace(Qf * Qf)


def by_6_37(with_L):
    lagrangian = (
        I / 2 * SLES
        + I / 2 * psiEpsi
        - xi**2 / (8 * N) * (boson_square + 2 * X(with_L))
        - N / 2 * field_square
        + xi / 2 * Trace(Qf * psi_hat)
    )
    gamma = boson_constant * fermion_constant * field_constant
    return gamma * HermitianIntegral(over_fermions(exp(lagrangian)), Qf, V)


notes.equation(
    "6.37",
    in_vectors,
    by_6_37(with_L=False),
    corrected=by_6_37(with_L=True),
    severity="inherited",
    where=SMALL,
    follows="6.32",
    derived=by_6_37(with_L=False),
    note="The integrand at every S. The transformation is right, but X still lacks its L.",
)

# exp Tr ln A is det A.
gamma = boson_constant * field_constant
integrand = det_A * exp(I / 2 * SLES - xi**2 / (8 * N) * boson_square - N / 2 * field_square)
by_6_38 = gamma * HermitianIntegral(integrand, Qf, V)
notes.equation(
    "6.38",
    in_vectors,
    by_6_38,
    where=SMALL,
    note="The integrand at every S, with L back in place. A is the transpose in n of what the fermions give, "
    "which the integral over Q_f forgives because K is real.",
)

with_delta = HermitianIntegral(MatrixDelta(Qb - S_hat) * by_6_38, Qb, V)
notes.equation(
    "6.39",
    Z_bar,
    VectorIntegral(with_delta, vectors),
    where=one_boson,
    note="The whole integral, on one site.",
)

j, k = symbols("j k", integer=True)
G = MatrixSymbol("G", Ib, Ib)
parts = DiracDelta(im(G[j, k], evaluate=False)) * DiracDelta(re(G[j, k], evaluate=False))
notes.definition(
    "6.40",
    Eq(
        MatrixDelta(G),
        Product(DiracDelta(G[j, j]), (j, 0, Ib - 1)) * Product(parts, (k, j + 1, Ib - 1), (j, 0, Ib - 1)),
        evaluate=False,
    ),
    note="A misprint: the second product is printed over all jk, which would repeat each delta function. It "
    "is read as over j < k, like the measure below eq. 6.3. G is Q_b - Ŝ.",
)


def by_6_41(sign):
    effective = MatrixDelta(Qb - S_hat) * det_A * exp(I / 2 * SLES)
    rest = sign * xi**2 / (8 * N) * Trace(Qb * L_matrix * Qb * L_matrix) - N / 2 * field_square
    return gamma * HermitianIntegral(HermitianIntegral(effective * exp(rest), Qb, V), Qf, V)


notes.equation(
    "6.41",
    in_vectors,
    by_6_41(+1),
    corrected=by_6_41(-1),
    severity="misprint",
    where=SMALL,
    note="Tr(Q_b L Q_b L) needs a minus, or the integral diverges. Eq. 6.60 has it. The integrands are "
    "compared at every S.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
