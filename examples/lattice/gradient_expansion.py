"""From the saddle points of the lattice model to the sigma model with gradients, and its D.

`mended_model.py` gives Z = ⟨ [det M_f / det M_b]^N P ⟩. At large N each sector settles at a self-energy Σ,
and P is all that joins them. With one sector retarded and the other advanced, P is the determinant of the
diffusion operator -iω + Dk². With two fermions the same saddle point is a sphere, and a slow twist of it has
the action

    S = (πν/4) Σ Tr[D (∇Q)² + 2iω ΛQ],    Q² = 1,

where the sum is over sites, and ν = Nγ / πξ² is the density of states of one. This is the known
sigma model of Wegner and of Efetov, and nothing here is new.
"""

import numpy as np
from sympy import (
    Determinant,
    I,
    ImmutableMatrix,
    Integral,
    Inverse,
    KroneckerDelta,
    MatrixSymbol,
    Mod,
    Product,
    Rational,
    Sum,
    Trace,
    atan,
    cos,
    diag,
    exp,
    eye,
    im,
    log,
    pi,
    re,
    sin,
    sqrt,
    symbols,
)
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.physics.matrices import msigma

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import (
    Expansion,
    GeneratingFunction,
    HermitianIntegral,
    IndexedMatrix,
    Variation,
    WickAverage,
)
from sigmacheck.theory import wegner

notes = Derivation("The sigma model with gradients")

N, V = symbols("N V", integer=True, positive=True)
x, y, m, n, i, j = symbols("x y m n i j", integer=True)
xi, gamma = symbols("xi gamma", positive=True)
p, k, s, t, omega = symbols("p k s t omega", real=True)
z, z1, z2 = symbols("z z_1 z_2")
δ = KroneckerDelta


def matrix(entry):
    return IndexedMatrix(entry, (x, y, V))


def with_flavours(entry):
    return IndexedMatrix(entry, (x, y, V), (i, j, 2))


# 1. The saddle point. u is q_b for the boson and i q_f for the fermion, so the two weights are exp(∓N𝓛).
K = MatrixSymbol("K", V, V)
Sigma, first, second = (MatrixSymbol(name, V, 1) for name in ["Sigma", "a", "b"])
G = matrix((z - Sigma[x, 0]) * δ(x, y) - K[x, y]).inverse()
sites, pairs = [(x, 0, V - 1)], [(x, 0, V - 1), (y, 0, V - 1)]


def lagrangian(u):
    M = matrix((z - u[x, 0]) * δ(x, y) - K[x, y])
    return Sum(u[x, 0] ** 2, *sites) / (2 * xi**2) + log(Determinant(M))


def propagator(row, column):
    return MatrixElement(G, row, column)


notes.equation(
    "saddle",
    Variation(lagrangian(Sigma + t * first), t),
    Sum(first[x, 0] * (Sigma[x, 0] / xi**2 - propagator(x, x)), *sites),
    where={V: [1, 2, 3]},
    note="Both sectors are stationary where Σ(x) = ξ² G(x, x), with G = (z - K - Σ)⁻¹ for any K. This is the "
    "equation that `wegner.green` solves. In a band it has a retarded and an advanced solution.",
)
notes.equation(
    "hessian",
    Variation(lagrangian(Sigma + s * first + t * second), s, t),
    Sum(first[x, 0] * (δ(x, y) / xi**2 - propagator(x, y) * propagator(y, x)) * second[y, 0], *pairs),
    where={V: [1, 2, 3]},
    note="So each real field gives det(1 - ξ²T)^(-1/2), with T(x, y) = G(x, y) G(y, x). P gives "
    "det(1 - ξ²T) with one G from each sector. If the sectors are equal the three cancel, and Z is 1.",
)

# 2. P on a uniform ring, where a propagator is any function of the momentum 2πm/V.
g_b, g_f = MatrixSymbol("g_b", V, 1), MatrixSymbol("g_f", V, 1)


def in_space(g, distance):
    return Sum(g[m, 0] * exp(2 * pi * I * m * distance / V), (m, 0, V - 1)) / V


T = Sum(g_b[Mod(m + n, V), 0] * g_f[m, 0], (m, 0, V - 1)) / V
notes.equation(
    "modes",
    Determinant(matrix(δ(x, y) - xi**2 * in_space(g_b, x - y) * in_space(g_f, y - x))),
    Product(1 - xi**2 * T, (n, 0, V - 1)),
    where={V: [2, 3, 4]},
    note="The limit of P is the product of 1 - ξ²T(k) over the momenta, where T(k) is the mean of "
    "G_b(p + k) G_f(p).",
)

# 3. The slow modes. Σ is Re Σ ∓ iγ, and e is E - Re Σ - ε(p). Two orders in k see only the value, the slope v
# and the curvature w of a band, so the parabola stands for any band near any momentum, which is put at 0.
e, v, w = symbols("e v w", real=True)
Sigma_R, Sigma_A, level = symbols("Sigma_R Sigma_A epsilon")
G_R, G_A = 1 / (z + omega - level - Sigma_R), 1 / (z - level - Sigma_A)
notes.equation(
    "no-mass",
    xi**2 * G_R * G_A,
    (xi**2 * G_A - xi**2 * G_R) / (omega + Sigma_A - Sigma_R),
    follows="saddle",
    note="The mean of ξ²G over p is Σ. So 1 - ξ²T(0) = ω / (ω + Σ_A - Σ_R), which tends to -iω/2γ. At ω = 0 "
    "this says that ξ² ⟨|G|²⟩ = 1.",
)


def detuning(momentum):
    return e - v * momentum - w * momentum**2 / 2


def retarded(momentum):
    return 1 / (detuning(momentum) + I * gamma)


def advanced(momentum):
    return 1 / (detuning(momentum) - I * gamma)


def slope(f):
    """A derivative in p. It has no mean over the Brillouin zone."""
    return Variation(f, p)


# The mean of this over p is the D of `wegner.diffusion_constant`.
D_at_p = gamma * xi**2 * v**2 / (e**2 + gamma**2) ** 2
velocity = v + w * p
drift = I * (atan(detuning(p) / gamma) / gamma + retarded(p)) / (2 * gamma)

notes.equation(
    "diffuson",
    xi**2 * Expansion((retarded(0) - retarded(t * k)) * advanced(0), t, 2),
    D_at_p * k**2 / (2 * gamma)
    - xi**2 * slope(k * drift + k**2 / 2 * velocity * retarded(p) ** 2 * advanced(p)),
    follows=["modes", "no-mass"],
    note="To second order in k, 1 - ξ²T(k) = (-iω + Dk²) / 2γ. So the anticommuting fields are the "
    "diffusons, and P is the determinant of the diffusion operator.",
)

# 4. Two fermions. Their field is a Hermitian 2×2 matrix on each site, and there is no P.
H, Q = MatrixSymbol("H", V * N, V * N), MatrixSymbol("Q", 2 * V, 2 * V)
h = IndexedMatrix(K[x, y] * δ(m, n), (x, y, V), (m, n, N)) + H
energies = with_flavours(((z1 * δ(i, 0) + z2 * δ(i, 1)) * δ(x, y) - K[x, y]) * δ(i, j))
weight = (N**2 / (2 * pi**2 * xi**4)) ** V * exp(-N * Trace(Q * Q) / (2 * xi**2))
notes.equation(
    "two-fermions",
    WickAverage(GeneratingFunction([z1, z2], [], h), H, xi**2 / N, V),
    HermitianIntegral(weight * Determinant(energies - I * Q) ** N, Q, V),
    where={(V, N): [(1, 2), (2, 1), (2, 2)]},
    note="The fermions' half of the model, with a matrix in the place of q_f.",
)

theta, phi = symbols("theta phi", real=True)
Lambda = ImmutableMatrix(msigma(3))


def sphere(polar, azimuth):
    """Every Hermitian Q with Q² = 1 and Tr Q = 0."""
    across = cos(azimuth) * msigma(1) + sin(azimuth) * msigma(2)
    return ImmutableMatrix(cos(polar) * Lambda + sin(polar) * across)


notes.equation(
    "sphere",
    Inverse(e * eye(2) + I * gamma * sphere(theta, phi)),
    (e * eye(2) - I * gamma * sphere(theta, phi)) / (e**2 + gamma**2),
    follows=["two-fermions", "no-mass"],
    note="As ξ² ⟨|G|²⟩ = 1, the self-energy Re Σ - iγQ is a saddle point for every Q on the sphere. The "
    "Gaussian weight is the same all over it, so a field that stays on it has the action -N Tr ln alone.",
)


def block(up, down):
    """The determinant that joins two momenta, whose detunings are `up` and `down`."""
    return Determinant(ImmutableMatrix(diag(up, down) + I * gamma * sphere(theta, 0)))


def twisted(up, down):
    return -N * log(block(up, down))


# A spiral: Q keeps the angle θ to Λ, and turns about it by k = 2π/V from one site to the next.
spiral = MatrixElement(sphere(theta, 2 * pi * x / V), i, j) * δ(x, y)
detunings = MatrixSymbol("e", V, 1)
notes.equation(
    "spiral",
    Determinant(with_flavours(in_space(detunings, x - y) * δ(i, j) + I * gamma * spiral)),
    Product(block(detunings[Mod(n - 1, V), 0], detunings[n, 0]), (n, 0, V - 1)),
    where={V: [2, 3, 4]},
    scope="one turn round a ring",
    follows="sphere",
    note="A spiral of any angle joins each momentum p only to p + k, so its determinant is known exactly.",
)

nu = N * gamma / (pi * xi**2)
gradient = ImmutableMatrix(sphere(theta, k * s).diff(s).subs(s, 0))
small_twist = twisted(detuning(-t * k / 2), detuning(t * k / 2)) - twisted(e, e)
tilt = -I * cos(theta) * atan(detuning(p) / gamma)
bend = velocity * detuning(p) / (4 * (detuning(p) ** 2 + gamma**2))
notes.equation(
    "stiffness",
    Expansion(small_twist, t, 2),
    pi * nu / 4 * D_at_p * Trace(gradient**2) + N * slope(k * tilt + k**2 * bend),
    follows="spiral",
    note="To second order in k, and at every θ, the action of a site is (πν/4) D Tr(∇Q)², with the same D. "
    "The first order has no mean for any e, γ and θ, so leaving the sphere could gain only the order k⁴.",
)
notes.equation(
    "frequency",
    Expansion(twisted(e + t * omega / 2, e - t * omega / 2) - twisted(e, e), t, 1),
    pi * nu / 4 * 2 * I * omega * Trace(Lambda * sphere(theta, phi)) * xi**2 / (e**2 + gamma**2),
    follows="sphere",
    note="The energies are E ± ω/2. The mean of the last factor is ξ² ⟨|G|²⟩, which is 1.",
)


# 5. The number. On the band 2 cos p, choose the centre E - Re Σ and the width γ. The mean of G over p is
# `local`, and Σ = ξ² `local` then gives ξ and E.
def over_the_zone(f):
    return Integral(f, (p, -pi, pi)) / (2 * pi)


for centre, width in [(0, Rational(3, 2)), (Rational(6, 5), Rational(1, 2))]:
    energy = centre + I * width
    local = 1 / (sqrt(energy - 2) * sqrt(energy + 2))
    strength = -width / im(local)
    action = twisted(centre - 2 * cos(p - k / 2), centre - 2 * cos(p + k / 2))
    per_gradient = Variation(action, k, k) / 2 / (pi * nu / 4 * Trace(gradient.subs(k, 1) ** 2))
    E = centre + strength * re(local)
    notes.equation(
        f"D#E = {float(E):.2f}",
        over_the_zone(per_gradient.subs({gamma: width, xi: sqrt(strength)})),
        float(wegner.diffusion_constant(float(E), lambda p: 2 * np.cos(p), scale=float(sqrt(strength)))),
        where={theta: (0.2, 3)},
        scope=f"the band 2 cos p, at E = {float(E):.3f} and ξ = {float(sqrt(strength)):.3f}",
        follows="stiffness",
        note="The stiffness of the spiral, from its determinant, against `wegner.diffusion_constant`.",
    )


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
