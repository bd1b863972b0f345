"""The integral of w(x) δ(g(x)), as the sum of w / |g'| over the roots of g.

In the bulk of the range ball arithmetic finds every root. Towards an end, or infinity, the range is cut into
cells that shrink or grow in proportion, and a cell where g and g' keep their signs is taken to have none.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import sympy
from flint import acb, arb, ctx
from sympy import Dummy, Expr, Function, Integral, S

from sigmacheck.check.numeric.balls import (
    Cost,
    Curve,
    Unresolved,
    Unsupported,
    power_of_two,
    tolerance,
    widened,
)
from sigmacheck.check.numeric.rigour import first_estimate

_MOST_CELLS = 30_000
# For each way of cutting: the ratio of neighbouring cells, and where a cell is split.
_CUTTINGS = {"a search for roots": (1.9, 0.4817), "a finer search for roots": (1.37, 0.5382)}


class CurvedDelta(Function):
    """DiracDelta of an argument whose roots must be found as numbers."""


def over_roots(node: Integral, compiler: Any, is_inner: bool) -> tuple[Any, Sequence[Expr], Cost]:
    """An operation, its arguments and its cost."""
    if is_inner or len(node.limits) > 1:
        raise Unsupported("a delta function of a curved argument has no method inside a multiple integral")
    (x, start, stop), deltas, mark = node.limits[0], node.function.atoms(CurvedDelta), Dummy()
    outer = sorted(node.function.free_symbols - {x}, key=sympy.default_sort_key)
    zeros, terms = dict.fromkeys(deltas, S.Zero), []
    for delta in sorted(deltas, key=sympy.default_sort_key):
        weight, slope = node.function.xreplace({delta: mark}).diff(mark), delta.args[0].diff(x)
        if weight.has(mark, CurvedDelta) or slope.has(sympy.DiracDelta, sympy.Derivative):
            raise Unsupported(f"DiracDelta({delta.args[0]}) must enter linearly, with a smooth argument")
        terms.append([compiler(part, [x, *outer]) for part in (weight, delta.args[0], slope)])
    rest = node.function.xreplace(zeros)

    def evaluate(plain: acb, a: acb, b: acb, *others: acb) -> acb:
        if not (a.imag.is_zero() and b.imag.is_zero() and (a.real < b.real or a.real > b.real)):
            raise Unresolved("a delta function needs a real range")
        sign, ends = (1, (a.real, b.real)) if a.real < b.real else (-1, (b.real, a.real))
        for term in terms:
            weight, argument, slope = [program.curve(*others) for program in term]
            searches = {name: _Roots(weight, argument, slope, *cut) for name, cut in _CUTTINGS.items()}
            plain += sign * first_estimate({n: partial(s.total, *ends) for n, s in searches.items()})
        return plain

    plain = Integral(rest, node.limits[0]) if rest != 0 else S.Zero
    return evaluate, (plain, start, stop, *outer), Cost.QUADRATURE


@dataclass
class _Roots:
    weight: Curve
    argument: Curve
    slope: Curve
    ratio: float
    split: float
    cells_left: int = _MOST_CELLS

    def total(self, start: arb, stop: arb) -> acb:
        if start.is_finite() and stop.is_finite():
            left, right = start + (stop - start) * self.split / 64, stop - (stop - start) * self.split / 64
        else:
            left = start + self.split / 64 if start.is_finite() else stop.min(arb(0)) - 32 * self.ratio
            right = stop - self.split / 64 if stop.is_finite() else start.max(arb(0)) + 32 * self.ratio
        parts = list(self._within(left.mid(), right.mid()))
        for edge, end in ((left.mid(), start), (right.mid(), stop)):
            if (
                end.is_finite()
                and self.argument(acb(end)).contains(0)
                and self.argument(acb(end)).is_finite()
            ):
                raise Unresolved("a delta function sits on an end of its range")
            for low, high in map(sorted, pairwise(self._towards(edge, end))):
                mass = sum((part.abs_upper() for part in parts), arb(0))
                if not (self._is_negligible(low, high, mass) or self._is_quiet(low, high)):
                    parts += self._within(low, high)
        return widened(sum(parts, acb(0)), sum((part.abs_upper() for part in parts), arb(0)) * tolerance())

    def _towards(self, edge: arb, end: arb) -> Iterator[arb]:
        steps = [arb(self.ratio) ** k for k in range(int(100 / self.ratio))]
        if not end.is_finite() or end.is_zero():
            steps += [steps[-1] * power_of_two(2**k) for k in range(1, 30)]
        return ((end + (edge - end) / step if end.is_finite() else edge * step).mid() for step in steps)

    def _is_negligible(self, low: arb, high: arb, mass: arb) -> bool:
        # A ball cannot cover a cell of many octaves without reaching back to zero.
        places = [low.union(high)] if high - low < 2 * abs(low).min(abs(high)) else [low, high]
        return all(abs(self.weight(acb(x))) * (1 + high - low) < mass * tolerance() ** 2 for x in places)

    def _is_quiet(self, low: arb, high: arb) -> bool:
        if not self.argument(acb(low.union(high))).contains(0):
            return True
        values, slopes = ([curve(acb(x)) for x in (low, high)] for curve in (self.argument, self.slope))
        # Very far out, an exponential is known only to be huge or to be tiny.
        is_lost = abs(low) > 2**40 and not all(value.is_finite() for value in values)
        return is_lost or bool(values[0].real * values[1].real > 0 and not (slopes[0] * slopes[1]).real < 0)

    def _within(self, low: arb, high: arb) -> Iterator[acb]:
        waiting = [(low, high)]
        while waiting:
            low, high = waiting.pop()
            self.cells_left -= 1
            if self.cells_left < 0 or high - low < (abs(low) + abs(high)) * power_of_two(-ctx.prec // 3):
                raise Unresolved(
                    "the argument of a delta function has a multiple root, a pole or endless roots"
                )
            whole, middle = acb(low.union(high)), (low + (high - low) * self.split).mid()
            centre, slope = self.argument(acb(middle)), self.slope(whole)
            if not centre.imag.contains(0):
                raise Unresolved("the argument of a delta function is not real")
            if not (self.argument(whole).contains(0) and (centre + slope * (whole - middle)).contains(0)):
                continue
            first, last = (self.argument(acb(x)).real for x in (low, high))
            if slope.real.contains(0) or first.contains(0) or last.contains(0):
                waiting += [(low, middle), (middle, high)]
            elif first * last < 0:
                root = acb(self._refined(low.union(high)))
                yield self.weight(root) / abs(self.slope(root))

    def _refined(self, root: arb) -> arb:
        """Newton's method on balls. Each step keeps the root inside."""
        for _ in range(ctx.prec):
            step = root.mid() - self.argument(acb(root.mid())).real / self.slope(acb(root)).real
            closer = root.intersection(step) if step.is_finite() else root
            if not closer.rad() < 0.9 * root.rad():
                break
            root = closer
        return root
