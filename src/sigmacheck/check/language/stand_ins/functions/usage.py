"""How a claim uses its undefined functions: at which places, and under which integrals, sums and limits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import sympy
from sympy import Basic, Dummy, Expr, S, Symbol, oo
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import UndefinedFunction

from sigmacheck._binding import bound_by, parts_of, varied_by
from sigmacheck.check.language.stand_ins.base import NOT_ANALYTIC
from sigmacheck.check.language.stand_ins.functions.jets import Jet, jets_in, with_values
from sigmacheck.check.numeric.balls import Unsupported

_Slot = tuple[UndefinedFunction, int]

_SMOOTH = (Jet, sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.conjugate, sympy.re, sympy.im)


class Usage:
    """`moving` are symbols that take several values although nothing binds them, as in an approximation.

    `is_far` says that they tend to infinity.
    """

    def __init__(self, expressions: Sequence[Basic], moving: frozenset[Symbol], is_far: bool) -> None:
        self._far = moving if is_far else frozenset()
        self._parts = parts_of(sympy.Tuple(*expressions))
        self.jets = jets_in(*expressions)
        moving = moving.union(*(part.variables for part in self._parts if isinstance(part, sympy.Order)))
        self._moving = {part: set(moving) for part in self.jets}
        for node in self._parts:
            for part in jets_in(node) if (own := (*bound_by(node), *varied_by(node))) else ():
                self._moving[part].update(own)
        # For each function, the arguments that have one value throughout.
        self.fixed = {part.function: self._fixed_slots(part.function) for part in self.jets}

    def is_local(self, function: UndefinedFunction) -> bool:
        """Then it is needed at one place only, and its derivatives there are any numbers."""
        return len(self.fixed[function]) == len(self.of(function)[0].args)

    def of(self, function: UndefinedFunction) -> list[Jet]:
        return [part for part in self.jets if part.function == function]

    def is_conjugated(self) -> bool:
        """Whether a complex function would show more than a real one."""
        return any(isinstance(part, NOT_ANALYTIC) and part.has(Jet) for part in self._parts)

    def is_switched(self, function: UndefinedFunction) -> bool:
        """Whether the claim changes its form where the function passes some value."""
        return any(_holds(part, function) for part in self._parts if _may_switch(part))

    def must_not_vanish(self, function: UndefinedFunction) -> bool:
        """Whether an integral would meet a pole or a cut at each zero of the function."""
        integrands = (part.function for part in self._parts if isinstance(part, ExprWithLimits))
        for part in parts_of(sympy.Tuple(*integrands)):
            is_singular = isinstance(part, sympy.log) or (
                part.is_Pow and not (part.exp.is_integer and part.exp.is_nonnegative)
            )
            factors = sympy.Mul.make_args(part.args[0]) if is_singular else ()
            if any(isinstance(f, Jet) and f.function == function and not any(f.orders) for f in factors):
                return True
        return False

    def reaches_infinity(self, function: UndefinedFunction) -> bool:
        if any(part.has(oo, -oo) for part in self.of(function)):
            return True
        return any(_follows(body, variable, function) for body, variable, _ in self._endless())

    def open_slots(self, functions: Sequence[UndefinedFunction]) -> set[_Slot]:
        """The arguments in which a function may tend to any value, as all integrals converge all the same."""
        chosen: set[_Slot] = set()
        for function in functions:
            for slot in range(len(self.of(function)[0].args)) if self.of(function) else ():
                ways = [way for way in self._endless() if _follows(way[0], way[1], function, slot)]
                is_reached = ways or any(part.args[slot].is_infinite for part in self.of(function))
                trial = chosen | {(function, slot)}
                if is_reached and all(
                    _dies_away(body, x, trial) for body, x, is_limit in ways if not is_limit
                ):
                    chosen = trial
        return chosen

    def asks_how_fast(self, function: UndefinedFunction) -> bool:
        """Whether a limit at infinity depends on more than the value that the function tends to."""
        for body, x, _ in self._limits():
            marked = body.xreplace({part: Dummy() for part in jets_in(body) if not any(part.orders)})
            if _follows(body, x, function) and (isinstance(body, sympy.Tuple) or x in marked.free_symbols):
                return True
        return False

    def _limits(self) -> Iterator[tuple[Expr, Symbol, bool]]:
        yield from ((sympy.Tuple(*self.jets), symbol, True) for symbol in self._far)
        for part in self._parts:
            if isinstance(part, sympy.Limit) and part.args[2].is_infinite:
                yield part.args[0], part.args[1], True
            elif isinstance(part, sympy.Order) and part.point[0].is_infinite:
                yield sympy.Tuple(*self.jets), part.variables[0], True

    def _endless(self) -> Iterator[tuple[Expr, Symbol, bool]]:
        for part in self._parts:
            if isinstance(part, ExprWithLimits):
                is_bracket = not isinstance(part, (sympy.Integral, sympy.Sum, sympy.Product))
                yield from ((part.function, each[0], is_bracket) for each in part.limits if each.has(oo, -oo))
        yield from self._limits()

    def _fixed_slots(self, function: UndefinedFunction) -> set[int]:
        parts = self.of(function)
        if len({len(part.args) for part in parts}) > 1:
            raise Unsupported(f"{function} is used with different numbers of arguments")
        return {
            slot
            for slot, place in enumerate(parts[0].args)
            if all(
                part.args[slot] == place and self._moving[part].isdisjoint(place.free_symbols)
                for part in parts
            )
            and not place.is_infinite
        }


def _may_switch(part: Basic) -> bool:
    if part.is_Pow:
        return not (part.exp.is_integer or part.base.is_positive)
    return isinstance(part, (sympy.Function, sympy.Max, sympy.Min)) and not isinstance(part, _SMOOTH)


def _holds(expression: Basic, function: UndefinedFunction) -> bool:
    return any(part.function == function for part in jets_in(expression))


def _follows(body: Basic, variable: Symbol, function: UndefinedFunction, slot: int | None = None) -> bool:
    own = (part for part in jets_in(body) if part.function == function)
    return any(variable in (part if slot is None else part.args[slot]).free_symbols for part in own)


def _dies_away(body: Expr, variable: Symbol, level: set[_Slot]) -> bool:
    """Whether `body` vanishes far out, where functions are constant in the `level` slots, or else zero."""
    values: dict[object, Dummy] = defaultdict(Dummy)

    def far_value(part: Jet) -> Expr | None:
        moving = [slot for slot, argument in enumerate(part.args) if variable in argument.free_symbols]
        if not moving:
            return None
        if any(part.orders[slot] or (part.function, slot) not in level for slot in moving):
            return S.Zero
        return values[part.func, tuple(a for slot, a in enumerate(part.args) if slot not in moving)]

    return bool(sympy.expand(with_values(body, far_value)) == 0)
