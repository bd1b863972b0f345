"""An O() has no value. A side is evaluated without it, and its relation reads it from the written side."""

from dataclasses import replace

from sympy import Basic, Derivative, Order, S

from sigmacheck._binding import bound_by, parts_of
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.numeric.balls import Unsupported


class Remainders(StandIn):
    @classmethod
    def needed_in(cls, setting: Setting) -> "Remainders | None":
        if any(part.has(Order) for part in (*setting.given.values(), *setting.assuming)):
            raise Unsupported("an O() must stand in a side, and not in a definition or a condition")
        sides = [side for side in setting.expressions if side.has(Order)]
        for part in (part for side in sides for part in parts_of(side)):
            if (bound_by(part) or isinstance(part, Derivative) or part.is_Matrix) and part.has(Order):
                raise Unsupported(
                    f"an O() inside this {type(part).__name__} cannot be tested: take it outside"
                )
        return cls() if sides else None

    def applied(self, expression: Basic) -> Basic:
        return expression.xreplace(dict.fromkeys(expression.atoms(Order), S.Zero))

    def rewritten(self, setting: Setting) -> Setting:
        """The symbols of the remainders are still the claim's."""
        orders = sorted(set().union(*(side.atoms(Order) for side in setting.expressions)), key=str)
        parts = [part for order in orders for part in (order.expr, *order.variables, *order.point)]
        rewritten = super().rewritten(setting)
        return replace(rewritten, expressions=(*rewritten.expressions, *parts))
