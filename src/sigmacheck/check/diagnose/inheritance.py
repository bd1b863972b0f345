"""Compare a false claim with what its premises give, to see which step made the error."""

from collections.abc import Sequence
from contextlib import suppress

from flint import ctx
from sympy import Expr, S

from sigmacheck.check.claims import Equation
from sigmacheck.check.diagnose import consequences
from sigmacheck.check.diagnose.multiplier import multiplier
from sigmacheck.check.language.points import typical
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Cost, Unresolved, Unsupported
from sigmacheck.check.numeric.closed_forms import closed_form
from sigmacheck.check.relations import relation
from sigmacheck.check.verdicts import Outcome, Step

_BITS = 288
# What a guess at a step may meet, if it is no meaningful expression.
_UNFIT = (Unsupported, Unresolved, TypeError, ValueError, LookupError)


def step(statement: Statement, premises: Sequence[Equation]) -> Step | None:
    derived = _derived(statement, premises)
    if derived is None:
        return None
    own = _compare(statement, derived, statement.rhs)
    if own.passed:
        return Step(adds_error=False, carries_error=True)
    earlier = _compare(statement, statement.lhs, derived)
    if own.witness is None or not (earlier.passed or earlier.witness):
        return None
    return Step(adds_error=True, carries_error=not earlier.passed)


def stray(statement: Statement, premises: Sequence[Equation]) -> Expr | None:
    """The factor that the claim's own step adds: its right side over what its premises give."""
    claim = statement.claim
    if (derived := _derived(statement, premises)) is not None:
        is_faithful = _compare(statement, derived, statement.rhs).passed
        return S.One if is_faithful else multiplier(statement, derived, quick=True)
    if claim.follows:
        return None
    lhs, rhs = map(statement.side, claim.corrected or (claim.lhs, claim.lhs))
    usable = lhs is statement.lhs and rhs is not lhs and _compare(statement, lhs, rhs).passed
    return multiplier(statement, rhs if usable else None, quick=True)


def _compare(statement: Statement, first: Side, second: Side) -> Outcome:
    if first is second:
        return Outcome("the same expression", passed=True)
    return relation(statement, first, second).refute(first, second, certain=True)


def _derived(statement: Statement, premises: Sequence[Equation]) -> Side | None:
    """The right side that the premises give. A guess at the step counts only if it explains the claim."""
    if statement.claim.derived is not None:
        return statement.side(statement.claim.derived)
    usable, printed = [], []
    for premise in premises:
        with suppress(Exception):  # a premise that cannot be built has its own verdict
            printed.append((statement.build(premise.lhs), statement.build(premise.rhs)))
            usable.append(premise)
    lhs = statement.build(statement.claim.lhs)
    known = {*lhs.free_symbols, *statement.build(statement.claim.rhs).free_symbols, *statement.claim.given}
    known |= {*statement.domain.free, *statement.domain.listed}
    for is_guess in (False, True):
        with suppress(*_UNFIT):
            carried, used = consequences.substituted(lhs, printed, loosely=is_guess)
            if used and carried.free_symbols <= known:
                derived, unused = statement.side(carried), [p for k, p in enumerate(usable) if k not in used]
                if _compare(statement, derived, statement.rhs).passed:
                    return derived
                if not is_guess and all(map(_seems_true, unused)):
                    return derived
    for left, right in (step for each in printed for step in consequences.operated_on(each, known)):
        with suppress(*_UNFIT):
            if (multiple := _multiple(statement, statement.side(left))) is not None:
                derived = statement.side(multiple * right)
                if _compare(statement, derived, statement.rhs).passed:
                    return derived
    return None


def _seems_true(premise: Equation) -> bool:
    statement = Statement(premise, premise.id)
    return _compare(statement, statement.lhs, statement.rhs).passed


def _multiple(statement: Statement, side: Side) -> Expr | None:
    """The plain number that the claim's left side is `side` times, if there is one."""
    if statement.lhs.stated.is_Matrix or side.cost() >= Cost.NESTED:
        return None
    point = typical(statement.domain, 1)[0]
    with ctx.workprec(_BITS):
        found = closed_form(statement.lhs.at(point, _BITS)[0] / side.at(point, _BITS)[0], 1e-16)
    is_so = (
        found is not None and _compare(statement, statement.lhs, statement.side(found * side.written)).passed
    )
    return found if is_so else None
