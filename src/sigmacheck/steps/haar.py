"""Means over the unitary, orthogonal and symplectic groups, by Weingarten's calculus.

The mean of a product of elements projects on the invariant tensors, which are pairings of the row indices
and of the column indices. Their weights are the inverse of the matrix of their overlaps (Collins and Śniady).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import Any

import sympy
from sympy import Add, Expr, MatrixSymbol, S, Symbol
from sympy.core.symbol import Str
from sympy.polys.matrices import DomainMatrix

from sigmacheck.steps.explicit import written_out
from sigmacheck.steps.hermitian import square_symbol
from sigmacheck.steps.loops import Closed, closed_sum, degree_of
from sigmacheck.steps.node import Node
from sigmacheck.steps.words import Alphabet, J, NotAWord, Sentence, Symmetry, Word, transposed

_BETA = {"O": 1, "U": 2, "Sp": 4}
HIGHEST_DEGREE = {"O": 8, "U": 10, "Sp": 8}

# The partner of each of 0, 1, 2, ….
Pairing = tuple[int, ...]
Shape = tuple[int, ...]


class HaarAverage(Node):
    """The mean of f over a Haar-distributed matrix.

    Parameters
    ----------
    function : Expr
        A polynomial in traces and elements of products of the matrix, its adjoint, its transpose and fixed
        matrices. Its degree in the matrix and the adjoint together is at most 10 for "U", and otherwise 8.
    matrix : MatrixSymbol
        Its size may be a symbol. A result of degree 2k then holds for sizes from k, or for "Sp" from 2k.
        At a size that is a number it always holds.
    group : {"U", "O", "Sp"}
        "Sp" is the group of unitary matrices of even size with U J Uᵀ = J, where J is `SymplecticUnit`.

    Examples
    --------
    >>> from sympy import Trace
    >>> N = Symbol("N", integer=True, positive=True)
    >>> U, A, B = (MatrixSymbol(name, N, N) for name in "UAB")
    >>> HaarAverage(Trace(U * A * U.adjoint() * B), U).doit()
    Trace(A)*Trace(B)/N
    >>> HaarAverage(U[0, 0] ** 4, U, "O").doit()
    3/(N*(N + 2))
    """

    def __new__(cls, function: Any, matrix: MatrixSymbol, group: str | Str = "U") -> "HaarAverage":
        if str(group) not in _BETA:
            raise ValueError(f'the group is "U", "O" or "Sp", not {group!r}')
        if square_symbol(matrix).rows.is_odd and str(group) == "Sp":
            raise ValueError(f"a symplectic matrix has an even size, and {matrix} has {matrix.rows}")
        return Expr.__new__(cls, S(function), matrix, Str(str(group)))

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    def unfold(self) -> Expr:
        function, matrix, group = self.args[0], self.args[1], str(self.args[2])
        alphabet = Alphabet(matrix, Symmetry(_BETA[group], hermitian=False))
        function = function.replace(
            lambda part: part == sympy.Inverse(matrix), lambda _: sympy.Adjoint(matrix)
        )
        try:
            terms = alphabet.polynomial(function)
        except NotAWord:
            if not matrix.rows.is_Integer:
                raise
            terms = alphabet.polynomial(written_out(function))
        if (degree := max(map(degree_of, terms))) > HIGHEST_DEGREE[group]:
            raise ValueError(
                f"a mean over {group} is taken up to degree {HIGHEST_DEGREE[group]}, not {degree}"
            )
        return _by_traces(Add(*(c * _mean(sentence, alphabet) for sentence, c in terms.items())), matrix.rows)

    def _latex(self, printer: Any) -> str:
        function, matrix, group = self.args
        over = rf"{printer._print(matrix)} \in \mathrm{{{group}}}({printer._print(matrix.rows)})"
        return rf"\left\langle {printer._print(function)} \right\rangle_{{{over}}}"


def _by_traces(total: Expr, size: Expr) -> Expr:
    """One factored coefficient for each product of traces."""
    grouped: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in Add.make_args(sympy.expand_mul(total)):
        factors = sympy.Mul.make_args(term)
        plain = [f for f in factors if not f.has(MatrixSymbol) and f.free_symbols <= size.free_symbols]
        grouped[sympy.Mul(*(f for f in factors if f not in plain))] += sympy.Mul(*plain)
    return Add(*(sympy.factor(c) * traces for traces, c in grouped.items()))


def _mean(sentence: Sentence, alphabet: Alphabet) -> Expr:
    if not sentence:
        return S.One
    beta, diagram = alphabet.symmetry.beta, _Diagram(sentence, alphabet)
    colours = tuple(letter.conjugated for letter in diagram.letters)
    pairings = list(_pairings(colours if beta == 2 else (None,) * len(colours)))
    if not pairings:
        return S.Zero
    size = alphabet.shape(diagram.letters[0])[0]
    # The symplectic weights are the orthogonal ones at minus the size, up to the signs of the pairings.
    weights = _weingarten(len(colours) // 2, beta == 2, -size if beta == 4 else size)
    signs = {p: _sign(p) if beta == 4 else 1 for p in pairings}
    counts: dict[Shape, Counter[Closed]] = defaultdict(Counter)
    for rows in pairings:
        for columns in pairings:
            sign, closed = diagram.traces(rows, columns)
            counts[_shape(rows, columns)][closed] += sign * signs[rows] * signs[columns]
    overall = (-1) ** (len(colours) // 2) if beta == 4 else 1
    return Add(*(overall * weights[shape] * closed_sum(count, alphabet) for shape, count in counts.items()))


class _Diagram:
    """End 2k of the k-th random letter is its row index, and end 2k + 1 its column index."""

    def __init__(self, sentence: Sentence, alphabet: Alphabet) -> None:
        self._cyclic, self._link = cache(alphabet.cyclic), (J,) if alphabet.symmetry.beta == 4 else ()
        self.letters = [letter for word in sentence for letter in word if letter.place == 0]
        self._paths: dict[int, tuple[Word, int]] = {}
        first = 0
        for word in sentence:
            cuts = [k for k, letter in enumerate(word) if letter.place == 0]
            for number, (cut, stop) in enumerate(zip(cuts, [*cuts[1:], cuts[0] + len(word)], strict=True)):
                here, there = first + number, first + (number + 1) % len(cuts)
                start = 2 * here + (not self.letters[here].transposed)
                end, between = 2 * there + self.letters[there].transposed, (2 * word)[cut + 1 : stop]
                self._paths[start], self._paths[end] = (between, end), (transposed(between), start)
            first += len(cuts)

    def traces(self, rows: Pairing, columns: Pairing) -> tuple[int, Closed]:
        waiting, sign, words = set(self._paths), 1, []
        while waiting:
            end, spelling = min(waiting), ()  # type: tuple[int, Word]
            while end in waiting:
                between, arrival = self._paths[end]
                waiting -= {end, arrival}
                end = 2 * (columns if arrival % 2 else rows)[arrival // 2] + arrival % 2
                spelling += between + (self._link if arrival < end else transposed(self._link))
            factor, word = self._cyclic(spelling)
            sign *= factor
            words.append(word)
        return sign, (tuple(sorted(filter(None, words))), words.count(()), 0)


def _pairings(colours: tuple[bool | None, ...]) -> Iterator[Pairing]:
    """Partners differ in colour, unless they have none."""

    def completed(partners: dict[int, int]) -> Iterator[Pairing]:
        free = [k for k in range(len(colours)) if k not in partners]
        if not free:
            yield tuple(partners[k] for k in range(len(colours)))
        for other in free[1:]:
            if colours[other] is None or colours[other] != colours[free[0]]:
                yield from completed({**partners, free[0]: other, other: free[0]})

    return completed({})


def _sign(pairing: Pairing) -> int:
    chords = [(a, b) for a, b in enumerate(pairing) if a < b]
    return -1 if sum(a < c < b < d for (a, b), (c, d) in combinations(chords, 2)) % 2 else 1


def _shape(first: Pairing, second: Pairing) -> Shape:
    """The lengths of the loops that two pairings make together."""
    waiting, lengths = set(range(len(first))), []
    while waiting:
        place, length = min(waiting), 0
        while place in waiting:
            waiting -= {place, first[place]}
            place, length = second[first[place]], length + 1
        lengths.append(length)
    return tuple(sorted(lengths))


@cache
def _weingarten(pairs: int, is_unitary: bool, size: Expr) -> dict[Shape, Expr]:
    pairings = list(_pairings((False, True) * pairs if is_unitary else (None, None) * pairs))
    examples = {_shape(pairings[0], pairing): pairing for pairing in pairings}
    shapes, variable = sorted(examples), size if size.is_Integer else sympy.Dummy()
    overlaps = sympy.zeros(len(shapes))
    for row, shape in enumerate(shapes):
        for pairing in pairings:
            column = shapes.index(_shape(pairings[0], pairing))
            overlaps[row, column] += variable ** len(_shape(examples[shape], pairing))
    if size.is_Integer:
        # At a small size the pairings are not independent, and any W with G W G = G serves.
        solution, free = (overlaps * overlaps).gauss_jordan_solve(overlaps[:, 0])
        solution = solution.subs(dict.fromkeys(free, 0))
    else:
        solution = DomainMatrix.from_Matrix(overlaps).to_field().inv().to_Matrix()[:, 0]
    return {shape: sympy.factor(w).subs(variable, size) for shape, w in zip(shapes, solution, strict=True)}
