"""Make a function fit for a Taylor series at a point, or refuse it: kinks, and removable singularities."""

from collections.abc import Mapping

import sympy
from sympy import Dummy, Expr, S, Symbol

_ONE_SIDED = (sympy.Abs, sympy.sign, sympy.Heaviside)
NOT_SMOOTH = (
    *_ONE_SIDED,
    *(sympy.re, sympy.im, sympy.conjugate, sympy.arg, sympy.floor, sympy.ceiling, sympy.frac, sympy.Mod),
    *(sympy.DiracDelta, sympy.Piecewise, sympy.Max, sympy.Min),
)
_POLE_AT_ZERO = (sympy.cot, sympy.csc, sympy.coth, sympy.csch, sympy.sinc, sympy.log)


def has_no_value(expression: sympy.Basic) -> bool:
    return bool(expression.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity, sympy.DiracDelta))


def kinks(function: Expr, *variables: Symbol) -> list[Expr]:
    """The innermost come first."""
    parts = (part for part in function.atoms(*NOT_SMOOTH) if part.has(*variables))
    return sorted(parts, key=lambda part: (sympy.count_ops(part), str(part)))


def is_singular(function: Expr, point: Mapping[Symbol, Expr]) -> bool:
    """Whether it divides by zero there, as it is written."""
    below = [power.base for power in function.atoms(sympy.Pow) if power.exp.could_extract_minus_sign()]
    below += [part.args[0] for part in function.atoms(*_POLE_AT_ZERO)]
    return any(part.has(*point) and part.xreplace(point) == 0 for part in below)


def smooth_near(function: Expr, point: Mapping[Symbol, Expr], degree: int) -> Expr:
    """A function with the same Taylor polynomial of this degree, whose derivatives all have a value there."""
    while found := kinks(function, *point):
        part, inner = found[0], found[0].args[0]
        is_real = isinstance(part, _ONE_SIDED) and inner.is_extended_real is not False
        is_real = is_real and not inner.has(sympy.I) and all(s.is_real for s in inner.free_symbols)
        if not is_real or (side := sympy.sign(inner.xreplace(point))) not in (1, -1):
            raise ValueError(f"{part} is not known to be smooth at the saddle")
        function = function.xreplace(
            {part: side * inner if isinstance(part, sympy.Abs) else part.func(side, *part.args[1:])}
        )
    if is_singular(regular := _filled_in(function, point, degree), point):
        raise ValueError(f"{function} has no Taylor series at the saddle")
    return regular


def _filled_in(node: Expr, point: Mapping[Symbol, Expr], degree: int) -> Expr:
    """Each smallest part whose singularity is removable becomes its Taylor polynomial."""
    if not is_singular(node, point):
        return node
    parts = [_filled_in(part, point, degree) for part in node.args]
    # A quotient or a root of a polynomial that was cut short would lose orders.
    is_root = node.is_Pow and not (node.exp.is_Integer and node.exp > 0) and parts[0].xreplace(point) == 0
    if not is_root and not any(is_singular(part, point) for part in parts):
        inner = node.func(*parts)
        if not is_singular(inner, point) and not has_no_value(inner):
            return inner
    variable, *others = (each for each in point if node.has(each))
    if others or not (node.is_Add or node.is_Mul or isinstance(node, sympy.sinc)):
        return node
    t, sides = Dummy(positive=True), []
    for side in (1, -1):
        shifted = node.xreplace({variable: point[variable] + side * t})
        try:
            series = shifted.replace(sympy.sinc, lambda u: sympy.sin(u) / u).series(t, 0, degree + 1)
        except (sympy.PoleError, NotImplementedError):
            return node
        sides.append(sympy.expand(series.removeO()).xreplace({t: side * t}))
    if not sides[0].is_polynomial(t) or sympy.expand(sides[0] - sides[1]) != 0:
        return node
    return sides[0].xreplace({t: variable - point[variable]})
