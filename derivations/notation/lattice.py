"""The symbols, the lattices and the band that the scripts for sections 6.4 and 6.5 share.

Identities between operators are proved on rings of two and three sites. Approximations are measured on
the band E(p) = E₀p²/2, the thesis's own model, in one and in three dimensions.
"""

from sympy import I, Matrix, Rational, diag, sign, symbols

from sigmacheck.steps import Element, Operator, ParabolicBand, Ring, Tr, TrLn

nu, xi, kappa, alpha = symbols("nu xi kappa alpha", positive=True)
Delta, Delta_f, Delta_b = symbols("Delta Delta_f Delta_b", positive=True)
D, Df, Db, Ebar_f, Ebar_b = symbols("D D_f D_b Ebar_f Ebar_b", real=True)
V, Ib = symbols("V I_b", integer=True, positive=True)
s1, s2, L1, L2 = symbols("s_1 s_2 L_1 L_2", integer=True, nonzero=True)
SIGNS = [1, -1]
half = Rational(1, 2)

# These count powers of whatever is small, and mark the directions in which 𝓛 is differentiated.
h, h1, h2 = symbols("h h_1 h_2", real=True)

# The Lagrangian lives on two sites. K is minus their Laplacian, with the hopping as the unit of energy.
ring = Ring(2)
K = ring.invariant("K", [0, 4])
grad = ring.difference

# Momentum has a direction from three sites on. This K has any spectrum, so no parity symmetry.
triangle = Ring(3)
levels = symbols("epsilon_0:3", positive=True)
K_triangle = triangle.invariant("K", levels)


def fermionic(name, *diagonal):
    return Operator(name, diag(*diagonal), i=len(diagonal))


def bosonic(name, *diagonal):
    return Operator(name, diag(*diagonal), j=len(diagonal))


def uniform(name, operator):
    """The field that is `operator` at every site."""
    return ring.field(name, [operator.matrix] * ring.sites, **operator.sizes)


def at_one_site(name, **flavour):
    """Any 2×2 matrix at the first site. What is linear in a field needs no more, for the sites are alike."""
    entries = Matrix(2, 2, symbols(f"{name}_(0:2)(0:2)", real=True))
    return ring.field(name, [entries, diag(0, 0)], **flavour)


def G(energy, X, kinetic=K):
    """The Green's function of eqs. 6.68 and 6.70."""
    return (energy - kinetic + I * xi * X) ** -1


def lagrangian(Qf, QbL, Ef, Eb, J=0, alpha=alpha):
    """Eq. 6.66, as a function of Q_b L. Each trace runs over the indices that occur in it."""
    return (
        -nu * xi / 2 * Tr(Qf**2)
        + nu * xi * (1 - alpha) * TrLn(Ef - K + I * xi * Qf)
        - nu * xi / 2 * Tr(QbL * QbL)
        + I * nu * Tr(QbL * (Eb - K - J))
        + nu * xi * kappa * (1 - alpha) * TrLn(QbL)
        + nu * xi * alpha / Ib * TrLn(Ef - K + I * xi * (Qf + QbL))
        + half * nu * Df / 2 * Tr(grad(Qf) * grad(Qf))
        + half * nu * Db / 2 * Tr(grad(QbL) * grad(QbL))
    )


def off_diagonal(name, lattice, **flavour):
    """A 2×2 field with any entries off its diagonal, and none on it."""
    blocks = [symbols(f"{name}_{x}_up {name}_{x}_down", real=True) for x in range(lattice.sites)]
    return lattice.field(name, [[[0, up], [down, 0]] for up, down in blocks], **flavour)


flavours = range(2)
pairs = [(i1, i2) for i1 in flavours for i2 in flavours]


def by_momentum(A1, A2, loop):
    """∫ dᴰt/(2π)ᴰ Σ A¹(i₁i₂, t) A²(i₂i₁, -t) loop(i₁, i₂, t) on three sites, where t counts their modes."""
    modes = [(t, triangle.fourier(A1, t), triangle.fourier(A2, -t)) for t in triangle.modes]
    terms = (
        Element(A, i1, i2) * Element(B, i2, i1) * loop(i1, i2, t) for t, A, B in modes for i1, i2 in pairs
    )
    return sum(terms) / V


# The splittings of the energies have no trace. In the basis where Q_0f is diagonal, ω_f is not.
w1, w2, w3, w_b, J_1, J_2 = symbols("omega_1:4 omega_b J_1 J_2", real=True)
omega_f = uniform("omega_f", Operator("omega_f", Matrix([[w1, w2], [w3, -w1]]), i=2))
omega_b = bosonic("omega_b", w_b, -w_b)
source = ring.field("J", [diag(J_1, J_2), diag(0, 0)], j=2)

# The band.
E, E0, epsilon = symbols("Ebar E_0 epsilon", positive=True)
dimension = symbols("dimension", integer=True, positive=True)
band = ParabolicBand(E0, dimension)
on_the_band = {dimension: [1, 3]}
level_spacing = {Delta: 1 / band.level_density(E)}


def Theta(product):
    """The thesis's step, which is 1 for opposite signs and 0 for equal ones, as it says above eq. 6.104."""
    return (1 - sign(product)) / 2
