"""The exponential of a quadratic form in bosons, applied to a Gaussian, in closed form.

In Bargmann's representation a state is an entire function of z, with a† = z and a = ∂/∂z. One more variable,
which is then set to 1, makes the linear and the constant terms quadratic too.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_mat

from sigmacheck.check.numeric.balls import Unresolved
from sigmacheck.check.numeric.matrix_functions import built, exponential, inverse

_MOST_STEPS = 2000
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Gaussian:
    """exp(½ zᵀ form z). The last z is 1, and the last entry of `form` is zero."""

    form: acb_mat

    def at(self, place: int, value: acb) -> tuple["Gaussian | None", acb]:
        """With one variable set to `value`: what is left, and a factor."""
        size = self.form.nrows()
        last = size - 1
        fixing = built(size, size, lambda i, j: int(i == j) if i != place else value if j == last else 0)
        return normalised(fixing.transpose() * self.form * fixing)


def normalised(form: acb_mat) -> tuple[Gaussian | None, acb]:
    """None stands for the Gaussian 1."""
    last, rest = form.nrows() - 1, acb_mat(form)
    rest[last, last] = 0
    is_flat = all(entry.is_zero() for entry in rest.entries())
    return None if is_flat else Gaussian(rest), (form[last, last] / 2).exp()


@dataclass(frozen=True)
class Quadratic:
    """X = ½ zᵀ raising z + zᵀ mixing ∂ + ½ ∂ᵀ lowering ∂."""

    raising: acb_mat
    mixing: acb_mat
    lowering: acb_mat

    @cached_property
    def _generator(self) -> acb_mat:
        size = self.mixing.nrows()
        blocks = ((-self.mixing.transpose(), -self.lowering), (self.raising, self.mixing))
        return built(2 * size, 2 * size, lambda i, j: blocks[i // size][j // size][i % size, j % size])

    @cached_property
    def _flow(self) -> list[acb_mat]:
        """The four blocks of the exponential of the generator, row by row."""
        size, whole = self.mixing.nrows(), exponential(self._generator)
        corners = ((0, 0), (0, size), (size, 0), (size, size))
        return [built(size, size, lambda i, j, r=r, c=c: whole[r + i, c + j]) for r, c in corners]  # type: ignore[misc]

    def moved(self, place: int) -> tuple[list[acb], list[acb]]:
        """The coefficients of each z and of each ∂ in e^X z e^-X, for the z at `place`."""
        variables = range(self.mixing.nrows())
        return [self._flow[3][j, place] for j in variables], [-self._flow[1][j, place] for j in variables]

    def evolved(self, gaussian: Gaussian | None) -> tuple[Gaussian | None, acb]:
        """e^X times the Gaussian. Its form obeys a Riccati equation, so it is a ratio of linear flows."""
        size = self.mixing.nrows()
        start = acb_mat(size, size) if gaussian is None else gaussian.form
        below, above = self._flow[0] + self._flow[1] * start, self._flow[2] + self._flow[3] * start
        form = above * inverse(below)
        is_coherent = _is_linear(start) and _is_linear(self.raising)
        if is_coherent:
            form = built(size, size, lambda i, j: form[i, j] if size - 1 in (i, j) else 0)
        result, factor = normalised(form)
        if is_coherent or _is_linear(self.lowering):
            return result, factor
        return result, factor * (-(self._logarithm(below.det(), start) + self.mixing.trace()) / 2).exp()

    def _logarithm(self, determinant: acb, start: acb_mat) -> acb:
        """Its branch is found by following e^(tX) from t = 0 in floats, in steps that turn it by under π/2.

        The state must keep a finite norm on the way. Past that the formula is only a continuation.
        """
        import numpy as np

        n = start.nrows() - 1
        kept = [*range(n), *range(n + 1, 2 * n + 1)]
        generator = np.array([[complex(self._generator[i, j]) for j in kept] for i in kept])
        form = np.array([[complex(start[i, j]) for j in range(n)] for i in range(n)])
        needed = 4 * n * float(np.linalg.norm(generator))
        if not (needed < _MOST_STEPS and np.isfinite(form).all() and determinant.is_finite()):
            raise Unresolved("an exponent of operators is too large")
        steps = int(needed) + 1
        step = np.array(acb_mat((generator / steps).tolist()).exp().tolist(), dtype=complex)
        phase = 0.0
        for _ in range(steps):
            if np.linalg.norm(form, 2) > 1 + _ROUNDING:
                raise Unresolved("an exponential of operators leads to a state of infinite norm")
            below = step[:n, :n] + step[:n, n:] @ form
            form = (step[n:, :n] + step[n:, n:] @ form) @ np.linalg.inv(below)
            phase += float(np.angle(np.linalg.det(below)))
        rest = (determinant * acb(0, -phase).exp()).log()
        if np.linalg.norm(form, 2) > 1 + _ROUNDING or not abs(rest.imag) < math.pi / 4:
            raise Unresolved("an exponential of operators leads to a state of infinite norm")
        return rest + acb(0, phase)


def _is_linear(form: acb_mat) -> bool:
    variables = range(form.nrows() - 1)
    return all(form[i, j].is_zero() for i in variables for j in variables)
