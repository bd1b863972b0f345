"""Large N in the bulk of a Wigner-Dyson ensemble: the saddle manifold, and the integral over it."""

import cmath
import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import sympy
from sympy import Add, Dummy, Expr, I, Mul, Rational, S, Symbol, cos, exp, log, pi, sin, sqrt

from sigmacheck.sigma.classes import N
from sigmacheck.sigma.group_means import OrbitMean
from sigmacheck.sigma.lines import Lines, flavoured
from sigmacheck.sigma.products import Dual
from sigmacheck.sigma.ratios import Ratio
from sigmacheck.sigma.tridiagonal import MeanProduct
from sigmacheck.sigma.typeset import latex
from sigmacheck.steps import SaddleOrbit, hciz, saddle_points
from sigmacheck.steps.laplace import Integrand, vanishes

_ENERGY, _ANGLE, _PHASE = sympy.symbols("E theta phi", real=True)
_COSINE = Dummy(positive=True)
# The limits are tested this far from the centre of the band, and from each other.
_INSIDE, _SPREAD = (-1, 1), (-2, 2)


def _in_angle(expression: Expr) -> Expr:
    """With E = 2 sin θ, where cos θ is positive."""
    parts = [p for p in expression.atoms(sympy.Pow) if p.base.has(_ENERGY) and p.exp == S.Half]
    roots = {p: sqrt(sympy.factor(sympy.expand(p.base).subs(_ENERGY**2, 4 - 4 * _COSINE**2))) for p in parts}
    return sympy.expand(expression.xreplace(roots).subs({_ENERGY: 2 * sin(_ANGLE), _COSINE: cos(_ANGLE)}))


def _polar(z: Expr) -> tuple[Expr, Expr]:
    """The modulus, which is a power of cos θ, and the phase, which is linear. Numbers propose them."""
    centre = sympy.expand(z.subs(_ANGLE, 0))
    change = cmath.log(complex(z.subs(_ANGLE, S.One / 10) / centre))
    modulus = abs(centre) * cos(_ANGLE) ** round(change.real / math.log(math.cos(0.1)))
    phase = sympy.arg(centre) + round(10 * change.imag) * _ANGLE
    if not vanishes(z - modulus * exp(I * phase)):
        raise ArithmeticError(f"{z} has no plain polar form")
    return modulus, phase


def _real_form(expression: Expr) -> Expr:
    """A Laurent polynomial in exp(iθ), as a Fourier sum."""
    w = Dummy()
    rational = expression.subs({cos(_ANGLE): (w + 1 / w) / 2, sin(_ANGLE): (w - 1 / w) / (2 * I)})
    rational = sympy.expand(rational).subs(exp(I * _ANGLE), w)
    return sympy.expand(sympy.expand(sympy.cancel(rational)).subs(w, exp(I * _ANGLE)).rewrite(cos))


class _Weight(NamedTuple):
    """unit · amplitude · exp(growth + i phase), where the unit is a number of modulus 1."""

    unit: Expr
    amplitude: Expr
    growth: Expr
    phase: Expr


def _in_polar_form(weight: Expr) -> _Weight:
    amplitude, exponent = S.One, S.Zero
    for factor in Mul.make_args(weight):
        base, power = factor.as_base_exp()
        if isinstance(factor, exp):
            logs = {part: _polar(part.args[0]) for part in power.atoms(log)}
            names = {part: Dummy() for part in logs}
            plain = _real_form(power.xreplace(names))
            exponent += plain.xreplace({names[part]: log(r) + I * phase for part, (r, phase) in logs.items()})
        else:
            modulus, phase = _polar(base) if base.has(_ANGLE, I) or base.is_negative else (base, 0)
            amplitude *= modulus.subs(cos(_ANGLE), _COSINE) ** power
            exponent += I * phase * power
    growth, turning = sympy.expand(exponent).as_independent(I, as_Add=True)
    constant, phase = sympy.expand(turning / I).as_independent(N, _ANGLE, as_Add=True)
    return _Weight(exp(I * constant), amplitude.subs(_COSINE, cos(_ANGLE)), growth, phase)


def of_product(lines: Lines, dual: Dual) -> None:
    count, beta, q = len(dual.energies), dual.found.beta, Symbol("q")
    rate = dual.stiffness * (2 if beta == 4 else 1) / N
    action = (
        dual.function.as_base_exp()[1] / N * log(dual.coupling * q)
        - rate * (q - _ENERGY / dual.coupling) ** 2
    )
    points = sorted(
        map(_in_angle, saddle_points(action, q)), key=lambda point: sympy.re(point.subs(_ANGLE, 0))
    )
    at_angle = action.subs(_ENERGY, 2 * sin(_ANGLE))
    gaussian = SaddleOrbit(-rate * q**2, q, N, {0: count}, beta).weight
    orbits = {
        k: SaddleOrbit(at_angle, q, N, {points[0]: count - k, points[1]: k}, beta) for k in range(count + 1)
    }
    # Each zero mode gains a factor √N. What is smaller by N is no larger than the corrections.
    most = max(orbit.zero_modes for orbit in orbits.values())
    kept = {k: orbit for k, orbit in orbits.items() if orbit.zero_modes > most - 2}
    weights = {k: _in_polar_form(orbit.weight / gaussian) for k, orbit in kept.items()}

    # The energies enter through the slope of the action, which differs between the two saddles by 2i cos θ.
    below, above = (_in_angle(action.diff(_ENERGY)).subs(q, point).expand() for point in points)
    x, spacing = flavoured("x", count, real=True), (above - below) / (2 * I)
    leader = max(k for k, orbit in kept.items() if orbit.zero_modes == most)
    amplitude, turns = weights[leader].amplitude, weights[max(kept)].phase
    envelope = amplitude * exp(weights[leader].growth)
    drift = exp(sympy.trigsimp((above + below) / (2 * spacing)) * Add(*x))
    relative = {
        k: w.unit * w.amplitude / amplitude * exp(I * _PHASE * _multiple(w.phase, turns))
        for k, w in weights.items()
    }
    phase = {_PHASE: sympy.collect(turns, N)} if turns != 0 else {}
    scaled = {E: 2 * sin(_ANGLE) + each / (N * spacing) for E, each in zip(dual.energies, x, strict=True)}
    shown = {
        "E_a" if count > 1 else "E": 2 * sin(_ANGLE) + Symbol("x_a" if count > 1 else "x") / (N * spacing)
    }
    lines.define("saddles", _saddles_sentence(count, kept), {**shown, r"q_\pm": _both(points), **phase})

    where, given = {_ANGLE: _INSIDE, **dict.fromkeys(x, _SPREAD)}, {**scaled, **phase}
    on_manifold = envelope * drift * Add(*(c * OrbitMean(k, beta, *x) for k, c in relative.items()))
    sentence = "The massive modes are Gaussian. What is left is the sigma model, with a relative error $1/N$."
    lines.approximate(
        "manifold",
        sentence,
        "Z",
        dual.exact,
        on_manifold,
        where=where,
        given=given,
        relative_to=envelope * drift,
    )

    means = (
        c * hciz([I * each for each in x], [-1] * (count - k) + [1] * k, beta) for k, c in relative.items()
    )
    closed = envelope * drift * _in_waves(Add(*means))
    sentence = "The integral over the manifold is that of Harish-Chandra, Itzykson and Zuber."
    sentence = sentence if count > 1 else "The manifold is two points, which interfere."
    lines.equal("result", sentence, "Z", on_manifold, closed, where=where, relation=r"\simeq")
    if count > 1:
        moment, energy = MeanProduct.of(dual.kind, [_ENERGY] * count), {_ENERGY: 2 * sin(_ANGLE)}
        sentence = r"At equal energies $E = 2 \sin \theta$ only the volume counts."
        sentence += r" Such moments are known from Br\'ezin and Hikami."
        value = envelope * _in_waves(Add(*relative.values()))
        lines.approximate(
            "moment",
            sentence,
            moment,
            moment,
            value,
            where={_ANGLE: _INSIDE},
            given={**energy, **phase},
            relative_to=envelope,
        )


def _multiple(phase: Expr, unit: Expr) -> Expr:
    return sympy.cancel(phase / unit) if phase != 0 else S.Zero


def _both(points: list[Expr]) -> str:
    return rf"{latex((points[1] + points[0]) / 2)} \pm {latex((points[1] - points[0]) / 2)}"


def _saddles_sentence(count: int, kept: dict[int, SaddleOrbit]) -> str:
    sentence = (
        r"At large $N$ the energies are measured in level spacings. The action has two saddles, $q_\pm$."
    )
    if count == 1:
        return sentence + " Both count."
    listed = ", and ".join(
        f"$k = {k}$ with {orbit.zero_modes or 'no'} zero mode{'s' * (orbit.zero_modes != 1)}"
        for k, orbit in kept.items()
    )
    return sentence + (
        r" With $k$ eigenvalues at $q_+$ and the others at $q_-$, $Q$ is a constant plus"
        r" $\Lambda \cos \theta$, where $\Lambda^2 = 1$. These matrices make a manifold $\mathcal{M}_k$,"
        " whose measure is normalised to 1. Each zero mode"
        f" gains a factor $N^{{1/2}}$, so what counts is {listed}."
    )


def _in_waves(expression: Expr) -> Expr:
    """Pair each exp(iu) with exp(-iu), and factor the coefficients."""
    if not expression.has(exp):
        top, bottom = sympy.fraction(sympy.together(expression))
        waves = sympy.collect(sympy.expand(top), list(top.atoms(sin, cos)), sympy.factor)
        return sympy.factor_terms(waves) / bottom if expression.has(I) else expression
    grouped: dict[Expr, Expr] = {}
    for coefficient, angle in _waves(expression):
        grouped[angle] = grouped.get(angle, S.Zero) + coefficient
    terms = [grouped.pop(S.Zero, S.Zero)]
    for angle in {-angle if angle.could_extract_minus_sign() else angle for angle in grouped}:
        ahead, behind = grouped.get(angle, S.Zero), grouped.get(-angle, S.Zero)
        terms += [sympy.factor(ahead + behind) * cos(angle), sympy.factor(I * (ahead - behind)) * sin(angle)]
    return sympy.factor_terms(Add(*terms), clear=False) if len(grouped) > 2 else Add(*terms)


def _waves(expression: Expr) -> Iterator[tuple[Expr, Expr]]:
    """The coefficient and the angle of each term, with no denominator multiplied out."""
    if isinstance(expression, exp):
        yield S.One, sympy.expand(expression.exp / I)
    elif not expression.has(exp):
        yield expression, S.Zero
    elif expression.is_Add:
        yield from (wave for term in expression.args for wave in _waves(term))
    else:
        factors = expression.args if expression.is_Mul else [expression.base] * int(expression.exp)
        for choice in product(*map(list, map(_waves, factors))):
            yield Mul(*(c for c, _ in choice)), Add(*(angle for _, angle in choice))


def of_ratio(lines: Lines, ratio: Ratio) -> None:
    variables, energies = ratio.integral.variables, {ratio.upper: _ENERGY, ratio.lower: _ENERGY}
    parts = Integrand(ratio.integral.function.replace(sympy.Abs, lambda _: S.One), N, variables)
    action = parts.action_and_rest()[0]
    choices = {v: list(map(_in_angle, saddle_points(action.xreplace(energies), v))) for v in variables}
    # A length reaches only the saddle on its own side. The factor that couples it to the field then vanishes
    # unless every eigenvalue of the field sits at one and the same saddle.
    choices |= {v: [p for p in choices[v] if p.subs(_ANGLE, 0) > 0] for v in variables if v.is_positive}
    coupling = parts.prefactor.xreplace(energies).subs(_ENERGY, 2 * sin(_ANGLE))
    candidates = (dict(zip(variables, choice, strict=True)) for choice in product(*choices.values()))
    (saddle,) = (point for point in candidates if not vanishes(coupling.xreplace(point)))

    x, y = sympy.symbols("x y", real=True)
    at_saddle = {**dict.fromkeys(energies, 2 * sin(_ANGLE)), **saddle}
    slopes = [_real_form(action.diff(energy).xreplace(at_saddle)) for energy in energies]
    scaled = {ratio.upper: 2 * sin(_ANGLE) + x / N, ratio.lower: 2 * sin(_ANGLE) + y / N}
    sentence = (
        "At large $N$ a length can reach one saddle only. The factor that couples it to the field vanishes "
    )
    sentence += "at the field's other saddle, so the manifold is a single point."
    lines.define(
        "saddles",
        sentence,
        {
            **scaled,
            **{
                " = ".join(latex(v) for v in saddle if saddle[v] == p): p
                for p in dict.fromkeys(saddle.values())
            },
        },
    )

    # The field's other saddle is suppressed by 1/N for each eigenvalue, but gains √N for each zero mode.
    order = 1 - Rational(ratio.kind.copies - 1, 2)
    error = "$1/N$" if order == 1 else "$N^{-1/2}$"
    sentence = f"$Z$ is 1 at $x = y$, which fixes the Gaussian weight. The relative error is {error}."
    value = exp(sympy.factor(x * slopes[0] + y * slopes[1]))
    where = {_ANGLE: _INSIDE, x: _SPREAD, y: _SPREAD}
    lines.approximate("manifold", sentence, "Z", ratio.value, value, where=where, given=scaled, order=order)

    law = N * sympy.im(slopes[1]) / (pi * ratio.kind.copies)
    law = law.subs(cos(_ANGLE), sqrt(4 - _ENERGY**2) / 2)
    sentence = r"Its slope in $y$ gives Wigner's semicircle, at $E = 2 \sin \theta$."
    lines.approximate(
        "result",
        sentence,
        r"\rho(E)",
        ratio.density,
        law,
        where={_ENERGY: (-S(3) / 2, S(3) / 2)},
        order=order,
    )
