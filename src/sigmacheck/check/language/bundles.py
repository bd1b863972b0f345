"""Numbers that are found together, such as the entries of e^A, each as a scalar function of its own."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

from flint import acb, ctx
from sympy import Function

from sigmacheck.check.numeric.rigour import Memory

# A quadrature or a series asks for one entry at all its nodes, and only then for the next entry.
_MOST_REMEMBERED = 5000
_serial = count()


def bundle(name: str, compute: Callable[..., Sequence[acb]]) -> type[Function]:
    """A new function, whose value at `(place, *arguments)` is `compute(*arguments)[place]`."""
    memory: Memory[Sequence[acb]] = Memory()
    keys: set[tuple[object, ...]] = set()

    def on_balls(place: acb, *arguments: acb) -> acb:
        nonlocal memory
        if len(keys) > _MOST_REMEMBERED:
            memory = Memory()
            keys.clear()
        keys.add(key := (ctx.prec, *(argument.repr() for argument in arguments)))
        return memory.recall(key, partial(compute, *arguments))[int(place.unique_fmpz())]

    # sympy orders the terms of a sum by the names of their classes, so no two may share one.
    return type(f"{name}{next(_serial)}", (Function,), {"on_balls": staticmethod(on_balls)})
