"""Read a condition on undefined functions: whether it speaks of one place, or of every place."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Basic, Dummy, Expr, Subs, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef, UndefinedFunction

from sigmacheck._binding import bound_by, parts_of, substitute, varied_by
from sigmacheck.check.language.stand_ins.functions.jets import Jet, in_jets, jets_in
from sigmacheck.check.numeric.balls import Unsupported


@dataclass(frozen=True)
class Condition:
    """`stated` is in jets, and holds for all values of `variables`. It `is_guess` if it may mean more."""

    stated: Basic
    variables: frozenset[Symbol]
    written: Basic
    is_guess: bool = False

    @property
    def residual(self) -> Expr | None:
        return self.stated.lhs - self.stated.rhs if isinstance(self.stated, sympy.Eq) else None

    def changed(self, stated: Basic) -> "Condition":
        return replace(self, stated=stated, variables=self.variables & stated.free_symbols)


def read(
    written: Sequence[Basic], sides: Sequence[Basic], functions: set[UndefinedFunction]
) -> list[Condition]:
    parts = parts_of(sympy.Tuple(*sides))
    moving = {symbol for part in parts for symbol in (*bound_by(part), *varied_by(part))}
    ends = [limit[1:] for part in parts if isinstance(part, ExprWithLimits) for limit in part.limits]
    ends += [part.point for part in parts if isinstance(part, Subs)]
    places = set().union(*(sympy.Tuple(*each).free_symbols for each in ends)) - moving
    named = sympy.Tuple(*sides).free_symbols
    conditions = []
    for each in written:
        stated, variables = in_jets(each, functions), _variables(each, moving, _bare(parts))
        fixed = {s for s in (variables & named) - moving if _is_one_place(stated, s, s in places)}
        conditions.append(Condition(stated, frozenset(variables - fixed), each, is_guess=bool(fixed)))
    used = jets_in(*(in_jets(side, functions) for side in sides))
    for each in conditions:
        _require_reach(each, used)
    return [_in_variables_of(used, _if_plain(each, conditions, used, places)) for each in conditions]


def _require_reach(condition: Condition, used: Sequence[Jet]) -> None:
    """A premise about f(k) for whole k says nothing of f(1/2), nor one about positive a of f(-1)."""
    for part, other in itertools.product(jets_in(condition.stated), used):
        for variable, argument in zip(part.args, other.args, strict=False):
            if part.function == other.function and variable in condition.variables:
                is_outside = argument.is_finite and check_assumptions(argument, variable) is False
                if (is_outside and argument.is_real is not None) or (
                    variable.is_integer and not argument.is_integer
                ):
                    raise Unsupported(
                        f"the premise {condition.written} does not reach {other.function}({argument})"
                    )


def _bare(parts: Sequence[Basic]) -> set[Symbol]:
    arguments = (argument for part in parts if isinstance(part, AppliedUndef) for argument in part.args)
    return {each for argument in arguments for each in (argument, -argument) if each.is_Symbol}


def _variables(condition: Basic, moving: set[Basic], bare_in_sides: set[Symbol]) -> set[Symbol]:
    """In f(x + L) = f(x), x is a variable, as it stands alone, and L is not."""
    inside = (
        set().union(*(part.free_symbols for part in condition.atoms(AppliedUndef))) & condition.free_symbols
    )
    return (inside & (_bare(parts_of(condition)) | moving)) or inside & bare_in_sides


def _is_one_place(stated: Basic, symbol: Symbol, is_a_limit: bool) -> bool:
    """f(b) = 0 is about the end b of an integral. Nor is it ever meant for all b, which would leave no f."""
    holders = [part for part in jets_in(stated) if symbol in part.free_symbols]
    if not isinstance(stated, sympy.Eq) or len(holders) != 1:
        return False
    if symbol in stated.xreplace({holders[0]: Dummy()}).free_symbols:
        return False
    is_zero = set(stated.args) == {holders[0], sympy.S.Zero} and holders[0].orders == (0,)
    return is_a_limit or is_zero


def _if_plain(
    condition: Condition, others: Sequence[Condition], used: Sequence[Jet], places: set[Basic]
) -> Condition:
    """A value that is a number, or the same kind of condition at a second place, leaves no doubt."""
    if not condition.is_guess:
        return condition
    own = jets_in(condition.stated)
    loose = own[0].free_symbols - condition.variables - places
    if any(
        part.function == own[0].function and part.args != own[0].args and part.has(*loose) for part in used
    ):
        return condition
    is_number = len(own) == 1 and not any(own[0].orders) and any(s.is_Number for s in condition.stated.args)
    everywhere = (
        part for each in others if each.is_guess or not each.variables for part in jets_in(each.stated)
    )
    has_sibling = any(part.func == own[0].func and part.args != own[0].args for part in everywhere)
    return replace(condition, is_guess=not (is_number or has_sibling))


def _in_variables_of(used: Sequence[Jet], condition: Condition) -> Condition:
    """A premise about f(x) is one about f(t) too, if that is what the claim has."""
    names: dict[Basic, Basic] = {}
    for part in jets_in(condition.stated):
        places = {other.args for other in used if other.function == part.function}
        if len(places) == 1 and len(place := places.pop()) == len(part.args):
            pairs = zip(part.args, place, strict=True)
            names |= {old: new for old, new in pairs if old in condition.variables and new.is_Symbol}
    variables = frozenset(names.get(symbol, symbol) for symbol in condition.variables)
    if len(variables) < len(condition.variables) or variables & (
        condition.stated.free_symbols - condition.variables
    ):
        return condition
    renamed = substitute(condition.stated, {old: new for old, new in names.items() if old != new})
    return replace(condition, stated=renamed, variables=variables)
