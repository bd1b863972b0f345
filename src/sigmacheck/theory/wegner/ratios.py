"""The exact mean of a ratio of two determinants with hopping, from the lattice model.

With M_b = E_b - K - q_b and M_f = E_f - K - iq_f, whose fields have the variance ξ²/n on each site,

    Z = ⟨ det(M_b)^(-n) det[δ(x, y) - (ξ²/n) G_b(x, y) ∂/∂M_f(x, y)] det(M_f)^n ⟩,    G_b = 1/M_b.

Each term of the middle determinant is a mean over q_b times a mean over q_f, so two integrals of V
dimensions do for one of 2V. `examples/lattice/mended_model.py` derives the formula.
"""

import cmath
import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, permutations

import numpy as np
from numpy.typing import ArrayLike

from sigmacheck._arguments import hermitian_matrix, number_array, positive_number, whole_number
from sigmacheck.theory.wegner.fields import Means, Minor, Moment, boson_means, fermion_means
from sigmacheck.theory.wegner.large_n import Matrix

MOST_SITES, LARGEST_N, MOST_RATIOS = 4, 200, 10_000
# In units of ξ. Beyond it the disorder is lost in the rounding of E - K.
LARGEST_ENERGY = 1e9


def determinant_ratio(
    upper: ArrayLike, lower: ArrayLike, n: int, kinetic: ArrayLike, *, scale: float = 1
) -> complex | Matrix:
    """The exact mean of det(E_f - h) / det(E_b - h) over `ensembles.Wegner(kinetic, n, scale)`.

    Parameters
    ----------
    upper, lower : array_like
        E_f and E_b, each a number or a list of one. An empty list leaves that determinant out. In arrays
        the last axis lists the energy and the other axes broadcast, as in `gue.determinant_ratio`.
        E_b must not be real, but may be as close to the axis as you like.
    n : int
        The number of orbitals on a site, up to 200.
    kinetic : array_like
        K, a Hermitian matrix of up to four sites.
    scale : float
        ξ, the width of the GUE on each site.

    Returns
    -------
    complex or ndarray
        The mean, to about nine digits. Beside a zero in E_f the error is small against the neighbouring
        peaks, not against the mean. One that is too small for a float is 0.

    Raises
    ------
    OverflowError
        If the mean is too large for a float.
    ArithmeticError
        If the integral over the fields does not converge.

    Examples
    --------
    >>> print(f"{determinant_ratio(0.4 - 1j, 0.2 - 1j, 8, [[0, 1.6], [1.6, 0]]):.8f}")
    0.50856182+0.81570831j
    """
    n, scale = whole_number(n, "n", 1, LARGEST_N), positive_number(scale, "scale")
    K = _in_units(_few_sites(kinetic), "kinetic", scale)
    above, below = _energies(upper, "upper"), _energies(lower, "lower")
    if (on_axis := below[below.imag == 0]).size:
        raise ValueError(f"the lower energy {on_axis[0].real} is real: it needs an imaginary part")
    try:
        shape = np.broadcast_shapes(above.shape[:-1], below.shape[:-1])
    except ValueError:
        raise ValueError(
            f"the leading axes of upper {above.shape} and lower {below.shape} do not broadcast"
        ) from None
    whole_number(math.prod(shape), "the number of ratios", 0, MOST_RATIOS)
    above = np.broadcast_to(_in_units(above, "upper", scale), shape + above.shape[-1:])
    below = np.broadcast_to(_in_units(below, "lower", scale), shape + below.shape[-1:])

    # The sectors are coupled only if both are there.
    bosonic, fermionic, weights = _expansion(len(K) if above.size and below.size else 0, n)
    absent = Means(np.ones(1), np.ones(1), 0)
    boson = cache(lambda *E: boson_means(E[0], K, n, bosonic) if E else absent)
    fermion = cache(lambda *E: fermion_means(E[0], K, n, fermionic) if E else absent)
    log_unit = n * len(K) * (above.shape[-1] - below.shape[-1]) * math.log(scale)
    result = np.empty(shape, dtype=complex)
    for index in np.ndindex(shape):
        b, f = boson(*below[index].tolist()), fermion(*above[index].tolist())
        result[index] = _times_exp(b.values @ weights @ f.values, b.logarithm + f.logarithm + log_unit)
    return result[()]


def _expansion(sites: int, n: int) -> tuple[list[Moment], list[Moment], Matrix]:
    """The moments of the boson and of the fermion, and the weight in Z of each product of two."""
    bosonic: list[Moment] = []
    fermionic: dict[Moment, int] = {}
    terms = []
    for size in range(sites + 1):
        for rows in combinations(range(sites), size):
            for columns in permutations(rows):
                entries = tuple(zip(rows, columns, strict=True))
                weight = (-1) ** sum(a > b for a, b in combinations(columns, 2)) * (-1 / n) ** size
                # Each group of derivatives falls on its own factor of det(M_f)^n.
                for groups in _partitions(entries):
                    if ways := math.perm(n, len(groups)):
                        terms.append(
                            (len(bosonic), fermionic.setdefault(groups, len(fermionic)), weight * ways)
                        )
                bosonic.append(tuple(((y, x),) for x, y in entries))
    weights = np.zeros((len(bosonic), len(fermionic)))
    for b, f, weight in terms:
        weights[b, f] = weight
    return bosonic, list(fermionic), weights


def _partitions(entries: Minor) -> Iterator[Moment]:
    if not entries:
        yield ()
        return
    for groups in _partitions(entries[:-1]):
        yield (*groups, entries[-1:])
        for place, group in enumerate(groups):
            yield (*groups[:place], group + entries[-1:], *groups[place + 1 :])


def _times_exp(value: complex, logarithm: float) -> complex:
    if value == 0:
        return 0j
    exponent = cmath.log(value) + logarithm
    try:
        return cmath.exp(exponent)
    except OverflowError:
        size = exponent.real / math.log(10)
        raise OverflowError(f"the ratio's modulus is about 1e{size:.0f}, too large for a float") from None


def _few_sites(kinetic: ArrayLike) -> Matrix:
    shape = (len(kinetic),) if isinstance(kinetic, list | tuple) else getattr(kinetic, "shape", ())
    if shape and shape[0] > MOST_SITES:
        raise ValueError(
            f"kinetic may have at most {MOST_SITES} sites, not {shape[0]}: each site is one more dimension "
            "of the integral. estimate.determinant_ratio samples any lattice"
        )
    return hermitian_matrix(kinetic, "kinetic")


def _energies(values: ArrayLike, name: str) -> Matrix:
    energies = np.atleast_1d(number_array(values, name)).astype(complex)
    if energies.shape[-1] > 1:
        raise ValueError(
            f"{name} may list at most one energy, not {energies.shape[-1]}: more would need a matrix field "
            "on each site. For several ratios, give the energies as a column"
        )
    return energies


def _in_units(values: Matrix, name: str, scale: float) -> Matrix:
    if (abs(values) > LARGEST_ENERGY * scale).any():
        raise ValueError(f"{name} may be at most {LARGEST_ENERGY:.0e} times scale")
    return values / scale
