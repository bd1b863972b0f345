"""Turn the conditions on matrices into a formula for each, in terms of general matrices of the same names."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

import sympy
from sympy import Adjoint, Basic, Expr, MatAdd, MatMul, MatrixExpr, MatrixSymbol, S, Symbol, Transpose
from sympy.assumptions import AppliedPredicate
from sympy.core.symbol import Str

from sigmacheck._binding import substitute
from sigmacheck.check.language.stand_ins.matrices.shaping import NORMAL, Shaped
from sigmacheck.check.language.whole_matrices import Whole
from sigmacheck.check.numeric.balls import Unsupported

Properties = dict[str, tuple[Expr, ...]]

_PREDICATES = {
    **{
        name: (name,) for name in ("hermitian", "antihermitian", "symmetric", "unitary", "normal", "diagonal")
    },
    **{name: (name,) for name in ("invertible", "triangular")},
    "orthogonal": ("orthogonal", "real"),
    "positive_definite": ("positive",),
    "real_elements": ("real",),
    "real": ("real",),
    "upper_triangular": ("upper",),
    "lower_triangular": ("lower",),
    "complex_elements": (),
    "square": (),
}
_MIRRORS = {"hermitian": (Adjoint, 1), "antihermitian": (Adjoint, -1)}
_MIRRORS |= {"symmetric": (Transpose, 1), "antisymmetric": (Transpose, -1)}
_TRIANGULAR = {"triangular", "upper", "lower"}
# A matrix with one of these is more than the sum of its blocks, or has blocks of more than one entry.
_NOT_BY_BLOCKS = {*_TRIANGULAR, "antisymmetric", "orthogonal", "nilpotent", "isometry", "determinant one"}
_NOT_BY_BLOCKS |= {"trace", "norm", "norm below"}


class Conditions:
    """`formulas` has what takes the place of each matrix that the `conditions` speak of."""

    def __init__(self, conditions: Sequence[Basic]) -> None:
        self._properties: dict[MatrixSymbol, Properties] = defaultdict(dict)
        self._partners: dict[MatrixSymbol, set[MatrixSymbol]] = defaultdict(set)
        self._eigenvectors: dict[MatrixSymbol, tuple[MatrixSymbol, Expr]] = {}
        left = [condition for condition in conditions if not self._take(condition)]
        definitions: dict[Basic, Basic] = {}
        for stated in left:
            condition = substitute(stated, definitions, _as_written)
            if definitions and self._take(condition):
                continue
            if (found := self._definition(condition)) is None:
                raise Unsupported(f"there is no method to find the matrices with {stated}")
            definitions = {key: substitute(value, found) for key, value in definitions.items()} | found
        shaped = {matrix: self._formula(matrix) for matrix in {*self._properties, *self._partners}}
        for matrix, (vector, value) in self._eigenvectors.items():
            shaped[matrix] = self._with_eigenvector(matrix, shaped.get(vector, vector), value)
        self.formulas = shaped | {key: substitute(value, shaped) for key, value in definitions.items()}

    def _add(self, matrix: MatrixSymbol, key: str, *numbers: Expr) -> bool:
        if key not in ("real", "isometry", "norm", "norm below") and matrix.rows != matrix.cols:
            raise Unsupported(f"{matrix} is not square, so it cannot be {key}")
        is_plain = not any(number.has(MatrixSymbol) for number in numbers)
        return is_plain and self._properties[matrix].setdefault(key, numbers) == numbers

    def _take(self, condition: Basic) -> bool:
        """Whether the condition is a property of one matrix, or says that two commute."""
        if isinstance(condition, sympy.Not) and (inner := condition.args[0]).func is AppliedPredicate:
            return inner.function == sympy.Q.singular and self._take(sympy.Q.invertible(*inner.arguments))
        if isinstance(condition, AppliedPredicate):
            matrix, keys = condition.arguments[0], _PREDICATES.get(str(condition.function.name))
            return (
                isinstance(matrix, MatrixSymbol)
                and keys is not None
                and all(self._add(matrix, k) for k in keys)
            )
        if not isinstance(condition, sympy.Rel):
            return False
        if condition.lhs.is_Matrix or condition.rhs.is_Matrix:
            if not isinstance(condition, sympy.Eq):
                return False
            difference = MatAdd(condition.lhs, MatMul(-1, condition.rhs))
            return self._take_equation(difference) or self._take_eigenvector(difference)
        return self._take_scalar(condition) or self._take_scalar(condition.reversed)

    def _take_scalar(self, condition: sympy.Rel) -> bool:
        left, right, sign = condition.lhs, condition.rhs, condition.rel_op
        if not isinstance(left, (sympy.Trace, sympy.Determinant)) or len(found := _matrices(left)) != 1:
            return False
        matrix = found[0]
        if isinstance(left, sympy.Determinant) and left.arg == matrix:
            key = {("==", S.One): "determinant one", ("!=", S.Zero): "invertible"}.get((sign, right))
            return key is not None and self._add(matrix, key)
        if not isinstance(left, sympy.Trace):
            return False
        if left.arg == matrix:
            return sign == "==" and self._add(matrix, "trace", right)
        key = {"==": "norm", "<": "norm below"}.get(sign)
        is_norm = left.arg in (Adjoint(matrix) * matrix, matrix * Adjoint(matrix))
        return is_norm and key is not None and bool(right.is_positive) and self._add(matrix, key, right)

    def _take_equation(self, difference: MatrixExpr) -> bool:
        if (words := _in_letters(difference)) is None:
            return False
        if words == 0:
            return True
        matrices = _matrices(difference)
        if len(matrices) == 2:
            a, b = (_letter(matrix, "") for matrix in matrices)
            if not _is_multiple(words, a * b - b * a):
                return False
            for one, other in permutations(matrices):
                self._partners[one].add(other)
            return True
        if len(matrices) != 1:
            return False
        matrix = matrices[0]
        for key, form in _forms(matrix):
            if _is_multiple(words, form):
                return self._add(matrix, key)
        return self._take_polynomial(matrix, words)

    def _take_eigenvector(self, difference: MatrixExpr) -> bool:
        words, matrices = _in_letters(difference), _matrices(difference)
        if words is None or len(matrices) != 2:
            return False
        for matrix, vector in permutations(matrices):
            a, v = _letter(matrix, ""), _letter(vector, "")
            if vector.cols != 1 or matrix.cols == 1 or matrix in self._eigenvectors:
                continue
            for signed in (words, -words):
                if (value := sympy.expand(a * v - signed).xreplace({v: S.One})).is_commutative:
                    self._eigenvectors[matrix] = vector, value
                    return bool(sympy.expand(a * v - value * v - signed) == 0)
        return False

    def _with_eigenvector(self, matrix: MatrixSymbol, vector: MatrixExpr, value: Expr) -> MatrixExpr:
        keys = set(self._properties.get(matrix, ()))
        if matrix in self._partners or not keys <= ({"hermitian"} if value.is_real else set()):
            raise Unsupported(
                f"{matrix} has an eigenvector, so it can only be Hermitian besides, with a real eigenvalue"
            )
        along = MatMul(1 / sympy.Trace(Adjoint(vector) * vector), vector, Adjoint(vector))
        across = MatAdd(sympy.Identity(matrix.rows), MatMul(-1, along))
        rest = MatMul(across, self._formula(matrix), across) if keys else MatMul(matrix, across)
        return Whole(0, MatAdd(rest, MatMul(value, along)))

    def _take_polynomial(self, matrix: MatrixSymbol, words: Expr) -> bool:
        x = sympy.Dummy()
        plain = words.xreplace({_letter(matrix, ""): x})
        if not plain.is_commutative or (polynomial := plain.as_poly(x)) is None or polynomial.degree() < 2:
            return False
        if polynomial.LC().is_zero is not False:
            return False
        roots = sympy.roots(polynomial, cubics=False, quartics=False)
        if set(roots) == {0}:
            return self._add(matrix, "nilpotent", S(polynomial.degree()))
        return len(roots) == polynomial.degree() and self._add(matrix, "roots", *sympy.ordered(roots))

    def _definition(self, condition: Basic) -> dict[Basic, Basic] | None:
        """A matrix that the equation can be solved for, and that no other condition binds."""
        if not (isinstance(condition, sympy.Eq) and condition.lhs.is_Matrix and condition.rhs.is_Matrix):
            return None
        for one, other in permutations(condition.args):
            for matrix, value in _solved(one, other):
                pairs = [(key, vector) for key, (vector, _) in self._eigenvectors.items()]
                is_bound = self._properties.get(matrix) or matrix in self._partners
                if not (value.has(matrix) or is_bound or any(matrix in pair for pair in pairs)):
                    return {matrix: value}
        return None

    def _formula(self, matrix: MatrixSymbol) -> MatrixExpr:
        family = [matrix]
        for member in family:
            family += sorted(self._partners.get(member, set()) - set(family), key=str)
        properties = [
            _settled(member, self._properties.get(member, {}), len(family) > 1) for member in family
        ]
        if len(family) == 1 and set(properties[0]) <= {"invertible"}:
            return matrix
        if (
            len(family) == 1
            and len(properties[0]) == 1
            and (found := _MIRRORS.get(next(iter(properties[0]))))
        ):
            # This formula can be written out, and so can take part in a proof.
            return MatMul(S.Half, MatAdd(matrix, MatMul(found[1], found[0](matrix))))
        plan = [
            (
                str(member),
                {key: len(v) for key, v in own.items()},
                sorted(map(str, self._partners.get(member, ()))),
            )
            for member, own in zip(family, properties, strict=True)
        ]
        numbers = [number for own in properties for values in own.values() for number in values]
        return Shaped(Str(json.dumps(plan)), *family, *numbers)


def _as_written(node: Basic, arguments: Sequence[Basic]) -> Basic:
    return node.func(*arguments, evaluate=False) if isinstance(node, sympy.Rel) else node.func(*arguments)


def _settled(matrix: MatrixSymbol, stated: Properties, is_commuting: bool) -> Properties:
    """The properties with what follows from them. Refuses those that only some matrices would show."""
    properties = dict(stated)

    def has(*keys: str) -> bool:
        return all(key in properties for key in keys)

    if has("unitary", "real") or has("orthogonal", "real") or has("unitary", "orthogonal"):
        properties |= {"unitary": (), "orthogonal": (), "real": ()}
    if properties.keys() & _TRIANGULAR and properties.keys() & {*NORMAL, *_MIRRORS, "orthogonal"}:
        properties["diagonal"] = ()
    is_involution = has("orthogonal") and bool(properties.keys() & {"symmetric", "diagonal"})
    if is_involution or has("unitary", "hermitian"):
        properties.setdefault("roots", (S.NegativeOne, S.One))
    if has("unitary", "antihermitian"):
        properties.setdefault("roots", (-sympy.I, sympy.I))
    if properties.keys() & {*NORMAL - {"normal"}, "diagonal"} or has("real", "symmetric"):
        properties.pop("normal", None)
    keys = set(properties)
    # The exponential of a real or Hermitian matrix lacks the negative eigenvalues.
    is_partial = (
        has("determinant one") and bool(keys & {"real", "hermitian"}) and not keys & {"unitary", "positive"}
    )
    is_partial |= has("normal", "real")
    is_partial |= is_commuting and bool(keys & _NOT_BY_BLOCKS or has("real", "antihermitian"))
    if is_partial or has("hermitian", "antihermitian") or has("symmetric", "antisymmetric"):
        more = ", and commutes with another" * is_commuting
        raise Unsupported(
            f"there is no method to find each {matrix} that is {' and '.join(sorted(stated))}{more}"
        )
    return properties


def _matrices(expression: Basic) -> list[MatrixSymbol]:
    return sorted(expression.atoms(MatrixSymbol), key=str)


def _letter(matrix: MatrixSymbol, mark: str) -> Symbol:
    return Symbol(f"{matrix.name} {mark}", commutative=False)


def _in_letters(node: Basic, is_transposed: bool = False, is_conjugated: bool = False) -> Expr | None:
    """A matrix expression as a polynomial in symbols that do not commute. None if it is not one."""
    if not node.is_Matrix:
        return None if node.has(MatrixSymbol) else sympy.conjugate(node) if is_conjugated else node
    if isinstance(node, MatrixSymbol):
        return _letter(node, "T" * is_transposed + "C" * is_conjugated)
    if isinstance(node, (sympy.Identity, sympy.ZeroMatrix)):
        return S(int(isinstance(node, sympy.Identity)))
    if isinstance(node, (Transpose, Adjoint)):
        return _in_letters(node.arg, not is_transposed, is_conjugated != isinstance(node, Adjoint))
    if isinstance(node, sympy.MatPow) and node.exp.is_Integer:
        base = _in_letters(node.base, is_transposed, is_conjugated)
        return None if base is None else sympy.expand(base**node.exp)
    if not isinstance(node, (MatAdd, MatMul)):
        return None
    parts = [_in_letters(part, is_transposed, is_conjugated) for part in node.args]
    if any(part is None for part in parts):
        return None
    return sympy.expand(
        (sympy.Add if isinstance(node, MatAdd) else sympy.Mul)(*parts[:: -1 if is_transposed else 1])
    )


def _is_multiple(words: Expr, form: Expr) -> bool:
    scale = sympy.Mul(*sympy.Add.make_args(words)[0].args_cnc()[0])
    return scale.is_zero is False and any(sympy.expand(words + sign * scale * form) == 0 for sign in (1, -1))


def _forms(matrix: MatrixSymbol) -> Iterator[tuple[str, Expr]]:
    a, transposed, conjugated, dagger = (_letter(matrix, mark) for mark in ("", "T", "C", "TC"))
    yield "real", a - conjugated
    if matrix.rows != matrix.cols:
        yield "isometry", dagger * a - 1
        return
    yield from (("hermitian", a - dagger), ("antihermitian", a + dagger), ("normal", a * dagger - dagger * a))
    yield from (("symmetric", a - transposed), ("antisymmetric", a + transposed))
    for key, mirror in (("unitary", dagger), ("orthogonal", transposed)):
        yield from ((key, form) for form in (mirror * a - 1, a * mirror - 1, mirror - 1 / a))


def _solved(one: MatrixExpr, other: MatrixExpr) -> Iterator[tuple[MatrixSymbol, MatrixExpr]]:
    """The ways to solve `one = other` for a matrix in `one` that lose no solution."""
    if isinstance(one, MatrixSymbol):
        yield one, other
    elif isinstance(one, (Transpose, Adjoint)):
        yield from _solved(one.arg, one.func(other))
    elif isinstance(one, sympy.Inverse):
        yield from _solved(one.arg, sympy.Inverse(other))
    elif isinstance(one, MatAdd):
        for place, term in enumerate(one.args):
            rest = (MatMul(-1, part) for part in (*one.args[:place], *one.args[place + 1 :]))
            yield from _solved(term, MatAdd(other, *rest))
    elif isinstance(one, MatMul):
        scale, factors = one.as_coeff_matrices()
        if scale.is_zero is False and len(factors) == 1:
            yield from _solved(factors[0], MatMul(1 / scale, other))
        elif scale == 1 and isinstance(other, sympy.Identity) and all(f.rows == f.cols for f in factors):
            yield from _solved(factors[0], sympy.Inverse(MatMul(*factors[1:])))
            yield from _solved(factors[-1], sympy.Inverse(MatMul(*factors[:-1])))
