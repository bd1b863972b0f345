"""Put two sides to the checker, as a claim in plain sympy that a script could state as well."""

import keyword
import re
import signal
import threading
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import sympy
from sympy import Basic, Expr, Symbol, oo
from sympy.core.function import AppliedUndef

from sigmacheck.check import arguments
from sigmacheck.check.claims import Asymptotic, Equation, Inequality
from sigmacheck.check.examination import Examination
from sigmacheck.check.verdicts import Evidence, Finding, Verdict
from sigmacheck.check.workers import one_line
from sigmacheck.latex.names import plain
from sigmacheck.latex.nodes import BINDERS, Unknown, bound_by, is_matrix

BY_ALGEBRA = "sympy's own algebra turns both sides into the same expression"
_ASSUMPTIONS: dict[str, dict[str, bool]] = {
    "positive": {"positive": True},
    "integer": {"integer": True, "positive": True},
    "real": {"real": True},
    "sign": {"real": True},
    "complex": {},
}
_SPELLINGS = {"'": "prime", "+": "plus", "-": "minus", "*": "star", "<": "mean_", "pm": "sign"}


class OutOfTime(BaseException):
    """Not an Exception, which sympy would catch and carry on."""


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Where the system has no such timer, only the limit on the whole worker holds."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def stop(*_: object) -> None:
        raise OutOfTime

    handler = signal.signal(signal.SIGVTALRM, stop)
    outer = signal.getitimer(signal.ITIMER_VIRTUAL)[0]
    own = min(seconds, outer or seconds)
    signal.setitimer(signal.ITIMER_VIRTUAL, own, 0.5)
    try:
        yield
    finally:
        used = own - signal.setitimer(signal.ITIMER_VIRTUAL, 0)[0]
        signal.signal(signal.SIGVTALRM, handler)
        if outer:
            signal.setitimer(signal.ITIMER_VIRTUAL, max(outer - used, 0.01), 0.5)


def identifier(name: str) -> str:
    text = re.sub(
        r"\\(hat|bar|tilde|dot|vec)\{([^{}]*)\}", r"\2\1", re.sub(r"\\mathcal\{(\w)\}", r"\1cal", name)
    )
    text = re.sub(r"^pm$|['+*<-]", lambda mark: _SPELLINGS[mark[0]], plain(text))
    text = (
        re.sub(r"[^A-Za-z0-9]+", "_", unicodedata.normalize("NFKD", text))
        .strip("_")[:40]
        .replace("lambda", "lamda")
    )
    return f"q_{text}" if not text[:1].isalpha() or keyword.iskeyword(text) else text


class Wording:
    """Gives the symbols their names and assumptions.

    An unknown value that no sum or integral varies is a symbol.
    """

    def __init__(self, kinds: Callable[[str], str], values: Sequence[Basic]) -> None:
        self._kinds = kinds
        self._names: dict[object, str] = {}
        self.symbols: dict[Symbol, str] = {}  # each with its kind
        self.spellings: dict[Symbol, str] = {}
        closed = (node for value in values for node in value.atoms(*BINDERS, sympy.Limit))
        self._functions = {
            u.label for node in closed for u in node.atoms(Unknown) if u.free_symbols & set(bound_by(node))
        }

    def _name(self, key: object, spelling: str) -> str:
        if key not in self._names:
            name = identifier(spelling)
            while name in self._names.values():
                name += "_"
            self._names[key] = name
        return self._names[key]

    def _symbol(self, key: object, spelling: str, kind: str) -> Symbol:
        symbol = Symbol(self._name(key, spelling), **_ASSUMPTIONS[kind])
        self.symbols[symbol], self.spellings[symbol] = kind, plain(spelling)
        return symbol

    def of(self, node: Basic, bound: dict[Basic, Symbol] | None = None) -> Any:
        bound = bound or {}
        if node.is_Symbol:
            return (
                bound[node] if node in bound else self._symbol(node.name, node.name, self._kinds(node.name))
            )
        if is_matrix(node):
            return node.applyfunc(lambda entry: self.of(entry, bound))
        if isinstance(node, Unknown):
            return self._unknown(node, bound)
        if isinstance(node, BINDERS):
            body = node.func(node.function, *node.limits[:-1]) if node.limits[1:] else node.function
            x, *ends = node.limits[-1]
            inner = Symbol(
                self._name(x.name, x.name),
                **{"real" if isinstance(node, sympy.Integral) else "integer": True},
            )
            return node.func(
                self.of(body, bound | {x: inner}), (inner, *(self.of(end, bound) for end in ends))
            )
        if isinstance(node, sympy.Limit):
            body, x, place, side = node.args
            inner = Symbol(self._name(x.name, x.name), real=True)
            return sympy.Limit(self.of(body, bound | {x: inner}), inner, self.of(place, bound), str(side))
        return node.func(*(self.of(part, bound) for part in node.args)) if node.args else node

    def _unknown(self, node: Unknown, bound: dict[Basic, Symbol]) -> Expr:
        if node.label not in self._functions:
            spelling = node.label.rstrip("_") + "'" * sum(node.orders) + f"({', '.join(map(str, node.args))})"
            kind = "complex" if not node.is_real_valued else "real" if any(node.orders) else "positive"
            return self._symbol(node, spelling, kind)
        slots = [Symbol(f"xi_{k}", real=True) for k in range(len(node.args))]
        function = sympy.Function(
            self._name((node.label, len(slots)), node.label), **{"real": True} if node.is_real_valued else {}
        )
        value = function(*slots)
        for slot, order in zip(slots, node.orders, strict=True):
            value = value.diff(slot, order)
        return value.subs(
            dict(zip(slots, (self.of(part, bound) for part in node.args), strict=True)), simultaneous=True
        )


def claim_of(
    left: Basic,
    right: Basic,
    kinds: Callable[[str], str],
    conditions: Sequence[Basic],
    common: dict[str, Any],
    **more: Any,
) -> tuple[Equation, Wording]:
    """With `strict` it is an inequality, and with `variable`, `target`, `order` and `relative_to`
    an approximation.
    """
    wording = Wording(kinds, [left, right])
    lhs, rhs = wording.of(left), wording.of(right)
    more = {key: wording.of(value) if isinstance(value, Basic) else value for key, value in more.items()}
    own = set(wording.symbols)
    worded = [wording.of(condition) for condition in conditions]
    wording.symbols = {symbol: kind for symbol, kind in wording.symbols.items() if symbol in own}
    kept = [
        c for c in dict.fromkeys(worded) if c.is_Relational and c.free_symbols <= own - {more.get("variable")}
    ]
    where: dict[Symbol, Any] = {symbol: [1, -1] for symbol, kind in wording.symbols.items() if kind == "sign"}
    assuming = [condition for condition in kept if not _as_an_interval(condition, where)]
    sides = arguments.sides(common["id"], lhs, rhs, None, None, where, None, assuming, ())
    kind = Inequality if "strict" in more else Asymptotic if more else Equation
    return kind(**common, **sides, **more), wording


def _as_an_interval(condition: Basic, where: dict[Symbol, Any]) -> bool:
    """Put a bound on one symbol into `where`, which is cheaper to heed than a condition."""
    if condition.rel_op in ("!=", "=="):
        return False
    gap = condition.gts - condition.lts
    for x in sorted(gap.free_symbols, key=lambda symbol: (not (gap.diff(symbol)).is_positive, symbol.name)):
        slope, bounded = (
            gap.diff(x),
            {s for span in where.values() for end in span for s in sympy.sympify(end).free_symbols},
        )
        if (
            not slope.is_number
            or not x.is_real
            or isinstance(where.get(x), list)
            or (x in bounded and len(gap.free_symbols) > 1)
        ):
            continue
        edge = sympy.expand(x - gap / slope)
        edge -= sympy.sign(slope) * int(bool(x.is_integer and edge.is_integer and "=" in condition.rel_op))
        low, high = where.get(x, (sympy.S.Zero if x.is_positive else -oo, oo))
        if slope > 0 and (edge - low).is_nonpositive or slope < 0 and (edge - high).is_nonnegative:
            return True
        span = (edge, high) if slope > 0 else (low, edge)
        is_tighter = (edge - low if slope > 0 else high - edge).is_extended_positive
        if is_tighter and (span[1] - span[0]).is_extended_positive:
            where[x] = span
            return True
    return False


def _differ_by_linearity_alone(lhs: Any, rhs: Any) -> bool:
    """The checker is slow to integrate an arbitrary function, and most such steps only move a factor."""

    def term_by_term(integrand: Expr, *limits: Any) -> Expr:
        terms = sympy.Add.make_args(sympy.expand(integrand))
        parts = (term.as_independent(*(limit[0] for limit in limits), as_Add=False) for term in terms)
        return sympy.Add(*(weight * sympy.Integral(rest, *limits) for weight, rest in parts))

    if is_matrix(lhs) or not any(node.has(AppliedUndef) for node in (lhs - rhs).atoms(sympy.Integral)):
        return False
    return bool(sympy.expand_mul((lhs - rhs).replace(sympy.Integral, term_by_term), deep=False) == 0)


def examined(claim: Equation, seed: str, seconds: float, in_full: bool = False) -> Finding:
    if claim.lhs == claim.rhs and type(claim) is Equation:
        return Finding(Verdict.HOLDS, BY_ALGEBRA, Evidence.SYMBOLIC)
    if type(claim) is Equation and _differ_by_linearity_alone(claim.lhs, claim.rhs):
        return Finding(
            Verdict.HOLDS, f"{BY_ALGEBRA}, with the integrals taken term by term", Evidence.SYMBOLIC
        )
    finding = Finding(Verdict.UNDECIDED, f"no result in {seconds:g} s of CPU time")
    try:
        with suppress(OutOfTime), cpu_limit(seconds):
            examination = Examination(claim, seed)
            finding = examination.bare_verdict()
            if finding.witness and in_full:
                finding = examination.verdict()
    except Exception as error:
        return (
            finding
            if finding.witness
            else replace(finding, detail=one_line(error).removeprefix("Unsupported: "))
        )
    return finding
