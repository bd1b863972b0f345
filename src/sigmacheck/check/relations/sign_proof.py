"""Try to prove that an expression is not negative on a domain. The result counts only if numbers agree.

Every range is first mapped onto the positive numbers, where sympy can often see a sign. The other rules
are for squares among the factors, polynomials in one variable, quadratic forms, waves that lie between
-1 and 1, and a function that starts at or above zero and never falls.
"""

import itertools

import sympy
from sympy import Dummy, Expr, Poly, S, Symbol, oo

from sigmacheck.check.language.domain import Domain, Point

_MOST_DERIVATIVES = 4
_MOST_SIGNED_SYMBOLS = 2
_LONGEST = 80
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.erf, sympy.erfc)
_SMOOTH_ON_THE_REALS = (*_ENTIRE, sympy.atan, sympy.tanh, sympy.asinh)


def is_proved(gap: Expr, domain: Domain, case: Point, strict: bool) -> bool:
    """That `gap` is at least zero, or with `strict` above it, wherever it has a value."""
    if sympy.count_ops(gap) > _LONGEST:
        return False
    for symbol in reversed(domain.free):
        gap = gap.xreplace({symbol: _over_its_range(symbol, domain, case)})
    if _has_sign(gap, strict):
        return True
    signed = sorted((s for s in gap.free_symbols if s.is_real and not s.is_positive), key=str)
    if not 0 < len(signed) <= _MOST_SIGNED_SYMBOLS:
        return False
    pieces = itertools.product(*((S.Zero, p := Dummy(positive=True), -p) for _ in signed))
    return all(_has_sign(gap.xreplace(dict(zip(signed, piece, strict=True))), strict) for piece in pieces)


def _over_its_range(symbol: Symbol, domain: Domain, case: Point) -> Expr:
    if symbol not in domain.intervals:
        return symbol
    span, p = domain.intervals[symbol], Dummy(positive=True)
    low, high = span.low.xreplace(case), span.high.xreplace(case)
    if symbol.is_positive and low.is_extended_negative:
        low = S.Zero
    if low is -oo:
        return Dummy(real=True) if high is oo else high - p
    return low + p if high is oo else (low + high * p) / (1 + p)


def _has_sign(gap: Expr, strict: bool, derivatives: int = _MOST_DERIVATIVES) -> bool:
    if gap.has(S.NaN, S.ComplexInfinity):
        return False
    if _is_plainly(gap, strict) or _by_factors(gap, strict) or _by_waves(gap, strict):
        return True
    if derivatives == 0 or len(gap.free_symbols) != 1:
        return False
    (x,) = gap.free_symbols
    if not (x.is_positive and _is_smooth(gap, x)):
        return False
    if _is_smooth(gap, x, from_zero=True) and _rises(gap, x, strict, derivatives):
        return True
    # The least value is often at 1, as in log x ≤ x - 1.
    p = Dummy(positive=True)
    halves = (sympy.expand_log(gap.xreplace({x: half})) for half in (1 + p, 1 / (1 + p)))
    is_first = derivatives == _MOST_DERIVATIVES and _is_plainly(gap.xreplace({x: S.One}), strict)
    return is_first and all(_rises(half, p, strict, 2) for half in halves)


def _rises(gap: Expr, x: Symbol, strict: bool, derivatives: int) -> bool:
    """An analytic function that never falls, and is not constant, rises strictly."""
    start, slope = gap.xreplace({x: S.Zero}), gap.diff(x)
    moves = not strict or start.is_positive or slope.xreplace({x: S.One}).is_positive
    return bool(start.is_nonnegative and moves) and _has_sign(slope, False, derivatives - 1)


def _is_smooth(gap: Expr, x: Symbol, from_zero: bool = False) -> bool:
    """Real and analytic for positive x, by its form."""
    gap = gap.xreplace({x: Dummy(nonnegative=True) if from_zero else Dummy(positive=True)})
    for part in sympy.preorder_traversal(gap):
        if (part.is_Pow and not (part.exp.is_Integer and part.exp > 0)) or isinstance(part, sympy.log):
            if not part.args[0].is_positive:
                return False
        elif part.args and not isinstance(part, (sympy.Add, sympy.Mul, sympy.Pow, *_SMOOTH_ON_THE_REALS)):
            return False
    return not gap.has(sympy.I)


def _is_plainly(gap: Expr, strict: bool) -> bool:
    return bool(gap.is_positive if strict else gap.is_nonnegative)


def _by_factors(gap: Expr, strict: bool) -> bool:
    if any(power.exp.is_Rational and abs(power.exp) > 40 for power in gap.atoms(sympy.Pow)):
        return False
    # With x = p^6, the roots of a positive x are powers.
    roots = {power.base for power in gap.atoms(sympy.Pow) if power.exp.is_Rational and power.exp.q in (2, 3)}
    gap = gap.xreplace({x: Dummy(positive=True) ** 6 for x in roots if x.is_Symbol and x.is_positive})
    coefficient, product = sympy.factor(sympy.together(gap)).as_coeff_Mul()
    sign = int(sympy.sign(coefficient))
    for base, exponent in (factor.as_base_exp() for factor in sympy.Mul.make_args(product)):
        may_vanish = not strict or bool(exponent.is_negative)
        if _is_plainly(base**exponent, not may_vanish) or (exponent.is_even and base.is_real and may_vanish):
            continue
        own = next((s for s in (1, -1) if _is_signed_polynomial(s * base, not may_vanish)), None)
        if own is None or not exponent.is_Integer:
            return False
        sign *= own ** abs(int(exponent))
    return sign > 0 or (sign == 0 and not strict)


def _is_signed_polynomial(factor: Expr, strict: bool) -> bool:
    symbols = sorted(factor.free_symbols, key=str)
    if _is_plainly(sympy.expand(factor), strict):
        return True
    if not (symbols and all(symbol.is_real for symbol in symbols) and factor.is_polynomial(*symbols)):
        return False
    polynomial = Poly(factor, *symbols)
    if not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return False
    if len(symbols) == 1:
        start = 0 if symbols[0].is_nonnegative else None
        return bool(polynomial.count_roots(start) == 0 and polynomial.eval(0) > 0)
    if polynomial.total_degree() != 2:
        return False
    one = Dummy()
    form = sympy.hessian(polynomial.homogenize(one).as_expr(), [*symbols, one])
    return bool(form.is_positive_definite if strict else form.is_positive_semidefinite)


def _by_waves(gap: Expr, strict: bool) -> bool:
    """What is linear in a sine or a cosine is least where that is 1 or -1. And cosh is 1 or more."""
    for wave in sorted(gap.atoms(sympy.sin, sympy.cos, sympy.tanh, sympy.cosh), key=str):
        if not (wave.args[0].is_real and wave.free_symbols):
            continue
        mark = Dummy(real=True)
        marked = gap.xreplace({wave: mark})
        if isinstance(wave, sympy.cosh):
            extremes = [1 + Dummy(nonnegative=True)]
        elif marked.is_polynomial(mark) and Poly(marked, mark).degree() == 1:
            extremes = [S.One, S.NegativeOne]
        else:
            continue
        if all(_has_sign(marked.xreplace({mark: extreme}), strict, 0) for extreme in extremes):
            return True
    return False
