"""Large N at the hard edge of the chiral ensemble: the saddle manifold, and the integral over it."""

import sympy
from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Integral,
    Mul,
    S,
    Symbol,
    besseli,
    besselj,
    besselk,
    cos,
    cosh,
    exp,
    log,
    oo,
    pi,
)

from sigmacheck.sigma.classes import NU, N
from sigmacheck.sigma.group_means import ChiralMean
from sigmacheck.sigma.lines import Lines, flavoured
from sigmacheck.sigma.products import Dual
from sigmacheck.sigma.ratios import Ratio
from sigmacheck.steps import (
    ConeIntegral,
    SaddleOrbit,
    SaddleSeries,
    WickAverage,
    chiral_integral,
    saddle_points,
    saddle_weight,
    unitary_integral,
)
from sigmacheck.steps.laplace import Integrand

_MASSES, _CHARGES = (S.One / 4, 4), [1, 0]
_PHI, _THETA = sympy.symbols("phi theta", real=True)


def of_product(lines: Lines, dual: Dual) -> None:
    count, t = len(dual.energies), Symbol("t", positive=True)
    powers = {f.has(sympy.conjugate, sympy.Adjoint): f.as_base_exp()[1] for f in Mul.make_args(dual.function)}
    # Q is a unitary U times the root of T = Q†Q, and the flat measure of Q is those of U and of T.
    action = sympy.limit(sum(powers.values()) / (2 * N), N, oo) * log(t) - dual.stiffness / N * t
    (saddle,) = saddle_points(action, t)
    # The cone's measure counts an entry above the diagonal once, and Tr dT² counts it twice.
    gaussian = ConeIntegral(0, dual.stiffness * sympy.eye(count)).doit() * 2 ** (count * (count - 1) // 2)
    weight = SaddleOrbit(action, t, N, {saddle: count}).weight / gaussian * saddle ** (count * NU / 2)
    x, unit = flavoured("x", count, positive=True), 2 * dual.stiffness * sympy.sqrt(saddle)
    scaled = {mass: each / unit for mass, each in zip(dual.energies, x, strict=True)}
    field, index = ("Q", "_a") if count > 1 else (r"\sigma", "")
    sentence = "At large $N$ the masses are measured in level spacings."
    sentence += f" The action fixes only ${field}^\\dagger {field}$,"
    sentence += (
        f" so the saddle manifold is the group U({count}), with {count**2} zero mode{'s' * (count > 1)}."
    )
    lines.define(
        "saddles", sentence, {f"m{index}": Symbol(f"x{index}") / unit, rf"{field}^\dagger {field}": saddle}
    )

    charge, where = powers[False] - powers[True], {NU: _CHARGES, **dict.fromkeys(x, _MASSES)}
    on_manifold = weight * ChiralMean(charge, *x)
    sentence = "The massive modes are Gaussian. What is left is the sigma model, with a relative error $1/N$."
    lines.approximate("manifold", sentence, "Z", dual.exact, on_manifold, where=where, given=scaled)
    sentence = "The integral over the group gives Bessel functions."
    closed = weight * chiral_integral(x, charge)
    lines.equal(
        "result", sentence, "Z", on_manifold, closed, where={**where, NU: range(4)}, relation=r"\simeq"
    )


def of_ratio(lines: Lines, ratio: Ratio) -> None:
    x, y, r, u = sympy.symbols("x y r u", positive=True)
    field, (first, second) = ratio.found.field, ratio.integral.variables
    scaled = {ratio.upper: x / (2 * N), ratio.lower: y / (2 * N)}
    polar = {field: r * exp(I * _PHI) - ratio.upper, first: u * exp(_THETA), second: u * exp(-_THETA)}
    integrand = _in_polar_form(ratio, polar, scaled) * r * 2 * u
    action = Integrand(integrand, N, [r, u]).action_and_rest()[0]
    saddle = {v: max(saddle_points(action, v)) for v in (r, u)}
    sentence = f"At large $N$ the action fixes only $r = {saddle[r]}$ and $u = {saddle[u]}$. "
    sentence += "The saddle manifold is a circle for the fermion, and a hyperbola for the boson."
    lines.define("saddles", sentence, {**scaled, **polar})

    # The factor that couples them vanishes on the manifold, so the first correction is the leading term.
    series = SaddleSeries(integrand, N, saddle, order=1).doit()
    weight = _with_stirling(ratio.constant) * saddle_weight(integrand, N, saddle)
    on_manifold, closed = _over_the_manifold(sympy.expand(weight * series, power_exp=True), x, y)
    where = {NU: _CHARGES, x: _MASSES, y: _MASSES}
    sentence = "The factor that couples them vanishes there, so $r$ and $u$ are expanded to the next order. "
    sentence += "What is left is the sigma model, with a relative error $1/N$."
    lines.approximate("manifold", sentence, "Z", ratio.value, on_manifold, where=where, given=scaled)
    lines.equal(
        "result",
        "Both integrals give Bessel functions.",
        "Z",
        on_manifold,
        closed,
        where=where,
        relation=r"\simeq",
    )

    zeta = Symbol("zeta", positive=True)
    slope = _on_the_imaginary_axis(_two_orders(-closed.diff(y).subs(y, x)), x, zeta)
    law = sympy.expand(2 * slope / pi)
    sentence = r"Its slope in $y$, at $x = y = i\zeta + 0$, gives the Bessel law of the hard edge,"
    sentence += r" at $\zeta = 2N\lambda$."
    lines.approximate(
        "bessel-law",
        sentence,
        r"\rho(\lambda)",
        ratio.density,
        N * law,
        where={NU: _CHARGES, zeta: (S.Half, 6)},
        given={ratio.level: zeta / (2 * N)},
    )


def _in_polar_form(ratio: Ratio, polar: dict[Symbol, Expr], scaled: dict[Symbol, Expr]) -> Expr:
    """The whole integrand, with the field's weight. A term of the exponent that falls with N is dropped."""
    field, variance = ratio.found.field, ratio.found.variance
    function = ratio.integral.function.replace(
        lambda part: isinstance(part, WickAverage), lambda mean: mean.args[0]
    )
    function *= exp(-field * field.conjugate() / variance) / (pi * variance)
    function = function.xreplace({field.conjugate(): polar[field].subs(_PHI, -_PHI)}).xreplace(polar)
    factors, exponent = [], S.Zero
    for factor in Mul.make_args(sympy.expand_power_base(function, force=True)):
        factor = sympy.powdenest(factor, force=True) if factor.is_Pow else factor
        exponent += factor.exp if isinstance(factor, exp) else 0
        factors += [] if isinstance(factor, exp) else [factor]
    exponent = sympy.expand(exponent.xreplace(scaled))
    waves = {exp(s * I * _PHI): cos(_PHI) + s * I * sympy.sin(_PHI) for s in (1, -1)}
    waves |= {exp(s * _THETA): cosh(_THETA) + s * sympy.sinh(_THETA) for s in (1, -1)}
    return Mul(*factors) * exp(sympy.expand((exponent - exponent.coeff(N, -1) / N).xreplace(waves)))


def _with_stirling(constant: Expr) -> Expr:
    """Each Γ(N + c) by the saddle point of Euler's integral."""
    t = Dummy(positive=True)
    return constant.replace(
        sympy.gamma, lambda a: N**a * saddle_weight(t ** (a - 1) * exp(-N * t), N, {t: 1})
    )


def _over_the_manifold(integrand: Expr, x: Symbol, y: Symbol) -> tuple[Expr, Expr]:
    """As products of an integral in each angle, and in closed form. A cosine is a derivative in the mass."""
    stated, closed = [], []
    for term in Add.make_args(integrand):
        rest, circle = term.as_independent(_PHI, as_Add=False)
        constant, hyperbola = rest.as_independent(_THETA, as_Add=False)
        constant, circle, hyperbola = (
            sympy.simplify(constant),
            sympy.powsimp(circle),
            sympy.powsimp(hyperbola),
        )
        stated.append(constant * Integral(circle, (_PHI, -pi, pi)) * Integral(hyperbola, (_THETA, -oo, oo)))
        (j, turns), (k, boosts) = (
            _orders(circle, cos(_PHI), I * _PHI),
            _orders(hyperbola, cosh(_THETA), _THETA),
        )
        compact, other = 2 * pi * unitary_integral(x, 1, turns), 2 * besselk(abs(boosts), y)
        closed.append(constant * compact.diff(x, j) * (-1) ** k * other.diff(y, k))
    return Add(*stated), _two_orders(Add(*closed))


def _orders(function: Expr, wave: Expr, angle: Expr) -> tuple[int, Expr]:
    """j and n, in wave**j exp(n angle + mass wave)."""
    (exponential,) = function.atoms(exp)
    linear = exponential.exp.xreplace({wave: S.Zero})
    return int(sympy.degree(function / exponential, wave)), sympy.cancel(linear / angle)


def _two_orders(expression: Expr) -> Expr:
    """With every Bessel function of order ν or ν + 1, by their recurrences."""
    for function in expression.atoms(besseli, besselk):
        n, z = function.args
        sign, kind = 1 if function.func is besseli else -1, function.func
        if n - NU < 0:
            return _two_orders(
                expression.subs(function, kind(n + 2, z) + sign * 2 * (n + 1) / z * kind(n + 1, z))
            )
        if n - NU > 1:
            return _two_orders(
                expression.subs(function, kind(n - 2, z) - sign * 2 * (n - 1) / z * kind(n - 1, z))
            )
    return sympy.expand(expression)


def _on_the_imaginary_axis(products: Expr, x: Symbol, zeta: Symbol) -> Expr:
    """The real part, at x = iζ + 0, of products of one I and one K. Their phases in ν cancel."""
    values = {x: I * zeta}
    real: dict[Expr, Expr] = {}
    for k in (0, 1):
        j, y = Dummy(real=True), Dummy(real=True)
        values |= {besseli(NU + k, x): I**k * j, besselk(NU + k, x): pi / 2 * (-I) ** (k + 1) * (j - I * y)}
        real |= {j: besselj(NU + k, zeta), y: sympy.bessely(NU + k, zeta)}
    return sympy.re(sympy.expand(products.xreplace(values))).xreplace(real)
