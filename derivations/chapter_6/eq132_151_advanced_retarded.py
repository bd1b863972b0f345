"""Section 6.7.1: the advanced-retarded correlator, saddle by saddle."""

from eq122_154_two_matrix_model import Z_6_131, differentiated
from notation.fluctuations import (
    any_angles,
    differences,
    displaced,
    exponential,
    integrated,
    power_counting,
    true_T,
)
from notation.gue import (
    E1,
    E2,
    LINE,
    R_AR,
    N,
    close_levels,
    correlator_integral,
    delta,
    factorials,
    hats,
    omega,
    p1,
    p2,
    ph1,
    ph2,
    phi1,
    phi2,
    phibar,
    qh1,
    qh2,
    s1,
    s2,
    sources,
    xi,
)
from sympy import I, Rational, cos, exp, log, pi, sin

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import EvenPart, GaussianIntegral, SignSum

notes = Derivation("The advanced-retarded correlator")

P_SIGNS = (-1, 1)
BOSONS = (1, -1)  # the indices s of p₁ = -exp(iφ₁) and p₂ = exp(-iφ₂)
constant = N ** (2 * N + 2) / factorials * 2**2 / pi
true_constant = -(N ** (2 * N + 2)) / (2 * pi * factorials)


def true_part(saddle=None):
    """R_AR, or exactly what one saddle contributes to it."""
    return true_constant * correlator_integral(sources(p1, p2), P_SIGNS, saddle)


def by_6_132(saddle=None):
    """The same from eq. 6.132, without the (-1)^N that the author drops there."""
    return constant * correlator_integral(p1 * p2, P_SIGNS, saddle)


notes.asymptotic(
    "6.132",
    R_AR,
    (-1) ** N * by_6_132(),
    corrected=true_part(),
    severity="result",
    **close_levels,
    follows="6.131",
    derived=differentiated(Z_6_131),
    note="The sources must also act on the prefactor 1/(E₁ - E₂ - J₁ + J₂) of eq. 6.131. That derivative is "
    "not subleading when ω is of order ξ/N, and it holds the delta function.",
)
notes.equation(
    "6.132#dropped",
    R_AR,
    constant * correlator_integral(sources(p1, p2), P_SIGNS),
    corrected=true_part(),
    severity="result",
    where={N: [2, 3]},
    follows="6.131",
    derived=(-1) ** N * constant * correlator_integral(sources(p1, p2), P_SIGNS),
    note="The sentence below the display drops its (-1)^N. Rightly so: that undoes the phase of eq. 6.51.",
)


def T_6_133(s1, s2):
    return (
        (-s1 * exp(I * s1 * phi1) + s2 * exp(I * s2 * phi2) + qh1 - qh2)
        * (-exp(I * phi1) + exp(-I * phi2) + ph1 - ph2)
        * (-s1 * exp(I * s1 * phi1) + exp(I * phi1) + qh1 - ph1)
        * (-s1 * exp(I * s1 * phi1) - exp(-I * phi2) + qh1 - ph2)
        * (-s2 * exp(I * s2 * phi2) + exp(I * phi1) + qh2 - ph1)
        * (-s2 * exp(I * s2 * phi2) - exp(-I * phi2) + qh2 - ph2)
        * (-exp(I * phi1) + ph1)
        * (exp(-I * phi2) + ph2)
    )


gaussians = (
    exp(-N * qh1**2 * cos(phi1) * exp(I * s1 * phi1))
    * exp(-N * qh2**2 * cos(phi2) * exp(I * s2 * phi2))
    * exp(-N * ph1**2 * cos(phi1) * exp(-I * phi1))
    * exp(-N * ph2**2 * cos(phi2) * exp(I * phi2))
)
shift = exp(N / (2 * xi**2) * (E1**2 + E2**2))
bosons = exponential(1, phi1, E1) * exponential(-1, phi2, E2)
fermions = exponential(s1, phi1, E1) * exponential(s2, phi2, E2) * exp((N - 2) * (log(-s1) + log(-s2)))
common = (-1) ** N * shift / (E1 - E2) ** 2 * bosons
any_saddle = (s1, s2, *BOSONS)
whole_T = differences(any_saddle) * sources(*displaced(any_saddle)[2:])
notes.asymptotic(
    "6.133",
    R_AR,
    constant
    * common
    * SignSum(
        fermions * GaussianIntegral(gaussians * T_6_133(s1, s2), *((hat, *LINE) for hat in hats)), s1, s2
    ),
    corrected=true_constant * common * SignSum(fermions * integrated(whole_T, any_saddle), s1, s2),
    severity="slip",
    **close_levels,
    follows="6.132",
    derived=by_6_132(),
    note="Two slips are new. The Gaussians of q̂ need exp(-isφ); in eqs. 6.136 and 6.143 that costs only a "
    "phase exp(±iδ), which tends to 1. The second factor of T needs -exp(-iφ₂), and has it from eq. 6.134 "
    "on, so T is read there as the polynomial of eq. 6.132 at the saddle. The (-1)^N here is right: it is "
    "the sign of p₁^(N-2).",
)

last_line = (-exp(I * phi1) + ph1) * (exp(-I * phi2) + ph2)
cosines = cos(phibar) ** 2 * cos(phi1) * cos(phi2)

# The -+ saddle point.

saddle = (-1, 1, *BOSONS)
notes.equation(
    "6.134",
    true_T(saddle),
    (2 * cos(phibar) * exp(-I * delta / 2) + qh1 - qh2)
    * (-2 * cos(phibar) * exp(I * delta / 2) + ph1 - ph2)
    * (2 * cos(phi1) + qh1 - ph1)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - ph2)
    * (2 * I * sin(delta / 2) * exp(I * phibar) + qh2 - ph1)
    * (-2 * cos(phi2) + qh2 - ph2)
    * last_line,
    **any_angles,
)

fluctuations = integrated(true_T(saddle), saddle)
remaining = (
    16
    * cosines
    * (
        ph1**2 * ph2**2
        + 2 * I * ph1**2 * sin(delta / 2) * exp(-I * phibar) * exp(-I * phi2)
        + 2 * I * ph2**2 * sin(delta / 2) * exp(I * phibar) * exp(I * phi1)
        - 4 * sin(delta / 2) ** 2 * exp(I * delta)
    )
)
notes.asymptotic(
    "6.135",
    fluctuations,
    integrated(remaining, saddle),
    **close_levels,
    note="The terms that the text discards cancel only under the integral, so both sides are integrated.",
)


def integral_6_136(first_term):
    return (
        16
        * pi**2
        * N**-4
        * exp(2 * I * delta)
        * (
            first_term
            + I * N * sin(delta / 2) * cos(phi2) * exp(-I * phibar)
            + I * N * sin(delta / 2) * cos(phi1) * exp(I * phibar)
            - 4 * N**2 * sin(delta / 2) ** 2 * cos(phi1) * cos(phi2)
        )
    )


quarter = Rational(1, 4)
notes.asymptotic(
    "6.136",
    integrated(remaining, saddle),
    integral_6_136(1),
    corrected=integral_6_136(quarter),
    severity="misprint",
    **close_levels,
    note="The first term should be 1/4, as it is in eq. 6.137.",
)

bracket = quarter + I * cos(phibar) * N * omega / (2 * xi) - (N * omega / (2 * xi)) ** 2
notes.asymptotic(
    "6.137",
    fluctuations,
    16 * pi**2 * N**-4 * bracket,
    **close_levels,
    note="Held against the integral of T itself. It does not follow from eq. 6.136 as printed, but mends it.",
)

R_minus_plus = true_part((-1, 1))
true_bracket = -(quarter - (N * omega / (2 * xi)) ** 2) / 8
front = 64 * pi * N ** (2 * N - 2) / factorials * shift * omega**-2
exponentials = exponential(-1, phi1, E1) * exponential(1, phi2, E2) * bosons
R_6_138 = front * bracket * exponentials
notes.asymptotic(
    "6.138",
    R_minus_plus,
    R_6_138,
    corrected=front * true_bracket * exponentials,
    severity="inherited",
    **close_levels,
    follows="6.132",
    derived=by_6_132((-1, 1)),
    note="It is -8 times too large, and the term that eq. 6.132 dropped cancels its imaginary part.",
)

exponentials = exp(
    -N * cos(2 * phi1) - 2 * N * E1 * sin(phi1) / xi - N * cos(2 * phi2) - 2 * N * E2 * sin(phi2) / xi
)
R_6_139 = front * bracket * exponentials
notes.asymptotic(
    "6.139",
    R_minus_plus,
    R_6_139,
    corrected=front * true_bracket * exponentials,
    severity="inherited",
    **close_levels,
    follows="6.138",
)

R_6_140 = 8 * omega**-2 * (1 + 2 * I * cos(phibar) * N * omega / xi - (N * omega / xi) ** 2)
notes.asymptotic(
    "6.140",
    R_minus_plus,
    R_6_140,
    corrected=-(omega**-2) * (1 - (N * omega / xi) ** 2),
    severity="inherited",
    **close_levels,
    follows="6.139",
)

# The +- saddle point.

saddle = (1, -1, *BOSONS)
notes.equation(
    "6.141",
    true_T(saddle),
    (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - qh2)
    * (-2 * cos(phibar) * exp(I * delta / 2) + ph1 - ph2)
    * (qh1 - ph1)
    * (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - ph2)
    * (2 * cos(phibar) * exp(I * delta / 2) + qh2 - ph1)
    * (qh2 - ph2)
    * last_line,
    **any_angles,
)

highest = -16 * ph1**2 * ph2**2 * cos(phibar) ** 4 * exp(2 * I * delta)
notes.asymptotic(
    "6.142",
    EvenPart(differences(saddle) * ph1 * ph2, *hats),
    highest,
    **power_counting,
    note="A highest order term is one that survives the integral, once the last line is reduced as the "
    "text says.",
)

notes.asymptotic(
    "6.143",
    integrated(true_T(saddle), saddle),
    -4 * pi**2 * N**-4 * exp(3 * I * delta),
    **close_levels,
    note="The true Gaussians give exp(4iδ) and those of eq. 6.133 exp(3iδ), which is the same to this order.",
)

R_plus_minus = true_part((1, -1))
front = -16 * pi * N ** (2 * N - 2) * omega**-2 / factorials
R_6_144 = front * shift * exponential(1, phi1, E1) * exponential(-1, phi2, E2) * bosons
notes.asymptotic(
    "6.144",
    R_plus_minus,
    R_6_144,
    corrected=-R_6_144 / 8,
    severity="inherited",
    **close_levels,
    follows="6.131",
    derived=by_6_132((1, -1)),
    note="The term that eq. 6.132 dropped vanishes at this saddle, so only the errors of eq. 6.131 arrive.",
)

R_6_145 = front * exp(2 * I * (N - 2) * delta - 2 * N + I * N * sin(2 * phi1) - I * N * sin(2 * phi2))
notes.asymptotic(
    "6.145",
    R_plus_minus,
    R_6_145,
    corrected=-R_6_145 / 8,
    severity="inherited",
    **close_levels,
    follows="6.144",
)

x = N * omega / xi * cos(phibar)
first_line = -8 * omega**-2 * exp(2 * I * x)
R_6_146 = -8 * omega**-2 * (1 - 2 * sin(x) ** 2 + 2 * I * sin(x) * cos(x))
notes.asymptotic(
    "6.146",
    R_plus_minus,
    first_line,
    corrected=omega**-2 * exp(2 * I * x),
    severity="inherited",
    **close_levels,
    follows="6.145",
)
notes.equation("6.146", first_line, R_6_146)
notes.equation(
    "6.7.phase",
    2 * I * N * delta * (1 + cos(phibar)),
    4 * I * N * delta * cos(phibar) ** 2,
    corrected=(2 * I * N * delta * (1 + cos(2 * phibar)), 4 * I * N * delta * cos(phibar) ** 2),
    severity="misprint",
    note="In the text before eq. 6.146, 1 + cos φ̄ should be 1 + cos 2φ̄. That display uses the right value.",
)

# The ++ saddle point.

saddle = (1, 1, *BOSONS)
notes.equation(
    "6.147",
    true_T(saddle),
    (-2 * I * sin(delta / 2) * exp(I * phibar) + qh1 - qh2)
    * (-2 * cos(phibar) * exp(I * delta / 2) + ph1 - ph2)
    * (qh1 - ph1)
    * (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - ph2)
    * (2 * I * sin(delta / 2) * exp(I * phibar) + qh2 - ph1)
    * (-2 * cos(phi2) + qh2 - ph2)
    * last_line,
    **any_angles,
)

highest = 8 * ph1**2 * (qh2**2 - qh1**2) * cos(phibar) ** 2 * cos(phi2) * exp(I * (delta - phi2))
notes.asymptotic(
    "6.148",
    EvenPart(differences(saddle) * ph1 * (exp(-I * phi2) + ph2), *hats),
    highest,
    corrected=-highest,
    severity="slip",
    **power_counting,
    note="The overall sign is wrong, but harmless: the saddle is rightly dropped. It is read as eq. 6.142 "
    "is.",
)

# The -- saddle point.

saddle = (-1, -1, *BOSONS)


def differences_6_149(phase):
    return (
        (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - qh2)
        * (-2 * cos(phibar) * phase + ph1 - ph2)
        * (2 * cos(phi1) + qh1 - ph1)
        * (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - ph2)
        * (2 * cos(phibar) * phase + qh2 - ph1)
        * (qh2 - ph2)
    )


notes.equation(
    "6.149",
    true_T(saddle),
    differences_6_149(exp(I * phibar)) * last_line,
    corrected=differences_6_149(exp(I * delta / 2)) * last_line,
    severity="misprint",
    **any_angles,
    note="Twice, exp(iφ̄) should be exp(iδ/2).",
)

reduced = ph2 * (-exp(I * phi1) + ph1)
size = 8 * ph2**2 * (qh2**2 - qh1**2) * cos(phibar) ** 2 * cos(phi1)
notes.asymptotic(
    "6.150",
    EvenPart(differences(saddle) * reduced, *hats),
    size * exp(-I * phi1),
    corrected=size * exp(I * phi1),
    severity="slip",
    **power_counting,
    note="exp(-iφ₁) should be exp(iφ₁). Nor is it the exp(3iφ) that eq. 6.149 would give. It is harmless: "
    "the saddle is rightly dropped. The display is read as eq. 6.142 is. The text below eq. 6.134 says that "
    "factors exp(iφ) are dropped; that is read as exp(iδ), since every display keeps them.",
)

# The total.

R_6_151 = 8 * omega**-2 * (
    1 + 2 * I * cos(phibar) * N * omega / xi - (N * omega / xi) ** 2
) - 8 * omega**-2 * (1 - 2 * sin(x) ** 2 + 2 * I * sin(x) * cos(x))
notes.asymptotic(
    "6.151",
    R_AR,
    R_6_151,
    corrected=(N / xi) ** 2 + (exp(2 * I * x) - 1) / omega**2,
    severity="inherited",
    **close_levels,
    follows=["6.140", "6.146"],
    derived=R_6_140 + R_6_146,
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
