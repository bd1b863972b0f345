"""The base of expressions that stay as written until they are asked for their value."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Basic, Dummy, Expr, Integral, MatrixSymbol, Symbol, Tuple, sympify

from sigmacheck._binding import bound_by, substitute, unfolded_once, varied_by


class KeepsVariables(Basic):
    """`subs` and `xreplace` leave a bound variable alone, and rename one that would capture a symbol."""

    def _meets(self, *expressions: Any) -> bool:
        own = {*bound_by(self), *varied_by(self)}
        return bool(own) and any(own & getattr(part, "free_symbols", set()) for part in expressions)

    def _eval_subs(self, old: Basic, new: Basic) -> Basic | None:
        return substitute(self, {old: new}) if self._meets(old, new) else super()._eval_subs(old, new)

    def _xreplace(self, rule: Any) -> tuple[Basic, bool]:
        keys = rule if isinstance(rule, Mapping) else ()
        symbols = [key for key in keys if isinstance(key, (Symbol, MatrixSymbol))]
        # sympy hides parts behind Dummies and then puts them back, bound variables and all.
        if not self._meets(*symbols, *(rule[key] for key in symbols if not isinstance(key, Dummy))):
            return super()._xreplace(rule)
        result = substitute(self, {sympify(key): sympify(value) for key, value in rule.items()})
        return result, result is not self


class Binder(KeepsVariables):
    """A scalar or a matrix that binds the symbols in `variables` in all its arguments."""

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return ()

    @property
    def free_symbols(self) -> set[Basic]:
        sizes = (Tuple(*matrix.shape) for matrix in self.variables if isinstance(matrix, MatrixSymbol))
        return set().union(*(part.free_symbols for part in (*self.args, *sizes))) - set(self.variables)


class _Unfolds(Expr):
    def doit(self, **hints: Any) -> Expr:
        return unfolded_once(self).doit(**hints)

    def _eval_evalf(self, precision: int) -> Expr | None:
        return None if self.free_symbols else self.doit()._evalf(precision)


class Node(Binder, _Unfolds):
    """Subclass this and define `unfold`, and the checker can use your object in claims.

    A node that binds variables names them in `variables`. They are bound in all its arguments. In `varied`
    it names the free symbols that `unfold` needs as symbols, say to differentiate. They get their values
    afterwards. If it stands for something more general, it says in `scope` what it fixes, such as
    "a chain of 3 sites". A proof then counts as `exact`, and not as `symbolic`.
    """

    def _eval_is_commutative(self) -> bool:
        return True

    def unfold(self) -> Expr:
        """The same quantity in terms of plainer sympy objects."""
        raise NotImplementedError


class ExactIntegral(KeepsVariables, _Unfolds, Integral):
    """An `Integral` whose `unfold` gives it in closed form."""


def fixed_size(matrix: Any) -> str | None:
    """The `scope` of a node that would take a matrix of any size."""
    return None if Tuple(*matrix.shape).free_symbols else "{}×{} matrices".format(*matrix.shape)


def refuse_bound(variables: Iterable[Basic], role: str, *settings: Any) -> None:
    """A range or a weight lies outside the reach of the variables that it describes."""
    if both := set(variables) & Tuple(*settings).free_symbols:
        raise ValueError(f"{min(both, key=str)} is bound here, so it cannot also stand in {role}: rename one")
