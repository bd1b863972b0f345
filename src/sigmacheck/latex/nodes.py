"""What a formula means while its names may still be replaced by their definitions.

A derivative is not taken, and a symbol is not yet real, until `lowering.py` makes plain sympy of it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Basic, Expr, Function, ImmutableMatrix, Symbol

# The sign that ± stands for.
EITHER_SIGN = Symbol(r"\pm")
# The names of the factors that stand for what O() and trailing dots leave out begin so.
BIG_O, LITTLE_O = "O#", "o#"
BINDERS = (sympy.Integral, sympy.Sum, sympy.Product)


class Meaningless(Exception):
    """Under the present reading, a formula has no value."""


class Unknown(Function):
    """A function that the document names, differentiated `orders` times in each argument."""

    label: str
    orders: tuple[int, ...]
    is_real_valued: bool

    def fdiff(self, argindex: int = 1) -> Expr:
        orders = tuple(order + (place == argindex) for place, order in enumerate(self.orders, 1))
        return unknown(self.label, orders, self.is_real_valued)(*self.args)

    def _eval_is_real(self) -> bool | None:
        return self.is_real_valued or None

    def _eval_is_extended_real(self) -> bool | None:
        return self.is_real_valued or None


@cache
def unknown(label: str, orders: tuple[int, ...], is_real: bool = False) -> Any:
    name = f"{label}|{orders}|{is_real}"  # sympy tells classes apart by their names
    return type(name, (Unknown,), {"label": label, "orders": orders, "is_real_valued": is_real})


def applied(label: str, arguments: Sequence[Expr]) -> Expr:
    return unknown(label, (0,) * len(arguments))(*arguments)


class Slope(Function):
    """Slope(f, x) is df/dx."""

    def _eval_is_commutative(self) -> bool:
        return bool(self.args[0].is_commutative)


class At(Function):
    """At(f, x, a) is f at x = a, or its limit there."""

    @property
    def free_symbols(self) -> set[Basic]:
        return (self.args[0].free_symbols - {self.args[1]}) | self.args[2].free_symbols


class Tends(At):
    """Tends(f, x, a, side) is a limit, from above if `side` is 1 and from below if it is -1."""


class Untransformed(Function):
    """Untransformed(F, s, t) is the function of t whose Laplace transform is F."""

    @property
    def free_symbols(self) -> set[Basic]:
        return (self.args[0].free_symbols - {self.args[1]}) | {self.args[2]}


def is_matrix(value: Basic) -> bool:
    return isinstance(value, ImmutableMatrix)


def entries(value: Basic) -> list[Expr]:
    return list(value) if is_matrix(value) else [value]


def entrywise(change: Callable[..., Expr], value: Basic, *more: Basic) -> Basic:
    return value.applyfunc(lambda entry: change(entry, *more)) if is_matrix(value) else change(value, *more)


def label_of(atom: Basic) -> str:
    return atom.label if isinstance(atom, Unknown) else atom.name


def labels_in(*values: Basic) -> set[str]:
    """The names of the free symbols and of the unknown functions."""
    found = (atom for value in values for atom in (*value.free_symbols, *value.atoms(Unknown)))
    return {label_of(atom) for atom in found}


def is_remainder(symbol: Basic) -> bool:
    return symbol.name.startswith((BIG_O, LITTLE_O))


def bound_by(node: Basic) -> list[Symbol]:
    if isinstance(node, BINDERS):
        return [limit[0] for limit in node.limits if len(limit) == 3]
    return [node.args[1]] if isinstance(node, (At, Untransformed, sympy.Limit)) else []


def with_values(value: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    """`value` at these values of its free symbols. No bound variable captures one of theirs."""
    values = {old: new for old, new in values.items() if old != new and old in value.free_symbols}
    if not values:
        return value
    if value.is_Symbol:
        return values[value]
    if is_matrix(value):
        return value.applyfunc(lambda entry: with_values(entry, values))
    if isinstance(value, Slope) and value.args[1] in values:
        variable = value.args[1]
        return At(
            with_values(value, {k: v for k, v in values.items() if k != variable}), variable, values[variable]
        )
    is_open = isinstance(value, sympy.Integral) and any(
        limit == (old,) for limit in value.limits for old in values
    )
    if is_open or (isinstance(value, Untransformed) and value.args[2] in values):
        raise Meaningless("the variable of a transform or an antiderivative is given a value")
    bound = bound_by(value)
    if not bound:
        return value.func(*(with_values(part, values) for part in value.args))
    arriving = set().union(*(new.free_symbols for new in values.values()))
    fresh = {old: Symbol(old.name + "''", **old.assumptions0) for old in bound if old in arriving}
    body = with_values(value.args[0], {k: v for k, v in values.items() if k not in bound} | fresh)
    if not isinstance(value, BINDERS):
        return value.func(
            body, fresh.get(bound[0], bound[0]), *(with_values(a, values) for a in value.args[2:])
        )
    inner = {k: v for k, v in values.items() if k not in bound} | fresh
    limits = [
        (
            fresh.get(limit[0], limit[0]),
            *(with_values(end, values if limit is value.limits[-1] else inner) for end in limit[1:]),
        )
        for limit in value.limits
    ]
    return value.func(body, *limits)
