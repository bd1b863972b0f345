"""Dots in a sum or a product."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.latex.nodes import LITTLE_O, entrywise, is_matrix
from sigmacheck.latex.tree import Node

if TYPE_CHECKING:
    from sigmacheck.latex.translate import Run, Translator

_INDEX = Symbol("k''")


def remainder(dots: Node, last_term: Basic) -> Basic:
    """Trailing dots stand for something that is smaller than the term before them."""
    return entrywise(lambda entry: Symbol(f"{LITTLE_O}{dots.start}") * entry, last_term)


def summed(translator: "Translator", terms: Sequence[Node]) -> Basic | None:
    """1 + 2 + … + n, and 1 + 1/4 + 1/9 + … . None if there are no dots, or if they may end an expansion."""
    places = [k for k, term in enumerate(terms) if [factor.kind for factor in term.children] == ["dots"]]
    if not places:
        return None
    values = [translator.signed(term) for k, term in enumerate(terms) if k not in places]
    first, last = values[: places[0]], values[places[0] :]
    if len(places) == 1 and first and not any(map(is_matrix, values)):
        if last and (found := _finite(translator, sympy.Sum, first, last)) is not None:
            return found
        if (
            not last
            and all(value.is_number for value in first)
            and (term := _general_term(first)) is not None
        ):
            translator.remarks.has_operation = True
            return sympy.Sum(term, (_INDEX, 0, sympy.oo))
    if places == [len(terms) - 1] and first and not all(value.is_number for value in first):
        return None
    return translator.symbol_for(
        " ".join(term.spelling for term in terms), "dots that follow no plain pattern"
    )


def multiplied(translator: "Translator", factors: "Run") -> tuple[Basic] | None:
    """n(n - 1) … 2·1, or any other product with dots among its own factors."""
    plain = [factor for factor in factors if factor.kind != "times"]
    places = [k for k, factor in enumerate(plain) if factor.kind == "dots"]
    if not places or any(factor.base.kind == "big" for factor in plain[: places[0]]):
        return None
    is_simple = len(places) == 1 and all(
        f.base.kind in ("number", "letter", "fence", "frac", "dots") for f in plain
    )
    if is_simple and 0 < places[0] < len(plain) - 1:
        values = [translator.run([factor]) for factor in plain if factor.kind != "dots"]
        first, last = values[: places[0]], values[places[0] :]
        if not any(is_matrix(value) or not value.is_commutative for value in values):
            for ends in ((first, last), (last[::-1], first[::-1])):
                if (found := _finite(translator, sympy.Product, *ends)) is not None:
                    return (found,)
    return (
        translator.symbol_for(
            " ".join(factor.spelling for factor in factors), "dots that follow no plain pattern"
        ),
    )


def _finite(translator: "Translator", node: type, first: list[Expr], last: list[Expr]) -> Expr | None:
    """The last term is the general one, if with small values of one of its symbols it gives the
    first ones.
    """
    if len(first) + len(last) < 3:
        return None
    for count in sorted(
        last[-1].free_symbols - set().union(*(value.free_symbols for value in first)), key=str
    ):
        for start in range(-1, 4):
            expected = [last[-1].subs(count, start + k) for k in range(len(first))]
            expected += [last[-1].subs(count, count - k) for k in reversed(range(len(last)))]
            if all(sympy.expand(a - b) == 0 for a, b in zip(expected, [*first, *last], strict=True)):
                translator.integers.add(count.name)
                translator.remarks.has_operation = True
                return node(last[-1].subs(count, _INDEX), (_INDEX, start, count))
    return None


def _general_term(numbers: list[Expr]) -> Expr | None:
    """Of a geometric series, or of one in the powers of 1/(a + bk), whose signs may alternate."""
    if len(numbers) < 3 or not all(number.is_Rational and number != 0 for number in numbers):
        return None
    sign = sympy.sign(numbers[1] / numbers[0])
    guesses = [
        numbers[0] * (numbers[1] / numbers[0]) ** _INDEX,
        numbers[0] * sign**_INDEX / sympy.factorial(_INDEX),
    ]
    for power in (1, 2, 3, 4):
        step = sympy.root(abs(numbers[0] / numbers[1]), power) - 1
        guesses.append(numbers[0] * sign**_INDEX / (1 + step * _INDEX) ** power)
    return next(
        (g for g in guesses if all(g.subs(_INDEX, k) == number for k, number in enumerate(numbers))), None
    )
