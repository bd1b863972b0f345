"""What was fixed while a claim was built, and so how far a pass reaches.

Any part of an expression may say what it fixes in an attribute `scope`: a phrase such as "a ring of 2 sites",
or a tuple of them. It should follow from the part's class and arguments, which travel with it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sympy import Basic, MatrixBase, MatrixSymbol, Symbol, Tuple

from sigmacheck._binding import parts_of
from sigmacheck.check.claims import Equation
from sigmacheck.check.language.domain import Domain, matrix_sizes
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.verdicts import Evidence, Finding

_MOST_VALUES_SHOWN = 8


def within_scope(finding: Finding, statement: Statement, *sides: Basic) -> Finding:
    """The `finding` on sides that passed, with its scope, and with no more said of a proof than that."""
    is_proved = finding.evidence in (Evidence.SYMBOLIC, Evidence.EXACT)
    examples = [each.scope for each in statement.stand_ins if each.is_general or not is_proved]
    scope = _scope(statement, sides, [*examples, finding.scope or ""])
    if not is_proved:
        return replace(finding, scope=scope)
    if scope is None:
        return replace(finding, detail=f"proved, and {finding.detail}")
    detail = f"proved only for {scope}, and {finding.detail}"
    return replace(finding, detail=detail, evidence=Evidence.EXACT, scope=scope)


def _scope(statement: Statement, sides: Sequence[Basic], examples: Sequence[str]) -> str | None:
    """None if nothing was fixed."""
    claim, hidden = statement.claim, statement.own_symbols
    given = _definitions_used(claim, sides)
    expressions = Tuple(*sides, *given.values())
    declared = {phrase for part in parts_of(expressions) for phrase in _declared(part)}
    phrases = [
        claim.scope,
        *sorted(declared, key=lambda phrase: (phrase[:1].isdigit(), phrase)),
        _matrix_sizes(expressions),
        *examples,
        *_listed(claim, statement.domain, hidden),
        *(f"{symbol} = {value}" for symbol, value in given.items() if value.is_number),
    ]
    return "; ".join(dict.fromkeys(filter(None, phrases))) or None


def _definitions_used(claim: Equation, sides: Sequence[Basic]) -> dict[Symbol, Basic]:
    used = set().union(*(side.free_symbols | matrix_sizes(side) for side in sides))
    for _ in claim.given:
        used = used.union(*(value.free_symbols for symbol, value in claim.given.items() if symbol in used))
    return {symbol: claim.given[symbol] for symbol in sorted(used & set(claim.given), key=str)}


def _declared(part: Basic) -> tuple[str, ...]:
    """A user's node may have an attribute of this name that means something else."""
    scope: Any = getattr(part, "scope", None)
    phrases = scope if isinstance(scope, (tuple, list)) else [scope]
    return tuple(phrase for phrase in phrases if isinstance(phrase, str))


def _matrix_sizes(expressions: Basic) -> str:
    """The sizes of matrices that stand for any matrix. A part with a scope speaks for those within it."""
    free = expressions.free_symbols
    shapes = {
        part.shape
        for part in parts_of(expressions, within=lambda part: not _declared(part))
        if (isinstance(part, MatrixSymbol) and part in free) or _has_a_symbol_for_each_entry(part)
    }
    fixed = sorted(shape for shape in shapes if not Tuple(*shape).free_symbols)
    names = [f"{rows}×{columns}" for rows, columns in fixed]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) + " matrices" if names else ""


def _has_a_symbol_for_each_entry(part: Any) -> bool:
    if not (isinstance(part, MatrixBase) and min(part.shape) > 1):
        return False
    return len({entry for entry in part if isinstance(entry, Symbol)}) == len(part)


def _listed(claim: Equation, domain: Domain, hidden: set[Symbol]) -> Iterator[str]:
    """Symbols that take their values together are named together. Both signs leave nothing untried."""
    together = [[s for s in key if s in domain.listed] for key in claim.where if isinstance(key, Tuple)]
    alone = [[symbol] for symbol in set(domain.listed).difference(hidden, *together)]
    for group in sorted(filter(None, together + alone), key=str):
        rows = list(
            dict.fromkeys(
                tuple(case[symbol] for symbol in group) for case in domain.cases if case not in domain.empty
            )
        )
        if len(rows) < 2 ** len(group) or {value for row in rows for value in row} != {1, -1}:
            yield f"{_bracketed(group)} = {_enumerated(rows)}"


def _bracketed(items: Sequence[Basic]) -> str:
    return str(items[0]) if len(items) == 1 else f"({', '.join(map(str, items))})"


def _enumerated(rows: list[tuple[Any, ...]]) -> str:
    shown = list(map(_bracketed, rows))
    if len(rows) <= _MOST_VALUES_SHOWN:
        return ", ".join(shown)
    if len(rows[0]) == 1 and len({b - a for (a,), (b,) in pairwise(rows)}) == 1:
        return ", ".join([*shown[:2], "…", shown[-1]])
    return f"{', '.join(shown[: _MOST_VALUES_SHOWN - 1])} and {len(rows) - _MOST_VALUES_SHOWN + 1} more"
