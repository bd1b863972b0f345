"""Sections 6.2.4 and 6.2.5: the supersymmetric formula, and its average over the disorder."""

from notation.bosons import Eb, Ef, Ib, If, L, i1, i2, j1, j2, width
from notation.gue import LINE, J, N, half, xi
from notation.indices import (
    SLES,
    SLHS,
    SMALL,
    H,
    L_matrix,
    S,
    S_hat,
    S_hat_entry,
    Sstar,
    X,
    Z_bar,
    average,
    boson_constant,
    fermion_constant,
    in_vectors,
    kinetic,
    matrix,
    n1,
    n2,
    one_boson,
    over_fermions,
    potential,
    probed,
    psi,
    psi_hat,
    psibar,
    psiEpsi,
    psiHpsi,
    small_systems,
    summed,
    v1,
    v2,
    vectors,
    δ,
)
from sympy import (
    Derivative,
    Determinant,
    Eq,
    Function,
    I,
    Identity,
    MatrixSymbol,
    Product,
    Subs,
    Sum,
    Trace,
    exp,
    factorial,
    factorial2,
    im,
    pi,
    sign,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import (
    Berezin,
    Expansion,
    GaussianIntegral,
    GeneratingFunction,
    IndexedMatrix,
    Pairings,
    VectorIntegral,
)

notes = Derivation("The disorder average")

M, a = symbols("M a", integer=True, positive=True)
l = symbols("l", integer=True, nonnegative=True)
alpha, t = symbols("alpha t", real=True)
A, s = MatrixSymbol("A", M, M), MatrixSymbol("S", M, 1)
over_M = (n1, 0, M - 1), (n2, 0, M - 1)

fermions = exp(I / 2 * Sum(psi(n1) * A[n1, n2] * psibar(n2), *over_M))
notes.equation(
    "6.21",
    Determinant(A),
    (-2 * I) ** M * Berezin(fermions, [psibar(n1), psi(n1)], over_M[0]),
    where={M: range(1, 5)},
    note="The stated convention is read as ∏ dψ̄ₘ dψₘ, with the inner differential acting first.",
)

# Any matrix whose imaginary part is positive definite, in the basis where that part is diagonal.
widths = IndexedMatrix(width(n1) * δ(n1, n2), (n1, n2, M))
damped = A + A.adjoint() + I * widths
bosons = VectorIntegral(exp(I / 2 * Trace(s.T * damped * s.adjoint().T)), s)
notes.equation(
    "6.22",
    1 / Determinant(damped),
    (2 * pi * I) ** M * bosons,
    corrected=(2 * pi * I) ** -M * bosons,
    severity="misprint",
    where={M: range(1, 4)},
    note="(2πi)^M should be (2πi)^(-M). Eq. 6.23 has the right power, so the slip goes no further.",
)

# Any Hermitian potential that is local, in the place of H.
any_potential = matrix((H(n1, n2, v1) + H(n2, n1, v1).conjugate()) * δ(v1, v2), "vn")
h = any_potential + kinetic
exponent = I / 2 * (SLES - SLHS) + I / 2 * (psiEpsi - psiHpsi)
notes.equation(
    "6.23",
    Product(GeneratingFunction([Ef(i1)], [], h), (i1, 0, If - 1))
    * Product(GeneratingFunction([], [Eb(j1)], h), (j1, 0, Ib - 1)),
    boson_constant
    * fermion_constant
    * VectorIntegral(over_fermions(exp(exponent.xreplace({potential: any_potential}))), vectors),
    where=SMALL,
    note="Tr L runs over the boson index alone.",
)

# A change of the unit of energy multiplies every energy by λ. M stands for NV.
unit = symbols("lambda", positive=True)
E_f, E_b, field, new_E_b = symbols("E_f E_b S Eprime_b")


def quadratic_form(field, energy):
    return I / 2 * field * energy * field.conjugate()


def Z_in(unit):
    upper, lower = (Determinant(unit * (energy * Identity(M) - A)) for energy in (E_f, E_b))
    return upper**If / lower**Ib


notes.equation(
    "text.dimensions#Z",
    Z_in(unit),
    unit ** (M * (Ib - If)) * Z_in(1),
    corrected=unit ** (M * (If - Ib)) * Z_in(1),
    severity="slip",
    where={(M, If, Ib): [(1, 2, 1), (2, 3, 1), (2, 1, 2)]},
    note="After eq. 6.23, two dimensions are inverted. Z has that of an energy to the power NV(I_f - I_b).",
)
notes.equation(
    "text.dimensions#fields",
    quadratic_form(field, E_b),
    quadratic_form(unit**half * field, new_E_b),
    corrected=quadratic_form(unit**-half * field, new_E_b),
    severity="slip",
    given={new_E_b: unit * E_b},
    scope="one component of S",
    note="The exponents are pure numbers if S and ψ have the dimension 1/√energy. Nothing depends on either.",
)

notes.definition(
    "6.24",
    Eq(Function("L")(j1), sign(im(symbols("E_bj")))),
    note="A misprint: the boson index is printed as i on the left and on the energy, and as j in the delta. "
    "It is read as j throughout. L is diagonal in every index.",
)

W = SLHS + psiHpsi
TINY = small_systems((1, 1, 1, 1, -1), (1, 2, 1, 1, 1), (2, 1, 1, 1, -1))
notes.equation(
    "6.25",
    Expansion(average(probed(exp(-I / 2 * t * W))), t, 4),
    Sum((-I / 2) ** l / factorial(l) * average(probed(W**l)), (l, 0, 4)),
    where=TINY,
    note="Term by term up to l = 4: t counts the powers of H.",
)

notes.equation(
    "6.26",
    (-I / 2) ** (2 * l) / factorial(2 * l) * average(probed(W ** (2 * l))),
    Pairings(2 * l) / factorial(2 * l) * (-I / 2) ** (2 * l) * probed(average(W**2) ** l),
    where=TINY | {l: [2, 3]},
    note="Term by term against eq. 6.25. N_p is the true number of pairings, as the text defines it.",
)

few = {a: range(1, 6)}
derivative = Subs(Derivative(exp(J**2 / 2), (J, 2 * a)), J, 0)
sourced = GaussianIntegral(exp(-(alpha**2) / 2 + alpha * J), (alpha, *LINE))
second_line = (2 * pi) ** -half * Subs(Derivative(sourced, (J, 2 * a)), J, 0)
moment = (2 * pi) ** -half * GaussianIntegral(alpha ** (2 * a) * exp(-(alpha**2) / 2), (alpha, *LINE))
notes.equation(
    "6.27",
    moment,
    factorial(2 * a - 1),
    corrected=factorial2(2 * a - 1),
    severity="misprint",
    where=few,
    note="The last factorial, (2a - 1)!, should be (2a - 1)!!. Eq. 6.28 is summed with the right number.",
)
notes.equation("6.27#first", Pairings(2 * a), derivative, where=few)
notes.equation("6.27#second", derivative, second_line, where=few)
notes.equation("6.27#third", second_line, moment, where=few)

notes.equation("6.28", average(probed(exp(-I / 2 * W))), probed(exp(-average(W**2) / 8)), where=SMALL)

in_components = S(n1, v1, j1) * L(j1) * Sstar(n2, v1, j1) * S(n2, v1, j2) * L(j2) * Sstar(n1, v1, j2)
in_components = xi**2 / N * summed(in_components, n1, n2, v1, j1, j2)
boson_square = Trace(S_hat * L_matrix * S_hat * L_matrix)
notes.equation("6.29", average(SLHS**2), in_components, where=SMALL)
notes.equation("6.29", in_components, xi**2 / N * boson_square, where=SMALL)

notes.definition("6.30", Eq(S_hat, matrix(S_hat_entry, "vj"), evaluate=False))

in_components = psi(n1, v1, i1) * psibar(n2, v1, i1) * psi(n2, v1, i2) * psibar(n1, v1, i2)
in_components = xi**2 / N * summed(in_components, n1, n2, v1, i1, i2)
fermion_square = Trace(psi_hat * psi_hat)
notes.equation("6.31", average(probed(psiHpsi**2)), probed(in_components), where=SMALL)
notes.equation("6.31", probed(in_components), probed(-(xi**2) / N * fermion_square), where=SMALL)

notes.equation(
    "6.32",
    average(probed(2 * SLHS * psiHpsi)),
    probed(2 * xi**2 / N * X(with_L=False)),
    corrected=probed(2 * xi**2 / N * X(with_L=True)),
    severity="misprint",
    where=SMALL,
    note="X should be S L S*: L(j₁) is lost between S and S*. It is back in the matrix A of eq. 6.38.",
)


def integrand(with_L):
    """γ exp 𝓛 of eq. 6.34, integrated over the fermions."""
    quartic = -fermion_square + boson_square + 2 * X(with_L)
    lagrangian = I / 2 * SLES + I / 2 * psiEpsi - xi**2 / (8 * N) * quartic
    return boson_constant * fermion_constant * over_fermions(exp(lagrangian))


inherits = "X is taken as eq. 6.32 prints it, without L, so this is wrong where an energy is advanced."
notes.equation(
    "6.33",
    Z_bar,
    VectorIntegral(integrand(with_L=False), vectors),
    corrected=VectorIntegral(integrand(with_L=True), vectors),
    severity="inherited",
    where=one_boson,
    follows="6.32",
    derived=VectorIntegral(integrand(with_L=False), vectors),
    note=f"The whole integral, on one site. {inherits}",
)
notes.equation(
    "6.34",
    in_vectors,
    integrand(with_L=False),
    corrected=integrand(with_L=True),
    severity="inherited",
    where=SMALL,
    follows="6.32",
    derived=integrand(with_L=False),
    note=f"The integrand at every S. {inherits}",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
