"""Sections 7.2 and 7.3: the functionals and iterations that reach a matrix function, mostly from the text.

A function of H is checked on one level of H. Θ is the falling step, as in eq. 7.1.
"""

from sympy import (
    Abs,
    Eq,
    Heaviside,
    I,
    Identity,
    ImmutableMatrix,
    Integral,
    Inverse,
    MatrixSymbol,
    Piecewise,
    Rational,
    Trace,
    acos,
    cos,
    exp,
    log,
    oo,
    re,
    solve,
    symbols,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Expansion, Node

notes = Derivation("Functionals and iterations")

half = Rational(1, 2)
F, H, mu, E, t = symbols("F H mu E t", real=True)


def Θ(x):
    return Heaviside(-x)


class Minimum(Node):
    """Minimum(Z, F) is the stationary point of Z(F) at which it curves upwards."""

    @property
    def variables(self):
        return self.args[1:]

    def unfold(self):
        Z, F = self.args
        return Piecewise(*((root, Z.diff(F, 2).subs(F, root) > 0) for root in solve(Z.diff(F), F)))


notes.equation(
    "text.li-nunes-vanderbilt#level",
    Minimum((H - mu) * (3 * F**2 - 2 * F**3), F),
    Θ(H - mu),
    scope="one level",
    note="Section 7.2.3: the minimum is the density matrix, which is 1 below μ. The text writes that as "
    "Θ(H - μ), so its Θ is the falling step.",
)

# One level below μ and one above, and F moved off the density matrix in any Hermitian direction.
below, above = symbols("epsilon_1 epsilon_2", positive=True)
a, b, c, d = symbols("a b c d", real=True)
moved = ImmutableMatrix([[1 + t * a, t * (c + I * d)], [t * (c - I * d), t * b]])
Z = Trace(ImmutableMatrix.diag(-below, above) * (3 * moved**2 - 2 * moved**3))
notes.equation(
    "text.li-nunes-vanderbilt#matrix",
    Expansion(Z, t, 2),
    -below + 3 * below * a**2 + 3 * above * b**2 + (below + above) * (c**2 + d**2),
    scope="two levels",
    note="Also among matrices that do not commute with H: the first order vanishes, the second is positive.",
)

h = symbols("H", positive=True)
notes.equation(
    "text.logarithm-functional",
    Minimum(exp(h * F) - F, F),
    log(h),
    corrected=(Minimum(exp(F) - h * F, F), log(h)),
    severity="result",
    scope="one level",
    note="Section 7.2.3: Tr(exp(HF) - F) is least at -H⁻¹ ln H. The functional that is least at ln H is "
    "Tr(exp F - HF).",
)

notes.equation(
    "text.green-functional",
    Minimum((E - H) * F**2 - F, F),
    1 / (E - H),
    corrected=(Minimum((E - H) * F**2 - 2 * F, F), 1 / (E - H)),
    severity="result",
    assuming=[E > H],
    scope="one level",
    note="Section 7.3.4: Tr((E - H)F² - F) is least at G/2, so its last term should be 2F. It has a minimum "
    "only for a real E above the spectrum, which the text does not say.",
)

# x₀ starts at a distance e < 1/2 from 1 or from 0. One step must leave it at e²(3 - 2e) from its limit.
x_0, e = symbols("x_0 e", real=True)
x_1, next_e = 3 * x_0**2 - 2 * x_0**3, e**2 * (3 - 2 * e)
notes.equation(
    "text.mcweeny#above",
    x_1 + next_e,
    Θ(half - x_0),
    given={e: 1 - x_0},
    where={x_0: (half, 1)},
    note="Section 7.2.4: the limit is 1 above 1/2 and 0 below, which is Θ(1/2 - x₀) for the falling step. "
    "The convergence is quadratic.",
)
notes.equation(
    "text.mcweeny#below",
    x_1 - next_e,
    Θ(half - x_0),
    given={e: x_0},
    where={x_0: (0, half)},
    note="The start 1/2 is itself an unstable fixed point.",
)
notes.inequality(
    "text.mcweeny#shrinks", next_e, e, strict=True, where={e: (0, half)}, note="Every step comes closer."
)

half_width = symbols("lambda", positive=True)
notes.equation(
    "text.mcweeny-start",
    Θ(half - x_0),
    Θ(H - mu),
    given={x_0: half - (H - mu) / (2 * half_width)},
    scope="one level",
    note="From the text's start F = 1/2 - (H - μ)/2λ, the limit is the density matrix.",
)

s = symbols("s", integer=True, positive=True)
notes.equation(
    "text.chebyshev",
    cos((s + 1) * acos(H)),
    2 * H * cos(s * acos(H)) - cos((s - 1) * acos(H)),
    where={H: (-1, 1)},
    scope="one level",
    note="The recursion of the Chebyshev polynomials Tₛ(H) = cos(s arccos H).",
)

A = symbols("A", positive=True)
notes.equation(
    "text.stochastic-inverse",
    Integral(exp(-A * t) ** 2, (t, 0, oo)),
    1 / (2 * A),
    scope="one level",
    note="With dx/dt = -Ax + η, x is past noise weighted by exp(-At). The noise is read as white, of unit "
    "strength, so the mean of x² is the integral of the weight squared.",
)

N = symbols("N", integer=True, positive=True)
M, one = MatrixSymbol("M", N, N), Identity(N)


def newton(X):
    return 2 * X - M * X * X


X = MatrixSymbol("X", N, N)
notes.equation(
    "7.15",
    one - M * newton(X),
    (one - M * X) ** 2,
    assuming=[Eq(M * X, X * M)],
    note="The claim is quadratic convergence: a step squares the residual. It needs X to commute with M, "
    "as it does in exact arithmetic from the text's start, a multiple of 1.",
)

level = symbols("lambda")
notes.inequality(
    "text.newton#start",
    Abs(1 - t * re(1 / level) * level),
    1,
    strict=True,
    where={t: (0, 1)},
    assuming=[re(level) > 0],
    scope="one level",
    note="The start t Re(1/λ) leaves a residual below 1 on a level λ of M with Re λ > 0. The text's "
    "'eigenvalues of X' is read as those of M.",
)
error = MatrixSymbol("delta", N, N)
notes.equation(
    "text.newton#rounding",
    Expansion(newton(Inverse(M) + t * error)[0, 1], t, 1),
    (Inverse(M) + error - M * error * Inverse(M))[0, 1],
    where={N: [2]},
    note="The text warns of rounding. A step multiplies an error between two levels by 1 - λᵢ/λⱼ, so eq. "
    "7.15 is unstable once two levels differ by more than a factor 2.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
