"""One side of a claim, as a function of the point."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Protocol

from flint import acb, ctx
from sympy import Basic, Expr, Mul, S, Symbol, Tuple, preorder_traversal

from sigmacheck._binding import bound_by, varied_by
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language import larger_matrices
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.floats import exact_where_meant, has_rounded_float, nudged
from sigmacheck.check.language.unfolding import unfold
from sigmacheck.check.numeric.balls import Cost, Divergent, Unsupported, readable, widened
from sigmacheck.check.numeric.exact import CALCULUS
from sigmacheck.check.numeric.program import Program, number
from sigmacheck.check.numeric.rigour import Memory
from sigmacheck.check.verdicts import Witness

# Python reads no longer number.
_MOST_DIGITS = 4000


class StatedInfinity(Divergent):
    """A side that is written as oo or -oo."""


class Values(Protocol):
    """Anything that has values over a domain: a side, or a mutant of one."""

    def at(self, point: Point, bits: int) -> list[acb]:
        """One ball for a scalar, or a matrix's entries row by row."""


@dataclass(frozen=True)
class Derived:
    """Values that are computed from those of other sides."""

    at: Callable[[Point, int], list[acb]]


class Side:
    """`written` is the side as the claim has it, if `stated` has stand-ins in the place of some of that."""

    def __init__(
        self, stated: Basic, domain: Domain, given: Mapping[Symbol, Expr], written: Basic | None = None
    ) -> None:
        refuse_capture(stated, given)
        self.stated, self.written = stated, stated if written is None else written
        self.rounded = any(map(has_rounded_float, (stated, *given.values())))
        self.given = {symbol: exact_where_meant(value) for symbol, value in given.items()}
        self._domain = domain
        # The distance to this twin shows how far the rounding of floats is magnified.
        self._twin: Side | None = None
        if self.rounded:
            self._twin = Side(nudged(stated), domain, {s: nudged(value) for s, value in given.items()})
        self._unfolded: dict[tuple[Expr, ...], Basic] = {}
        self._programs: dict[tuple[Expr, ...], tuple[list[Symbol], list[Program]]] = {}
        self._values: Memory[list[acb]] = Memory()

    def unfolded(self, point: Point) -> Basic:
        """The side at the listed values of `point`, still a function of the other symbols."""
        case = self._case(point)
        if case not in self._unfolded:
            self._unfolded[case] = unfold(self.stated, dict(zip(self._domain.listed, case, strict=True)))
        return self._unfolded[case]

    def entries(self, point: Point) -> list[Expr]:
        unfolded = self.unfolded(point)
        return list(unfolded) if unfolded.is_Matrix else [unfolded]

    def cost(self) -> Cost:
        ends = (self._domain.cases[0], self._domain.cases[-1])
        return max(program.cost for case in ends for program in self._compiled(case)[1])

    def at(self, point: Point, bits: int) -> list[acb]:
        if self._domain.is_larger(point) and larger_matrices.is_algebra(self.stated):
            with ctx.workprec(bits):
                return larger_matrices.values(self.stated, point, self.given, number)
        symbols, programs = self._compiled(point)

        def compute() -> list[acb]:
            if (infinity := self.infinity(point)) is not None:
                raise infinity
            with ctx.workprec(bits):
                arguments = [number(point[symbol]) for symbol in symbols]
                values = [program(*arguments) for program in programs]
                if self._twin:
                    pairs = zip(values, self._twin.at(point, bits), strict=True)
                    values = [widened(value, abs(value - other)) for value, other in pairs]
            return values

        return self._values.recall((bits, *(point[symbol] for symbol in symbols)), compute)

    def part(self, expression: Basic) -> "Side":
        """Another expression on the same domain."""
        return Side(expression, self._domain, self.given)

    def infinity(self, point: Point) -> "StatedInfinity | None":
        unfolded = self.unfolded(point)
        if unfolded is S.Infinity or unfolded is S.NegativeInfinity:
            return StatedInfinity("a side is infinite", acb(1 if unfolded is S.Infinity else -1))
        return None

    def has_pole(self, point: Point) -> bool:
        """Whether exact arithmetic, too, finds no value. Otherwise it may be the method that failed."""

        def is_singular(entry: Expr) -> bool:
            for _ in self.given:
                entry = entry.xreplace(self.given)
            plain = [part for part in Mul.make_args(entry) if not part.has(*CALCULUS)]
            return any(part.xreplace(point).has(S.ComplexInfinity, S.NaN) for part in plain)

        return bool(attempt(lambda: any(map(is_singular, self.entries(point)))))

    def _case(self, point: Point) -> tuple[Expr, ...]:
        return tuple(point[symbol] for symbol in self._domain.listed)

    def _compiled(self, point: Point) -> tuple[list[Symbol], list[Program]]:
        case = self._case(point)
        if case not in self._programs:
            symbols = [*self._domain.listed, *self._domain.symbols(point)]
            programs = [Program(entry, symbols, self.given) for entry in self.entries(point)]
            self._programs[case] = symbols, programs
        return self._programs[case]


def refuse_capture(stated: Basic, given: Mapping[Symbol, Expr]) -> None:
    """With y given as x², ∫ y dx and dy/dx have two readings: y moves with x, or is held fixed."""
    needs = {symbol: value.free_symbols for symbol, value in given.items()}
    for _ in given:
        needs = {s: used.union(*(needs.get(other, ()) for other in used)) for s, used in needs.items()}
    for node in preorder_traversal(stated) if given else ():
        if not (bound := {*bound_by(node), *varied_by(node)}):
            continue
        for symbol in sorted((node.args[0].free_symbols - bound) & set(given), key=str):
            if shared := sorted(needs[symbol] & bound, key=str):
                raise Unsupported(
                    f"{symbol} is given in terms of {shared[0]}, which the {type(node).__name__} varies: "
                    f"write {symbol} out there, or vary another symbol"
                )


def shape(side: Side, point: Point) -> Tuple:
    unfolded = side.unfolded(point)
    return Tuple(*unfolded.shape) if unfolded.is_Matrix else Tuple()


def witness(point: Point, lhs: acb | str, rhs: acb | str, entry: int | None = None) -> Witness:
    """Both values, with as many digits as it takes to show their difference to three."""
    digits = 15
    if isinstance(lhs, acb) and isinstance(rhs, acb):
        with ctx.workprec(64):
            ratio = (abs(lhs) + abs(rhs)) / abs(lhs - rhs).abs_lower()
            agreed = float(ratio.log_base(10)) if ratio > 1 else 0
        digits = max(digits, int(min(agreed, _MOST_DIGITS)) + 4)
    values = _as_text(point)
    if entry is not None:
        values["(entry)"] = str(entry)
    first, second = (side if isinstance(side, str) else readable(side, digits) for side in (lhs, rhs))
    return Witness(values, first, second)


def place(point: Point, lead: str = "at") -> str:
    """Such as " at x = 2", or nothing for a claim without symbols."""
    return f" {lead} " * bool(point) + ", ".join(
        f"{name} = {value}" for name, value in _as_text(point).items()
    )


def _as_text(point: Point) -> dict[str, str]:
    return {str(symbol): _short(value) for symbol, value in sorted(point.items(), key=str)}


def _short(value: Expr) -> str:
    """Decimals read better than fractions, where they are exact."""
    parts = value.as_real_imag()
    if value.is_Integer or not all(part.is_Rational and (part * 10**12).is_Integer for part in parts):
        return str(value)
    with ctx.workprec(200):
        return readable(number(value), 40)
