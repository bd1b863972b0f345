"""Section 6.7.2: the advanced-advanced correlator, saddle by saddle."""

from eq122_154_two_matrix_model import Z_6_154, differentiated
from notation.fluctuations import any_angles, differences, exponential, integrated, power_counting, true_T
from notation.gue import (
    E1,
    E2,
    J1,
    J2,
    LINE,
    R_AA,
    N,
    close_levels,
    correlator_integral,
    delta,
    epsilon,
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
    xi,
)
from sympy import Derivative, I, Subs, cos, exp, log, pi, sin

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import DeterminantRatio, EvenPart, GaussianIntegral, MeanTraces, SignSum

notes = Derivation("The advanced-advanced correlator")

P_SIGNS = (1, 1)
BOSONS = (-1, -1)  # the indices s of p₁ = exp(-iφ₁) and p₂ = exp(-iφ₂)
constant = N ** (2 * N + 2) / factorials * 2**2 / pi

R_6_155 = constant * correlator_integral(p1 * p2, P_SIGNS)
notes.asymptotic(
    "6.155#integral",
    R_AA,
    R_6_155,
    corrected=R_6_155 / 8,
    severity="inherited",
    **close_levels,
    follows="6.154",
    derived=differentiated(Z_6_154),
    note="The left side is taken as R_AA. Here the derivative of the prefactor is indeed subleading.",
)
first, second = E1 - I * epsilon, E2 - I * epsilon
Z_of_J = DeterminantRatio([first, second], [first - J1, second - J2], N, xi)
second_derivative = Subs(Derivative(Z_of_J, J1, J2), (J1, J2), (0, 0))
notes.equation(
    "6.155#derivative",
    MeanTraces([E1 + I * epsilon, second], N, xi),
    second_derivative,
    corrected=(MeanTraces([first, second], N, xi), second_derivative),
    severity="misprint",
    where={N: [2, 3]},
    note="A misprint: R_AR on the left should be R_AA, since both energies are advanced. It goes no further.",
)


def T_6_156(s1, s2):
    return (
        (-s1 * exp(I * s1 * phi1) + s2 * exp(I * s2 * phi2) + qh1 - qh2)
        * (exp(-I * phi1) - exp(-I * phi2) + ph1 - ph2)
        * (-s1 * exp(I * s1 * phi1) - exp(-I * phi1) + qh1 - ph1)
        * (-s1 * exp(I * s1 * phi1) - exp(-I * phi2) + qh1 - ph2)
        * (-s2 * exp(I * s2 * phi2) - exp(-I * phi1) + qh2 - ph1)
        * (-s2 * exp(I * s2 * phi2) - exp(-I * phi2) + qh2 - ph2)
        * (exp(I * phi1) + ph1)
        * (exp(-I * phi2) + ph2)
    )


gaussians = (
    exp(-N * qh1**2 * cos(phi1) * exp(I * s1 * phi1))
    * exp(-N * qh2**2 * cos(phi2) * exp(I * s2 * phi2))
    * exp(-N * ph1**2 * cos(phi1) * exp(-I * phi1))
    * exp(-N * ph2**2 * cos(phi2) * exp(-I * phi2))
)
shift = exp(N / 2 * (E1**2 + E2**2) / xi**2)
fermions = exponential(s1, phi1, E1) * exponential(s2, phi2, E2) * exp((N - 2) * (log(-s1) + log(-s2)))
plus_plus = exponential(1, phi1, E1) * exponential(1, phi2, E2)
minus_minus = exponential(-1, phi1, E1) * exponential(-1, phi2, E2)
front = constant * shift / (E1 - E2) ** 2
any_saddle = (s1, s2, *BOSONS)
notes.asymptotic(
    "6.156",
    R_AA,
    front
    * plus_plus
    * SignSum(
        fermions * GaussianIntegral(gaussians * T_6_156(s1, s2), *((hat, *LINE) for hat in hats)), s1, s2
    ),
    corrected=front
    / 8
    * minus_minus
    * SignSum(fermions * integrated(true_T(any_saddle), any_saddle), s1, s2),
    severity="slip",
    **close_levels,
    follows="6.155#integral",
    note="φ has the wrong sign in the exponentials of p, in all four Gaussians, and in the last line of T. "
    "From here on, T is read as the polynomial of eq. 6.155 at the saddle.",
)
notes.equation(
    "6.156#T",
    true_T(any_saddle),
    T_6_156(s1, s2),
    corrected=T_6_156(s1, s2) * (cos(phi1) - I * sin(phi1) + ph1) / (exp(I * phi1) + ph1),
    severity="slip",
    where={s1: [1, -1], s2: [1, -1]},
)

last_line = (exp(I * phi1) + ph1) * (exp(I * phi2) + ph2)
true_last_line = (exp(-I * phi1) + ph1) * (exp(-I * phi2) + ph2)
cosines = cos(phibar) ** 2 * cos(phi1) * cos(phi2)

# The ++ saddle point.

saddle = (1, 1, *BOSONS)
differences_6_157 = (
    (-2 * I * sin(delta / 2) * exp(I * phibar) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + ph1 - ph2)
    * (-2 * cos(phi1) + qh1 - ph1)
    * (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - ph2)
    * (-2 * cos(phibar) * exp(-I * delta / 2) + qh2 - ph1)
    * (-2 * cos(phi2) + qh2 - ph2)
)
notes.equation(
    "6.157",
    true_T(saddle),
    differences_6_157 * last_line,
    corrected=differences_6_157 * true_last_line,
    severity="slip",
    **any_angles,
    follows="6.156#T",
    derived=T_6_156(1, 1),
    note="The last line is conjugated: its first factor since eq. 6.156, its second from here on.",
)

fluctuations = integrated(true_T(saddle), saddle)
by_6_157 = integrated(differences_6_157 * last_line, saddle)
first_term = (
    32 * I * (exp(I * phi2) * ph1**2 - exp(I * phi1) * ph2**2) * cosines * sin(delta / 2) * exp(-I * phibar)
)
second_term = -64 * sin(delta / 2) ** 2 * cosines
true_first = (
    -32 * I * (exp(-I * phi2) * ph1**2 - exp(-I * phi1) * ph2**2) * cosines * sin(delta / 2) * exp(I * phibar)
)
notes.asymptotic(
    "6.158",
    fluctuations,
    integrated(first_term + second_term, saddle),
    corrected=integrated(true_first + second_term * exp(-2 * I * phibar), saddle),
    severity="slip",
    **close_levels,
    note="The first term is conjugated. The second has no phase at all: neither the true exp(-2iφ̄) nor the "
    "exp(2iφ̄) that eq. 6.157 gives and eq. 6.159 has. Both sides are integrated, as in eq. 6.135. The text "
    "below eq. 6.134 says that factors exp(iφ) are dropped; that is read as exp(iδ), since the result needs "
    "them.",
)
notes.asymptotic(
    "6.158#first",
    integrated(true_first, saddle),
    -8 * I * pi**2 * N**-3 * delta**2 * sin(phibar) * exp(-I * phibar),
    **close_levels,
    note="Not printed: the size of the corrected first term. It is of order N⁻⁵ against N⁻⁴ for the second, "
    "so the text is right to neglect it.",
)

size = -64 * pi**2 * N**-2 * sin(delta / 2) ** 2 * cos(phi1) * cos(phi2)
integral_6_159 = size * exp(2 * I * phibar)
notes.asymptotic(
    "6.159",
    fluctuations,
    integral_6_159,
    corrected=size * exp(-2 * I * phibar),
    severity="inherited",
    **close_levels,
    follows="6.157",
    derived=by_6_157,
    note="Held against the integral of T itself. It is not the integral of the second term of eq. 6.158 "
    "either, which has no phase.",
)

notes.asymptotic(
    "6.160",
    fluctuations,
    -(N**-4) * (2 * pi * omega / xi) ** 2 * exp(2 * I * phibar),
    corrected=-(N**-2) * (2 * pi * omega / xi) ** 2 * exp(-2 * I * phibar),
    severity="misprint",
    **close_levels,
    follows="6.159",
    note="N⁻⁴ should be N⁻², as it is again in eq. 6.161.",
)

size = (
    -(N ** (2 * N))
    / factorials
    * 2**2
    / pi
    * shift
    * omega**-2
    * (2 * pi * omega / xi) ** 2
    * minus_minus
    * plus_plus
)
R_6_161 = size * exp(2 * I * phibar)
notes.asymptotic(
    "6.161",
    R_AA,
    R_6_161,
    corrected=size / 8 * exp(-2 * I * phibar),
    severity="inherited",
    **close_levels,
    follows=["6.155#integral", "6.159"],
    derived=R_6_155 * integral_6_159 / fluctuations,
)

first_line = -8 * N**2 * xi**-2 * exp(2 * I * phibar)
notes.asymptotic(
    "6.162",
    R_AA,
    first_line,
    corrected=-(N**2) * xi**-2 * exp(-2 * I * phibar),
    severity="inherited",
    **close_levels,
    follows="6.161",
    note="Its sign is right. It is 8 times too large, and conjugated, which leaves Re R_AA alone.",
)
notes.equation(
    "6.162", first_line, -8 * N**2 * xi**-2 * (2 * cos(phibar) ** 2 - 1 + 2 * I * cos(phibar) * sin(phibar))
)

# The -- saddle point.

differences_6_163 = (
    (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + ph1 - ph2)
    * (qh1 - ph1)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - ph2)
    * (2 * I * sin(delta / 2) * exp(-I * phibar) + qh2 - ph1)
    * (qh2 - ph2)
)
notes.equation(
    "6.163",
    true_T((-1, -1, *BOSONS)),
    differences_6_163 * last_line,
    corrected=differences_6_163 * true_last_line,
    severity="inherited",
    **any_angles,
    follows="6.157",
    derived=differences((-1, -1, *BOSONS)) * last_line,
    note="Only the last line is wrong, and it is that of eq. 6.157.",
)

# The +- saddle point.

saddle = (1, -1, *BOSONS)
differences_6_164 = (
    (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(I * phibar) + ph1 - ph2)
    * (qh1 - ph1)
    * (-2 * I * sin(delta / 2) * exp(I * phibar) + qh1 - ph2)
    * (2 * cos(phibar) * exp(I * delta / 2) + qh2 - ph1)
    * (2 * cos(phi2) + qh2 - ph2)
)
notes.equation(
    "6.164",
    true_T(saddle),
    differences_6_164 * last_line,
    corrected=(-2 * cos(phibar) * exp(I * delta / 2) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + ph1 - ph2)
    * (-2 * cos(phi1) + qh1 - ph1)
    * (-2 * cos(phibar) * exp(I * delta / 2) + qh1 - ph2)
    * (2 * I * sin(delta / 2) * exp(-I * phibar) + qh2 - ph1)
    * (qh2 - ph2)
    * true_last_line,
    severity="slip",
    **any_angles,
    follows="6.157",
    derived=differences(saddle) * last_line,
    note="The differences put the bosons at the wrong saddle, p = -exp(iφ), where it should be p = exp(-iφ).",
)

notes.asymptotic(
    "6.165",
    EvenPart(differences(saddle) * ph2 * (exp(-I * phi1) + ph1), *hats),
    8 * ph1**2 * (qh1**2 - ph2**2) * cos(phibar) ** 2 * cos(phi2) * exp(I * phi2),
    corrected=8 * ph2**2 * (qh2**2 - ph1**2) * cos(phibar) ** 2 * cos(phi1) * exp(-I * phi1),
    severity="inherited",
    **power_counting,
    follows="6.164",
    derived=EvenPart(differences_6_164 * ph1 * (-exp(I * phi2) + ph2), *hats),
    note="Read as eq. 6.142. The true antisymmetry is in p̂₂ and q̂₂. Harmless: the saddle is rightly dropped.",
)

# The -+ saddle point.

saddle = (-1, 1, *BOSONS)
differences_6_166 = (
    (2 * cos(phibar) * exp(-I * delta / 2) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(I * phibar) + ph1 - ph2)
    * (2 * cos(phi1) + qh1 - ph1)
    * (2 * cos(phibar) * exp(-I * delta / 2) + qh1 - ph2)
    * (2 * I * sin(delta / 2) * exp(I * phibar) + qh2 - ph1)
    * (qh2 - ph2)
)
notes.equation(
    "6.166",
    true_T(saddle),
    differences_6_166 * last_line,
    corrected=(2 * cos(phibar) * exp(-I * delta / 2) + qh1 - qh2)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + ph1 - ph2)
    * (qh1 - ph1)
    * (-2 * I * sin(delta / 2) * exp(-I * phibar) + qh1 - ph2)
    * (-2 * cos(phibar) * exp(-I * delta / 2) + qh2 - ph1)
    * (-2 * cos(phi2) + qh2 - ph2)
    * true_last_line,
    severity="slip",
    **any_angles,
    follows="6.157",
    derived=differences(saddle) * last_line,
    note="The differences put the bosons at the wrong saddle, p = -exp(iφ), where it should be p = exp(-iφ).",
)

notes.asymptotic(
    "6.167",
    EvenPart(differences(saddle) * ph1 * (exp(-I * phi2) + ph2), *hats),
    8 * ph2**2 * (qh2**2 - ph1**2) * cos(phibar) ** 2 * cos(phi1) * exp(I * phi1),
    corrected=8 * ph1**2 * (qh1**2 - ph2**2) * cos(phibar) ** 2 * cos(phi2) * exp(-I * phi2),
    severity="inherited",
    **power_counting,
    follows="6.166",
    derived=EvenPart(differences_6_166 * ph2 * (-exp(I * phi1) + ph1), *hats),
    note="Read as eq. 6.142. The true antisymmetry is in p̂₁ and q̂₁. Harmless: the saddle is rightly dropped.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
