"""Propose a right side for a false claim: make guesses, the smallest edit first, and keep one that passes.

Every guess is screened against the left side's values at a few points, and then gets the claim's whole
check. The work is bounded by counts, so that a busy machine finds the same mend.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy
from flint import ctx
from sympy import Basic, Expr, Symbol
from sympy.core.cache import clear_cache

from sigmacheck.check.call_limit import OutOfBudget, budget
from sigmacheck.check.diagnose import edits, wording, worked_out
from sigmacheck.check.diagnose.edits import Knob
from sigmacheck.check.diagnose.solving import Dial, likely_values
from sigmacheck.check.diagnose.target import Approach, Bound, Target, order_term, target_of
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Cost

# Function calls for each kind of edit.
_CALLS = 700_000
_MOST_CHECKS = {Cost.QUADRATURE: 3, Cost.NESTED: 1}
_USUAL_CHECKS = 8
_MOST_SWAPS = 60
_MOST_FITS = 16
_MOST_TERMS_MENDED = 3


@dataclass(frozen=True)
class Mend:
    """`side` is None if the edit only gives the left side again, of which no check can fail."""

    side: Basic | None
    words: str


def mend(
    statement: Statement,
    passes: Callable[[Basic], bool],
    stray: Expr | None,
    refuted: Point | None,
    holds_in_part: bool,
) -> Mend | None:
    """`passes` is the claim's whole check of a right side, and `stray` is right side / left side, if known.

    A claim that `holds_in_part` most likely lacks a condition, so only a slip of the pen is mended.
    """
    clear_cache()  # what is left there would change the counts
    lhs, rhs = statement.lhs.written, statement.rhs.written
    checks = _MOST_CHECKS.get(max(statement.lhs.cost(), statement.rhs.cost()), _USUAL_CHECKS)
    tried: set[Basic | None] = {rhs, None}
    for guess in _guesses(statement, stray, refuted, holds_in_part):
        if guess.side == lhs:
            return Mend(None, guess.words)
        if guess.side not in tried and passes(guess.side):
            return guess
        tried.add(guess.side)
        if len(tried) - 2 >= checks:
            break
    return None


def _guesses(
    statement: Statement, stray: Expr | None, refuted: Point | None, holds_in_part: bool
) -> Iterator[Mend]:
    rhs = statement.rhs.written
    order = order_term(rhs)
    divided = [] if stray is None or order is not None else _bounded(_divided(statement, stray))
    if stray is not None and stray.is_number and not stray.has(sympy.exp):
        yield from divided
    target = target_of(statement, rhs, refuted)
    if isinstance(target, Approach):
        yield from _for_a_series(target, order, divided)
    elif isinstance(target, Bound):
        yield from _bounded(_tightest(target))
    else:
        yield from _for_an_equation(target, divided, holds_in_part and not statement.domain.unlisted_sizes)


def _for_an_equation(target: Target, divided: list[Mend], holds_in_part: bool) -> Iterator[Mend]:
    lhs, spots, probes = target.lhs.written, edits.places(target.body), target.probes
    differing = sum(probe.gap > 0 for probe in probes)
    if differing:
        for knobs in (edits.coefficients, edits.exponents):
            yield from _turned(target, knobs(spots))
    yield from divided
    if differing:
        yield from _turned(target, edits.shifts(spots))
    if holds_in_part or 2 * differing < len(probes):
        return
    if differing:
        yield from _turned(target, edits.shared(spots))
        yield from _bounded(_swapped(target, spots))
        yield from _bounded(_fitted(target, spots))
    for form in worked_out.closed_forms(lhs, target.body):
        if _bounded(filter(target.is_met_by, [form])) if probes else form.is_infinite:
            yield Mend(form, wording.rewritten(target.body, form) or wording.worked_out(form))


def _for_a_series(target: Approach, order: sympy.Order | None, divided: list[Mend]) -> Iterator[Mend]:
    """Each step mends the leading error. One that falls short is the start of the next."""
    first, words = target, []

    def closed(body: Basic) -> Basic:
        return body if order is None else edits.with_term(body, order)

    for _ in range(_MOST_TERMS_MENDED):
        spots = edits.places(target.body)
        if not (target.probes and target.probes[0].gap > 0):
            break
        steps = itertools.chain.from_iterable(
            search()
            for search in (
                lambda: _turned(target, edits.coefficients(spots)),  # noqa: B023
                lambda: _turned(target, edits.exponents(spots)),  # noqa: B023
                lambda: [] if words else divided,
                lambda: _bounded(_fitted(target, spots)),  # noqa: B023
            )
        )
        if (step := next(steps, None)) is None:
            break
        words.append(step.words)
        yield Mend(
            closed(step.side),
            wording.rewritten(first.body, step.side, first.variable) or ", and ".join(words),
        )
        target = Approach(target.statement, step.side, target.variable, target.limit)
    for form in worked_out.expansions(first.lhs.written, first.variable, first.limit, order):
        body = form.removeO()
        if _bounded(filter(first.is_met_by, [body])):
            yield Mend(
                form,
                wording.rewritten(first.body, body, first.variable) or wording.worked_out(form, "expands as"),
            )
    if order is not None:
        small = 1 / first.variable if first.limit.is_infinite else first.variable - first.limit
        for wider in (
            order.expr * sympy.log(1 / small if first.limit.is_infinite else small),
            order.expr / small,
        ):
            error = sympy.Order(wider, *order.args[1:])
            yield Mend(edits.with_term(first.body, error), f"the error is {error}, not {order}")


def _bounded(guesses: Iterable) -> list:  # type: ignore[type-arg]
    """Those that come within the budget, and before sympy raises anything."""
    found = []
    with suppress(OutOfBudget, Exception), budget(_CALLS):
        for guess in guesses:
            found.append(guess)
    return found


def _divided(statement: Statement, stray: Expr) -> Iterator[Mend]:
    rhs, factor = statement.rhs.written, sympy.powsimp(1 / stray)
    if stray.free_symbols <= _symbols(statement):
        factor = stray if (stray**2).simplify() == 1 else factor
        plain = edits.times(factor, rhs)
        yield Mend(min(plain, sympy.powsimp(plain), key=sympy.count_ops), wording.scaled(factor))


def _turned(target: Target, knobs: Iterable[Knob]) -> list[Mend]:
    """The simplest change first: a sign, and then the number that is shortest to write."""

    def search() -> Iterator[tuple[int, Mend]]:
        for knob in knobs:
            with suppress(Exception), ctx.workprec(target.bits):
                for value in itertools.islice(Dial(target, knob).settings(), 1):
                    yield _length(knob, value), Mend(knob.whole(value), wording.turned(knob, value))

    return [guess for _, guess in sorted(_bounded(search()), key=lambda pair: pair[0])]


def _length(knob: Knob, value: Expr) -> int:
    if value == -knob.now:
        return 0
    is_unwritten = knob.now == 1 and not knob.place.is_in(sympy.Add)
    has_turned = value.is_negative != knob.now.is_negative
    return len(str(abs(value))) + has_turned + 3 * is_unwritten + 10 * (not value.is_Rational)


def _fitted(target: Target, spots: list[edits.Place]) -> Iterator[Mend]:
    """A missing term, or a factor that one term lacks. The longest sum is the likeliest to lack a term."""
    sums = [place for place in spots if isinstance(place.node, sympy.Add)]
    roomy = [*sorted(sums, key=lambda place: -len(place.node.args)), *spots[:1]]
    knobs = [*edits.shifts(list({id(place): place for place in roomy}.values())), *edits.scales(spots)]
    if isinstance(target, Approach) and not isinstance(target.body, sympy.Add):
        knobs.insert(len(sums) + 1, edits.correction(spots[0]))
    found = []
    for knob in knobs[: _MOST_FITS * (target.cost < Cost.NESTED)]:
        with suppress(Exception), ctx.workprec(target.bits):
            for value in Dial(target, knob).products():
                if value.free_symbols <= _symbols(target.statement):
                    found.append(Mend(knob.whole(value), wording.turned(knob, value)))
        if found and isinstance(target, Approach):
            break
    yield from sorted(found, key=lambda guess: sympy.count_ops(guess.side))


def _swapped(target: Target, spots: list[edits.Place]) -> Iterator[Mend]:
    symbols = sorted(_symbols(target.statement), key=str)
    for place, new in itertools.islice(edits.swaps(spots, symbols), _MOST_SWAPS):
        with suppress(Exception):
            if target.is_met_by(whole := place.replaced(new)):
                yield Mend(whole, wording.replaced(place, new))
                return


def _tightest(target: Bound) -> Iterator[Mend]:
    """Many edits make a bound true. Only the one that gives away least says something."""
    spots, found = edits.places(target.body), []
    for knob in (*edits.coefficients(spots), *edits.exponents(spots)):
        with suppress(Exception), ctx.workprec(target.bits):
            dial = Dial(target, knob)
            loose = ((dial.looseness(value), knob, value) for value in likely_values(knob))
            found += [each for each in loose if each[0] is not None]
    for _, knob, value in sorted(found, key=lambda each: each[0] or 0)[:_USUAL_CHECKS]:
        if (whole := knob.whole(value)) != target.lhs.written:
            yield Mend(whole, wording.turned(knob, value))


def _symbols(statement: Statement) -> set[Symbol]:
    """Those that the writer knows, as opposed to those of stand-ins."""
    sides = (statement.lhs.written, statement.rhs.written, *statement.claim.given.values())
    return {symbol for side in sides for symbol in side.free_symbols if isinstance(symbol, Symbol)}
