"""The symmetry classes: each one's random matrix, and the vectors that write its determinants."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray
from sympy import Expr, I, Identity, MatrixSymbol, S, Symbol

from sigmacheck import ensembles
from sigmacheck.steps import Boson, Dot, Fermion, NamedMatrix, SymplecticUnit, WickAverage
from sigmacheck.steps.fields import Vector

N = Symbol("N", integer=True, positive=True)
NU = Symbol("nu", integer=True, nonnegative=True)

# Monte Carlo is run at this size. Products of determinants grow heavy tails at larger ones.
SAMPLED = {N: S(3), NU: S(1)}


@dataclass(frozen=True)
class SymmetryClass:
    name: str
    beta: int
    most_fermions: int
    is_chiral: bool = False

    @property
    def copies(self) -> int:
        """How often each level occurs."""
        return 2 if self.beta == 4 else 1

    @property
    def size(self) -> Expr:
        return self.copies * N

    @property
    def matrix(self) -> MatrixSymbol:
        return MatrixSymbol("W", N, N + NU) if self.is_chiral else MatrixSymbol("H", self.size, self.size)

    @property
    def definition(self) -> str:
        """The ensemble, in LaTeX."""
        if self.is_chiral:
            dirac = r"D = \begin{pmatrix} 0 & W \\ W^\dagger & 0 \end{pmatrix}"
            return dirac + r", \qquad P(W) \propto e^{-N \operatorname{Tr} W^\dagger W}"
        exponent = sympy.latex(1 / (self.size * (2 if self.beta == 2 else 4)) * self.size**2)
        return rf"P(H) \propto \exp\left(-{exponent} \operatorname{{Tr}} H^2\right)"

    @property
    def description(self) -> str:
        if self.is_chiral:
            return "$W$ is a complex matrix with $N$ rows and $N + \\nu$ columns."
        return {
            1: "$H$ is a real symmetric matrix of size $N$.",
            2: "$H$ is a Hermitian matrix of size $N$.",
            4: "$H$ is a Hermitian matrix of size $2N$ with $H = J H^T J^T$, so each level occurs twice.",
        }[self.beta]

    def average(self, function: Expr) -> WickAverage:
        return WickAverage(function, self.matrix, 1 / self.size, 1, self.beta, not self.is_chiral)

    def sizes(self, *values: int) -> dict[Any, list[Any]]:
        """A `where` for these N. The chiral class takes turns at ν = 1 and 0."""
        return (
            {(N, NU): [(n, n % 2) for n in values] + [(values[0], 2)]}
            if self.is_chiral
            else {N: list(values)}
        )

    def any_member(self) -> Any:
        """The matrices of the class, as a free complex matrix runs over all its values."""
        if self.is_chiral:
            return self.matrix
        free = MatrixSymbol("A", self.size, self.size)
        member, unit = free + free.adjoint(), SymplecticUnit(2 * N)
        mirror = {1: member.T, 2: member, 4: unit * member.T * unit.T if self.beta == 4 else None}[self.beta]
        return NamedMatrix("H", member + mirror)

    def fermions(self, label: str, energy: Expr, matrix: Any) -> tuple[list[Vector], Expr]:
        """Vectors and an action whose integral is the product of energy - level over the distinct levels."""
        if self.is_chiral:
            return self._chiral([Fermion(f"psi{label}", N), Fermion(f"chi{label}", N + NU)], energy, matrix)
        psi = Fermion(f"psi{label}", self.size, real=self.beta == 4)
        operator = energy * Identity(self.size) - matrix
        if self.beta == 4:
            return [psi], Dot(psi, sympy.MatMul(SymplecticUnit(self.size), operator), psi) / 2
        return [psi], Dot(psi.bar, operator, psi)

    def bosons(self, energy: Expr, matrix: Any) -> tuple[list[Vector], Expr]:
        """The same for a multiple of 1 / det(energy - H), above the real axis."""
        if self.is_chiral:
            vectors, action = self._chiral([Boson("S", N), Boson("T", N + NU)], energy, matrix)
            return vectors, -action
        operator = energy * Identity(self.size) - matrix
        if self.beta == 1:
            vectors = [Boson(name, N, real=True) for name in "ST"]
            return vectors, sympy.Add(*(I * Dot(vector, operator, vector) / 2 for vector in vectors))
        vector = Boson("S", self.size)
        return [vector], I * Dot(vector.bar, operator, vector)

    @staticmethod
    def _chiral(vectors: list[Vector], mass: Expr, matrix: Any) -> tuple[list[Vector], Expr]:
        left, right = vectors
        hopping = I * Dot(left.bar, matrix, right) + I * Dot(right.bar, matrix.adjoint(), left)
        return vectors, mass * Dot(left.bar, left) + mass * Dot(right.bar, right) + hopping

    def ensemble(self) -> ensembles.Ensemble:
        """At the sampled size. The chiral levels are the squares of the positive ones of D."""
        n, columns = int(SAMPLED[N]), int(SAMPLED[N] + SAMPLED[NU])
        if self.is_chiral:
            return ensembles.Wishart(n, columns, 2, scale=(columns / n) ** 0.5)
        return ensembles.Gaussian(n, self.beta)

    def determinant(self, energy: complex, levels: NDArray[np.float64]) -> complex:
        """What `fermions` writes, from the levels of `ensemble`."""
        if self.is_chiral:
            return complex(energy ** int(SAMPLED[NU]) * (energy**2 + levels).prod())
        return complex((energy - levels).prod())


CLASSES = {
    kind.name: kind
    for kind in (
        SymmetryClass("GUE", 2, most_fermions=4),
        SymmetryClass("GOE", 1, most_fermions=2),
        SymmetryClass("GSE", 4, most_fermions=2),
        SymmetryClass("chGUE", 2, most_fermions=2, is_chiral=True),
    )
}
