"""Premises that tie a function to its derivatives, as rules that give the highest from the lower ones.

This is Riquier's completion. Once it is done, the derivatives that no rule gives can be chosen freely at one
place, and each choice belongs to a solution, at least as a power series.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy
from sympy import Basic, Dummy, Expr, I
from sympy.core.function import UndefinedFunction

from sigmacheck._binding import substitute
from sigmacheck.check.language.stand_ins.functions.conditions import Condition
from sigmacheck.check.language.stand_ins.functions.formulas import covers, is_product
from sigmacheck.check.language.stand_ins.functions.jets import Jet, as_written, jet, jets_in, with_values
from sigmacheck.check.language.stand_ins.solving import is_zero, linear_solution
from sigmacheck.check.numeric.balls import Unsupported

_MOST_STEPS = 120


class NotLocal(Exception):
    """The claim needs a solution at several places, so rules for one place say nothing."""


@dataclass(frozen=True)
class _Rule:
    leader: Jet
    value: Expr

    def gives(self, part: Jet) -> bool:
        orders = zip(part.orders, self.leader.orders, strict=False)
        return part.function == self.leader.function and all(own >= least for own, least in orders)


class System:
    """`fixed` names for each function the arguments that have one value throughout the claim."""

    def __init__(self, premises: Sequence[Condition], fixed: Mapping[UndefinedFunction, set[int]]) -> None:
        self._fixed = fixed
        self._rules: list[_Rule] = []
        self._known: dict[Jet, Expr] = {}
        self._implicit: list[Expr] = []
        self._unknown_at: dict[UndefinedFunction, tuple[Basic, ...]] = {}
        waiting = deque((each.residual, each.variables, False) for each in premises)
        for _ in range(_MOST_STEPS):
            if not waiting:
                return
            residual, variables, is_derived = waiting.popleft()
            if not is_zero(reduced := self.reduced(residual)):
                following = self._add(reduced, variables, is_derived or reduced != residual)
                waiting.extend((each, variables, True) for each in following)
        raise Unsupported("the premises have more consequences than can be followed")

    @property
    def functions(self) -> set[UndefinedFunction]:
        return set(self._unknown_at)

    @property
    def conditions(self) -> list[Basic]:
        """What the free derivatives must still meet: implicit equations, and being real where declared."""
        real = (
            rule.value for rule in self._rules if rule.leader.is_real and _may_leave_the_reals(rule.value)
        )
        implicit = (sympy.Eq(self.reduced(each), 0) for each in self._implicit)
        return [*implicit, *(sympy.Q.real(self.reduced(value)) for value in real)]

    def reduced(self, expression: Basic) -> Basic:
        return with_values(expression, self._value) if self._rules else expression

    def _value(self, part: Jet) -> Expr | None:
        rule = next((rule for rule in self._rules if rule.gives(part)), None)
        if rule is None:
            return None
        own = jet(part.function, part.orders, rule.leader.args)
        if own not in self._known:
            self._known[own] = self.reduced(_prolonged(rule, part.orders))
        moves = {old: new for old, new in zip(own.args, part.args, strict=True) if old != new}
        return substitute(self._known[own], moves)

    def _rank(self, part: Jet) -> tuple[object, ...]:
        fixed = self._fixed[part.function]
        local_order = sum(part.orders[slot] for slot in fixed)
        by_name = [order for _, order in sorted(zip(map(str, part.args), part.orders, strict=True))]
        is_local = len(fixed) == len(part.args)
        return (
            is_local,
            bool(fixed),
            local_order,
            sum(part.orders),
            by_name,
            not part.is_real,
            part.function.name,
        )

    def _add(self, residual: Expr, variables: frozenset[Basic], is_derived: bool) -> list[Expr]:
        """Take in one equation, and return those that follow from it."""
        leader = self._leader(residual, variables, is_derived)
        marked = residual.xreplace({leader: (mark := Dummy(real=leader.is_real or None))})
        value = linear_solution(marked, mark)
        is_local = len(self._fixed[leader.function]) == len(leader.args)
        if value is None and not is_local:
            raise NotLocal
        if leader.is_real and (residual.has(I) or not all(part.is_real for part in jets_in(residual))):
            raise Unsupported(f"a premise gives the real {as_written(leader)} from what may be complex")
        if value is None:
            self._implicit.append(residual)
            return [sympy.diff(residual, variable, simplify=False) for variable in leader.args]
        if is_derived and value == 0 and not any(leader.orders):
            raise Unsupported(f"in general the premises leave only {as_written(leader)} = 0")
        return self._with_rule(_Rule(leader, value))

    def _leader(self, residual: Expr, variables: frozenset[Basic], is_derived: bool) -> Jet:
        named = f"the {'consequence' if is_derived else 'premise'} {as_written(residual)} = 0"
        needed = frozenset(variables & residual.free_symbols)
        candidates = [part for part in jets_in(residual) if covers(part, needed)]
        if not candidates or residual.has(sympy.Integral, sympy.Sum, sympy.Limit, sympy.Derivative):
            raise Unsupported(f"{named} cannot be solved for a function or a derivative")
        if is_product(residual, variables):
            raise Unsupported(f"{named} is a product: say which of its factors is zero")
        leader = max(candidates, key=self._rank)
        places = {part.args for part in jets_in(residual) if part.function == leader.function}
        if len(places | {self._unknown_at.setdefault(leader.function, leader.args)}) > 1:
            raise Unsupported(f"{named} ties values of {leader.function} at different places")
        fixed = self._fixed[leader.function]
        elsewhere = any(order for slot, order in enumerate(leader.orders) if slot not in fixed)
        if elsewhere or not fixed:
            raise NotLocal
        return leader

    def _with_rule(self, new: _Rule) -> list[Expr]:
        """Two rules for one function must agree on the derivatives that both give."""
        following = []
        for old in [rule for rule in self._rules if rule.leader.function == new.leader.function]:
            orders = tuple(map(max, old.leader.orders, new.leader.orders))
            following.append(_prolonged(old, orders) - _prolonged(new, orders))
            if new.gives(old.leader):
                self._rules.remove(old)
        self._rules.append(new)
        self._known.clear()
        return following


def _prolonged(rule: _Rule, orders: Sequence[int]) -> Expr:
    value = rule.value
    for variable, order, least in zip(rule.leader.args, orders, rule.leader.orders, strict=True):
        value = sympy.diff(value, (variable, order - least), simplify=False) if order > least else value
    return value


def _may_leave_the_reals(value: Expr) -> bool:
    return not value.is_real and not value.as_numer_denom()[0].is_real
