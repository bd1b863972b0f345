"""Compile an expression into a flat list of operations on balls."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

import sympy
from flint import acb, ctx
from sympy import Basic, Expr, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom
from sympy.matrices.expressions.matexpr import MatrixElement

from sigmacheck.check.numeric import (
    analytic,
    approach,
    borrowed,
    calculus,
    dirichlet,
    exact,
    functions,
    plemelj,
    series_rules,
)
from sigmacheck.check.numeric.balls import (
    UNDEFINED,
    Analytic,
    Cost,
    Curve,
    Divergent,
    Outside,
    Unresolved,
    Unsupported,
    ball,
    exact_integer,
    power_of_two,
    widened,
)
from sigmacheck.check.numeric.conditions import CONNECTIVES, relation
from sigmacheck.check.numeric.reduction import reduced, step_by_step

# The operation, the slots of its arguments, and the class of the node that it computes.
Step = tuple[Callable[..., Any], tuple[int, ...], type | None]

_JUMPS = (sympy.floor, sympy.ceiling, sympy.frac, sympy.sign, sympy.Heaviside, sympy.atan2, sympy.binomial)
_CUT_BELOW_ZERO = (sympy.log, sympy.arg, sympy.loggamma, sympy.Pow)
_OTHER_CUTS = "asin acos atan acot asec acsc asinh acosh atanh acoth asech acsch Ci Ei"
_CUTS = (*_CUT_BELOW_ZERO, *(getattr(sympy, name) for name in _OTHER_CUTS.split()))

# Exact ways to an easier series or limit. Each gives back the node itself if it does not apply.
_RULES: dict[type, tuple[Callable[[Any], Basic], ...]] = {
    sympy.Sum: (dirichlet.euler_product, series_rules.telescoped, series_rules.over_one_denominator),
    sympy.Limit: (
        series_rules.without_convergence_factors,
        plemelj.on_the_axis,
        plemelj.damped_waves,
        approach.plainer,
    ),
}


class _Settled(sympy.Function):
    """Its first argument, made exact where that matters. The second is 1 if it matters only below zero."""

    @classmethod
    def of(cls, node: Basic, below_zero: bool = False) -> Basic:
        is_worth_it = isinstance(node, Expr) and not node.is_Symbol and exact.can_be_settled(node)
        return cls(node, int(below_zero), evaluate=False) if is_worth_it else node


class Program:
    """`expression` as a function of `symbols`, with each repeated part computed once.

    `given` defines further symbols in terms of those. An integral around it runs over `varied`.
    """

    def __init__(
        self,
        expression: Basic,
        symbols: Sequence[Symbol],
        given: Mapping[Symbol, Expr] | None = None,
        varied: Sequence[Symbol] = (),
    ) -> None:
        self.cost = Cost.ELEMENTARY
        self._given = given or {}
        self._varied = set(varied)
        self._slots: dict[Basic, int] = {symbol: slot for slot, symbol in enumerate(symbols)}
        self._inputs = len(symbols)
        self._steps: list[Step] = []
        self._result = self._compile(expression)

    def __call__(self, *arguments: acb) -> acb:
        values = list(arguments)
        try:
            for operation, slots, _ in self._steps:
                values.append(operation(*[values[slot] for slot in slots]))
        except Divergent as error:
            if error.direction is None or len(values) == self._result:
                raise
            return self._past_infinity(values, error)
        return values[self._result]

    def curve(self, *others: acb) -> Curve:
        """A function of the first symbol alone. What does not depend on it is computed once."""
        values, moving = self._fixed_part(others)
        return self._running(values, [(target, operation, slots) for target, (operation, slots, _) in moving])

    def _running(
        self, values: list[Any], steps: list[tuple[int, Callable[..., Any], tuple[int, ...]]]
    ) -> Curve:
        def evaluate(x: acb) -> acb:
            values[0] = x
            try:
                for target, operation, slots in steps:
                    values[target] = operation(*[values[slot] for slot in slots])
            except Divergent as error:
                # An inner integral may diverge at one node and still be integrable.
                raise Unresolved(str(error)) from error
            return values[self._result]

        return evaluate

    def analytic_curve(self, *others: acb) -> Analytic | None:
        """The same for Arb's integrator. None if it is not known where each part is analytic."""
        values, moving = self._fixed_part(others)
        steps = []
        for target, (operation, slots, kind) in moving:
            if kind is _Settled:
                operation, slots, kind = (lambda value: value), slots[:1], sympy.UnevaluatedExpr
            if (checked := analytic.checked(kind, operation, [values[slot] for slot in slots])) is None:
                return None
            steps.append((target, checked, slots))

        def evaluate(x: acb, verified: bool) -> acb:
            values[0] = x
            for target, operation, slots in steps:
                values[target] = operation(verified, *[values[slot] for slot in slots])
                # Zero times an undefined ball would be zero.
                if verified and not values[target].is_finite():
                    return UNDEFINED
            return values[self._result]

        return evaluate

    def continued_curve(self, *others: acb) -> Curve:
        """The same on the real axis. Off it, |x| is continued as x or -x, and is not a modulus."""
        values, moving = self._fixed_part(others)
        steps = [
            (target, analytic.continued(kind, operation), slots)
            for target, (operation, slots, kind) in moving
        ]
        plain, continued = self.curve(*others), self._running(values, steps)
        return lambda x: plain(x) if x.imag.is_zero() else continued(x)

    def octaves(self, *others: acb) -> float:
        """How far from 1 the numbers lie that meet the first symbol, as a power of 2."""
        values, moving = self._fixed_part(others)
        met = (values[slot] for _, (_, slots, _) in moving for slot in slots)
        sizes = (abs(value) for value in met if isinstance(value, acb) and value.is_finite())
        return max((float(abs(size.log_base(2))) for size in sizes if size > 0), default=0.0)

    def _fixed_part(self, others: Sequence[acb]) -> tuple[list[Any], list[tuple[int, Step]]]:
        """The values that do not depend on the first symbol, and the steps to the others, which are None."""
        values: list[Any] = [None, *others]
        moving, steps = {0}, []
        for target, step in enumerate(self._steps, self._inputs):
            operation, slots, _ = step
            if moving.intersection(slots):
                moving.add(target)
                steps.append((target, step))
                values.append(None)
            else:
                values.append(operation(*[values[slot] for slot in slots]))
        return values, steps

    def _past_infinity(self, known: list[acb], error: Divergent) -> acb:
        """One part is infinite. Two huge numbers in its place show whether the whole is, as 1/∞ is not."""
        results = []
        for octaves in (2 * ctx.prec, 2**20):
            values = [*known, error.direction * power_of_two(octaves) * acb(3).log()]
            try:
                for operation, slots, _ in self._steps[len(values) - self._inputs :]:
                    values.append(operation(*[values[slot] for slot in slots]))
            except Divergent:
                raise Divergent(str(error)) from None
            results.append(values[self._result])
        near, far = results
        if near.is_zero() or (near == far):
            raise Unresolved("zero times infinity has no value")
        if near.is_finite() and far.is_finite() and not abs(far) > 4 * abs(near):
            return widened(far, 1000 * abs(far - near))
        is_steady = far.is_finite() and abs(far.sgn() - near.sgn()) < 1e-6
        raise Divergent(str(error), far.sgn() if is_steady else None)

    def _compile(self, node: Basic) -> int:
        if node not in self._slots:
            if node in self._given:
                self._slots[node] = self._defined(self._given[node])
            elif (plainer := _plainer(node)) != node:
                self._slots[node] = self._compile(plainer)
            else:
                self._slots[node] = self._append(*self._operation(node), type(node))
        return self._slots[node]

    def _append(self, operation: Callable[..., Any], arguments: Sequence[Basic], kind: type | None) -> int:
        slots = tuple(self._compile(argument) for argument in arguments)
        self._steps.append((operation, slots, kind))
        return self._inputs + len(self._steps) - 1

    def _defined(self, value: Expr) -> int:
        if not exact.can_be_settled(value):
            return self._compile(value)
        symbols = _sorted_symbols(value)

        def label(number: acb, *inputs: acb) -> acb:
            return exact.labelled(number, partial(exact.at_exact_numbers, value, symbols, inputs))

        return self._append(label, (value, *symbols), _Settled)

    def _operation(self, node: Basic) -> tuple[Callable[..., Any], Sequence[Basic]]:
        kind = type(node)
        if node.is_Rational:
            return lambda: ball(node), ()
        if node.is_Atom and node in functions.CONSTANTS:
            return functions.CONSTANTS[node], ()
        if kind is _Settled:
            return self._settling(*node.args)
        is_divisor = kind is sympy.Pow and node.exp.is_Integer and node.exp < 0
        if is_divisor and type(node.base) in functions.RECIPROCALS:
            reciprocal, power = functions.RECIPROCALS[type(node.base)], -int(node.exp)
            return lambda z, _exponent: reciprocal(z) ** power, (*node.base.args, node.exp)
        if kind in functions.ELEMENTARY:
            return functions.ELEMENTARY[kind], self._arguments(node)
        if isinstance(node, BooleanAtom):
            return partial(bool, node), ()
        if isinstance(node, Relational):
            return partial(relation, node.rel_op), (_Settled.of(node.lhs - node.rhs),)
        if kind in CONNECTIVES:
            return CONNECTIVES[kind], node.args
        if kind is sympy.Piecewise:
            return self._piecewise(node)
        if kind is sympy.Subs:
            body, outer = self._body(node.expr, node.variables)
            return body, (*node.point, *outer)
        self.cost = max(self.cost, Cost.SPECIAL)
        if isinstance(node, exact.CALCULUS):
            return self._calculus(node)
        if kind in functions.SPECIAL:
            return functions.SPECIAL[kind], self._arguments(node)
        if kind in functions.OF_ONE_ARGUMENT and len(node.args) == 1:
            return functions.OF_ONE_ARGUMENT[kind], self._arguments(node)
        if kind is dirichlet.Converging:
            return dirichlet.converging, (node.args[0], _Settled.of(node.args[1]), node.args[2])
        if hasattr(node, "on_balls"):
            return functions.own_method(node.on_balls), node.args
        if kind is MatrixElement and isinstance(node.parent, sympy.MatrixBase):
            return partial(_element, node.parent.shape), (*map(_Settled.of, (node.i, node.j)), *node.parent)
        if isinstance(node, sympy.Function):
            operation, arguments = borrowed.other_function(node, lambda number: Program(number, ())())
            if kind in (sympy.hyper, sympy.meijerg):
                return _with_numbers(operation, arguments)
            return operation, [_Settled.of(argument) for argument in arguments]
        raise Unsupported(f"{kind.__name__} has no numerical value: {node}")

    def _arguments(self, node: Basic) -> Sequence[Basic]:
        """Those of a function with jumps, cuts or a whole degree are made exact where they can be."""
        if isinstance(node, sympy.KroneckerDelta):
            return [_Settled.of(node.args[0] - node.args[1])]
        if isinstance(node, sympy.Mod):
            return [*node.args, _Settled.of(node.args[0] / node.args[1])]
        if isinstance(node, _JUMPS) or (type(node) not in functions.ELEMENTARY and not self._varied):
            return [_Settled.of(argument) for argument in node.args]
        # The nodes of a quadrature are never exactly on a cut by chance.
        if isinstance(node, _CUTS) and not self._varied and not (node.is_Pow and node.exp.is_Integer):
            return [_Settled.of(node.args[0], isinstance(node, _CUT_BELOW_ZERO)), *node.args[1:]]
        return node.args

    def _settling(self, node: Basic, below_zero: Basic) -> tuple[Callable[..., acb], Sequence[Basic]]:
        symbols = _sorted_symbols(node)
        settle = partial(exact.settled, node, symbols)
        if below_zero:
            return lambda value, *rest: value if value.real > 0 else settle(value, *rest), (node, *symbols)
        return settle, (node, *symbols)

    def _calculus(self, node: Basic) -> tuple[Callable[..., acb], Sequence[Basic]]:
        if isinstance(node, sympy.Derivative):
            operation, arguments, cost = calculus.derivative(node, Program, self._varied)
        elif isinstance(node, sympy.Limit):
            operation, arguments, cost = approach.limit(node, Program)
        else:
            operation, arguments, cost = calculus.over_range(node, Program, self._varied)
            if not isinstance(node, sympy.Integral):
                arguments = [*map(_Settled.of, arguments[:2]), *arguments[2:]]
        self.cost = max(self.cost, cost)
        return operation, arguments

    def _body(self, body: Basic, bound: Sequence[Symbol]) -> tuple["Program", list[Symbol]]:
        """The program of a part that is evaluated on demand, and the outer symbols it needs."""
        outer = [symbol for symbol in _sorted_symbols(body) if symbol not in bound]
        program = Program(body, [*bound, *outer], varied=list(self._varied))
        self.cost = max(self.cost, program.cost)
        return program, outer

    def _piecewise(self, node: sympy.Piecewise) -> tuple[Callable[..., acb], Sequence[Basic]]:
        symbols = _sorted_symbols(node)
        pieces = [[self._body(part, symbols)[0] for part in piece] for piece in node.args]

        def choose(*values: acb) -> acb:
            for branch, condition in pieces:
                applies = condition(*values)
                if applies is None:
                    break
                if applies:
                    return branch(*values)
            nearby = [widened(value, (abs(value) + 1) / 10**9) for value in values]
            if all(condition(*nearby) is False for _, condition in pieces):
                raise Outside("no branch of a Piecewise applies")
            return UNDEFINED

        return choose, symbols


def number(value: Expr) -> acb:
    """An exact sympy number as a ball at the working precision."""
    return _number(value, ctx.prec)


@lru_cache(maxsize=10_000)
def _number(value: Expr, _bits: int) -> acb:
    return exact.labelled(Program(value, ())(), lambda: value)


def _plainer(node: Basic) -> Basic:
    if type(node) is sympy.Integral:
        return reduced(node) if len(node.limits) > 1 else step_by_step(node)
    rewritten = (rule(node) for rule in _RULES.get(type(node), ()))
    return next((plainer for plainer in rewritten if plainer is not node), node)


def _sorted_symbols(node: Basic) -> list[Symbol]:
    return sorted(node.free_symbols, key=sympy.default_sort_key)


def _with_numbers(
    operation: Callable[..., acb], arguments: Sequence[Basic]
) -> tuple[Callable[..., acb], Sequence[Basic]]:
    """The same operation, on balls that know which numbers they stand for."""
    symbols = _sorted_symbols(sympy.Tuple(*arguments))

    def labelling(*values: acb) -> acb:
        inputs = values[len(arguments) :]
        pairs = zip(values, arguments, strict=False)
        return operation(
            *(exact.labelled(v, partial(exact.at_exact_numbers, a, symbols, inputs)) for v, a in pairs)
        )

    return labelling, (*map(_Settled.of, arguments), *symbols)


def _element(shape: tuple[int, int], i: acb, j: acb, *entries: acb) -> acb:
    row, column = exact_integer(i), exact_integer(j)
    if row is None or column is None or not (0 <= row < shape[0] and 0 <= column < shape[1]):
        return UNDEFINED
    return entries[row * shape[1] + column]
