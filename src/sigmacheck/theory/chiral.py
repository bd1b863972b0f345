"""The chiral GUE: the singular values of a complex n × (n + ν) matrix whose entries have mean square 1/n."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sigmacheck._arguments import real_array, whole_number

__all__ = ["density", "hard_edge_density"]

LARGEST = 100_000


def density(level: ArrayLike, n: int, nu: int = 0) -> Any:
    """The exact mean number of positive levels per unit length, from Laguerre functions. It integrates to n.

    Parameters
    ----------
    level : array_like
        Real places. The density is zero below 0, and tends to a quarter circle that ends at 2.
    n : int
        The number of positive levels, up to 100,000.
    nu : int
        The number of zero modes, which are not counted.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> print(f"{density(1, 1):.6f}", f"{2 / math.e:.6f}")
    0.735759 0.735759
    """
    from scipy.special import xlogy

    n, nu = whole_number(n, "n", 1, LARGEST), whole_number(nu, "nu", 0, LARGEST)
    # Beyond this end the density is below the smallest float.
    place = np.clip(real_array(level, "level"), 0, 1e4)
    x = n * place**2
    below, value = np.zeros_like(x), np.ones_like(x)
    logarithm = xlogy(nu, x) - x - math.lgamma(nu + 1)
    for k in range(1, n):
        step = (2 * k - 1 + nu - x) * value - math.sqrt((k - 1) * (k - 1 + nu)) * below
        below, value = value, step / math.sqrt(k * (k + nu))
        # The sum is kept at 1, so that nothing overflows.
        growth = 1 + value**2
        below, value, logarithm = below / np.sqrt(growth), value / np.sqrt(growth), logarithm + np.log(growth)
    return (2 * n * place * np.exp(logarithm))[()]


def hard_edge_density(zeta: ArrayLike, nu: int = 0) -> Any:
    """The Bessel law (ζ/2)(J_ν² - J_(ν+1) J_(ν-1)): the density in ζ = 2n · level, as n grows.

    Parameters
    ----------
    zeta : array_like
        Real places. The density is zero below 0, and tends to 1/π.
    nu : int
        The number of zero modes.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> print(f"{hard_edge_density(3, 1):.3f}", f"{density(3 / 4000, 2000, 1) / 4000:.3f}")
    0.362 0.362
    """
    from scipy.special import jv

    nu, zeta = whole_number(nu, "nu", 0, LARGEST), np.maximum(real_array(zeta, "zeta"), 0)
    return (zeta / 2 * (jv(nu, zeta) ** 2 - jv(nu + 1, zeta) * jv(nu - 1, zeta)))[()]
