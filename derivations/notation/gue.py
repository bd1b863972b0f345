"""The symbols and regimes that the scripts for sections 6.6 and 6.7 share.

Every display is held against the true value of what it names. `derived` is what the displays in
`follows` give when the step is taken correctly, and tells the checker where an error was born.
"""

from sympy import I, Product, Rational, cos, exp, factorial, log, oo, pi, re, sin, symbols

from sigmacheck.steps import GaussianIntegral, HermiteKernel, MeanTraces

N = symbols("N", integer=True, positive=True)
xi, epsilon, epsilon1, epsilon2, rho = symbols("xi epsilon epsilon_1 epsilon_2 rho", positive=True)
E, E1, E2, omega, J, J1, J2 = symbols("E E_1 E_2 omega J J_1 J_2", real=True)
Ef1, Ef2, Eb1, Eb2 = symbols("E_f1 E_f2 E_b1 E_b2")
phi, phi1, phi2, phibar, delta, tau = symbols("phi phi_1 phi_2 phibar delta tau", real=True)
s, s1, s2 = symbols("s s_1 s_2", integer=True, nonzero=True)
q1, q2, p1, p2 = symbols("q_1 q_2 p_1 p_2", real=True)
qh1, qh2, ph1, ph2 = hats = symbols("qhat_1 qhat_2 phat_1 phat_2", real=True)

half = Rational(1, 2)
RETARDED, ADVANCED = 1, -1
LINE, POSITIVE, NEGATIVE = (-oo, oo), (0, oo), (-oo, 0)

# The true averages over the GUE, from Hermite polynomials.
G_A = MeanTraces([(E, ADVANCED)], N, xi)
R_AR = MeanTraces([(E1, RETARDED), (E2, ADVANCED)], N, xi)
R_AA = MeanTraces([(E1, ADVANCED), (E2, ADVANCED)], N, xi)


def density(energy):
    return HermiteKernel(energy, energy, N, xi)


def pair_density(first, second):
    """The mean of ρ(first) ρ(second) at two different energies."""
    return density(first) * density(second) - HermiteKernel(first, second, N, xi) ** 2


# The mean of ρ(E₁) ρ(E₂) when ε is kept finite, which widens each level to a Lorentzian.
smeared_product = (
    re(MeanTraces([E1 + I * epsilon, E2 - I * epsilon], N, xi), evaluate=False)
    - re(MeanTraces([E1 - I * epsilon, E2 - I * epsilon], N, xi), evaluate=False)
) / (2 * pi**2)

# Large N inside the band. The expansion is not uniform at its edges, φ = ±π/2, so φ stays clear of them.
in_the_band = {"limit": (N, oo), "given": {E: 2 * xi * sin(phi)}, "where": {phi: (-1, 1)}}

# Two energies a few level spacings apart: δ = τ/N, as section 6.7.1 assumes.
# The thesis takes ρ at "E₁ + E₂", which is read as the mean of the two.
close_levels = {
    "limit": (N, oo),
    "given": {
        E1: 2 * xi * sin(phi1),
        E2: 2 * xi * sin(phi2),
        omega: E1 - E2,
        phi1: phibar + delta / 2,
        phi2: phibar - delta / 2,
        delta: tau / N,
        rho: N * cos(phibar) / (pi * xi),
    },
    "where": {phibar: (-1, 1), tau: (half, 3)},
}

# Two bosons need N ≥ 2, and their energies lie off the real axis, on the side that L gives.
two_or_more = {N: (1, oo)}


def off_axis(L):
    return {Eb1: E1 + L[0] * I * epsilon1, Eb2: E2 + L[1] * I * epsilon2}


def gamma_6_61(If, Ib, TrL, V=1):
    """The prefactor of eq. 6.61 as printed."""
    phase = I ** ((Ib - N) * TrL * V - Ib * Ib * V + 2 * Ib * N * V)
    return sound_part_of_gamma(If, Ib, V) * phase * 2 ** (Ib * (Ib + 1) * V * half - If * V * half)


def sound_part_of_gamma(If, Ib, V):
    """All of that prefactor but its powers of i and of 2."""
    l = symbols("l", integer=True)
    factorials = Product(factorial(N - l), (l, 1, Ib))
    return (
        xi ** (-Ib * N * V)
        * N ** (N * Ib * V + If * If * V * half)
        * pi ** (-Ib * (Ib - 1) * V * half - If * If * V * half)
        / (factorials.doit() if isinstance(Ib, int) else factorials) ** V
    )


# The displays in which the stray factors of that prefactor were born.
IN_GAMMA = {"6.50#delta": 1, "6.51#eta": 1, "6.57": 1, "6.59#constant": 1}


def on_one_site(L):
    V, Ib = symbols("V I_b", integer=True, positive=True)
    return {V: 1, Ib: len(L), symbols("TrL", integer=True): sum(L)}


factorials = factorial(N - 1) * factorial(N - 2)


def generating_integral(p1_range, p2_range):
    """The second to last lines of eqs. 6.131 and 6.154, which differ in the ranges of p alone."""
    lagrangian = (
        -N / 2 * (q1**2 + q2**2)
        - I * N / xi * (q1 * Ef1 + q2 * Ef2)
        + (N - 2) * (log(q1) + log(q2))
        - N / 2 * (p1**2 + p2**2)
        + I * N / xi * (p1 * (Eb1 - J1) + p2 * (Eb2 - J2))
        + (N - 2) * (log(p1) + log(p2))
    )
    polynomial = (q1 - q2) * (p1 - p2) * (q1 + p1) * (q1 + p2) * (q2 + p1) * (q2 + p2)
    ranges = (q1, *LINE), (q2, *LINE), (p1, *p1_range), (p2, *p2_range)
    return (
        exp(N / 2 * (Ef1**2 + Ef2**2) / xi**2)
        / ((Ef1 - Ef2) * (Eb1 - Eb2 - J1 + J2))
        * GaussianIntegral(polynomial * exp(lagrangian), *ranges)
    )


def vandermonde(q1, q2, p1, p2):
    return (q1 - q2) * (p1 - p2) * (q1 - p1) * (q1 - p2) * (q2 - p1) * (q2 - p2)


def sources(p1, p2):
    """What d²/dJ₁dJ₂ brings down, when it also acts on the prefactor. The thesis keeps p₁p₂ alone."""
    return p1 * p2 + I * xi * (p1 - p2) / (N * (E1 - E2)) + 2 * xi**2 / (N * (E1 - E2)) ** 2


def weight(first, second):
    """The exponential that eqs. 6.132 and 6.155 give to the q, and again to the p."""
    return exp(
        -N / 2 * (first**2 + second**2)
        - I * N / xi * (first * E1 + second * E2)
        + (N - 2) * (log(first) + log(second))
    )


def correlator_integral(source, p_signs, saddle=None):
    """Eqs. 6.132 and 6.155 without their constants. `source` stands where they print p₁p₂.

    The saddle s of q, at -s exp(isφ), is the one that the half-line -s q > 0 is deformed through. So
    a `saddle` (s₁, s₂) contributes exactly the integral over one quadrant of (q₁, q₂).
    """
    q_ranges = [LINE, LINE] if saddle is None else [NEGATIVE if sign > 0 else POSITIVE for sign in saddle]
    ranges = [*q_ranges, *(POSITIVE if sign > 0 else NEGATIVE for sign in p_signs)]
    integral = GaussianIntegral(
        vandermonde(q1, q2, p1, p2) * source * weight(q1, q2) * weight(p1, p2),
        *((variable, *span) for variable, span in zip((q1, q2, p1, p2), ranges, strict=True)),
    )
    return exp(N / 2 * (E1**2 + E2**2) / xi**2) / (E1 - E2) ** 2 * integral
