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
from sigmacheck.check.claims import Asymptotic, Inequality
from sigmacheck.check.diagnose import edits, wording, worked_out
from sigmacheck.check.diagnose.edits import Knob
from sigmacheck.check.diagnose.solving import Dial, likely_values
from sigmacheck.check.diagnose.target import Approach, Bound, Target
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Cost

# Function calls for each kind of edit.
_CALLS = 700_000
_MOST_CHECKS = {Cost.QUADRATURE: 3, Cost.NESTED: 1}
_USUAL_CHECKS = 8
_MOST_SWAPS = 60
_MOST_FITS = 16
_LOOSEST = 0.05
_MOST_TERMS_MENDED = 3


@dataclass(frozen=True)
class Mend:
    """`side` is None if the mend is no new right side, or is the left side again, which no check can pass."""

    side: Basic | None
    words: str


def mend(
    statement: Statement,
    passes: Callable[[Basic, Basic], bool],
    stray: Expr | None,
    refuted: Point | None,
    holds_in_part: bool,
) -> Mend | None:
    """`passes` is the claim's whole check of two sides, and `stray` is right side / left side, if known.

    A claim that `holds_in_part` most likely lacks a condition, so only a slip of the pen is mended.
    """
    clear_cache()  # what is left there would change the counts
    lhs, rhs = statement.lhs.written, statement.rhs.written
    if isinstance(statement.claim, Inequality) and passes(rhs, lhs):
        return Mend(None, "turn the inequality round")
    checks = _MOST_CHECKS.get(max(statement.lhs.cost(), statement.rhs.cost()), _USUAL_CHECKS)
    tried: set[Basic | None] = {rhs, None}
    for guess in _guesses(statement, stray, refuted, holds_in_part):
        if guess.side == lhs:
            return Mend(None, guess.words)
        if guess.side not in tried and passes(lhs, guess.side):
            return guess
        tried.add(guess.side)
        if len(tried) - 2 >= checks:
            break
    return None


def _guesses(
    statement: Statement, stray: Expr | None, refuted: Point | None, holds_in_part: bool
) -> Iterator[Mend]:
    claim, rhs = statement.claim, statement.rhs.written
    orders = sorted(sympy.Tuple(rhs, statement.lhs.written).atoms(sympy.Order), key=str)
    divided = [] if stray is None or orders else _bounded(_divided(statement, stray))
    # A factor is more often born in an exponent, or in a fraction that the writer's own form keeps apart.
    is_plain = stray is not None and stray.is_number and not stray.has(sympy.exp)
    if is_plain and edits.is_as_sympy_writes_it(rhs):
        yield from divided
    if orders:
        yield from _for_a_remainder(statement, orders)
    elif isinstance(claim, Asymptotic):
        for is_slow in (False, True)[: 1 + (claim.order == 0)]:
            target = Approach(statement, rhs, claim.variable, claim.target, is_slow)
            yield from _term_by_term(target, divided, is_slow)
        yield from _expanded(target, None)
    elif isinstance(claim, Inequality):
        yield from _bounded(_tightest(Bound(statement, rhs, refuted)))
    else:
        # A claim about matrices that holds at size 1 lacks no condition.
        holds_in_part = holds_in_part and not statement.domain.unlisted_sizes
        yield from _for_an_equation(Target(statement, rhs, refuted), divided, holds_in_part)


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


def _for_a_remainder(statement: Statement, orders: list[sympy.Order]) -> Iterator[Mend]:
    """A coefficient is mended if it can be. Only then is the O() itself made wider."""
    rhs, order = statement.rhs.written, orders[0]
    held = {each: edits.Held(str(each)) for each in orders}
    variable, limit = order.variables[0], order.point[0]
    target = Approach(statement, edits.substituted(rhs, held), variable, limit, is_slow=False)
    for step in _term_by_term(target, [], is_slow=False):
        yield Mend(edits.substituted(step.side, {mark: each for each, mark in held.items()}), step.words)
    if len(orders) > 1 or not rhs.has(order):
        return
    if order in sympy.Add.make_args(rhs):
        yield from _expanded(target, order)
    near = variable if limit.is_infinite else variable - limit
    for widening in (sympy.log(near), near if limit.is_infinite else 1 / near):
        wider = sympy.Order(order.expr * widening, *order.args[1:])
        yield Mend(rhs.xreplace({order: wider}), f"the error is {wider}, not {order}")


def _term_by_term(target: Approach, divided: list[Mend], is_slow: bool) -> Iterator[Mend]:
    """Each step mends the leading error. One that falls short is the start of the next."""
    written = target.body
    words: list[str] = []
    while len(words) < _MOST_TERMS_MENDED and target.probes and target.probes[0].gap > 0:
        spots = edits.places(target.body)
        steps = (
            _turned(target, edits.coefficients(spots))
            or _turned(target, edits.exponents(spots))
            or (not words and divided)
            or _bounded(_fitted(target, spots))
        )
        if not steps:
            return
        body = steps[0].side
        words.append(steps[0].words)
        yield Mend(body, wording.rewritten(written, body, target.variable) or ", and ".join(words))
        target = Approach(target.statement, body, target.variable, target.limit, is_slow)


def _expanded(target: Approach, order: sympy.Order | None) -> Iterator[Mend]:
    written = target.side(target.body).written
    for body in worked_out.expansions(target.lhs.written, target.variable, target.limit, order):
        if _bounded(filter(target.is_met_by, [body])):
            form = body if order is None else body + order
            words = wording.rewritten(written, body, target.variable)
            yield Mend(form, words or wording.worked_out(form, "expands as"))


def _bounded(guesses: Iterable) -> list:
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
        side = min(plain, sympy.powsimp(plain), key=sympy.count_ops)
        yield Mend(side, f"the right side should be {side}" if rhs.is_Number else wording.scaled(factor))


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
    """Many edits make a bound true. Only one that nearly touches the smaller side says something."""
    spots, found = edits.places(target.body), []
    for knob in (*edits.coefficients(spots), *edits.exponents(spots)):
        with suppress(Exception), ctx.workprec(target.bits):
            dial = Dial(target, knob)
            loose = ((dial.looseness(value), knob, value) for value in likely_values(knob) if value)
            found += [each for each in loose if each[0] is not None and each[0] < _LOOSEST]
    for _, knob, value in sorted(found, key=lambda each: each[0] or 0)[:_USUAL_CHECKS]:
        if (whole := knob.whole(value)) != target.lhs.written:
            yield Mend(whole, wording.turned(knob, value))


def _symbols(statement: Statement) -> set[Symbol]:
    """Those that the writer knows, as opposed to those of stand-ins."""
    sides = (statement.lhs.written, statement.rhs.written, *statement.claim.given.values())
    return {symbol for side in sides for symbol in side.free_symbols if isinstance(symbol, Symbol)}
