"""Mean products of the characteristic polynomials of the Gaussian ensembles.

The levels are those of a tridiagonal matrix with independent entries (Dumitriu and Edelman). Its determinant
obeys a three-term recurrence, so the mean of a product of F of them obeys one in 2**F unknowns.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sigmacheck._arguments import number_array, positive_number, real_array, whole_number

__all__ = ["determinant_product", "gue_moment"]

LARGEST_N, MOST_ENERGIES = 2000, 6


def determinant_product(energies: ArrayLike, n: int, beta: float = 2, *, scale: float = 1) -> Any:
    """The exact mean of ∏ₐ ∏ⱼ (Eₐ - λⱼ) over the n levels of `ensembles.Gaussian`.

    Parameters
    ----------
    energies : array_like
        From 1 to 6 real or complex energies, which may coincide.
    n : int
        The number of levels, up to 2000. The cost is n 3**len(energies).
    beta : float
        Any positive Dyson index.
    scale : float
        ξ, so that the spectrum tends to [-2ξ, 2ξ].

    Returns
    -------
    mpmath.mpf or mpmath.mpc
        It changes exponentially with n, and would soon leave the range of a float.

    Examples
    --------
    >>> print(determinant_product([1, 3], 1, beta=1))
    5.0
    """
    import mpmath

    n, beta = whole_number(n, "n", 1, LARGEST_N), positive_number(beta, "beta")
    values, scale = number_array(energies, "energies"), positive_number(scale, "scale")
    if values.ndim != 1 or not 1 <= len(values) <= MOST_ENERGIES:
        raise ValueError(f"energies must list from 1 to {MOST_ENERGIES} numbers")
    with mpmath.workdps(50):
        scaled = [mpmath.mpmathify(value) / scale for value in values.tolist()]
        mean = tridiagonal_mean(n, mpmath.mpf(beta), None, scaled, mpmath.mpf(1), lambda value: value)
    return mean * mpmath.mpf(scale) ** (n * len(values))


def gue_moment(E: float, n: int, k: int) -> Any:
    """The large-n mean of det(E - H)**(2k) in the GUE, by the law of Brézin and Hikami.

    Parameters
    ----------
    E : float
        An energy inside the spectrum, (-2, 2).
    n : int
        The size. The relative error is of order 1/n.
    k : int
        Half the power, up to 100.

    Returns
    -------
    mpmath.mpf

    Examples
    --------
    >>> print(f"{float(determinant_product([1] * 4, 400) / gue_moment(1, 400, 2)):.1f}")
    1.0
    """
    import mpmath

    n, k, energy = whole_number(n, "n", 1), whole_number(k, "k", 1, 100), real_array(E, "E")
    if np.ndim(energy) or not abs(energy) < 2:
        raise ValueError(f"E must be one energy between -2 and 2, not {E}")
    square = mpmath.mpf(float(energy)) ** 2
    universal = math.prod(mpmath.factorial(j) / mpmath.factorial(k + j) for j in range(k))
    return universal * (n * mpmath.sqrt(4 - square)) ** (k * k) * mpmath.exp(n * k * (square / 2 - 1))


def _chain(energies: Sequence[Any], variance: Any, bonds: Iterable[Any], unit: Any, tidy: Callable) -> Any:
    """The mean of ∏ₐ Dₐ, where D ← (Eₐ - d) D + b D₋ and each b is `unit` times a gamma variable.

    A state is the set of flavours that lag by one site. `bonds` has the shapes of the gamma variables.
    """
    states = range(2 ** len(energies))
    on_site = [1 + 0 * unit]
    for state in states[1:]:
        # Wick's theorem for d: the last flavour stands alone, or pairs with another.
        last = state.bit_length() - 1
        rest = state ^ (1 << last)
        pairs = sum(on_site[rest ^ (1 << k)] for k in range(last) if rest >> k & 1)
        on_site.append(energies[last] * on_site[rest] + variance * pairs)
    moves = [
        [(on_site[states[-1] ^ state ^ hop], hop) for hop in states if not hop & state] for state in states
    ]
    means = [on_site[states[-1] ^ state] for state in states]
    for shape in bonds:
        moments = [on_site[0]]
        for k in range(len(energies)):
            moments.append(moments[-1] * unit * (shape + k))
        weighted = [moments[state.bit_count()] * mean for state, mean in enumerate(means)]
        means = [tidy(sum(weight * weighted[hop] for weight, hop in row)) for row in moves]
    return means[0]


def tridiagonal_mean(
    size: int, beta: Any, nu: int | None, energies: Sequence[Any], one: Any, tidy: Callable
) -> Any:
    """In the arithmetic of `one`. With a `nu` the matrix is chiral, and the energies are masses."""
    if nu is None:
        unit = 2 * one / (beta * size)
        return _chain(energies, unit, (one * beta * k / 2 for k in range(1, size)), -unit, tidy)
    shapes = [shape for k in range(size, 0, -1) for shape in (k + nu, k - 1)][:-1]
    total = _chain(energies, 0, shapes, one / size, tidy)
    for mass in energies:
        total *= mass**nu
    return total
