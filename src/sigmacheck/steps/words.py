"""Traces as cyclic words in one random matrix and any fixed ones, at any size."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import sympy
from sympy import Add, Basic, Dummy, Expr, Identity, KroneckerDelta, MatrixSymbol, Mul, S, Tuple
from sympy.matrices.expressions.matexpr import MatrixElement

from sigmacheck.steps.matrices import SymplecticUnit


class NotAWord(ValueError):
    """The expression is no polynomial in traces and elements of words."""


class Letter(NamedTuple):
    """The matrix at `place` in an alphabet. The random one is at 0."""

    place: int
    transposed: bool = False
    conjugated: bool = False


Word = tuple[Letter, ...]
Sentence = tuple[Word, ...]

# J takes its size from its neighbours.
J = Letter(-1)


@dataclass(frozen=True)
class Symmetry:
    """What a random matrix is made of. A quaternion is a complex 2×2 block."""

    beta: int
    hermitian: bool


def transposed(word: Word) -> Word:
    return tuple(letter._replace(transposed=not letter.transposed) for letter in reversed(word))


def conjugated(word: Word) -> Word:
    return tuple(letter._replace(conjugated=not letter.conjugated) for letter in word)


def is_random(word: Word) -> bool:
    return any(letter.place == 0 for letter in word)


class Alphabet:
    """The matrices of one calculation. An element M[i, j] is a trace with a letter that holds (j, i)."""

    def __init__(self, random: MatrixSymbol | None = None, symmetry: Symmetry | None = None) -> None:
        self.random, self.symmetry = random, symmetry or Symmetry(2, hermitian=False)
        self._matrices: list[Any] = [random]
        self._traces: dict[Word, Dummy] = {}

    def polynomial(self, function: Expr) -> dict[Sentence, Expr]:
        """The coefficient of each product of traces that hold the random matrix."""
        scalar = self._scalar(function)
        words = {name: word for word, name in self._traces.items() if scalar.has(name)}
        if not words:
            return {(): scalar}
        terms = sympy.Poly(scalar, *words, domain="EX").terms()
        return {
            tuple(sorted(word for word, k in zip(words.values(), powers, strict=True) for _ in range(k))): c
            for powers, c in terms
        }

    def words(self, matrix: Any) -> dict[Word, Expr]:
        """A matrix, multiplied out."""
        if isinstance(matrix, Identity):
            return {(): S.One}
        if isinstance(matrix, sympy.ZeroMatrix):
            return {}
        if isinstance(matrix, SymplecticUnit):
            return {(J,): S.One}
        if isinstance(matrix, sympy.MatAdd):
            return _collected(item for term in matrix.args for item in self.words(term).items())
        if isinstance(matrix, sympy.MatMul):
            parts: list[dict[Word, Expr]] = [
                self.words(f) if f.is_Matrix else {(): self._scalar(f)} for f in matrix.args
            ]
            return reduce(_product, parts)
        if isinstance(matrix, sympy.Transpose):
            return {transposed(word): c for word, c in self.words(matrix.arg).items()}
        if isinstance(matrix, sympy.Adjoint):
            words = self.words(matrix.arg).items()
            return {conjugated(transposed(word)): self._conjugate(c) for word, c in words}
        if isinstance(matrix, sympy.MatPow) and matrix.exp.is_Integer and matrix.exp >= 0:
            return reduce(_product, [self.words(matrix.base)] * int(matrix.exp), {(): S.One})
        if matrix != self.random and self._moves(matrix):
            raise NotAWord(f"{matrix} is not a polynomial in {self.random}")
        return {(self._letter(matrix),): S.One}

    def reduced(self, word: Word) -> tuple[int, Word]:
        """A sign, and the word after the symmetry and J² = -1 have been used."""
        sign = 1
        letters: list[Letter] = []
        for original in word:
            factor, spelling = self._spelled(original)
            sign *= factor
            for letter in spelling:
                if letter == J and letters[-1:] == [J]:
                    sign, letters = -sign, letters[:-1]
                else:
                    letters.append(letter)
        return sign, tuple(letters)

    def cyclic(self, word: Word) -> tuple[int, Word]:
        """A sign, and one spelling for all the words that have this trace."""
        spellings: set[tuple[Word, int]] = set()
        for sign, letters in map(self.reduced, (word, transposed(word))):
            if len(letters) > 1 and letters[0] == letters[-1] == J:
                sign, letters = -sign, letters[1:-1]
            spellings.update((letters[k:] + letters[:k], sign) for k in range(len(letters) or 1))
        best, sign = min(
            spellings, key=lambda pair: (sum(l.transposed != l.conjugated for l in pair[0]), pair)
        )
        return (0 if (best, -sign) in spellings else sign), best

    def shape(self, letter: Letter) -> tuple[Expr, Expr]:
        rows, columns = self._matrices[letter.place].shape
        return (columns, rows) if letter.transposed else (rows, columns)

    def matrix(self, word: Word, size: Expr) -> Any:
        """The product, which has `size` rows."""
        factors: list[Any] = []
        for letter in word:
            columns = factors[-1].cols if factors else size
            factor = SymplecticUnit(columns) if letter == J else self._matrices[letter.place]
            factor = sympy.Adjoint(factor) if letter.conjugated else factor
            factors.append(sympy.Transpose(factor) if letter.transposed != letter.conjugated else factor)
        return sympy.MatMul(*factors).doit(deep=False) if factors else Identity(size)

    def trace(self, word: Word) -> Expr:
        """Of a word that is not empty."""
        cuts = [k for k, l in enumerate(word) if l != J and isinstance(self._matrices[l.place], Tuple)]
        if not cuts:
            size = self.shape(next(letter for letter in word if letter != J))[0]
            product = self.matrix(word, size)
            return (
                sympy.Trace(product).doit()
                if product.is_Matrix and _is_explicit(product)
                else sympy.Trace(product)
            )
        elements = []
        for cut, following in zip(cuts, [*cuts[1:], cuts[0] + len(word)], strict=True):
            (_, row, _, size), (column, *_) = self._unit(word[cut]), self._unit((2 * word)[following])
            between = (2 * word)[cut + 1 : following]
            elements.append(
                self.matrix(between, size)[row, column] if between else KroneckerDelta(row, column)
            )
        return Mul(*elements)

    def _unit(self, letter: Letter) -> tuple[Expr, ...]:
        row, column, rows, columns = self._matrices[letter.place]
        return (column, row, columns, rows) if letter.transposed else (row, column, rows, columns)

    def _spelled(self, letter: Letter) -> tuple[int, Word]:
        place, is_transposed, is_conjugated = letter
        if place == J.place:
            return (-1 if is_transposed else 1), (J,)
        if place:
            return 1, (letter,)
        if self.symmetry.hermitian:
            is_transposed, is_conjugated = is_transposed != is_conjugated, False
        if self.symmetry.beta == 1:
            return 1, (Letter(0, is_transposed and not self.symmetry.hermitian),)
        if self.symmetry.beta == 4 and self.symmetry.hermitian and is_transposed:
            return -1, (J, Letter(0), J)
        if self.symmetry.beta == 4 and is_conjugated:
            return -1, (J, Letter(0, is_transposed), J)
        return 1, (Letter(0, is_transposed, is_conjugated),)

    def _letter(self, matrix: Basic) -> Letter:
        if matrix not in self._matrices:
            self._matrices.append(matrix)
        return Letter(self._matrices.index(matrix))

    def _moves(self, part: Basic) -> bool:
        return self.random is not None and self.random in part.free_symbols

    def _named(self, word: Word, size: Expr) -> Expr:
        sign, word = self.cyclic(word)
        if not is_random(word):
            return sign * (self.trace(word) if word and sign else size)
        return sign * self._traces.setdefault(word, Dummy())

    def _conjugate(self, scalar: Expr) -> Expr:
        traces = list(self._traces.items())
        bars = {sympy.conjugate(name): self._named(conjugated(word), S.One) for word, name in traces}
        return sympy.conjugate(scalar).xreplace(bars)

    def _scalar(self, part: Any) -> Expr:
        if not self._moves(part):
            return part
        if part.is_Add or part.is_Mul:
            return part.func(*map(self._scalar, part.args))
        if part.is_Pow and part.exp.is_Integer and part.exp > 0:
            if isinstance(part.base, sympy.Abs) and part.exp.is_even:
                inner = self._scalar(part.base.args[0])
                return (inner * self._conjugate(inner)) ** (part.exp / 2)
            return self._scalar(part.base) ** part.exp
        if isinstance(part, (sympy.conjugate, sympy.adjoint, sympy.re, sympy.im)):
            bar = self._conjugate(inner := self._scalar(part.args[0]))
            return {sympy.re: (inner + bar) / 2, sympy.im: (inner - bar) / (2 * sympy.I)}.get(part.func, bar)
        if isinstance(part, sympy.Trace):
            return Add(*(c * self._named(word, part.arg.rows) for word, c in self.words(part.arg).items()))
        if isinstance(part, sympy.Sum):
            return self._scalar(_contracted(part))
        if isinstance(part, MatrixElement):
            unit = self._letter(Tuple(part.j, part.i, part.parent.cols, part.parent.rows))
            return Add(
                *(c * self._named((*word, unit), S.One) for word, c in self.words(part.parent).items())
            )
        raise NotAWord(f"{part} is not a polynomial in traces and elements of words in {self.random}")


def _contracted(total: sympy.Sum) -> Expr:
    """sympy writes an element of a product as a sum over inner indices. This makes it an element again."""
    body = total.function.replace(lambda part: isinstance(part, sympy.Sum), _contracted)
    for index, first, last in total.limits:
        if first != 0:
            raise NotAWord(f"{total} does not run over a whole index, from 0")
        names = {element: Dummy() for element in body.atoms(MatrixElement, sympy.Trace)}
        terms = Add.make_args(sympy.expand(body.xreplace(names)))
        elements = {name: element for element, name in names.items()}
        body = Add(*(_summed(term.xreplace(elements), index, last + 1) for term in terms))
    return body


def _summed(term: Expr, index: Expr, size: Expr) -> Expr:
    constant, moving = term.as_independent(index, as_Add=False)
    # Each factor that holds the index, as a matrix whose columns it counts, and the row.
    ends: list[tuple[Any, Expr]] = []
    for factor in Mul.make_args(moving):
        base, power = factor.as_base_exp()
        element = base.args[0] if isinstance(base, (sympy.conjugate, sympy.adjoint)) else base
        if not (isinstance(element, (MatrixElement, KroneckerDelta)) and power in (1, 2)):
            raise NotAWord(f"the sum of {term} over {index} is not a product of matrices")
        matrix, i, j = (
            element.args if isinstance(element, MatrixElement) else (Identity(size), *element.args[:2])
        )
        if element is not base:
            matrix, i, j = sympy.Adjoint(matrix), j, i
        ends += [(matrix, i) if j == index else (sympy.Transpose(matrix), j)] * int(power)
        if index not in (i, j) or matrix.has(index) or ends[-1][0].cols != size:
            raise NotAWord(f"the sum of {term} over {index} does not run over a whole index")
    if len(ends) == 1 and ends[0][1] == index:
        return constant * sympy.Trace(ends[0][0])
    if len(ends) != 2 or any(row.has(index) for _, row in ends):
        raise NotAWord(f"the sum of {term} over {index} is not a product of matrices")
    (left, row), (right, column) = ends
    return constant * MatrixElement(sympy.MatMul(left, sympy.Transpose(right)), row, column)


def _is_explicit(matrix: Any) -> bool:
    return bool(matrix.has(sympy.ImmutableMatrix) and not matrix.has(MatrixSymbol))


def _collected(terms: Iterable[tuple[Word, Expr]]) -> dict[Word, Expr]:
    grouped: dict[Word, list[Expr]] = defaultdict(list)
    for word, coefficient in terms:
        grouped[word].append(coefficient)
    return {word: Add(*parts) for word, parts in grouped.items()}


def _product(first: dict[Word, Expr], second: dict[Word, Expr]) -> dict[Word, Expr]:
    return _collected((a + b, x * y) for a, x in first.items() for b, y in second.items())
