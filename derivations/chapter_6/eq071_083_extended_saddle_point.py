"""Section 6.5.2: the saddle-point equations of an extended system, and their roots."""

from notation.lattice import (
    L1,
    L2,
    SIGNS,
    Delta,
    Delta_b,
    Delta_f,
    E,
    Ebar_b,
    Ebar_f,
    G,
    Ib,
    K,
    K_triangle,
    V,
    alpha,
    band,
    bosonic,
    epsilon,
    fermionic,
    h,
    kappa,
    lagrangian,
    level_spacing,
    levels,
    nu,
    on_the_band,
    ring,
    s1,
    s2,
    uniform,
    xi,
)
from sympy import Abs, DiracDelta, I, Integral, Matrix, asin, diag, exp, im, oo, pi, sign, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Element, PoleIntegral, Variation

notes = Derivation("The saddle point of the extended theory")

q1, q2, p1, p2, K_xx, X, e = symbols("q_1 q_2 p_1 p_2 K_xx X e", real=True)

# The saddle-point equations for two fermions and two bosons, at i = j = 1. The right side of each must
# be its left side plus the derivative of 𝓛/νξ in that entry at one site.

q, p, pL = (q1, q2), (p1, p2), (p1 * L1, p2 * L2)
Q0f, Q0bL = uniform("Q_0f", fermionic("q", *q)), uniform("QL_0b", bosonic("pL", *pL))
one_entry = [diag(1, 0), diag(0, 0)]
delta_f, delta_b = ring.field("delta", one_entry, i=2), ring.field("delta", one_entry, j=2)
bare = I * Ebar_b / xi - I * K_xx / xi + kappa * (1 - alpha) / pL[0]


def on_ring(X):
    return Element(G(Ebar_f, X), 0, 0)


def q_6_71(G_xx):
    return I * xi * (1 - alpha) * G_xx(q1) + I * xi * alpha / Ib * sum(G_xx(q1 + pL_j) for pL_j in pL)


def pL_6_71(G_xx, eigenvalues):
    return bare + I * xi * alpha / Ib * sum(G_xx(value + pL[0]) for value in eigenvalues)


notes.equation(
    "6.71#fermionic",
    q1 + Variation(lagrangian(Q0f + h * delta_f, Q0bL, Ebar_f, Ebar_b), h) / (nu * xi),
    q_6_71(on_ring),
    where={Ib: [2], L1: [1], L2: [-1]},
)
notes.equation(
    "6.71#bosonic",
    pL[0] + Variation(lagrangian(Q0f, Q0bL + h * delta_b, Ebar_f, Ebar_b), h) / (nu * xi),
    pL_6_71(on_ring, p),
    corrected=pL_6_71(on_ring, q),
    severity="misprint",
    given={K_xx: K.matrix[0, 0]},
    where={Ib: [2], L1: SIGNS, L2: [-1]},
    note="A slip of the pen: p_i + p_j L_j should be q_i + p_j L_j, as it is again in eq. 6.77.",
)

# The diagonal element of the Green's function. On a ring ∫ dᴰp/(2π)ᴰ is the mean over its V momenta.

G_yy = Element(G(Ebar_f, X, K_triangle), 0, 0)
propagator = 1 / (Ebar_f - epsilon + I * xi * X)
inverse_spacing = sum(DiracDelta(epsilon - level) for level in levels) / V

notes.equation(
    "6.72",
    G_yy,
    sum(1 / (Ebar_f - level + I * xi * X) for level in levels) / V,
    where={V: [3]},
    scope="a ring of 3 sites",
)
notes.equation(
    "6.72",
    G_yy,
    Integral(propagator * inverse_spacing, (epsilon, 0, oo)),
    where={V: [3]},
    scope="a ring of 3 sites",
)
notes.definition("6.73", inverse_spacing, note="Δ⁻¹ is the density of kinetic energies per site.")
notes.equation(
    "6.74",
    im(G_yy, evaluate=False),
    Integral(inverse_spacing * im(propagator, evaluate=False), (epsilon, 0, oo)),
    where={V: [3]},
    scope="a ring of 3 sites",
)


def on_band(X):
    return band.green(E + I * xi * X)


diffusive = {"limit": (xi, 0), "given": level_spacing}
lorentzian = -xi * X / ((E - e + I * xi * X) * (E - e - I * xi * X))
whole_line = PoleIntegral(band.level_density(Abs(e)) * lorentzian, (e, -oo, oo))
notes.asymptotic(
    "6.75",
    im(on_band(X), evaluate=False),
    whole_line / 2,
    corrected=whole_line,
    severity="slip",
    **diffusive,
    where=on_the_band,
    note="The factor 1/2 must go. The integrand has just been said to vanish at negative energies, so "
    "extending the range does not double the integral. It would be right at Ē_f = 0, which the text says "
    "may be chosen. But that is against |ξX| ≪ Ē_f, and eq. 6.76 would then be twice too large.",
)
notes.asymptotic(
    "6.76",
    on_band(X),
    -I * pi / Delta * sign(X),
    **diffusive,
    where=on_the_band,
    note="The text shifts the real part away. In one dimension it vanishes by itself; in three, the infinite "
    "constant that it tends to is subtracted.",
)

# The equations in the diffusive limit. Errors are measured against ξ/Δ, the size of what G contributes.

weight = pi * xi * alpha / (Ib * Delta)
by_6_77 = Matrix(
    [
        pi * xi * (1 - alpha) / Delta * sign(q1) + weight * sum(sign(q1 + pL_j) for pL_j in pL),
        bare + weight * sum(sign(q_i + pL[0]) for q_i in q),
    ]
)
by_6_78 = Matrix([pi * xi / Delta * sign(q1), bare + weight * sum(sign(q_i) for q_i in q)])
two_bosons = {Ib: [2], L1: SIGNS, L2: [-1]}

notes.asymptotic(
    "6.77",
    Matrix([q_6_71(on_band), pL_6_71(on_band, q)]),
    by_6_77,
    **diffusive,
    relative_to=xi / Delta,
    where=on_the_band | two_bosons,
    scope="two fermions",
)
notes.asymptotic(
    "6.78",
    by_6_77,
    by_6_78,
    limit=(alpha, 0),
    relative_to=xi / Delta,
    where=two_bosons,
    scope="two fermions",
    note="Made 'without any good justification'. Section 6.5.3 claims that it costs terms of order α.",
)
size = symbols("q", positive=True)
notes.equation(
    "6.78#harmless",
    by_6_77,
    by_6_78,
    given={q1: s1 * size, q2: -size},
    where=two_bosons | {s1: SIGNS, p1: (0, size), p2: (0, size)},
    scope="two fermions",
    note="It costs nothing while every p_j is below every |q_i|, as it is when Δ_b = Δ_f.",
)

# The roots. Each is put into its equation.

notes.equation("6.79", by_6_78[0], q1, given={q1: s1 * pi * xi / Delta}, where={s1: SIGNS})

b, phi = symbols("b phi", real=True)
b_6_80 = Ebar_b / xi - K_xx / xi - I * weight * sum(sign(q_i) for q_i in q)
radius = sqrt(kappa * (1 - alpha))
either_root = {s1: SIGNS, alpha: (0, 1)}


def quadratic(pL, b):
    return pL**2 - I * b * pL - kappa * (1 - alpha)


def root(b):
    return I * b + s1 * sqrt(kappa * (1 - alpha) - b**2)


notes.equation(
    "6.80",
    quadratic(root(b), b),
    0,
    corrected=(quadratic(root(b / 2), b), 0),
    severity="slip",
    where=either_root,
    note="The roots of the stated quadratic have b/2 in both places where b is printed.",
)
notes.equation(
    "6.80#quadratic",
    pL[0] * (pL[0] - by_6_78[1]),
    quadratic(pL[0], b_6_80),
    where={Ib: [2], L1: SIGNS},
    scope="two fermions",
)
notes.equation(
    "6.81",
    root(b / 2),
    s1 * radius * exp(I * s1 * phi),
    corrected=s1 * radius * exp(I * s1 * asin(b / (2 * radius))),
    severity="inherited",
    given={phi: asin(b / radius)},
    where=either_root | {b: (-radius, radius)},
    follows="6.80",
    derived=root(b),
    note="sin φ should be b / 2√(κ(1 - α)), as it is in zero dimensions.",
)

# From here on b = 0: the energy is shifted to K_xx, and as many q_i are positive as negative.
centred = {Ebar_b: K_xx, q2: -q1}
notes.equation(
    "6.82",
    by_6_78,
    Matrix([q1, pL[0]]),
    given=centred | {q1: s1 * pi * xi / Delta, p1: s2 * radius / L1},
    where={Ib: [2], s1: SIGNS, s2: SIGNS, L1: SIGNS, alpha: (0, 1)},
    scope="two fermions",
    note="The text sets 'b = 1, φ = 0'. That is read as b = 0, which φ = 0 requires. So Σ sign qᵢ = 0, "
    "and I_f is even.",
)
notes.equation(
    "6.83",
    by_6_78,
    Matrix([q1, pL[0]]),
    given=centred
    | {kappa: (pi * xi / Delta_b) ** 2, Delta: Delta_f}
    | {q1: s1 * pi * xi / Delta_f, p1: pi * xi / Delta_b * sqrt(1 - alpha)},
    where={Ib: [2], s1: SIGNS, L1: SIGNS, alpha: (0, 1)},
    scope="two fermions",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
