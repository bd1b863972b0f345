"""Keep sympy from changing the value of an expression when it moves a `Piecewise`.

Whenever a Sum, a Product or an Integral is built, and in `simplify` and `doit`, sympy 1.14 lifts each
Piecewise to the top. It lifts a condition out of the sum or the node that binds its variable, gives a
Piecewise without a default the next branch of the one around it, and reorders factors that do not commute.
A script's expression is spoiled before the checker sees it, and sympy has no hook. So `guard_folding` wraps
the two functions that do this, and hides from them the parts that they would spoil.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache, wraps
from typing import Any

import sympy
from sympy import Basic, Dummy, Piecewise
from sympy.concrete import expr_with_limits

from sigmacheck._binding import bound_by, is_node, parts_of, varied_by


@cache
def guard_folding() -> None:
    _replace(sympy.piecewise_fold, _guarded_fold(sympy.piecewise_fold))
    _replace(expr_with_limits._common_new, _guarded_new(expr_with_limits._common_new))


def _replace(function: Callable[..., Any], guarded: Callable[..., Any]) -> None:
    """sympy's modules import the function by name."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "sympy" and vars(module).get(function.__name__) is function:
            setattr(module, function.__name__, guarded)


def _guarded_fold(fold: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(fold)
    def guarded(expr: Any, evaluate: bool | None = True) -> Any:
        if not (isinstance(expr, Basic) and expr.has(Piecewise)):
            return expr
        masks = _masks(_immovable(expr))
        return _unmasked(fold(expr.xreplace(masks), evaluate), masks)

    return guarded


def _guarded_new(new: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(new)
    def guarded(cls: type, function: Any, *limits: Any, **options: Any) -> Any:
        pieces = function.atoms(Piecewise) if limits and isinstance(function, sympy.Expr) else ()
        masks = _masks(piece for piece in pieces if not piece.is_commutative)
        if not masks:
            return new(cls, function, *limits, **options)
        masked, *rest = new(cls, function.xreplace(masks), *limits, **options)
        return (_unmasked(masked, masks), *rest)

    return guarded


def _masks(parts: Iterable[Basic]) -> dict[Basic, Dummy]:
    return {part: Dummy(commutative=bool(part.is_commutative)) for part in parts}


def _unmasked(expression: Basic, masks: dict[Basic, Dummy]) -> Basic:
    return expression.xreplace({mask: part for part, mask in masks.items()})


def _immovable(expression: Basic) -> Iterator[Basic]:
    for part in parts_of(expression):
        own = {*bound_by(part), *varied_by(part)}
        if not (own or is_node(part) or isinstance(part, Piecewise)):
            continue
        pieces = [inner for inner in parts_of(part)[1:] if isinstance(inner, Piecewise)]
        if isinstance(part, Piecewise):
            yield from (piece for piece in pieces if piece.args[-1].cond is not sympy.true)
        elif pieces and (is_node(part) or any(pair.cond.has(*own) for p in pieces for pair in p.args)):
            # A symbol cannot stand in for a matrix.
            yield from pieces if part.is_Matrix or not isinstance(part, sympy.Expr) else [part]
