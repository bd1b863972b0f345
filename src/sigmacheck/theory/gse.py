"""The Gaussian symplectic ensemble: n × n self-dual quaternion matrices, each Kramers pair counted once.

As a 2n × 2n complex matrix, H has the weight exp(-n Tr H² / 2ξ²). `scale` is ξ, so the spectrum tends
to [-2ξ, 2ξ].
"""

import math
from typing import Any

from numpy.typing import ArrayLike

from sigmacheck._arguments import positive_number, whole_number
from sigmacheck.theory._skew_hermite import LARGEST_N, Oscillators

__all__ = ["density"]


def density(E: ArrayLike, n: int, *, scale: float = 1) -> Any:
    """The exact mean number of Kramers pairs per unit energy of `ensembles.GSE`. It integrates to n.

    Parameters
    ----------
    E : array_like
        Real energies. Each costs O(n).
    n : int
        The number of distinct levels, up to a million.
    scale : float
        ξ. An entry on the diagonal has the variance ξ²/2n.

    Returns
    -------
    float or ndarray
        The density, in the shape of `E`.

    Notes
    -----
    In u = √(2n) E / ξ it is ½ Σ φₖ² - √(n/8) φ₂ₙ(u) ∫ φ₂ₙ₋₁(t) dt, with the oscillator functions
    φₖ ∝ Heₖ(u) exp(-u²/4) summed over k < 2n, and t from u to infinity. The formula is Mehta and Dyson's.

    Examples
    --------
    One level is Gaussian, with the variance ξ²/2.

    >>> print(f"{density(1, 1):.10f}", f"{math.exp(-1) / math.sqrt(math.pi):.10f}")
    0.2075537487 0.2075537487
    """
    n, scale = whole_number(n, "n", 1, LARGEST_N), positive_number(scale, "scale")
    sums = Oscillators(E, 2 * n, scale)
    doubled = sums.squares + math.sqrt(n / 2) * sums.functions[1] * sums.integrals[0]
    return sums.per_energy(doubled / 2, factors=2)
