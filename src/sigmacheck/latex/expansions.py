"""Approximations: in which limit, if any, one side tends to the other, and how closely."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import mpmath
import sympy
from sympy import Basic, Expr, Symbol, oo

from sigmacheck.latex.attempts import Case, Sides
from sigmacheck.latex.nodes import BIG_O, BINDERS, Meaningless, is_matrix, is_remainder, labels_in
from sigmacheck.latex.probe import precisely
from sigmacheck.latex.prose import trees_of
from sigmacheck.latex.readings import Reading
from sigmacheck.latex.slips import simple_number, usual_settings
from sigmacheck.latex.translate import DIAL, Edit, Translator
from sigmacheck.latex.tree import Node, joined

_DIGITS = 320
_MOST_VARIABLES = 5


@dataclass(frozen=True)
class Approach:
    variable: Symbol
    target: Expr
    is_stated: bool

    def __str__(self) -> str:
        return f"{self.variable} → {'∞' if self.target == oo else self.target}"


def remainders(sides: Sides) -> list[Symbol]:
    return sorted((s for s in sides.left.free_symbols | sides.right.free_symbols if is_remainder(s)), key=str)


def truncated(sides: Sides) -> tuple[Basic, Basic]:
    """The sides without what O() and dots stand for."""
    nothing = dict.fromkeys(remainders(sides), sympy.S.Zero)
    return sides.left.xreplace(nothing), sides.right.xreplace(nothing)


def approaches(case: Case, sides: Sides) -> Iterator[Approach]:
    """The possible limits. If the display's own sentence says what is small, only those that make it so."""
    own = {symbol.name for side in truncated(sides) for symbol in side.free_symbols}
    smalls = [each for each in _said_to_be_small(case) if each.free_symbols and labels_in(each) <= own]
    note = case.link.relation.note if case.link.relation else None
    for approach in possible_approaches(case, sides):
        if not smalls or note and approach.is_stated:
            yield approach
        elif any(
            small.subs(Symbol(each.variable.name), each.target) == 0
            for each in (approach, *_equivalents(sides, approach))
            for small in smalls
        ):
            yield replace(approach, is_stated=True)


def _equivalents(sides: Sides, approach: Approach) -> Iterator[Approach]:
    """Where only ε/T occurs, ε → ∞ is the same limit as T → 0."""
    (left, right), x = truncated(sides), approach.variable
    for y in (left.free_symbols | right.free_symbols) - {x} if approach.target in (0, oo) else ():
        if all(side.xreplace({x: 2 * x, y: 2 * y}) == side for side in (left, right)):
            yield Approach(y, oo if approach.target == 0 else sympy.S.Zero, False)


def _said_to_be_small(case: Case) -> Iterator[Expr]:
    context = case.link.context
    chains = [*context.declared, *(chain for chain in context.formula.chains if chain.is_condition)]
    for passage, text in context.sentence:
        chains += passage.chains_in(text)
        yield from (Symbol(name) ** (1 if is_small else -1) for name, is_small in passage.extremes(text))
    for chain in (each for each in chains if len(trees_of(each)) == len(each.members)):
        for relation, (first, second) in zip(chain.relations, pairwise(trees_of(chain)), strict=False):
            if relation.text in (r"\ll", r"\gg"):
                with suppress(Meaningless):
                    a, b = Translator(case.scene, Reading()).sides(first, second)
                    if not (is_matrix(a) or is_matrix(b)):
                        yield a / b if relation.text == r"\ll" else b / a
            elif limit := case.limit_in(
                joined("statement", [first, Node("relation", relation.text), second])
            ):
                yield 1 / limit[0] if limit[1].is_infinite else limit[0] - limit[1]


def possible_approaches(case: Case, sides: Sides) -> Iterator[Approach]:
    """The limits that the document states, and then those of each symbol to 0 and to infinity."""
    left, right = truncated(sides)
    symbols = {symbol.name: symbol for symbol in sorted(left.free_symbols | right.free_symbols, key=str)}
    if is_matrix(left) or any(side.has(sympy.Limit, sympy.Piecewise) for side in (left, right)):
        return
    note = case.link.relation.note if case.link.relation else None
    notes = list(note.items) if note else []
    for chain in case.link.context.conditions:
        if len(chain.relations) == 1:
            notes.append(
                joined(
                    "statement",
                    [trees_of(chain)[0], Node("relation", chain.relations[0].text), trees_of(chain)[1]],
                )
            )
    limits = filter(None, map(case.limit_in, notes))
    stated = list(dict.fromkeys((symbols[x.name], target) for x, target in limits if x.name in symbols))
    yield from (Approach(x, target, True) for x, target in stated)
    if (note and stated) or left.has(*BINDERS) and len(symbols) > 2:
        return
    for x in list(symbols.values())[:_MOST_VARIABLES]:
        kind = case.kind_of(x.name)
        targets = [] if kind in ("sign", "complex") else [oo] if kind == "integer" else [sympy.S.Zero, oo]
        yield from (Approach(x, target, False) for target in targets if (x, target) not in stated)


class Expansion:
    """Two sides near one limit."""

    def __init__(self, case: Case, sides: Sides, approach: Approach) -> None:
        self._case, self._sides, self.approach = case, sides, approach
        self.left, self.right = truncated(sides)

    def _near(self, expression: Basic, **fixed: complex) -> list[Any]:
        """Its values at two places, the second nearer to the limit."""
        x, target = self.approach.variable, self.approach.target
        point = {
            s: fixed.get("dial", 0) if s.name == DIAL.name else complex(self._sides.sample.of(s)[0])
            for s in expression.free_symbols
        }
        with mpmath.workdps(_DIGITS if target.is_infinite else _DIGITS // 3):
            if target.is_infinite:
                places = [int(sympy.sign(target)) * mpmath.mpf(far) for far in (40, 160)]
            else:
                places = [
                    precisely(target, {}) + mpmath.mpf(10) ** -digits
                    for digits in (3, 6 if expression.has(*BINDERS) else 9)
                ]
            return [precisely(expression, {**point, x: place}) for place in places]

    def _errors(self, scale: Expr) -> list[Any]:
        pairs = zip(self._near(self.left - self.right), self._near(scale), strict=True)
        return [abs(gap / size) if size != 0 else mpmath.nan for gap, size in pairs]

    def _vanishes(self, scale: Expr) -> bool:
        far, near = self._errors(scale)
        return bool(near < 0.8 * far and (near < 0.3 or near < far / 3))

    def _sized(self, terms: list[Expr], pick: Callable[..., Expr]) -> Expr:
        sizes = {term: abs(self._near(term)[1]) for term in terms}
        return pick(sizes, key=lambda term: sizes[term] if sizes[term] == sizes[term] else 0)

    def leading(self) -> dict[str, Any] | None:
        """If the ratio of the sides tends to 1, the arguments that state that."""
        return self._stated(None, 0) if self._vanishes(self.right) else None

    def through_last_term(self) -> dict[str, Any] | None:
        """The same, if the sides differ by no more than what is left out."""
        if rests := remainders(self._sides):
            gap, nothing = self._sides.left - self._sides.right, dict.fromkeys(rests, sympy.S.Zero)
            scales = {gap.diff(rest).xreplace(nothing): rest for rest in rests}
            scale = self._sized(list(scales), max)
            if self.approach.variable not in scale.free_symbols and not scales[scale].name.startswith(BIG_O):
                return self._stated(scale, 0) if self._vanishes(scale) and self.leading() else None
            if scales[scale].name.startswith(BIG_O):
                far, near = self._errors(scale)
                x, target = self.approach.variable, self.approach.target
                is_small = self._is_small(scale)
                return (
                    self._stated(scale * (x if target.is_infinite else 1 / (x - target)), 1)
                    if near < 1.5 * far and is_small
                    else None
                )
        else:
            scale = self._sized(self.terms, min)
        return self._stated(scale, 0) if self._vanishes(scale) and (not rests or self.leading()) else None

    def is_met_by(self, mended: Sides) -> bool:
        """Whether other sides agree through their last term in the same limit."""
        return Expansion(self._case, mended, self.approach).through_last_term() is not None

    def omits_less(self) -> bool:
        """Whether what is left out is smaller in this limit than every term that is kept."""
        left_out = (self._sides.left - self._sides.right) - (self.left - self.right)
        left_out = left_out.xreplace(dict.fromkeys(remainders(self._sides), sympy.S.One))
        pairs = zip(self._near(left_out), self._near(self._sized(self.terms, min)), strict=True)
        far, near = (abs(size / kept) if kept != 0 else mpmath.nan for size, kept in pairs)
        return bool(near < far / 2)

    def _is_small(self, scale: Expr) -> bool:
        """O(x²) speaks of small x, and not of large."""
        pairs = zip(
            self._near(scale), self._near(self.right if self.right != 0 else sympy.S.One), strict=True
        )
        far, near = (abs(size / whole) if whole != 0 else mpmath.nan for size, whole in pairs)
        return bool(near < far)

    @property
    def terms(self) -> list[Expr]:
        return list(sympy.Add.make_args(sympy.expand_mul(self.right, deep=False)))

    def _stated(self, scale: Expr | None, order: int) -> dict[str, Any]:
        return {
            "variable": self.approach.variable,
            "target": self.approach.target,
            "order": float(order),
            "relative_to": scale,
        }

    def failing(self) -> dict[str, Any] | None:
        """The arguments of a claim about the last term, for the checker to refute."""
        rests = remainders(self._sides)
        gap = self._sides.left - self._sides.right
        scales = [gap.diff(rest).xreplace(dict.fromkeys(rests, sympy.S.Zero)) for rest in rests]
        if any(rest.name.startswith(BIG_O) for rest in rests):
            x, target = self.approach.variable, self.approach.target
            return self._stated(self._sized(scales, max) * (x if target.is_infinite else 1 / (x - target)), 1)
        return self._stated(self._sized(scales, max) if rests else self._sized(self.terms, min), 0)

    def settings(self, dialled: Sides, edit: Edit) -> list[Expr]:
        left, right = truncated(dialled)
        one, three = (self._near(left - right, dial=setting)[1] for setting in (1, 3))
        root = (
            simple_number(complex(1 - 2 * one / (three - one)), 1e-5)
            if three != one and edit.how == "scale"
            else None
        )
        return [
            *[root] * (root is not None and root != 1),
            *usual_settings(edit)[: 2 if edit.how != "power" else 0],
        ]
