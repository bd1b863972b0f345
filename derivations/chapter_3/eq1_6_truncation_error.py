"""Sections 3.4 to 3.7: the error of a truncated basis, by Dyson's equation and by the change with radius."""

from notation.states import Contour, E_a, E_b, E_c, PowerError, StateSum, boundary, truncated
from notation.truncation import MDP, E, R, absolute_error, dot, e, n, r, relative_error, rho, rough_estimate
from sympy import (
    Abs,
    Add,
    Eq,
    I,
    Identity,
    ImmutableMatrix,
    Integral,
    MatrixSymbol,
    Min,
    S,
    exp,
    expand_mul,
    log,
    oo,
    pi,
    sqrt,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Node

notes = Derivation("The error of a truncated basis")

notes.definition(
    "3.1", Eq(e(r, R), relative_error), note="A ratio of squared norms: 1% here is 10% in the norm."
)
notes.definition("3.2", Eq(E(r, R), absolute_error))
notes.assumption(
    "3.3",
    rough_estimate,
    reason="The thesis assumes that the error is largest on the boundary, and is there as large as the "
    "function. The estimate has no constant and no limit that a check could hold it to; the numerical study "
    "measures it.",
)

z, H_0, H_1 = symbols("E"), MatrixSymbol("H_0", n, n), MatrixSymbol("H_1", n, n)
G, G_0 = (z * Identity(n) - H_0 - H_1) ** -1, (z * Identity(n) - H_0) ** -1
notes.equation("3.u5", G, G_0 + G_0 * H_1 * G_0 + G_0 * H_1 * G * H_1 * G_0, where={n: [1, 2]})


x, y, k = symbols("x y k", integer=True, nonnegative=True)
g = Contour(z**k / ((z - E_a) * (z - E_b) * (z - E_c)), z)
notes.equation(
    "3.4",
    PowerError(x, y, k, truncated, boundary),
    StateSum(x, y, g),
    corrected=StateSum(x, y, g / (2 * pi * I)),
    severity="misprint",
    where={(x, y, k): [(1, 1, 2), (0, 1, 3), (0, 0, 5), (1, 0, 6)]},
    follows="3.u5",
    scope="f(E) = Eᵏ",
    note="∮ dE should be ∮ dE/2πi, as the text has it just before Dyson's equation. Checked with f(E) = Eᵏ, "
    "and y = x + r inside the cutoff.",
)


resolvent = (z * ImmutableMatrix.eye(2) - truncated[:2, :2]).inv()
notes.equation(
    "text.contour",
    PowerError(S.Zero, S.One, k, ImmutableMatrix.zeros(2), truncated[:2, :2]),
    Contour(z**k * resolvent[0, 1], z) / (2 * pi * I),
    where={k: [1, 4]},
    scope="f(E) = Eᵏ on a chain of 2 sites",
    note="Sections 3.4 and 7.2: f(H) = ∮ dE f(E) G(E)/2πi, for f(E) = Eᵏ. With H₀ = 0, Δ is all of f(H).",
)

# The integral γ after eq. 3.4, on a flat band of width w, with N states in all and V_A inside the cutoff.
N, V_A, w, filling = symbols("N V_A w nu", positive=True)
level, height = symbols("E epsilon", real=True)
mu = w * (filling - S.Half)

# For a step, ∮ dE/2πi has a residue at each level below μ. Only triples on both sides of μ are left.
one_below = Integral(log((w / 2 - level) / (mu - level)) ** 2, (level, -w / 2, mu))
one_above = Integral(log((level + w / 2) / (level - mu)) ** 2, (level, mu, w / 2))
# The other way round: the three levels first, and then the jump of the result across the band.
logarithm = log(height / (1 - height))
notes.equation(
    "text.flat-band#inside",
    N / w * (V_A / w) ** 2 * 3 * (one_below - one_above),
    N / w**2 * V_A**2 * Integral(3 * logarithm**2 - pi**2, (height, 0, filling)),
    where={filling: [S(1) / 4, S(2) / 3]},
    note="After eq. 3.4: for the density matrix γ is N V_A²/w² times a number that depends on the filling ν "
    "alone. The text's w and ω are read as one width.",
)
notes.equation(
    "text.flat-band#outside",
    Integral(3 * logarithm**2, (height, 0, 1)),
    pi**2,
    note="So that number vanishes once μ is above the band, as the text says.",
)
notes.assumption(
    "text.truncation-bounds",
    "|⟨x|Δ(R)|x + r⟩| ≲ R⁴ for extended states",
    "|⟨x|Δ(R)|x + r⟩| ≤ polynomial × exp(-(2R - r)/L) for localised states",
    "E(r, R) ∝ η⁴/R⁴ for the coherence length η",
    reason="Section 3.4 draws these from eq. 3.4 by counting powers, for eigenvectors of an assumed shape. "
    "It gives no proof, and leaves the constants and the polynomial open, so no finite system could refute "
    "them. The scaling of the matrix element is checked in text.surface-scaling.",
)
notes.assumption(
    "text.coherent-potential",
    "In a finite system the IATA iteration for the coherent potential runs to a pole of G₀.",
    reason="The end of section 3.4 reports this from an unfinished program, against published proofs of "
    "convergence. It names no lattice, energy or start, so the run cannot be repeated, and a run that "
    "converged would not refute it. No result of the thesis uses it.",
)


L, coherence = symbols("L Rtilde", positive=True)
notes.equation(
    "text.coherence-bound",
    coherence,
    2 * L,
    assuming=[Eq(-2 * R / coherence, (-(4 * R - 2 * r) / L).subs(r, 0))],
    corrected=L / 2,
    severity="slip",
    note="The end of section 3.5: exp(-2R/R̃) stays below exp(-(4R - 2r)/L) at all r if R̃ < L/2, not 2L. "
    "The bound is tightest at r = 0.",
)


class DoubleIntegral(Integral):
    """An `Integral` over two variables whose every term is a product of one factor for each."""

    def unfold(self):
        first, second = self.limits
        integrand = self.function.replace(lambda part: isinstance(part, MDP), MDP.unfold)
        terms = [
            term.as_independent(second[0], as_Add=False) for term in Add.make_args(expand_mul(integrand))
        ]
        return Add(*(Integral(one, first) * Integral(other, second) for one, other in terms))


# A function on a ring of three sites, two of whose entries reach their limit 1 at different rates.
exact = ImmutableMatrix.ones(3, 3)
approximate = exact + ImmutableMatrix([[0, exp(-R), 0], [0, 0, exp(-R / 2)], [0, 0, 0]])


class Delta(Node):
    def unfold(self):
        return (exact - approximate).subs(R, *self.args)


class delta(Node):
    def unfold(self):
        return -approximate.diff(R).subs(R, *self.args)


R_1, R_2 = symbols("R_1 R_2", positive=True)
beyond = (R_1, R, oo), (R_2, R, oo)
on_the_ring = {r: [1], R: (1, 5)}

true_error = MDP(Delta(R), Delta(R), r)
first_line = DoubleIntegral(MDP(delta(R_1), delta(R_2), r), *beyond)
second_line = DoubleIntegral(
    sqrt(Abs(MDP(delta(R_1), delta(R_1), r))) * sqrt(Abs(MDP(delta(R_2), delta(R_2), r))), *beyond
)
notes.equation(
    "3.5#first",
    true_error,
    first_line,
    where=on_the_ring,
    scope="one function on a ring of 3 sites",
    note="On a ring of three sites. With δ = -df/dR, its integral is -Δ and not Δ; the sign drops out.",
)
notes.equation(
    "3.5#second",
    true_error,
    second_line,
    corrected=Min(true_error, second_line, evaluate=False),
    severity="misprint",
    where=on_the_ring,
    scope="one function on a ring of 3 sites",
    note="The second = should be ≤, by Cauchy and Schwarz; the text goes on to call it a bound, and uses "
    "it as one. Equality needs δ(R₁) parallel to δ(R₂). The correction writes a ≤ b as a = min(a, b).",
)

notes.assumption(
    "3.6",
    f"{E(r, R)} ≡ {absolute_error} ≈ {dot(rho, rho, R)}",
    reason="It quotes the thesis's numerical result, which section 3.5 states as an order of magnitude. "
    "With no constant and no limit, a check has nothing to hold it to; the numerical study measures it.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
