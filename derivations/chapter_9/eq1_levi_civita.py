"""Section 9.3: the identity whose sign one algebra program got wrong in the muon's magnetic moment."""

from itertools import permutations, product
from math import prod

from sympy import Add, ImmutableMatrix, LeviCivita

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Node

notes = Derivation("Two Levi-Civita tensors")


class EpsilonSquared(Node):
    """EpsilonSquared(η) is ε_μ₁μ₂μ₃μ₄ ε_ν₁ν₂ν₃ν₄ η^μ₁ν₁ η^μ₂ν₂ η^μ₃ν₃ η^μ₄ν₄, summed over all indices."""

    def unfold(self):
        eta = self.args[0].tolist()
        epsilon = {indices: LeviCivita(*indices) for indices in permutations(range(4))}
        return Add(
            *(
                epsilon[mu] * epsilon[nu] * prod(eta[a][b] for a, b in zip(mu, nu, strict=True))
                for mu, nu in product(epsilon, repeat=2)
            )
        )


notes.equation(
    "9.1",
    EpsilonSquared(ImmutableMatrix.diag(1, -1, -1, -1)),
    -24,
    note="Quoted from Hayakawa and Kinoshita. ε₀₁₂₃ is ±1; a convention that makes it i gives +24.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
