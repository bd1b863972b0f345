"""Find saddle points: in closed form where sympy can, and otherwise as roots of any precision."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import mpmath
import sympy
from flint import acb, arb, ctx
from sympy import Expr, S, Symbol
from sympy.core.expr import AtomicExpr

_STARTS_ON_A_LINE, _STARTS_ON_A_SIDE = 101, 13
_DIGITS = 30


class Root(AtomicExpr):
    """The simple zero of a function next to a number. sympy and the checker evaluate it to any precision."""

    is_number = is_commutative = is_finite = True

    def __new__(cls, function: sympy.Lambda, near: Expr) -> "Root":
        root = AtomicExpr.__new__(cls)
        root._function, root._near = function, near
        return root

    def __getnewargs__(self) -> tuple[sympy.Lambda, Expr]:
        return self._function, self._near

    def _hashable_content(self) -> tuple[sympy.Lambda, Expr]:
        return self._function, self._near

    def _eval_is_extended_real(self) -> bool:
        return bool(self._near.is_real)

    def _refined(self, bits: int) -> Any:
        (x,), function = self._function.args
        value, slope = (sympy.lambdify(x, each, "mpmath") for each in (function, function.diff(x)))
        with mpmath.workprec(bits + 40):
            z = self._near._to_mpmath(bits)
            for _ in range(bits.bit_length()):
                z -= value(z) / slope(z)
            if not abs(value(z) / slope(z)) <= abs(z) * mpmath.mpf(2) ** -(bits + 8):
                raise ArithmeticError(f"Newton's method does not settle at {self}")
            return z.real if self._near.is_real else z

    def _eval_evalf(self, precision: int) -> Expr:
        return Expr._from_mpmath(self._refined(precision), precision)

    def on_balls(self) -> acb:
        value = acb(self._refined(ctx.prec))
        margin = arb(0, (abs(value) / 2**ctx.prec).abs_upper())
        return value + (acb(margin) if self._near.is_real else acb(margin, margin))

    def _sympystr(self, printer: Any) -> str:
        return f"Root({self._near.n(6)})"

    def _sympyrepr(self, printer: Any) -> str:
        return f"Root({printer._print(self._function)}, {printer._print(self._near)})"

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer._print(self._near.n(6))}\ldots\right)"


def saddle_points(action: Expr, variable: Any, within: tuple[Any, Any] | None = None) -> list[Any]:
    """The complex points at which an action is stationary.

    Parameters
    ----------
    action : Expr
    variable : Symbol or list of Symbols
        For a list, each point is a dict, which `SaddleSeries` takes.
    within : pair of numbers, optional
        For an equation in one variable that has no closed solution: the ends of a real interval, or opposite
        corners of a complex rectangle. Newton's method starts from a grid there, so it can miss roots that
        lie close together. Each root evaluates to any precision, also in a claim.

    Examples
    --------
    >>> from sympy import cosh, log
    >>> q = Symbol("q", positive=True)
    >>> saddle_points(log(q) - q**2 / 2, q)
    [-1, 1]
    >>> saddle_points(log(cosh(q)) - q**2 / 4, q, within=(-5, 5))
    [Root(-1.91501), 0, Root(1.91501)]
    """
    variables = list(variable) if isinstance(variable, (list, tuple)) else [variable]
    free = {each: Symbol(f"_{each.name}") for each in variables}
    slopes = [action.xreplace(free).diff(each) for each in free.values()]
    if within is not None:
        if len(variables) > 1 or slopes[0].free_symbols != set(free.values()):
            raise ValueError("a numerical search needs one variable, and a number for every other symbol")
        points = [{free[variables[0]]: root} for root in _searched(slopes[0], free[variables[0]], within)]
    else:
        try:
            points = sympy.solve(slopes if len(slopes) > 1 else slopes[0], *free.values(), dict=True)
        except NotImplementedError:
            raise ValueError(
                f"the saddle points of {action} have no closed form: say where to look, as in within=(-5, 5)"
            ) from None
    back = {name: each for each, name in free.items()}
    found = [{each: point.get(name, name).xreplace(back) for each, name in free.items()} for point in points]
    return found if isinstance(variable, (list, tuple)) else [point[variable] for point in found]


def _searched(slope: Expr, x: Symbol, within: Sequence[Any]) -> Iterator[Expr]:
    corners = [complex(corner) for corner in within]
    if len(corners) != 2 or corners[0] == corners[1] or not all(map(mpmath.isfinite, corners)):
        raise ValueError(f"within is a pair of different finite numbers, not {within}")
    (left, right), (low, high) = sorted(c.real for c in corners), sorted(c.imag for c in corners)
    value, curvature = (sympy.lambdify(x, each, "mpmath") for each in (slope, slope.diff(x)))
    count = _STARTS_ON_A_LINE if low == high or left == right else _STARTS_ON_A_SIDE
    starts = {*product(mpmath.linspace(left, right, count), mpmath.linspace(low, high, count))}
    roots: list[Any] = []
    with mpmath.workdps(_DIGITS):
        for start in sorted(starts):
            z = _newton(value, curvature, mpmath.mpc(*start), 4 * abs(corners[0] - corners[1]))
            is_inside = z is not None and left <= z.real <= right and low <= z.imag <= high
            if is_inside and all(abs(z - other) > 1e-9 for other in roots):
                roots.append(z)
        numbers = [S(z) for z in sorted(roots, key=lambda z: (round(float(z.real), 9), z.imag))]
    for near in numbers:
        a, b = (sympy.Rational(part).limit_denominator(100) for part in near.as_real_imag())
        is_simple = abs(near - a - b * sympy.I) < 1e-9 and slope.xreplace({x: a + b * sympy.I}).expand() == 0
        yield a + b * sympy.I if is_simple else Root(sympy.Lambda(x, slope), near)


def _newton(value: Any, slope: Any, start: Any, reach: float) -> Any:
    z = start
    try:
        for _ in range(150):
            step = value(z) and value(z) / slope(z)
            z -= step
            if not abs(z - start) < reach:
                return None
            if abs(step) < 1e-22:
                return mpmath.mpc(mpmath.chop(z, 1e-18)) if abs(value(z)) < 1e-15 else None
    except ZeroDivisionError:
        return None
    return None
