"""Roots of equations that have no closed form, found by Newton's method and enclosed by Krawczyk's."""

from collections.abc import Sequence

import sympy
from flint import acb, acb_mat, arb, ctx
from sympy import Expr, Symbol

from sigmacheck.check.numeric.balls import UNDEFINED, Unresolved, power_of_two
from sigmacheck.check.numeric.program import Program
from sigmacheck.check.numeric.rigour import Memory

# The search runs at one precision, so that a start leads to the same root at every working precision.
_SEARCH_BITS = 96
_MOST_STEPS = 50
_MOST_HALVINGS = 8


class Root(sympy.Function):
    """One unknown of a system. Its arguments are where the search starts, and then the other symbols."""

    nargs = None


def roots(equations: Sequence[Expr], unknowns: Sequence[Symbol], starts: Sequence[Symbol]) -> list[Expr]:
    """Each unknown as a function with values on balls. It has none where no simple root is certain."""
    system = _System(equations, unknowns)

    def function(place: int, unknown: Symbol) -> Expr:
        on_balls = staticmethod(lambda *arguments: system.solution(arguments)[place])
        return type(f"root_{unknown}", (Root,), {"on_balls": on_balls})(*starts, *system.parameters)

    return [function(place, unknown) for place, unknown in enumerate(unknowns)]


class _System:
    def __init__(self, equations: Sequence[Expr], unknowns: Sequence[Symbol]) -> None:
        self.parameters = sorted(sympy.Tuple(*equations).free_symbols - set(unknowns), key=str)
        symbols, self._size = [*unknowns, *self.parameters], len(unknowns)
        self._residuals = [Program(equation, symbols) for equation in equations]
        self._slopes = [Program(each.diff(unknown), symbols) for each in equations for unknown in unknowns]
        self._is_real = all(unknown.is_real for unknown in unknowns)
        self._found: Memory[list[acb]] = Memory()
        self._near: dict[tuple[complex, ...], acb_mat | None] = {}

    def solution(self, arguments: Sequence[acb]) -> list[acb]:
        key = (ctx.prec, *(argument.repr() for argument in arguments))
        return self._found.recall(key, lambda: self._enclosed(arguments) or [UNDEFINED] * self._size)

    def _enclosed(self, arguments: Sequence[acb]) -> list[acb] | None:
        rough, parameters = tuple(complex(argument) for argument in arguments), arguments[self._size :]
        try:
            if rough not in self._near:
                with ctx.workprec(_SEARCH_BITS):
                    self._near[rough] = self._searched([acb(value) for value in rough])
            if (root := self._near[rough]) is None:
                return None
            for _ in range(ctx.prec.bit_length() - 3):
                root = (root - self._step(root, parameters)).mid()
            return self._certified(root, parameters)
        except (ZeroDivisionError, Unresolved):
            return None

    def _values(self, place: acb_mat, parameters: Sequence[acb]) -> acb_mat:
        return acb_mat([[program(*place.entries(), *parameters)] for program in self._residuals])

    def _jacobian(self, place: acb_mat, parameters: Sequence[acb]) -> acb_mat:
        return acb_mat(
            self._size, self._size, [slope(*place.entries(), *parameters) for slope in self._slopes]
        )

    def _step(self, place: acb_mat, parameters: Sequence[acb]) -> acb_mat:
        return self._jacobian(place, parameters).mid().solve(self._values(place, parameters).mid())

    def _searched(self, arguments: list[acb]) -> acb_mat | None:
        place, parameters = acb_mat([[start] for start in arguments[: self._size]]), arguments[self._size :]
        for _ in range(_MOST_STEPS):
            height, step = self._height(place, parameters), self._step(place, parameters)
            if _norm(step) < (1 + _norm(place)) * power_of_two(-24):
                return (place - step).mid()
            trials = ((place - step * acb(0.5**k)).mid() for k in range(_MOST_HALVINGS))
            if (place := next((t for t in trials if self._height(t, parameters) < height), None)) is None:
                return None
        return None

    def _height(self, place: acb_mat, parameters: Sequence[acb]) -> arb:
        values = self._values(place, parameters)
        return _norm(values) if self._is_usable(values) else arb.pos_inf()

    def _is_usable(self, values: acb_mat) -> bool:
        return all(v.is_finite() and (v.imag.is_zero() or not self._is_real) for v in values.entries())

    def _certified(self, root: acb_mat, parameters: Sequence[acb]) -> list[acb] | None:
        """If Krawczyk's map takes a box into itself, the box holds exactly one root."""
        zero = acb_mat(self._size, 1)
        if _norm(root) < power_of_two(-40) and all(
            v.is_zero() for v in self._values(zero, parameters).entries()
        ):
            return zero.entries()
        inverse = self._jacobian(root, parameters).mid().inv().mid()
        step = inverse * self._values(root, parameters)
        radius = (16 * _norm(step) + (1 + _norm(root)) * power_of_two(8 - ctx.prec)).abs_upper()
        spread = acb(arb(0, radius), 0 if self._is_real else arb(0, radius))
        offsets = acb_mat([[spread]] * self._size)
        values, slopes = self._values(root + offsets, parameters), self._jacobian(root + offsets, parameters)
        # Values far apart in so small a box mean a cut, of which the slopes know nothing.
        is_smooth = _norm(inverse * values) < 64 * self._size * radius
        unit = acb_mat([[int(i == j) for i in range(self._size)] for j in range(self._size)])
        image = (unit - inverse * slopes) * offsets - step
        if not (is_smooth and self._is_usable(values) and self._is_usable(slopes) and _norm(image) < radius):
            return None
        return (root + offsets).entries()


def _norm(column: acb_mat) -> arb:
    return sum((entry.abs_upper() for entry in column.entries()), arb(0)).abs_upper()
