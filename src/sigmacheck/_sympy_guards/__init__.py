"""Mend the faults by which sympy changes the value of an expression as a script builds it.

The checker would see only the spoiled claim, and give its verdict on that. Each file is for one fault.
"""

from sigmacheck._sympy_guards.dot_products import guard_products
from sigmacheck._sympy_guards.exponentials import guard_exponentials
from sigmacheck._sympy_guards.piecewise import guard_folding


def install_guards() -> None:
    guard_folding()
    guard_products()
    guard_exponentials()
