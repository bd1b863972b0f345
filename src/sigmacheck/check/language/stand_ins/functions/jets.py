"""One form for an undefined function and all its derivatives, wherever they are taken.

sympy writes f'(g(x)) in two ways, and f'(0) in a third. Here each is a `Jet`, which knows its orders.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Basic, Derivative, Dummy, Expr, Subs, Symbol
from sympy.core.function import AppliedUndef, UndefinedFunction

from sigmacheck._binding import parts_of, substitute
from sigmacheck.check.language.stand_ins.base import undefined_at_kinks

Orders = tuple[int, ...]


class Jet(AppliedUndef):
    """A derivative of `function`, with `orders` in its arguments."""

    function: UndefinedFunction
    orders: Orders

    def fdiff(self, argindex: int = 1) -> Expr:
        orders = tuple(order + (slot == argindex) for slot, order in enumerate(self.orders, 1))
        return jet(self.function, orders, self.args)


def jet(function: UndefinedFunction, orders: Orders, arguments: Sequence[Basic]) -> Jet:
    return _jet_class(function, orders)(*arguments)


@cache
def _jet_class(function: UndefinedFunction, orders: Orders) -> UndefinedFunction:
    known = function(*(Dummy() for _ in orders))
    facts = declared(known)
    if any(orders):
        facts = {"real": True} if facts else {}
    members = {"function": function, "orders": orders}
    return UndefinedFunction(f"{function.name}{list(orders)}", (Jet,), members, **facts)


def declared(value: Expr) -> dict[str, bool]:
    """What is known of a function's values, the strongest first."""
    kinds = ("positive", "negative", "nonnegative", "nonpositive", "real")
    return {kind: True for kind in kinds if getattr(value, f"is_{kind}")}


def jets_in(*expressions: Basic) -> list[Jet]:
    return sorted((part for part in parts_of(sympy.Tuple(*expressions)) if isinstance(part, Jet)), key=str)


def in_jets(expression: Basic, functions: set[UndefinedFunction], keeps_calculus: bool = False) -> Any:
    """With `keeps_calculus`, the derivative of an integral or a sum is left for the numbers to take."""

    def rule(part: Basic) -> Basic:
        if isinstance(part, AppliedUndef) and part.func in functions:
            return jet(part.func, (0,) * len(part.args), part.args)
        if isinstance(part, Subs) and part.has(Jet):
            return substitute(part.expr, dict(zip(part.variables, part.point, strict=True)))
        return part

    @cache
    def visit(part: Basic) -> Basic:
        arguments = list(map(visit, part.args))
        if isinstance(part, Derivative) and arguments[0].has(Jet):
            return _differentiated(arguments[0], arguments[1:], keeps_calculus)
        return rule(part if arguments == list(part.args) else part.func(*arguments))

    return visit(expression)


def _differentiated(body: Expr, steps: Sequence[Any], keeps_calculus: bool) -> Expr:
    is_kept = keeps_calculus and body.has(sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)
    is_kept = is_kept or body.has(sympy.MatrixExpr, sympy.Limit) or not body.is_commutative
    for variable, count in steps:
        if isinstance(variable, Jet):
            mark = Dummy(real=variable.is_real or None)
            body = substitute(body.xreplace({variable: mark}).diff(mark, count), {mark: variable})
        elif is_kept or not count.is_Integer:
            body = Derivative(body, (variable, count))
        else:
            body = undefined_at_kinks(sympy.diff(body, (variable, count), simplify=False), body)
    return body


def with_values(expression: Basic, value_of: Callable[[Jet], Basic | None]) -> Any:
    """Replace jets from the inside out. `value_of` gives None for one that stays."""

    @cache
    def visit(part: Basic) -> Basic:
        arguments = list(map(visit, part.args))
        part = part if arguments == list(part.args) else part.func(*arguments)
        return part if not isinstance(part, Jet) or (value := value_of(part)) is None else value

    return visit(expression)


def value_at(part: Jet, variables: Sequence[Symbol], formula: Expr) -> Expr:
    """The jet of a function that is `formula` in `variables`."""
    for variable, order in zip(variables, part.orders, strict=True):
        formula = sympy.diff(formula, (variable, order), simplify=False) if order else formula
    return substitute(formula, {v: a for v, a in zip(variables, part.args, strict=True) if v != a})


def as_written(expression: Basic) -> Any:
    """The same in sympy's own terms."""

    def plain(part: Jet) -> Expr:
        is_bare = all(a.is_Symbol for a in part.args) and len(set(part.args)) == len(part.args)
        variables = part.args if is_bare else sympy.symbols(f"xi:{len(part.args)}")
        steps = [step for step in zip(variables, part.orders, strict=True) if step[1]]
        if not steps:
            return part.function(*part.args)
        derivative = Derivative(part.function(*variables), *steps)
        return derivative if is_bare else Subs(derivative, variables, part.args)

    return with_values(expression, plain)
