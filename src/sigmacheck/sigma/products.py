"""A product of determinants at finite N: vectors, average, decoupling, and the dual matrix integral."""

from dataclasses import dataclass
from functools import partial
from math import prod
from typing import Any

import sympy
from sympy import Add, Expr, ImmutableMatrix, Mul, Rational, S, Symbol, Trace, exp

from sigmacheck import estimate
from sigmacheck._binding import substitute
from sigmacheck.sigma.classes import NU, SAMPLED, N, SymmetryClass
from sigmacheck.sigma.lines import Lines, flavoured
from sigmacheck.sigma.tridiagonal import MeanProduct
from sigmacheck.sigma.typeset import latex
from sigmacheck.steps import Decoupling, FieldIntegral, NamedMatrix, decouple, integrate_out, split_by_degree
from sigmacheck.steps.fields import Vector

SAMPLES = 50_000


@dataclass(frozen=True)
class Dual:
    """Z is the mean over the field of determinants of `source` + `coupling` times the field."""

    kind: SymmetryClass
    energies: list[Symbol]
    found: Decoupling
    function: Expr
    source: Any
    coupling: Expr

    @property
    def exact(self) -> Expr:
        return MeanProduct.of(self.kind, self.energies)

    @property
    def stiffness(self) -> Expr:
        """The weight of the field is exp(-stiffness Tr Q†Q)."""
        return 1 / (self.found.variance * (1 if self.kind.is_chiral else 2 if self.found.beta == 2 else 4))


def at_finite_size(lines: Lines, kind: SymmetryClass, count: int) -> Dual:
    energies = flavoured("m" if kind.is_chiral else "E", count)
    labels = [""] if count == 1 else [f"_{k + 1}" for k in range(count)]
    flavours = [kind.fermions(label, E, kind.matrix) for label, E in zip(labels, energies, strict=True)]
    vectors, action = [v for own, _ in flavours for v in own], Add(*(term for _, term in flavours))
    where, exact = kind.sizes(*((1, 2, 3) if count == 1 else (1, 2))), MeanProduct.of(kind, energies)
    once = " The quaternion determinant takes it once." * (kind.beta == 4)
    lines.define("model", kind.description + once, {"Z": exact}, kind.definition)

    with_vectors = kind.average(FieldIntegral(exp(action), *vectors))
    sentence = f"Each determinant is an integral over {'real ' * (kind.beta == 4)}Grassmann vectors."
    lines.equal("vectors", sentence, "Z", exact, with_vectors, where=where)

    averaged = with_vectors.unfold()
    sentence = "The exponent is linear in the random matrix, so Wick's theorem gives its mean."
    lines.equal("average", sentence, "Z", with_vectors, averaged, where=where)

    quartic, quadratic = split_by_degree(averaged.args[0].exp, 4, *vectors)
    found = decouple(quartic, name=field_name(kind, count))
    decoupled = decoupling(lines, "Z", averaged, found, quadratic, vectors, where)

    function, source, coupling = _named(integrate_out(quadratic + found.coupling, *vectors), found, energies)
    sentence = "The vectors are integrated out. $N$ is now only a power"
    if count > 1:
        twice = ", each twice" * (found.beta == 4)
        sentence += f", and ${source}$ is the diagonal matrix of the ${source}_a${twice}"
    lines.equal("dual", sentence + ".", "Z", decoupled, found.average(function), where=where)

    dual = Dual(kind, energies, found, function, source, coupling)
    sentence = f"A shift of the contour moves ${source}$ into the exponent. All this is exact at every $N$."
    lines.equal("shift", sentence, "Z", found.average(function), _shifted(dual), where=where)
    return dual


def field_name(kind: SymmetryClass, flavours: int) -> str:
    return "Q" if flavours > 1 else "sigma" if kind.is_chiral else "q"


def decoupling(
    lines: Lines, name: str, before: Expr, found: Decoupling, rest: Expr, vectors: list[Vector], where: Any
) -> Expr:
    field, is_matrix = latex(found.field), found.field.is_Matrix
    square = rf"{field}^\dagger {field}" if found.kind == "complex" else f"{field}^2"
    stiffness = 1 / (found.variance * (1 if found.kind == "complex" else 2 if found.beta == 2 else 4))
    square = (
        rf"\operatorname{{Tr}} {square}"
        if is_matrix
        else f"|{field}|^2"
        if found.kind == "complex"
        else square
    )
    what = f"{found.kind} {'matrix' if is_matrix else 'number'}"
    lines.define(
        "field",
        f"The quartic term of the fermions is ${latex(found.quartic)}$. Its field is a {what} ${field}$."
        if is_matrix
        else f"The quartic term of the fermions is decoupled by a {what} ${field}$.",
        {matrix: matrix.args[1] for matrix in found.bilinears if is_matrix},
        rf"P({field}) \propto \exp\left(-{latex(stiffness)} {square}\right)",
    )
    decoupled = found.average(FieldIntegral(exp(rest + found.coupling), *vectors))
    sentence = "After the Hubbard-Stratonovich transformation the exponent is quadratic in the fermions."
    lines.equal("decoupling", sentence, name, before, decoupled, where=where)
    return decoupled


def _named(function: Expr, found: Decoupling, energies: list[Symbol]) -> tuple[Expr, Any, Expr]:
    """The function with its matrix of energies named, that matrix, and the factor of the field."""
    base = next(
        f.as_base_exp()[0] for f in Mul.make_args(function) if not f.has(sympy.conjugate, sympy.Adjoint)
    )
    if not found.field.is_Matrix:
        return function, base.subs(found.field, 0), base.diff(found.field)
    (constant,) = base.atoms(ImmutableMatrix)
    source = NamedMatrix(energies[0].name[0], constant)
    (moving,) = (term for term in base.args[0].args if term.has(found.field))
    return function.xreplace({constant: source}), source, moving.as_coeff_mmul()[0]


def _shifted(dual: Dual) -> Expr:
    field, shift = dual.found.field, 1 / dual.coupling
    trace = Trace if field.is_Matrix else S
    bar = field if not dual.kind.is_chiral else field.adjoint() if field.is_Matrix else field.conjugate()
    linear = shift * (trace(dual.source * field) + trace(dual.source * bar))
    zero = sympy.ZeroMatrix(*field.shape) if field.is_Matrix else S.Zero
    function = dual.function.xreplace({dual.source: zero})
    function = function.replace(lambda part: isinstance(part, sympy.MatAdd), lambda part: part.doit())
    exponent = sympy.expand_mul(dual.stiffness * (linear - shift**2 * trace(dual.source**2)))
    return dual.found.average(function * exp(exponent))


def sample(lines: Lines, dual: Dual) -> None:
    # Near opposite edges the determinants offset each other. In the bulk their product has heavy tails.
    numbers = [Rational(k, 10) for k in ((9, 12) if dual.kind.is_chiral else (18, -20, 22, -24))]
    point = dict(zip(dual.energies, numbers, strict=False))
    value = substitute(dual.found.average(dual.function), {**SAMPLED, **point}).unfold()
    measure = partial(_measured, dual.kind, [float(number) for number in point.values()])
    sentence = f"The dual integral is held against Monte Carlo, at {sampled_place(dual.kind, point)}."
    lines.sampled("monte-carlo", sentence, "Z", measure, value, value.n(6))


def sampled_place(kind: SymmetryClass, point: dict[Symbol, Expr]) -> str:
    values = {N: SAMPLED[N], **({NU: SAMPLED[NU]} if kind.is_chiral else {}), **point}
    return ", ".join(f"${latex(x)} = {latex(v if v.is_Integer else v.n(3))}$" for x, v in values.items())


def _measured(kind: SymmetryClass, energies: list[float], rng: Any) -> estimate.Estimate:
    def product(levels: Any) -> float:
        return prod(kind.determinant(energy, levels) for energy in energies).real

    return estimate.mean(kind.ensemble(), product, SAMPLES, rng)
