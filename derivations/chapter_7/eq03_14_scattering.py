"""Section 7.3: scattering theory, the summation formulae and the integral equations."""

from notation.scattering import (
    G_0,
    H_0,
    E,
    G,
    H,
    InverseWithin,
    Named,
    V,
    V_n,
    V_x,
    first,
    one,
    projector,
    second,
)
from sympy import Identity, Inverse, MatrixSymbol, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Expansion

notes = Derivation("Scattering theory and the Green's function")

free = Named("G_0^-1", E * one - H_0)
notes.equation(
    "7.3",
    G,
    Inverse(free + V),
    corrected=Inverse(free - V),
    severity="slip",
    note="G₀⁻¹ + V should be G₀⁻¹ - V, since H = H₀ + V and G = (E - H)⁻¹. The rest of chapter 7 has the "
    "right sign.",
)


def scattering_matrix(name, potential, propagator):
    return Named(name, Inverse(one - potential * propagator) * potential)


notes.equation("7.4", G, G_0 + G_0 * scattering_matrix("T", V, G_0) * G_0)

# The full solution ψ is any state, and the unscattered wave φ is what ψ = φ + G₀Vψ leaves.
v, g, psi = MatrixSymbol("V", 2, 2), MatrixSymbol("G_0", 2, 2), MatrixSymbol("psi", 2, 1)
notes.equation(
    "text.scattered-wave",
    v * psi,
    Named("T", Inverse(Identity(2) - v * g) * v) * Named("phi", psi - g * v * psi),
    note="After eq. 7.4: Vψ = Tφ.",
)

N = symbols("N", integer=True, positive=True)
strength, V_any, G_any = symbols("t"), MatrixSymbol("V", N, N), MatrixSymbol("G_0", N, N)
weak = Inverse(Identity(N) - strength * V_any * G_any) * strength * V_any
notes.equation(
    "text.born",
    Expansion(weak[0, 1], strength, 2),
    (V_any + V_any * G_any * V_any)[0, 1],
    where={N: [2]},
    note="After eq. 7.4: T = V + VG₀V, to second order in V. The text calls that the lowest order.",
)

notes.definition("7.5", "T_v ≡ (1 - V_v G₀)⁻¹ V_v")

# From here to eq. 7.6, and in the integral equations, H₀ enters only through G₀, which is then any matrix.
g_0 = MatrixSymbol("G_0", 3, 3)
P_n, P_x = projector("P_n", first), projector("P_x", second)
T = scattering_matrix("T", V, g_0)
T_n, T_x = scattering_matrix("T^n", V_n, g_0), scattering_matrix("T_x", V_x, g_0)

notes.equation(
    "text.site-scattering",
    T_x,
    InverseWithin(second, one - V_x * g_0) * V_x,
    note="After eq. 7.5: the scattering matrix of a site lies on that site, and needs only its states.",
)


def T_addition(round_trip):
    return T_n + (one + T_n * g_0) * P_x * Inverse(one - T_x * round_trip) * T_x * (one + g_0 * T_n)


notes.equation(
    "7.6",
    T,
    T_addition(g_0 * T_n * g_0),
    note="Tⁿ⁺¹ is the scattering matrix of the whole potential, by its definition.",
)

G_n = Named("G^n", InverseWithin(first, E * one - H))
G_x = Named("G_x", InverseWithin(second, E * one - H))
leaving, returning = (one + G_n * H_0) * P_x * Inverse(one - G_x * H_0 * G_n * H_0), one + H_0 * G_n
notes.equation(
    "7.7",
    G,
    G_n + leaving * P_x * returning,
    corrected=G_n + leaving * G_x * returning,
    severity="result",
    note="The second P_x should be G_x, as T_x stands there in eq. 7.6. As printed the two terms differ in "
    "dimension, and a site that is coupled to nothing gets the Green's function 1.",
)

notes.definition("7.8", "Gⁿ = (P_n (E - H) P_n)⁻¹", note="The inverse is taken among the first n sites.")

B, F = Named("B", P_n * H_0 * P_x), Named("F", P_x * H_0 * P_n)
Y = Named("Y", -(P_x * (E * one - H) * P_n + P_n * (E * one - H) * P_x + P_x * (E * one - H) * P_x))
any_B, any_F = P_n * MatrixSymbol("B", 3, 3) * P_x, P_x * MatrixSymbol("F", 3, 3) * P_n
site_energy = P_x * (E * one - H) * P_x
notes.equation(
    "text.woodbury-factors",
    Y,
    any_B * any_F,
    corrected=B + F - site_energy,
    severity="result",
    note="Before eq. 7.9: Y cannot be BF with B = P_n B P_x and F = P_x F P_n. Any such product lies among "
    "the first n sites, where Y is zero. It is the sum B + F - G_x⁻¹, with B = P_n H₀ P_x and F = P_x H₀ "
    "P_n.",
)
notes.equation(
    "7.9",
    G,
    G_n + (one + G_n * B) * InverseWithin(second, one - F * G_n * B) * (one + F * G_n),
    corrected=G_n + (one + G_n * B) * InverseWithin(second, site_energy - F * G_n * B) * (one + F * G_n),
    severity="result",
    note="The factors that the text asks for do not exist. The outer brackets force B = P_n H₀ P_x and "
    "F = P_x H₀ P_n, and the inverse must be taken on site x. Even then its 1 should be P_x (E - H) P_x, "
    "which makes this the corrected eq. 7.7.",
)

any_G_n = P_n * MatrixSymbol("G^n", 3, 3) * P_n
notes.equation(
    "7.10",
    T,
    T_addition(P_n * any_G_n * T_x * any_G_n * P_n),
    corrected=T_addition(P_x * g_0 * T_n * g_0 * P_x),
    severity="result",
    note="The fault is in the sentence that defines BF as P_n Gⁿ T_x Gⁿ P_n. Then T_x BF is zero for any Gⁿ, "
    "and all repeated scattering is lost. With BF = P_x G₀ Tⁿ G₀ P_x this is eq. 7.6.",
)

notes.definition("7.11", "A x = b", note="The form of a linear equation.")

notes.equation("7.12#G", (one - G_0 * V) * G, G_0)
notes.equation(
    "7.12#T",
    (one - V * G_0) * (V + V * G * V),
    V,
    note="Eq. 7.13. It would restate the definition of T, so T is taken as V + VGV.",
)

T_sites = Named("T'", T_n + T_x)
hops = Named("G_0'", g_0 - P_n * g_0 * P_n - P_x * g_0 * P_x)
notes.equation(
    "7.14",
    T - T_sites * hops * T * hops * T_sites,
    T_sites + T_sites * hops * T_sites,
    note="On two sites. T' sums their scattering matrices, which the next sentence calls Green's functions.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
