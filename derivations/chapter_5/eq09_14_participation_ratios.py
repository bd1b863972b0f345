"""Section 5.2: the participation ratios of complex random waves, and weak multifractality."""

from notation.waves import D, Mean, OverBox, OverMomenta, V, beta, f, in_the_box, intensity, k, k_, o, x
from sympy import Derivative, DiracDelta, I, Integral, exp, factorial, log, oo, pi, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main

notes = Derivation("Participation ratios")

n = symbols("n", integer=True, positive=True)
h = OverMomenta(beta(k) * beta(k_) * f(k - k_) * exp(-I * o * (k - k_)), k, k_)
notes.equation(
    "5.9",
    OverBox(Mean(intensity(x) ** n), x),
    factorial(n) * OverBox(h**n, o),
    corrected=factorial(n) * OverBox((h / (2 * pi) ** D) ** n, o),
    severity="slip",
    where=in_the_box | {n: [1, 2]},
    follows="5.5",
    note="h lacks a factor (2π)⁻ᴰ, which eq. 5.15 has: as printed, a normalised wave has P¹ = (2π)ᴰ. "
    "For Berry's waves the thesis takes f = δ(k)/V, whose f(0) is (2π)⁻ᴰ and not 1. That cancels this error, "
    "so the text's h = 1/V is right.",
)

y, Pi = symbols("y Pi", positive=True)
notes.equation(
    "text.berry-moments",
    V * Integral(y**n * V * exp(-V * y), (y, 0, oo)),
    factorial(n) * V ** (1 - n),
    where={n: [1, 2, 3]},
    note="The law V exp(-V|ψ|²) has Berry's participation ratios.",
)
notes.equation(
    "text.fyodorov-mirlin#moments",
    V * Integral((y / V) ** n * exp(-y) * (1 + Pi * (1 - 2 * y + y**2 / 2)), (y, 0, oo)),
    factorial(n) * V ** (1 - n) * (1 + Pi / 2 * n * (n - 1)),
    where={n: [1, 2, 3]},
    note="The quoted law and the quoted participation ratios agree with each other.",
)

notes.assumption(
    "5.10",
    "P(y) = exp(-lnᴰ(Πy) / 2Π) for 1/Π ≲ y",
    "P(y) = exp(-y + Πy²/2) for 1/√Π ≲ y ≲ 1/Π",
    reason="Quoted from Falko and Efetov's instanton calculation, through Mirlin's review. It gives the "
    "exponents of rare tails in a diffusive metal, and the thesis neither derives nor uses them.",
)

g, V_0 = symbols("g V_0", positive=True)
exponent = n * (n - 1) / (4 * pi * g)
notes.equation(
    "5.11#first",
    1 + Pi / 2 * n * (n - 1),
    1 + exponent * log(V / V_0),
    given={Pi: log(V / V_0) / (2 * pi * g)},
)
notes.asymptotic(
    "5.11#second",
    1 + exponent * log(V / V_0),
    exp(exponent * log(V / V_0)),
    limit=(g, oo),
    order=2,
    where={n: [2, 3, 4]},
    note="At large conductance and a fixed volume. At n = 1 both sides are 1.",
)
notes.equation("5.11#third", exp(exponent * log(V / V_0)), (V / V_0) ** exponent)

ratio = factorial(n) * V ** (1 - n) * (V / V_0) ** exponent
notes.equation(
    "text.multifractal-exponent",
    V * Derivative(log(ratio), V),
    (n - 1) * (1 + n / (4 * pi * g)),
    corrected=(n - 1) * (-1 + n / (4 * pi * g)),
    severity="misprint",
    follows="5.11",
    note="After eq. 5.11: the power of V is (n - 1)(-1 + n/4πg), not (n - 1)(1 + n/4πg). The ratios fall "
    "with the volume.",
)

notes.definition("5.12", "f(k) ∝ δ(k)/V + a₁ ∇δ(k) + a₂ ∇²δ(k)", note="A choice of f, up to a constant.")

# In one dimension. k stands for k - k', and the overlap is ∫dk' β(k' + k) β(k') for section 5.3's Gaussian.
R, L = symbols("R L", positive=True)
a_1, a_2, a_3, a_4, a_5 = symbols("a_1:6")


def h_5_12(o):
    overlap = exp(-(k**2) * R**2 / 8)
    f_5_12 = DiracDelta(k) / L**D + a_1 * DiracDelta(k, 1) + a_2 * DiracDelta(k, 2)
    return Integral(f_5_12 * overlap * exp(-I * o * k), (k, -oo, oo))


h_0 = 1 / L**D - a_2 * R**2 / 4
notes.equation(
    "5.13",
    h_5_12(o) / h_5_12(0),
    1 + a_3 * o + a_4 * o**2 / 2,
    given={a_3: I * a_1 / h_0, a_4: -2 * a_2 / h_0},
    where=in_the_box,
    scope="a Gaussian β",
    note="Eq. 5.12 fixes f only up to a constant, so h is read in units of h(0), which is about 1/V. "
    "Nothing is dropped at second order. A real h needs an imaginary a₁.",
)

notes.asymptotic(
    "5.14",
    (1 + a_3 * o + a_4 * o**2 / 2) ** n,
    1 + n * a_3 * o + n / 2 * a_4 * o**2 + n * (n - 1) / 2 * (a_3 * o) ** 2,
    limit=(o, 0),
    order=3,
    where={n: [2, 3, 4]},
    scope="one direction of o",
    note="Along any one direction of o. At n = 1 it is exact.",
)

# In a square of side L, with a₃ along the first axis and a₄ any symmetric tensor of trace zero.
o_1, o_2, shear = symbols("o_1 o_2 b", real=True)
curvature = a_4 * (o_1**2 - o_2**2) + 2 * shear * o_1 * o_2
power_5_14 = 1 + n * a_3 * o_1 + n / 2 * curvature + n * (n - 1) / 2 * (a_3 * o_1) ** 2
notes.equation(
    "text.weak-multifractality",
    factorial(n) * Integral(power_5_14 / V**n, (o_1, -L / 2, L / 2), (o_2, -L / 2, L / 2)),
    factorial(n) * V ** (1 - n) * (1 + a_5 * n * (n - 1) / 2),
    given={V: L**2, a_5: (a_3 * L) ** 2 / 12},
    where={n: [2, 3]},
    scope="a square",
    note="After eq. 5.14: Fyodorov and Mirlin's form, with h in units of 1/V. Its a₅ grows as L², where "
    "their Π grows as ln V.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
