"""Sections 8.3 and 8.4: removing the short scale from the Green's function and the eigenvalue problem."""

from notation.scattering import (
    G_0,
    H_0,
    E,
    G,
    H,
    InverseWithin,
    Named,
    V,
    first,
    one,
    projector,
    second,
)
from sympy import (
    I,
    Identity,
    ImmutableMatrix,
    Inverse,
    KroneckerDelta,
    MatrixSymbol,
    Mod,
    Sum,
    cos,
    exp,
    pi,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import IndexedMatrix

notes = Derivation("Two scales, Kron's problem and the smeared propagator")

notes.definition("8.3", "G⁺(E) ≡ (P₊ (E - H) P₊)⁻¹", note="The inverse is taken among the + states.")
notes.definition("8.4", "G⁻(E) ≡ (P₋ (E - H) P₋)⁻¹", note="The inverse is taken among the - states.")

P_plus, P_minus = projector("P_+", first), projector("P_-", second)
G_plus = Named("G^+", InverseWithin(first, E * one - H))
G_minus = Named("G^-", InverseWithin(second, E * one - H))
bounces = InverseWithin(second, P_minus - P_minus * G_minus * H_0 * G_plus * H_0 * P_minus)
by_7_7 = P_minus * Inverse(one - G_minus * H_0 * G_plus * H_0) * P_minus


def frobenius(middle):
    return G_plus + (one + G_plus * H_0) * middle * (one + H_0 * G_plus)


apart = P_plus * H * P_plus + P_minus * H * P_minus
notes.equation(
    "text.decoupled-scales",
    Inverse(E * one - apart),
    G_plus + G_minus,
    note="After eq. 8.4: G = G⁺ + G⁻ when H does not couple the two scales.",
)

notes.equation(
    "8.5",
    G,
    frobenius(bounces),
    corrected=frobenius(bounces * G_minus),
    severity="inherited",
    follows="7.7",
    derived=frobenius(by_7_7),
    note="G⁻ is missing after the inverse, as G_x is in eq. 7.7. V does not couple the scales, as stated.",
)
notes.equation(
    "8.6",
    P_plus * G * P_plus,
    G_plus + G_plus * H_0 * bounces * H_0 * G_plus,
    corrected=G_plus + G_plus * H_0 * bounces * G_minus * H_0 * G_plus,
    severity="inherited",
    follows="8.5",
    note="The projection is right, and G⁻ is still missing.",
)

notes.equation(
    "8.u1",
    G,
    G_0 + G_0 * Named("T", Inverse(one - V * G_0) * V) * G_0,
    follows="7.4",
    note="It repeats eq. 7.4.",
)

coarse = P_plus * (E * one - H) * P_plus
notes.equation(
    "text.coarse-scattering",
    coarse * G * coarse - coarse,
    P_plus * H_0 * bounces * H_0 * P_plus,
    corrected=P_plus * H_0 * bounces * G_minus * H_0 * P_plus,
    severity="inherited",
    follows="8.6",
    derived=coarse * (G_plus + G_plus * H_0 * bounces * H_0 * G_plus) * coarse - coarse,
    note="After eq. 8.6: the scattering matrix of the - states. The left side is the T that solves "
    "P₊GP₊ = G⁺ + G⁺TG⁺.",
)
notes.equation(
    "text.schur-complement",
    P_plus * G * P_plus,
    InverseWithin(first, E * one - H - H * G_minus * H),
    note="The text calls H₊₋G⁻H₋₊ the renormalization Hamiltonian, and does not print this identity. It is "
    "the corrected eq. 8.6 with one inverse fewer among the - states.",
)

# Any matrix that has the eigenvector ψ at the energy E: its last column is solved for.
A, components = MatrixSymbol("A", 3, 3), symbols("psi_1:4")


def with_eigenvector(vector):
    """A, less what keeps `vector` from being an eigenvector. Its last component must not vanish."""
    last = ImmutableMatrix([[0, 0, 1 / components[2]]])
    return Named("H", A - (A - E * one) * vector * Named("w", last))


psi = Named("psi", ImmutableMatrix(components))
psi_plus, psi_minus = Named("psi_+", P_plus * psi), Named("psi_-", P_minus * psi)
h = with_eigenvector(psi)
H_pp, H_pm = Named("H_++", P_plus * h * P_plus), Named("H_+-", P_plus * h * P_minus)
H_mp, H_mm = Named("H_-+", P_minus * h * P_plus), Named("H_--", P_minus * h * P_minus)
g_minus = Named("G^-", InverseWithin(second, E * one - h))

both = P_plus + P_minus
notes.equation("8.7", both * h * both * psi, E * both * psi)
notes.equation("8.8#minus", (E * one - H_mm) * psi_minus, H_mp * psi_plus)
notes.equation("8.8#plus", H_pm * psi_minus + H_pp * psi_plus, E * psi_plus, note="Eq. 8.9.")
notes.equation(
    "8.10",
    (H_pp + H_pm * g_minus * H_mp) * psi_plus,
    E * psi_plus,
    note="A misprint: the brackets round the two operators are missing. Without them an operator is added "
    "to a state, which has no value to refute, so they are read in. E is not a level of H₋₋.",
)
notes.equation("8.11", psi, (P_plus + g_minus * H_mp) * psi_plus)

hidden = with_eigenvector(psi_minus)
notes.equation(
    "8.12#level",
    P_minus * hidden * P_minus * psi_minus,
    E * psi_minus,
    note="For any H that has an eigenstate with no + component.",
)
notes.equation("8.12#coupling", P_plus * hidden * P_minus * psi_minus, ImmutableMatrix.zeros(3, 1))

kept = symbols("alphaN", integer=True, positive=True)
notes.equation(
    "text.kron-cost",
    Sum(kept**3, (symbols("j", integer=True), 1, kept)),
    kept**6,
    corrected=kept**4,
    severity="slip",
    note="After eq. 8.12: one evaluation, at the cost α³N³, for each of the αN states of the + basis makes "
    "α⁴N⁴, not α⁶N⁶. So it is worse than N³ if α⁴N > 1.",
)

# ψ solves Schrödinger's equation for H₀ + V. The term in V is moved to the right.
U = MatrixSymbol("V", 3, 3)
free = Named("G_0^-1", E * one - (h - U))
notes.equation(
    "8.13",
    free * psi,
    -U * psi,
    corrected=U * psi,
    severity="inherited",
    follows="7.3",
    derived=-U * psi,
    note="It should be (G₀⁻¹ - V)ψ = 0; the sign is that of eq. 7.3. A₀ is read as H₀.",
)

# A ring of L sites with unit hopping, where ∫dk is (2π/L) Σ and the smearing f is 1.
L = symbols("L", integer=True, positive=True)
m, r, i, j = symbols("m r i j", integer=True)
k = 2 * pi * m / L
hopping = IndexedMatrix(KroneckerDelta(Mod(i - j, L), 1) + KroneckerDelta(Mod(j - i, L), 1), (i, j, L))
propagator = Inverse(E * Identity(L) - hopping)[r, 0]
notes.equation(
    "8.14",
    propagator,
    2 * pi / L * Sum(exp(-I * k * r) * propagator, (m, 0, L - 1)),
    corrected=2 * pi / L * Sum(exp(-I * k * r) / (E - 2 * cos(k)), (m, 0, L - 1)) / (2 * pi),
    severity="slip",
    where={(L, r): [(3, 1), (4, 0), (4, 1), (4, 2)]},
    scope="rings, with f = 1",
    note="The text says that f = 1 leaves G₀ as it is. As printed it gives (2π)ᵈ δ(x - x') G₀. The last "
    "factor should be the propagator in momentum space, G₀(k), over (2π)ᵈ. Checked on a ring, r = x - x'.",
)

unsmeared = Named("Gtilde_0^-1", free)
notes.equation(
    "8.15",
    unsmeared * psi,
    -U * psi,
    corrected=U * psi,
    severity="inherited",
    follows="8.13",
    derived=-U * psi,
    scope="f = 1",
    note="Without smearing it must be Schrödinger's equation, as the text says. It has the sign of eq. 8.13. "
    "The propagator is that of the corrected eq. 8.14.",
)

# Section 8.5.2. x solves Ax = b, and P and Q are P₊ and P₋.
x = MatrixSymbol("x", 3, 1)
P, Q, b = projector("P", first), projector("Q", second), Named("b", A * x)
inverse = InverseWithin(second, A)
notes.equation(
    "text.domain-decomposition",
    (P * A * P - P * A * Q * inverse * Q * A * P) * P * x,
    P * b - P * A * Q * inverse * Q * b,
    note="Section 8.5.2: QA⁻¹Q is read as shorthand for the inverse of QAQ among the Q sites, since the text "
    "applies it by solving each domain separately. With a block of the full inverse it would be false.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
