"""The mean of det(E_f - h) / det(E_b - h) on a lattice, as an exact integral over two real fields a site.

h = K ⊗ 1 + H has V sites with N orbitals each, and H holds a GUE matrix of the width ξ on each site. The
route is the usual one of the supersymmetric method, and nothing in it is new. It ends in

    Z = ⟨ [det M_f / det M_b]^N P ⟩,    M_b = E_b - K - q_b,    M_f = E_f - K - i q_f.

The steps take Im E_b > 0. The other sign is the complex conjugate.
"""

from functools import partial
from itertools import combinations, permutations

import numpy as np
from sympy import (
    Add,
    Determinant,
    I,
    Identity,
    ImmutableMatrix,
    Integral,
    KroneckerDelta,
    MatrixSymbol,
    Mul,
    Sum,
    Trace,
    conjugate,
    diag,
    exp,
    eye,
    oo,
    pi,
    sqrt,
    symbols,
    together,
)
from sympy.combinatorics import Permutation

from sigmacheck import Derivation, estimate
from sigmacheck.cli import main
from sigmacheck.ensembles import Wegner
from sigmacheck.steps import (
    Berezin,
    DeterminantRatio,
    Expansion,
    GaussianIntegral,
    GeneratingFunction,
    Grassmann,
    IndexedMatrix,
    Node,
    Variation,
    VectorIntegral,
    WickAverage,
)
from sigmacheck.theory import wegner

notes = Derivation("The lattice model, with the hopping in both sectors")

N, V = symbols("N V", integer=True, positive=True)
x, y, z, m, n, k = symbols("x y z m n k", integer=True)
xi, eta = symbols("xi eta", positive=True)
E, q_b, q_f, t = symbols("E q_b q_f t", real=True)
E_f, E_b = symbols("E_f E_b")
variance, δ = xi**2 / N, KroneckerDelta

S = MatrixSymbol("S", V, N)
psi, psibar, rho, rhobar = map(Grassmann, ["psi", "psibar", "rho", "rhobar"])
H, A, B = (MatrixSymbol(name, V * N, V * N) for name in "HAB")
M_f, G_b, G_f, C = (MatrixSymbol(name, V, V) for name in ["M_f", "G_b", "G_f", "C"])


def summed(term, *indices):
    """x, y and z run over the sites, and m and n over the orbitals."""
    return Sum(term, *((index, 0, (N if index in (m, n) else V) - 1) for index in indices))


def bosons(matrix):
    return summed(conjugate(S[x, m]) * matrix[N * x + m, N * y + n] * S[y, n], x, m, y, n)


def fermions(matrix):
    return summed(psi(x, m) * matrix[N * x + m, N * y + n] * psibar(y, n), x, m, y, n)


def on_every_orbital(matrix):
    return IndexedMatrix(matrix[x, y] * δ(m, n), (x, y, V), (m, n, N))


def over_bosons(f):
    return VectorIntegral(f, S) / (I * pi) ** (V * N)


def over_fermions(f):
    return Berezin(f, [psibar(x, n), psi(x, n)], (x, 0, V - 1), (n, 0, N - 1))


def over_rho(f, weight=None):
    """The Gaussian mean with ⟨ρ ρ̄⟩ = ξ²/N on each site, or the integral against another `weight`."""
    weight = weight or variance**V * exp(summed(rho(x) * rhobar(x), x) / variance)
    return Berezin(weight * f, [rhobar(x), rho(x)], (x, 0, V - 1))


def gaussian(q):
    return exp(-(q**2) / (2 * variance)) / sqrt(2 * pi * variance)


def over_fields(f, *fields):
    """The Gaussian mean over real fields of the variance ξ²/N."""
    return GaussianIntegral(Mul(*map(gaussian, fields)) * f, *((q, -oo, oo) for q in fields))


# A claim cannot have free Grassmann variables. An integral against every Gaussian fixes each component.
def probe_psi(f):
    return over_fermions(exp(fermions(B)) * f)


def probe_rho(f):
    return over_rho(f, exp(summed(rho(x) * C[x, y] * rhobar(y), x, y)))


SMALL = {(V, N): [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1)]}

h = A + A.adjoint()
one = Identity(V * N)
notes.equation(
    "vectors",
    GeneratingFunction([E_f], [E + I * eta], h),
    over_bosons(over_fermions(exp(I * bosons((E + I * eta) * one - h) + fermions(E_f * one - h)))),
    where={(V, N): [(1, 1), (1, 2), (2, 1), (3, 1)]},
    note="Both determinants as Gaussian integrals, for any Hermitian h.",
)

# On site z: the two squared lengths, and the two anticommuting overlaps.
length, pairs = summed(conjugate(S[z, n]) * S[z, n], n), summed(psi(z, n) * psibar(z, n), n)
alpha, alphabar = summed(S[z, n] * psi(z, n), n), summed(conjugate(S[z, n]) * psibar(z, n), n)
notes.equation(
    "average",
    probe_psi(WickAverage(exp(-I * bosons(H) - fermions(H)), H, variance, V)),
    probe_psi(exp(variance * summed(-(length**2) / 2 - pairs**2 / 2 + I * alpha * alphabar, z))),
    where=SMALL,
    note="The disorder leaves three quartic terms on each site. K has no part in this step.",
)

X = symbols("X", positive=True)
notes.equation(
    "decouple#bosons",
    exp(-variance * X**2 / 2),
    over_fields(exp(-I * q_b * X), q_b),
    note="X is the squared length of S on one site. The field shifts E_b along the real axis, so the "
    "integral over S still converges and may be done first.",
)
notes.equation(
    "decouple#fermions",
    probe_psi(exp(-variance * pairs.subs(z, 0) ** 2 / 2)),
    probe_psi(over_fields(exp(-I * q_f * pairs.subs(z, 0)), q_f)),
    where={V: [1], N: [1, 2, 3]},
    note="The same on each site for the fermions. This field shifts E_f along the imaginary axis.",
)
sources = summed(alpha * rhobar(z) - I * rho(z) * alphabar, z)
notes.equation(
    "decouple#mixed",
    probe_psi(exp(variance * summed(I * alpha * alphabar, z))),
    probe_psi(over_rho(exp(sources))),
    where=SMALL,
    note="The mixed term needs one pair of anticommuting fields on each site.",
)


def scattering(G):
    """The V×V matrix ρ G ρ̄, whose entries commute."""
    return IndexedMatrix(rho(x) * G[x, y] * rhobar(y), (x, y, V))


def boson_form(matrix):
    return summed(conjugate(S[x, n]) * matrix[x, y] * S[y, n], x, y, n)


def loops(G_b, G_f):
    """det(1 + G_b ρ G_f ρ̄)^(-N). The series of the logarithm ends, as each ρ can occur only once."""
    chain = IndexedMatrix(summed(G_b[x, z] * rho(z) * G_f[z, y] * rhobar(y), z), (x, y, V))
    return exp(N * Sum((-1) ** k * Trace(chain**k) / k, (k, 1, V)))


notes.equation(
    "fermions-out",
    probe_rho(over_fermions(exp(fermions(on_every_orbital(M_f)) + sources))),
    Determinant(M_f) ** N * probe_rho(exp(I * boson_form(scattering(M_f.inverse())))),
    where=SMALL,
    note="The fermions are Gaussian again, for any matrix M_f. Its inverse is G_f.",
)

R = MatrixSymbol("R", V, V)
M_b = R + R.adjoint() + I * eta * Identity(V)
notes.equation(
    "bosons-out",
    over_bosons(probe_rho(exp(I * boson_form(M_b) + I * boson_form(scattering(G_f))))),
    Determinant(M_b) ** -N * probe_rho(loops(M_b.inverse(), G_f)),
    where=SMALL,
    note="So are the bosons. M_b is any Hermitian matrix plus iη, and its inverse is G_b. The hopping stays "
    "in it, which is where the thesis's eq. 6.59 drops it.",
)


def shuffles(sites):
    """Each set of sites, with all its permutations."""
    for size in range(sites + 1):
        for chosen in combinations(range(sites), size):
            yield chosen, [Permutation(order, size=max(size, 1)) for order in permutations(range(size))]


def along(G, chosen, sigma):
    return Mul(*(G[site, chosen[sigma(place)]] for place, site in enumerate(chosen)))


class P(Node):
    """`P(G_b, G_f, N, ξ)`: a sum over the sets A of sites, and over two permutations of each."""

    def unfold(self):
        G_b, G_f, N, xi = self.args
        return Add(
            *(
                (-(xi**2) / N) ** len(chosen)
                * N ** ((sigma * tau).cycles if chosen else 0)
                * tau.signature()
                * along(G_b, chosen, sigma)
                * along(G_f, chosen, tau)
                for chosen, group in shuffles(G_b.rows)
                for sigma in group
                for tau in group
            )
        )

    def _latex(self, printer):
        return (
            r"\sum_A \left(-\frac{\xi^2}{N}\right)^{|A|} \sum_{\sigma, \tau \in S_A} "
            r"\operatorname{sgn}(\tau)\, N^{\operatorname{cycles}(\sigma\tau)} "
            r"\prod_{x \in A} G_b(x, \sigma x)\, G_f(x, \tau x)"
        )


notes.equation(
    "P",
    over_rho(loops(G_b, G_f)),
    P(G_b, G_f, N, xi),
    where={V: [1, 2, 3, 4]},
    follows=["fermions-out", "bosons-out"],
    note="The anticommuting fields, integrated out exactly, for every N. Each closed loop of alternating "
    "G_b and G_f carries one free orbital.",
)


class Differentiated(Node):
    """`Differentiated(G_b, M_f, N, ξ)` is det[δ(x, y) - (ξ²/N) G_b(x, y) ∂/∂M_f(x, y)] det(M_f)^N."""

    def unfold(self):
        G_b, M_f, N, xi = self.args
        sites, terms = M_f.rows, []
        shift = ImmutableMatrix(sites, sites, lambda x, y: symbols(f"s_{x}{y}"))
        for chosen, group in shuffles(sites):
            for sigma in group:
                moved = [shift[site, chosen[sigma(place)]] for place, site in enumerate(chosen)]
                power = Determinant(M_f + shift.subs({s: 0 for s in shift if s not in moved})) ** N
                weight = (-(xi**2) / N) ** len(chosen) * sigma.signature() * along(G_b, chosen, sigma)
                terms.append(weight * (Variation(power, *moved) if moved else power))
        return Add(*terms)

    def _latex(self, printer):
        return (
            r"\det\left[\delta_{xy} - \frac{\xi^2}{N} G_b(x, y) \frac{\partial}{\partial M_f(x, y)}\right] "
            r"(\det M_f)^N"
        )


notes.equation(
    "P-as-determinant",
    Determinant(M_f) ** N * P(G_b, M_f.inverse(), N, xi),
    Differentiated(G_b, M_f, N, xi),
    where={V: [1, 2, 3]},
    follows="P",
    note="So the integrand is a polynomial in q_f, with no pole where M_f is singular. "
    "`wegner.determinant_ratio` integrates this form.",
)

notes.asymptotic(
    "P-at-large-N",
    P(G_b, G_f, N, xi),
    Determinant(IndexedMatrix(δ(x, y) - xi**2 * G_b[x, y] * G_f[y, x], (x, y, V))),
    limit=(N, oo),
    order=1,
    where={V: [2, 3]},
    follows="P",
    note="The most loops are closed when τ undoes σ.",
)

# The whole formula, against routes that use no fields.
one_b, one_f = ImmutableMatrix([E_b - q_b]), ImmutableMatrix([E_f - I * q_f])
on_one_site = one_f[0] ** N / one_b[0] ** N * together(P(one_b.inv(), one_f.inv(), N, xi).unfold())
notes.equation(
    "Z#one-site",
    DeterminantRatio([E_f], [(E_b, 1)], N, xi),
    Integral(gaussian(q_b) * over_fields(on_one_site, q_f), (q_b, -oo, oo)),
    given={E_b: E + I * eta},
    where={N: [1, 2, 3]},
    scope="one site",
    note="Against Hermite polynomials.",
)

hopping = symbols("K", real=True)
K = ImmutableMatrix([[0, hopping], [hopping, 0]])
fields_b, fields_f = symbols("q_b0 q_b1", real=True), symbols("q_f0 q_f1", real=True)
weak_b, weak_f = E_b * eye(2) - K - t * diag(*fields_b), E_f * eye(2) - K - I * t * diag(*fields_f)
weak = (weak_f.det() / weak_b.det()) ** N * P(weak_b.inv(), weak_f.inv(), N, t * xi)
notes.equation(
    "Z#weak-disorder",
    WickAverage(
        Expansion(GeneratingFunction([E_f], [E_b], on_every_orbital(K) + t * H), t, 4), H, variance, V
    ),
    lambda: over_fields(Expansion(weak, t, 4).unfold(), *fields_b, *fields_f),
    where={V: [2], N: [1, 2]},
    scope="the terms up to ξ⁴",
    note="Against Wick's theorem for the determinants themselves. t counts the powers of ξ, and the fourth "
    "is the first to tell P from its limit.",
)

triangle = np.array([[0.5, 0.4j, 0.3], [-0.4j, -0.3, 0.7], [0.3, 0.7, 0]])
upper, lower = [0.6 - 0.2j], [0.1 + 0.9j]
notes.sampled(
    "Z#sampled",
    partial(estimate.determinant_ratio, Wegner(triangle, 2), upper, lower, 5000),
    complex(wegner.determinant_ratio(upper, lower, 2, triangle)),
    note="Against matrices, on three unequal sites with a flux, at N = 2.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
