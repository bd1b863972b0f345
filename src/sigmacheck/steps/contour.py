"""What an integral along the real axis receives at large N: from saddles, from ends and from singular points.

Each contributes exp(N S) at its own place, if the path of steepest ascent from there crosses the contour
(Picard and Lefschetz). So the heights Re S say which of them wins, and no one value of N can.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy import Dummy, Expr, Symbol

# A small phase on N keeps a path of ascent from running into another saddle, or along the contour.
_TILT = cmath.exp(1e-3j)
_MOST_STEPS, _NEWTON_STEPS = 4000, 80
_GRID = 400
# Heights that differ by less than this are equal, and so are places.
TIE, _NEAR = 1e-9, 1e-5

_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.sinc, sympy.erf, sympy.erfc)
# Each of these functions is singular where the other one vanishes.
_SINGULAR_AT: dict[Any, Callable[[Expr], Expr]] = {
    sympy.log: lambda u: u,
    sympy.tan: sympy.cos,
    sympy.sec: sympy.cos,
    sympy.cot: sympy.sin,
    sympy.csc: sympy.sin,
    sympy.tanh: sympy.cosh,
    sympy.sech: sympy.cosh,
    sympy.coth: sympy.sinh,
    sympy.csch: sympy.sinh,
    **dict.fromkeys((sympy.atan, sympy.asinh), lambda u: u**2 + 1),
    **dict.fromkeys((sympy.atanh, sympy.asin, sympy.acos, sympy.acosh), lambda u: u**2 - 1),
}


class Contour:
    """A real range in the landscape of an action. The ends of a `closed` one are the same point."""

    def __init__(
        self, action: Expr, variable: Symbol, ends: list[float], saddles: Sequence[complex], closed: bool
    ) -> None:
        self._variable, self._z, self._closed = variable, Dummy(), closed
        self._forms = [action.xreplace({variable: self._z}).diff(self._z, k) for k in range(3)]
        self._action, self._slope, self._curvature = (_in_floats(f, self._z) for f in self._forms)
        if closed:
            # A saddle often lies just where the period was cut.
            ends = [end - (ends[1] - ends[0]) / 97 for end in ends]
        self._ends, self._saddles, self._reach = ends, saddles, 4 * max(map(abs, saddles)) + 4
        low, high = max(ends[0], min(-self._reach, ends[1] - 1)), min(ends[1], max(self._reach, ends[0] + 1))
        self._grid = [low + (high - low) * (k + 0.5) / _GRID for k in range(_GRID)]
        far = [side * self._reach * 1.05**k for side in (1, -1) for k in range(95)]
        self._samples = [x for x in (*self._grid, *far, *(z.real for z in saddles)) if self._holds(x)]
        self._top = max(map(self.height, self._samples))

    def height(self, z: complex) -> float:
        return self._action(z).real

    def _holds(self, z: complex) -> bool:
        return abs(z.imag) < _NEAR and self._ends[0] < z.real < self._ends[1]

    def nodes(self) -> list[float]:
        inner = [*self._grid[5::10], *(z.real for z in self._saddles)]
        return sorted({*self._ends, *filter(self._holds, inner)})

    def crossings(self, saddle: complex) -> int:
        curvature = self._curvature(saddle)
        # Rounding must not move a real curvature off the axis, where the root has its cut.
        curvature = complex(curvature.real) if abs(curvature.imag) < 1e-12 * abs(curvature) else curvature
        descent = cmath.sqrt(complex((-1 / curvature).real, (-1 / curvature).imag + 0.0))
        if abs(saddle.imag) < 1e-12 and descent.real == 0:
            # A dip of the integrand, whose ascent is the contour itself. The peaks beside it hide it.
            return 0
        step = 1e-3j * descent / cmath.sqrt(_TILT)
        return self._crossed([*reversed(self._ascent(saddle - step)), *self._ascent(saddle + step)])

    def _crossed(self, path: list[complex]) -> int:
        count = 0
        for a, b in zip(path, path[1:], strict=False):
            if (a.imag > 0) != (b.imag > 0):
                place = (a + (b - a) * a.imag / (a.imag - b.imag)).real
                count += (1 if b.imag > 0 else -1) * self._holds(place)
        return count

    def _ascent(self, z: complex) -> list[complex]:
        """It ends where the action is higher than anywhere on the contour."""

        def direction(place: complex) -> complex:
            slope = self._slope(place) * _TILT
            return slope.conjugate() / (abs(slope) or 1)

        path, farthest = [z], 10 * (self._reach + abs(z))
        while self.height(z) < self._top + 1 and abs(z) < farthest and len(path) < _MOST_STEPS:
            length = min(
                0.1 * abs(self._slope(z)) / (abs(self._curvature(z)) + 1e-9), 0.02 * (1 + abs(z - path[0]))
            )
            z += length * direction(z + length * direction(z) / 2)
            path.append(z)
        return path

    def rivals(self, integrand: Expr, counts: Mapping[complex, int], level: float) -> Iterator[str]:
        """Whatever contributes at the height `level` or above, besides the saddles that were counted."""
        yield from () if self._closed else self._high_ends(level)
        # The count of a dip on the contour rests on its being hidden.
        settled = [z for z, count in counts.items() if count or not self._holds(z)]
        integrand = integrand.xreplace({self._variable: self._z})
        sources, unknown = _singular_where(integrand, self._z)
        saddles, singular = self._zeros(self._forms[1]), [z for f in sources for z in self._zeros(f)]
        self._top = max([self._top, *(self.height(z.real) for z in saddles if self._holds(z.real))])
        for z in sorted(saddles, key=self.height, reverse=True):
            if self._contributes(z, settled, level, 1e-3):
                yield f"the saddle near {_shown(z)} is missing, and at large N it is not negligible"
        for z in singular:
            if self._contributes(z, [z for z in counts if counts[z]], level, 1e-7):
                yield f"the contour meets a pole or a branch point near {_shown(z)} on its way to the saddles"
        if unknown and self._top > level + TIE:
            yield f"the contour must leave the real axis, and the singular points of {unknown[0]} are unknown"

    def _high_ends(self, level: float) -> Iterator[str]:
        for end, inwards in zip(self._ends, (1, -1), strict=True):
            if math.isfinite(end):
                is_high = self.height(end + inwards * 1e-13 * (1 + abs(end))) > level - TIE
            else:
                near, far = (-inwards * (self._reach + max(map(abs, self._grid))) * k for k in (100, 1000))
                # A tail that keeps its height is harmless only if it oscillates.
                is_damped = (
                    abs(far * self._slope(far).imag) > 1 and self.height(far) < self.height(near) + 0.1
                )
                is_high = self.height(far) > level - TIE and not is_damped
            if is_high:
                yield f"an end of the range may dominate: the action at {end:g} is as high as at the saddles"

    def _contributes(self, z: complex, settled: Sequence[complex], level: float, radius: float) -> bool:
        if any(abs(z - other) < _NEAR for other in settled):
            return False
        around = (z + radius * cmath.exp(1j * (0.3 + k * math.pi / 3)) for k in range(6))
        high = [start for start in around if self.height(start) > level - TIE]
        return bool(high) and (self._holds(z) or any(self._crossed(self._ascent(start)) for start in high))

    def _zeros(self, function: Expr) -> list[complex]:
        """All those of a rational function. Otherwise those that Newton's method finds from a grid."""
        if function.is_rational_function(self._z):
            top = sympy.Poly(sympy.numer(sympy.cancel(sympy.nsimplify(function, rational=True))), self._z)
            return list(map(complex, np.roots(list(map(complex, top.sqf_part().all_coeffs())))))
        side = self._reach * np.sinh(np.linspace(-4, 4, 30)) / 8
        z = np.concatenate([self._samples, (side[:, None] + 1j * side).ravel()])
        ratio = function / function.diff(self._z)
        with np.errstate(all="ignore"):
            try:
                step = sympy.lambdify(self._z, ratio, ["scipy", "numpy"])
                step(z)
            except (NameError, TypeError, NotImplementedError):
                z, step = z[::17], np.vectorize(_in_floats(ratio, self._z))
            found = []
            for _ in range(_NEWTON_STEPS):
                change = step(z) + 0 * z
                z, has_settled = z - change, abs(change) < 1e-11 * (1 + abs(z))
                found += list(z[has_settled])
                if not len(z := z[~has_settled & (abs(z) < 200 * self._reach)]):
                    break
        return list({complex(np.round(root, 7)): complex(root) for root in found}.values())


def _singular_where(integrand: Expr, z: Symbol) -> tuple[list[Expr], list[str]]:
    """Functions whose zeros hold all singular points, and the names of those that this leaves out."""
    moving = sorted((f for f in integrand.atoms(sympy.Pow, sympy.Function) if f.has(z)), key=str)
    sources = [p.base for p in moving if p.is_Pow and p.base.has(z) and not (p.exp.is_Integer and p.exp > 0)]
    sources += [_SINGULAR_AT[f.func](f.args[0]) for f in moving if f.func in _SINGULAR_AT]
    unknown = [str(f.func) for f in moving if not (f.is_Pow or f.func in _SINGULAR_AT or f.func in _ENTIRE)]
    return list(dict.fromkeys(sources)), unknown


def _shown(z: complex) -> str:
    z = complex(np.round(z, 6)) + 0
    return f"{z:.4g}" if z.imag else f"{z.real:.4g}"


def _in_floats(expression: Expr, z: Symbol) -> Callable[[complex], complex]:
    function = sympy.lambdify(z, expression, "mpmath")

    def value(place: complex) -> complex:
        try:
            return complex(function(mpmath.mpc(place)))
        except ZeroDivisionError:
            # The singularity may be a removable one.
            with mpmath.workdps(120):
                return complex(function(mpmath.mpc(place) + mpmath.mpf(10) ** -20))

    return value
