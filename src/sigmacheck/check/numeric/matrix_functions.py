"""Functions of a matrix of balls. Each is applied to the eigenvalues, on its principal branch."""

import random
from collections.abc import Callable, Sequence
from functools import partial

from flint import acb, acb_mat, arb, ctx

from sigmacheck.check.numeric.balls import UNDEFINED, Curve, Unresolved, common, exact_integer, power_of_two
from sigmacheck.check.numeric.rigour import first_estimate

# Arb's exponential takes one squaring for each bit of the norm.
_LARGEST_EXPONENT = 2**40
_SPLITTING, _OTHER_SPLITTING = "split eigenvalues", "eigenvalues split in another way"


def built(rows: int, columns: int, entry: Callable[[int, int], acb | arb | int]) -> acb_mat:
    return acb_mat(rows, columns, [entry(i, j) for i in range(rows) for j in range(columns)])


def diagonal(values: Sequence[acb | int]) -> acb_mat:
    return built(len(values), len(values), lambda i, j: values[i] if i == j else 0)


def identity(size: int) -> acb_mat:
    return diagonal([1] * size)


def adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.transpose().conjugate()


def inverse(matrix: acb_mat) -> acb_mat:
    return matrix.inv(nonstop=True)


def exponential(matrix: acb_mat) -> acb_mat:
    if not all(abs(entry) < _LARGEST_EXPONENT for entry in matrix.entries()):
        return _undefined(matrix)
    return matrix.exp()


def power(matrix: acb_mat, exponent: acb) -> acb_mat:
    if (whole := exact_integer(exponent)) is None or matrix.nrows() == 1:
        return of_eigenvalues(lambda value: value**exponent, matrix)
    base, result = matrix if whole >= 0 else inverse(matrix), identity(matrix.nrows())
    # Arb's own power stops at 64 bits, and a series looks at terms beyond that.
    for digit in f"{abs(whole):b}":
        result = result * result * base if digit == "1" else result * result
    return result


def of_eigenvalues(function: Curve, matrix: acb_mat) -> acb_mat:
    """The radius is a bound if the eigenvalues are simple or the matrix is diagonal. Otherwise it is not."""
    size = matrix.nrows()
    if not all(entry.is_finite() for entry in matrix.entries()):
        return _undefined(matrix)
    if all(matrix[i, j].is_zero() for i in range(size) for j in range(size) if i != j):
        return diagonal([function(matrix[i, i]) for i in range(size)])
    if (result := _by_eigenvectors(function, matrix)) is not None:
        return result
    found: list[acb_mat] = []

    def attempt(seed: int) -> acb:
        found.append(_with_split_eigenvalues(function, matrix, random.Random(seed)))
        return acb(0)

    first_estimate(
        {_SPLITTING: partial(attempt, 0), _OTHER_SPLITTING: partial(attempt, 1)}, [_OTHER_SPLITTING]
    )
    return found[0]


def _undefined(matrix: acb_mat) -> acb_mat:
    return built(matrix.nrows(), matrix.ncols(), lambda _i, _j: UNDEFINED)


def _by_eigenvectors(function: Curve, matrix: acb_mat) -> acb_mat | None:
    values, left, right = matrix.eig(left=True, right=True, nonstop=True)
    if not all(value.is_finite() for value in values):
        return None
    return right * diagonal([function(value) for value in values]) * left


def _with_split_eigenvalues(function: Curve, matrix: acb_mat, generator: random.Random) -> acb_mat:
    """Shifts as large as the radius part equal eigenvalues, and the spread of the results is the error."""
    size, bits = matrix.nrows(), ctx.prec
    scale = max(entry.abs_upper() for entry in matrix.entries())
    shift = max(scale * power_of_two(-bits), *(entry.rad() for entry in matrix.entries())).mid()
    blur = arb(0, scale * power_of_two(-bits // 4))

    def away_from_cuts(value: acb) -> acb:
        # The shifts alone could all carry an eigenvalue to one side of a cut.
        result = function(value)
        if not function(value + acb(blur, blur)).rad() < (abs(result) + 1) * power_of_two(-bits // 16):
            raise Unresolved("a matrix has an eigenvalue on a cut or a pole of its function")
        return result

    results = []
    with ctx.workprec(bits * (size + 2)):
        for _ in range(3):
            noise = built(size, size, lambda _i, _j: acb(generator.gauss(), generator.gauss()))
            if (result := _by_eigenvectors(away_from_cuts, (matrix.mid() + noise * shift).mid())) is None:
                raise Unresolved("the eigenvalues of a matrix could not be found")
            results.append(result)
    return built(size, size, lambda i, j: common([result[i, j] for result in results]))
