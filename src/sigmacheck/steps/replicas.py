"""The replica limit."""

from typing import Any

import sympy
from sympy import Dummy, Expr, S, Symbol

from sigmacheck.steps.node import Node


class ReplicaLimit(Node):
    """Evaluate a function at a symbolic number n of replicas, and continue the result to n = 0.

    The continuation is that of the closed form. It is unique for a polynomial or a rational function, and so
    order by order in perturbation theory. Beyond that it is the usual assumption of the method.

    Parameters
    ----------
    function : Expr
        Such as (⟨Zⁿ⟩ - 1) / n, which gives ⟨log Z⟩. It may hold averages over n×n matrices.
    replicas : Symbol
        n.

    Examples
    --------
    >>> from sympy import MatrixSymbol, Trace
    >>> from sigmacheck.steps import WickAverage
    >>> n = Symbol("n", integer=True, positive=True)
    >>> Q = MatrixSymbol("Q", n, n)
    >>> ReplicaLimit(WickAverage(Trace(Q**4), Q, 1) / n, n).doit()
    1
    """

    def __new__(cls, function: Any, replicas: Symbol) -> "ReplicaLimit":
        if not isinstance(replicas, Symbol):
            raise ValueError(f"the number of replicas must be a Symbol, not {replicas}")
        return Expr.__new__(cls, S(function), replicas)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    def unfold(self) -> Expr:
        function, replicas = self.args
        closed, n = function.doit(), Dummy(positive=True)
        unfinished = closed.atoms(sympy.MatrixSymbol, sympy.Sum, sympy.Product, sympy.Integral)
        if left := [part for part in unfinished if part.has(replicas)]:
            raise ValueError(f"{min(left, key=str)} depends on {replicas} and has no closed form to continue")
        closed = closed.xreplace({replicas: n})
        if closed.is_rational_function(n):
            value = sympy.cancel(closed).xreplace({n: S.Zero})
        else:
            value = sympy.limit(closed, n, 0)
        if value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.Limit):
            raise ValueError(f"{closed.xreplace({n: replicas})} has no finite limit at {replicas} = 0")
        return value

    def _latex(self, printer: Any) -> str:
        function, replicas = map(printer._print, self.args)
        return rf"\lim_{{{replicas} \to 0}} \left({function}\right)"
