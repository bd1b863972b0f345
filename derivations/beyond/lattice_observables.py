"""Beyond the thesis: the Green's function, its covariance and the diffusion constant of an extended system.

Everything follows from the fermionic part of eq. 6.61, in which the kinetic term is exact. Its saddle
point is Q = iξ g, with g the diagonal of G = (z - K - ξ²g)⁻¹.
"""

from functools import partial

import numpy as np
from notation.gue import ADVANCED, RETARDED, N, half, xi
from sympy import (
    Derivative,
    I,
    ImmutableMatrix,
    Sum,
    cos,
    diag,
    exp,
    eye,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from sigmacheck import Derivation, estimate
from sigmacheck.cli import main
from sigmacheck.ensembles import Wegner
from sigmacheck.steps import MeanTraces, Operator, Tr, TrLn, Variation
from sigmacheck.theory import wegner

notes = Derivation("An extended system")

z1, z2 = symbols("z_1 z_2")
s, t = symbols("s t", real=True)

# Any two sites, and two fermions with the energies z₁ and z₂.
hopping = ImmutableMatrix(2, 2, symbols("K_11 K_12 K_21 K_22"))
K, z = Operator("K", hopping, v=2), Operator("z", diag(z1, z2), i=2)
g = ImmutableMatrix(2, 2, lambda v, i: symbols(f"g_{v}{i}"))
inverses = (energy * eye(2) - hopping - xi**2 * diag(*g[:, i]) for i, energy in enumerate((z1, z2)))
G1, G2 = (ImmutableMatrix([[d, -b], [-c, a]]) / (a * d - b * c) for a, b, c, d in inverses)
saddle = Operator("Q_0", I * xi * diag(*g), v=2, i=2)


def lagrangian(Q):
    return -N / 2 * Tr(Q**2) + N * TrLn(z - K + I * xi * Q)


def entry(v, i1, i2):
    return Operator(
        "delta", ImmutableMatrix(4, 4, lambda a, b: int((a, b) == (2 * v + i1, 2 * v + i2))), v=2, i=2
    )


notes.equation(
    "lattice.1",
    Variation(lagrangian(saddle + t * entry(0, 0, 0)), t),
    I * N * xi * (G1[0, 0] - g[0, 0]),
    note="The saddle point is where g is the diagonal of G, at each site.",
)
notes.equation(
    "lattice.2",
    ImmutableMatrix(
        2, 2, lambda x, y: Variation(lagrangian(saddle + s * entry(x, 1, 0) + t * entry(y, 0, 1)), s, t)
    ),
    ImmutableMatrix(2, 2, lambda x, y: -N * (int(x == y) - xi**2 * G1[x, y] * G2[y, x])),
    note="The modes that join the two fermions have the Hessian -N(1 - ξ²T), with "
    "T(x, y) = G₁(x, y) G₂(y, x). Their Gaussian integral gives 1 / det(1 - ξ²T).",
)

# On one site u = ξg solves z = ξ(u + 1/u), inside the unit disc.
u1, u2 = symbols("u_1 u_2")
r1, r2, theta1, theta2 = symbols("r_1 r_2 theta_1 theta_2", positive=True)
one_site = {
    "limit": (N, oo),
    "order": 2,
    "given": {
        z1: xi * (u1 + 1 / u1),
        z2: xi * (u2 + 1 / u2),
        u1: r1 * exp(-I * theta1),
        u2: r2 * exp(I * theta2),
    },
    "where": {r1: (0.4, 0.7), r2: (0.4, 0.7), theta1: (1, 2), theta2: (1, 2)},
}
first, second = (z1, RETARDED), (z2, ADVANCED)
notes.asymptotic("lattice.3", MeanTraces([first], N, xi) / N, u1 / xi, **one_site, note="The saddle point.")
notes.asymptotic(
    "lattice.4",
    MeanTraces([first, second], N, xi) - MeanTraces([first], N, xi) * MeanTraces([second], N, xi),
    1 / (1 - u1 * u2) ** 2 / (xi * (1 - u1**-2)) / (xi * (1 - u2**-2)),
    **one_site,
    note="The covariance of two traces is -∂₁∂₂ ln det(1 - ξ²T), here against the exact one.",
)

hop = np.roll(np.eye(6), 1, axis=0)
ring, energies = (hop + hop.T) / 2, (0.2 + 0.3j, -0.1 - 0.3j)
notes.sampled(
    "sampled.covariance",
    partial(estimate.green_correlator, Wegner(ring, 8), *energies, 1500, connected=True),
    wegner.covariance(*energies, ring),
    note="The same on a ring of six sites at N = 8, where the finite size costs far less than an error bar.",
)

# A band E(p) = 2k cos p. The self-energies are Σ_R and Σ_A, and T(q) is the mean of G_R(p + q) G_A(p).
p, q, E, omega = symbols("p q E omega", real=True)
k, gamma, D, L, time = symbols("k gamma D L time", positive=True)
level, Sigma_R, Sigma_A = symbols("level Sigma_R Sigma_A")

G_R, G_A = 1 / (E + omega - level - Sigma_R), 1 / (E - level - Sigma_A)
notes.equation(
    "diffusion.1",
    G_R * G_A,
    (G_A - G_R) / (omega + Sigma_A - Sigma_R),
    note="The mean of ξ²G is Σ. So 1 - ξ²T(0) = ω / (ω + 2iγ), where -γ is Im Σ_R: the mode has no mass.",
)


def retarded(momentum):
    return 1 / (E - 2 * k * cos(momentum) + I * gamma)


advanced = 1 / (E - 2 * k * cos(p) - I * gamma)
notes.equation(
    "diffusion.2",
    Variation(retarded(p + q) * advanced, q, q),
    Derivative(Derivative(retarded(p), p) * advanced, p) - (2 * k * sin(p) * retarded(p) * advanced) ** 2,
    note="The total derivative has no mean. So 1 - ξ²T(q) = (-iω + Dq²) / 2γ, with D = γξ² ⟨v² |G|⁴⟩.",
)

m = symbols("m", integer=True)
notes.equation(
    "diffusion.3",
    Sum(exp(-D * (pi * m / L) ** 2 * time), (m, 0, oo)),
    half + L / sqrt(pi * D * time) * (half + Sum(exp(-((m * L) ** 2) / (D * time)), (m, 1, oo))),
    where={D: (0.5, 2), L: (1, 3), time: (0.2, 3)},
    note="The form factor of an open chain, over that of the GUE. The left side tends to 1 after the "
    "Thouless time, and the right side to Altshuler and Shklovskii's L / √(4πDt) before it.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
