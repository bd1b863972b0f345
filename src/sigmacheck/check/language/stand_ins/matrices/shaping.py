"""Make matrices with given properties out of general ones, so that every such matrix can come out.

Each result is tested for its properties. So a combination that was not foreseen cannot give a witness.
"""

import json
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import acb, acb_mat, arb

from sigmacheck.check.language.whole_matrices import Computed
from sigmacheck.check.numeric.balls import Unresolved
from sigmacheck.check.numeric.matrix_functions import adjoint, built, diagonal, exponential, identity, inverse

# Properties that make a matrix normal, so that its eigenvectors are orthogonal.
NORMAL = frozenset({"hermitian", "antihermitian", "unitary", "positive", "normal"})
_MOST_DRAWS = 5000


class Shaped(Computed):
    """`Shaped(Str(plan), *sources, *numbers)` is the first of a family of matrices, some of which commute.

    The plan is JSON. It has each member's name, its properties with their counts of numbers, and the names
    of those that it commutes with.
    """

    def on_matrices(self, *operands: Any) -> acb_mat:
        plan = json.loads(self.args[0].name)
        numbers = iter(operands[len(plan) :])
        members = [
            _Member(name, source, {key: list(islice(numbers, n)) for key, n in counts.items()}, partners)
            for (name, counts, partners), source in zip(plan, operands, strict=False)
        ]
        own = members[0]
        result = _alone(own.source, own.properties) if len(members) == 1 else _commuting(own, members)
        if not all(_has(result, key, values) for key, values in own.properties.items()):
            size = f"{result.nrows()}×{result.ncols()}"
            raise Unresolved(f"found no {size} matrix {own.name} that meets all of its conditions")
        return result

    def _sympystr(self, printer: Any) -> str:
        return str(printer._print(self.args[1]))


Properties = dict[str, list[acb]]


@dataclass(frozen=True)
class _Member:
    name: str
    source: acb_mat
    properties: Properties
    partners: list[str]


def _chance(source: acb_mat) -> random.Random:
    """Choices such as a rank follow from the point, and are the same at every precision."""
    return random.Random(f"{complex(source[0, 0]):.6g}")


def _alone(source: acb_mat, properties: Properties) -> acb_mat:
    size, chance, keys = source.nrows(), _chance(source), set(properties)
    if "triangular" in keys:
        keys.add(chance.choice(["upper", "lower"]))
    if "isometry" in keys:
        return _orthonormal(_linear(source, keys))
    if keys & {"roots", "nilpotent", "normal"}:
        basis = _basis(source, keys)
        result = basis * _canonical(source, properties, chance) * inverse(basis)
    elif keys & {"unitary", "orthogonal", "positive", "determinant one"}:
        result = _in_a_group(source, keys, chance)
    else:
        result = _linear(source, keys)
    for value in properties.get("trace", ()):
        is_scaled = "positive" in keys
        result = (
            result * (value / result.trace())
            if is_scaled
            else result + identity(size) * ((value - result.trace()) / size)
        )
    for square in properties.get("norm", ()):
        result = result * (square.sqrt() / _norm(result))
    for square in properties.get("norm below", ()):
        result = result * (square.sqrt() / (_norm(result) + 4))
    return result


def _norm(matrix: acb_mat) -> arb:
    return sum((abs(entry) ** 2 for entry in matrix.entries()), arb(0)).nonnegative_part().sqrt()


def _is_kept(i: int, j: int, keys: set[str]) -> bool:
    is_mirrored = bool(keys & {"hermitian", "antihermitian", "symmetric", "antisymmetric"})
    if "diagonal" in keys or (is_mirrored and keys & {"upper", "lower"}):
        return i == j
    return not ("upper" in keys and i > j) and not ("lower" in keys and i < j)


def _linear(matrix: acb_mat, keys: set[str]) -> acb_mat:
    """The projections on all these spaces commute."""
    for key, mirror, sign in (
        ("hermitian", adjoint, 1),
        ("antihermitian", adjoint, -1),
        ("symmetric", acb_mat.transpose, 1),
        ("antisymmetric", acb_mat.transpose, -1),
    ):
        if key in keys:
            matrix = (matrix + mirror(matrix) * sign) / 2
    is_real = "real" in keys or {"hermitian", "symmetric"} <= keys

    def entry(i: int, j: int) -> acb | arb | int:
        if not _is_kept(i, j, keys):
            return 0
        # A ball around the real axis would straddle the cut of a root or a logarithm.
        return matrix[i, j].real if is_real or (i == j and "hermitian" in keys) else matrix[i, j]

    return built(matrix.nrows(), matrix.ncols(), entry)


def _in_a_group(source: acb_mat, keys: set[str], chance: random.Random) -> acb_mat:
    """The exponential of a matrix in a linear space."""
    size = source.nrows()
    added = {"unitary": "antihermitian", "orthogonal": "antisymmetric", "positive": "hermitian"}
    generator = _linear(source, keys | {added[key] for key in keys & set(added)})
    if "determinant one" in keys:
        generator -= identity(size) * (generator.trace() / size)
    result = exponential(generator if "unitary" in keys else generator / 2)
    if "orthogonal" in keys and "determinant one" not in keys and chance.random() < 0.5:
        return result * diagonal([-1] + [1] * (size - 1))
    return result


def _basis(source: acb_mat, keys: set[str]) -> acb_mat:
    """Eigenvectors that suit all the properties."""
    if "diagonal" in keys:
        return identity(source.nrows())
    kinds = keys & {"real", "upper", "lower"}
    if keys & NORMAL:
        kinds.add("antihermitian")
    if keys & {"symmetric", "orthogonal"}:
        kinds.add("antisymmetric")
    if kinds & {"antihermitian", "antisymmetric"}:
        return exponential(_linear(source, kinds))
    return _linear(source, kinds)


def _canonical(source: acb_mat, properties: Properties, chance: random.Random) -> acb_mat:
    size = source.nrows()
    if "roots" in properties:
        draws = (chance.choices(properties["roots"], k=size) for _ in range(_MOST_DRAWS))
        fitting = (
            roots
            for roots in draws
            if all(trace.overlaps(sum(roots)) for trace in properties.get("trace", ()))
        )
        return diagonal(next(fitting, properties["roots"][:1] * size))
    if "nilpotent" in properties:
        length = int(properties["nilpotent"][0].unique_fmpz())
        return built(size, size, lambda i, j: source[0, 0].real if j == i + 1 and j % length else 0)
    return diagonal([source[k, k] for k in range(size)])


def _orthonormal(matrix: acb_mat) -> acb_mat:
    columns: list[acb_mat] = []
    for j in range(matrix.ncols()):
        column = acb_mat(matrix.nrows(), 1, [matrix[i, j] for i in range(matrix.nrows())])
        for earlier in columns:
            column -= earlier * (adjoint(earlier) * column)
        columns.append(column / _norm(column))
    return built(matrix.nrows(), matrix.ncols(), lambda i, j: columns[j][i, 0])


def _commuting(own: _Member, members: Sequence[_Member]) -> acb_mat:
    """In one basis all are made of the same blocks. Of two that commute, one is a number in each block.

    Blocks of one entry are the usual case. Larger ones matter too: any matrix commutes with the identity.
    """
    members = sorted(members, key=lambda member: member.name)
    first, size = members[0].source, own.source.nrows()
    chance = _chance(first)
    keys = {key for member in members for key in member.properties}
    is_real = "real" in keys or (keys & NORMAL and "symmetric" in keys)
    # The members' own entries give their eigenvalues, so the basis takes other combinations of them.
    basis = _basis(first * members[1].source + first.transpose(), keys | ({"real"} if is_real else set()))
    entries: dict[tuple[int, int], acb] = {}
    for block in _blocks(size, chance):
        full: list[str] = []
        for member in chance.sample(members, len(members)):
            full += [member.name] * set(member.partners).isdisjoint(full)
        places = block if own.name in full else block[:1]
        part = _alone(acb_mat([[own.source[i, j] for j in places] for i in places]), own.properties)
        part = part if own.name in full else identity(len(block)) * part[0, 0]
        entries |= {(i, j): part[i - block[0], j - block[0]] for i in block for j in block}
    return basis * built(size, size, lambda i, j: entries.get((i, j), 0)) * inverse(basis)


def _blocks(size: int, chance: random.Random) -> Iterator[range]:
    odds = chance.choice([1, 0.5, 0.2])
    starts = [0, *(k for k in range(1, size) if chance.random() < odds)]
    return map(range, starts, [*starts[1:], size])


def _has(matrix: acb_mat, key: str, numbers: Sequence[acb]) -> bool:
    """False if the matrix certainly lacks the property, or may be singular where it must not be."""
    size = matrix.nrows()
    if key in ("upper", "lower", "diagonal"):
        return bool(matrix.overlaps(_linear(matrix, {key})))
    if key == "triangular":
        return _has(matrix, "upper", ()) or _has(matrix, "lower", ())
    if key in ("hermitian", "antihermitian", "symmetric", "antisymmetric", "real"):
        return bool(matrix.overlaps(_linear(matrix, {key})))
    if key in ("unitary", "isometry", "orthogonal"):
        mirrored = matrix.transpose() if key == "orthogonal" else adjoint(matrix)
        return size >= matrix.ncols() and bool((mirrored * matrix).overlaps(identity(matrix.ncols())))
    if key == "normal":
        return bool((adjoint(matrix) * matrix).overlaps(matrix * adjoint(matrix)))
    if key == "positive":
        corners = (built(k, k, lambda i, j: matrix[i, j]) for k in range(1, size + 1))
        return _has(matrix, "hermitian", ()) and all(corner.det().real > 0 for corner in corners)
    if key in ("invertible", "determinant one"):
        return not matrix.det().contains(0) if key == "invertible" else bool(matrix.det().contains(1))
    if key == "trace":
        return bool(matrix.trace().overlaps(numbers[0]))
    if key in ("norm", "norm below"):
        square = _norm(matrix) ** 2
        return bool(numbers[0].overlaps(acb(square)) if key == "norm" else square < numbers[0].real)
    product = identity(size)
    for root in numbers if key == "roots" else [acb(0)] * int(numbers[0].unique_fmpz()):
        product *= matrix - identity(size) * root
    return all(entry.contains(0) for entry in product.entries())
