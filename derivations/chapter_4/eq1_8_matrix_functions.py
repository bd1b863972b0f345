"""Chapter 4: five more functions of a matrix, and the measures of their error."""

from notation.truncation import MDP, PARTIAL_DOT_PRODUCT, R, e, n, r, relative_error, rough_estimate
from sympy import (
    Abs,
    Derivative,
    Eq,
    Function,
    Heaviside,
    I,
    MatrixSymbol,
    Piecewise,
    Rational,
    Subs,
    exp,
    log,
    pi,
    sign,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main

notes = Derivation("Five more matrix functions")

x, mu, alpha = symbols("x mu alpha", real=True)
tau = symbols("tau", positive=True)
f = Function("f")

notes.equation(
    "text.logarithm-phase",
    log(x),
    log(Abs(x)) + I * Heaviside(-x),
    corrected=log(Abs(x)) + I * pi * Heaviside(-x),
    severity="slip",
    note="Before eq. 4.1: the imaginary part of ln x is πΘ(-x), not Θ(-x).",
)

far, near = log(Abs(x - mu)), (((x - mu) / tau) ** 2 - 1) / 2 + log(tau)
logarithm = Piecewise((far, Abs(x - mu) > tau), (near, Abs(x - mu) <= tau))
side = symbols("s", integer=True, nonzero=True)
notes.definition("4.1", Eq(f(Abs(x - mu)), logarithm))
notes.equation(
    "4.1#continuous",
    Subs(far, x, mu + side * tau),
    Subs(near, x, mu + side * tau),
    where={side: [1, -1]},
    note="The text goes on to say that the function and its derivative are continuous.",
)
notes.equation(
    "4.1#slope",
    Subs(Derivative(far, x), x, mu + side * tau),
    Subs(Derivative(near, x), x, mu + side * tau),
    where={side: [1, -1]},
)

inverse = Piecewise((1 / (x - mu), Abs(x - mu) > tau), ((x - mu) / tau**2, Abs(x - mu) <= tau))
notes.equation(
    "4.2",
    Derivative(logarithm, x),
    inverse,
    note="The text sets it equal to the derivative of eq. 4.1.",
)

notes.definition(
    "4.3", Eq(f(Abs(x - mu)), exp(-(((x - mu) / tau) ** 2) / 2)), note="Its area is τ√(2π), not 1."
)
notes.definition("4.4", Eq(f(Abs(x - mu)), ((x - mu) ** 2 + tau**2) ** -1), note="Its area is π/τ, not 1.")
notes.definition("4.5", Eq(f(x), exp(alpha * x)))

notes.definition("4.u1", PARTIAL_DOT_PRODUCT, note="As in 3.u2.")
notes.definition("4.6", Eq(e(r, R), relative_error), note="As in eq. 3.1.")
notes.assumption(
    "4.7",
    rough_estimate,
    reason="Eq. 3.3 again, offered for functions that meet its two assumptions. It has no constant and no "
    "limit that a check could hold it to; the numerical study measures it.",
)

sigma = symbols("sigma", positive=True)


def inverse_length(alpha, beta, gamma):
    return Rational(alpha) * sigma + Rational(beta) + Rational(gamma) / sigma


notes.equation(
    "4.u2#density",
    sign(inverse_length("0.057", "-0.089", "-0.064")),
    sign(inverse_length("0.058", "-0.092", "-0.60")),
    corrected=sign(inverse_length("0.058", "-0.092", "-0.060")),
    severity="misprint",
    where={sigma: [Rational("2.65"), 3, 4, Rational("6.15"), 9]},
    note="The density's γ = -0.60 contradicts the -0.064 that section 3.5 fits to the same quantity, with "
    "nearly the same α and β. The table is offered as qualitative, so only the sign of 1/L is compared: up "
    "to σ = 4 it has the exponential grow where section 3.5 has it decay. Our numerical study finds γ near "
    "0. A lost zero, -0.060, is the likely cause; the check does not fix its digits.",
)
notes.assumption(
    "4.u2#table",
    "ln MDP(f, f, r) ∝ -η ln r - 2r (ασ + β + γ/σ), with η, α, β, γ:",
    "inverse  2  0.061  -0.19    0.0",
    "log      4  0.062  -0.090  -0.24",
    "density  4  0.058  -0.092  -0.60",
    "Cauchy   2  0.057   0.21   -0.19",
    "Gauss    0  0.062   0.50   -0.35",
    reason="The other entries are fits to hours of diagonalisation, quoted as qualitative and without "
    "errors; the numerical study repeats them.",
)

exact, approximate = MatrixSymbol("f", n, n), MatrixSymbol("ftilde", n, n)
notes.equation(
    "4.8",
    MDP(exact - approximate, exact - approximate, r),
    MDP(exact, exact, r) + MDP(approximate, approximate, r) - 2 * MDP(exact, approximate, r),
    where={(n, r): [(1, 0), (2, 1), (3, 0), (3, 1), (4, 1), (4, 2)]},
    scope="rings",
    note="On rings of n sites, for any two matrices.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
