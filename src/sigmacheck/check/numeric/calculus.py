"""Integrals, sums, products and derivatives, as operations on balls."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, Protocol

import sympy
from flint import acb, arb, ctx
from sympy import Basic, Expr, Symbol, oo

from sigmacheck._cauchy import CauchyIntegral, PairedIntegral
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.numeric import analytic, derivatives, envelope, series
from sigmacheck.check.numeric.balls import (
    UNDEFINED,
    Analytic,
    Cost,
    Curve,
    Divergent,
    Unresolved,
    Unsupported,
    exact_integer,
)
from sigmacheck.check.numeric.delta_roots import CurvedDelta, over_roots
from sigmacheck.check.numeric.double_exponential import Nesting
from sigmacheck.check.numeric.exact import CALCULUS, at_exact_numbers
from sigmacheck.check.numeric.integrals import integral
from sigmacheck.check.numeric.landmarks import degree_in, shaping_parts
from sigmacheck.check.numeric.principal_value import principal_value
from sigmacheck.check.numeric.profile import Profile
from sigmacheck.check.numeric.rigour import Memory, first_estimate
from sigmacheck.check.numeric.waves import Wave, split_into_waves, written_out


class Compiled(Protocol):
    cost: Cost

    def __call__(self, *arguments: acb) -> acb: ...
    def curve(self, *others: acb) -> Curve: ...
    def analytic_curve(self, *others: acb) -> Analytic | None: ...
    def continued_curve(self, *others: acb) -> Curve: ...
    def octaves(self, *others: acb) -> float: ...


Compiler = Callable[..., Compiled]
# An operation, the expressions that are its arguments, and its cost.
Built = tuple[Callable[..., acb], Sequence[Basic], Cost]

_JUMPS = (sympy.Heaviside, sympy.sign, sympy.floor, sympy.ceiling, sympy.frac, sympy.Piecewise)
_KINKS = (sympy.Abs, sympy.Max, sympy.Min)
_TINY_STEPS, _RULES, _STENCILS = "difference quotients", "sympy's derivative", "extrapolated differences"


class Form:
    """An expression in one variable, prepared once for any values of its other symbols."""

    def __init__(
        self, body: Basic, variable: Symbol, outer: Sequence[Symbol], compiler: Compiler, **options: Any
    ) -> None:
        self._body, self._variable, self._outer = body, variable, outer
        self._compile = lambda part: compiler(part, [variable, *outer])
        self.program = compiler(body, [variable, *outer], **options)
        self._waves: dict[tuple[int | None, ...], list[tuple[Compiled, Compiled, bool]]] = {}

    def at(self, *others: acb) -> Profile:
        return Profile(
            self.program.curve(*others),
            [shape.curve(*others) for shape, _ in self._shapes],
            [degree for _, degree in self._shapes],
            cache(partial(self._waves_at, others)),
            cache(lambda: self.program.analytic_curve(*others)),
            cache(lambda: self._envelope and self._envelope.curve(*others)),
            partial(self._exact, others),
            lambda: self.program.octaves(*others),
        )

    @cached_property
    def _shapes(self) -> list[tuple[Compiled, int | None]]:
        parts = shaping_parts(self._body, self._variable)
        return [(self._compile(part), degree_in(part, self._variable)) for part in parts]

    @cached_property
    def _envelope(self) -> Compiled | None:
        blurred = envelope.blurred(self._body, self._variable)
        return None if blurred == self._body else self._compile(blurred)

    @cached_property
    def _counts(self) -> set[Basic]:
        """The symbols that say how many factors or terms there are, and so how many waves."""
        ranges = (limit[1:] for part in self._body.atoms(sympy.Sum, sympy.Product) for limit in part.limits)
        powers = (power.exp for power in self._body.atoms(sympy.Pow) if power.base.atoms(sympy.Function))
        return set().union(
            *(part.free_symbols for part in (*(end for ends in ranges for end in ends), *powers))
        )

    def _waves_at(self, others: Sequence[acb]) -> list[Wave]:
        pairs = zip(self._outer, others, strict=True)
        counts = tuple(exact_integer(value) if symbol in self._counts else None for symbol, value in pairs)
        if counts not in self._waves:
            fixed = {
                s: sympy.Integer(n)
                for s, n in zip(self._outer, counts, strict=True)
                if n is not None and abs(n) < 100
            }
            parts = split_into_waves(written_out(self._body, fixed), self._variable)
            self._waves[counts] = [
                (self._compile(part), self._compile(exponent), degree_in(exponent, self._variable) in (0, 1))
                for exponent, part in parts.items()
                if list(parts) != [0]
            ]
        return [
            Wave(part.continued_curve(*others), exponent.continued_curve(*others), is_linear)
            for part, exponent, is_linear in self._waves[counts]
        ]

    def _exact(self, others: Sequence[acb], place: Expr) -> Expr | None:
        body = at_exact_numbers(self._body, self._outer, others)
        return None if body is None else body.subs(self._variable, place)


def outer_symbols(body: Basic, variable: Symbol) -> list[Symbol]:
    return sorted(body.free_symbols - {variable}, key=sympy.default_sort_key)


def over_range(node: Basic, compiler: Compiler, varied: set[Symbol]) -> Built:
    """An integral, a sum or a product. An integral around it runs over `varied`."""
    *inner_limits, last = node.limits
    if len(last) != 3:
        raise Unsupported(f"{node} needs both of its limits")
    if isinstance(node, sympy.Integral) and node.function.has(CurvedDelta):
        return over_roots(node, compiler, bool(varied & node.free_symbols))
    variable, start, stop = last
    inner = node.func(node.function, *inner_limits) if inner_limits else node.function
    is_integral, outer = isinstance(node, sympy.Integral), outer_symbols(inner, variable)
    form = Form(inner, variable, outer, compiler, varied=[variable] if is_integral else ())
    nested = form.program.cost >= Cost.QUADRATURE and variable in inner.free_symbols
    endless = any(end.has(oo, -oo) and end.is_finite is not True for end in (start, stop))
    cost = max(form.program.cost, Cost.SPECIAL)
    if is_integral or endless:
        cost = max(cost, Cost.NESTED if nested else Cost.QUADRATURE)
    is_inner = bool(varied & node.free_symbols)
    method: Callable[..., acb]
    if is_integral:
        _refuse_hidden_deltas(inner, variable)
        nesting = Nesting.INNER if is_inner else Nesting.OUTER if nested else Nesting.NONE
        smooth = not any(part.has(variable) for part in inner.atoms(*analytic.ROUGH))
        method = partial(integral, nesting=nesting, smooth=smooth)
        if isinstance(node, CauchyIntegral):
            method = partial(principal_value, method, not isinstance(node, PairedIntegral))
        elif not variable.is_real:
            (start, back), (stop, ahead) = _end_of_path(start), _end_of_path(stop)
            method = partial(_along_a_line, method, back, ahead, smooth)
    else:
        summation = series.total if isinstance(node, sympy.Sum) else series.product
        method = partial(summation, gated=envelope.has_gates(inner, variable))
    memory: Memory[acb] = Memory()

    def evaluate(a: acb, b: acb, *others: acb) -> acb:
        is_plain = not (is_integral or endless)
        return method(Profile(form.program.curve(*others)) if is_plain else form.at(*others), a, b)

    def remembered(*values: acb) -> acb:
        # Neighbouring rungs and mutants ask for the same integral again.
        return memory.recall((ctx.prec, *(value.repr() for value in values)), lambda: evaluate(*values))

    return evaluate if is_inner or not (is_integral or endless) else remembered, (start, stop, *outer), cost


def _end_of_path(end: Expr) -> tuple[Expr, complex]:
    """c + i∞ as the point c and the direction i. A finite end has the direction 0."""
    infinite = [term for term in sympy.Add.make_args(end) if term.is_infinite and term.is_number]
    if len(infinite) != 1 or infinite[0] is sympy.zoo:
        return end, 0
    direction = sympy.sign(infinite[0].xreplace({oo: sympy.S.One, -oo: sympy.S.NegativeOne}))
    if direction not in (1, -1, sympy.I, -sympy.I):
        raise Unsupported(f"a path to {end} must be written out, with a real variable along it")
    return sympy.Add(*(term for term in sympy.Add.make_args(end) if term != infinite[0])), complex(direction)


def _along_a_line(
    method: Callable[..., acb], back: complex, ahead: complex, smooth: bool, profile: Profile, a: acb, b: acb
) -> acb:
    """The path between complex limits is straight. To infinity it is a ray, parallel to an axis."""
    infinity = acb(arb.pos_inf())
    if a.imag.is_zero() and b.imag.is_zero() and not (back.imag or ahead.imag):
        ends = (acb(arb.pos_inf() * way.real) if way else end for end, way in ((a, back), (b, ahead)))
        return method(profile, *ends)
    if back and ahead:
        if back != -ahead or not ((a - b) / acb(ahead)).imag.contains(0):
            raise Unresolved("no straight path joins the limits of an integral")
        origin, slope, start, stop, weight = a, acb(ahead), -infinity, infinity, acb(ahead)
    elif back or ahead:
        origin, slope, start, stop = (b if back else a), acb(back or ahead), acb(0), infinity
        weight = -slope if back else slope
    else:
        origin, slope, start, stop, weight = a, b - a, acb(0), acb(1), b - a
    # Waves are continued from the real axis, and on this path a modulus must stay one.
    line = (profile if smooth else replace(profile, waves=list)).along(origin, slope)
    try:
        return weight * method(line, start, stop)
    except Divergent as error:
        raise error.turned(weight) from None


def _refuse_hidden_deltas(integrand: Basic, variable: Symbol) -> None:
    """The derivative of a jump is zero at every node of a quadrature, and yet has an integral."""
    for derivative in integrand.atoms(sympy.Derivative):
        sharp = _JUMPS if derivative.derivative_count == 1 else _JUMPS + _KINKS
        varied = [symbol for symbol, _ in derivative.variable_count]
        if any(part.has(variable) and part.has(*varied) for part in derivative.atoms(*sharp)):
            raise Unsupported(f"{derivative} may hold a delta function: write that out with DiracDelta")


def derivative(node: sympy.Derivative, compiler: Compiler, varied: set[Symbol]) -> Built:
    *earlier, (variable, times) = node.variable_count
    if not variable.is_Symbol:
        raise Unsupported(f"cannot differentiate numerically with respect to {variable}")
    if times in (2, 3) and node.expr.has(sympy.Piecewise):
        # Second differences can converge at a point where the first derivative has no derivative.
        earlier, times = [*earlier, (variable, times - 1)], sympy.S.One
    inner = sympy.Derivative(node.expr, *earlier) if earlier else node.expr
    symbols = [variable, *outer_symbols(inner, variable)]
    body = compiler(inner, symbols)
    real, estimated = bool(variable.is_real), body.cost >= Cost.QUADRATURE

    @cache
    def by_rules(order: int) -> Compiled | None:
        if node.expr.has(*CALCULUS) or order > 3:
            return None
        found = attempt(lambda: sympy.diff(node.expr, *earlier, (variable, order), simplify=False))
        return None if found is None or found.has(*CALCULUS) else attempt(lambda: compiler(found, symbols))

    def from_rules(order: int, arguments: Sequence[acb]) -> acb:
        if (program := by_rules(order)) is None or not (value := program(*arguments)).is_finite():
            raise Unresolved("sympy finds no derivative")
        return value

    def evaluate(count: acb, *arguments: acb) -> acb:
        order = exact_integer(count)
        if order is None or not 0 <= order <= derivatives.HIGHEST_ORDER:
            return UNDEFINED
        methods = {
            _TINY_STEPS: lambda: derivatives.by_tiny_steps(
                body, order, arguments, real, estimated, not varied
            ),
            _RULES: lambda: from_rules(order, arguments),
            _STENCILS: lambda: derivatives.by_extrapolation(body, order, arguments),
        }
        return first_estimate(methods, [_RULES, _STENCILS])

    return evaluate, (times, *symbols), max(body.cost, Cost.LIMIT)
