"""Section 6.3.4: the Taylor expansion of the effective Lagrangian, on one site with I_f = I_b = 1."""

from notation.gue import LINE, POSITIVE, E, N, epsilon, xi
from sympy import Derivative, DiracDelta, I, Integral, exp, factorial, pi, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GramDensity, IndexedMatrix, PoleIntegral

notes = Derivation("Corrections to the diffusive limit")

Qb, S_hat = symbols("Q_b Shat", positive=True)
Qf, x = symbols("Q_f x", real=True)
Ef = symbols("E_f")
n, m = symbols("n m", integer=True, nonnegative=True)

L, Eb = -1, E - I * epsilon
A_0 = I * xi * Qf + Ef
det_A = A_0 ** (N - 1) * (A_0 + I * xi**2 / (2 * N) * S_hat * L)
weight = exp(I / 2 * S_hat * L * Eb)
sphere = pi**N * S_hat ** (N - 1) / factorial(N - 1)  # dS = sphere × dŜ
exp_L_eff = GramDensity(N, IndexedMatrix(Qb, (*symbols("j k"), 1))) * (det_A * weight).subs(S_hat, Qb)

# The coefficient of (Q̃_b)ⁿ (Q̃_f)ᵐ, times C(n, m) = n! m!.
coefficient = Derivative(exp_L_eff, (Qb, n), (Qf, m))
orders = {N: [1, 2, 3], (n, m): [(0, 1), (1, 0), (2, 1)]}
one_site = "one site, with one fermion and one boson"

notes.equation(
    "6.62",
    coefficient,
    Integral(
        sphere * weight * Derivative(DiracDelta(Qb - S_hat), (Qb, n)) * Derivative(det_A, (Qf, m)),
        (S_hat, *POSITIVE),
    ),
    where=orders,
    scope=one_site,
    note="Term by term, on one site with one fermion and one advanced boson. C(n, m) is read as n! m!.",
)


a = symbols("a", positive=True)
f, g = -1 / a, 1 / (1 + a) ** 3
one_example = "f = -1/a and g = 1/(1 + a)³, with a Lorentzian for δ"
da_df = 1 / f.diff(a)

# Partial integration treats δ(x - f) like any narrow peak. This one is a Lorentzian.
peak = epsilon / pi * a**2 / ((a * (x - I * epsilon) + 1) * (a * (x + I * epsilon) + 1))
over_a = PoleIntegral(g * peak.diff(x), (a, *POSITIVE))
by_parts = PoleIntegral(peak * (da_df * g).diff(a), (a, *POSITIVE))
notes.equation(
    "6.63",
    Integral(g * Derivative(DiracDelta(x - f), x), (x, *LINE)),
    Integral(DiracDelta(x - f) * da_df * g.diff(a), (x, *LINE)),
    corrected=(over_a, by_parts),
    severity="slip",
    scope=one_example,
    note="Over dx the first two lines are zero, and the third is not. The integrals must run over a.",
)
notes.equation(
    "6.63#second",
    g * Derivative(peak, x),
    -g * da_df * Derivative(peak, a),
    scope=one_example,
    note="The second line, before it is integrated.",
)
notes.equation(
    "6.63#parts",
    over_a,
    PoleIntegral(peak * da_df * g.diff(a), (a, *POSITIVE)),
    corrected=by_parts,
    severity="slip",
    scope=one_example,
    note="Over da it is still false unless f is linear: it should be ∫da δ(x - f) d/da (g da/df).",
)


def with_derivatives_on(function):
    derivatives = Derivative(function * det_A * weight, (S_hat, n), (Qf, m))
    return Integral(DiracDelta(Qb - S_hat) * sphere / function * derivatives, (S_hat, *POSITIVE))


notes.equation(
    "6.64",
    coefficient,
    with_derivatives_on(1),
    corrected=with_derivatives_on(S_hat ** (N - 1)),
    severity="inherited",
    where=orders,
    follows="6.63#parts",
    derived=with_derivatives_on(1),
    scope=one_site,
    note="d/dŜ is the gradient normal to the constraint, as the text says. It must also act on the Jacobian "
    "(det Ŝ)^(N - I_b), which is 1 only if N = I_b. Checked like eq. 6.62.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
