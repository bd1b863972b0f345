"""Dirichlet series of multiplicative functions, as products of zeta functions.

Σ f(k) k^-s is a product over the primes of 1 + f(p) x + f(p²) x² + …, with x = p^-s. For products of powers
of φ, σ and μ that factor is a rational function of p and x. Each 1 - p^a x^b in it gives 1/ζ(bs - a).
"""

import sympy
from flint import acb
from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    Function,
    Mul,
    Poly,
    S,
    Sum,
    Symbol,
    divisor_sigma,
    mobius,
    oo,
    totient,
)

from sigmacheck.check.call_limit import attempt
from sigmacheck.check.numeric.balls import Divergent, Unresolved

_MULTIPLICATIVE = (totient, mobius, divisor_sigma)
_LATEST_START = 50
_HIGHEST_DEGREE = 24


class Converging(Function):
    """A series' value, how far Re s lies beyond its abscissa, and whether no term is negative."""


def converging(value: acb, margin: acb, is_positive: acb) -> acb:
    if margin.real > 0:
        return value
    if not is_positive.is_zero() and margin.imag.is_zero() and margin.real <= 0:
        raise Divergent("a series diverges", acb(1))
    raise Unresolved("a Dirichlet series is known only where it converges absolutely")


def euler_product(series: Sum) -> Expr:
    """`series` itself, if it is of another kind."""
    (k, *ends), term = series.limits[0], series.function
    if len(series.limits) > 1 or ends[1:] != [oo] or not term.has(*_MULTIPLICATIVE):
        return series
    if not (ends[0].is_Integer and 1 <= ends[0] <= _LATEST_START):
        return series
    constant, moving = term.as_independent(k, as_Add=False)
    value = attempt(lambda: _from_one(moving, k))
    if value is None:
        return series
    return constant * (value - Add(*(moving.subs(k, early) for early in range(1, ends[0]))))


def _from_one(term: Expr, k: Symbol) -> Expr | None:
    # On the prime power q = p^e, the term without its power of k is `local`.
    p, q, e, x = (Dummy(name, positive=True) for name in "pqex")
    s, growth, local, signs, is_squarefree = S.Zero, S.Zero, S.One, 0, False
    for factor in Mul.make_args(term):
        base, power = factor.as_base_exp()
        function = base.args[0] if isinstance(base, Abs) else base
        if base.is_Pow and base.base == k and power.is_Integer:
            base, power = k, base.exp * power
        if base == k and not power.has(k):
            s -= power
        elif not (isinstance(function, _MULTIPLICATIVE) and function.args[0] == k and power.is_Integer):
            return None
        elif isinstance(function, totient):
            local, growth = local * (q * (1 - 1 / p)) ** power, growth + power
        elif isinstance(function, mobius) and power > 0:
            is_squarefree, signs = True, signs + int(power) * (function is base)
        elif isinstance(function, divisor_sigma) and (order := (*function.args, S.One)[1]).is_Integer:
            local *= (e + 1 if order == 0 else ((q * p) ** order - 1) / (p**order - 1)) ** power
            growth += power * max(order, 0)
        else:
            return None
    factor = 1 + (-1) ** signs * local.subs({q: p, e: 1}) * x if is_squarefree else _summed(local, p, q, e, x)
    exponents = _as_zetas(factor, p, x) or (s.is_Integer and _as_zetas(factor.subs(x, p**-s), p, x))
    if not exponents:
        return None
    product = Mul(*(sympy.zeta(b * s - a, evaluate=False) ** -n for (a, b), n in exponents.items() if n))
    return Converging(product, s - growth - 1, 1 - signs % 2)


def _summed(local: Expr, p: Symbol, q: Symbol, e: Symbol, x: Symbol) -> Expr:
    """1 + Σ local x^e over e ≥ 1. Each term of `local` is some e^j q^m."""
    total, y = S.One, Dummy()
    for term in Add.make_args(sympy.expand(local)):
        top, bottom = (Poly(part, e, q) for part in sympy.factor(term).as_numer_denom())
        (((j, m), coefficient),), (((zero, less), divisor),) = top.terms(), bottom.terms()
        if zero:
            raise ValueError("the factor of a prime is not a rational function")
        geometric = y / (1 - y)
        for _ in range(j):
            geometric = y * geometric.diff(y)
        total += coefficient / divisor * geometric.subs(y, p ** (m - less) * x)
    return total


def _as_zetas(factor: Expr, p: Symbol, x: Symbol) -> dict[tuple[int, int], int] | None:
    """The power of each 1 - p^a x^b in `factor`, by (a, b). None if it is not a product of such."""
    exponents: dict[tuple[int, int], int] = {}
    for side, sign in zip(sympy.together(factor).as_numer_denom(), (1, -1), strict=True):
        for polynomial, times in Poly(side, p, x).factor_list()[1]:
            if polynomial.is_monomial:
                continue
            # The leading monomial has the least power of x, and among those the highest of p.
            terms = sorted(polynomial.terms(), key=lambda term: (term[0][1], -term[0][0]))
            ((a0, b0), lead), ((a1, b1), _) = terms[0], terms[-1]
            degree = sympy.igcd(a1 - a0, b1 - b0)
            a, b = (a1 - a0) // degree, (b1 - b0) // degree
            normal = sympy.expand(polynomial.as_expr() / (lead * p**a0 * x**b0))
            if (order := _cyclotomic_order(normal, p**a * x**b, degree)) is None:
                return None
            for d in sympy.divisors(order):
                key = a * d, b * d
                exponents[key] = exponents.get(key, 0) + sign * times * int(mobius(order // d))
    return exponents


def _cyclotomic_order(polynomial: Expr, u: Expr, degree: int) -> int | None:
    """The n for which `polynomial` is the product of (1 - u^d)^μ(n/d) over the divisors of n."""
    orders = (n for n in range(1, 4 * _HIGHEST_DEGREE) if degree <= _HIGHEST_DEGREE and totient(n) == degree)
    y = Dummy()
    for n in orders:
        candidate = 1 - u if n == 1 else sympy.cyclotomic_poly(n, y).subs(y, u)
        if sympy.expand(polynomial - candidate) == 0:
            return n
    return None
