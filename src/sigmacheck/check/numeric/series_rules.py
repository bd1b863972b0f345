"""Turn a series, or the limit of one, into an easier one where that is exact."""

import sympy
from sympy import Add, Dummy, Expr, Limit, Piecewise, Poly, S, Sum, Symbol, exp, log, oo

from sigmacheck.check.numeric.waves import split_into_waves

# They are still added one by one, so that a pole among the first terms is not cancelled away.
_FIRST_TERMS = 200
_LONGEST = 80


def telescoped(series: Sum) -> Expr:
    """Σ [F(k) - F(k + 1)], where logarithms may make it too slow for any extrapolation."""
    (k, *ends), term = series.limits[0], series.function
    if (
        len(series.limits) > 1
        or ends[1:] != [oo]
        or not (ends[0].is_Integer and term.is_Add and term.has(log))
    ):
        return series
    waiting, parts = list(term.args), []
    while waiting:
        part = next((each for each in waiting if -each.subs(k, k + 1) in waiting), None)
        if part is None or not part.has(k):
            return series
        parts.append(part)
        waiting = [each for each in waiting if each not in (part, -part.subs(k, k + 1))]
    whole, last, n = Add(*parts), ends[0] + _FIRST_TERMS, Dummy("n", integer=True, positive=True)
    rest = whole.subs(k, last + 1) - Limit(whole.subs(k, n), n, oo)
    return Sum(term, (k, ends[0], last)) + rest


def over_one_denominator(series: Sum) -> Expr:
    """The terms of a propagator at ω and -ω may cancel exactly, which balls can never show."""
    (k, *ends), term = series.limits[0], series.function
    if len(series.limits) > 1 or ends[1:] != [oo] or not (term.is_Add and len(term.args) == 2):
        return series
    if not (term.has(sympy.I) and term.is_rational_function(k) and sympy.count_ops(term) < _LONGEST):
        return series
    top, bottom = term.as_numer_denom()
    if (top := sympy.expand(top)) == 0:
        return series
    return Sum(top / bottom, *series.limits) if bottom.has(k) else series


def without_convergence_factors(limit: Limit) -> Expr:
    """The limit η → 0 of series of rational terms times exp(ρηk), which matters only to their 1/k tails.

    As η → 0+, Σ exp(ρηk)/k is -log(-ρη). The log η cancel if the plain series converges.
    """
    inner, eta, target, sides = limit.args
    marks = {series: Dummy() for series in inner.atoms(Sum) if eta in series.free_symbols}
    if target != 0 or str(sides) not in ("+", "-") or not marks:
        return limit
    around = inner.xreplace(marks)
    steady = around.xreplace({wave: S.One for wave in around.atoms(exp) if wave.exp.is_polynomial(eta)})
    if steady.has(eta) or not around.has(*marks.values()) or not around.is_polynomial(*marks.values()):
        return limit
    values = {
        mark: _at_zero(series, eta, int(f"{sides}1")) for series, mark in marks.items() if around.has(mark)
    }
    return limit if None in values.values() else around.subs(eta, 0).xreplace(values)


def _at_zero(series: Sum, eta: Symbol, side: int) -> Expr | None:
    (k, *ends), term = series.limits[0], series.function
    if len(series.limits) > 1 or ends[1:] != [oo] or not (ends[0] is -oo or ends[0].is_Integer):
        return None
    if ends[0] is -oo:
        # The two halves may each have a limit that is infinite.
        term, ends = term + term.subs(k, -k - 1), [S.Zero, oo]
    correction, rates = S.Zero, []
    for exponent, part in split_into_waves(term, k).items():
        rate, plain = sympy.expand(exponent.diff(k) / eta), part.subs(eta, 0)
        bare = part.xreplace({wave: S.One for wave in part.atoms(exp) if wave.exp.is_polynomial(eta)})
        if rate.has(k, eta) or bare.has(eta) or not plain.is_rational_function(k):
            return None
        top, bottom = (Poly(each, k) for each in sympy.together(plain).as_numer_denom())
        excess = top.degree() - bottom.degree()
        if excess > (-2 if rate == 0 else -1):
            return None
        rates.append(side * rate)
        correction -= top.LC() / bottom.LC() * log(-side * rate) if excess == -1 else 0
    plain = term.subs(eta, 0)
    value = (Sum(plain, (k, *ends)) if plain != 0 else S.Zero) + correction
    if any(sympy.re(rate).is_positive for rate in rates):
        return None
    return Piecewise((value, sympy.And(*(sympy.re(rate) <= 0 for rate in rates))), (S.NaN, True))
