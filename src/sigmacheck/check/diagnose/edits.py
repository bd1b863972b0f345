"""The small edits of an expression, each made in one place and leaving the rest as it was written."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import sympy
from sympy import Add, Basic, Expr, MatPow, Mul, Pow, S, Symbol, Tuple
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.functions.elementary.piecewise import ExprCondPair

from sigmacheck._binding import bound_by, varied_by

_MOST_PLACES = 400
_MOST_TERMS_TO_GROUP = 6
_CONFUSED = (
    (sympy.sin, sympy.cos, sympy.sinh, sympy.cosh),
    (sympy.tan, sympy.cot, sympy.tanh, sympy.coth),
    (sympy.asin, sympy.acos, sympy.atan, sympy.asinh, sympy.atanh),
    (sympy.besselj, sympy.besseli, sympy.besselk),
    (sympy.erf, sympy.erfc, sympy.erfi),
    (sympy.gamma, sympy.factorial),
    (sympy.floor, sympy.ceiling),
    (sympy.re, sympy.im),
    (sympy.Max, sympy.Min),
)


class Held(Symbol):
    """Keeps the place of an O(), which would swallow terms, while the rest of a side is edited."""


class Kind(Enum):
    COEFFICIENT = auto()
    EXPONENT = auto()
    SHIFT = auto()
    CORRECTION = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Place:
    """A part of an expression, which is the argument `index` of its parent."""

    node: Basic
    parent: "Place | None" = None
    index: int = 0

    def around(self) -> Iterator["Place"]:
        """Its parent, and so on out to the whole."""
        place = self.parent
        while place:
            yield place
            place = place.parent

    def replaced(self, new: Basic, up_to: "Place | None" = None) -> Basic:
        """The whole expression, or the part `up_to`, with `new` in this place."""
        if self.parent is None or self is up_to:
            return new
        return self.parent.replaced(_with_argument(self.parent.node, self.index, new), up_to)

    def is_in(self, kind: type | tuple[type, ...]) -> bool:
        return self.parent is not None and isinstance(self.parent.node, kind)

    @property
    def is_limit(self) -> bool:
        return self.parent is not None and self.is_in(Tuple) and self.parent.is_in(ExprWithLimits)

    @property
    def is_exponent(self) -> bool:
        return self.is_in((Pow, MatPow)) and self.index == 1


@dataclass(frozen=True)
class Knob:
    """A number that can be turned. `part(value)` goes in its place, and `part(now)` is what stands there."""

    kind: Kind
    place: Place
    now: Expr
    part: Callable[[Expr], Basic]
    # The whole, if the same part changes wherever it occurs.
    everywhere: Basic | None = None

    @property
    def counts(self) -> bool:
        """Whether only whole numbers make sense, as in the limits of a sum or the power of an operator."""
        counting = (sympy.Sum, sympy.Product, sympy.Derivative, sympy.Indexed, MatPow)
        if self.kind is Kind.EXPONENT and not self.place.node.is_commutative:
            return bool(self.now.is_Integer)
        return any(place.index > 0 and place.is_in(counting) for place in (self.place, *self.place.around()))

    def whole(self, value: Expr) -> Basic:
        if self.everywhere is not None:
            return self.everywhere.xreplace({self.place.node: self.part(value)})
        return self.place.replaced(self.part(value))


def places(whole: Basic) -> list[Place]:
    """From the outside in, without the variables of integrals, the sizes of matrices or the like."""
    return [place for place in _all_places(whole) if _is_quantity(place.node)]


def substituted(whole: Basic, parts: Mapping[Basic, Basic]) -> Basic:
    """As `xreplace`, but what was kept from being evaluated stays so. No new part may hold an old one."""
    while parts and (place := next((each for each in _all_places(whole) if each.node in parts), None)):
        whole = place.replaced(parts[place.node])
    return whole


def _all_places(whole: Basic) -> list[Place]:
    found = [Place(whole)]
    for place in itertools.islice(found, _MOST_PLACES):
        found += (Place(place.node.args[index], place, index) for index in _open_arguments(place))
    return found[:_MOST_PLACES]


def coefficients(spots: Sequence[Place]) -> Iterator[Knob]:
    """Each number that is written, and each 1 that is understood before a term or an argument."""
    for place in spots:
        node = place.node
        if _is_plain_number(node):
            if not place.is_in(Mul) and not place.is_exponent:
                yield Knob(Kind.COEFFICIENT, place, node, lambda value: value)
        elif isinstance(node, Mul) and (numbers := [a for a in node.args if _is_plain_number(a)]):
            for number in numbers:
                yield _argument_knob(Kind.COEFFICIENT, place, node.args.index(number))
        elif not place.is_in(Mul) and not (isinstance(node, Add) and place.is_limit):
            yield Knob(Kind.COEFFICIENT, place, S.One, lambda value, node=node: times(value, node))  # type: ignore[misc]


def exponents(spots: Sequence[Place]) -> Iterator[Knob]:
    """Those that are written come first."""
    for place in spots:
        if isinstance(place.node, (Pow, MatPow)) and _is_plain_number(place.node.exp):
            yield _argument_knob(Kind.EXPONENT, place, 1)
    for place in spots:
        node, is_base = place.node, place.is_in((Pow, MatPow)) and place.index == 0
        if not (is_base or node.is_Number or isinstance(node, (Pow, MatPow, sympy.MatrixBase))):
            yield Knob(Kind.EXPONENT, place, S.One, lambda value, node=node: node**value)  # type: ignore[misc]


def shifts(spots: Sequence[Place]) -> Iterator[Knob]:
    """A term that could be added to a part, as in n + 1 for n."""
    for place in spots:
        if place.parent is None or not (place.node.is_Number or place.is_in(Add)):
            yield Knob(Kind.SHIFT, place, S.Zero, lambda value, node=place.node: with_term(node, value))  # type: ignore[misc]


def correction(whole: Place) -> Knob:
    """A factor 1 + … that a leading term could lack."""
    return Knob(Kind.CORRECTION, whole, S.Zero, lambda value: Mul(whole.node, 1 + value))


def scales(spots: Sequence[Place]) -> Iterator[Knob]:
    """A factor that a term or an argument could lack."""
    for place in spots:
        if place.parent and not place.is_in(Mul) and place.node != 0:
            yield Knob(Kind.COEFFICIENT, place, S.One, lambda value, node=place.node: times(value, node))  # type: ignore[misc]


def shared(spots: Sequence[Place]) -> Iterator[Knob]:
    """One slip that shows twice: in a part that is used again, or in a bracket that was multiplied out."""
    nodes = [place.node for place in spots]
    repeated = [p for p in spots if nodes.count(p.node) > 1 and not p.node.is_Number]
    first_uses = list({place.node: place for place in reversed(repeated)}.values())[::-1]
    for knob in (*coefficients(first_uses), *exponents(first_uses)):
        yield Knob(knob.kind, knob.place, knob.now, knob.part, everywhere=spots[0].node)
    for place in spots:
        terms = place.node.args if isinstance(place.node, Add) else ()
        for size in range(2, len(terms)) if len(terms) <= _MOST_TERMS_TO_GROUP else ():
            for group in itertools.combinations(terms, size):
                yield _group_knob(place, group)


def swaps(spots: Sequence[Place], symbols: Sequence[Symbol]) -> Iterator[tuple[Place, Basic]]:
    """A function, a symbol or an order of factors that is easily taken for another."""
    for place in spots:
        node = place.node
        for family in (family for family in _CONFUSED if type(node) in family):
            yield from ((place, other(*node.args)) for other in family if other is not type(node))
        for k in range(len(node.args) - 1) if isinstance(node, Mul) else ():
            first, second = node.args[k : k + 2]
            if not (first.is_commutative or second.is_commutative):
                yield place, node.func(*node.args[:k], second, first, *node.args[k + 2 :])
        if isinstance(
            node, (sympy.conjugate, sympy.Transpose, sympy.Adjoint, sympy.adjoint, sympy.factorial)
        ):
            yield place, node.args[0]
        elif isinstance(node, sympy.MatrixSymbol) and node.is_square:
            yield from ((place, other) for other in (node.T, sympy.Adjoint(node)))
        elif node.is_Symbol and node.is_commutative and not node.is_real:
            yield place, sympy.conjugate(node)
        elif node.is_Symbol and node.is_integer:
            yield place, sympy.factorial(node)
    for place in spots:
        if place.node.is_Symbol:
            yield from ((place, other) for other in symbols if other != place.node)


def _is_quantity(node: Basic) -> bool:
    return isinstance(node, Expr) and not isinstance(node, (sympy.Order, Held))


def _is_plain_number(node: Basic) -> bool:
    return bool(node.is_Rational or node.is_Float)


def _open_arguments(place: Place) -> Sequence[int]:
    node = place.node
    count, is_operator = len(node.args), (type(node).__module__ or "").startswith("sympy.physics")
    closed = (sympy.MatrixSymbol, sympy.IndexedBase, sympy.Order, sympy.Identity, sympy.ZeroMatrix, sympy.Idx)
    if isinstance(node, closed) or (
        is_operator and all(part.is_commutative is not False for part in node.args)
    ):
        return ()
    if isinstance(node, sympy.MatrixBase):
        return (2,)
    if isinstance(node, (ExprCondPair, sympy.Inverse)):
        return (0,)
    is_range = isinstance(node, Tuple) and place.is_in((ExprWithLimits, sympy.Derivative))
    if is_range or isinstance(node, sympy.Indexed):
        return range(1, count)
    variables = {*bound_by(node), *varied_by(node), Tuple(*bound_by(node))}
    count = 3 if isinstance(node, sympy.Limit) else count
    return [
        k for k in range(count) if isinstance(node.args[k], Basic) and not (k and node.args[k] in variables)
    ]


def _argument_knob(kind: Kind, place: Place, index: int) -> Knob:
    return Knob(kind, place, place.node.args[index], lambda value: _with_argument(place.node, index, value))


def _group_knob(place: Place, group: Sequence[Expr]) -> Knob:
    def part(value: Expr) -> Basic:
        terms = [times(value, term) if term in group else term for term in place.node.args]
        return _like(place.node, terms)

    return Knob(Kind.OTHER, place, S.One, part)


def is_as_sympy_writes_it(node: Basic) -> bool:
    return bool(node.is_Matrix or not node.args or node.func(*node.args) == node)


def _like(node: Basic, arguments: Sequence[Basic]) -> Basic:
    """A part that was kept from being evaluated stays so."""
    if isinstance(node, (Add, Mul, Pow, sympy.Function)) and not is_as_sympy_writes_it(node):
        return node.func(*arguments, evaluate=False)
    if isinstance(node, (sympy.MatAdd, sympy.MatMul)):
        flat = [part for each in arguments for part in (each.args if each.func is node.func else [each])]
        return flat[0] if len(flat) == 1 else node.func(*flat)
    return node.func(*arguments)


def _with_argument(node: Basic, index: int, new: Basic) -> Basic:
    before, after = node.args[:index], node.args[index + 1 :]
    if isinstance(node, (Pow, MatPow)) and index == 1 and new in (0, 1):
        return node.base**new
    if isinstance(node, Mul) and new == 0:
        return 0 * node if node.is_Matrix else S.Zero
    is_zero = new == 0 or isinstance(new, sympy.ZeroMatrix)
    is_neutral = (isinstance(node, Add) and is_zero) or (isinstance(node, Mul) and new == 1)
    return _like(node, [*before, *([] if is_neutral else [new]), *after])


def times(value: Expr, node: Basic) -> Basic:
    if value in (0, 1) or is_as_sympy_writes_it(node):
        return node if value == 1 else value * node
    return Mul(value, *Mul.make_args(node), evaluate=False)


def with_term(node: Basic, value: Expr) -> Basic:
    if node.is_Matrix:
        return node + value * (sympy.eye if isinstance(node, sympy.MatrixBase) else sympy.Identity)(node.rows)
    return node + value if is_as_sympy_writes_it(node) else Add(*Add.make_args(node), value, evaluate=False)
