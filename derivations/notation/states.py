"""The error of a truncated basis as a sum over eigenstates, which eqs. 3.4 and 5.1 both print."""

from itertools import product
from math import prod

from sympy import Add, I, ImmutableMatrix, Poly, pi, symbols

from sigmacheck.steps import Node


class Contour(Node):
    """Contour(f, z) is ∮ f dz round every pole of a rational f: 2πi times its 1/z term at infinity."""

    @property
    def variables(self):
        return self.args[1:]

    def _latex(self, printer):
        return r"\oint d{1} \, {0}".format(*map(printer._print, self.args))

    def unfold(self):
        integrand, z = self.args
        above, below = (Poly(part, z) for part in integrand.as_numer_denom())
        return 2 * pi * I * above.rem(below).nth(below.degree() - 1) / below.LC()


# The smallest system with an inside and an outside: a chain of three sites, cut after the second.
V, t, u = symbols("V t u", positive=True)
truncated = ImmutableMatrix([[V, t, 0], [t, 0, 0], [0, 0, V]])
boundary = ImmutableMatrix([[0, 0, 0], [0, 0, u], [0, u, 0]])
E_a, E_b, E_c = energies = symbols("E_a E_b E_c")


def eigenstates(matrix):
    """Each level of a real matrix, with its |ψ⟩⟨ψ|."""
    return [(level, v * v.T / v.dot(v)) for level, _, (v,) in matrix.eigenvects()]


class PowerError(Node):
    """PowerError(x, y, k, H₀, H₁) is ⟨x|Δ|y⟩ for f(H) = Hᵏ, by multiplying matrices."""

    def unfold(self):
        x, y, k, H_0, H_1 = self.args
        return (prod([H_0 + H_1] * k) - prod([H_0] * k))[x, y]


class StateSum(Node):
    """StateSum(x, y, g) is ∫ dE_a dE_b dE_c n_A n_A n ⟨x|a⟩⟨a|H₁|c⟩⟨c|H₁|b⟩⟨b|y⟩ g, a sum over states."""

    variables = energies
    scope = "a chain of 3 sites"

    def unfold(self):
        x, y, g = self.args[0], self.args[1], self.args[2].doit()
        inside, whole = eigenstates(truncated[:2, :2]), eigenstates(truncated + boundary)
        terms = []
        for (Ea, a), (Eb, b), (Ec, c) in product(inside, inside, whole):
            amplitude = a * boundary[:2, :] * c * boundary[:, :2] * b
            terms.append(amplitude[x, y] * g.xreplace({E_a: Ea, E_b: Eb, E_c: Ec}))
        return Add(*terms)
