"""Wick's theorem: the average over a Gaussian matrix by counting pairs, with no integral."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from math import factorial, prod
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, MatrixSymbol, S, Symbol, exp, oo, pi, sqrt

from sigmacheck._binding import substitute
from sigmacheck.steps.explicit import Rows, whole, written_out
from sigmacheck.steps.fields import Dot, FieldIntegral, dot, from_monomials, monomials, swap_sign
from sigmacheck.steps.gaussian import GaussianIntegral
from sigmacheck.steps.grassmann import linearly
from sigmacheck.steps.loops import degree_of, gaussian_mean, links, pairs_as
from sigmacheck.steps.matrices import NamedMatrix
from sigmacheck.steps.node import Node, refuse_bound
from sigmacheck.steps.polynomials import coefficients, exponent_and_rest
from sigmacheck.steps.words import Alphabet, NotAWord, Symmetry, Word, is_random, transposed

# Up to this size and degree a mean is taken in elements. A claim at listed sizes thus meets a second route.
_LARGEST_IN_ELEMENTS, _HIGHEST_IN_ELEMENTS = 4, 8


class Pairings(Node):
    """The number of ways to split so many objects into pairs.

    >>> [Pairings(count).doit() for count in range(7)]
    [1, 0, 1, 0, 3, 0, 15]
    """

    def unfold(self) -> Expr:
        return S(_pairings(whole(self.args[0])))

    def _latex(self, printer: Any) -> str:
        return rf"N_p\left({printer._print(self.args[0])}\right)"


def _pairings(count: int) -> int:
    """The first object picks a partner, and then the first of those that are left does."""
    return 0 if count % 2 or count < 0 else prod(range(count - 1, 0, -2))


class WickAverage(Node):
    """The mean of f over a Gaussian matrix H.

    At any size, f may be a polynomial in traces and elements of products of H and fixed matrices, or the
    exponential of `Dot`s that are linear in H. At a size that is a number it may be any polynomial times
    exp Tr(HB), and may hold determinants and Grassmann variables.

    Parameters
    ----------
    function : Expr
        f.
    matrix : MatrixSymbol or Symbol
        H. A symbol is one Gaussian number of mean square `variance`: a real one, or with `hermitian=False`
        a complex one.
    variance : Expr
        For a Hermitian H, ⟨Hᵢⱼ Hₖₗ⟩ / variance is δᵢₗ δⱼₖ at β = 2, δᵢₗ δⱼₖ + δᵢₖ δⱼₗ at β = 1, and
        δᵢₗ δⱼₖ + Jᵢₖ Jⱼₗ at β = 4. Otherwise it is ⟨|Hᵢⱼ|²⟩. For the GOE, the GUE and the GSE it is ξ² over
        the number of rows.
    blocks : int
        H is block diagonal, with independent disorder on that many sites. The size must then be a number.
    beta : {1, 2, 4}
        The entries are real, complex or quaternions. A quaternion is a complex 2×2 block, so the size is
        even, and J is `SymplecticUnit`.
    hermitian : bool, optional
        By default a square H is Hermitian, and a rectangular one has independent entries.

    Examples
    --------
    >>> from sympy import Trace, symbols
    >>> N, M, v = symbols("N M v")
    >>> H, W = MatrixSymbol("H", N, N), MatrixSymbol("W", N, M)
    >>> WickAverage(Trace(H**4), H, v).doit()
    v**2*(2*N**3 + N)
    >>> WickAverage(Trace(H**4), H, 1, beta=1).doit()
    2*N**3 + 5*N**2 + 5*N
    >>> WickAverage(Trace((W * W.adjoint()) ** 2), W, 1).doit()
    M**2*N + M*N**2
    """

    def __new__(
        cls, function: Any, matrix: Any, variance: Any, blocks: Any = 1, beta: Any = 2, hermitian: Any = None
    ) -> "WickAverage":
        if not isinstance(matrix, (MatrixSymbol, Symbol)):
            raise ValueError(f"the variable must be a MatrixSymbol or a Symbol, not {matrix}")
        refuse_bound([matrix], "the variance", variance)
        symmetry = _symmetry(matrix, beta, hermitian)
        if S(blocks) != 1 and not symmetry.hermitian:
            raise ValueError("only a Hermitian matrix can be made of blocks")
        kind = () if symmetry == Symmetry(2, True) else (S(symmetry.beta), S(symmetry.hermitian))
        return Expr.__new__(cls, S(function), matrix, S(variance), S(blocks), *kind)

    def _eval_is_commutative(self) -> bool:
        return bool(self.args[0].is_commutative)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    @property
    def symmetry(self) -> Symmetry:
        return Symmetry(int(self.args[4]), bool(self.args[5])) if self.args[4:] else Symmetry(2, True)

    @lru_cache(maxsize=64)  # noqa: B019
    def unfold(self) -> Expr:
        function, matrix, variance, blocks = self.args[:4]
        if isinstance(matrix, Symbol):
            return self._over_a_number()
        alphabet = Alphabet(matrix, self.symmetry)
        if blocks != 1:
            return self._in_elements()
        if not all(size.is_Integer for size in matrix.shape):
            if function.has(Dot):
                return _over_vectors(function, alphabet, variance)
            return gaussian_mean(function, alphabet, variance)
        if function.is_commutative and not function.has(Dot, sympy.Determinant, exp):
            try:
                degree = max(map(degree_of, alphabet.polynomial(function)))
            except NotAWord:
                return self._in_elements()
            if max(matrix.shape) > _LARGEST_IN_ELEMENTS or degree > _HIGHEST_IN_ELEMENTS:
                return gaussian_mean(function, alphabet, variance)
        return self._in_elements()

    def _in_elements(self) -> Expr:
        function, matrix, variance, blocks = self.args[:4]
        entries = _Entries(variance)
        rows = entries.matrix(whole(matrix.rows), whole(matrix.cols), whole(blocks), self.symmetry)
        return linearly(entries.mean, entries.without_conjugates(written_out(function, {matrix: rows})))

    def _over_a_number(self) -> Expr:
        function, number, variance = self.args[:3]
        entries = _Entries(variance)
        value = entries.real(1) if self.symmetry.hermitian else entries.complex()[0]
        function = entries.without_conjugates(substitute(written_out(function), {number: value}))
        powers = [p for p in function.atoms(sympy.Pow) if p.base.has(*entries.partners)]
        if all(power.exp.is_Integer for power in powers):
            return linearly(entries.mean, function)
        if not self.symmetry.hermitian:
            return _shifted_powers(function, value, entries.partners[value], variance)
        weight = exp(-(value**2) / (2 * variance)) / sqrt(2 * pi * variance)
        return GaussianIntegral(weight * function, (value, -oo, oo)).unfold()

    def _latex(self, printer: Any) -> str:
        if (
            self.args[0].has(Dot)
            or self.args[4:]
            or isinstance(self.args[1], Symbol)
            or self.has(NamedMatrix)
        ):
            # There may be several averages in one calculation, and bars on the vectors.
            function, matrix = map(printer._print, self.args[:2])
            return rf"\left\langle {function} \right\rangle_{{{matrix}}}"
        return rf"\overline{{{printer._print(self.args[0])}}}"


def _symmetry(matrix: Any, beta: Any, hermitian: Any) -> Symmetry:
    shape = getattr(matrix, "shape", (S.One, S.One))
    if beta not in (1, 2, 4) or (isinstance(matrix, Symbol) and beta != 2):
        raise ValueError(f"beta is 1, 2 or 4 for a matrix, and is left out for a number; it is not {beta}")
    if beta == 4 and any(size.is_odd for size in shape):
        raise ValueError(f"quaternions are 2×2 blocks, so the sizes of {matrix} must be even, not {shape}")
    if hermitian and shape[0] != shape[1]:
        raise ValueError(f"{matrix} is not square, so it cannot be Hermitian")
    return Symmetry(int(beta), bool(shape[0] == shape[1] if hermitian is None else hermitian))


class _Entries:
    """Gaussian variables, each of which pairs with one partner: its conjugate, which may be itself."""

    def __init__(self, variance: Expr) -> None:
        self.partners: dict[Dummy, Dummy] = {}
        self._multiples: dict[Dummy, int] = {}
        self._variance = variance

    def real(self, multiple: int) -> Dummy:
        x = Dummy(real=True)
        self.partners[x], self._multiples[x] = x, multiple
        return x

    def complex(self) -> tuple[Dummy, Dummy]:
        z, bar = Dummy(), Dummy()
        self.partners.update({z: bar, bar: z})
        self._multiples.update({z: 1, bar: 1})
        return z, bar

    def matrix(self, height: int, width: int, blocks: int, symmetry: Symmetry) -> Rows:
        step = 2 if symmetry.beta == 4 else 1
        if blocks < 1 or height % (blocks * step):
            raise ValueError(f"a matrix of size {height} does not fall into {blocks} equal blocks")
        rows = [[S.Zero] * width for _ in range(height)]
        for a, b in product(range(0, height, step), range(0, width, step)):
            if symmetry.hermitian and (a > b or a * blocks // height != b * blocks // height):
                continue
            block = self._block(symmetry.beta, is_diagonal=symmetry.hermitian and a == b)
            for i, j in product(range(step), repeat=2):
                rows[a + i][b + j] = block[i][j]
                if symmetry.hermitian:
                    rows[b + j][a + i] = block[i][j].xreplace(self.partners)
        return rows

    def _block(self, beta: int, is_diagonal: bool) -> Rows:
        if beta == 1 or is_diagonal:
            x = self.real(2 if beta == 1 and is_diagonal else 1)
            return [[x, S.Zero], [S.Zero, x]]
        z, bar = self.complex()
        if beta == 2:
            return [[z]]
        w, other = self.complex()
        return [[z, w], [-other, bar]]

    def without_conjugates(self, function: Expr) -> Expr:
        squares = (p for p in function.atoms(sympy.Pow) if isinstance(p.base, sympy.Abs) and p.exp.is_even)
        moving = [(p, p.base.args[0]) for p in squares if p.has(*self.partners)]
        function = substitute(function, {p: (z * sympy.conjugate(z)) ** (p.exp / 2) for p, z in moving})
        return substitute(function, {sympy.conjugate(z): bar for z, bar in self.partners.items() if z != bar})

    def mean(self, function: Expr) -> Expr:
        entries = list(self.partners)
        if function.is_Add and any(e.has(*entries) for e in function.atoms(exp)):
            return Add(*map(self.mean, function.args))
        constant, exponent, polynomial = exponent_and_rest(function, entries)
        terms = coefficients(exponent, entries)
        if any(sum(powers) > 1 for powers in terms):
            raise ValueError("an exponent under a WickAverage must be linear in the random matrix")
        source = {z: terms.get(tuple(int(other == z) for other in entries), S.Zero) for z in entries}
        # Pairs within the exponential sum to a Gaussian, and those with the polynomial shift it.
        shift = {z: self._multiples[z] * self._variance * source[bar] for z, bar in self.partners.items()}
        within = Add(*(source[z] * shift[z] for z in entries)) / 2
        shifted = substitute(polynomial, {z: z + step for z, step in shift.items() if step != 0})
        paired = (
            count * self._variance ** (sum(powers) // 2) * c
            for powers, c in coefficients(shifted, entries).items()
            if (count := self._contractions(dict(zip(entries, powers, strict=True))))
        )
        return constant * exp(terms.get((0,) * len(entries), 0) + within) * Add(*paired)

    def _contractions(self, powers: dict[Dummy, int]) -> int:
        count = 1
        for z, k in powers.items():
            if (bar := self.partners[z]) == z:
                count *= _pairings(k) * self._multiples[z] ** (k // 2)
            elif z.dummy_index < bar.dummy_index:
                count *= factorial(k) * (k == powers[bar])
        return count


def _shifted_powers(function: Expr, z: Dummy, bar: Dummy, variance: Expr) -> Expr:
    """The mean of (a + z)**j (b + z̄)**k times a polynomial. The sum over pairs is a Laguerre polynomial."""
    constant, moving = function.as_independent(z, bar, as_Add=False)
    powers = [f for f in sympy.Mul.make_args(moving) if f.is_Pow and not f.exp.is_Integer]
    found = {x: (f.base - x, f.exp) for x in (z, bar) for f in powers if not (f.base - x).has(z, bar)}
    if not len(found) == len(powers) == 2 or not all(power.exp.is_integer for power in powers):
        raise ValueError("symbolic powers of a complex number z must be whole ones of a + z and of b + z̄")
    (a, j), (b, k) = found[z], found[bar]
    rest = sympy.Mul(*(f for f in sympy.Mul.make_args(moving) if f not in powers))
    terms = []
    for (up, down), c in coefficients(rest.xreplace({z: z - a, bar: bar - b}), [z, bar]).items():
        low, high, shift = (k + down, j + up, a) if (j - k).is_nonnegative else (j + up, k + down, b)
        polynomial = sympy.assoc_laguerre(low, high - low, -a * b / variance)
        terms.append(c * sympy.factorial(low) * variance**low * shift ** (high - low) * polynomial)
    return constant * Add(*terms)


def _over_vectors(function: Expr, alphabet: Alphabet, variance: Expr) -> Expr:
    """The mean of exp(action) is exp(⟨action⟩ + half its variance), since the action is linear in H."""
    constant, moving = function.as_independent(alphabet.random, as_Add=False)
    if isinstance(moving, FieldIntegral):
        return constant * FieldIntegral(_over_vectors(moving.args[0], alphabet, variance), *moving.args[1:])
    if not all(isinstance(factor, exp) for factor in sympy.Mul.make_args(moving)):
        raise ValueError(
            f"at a symbolic size, vectors can be averaged over {alphabet.random} only in an exponent"
        )
    fixed, sources = [], []
    for dots, c in monomials(Add(*(factor.exp for factor in sympy.Mul.make_args(moving)))).items():
        if not sympy.Tuple(c, *dots).has(alphabet.random):
            fixed.append(sympy.Mul(c, *dots))
            continue
        if len(dots) != 1 or c.has(alphabet.random) or not dots[0].is_commutative:
            raise ValueError(
                f"{sympy.Mul(c, *dots)} is not one even product of vectors with {alphabet.random}"
            )
        ((spelling, _),) = alphabet.words(dots[0].args[1]).items()
        sign, word = alphabet.reduced(spelling)
        cut = next(k for k, letter in enumerate(word) if letter.place == 0)
        if is_random(word[cut + 1 :]):
            raise ValueError(f"an exponent under a WickAverage must be linear in {alphabet.random}")
        sources.append((sign * c, dots[0], word, cut))
    pairs = (
        a[0] * b[0] * term for a, b in product(sources, repeat=2) for term in _pair(a[1:], b[1:], alphabet)
    )
    return constant * exp(from_monomials(monomials(Add(*fixed) + variance * Add(*pairs) / 2)))


def _pair(first: tuple[Dot, Word, int], second: tuple[Dot, Word, int], alphabet: Alphabet) -> Iterator[Expr]:
    """The terms of ⟨(u a H b v)(w c H d z)⟩."""
    (u, v), (w, z), (_, one, i), (_, two, k) = first[0].vectors, second[0].vectors, first, second
    a, b, c, d = one[:i], transposed(one[i + 1 :]), transposed(two[:k]), two[k + 1 :]
    plain, twist = links(alphabet)

    def joined(left: Any, word: Word, right: Any) -> Expr:
        sign, word = alphabet.reduced(word)
        return sign * dot(left, alphabet.matrix(word, left.size), right)

    straight, twisted = pairs_as(one[i], two[k], alphabet)
    if straight:
        yield swap_sign(z, v, w) * joined(u, a + plain + d, z) * joined(v, b + plain + c, w)
    if twisted:
        yield swap_sign(w, v) * joined(u, a + twist + c, w) * joined(v, b + twist + d, z)
