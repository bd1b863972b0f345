"""The vectors and fields of `sympy.vector`, as columns of their three components."""

from dataclasses import replace
from typing import Any

import sympy
from sympy import Basic, ImmutableMatrix, Symbol, pi, vector
from sympy.vector import BaseScalar, BaseVector, Vector

from sigmacheck._binding import parts_of
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.stand_ins.base import Setting, StandIn, undefined_at_kinks
from sigmacheck.check.language.stand_ins.dependence import with_definitions
from sigmacheck.check.numeric.balls import Unsupported

# By the name of a transformation: where each coordinate lies.
_RANGES = {
    "spherical": ((0, sympy.oo), (0, pi), (0, 2 * pi)),
    "cylindrical": ((0, sympy.oo), (0, 2 * pi), None),
}


class Vectors(StandIn):
    is_general = True

    def __init__(self, setting: Setting, system: Any) -> None:
        self._setting, self._system = setting, system
        self._is_vector = any(isinstance(self._worked_out(side), Vector) for side in setting.expressions[:2])
        ranges = _RANGES.get(str(system.args[1]), (None,) * 3)
        self._coordinates, self._where = {}, {}
        for scalar, span in zip(system.base_scalars(), ranges, strict=True):
            symbol = self._coordinates[scalar] = Symbol(str(scalar), real=True)
            if span:
                self._where[symbol] = Interval(*map(sympy.sympify, span))

    @classmethod
    def needed_in(cls, setting: Setting) -> "Vectors | None":
        if not any(map(_is_of_vectors, setting.parts)):
            return None
        systems = {part.system for part in setting.parts if isinstance(part, (BaseScalar, BaseVector))}
        if len(systems) != 1:
            raise Unsupported("a claim about vectors needs one coordinate system: use sympy.vector.express")
        return cls(setting, systems.pop())

    def applied(self, expression: Basic) -> Basic:
        if self._is_vector and expression == 0:
            return ImmutableMatrix.zeros(3, 1)
        return self._in_components(expression)

    def rewritten(self, setting: Setting) -> Setting:
        conditions = (each for condition in setting.assuming for each in self._conditions(condition))
        where = {self._coordinates.get(key, key): span for key, span in setting.where.items()}
        return replace(
            setting,
            expressions=tuple(map(self.applied, setting.expressions)),
            given={symbol: self._in_components(value) for symbol, value in setting.given.items()},
            where=self._where | where,
            assuming=tuple(each for each in conditions if each is not sympy.true),
        )

    def _in_components(self, expression: Basic) -> Basic:
        value = self._worked_out(expression)
        if isinstance(value, Vector):
            value = ImmutableMatrix(value.to_matrix(self._system))
        value = undefined_at_kinks(value, expression).xreplace(self._coordinates)
        if left := [part for part in parts_of(value) if _is_of_vectors(part)]:
            raise Unsupported(f"{left[0]} cannot be written in components")
        return value

    def _worked_out(self, expression: Basic) -> Basic:
        return _worked_out(with_definitions(expression, self._setting, set(self._system.base_scalars())))

    def _conditions(self, condition: Basic) -> list[Basic]:
        if not isinstance(condition, sympy.Eq):
            return [condition.xreplace(self._coordinates)]
        sides = [self._in_components(side) for side in condition.args]
        if not any(side.is_Matrix for side in sides):
            return [sympy.Eq(*sides)]
        columns = (side if side.is_Matrix else [side] * 3 for side in sides)
        return [sympy.Eq(*pair) for pair in zip(*columns, strict=True)]


def _is_of_vectors(part: Basic) -> bool:
    return type(part).__module__ is not None and type(part).__module__.startswith("sympy.vector")


def _worked_out(expression: Basic) -> Basic:
    """sympy's own `doit` would also take the integrals, and leaves an operator inside another as it is."""
    operators = {
        vector.Gradient: vector.gradient,
        vector.Divergence: vector.divergence,
        vector.Curl: vector.curl,
        vector.Laplacian: _laplacian,
        vector.Dot: vector.dot,
        vector.Cross: vector.cross,
    }
    if not expression.args or isinstance(expression, (BaseScalar, BaseVector)):
        return expression
    parts = [_worked_out(part) for part in expression.args]
    if type(expression) in operators:
        return operators[type(expression)](*parts)
    if not any(isinstance(part, Vector) for part in parts):
        return expression if parts == list(expression.args) else expression.func(*parts)
    if isinstance(expression, sympy.Add):
        return sum(parts[1:], parts[0])
    if isinstance(expression, sympy.Mul):
        *scalars, last = sorted(parts, key=lambda part: isinstance(part, Vector))
        return last * sympy.Mul(*scalars)
    if isinstance(expression, sympy.Derivative):
        return parts[0].diff(*parts[1:])
    raise Unsupported(f"{expression} cannot be written in components")


def _laplacian(field: Basic) -> Basic:
    """In Cartesian coordinates that of each component. A claim may test grad div - curl curl."""
    if not isinstance(field, Vector):
        return vector.divergence(vector.gradient(field))
    if any(unit.system.lame_coefficients() != (1, 1, 1) for unit in field.components):
        return vector.laplacian(field)
    return sum((_laplacian(part) * unit for unit, part in field.components.items()), Vector.zero)
