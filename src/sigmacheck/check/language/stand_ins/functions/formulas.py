"""Premises that give a function outright: a definition, or a differential equation that sympy solves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import sympy
from sympy import Basic, Dummy, Expr, I, S, Symbol
from sympy.core.function import UndefinedFunction

from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language.domain import Amplitude
from sigmacheck.check.language.stand_ins.functions.conditions import Condition
from sigmacheck.check.language.stand_ins.functions.jets import (
    Jet,
    as_written,
    in_jets,
    jets_in,
    value_at,
    with_values,
)
from sigmacheck.check.language.stand_ins.solving import is_zero, linear_solution
from sigmacheck.check.numeric.balls import Unsupported

_CALLS_TO_SOLVE = 6_000_000


@dataclass(frozen=True)
class Formula:
    function: UndefinedFunction
    variables: tuple[Symbol, ...]
    value: Expr

    def put_into(self, expression: Basic) -> Basic:
        def value_of(part: Jet) -> Expr | None:
            return value_at(part, self.variables, self.value) if part.function == self.function else None

        return with_values(expression, value_of)

    def __str__(self) -> str:
        return f"{self.function(*self.variables)} = {as_written(self.value)}"


def is_product(residual: Expr, variables: frozenset[Symbol]) -> bool:
    """Whether two factors could each make it zero for all `variables`."""
    numerator = residual.as_numer_denom()[0]
    factors = sympy.Mul.make_args(attempt(lambda: sympy.factor(numerator)) or numerator)
    vanishing = (
        f.as_base_exp()[0] for f in factors if f.is_zero is not False and not isinstance(f, sympy.exp)
    )
    return (
        len(
            {
                base
                for base in vanishing
                if base.has(Jet) or (base.free_symbols and variables.isdisjoint(base.free_symbols))
            }
        )
        > 1
    )


def covers(part: Jet, variables: frozenset[Symbol]) -> bool:
    """Whether the function is free to follow every variable of a premise."""
    return len(set(part.args)) == len(part.args) and set(part.args) == variables


def definition(condition: Condition, eagerly: bool = False) -> Formula | None:
    """A function that stands once in a premise, and linearly, can be solved for.

    A differential equation is better solved for its derivative, so that is left alone unless `eagerly`.
    """
    if (residual := condition.residual) is None or not condition.variables:
        return None
    everything = jets_in(residual)
    for part in sorted(
        everything, key=lambda each: (each != condition.stated.lhs, each != condition.stated.rhs)
    ):
        is_alone = [other.function for other in everything].count(part.function) == 1
        if not is_alone or any(part.orders) or not covers(part, condition.variables):
            continue
        if not eagerly and part not in condition.stated.args and any(any(each.orders) for each in everything):
            continue
        marked = residual.xreplace({part: (mark := Dummy())})
        if _is_under_calculus(marked, mark) or (value := linear_solution(marked, mark)) is None:
            continue
        may_be_complex = value.has(I) or not all(each.is_real for each in jets_in(value))
        if not is_product(residual, condition.variables) and not (
            part.is_real and may_be_complex and part not in condition.stated.args
        ):
            return Formula(part.function, part.args, value)
    return None


def _is_under_calculus(expression: Expr, mark: Dummy) -> bool:
    kinds = (sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit, sympy.Derivative)
    return any(part.has(mark) for part in expression.atoms(*kinds))


def by_coefficients(residual: Expr, variables: frozenset[Symbol]) -> list[Basic]:
    """What makes a residual without functions zero for all `variables`: each kind of term vanishes."""
    if is_zero(residual := residual.doit()):
        return []
    groups: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in sympy.Add.make_args(sympy.expand(residual.as_numer_denom()[0])):
        constant, moving = term.as_independent(*variables, as_Add=False)
        groups[moving] += constant
    return [sympy.Eq(total, 0) for total in groups.values()]


def at_the_end(residual: Expr) -> list[Basic]:
    """What a condition on a limit asks of the constants of a general solution: a growing part is absent."""
    limit, *others = residual.atoms(sympy.Limit)
    body, *approach = limit.args
    constants = sorted(body.atoms(Amplitude), key=str)
    parts = {constant: body.diff(constant) for constant in constants}
    parts[S.One] = body.xreplace(dict.fromkeys(constants, S.Zero))
    ends = {key: attempt(partial(sympy.limit, part, *approach)) for key, part in parts.items()}
    growing = [key for key, end in ends.items() if end is not None and end.is_infinite]
    settled = [key * end for key, end in ends.items() if end is not None and end.is_finite]
    is_plain = len(growing) + len(settled) == len(ends) and not sympy.Tuple(*settled).has(sympy.AccumBounds)
    if others or len(growing) > 1 or not is_plain:
        raise Unsupported("it is not plain which solutions of the premises have the stated limit")
    return [*(sympy.Eq(key, 0) for key in growing), sympy.Eq(residual.xreplace({limit: sum(settled)}), 0)]


def general_solutions(premises: Sequence[Condition], functions: set[UndefinedFunction]) -> list[Formula]:
    """sympy's solution of linear equations in one variable, each held against its premise."""
    residuals = [each.residual for each in premises]
    unknowns = {part.function(*part.args): part for part in jets_in(*residuals) if any(part.orders)}
    variables = {argument for unknown in unknowns for argument in unknown.args}
    named = f"the premise {premises[0].written}"
    refusal = Unsupported(
        f"{named} is needed at more than one place, and no general solution was found for it"
    )
    if len(variables) != 1 or len(unknowns) != len(premises) or not _are_linear(residuals, unknowns):
        raise refusal
    equations, wanted = [as_written(each) for each in residuals], list(unknowns)
    problem = (equations, wanted) if len(wanted) > 1 else (equations[0], wanted[0])
    found = attempt(lambda: sympy.dsolve(*problem), _CALLS_TO_SOLVE)
    found = found if isinstance(found, list) else [] if found is None else [found]
    solved = sympy.Tuple(*(each.rhs for each in found))
    if {each.lhs for each in found} != set(wanted) or solved.has(sympy.Order, sympy.Integral):
        raise refusal
    is_real = all(part.is_real for part in unknowns.values())
    if is_real and solved.has(I):
        raise Unsupported(f"the real solutions of {named} are not plain: declare its parameters positive")
    constants = sorted(solved.free_symbols - sympy.Tuple(*equations).free_symbols, key=str)
    own = {each: Amplitude(f"<{wanted[0].name}:{each}>", real=is_real or None) for each in constants}
    formulas = [Formula(e.lhs.func, e.lhs.args, in_jets(e.rhs.xreplace(own), functions)) for e in found]
    for formula in formulas:
        residuals = [formula.put_into(each) for each in residuals]
    if not all(is_zero(each) or attempt(lambda each=each: sympy.simplify(each)) == 0 for each in residuals):  # type: ignore[misc]
        raise refusal
    return formulas


def _are_linear(residuals: Sequence[Expr], unknowns: dict[Expr, Jet]) -> bool:
    """Only then is sympy's solution sure to be the general one, and to have no pole that moves."""
    functions = {part.function for part in unknowns.values()}
    marks = {part: Dummy() for part in jets_in(*residuals) if part.function in functions}
    marked = [each.xreplace(marks) for each in residuals]
    return not any(each.diff(mark).has(*marks.values()) for each in marked for mark in marks.values())
