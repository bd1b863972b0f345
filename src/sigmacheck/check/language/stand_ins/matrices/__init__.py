"""Matrices with properties or premises, and matrices in the place of operators that have no algebra."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import sympy
from flint import ctx
from sympy import Basic, Identity, MatMul, MatrixExpr, MatrixSymbol, Symbol

from sigmacheck._binding import parts_of, substitute
from sigmacheck.check.language import larger_matrices
from sigmacheck.check.language.domain import matrix_sizes
from sigmacheck.check.language.sides import number
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.language.stand_ins.matrices.conditions import Conditions
from sigmacheck.check.language.stand_ins.matrices.reading import as_matrices
from sigmacheck.check.language.unfolding import entry_symbols
from sigmacheck.check.numeric.balls import Unresolved, Unsupported, readable
from sigmacheck.check.verdicts import Witness

_WITNESS_BITS = 256


class Matrices(StandIn):
    """A matrix with properties becomes a formula in a general matrix, which keeps its name.

    `known` has the matrices that take the place of operators.
    """

    is_general = True

    def __init__(self, setting: Setting, known: Mapping[Basic, MatrixExpr]) -> None:
        self._known, self._given = known, setting.given
        self._heeded = [c for c in setting.assuming if any(p.is_Matrix or p in known for p in parts_of(c))]
        self._formulas = Conditions([self._condition(condition) for condition in self._heeded]).formulas
        used = substitute(sympy.Tuple(*(as_matrices(e, known) for e in setting.expressions)), self._formulas)
        for condition in map(self._condition, self._heeded):
            tied = (condition.free_symbols & used.free_symbols) - matrix_sizes(condition)
            if tied and not any(
                used.has(matrix)
                for matrix in substitute(sympy.Tuple(*condition.atoms(MatrixSymbol)), self._formulas).atoms(
                    MatrixSymbol
                )
            ):
                raise Unsupported(f"what {condition} says of {min(tied, key=str)} alone is not known")
        written = setting.expressions[:2]
        sides = [as_matrices(side, known) for side in written]
        self._shape = next((side.shape for side in sides if side.is_Matrix), None)
        # sympy lets 1 be added to exp(A) and not to A. So only there is a number a multiple of the identity.
        self._takes_numbers = not any(side.is_Matrix for side in written)
        sizes = (size for matrix in self._formulas for size in matrix.shape)
        self._sizes = sympy.Tuple(*sizes).free_symbols

    @classmethod
    def needed_in(cls, setting: Setting) -> "Matrices | None":
        everything = (*setting.expressions, *setting.given.values())
        is_assumed = any(condition.has(MatrixSymbol) for condition in setting.assuming)
        if is_assumed or any(as_matrices(expression, {}) != expression for expression in everything):
            return cls(setting, {})
        lhs, rhs = setting.expressions[:2]
        return cls(setting, {}) if (lhs.is_Matrix and rhs is sympy.S.Zero) else None

    def _condition(self, condition: Basic) -> Basic:
        if isinstance(condition, sympy.Rel):
            sides = [as_matrices(side, self._known) for side in condition.args]
            if size := next((side.rows for side in sides if side.is_Matrix), None):
                sides = [side if side.is_Matrix else MatMul(side, Identity(size)).doit() for side in sides]
            return Basic.__new__(type(condition), *sides)
        return condition.xreplace(self._known)

    def applied(self, expression: Basic) -> Basic:
        read = self._put_in(expression)
        if read.is_Matrix or self._shape is None:
            return read
        if read is sympy.S.Zero:
            return sympy.ZeroMatrix(*self._shape)
        return MatMul(read, Identity(self._shape[0])) if self._takes_numbers else read

    def _put_in(self, expression: Basic) -> Basic:
        read = as_matrices(expression, self._known)
        for part in parts_of(read):
            if isinstance(part, sympy.Derivative) and any(v.has(*self._formulas) for v in part.variables):
                raise Unsupported(f"{part} varies a matrix whose entries are not independent")
        return substitute(read, self._formulas)

    def rewritten(self, setting: Setting) -> Setting:
        return replace(
            setting,
            expressions=tuple(map(self.applied, setting.expressions)),
            given={symbol: self._put_in(value) for symbol, value in setting.given.items()},
            assuming=tuple(condition for condition in setting.assuming if condition not in self._heeded),
        )

    def described(self, witness: Witness) -> Witness:
        """The entries of each matrix itself, and not those of the general one that it was made from."""
        point = dict(witness.point)
        for matrix, formula in self._formulas.items():
            if formula != matrix:
                point = {name: text for name, text in point.items() if not name.startswith(f"{matrix.name}[")}
                point |= self._entries(matrix, formula, witness.point)
        return replace(witness, point=dict(sorted(point.items())))

    def _entries(self, matrix: MatrixSymbol, formula: MatrixExpr, texts: Mapping[str, str]) -> dict[str, str]:
        """Nothing if the claim does not hold the matrix, so that the point lacks its entries."""

        def read(symbols: Iterable[Symbol]) -> dict[Symbol, sympy.Expr]:
            return {s: sympy.sympify(texts[str(s)], rational=True) for s in symbols if str(s) in texts}

        scalars = sympy.Tuple(formula, *self._given.values()).atoms(Symbol)
        point = read(scalars | self._sizes)
        try:
            for source in formula.atoms(MatrixSymbol):
                point |= read(
                    entry_symbols(source, *(sympy.S(size).xreplace(point) for size in source.shape))
                )
            names = entry_symbols(matrix, *(sympy.S(size).xreplace(point) for size in matrix.shape))
            if not larger_matrices.is_algebra(formula):
                return {}
            with ctx.workprec(_WITNESS_BITS):
                values = larger_matrices.values(formula, point, self._given, number)
        except (KeyError, TypeError, ValueError, Unresolved, Unsupported):
            return {}
        return {str(name): readable(value) for name, value in zip(names, values, strict=True)}
