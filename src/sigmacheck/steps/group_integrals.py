"""The unitary one-matrix integral, and its chiral form with a matrix of masses."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb, factorial, prod
from typing import Any

from flint import acb, acb_mat
from sympy import Expr, S, besseli

from sigmacheck.steps.explicit import determinant_of
from sigmacheck.steps.unitary_mean import are_floats, spelled_alike, to_all_digits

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
    >>> from sympy import Symbol
    >>> unitary_integral(Symbol("z"), 2)
    besseli(0, z)**2 - besseli(1, z)**2
    """
    _require(size, nu)
    if are_floats([S(z), S(nu)]):
        return chiral_integral([z] * size, nu)
    (z,) = spelled_alike([S(z)])
    return determinant_of([[besseli(nu + j - k, z) for j in range(size)] for k in range(size)])


def chiral_integral(masses: Sequence[Any], nu: Any = 0) -> Expr:
    """The Haar mean of (det U)**nu exp(Re Tr MU), for a diagonal matrix M.

    This is the partition function of the chiral sigma model, known after Brower, Rossi and Tan, and after
    Leutwyler and Smilga. Masses may coincide or vanish. Floats give a float, right to all its digits however
    close they lie.

    Parameters
    ----------
    masses : list
        The diagonal of M: from 1 to 8 numbers or expressions.
    nu : int or Expr
        A whole number, which is the topological charge.

    Examples
    --------
    >>> from sympy import symbols
    >>> x, y = symbols("x y")
    >>> chiral_integral([x, y])
    2*(-x*besseli(0, y)*besseli(1, x) + y*besseli(0, x)*besseli(1, y))/(-x**2 + y**2)
    """
    _require(len(masses), nu)
    nu, values = abs(S(nu)), list(map(S, masses))
    if any(m.is_finite is False or m is S.NaN for m in values):
        raise ValueError("the masses must be finite")
    # The mean is even in each mass but for the sign (-1)**nu, so a mass and its negative coincide.
    if are_floats([*values, nu]):
        numbers = list(map(complex, values))
        flipped = [(m.real, m.imag) < (0, 0) for m in numbers]
        counts = Counter(-m if flip else m for m, flip in zip(numbers, flipped, strict=True))
        return S.NegativeOne ** (nu * sum(flipped)) * _in_floats(counts, int(nu))
    spellings = spelled_alike(each for m in values for each in (m, -m))
    pairs = list(zip(spellings[::2], spellings[1::2], strict=True))
    chosen = [min(pair, key=lambda m: (m.could_extract_minus_sign(), spellings.index(m))) for pair in pairs]
    flips = sum(m != pair[0] for m, pair in zip(chosen, pairs, strict=True))
    return _formula(list(Counter(chosen).items()), nu, besseli, determinant_of) * S.NegativeOne ** (
        nu * flips
    )


def _in_floats(counts: Counter[complex], nu: int) -> Expr:
    def ball() -> acb:
        masses = [(acb(m), count) for m, count in counts.items()]
        return _formula(masses, nu, lambda n, m: m.bessel_i(n), lambda rows: acb_mat(rows).det())

    return S.Zero if nu and 0 in counts else to_all_digits(ball, "the mean")


def _formula(masses: list[tuple[Any, int]], nu: Any, bessel: Callable, det: Callable) -> Any:
    """A repeated mass takes successive Taylor coefficients as its rows."""

    def entry(m: Any, r: int, k: int) -> Any:
        """m**nu times the r-th Taylor coefficient in t = m² of t**k I_(nu + k)(m) / m**(nu + k)."""
        if m == 0:
            # Only nu = 0 is left, and I_0(0) is 1.
            one = 0**nu * bessel(0, m)
            return one / (2 ** (2 * r - k) * factorial(r - k) * factorial(r)) if r >= k else 0 * one
        return sum(
            comb(k, r - j) * m ** (k - 2 * r + j) * bessel(nu + k + j, m) / (2**j * factorial(j))
            for j in range(r + 1)
        )

    size = sum(count for _, count in masses)
    rows = [[entry(m, r, k) for k in range(size)] for m, count in masses for r in range(count)]
    gaps = prod((b**2 - a**2) ** (j * k) for (a, j), (b, k) in combinations(masses, 2))
    return det(rows) / gaps * prod(2**k * factorial(k) for k in range(size))


def _require(size: Any, nu: Any) -> None:
    if not (S(size).is_Integer and 1 <= size <= LARGEST):
        raise ValueError(f"the size of the group is a whole number from 1 to {LARGEST}, not {size}")
    if not S(nu).is_integer:
        raise ValueError(f"nu must be known to be a whole number, and {nu} is not")
