"""A side with Grassmann variables that no integral takes, as the column of its coefficients."""

import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy
from sympy import Basic, Expr, ImmutableMatrix, S

from sigmacheck._binding import parts_of
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.verdicts import Witness

_MOST_LISTED = 64
_LINEAR = (sympy.Integral, sympy.Derivative)


class _Blend(Expr):
    """The sum of all coefficients with fixed random weights. It waits for the listed values of the sizes."""

    is_commutative = True

    def unfold(self) -> Expr:
        terms = _coefficients(self.args[0]).items()
        return sympy.Add(*(random.Random(str(product)).randrange(1, 2**30) * c for product, c in terms))


class _Body(_Blend):
    def unfold(self) -> Expr:
        return _coefficients(self.args[0]).get(S.One, S.Zero)


class FreeGrassmann(StandIn):
    """The entries are the part without variables, each product in the claim, and a blend of all products."""

    def __init__(self, sides: Sequence[Basic]) -> None:
        try:
            products = {product for side in sides for product in _coefficients(exact_where_meant(side))} - {
                S.One
            }
        except Unsupported:
            products = None  # a size or an index is still a symbol
        self.is_general = products is not None and len(products) <= _MOST_LISTED
        self._products = sorted(products or (), key=lambda each: (len(str(each)), str(each)))[:_MOST_LISTED]

    @classmethod
    def needed_in(cls, setting: Setting) -> "FreeGrassmann | None":
        sides = setting.expressions
        if any(side.is_Matrix for side in sides) or all(side.is_commutative for side in sides):
            return None
        has_variables = any(type(part).__name__ == "Grassmann" for part in parts_of(sympy.Tuple(*sides)))
        return cls(sides) if has_variables else None

    def applied(self, expression: Basic) -> Basic:
        known = _coefficients(exact_where_meant(expression)) if self._products else {}
        listed = (known.get(product, S.Zero) for product in self._products)
        return ImmutableMatrix([_Body(expression), *listed, _Blend(expression)])

    def rewritten(self, setting: Setting) -> Setting:
        if any(not value.is_commutative for value in setting.given.values()):
            raise Unsupported("given cannot hold Grassmann variables: write them into the sides")
        return replace(setting, expressions=tuple(map(self.applied, setting.expressions)))

    def described(self, witness: Witness) -> Witness:
        point, names = dict(witness.point), ["1", *map(str, self._products), "generic"]
        if "(entry)" in point:
            point["(coefficient of)"] = names[int(point.pop("(entry)"))]
        return replace(witness, point=point)


def _coefficients(expression: Expr) -> dict[Expr, Expr]:
    """By each ordered product of variables."""
    from sigmacheck.steps.explicit import written_out
    from sigmacheck.steps.grassmann import Algebra, Grassmann, linearly

    def term_by_term(node: Any) -> Expr:
        if isinstance(node, sympy.Derivative):
            return linearly(lambda body: body.diff(*node.args[1:]), node.expr)
        algebra = Algebra(node.function)
        terms = algebra.components(node.function).items()
        return algebra.expression({key: node.func(c, *node.limits) for key, c in terms})

    try:
        plain = written_out(expression).replace(
            lambda p: isinstance(p, _LINEAR) and p.has(Grassmann), term_by_term
        )
        algebra = Algebra(plain)
        return {algebra.expression({key: S.One}): c for key, c in algebra.components(plain).items()}
    except ValueError as error:
        raise Unsupported(str(error)) from error
