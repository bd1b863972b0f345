"""The evaluation bracket of an antiderivative."""

from typing import Any

from sympy import AccumBounds, Expr, Limit, S, Symbol, Tuple, sympify
from sympy.concrete.expr_with_limits import ExprWithLimits

from sigmacheck._binding import substitute
from sigmacheck.steps.node import KeepsVariables


class Bracket(KeepsVariables, ExprWithLimits):
    """The value of an expression at the upper end, less that at the lower end.

    Parameters
    ----------
    function
        An expression in the variable.
    limits
        The variable, the lower end and the upper end. At an infinite end, or one where the expression has
        no value, its limit from between the ends is taken.

    Examples
    --------
    >>> from sympy import Symbol, log
    >>> x = Symbol("x", positive=True)
    >>> Bracket(x * log(x) - x, (x, 0, 1)).doit()
    -1
    """

    def __new__(cls, function: Any, limits: Any) -> "Bracket":
        if not (isinstance(limits, (tuple, Tuple)) and len(limits) == 3 and isinstance(limits[0], Symbol)):
            raise ValueError(f"a Bracket takes (variable, lower end, upper end), not {limits!r}")
        bracket = Expr.__new__(cls, sympify(function, strict=True), Tuple(*limits))
        bracket.is_commutative = bracket.function.is_commutative
        return bracket

    def unfold(self) -> Expr:
        _, lower, upper = self.limits[0]
        above, below = "-+" if (upper - lower).is_extended_negative else "+-"
        return self._at(upper, below) - self._at(lower, above)

    def doit(self, **hints: Any) -> Expr:
        return self.unfold().doit(**hints)

    def _at(self, end: Expr, side: str) -> Expr:
        variable = self.limits[0][0]
        value = S.NaN if end.is_infinite else substitute(self.function, {variable: end})
        is_singular = value.has(S.NaN, S.ComplexInfinity, AccumBounds) or (
            value.has(S.Infinity, S.NegativeInfinity)
            and not self.function.has(S.Infinity, S.NegativeInfinity)
        )
        return Limit(self.function, variable, end, side) if is_singular else value

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        return self.unfold().diff(symbol)

    def _latex(self, printer: Any) -> str:
        variable, lower, upper = map(printer._print, self.limits[0])
        named = f"{variable}=" * (len(self.function.free_symbols) > 1)
        return rf"\left[{printer._print(self.function)}\right]_{{{named}{lower}}}^{{{upper}}}"
