"""Turn an integral into easier ones where that is exact: each level of nesting is 500 times dearer.

Only rules are used that need no case distinction. Whatever decides convergence stays an integral.
"""

import sympy
from sympy import Add, Dummy, Expr, Integral, Mul, Poly, S, Symbol, exp, oo

from sigmacheck.check.call_limit import attempt

_LARGEST_EXPANSION = 25
_STAIRS = (sympy.floor, sympy.ceiling, sympy.frac)


def reduced(integral: Integral) -> Expr:
    """`integral` with its polynomial and Gaussian inner integrals done, and its constant factors outside."""
    if any(len(limit) != 3 for limit in integral.limits):
        return integral
    value, last = integral.function, len(integral.limits) - 1
    for level, (variable, start, stop) in enumerate(integral.limits):
        constant, body = _separated(value, variable)
        done = None
        if level < last:
            outer = {limit[0] for limit in integral.limits[level + 1 :]}
            if (start, stop) == (-oo, oo):
                done = gaussian(body, variable, outer)
            elif not (start.has(oo, -oo) or stop.has(oo, -oo)) and _is_polynomial(body, variable):
                primitive = Poly(body, variable).integrate().as_expr()
                done = primitive.xreplace({variable: stop}) - primitive.xreplace({variable: start})
        if done == 0 and constant.has(Integral):
            done = None  # a zero would hide that integral, which may diverge
        value = constant * (Integral(body, (variable, start, stop)) if done is None else done)
    return value


def step_by_step(integral: Integral) -> Expr:
    """An integrand with a jump at every whole x, or at every whole 1/x, as a series of smooth integrals."""
    x, *ends = integral.limits[0]
    jumps = [part for part in integral.function.atoms(*_STAIRS) if part.has(x)]
    arguments, k, t = {part.args[0] for part in jumps}, Dummy("k", integer=True), Dummy("t", positive=True)
    if arguments == {x} and ends[1:] == [oo] and ends[0].is_Integer:
        first, place, weight = ends[0], k + t, S.One
    elif arguments == {1 / x} and ends[:1] == [0] and (1 / ends[1]).is_Integer and ends[1] > 0:
        first, place, weight = 1 / ends[1], 1 / (k + t), (k + t) ** -2
    else:
        return integral
    values = dict(zip(_STAIRS, (k, k + 1, t), strict=True))
    smooth = integral.function.xreplace({part: values[type(part)] for part in jumps}).subs(x, place)
    # The series could converge where the integral only swings, so the integrand must die away.
    if attempt(lambda: sympy.limit((smooth * weight).subs(t, S.One / 3), k, oo)) != 0:
        return integral
    return sympy.Sum(Integral(smooth * weight, (t, 0, 1)), (k, first, oo))


def _separated(expression: Expr, variable: Symbol) -> tuple[Expr, Expr]:
    """The factors that are free of `variable`, and the others."""
    factors = []
    for factor in Mul.make_args(expression):
        terms = Add.make_args(sympy.expand_mul(factor.exp)) if isinstance(factor, exp) else ()
        moving = [term for term in terms if variable in term.free_symbols]
        if moving and len(moving) < len(terms):
            factors += [exp(Add(*moving)), exp(Add(*(term for term in terms if term not in moving)))]
        else:
            factors.append(factor)
    constant = Mul(*(factor for factor in factors if variable not in factor.free_symbols))
    return constant, Mul(*(factor for factor in factors if variable in factor.free_symbols))


def _is_polynomial(expression: Expr, variable: Symbol) -> bool:
    if not expression.is_polynomial(variable):
        return False
    powers = [power for power in expression.atoms(sympy.Pow) if power.base.is_Add and power.exp.is_Integer]
    return all(len(power.base.args) * abs(power.exp) <= _LARGEST_EXPANSION for power in powers)


def gaussian(body: Expr, variable: Symbol, outer: set[Symbol]) -> Expr | None:
    """A polynomial times a Gaussian over the line, as a multiple of one moment of that Gaussian."""
    exponent = Add(*(factor.exp for factor in Mul.make_args(body) if isinstance(factor, exp)))
    prefactor = Mul(*(factor for factor in Mul.make_args(body) if not isinstance(factor, exp)))
    if not (_is_polynomial(exponent, variable) and _is_polynomial(prefactor, variable)):
        return None
    coefficients = Poly(exponent, variable).all_coeffs()
    if len(coefficients) != 3 or coefficients[0].free_symbols & outer:
        return None
    stiffness, source, constant = -coefficients[0], coefficients[1], coefficients[2]
    # An undamped Gaussian converges or not according to its source, which the moment knows nothing of.
    if source != 0 and not stiffness.is_extended_real:
        return None
    centre, polynomial = source / (2 * stiffness), Poly(prefactor, variable)
    means = [S.One, centre]
    for power in range(2, polynomial.degree() + 2):
        means.append(sympy.expand_mul(centre * means[-1] + (power - 1) * means[-2] / (2 * stiffness)))
    mean = Add(*(coefficient * means[power] for (power,), coefficient in polynomial.terms()))
    if mean == 0:
        return mean if stiffness.is_positive else None
    # The highest moment diverges whenever the whole does.
    half, v = (polynomial.degree() + 1) // 2, Dummy("v", real=True)
    moment = Integral(v ** (2 * half) * exp(-stiffness * v**2), (v, -oo, oo))
    norm = moment * (2 * stiffness) ** half / sympy.factorial2(2 * half - 1)
    return norm * mean * exp(constant + source**2 / (4 * stiffness))
