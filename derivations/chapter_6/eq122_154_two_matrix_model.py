"""Section 6.7: the generating function for two bosons and two fermions, down to its eigenvalue integrals."""

from notation.gue import (
    ADVANCED,
    E1,
    E2,
    IN_GAMMA,
    J1,
    J2,
    NEGATIVE,
    POSITIVE,
    RETARDED,
    Eb1,
    Eb2,
    Ef1,
    Ef2,
    N,
    epsilon,
    factorials,
    gamma_6_61,
    generating_integral,
    off_axis,
    on_one_site,
    two_or_more,
    xi,
)
from sympy import (
    Derivative,
    Determinant,
    I,
    ImmutableMatrix,
    MatrixSymbol,
    Subs,
    Trace,
    exp,
    im,
    log,
    pi,
    sign,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, KroneckerSum, MatrixIntegral, MeanTraces

notes = Derivation("The two-matrix model for the correlators")

Qf, Qb = MatrixSymbol("Q_f", 2, 2), MatrixSymbol("Q_b", 2, 2)
Ef, Eb, J = (ImmutableMatrix.diag(*entries) for entries in [(Ef1, Ef2), (Eb1, Eb2), (J1, J2)])
AR, AA = (RETARDED, ADVANCED), (ADVANCED, ADVANCED)


def Z(L):
    return DeterminantRatio([Ef1, Ef2], [(Eb1 - J1, L[0]), (Eb2 - J2, L[1])], N, xi)


def Tr_ln(matrix):
    return log(Determinant(matrix))


# A sum of Q_f and Q_b L lives in the product basis, as the thesis says below eq. 6.61.


def exp_L_6_61(QbL):
    """The integrand of eq. 6.61 as printed, at V = 1, after the shift of Q_f."""
    shifted = Qf + I * Ef / xi
    return exp(
        -N / 2 * Trace(shifted * shifted)
        + (N - 2) * Tr_ln(I * xi * shifted + Ef)
        - N / 2 * Trace(QbL * QbL)
        + I * N * Trace(QbL * (Eb - J) / xi)
        + (N - 2) * Tr_ln(QbL)
        + Tr_ln(KroneckerSum(Ef + I * xi * shifted, I * xi * QbL))
    )


def exp_L(QbL):
    """The integrand of eq. 6.124, and of eq. 6.153 with Q_b for Q_b L."""
    return exp(
        -N / 2 * Trace(Qf * Qf)
        - I * N * Trace(Qf * Ef / xi)
        + (N - 2) * Tr_ln(Qf)
        - N / 2 * Trace(QbL * QbL)
        + I * N * Trace(QbL * (Eb - J) / xi)
        + (N - 2) * Tr_ln(QbL)
        + Tr_ln(KroneckerSum(Qf, QbL))
    )


def signs_by_6_24(*energies):
    return ImmutableMatrix([sign(im(energy, evaluate=False), evaluate=False) for energy in energies])


# The advanced-retarded correlator.

retarded, advanced = E1 + I * epsilon, E2 - I * epsilon
Z_of_J = DeterminantRatio([retarded, advanced], [retarded - J1, advanced - J2], N, xi)
notes.equation(
    "6.122",
    MeanTraces([retarded, advanced], N, xi),
    Subs(Derivative(Z_of_J, J1, J2), (J1, J2), (0, 0)),
    where={N: [2, 3]},
)

notes.equation("6.123", signs_by_6_24(retarded, advanced), ImmutableMatrix([1, -1]))

L = ImmutableMatrix.diag(*AR)
shift = exp(N / 2 * Trace(Ef * Ef / xi**2))
matrices = MatrixIntegral(exp_L(Qb * L), Qf, (Qb, 1, AR))
Z_6_124 = N ** (2 * N + 2) / factorials * 2**2 * pi**-3 * (-1) ** N * shift * matrices
notes.equation(
    "6.124",
    Z(AR),
    Z_6_124,
    corrected=N ** (2 * N + 2) / (2 * pi**3 * factorials) * shift * matrices,
    severity="inherited",
    where=two_or_more,
    given=off_axis(AR),
    follows="6.61#integrand",
    derived=gamma_6_61(2, 2, sum(AR)) * MatrixIntegral(exp_L_6_61(Qb * L), Qf, (Qb, 1, AR)),
)
notes.account("6.124", IN_GAMMA, at=on_one_site(AR))

eigenvalues = generating_integral(POSITIVE, NEGATIVE)
Z_6_131 = xi**2 * N ** (2 * N) / factorials * 2**2 * (-1) ** N / pi * eigenvalues
notes.equation(
    "6.131",
    Z(AR),
    Z_6_131,
    corrected=-(xi**2) * N ** (2 * N) / (2 * pi * factorials) * eigenvalues,
    severity="inherited",
    where=two_or_more,
    given=off_axis(AR),
    follows=["6.124", "6.130"],
    derived=-Z_6_124,
    note="Eq. 6.130 is used once, so its wrong sign enters. The missing ξ of eq. 6.127 does not.",
)

# The advanced-advanced correlator.

notes.equation("6.152", signs_by_6_24(E1 - I * epsilon, advanced), ImmutableMatrix([-1, -1]))

matrices = MatrixIntegral(exp_L(Qb), Qf, (Qb, -1, (1, 1)))
Z_6_153 = N ** (2 * N + 2) / factorials * 2**2 * pi**-3 * shift * matrices
notes.equation(
    "6.153",
    Z(AA),
    Z_6_153,
    corrected=N ** (2 * N + 2) / (2 * pi**3 * factorials) * shift * matrices,
    severity="inherited",
    where=two_or_more,
    given=off_axis(AA),
    follows="6.61#integrand",
    derived=gamma_6_61(2, 2, sum(AA)) * MatrixIntegral(exp_L_6_61(-Qb), Qf, (Qb, 1, AA)),
)
notes.account("6.153", IN_GAMMA, at=on_one_site(AA))

eigenvalues = generating_integral(NEGATIVE, NEGATIVE)
Z_6_154 = xi**2 * N ** (2 * N) / factorials * 2**2 / pi * eigenvalues
notes.equation(
    "6.154",
    Z(AA),
    Z_6_154,
    corrected=xi**2 * N ** (2 * N) / (2 * pi * factorials) * eigenvalues,
    severity="inherited",
    where=two_or_more,
    given=off_axis(AA),
    follows="6.153",
    note="Eq. 6.130 is used twice, so its wrong sign cancels.",
)


def differentiated(Z):
    """d²Z/dJ₁dJ₂ at J = 0 and equal real energies, with nothing neglected."""
    return Subs(Derivative(Z.xreplace({Ef1: E1, Eb1: E1, Ef2: E2, Eb2: E2}), J1, J2), (J1, J2), (0, 0))


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
