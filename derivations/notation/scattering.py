"""The matrices that the scripts for chapters 7 and 8 share: three states, in groups of one and two.

H₀ and the blocks of V have any complex entries. The formulas invert within the second group, so it has two
states and the order of the factors matters.
"""

from sympy import (
    Basic,
    Identity,
    ImmutableMatrix,
    Inverse,
    MatrixExpr,
    MatrixSymbol,
    Symbol,
    symbols,
)
from sympy.core.symbol import Str


class Named(MatrixExpr):
    """Named("G", matrix) is that matrix, shown by its name."""

    def __new__(cls, name, matrix):
        return Basic.__new__(cls, Str(str(name)), matrix)

    @property
    def scope(self):
        return "{0}×{0} matrices".format(max(self.shape))

    @property
    def shape(self):
        return self.args[1].shape

    def unfold(self):
        return self.args[1]

    def doit(self, **hints):
        """sympy calls this at every product, and would tidy the whole matrix each time."""
        return self

    def _shown(self, printer):
        return printer._print(Symbol(self.args[0].name))

    _latex = _pretty = _sympystr = _shown


class Group(Named):
    """The states of one group, as columns."""

    scope = "groups of 1 and 2 states"


first = Group("first", ImmutableMatrix.eye(3)[:, :1])
second = Group("second", ImmutableMatrix.eye(3)[:, 1:])


def projector(name, states):
    return Named(name, states * states.T)


class InverseWithin(MatrixExpr):
    """InverseWithin(states, matrix) is the inverse taken among those states, and zero on the others."""

    shape = (3, 3)

    def unfold(self):
        states, matrix = self.args
        return states * Inverse(states.T * matrix * states) * states.T

    def _latex(self, printer):
        states, matrix = map(printer._print, self.args)
        return rf"\left({matrix}\right)^{{-1}}_{{{states}}}"


E, one, H_0 = symbols("E"), Identity(3), MatrixSymbol("H_0", 3, 3)
V_n = Named("V_n", first * MatrixSymbol("v_n", 1, 1) * first.T)
V_x = Named("V_x", second * MatrixSymbol("v_x", 2, 2) * second.T)
V = Named("V", V_n + V_x)
H = Named("H", H_0 + V)
G, G_0 = Named("G", Inverse(E * one - H)), Named("G_0", Inverse(E * one - H_0))
