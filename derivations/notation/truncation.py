"""The symbols and the partial dot product that the scripts for chapters 3 and 4 share."""

from sympy import Add, Function, MatrixSymbol, symbols

from sigmacheck.steps import Node

n = symbols("n", integer=True, positive=True)
r = symbols("r", integer=True, nonnegative=True)
R = symbols("R", positive=True)


class MDP(Node):
    """MDP(A, B, r) on a ring with one site for each row: the partial dot product, averaged over x = ±r."""

    def unfold(self):
        A, B, r = (part.unfold() if isinstance(part, Node) else part for part in self.args)
        sites = A.shape[0]
        pairs = [(y, (y + x) % sites) for x in (r, -r) for y in range(sites)]
        return Add(*(A[pair] * B[pair] for pair in pairs)) / 2


# For the displays that are shown and not evaluated.
A, B = MatrixSymbol("A", n, n), MatrixSymbol("B", n, n)
dot, e, E, Delta = symbols("MDP e E Delta", cls=Function)
f, rho = symbols("f rho")

PARTIAL_DOT_PRODUCT = "MDP(A, B, x) ≡ Σ_y ⟨y|A|y + x⟩ ⟨y|B|y + x⟩"
absolute_error = dot(Delta(R), Delta(R), r)
relative_error = absolute_error / dot(f, f, r)
rough_estimate = "e(r, R) ≲ MDP(f̃, f̃, R) / MDP(f̃, f̃, r)"
