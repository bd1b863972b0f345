"""Section 6.7.3: the two-point correlator, assembled from the two Green's function correlators."""

from eq132_151_advanced_retarded import R_6_151
from eq155_167_advanced_advanced import R_6_155
from notation.gue import (
    ADVANCED,
    E1,
    E2,
    IN_GAMMA,
    R_AA,
    R_AR,
    RETARDED,
    E,
    N,
    close_levels,
    density,
    epsilon,
    in_the_band,
    omega,
    on_one_site,
    pair_density,
    phi,
    phibar,
    rho,
    smeared_product,
    xi,
)
from sympy import DiracDelta, Integral, cos, oo, pi, re, sin, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main

notes = Derivation("The two-point correlator")


def Re(expression):
    return re(expression, evaluate=False)


R_2 = pair_density(E1, E2) / (density(E1) * density(E2))

by_6_12 = (Re(R_AR) - Re(R_AA)) / (8 * pi**2 * density(E1) * density(E2))
repeats_6_12 = {
    "corrected": (Re(R_AR) - Re(R_AA)) / (2 * pi**2 * density(E1) * density(E2)),
    "where": {N: range(2, 5), xi: (1, 2), E1: (-3, 3), E2: (-3, 3)},
    "follows": "6.12",
    "severity": "inherited",
    "note": "Eq. 6.12 again. The denominator should have 2π², since ρ is Im Tr G_A over π and not over 2π.",
}
notes.equation("6.u3", R_2, by_6_12, **repeats_6_12)
notes.equation("6.u7", R_2, by_6_12, **repeats_6_12)

first_line = 2 * N**2 * cos(phibar) ** 2 / (xi**2 * pi**2 * rho**2) - N**2 / (pi**2 * xi**2 * rho**2)
AA_6_168 = 2 - N**2 / (pi**2 * xi**2 * rho**2)
notes.asymptotic(
    "6.168#value",
    -Re(R_AA) / (8 * pi**2 * rho**2),
    first_line,
    corrected=first_line / 8,
    severity="inherited",
    **close_levels,
    follows="6.155#integral",
    derived=-Re(R_6_155) / (8 * pi**2 * rho**2),
    note="With a minus on the left, it is traced to eq. 6.155 directly, because the wrong phase that eq. "
    "6.162 picks up on the way does not reach the real part.",
)
notes.asymptotic(
    "6.168#sign",
    Re(R_6_155) / (8 * pi**2 * rho**2),
    first_line,
    corrected=(-Re(R_6_155) / (8 * pi**2 * rho**2), first_line),
    severity="misprint",
    **close_levels,
    note="A misprint: the '=' that opens the display should be a minus. Only so does it follow from the "
    "thesis's own R_AA, and lead to eq. 6.170. It goes no further.",
)
notes.equation(
    "6.168", first_line, AA_6_168, given={rho: N * cos(phibar) / (pi * xi)}, where={phibar: (-pi / 2, pi / 2)}
)

x = pi * omega * rho
AR_6_169 = (1 / x**2 - N**2 / (pi**2 * xi**2 * rho**2)) - (1 / x**2 - 2 * sin(x) ** 2 / x**2)
notes.asymptotic(
    "6.169",
    Re(R_AR) / (8 * pi**2 * rho**2),
    AR_6_169,
    corrected=-AR_6_169 / 8,
    severity="inherited",
    **close_levels,
    follows="6.151",
    derived=Re(R_6_151) / (8 * pi**2 * rho**2),
    note="Checked at ω ≠ 0. At ω = 0 it also lacks the delta function that eq. 6.132 dropped.",
)

R_6_170 = -2 * (1 - sin(x) ** 2 / x**2)
notes.asymptotic(
    "6.170",
    R_2,
    R_6_170,
    corrected=1 - sin(x) ** 2 / x**2,
    severity="result",
    **close_levels,
    follows=["6.u7", "6.168#value", "6.169"],
    derived=AR_6_169 + AA_6_168,
    note="The sign of R_AA was right, and is changed here to match R_AR. The wrong sign of eq. 6.130 is in "
    "R_AR alone. Checked at ω ≠ 0; eq. 6.u8 has the delta function.",
)
notes.asymptotic(
    "6.170#flipped",
    -Re(R_AA) / (2 * pi**2 * rho**2),
    R_6_170 - AR_6_169,
    corrected=AA_6_168 / 2,
    severity="result",
    **close_levels,
    follows=["6.u7", "6.168#value"],
    derived=AA_6_168,
    note="The changed sign is also checked alone, in what R_AA contributes.",
)
notes.account(
    "6.170#advanced-retarded",
    {"6.9": 2} | IN_GAMMA | {"6.130": 1, "6.132#dropped": 1},
    at=on_one_site((RETARDED, ADVANCED)),
)
notes.account(
    "6.170#advanced-advanced",
    {"6.9": 2} | IN_GAMMA | {"6.130": 2, "6.170#flipped": 1},
    at=on_one_site((ADVANCED, ADVANCED)),
)

notes.asymptotic("6.u8", R_2, 1 - sin(x) ** 2 / x**2, **close_levels, note="The smooth part, at ω ≠ 0.")

# At finite ε each level is a Lorentzian, so R₂ is smeared by one of width 2ε.
w, y = symbols("w y", real=True)
lorentzian = 2 * epsilon / pi / ((omega - w) ** 2 + 4 * epsilon**2)
notes.asymptotic(
    "6.u8#delta",
    smeared_product / rho**2,
    Integral(lorentzian * DiracDelta(w * rho), (w, -oo, oo)),
    limit=(N, oo),
    given=in_the_band["given"]
    | {E1: E + omega, E2: E, omega: y * epsilon, epsilon: xi / N**2, rho: N * cos(phi) / (pi * xi)},
    where=in_the_band["where"],
    note="The delta function, seen with ω and ε far below the level spacing, where the smooth part vanishes.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
