"""Vectors of commuting or anticommuting variables at a symbolic size, their products, and their integral."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import Any

import sympy
from sympy import Add, Basic, Dummy, Expr, Identity, MatrixSymbol, Mul, S, Symbol, oo, pi
from sympy.core.symbol import Str
from sympy.logic.boolalg import BooleanAtom

from sigmacheck._binding import substitute
from sigmacheck.steps.berezin import Berezin
from sigmacheck.steps.explicit import rows_of, whole, written_out
from sigmacheck.steps.gaussian import GaussianIntegral
from sigmacheck.steps.grassmann import Grassmann
from sigmacheck.steps.node import Node
from sigmacheck.steps.vectors import VectorIntegral
from sigmacheck.steps.words import Alphabet, transposed


class Vector(Basic):
    """What `Boson` and `Fermion` share. The arguments are a label, and two flags: real, and conjugated."""

    is_odd_element = False

    @property
    def real(self) -> bool:
        return bool(self.args[-2])

    @property
    def barred(self) -> bool:
        return bool(self.args[-1])

    @property
    def bar(self) -> "Vector":
        """The conjugate vector. A real one is its own."""
        return self if self.real else Basic.__new__(type(self), *self.args[:-1], S(not self.barred))

    @property
    def plain(self) -> "Vector":
        return self.bar if self.barred else self

    @property
    def name(self) -> str:
        return str(self.args[0])

    @property
    def size(self) -> Expr:
        raise NotImplementedError

    def component(self, index: int) -> Expr:
        raise NotImplementedError

    def _sympystr(self, printer: Any) -> str:
        return self.name + ".bar" * self.barred

    def _latex(self, printer: Any) -> str:
        letter, mark, index = printer._print(Symbol(self.name)).partition("_")
        return (rf"\bar{{{letter}}}" if self.barred else letter) + mark + index


class Boson(Vector):
    """A vector of ordinary variables, for `Dot` and `FieldIntegral`. Its conjugate is `.bar`.

    Parameters
    ----------
    name : str
        Its components are the elements of the `MatrixSymbol` of this name with one column.
    size : int or Expr
        The number of components, which may be a symbol.
    real : bool
        Whether it is its own conjugate.

    Examples
    --------
    >>> S = Boson("S", 1)
    >>> Dot(S.bar, S).doit()
    conjugate(S[0, 0])*S[0, 0]
    """

    def __new__(cls, name: Any, size: Any, real: Any = False) -> "Boson":
        # sympy rebuilds an object from its arguments, which begin with the column.
        if isinstance(name, MatrixSymbol) and isinstance(size, BooleanAtom):
            return Basic.__new__(cls, name, size, real)
        return Basic.__new__(cls, MatrixSymbol(str(name), size, 1), S(bool(real)), S.false)

    @property
    def size(self) -> Expr:
        return self.args[0].rows

    def component(self, index: int) -> Expr:
        return sympy.conjugate(self.args[0][index, 0]) if self.barred else self.args[0][index, 0]


class Fermion(Vector):
    """A vector of Grassmann variables, for `Dot` and `FieldIntegral`. Its conjugate is `.bar`.

    Parameters
    ----------
    name : str
        The name of its components.
    size : int or Expr
        Their number, which may be a symbol.
    real : bool
        Whether it is its own conjugate: a Majorana vector, whose size is even.

    Examples
    --------
    >>> psi = Fermion("psi", 2)
    >>> Dot(psi.bar, psi).doit()
    psibar(0)*psi(0) + psibar(1)*psi(1)
    """

    is_odd_element = True

    def __new__(cls, name: Any, size: Any, real: Any = False, _barred: Any = False) -> "Fermion":
        if real and S(size).is_odd:
            raise ValueError(f"a real Grassmann vector has an even size, not {size}")
        return Basic.__new__(cls, Str(str(name)), S(size), S(bool(real)), S(bool(_barred)))

    @property
    def size(self) -> Expr:
        return self.args[1]

    def component(self, index: int) -> Expr:
        return Grassmann(self.name + "bar" * self.barred, index)


class Dot(Node):
    """`Dot(u, v)` is Σ uᵢ vᵢ, and `Dot(u, M, v)` is Σ uᵢ Mᵢⱼ vⱼ. Nothing is conjugated: write `u.bar`.

    Parameters
    ----------
    *factors
        Two vectors, each a `Boson` or a `Fermion`, with or without a matrix between them.

    Examples
    --------
    >>> x = Boson("x", 1, real=True)
    >>> Dot(x, MatrixSymbol("A", 1, 1), x).doit()
    A[0, 0]*x[0, 0]**2
    """

    def __new__(cls, *factors: Any) -> "Dot":
        if len(factors) not in (2, 3) or not all(isinstance(v, Vector) for v in (factors[0], factors[-1])):
            raise ValueError(
                "Dot takes two vectors, each a Boson or a Fermion, and may have a matrix between"
            )
        left, *middle, right = factors
        matrix = S(middle[0]) if middle else Identity(left.size)
        if not matrix.is_Matrix or matrix.shape != (left.size, right.size):
            raise ValueError(f"{left} and {right} need a {left.size}×{right.size} matrix between them")
        return Expr.__new__(cls, left, matrix, right)

    @property
    def vectors(self) -> tuple[Vector, Vector]:
        return self.args[0], self.args[2]

    def _eval_is_commutative(self) -> bool:
        return bool(self.args[0].is_odd_element == self.args[2].is_odd_element)

    def doit(self, **hints: Any) -> Expr:
        # sympy calls this on whatever multiplies a matrix.
        return super().doit(**hints) if all(vector.size.is_Integer for vector in self.vectors) else self

    def unfold(self) -> Expr:
        left, matrix, right = self.args
        rows = enumerate(rows_of(matrix))
        return Add(
            *(m * left.component(i) * right.component(j) for i, row in rows for j, m in enumerate(row))
        )

    def _sympystr(self, printer: Any) -> str:
        return f"Dot({', '.join(printer._print(a) for a in self.args if not isinstance(a, Identity))})"

    def _latex(self, printer: Any) -> str:
        # sympy puts brackets round anything called Dot in a product or a power.
        left, matrix, right = map(printer._print, self.args)
        if isinstance(self.args[1], Identity):
            return (
                rf"{left} \cdot {right}"
                if self.vectors[0].barred == self.vectors[1].barred
                else f"{left} {right}"
            )
        return rf"{left} \left({matrix}\right) {right}" if self.args[1].is_Add else f"{left} {matrix} {right}"


class FieldIntegral(Node):
    """The integral of a function of `Dot`s over some vectors, taken component by component.

    The measure makes the integral of exp(ψ̄Mψ) det M, that of exp(-S̄MS) 1 / det M, that of exp(-xMx/2)
    1 / √det M, and for a real Grassmann vector that of exp(ψMψ/2) the Pfaffian of M. The sizes must be
    numbers when it is evaluated. At a symbolic size, `integrate_out` gives the value.

    Parameters
    ----------
    integrand : Expr
        Over bosons it is a polynomial times a Gaussian, and has no value unless that is damped.
    *vectors : Boson or Fermion
        The vectors to integrate over, each with its conjugate.

    Examples
    --------
    >>> psi, A = Fermion("psi", 2), MatrixSymbol("A", 2, 2)
    >>> FieldIntegral(sympy.exp(Dot(psi.bar, A, psi)), psi).doit()
    A[0, 0]*A[1, 1] - A[0, 1]*A[1, 0]
    """

    def __new__(cls, integrand: Any, *vectors: Vector) -> "FieldIntegral":
        return Expr.__new__(cls, S(integrand), *distinct_vectors(vectors))

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(vector.args[0] for vector in self.args[1:] if isinstance(vector, Boson))

    @lru_cache(maxsize=64)  # noqa: B019
    def unfold(self) -> Expr:
        value = written_out(self.args[0])
        if measure := [g for v in self.args[1:] if isinstance(v, Fermion) for g in _generators(v)]:
            value = Berezin(value, measure).unfold()
        complexes = [v for v in self.args[1:] if isinstance(v, Boson) and not v.real]
        if entries := [v.component(k) for v in complexes for k in range(whole(v.size))]:
            column = MatrixSymbol(" ".join(("all of", *(v.name for v in complexes))), len(entries), 1)
            stacked = substitute(value, {entry: column[k, 0] for k, entry in enumerate(entries)})
            value = VectorIntegral(stacked, column).unfold() / pi ** len(entries)
        reals = [v for v in self.args[1:] if isinstance(v, Boson) and v.real]
        if names := {v.component(k): Dummy(real=True) for v in reals for k in range(whole(v.size))}:
            limits = [(name, -oo, oo) for name in names.values()]
            value = GaussianIntegral(substitute(value, names), *limits).unfold() / sympy.sqrt(2 * pi) ** len(
                names
            )
        return value

    def _latex(self, printer: Any) -> str:
        measure = r"\,".join(rf"\mathcal{{D}}{printer._print(vector)}" for vector in self.args[1:])
        integrand = printer._print(self.args[0])
        return rf"\int {measure}\, " + (rf"\left({integrand}\right)" if self.args[0].is_Add else integrand)


def distinct_vectors(vectors: Iterable[Any]) -> list[Vector]:
    listed = list(vectors)
    if not listed or not all(isinstance(vector, Vector) for vector in listed):
        raise ValueError(f"expected one or more vectors, each a Boson or a Fermion, and not {listed}")
    if len({vector.name for vector in listed}) < len(listed):
        raise ValueError(f"name each vector once, without its conjugate, and not {listed}")
    return [vector.plain for vector in listed]


def _generators(vector: Vector) -> list[Expr]:
    size = range(whole(vector.size))
    if vector.real:
        return [vector.component(k ^ 1) for k in size]
    return [each.component(k) for k in size for each in (vector, vector.bar)]


def vectors_in(expression: Basic) -> list[Vector]:
    return sorted({vector.plain for vector in expression.atoms(Vector)}, key=_order)


def _order(vector: Vector) -> tuple[bool, int, str]:
    return not vector.barred, len(vector.name), vector.name


def swap_sign(first: Vector, *others: Vector) -> int:
    """From moving `first` past the others."""
    return -1 if first.is_odd_element and sum(other.is_odd_element for other in others) % 2 else 1


def dot(left: Vector, matrix: Any, right: Vector) -> Expr:
    """`Dot`, multiplied out, with one spelling for each product."""
    alphabet, terms = Alphabet(), []
    for word, coefficient in alphabet.words(Identity(left.size) if matrix is None else matrix).items():
        (sign, word), (back_sign, back) = alphabet.reduced(word), alphabet.reduced(transposed(word))
        back_sign *= swap_sign(left, right)
        if (left, word, sign) == (right, back, -back_sign):
            continue
        first, last = left, right
        if (_order(right), back) < (_order(left), word):
            first, word, last, sign = right, back, left, back_sign
        terms.append(sign * coefficient * Dot(first, alphabet.matrix(word, first.size), last))
    return Add(*terms)


def monomials(polynomial: Expr) -> dict[tuple[Dot, ...], Expr]:
    """The coefficient of each ordered product of `Dot`s."""
    spelled = S(polynomial).replace(lambda part: isinstance(part, Dot), lambda part: dot(*part.args))
    # Plain symbols multiply out much faster, and leave the matrices inside alone.
    dots = {Dummy(commutative=each.is_commutative): each for each in spelled.atoms(Dot)}
    masked = spelled.xreplace({each: name for name, each in dots.items()})
    grouped: dict[tuple[Dot, ...], Expr] = defaultdict(lambda: S.Zero)
    for term in Add.make_args(sympy.expand(masked, power_exp=False, log=False, power_base=False)):
        coefficient, factors = S.One, []
        for factor in Mul.make_args(term):
            base, power = factor.as_base_exp()
            if base in dots and power.is_Integer and power > 0:
                factors += [dots[base]] * int(power)
            elif factor.has(*dots):
                raise ValueError(f"{factor.xreplace(dots)} is not a polynomial in products of vectors")
            else:
                coefficient *= factor
        odd = [str(factor) for factor in factors if not factor.is_commutative]
        if len(set(odd)) == len(odd):
            swaps = sum(a > b for a, b in combinations(odd, 2))
            grouped[tuple(sorted(factors, key=str))] += (-1) ** swaps * coefficient
    return {key: value for key, c in grouped.items() if (value := sympy.factor_terms(c)) != 0}


def from_monomials(terms: dict[tuple[Dot, ...], Expr]) -> Expr:
    return Add(*(Mul(c, *dots) for dots, c in terms.items()))


def in_dots(expression: Expr) -> Expr:
    """With the traces of matrices of `Dot`s written out, and the `Dot`s left as they are."""

    def written(trace: Expr) -> Expr:
        names = {each: Dummy(commutative=each.is_commutative) for each in trace.atoms(Dot)}
        return written_out(trace.xreplace(names)).xreplace({name: each for each, name in names.items()})

    return S(expression).replace(lambda part: isinstance(part, sympy.Trace) and part.has(Dot), written)


def degree_in(dots: tuple[Dot, ...], vectors: Iterable[Vector]) -> int:
    own = set(vectors)
    return sum(vector.plain in own for each in dots for vector in each.vectors)


def split_by_degree(action: Expr, degree: int, *vectors: Vector) -> tuple[Expr, Expr]:
    """The terms of an action that have a given degree in some vectors, and the other terms.

    Parameters
    ----------
    action : Expr
        A polynomial in `Dot`s.
    degree : int
        It counts each vector and each conjugate, so that a quartic term has 4.
    *vectors : Boson or Fermion

    Examples
    --------
    >>> psi = Fermion("psi", 3)
    >>> split_by_degree((1 + Dot(psi.bar, psi)) ** 2, 4, psi)
    (Dot(psi.bar, psi)**2, 2*Dot(psi.bar, psi) + 1)
    """
    own, terms = distinct_vectors(vectors), monomials(in_dots(action))
    chosen = {dots: c for dots, c in terms.items() if degree_in(dots, own) == degree}
    return from_monomials(chosen), from_monomials({k: c for k, c in terms.items() if k not in chosen})
