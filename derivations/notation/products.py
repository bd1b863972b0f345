"""Generalised multiplication on a chain, for sections 7.1 and 8.1.

Θ is the falling step, as the text defines it above eq. 6.104.
"""

from sympy import (
    Abs,
    Heaviside,
    ImmutableMatrix,
    KroneckerDelta,
    MatrixSymbol,
    Sum,
    symbols,
)

from sigmacheck.steps import IndexedMatrix, Node

# A chain with state i at xᵢ = i.
N, R, R_coarse = symbols("N R R_coarse", integer=True, positive=True)
i, j, k, c, d, e, f = symbols("i j k c d e f", integer=True)
A, B = MatrixSymbol("A", N, N), MatrixSymbol("B", N, N)
δ = KroneckerDelta


def over_states(term, *indices):
    return Sum(term, *((index, 0, N - 1) for index in indices))


class TruncatedProduct(Node):
    """TruncatedProduct(A, B, R, R_coarse, i, j) is Cᵢⱼ by the rule in words: cut A and B, multiply, cut C.

    The first state has the radius R_coarse and the others R. An element is cut if it is beyond both radii.
    """

    def unfold(self):
        A, B, R, R_coarse, i, j = self.args
        radii = [R_coarse, *[R] * (A.rows - 1)]

        def cut(matrix):
            def element(a, b):
                return 0 if abs(a - b) > radii[a] and abs(a - b) > radii[b] else matrix[a, b]

            return ImmutableMatrix(*matrix.shape, element)

        return cut(cut(A) * cut(B))[i, j]


def Θ(x):
    """At zero it is 1, since the text keeps an element at the distance R itself."""
    return Heaviside(-x, 1)


def step(a, b, radius):
    return Θ(Abs(a - b) - radius)


def matrix(element):
    return IndexedMatrix(element, (i, j, N))
