"""The sums over oscillator functions that the GOE and the GSE share (Mehta and Gaudin's method).

φₖ(u) is orthonormal and ∝ Heₖ(u) exp(-u²/4), and Iₖ(u) = ½ ∫ sign(u - t) φₖ(t) dt. The derivative of φₖ
gives √(k+1) Iₖ₊₁ = √k Iₖ₋₁ - 2φₖ, which damps its own errors. An odd Iₖ is a polynomial times the Gaussian,
and an even one has an error function besides.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sigmacheck._arguments import Floats
from sigmacheck._memory import require_memory
from sigmacheck.theory.gue.hermite_kernel import _STEPS_BETWEEN_RESCALINGS, _Hermite, _standardise

LARGEST_N = 1_000_000

_BYTES_PER_VALUE = 120


class Oscillators:
    """The first `count` oscillator functions at u = √count E / ξ, each without its Gaussian.

    Attributes
    ----------
    squares
        The sum of φₖ² over k < count.
    functions, integrals
        The pairs of φₖ and of Iₖ at k = count - 1 and k = count. An Iₖ lacks its error function.
    """

    def __init__(self, E: ArrayLike, count: int, scale: float) -> None:
        self.u = _standardise(E, "E", count, scale)
        require_memory(_BYTES_PER_VALUE * self.u.size, f"the density at {self.u.size:,} points")
        hermite = _Hermite(self.u, 0)
        squares, before, integral = (np.zeros_like(self.u) for _ in range(3))
        for k in range(1, count + 1):
            squares = squares + hermite.current**2
            before, integral = integral, (math.sqrt(k - 1) * before - 2 * hermite.current) / math.sqrt(k)
            hermite.advance(k)
            if k % _STEPS_BETWEEN_RESCALINGS == 0:
                shift = hermite.rescale()
                squares = np.ldexp(squares, -2 * shift)
                before, integral = np.ldexp(before, -shift), np.ldexp(integral, -shift)
        self.squares, self.integrals = squares, (before, integral)
        self.functions = hermite.previous, hermite.current
        self._exponent = hermite.exponent
        self._log_unit = math.log(count / (2 * math.pi)) / 2 - math.log(scale)

    def per_energy(self, value: Floats, factors: int) -> Any:
        """A product of so many `factors`, with their Gaussians put back, times (du/dE) / √(2π)."""
        # The polynomials overflow and the Gaussian underflows, so they meet as logarithms.
        mantissa, exponent = np.frexp(value)
        logarithm = (exponent + factors * self._exponent) * math.log(2) - factors * self.u**2 / 4
        with np.errstate(under="ignore"):
            return mantissa * np.exp(logarithm + self._log_unit)
