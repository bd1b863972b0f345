"""Indexed families, and index notation with δ and ε: sums are written out at a few lengths.

Each member is then a symbol of its own. A family that is summed without end is a function of its indices.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import sympy
from sympy import Basic, Expr, Idx, Indexed, Integer, KroneckerDelta, LeviCivita, S, Symbol, Tuple
from sympy.core.assumptions import check_assumptions

from sigmacheck._binding import bound_by, parts_of, substitute, varied_by
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.language.stand_ins.quantum import quantum_name
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.verdicts import Witness

_RANGES = (sympy.Sum, sympy.Product)
_CARRIERS = (Indexed, LeviCivita, KroneckerDelta)
_LENGTHS, _LONGEST = 4, 24
_MOST_TERMS, _MOST_CASES, _MOST_MEMBERS = 3000, 100, 40
_MOST_CASES_AT_ONE_LENGTH, _MOST_MEMBERS_AT_ONE_LENGTH = 729, 150

# For each place where an index stands: the values that sums give it.
_Reach = dict[tuple[object, int], set[Expr]]


class _Unfit(Exception):
    """At these lengths a range runs backwards, or is too long to be written out."""


class Families(StandIn):
    """An index that nothing sums runs over the values that the sums give to its place."""

    is_general, has_regions = True, False

    def __init__(self, setting: Setting) -> None:
        self.renamed = {
            part: Symbol(str(part), integer=True) for part in setting.parts if isinstance(part, Idx)
        }
        self._where = {self.renamed.get(key, key): span for key, span in setting.where.items()}
        self._sides = Tuple(*setting.expressions, *setting.given.values()).xreplace(self.renamed)
        self._conditions = [each.xreplace(self.renamed) for each in setting.assuming]
        self._declared = {
            symbol: (part.lower, part.upper)
            for part, symbol in self.renamed.items()
            if part.upper is not None
        }
        ranges = [
            part for part in parts_of(self._sides) if isinstance(part, _RANGES) and part.has(*_CARRIERS)
        ]
        ends = Tuple(*(Tuple(*limit[1:]) for part in ranges for limit in part.limits))
        self._is_endless = ends.has(S.Infinity, S.NegativeInfinity)
        free = _free(self._sides)
        declared = Tuple(*(Tuple(*span) for symbol, span in self._declared.items() if symbol in free))
        assumed = [part for each in self._conditions for part in each.atoms(*_RANGES) if part.has(Indexed)]
        counted = Tuple(*(Tuple(*limit[1:]) for part in assumed for limit in part.limits)).free_symbols
        counted &= Tuple(*self._conditions).free_symbols
        self._lengths = sorted((ends.free_symbols & free) | declared.free_symbols | counted, key=str)
        indices = Tuple(*(index for part in parts_of(self._sides) for index in _indices(part)))
        self._indices = sorted((indices.free_symbols & free) - set(self._lengths), key=str)
        if tied := set(setting.given).intersection([*self._lengths, *self._indices]):
            raise Unsupported(f"list the values of {min(tied, key=str)} in where: it counts or names members")
        self._members: dict[Symbol, Indexed] = {}
        self._cases = [] if self._is_endless or setting.kept & set(self._lengths) else self._all_cases()
        self._is_endless = not self._cases

    @classmethod
    def needed_in(cls, setting: Setting) -> "Families | None":
        if any(isinstance(part, (Indexed, Idx)) for part in setting.parts):
            return None if any(isinstance(part, Indexed) for part in setting.labels) else cls(setting)
        return cls(setting) if _is_index_notation(setting) else None

    def applied(self, expression: Basic) -> Basic:
        expression = expression.xreplace(self.renamed)
        if self._is_endless:
            return expression.replace(lambda part: isinstance(part, Indexed), _as_function)
        if isinstance(expression, sympy.MatrixBase):
            return expression.applyfunc(self.applied)
        if not expression.has(*_CARRIERS):
            return expression
        try:
            return self._by_case(expression)
        except _Unfit:
            raise Unsupported(f"{expression} cannot be written out at the lengths of the claim") from None

    def rewritten(self, setting: Setting) -> Setting:
        done = super().rewritten(setting)
        if self._is_endless:
            return replace(done, where=self._where, assuming=tuple(map(self.applied, self._conditions)))
        symbols = [*self._lengths, *self._indices]
        rows = tuple(Tuple(*(case[symbol] for symbol in symbols)) for case in self._cases)
        where = {key: span for key, span in self._where.items() if not set(symbols) & key.free_symbols}
        where |= {symbol: tuple(sorted({case[symbol] for case in self._cases})) for symbol in symbols}
        where |= {Tuple(*symbols): rows} if len(symbols) > 1 else {}
        for _ in range(2):  # a condition on every member is also about those that only the others name
            conditions = dict.fromkeys(each for c in self._conditions for each in self._instances(c))
        return replace(done, where=where, assuming=tuple(each for each in conditions if each is not S.true))

    def described(self, witness: Witness) -> Witness:
        """Without the members that this case has no use for."""
        for case in self._cases:
            if all(
                witness.point.get(str(symbol), str(value)) == str(value) for symbol, value in case.items()
            ):
                used = {str(s) for side in self._sides for s in self._written_out(side, case).free_symbols}
                unused = set(map(str, self._members)) - used
                return replace(witness, point={k: v for k, v in witness.point.items() if k not in unused})
        return witness

    def _by_case(self, expression: Basic) -> Basic:
        symbols = [symbol for symbol in (*self._lengths, *self._indices) if symbol in _free(expression)]
        cases = {tuple((symbol, case[symbol]) for symbol in symbols) for case in self._cases}
        values = [(self._written_out(expression, dict(case)), case) for case in sorted(cases, key=str)]
        if len(values) == 1:
            return values[0][0]
        if expression.is_Matrix:
            raise Unsupported("write a matrix with indexed members entry by entry")
        tests = (sympy.And(*(sympy.Eq(*pair, evaluate=False) for pair in case)) for _, case in values)
        return sympy.Piecewise(*zip((value for value, _ in values), tests, strict=True), evaluate=False)

    def _all_cases(self) -> list[Point]:
        """The shortest lengths, for as long as the members and the cases stay few."""
        cases: list[Point] = []
        choices = itertools.product(*map(self._allowed_lengths, self._lengths))
        groups = 0
        for values in sorted(choices, key=lambda each: (max(each, default=0), each)):
            known = dict(self._members)
            found = list(self._cases_at(dict(zip(self._lengths, values, strict=True))))
            is_needed = groups < 3 ** min(len(self._lengths), 2) or any(
                isinstance(self._where.get(s), tuple) for s in self._lengths
            )
            most = (
                (_MOST_CASES_AT_ONE_LENGTH, _MOST_MEMBERS_AT_ONE_LENGTH)
                if is_needed
                else (_MOST_CASES, _MOST_MEMBERS)
            )
            if groups >= (_LENGTHS + 1) ** min(len(self._lengths), 2) and not is_needed:
                self._members = known
                break
            if len(cases) + len(found) > most[0] or len(self._members) > most[1]:
                self._members = known
                return [] if is_needed else cases
            cases, groups = cases + found, groups + bool(found)
        return cases

    def _allowed_lengths(self, symbol: Symbol) -> list[Expr]:
        if isinstance(span := self._where.get(symbol), tuple):
            return list(span)
        first = 0 if symbol.is_nonnegative else 1
        values = [value for value in map(Integer, range(first, _LONGEST)) if self._admits(symbol, value)]
        return values[:_LENGTHS] + values[_LENGTHS + 1 : _LENGTHS + 2]

    def _admits(self, symbol: Symbol, value: Expr, case: Mapping[Symbol, Expr] = {}) -> bool:
        span, point = self._where.get(symbol), {**case, symbol: value}
        if isinstance(span, tuple):
            return value in span
        tests = [
            each for each in self._conditions if not each.has(Indexed) and each.free_symbols <= set(point)
        ]
        tests += [span.low < symbol, symbol < span.high] if isinstance(span, Interval) else []
        is_met = all(each.xreplace(point) is not S.false for each in tests)
        return is_met and check_assumptions(value, symbol) is not False

    def _cases_at(self, lengths: Point) -> Iterator[Point]:
        if not all(self._admits(symbol, value, lengths) for symbol, value in lengths.items()):
            return
        reach: _Reach = defaultdict(set)
        try:
            opened = _unrolled(substitute(self._sides, lengths), reach)
        except _Unfit:
            return
        for values in itertools.product(
            *(self._range(index, opened, reach, lengths) for index in self._indices)
        ):
            case = lengths | dict(zip(self._indices, values, strict=True))
            is_admitted = all(self._admits(index, case[index], case) for index in self._indices)
            if is_admitted and not self._as_symbols(_put(opened, case)).has(S.ComplexInfinity, S.NaN):
                yield case

    def _range(self, index: Symbol, opened: Basic, reach: _Reach, lengths: Point) -> Sequence[Expr]:
        if isinstance(span := self._where.get(index), tuple):
            return span
        if index in self._declared:
            first, last = (end.xreplace(lengths) for end in self._declared[index])
            return list(map(Integer, range(first, last + 1)))
        places = [
            (place.xreplace(lengths), reach[key])
            for part in parts_of(self._sides)
            for key, place in _places(part)
            if reach.get(key) and place.free_symbols - set(lengths) == {index}
        ]
        if not places:
            spaces = [
                len(part.args)
                for part in parts_of(self._sides)
                if isinstance(part, LeviCivita) and part.has(index)
            ]
            everything = sorted(set().union(*reach.values()))[: _LENGTHS + 1]
            plain = [value for value in map(Integer, range(1, _LONGEST)) if self._admits(index, value)]
            return everything or plain[: spaces[0] if spaces else _LENGTHS]
        values = sorted(set().union(*(values for _, values in places)))
        return [
            value
            for value in values
            if all(place.xreplace({index: value}) in among for place, among in places)
        ]

    def _written_out(self, expression: Basic, case: Point) -> Basic:
        return self._as_symbols(_unrolled(_put(expression, case), defaultdict(set)))

    def _as_symbols(self, expression: Basic) -> Basic:
        members = {part: Symbol(str(part), **part.assumptions0) for part in expression.atoms(Indexed)}
        if strange := [part for part in members if not all(index.is_Integer for index in part.indices)]:
            raise Unsupported(f"the index of {strange[0]} is no whole number here")
        self._members |= {symbol: part for part, symbol in members.items()}
        return expression.xreplace(members)

    def _instances(self, condition: Basic) -> Iterator[Basic]:
        """A condition with a free index holds for every member, also those between the ones in the claim."""
        if not condition.has(Indexed):
            yield condition
            return
        members = condition.atoms(Indexed)
        indices = (
            set().union(*(Tuple(*part.indices).free_symbols for part in members)) & condition.free_symbols
        )
        bare = condition.xreplace({part: sympy.Dummy() for part in members}).free_symbols
        # In x[n + 1] = x[1], n is the length of the claim. In x[n + 1] = 2 x[n] it is any number.
        general = [
            index
            for index in sorted(indices, key=str)
            if index not in self._lengths or index in bare or sum(part.has(index) for part in members) > 1
        ]
        used = [index for part in self._members.values() for index in part.indices] or [S.One]
        span = range(min(used), max(used) + 1)
        for values in itertools.product(range(span[0] - 2, span[-1] + 3), repeat=len(general)):
            instance = substitute(condition, dict(zip(general, map(Integer, values), strict=True)))
            numbers = (index for part in members for index in part.indices if index.has(*general))
            moved = (
                index.xreplace(dict(zip(general, map(Integer, values), strict=True))) for index in numbers
            )
            if all(index in span for index in moved if index.is_Integer):
                yield self._in_members(instance)

    def _in_members(self, condition: Basic) -> Basic:
        if isinstance(condition, sympy.core.relational.Relational):
            if not condition.free_symbols.isdisjoint(self._lengths):
                return condition.func(self.applied(condition.lhs - condition.rhs), 0, evaluate=False)
            return condition.func(*map(self.applied, condition.args))
        if isinstance(condition, sympy.assumptions.AppliedPredicate):
            return condition.function(*map(self.applied, condition.arguments))
        return condition.func(*map(self._in_members, condition.args)) if condition.args else condition


class ScalarFamilies(Families):
    """The index of a sum may stand in the name of a mode. Only the operators' own stand-in can tell."""

    @classmethod
    def needed_in(cls, setting: Setting) -> "Families | None":
        return None if any(map(quantum_name, setting.parts)) else super().needed_in(setting)


def _free(expression: Basic) -> set[Basic]:
    """sympy does not count the k of a derivative by x[k]."""
    parts = parts_of(expression)
    varied = Tuple(*(member for part in parts for member in varied_by(part) if isinstance(member, Indexed)))
    return expression.free_symbols | varied.free_symbols.difference(*map(bound_by, parts))


def _put(expression: Basic, numbers: Mapping[Symbol, Expr]) -> Basic:
    is_bound = any(not numbers.keys().isdisjoint((*bound_by(p), *varied_by(p))) for p in parts_of(expression))
    return substitute(expression, numbers) if is_bound else expression.xreplace(numbers)


def _indices(part: Basic) -> tuple[Basic, ...]:
    return part.indices if isinstance(part, Indexed) else part.args if isinstance(part, _CARRIERS) else ()


def _places(part: Basic) -> list[tuple[tuple[object, int], Expr]]:
    """All the indices of δ, and all those of ε, lie in one space."""
    if isinstance(part, Indexed):
        return [((part.base, slot), index) for slot, index in enumerate(part.indices)]
    return [((type(part), 0), index) for index in _indices(part)]


def _unrolled(expression: Basic, reach: _Reach) -> Basic:
    count = itertools.count()

    @cache
    def visit(part: Basic) -> Basic:
        if not part.has(*_CARRIERS) or isinstance(part, Indexed):
            return part
        if not isinstance(part, _RANGES):
            return part.func(*map(visit, part.args))
        *inner, (index, first, last) = part.limits
        if not (first.is_Integer and last.is_Integer and first - 1 <= last < first + _MOST_TERMS):
            raise _Unfit
        body = part.func(part.function, *inner) if inner else part.function
        places = [
            pair for each in parts_of(body) for pair in _places(each) if pair[1].free_symbols == {index}
        ]
        terms = []
        for value in map(Integer, range(first, last + 1)):
            if next(count) > _MOST_TERMS:
                raise _Unfit
            for key, place in places:
                reach[key].add(place.xreplace({index: value}))
            terms.append(visit(_put(body, {index: value})))
        return sympy.Add(*terms) if isinstance(part, sympy.Sum) else sympy.Mul(*terms)

    return visit(expression)


def _as_function(member: Indexed) -> Expr:
    declared = {kind: True for kind in ("real", "positive", "negative") if getattr(member, f"is_{kind}")}
    return sympy.Function(str(member.base), **declared)(*member.indices)


def _is_index_notation(setting: Setting) -> bool:
    """Whether free symbols stand only as indices of ε, or of δ on both sides, and have no range."""
    carriers = [part for part in setting.parts if isinstance(part, (LeviCivita, KroneckerDelta))]
    if not carriers or any(side.is_Matrix for side in setting.expressions):
        return False
    sides = Tuple(*setting.expressions[:2])
    bare = {index for part in carriers for index in part.args if index.is_Symbol} & sides.free_symbols
    bare -= sides.xreplace({part: sympy.Dummy() for part in carriers}).free_symbols
    bare -= {*setting.where, *setting.given}
    if any(isinstance(part, LeviCivita) for part in carriers):
        return bool(bare)
    ranges = [part for part in setting.parts if isinstance(part, sympy.Sum) and part.has(KroneckerDelta)]
    is_finite = bool(ranges) and not Tuple(*ranges).has(S.Infinity, S.NegativeInfinity)
    return is_finite and bool(bare) and all(bare <= side.free_symbols for side in sides)
