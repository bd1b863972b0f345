"""Likely slips in a script that do not stop its claims from being checked."""

import linecache
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import acb, ctx
from sympy import Basic, E, Expr, Float, Function, MatrixExpr, preorder_traversal

from sigmacheck.check.arguments import TwoValues
from sigmacheck.check.claims import Claim, Equation
from sigmacheck.check.language.floats import ROUNDED_DIGITS, exact_where_meant, has_rounded_float
from sigmacheck.check.numeric.closed_forms import closed_form
from sigmacheck.check.size import room
from sigmacheck.check.transport import is_from_library

_LONGEST_FORM = 16


@room()
def advice(claims: Sequence[Claim]) -> list[str]:
    """One line for each slip in the claims of one display, with its place."""
    lines = []
    first_uses: dict[str, Claim] = {}
    for claim in claims:
        first = first_uses.setdefault(claim.part, claim)
        if first.line != claim.line:
            lines.append(
                f"{claim.source}: id {claim.id} is also on line {first.line}, and the two share one verdict. "
                f"If that is meant, name their parts: {claim.id}#a, {claim.id}#b"
            )
        lines += [
            f"{claim.source}: {remark}"
            for remark in (*_floats(claim), *_eulers_number(claim), *_misreadings(claim))
        ]
    return list(dict.fromkeys(lines))


def warn(claims: Sequence[Claim], stacklevel: int = 1) -> None:
    """Raise a warning for each slip that could get a verdict on something other than what was meant."""
    with room():
        lines = [f"{claim.source}: {remark}" for claim in claims for remark in _misreadings(claim)]
    for line in dict.fromkeys(lines):
        warnings.warn(line, stacklevel=stacklevel + 1)


def _misreadings(claim: Claim) -> Iterator[str]:
    if isinstance(claim, Equation):
        yield from _lists_like_intervals(claim)
        yield from _hidden_state(claim)


def _expressions(claim: Equation) -> list[Basic]:
    return [side for side in (*claim.sides, *claim.given.values()) if isinstance(side, Basic)]


def _lists_like_intervals(claim: Equation) -> Iterator[str]:
    """Two integers are a usual choice of cases, and no interval is written from high to low."""
    for symbol, values in claim.where.items():
        if not (isinstance(values, TwoValues) and len(values) == 2) or symbol.is_integer:
            continue
        low, high = values
        is_deferred = not all(isinstance(side, Basic) for side in claim.sides)
        is_used = is_deferred or any(side.has(symbol) for side in _expressions(claim))
        if is_used and low.is_extended_real and (high - low).is_extended_positive:
            yield (
                f"where[{symbol}] = [{low}, {high}] is two points, not an interval. "
                f"Write ({low}, {high}) for the interval, or [{high}, {low}] if the two points are meant"
            )


def _hidden_state(claim: Equation) -> Iterator[str]:
    for side in _expressions(claim):
        for node in preorder_traversal(side):
            for name in getattr(node, "__dict__", ()) if _is_plain_subclass(type(node)) else ():
                if name != "nargs" and not name.startswith("is_") and not _is_cached(type(node), name):
                    yield (
                        f"{type(node).__name__} keeps {name} outside its args, so sympy may lose it, "
                        "or take two such objects for the same. Make it one of the args"
                    )


def _is_plain_subclass(kind: type) -> bool:
    """A script's class, on a base that keeps nothing in the object's dict but `nargs` and assumptions."""
    base = next(filter(is_from_library, kind.__mro__), kind)
    return base is not kind and (base in (Expr, Function, MatrixExpr) or hasattr(base, "unfold"))


def _is_cached(kind: type, name: str) -> bool:
    members = (getattr(kind, each, None) for each in (name, name.removeprefix("_")))
    return any(isinstance(member, (property, cached_property)) for member in members)


def _eulers_number(claim: Claim) -> Iterator[str]:
    """After `from sympy import *`, an energy E that was never declared is silently 2.718."""
    if not isinstance(claim, Equation) or not any(side.has(E) for side in _expressions(claim)):
        return
    script, line = "".join(linecache.getlines(claim.script)), linecache.getline(claim.script, claim.line)
    is_declared = any(str(symbol) == "E" for side in _expressions(claim) for symbol in side.free_symbols)
    if (
        "from sympy import *" in script
        and re.search(r"(?<![\w.\"'])E\b(?!\s*\*\*)", line)
        and not is_declared
    ):
        yield 'E is Euler\'s number here. For an energy, declare E = Symbol("E"); or else write exp(1)'


def _meant(number: Float) -> str:
    """What a float such as math.pi or np.sqrt(2) was before it was rounded."""
    with ctx.workprec(128):
        form = closed_form(acb(float(number)), 10.0 ** -(ROUNDED_DIGITS + 3))
    return f": write sympy's {form} if that is meant" if form and len(str(form)) <= _LONGEST_FORM else ""


def _floats(claim: Claim) -> Iterator[str]:
    if not isinstance(claim, Equation):
        return
    for number in sorted({x for side in _expressions(claim) for x in side.atoms(Float)})[:3]:
        if has_rounded_float(number):
            remark = f"is trusted to {ROUNDED_DIGITS} digits only, so there is no proof"
            yield f"the float {number} {remark}{_meant(number)}"
        else:
            exact = exact_where_meant(number)
            written = exact if exact.is_Integer else f"Rational({exact.p}, {exact.q})"
            yield f"the float {float(number):.15g} is read as {exact}: write {written} if that is meant"
