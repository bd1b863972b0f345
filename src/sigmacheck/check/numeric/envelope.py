"""Blur the gates and phases in a summand, so that a run of zeros is not taken for the end of a series.

Σ δ(k mod 50) x^k has 49 zeros in a row. With each gate replaced by a ball that covers all its values, what
is left varies smoothly with k, and a few probes show whether it has died away.
"""

from functools import reduce

import sympy
from flint import acb, arb
from sympy import Basic, Expr, Function, S, Symbol

_STEPS = (sympy.floor, sympy.ceiling)
_SAWS = (sympy.Mod, sympy.frac)
_UNIT_SIGNS = (sympy.mobius, sympy.legendre_symbol, sympy.jacobi_symbol, sympy.kronecker_symbol)
_DIVISOR_COUNTS = (sympy.totient, sympy.reduced_totient, sympy.primenu, sympy.primeomega)
ARITHMETIC = (*_UNIT_SIGNS, *_DIVISOR_COUNTS, sympy.divisor_sigma)
_IRREGULAR = (*_STEPS, *_SAWS, *ARITHMETIC, sympy.primepi)
_PERIODIC = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
_SWITCHES = (sympy.KroneckerDelta, sympy.Heaviside)


class Hull(Function):
    """A ball that covers all its arguments."""

    @staticmethod
    def on_balls(*values: acb) -> acb:
        return reduce(acb.union, values)


class Disc(Function):
    """A ball around zero that covers every number as large as its argument."""

    @staticmethod
    def on_balls(value: acb) -> acb:
        spread = arb(0, value.abs_upper())
        return acb(spread, spread)


def has_gates(term: Basic, index: Symbol) -> bool:
    """Whether `term` jumps again and again as `index` grows, so that no rule for smooth terms applies."""
    return any(part.has(index) for part in term.atoms(*_IRREGULAR)) or any(
        _swings(part, index) for part in term.atoms(*_SWITCHES, sympy.sign, sympy.Piecewise)
    )


def blurred(node: Basic, index: Symbol, multiplies: bool = True, in_sum: bool = False) -> Basic:
    """`multiplies` says that a zero of `node` may make the whole term vanish."""
    if not node.has(index) or node.is_Atom:
        return node
    if (gate := _gate(node, index)) is not None:
        return gate
    if multiplies and isinstance(node, (sympy.sin, sympy.cos)):
        height = sympy.cosh(sympy.im(node.args[0], evaluate=False), evaluate=False)
        return Hull(-height, height)
    if multiplies and in_sum and _turns(node, index):
        return Disc(node)
    if isinstance(node, (sympy.Sum, sympy.Product)):
        return node.func(blurred(node.function, index, multiplies, True), *node.limits)
    if not isinstance(node, (sympy.Add, sympy.Mul, sympy.Pow, Function)) or isinstance(node, sympy.Piecewise):
        return node
    passes_zeros = not node.is_Pow or node.exp.is_positive
    is_arithmetic = isinstance(node, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Abs, sympy.re, sympy.im))
    in_sum = in_sum or isinstance(node, (sympy.Add, sympy.re, sympy.im))
    parts = [
        blurred(
            part, index, multiplies and is_arithmetic and passes_zeros and not (node.is_Pow and place), in_sum
        )
        for place, part in enumerate(node.args)
    ]
    return node if parts == list(node.args) else node.func(*parts, evaluate=False)


def _gate(node: Basic, index: Symbol) -> Expr | None:
    if isinstance(node, _STEPS):
        inner = blurred(node.args[0], index, False)
        return Hull(inner, inner + (1 if isinstance(node, sympy.ceiling) else -1))
    if isinstance(node, _SAWS):
        return Hull(0, node.args[1] if isinstance(node, sympy.Mod) else 1)
    if isinstance(node, _UNIT_SIGNS):
        return Hull(-1, 1)
    if isinstance(node, _DIVISOR_COUNTS):
        return Hull(0, node.args[0])
    if isinstance(node, (*_SWITCHES, sympy.sign, sympy.Piecewise)) and _swings(node, index):
        if isinstance(node, sympy.Piecewise):
            return Hull(*(blurred(piece.expr, index) for piece in node.args))
        return Hull(-1 if isinstance(node, sympy.sign) else S.Zero, 1)
    if isinstance(node, (sympy.Max, sympy.Min)) and _swings(node, index):
        return Hull(*(blurred(part, index) for part in node.args))
    return None


def _swings(switch: Basic, index: Symbol) -> bool:
    """Any other switch changes only at the landmarks of its argument."""
    tests = [piece.cond for piece in switch.args] if isinstance(switch, sympy.Piecewise) else switch.args
    return any(
        (isinstance(part, (*_IRREGULAR, *_PERIODIC)) and part.has(index))
        or _turns(part, index)
        or (isinstance(part, sympy.Sum) and part.has(index))
        for test in tests
        for part in sympy.preorder_traversal(test)
    )


def _turns(node: Basic, index: Symbol) -> bool:
    if isinstance(node, sympy.exp):
        return node.exp.has(index) and not node.exp.is_extended_real
    return bool(node.is_Pow and node.exp.has(index) and not (node.base.is_positive and node.exp.is_real))
