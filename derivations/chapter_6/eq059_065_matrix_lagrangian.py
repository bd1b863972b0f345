"""Section 6.3.3: the Lagrangian of the two matrices, which sections 6.6 and 6.7 start from.

Each display is held against the true integrand at diagonal matrices that are the same on all V sites,
with K = 0 and κ = 1. There the sites are independent, and the approximations of this section are exact.
"""

from notation.bosons import (
    Eb,
    Ef,
    Ib,
    If,
    L,
    TrL,
    V,
    block,
    bosonic,
    constant_6_51,
    constant_6_57,
    enough_orbitals,
    factorials,
    fermionic,
    i1,
    j1,
    mu,
    one_of,
    positive_Q,
    powers_of_Q,
)
from notation.gue import N, gamma_6_61, sound_part_of_gamma, xi
from sympy import (
    Determinant,
    Function,
    I,
    ImmutableMatrix,
    MatrixSymbol,
    Trace,
    besselj,
    cosh,
    exp,
    log,
    pi,
    sinh,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, KroneckerSum, MatrixIntegral

notes = Derivation("The Lagrangian of the two matrices")

E_f, E_b, L_b = fermionic(Ef(i1), "E^f"), bosonic(Eb(j1), "E^b"), bosonic(L(j1), "L")
any_Qf = fermionic(one_of(symbols("f_1:4", real=True), i1), "Q_f")
systems = [(3, 1, 1, 1), (3, 1, 1, -1), (2, 2, 1, -1), (1, 2, 2, 0), (1, 2, 2, 2), (1, 1, 3, -1)]
sizes = enough_orbitals | {(V, If, Ib, TrL): systems}
no_hopping = "the same fields on every site, at K = 0 and κ = 1"


def determinants(Qf, Qb):
    A_0 = I * xi * Qf + E_f
    return Determinant(A_0) ** (N - Ib) * Determinant(KroneckerSum(A_0, I * xi**2 / (2 * N) * Qb * L_b))


one_site = determinants(any_Qf, positive_Q) * powers_of_Q * exp(I / 2 * Trace(positive_Q * mu)) / factorials
true_6_59 = (determinants(any_Qf, positive_Q) * block) ** V
pi_6_59 = pi ** (-Ib * (Ib - 1) * V / 2 + Ib * N * V)
constant_6_59 = I ** (N * Ib * V + TrL * N * V) * pi_6_59 * 2 ** (Ib * (Ib + 1) * V / 2)
notes.equation(
    "6.59#constant",
    true_6_59,
    one_site**V * constant_6_59,
    corrected=one_site**V * pi_6_59,
    severity="result",
    where=sizes,
    follows="6.58#block",
    derived=one_site**V * (constant_6_51 * constant_6_57) ** V,
    scope=no_hopping,
    note="One of the two factors i^(N Tr L) of eq. 6.58 is dropped. With the other, the phase is wrong only "
    "by (-1)^N for each retarded energy. Once eq. 6.51 is mended there is no phase at all. Checked at K = 0 "
    "and κ = 1, like eqs. 6.60 and 6.61.",
)
k, q1, q2 = symbols("k q_1 q_2", positive=True)
z = k * sqrt(q1 * q2)
notes.asymptotic(
    "6.59#hopping",
    2 * besselj(1, z) / z,
    1,
    limit=(k, 0),
    order=2,
    scope="two sites at N = 2",
    note="The blocks are taken as independent. On two sites at N = 2, that puts 1 for the mean of the "
    "hopping term over the directions of S, which eq. 6.48 works out.",
)


def gaussians(Qf, Qb):
    return exp(-(xi**2) / (8 * N) * Trace(Qb * L_b * Qb * L_b) - N / 2 * Trace(Qf * Qf))


gamma_6_41 = (
    (2 * pi) ** (-V * N * Ib)
    * I ** (-N * V * TrL)
    * (N / (2 * pi)) ** (If**2 * V / 2)
    * 2 ** (If * (If - 1) * V / 2)
)
pi_6_60 = pi ** (-Ib * (Ib - 1) * V / 2 - If * If * V / 2)
unit = N ** (If * If * V / 2) * pi_6_60
gamma_6_60 = unit * 2 ** (Ib * (Ib + 1) * V / 2 - If * V / 2 - N * Ib * V) * I ** (N * Ib * V)
true_gamma_6_60 = unit * 2 ** (-If * V / 2 - N * Ib * V) * I ** (-N * V * TrL)
exp_L_6_60 = (one_site * gaussians(any_Qf, positive_Q)) ** V
true_6_60 = gamma_6_41 * true_6_59 * gaussians(any_Qf, positive_Q) ** V
notes.equation(
    "6.60",
    true_6_60,
    gamma_6_60 * exp_L_6_60,
    corrected=true_gamma_6_60 * exp_L_6_60,
    severity="inherited",
    where=sizes,
    follows="6.59#constant",
    derived=gamma_6_41 * constant_6_59 * exp_L_6_60,
    scope=no_hopping,
    note="The step is right, and restores the sign that eq. 6.41 lost.",
)


def Tr_ln(matrix):
    return log(Determinant(matrix))


def lagrangian(Qf, Qb):
    return (
        -N / 2 * Trace(Qf * Qf)
        + (N - Ib) * Tr_ln(I * xi * Qf + E_f)
        - N / 2 * Trace(Qb * L_b * Qb * L_b)
        + I * N * Trace(Qb * L_b * E_b) / xi
        + (N - Ib) * Tr_ln(Qb * L_b)
        + Tr_ln(KroneckerSum(E_f + I * xi * Qf, I * xi * Qb * L_b))
    )


gamma = gamma_6_61(If, Ib, TrL, V)
true_phase = I ** ((Ib - 2 * N) * TrL * V - Ib * Ib * V + Ib * N * V)
true_gamma = sound_part_of_gamma(If, Ib, V) * true_phase * 2 ** (-If * V / 2)


def rescaled(integrand):
    """Q_b → 2N Q_b/ξ, with its Jacobian."""
    return integrand.xreplace({positive_Q: 2 * N / xi * positive_Q}) * (2 * N / xi) ** (Ib**2 * V)


exp_L = exp(lagrangian(any_Qf, positive_Q)) ** V
notes.equation(
    "6.61#integrand",
    rescaled(true_6_60),
    gamma * exp_L,
    corrected=true_gamma * exp_L,
    severity="inherited",
    where=sizes,
    follows="6.60",
    derived=rescaled(gamma_6_60 * exp_L_6_60),
    scope=no_hopping,
    note="The step is right. γ is too large by 2^(I_b(I_b + 1)/2) a site, and by (-1)^N for each retarded "
    "energy.",
)

Qf, Qb = MatrixSymbol("Q_f", If, If), MatrixSymbol("Q_b", Ib, Ib)
integral = MatrixIntegral(exp(lagrangian(Qf + I * E_f / xi, Qb)), Qf, (Qb, 1, L_b))
notes.equation(
    "6.61#integral",
    DeterminantRatio(E_f, E_b, N, xi),
    gamma.subs(V, 1) * integral,
    corrected=true_gamma.subs(V, 1) * integral,
    severity="inherited",
    where={N: (1, 13), (If, Ib, TrL): [(1, 1, -1), (2, 1, 1), (1, 2, 0)]},
    follows="6.60",
    derived=gamma.subs(V, 1) * integral,
    scope="one site",
    note="The whole integral on one site, with the contour of Q_f shifted, against Hermite polynomials.",
)

notes.equation(
    "6.65",
    rescaled(true_6_60),
    gamma * exp_L,
    corrected=true_gamma * exp_L,
    severity="inherited",
    where=sizes,
    follows="6.61#integrand",
    scope=no_hopping,
    note="On uniform fields the gradients vanish, and this is eq. 6.61 with its γ.",
)
nu, Df, Db = symbols("nu D_f D_b")
Tr, grad = symbols("Tr grad", cls=Function)
notes.assumption(
    "6.65#gradients",
    nu * Df / 4 * Tr(grad(symbols("Q_f")) ** 2) + nu * Db / 4 * Tr(grad(symbols("Q_b") * symbols("L")) ** 2),
    reason="The gradient terms are added on grounds of symmetry and locality, with free constants.",
)

# The symmetry of the bosons, for one fermion, L = diag(1, -1), one energy and any complex Q_b.
Q, signs = ImmutableMatrix(2, 2, symbols("Q_(1:3)(1:3)")), ImmutableMatrix.diag(1, -1)
E, A_0, t_1, t_2 = symbols("E A_0 t_1 t_2")
psi, theta = symbols("psi theta", real=True)


def bosonic_weight(Qb):
    """The factors of exp 𝓛 in eq. 6.61 that hold Q_b. A₀ is E + iξQ_f."""
    QL = Qb * signs
    gaussian = exp(-N / 2 * Trace(QL * QL) + I * N * E * Trace(QL) / xi)
    return gaussian * Determinant(QL) ** (N - 2) * Determinant(A_0 * ImmutableMatrix.eye(2) + I * xi * QL)


T = ImmutableMatrix.diag(t_1, t_2)
notes.equation(
    "text.bosonic-symmetry#printed",
    bosonic_weight(T * Q * T.inv()),
    bosonic_weight(Q),
    where={N: [3]},
    scope="one fermion and two bosons on one site",
    note="After eq. 6.61: Q_b → T Q_b T⁻¹ with TL = LT is a symmetry, as stated. It is only a subgroup. It "
    "leaves the saddle point fixed, so the Goldstone modes that the text announces do not come from it.",
)
T = ImmutableMatrix([[cosh(psi), sinh(psi) * exp(-I * theta)], [sinh(psi) * exp(I * theta), cosh(psi)]])
notes.equation(
    "text.bosonic-symmetry#whole",
    bosonic_weight(T * Q * T.H),
    bosonic_weight(Q),
    where={N: [3]},
    scope="one fermion and two bosons on one site",
    note="Not printed: they come from Q_b → T Q_b T† with T†LT = L. This T is that of 6.u4, which section "
    "6.7 uses.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
