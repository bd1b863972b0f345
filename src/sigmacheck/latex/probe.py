"""A quick look at a formula's values, in floating point, to choose what to put to the checker.

It gives no verdicts. Where it cannot tell a value, that value is NaN.
"""

import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, reduce
from typing import Any

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray
from scipy import special
from sympy import Basic, Expr, Symbol, oo

from sigmacheck.latex.nodes import Meaningless, Unknown, entries

Values = NDArray[Any]
POINTS = 32
TOLERANCE = 1e-8
_DRAWS = 1500
# Rounding leaves about this much, over the tolerance, of a side that is zero.
_NOISE = 1e-5
_LONGEST_SUM = 1024


def _real(function: Callable[..., Values]) -> Callable[..., Values]:
    return lambda *values: function(*(value.real for value in values))


_FUNCTIONS: dict[str, Callable[..., Values]] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "conjugate")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{name: getattr(special, name) for name in ("erf", "erfc", "erfi", "gamma")},
    **{"Abs": np.abs, "re": np.real, "im": np.imag, "arg": np.angle, "sign": _real(np.sign)},
    **{"floor": _real(np.floor), "ceiling": _real(np.ceil), "binomial": _real(special.binom)},
    **{"cot": lambda x: 1 / np.tan(x), "sec": lambda x: 1 / np.cos(x), "csc": lambda x: 1 / np.sin(x)},
    **{"coth": lambda x: 1 / np.tanh(x), "sech": lambda x: 1 / np.cosh(x), "csch": lambda x: 1 / np.sinh(x)},
    **{f"bessel{k}": lambda n, x, k=k: getattr(special, f"{k}v")(n.real, x) for k in "jyik"},
    "jn": lambda n, x: np.sqrt(np.pi / 2) / np.sqrt(x) * special.jv(n.real + 0.5, x),
    "legendre": lambda n, x: special.eval_legendre(n.real, x),
    "hermite": lambda n, x: special.eval_hermite(n.real.astype(int), x.real),
    "log": lambda x: np.log(x + 0.0),
    "sinc": lambda x: np.sinc(x / np.pi),
    "factorial": lambda x: special.gamma(x.real + 1),
    "Heaviside": _real(np.heaviside),
    "KroneckerDelta": lambda a, b: 1.0 * (a == b),
    "Max": _real(lambda *values: reduce(np.maximum, values)),
    "Min": _real(lambda *values: reduce(np.minimum, values)),
    "StrictLessThan": _real(np.less),
    "LessThan": _real(np.less_equal),
    "StrictGreaterThan": _real(np.greater),
    "GreaterThan": _real(np.greater_equal),
    "Equality": np.equal,
    "Unequality": np.not_equal,
    "And": _real(lambda *values: reduce(np.minimum, values)),
    "Or": _real(lambda *values: reduce(np.maximum, values)),
}
_IN_MPMATH = {
    "Abs": "fabs",
    "factorial2": "fac2",
    "chebyshevt": "chebyt",
    "conjugate": "conj",
    "ceiling": "ceil",
}


def _generator(*key: object) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(key).encode()))


@cache
def _draws(name: str, kind: str) -> Values:
    rng = _generator(name)
    size = np.exp(rng.uniform(np.log(0.25), np.log(3.5), _DRAWS))
    signs, whole = rng.choice([-1, 1], _DRAWS), rng.integers(1, 7, _DRAWS)
    others = {
        "integer": whole,
        "sign": signs,
        "real": signs * size,
        "complex": size * np.exp(1j * rng.uniform(-1.4, 1.4, _DRAWS)),
    }
    return np.asarray(others.get(kind, size), complex)


@cache
def _bumps(label: str, count: int) -> list[tuple[complex, Values, Values]]:
    """An unknown function is a sum of two Gaussians: smooth, positive and without symmetry."""
    rng = _generator(label, count)
    return [(rng.uniform(0.6, 2), rng.uniform(-1, 2, count), rng.uniform(2, 5, count)) for _ in range(2)]


def _unknown(node: Unknown, arguments: Sequence[Any], exp: Callable[[Any], Any]) -> Any:
    total: Any = 0
    for number, (height, centres, widths) in enumerate(_bumps(node.label, len(arguments))):
        term = height * (1 if node.is_real_valued else 1j**number)
        for x, order, centre, width in zip(
            arguments, node.orders, centres.tolist(), widths.tolist(), strict=True
        ):
            u = (x - centre) / width
            previous, hermite = 0, 1
            for k in range(order):
                previous, hermite = hermite, 2 * u * hermite - 2 * k * previous
            term = term * exp(-u * u) * hermite * (-1 / width) ** order
        total = total + term
    return total


class Sample:
    """Values for any symbol, at points where the conditions hold. `kinds` gives each name's kind."""

    def __init__(self, kinds: Callable[[str], str], conditions: Iterable[Basic] = ()) -> None:
        self._kinds, self._chosen = kinds, np.arange(_DRAWS)
        self._fixed: dict[Symbol, Values] = {}
        self.conditions = []
        for condition in conditions:
            allowed = self.values(condition).real > 0
            if allowed.sum() >= POINTS:
                self._chosen = self._chosen[allowed]
                self.conditions.append(condition)
        self._chosen = self._chosen[:POINTS]
        self._known: dict[Basic, Values] = {}

    def dialled(self, dial: Symbol, settings: Sequence[complex], points: NDArray[np.intp]) -> "Sample":
        """These points, once for each setting."""
        other = Sample(self._kinds)
        other._chosen = np.tile(self._chosen[points], len(settings))
        other._fixed = {dial: np.repeat(np.asarray(settings, complex), len(points))}
        return other

    def of(self, symbol: Symbol) -> Values:
        return (
            self._fixed[symbol]
            if symbol in self._fixed
            else _draws(symbol.name, self._kinds(symbol.name))[self._chosen]
        )

    def values(self, expression: Basic) -> Values:
        with np.errstate(all="ignore"):
            value = _Evaluator({s: self.of(s) for s in expression.free_symbols}).value(expression)
        return np.broadcast_to(value, self._chosen.shape)

    def gaps(self, left: Basic, right: Basic) -> tuple[Values, Values]:
        """The differences of the sides, a row for each entry, and the size against which they count."""
        gaps, sizes = [], []
        for pair in zip(entries(left), entries(right), strict=True):
            terms = [[self._remembered(term) for term in sympy.Add.make_args(side)] for side in pair]
            with np.errstate(all="ignore"):
                gaps.append(sum(terms[0]) - sum(terms[1]))
                sizes.append(sum(np.abs(term) for side in terms for term in side) + _NOISE)
        return np.array(gaps), np.array(sizes)

    def _remembered(self, term: Basic) -> Values:
        if term not in self._known:
            self._known[term] = self.values(term)
        return self._known[term]

    def compare(self, left: Basic, right: Basic, tolerance: float = TOLERANCE) -> tuple[Any, Any]:
        """The points at which the sides agree, and those at which they differ."""
        gaps, sizes = self.gaps(left, right)
        with np.errstate(all="ignore"):
            errors = np.abs(gaps) / sizes
        return (errors <= tolerance).all(axis=0), (errors > 10 * tolerance).any(axis=0)


class _Evaluator:
    """A bound variable runs along a new first axis."""

    def __init__(self, point: Mapping[Basic, Values], depth: int = 0) -> None:
        self._known, self._point, self._depth = dict(point), point, depth

    def value(self, node: Basic) -> Values:
        if node not in self._known:
            self._known[node] = np.asarray(self._computed(node), complex)
        return self._known[node]

    def _computed(self, node: Basic) -> Any:
        if not node.args:
            is_finite = node.is_number and node.is_finite
            return (
                complex(node)
                if is_finite
                else {oo: np.inf, -oo: -np.inf, sympy.true: 1, sympy.false: 0}.get(node, np.nan)
            )
        if isinstance(node, (sympy.Integral, sympy.Sum, sympy.Product)):
            if self._depth + len(node.limits) > 2:
                return np.nan
            body = node.func(node.function, *node.limits[:-1]) if node.limits[1:] else node.function
            is_nested = self._depth > 0 or body.has(sympy.Integral, sympy.Sum)
            return (self._integral if isinstance(node, sympy.Integral) else self._series)(
                node, body, is_nested
            )
        if isinstance(node, sympy.Piecewise):
            conditions = [self.value(condition).real > 0 for _, condition in node.args]
            return np.select(conditions, [self.value(value) for value, _ in node.args], np.nan)
        name = type(node).__name__
        if not (node.is_Add or node.is_Mul or node.is_Pow or name in _FUNCTIONS or isinstance(node, Unknown)):
            return self._point_by_point(node)
        parts = [self.value(part) for part in node.args]
        if node.is_Pow:
            return (parts[0] + 0.0) ** (
                int(node.exp) if node.exp.is_Integer and abs(node.exp) < 100 else parts[1]
            )
        if isinstance(node, Unknown):
            return _unknown(node, parts, np.exp)
        return (
            reduce(np.add if node.is_Add else np.multiply, parts)
            if name in ("Add", "Mul")
            else _FUNCTIONS[name](*parts)
        )

    def _shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(value.shape for value in self._point.values()))

    def _along(self, body: Basic, variable: Symbol, places: Values) -> Values:
        values = _Evaluator({**self._point, variable: places + 0j}, self._depth + 1).value(body)
        return np.broadcast_to(values, np.broadcast_shapes(values.shape, places.shape, self._shape()))

    def _integral(self, node: sympy.Integral, body: Expr, is_nested: bool) -> Any:
        """The double-exponential rule, between the places where a step or a kink lies."""
        x, *ends = node.limits[-1]
        if not ends or any(np.any(self.value(end).imag != 0) for end in ends):
            return np.nan
        low, high = (np.broadcast_to(self.value(end).real, self._shape()) for end in ends)
        cuts = [np.zeros(self._shape())] * (ends[0].is_infinite is True)
        for kink in body.atoms(sympy.Heaviside, sympy.Abs, sympy.sign, sympy.core.relational.Relational):
            gap = kink.lhs - kink.rhs if kink.is_Relational else kink.args[0]
            if (
                x in gap.free_symbols
                and gap.free_symbols <= {x, *self._point}
                and not (slope := gap.diff(x)).has(x)
            ):
                cuts.append(self.value(-gap.xreplace({x: 0}) / slope).real + np.zeros(self._shape()))
        least, most = np.minimum(low, high), np.maximum(low, high)
        edges = np.sort([least, *(np.clip(cut, least, most) for cut in cuts), most], axis=0)
        steps = np.linspace(-4, 4, 81 if is_nested else 513).reshape(-1, *[1] * low.ndim)
        u, du = np.pi / 2 * np.sinh(steps), np.pi / 2 * np.cosh(steps) * 8 / (len(steps) - 1)
        fine = coarse = size = tails = 0
        for a, b in zip(edges, edges[1:], strict=False):
            if np.isinf(a).all() or np.isinf(b).all():
                far = np.exp(2 * steps - np.exp(-steps))
                places, weights = (
                    b - far if np.isinf(a).all() else a + far,
                    far * (2 + np.exp(-steps)) * 8 / (len(steps) - 1),
                )
                values = self._along(body, x, places) * weights
                if not is_nested and (np.abs(values[-1]) > 1e-12).any():  # a tail like a power
                    slow = (
                        self._along(body, x, b - np.exp(u) if np.isinf(a).all() else a + np.exp(u))
                        * np.exp(u)
                        * du
                    )
                    values = np.where(np.abs(values[-1]) > 1e-12, slow, values)
            else:
                places = np.where(
                    u < 0, a + (b - a) / (1 + np.exp(-2 * u)), b - (b - a) / (1 + np.exp(2 * u))
                )
                values = self._along(body, x, places) * (b - a) / 2 / np.cosh(u) ** 2 * du
            is_finite = np.isfinite(values)
            values = np.where(is_finite, values, 0)
            beside_a_hole = (~is_finite[1:] * np.abs(values[:-1]) + ~is_finite[:-1] * np.abs(values[1:])).sum(
                axis=0
            )
            tails = (
                tails
                + beside_a_hole
                + np.abs(values[0])
                + np.abs(values[-1])
                + np.where(is_finite.any(axis=0) | (a == b), 0, np.inf)
            )
            fine, coarse, size = (
                fine + values.sum(axis=0),
                coarse + 2 * values[::2].sum(axis=0),
                size + np.abs(values).sum(axis=0),
            )
        is_sure = (np.abs(fine - coarse) <= (1e-4 if is_nested else 1e-7) * size) & (tails <= 1e-9 * size)
        fine = np.where(np.abs(fine) < 1e-13 * size, 0, fine) * np.sign(high - low)
        return fine if self._depth else np.where(is_sure, fine, np.nan)

    def _series(self, node: sympy.Sum, body: Expr, is_nested: bool) -> Any:
        index, *ends = node.limits[-1]
        low, high = (np.broadcast_to(self.value(end).real, self._shape()) for end in ends)
        longest = 64 if is_nested else _LONGEST_SUM
        is_endless = np.isinf(low).any() or np.isinf(high).any()
        if not is_endless and not np.max(high - low) < longest:
            return np.nan
        count = longest if is_endless else max(int(np.max(high - low)) + 1, 1)
        steps = np.arange(count, dtype=float).reshape(-1, *[1] * low.ndim)
        if isinstance(node, sympy.Product):
            return (
                np.nan
                if is_endless
                else np.where(low + steps <= high, self._along(body, index, low + steps), 1).prod(axis=0)
            )
        if not is_endless:
            return np.where(low + steps <= high, self._along(body, index, low + steps), 0).sum(axis=0)
        halves = [low + steps] if ends[0] != -oo else [high - steps] if ends[1] != oo else [steps, -1 - steps]
        terms = sum(self._along(body, index, places) for places in halves)
        has_died = np.logical_or.accumulate(
            np.abs(terms) < 1e-30 * np.maximum.accumulate(np.abs(terms)), axis=0
        )
        terms = np.where(has_died & ~np.isfinite(terms), 0, terms)
        # A smooth cut-off sums what oscillates, and extrapolation in its place what falls like a power.
        table = [
            (terms * special.erfc(12 * ((steps + 0.5) / (count >> k) - 0.5)) / 2).sum(axis=0)
            for k in (4, 3, 2, 1, 0)
        ]
        best, error = table[-1], np.abs(table[-1] - table[-2])
        for power in (1, 2, 3):
            table = [(2**power * b - a) / (2**power - 1) for a, b in zip(table, table[1:], strict=False)]
            is_better = np.abs(table[-1] - table[-2]) < error
            best, error = (
                np.where(is_better, table[-1], best),
                np.where(is_better, np.abs(table[-1] - table[-2]), error),
            )
        is_falling = np.abs(terms[-8:]).max(axis=0) <= 0.9 * np.abs(terms[count // 2 - 8 : count // 2]).max(
            axis=0
        )
        return np.where(is_falling & (error <= 1e-7 * np.abs(terms).max(axis=0)), best, np.nan)

    def _point_by_point(self, node: Basic) -> Any:
        symbols = list(node.free_symbols)
        columns = np.broadcast_arrays(*(self._point[symbol] for symbol in symbols), np.zeros(()))
        if columns[0].size > 20 * POINTS:
            return np.nan
        rows = zip(*(column.ravel().tolist() for column in columns), strict=True)
        with mpmath.workdps(50 if isinstance(node, sympy.Limit) else 15):
            values = [complex(precisely(node, dict(zip(symbols, row, strict=False)))) for row in rows]
        return np.reshape(values, columns[0].shape)


def precisely(node: Basic, point: Mapping[Basic, Any]) -> Any:
    """The value at mpmath's present precision, for a limit or an expansion."""
    try:
        return _precise(node, {s: mpmath.mpmathify(x.real if x.imag == 0 else x) for s, x in point.items()})
    except (ArithmeticError, ValueError, TypeError, MemoryError, mpmath.libmp.NoConvergence, Meaningless):
        return mpmath.nan


def _precise(node: Basic, point: Mapping[Basic, Any]) -> Any:
    if node.is_Symbol:
        return point[node]
    if not node.args:
        return mpmath.mpmathify(node._to_mpmath(mpmath.mp.prec))
    if isinstance(node, sympy.Limit):
        body, x, place, side = node.args
        near, nearer = (
            _precise(
                body,
                {
                    **point,
                    x: int(sympy.sign(place)) * far
                    if place.is_infinite
                    else _precise(place, point) + int(f"{side}1") / far,
                },
            )
            for far in (mpmath.mpf(10) ** 11, mpmath.mpf(10) ** 14)
        )
        if abs(nearer) < 1e-10 and abs(nearer) <= abs(near) / 10:
            return 0
        return nearer if abs(near - nearer) < 1e-7 * abs(nearer) else mpmath.nan
    if node.has(sympy.Integral, sympy.Sum, sympy.Product) and not isinstance(
        node, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function)
    ):
        with np.errstate(all="ignore"):
            return mpmath.mpmathify(
                complex(_Evaluator({s: np.asarray(complex(v)) for s, v in point.items()}).value(node))
            )
    if isinstance(node, sympy.Piecewise):
        raise Meaningless("cases")
    parts = [_precise(part, point) for part in node.args]
    if node.is_Add or node.is_Mul:
        return mpmath.fsum(parts) if node.is_Add else mpmath.fprod(parts)
    if any(abs(part) > 1e40 for part in parts[node.is_Pow :]) and not isinstance(
        node, (sympy.log, sympy.Abs)
    ):
        raise OverflowError
    if isinstance(node, Unknown):
        return _unknown(node, parts, mpmath.exp)
    name = "power" if node.is_Pow else _IN_MPMATH.get(type(node).__name__, type(node).__name__)
    if name == "Heaviside":
        return mpmath.mpf(parts[0].real >= 0)
    if not hasattr(mpmath, name):
        raise Meaningless(name)
    return getattr(mpmath, name)(*parts)
