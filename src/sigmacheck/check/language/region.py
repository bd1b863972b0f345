"""The conditions that a claim assumes, as a test of points."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence

import sympy
from flint import acb, ctx
from sympy import Basic, Expr, Q, S, Symbol
from sympy.assumptions.assume import AppliedPredicate
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom

from sigmacheck._binding import substitute
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.numeric.balls import Unresolved, Unsupported, power_of_two
from sigmacheck.check.numeric.program import Program, number

_BITS = 128
# The shortfall of a point where a condition has no value. Any other is the logarithm of a distance.
_HOPELESS = 1000.0
_SIGNS = {Q.positive: ">", Q.negative: "<", Q.nonnegative: ">=", Q.nonpositive: "<=", Q.nonzero: "!="}
_WHOLE_PARTS: dict[Basic, Callable[[Expr], Expr]] = {
    Q.integer: lambda value: value,
    Q.even: lambda value: value / 2,
    Q.odd: lambda value: (value - 1) / 2,
}


class Solved(sympy.Predicate):
    """Its argument was solved to be zero, and so is, unless it has no value or the root was spurious."""

    name = "solved"


class _Clause:
    """One comparison of `gap` with zero."""

    def __init__(self, gap: Expr, operator: str) -> None:
        self.gap, self.operator = gap, operator
        self._symbols = sorted(gap.free_symbols, key=str)
        self._value = Program(gap, self._symbols)
        is_comparison = operator not in ("solved", "finite")
        self._truth = is_comparison and Program(Relational(gap, 0, operator, evaluate=False), self._symbols)

    def shortfall(self, point: Mapping[Symbol, Expr]) -> float:
        arguments = [number(point[symbol]) for symbol in self._symbols]
        try:
            if self._truth and self._truth(*arguments):
                return 0.0
            value = self._value(*arguments)
        except Unresolved:
            return _HOPELESS
        if not value.is_finite():
            return _HOPELESS
        return 0.0 if self._is_met_by(value) else min(math.asinh(float(abs(value).mid())), 700) + 1e-12

    def _is_met_by(self, value: acb) -> bool:
        is_zero = value.contains(0) and value.abs_upper() < power_of_two(-_BITS // 5)
        return self.operator == "finite" or (self.operator == "solved" and is_zero)


# A clause, or `sum` for "and" or `min` for "or" with the parts that it joins.
_Tree = _Clause | tuple[Callable[..., float], list["_Tree"]]


class Region:
    """A point belongs to it only if it certainly meets every condition."""

    def __init__(self, conditions: Sequence[Basic], given: Mapping[Symbol, Expr]) -> None:
        self._given = given
        self._clauses: list[_Clause] = []
        self._tree: _Tree = (sum, [self._read(exact_where_meant(condition)) for condition in conditions])
        self.symbols: set[Symbol] = set().union(*(clause.gap.free_symbols for clause in self._clauses))
        self.is_everything = not conditions
        self._known: dict[frozenset[object], float] = {}

    @property
    def borders(self) -> list[Basic]:
        """The comparisons, at whose zeros the region ends."""
        plain = (clause for clause in self._clauses if clause.operator not in ("solved", "finite"))
        return [Relational(clause.gap, 0, clause.operator, evaluate=False) for clause in plain]

    def contains(self, point: Mapping[Symbol, Expr]) -> bool:
        return self.is_everything or self.shortfall(point) == 0

    def shortfall(self, point: Mapping[Symbol, Expr]) -> float:
        """Zero inside, and smaller the closer a point is to that."""

        def of(tree: _Tree) -> float:
            return tree.shortfall(point) if isinstance(tree, _Clause) else tree[0](map(of, tree[1]))

        key = frozenset((symbol, point[symbol]) for symbol in self.symbols)
        if key not in self._known:
            with ctx.workprec(_BITS):
                self._known[key] = of(self._tree)
        return self._known[key]

    def _read(self, condition: Basic, negated: bool = False) -> _Tree:
        if isinstance(condition, sympy.Not):
            return self._read(condition.args[0], not negated)
        if isinstance(condition, (sympy.And, sympy.Or)):
            is_all = isinstance(condition, sympy.And) != negated
            return sum if is_all else min, [self._read(part, negated) for part in condition.args]
        if isinstance(condition, BooleanAtom):
            return self._clause(S.One, ">" if bool(condition) != negated else "<")
        if isinstance(condition, Relational) and not any(side.is_Matrix for side in condition.args):
            operator = (condition.negated if negated else condition).rel_op
            if any(side.is_infinite for side in condition.args):
                return self._against_infinity(condition, operator)
            return self._clause(condition.lhs - condition.rhs, operator)
        if isinstance(condition, (sympy.Xor, sympy.Implies, sympy.Equivalent)):
            return self._read(condition.to_nnf(simplify=False), negated)
        if isinstance(condition, AppliedPredicate) and not any(a.is_Matrix for a in condition.arguments):
            if negated and condition.function in (Solved(), Q.finite):
                raise Unsupported(f"the condition ~{condition} is of a kind that cannot be heeded")
            if clauses := list(self._of_predicate(condition.function, condition.arguments[0], negated)):
                return min if negated else sum, clauses
        raise Unsupported(f"the condition {condition} is of a kind that cannot be heeded")

    def _against_infinity(self, condition: Relational, operator: str) -> _Tree:
        """x < oo says only that x has a value."""
        finite = next((side for side in condition.args if not side.is_infinite), S.Zero)
        is_met = Relational(*(side if side.is_infinite else S.Zero for side in condition.args), operator)
        return self._clause(finite, "finite") if is_met else self._clause(S.One, "<")

    def _of_predicate(self, predicate: Basic, value: Expr, negated: bool) -> Iterator[_Tree]:
        def clause(gap: Expr, operator: str) -> _Clause:
            opposite = Relational(gap, 0, operator, evaluate=False).negated
            return self._clause(gap, opposite.rel_op if negated else operator)

        # What a symbol was declared to be says nothing of the value that it is given.
        value = self._in_free_symbols(value)
        if predicate in (Solved(), Q.finite, Q.complex):
            yield self._clause(value, "solved" if predicate == Solved() else "finite")
        elif predicate == Q.imaginary:
            yield from (clause(sympy.re(value, evaluate=False), "=="), clause(value, "!="))
        elif predicate == Q.zero:
            yield clause(value, "==")
        elif predicate == Q.real or predicate in _SIGNS or predicate in _WHOLE_PARTS:
            yield clause(sympy.im(value, evaluate=False), "==")
            if predicate in _SIGNS:
                yield clause(value, _SIGNS[predicate])
            if predicate in _WHOLE_PARTS:
                whole = _WHOLE_PARTS[predicate](value)
                yield clause(whole - sympy.floor(whole, evaluate=False), "==")

    def _clause(self, gap: Expr, operator: str) -> _Clause:
        gap = self._in_free_symbols(gap)
        if strange := [symbol for symbol in gap.free_symbols if not isinstance(symbol, Symbol)]:
            raise Unsupported(f"a condition on {strange[0]} is of a kind that cannot be heeded")
        self._clauses.append(_Clause(gap, operator))
        return self._clauses[-1]

    def _in_free_symbols(self, value: Expr) -> Expr:
        for _ in self._given:
            if value.free_symbols.isdisjoint(self._given):
                break
            value = exact_where_meant(substitute(value, self._given))
        return value


def constant_bounds(conditions: Sequence[Basic], symbol: Symbol) -> tuple[Expr, Expr]:
    """The tightest numbers that plain conditions such as x > 3 or |x| <= 1 put around a real symbol."""
    lows, highs = [-sympy.oo], [sympy.oo]
    for condition in conditions:
        if not (isinstance(condition, Relational) and hasattr(condition, "gts")):
            continue
        small, large = exact_where_meant(condition.lts), exact_where_meant(condition.gts)
        if small == symbol and _is_real_number(large):
            highs.append(large)
        elif large == symbol and _is_real_number(small):
            lows.append(small)
        elif small == sympy.Abs(symbol) and _is_real_number(large):
            lows, highs = [*lows, -large], [*highs, large]
    return max(lows), min(highs)


def _is_real_number(value: Expr) -> bool:
    return bool(value.is_number and value.is_real)
