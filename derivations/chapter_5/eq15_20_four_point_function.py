"""Section 5.3: the four-point function of random waves, and their localization length.

ψ is complex, as the generating function 5.5 makes it. The section counts the three Wick terms of a real ψ.
"""

from notation.waves import (
    C,
    D,
    Mean,
    OverMomenta,
    RealMean,
    V,
    beta,
    f,
    f_1,
    f_2,
    in_the_box,
    intensity,
    k,
    k_,
    spacing,
    x,
)
from sympy import I, Integral, Rational, S, cos, exp, factorial, oo, pi, sin, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral, Node

notes = Derivation("The four-point function")

Delta = symbols("Delta", real=True)


def I_5_16(delta, k):
    """k' is moved by k/2, so that both arguments of β are momenta of the box."""
    return OverMomenta(exp(I * delta * (k_ + k / 2)) * beta(k_) * beta(k_ + k), k_) ** 2


def F_5_15(crossed):
    terms = exp(I * k * Delta) * I_5_16(0, k) + crossed * I_5_16(Delta, k)
    return OverMomenta(f(k) ** 2 * terms, k) / (2 * pi) ** D / V


intensities = intensity(x) * intensity(x + Delta)
notes.equation(
    "5.15",
    Mean(intensities),
    F_5_15(crossed=2),
    corrected=F_5_15(crossed=1),
    severity="result",
    where=in_the_box,
    note="The 2 should be 1: the text counts three Wick terms, and the model has two. Eq. 5.5 pairs ψ only "
    "with ψ*, as the n! of eq. 5.9 and the comparison with eq. 5.20 also need. The display is right for a "
    "real ψ, which the chapter never takes.",
)
notes.equation(
    "text.real-four-point",
    RealMean(intensities),
    F_5_15(crossed=2),
    where=in_the_box,
    note="Not printed: eq. 5.15 holds as it stands if ψ is real, so that ψ pairs with ψ as well.",
)

notes.definition("5.16", "I(δ, k) ≡ [∫dk' exp(iδ·k') β(k' - k/2) β(k' + k/2)]²")
notes.equation(
    "text.overlap-is-real",
    I_5_16(Delta, spacing),
    I_5_16(-Delta, spacing),
    note="Before eq. 5.16: I is real. Its conjugate is I(-δ, k), and the two agree because β is even.",
)

R, rho, lam = symbols("R rho lambda", positive=True)
line, zero = (-oo, oo), S.Zero


def gaussian_beta(k):
    return (R**2 / (2 * pi)) ** Rational(1, 4) * exp(-(k**2) * R**2 / 4)


class OneAxis(Node):
    """OneAxis(a, δ) is ∫dk/2π f² exp(ika) I(δ, k) along one axis, for Gaussian β and f."""

    @property
    def free_symbols(self):
        return super().free_symbols | {R, rho}

    def unfold(self):
        a, delta = self.args
        overlap = exp(I * delta * k_) * gaussian_beta(k_ - k / 2) * gaussian_beta(k_ + k / 2)
        root = GaussianIntegral(overlap, (k_, *line)).doit()
        integrand = exp(-(k**2) * rho**2 / 4) ** 2 * exp(I * k * a) * root**2 / (2 * pi)
        return GaussianIntegral(integrand, (k, *line)).doit()


def gaussian_F(crossed):
    return (OneAxis(Delta, zero) + crossed * OneAxis(zero, Delta)) * OneAxis(zero, zero) ** (D - 1) / V


def F_5_17(crossed):
    decays = exp(-(Delta**2) / (2 * lam**2)) + crossed * exp(-(Delta**2) / R**2)
    return (2 * pi * lam**2) ** (-D / 2) * decays / V


notes.equation(
    "5.17",
    gaussian_F(crossed=1),
    F_5_17(crossed=2),
    corrected=F_5_17(crossed=1),
    severity="inherited",
    given={lam: sqrt(rho**2 + R**2 / 2)},
    follows="5.15",
    derived=gaussian_F(crossed=2),
    note="The integrals are right, and the last 2 is that of eq. 5.15. Δ lies along one of the D axes.",
)

r, q = symbols("r k", positive=True)


class Transform(Node):
    """Transform(g, k) is the unitary Fourier transform of g(r) = c exp(-r/R) in three dimensions."""

    variables = (r,)

    def unfold(self):
        g, k = self.args
        radial = Integral(4 * pi * r * g * sin(k * r) / k, (r, 0, oo))
        return radial.doit(conds="none") / (2 * pi) ** Rational(3, 2)


beta_5_18 = 2 * sqrt(2) / pi * R ** Rational(3, 2) * (1 + R**2 * q**2) ** -2
notes.equation(
    "5.18",
    (2 * pi) ** Rational(-3, 4) * sqrt(Transform(exp(-r / R), q)),
    beta_5_18,
    corrected=R ** Rational(3, 2) / pi / (1 + R**2 * q**2),
    severity="slip",
    note="β should be R^(3/2) / π(1 + R²k²), the root of the transform of C. What is printed is the "
    "transform itself, normalised. It belongs to a wave, not a C, that falls as exp(-x/R); its C is "
    "exp(-x/R) (1 + x/R + x²/3R²).",
)
notes.equation(
    "text.exponential-wave",
    Transform(exp(-r / R) / sqrt(pi * R**3), q),
    beta_5_18,
    note="Not printed: the normalised wave u(r) whose transform is the β of eq. 5.18.",
)

# In space, √I is ∫d³r exp(ik·r) u(r - δ/2) u(r + δ/2). The product of the two u is constant on spheroids with
# foci ±δ/2 and half-axes a and b, and a plane wave has an elementary integral over a spheroid's inside.
delta, a = symbols("delta a", positive=True)
theta, X = symbols("theta x", real=True)
b_squared = a**2 - delta**2 / 4
w = q * sqrt(a**2 * cos(theta) ** 2 + b_squared * sin(theta) ** 2)
inside = 4 * pi * a * b_squared * (sin(w) - w * cos(w)) / w**3
root_of_I = Integral(2 / R * exp(-2 * a / R) / (pi * R**3) * inside, (a, delta / 2, oo))

mu = 1 / sqrt(R**-2 + q**2 * X * (1 - X))


def feynman(decay_length):
    wave = exp(-delta / decay_length + I * (X - Rational(1, 2)) * delta * q * cos(theta))
    polynomial = 1 + delta / mu + (delta / mu) ** 2 / 3
    return 6 * Integral((1 - X) * X * wave * (mu / R) ** 5 * polynomial, (X, 0, 1))


notes.equation(
    "5.19",
    root_of_I,
    feynman(R),
    corrected=feynman(mu),
    severity="misprint",
    where={R: [1]},
    note="The exponent -δ/R should be -δ/μ. β is taken as eq. 5.18 prints it. In the check, θ is the angle "
    "between δ and k, and R is the unit of length.",
)

notes.assumption(
    "5.20",
    "V² F(Δ) = 1 + C²(x) (1 + Π) + Π(Δ)",
    reason="Quoted from Blanter and Mirlin's sigma-model calculation for a complex ψ. The argument of C can "
    "only be Δ. It is checked at Π = 0 as text.berry-four-point, and at Δ = 0 as text.blanter-mirlin.",
)
notes.equation(
    "text.berry-four-point",
    V**2 * Mean(intensities),
    C(0) ** 2 + C(Delta) ** 2,
    given={f_1: 0, f_2: 0},
    note="The text says that the model gives eq. 5.20 at Π = 0 when f is a delta function. It does, although "
    "eq. 5.15 as printed would give 1 + 2C². The 1 is C²(0).",
)
n, Pi = symbols("n", integer=True, positive=True), symbols("Pi", positive=True)
notes.equation(
    "text.blanter-mirlin",
    factorial(n) * (1 + Pi / 2 * n * (n - 1)),
    1 + (1 + Pi) + Pi,
    where={n: [2]},
    note="Not printed: at Δ = 0 eq. 5.20 is V times Fyodorov and Mirlin's ratio P² of section 5.2.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
