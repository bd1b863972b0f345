"""Find the field that decouples a quartic term of an action."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import sympy
from sympy import Add, Expr, I, ImmutableMatrix, MatrixSymbol, S, Symbol, Trace, sqrt

from sigmacheck._binding import names_in
from sigmacheck.steps.fields import Dot, Vector, dot, from_monomials, in_dots, monomials, vectors_in
from sigmacheck.steps.matrices import NamedMatrix, SymplecticUnit
from sigmacheck.steps.wick import WickAverage

_KINDS = {1: "real symmetric", 2: "Hermitian", 4: "quaternion"}


@dataclass(frozen=True)
class Decoupling:
    """What `decouple` finds: exp(`quartic`) is `average(exp(coupling))`.

    Attributes
    ----------
    channel : str
        The name of the channel.
    kind : str
        The field is "real", "complex", "real symmetric", "Hermitian" or "quaternion".
    field : Symbol or MatrixSymbol
        A quaternion is a complex 2×2 block of it.
    variance : Expr
        With `beta`, it gives the Gaussian measure of the field, as in `WickAverage`.
    beta : int
    bilinears : tuple
        What the field couples to: one scalar or `NamedMatrix`, or for a complex field two.
    coupling : Expr
        The term that takes the place of the quartic one.
    quartic : Expr
        The quartic term, written in the bilinears.
    """

    channel: str
    kind: str
    field: Symbol | MatrixSymbol
    variance: Expr
    beta: int
    bilinears: tuple[Any, ...]
    coupling: Expr
    quartic: Expr

    def average(self, function: Expr) -> WickAverage:
        """The mean of `function` over the field, with its normalised Gaussian measure."""
        return WickAverage(function, self.field, self.variance, 1, self.beta, self.kind != "complex")


class _Candidate(NamedTuple):
    """Tr QX for a Hermitian field of this β, or Tr QX + Tr Q†Y for a complex one."""

    matrices: tuple[ImmutableMatrix, ...]
    beta: int = 2


def decouple(quartic: Expr, channel: Any = None, name: str = "Q", variance: Any = None) -> Decoupling:
    """Perform the Hubbard-Stratonovich transformation of a quartic term in bosons or fermions.

    Parameters
    ----------
    quartic : Expr
        A quadratic form in `Dot`s. Vectors of size 1 are single variables, whose products can be paired
        in any channel.
    channel : str or Expr, optional
        "density" couples a real number to Σ ūₐuₐ. "exchange" couples a matrix to ūₐ·u_b: a Hermitian one, or
        a real symmetric one if the vectors are real. "cooper" couples a complex matrix to the pairs uₐ·u_b.
        "nambu" is exchange and pairs at once, as time reversal makes them: the field is quaternion for
        fermions and real symmetric for bosons. "chiral" couples a complex matrix to two families of vectors.
        "flip" couples a complex number to one product ū·d, and its conjugate to d̄·u. A bilinear of your own,
        such as a spin, gets a real field, or a complex one if the term is that bilinear times its conjugate.
        By default the first that fits is taken.
    name : str
        The name of the field.
    variance : Expr, optional
        That of the field. By default it is such that the coupling has the factor 1 or -i.

    Returns
    -------
    Decoupling

    Examples
    --------
    >>> from sigmacheck.steps import Fermion
    >>> U, up, down = Symbol("U", positive=True), Fermion("u", 1), Fermion("d", 1)
    >>> hubbard = -U * Dot(up.bar, up) * Dot(down.bar, down)
    >>> decouple(hubbard, "density", "q").coupling
    -I*q*(Dot(d.bar, d) + Dot(u.bar, u))
    >>> decouple(hubbard, "cooper").kind
    'complex'
    """
    terms = monomials(in_dots(quartic))
    if not terms or any(len(dots) != 2 for dots in terms):
        raise ValueError(f"each term must be a product of two Dots, and {quartic} is not of that kind")
    vectors = vectors_in(from_monomials(terms))
    if len({vector.is_odd_element for vector in vectors}) > 1:
        raise ValueError(
            "a term in both bosons and fermions needs an anticommuting field: decouple the fermions' own "
            "term, and leave the mixed one to integrate_out"
        )
    if name in names_in(S(quartic)):
        raise ValueError(f"the name {name} is taken in the quartic term: give the field another")
    if variance is not None and not S(variance).is_positive:
        raise ValueError(f"the variance must be known to be positive, and {variance} is not")
    target, dots = _normal_form(from_monomials(terms)), [each for pair in terms for each in pair]
    for label, candidate in _candidates(channel, vectors, dots):
        if (strength := _ratio(target, _normal_form(_half_variance(candidate)))) is not None:
            return _decoupling(label, candidate, strength, name, variance)
    if channel is None:
        raise ValueError(f"{quartic} is not a square in any one channel: split it, and decouple each part")
    raise ValueError(f"{quartic} is not a square in the channel {channel}")


def _candidates(channel: Any, vectors: list[Vector], dots: list[Dot]) -> Iterator[tuple[str, _Candidate]]:
    if isinstance(channel, Expr):
        if any(len(each) != 1 or not each[0].is_commutative for each in monomials(channel)):
            raise ValueError(f"a channel of your own is a sum of even Dots, and {channel} is not")
        yield "own", _Candidate((ImmutableMatrix([[channel]]),))
        yield "own", _with_conjugate(channel)
        return
    if channel is not None and channel not in _CHANNELS:
        raise ValueError(f"the channel is one of {', '.join(_CHANNELS)}, or a bilinear; not {channel!r}")
    for label in _CHANNELS if channel is None else [channel]:
        if label in ("density", "chiral", "flip") or len({vector.size for vector in vectors}) == 1:
            yield from ((label, candidate) for candidate in _CHANNELS[label](vectors, dots))


def _table(entry: Callable[[Any, Any], Expr], items: Sequence[Any]) -> ImmutableMatrix:
    """X, such that Tr QX is the sum of Qₐ_b entry(a, b)."""
    return ImmutableMatrix([[entry(a, b) for a in items] for b in items])


def _overlap(first: Vector, second: Vector) -> Expr:
    """The invariant that a free action is made of."""
    metric = SymplecticUnit(first.size) if first.real and first.is_odd_element else None
    return dot(first.bar, metric, second) / (2 if first.real else 1)


def _density(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    yield _Candidate((ImmutableMatrix([[Add(*(_overlap(vector, vector) for vector in vectors))]]),))


def _exchange(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    if len({vector.real for vector in vectors}) == 1:
        yield _Candidate((_table(_overlap, vectors),), 1 if vectors[0].real and len(vectors) > 1 else 2)


def _cooper(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    if any(vector.real for vector in vectors):
        return
    metric = SymplecticUnit(vectors[0].size) if any(each.has(SymplecticUnit) for each in dots) else None
    pairs = _table(lambda a, b: dot(a, metric, b), vectors)
    bars = _table(lambda a, b: dot(a.bar, None if metric is None else metric.T, b.bar), vectors)
    distinct = [(i, j) for i in range(len(vectors)) for j in range(i + 1) if pairs[i, j] != 0]
    if len(distinct) == 1:
        pairs, bars = ImmutableMatrix([[pairs[distinct[0]]]]), ImmutableMatrix([[bars[distinct[0][::-1]]]])
    yield _Candidate((pairs, bars))


def _nambu(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    if any(vector.real for vector in vectors):
        return
    if vectors[0].is_odd_element:
        doubled = [each for vector in vectors for each in (vector.bar, vector)]
        overlaps = _table(lambda a, b: dot(a, None, b) / 2, doubled)
        yield _Candidate((overlaps * SymplecticUnit(len(doubled)).as_explicit(),), 4)
        return
    parts = [[(v, c), (v.bar, sympy.conjugate(c))] for v in vectors for c in (S.Half, -I / 2)]
    yield _Candidate(
        (_table(lambda a, b: Add(*(x * y * dot(u, None, v) for u, x in a for v, y in b)), parts),), 1
    )


def _chiral(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    left = {vectors[0]}
    for _ in vectors:
        left.update(*(ends for each in dots if (ends := {v.plain for v in each.vectors}) & left))
    families = [[vector for vector in vectors if (vector in left) == side] for side in (True, False)]
    if len(families[0]) == len(families[1]):
        yield _Candidate(tuple(_table(_overlap, family) for family in families))


def _flip(vectors: list[Vector], dots: list[Dot]) -> Iterator[_Candidate]:
    yield from (_with_conjugate(each) for each in dots[:1] if len({v.plain for v in each.vectors}) == 2)


def _with_conjugate(bilinear: Expr) -> _Candidate:
    terms = ((c, *each.args) for (each,), c in monomials(bilinear).items())
    conjugate = Add(*(sympy.conjugate(c) * dot(v.bar, m.adjoint(), u.bar) for c, u, m, v in terms))
    return _Candidate((ImmutableMatrix([[bilinear]]), ImmutableMatrix([[conjugate]])))


_CHANNELS = {
    "density": _density,
    "exchange": _exchange,
    "nambu": _nambu,
    "chiral": _chiral,
    "cooper": _cooper,
    "flip": _flip,
}


def _half_variance(candidate: _Candidate) -> Expr:
    """Of the coupling, by Wick's theorem for a field of unit variance."""
    size = candidate.matrices[0].rows
    field = MatrixSymbol("field", size, size)
    sources = [MatrixSymbol(f"source{k}", size, size) for k in range(len(candidate.matrices))]
    coupling = Add(*(Trace(q * x) for q, x in zip((field, field.adjoint()), sources, strict=False)))
    square = WickAverage(coupling**2 / 2, field, 1, 1, candidate.beta, len(sources) == 1).unfold()
    values = zip(sources, candidate.matrices, strict=True)
    square = square.doit().replace(Trace, lambda matrix: matrix.as_explicit().trace())
    return square.xreplace({x[i, j]: m[i, j] for x, m in values for i, j in product(range(size), repeat=2)})


def _normal_form(quartic: Expr) -> dict[Any, Expr]:
    terms = monomials(quartic)
    if any(vector.size != 1 for vector in vectors_in(quartic)):
        return dict(terms)
    # Single variables have no index to say which of them belong together.
    ordered: dict[Any, Expr] = {}
    for dots, c in terms.items():
        names, is_odd = [str(v) for each in dots for v in each.vectors], dots[0].vectors[0].is_odd_element
        if not (is_odd and len(set(names)) < len(names)):
            swaps = is_odd * sum(a > b for k, a in enumerate(names) for b in names[k + 1 :])
            between = sympy.Mul(*(each.args[1][0, 0] for each in dots))
            key = tuple(sorted(names))
            ordered[key] = ordered.get(key, 0) + (-1) ** swaps * c * between
    return {key: c for key, c in ordered.items() if sympy.expand(c) != 0}


def _ratio(target: dict[Any, Expr], template: dict[Any, Expr]) -> Expr | None:
    if not target or target.keys() != template.keys():
        return None
    first, *others = (sympy.factor(target[key] / template[key]) for key in target)
    return first if all(sympy.cancel(other - first) == 0 for other in others) else None


def _decoupling(channel: str, candidate: _Candidate, strength: Expr, name: str, variance: Any) -> Decoupling:
    size, is_complex = candidate.matrices[0].rows, len(candidate.matrices) == 2
    magnitude, phase = (-strength, -I) if strength.is_negative else (strength, S.One)
    variance = S(variance) if variance is not None else magnitude if magnitude.is_positive else S.One
    factor = phase * sqrt(magnitude / variance)
    if size == 1:
        field = Symbol(name) if is_complex else Symbol(name, real=True)
        bilinears = tuple(matrix[0, 0] for matrix in candidate.matrices)
        coupling = Add(*(q * x for q, x in zip((field, field.conjugate()), bilinears, strict=False)))
        kind, square = "real", bilinears[0] * bilinears[-1]
    else:
        field = MatrixSymbol(name, size, size)
        bilinears = tuple(map(NamedMatrix, "XY", candidate.matrices))
        coupling = Add(*(Trace(q * x) for q, x in zip((field, field.adjoint()), bilinears, strict=False)))
        kind, square = _KINDS[candidate.beta], Trace(bilinears[0] * bilinears[-1])
    quartic = strength * square / (2 if candidate.beta == 2 and not is_complex else 1)
    kind = "complex" if is_complex else kind
    return Decoupling(channel, kind, field, variance, candidate.beta, bilinears, factor * coupling, quartic)
