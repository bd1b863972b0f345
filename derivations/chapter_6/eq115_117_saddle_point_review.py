"""Section 6.6.1: the saddle-point approximation for one variable."""

from notation.gue import LINE, E, N, half, phi, s, xi
from sympy import Abs, Derivative, I, Subs, Sum, cos, exp, log, oo, pi, sin, sqrt, symbols

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import GaussianIntegral, SignSum

notes = Derivation("The saddle-point approximation")

q, alpha = symbols("q alpha", real=True)
t = symbols("t", integer=True, nonzero=True)
j, n = symbols("j n", integer=True, positive=True)
a, b, c = symbols("a b c")


def L(q):
    return -N * q**2 / 2 + I * t * N * q * E / xi + N * (1 - alpha) * log(q)


def f(q):
    return a + b * q + c * q**2


q_s = s * t * sqrt(1 - alpha) * exp(I * s * phi)
energy = {E: 2 * xi * sqrt(1 - alpha) * sin(phi)}

L_0 = (
    -N * (1 - alpha) / 2 * exp(I * 2 * s * phi)
    + I * s * N * sqrt(1 - alpha) * E / xi * exp(I * s * phi)
    + N * (1 - alpha) * log(s * t * sqrt(1 - alpha))
    + N * (1 - alpha) * I * s * phi
)
whole_power = {
    "given": energy | {alpha: 1 - n / N},
    "where": {s: [1, -1], t: [1, -1], phi: (-pi / 2, pi / 2)},
}
notes.equation(
    "6.115",
    exp(L(q_s)),
    exp(L_0),
    **whole_power,
    note="A logarithm fixes 𝓛 only up to 2πi N(1 - α), so exp 𝓛 is compared, with N(1 - α) a whole number "
    "as it is wherever the thesis uses this.",
)
z = symbols("z")
notes.equation("6.115#stationary", Subs(Derivative(L(z), z), z, q_s), 0, **whole_power)
curvature = -2 * N * exp(-I * s * phi) * cos(phi)
notes.equation("6.115#curvature", Subs(Derivative(L(z), z, 2), z, q_s), curvature, **whole_power)

# The two saddles interfere, so the integral passes through zero. Errors are measured against its envelope.
integral = GaussianIntegral(f(q) * exp(L(q)), (q, *LINE))
regime = {"given": energy, "where": {t: [1, -1], phi: (-1, 1), alpha: (-half, half)}}
large_N = regime | {
    "limit": (N, oo),
    "relative_to": SignSum(Abs(f(q_s) * exp(L_0), evaluate=False), s) / sqrt(N),
}

gaussian = GaussianIntegral(exp(q**2 / 2 * L(z).diff(z, 2).subs(z, q_s)), (q, *LINE))
first_line = SignSum(f(q_s) * exp(L_0) * gaussian, s)
second_line = SignSum(sqrt(pi / (N * cos(phi))) * exp(I * s * phi / 2) * f(q_s) * exp(L_0), s)
notes.asymptotic(
    "6.116",
    integral,
    first_line,
    **large_N,
    scope="a quadratic f",
    note="f is taken to be any quadratic polynomial.",
)
notes.equation("6.116", first_line, second_line, **regime, scope="a quadratic f")

width = exp(-(q**2) * N * exp(-I * s * phi) * cos(phi))


def vertex(j):
    return -N * (1 - alpha) / j * (-q / q_s) ** j


def perturbation_series(amplitude):
    first_order = 1 + vertex(3) + vertex(4) + vertex(3) ** 2 / 2
    return SignSum(exp(L_0) * GaussianIntegral(amplitude * width * first_order, (q, *LINE)), s)


notes.asymptotic(
    "6.117",
    integral,
    perturbation_series(f(q_s + q)),
    order=2,
    **large_N,
    scope="a quadratic f",
    note="On the right q is the distance from the saddle, and f(q) is read as shorthand for f(q(s) + q): the "
    "thesis shifts f wherever it uses this. The last exponential is expanded to first order in 1/N, as the "
    "text prescribes.",
)
notes.equation(
    "6.117#exponent",
    exp(L(q_s + q) - L(q_s)),
    width * exp(Sum(vertex(j), (j, 3, oo))),
    given=energy | {alpha: 1 - n / N},
    where={s: [1, -1], t: [1, -1], n: [3], N: [4], phi: (-1, 1), q: (-half, half)},
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
