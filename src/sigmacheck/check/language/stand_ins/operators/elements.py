"""A side as a column of its matrix elements: between the lowest states, and between two generic ones."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from math import prod
from typing import Any

import sympy
from flint import acb
from sympy import Basic, Dummy, Expr, ImmutableMatrix, Mul, Symbol

from sigmacheck._binding import bound_by, parts_of, substitute, varied_by
from sigmacheck.check.language.bundles import bundle
from sigmacheck.check.language.stand_ins.operators.action import (
    Action,
    Key,
    Vector,
    changed,
    is_gaussian,
    lowest,
    scalars_in,
)
from sigmacheck.check.language.stand_ins.operators.gaussians import Gaussian
from sigmacheck.check.language.stand_ins.operators.letters import (
    LINEAR,
    Bracket,
    Family,
    Letter,
    Mode,
    State,
    degree,
    is_operator,
)
from sigmacheck.check.language.stand_ins.operators.reading import words_in
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.matrix_functions import built
from sigmacheck.check.verdicts import Witness

MOST_STATES = 4096
HIGHEST_LEVEL = 100
# Twice the spin.
HIGHEST_SPIN = 12
_LEAST_LEVEL = 4
_MOST_LOW_STATES = 4


def linearly(expression: Expr, element: Callable[[Expr], Expr]) -> Expr:
    """Take numbers, sums, integrals and derivatives out of a linear function of an operator."""
    if expression.is_Add:
        return sympy.Add(*(linearly(term, element) for term in expression.args))
    factors = Mul.make_args(expression)
    scale = Mul(*(factor for factor in factors if not is_operator(factor)))
    operators = list(filter(is_operator, factors))
    place = next((k for k, factor in enumerate(operators) if _has_calculus(factor)), None)
    if place is None:
        return scale * element(Mul(*operators))
    before, node, after = Mul(*operators[:place]), operators[place], Mul(*operators[place + 1 :])
    if node.is_Add:
        return scale * sympy.Add(*(linearly(before * term * after, element) for term in node.args))
    if node.is_Pow and node.exp.is_Integer and node.exp > 1 and not node.base.is_Pow:
        before, node = before * node.base ** (node.exp - 1), node.base
        if node.is_Add or node.is_Mul:
            raise Unsupported(f"multiply out the power of {node}")
    if not isinstance(node, LINEAR):
        raise Unsupported(f"there is no method for a sum, an integral or a derivative within {node}")
    # The other factors are not summed or varied.
    own = {*bound_by(node), *varied_by(node)} & (before.free_symbols | after.free_symbols)
    held = {symbol: Dummy(symbol.name, **symbol.assumptions0) for symbol in own}
    body = linearly(substitute(before, held) * node.args[0] * substitute(after, held), element)
    return scale * substitute(
        node.func(body, *node.args[1:]), {twin: symbol for symbol, twin in held.items()}
    )


def _has_calculus(node: Basic) -> bool:
    return is_operator(node) and (isinstance(node, LINEAR) or any(map(_has_calculus, node.args)))


def _is_function(node: Basic) -> bool:
    is_product = node.is_Pow and node.exp.is_integer and node.exp.is_nonnegative
    return bool((node.is_Function or (node.is_Pow and not is_product)) and is_operator(node))


@cache
def _weight(*which: Any) -> acb:
    """Fixed numbers of about unit size, which are exact at any precision."""
    generator = random.Random(repr(which))
    return acb(generator.randrange(400, 900), generator.randrange(-700, 700)) / 1024


class Elements:
    """`indices` are the symbols that may stand in the name of a mode, by their own names."""

    is_general = False

    def __init__(self, sides: Sequence[Expr], indices: Mapping[str, Symbol]) -> None:
        whole = sympy.Tuple(*sides)
        parts, states = parts_of(whole), whole.atoms(State)
        modes = {letter.mode for letter in whole.atoms(Letter)}
        modes |= {
            (s.family, s.slot, "") for s in states if not any(m[:2] == (s.family, s.slot) for m in modes)
        }
        self.modes = sorted(modes)
        _refuse_ambiguous(self.modes, states)
        self._indices = {
            word: indices[word] for mode in modes for word in words_in(mode[2]) if word in indices
        }
        self._is_scalar = not any(map(is_operator, sides))
        is_dear = any(map(_has_calculus, sides))
        bosons = [mode for mode in modes if mode[0] is Family.BOSON]
        functions = [part for part in parts if _is_function(part) and any(degree(part, m) for m in bosons)]
        self._is_coherent = _has_a_roaming_bra(whole) or (not states and all(map(is_gaussian, functions)))
        # Whether a term may be of so high a degree that it gives zero on every state that is tried.
        self.may_miss_terms = False
        self._bases = [self._basis(mode, whole, is_dear) for mode in self.modes]
        if prod(map(len, self._bases)) > MOST_STATES:
            raise Unsupported(f"the operators act on too many states: the limit is {MOST_STATES}")
        self._vacuum = tuple(map(lowest, self.modes))
        raised = [
            changed(self._vacuum, k, (1, -1) if m[0] is Family.SPIN else 1) for k, m in enumerate(self.modes)
        ]
        self._low = [self._vacuum, *raised][: 1 if is_dear else _MOST_LOW_STATES]
        self._function = cache(self._new_function)

    def _basis(self, mode: Mode, whole: Basic, is_dear: bool) -> list[Any]:
        """The states of one mode that the generic ket is made of."""
        family = mode[0]
        if family in (Family.FERMION, Family.PAULI):
            return [0, 1]
        if family is Family.BOSON and self._is_coherent:
            return [0]
        labels = [s.labels[0] for s in whole.atoms(State) if s.family is family and s.labels[0].is_Rational]
        is_alone = sum(other[0] is family for other in self.modes) == 1
        if family is Family.SPIN:
            top = max(3, min(degree(whole, mode), HIGHEST_SPIN if is_alone else 6))
            self.may_miss_terms |= degree(whole, mode) > top
            spins = sorted({*range(1, top + 1), *(int(2 * j) for j in labels)})
            return [(j, m) for j in spins for m in range(-j, j + 1, 2)]
        top = min(max(_LEAST_LEVEL, degree(whole, mode) + 1), HIGHEST_LEVEL if is_alone else 8)
        self.may_miss_terms |= degree(whole, mode) > top
        # A function of the number may change its course at a number that stands in the claim.
        marks = [number + 1 for number in whole.atoms(sympy.Integer) if is_alone and not is_dear]
        higher = (int(level) for level in (*labels, *marks) if 0 <= level <= HIGHEST_LEVEL)
        return sorted({*range(top + 1), *higher})

    @property
    def scope(self) -> str:
        if self._is_scalar:
            return ""
        own = {
            family: [s for m, b in zip(self.modes, self._bases, strict=True) if m[0] is family for s in b]
            for family in Family
        }
        phrases = []
        if own[Family.BOSON]:
            phrases.append(
                "coherent states" if self._is_coherent else f"number states up to {max(own[Family.BOSON])}"
            )
        if own[Family.SPIN]:
            phrases.append(f"spins up to {sympy.Rational(max(own[Family.SPIN])[0], 2)}")
        return f"exact matrix elements for {' and '.join(phrases)}" if phrases else ""

    def column(self, side: Expr) -> Basic:
        """Its first entry is 1 for the identity, so that a number stays itself there."""
        side = self._with_numbers(side)
        if self._is_scalar and not is_operator(side):
            return side
        places = range(len(self._low) ** 2 + 1)
        return ImmutableMatrix([self._element(side, place, False) for place in places])

    def _with_numbers(self, expression: Expr) -> Expr:
        return expression.replace(Bracket, lambda inside: self._element(inside, 0, True))

    def _element(self, expression: Expr, place: int, is_bracket: bool) -> Expr:
        def element(operator: Expr) -> Expr:
            scalars = tuple(dict.fromkeys(scalars_in(operator)))
            return self._function(operator, scalars, is_bracket)(place, *scalars, *self._indices.values())

        if unknown := {letter.mode for letter in expression.atoms(Letter)} - set(self.modes):
            raise Unsupported(f"the claim has no mode {min(unknown)[2]}")
        return linearly(expression, element)

    def _new_function(self, operator: Expr, scalars: tuple[Expr, ...], is_bracket: bool) -> Any:
        def compute(*balls: acb) -> list[acb]:
            action = Action(
                self.modes, self._places(balls[len(scalars) :]), dict(zip(scalars, balls, strict=False))
            )
            low = self._low[: 1 if is_bracket else None]
            images = [action.apply(operator, {None: {key: acb(1)}}) for key in low]
            values = [self._component(action, key, image) for image in images for key in low]
            return (
                values
                if is_bracket
                else [*values, self._overlap(action, action.apply(operator, self._generic(action)))]
            )

        return bundle("Element", compute)

    def _places(self, values: Sequence[acb]) -> dict[Mode, int]:
        """Where their indices coincide, modes are one and the same."""
        known = dict(zip(self._indices, values, strict=True))

        def is_same(first: str, second: str) -> bool:
            a, b = (known.get(word, acb(int(word)) if word.isdecimal() else None) for word in (first, second))
            return first == second or (a is not None and b is not None and bool(a.overlaps(b)))

        def coincide(first: Mode, second: Mode) -> bool:
            a, b = words_in(first[2]), words_in(second[2])
            return first == second or (
                first[:2] == second[:2]
                and len(a) == len(b)
                and not known.keys().isdisjoint(a + b)
                and all(map(is_same, a, b))
            )

        return {
            mode: next(k for k, other in enumerate(self.modes) if coincide(mode, other))
            for mode in self.modes
        }

    def _component(self, action: Action, key: Key, vector: Vector) -> acb:
        for place, own in enumerate(key):
            vector = action.projected(place, own, vector)
        return sum((c for terms in vector.values() for c in terms.values()), acb(0))

    def _generic(self, action: Action) -> Vector:
        size = len(action.bosons) + 1
        form = built(
            size, size, lambda i, j: _weight("ket", min(i, j)) if i != j and size - 1 in (i, j) else 0
        )
        gaussian = Gaussian(form) if self._is_coherent and action.bosons else None
        return {gaussian: {key: _weight("ket", key) for key in product(*self._bases)}}

    def _overlap(self, action: Action, vector: Vector) -> acb:
        for place in action.bosons:
            vector = action.at(place, _weight("bra", place), vector)
        return sum((c * _weight("bra", key) for terms in vector.values() for key, c in terms.items()), acb(0))

    def described(self, witness: Witness) -> Witness:
        point = dict(witness.point)
        if (entry := point.pop("(entry)", None)) is None:
            return witness
        ket, bra = divmod(int(entry), len(self._low))
        names = ", ".join(f"{name or family}{slot}" for family, slot, name in self.modes)
        for role, place in (("bra", bra), ("ket", ket)):
            point[f"({role} of {names})"] = _text(self._low[place]) if ket < len(self._low) else "generic"
        return replace(witness, point=point)


def _text(key: Key) -> str:
    shown = [f"({own[0]}/2, {own[1]}/2)" if isinstance(own, tuple) else str(own) for own in key]
    return shown[0] if len(shown) == 1 else f"({', '.join(shown)})"


def _has_a_roaming_bra(whole: Basic) -> bool:
    """Whether a bra may miss every one of a few number states. Refuses those that would miss any ket."""
    parts = parts_of(whole, within=lambda part: not isinstance(part, Bracket))
    bras = [part for part in parts if isinstance(part, State) and part.is_bra and not part.is_coherent]
    sums = [part for part in parts if isinstance(part, sympy.Sum) and part.has(*bras)]
    summed = {index for each in sums for index in bound_by(each)}
    for each in sums:
        is_near = all(abs(number) < _LEAST_LEVEL for number in each.atoms(sympy.Integer))
        if not is_near or any(last != sympy.oo or first.free_symbols for _, first, last in each.limits):
            raise Unsupported("a sum over bras must be short, or run from a low state to infinity")
    labels = [(bra.family, bra.labels[0]) for bra in bras]
    if any(label.is_number and label > HIGHEST_LEVEL for _, label in labels):
        raise Unsupported(f"a bra is too high: the limit is {HIGHEST_LEVEL}")
    roaming = {family for family, label in labels if label.free_symbols - summed}
    if Family.SPIN in roaming or any(
        family is Family.SPIN and label.free_symbols for family, label in labels
    ):
        raise Unsupported("give the spin of a bra as a number")
    return Family.BOSON in roaming


def _refuse_ambiguous(modes: Sequence[Mode], states: set[State]) -> None:
    slots = {slot for _, slot, _ in modes}
    if any(other != slot and other.startswith(f"{slot}⊗") for slot, other in product(slots, slots)):
        raise Unsupported(
            "operators stand both inside and outside a TensorProduct, so their spaces are unclear"
        )
    if len({slot for family, slot, _ in modes if family is Family.FERMION}) > 1:
        raise Unsupported(
            "it is unclear whether fermions in a TensorProduct anticommute: name their modes instead"
        )
    for state in states:
        others = [mode for mode in modes if mode[1] == state.slot]
        is_vacuum = state.labels == (0,) and all(
            mode[0] is state.family is not Family.PAULI for mode in others
        )
        if (len(others) > 1 and not is_vacuum) or {each.slot for each in states} != slots:
            raise Unsupported("a bra or a ket does not say to which mode it belongs: use a TensorProduct")
