"""Chapter 5: the random-wave model, its correlations, and the matrix element across a surface.

ψ is complex here, as the generating function 5.5 makes it.
"""

from notation.states import Contour, E_a, E_b, E_c, PowerError, StateSum, boundary, truncated
from notation.waves import (
    C,
    D,
    Mean,
    OnModes,
    OverBox,
    OverMomenta,
    V,
    amplitude,
    beta,
    conjugate_wave,
    f,
    in_the_box,
    k,
    k_,
    o,
    phase,
    spacing,
    wave,
    x,
    y,
)
from sympy import Abs, I, Integral, KroneckerDelta, conjugate, exp, factorial, oo, pi, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main

notes = Derivation("Random waves")

E = symbols("E")
row, column, power = symbols("x y k", integer=True, nonnegative=True)
g = Contour(E**power / ((E - E_a) * (E - E_b) * (E - E_c)), E)
notes.equation(
    "5.1",
    PowerError(row, column, power, truncated, boundary),
    StateSum(row, column, g),
    corrected=StateSum(row, column, g / (2 * pi * I)),
    severity="inherited",
    where={(row, column, power): [(1, 1, 2), (0, 1, 3)]},
    follows="3.4",
    scope="f(E) = Eᵏ",
    note="It repeats eq. 3.4, with f(E) = Eᵏ, and lacks the same 1/2πi.",
)


class any_wave(OnModes):
    values = dict(zip((-1, 0, 1), symbols("psi_m psi_0 psi_p"), strict=True))


class any_conjugate(OnModes):
    values = {mode: conjugate(value) for mode, value in any_wave.values.items()}


in_space = OverMomenta(exp(-I * k * y) * any_wave(k), k) / sqrt(2 * pi)
shifted_conjugate = OverMomenta(exp(I * k * (x + y)) * any_conjugate(k), k) / sqrt(2 * pi)
notes.equation(
    "5.2",
    OverMomenta(any_wave(k) * any_conjugate(k) * exp(I * k * x), k),
    OverBox(in_space * shifted_conjugate, y),
    note="For any complex ψ, with ψ(y) = ∫dk exp(-iky) ψ(k)/√2π. The next paragraph implies that sign: it "
    "gives a wave centred at o the factor exp(iko). With the other sign it needs |ψ(k)| to be even.",
)

notes.definition(
    "5.3",
    "ψ(k) = β(k) exp(-ik·o) exp(iφ(k))",
    note="The text above has the other sign of k·o. Nothing depends on it, as o is averaged over.",
)
notes.definition(
    "5.4",
    "⟨exp(iφ(k)) exp(-iφ(k'))⟩ = f(k - k')",
    note="Wick's rule then makes these factors Gaussian variables, whose modulus is 1 only in the mean.",
)


class J(OnModes):
    values = dict(zip((-1, 0, 1), symbols("J_m J_0 J_p"), strict=True))


class Jbar(OnModes):
    values = dict(zip((-1, 0, 1), symbols("Jbar_m Jbar_0 Jbar_p"), strict=True))


n = symbols("n", integer=True, positive=True)
sources = OverMomenta(J(k) * amplitude(k), k) * OverMomenta(Jbar(k) * amplitude(k, -1), k)
K = OverMomenta(J(k) * Jbar(k_) * beta(k) * beta(k_) * f(k - k_) * exp(-I * o * (k - k_)), k, k_)
notes.equation(
    "5.5",
    Mean(sources**n) / factorial(n) ** 2,
    OverBox(K**n, o) / V / factorial(n),
    where={n: [1, 2]},
    note="The claim is that it generates the rules: its terms of order n in J and in J* are those of the "
    "mean of exp ∫(Jψ + J*ψ*). J and J* are independent.",
)


class delta(OnModes):
    values = {0: 1 / spacing}


notes.equation(
    "5.6",
    K.replace(f, lambda q: delta(q) / V),
    OverMomenta(J(k) * Jbar(k) * beta(k) ** 2, k) / V,
    follows="5.5",
    note="The delta function is the thesis's own, f = δ(k)/V, as in eq. 5.12 and at the end of section 5.3. "
    "It has f(0) = (2π)⁻ᴰ where the text asks for 1. That makes up for the factor that eq. 5.9 lacks, and is "
    "charged there.",
)


def C_of_momentum(k):
    return OverBox(C(x) * exp(-I * k * x), x) / sqrt(2 * pi)


m, m_ = symbols("m mprime", integer=True)
p, p_ = spacing * m, spacing * m_
two_momenta = in_the_box | {(m, m_): [(0, 0), (1, 1), (-1, -1), (0, 1), (1, -1)]}
two_point = Mean(amplitude(p) * amplitude(p_, -1))
notes.equation(
    "5.7",
    two_point,
    (2 * pi) ** (-D / 2)
    * sqrt(Abs(C_of_momentum(p) * C_of_momentum(p_), evaluate=False))
    * Mean(exp(I * (p - p_) * o) * phase(p, 1, 0) * phase(p_, -1, 0)),
    where=two_momenta,
    note="Its sign of k·o is not that of eq. 5.3, and drops out of the mean.",
)
notes.equation(
    "text.two-point",
    two_point,
    (2 * pi) ** (D / 2) / V * Abs(C_of_momentum(p), evaluate=False) * KroneckerDelta(m, m_) / spacing,
    where=two_momenta,
    note="The mean after eq. 5.7.",
)

notes.equation(
    "5.8",
    Mean(wave(x) * conjugate_wave(y)),
    C(x - y) / V,
    note="For an even β, which section 5.3 needs too and every example has. For any other, the second form "
    "of eq. 5.2 gives C(x' - x), the conjugate.",
)

# In one dimension a surface is a set of points, and its area A is their number.
surface, A = symbols("x_1 x_2", real=True), 2
M = sum(wave(s, 0) * conjugate_wave(s, 1) for s in surface)
M_conjugate = sum(conjugate_wave(s, 0) * wave(s, 1) for s in surface)
pairs = [(s, t) for s in surface for t in surface]
mean_square = V**2 / A**2 * Mean(M * M_conjugate)
four_waves = sum(wave(s, 0) * conjugate_wave(s, 1) * conjugate_wave(t, 0) * wave(t, 1) for s, t in pairs)
notes.equation(
    "5.21",
    mean_square,
    V**2 / A**2 * Mean(four_waves),
    scope="a surface of two points",
    note="On a surface of two points. δ(s) measures area when |∇s| = 1.",
)
notes.equation(
    "5.22",
    mean_square,
    sum(C(s - t) * C(t - s) for s, t in pairs) / A**2,
    follows="5.8",
    scope="a surface of two points",
    note="The two waves are independent and share one C. |C(x)|² is written C(x) C(-x).",
)
r, R, area = symbols("r R A", positive=True)
notes.equation(
    "text.surface-scaling",
    area * Integral(2 * pi * r * exp(-r / R) ** 2, (r, 0, oo)) / area**2,
    (4 * pi * R**2 / area) / 8,
    scope="C = exp(-r/R) on a plane",
    note="After eq. 5.22: on a flat surface it is proportional to 4πR²/A. For C = exp(-r/R) the constant, "
    "which the text leaves open, is 1/8.",
)

notes.assumption(
    "5.23",
    "V² ⟨|ψ(x, E)|² |ψ(x + Δ, E + ω)|²⟩ = 1 + C²(x) Π,  ω ≲ E_c",
    reason="Quoted from Blanter and Mirlin's sigma-model calculation, for correlations between eigenstates "
    "that the model leaves out. The argument of C can only be the separation Δ.",
)
notes.definition(
    "5.24",
    "f_ij(k - k') ≡ ⟨exp(iφ(k)) exp(-iφ(k'))⟩ ≠ 0",
    note="The two phases belong to the waves i and j, though they are printed without labels.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
