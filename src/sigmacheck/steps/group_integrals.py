"""The unitary one-matrix integral, and its chiral form with a matrix of masses."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import sympy
from sympy import Expr, Mul, S, besseli, factorial

from sigmacheck.steps.explicit import determinant_of

LARGEST = 8


def unitary_integral(z: Any, size: int, nu: Any = 0) -> Expr:
    """The Haar mean of (det U)**nu exp(z Re Tr U), which is the determinant of the I_(nu + j - k)(z).

    Parameters
    ----------
    z : Expr
    size : int
        The size of U, from 1 to 8.
    nu : int or Expr
        A whole number.

    Examples
    --------
    >>> unitary_integral(sympy.Symbol("z"), 2)
    besseli(0, z)**2 - besseli(1, z)**2
    """
    _require(size, nu)
    return determinant_of([[besseli(nu + j - k, z) for j in range(size)] for k in range(size)])


def chiral_integral(masses: Sequence[Any], nu: Any = 0) -> Expr:
    """The Haar mean of (det U)**nu exp(Re Tr MU), for a diagonal matrix M.

    This is the partition function of the chiral sigma model, known after Brower, Rossi and Tan, and after
    Leutwyler and Smilga. Masses may coincide or vanish.

    Parameters
    ----------
    masses : list
        The diagonal of M: from 1 to 8 numbers or expressions.
    nu : int or Expr
        A whole number, which is the topological charge.

    Examples
    --------
    >>> x, y = sympy.symbols("x y")
    >>> chiral_integral([x, y])
    2*(-x*besseli(0, y)*besseli(1, x) + y*besseli(0, x)*besseli(1, y))/(-x**2 + y**2)
    """
    _require(len(masses), nu)
    nu, size = abs(S(nu)), len(masses)
    # The mean is even in each mass but for the sign (-1)**nu, so a mass and its negative coincide.
    flipped = [S(m).could_extract_minus_sign() for m in masses]
    counts = Counter(-S(m) if flip else S(m) for m, flip in zip(masses, flipped, strict=True))

    def entry(m: Expr, r: int, k: int) -> Expr:
        """m**nu times the r-th Taylor coefficient in t = m² of t**k I_(nu + k)(m) / m**(nu + k)."""
        if m == 0:
            return (
                0**nu / (2 ** (nu + 2 * r - k) * factorial(r - k) * factorial(nu + r)) if r >= k else S.Zero
            )
        terms = (
            sympy.binomial(k, r - j) * m ** (k - 2 * r + j) * besseli(nu + k + j, m) / (2**j * factorial(j))
            for j in range(r + 1)
        )
        return sympy.Add(*terms)

    rows = [[entry(m, r, k) for k in range(size)] for m, count in counts.items() for r in range(count)]
    gaps = Mul(*((b**2 - a**2) ** (j * k) for (a, j), (b, k) in combinations(counts.items(), 2)))
    constant = Mul(*(2**k * factorial(k) for k in range(size))) * S.NegativeOne ** (nu * sum(flipped))
    return determinant_of(rows) / gaps * constant


def _require(size: Any, nu: Any) -> None:
    if not (S(size).is_Integer and 1 <= size <= LARGEST):
        raise ValueError(f"the size of the group is a whole number from 1 to {LARGEST}, not {size}")
    if not S(nu).is_integer:
        raise ValueError(f"nu must be known to be a whole number, and {nu} is not")
