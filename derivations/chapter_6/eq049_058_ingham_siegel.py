"""Section 6.3.3: the integral over the vectors S of one block, which is one of Ingham and Siegel's."""

from notation.bosons import (
    Eb,
    Ib,
    L,
    TrL,
    V,
    any_signature,
    block,
    bosonic,
    constant_6_51,
    constant_6_57,
    delta_constant,
    enough_orbitals,
    factorials,
    j1,
    mu,
    positive_Q,
    powers_of_Q,
    width,
)
from notation.gue import N
from sympy import (
    Determinant,
    I,
    Identity,
    KroneckerDelta,
    MatrixSymbol,
    Sum,
    Trace,
    exp,
    pi,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import (
    ConeIntegral,
    HermitianIntegral,
    InghamSiegel,
    MatrixDelta,
    VectorIntegral,
)

notes = Derivation("The Ingham-Siegel integral")

S, F, Q, C = MatrixSymbol("S", N, Ib), *(MatrixSymbol(name, Ib, Ib) for name in "FQC")
S_hat = S.adjoint() * S
v, w = symbols("v w", integer=True)
kappa, K = symbols("kappa", positive=True), symbols("K", real=True)
three_sizes = {Ib: [1, 2, 3]}

on_site = bosonic(L(j1) * (Eb(j1) * KroneckerDelta(v, w) - K / V))
notes.equation(
    "6.49",
    exp(I / 2 * Sum(Trace(S_hat * on_site), (v, 0, V - 1), (w, 0, V - 1))),
    exp(I / (2 * kappa) * Trace(S_hat * bosonic(L(j1) * (Eb(j1) - K)))),
    where={(N, V, Ib, TrL): [(2, 1, 1, -1), (2, 2, 2, 0), (1, 3, 2, 2)]},
    given={kappa: 1 / V},
    note="The integrand of eq. 6.48 with one S on all 1/κ sites of a block. K is the sum of a row of the "
    "kinetic matrix there.",
)

# A delta function is known by what it does to Gaussians. C + C† stands for any Ŝ.
G, test = Q - C - C.adjoint(), exp(-Trace(Q * Q))
fourier = HermitianIntegral(HermitianIntegral(test * exp(I / 2 * Trace(G * F)), Q), F)
sifted, true_delta_constant = HermitianIntegral(test * MatrixDelta(G), Q), (2 * pi) ** -(Ib**2) * 2**-Ib
notes.equation(
    "6.50#delta",
    sifted,
    delta_constant * fourier,
    corrected=true_delta_constant * fourier,
    severity="result",
    where={Ib: [1, 2]},
    note="The constant should be divided by 2^(I_b²). The quoted identity is right, but this display halves "
    "its exponent and keeps its constant. The rest of the integrand is that of eq. 6.49.",
)
notes.equation(
    "6.50#three",
    sifted,
    delta_constant * fourier,
    corrected=true_delta_constant * fourier,
    severity="result",
    where={Ib: [3]},
)
quoted = HermitianIntegral(HermitianIntegral(test * exp(I * Trace(G * F)), Q), F)
notes.equation(
    "6.3.delta",
    sifted,
    (2 * pi) ** -(Ib**2) * 2 ** (Ib * (Ib - 1)) * quoted,
    where=three_sizes,
    note="The identity that the text quotes before eq. 6.50.",
)

eta = InghamSiegel(N, positive_Q, mu)
notes.equation(
    "6.51#eta",
    block,
    constant_6_51 * eta,
    corrected=I ** (-N * Ib) * (2 * pi) ** (Ib * N - Ib**2) * 2**-Ib * eta,
    severity="result",
    where=any_signature,
    follows="6.50#delta",
    derived=delta_constant * (2 * pi) ** (N * Ib) * I ** (-N * Ib) * eta,
    note="The phase i^(2N Tr L) should be i^(-N I_b), which the integral over S gives whatever L is. The Ŝ "
    "that is left in the definition of η has been integrated out, and is passed over as in eq. 6.52.",
)
hermitian_F = F + F.adjoint()
notes.equation(
    "6.51#vectors",
    VectorIntegral(exp(-I / 2 * Trace(S_hat * hermitian_F) + I / 2 * Trace(S_hat * mu)), S),
    (2 * pi) ** (N * Ib) * I ** (-N * Ib) * Determinant(hermitian_F - mu) ** -N,
    where={(N, Ib, TrL): [(1, 1, 1), (3, 1, -1), (2, 2, 0), (1, 3, 1)]},
    note="Not printed: the integral over S.",
)

# For η, μ is any Hermitian matrix plus iε. Eqs. 6.52 to 6.56 are in eq052_056_fyodorov_recursion.py.
any_mu = C + C.adjoint() + I * symbols("epsilon", positive=True) * Identity(Ib)
shape = powers_of_Q * exp(I / 2 * Trace(positive_Q * any_mu)) / factorials
notes.equation(
    "6.57",
    InghamSiegel(N, positive_Q, any_mu),
    shape * constant_6_57,
    corrected=shape * I ** (N * Ib) * pi ** (Ib * (Ib + 1) / 2) * 2 ** (-N * Ib + Ib * (Ib + 1)),
    severity="result",
    where=three_sizes | enough_orbitals,
    note="The recursion of eq. 6.56 gives 2^(I(I+1)), where this has 2^(I(I+3)/2). They agree at I = 1.",
)

shape = powers_of_Q * exp(I / 2 * Trace(positive_Q * mu)) / factorials
true_constant = pi ** (N * Ib - Ib * (Ib - 1) / 2)
notes.equation(
    "6.58#block",
    block,
    shape * constant_6_51 * constant_6_57,
    corrected=shape * true_constant,
    severity="inherited",
    where=any_signature,
    follows=["6.51#eta", "6.57"],
    derived=constant_6_51 * (shape * constant_6_57),
)
damping = C - C.adjoint() + bosonic(width(j1))
notes.equation(
    "6.58#transform",
    VectorIntegral(exp(-Trace(S_hat * damping)), S),
    true_constant / factorials * ConeIntegral(N - Ib, damping),
    where={(N, Ib): [(1, 1), (3, 1), (2, 2), (3, 2)]},
    note="Not printed: the corrected result against every exp(-Tr Q_b M), with S integrated directly.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
