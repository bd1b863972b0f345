"""Section 6.5.3: the Lagrangian of an extended system, expanded to second order about its saddle point."""

from notation.lattice import (
    Db,
    Delta_b,
    Df,
    Ebar_b,
    Ebar_f,
    G,
    Ib,
    K,
    K_triangle,
    V,
    alpha,
    at_one_site,
    bosonic,
    by_momentum,
    fermionic,
    flavours,
    grad,
    h,
    h1,
    h2,
    half,
    kappa,
    lagrangian,
    levels,
    nu,
    off_diagonal,
    omega_b,
    omega_f,
    pairs,
    ring,
    source,
    triangle,
    uniform,
    xi,
)
from sympy import I, pi, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Expansion, Tr, TrLn, Variation

notes = Derivation("The Hessian of the extended theory")

# The saddle point has the form of eq. 6.83, in the basis where it is diagonal.
size_q, size_p = symbols("q p", positive=True)
q, p, signs = (size_q, -size_q), (size_p, size_p), (1, -1)
L = bosonic("L", *signs)
Q0f, Q0b = uniform("Q_0f", fermionic("q", *q)), uniform("Q_0b", bosonic("p", *p))
bosonic_spacing = {kappa: (pi * xi / Delta_b) ** 2}

# The expansion, with a single boson, for which L = 1 and ω_b = 0.

Qf, Qb, J = ring.field("Qtilde_f", i=2), ring.field("Qtilde_b", j=1), ring.field("J", j=1)
saddle_b = uniform("Q_0b", bosonic("p", size_p))


def displaced(f=0, b=0, E=0, source=0):
    return lagrangian(Q0f + f * Qf, saddle_b + b * Qb, Ebar_f + E * omega_f, Ebar_b, source * J)


# Below eq. 6.86 the text takes the terms in ω_f alone into 𝓛₀, whose eq. 6.85 has Ê_f to all orders.
L_0 = displaced(source=1) + Variation(displaced(E=h), h) + half * Variation(displaced(E=h), h, h)
L_6_84 = (
    L_0
    + I * nu * Tr(Qb * -J)
    + Variation(displaced(E=h1, f=h2), h1, h2)
    + Variation(displaced(b=h), h)
    + Variation(displaced(f=h), h)
    + half * Variation(displaced(b=h), h, h)
    + half * Variation(displaced(f=h), h, h)
    + Variation(displaced(b=h1, f=h2), h1, h2)
)
second_order = Expansion(displaced(h, h, h, h), h, 2)
notes.asymptotic(
    "6.84",
    second_order,
    L_6_84,
    limit=(alpha, 0),
    where={Ib: [1]},
    note="It leaves out d²𝓛/dÊ_f d(Q_b L), which is of order α. Below eq. 6.86 the text drops all such terms "
    "and sets α = 0, so this is read as an approximation. With one boson, the L that the first derivative in "
    "Q_b lacks does not show.",
)
notes.equation(
    "6.84#remainder",
    second_order,
    L_6_84 + Variation(displaced(E=h1, b=h2), h1, h2),
    where={Ib: [1]},
    note="Not printed: with that one term it is exact at every α.",
)

# The zero modes.


def L_6_85(Q0f, Q0bL, Ef):
    return (
        -nu * xi / 2 * Tr(Q0f**2)
        + nu * xi * (1 - alpha) * TrLn(Ef + I * xi * Q0f)
        - nu * xi / 2 * Tr(Q0bL * Q0bL)
        + I * nu * xi * Tr(Q0bL * (omega_b - source) / xi)
        + nu * xi * (1 - alpha) * (pi * xi / Delta_b) ** 2 * TrLn(Q0bL)
        + nu * xi * alpha / Ib * TrLn(Ef + I * xi * (Q0f + Q0bL))
    )


# The shift that makes b = 0 cancels Ē_b against K in the bosonic trace. One fermion shows the error.
centred = {"given": bosonic_spacing | {Ebar_b: K.matrix[0, 0]}, "where": {Ib: [2]}}
saddle_f = uniform("Q_0f", fermionic("q", size_q))
notes.equation(
    "6.85",
    lagrangian(saddle_f, Q0b * L, Ebar_f, Ebar_b + omega_b, source),
    L_6_85(saddle_f, Q0b * L, Ebar_f),
    corrected=L_6_85(saddle_f, Q0b * L, Ebar_f - K),
    severity="result",
    **centred,
    note="Ê_f should be Ê_f - K in both logarithms: a uniform Q still leaves a trace over all momenta. "
    "Without K, eq. 6.83 is not stationary. The display is read as the claim that this is eq. 6.66 at the "
    "zero modes.",
)

# The Hessian. `eigenvalues` is what the sums over j run through: q as printed, and p in truth.


def GG(first, second, X):
    return Tr(first * G(Ebar_f, X) * second * G(Ebar_f, X))


def shifted_GG(first, second, eigenvalues):
    return sum(GG(first, second, Q0f + eigenvalues[j] * signs[j]) for j in flavours)


def hessian(f=0, b=0, E=0):
    return Variation(lagrangian(Q0f + f, Q0b * L + b, Ebar_f + E, Ebar_b), h1, h2)


def in_E_and_Qf(eigenvalues):
    unshifted = -I * nu * xi**2 * (1 - alpha) * GG(f1, omega_f, Q0f)
    return unshifted - I * nu * xi**2 * alpha / Ib * shifted_GG(f1, omega_f, eigenvalues)


def in_Qf_twice(eigenvalues):
    return (
        -nu * xi * Tr(f1 * f2)
        + nu * Df / 2 * Tr(grad(f1) * grad(f2))
        + nu * xi**3 * (1 - alpha) * GG(f1, f2, Q0f)
        + nu * xi**3 * alpha / Ib * shifted_GG(f1, f2, eigenvalues)
    )


f1, f2 = at_one_site("delta_1", i=2), ring.field("delta_2", i=2)
b1, b2 = at_one_site("delta_1b", j=2), ring.field("delta_2b", j=2)
slip = "A slip of the pen, which the text repeats: q_j L_j should be p_j L_j."

notes.equation(
    "6.86#Ef",
    hessian(f=h1 * f1, E=h2 * omega_f),
    in_E_and_Qf(q),
    corrected=in_E_and_Qf(p),
    severity="misprint",
    where={Ib: [2]},
    note=slip,
)
notes.equation(
    "6.86#ff",
    hessian(f=h1 * f1 + h2 * f2),
    in_Qf_twice(q),
    corrected=in_Qf_twice(p),
    severity="misprint",
    where={Ib: [2]},
    note=slip,
)
notes.equation(
    "6.86#bf",
    hessian(f=h1 * f1, b=h2 * b2),
    nu * xi**3 * alpha / Ib * sum(GG(f1.block("i", i, i), b2, q[i] + Q0b * L) for i in flavours),
    where={Ib: [2]},
)
notes.equation(
    "6.86#bb",
    hessian(b=h1 * b1 + h2 * b2),
    -nu * xi * Tr(b1 * b2)
    - pi**2 * nu * xi**3 / Delta_b**2 * (1 - alpha) * Tr(b1 * (Q0b * L) ** -1 * b2 * (Q0b * L) ** -1)
    + nu * Db / 2 * Tr(grad(b1) * grad(b2))
    + nu * xi**3 * alpha / Ib * sum(GG(b1, b2, q[i] + Q0b * L) for i in flavours),
    given=bosonic_spacing,
    where={Ib: [2]},
)

# The fluctuations at α = 0.


def L_6_87(Qf, Qb, GG):
    """The terms that couple Q̃ to a source, and those quadratic in Q̃. GG(A¹, A²) is Tr(A¹ G A² G)."""
    coupling = I * nu * Tr(Qb * L * (omega_b - source)) - I * nu * xi**2 * GG(Qf, omega_f)
    quadratic = (
        -nu * xi * Tr(Qf * Qf)
        + nu * Df / 2 * Tr(grad(Qf) * grad(Qf))
        + nu * xi**3 * GG(Qf, Qf)
        - nu * xi * Tr(Qb * L * Qb * L)
        - nu * xi * Tr(Qb * Qb)
        + nu * Db / 2 * Tr(grad(Qb * L) * grad(Qb * L))
    )
    return coupling, quadratic


def split(Qf, Qb):
    return lagrangian(Qf, Qb * L, Ebar_f + h * omega_f, Ebar_b + h * omega_b, h * source, alpha=0)


Qb = ring.field("Qtilde_b", j=2)
coupling, quadratic = L_6_87(Qf, Qb, lambda first, second: GG(first, second, Q0f))
notes.equation(
    "6.87",
    half * Variation(split(Q0f + h * Qf, Q0b + h * Qb) - split(Q0f, Q0b), h, h),
    coupling + quadratic,
    corrected=coupling + quadratic / 2,
    severity="slip",
    given={kappa: size_p**2},
    note="Every term quadratic in Q̃ has lost the 1/2 that eq. 6.84 gives it. In the check, both sides are "
    "𝓛_σ - 𝓛₀, whose first order vanishes at the saddle point. The error of eq. 6.86 does not "
    "reach this at α = 0. Tr(Q̃Q̃), printed without a label, is read as fermionic.",
)

# The trace with two Green's functions.

A1, A2 = ring.field("A_1", i=2), ring.field("A_2", i=2)
notes.equation(
    "6.88",
    GG(A1, A2, Q0f),
    sum(
        Tr(A1.block("i", i1, i2) * G(Ebar_f, q[i2]) * A2.block("i", i2, i1) * G(Ebar_f, q[i1]))
        for i1, i2 in pairs
    ),
    note="The sum over sites is implied on the right.",
)

# By eq. 6.88 the entries do not mix, and those on the diagonal are the case q₁ = q₂ of those off it.
A1, A2 = off_diagonal("A_1", triangle, i=2), off_diagonal("A_2", triangle, i=2)
any_q = symbols("q_1 q_2", real=True)
G_f = G(Ebar_f, fermionic("Q_0f", *any_q), K_triangle)


def G_diagonal(i, w):
    return 1 / (Ebar_f - levels[w % triangle.sites] + I * xi * any_q[i])


def loop(i1, i2, t):
    return sum(G_diagonal(i2, w) * G_diagonal(i1, w - t) for w in triangle.modes) / V


notes.equation(
    "6.89",
    Tr(A1 * G_f * A2 * G_f),
    by_momentum(A1, A2, loop),
    where={V: [3]},
    note="The last line, with A(t) = Σ exp(itx) A(x) and each momentum integral a mean over the ring.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
