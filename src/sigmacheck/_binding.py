"""Which variables an expression binds, and substitution that neither frees nor captures them.

A node names the symbols that it binds in `variables`. In `varied` it names those that it needs as symbols
although its value depends on them, as a derivative does. sympy's own objects are known by their class.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any

from sympy import Basic, Derivative, Integral, Lambda, Limit, MatrixSymbol, Order, Subs, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits

Rebuild = Callable[[Any, Sequence[Basic]], Basic]


def is_node(part: Basic) -> bool:
    return hasattr(part, "unfold") or (
        isinstance(part, Basic) and part.is_Matrix and hasattr(part, "variables")
    )


def bound_by(part: Any) -> tuple[Basic, ...]:
    """From the outermost to the innermost."""
    if isinstance(part, ExprWithLimits):
        return tuple(limit[0] for limit in reversed(part.limits) if len(limit) > 1)
    if isinstance(part, Limit):
        return (part.args[1],)
    if isinstance(part, (Subs, Lambda)) or is_node(part):
        return tuple(dict.fromkeys(getattr(part, "variables", ())))
    return ()


def varied_by(part: Any) -> tuple[Basic, ...]:
    if isinstance(part, Derivative):
        return tuple(dict.fromkeys(variable for variable, _ in part.variable_count))
    if isinstance(part, Integral):
        return tuple(limit[0] for limit in part.limits if len(limit) == 1)
    if isinstance(part, Order):
        return tuple(part.variables)
    return tuple(dict.fromkeys(getattr(part, "varied", ()))) if is_node(part) else ()


def parts_of(expression: Basic, within: Callable[[Basic], bool] = lambda _: True) -> list[Basic]:
    """Every distinct part, looking only `within` some. sympy's traversals visit a shared one for each use."""
    found, waiting = {expression: None}, [expression]
    while waiting:
        whole = waiting.pop()
        new = [part for part in whole.args if part not in found] if within(whole) else []
        found.update(dict.fromkeys(new))
        waiting += new
    return list(found)


def names_in(*expressions: Basic) -> set[str]:
    parts = (part for expression in expressions for part in parts_of(expression))
    return {part.name for part in parts if isinstance(part, (Symbol, MatrixSymbol))}


def primed(variable: Any, taken: set[str]) -> Basic:
    """A twin of `variable` under a name that is not yet `taken`. A Dummy would differ from run to run."""
    name = variable.name + "'"
    while name in taken:
        name += "'"
    taken.add(name)
    if isinstance(variable, MatrixSymbol):
        return MatrixSymbol(name, *variable.shape)
    return Symbol(name, **variable.assumptions0)


def _evaluated(part: Any, arguments: Sequence[Basic]) -> Basic:
    return part.func(*arguments)


def substitute(expression: Basic, values: Mapping[Basic, Basic], rebuild: Rebuild = _evaluated) -> Any:
    """Put in all `values` at once, where their keys are free. A variable that would capture is renamed."""

    @cache
    def visit(part: Basic) -> Basic:
        if part in values:
            return values[part]
        if not part.args:
            return part
        if bound_by(part) or varied_by(part):
            return _under_binder(part, values, rebuild)
        return _with_arguments(part, list(map(visit, part.args)), rebuild)

    return visit(expression) if values else expression


def unfolded_once(node: Basic) -> Any:
    return with_own_variables(node).unfold()


def with_own_variables(node: Basic) -> Any:
    """The same node, where nothing inside binds its variables again. Each occurrence is then its own."""
    bound = bound_by(node)
    own = {*bound, *varied_by(node)}
    # sympy joins nested integrals of one class, also where they run over the same symbol.
    twice = {variable for variable in bound if bound.count(variable) > 1}
    if not twice and not (own and any(own.intersection(bound_by(part)) for part in parts_of(node)[1:])):
        return node
    taken = names_in(node)

    def renamed_within(binder: Basic, unwanted: set[Basic]) -> Basic:
        binder = _with_arguments(binder, list(map(visit, binder.args)), _evaluated)
        apart = _renamed(binder, unwanted, taken)
        return binder if apart is None else apart

    visit = cache(lambda part: renamed_within(part, own))
    return renamed_within(node, twice)


def bound_apart(expression: Basic, symbols: set[Symbol]) -> Any:
    """The same expression, where nothing binds any of `symbols`. Each occurrence of one is then free."""
    taken = names_in(expression, *symbols)

    @cache
    def visit(part: Basic) -> Basic:
        part = _with_arguments(part, list(map(visit, part.args)), _evaluated)
        apart = _renamed(part, symbols, taken) if symbols.intersection(bound_by(part)) else part
        return part if apart is None else apart

    return visit(expression)


def _with_arguments(part: Basic, arguments: Sequence[Basic], rebuild: Rebuild) -> Basic:
    unchanged = all(new is old or new == old for new, old in zip(arguments, part.args, strict=True))
    return part if unchanged else rebuild(part, arguments)


def _by_scope(binder: Any, change: Callable[[Basic, int], Basic], rebuild: Rebuild) -> Basic:
    """Change each part, telling `change` how many of the bound variables reach it, from the outermost."""
    count = len(bound_by(binder))
    if isinstance(binder, ExprWithLimits):
        arguments = [change(binder.function, count)]
        for variable, *ends in binder.limits:
            inside, count = count, count - bool(ends)
            arguments.append(Tuple(change(variable, inside), *(change(end, count) for end in ends)))
    else:
        reached = 2 if isinstance(binder, (Limit, Subs)) else len(binder.args)
        arguments = [change(part, count if place < reached else 0) for place, part in enumerate(binder.args)]
    return _with_arguments(binder, arguments, rebuild)


def _renamed(binder: Basic, unwanted: Iterable[Basic], taken: set[str]) -> Basic | None:
    """None if a variable is fixed by the node's class or is no plain symbol, and so cannot be renamed."""
    bound = bound_by(binder)
    moving = [variable for variable in bound if variable in unwanted]
    if not moving:
        return binder
    if not all(isinstance(variable, (Symbol, MatrixSymbol)) for variable in moving):
        return None
    names = [(variable, primed(variable, taken) if variable in moving else variable) for variable in bound]
    result = _by_scope(binder, lambda part, depth: substitute(part, _changes(names[:depth])), _evaluated)
    return None if set(moving) & set(bound_by(result)) else result


def _changes(pairs: Iterable[tuple[Basic, Basic]]) -> dict[Basic, Basic]:
    return {old: new for old, new in dict(pairs).items() if old != new}


def _under_binder(binder: Basic, values: Mapping[Basic, Basic], rebuild: Rebuild) -> Basic:
    inside = set(parts_of(binder))
    values = {key: value for key, value in values.items() if key in inside}
    if not values:
        return binder
    arriving = set().union(*(value.free_symbols for value in _free_under(bound_by(binder), values).values()))
    if clashes := arriving & set(bound_by(binder)):
        apart = _renamed(binder, clashes, names_in(binder, *values, *values.values()))
        if apart is None:
            raise ValueError(
                f"{binder} binds {min(clashes, key=str)}, and would capture it: use another symbol"
            )
        return _under_binder(apart, values, rebuild)
    if moved := [symbol for symbol in varied_by(binder) if symbol in values or symbol in arriving]:
        return _after_varying(binder, moved, values, rebuild)
    return _where_free(binder, values, rebuild)


def _where_free(binder: Basic, values: Mapping[Basic, Basic], rebuild: Rebuild) -> Basic:
    def change(part: Basic, depth: int) -> Basic:
        return substitute(part, _free_under(bound_by(binder)[:depth], values), rebuild)

    return _by_scope(binder, change, rebuild)


def _free_under(bound: Sequence[Basic], values: Mapping[Basic, Basic]) -> dict[Basic, Basic]:
    return {key: value for key, value in values.items() if key.free_symbols.isdisjoint(bound)}


def _after_varying(part: Any, moved: list[Basic], values: Mapping[Basic, Basic], rebuild: Rebuild) -> Basic:
    """A varied symbol takes its value only after the derivative has been taken, or the node unfolded."""
    if is_node(part) and isinstance(part, Integral):
        raise ValueError(f"{part} needs both of its limits")
    if not all(isinstance(symbol, Symbol) for symbol in moved) or isinstance(part, (Integral, Order)):
        return part.subs(values, simultaneous=True)
    taken = names_in(part, *values, *values.values())
    others = _free_under(moved, values)
    arriving = set().union(*(value.free_symbols for value in others.values()))
    names = {symbol: primed(symbol, taken) if symbol in arriving else symbol for symbol in moved}
    held = _where_free(part, others | _changes(names.items()), rebuild)
    later = {name: values.get(symbol, symbol) for symbol, name in names.items()}
    if isinstance(part, Derivative):
        return Subs(held, list(later), list(later.values()))
    return substitute(unfolded_once(held), later, rebuild)
