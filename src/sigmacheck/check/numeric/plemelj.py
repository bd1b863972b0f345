"""Integrals with ±i0: in a denominator, by the formula of Sokhotski and Plemelj, or in a damped wave.

To extrapolate in ε instead takes dozens of integrals, and fails where a pole lies close to an end.
"""

import sympy
from sympy import Dummy, Expr, I, Integral, Limit, S, Symbol, pi

from sigmacheck._cauchy import CauchyIntegral
from sigmacheck.check.numeric.delta_roots import CurvedDelta
from sigmacheck.check.numeric.waves import split_into_waves


def on_the_axis(limit: Limit) -> Expr:
    """∫ f / (g + iεh) tends to P∫ f/g - iπ ∫ f sign(h) δ(g), for real g and h. Any other limit is kept."""
    inner, eps, target, sides = limit.args
    constant, integral = inner.as_independent(eps, as_Add=False)
    if target != 0 or str(sides) not in ("+", "-") or not isinstance(integral, Integral):
        return limit
    (variable, *ends), *others = integral.limits
    if others or len(ends) != 2 or not all(end.is_extended_real and not end.has(eps) for end in ends):
        return limit
    x = variable if variable.is_real else Dummy(variable.name, real=True)
    f, moving = integral.function.xreplace({variable: x}).as_independent(eps, as_Add=False)
    parts = None if f.has(Integral, sympy.Sum, CurvedDelta) else _parts(moving, x, eps, int(f"{sides}1"))
    if parts is None:
        return limit
    off_shell, weight, g = parts
    kind = type(integral) if isinstance(integral, CauchyIntegral) else CauchyIntegral
    principal = kind(f * off_shell, (x, *ends)) if off_shell != 0 else 0
    return constant * (principal + (Integral(f * weight * CurvedDelta(g), (x, *ends)) if weight != 0 else 0))


def _parts(moving: Expr, x: Symbol, eps: Symbol, side: int) -> tuple[Expr, Expr, Expr] | None:
    """What `moving` tends to: a function to be taken as a principal value, and a weight of δ(g), with g."""
    top, bottom = moving.as_numer_denom() if moving.is_Mul else (S.One, 1 / moving)
    start, rate = bottom.subs(eps, 0), side * bottom.diff(eps)
    for turn in (1, I) if top == 1 and not rate.has(eps) else ():
        g, h = (sympy.expand_mul(part) for part in (start / turn, rate / (I * turn)))
        if g.has(x) and g.is_real and h.is_real:
            return 1 / start, -I * pi * sympy.sign(h) / turn, g
    # The real and the imaginary part by themselves: 1/(g² + h²ε²), and ε times that.
    (g, power), square = start.as_base_exp(), side * rate / (2 * eps)
    if (
        power == 2
        and g.has(x)
        and g.is_real
        and square.is_positive
        and not square.has(eps)
        and top in (1, eps)
    ):
        return (1 / start, S.Zero, g) if top == 1 else (S.Zero, side * pi / sympy.sqrt(square), g)
    return None


def damped_waves(limit: Limit) -> Expr:
    """The limit ε → 0+ of powers times waves over (0, ∞), with each ∫ xⁿ exp(ρx) taken as n!/(-ρ)ⁿ⁺¹."""
    inner, eps, target, sides = limit.args
    if target != 0 or str(sides) != "+" or inner.count(Integral) != 1:
        return limit
    (integral,), small = inner.atoms(Integral), Dummy(eps.name, positive=True)
    if len(integral.limits) > 1 or tuple(integral.limits[0][1:]) != (0, sympy.oo):
        return limit
    x, value = integral.limits[0][0], S.Zero
    for exponent, part in split_into_waves(integral.function.xreplace({eps: small}), x).items():
        rate, amplitude = exponent.diff(x), sympy.powsimp(part * sympy.exp(-exponent)).expand()
        if rate.has(x) or not sympy.re(rate).is_negative or not amplitude.is_polynomial(x):
            return limit
        for (power,), coefficient in sympy.Poly(amplitude, x).terms():
            start = sympy.exp(exponent.subs(x, 0))
            value += start * coefficient * sympy.factorial(power) / (-rate) ** (power + 1)
    return Limit(inner.xreplace({integral: value}).xreplace({eps: small}), small, 0, "+")
