"""One determinant over another at finite N, and the density of states that it gives.

The fermions are decoupled by an ordinary field. The bosons are not decoupled: only their lengths matter,
as in Fyodorov's treatment of the GUE. So no anticommuting field and no graded matrix is needed.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import sympy
from sympy import Add, Determinant, Expr, I, Identity, Rational, S, Symbol, exp, pi

from sigmacheck import estimate
from sigmacheck._binding import substitute
from sigmacheck.sigma.classes import NU, SAMPLED, N, SymmetryClass
from sigmacheck.sigma.joint_law import LevelDensity, MeanRatio
from sigmacheck.sigma.lines import Lines
from sigmacheck.sigma.products import SAMPLES, decoupling, field_name, sampled_place
from sigmacheck.sigma.typeset import latex
from sigmacheck.steps import (
    Decoupling,
    FieldIntegral,
    Named,
    RadialIntegral,
    decouple,
    integrate_out,
    over_eigenvalues,
    over_lengths,
    split_by_degree,
)
from sigmacheck.steps.fields import Vector


@dataclass(frozen=True)
class Ratio:
    """Z is `constant` times `integral`. `density` is a function of `level`."""

    kind: SymmetryClass
    upper: Symbol
    lower: Symbol
    found: Decoupling
    constant: Expr
    integral: RadialIntegral
    level: Symbol
    density: Expr

    @property
    def value(self) -> Expr:
        return self.constant * self.integral


def at_finite_size(lines: Lines, kind: SymmetryClass) -> Ratio:
    names = ("m_f", "m_b") if kind.is_chiral else ("E_f", "E_b")
    upper, lower = map(Symbol, names)
    exact, smallest = MeanRatio.of(kind, upper, lower), 2 if kind.beta == 1 else 1
    few, more = kind.sizes(smallest, smallest + 1), kind.sizes(*range(smallest, 4))
    domain = _domain(kind, upper, lower)
    side = "positive" if kind.is_chiral else "above the real axis"
    lines.define("model", f"{kind.description} ${lower}$ is {side}.", {"Z": exact}, kind.definition)

    fermions, bosons, action, factor = _vectors(kind, upper, lower, kind.any_member())
    sentence = "For each matrix, the ratio is an integral over Grassmann vectors and ordinary ones."
    sentence += " The latter are real." * (kind.beta == 1) + " The former are real." * (kind.beta == 4)
    quotient = _quotient(kind, upper, lower)
    integral = factor * FieldIntegral(exp(action), *bosons, *fermions)
    where = {**kind.sizes(1, 2), **domain["where"]}
    shown = latex(exact).removeprefix(r"\left\langle ").removesuffix(r" \right\rangle")
    lines.equal("vectors", sentence, shown, quotient, integral, where=where, given=domain["given"])

    fermions, bosons, action, _ = _vectors(kind, upper, lower, kind.matrix)
    before = kind.average(FieldIntegral(exp(action), *fermions))
    averaged, measure = before.unfold(), r"\,".join(rf"\mathcal{{D}}{latex(vector)}" for vector in bosons)
    lead = "" if factor == 1 else latex(factor)
    lines.define(
        "weight", "The bosons are held fixed for now.", {"Z": rf"{lead} \int {measure}\, w", "w": before}
    )
    lines.equal(
        "average", "Wick's theorem gives the mean over the random matrix.", "w", before, averaged, where=few
    )

    quartic, rest = split_by_degree(averaged.args[0].exp, 4, *fermions)
    found = decouple(quartic, name=field_name(kind, kind.copies))
    decoupled = decoupling(lines, "w", averaged, found, rest, fermions, few)

    dual = found.average(integrate_out(rest + found.coupling, *fermions))
    sentence = "The fermions are integrated out. The bosons change only the directions that they span."
    lines.equal("dual", sentence, "w", decoupled, dual, where=few)

    constant, radial = _radial(kind, dual, bosons)
    constant = sympy.powsimp(factor * constant)
    sentence = (
        f"Only {'the eigenvalues of their Gram matrix' if kind.beta == 1 else 'their squared lengths'} "
    )
    sentence += (
        f"matter, in units of ${latex(kind.size)}$. This is exact at every $N{' > 1' * (kind.beta == 1)}$."
    )
    where = {**more, **domain["where"]}
    lines.equal("lengths", sentence, "Z", exact, constant * radial, where=where, given=domain["given"])

    level, density = _density(kind, upper, lower, constant, radial)
    source = r"$m = i\lambda + 0$" if kind.is_chiral else "the real energy $E$"
    sentence = f"The derivative in ${lower}$, with both at {source}, gives the density of the $N$ levels."
    truth = LevelDensity.of(kind, level)
    lines.equal(
        "density", sentence, truth, truth, density, where={**more, level: (0 if kind.is_chiral else -3, 3)}
    )
    return Ratio(kind, upper, lower, found, constant, radial, level, density)


def _domain(kind: SymmetryClass, upper: Symbol, lower: Symbol) -> dict[str, Any]:
    a, b, eta = sympy.symbols("a b eta", real=True)
    if kind.is_chiral:
        return {"where": {a: (0, 3), b: (S.One / 4, 3)}, "given": {upper: a, lower: b}}
    return {"where": {a: (-3, 3), b: (-3, 3), eta: (S.One / 4, 2)}, "given": {upper: a, lower: b + I * eta}}


def _vectors(
    kind: SymmetryClass, upper: Expr, lower: Expr, matrix: Any
) -> tuple[list[Vector], list[Vector], Expr, Expr]:
    """The fermions, the bosons, their action, and the factor that makes its integral the ratio."""
    flavours = [kind.fermions(label, upper, matrix) for label in (["_1", "_2"] if kind.copies == 2 else [""])]
    bosons, action = kind.bosons(lower, matrix)
    # The free integral converges only off the real axis, and is continued to the energy 1.
    free = integrate_out(kind.bosons(lower, sympy.ZeroMatrix(*matrix.shape))[1], *bosons).subs(lower, 1)
    fermions = [vector for own, _ in flavours for vector in own]
    return fermions, bosons, Add(action, *(term for _, term in flavours)), 1 / free


def _quotient(kind: SymmetryClass, upper: Expr, lower: Expr) -> Expr:
    matrix = kind.any_member()
    if not kind.is_chiral:
        return Determinant(upper * Identity(kind.size) - matrix) / Determinant(
            lower * Identity(kind.size) - matrix
        )
    top, bottom = (Determinant(m**2 * Identity(N) + matrix * matrix.adjoint()) for m in (upper, lower))
    return (upper / lower) ** NU * top / bottom


def _radial(kind: SymmetryClass, dual: Expr, bosons: list[Vector]) -> tuple[Expr, RadialIntegral]:
    if kind.is_chiral:
        outside, inside = dual.args[0].as_independent(dual.args[1], as_Add=False)
        norm, function, limits = S.One, outside * dual.func(inside, *dual.args[1:]), ()
    else:
        norm, over_field = over_eigenvalues(dual).as_independent(RadialIntegral, as_Add=False)
        function, limits = over_field.function, over_field.limits
    constant, radial = over_lengths(function, *bosons, scale=kind.size).as_independent(
        RadialIntegral, as_Add=False
    )
    factors = (sympy.factor_terms(f) if f.is_Add else f for f in sympy.Mul.make_args(radial.function))
    return norm * constant, RadialIntegral(
        sympy.powsimp(sympy.Mul(*factors), combine="exp"), *limits, *radial.limits
    )


def _density(
    kind: SymmetryClass, upper: Symbol, lower: Symbol, constant: Expr, radial: Any
) -> tuple[Symbol, Expr]:
    """Z is 1 at equal energies, so minus its slope in the lower one is the mean trace of the resolvent."""
    exponent = Add(*(f.exp for f in sympy.Mul.make_args(radial.function) if isinstance(f, exp)))
    factor, lengths = sympy.factor(-exponent.diff(lower)).as_independent(*radial.variables, as_Add=False)
    level = Symbol("lambda", positive=True) if kind.is_chiral else Symbol("E", real=True)
    energy = Named("m", I * level) if kind.is_chiral else level
    integrand = sympy.powsimp(lengths * radial.function, combine="exp")
    trace = RadialIntegral(substitute(integrand, {upper: energy, lower: energy}), *radial.limits)
    # -Im(w) is Re(iw).
    phase = factor * (1 if kind.is_chiral else I)
    real, rest = (phase * constant / (pi * kind.copies)).as_independent(I, as_Add=False)
    return level, sympy.powsimp(real) * sympy.re(rest * trace, evaluate=False)


def sample(lines: Lines, ratio: Ratio) -> None:
    kind = ratio.kind
    numbers = (Rational(3, 10), Rational(4, 5)) if kind.is_chiral else (Rational(3, 10), Rational(1, 2) + I)
    point = dict(zip((ratio.upper, ratio.lower), numbers, strict=True))
    value = _at(ratio.value, point)
    sentence = f"The exact integral is held against Monte Carlo, at {sampled_place(kind, point)}."
    lines.sampled(
        "monte-carlo",
        sentence,
        "Z",
        partial(_measured, kind, *map(complex, numbers)),
        value,
        _number(value),
    )

    # Off the axis, the same formula gives each level as a Lorentzian.
    place, width = Rational(7, 10), Rational(1, 10)
    smeared = _at(ratio.density, {ratio.level: place + (-I if kind.is_chiral else I) * width})
    sentence = f"So is the density, with each level as a Lorentzian of half-width {float(width)}."
    measure, name = partial(_smeared, kind, float(place), float(width)), rf"\rho({float(place)})"
    lines.sampled("monte-carlo-density", sentence, name, measure, smeared, _number(smeared))


def _number(value: Expr) -> Expr:
    unfolded = value.replace(lambda part: isinstance(part, RadialIntegral), lambda part: part.doit().n(20))
    return unfolded.n(6, chop=True)


def _at(expression: Expr, point: dict[Symbol, Expr]) -> Expr:
    def rebuilt(part: Any, arguments: Any) -> Expr:
        return part.func(*arguments, evaluate=False) if isinstance(part, sympy.re) else part.func(*arguments)

    return substitute(expression, {**SAMPLED, **point}, rebuilt)


def _measured(kind: SymmetryClass, upper: complex, lower: complex, rng: Any) -> estimate.Estimate:
    def ratio(levels: Any) -> complex:
        return (kind.determinant(upper, levels) / kind.determinant(lower, levels)) ** kind.copies

    return estimate.mean(kind.ensemble(), ratio, SAMPLES, rng)


def _smeared(kind: SymmetryClass, place: float, width: float, rng: Any) -> estimate.Estimate:
    zeros = np.zeros(int(SAMPLED[NU]))

    def density(levels: Any) -> float:
        spectrum = np.concatenate([np.sqrt(levels), -np.sqrt(levels), zeros]) if kind.is_chiral else levels
        return float((width / np.pi / ((spectrum - place) ** 2 + width**2)).sum())

    return estimate.mean(kind.ensemble(), density, SAMPLES, rng)
