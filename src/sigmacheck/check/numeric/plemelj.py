"""Integrals with ±i0: in a denominator, by the formula of Sokhotski and Plemelj, or in a damped wave.

To extrapolate in ε instead takes dozens of integrals, and fails where a pole lies close to an end.
"""

import sympy
from sympy import Dummy, Expr, I, Integral, Limit, Mul, pi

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
    if not (moving.is_Pow and moving.exp == -1) or f.has(Integral, sympy.Sum, CurvedDelta):
        return limit
    start, rate = moving.base.subs(eps, 0), moving.base.diff(eps) * int(f"{sides}1")
    for turn in (1, I):
        g, h = (sympy.expand_mul(part) for part in (start / turn, rate / (I * turn)))
        if g.has(x) and not h.has(eps) and g.is_real and h.is_real:
            kind = type(integral) if isinstance(integral, CauchyIntegral) else CauchyIntegral
            on_shell = Integral(Mul(f, sympy.sign(h), CurvedDelta(g)), (x, *ends))
            return constant / turn * (kind(f / g, (x, *ends)) - I * pi * on_shell)
    return limit


def damped_waves(limit: Limit) -> Expr:
    """The limit ε → 0+ of powers times waves over (0, ∞), with each ∫ xⁿ exp(ρx) taken as n!/(-ρ)ⁿ⁺¹."""
    inner, eps, target, sides = limit.args
    if target != 0 or str(sides) != "+" or inner.count(Integral) != 1:
        return limit
    (integral,), small = inner.atoms(Integral), Dummy(eps.name, positive=True)
    if len(integral.limits) > 1 or tuple(integral.limits[0][1:]) != (0, sympy.oo):
        return limit
    x, value = integral.limits[0][0], sympy.S.Zero
    for exponent, part in split_into_waves(integral.function.xreplace({eps: small}), x).items():
        rate, amplitude = exponent.diff(x), sympy.powsimp(part * sympy.exp(-exponent)).expand()
        if rate.has(x) or not sympy.re(rate).is_negative or not amplitude.is_polynomial(x):
            return limit
        for (power,), coefficient in sympy.Poly(amplitude, x).terms():
            start = sympy.exp(exponent.subs(x, 0))
            value += start * coefficient * sympy.factorial(power) / (-rate) ** (power + 1)
    return Limit(inner.xreplace({integral: value}).xreplace({eps: small}), small, 0, "+")
