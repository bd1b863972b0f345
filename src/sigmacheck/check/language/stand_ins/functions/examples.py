"""Build a random analytic function with given traits."""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Rational, S, Symbol, cos, erfc, exp, oo, pi, sin

from sigmacheck.check.language.domain import Amplitude
from sigmacheck.check.language.stand_ins.functions.traits import Symmetry, Traits
from sigmacheck.check.numeric.balls import Unsupported

_LARGEST_GROUP = 48


@dataclass(frozen=True)
class Needs:
    """What the claim's use of a function asks of its example."""

    terms: int
    # Whether the weights of the terms must be symbols, to be solved for or to be searched.
    is_adjustable: bool
    is_complex: bool
    # Whether it is followed to infinity, and in which arguments it may then end at any value.
    settles: bool
    open_slots: frozenset[int]


@dataclass(frozen=True)
class Example:
    value: Expr
    # If it settles: its limit in each argument, at oo and at -oo.
    ends: dict[tuple[int, Expr], Expr]


def example(name: str, traits: Traits, needs: Needs, generator: random.Random) -> Example:
    kind = {"positive": True} if traits.sign else {} if needs.is_complex else {"real": True}
    shapes = _Shapes(traits, generator)

    def weight(label: object) -> Expr:
        return (
            Amplitude(f"<{name}:{label}>", **kind) if needs.is_adjustable else shapes.weight(needs.is_complex)
        )

    make = shapes.dying if needs.settles else shapes.lasting
    value = sympy.Add(*(weight(k) * make() for k in range(needs.terms)))
    ends = {}
    for (slot, x), side in itertools.product(enumerate(traits.variables), (1, -1)) if needs.settles else ():
        end, sign = side * oo, traits.sign or 1
        free = weight(f"{slot}:{end}") * shapes.bell(without=x) if slot in needs.open_slots else S.Zero
        ends[slot, end] = traits.ends.get(end, traits.bound + sign * free)
        height = sign * (ends[slot, end] - traits.bound)
        if (height.is_extended_negative and traits.sign) or (height != 0 and traits.is_patterned):
            raise Unsupported(
                f"no example of {name} was found that ends at {ends[slot, end]} and meets the rest"
            )
        step = erfc(-side * (x - Rational(side, 7))) / 2
        value += step * (height if height.is_finite is not False else sympy.sign(height) * (1 + x**2))
    for slot, place in traits.zeros:
        gap = traits.variables[slot] - place
        value *= sin(pi * gap / traits.periods[slot][0]) ** 2 if slot in traits.periods else gap
    for slot, (period, factor) in traits.periods.items():
        x = traits.variables[slot]
        if factor == -1:
            value -= value.xreplace({x: x + period})
        elif factor != 1:
            value *= exp(_logarithm(factor) * x / period)
    group = _group(traits)
    value = sympy.Add(*(_mapped(value, traits.variables, each) for each in group)) / len(group)
    is_odd = any(each.factor != 1 for each in group) or any(f != 1 for _, f in traits.periods.values())
    if (traits.sign and (is_odd or traits.zeros)) or (traits.is_real and value.has(sympy.I)):
        raise Unsupported(f"no example of {name} was found that meets all that is assumed of it")
    return Example(traits.bound + (traits.sign or 1) * value, ends)


def _logarithm(factor: Expr) -> Expr:
    return factor.exp if isinstance(factor, exp) else sympy.log(factor)


class _Shapes:
    def __init__(self, traits: Traits, generator: random.Random) -> None:
        self._generator, self._is_positive = generator, bool(traits.sign)
        self._open = [x for slot, x in enumerate(traits.variables) if slot not in traits.periods]
        self._coordinates = list(self._open)
        for slot, (period, factor) in traits.periods.items():
            angle = (1 if factor == -1 else 2) * pi * traits.variables[slot] / period
            self._coordinates += [cos(angle), sin(angle)]

    def lasting(self) -> Expr:
        if self._is_positive:
            return exp(sin(self._line()) + self._line() / 4) + self._size() / 3
        return (
            sin(self._line()) * exp(self._line() / 4) + cos(self._line()) * self._line() / 3 + self._number()
        )

    def dying(self) -> Expr:
        if self._is_positive:
            return (1 + self._line() ** 2) * self.bell() + self._size() * self.bell()
        if len(self._coordinates) > len(self._open):
            return self.lasting() * self.bell()
        return self._line() * self.bell() + self._number() * self.bell()

    def weight(self, is_complex: bool) -> Expr:
        return (
            self._size() if self._is_positive else self._number() + sympy.I * self._number() * int(is_complex)
        )

    def bell(self, without: Symbol | None = None) -> Expr:
        return exp(
            -sympy.Add(*(self._size() / 2 * (x - self._number()) ** 2 for x in self._open if x != without))
        )

    def _line(self) -> Expr:
        return sympy.Add(self._number(), *(self._number() * x for x in self._coordinates))

    def _size(self) -> Rational:
        """Never 1, and seldom twice the same."""
        return Rational(self._generator.randrange(41, 140, 2), 100)

    def _number(self) -> Rational:
        return self._size() * self._generator.choice((1, -1))


def _mapped(value: Expr, variables: Sequence[Symbol], symmetry: Symmetry) -> Expr:
    """Conjugation acts on the weights and on i, so that the example stays analytic."""
    if symmetry.is_conjugate:
        weights = {each: sympy.conjugate(each) for each in value.atoms(Amplitude)}
        value = value.xreplace({**weights, sympy.I: -sympy.I})
    return symmetry.factor * value.xreplace(dict(zip(variables, symmetry.images, strict=True)))


def _group(traits: Traits) -> list[Symmetry]:
    """All that the symmetries generate. The mean over them has each one."""
    found = [Symmetry(traits.variables, S.One)]
    for first in found:
        for second in traits.symmetries:
            moves = dict(zip(traits.variables, first.images, strict=True))
            images = tuple(sympy.expand(image.xreplace(moves)) for image in second.images)
            factor = first.factor * (sympy.conjugate(second.factor) if first.is_conjugate else second.factor)
            if (product := Symmetry(images, factor, first.is_conjugate != second.is_conjugate)) not in found:
                found.append(product)
        if len(found) > _LARGEST_GROUP:
            raise Unsupported("no example was found of a function with these symmetries")
    return found
