"""Equations among symbols that a claim assumes. They are solved, so that every point meets them exactly."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy
from flint import ctx
from sympy import Basic, Expr, I, Q, Symbol
from sympy.assumptions.assume import AppliedPredicate

from sigmacheck._binding import parts_of, substitute, varied_by
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.domain import Amplitude, OwnSymbol, matrix_sizes
from sigmacheck.check.language.floats import exact_where_meant
from sigmacheck.check.language.region import Solved
from sigmacheck.check.language.stand_ins.base import NOT_ANALYTIC, Setting, StandIn, values_at
from sigmacheck.check.language.stand_ins.solving import Solution, solutions
from sigmacheck.check.numeric.balls import Unsupported, readable
from sigmacheck.check.numeric.program import Program, number
from sigmacheck.check.verdicts import Witness

_BRANCH = OwnSymbol("<branch>", integer=True)
_KINDS = [
    "positive",
    "negative",
    "nonnegative",
    "nonpositive",
    "real",
    "imaginary",
    "integer",
    "even",
    "odd",
    "nonzero",
]


class Premises(StandIn):
    is_general = True

    def __init__(self, setting: Setting, premises: Sequence[Basic]) -> None:
        self._premises, self._setting = premises, setting
        residuals = [_residual(premise, setting) for premise in premises]
        rough = (part for each in residuals for part in parts_of(each) if isinstance(part, NOT_ANALYTIC))
        split = {s for part in rough for s in part.free_symbols if self._is_open(s) and not self._is_real(s)}
        parts = {s: OwnSymbol(f"<re {s}>", real=True) + I * OwnSymbol(f"<im {s}>", real=True) for s in split}
        self._residuals = [substitute(each, parts) for each in residuals]
        equations = [part for each in self._residuals for part in self._in_real_parts(each)]
        branches = [
            {symbol: value.xreplace(branch) for symbol, value in parts.items()} | branch
            for branch in solutions(equations, self._unknowns)
        ]
        if not branches:
            raise Unsupported("nothing satisfies the premises")
        self._branches, self._values = len(branches), _by_branch(branches)

    @classmethod
    def needed_in(cls, setting: Setting) -> "Premises | None":
        premises = [each for each in setting.assuming if _is_premise(each, setting)]
        return cls(setting, premises) if premises else None

    def applied(self, expression: Basic) -> Basic:
        return expression

    def rewritten(self, setting: Setting) -> Setting:
        conditions = [each for each in setting.assuming if each not in self._premises]
        conditions += [Solved()(residual) for residual in self._residuals]
        where = {key: span for key, span in setting.where.items() if key not in self._values}
        for symbol in self._values:
            conditions += _kept_promises(symbol, setting.where.get(symbol))
        if self._branches > 1:
            where[_BRANCH] = tuple(map(sympy.Integer, range(self._branches)))
        return replace(
            setting, where=where, given={**setting.given, **self._values}, assuming=tuple(conditions)
        )

    def described(self, witness: Witness) -> Witness:
        point = dict(witness.point)
        for symbol, value in self._values.items():
            symbols = sorted(value.free_symbols, key=str)
            if all(str(each) in witness.point for each in symbols):
                with ctx.workprec(192):
                    arguments = [number(exact) for exact in values_at(witness, symbols).values()]
                    point[str(symbol)] = readable(Program(value, symbols)(*arguments))
        return replace(witness, point=dict(sorted(point.items())))

    def _is_open(self, symbol: Basic) -> bool:
        return (
            isinstance(symbol, Symbol)
            and _is_drawn(symbol, self._setting)
            and symbol not in self._setting.kept
        )

    def _is_real(self, symbol: Symbol) -> bool:
        span = self._setting.where.get(symbol)
        is_listed = isinstance(span, tuple) and all(value.is_real for value in span)
        return bool(symbol.is_real or isinstance(span, Interval) or is_listed)

    def _in_real_parts(self, residual: Expr) -> list[Expr]:
        if not (residual.has(I) and all(map(self._is_real, residual.free_symbols))):
            return [residual]
        real = {s: sympy.Dummy(real=True) for s in residual.free_symbols if not s.is_real}
        parts = residual.xreplace(real).as_real_imag()
        return [part.xreplace({twin: symbol for symbol, twin in real.items()}) for part in parts]

    def _unknowns(self, equation: Expr) -> list[Symbol]:
        """A real symbol cannot make up for a complex one, nor a whole number for a real one."""
        symbols = [symbol for symbol in equation.free_symbols if self._is_open(symbol)]
        named = {premise.lhs for premise in self._premises if isinstance(premise, sympy.Eq)}
        varied = {symbol for part in self._setting.parts for symbol in varied_by(part)}

        def narrowness(symbol: Symbol) -> int:
            return bool(symbol.is_integer) + (self._is_real(symbol) or bool(symbol.is_imaginary))

        def rank(symbol: Symbol) -> tuple[object, ...]:
            is_bounded = symbol in self._setting.where or bool(symbol.is_positive)
            return (
                symbol in varied,
                not isinstance(symbol, OwnSymbol),
                symbol not in named,
                is_bounded,
                str(symbol),
            )

        # A condition on a function fixes one of its amplitudes, and not the place where it is imposed.
        symbols = [s for s in symbols if isinstance(s, Amplitude)] or symbols
        widest = min(map(narrowness, symbols), default=0)
        return sorted((symbol for symbol in symbols if narrowness(symbol) == widest), key=rank)


def _is_premise(condition: Basic, setting: Setting) -> bool:
    """An equation among whole numbers, such as Mod(n, 3) = 1, is met often enough by chance."""
    if any(part.is_Matrix or not getattr(part, "is_commutative", True) for part in _numbers_in(condition)):
        return False
    if isinstance(condition, AppliedPredicate) and condition.function in (Q.real, Q.zero):
        value = condition.arguments[0]
        is_real = all(s.is_real or isinstance(setting.where.get(s), Interval) for s in value.free_symbols)
        is_drawn = any(
            symbol not in setting.given and symbol not in setting.where for symbol in value.free_symbols
        )
        return is_drawn and (condition.function == Q.zero or not is_real)
    if not isinstance(condition, sympy.Eq):
        return False
    residual = _residual(condition, setting)
    drawn = [symbol for symbol in residual.free_symbols if _is_drawn(symbol, setting)]
    is_whole = all(symbol.is_integer for symbol in drawn)
    return bool(drawn) and not (is_whole and not residual.is_polynomial(*drawn))


def _is_drawn(symbol: Basic, setting: Setting) -> bool:
    is_size = symbol in matrix_sizes(sympy.Tuple(*setting.expressions))
    return not (is_size or isinstance(setting.where.get(symbol), tuple))


def _numbers_in(condition: Basic) -> Iterator[Basic]:
    return (part for part in parts_of(condition) if isinstance(part, (Expr, sympy.MatrixBase)))


def _residual(premise: Basic, setting: Setting) -> Expr:
    if isinstance(premise, AppliedPredicate):
        value = premise.arguments[0]
        residual = value if premise.function == Q.zero else sympy.im(value, evaluate=False)
    else:
        residual = premise.lhs - premise.rhs
    for _ in setting.given:
        residual = substitute(residual, setting.given)
    return exact_where_meant(residual)


def _by_branch(branches: Sequence[Solution]) -> Solution:
    """A symbol that is solved for in one branch, and free in another, has a twin that is drawn for it."""
    if len(branches) == 1:
        return branches[0]
    solved = sorted({symbol for branch in branches for symbol in branch}, key=str)
    twins = {symbol: OwnSymbol(f"<free {symbol}>", **symbol.assumptions0) for symbol in solved}

    def in_each(symbol: Symbol) -> Expr:
        values = (substitute(branch.get(symbol, symbol), twins) for branch in branches)
        return sympy.Piecewise(
            *((value, sympy.Eq(_BRANCH, k)) for k, value in enumerate(values)), evaluate=False
        )

    return {symbol: in_each(symbol) for symbol in solved}


def _kept_promises(symbol: Symbol, span: object) -> Iterator[Basic]:
    """What was declared of a symbol must be true of the value that it is solved to have."""
    if symbol.is_prime or (symbol.is_rational and not symbol.is_integer):
        raise Unsupported(f"a premise would have to be solved for {symbol}, which is prime or rational")
    kinds = [kind for kind in _KINDS if getattr(symbol, f"is_{kind}")]
    implied = (
        {"nonnegative", "nonpositive", "real", "nonzero"}
        if symbol.is_positive or symbol.is_negative
        else set()
    )
    yield from (getattr(Q, kind)(symbol) for kind in kinds if kind not in implied)
    yield Q.finite(symbol)
    if isinstance(span, Interval):
        yield Q.real(symbol)
        yield from (
            Q.positive(gap) for gap in (symbol - span.low, span.high - symbol) if not gap.has(sympy.oo)
        )
