"""Integrate vectors out of an action that is quadratic in them, at a symbolic size."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import Determinant, Dummy, Expr, Identity, ImmutableMatrix, MatrixSymbol, Mul, S, exp, sqrt

from sigmacheck.steps.explicit import determinant_of, rows_of
from sigmacheck.steps.fields import (
    Dot,
    Vector,
    degree_in,
    distinct_vectors,
    from_monomials,
    in_dots,
    monomials,
    swap_sign,
)
from sigmacheck.steps.matrices import QuaternionDeterminant, SymplecticUnit, pfaffian

Terms = dict[tuple[Dot, ...], Expr]
# One component of a vector.
Slot = tuple[Vector, int]
# The action is the sum of form[a, b] a b / 2 over all slots a and b.
Form = dict[tuple[Slot, Slot], Expr]


def integrate_out(action: Expr, *vectors: Vector) -> Expr:
    """The `FieldIntegral` of exp(action), as powers of determinants.

    Each component of the vectors gives the same small determinant. Where fermions are coupled to bosons
    that stay, the few directions that those bosons span give another.

    Parameters
    ----------
    action : Expr
        A polynomial in `Dot`s, in which each term has degree 2 or 0 in `vectors`. A fixed matrix may stand
        between the vectors only if there is one of them. For bosons, the action must be damped: one
        that surely grows or only oscillates is refused, and where that depends on a symbol, the result holds
        for the values that damp it.
    *vectors : Boson or Fermion
        They are all bosons or all fermions.

    Examples
    --------
    >>> from sigmacheck.steps import Boson, Fermion
    >>> N, E = sympy.Symbol("N", integer=True, positive=True), sympy.Symbol("E")
    >>> psi, b = Fermion("psi", N), Boson("b", N)
    >>> integrate_out(E * Dot(psi.bar, psi) + Dot(psi.bar, b) * Dot(b.bar, psi), psi)
    E**(N - 1)*(E + Dot(b.bar, b))
    """
    own, terms = distinct_vectors(vectors), monomials(in_dots(action))
    if len({(vector.is_odd_element, vector.real) for vector in own}) > 1:
        raise ValueError("integrate out one kind of vector at a time: bosons or fermions, real or complex")
    if wrong := [dots for dots in terms if degree_in(dots, own) not in (0, 2)]:
        raise ValueError(f"{Mul(*wrong[0])} is not quadratic in the vectors: decouple it first")
    moving = {dots: c for dots, c in terms.items() if degree_in(dots, own)}
    rest = exp(from_monomials({dots: c for dots, c in terms.items() if dots not in moving}))
    fields = sorted(S(action).atoms(MatrixSymbol), key=str)
    if any(not isinstance(d.args[1], (Identity, SymplecticUnit)) for dots in moving for d in dots):
        return rest * _with_fixed_matrices(moving, own)
    return rest * _Sites(moving, own, fields).integral()


def _with_fixed_matrices(terms: Terms, own: list[Vector]) -> Expr:
    vector = own[0]
    is_plain = all(len(dots) == 1 and dots[0].vectors == (vector.bar, vector) for dots in terms)
    if len(own) > 1 or vector.real or not is_plain:
        raise ValueError("with a fixed matrix between them, only one complex vector can be integrated out")
    factors: dict[Any, Expr] = {dots[0].args[1]: c for dots, c in terms.items()}
    sign = 1 if vector.is_odd_element else -1
    matrix = sympy.MatAdd(*(sign * c * m for m, c in factors.items())).doit(deep=False)
    if not vector.is_odd_element and vector.size.is_Integer and not matrix.has(MatrixSymbol):
        _damped(ImmutableMatrix(rows_of(matrix)))
    return Determinant(matrix) ** sign


def _damped(matrix: ImmutableMatrix) -> ImmutableMatrix:
    """The matrix of a Gaussian, unless its Hermitian part is surely not positive definite."""
    part = (matrix + matrix.adjoint()).expand()
    minors = [sympy.re(entry) for entry in matrix.diagonal()]
    if not matrix.has(MatrixSymbol):
        sizes = range(2, (matrix.rows if not matrix.free_symbols else min(matrix.rows, 3)) + 1)
        minors += [sympy.expand(part[:k, :k].det(method="berkowitz")) for k in sizes]
    if any(minor.is_extended_nonpositive for minor in minors):
        raise ValueError(
            "the integral diverges: the real part of the action does not fall in every direction. "
            "Check its sign, or give the energy an imaginary part"
        )
    return matrix


class _Sites:
    """A site is one component of each vector, or two if J joins them."""

    def __init__(self, terms: Terms, own: list[Vector], fields: Sequence[MatrixSymbol]) -> None:
        self._terms, self._own, self._fields = terms, own, fields
        self._width = 2 if any(d.has(SymplecticUnit) for dots in terms for d in dots) else 1
        mixed = (d for dots in terms for d in dots if degree_in((d,), own) == 1)
        self._spectators = sorted({v.plain for d in mixed for v in d.vectors} - set(own), key=str)
        self._components: dict[Vector, list[Expr]] = {}
        self._lengths: dict[Expr, Expr] = {}

    def integral(self) -> Expr:
        spans = {size: self._place(size) for size in {vector.size for vector in self._own}}
        free = {
            dots: c for dots, c in self._terms.items() if all(degree_in((d,), self._own) != 1 for d in dots)
        }
        result = S.One
        for family in self._families(free):
            base, power = self._value(self._form(free, dict.fromkeys(family, 1)), family)
            result *= base ** sympy.expand(power * (family[0].size / self._width - spans[family[0].size]))
        if not self._spectators:
            return result
        sites = {vector: spans[vector.size] for vector in self._own if spans[vector.size]}
        base, power = self._value(self._form(self._terms, sites), list(sites))
        return result * self._in_lengths(base) ** power

    def _families(self, free: Terms) -> list[list[Vector]]:
        """The vectors that the free action joins."""
        family_of = {vector: frozenset([vector]) for vector in self._own}
        for each in (d for dots in free for d in dots if degree_in((d,), self._own)):
            merged = family_of[each.vectors[0].plain] | family_of[each.vectors[1].plain]
            family_of.update(dict.fromkeys(merged, merged))
        return [[v for v in self._own if v in family] for family in dict.fromkeys(family_of.values())]

    def _place(self, size: Expr) -> int:
        """Turn the bosons of this size into the first sites, and say how many they take."""
        bosons = [vector for vector in self._spectators if vector.size == size]
        if not bosons:
            return 0
        is_real_pair = len(bosons) == 2 and self._width == 1 and all(vector.real for vector in bosons)
        has_phase = any(d.vectors[0].barred == d.vectors[1].barred for dots in self._terms for d in dots)
        is_single = len(bosons) == 1 and (bosons[0].real != (self._width == 2) or not has_phase)
        if (
            not self._own[0].is_odd_element
            or any(v.is_odd_element for v in bosons)
            or not (is_single or is_real_pair)
        ):
            raise ValueError(
                "only fermions can be integrated out of a mixed term, beside one complex boson or up to two "
                "real ones of each size; write a complex boson that pairs with itself as two real ones"
            )
        if size.is_Integer and size < len(bosons):
            raise ValueError(f"{len(bosons)} bosons need a size of at least {len(bosons)}")
        (x, *others), a, b, c = bosons, Dummy(positive=True), Dummy(real=True), Dummy(positive=True)
        self._components[x], self._lengths[a] = [a, S.Zero], sqrt(Dot(x.bar, x))
        for y in others:
            self._components[y] = [b, c]
            self._lengths[b] = Dot(x, y) / self._lengths[a]
            self._lengths[c] = sqrt(Dot(y, y) - self._lengths[b] ** 2)
        return len(bosons)

    def _in_lengths(self, value: Expr) -> Expr:
        if all(self._components[x][1] == 0 for x in self._spectators):
            return value.xreplace(self._lengths)
        # In powers of what the free sites give, which is how it is read.
        free = {c: Dummy() for c in self._diagonal() if c.is_Add}
        for c, name in free.items():
            leader = min(c.free_symbols, key=lambda symbol: (c.diff(symbol) != 1, str(symbol)))
            if c.diff(leader) == 1 and len(free) == 1:
                value = value.xreplace({leader: name - (c - leader)})
        value = sympy.expand(sympy.expand(value).xreplace(self._lengths))
        groups = sympy.collect(value, list(free.values()), sympy.factor if len(free) == 1 else None)
        return groups.xreplace({name: c for c, name in free.items()})

    def _diagonal(self) -> set[Expr]:
        return {c for dots, c in self._terms.items() if len(dots) == 1}

    def _form(self, terms: Terms, sites: dict[Vector, int]) -> Form:
        form: Form = {}
        for dots, c in terms.items():
            moving = [d for d in dots if degree_in((d,), self._own)]
            if not degree_in(dots, sites):
                continue
            count = next(sites[v.plain] for d in moving for v in d.vectors if v.plain in sites)
            factor = c * Mul(*(d for d in dots if d not in moving))
            for (a, b), weight in self._products(moving, count * self._width):
                form[a, b] = form.get((a, b), S.Zero) + factor * weight
                form[b, a] = form.get((b, a), S.Zero) + swap_sign(a[0], b[0]) * factor * weight
        return form

    def _products(self, dots: list[Dot], length: int) -> Iterator[tuple[tuple[Slot, ...], Expr]]:
        if not dots:
            yield (), S.One
            return
        left, matrix, right = dots[0].args
        for i in range(length):
            j, weight = (i, S.One) if isinstance(matrix, Identity) else (i ^ 1, S.NegativeOne**i)
            slots = tuple(slot for slot in ((left, i), (right, j)) if slot[0].plain in self._own)
            for vector, k in {(left, i), (right, j)} - set(slots):
                weight *= self._components[vector.plain][k]
            yield from ((slots + more, weight * w) for more, w in self._products(dots[1:], length))

    def _value(self, form: Form, family: list[Vector]) -> tuple[Expr, Expr]:
        """A determinant and its power."""
        first, indices = family[0], {v: sorted({k for (u, k), _ in form if u.plain == v}) for v in family}
        if not all(indices.values()):
            if first.is_odd_element:
                return S.Zero, S.One
            raise ValueError("the integral diverges: nothing damps one of the vectors")
        if first.real and first.is_odd_element:
            pairs = [((v, k), (v, k + 1)) for v in family for k in range(0, indices[v][-1] + 1, 2)]
        else:
            pairs = [((v.bar, k), (v, k)) for v in family for k in indices[v]]
        bars, plains = zip(*pairs, strict=True)

        def block(rows: Sequence[Slot], columns: Sequence[Slot]) -> ImmutableMatrix:
            return ImmutableMatrix([[sympy.expand(form.get((a, b), S.Zero)) for b in columns] for a in rows])

        is_paired = any(entry != 0 for side in (bars, plains) for entry in block(side, side))
        if not first.is_odd_element and not is_paired:
            return self._determinant(_damped(-block(bars, plains))), S.NegativeOne
        if not first.is_odd_element:
            slots = bars if first.real else bars + plains
            matrix = _damped(-block(slots, [(v.bar, k) for v, k in slots]))
            if len(slots) > 2 and not (first.size / 2 / self._width).is_integer:
                raise ValueError(
                    "with more than two real bosons the root has no plain branch: take an even size"
                )
            return self._determinant(matrix), -S.Half
        if not is_paired:
            return self._determinant(block(bars, plains)), S.One
        slots = tuple(slot for pair in pairs for slot in pair)
        dual = -SymplecticUnit(len(slots)).as_explicit() * block(slots, slots)
        compact = self._in_fields(dual)
        return pfaffian(block(slots, slots).tolist()) if compact is None else QuaternionDeterminant(
            compact
        ), S.One

    def _determinant(self, matrix: ImmutableMatrix) -> Expr:
        compact = self._in_fields(matrix)
        return determinant_of(matrix.tolist()) if compact is None else Determinant(compact)

    def _in_fields(self, matrix: ImmutableMatrix) -> Any:
        """The matrix as a constant and a multiple of a field, if it is one.

        A real symmetric or quaternion field has met a bilinear of the same symmetry, and so appears as the
        mean of itself and its transpose or dual. On the field's own space that is the field.
        """
        for field in (field for field in self._fields if field.shape == matrix.shape and matrix.has(field)):
            q, unit = field.as_explicit(), SymplecticUnit(2 * (field.rows // 2)).as_explicit()
            forms = [(field, q), (field.adjoint(), q.adjoint()), (field, (q + q.T) / 2)]
            forms += [(field, (q - unit * q.T * unit) / 2)] if unit.shape == q.shape else []
            constant = matrix.xreplace(dict.fromkeys(q, S.Zero))
            for spelling, form in forms:
                factor = sympy.cancel((matrix - constant)[0, 0] / form[0, 0])
                if not factor.has(field) and (matrix - constant - factor * form).expand().is_zero_matrix:
                    is_scalar = constant == constant[0, 0] * sympy.eye(field.rows)
                    constant = constant[0, 0] * Identity(field.rows) if is_scalar else constant
                    return sympy.MatAdd(constant, factor * spelling)
        return None
