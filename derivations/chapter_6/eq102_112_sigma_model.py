"""Sections 6.5.5 and 6.5.6: from the one-loop integral to the final sigma model."""

from eq084_089_extended_hessian import L_6_85, L_6_87, L, centred
from eq090_101_one_loop_integral import E1, E2, I1, I2, D_true, M, first_order, k, u
from notation.lattice import (
    SIGNS,
    D,
    Db,
    Delta,
    Delta_b,
    Df,
    E,
    Ebar_b,
    Ebar_f,
    Ib,
    K,
    Theta,
    V,
    alpha,
    band,
    bosonic,
    by_momentum,
    fermionic,
    grad,
    lagrangian,
    level_spacing,
    nu,
    off_diagonal,
    omega_b,
    omega_f,
    on_the_band,
    pairs,
    ring,
    s1,
    s2,
    source,
    uniform,
    xi,
)
from sympy import Abs, Function, I, Matrix, Rational, exp, log, oo, pi, sign, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral, Ring, Tr, TrLn

notes = Derivation("The sigma model")

spacing, Ec = symbols("a E_c", positive=True)
size = pi * xi / Delta
at_the_saddle = {E1: E, E2: E, I1: s1 * size, I2: s2 * size}
D_saddle = D_true.xreplace({I1: size, I2: -size})

# The self-energy is now of order ξ². At momenta of order ξ^(5/2) the term in D is of relative size ξ,
# and an error of order ξ² resolves it.
slow = {"limit": (xi, 0), "order": 2, "relative_to": xi**-2}
wave_number = u * xi ** Rational(5, 2)

M_6_102 = Theta(s1 * s2) * xi**-2 * (1 + D * k**2 / (2 * xi))
notes.equation("6.102", first_order(D), M_6_102, given=at_the_saddle | {s2: -s1}, where={s1: SIGNS})
notes.asymptotic(
    "6.102#band",
    M,
    M_6_102,
    **slow,
    given=level_spacing | at_the_saddle | {D: D_saddle, k: wave_number},
    where=on_the_band | {s1: SIGNS, s2: [-1, 1]},
    note="From here on D is a constant, and its value the corrected one of eq. 6.100.",
)

# A¹ and A² are any fields with the momenta 0 and ±t: those that three points, a apart, can carry.

waves = Ring(3, spacing)
A1, A2 = waves.field("A_1", i=2), waves.field("A_2", i=2)
s = (1, -1)
S = fermionic("S", *s)
z = [E + I * xi * s_i * size for s_i in s]
true_trace = by_momentum(A1, A2, lambda i1, i2, t: band.loop(z[i2], z[i1], waves.momentum(t) / 2))
long_waves = slow | {
    "given": level_spacing | {D: D_saddle / 4, spacing: 1 / Abs(wave_number)},
    "where": on_the_band | {V: [3]},
}

trace_6_103 = xi**-2 * by_momentum(
    A1, A2, lambda i1, i2, t: Theta(s[i1] * s[i2]) * (1 + D * waves.momentum(t) ** 2 / (2 * xi))
)
notes.asymptotic(
    "6.103",
    true_trace,
    trace_6_103,
    **long_waves,
    note="The left side is eq. 6.89 on the band. D is the corrected one over 4, since k = t/2.",
)

notes.definition("6.104", S.matrix, note="S is the diagonal matrix of the signs s(i).")


def trace_6_105(denominator):
    modes = [(waves.momentum(t), waves.fourier(A1, t), waves.fourier(A2, -t)) for t in waves.modes]
    terms = ((1 + D * t**2 / denominator) * (Tr(A * B) - Tr(A * S * B * S)) for t, A, B in modes)
    return sum(terms) / (2 * xi**2 * V)


notes.equation(
    "6.105",
    trace_6_103,
    trace_6_105(pi * xi),
    corrected=trace_6_105(2 * xi),
    severity="misprint",
    where={V: [3]},
    note="Dt²/πξ should be Dt²/2ξ, as it is again in eq. 6.106. The left side is eq. 6.103.",
)


def trace_6_106(A1, A2, grad=grad):
    uniform_part = Tr(A1 * A2 - A1 * S * A2 * S) / (2 * xi**2)
    return uniform_part + D / (4 * xi**3) * Tr(grad(A1) * grad(A2) - grad(A1) * S * grad(A2) * S)


notes.equation("6.106", trace_6_103, trace_6_106(A1, A2, waves.gradient), where={V: [3]})
notes.asymptotic(
    "6.106#band",
    true_trace,
    trace_6_106(A1, A2, waves.gradient),
    **long_waves,
    note="D is the corrected one of eq. 6.100, over 4.",
)

# The Lagrangian of the fluctuations. Each side below is 𝓛_σ - 𝓛₀.


def true_fluctuations(Qf, Qb):
    """Eq. 6.87 as corrected, with eq. 6.106 for its traces."""
    coupling, quadratic = L_6_87(Qf, Qb, trace_6_106)
    return coupling + quadratic / 2


def L_6_107(Qf, Qb):
    coupling = I * nu * Tr(Qb * L * (omega_b - source)) - I * nu / 2 * Tr(Qf * omega_f - Qf * S * omega_f * S)
    quadratic = (
        nu * Db / 2 * Tr(grad(Qb * L) * grad(Qb * L))
        + nu * D / 4 * Tr(grad(Qf) * grad(Qf) - grad(Qf) * S * grad(Qf) * S)
        + nu * Df / 2 * Tr(grad(Qf) * grad(Qf))
        - nu * xi * Tr(Qb * Qb + Qb * L * Qb * L)
        - nu * xi / 2 * Tr(Qf * Qf + Qf * S * Qf * S)
    )
    return coupling, quadratic


Qf, Qb = ring.field("Qtilde_f", i=2), ring.field("Qtilde_b", j=2)
coupling, quadratic = L_6_107(Qf, Qb)
notes.equation(
    "6.107",
    true_fluctuations(Qf, Qb),
    coupling + quadratic,
    corrected=coupling + quadratic / 2,
    severity="inherited",
    follows="6.87",
    derived=sum(L_6_87(Qf, Qb, trace_6_106)),
    note="The masses and the gradient terms are all twice too large.",
)


def hermitian(name, size):
    """A Hermitian matrix, and the real numbers that it is made of."""
    x = Matrix(size, size, lambda a, b: symbols(f"{name}_{a}{b}", real=True))
    upper = x.upper_triangular(1) + I * x.lower_triangular(-1).T
    return upper + upper.H + Matrix.diag(*x.diagonal()), list(x)


entries = [hermitian(name, 2)[0] for name in ("x", "y")]
Qf, signs = ring.field("Qtilde_f", entries, i=2), (s1, s2)
any_S = fermionic("S", *signs)
mass_term = -nu * xi / 2 * Tr(Qf * Qf + Qf * any_S * Qf * any_S)
squares = sum((1 + signs[i1] * signs[i2]) * Abs(Q[i1, i2]) ** 2 for Q in entries for i1, i2 in pairs)
notes.equation(
    "6.108",
    mass_term,
    -nu * xi / 2 * squares,
    where={s1: SIGNS, s2: SIGNS},
    note="The text offers it as the mass term of eq. 6.107 written out, and so it is. That term is twice too "
    "large, which is charged to eq. 6.87.",
)


def Z_of_one_site(*s):
    """Entries between equal signs have the mass ξ of eq. 6.108, and the others have E_c in its place."""
    Q, variables = hermitian("x", len(s))
    masses = Matrix(*Q.shape, lambda a, b: xi * (1 + s[a] * s[b]) + Ec * (1 - s[a] * s[b]))
    exponent = -nu / 2 * sum(mass * Abs(entry) ** 2 for mass, entry in zip(masses, Q, strict=True))
    return GaussianIntegral(exp(exponent), *((x, -oo, oo) for x in variables))


trace_S = s1 + s2 + 2
notes.equation(
    "6.109",
    V * log(Z_of_one_site(s1, s2, 1, 1) / Z_of_one_site(-1, -1, 1, 1)),
    -V / 8 * trace_S**2 * log(xi / Ec),
    corrected=-V / 4 * trace_S**2 * log(xi / Ec),
    severity="slip",
    where={s1: SIGNS, s2: SIGNS},
    scope="four fermions, on sites that do not couple",
    note="V/8 should be V/4, on the text's own estimate that every other variable has the mass E_c. A site "
    "has (I_f² + (Tr S)²)/2 massive real variables, twice what the text counts. Its conclusion, the least "
    "|Tr S|, stands. The check compares ln Z with its value at Tr S = 0, for four fermions.",
)

# To first order, the saddle-point manifold leaves only the entries between opposite signs.

Qf, Qb = off_diagonal("Qtilde_f", ring, i=2), off_diagonal("Qtilde_b", ring, j=2)
coupling = I * nu * Tr(Qb * L * (omega_b - source)) - I * nu * Tr(Qf * omega_f)
stiffness_f, stiffness_b = Tr(grad(Qf) * grad(Qf)), Tr(grad(Qb * L) * grad(Qb * L))

gradients_6_110 = nu * Db / 2 * stiffness_b + nu * (D + Df) / 2 * stiffness_f
notes.equation(
    "6.110",
    true_fluctuations(Qf, Qb),
    coupling + gradients_6_110,
    corrected=coupling + gradients_6_110 / 2,
    severity="inherited",
    follows="6.107",
    derived=sum(L_6_107(Qf, Qb)),
    note="Both gradient terms should have ν/4, as they do in eq. 6.66. Checked for Q̃ in the tangent space "
    "of the saddle-point manifold.",
)

D_total = symbols("D_total", real=True)
notes.equation(
    "6.111#fluctuations",
    true_fluctuations(Qf, Qb),
    coupling + nu * D_total / 2 * stiffness_b + nu * D_total / 2 * stiffness_f,
    given={Db: 2 * D_total, Df: 2 * D_total - D},
    note="The text calls its diffusion constants phenomenological, so this D is a new, free one. It absorbs "
    "the factor 2 of eq. 6.110. This part grants that the two fields share it.",
)

q, p1, p2 = symbols("q p_1 p_2", positive=True)
Qf, QbL = uniform("Q_f", fermionic("q", q)), uniform("Q_b", bosonic("p", p1, p2)) * L


def L_6_111(Ef):
    return (
        -nu * xi / 2 * Tr(Qf**2)
        + nu * xi * (1 - alpha) * TrLn(Ef + I * xi * Qf)
        - nu * xi / 2 * Tr(QbL * QbL)
        + I * nu * Tr(QbL * (omega_b - source))
        + nu * xi * (1 - alpha) * (pi * xi / Delta_b) ** 2 * TrLn(QbL)
        + nu * xi * alpha / Ib * TrLn(Ef + I * xi * Qf + I * xi * QbL)
    )


notes.equation(
    "6.111#uniform",
    lagrangian(Qf, QbL, Ebar_f, Ebar_b + omega_b, source),
    L_6_111(Ebar_f),
    corrected=L_6_111(Ebar_f - K),
    severity="inherited",
    **centred,
    follows="6.85",
    derived=L_6_85(Qf, QbL, Ebar_f),
    note="K is missing as in eq. 6.85. The measure has a misprint: one of its two dQ_b should be dQ_f.",
)


def tangent(name, **flavour):
    """A Hermitian field with entries between opposite signs only, and at the first site only."""
    entry = symbols(f"{name}_re", positive=True) + I * symbols(f"{name}_im", real=True)
    return ring.field(name, [[[0, entry], [entry.conjugate(), 0]], [[0, 0], [0, 0]]], **flavour)


Qf, Qb = tangent("Qtilde_f", i=2), tangent("Qtilde_b", j=2)
gradient_f, gradient_b = (nu * D_total / 2 * Tr(grad(Q) * grad(Q)) for Q in (Qf, Qb * L))
notes.equation(
    "6.111#stability",
    sign(gradient_f, evaluate=False),
    sign(gradient_b, evaluate=False),
    corrected=sign(-gradient_b, evaluate=False),
    severity="result",
    note="One D cannot serve both fields. Section 6.5.3 has every variation in space massive, so both "
    "gradient terms must lower 𝓛. But for Hermitian Q̃ along the saddle-point manifold their traces have "
    "opposite signs, and any real D but 0 makes one field unstable. The text takes the two constants equal "
    "as a liberty; they need opposite signs.",
)
notes.assumption(
    "6.111#product",
    reason="Z̄ is written as a product of two integrals, which the constraints on Q̃ still tie together. That "
    "is the model's definition, and nothing is computed from it.",
)

Str, nabla = Function("Str"), Function("nabla")
omega, Lambda, Q = symbols("omega Lambda Q")
notes.assumption(
    "6.112",
    I * pi * nu * omega / 2 * Str(Lambda * Q) + nu * pi * D / 4 * Str(nabla(Q) ** 2),
    reason="The supersymmetric sigma model, quoted from the literature for comparison. The thesis neither "
    "derives nor uses it, and does not define its Q and Λ.",
)

tau = symbols("tau", positive=True)
notes.equation(
    "text.scattering-time",
    xi * size,
    tau,
    corrected=1 / tau,
    severity="misprint",
    given={tau: Delta / (pi * xi**2)},
    note="A misprint in the list of assumptions that ends section 6.5: its four conditions on τ are "
    "conditions on 1/τ. They compare energies with the ξI of section 6.5.4, and the sentence before the list "
    "defines 1/τ as that energy.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
