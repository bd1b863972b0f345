"""Section 6.2.3: the generating function and its derivatives, for one Hamiltonian h = H + K.

The identities hold for any matrix, so h is any matrix on V sites with N states each.
"""

from notation.bosons import Ef, Ib, If, V, i1, i2, j1, j2, one_of
from notation.gue import N
from notation.indices import matrix, n1, n2, summed, v1, v2, v3, v4, δ
from sympy import Determinant, Eq, Function, Identity, MatrixSymbol, Product, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GeneratingFunction, LocalTrace, Variation, green

notes = Derivation("The generating function")

E, E1, E2, Ebar, Ebar1, Ebar2, t, u = symbols("E E_1 E_2 Ebar Ebar_1 Ebar_2 t u")
h, J = MatrixSymbol("h", N * V, N * V), MatrixSymbol("J", N * V, N * V)
J1, J2 = MatrixSymbol("J_1", N * V, N * V), MatrixSymbol("J_2", N * V, N * V)
one, Z_of = Identity(N * V), Function("Z")
n3, n4 = symbols("n_3 n_4", integer=True)


def Z(E, Ebar, J):
    return GeneratingFunction([E], [Ebar * one - J], h)


def Z_two(E1, Ebar1, J1, E2, Ebar2, J2):
    return GeneratingFunction([E1, E2], [Ebar1 * one - J1, Ebar2 * one - J2], h)


def element(operator, n, v, m, w):
    return operator[N * v + n, N * w + m]


def on_site(v):
    """The direction in which J(v) moves the source."""
    return matrix(δ(n1, n2) * δ(v1, v) * δ(v2, v), "vn")


notes.definition("6.13", Eq(Z_of(E, Ebar, symbols("J")), Z(E, Ebar, J), evaluate=False))

# The thesis's J(n₁n₂v₁v₂) is the element (n₃v₃, n₄v₄) here.
one_element = matrix(δ(n1, n3) * δ(v1, v3) * δ(n2, n4) * δ(v2, v4), "vn")
elements = {
    (N, V, n3, v3, n4, v4): [(1, 1, 0, 0, 0, 0), (1, 3, 0, 2, 0, 1), (3, 1, 1, 0, 1, 0), (2, 2, 1, 0, 0, 1)]
}
notes.equation(
    "6.14",
    Variation(Z(E, Ebar, J + t * one_element), t),
    Z(E, Ebar, J) * element(green(Ebar, h + J), n4, v4, n3, v3),
    where={(N, V, n3, v3, n4, v4): [*elements[N, V, n3, v3, n4, v4][:3], (2, 1, 0, 0, 1, 0)]},
)
notes.equation(
    "6.15",
    Variation(Z(E, E, t * one_element), t),
    element(green(E, h), n4, v4, n3, v3),
    where=elements,
    note="The last equality is the definition 6.8.",
)

sites = {(N, V, v3, v4): [(2, 1, 0, 0), (1, 3, 0, 2), (2, 2, 1, 1), (2, 2, 0, 1)]}


def Tr_G(energy, v):
    return LocalTrace(green(energy, h), v, N)


notes.equation("6.16", Variation(Z(E, E, t * on_site(v3)), t), Tr_G(E, v3), where=sites)

exchange = element(green(E, h), n2, v4, n1, v3) * element(green(E, h), n1, v3, n2, v4)
notes.equation(
    "6.17",
    Variation(Z(E, E, t * on_site(v3) + u * on_site(v4)), t, u),
    Tr_G(E, v3) * Tr_G(E, v4) + summed(exchange, n1, n2),
    where=sites,
)

notes.definition(
    "6.18",
    Eq(Z_of(E1, symbols("J_1"), E2, symbols("J_2")), Z_two(E1, Ebar1, J1, E2, Ebar2, J2), evaluate=False),
)
notes.equation(
    "6.19",
    Variation(Z_two(E1, E1, t * on_site(v3), E2, E2, u * on_site(v4)), t, u),
    Tr_G(E1, v3) * Tr_G(E2, v4),
    where=sites,
)


def shifted_energy(j, v):
    """Eᵇ - J, with a source for each boson and site."""
    return one_of([Ebar1, Ebar2], j) - MatrixSymbol("J", V, Ib)[v, j]


h_element = element(h, n1, v1, n2, v2)
same_state = δ(n1, n2) * δ(v1, v2)
notes.equation(
    "6.20",
    Product(GeneratingFunction([Ef(i1)], [], h), (i1, 0, If - 1))
    * Product(
        GeneratingFunction([], [matrix(shifted_energy(j1, v1) * same_state, "vn")], h), (j1, 0, Ib - 1)
    ),
    Determinant(matrix((Ef(i1) * same_state - h_element) * δ(i1, i2), "vni"))
    / Determinant(matrix((shifted_energy(j1, v1) * same_state - h_element) * δ(j1, j2), "vnj")),
    where={(N, V, If, Ib): [(2, 1, 1, 1), (1, 2, 2, 2), (2, 1, 3, 2)]},
    note="One determinant in the larger basis equals the product of the separate ones, as in eq. 6.18.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
