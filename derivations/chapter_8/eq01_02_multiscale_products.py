"""Section 8.1: generalised multiplication, with a truncation radius for each state."""

from notation.products import A, B, N, R, R_coarse, TruncatedProduct, i, j, k, matrix, over_states, step, δ
from sympy import (
    Add,
    Max,
    S,
    expand,
)

from sigmacheck import Derivation
from sigmacheck.cli import main
from sigmacheck.steps import Node

notes = Derivation("Multiplication in a basis with many scales")


class Multiplications(Node):
    """Multiplications(C) counts the products in the elements of C."""

    def unfold(self):
        terms = Add.make_args(expand(Add(*self.args[0].as_explicit())))
        return S(sum(term != 0 for term in terms))


def radius(a, b):
    """R_ab = max(R_a, R_b)."""
    return Max(*(R + (R_coarse - R) * δ(state, 0) for state in (a, b)), evaluate=False)


kept = step(i, j, radius(i, j)) * step(i, k, radius(i, k)) * step(k, j, radius(k, j))
C_multiscale = matrix(TruncatedProduct(A, B, R, R_coarse, i, j))
notes.equation(
    "8.1",
    C_multiscale,
    matrix(over_states(A[i, k] * B[k, j] * kept, k)),
    where={(N, R, R_coarse): [(4, 1, 2)]},
    follows="7.1",
    note="Eq. 7.1 with a radius for each pair.",
)
notes.equation(
    "8.2",
    Multiplications(C_multiscale),
    over_states(kept, i, j, k),
    where={(N, R, R_coarse): [(2, 1, 1), (4, 1, 2)]},
    follows="8.1",
    note="The cost is read as the number of products.",
)


if __name__ == "__main__":
    raise SystemExit(main(["verify", __file__]))
