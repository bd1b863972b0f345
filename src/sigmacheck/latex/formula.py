"""One formula by itself, as `Derivation.latex` states it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import sympy
from sympy import Basic, Symbol

from sigmacheck.latex.attempts import SYMPY_ERRORS, Case, Sides
from sigmacheck.latex.context import EQUAL, Contexts, Link, links_of
from sigmacheck.latex.displays import document_of
from sigmacheck.latex.nodes import Meaningless, is_remainder
from sigmacheck.latex.readings import readings
from sigmacheck.latex.sources import Source
from sigmacheck.latex.tree import Unread
from sigmacheck.latex.trials import Wording, identifier


def equations_in(
    id: str, text: str, symbols: Sequence[Symbol]
) -> list[tuple[Basic, Basic, dict[Symbol, list[int]], str]]:
    """For each link its sides, the values of ±, and how it was read.

    `symbols` are the caller's own, which take the place of those with the same names.
    """
    if not isinstance(text, str):
        raise ValueError(f"claim {id}: the formula is a string of LaTeX, not {text!r}")
    body = text.strip().strip("$")
    document = document_of(Source(Path("formula"), rf"\[ {body} \]"))
    contexts = list(Contexts(document))
    if len(contexts) != 1 or contexts[0].display.trouble or not (links := links_of(contexts[0])):
        raise ValueError(f"claim {id}: give one formula, without \\[ or an environment around it")
    if any(chain.is_condition for chain in contexts[0].formula.chains):
        raise ValueError(f"claim {id}: give the conditions as `assuming`, and not in the formula")
    own = {identifier(symbol.name): symbol for symbol in symbols}
    return [_equation(id, link, own) for link in links]


def _equation(
    id: str, link: Link, own: dict[str, Symbol]
) -> tuple[Basic, Basic, dict[Symbol, list[int]], str]:
    if unread := next((member for member in link.members if isinstance(member, Unread)), None):
        raise ValueError(f"claim {id}: the formula cannot be read: {unread.reason}")
    if link.relation is None or link.relation.text not in EQUAL:
        raise ValueError(f"claim {id}: the formula must be an equation, or a chain of them")
    case, sides = _likeliest(id, link)
    if any(map(is_remainder, sides.left.free_symbols | sides.right.free_symbols)):
        raise ValueError(
            f"claim {id}: state an expansion with `equation` and sympy's O(), or with `asymptotic`"
        )

    def kind(name: str) -> str:
        """A symbol of the caller's may be negative or complex, so nothing is simplified as if it
        were positive.
        """
        return (
            case.kind_of(name)
            if identifier(name) not in own
            else "real"
            if own[identifier(name)].is_real
            else "complex"
        )

    wording = Wording(kind, [sides.left, sides.right])
    left, right = wording.of(sides.left), wording.of(sides.right)
    theirs = {symbol: own[symbol.name] for symbol in wording.symbols if symbol.name in own}
    signs = {symbol: [1, -1] for symbol, each in wording.symbols.items() if each == "sign"}
    taken = [f"{symbol} {each}" for symbol, each in wording.symbols.items() if symbol not in theirs]
    return left.subs(theirs), right.subs(theirs), signs, "; ".join([*case.reading.described(), *taken])


def _likeliest(id: str, link: Link) -> tuple[Case, Sides]:
    """The first reading under which the sides seem to agree, or else the first that has a meaning."""
    found, reason = [], "its parts do not fit together"
    for reading in readings():
        try:
            case = Case(link, reading)
        except Meaningless as error:
            reason = str(error)
            continue
        if case.forgets_an_order:
            continue
        if case.translator.opaque:
            reason = (
                f"it has {case.remarks.unevaluated or min(case.translator.opaque)}, which is not worked out"
            )
            continue
        with suppress(StopIteration, *SYMPY_ERRORS):
            sides = next(case.attempts(1))
            agree, differ = sides.sample.compare(sides.left, sides.right)
            if agree.any() and not differ.any():
                return case, sides
            found.append((case, sides))
    if not found:
        raise ValueError(f"claim {id}: the formula has no value: {reason}")
    return found[0]


def symbols_in(*things: object) -> list[Symbol]:
    return sorted(
        {s for each in things if isinstance(each, sympy.Basic) for s in each.atoms(Symbol)}, key=str
    )
