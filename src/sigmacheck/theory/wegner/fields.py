"""Means over one Gaussian field a site, of a power of det M times some of its minors. ξ is 1.

M is E - K - q for the boson and E - K - iq for the fermion, and q has the variance 1/n. On the real line
these integrands cancel by a factor that grows exponentially with n, and the boson's has poles close by. So
each line is moved to pass through or beside the saddle point, where the trapezoid rule converges
geometrically.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from sigmacheck.theory.wegner.large_n import Matrix, saddle_green

# The derivative of det M in these entries, each a row and a column. It is a minor, with its sign.
Minor = tuple[tuple[int, int], ...]
# det(M)^(±n) times each of these minors over det M.
Moment = tuple[Minor, ...]

# Lengths along a line are in standard deviations of the field.
_FIRST_STEP, _SURVEY_STEP, _MARGIN = 0.8, 1.0, 10.0
_DEPTHS = np.arange(0.5, 30, 0.5)
# A node is dropped if the logarithm of its weight is this far below the peak.
_NEGLIGIBLE = 33.0
# How well two grids must agree. The fermion's integrand has no poles, so their mean has twice those digits.
_BOSON_TOLERANCE, _FERMION_TOLERANCE = 1e-8, 1e-5
# A mean below this part of its modulus is held to an absolute error.
_SMALL_MEAN = 1e-4
# A deeper line allows a longer step, and for that it may cancel by this factor on each site.
_CANCELLATION_PER_SITE, _MOST_CANCELLATION = 10.0, 1e6
_MOST_NODES, _NODES_AT_ONCE = 10**8, 1024
# The saddle point only guides the lines, so it is taken this far off the axis, where it is easy to find.
_LEAST_HEIGHT = 0.01


@dataclass(frozen=True)
class Means:
    """The moments are `values` × exp(`logarithm`). `moduli` are the same integrals with no cancellation."""

    values: Matrix
    moduli: Matrix
    logarithm: float


class _Survey(NamedTuple):
    """What a coarse grid shows: the largest log sizes, and the box that holds every point that counts."""

    peaks: Matrix
    lows: Matrix
    highs: Matrix
    log_modulus: float


def fermion_means(E: complex, K: Matrix, n: int, moments: Sequence[Moment]) -> Means:
    """The moments of det(E - K - iq)^n. None may have more than n minors, so each is a polynomial in q."""
    self_energy = _self_energy(E, K)
    # At a real energy the retarded and the advanced saddle point both lie on these lines.
    reach = float(abs(self_energy.imag).max()) * math.sqrt(n) + _MARGIN
    lines = _Lines(E * np.eye(len(K)) - K, n, 1j, self_energy.real, reach)
    return lines.converged(moments, _FERMION_TOLERANCE)


def boson_means(E: complex, K: Matrix, n: int, moments: Sequence[Moment]) -> Means:
    """The moments of det(E - K - q)^(-n). The first must be the plain mean, with no minors."""
    self_energy, away = _self_energy(E, K), -1j * math.copysign(1, E.imag) / math.sqrt(n)
    chosen, least = None, math.inf
    # M stays invertible while every Im q has the sign opposite to Im E.
    for depth in _DEPTHS:
        lines = _Lines(E * np.eye(len(K)) - K, -n, 1, self_energy + depth * away, _MARGIN)
        if chosen and lines.log_modulus > least + len(K) * math.log(_CANCELLATION_PER_SITE):
            break
        chosen, least = lines, min(least, lines.log_modulus)
    means = (chosen or lines).converged(moments, _BOSON_TOLERANCE)
    if means.moduli[0] > _MOST_CANCELLATION * abs(means.values[0]):
        raise ArithmeticError(f"the boson's integral cancels beyond the reach of floats at E/ξ = {E}")
    return means


def _self_energy(E: complex, K: Matrix) -> Matrix:
    height = math.copysign(max(abs(E.imag), _LEAST_HEIGHT), E.imag)
    return saddle_green(complex(E.real, height), K).diagonal()


@dataclass(frozen=True, eq=False)
class _Lines:
    """M = `bare` - diag(u), where u = `centre` + `direction` t / √n for real t, and q = u / `direction`."""

    bare: Matrix
    power: int
    direction: complex
    centre: Matrix
    reach: float

    def converged(self, moments: Sequence[Moment], tolerance: float) -> Means:
        """The mean of two grids, one on the other's midpoints. Their leading errors are opposite."""
        minors = sorted({(), *(minor for moment in moments for minor in moment)})
        table = {minor: self._coefficients(minor).ravel() for minor in minors}
        step = _FIRST_STEP
        while True:
            sums, moduli = np.stack([self._sums(moments, table, step, half) for half in (0, 0.5)], axis=1)
            means = Means(
                sums.mean(axis=0),
                moduli.real.mean(axis=0),
                self._survey.peaks[0, 0] + len(self.bare) * math.log(step / math.sqrt(2 * math.pi)),
            )
            allowed = tolerance * (abs(means.values) + _SMALL_MEAN * means.moduli)
            excess = (abs(sums[0] - sums[1]) / np.maximum(allowed, sys.float_info.min)).max()
            if excess <= 1:
                return means
            # The logarithm of the error is about proportional to 1/step.
            step /= 1.05 + min(math.log(excess) / 15, 0.5)

    @property
    def log_modulus(self) -> float:
        """Roughly, the logarithm of the integral of the integrand's modulus, up to a constant."""
        return self._survey.log_modulus

    @cached_property
    def _survey(self) -> _Survey:
        last = math.ceil(self.reach / _SURVEY_STEP)
        axes = [_SURVEY_STEP * np.arange(-last, last + 1)] * len(self.bare)
        peaks = np.max([sizes.max(axis=1, keepdims=True) for _, sizes in self._slabs(axes)], axis=0)
        t, sizes = map(np.hstack, zip(*self._nodes(axes, peaks), strict=True))
        if abs(t).max() == axes[0][-1]:
            return replace(self, reach=1.3 * self.reach)._survey
        log_modulus = peaks[0, 0] + math.log(np.exp(sizes - peaks[0, 0]).sum())
        return _Survey(peaks, t.min(axis=1) - _SURVEY_STEP, t.max(axis=1) + _SURVEY_STEP, log_modulus)

    def _sums(
        self, moments: Sequence[Moment], table: dict[Minor, Matrix], step: float, offset: float
    ) -> Matrix:
        """The sum of each moment's integrand over a grid, and of its modulus, in units of the peak."""
        peaks, lows, highs, _ = self._survey
        axes = [np.arange(low - offset * step, high, step) for low, high in zip(lows, highs, strict=True)]
        coefficients, sums = np.array(list(table.values())), np.zeros((2, len(moments)), dtype=complex)
        for slab, _ in self._nodes(axes, peaks):
            for start in range(0, slab.shape[1], _NODES_AT_ONCE):
                t = slab[:, start : start + _NODES_AT_ONCE]
                monomials = _monomials(t)
                determinant = _never_zero(table[()] @ monomials)
                gaussian = sum(self._log_gaussian(site, along) for site, along in enumerate(t))
                weight = np.exp(gaussian + self.power * np.log(determinant) - peaks[0, 0])
                factors = dict(zip(table, coefficients @ (monomials / determinant), strict=True))
                terms = _products(weight, factors, moments)
                # |Re| + |Im| is as good a measure as the modulus, and far quicker.
                sums += terms.sum(axis=1), abs(terms.view(float)).sum(axis=1)
        return sums

    def _nodes(self, axes: list[Matrix], peaks: Matrix) -> Iterator[tuple[Matrix, Matrix]]:
        """The points that count in each slab, as an array (sites, points), and their log sizes."""
        rest = np.array(np.meshgrid(*axes[1:], indexing="ij"))
        for first, sizes in self._slabs(axes):
            counts = (sizes > peaks - _NEGLIGIBLE).any(axis=0)
            others = rest.reshape(len(axes) - 1, counts.size)[:, counts]
            yield np.vstack([np.full(counts.sum(), first), others]), sizes[0, counts]

    def _slabs(self, axes: list[Matrix]) -> Iterator[tuple[float, Matrix]]:
        """Each value of the first t, with log sizes over the rest of the grid, in two rows.

        The first row is for the plain mean. The second is for a moment with the most minors, which can
        count where det M is small and the plain mean does not.
        """
        if math.prod(map(len, axes)) > _MOST_NODES:
            raise ArithmeticError(f"the integral over the fields needs more than {_MOST_NODES:,} nodes")
        linear, gaussian = self._coefficients(()), np.zeros(())
        for site, axis in enumerate(axes[1:], 1):
            linear = np.tensordot(linear, np.array([np.ones_like(axis), axis]), (1, 0))
            gaussian = np.add.outer(gaussian, self._log_gaussian(site, axis).real)
        lowered = self.power - len(axes)
        powers = np.array([[self.power], [max(lowered, 0) if self.power > 0 else lowered]])
        for first in axes[0]:
            modulus = np.log(_never_zero(abs(linear[0] + first * linear[1]))).ravel()
            yield first, powers * modulus + (gaussian.ravel() + self._log_gaussian(0, first).real)

    def _log_gaussian(self, site: int, t: Matrix) -> Matrix:
        return -((t + self.centre[site] / self.direction * math.sqrt(abs(self.power))) ** 2) / 2

    def _coefficients(self, minor: Minor) -> Matrix:
        """The minor as a polynomial in the t's, with one axis for the power, 0 or 1, of each."""
        sites, slope = len(self.bare), -self.direction / math.sqrt(abs(self.power))
        unit, struck = np.eye(sites), [row for row, _ in minor]
        # A determinant is linear in each row, so a derivative puts a unit vector in that row's place.
        matrix = (self.bare - np.diag(self.centre)).astype(complex)
        matrix[struck] = unit[[column for _, column in minor]]
        slopes = slope * unit
        slopes[struck] = 0
        chosen = np.array(list(product((False, True), repeat=sites)))
        return np.linalg.det(np.where(chosen[:, :, None], slopes, matrix)).reshape((2,) * sites)


def _monomials(t: Matrix) -> Matrix:
    """The product of each subset of the rows, in the order of `_Lines._coefficients`."""
    monomials = np.ones((1, t.shape[1]), dtype=complex)
    for row in t[::-1]:
        monomials = np.vstack([monomials, monomials * row])
    return monomials


def _products(weight: Matrix, factors: dict[Minor, Matrix], moments: Sequence[Moment]) -> Matrix:
    known: dict[Moment, Matrix] = {(): weight}
    for moment in moments:
        for count in range(1, len(moment) + 1):
            if moment[:count] not in known:
                known[moment[:count]] = known[moment[: count - 1]] * factors[moment[count - 1]]
    return np.array([known[moment] for moment in moments])


def _never_zero(determinant: Matrix) -> Matrix:
    """No moment divides by more powers of a vanishing determinant than it has, so any tiny value serves."""
    return np.where(abs(determinant) < 1e-30, 1e-30, determinant)
