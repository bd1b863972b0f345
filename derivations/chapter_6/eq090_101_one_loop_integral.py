"""Section 6.5.4: the one-loop integral M, and the diffusion constant that is read off it."""

from notation.lattice import (
    E0,
    SIGNS,
    D,
    Delta,
    E,
    Theta,
    V,
    band,
    dimension,
    epsilon,
    h,
    half,
    level_spacing,
    levels,
    on_the_band,
    s1,
    s2,
    triangle,
    xi,
)
from sympy import Abs, DiracDelta, I, Integral, Matrix, Rational, cos, hessian, oo, pi, sign, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Expansion, PoleIntegral, Variation

notes = Derivation("The one-loop integral")

E1, E2, I1, I2, omega, k, p, d, u, w = symbols("E_1 E_2 I_1 I_2 omega k p d u w", real=True)
a1, a2 = symbols("a_1 a_2", positive=True)
z1, z2 = E1 + I * xi * I1, E2 + I * xi * I2
eta = E1 - E2 + I * xi * (I1 - I2)
G1, G2 = 1 / (z1 - epsilon), 1 / (z2 - epsilon)
M = band.loop(z1, z2, k)

# Energies near E, and self-energies of any signs. The diffusive limit is ξ → 0.
near_E = level_spacing | {E1: E + omega / 2, E2: E - omega / 2, I1: s1 * a1, I2: s2 * a2}
any_signs = on_the_band | {s1: SIGNS, s2: [-1, 1]}
opposite_signs = on_the_band | {s1: [1], s2: [-1]}

# With ω and k scaled so, their terms are of relative size ξ^(2/3), and an error of order ξ resolves them.
# The error is measured against 1/Δξ because M is claimed to vanish when the signs are equal.
slow = {
    "limit": (xi, 0),
    "given": near_E | {omega: w * xi ** Rational(5, 3), k: u * xi ** Rational(4, 3)},
    "relative_to": 1 / (Delta * xi),
}

shells = [(levels[n], levels[(n + 1) % 3], levels[(n - 1) % 3]) for n in triangle.modes]
on_shell = sum(
    DiracDelta(epsilon - here) / ((z1 - epsilon - (ahead - epsilon)) * (z2 - epsilon - (behind - epsilon)))
    for here, ahead, behind in shells
)
notes.equation(
    "6.90",
    sum(1 / ((z1 - ahead) * (z2 - behind)) for _, ahead, behind in shells) / V,
    Integral(on_shell / V, (epsilon, 0, oo)),
    where={V: [3]},
    scope="a ring of 3 sites",
    note="The first line defines M. The second is checked on a ring, with k its least momentum.",
)

M_6_91 = 2 * I * pi * sign(I1) * Theta(I1 * I2) / (Delta * eta)
notes.asymptotic(
    "6.91",
    band.loop(z1, z2, 0),
    M_6_91,
    **(slow | {"given": near_E | {omega: w * xi}}),
    where=any_signs,
    note="Θ(I₁I₂) is 1 for opposite signs and 0 for equal ones: the sentence before needs that, and the one "
    "above eq. 6.104 states it. With the usual step function this and the later loop formulas are false.",
)
notes.equation(
    "6.91#flat",
    PoleIntegral(G1 * G2 / Delta, (epsilon, -oo, oo)),
    M_6_91,
    given={I1: s1 * a1, I2: s2 * a2},
    where={s1: SIGNS, s2: SIGNS},
    note="It is valid for any ω, as the text says, when Δ does not depend on the energy.",
)

k_squared_term = 2 * pi**2 * Theta(I1 * I2) / (xi * Delta**2 * (I1 - I2) ** 2) * k**2 * d
notes.definition("6.92", k_squared_term, note="d is whatever makes this the term of M in k² at ω = 0.")


def curvature(first, second):
    """The coefficient of k² in M."""
    return half * Variation(band.loop(first, second, h), h, h)


def first_order(diffusion):
    """Eq. 6.93 with d, and eq. 6.101 with D."""
    leading = 2 * pi * Theta(I1 * I2) / (Delta * xi * Abs(I1 - I2))
    slope = 2 * pi * Theta(I1 * I2) / (Delta * xi**2 * (I1 - I2) ** 2)
    return leading + slope * (pi * xi * diffusion / Delta * k**2 + I * sign(I1) * (E1 - E2))


d_6_92 = curvature(E + I * xi * I1, E + I * xi * I2) * k**2 * d / k_squared_term
notes.asymptotic(
    "6.93",
    M,
    first_order(d_6_92),
    **(slow | {"given": slow["given"] | {s2: -s1}}),
    where=on_the_band | {s1: SIGNS},
    note="For opposite signs; eq. 6.101 has equal ones too. The term in k² is right by the definition of d, "
    "so this tests the other two.",
)

# The expansion in k, under the integral sign, for a band in two dimensions that has no symmetry.

px, py, kx, ky, c1, c2, c3 = symbols("p_x p_y k_x k_y c_1 c_2 c_3", real=True)
crooked = c1 * px**2 + c2 * px * py**2 + c3 * cos(px + 2 * py)
one_band = "one family of bands in two dimensions"
small_k = h * Matrix([kx, ky])
drift = Matrix([crooked]).jacobian([px, py]).dot(small_k)
bending = small_k.dot(hessian(crooked, [px, py]) * small_k)
E_plus, E_minus = (crooked.xreplace({px: px + s * h * kx, py: py + s * h * ky}) for s in SIGNS)
integrand = 1 / ((z1 - E_plus) * (z2 - E_minus))
to_second_order = {"limit": (h, 0), "order": 3, "given": {epsilon: crooked}}

series1 = G1 + G1 * (E_plus - epsilon) * G1 + G1 * (E_plus - epsilon) * G1 * (E_plus - epsilon) * G1
series2 = G2 + G2 * (E_minus - epsilon) * G2 + G2 * (E_minus - epsilon) * G2 * (E_minus - epsilon) * G2
notes.asymptotic(
    "6.94",
    integrand,
    series1**-1 * series2**-1,
    corrected=series1 * series2,
    severity="misprint",
    **to_second_order,
    scope=one_band,
    note="Each bracket is already the expanded propagator, and must not be inverted. Eq. 6.96 is right "
    "without the inverses. The integrands are compared.",
)

E_6_95 = (crooked + drift + half * bending).xreplace({h: 1})
notes.equation(
    "6.95",
    Expansion(E_minus, h, 2),
    E_6_95,
    corrected=(Expansion(E_plus, h, 2), E_6_95),
    severity="misprint",
    scope=one_band,
    note="E(p - k) on the left should be E(p + k), which the right side expands. Eq. 6.96 uses the right "
    "signs.",
)


def bracket(bending, drift_squared, drift):
    """What eqs. 6.96 and 6.98 integrate, given k·∇∇E·k, (∇E·k)² and ∇E·k or their averages."""
    return (
        G1 * G2
        + half * (G1**2 * G2 + G1 * G2**2) * bending
        + (G1**3 * G2 + G1 * G2**3 - G1**2 * G2**2) * drift_squared
        + (G1**2 * G2 - G1 * G2**2) * drift
    )


notes.asymptotic(
    "6.96",
    integrand,
    bracket(bending, drift**2, drift),
    **to_second_order,
    scope=one_band,
    note="The integrands are compared.",
)
notes.definition(
    "6.97", note="⟨O⟩ is the mean of O(p) over the shell E(p) = ε. The display writes both E and ε."
)

# Back on the parabolic band, with k along the component p.

kinetic = E0 * p**2 / 2
density = band.level_density(epsilon)
mean_bending, mean_velocity_squared, mean_velocity = (
    band.average(quantity, p, epsilon)
    for quantity in (kinetic.diff(p, 2), kinetic.diff(p) ** 2, kinetic.diff(p))
)


def over_energy(function):
    return PoleIntegral(function, (epsilon, 0, oo))


notes.asymptotic(
    "6.98",
    M,
    over_energy(density * bracket(k**2 * mean_bending, k**2 * mean_velocity_squared, k * mean_velocity)),
    limit=(k, 0),
    order=3,
    given=near_E,
    where=any_signs,
)

f1, f2 = density * mean_bending, density * mean_velocity_squared
M0 = over_energy(density * G1 * G2)
M1 = over_energy(f1 * (G1**2 * G2 + G1 * G2**2))
M2 = over_energy(f2 * (G1**3 * G2 + G1 * G2**3 - G1**2 * G2**2))


def at(energy, function, derivatives=0):
    return function.diff(epsilon, derivatives).xreplace({epsilon: energy})


def residue(pole, gap):
    """That of the integrand of M₂, with the derivatives of the Green's functions kept."""
    return at(pole, f2, 2) / (2 * gap) - 2 * at(pole, f2, 1) / gap**2 + 4 * at(pole, f2) / gap**3


M1_6_99 = -2 * pi * I / eta * at(z1, f1, 1)
M2_6_99 = pi * I / eta * at(z1, f2, 2)
contour = {"limit": (xi, 0), "given": near_E | {omega: w * xi}, "where": opposite_signs}
notes.asymptotic(
    "6.99#M2",
    M2,
    M2_6_99,
    corrected=2 * pi * I * residue(z1, eta),
    severity="result",
    order=3,
    **contour,
    note="M₂ has lost its largest terms. "
    "It should be 2πi (4f/η³ - 2f′/η² + f″/2η), with η = E₁ - E₂ + iξ(I₁ - I₂), f(ε) = Δ⁻¹⟨v²⟩ and v "
    "one component of ∇E. In the diffusive limit, which closes the contour, the neglected terms are the "
    "large ones: the kept term is smaller than the largest by (ξI/E)².",
)
notes.asymptotic(
    "6.99#strong",
    M2,
    M2_6_99,
    corrected=pi * I * (residue(z1, eta) - residue(z2, -eta)),
    severity="result",
    **(contour | {"limit": (xi, oo), "given": near_E | {omega: 0}}),
    note="The text justifies the neglect by the opposite limit, E ≪ ξI. M₂ is false there too, and is held "
    "against its exact value on the band.",
)
notes.asymptotic("6.99#M0", M0, 2 * pi * I / eta * at(z1, density), **contour, note="For ξI ≪ E.")
notes.asymptotic(
    "6.99#M1",
    M1,
    M1_6_99,
    **contour,
    note="For ξI ≪ E. M₃ needs no check: ⟨∇E⟩ vanishes on every closed shell.",
)

# The diffusion constant. It is negative, as exp 𝓛 needs if it is to suppress gradients.

D_true = -4 * Delta * at(E, mean_velocity_squared) / (pi * xi**2 * Abs(I1 - I2))
D_6_100 = Delta / (2 * pi) * Abs(I1 - I2) * Delta * (-at(E, f1, 1) + Delta / (pi * xi) * at(E, f2, 2))
per_D = M_6_91 * pi / (Delta * Abs(I1 - I2))
notes.asymptotic(
    "6.100#D",
    curvature(z1, z2) / per_D,
    D_6_100,
    corrected=D_true,
    severity="result",
    limit=(xi, 0),
    relative_to=D_6_100,
    given=near_E | {omega: 0, a2: a1},
    where=opposite_signs | {dimension: [3]},
    follows="6.99#M2",
    derived=(M1_6_99 / 2 + M2_6_99) / per_D,
    note="D should be -4Δ⟨v²⟩ / (πξ² |I₁ - I₂|), with v one component of ∇E. Eq. 6.99 gives D = 0, for its "
    "two terms cancel on any band. Only a stray Δ/πξ keeps the printed D from vanishing. The check takes "
    "the D that the first line needs, at ω = 0 and I₂ = -I₁ as at the saddle point, and measures the error "
    "against the printed D, the smaller side, so that this factor shows.",
)

with_true_D = slow | {"given": slow["given"] | {D: D_true}, "where": any_signs}
notes.asymptotic(
    "6.100#M",
    M,
    M_6_91 * (1 + pi * D * k**2 / (Delta * Abs(I1 - I2))),
    **with_true_D,
    note="With D corrected.",
)
notes.asymptotic(
    "6.101",
    M,
    first_order(D_6_100),
    corrected=first_order(D_true),
    severity="inherited",
    **slow,
    where=opposite_signs | {dimension: [3]},
    follows="6.100#D",
    derived=first_order(D_6_100),
    note="D is that of eq. 6.100, which the text offers here as its result. Only afterwards does it ask "
    "that D be taken as a phenomenological constant.",
)
notes.asymptotic(
    "6.101#constant", M, first_order(D), **with_true_D, note="With the true D, for all signs and both bands."
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
