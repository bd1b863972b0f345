"""Keep sympy from treating the terms of an exponent as if they commuted.

As an expression is built, sympy 1.14 turns exp(-A)*exp(A + B) into exp(B), and exp(log(A) + B) into A*exp(B),
although A and B do not commute. The checker would then judge a claim that nobody made, and sympy has no hook.
"""

from functools import cache
from typing import Any

from sympy import Expr, S, exp


def _is_ordered_sum(exponent: Any) -> bool:
    return bool(exponent.is_Add and not exponent.is_commutative)


def _is_whole(exponential: exp) -> bool:
    return bool(exponential.exp.is_Matrix) or _is_ordered_sum(exponential.exp)


@cache
def guard_exponentials() -> None:
    """The exponential of such a sum, or of a matrix, is then no power of e. No other one changes."""
    evaluate, split, raised = exp.eval, exp.as_base_exp, exp._eval_power

    def as_base_exp(self: exp) -> tuple[Expr, Expr]:
        return (self, S.One) if _is_whole(self) else split(self)

    def power(self: exp, exponent: Expr) -> Expr | None:
        if not _is_whole(self):
            return raised(self, exponent)
        return exp(exponent * self.exp) if exponent.is_integer else None

    exp.eval = classmethod(lambda _, exponent: None if _is_ordered_sum(exponent) else evaluate(exponent))
    exp.as_base_exp, exp._eval_power = as_base_exp, power
