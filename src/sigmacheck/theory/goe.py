"""The Gaussian orthogonal ensemble: n × n real symmetric matrices with the weight exp(-n Tr H² / 4ξ²).

`scale` is ξ, so the spectrum tends to [-2ξ, 2ξ].
"""

import math
from typing import Any

from numpy.typing import ArrayLike

from sigmacheck._arguments import positive_number, whole_number
from sigmacheck.theory._skew_hermite import LARGEST_N, Oscillators

__all__ = ["density"]


def density(E: ArrayLike, n: int, *, scale: float = 1) -> Any:
    """The exact mean number of levels per unit energy of `ensembles.GOE`. It integrates to n.

    Parameters
    ----------
    E : array_like
        Real energies. Each costs O(n).
    n : int
        The size of the matrix, odd or even, up to a million.
    scale : float
        ξ. An entry off the diagonal has the variance ξ²/n, and one on it twice that.

    Returns
    -------
    float or ndarray
        The density, in the shape of `E`.

    Notes
    -----
    In u = √n E / ξ it is Σ φₖ² + (√n / 4) φₙ₋₁(u) ∫ sign(u - t) φₙ(t) dt, with the oscillator functions
    φₖ ∝ Heₖ(u) exp(-u²/4) summed over k < n. An odd n adds φₙ₋₁ / ∫ φₙ₋₁. The formula is Mehta and Gaudin's.

    Examples
    --------
    One level is Gaussian, with the variance 2ξ².

    >>> print(f"{density(1, 1):.10f}", f"{math.exp(-1 / 4) / math.sqrt(4 * math.pi):.10f}")
    0.2196956447 0.2196956447
    """
    from scipy.special import erf

    n, scale = whole_number(n, "n", 1, LARGEST_N), positive_number(scale, "scale")
    sums = Oscillators(E, n, scale)
    last = sums.functions[0]
    # The integral of the last even φₖ up to k = n, over that of φ₀.
    area = math.sqrt(math.prod((k - 1) / k for k in range(2, n + 1, 2)))
    slow = 1 / (math.sqrt(2) * area) if n % 2 else math.sqrt(math.pi * n) / 2 * area * erf(sums.u / 2)
    fast = sums.squares + math.sqrt(n) / 2 * last * sums.integrals[1]
    return sums.per_energy(fast, factors=2) + sums.per_energy(last * slow, factors=1)
