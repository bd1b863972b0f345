"""One interaction, decoupled in four channels. Each gives the same integral."""

from sympy import exp, symbols

from sigmacheck import Derivation
from sigmacheck.steps import Dot, Fermion, FieldIntegral, decouple, integrate_out

notes = Derivation("The Hubbard term in each channel")
U = symbols("U", positive=True)
a, b = symbols("a b")
up, down = Fermion("u", 1), Fermion("d", 1)
n_up, n_down = Dot(up.bar, up), Dot(down.bar, down)
free, interaction = a * n_up + b * n_down, -U * n_up * n_down
Z = FieldIntegral(exp(free + interaction), up, down)

channels = {"charge": "density", "spin": n_up - n_down, "exchange": "exchange", "pairs": "cooper"}
for name, channel in channels.items():
    found = decouple(interaction, channel)
    notes.equation(name, Z, found.average(integrate_out(free + found.coupling, up, down)))
