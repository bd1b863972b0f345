"""Conditions that say what kind of number a symbol is. A twin that was declared so takes its place."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import Basic, Q, S, Symbol
from sympy.assumptions.assume import AppliedPredicate
from sympy.core.facts import InconsistentAssumptions
from sympy.core.function import AppliedUndef

from sigmacheck._binding import bound_apart, parts_of
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.stand_ins.base import NOT_ANALYTIC, Setting, StandIn
from sigmacheck.check.numeric.balls import Unsupported

_KINDS = "real imaginary integer even odd prime positive negative nonnegative nonpositive nonzero"
_PREDICATES = {getattr(Q, kind): kind for kind in _KINDS.split()}
_SETS = {S.Reals: [Q.real], S.Integers: [Q.integer], S.Complexes: []}
_SETS |= {S.Naturals: [Q.integer, Q.positive], S.Naturals0: [Q.integer, Q.nonnegative]}
_ORDERS = (sympy.Lt, sympy.Le, sympy.Gt, sympy.Ge)


class Declarations(StandIn):
    """A symbol that is compared in size is real, unless it stands there in re, im, Abs, arg or conjugate."""

    is_general = True

    def __init__(self, twins: dict[Symbol, Symbol], conditions: tuple[Basic, ...]) -> None:
        self.renamed, self._conditions = twins, conditions

    @classmethod
    def needed_in(cls, setting: Setting) -> "Declarations | None":
        conditions = tuple(part for each in setting.assuming for part in sympy.And.make_args(_spelled(each)))
        facts: dict[Symbol, dict[str, bool]] = defaultdict(dict)
        for symbol, kind in (*(f for each in conditions for f in _facts(each)), *_real_variables(setting)):
            is_fixed = symbol in setting.given or isinstance(setting.where.get(symbol), tuple)
            if type(symbol) is Symbol and not is_fixed and not getattr(symbol, f"is_{kind}"):
                facts[symbol][kind] = True
        twins = {symbol: _twin(symbol, known) for symbol, known in facts.items()}
        left = tuple(each for each in conditions if not _is_taken_up(each, twins))
        return cls(twins, left) if twins or left != setting.assuming else None

    def applied(self, expression: Basic) -> Basic:
        return bound_apart(expression, set(self.renamed)).xreplace(self.renamed)

    def rewritten(self, setting: Setting) -> Setting:
        where = {
            self.renamed.get(key, key): (
                Interval(self.applied(span.low), self.applied(span.high))
                if isinstance(span, Interval)
                else span
            )
            for key, span in setting.where.items()
        }
        conditions = (self.applied(each) for each in self._conditions)
        return replace(
            super().rewritten(setting),
            where=where,
            assuming=tuple(each for each in conditions if each is not S.true),
            kept=frozenset(self.renamed.get(symbol, symbol) for symbol in setting.kept),
        )


def _spelled(condition: Basic) -> Basic:
    """Membership of a set, and sympy's predicates of two numbers, as plainer conditions."""
    if isinstance(condition, sympy.Contains):
        value, among = condition.args
        if among in _SETS:
            return sympy.And(*(predicate(value) for predicate in _SETS[among]))
        return among.as_relational(value) if hasattr(among, "as_relational") else condition
    if isinstance(condition, AppliedPredicate) and len(condition.arguments) == 2:
        operator = getattr(condition.function, "name", "")
        is_relation = operator in ("eq", "ne", "lt", "le", "gt", "ge")
        return sympy.Rel(*condition.arguments, operator) if is_relation else condition
    if isinstance(condition, sympy.Eq) and isinstance(condition.lhs, sympy.im) and condition.rhs == 0:
        return Q.real(condition.lhs.args[0])
    if isinstance(condition, (sympy.And, sympy.Or, sympy.Not)):
        return condition.func(*map(_spelled, condition.args))
    return condition


def _facts(condition: Basic) -> Iterator[tuple[Basic, str]]:
    if isinstance(condition, AppliedPredicate) and condition.function in _PREDICATES:
        yield condition.arguments[0], _PREDICATES[condition.function]
    if isinstance(condition, _ORDERS):
        small, large, is_strict = condition.lts, condition.gts, "=" not in condition.rel_op
        if small.is_number and small.is_nonnegative:
            yield large, "positive" if is_strict or small.is_positive else "nonnegative"
        if large.is_number and large.is_nonpositive:
            yield small, "negative" if is_strict or large.is_negative else "nonpositive"
    yield from ((symbol, "real") for symbol in _compared(condition))


def _compared(condition: Basic) -> set[Basic]:
    """The symbols that must be real for the condition to be met."""
    if isinstance(condition, (sympy.And, sympy.Or)):
        each = [_compared(part) for part in condition.args]
        return set.union(*each) if isinstance(condition, sympy.And) else set.intersection(*each)
    if not isinstance(condition, _ORDERS):
        return set()
    parts = parts_of(condition)
    exempt = (part for part in parts if isinstance(part, (*NOT_ANALYTIC, sympy.MatrixExpr)))
    return condition.free_symbols.difference(*(part.free_symbols for part in exempt))


def _real_variables(setting: Setting) -> Iterator[tuple[Basic, str]]:
    """Nobody means a complex derivative of conjugate(f(x)), nor a complex antiderivative log|x|."""
    rough = [part for part in setting.parts if isinstance(part, NOT_ANALYTIC)]
    for part in setting.parts if rough else ():
        if isinstance(part, sympy.Derivative) and part.has(AppliedUndef):
            if any(each.has(AppliedUndef) for each in rough):
                yield from ((variable, "real") for variable, _ in part.variable_count)
        elif isinstance(part, sympy.Integral):
            variables = (limit[0] for limit in part.limits if len(limit) == 1)
            yield from ((v, "real") for v in variables if any(each.has(v) for each in rough))


def _twin(symbol: Symbol, facts: dict[str, bool]) -> Symbol:
    try:
        if all(symbol.assumptions0.get(kind, True) for kind in facts):
            return Symbol(symbol.name, **(symbol.assumptions0 | facts))
    except InconsistentAssumptions:
        pass
    raise Unsupported(f"no value of {symbol} meets the conditions and its own assumptions")


def _is_taken_up(condition: Basic, twins: dict[Symbol, Symbol]) -> bool:
    if not (isinstance(condition, AppliedPredicate) and condition.function in _PREDICATES):
        return False
    return condition.arguments[0] in twins
