"""Work out what earlier displays, as they are printed, give for the left side of a later one."""

from collections.abc import Iterator, Sequence
from functools import cache

import sympy
from sympy import Basic, Dummy, Expr, S, Symbol, Wild

from sigmacheck._binding import bound_by, is_node, parts_of, substitute
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.numeric.exact import CALCULUS

# The left and the right side of a premise.
Printed = tuple[Basic, Basic]

_MOST_SYMBOLS = 4
_CALLS_TO_MATCH = 150_000


def substituted(lhs: Basic, premises: Sequence[Printed], loosely: bool = False) -> tuple[Basic, set[int]]:
    """`lhs` with each premise put in wherever it fits, and which ones did.

    An integral or the like fits for any values of its symbols. `loosely`, so does a function such as sin 2x.
    """
    rules = [
        (index, rule) for index, premise in enumerate(premises) for rule in (premise, *_for_its_core(premise))
    ]
    used: set[int] = set()

    @cache
    def visit(part: Basic) -> Basic:
        is_open = _is_core(part) or (loosely and isinstance(part, sympy.Function))
        for fit in (_as_it_stands, _as_an_instance)[: 1 + is_open]:
            for index, (pattern, value) in rules:
                if (found := fit(part, pattern, value)) is not None:
                    used.add(index)
                    return found
        arguments = list(map(visit, part.args))
        return part if arguments == list(part.args) else part.func(*arguments)

    return visit(lhs), used


def operated_on(premise: Printed, known: set[Basic]) -> Iterator[Printed]:
    """What a usual step makes of both sides: nothing or a derivative, perhaps at a special value."""
    if any(side.is_Matrix or not side.is_commutative for side in premise):
        return
    symbols = sorted((s for s in premise[0].free_symbols if isinstance(s, Symbol)), key=str)[:_MOST_SYMBOLS]
    steps = [premise]
    for symbol in (each for each in symbols if not each.is_integer):
        steps += [
            (sympy.Derivative(premise[0], symbol, k), sympy.Derivative(premise[1], symbol, k)) for k in (1, 2)
        ]
    for left, right in steps:
        lost = sorted(sympy.Tuple(left, right).free_symbols - known, key=str)
        if not lost:
            yield left, right
        elif len(lost) == 1 and isinstance(lost[0], Symbol):
            for value in (S.One, S.Zero):
                yield substitute(left, {lost[0]: value}), substitute(right, {lost[0]: value})


def _is_core(part: Basic) -> bool:
    """Whether a part is one that a display would be about, and not plain algebra."""
    return isinstance(part, CALCULUS) or is_node(part)


def _for_its_core(premise: Printed) -> Iterator[Printed]:
    """2 ∫ f + 1 = r also gives ∫ f."""
    left, right = premise
    if left.is_Matrix or not isinstance(left, (sympy.Add, sympy.Mul)):
        return
    cores = [part for part in parts_of(left, lambda p: p.is_Add or p.is_Mul) if _is_core(part)]
    if len(cores) == 1 and left.is_commutative:
        marked = left.xreplace({cores[0]: (mark := Dummy())})
        if not (slope := marked.diff(mark)).has(mark) and slope != 0:
            yield cores[0], (right - marked.xreplace({mark: S.Zero})) / slope


def _as_it_stands(part: Basic, pattern: Basic, value: Basic) -> Basic | None:
    return value if part == pattern else None


def _as_an_instance(part: Basic, pattern: Basic, value: Basic) -> Basic | None:
    if type(part) is not type(pattern):
        return None
    own, other = bound_by(pattern), bound_by(part)
    symbols = [symbol for symbol in pattern.free_symbols if isinstance(symbol, Symbol)]
    if len(own) != len(other) or set(other) & set(symbols) or set(own) & set(symbols):
        return None

    def matched() -> Expr | None:
        wilds = {symbol: Wild(symbol.name, exclude=other) for symbol in symbols}
        renamed = pattern.xreplace(dict(zip(own, other, strict=True)))
        found = renamed.xreplace(wilds).matches(part)
        if found is None or len(found) < len(wilds):
            return None
        values = {symbol: found[wild] for symbol, wild in wilds.items()}
        return substitute(value, values) if substitute(renamed, values) == part else None

    return attempt(matched, _CALLS_TO_MATCH)
