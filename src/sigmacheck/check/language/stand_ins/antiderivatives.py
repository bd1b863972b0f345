"""An equation with indefinite integrals holds up to their constants, so both its sides are differentiated."""

import sympy
from sympy import Basic, Derivative, Dummy, Expr, Integral, S, Symbol

from sigmacheck._binding import is_node, parts_of
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.language.stand_ins.dependence import with_definitions
from sigmacheck.check.language.terms import JUMPS
from sigmacheck.check.numeric.balls import Unsupported


class Antiderivatives(StandIn):
    """The sides are divided by `weight`, the function that multiplies the integrals, and differentiated."""

    is_general = True

    def __init__(self, setting: Setting, orders: dict[Symbol, int], weight: Expr) -> None:
        self._setting, self._orders, self._weight = setting, orders, weight
        rests = sympy.Tuple(*(_linear_form(_undone(side))[1] for side in setting.expressions[:2]))
        if jumps := sorted((part for part in rests.atoms(*JUMPS) if part.has(*orders)), key=str):
            self.reservation = f"the derivatives agree, but {jumps[0]} may make a side jump"
        if orders:
            names = " and ".join(map(str, orders))
            self.remark = f"after a division by {weight} and " if weight != 1 else "after "
            self.remark += f"differentiation in {names}"

    @classmethod
    def needed_in(cls, setting: Setting) -> "Antiderivatives | None":
        if not any(_variables(part) for part in parts_of(sympy.Tuple(*setting.expressions))):
            return None
        if any(side.is_Matrix for side in setting.expressions):
            raise Unsupported("write an indefinite integral of a matrix entry by entry")
        terms = [term for side in setting.expressions[:2] for term in _linear_form(_undone(side))[0].items()]
        orders: dict[Symbol, int] = {}
        for variables in (_variables(integral) for integral, _ in terms):
            orders |= {symbol: max(variables.count(symbol), orders.get(symbol, 0)) for symbol in variables}
        weights = {_moving_factor(coefficient, orders) for _, coefficient in terms}
        if len(weights) > 1:
            raise Unsupported(
                "indefinite integrals with different factors leave the equation open: give limits"
            )
        return cls(setting, orders, weights.pop() if weights else S.One)

    def applied(self, expression: Basic) -> Basic:
        integrals, rest = _linear_form(
            _undone(with_definitions(expression, self._setting, set(self._orders)))
        )
        terms = [_differentiated(rest / self._weight, self._orders)]
        for integral, coefficient in integrals.items():
            variables, constant = _variables(integral), sympy.cancel(coefficient / self._weight)
            left = {symbol: count - variables.count(symbol) for symbol, count in self._orders.items()}
            if constant.has(*left) or min(left.values(), default=-1) < 0 or set(variables) - set(left):
                raise Unsupported(f"{integral} does not enter as the other indefinite integrals do")
            definite = [limit for limit in integral.limits if len(limit) > 1]
            body = Integral(integral.function, *definite) if definite else integral.function
            terms.append(constant * _differentiated(body, left))
        return sympy.Add(*terms)


def _variables(part: Basic) -> list[Symbol]:
    is_plain = isinstance(part, Integral) and not is_node(part)
    return [limit[0] for limit in part.limits if len(limit) == 1] if is_plain else []


def _undone(side: Basic) -> Basic:
    """The derivative of an indefinite integral is its integrand."""

    def is_undone(part: Basic) -> bool:
        return isinstance(part, Derivative) and any(map(_variables, parts_of(part)))

    return side.replace(is_undone, lambda part: sympy.diff(part.expr, *part.variable_count))


def _linear_form(side: Expr) -> tuple[dict[Integral, Expr], Expr]:
    """The factor of each indefinite integral in `side`, and the terms without one."""
    outer = parts_of(side, within=lambda part: isinstance(part, (sympy.Add, sympy.Mul)))
    marks = {part: Dummy() for part in outer if _variables(part)}
    marked = side.xreplace(marks)
    factors = {integral: marked.diff(mark) for integral, mark in marks.items()}
    rest = marked.xreplace(dict.fromkeys(marks.values(), S.Zero))
    inner = (*factors.values(), rest, *(integral.function for integral in marks))
    if any(part.has(*marks.values()) or any(map(_variables, parts_of(part))) for part in inner):
        raise Unsupported("an indefinite integral must be a term of its side, or be given limits")
    return factors, rest


def _moving_factor(coefficient: Expr, orders: dict[Symbol, int]) -> Expr:
    return sympy.factor_terms(coefficient).as_independent(*orders, as_Add=False)[1]


def _differentiated(expression: Expr, orders: dict[Symbol, int]) -> Expr:
    steps = [(symbol, count) for symbol, count in orders.items() if count]
    if any(symbol not in expression.free_symbols for symbol, _ in steps):
        return S.Zero
    return Derivative(expression, *steps) if steps else expression
