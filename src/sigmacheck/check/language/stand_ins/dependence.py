"""Refuse a claim that varies one symbol while a premise ties another to it.

With y = x² as a premise, dy/dx and ∫ y dx have two readings: y moves with x, or is held fixed.
"""

from collections.abc import Iterator

import sympy
from sympy import Basic
from sympy.core.function import AppliedUndef
from sympy.vector import BaseScalar, Curl, Divergence, Gradient, Laplacian

from sigmacheck._binding import bound_by, parts_of, varied_by
from sigmacheck.check.language.stand_ins.base import Setting
from sigmacheck.check.numeric.balls import Unsupported


def refuse_hidden_dependence(setting: Setting) -> None:
    for tied in _ties(setting):
        for node, variables, body in _variations(setting):
            functions = {part.func for part in body.atoms(AppliedUndef)}
            for variable in tied & variables:
                if moved := sorted((tied & (body.free_symbols | functions)) - variables, key=str):
                    raise Unsupported(
                        f"a premise ties {moved[0]} to {variable}, which the {type(node).__name__} varies: "
                        f"write it as a function of {variable}, or vary another symbol"
                    )


def with_definitions(expression: Basic, setting: Setting, variables: set[Basic]) -> Basic:
    """`expression`, with each symbol written out that is `given` in terms of `variables`."""
    given = dict(setting.given)
    for _ in setting.given:
        given = {symbol: value.xreplace(setting.given) for symbol, value in given.items()}
    return expression.xreplace({symbol: value for symbol, value in given.items() if value.has(*variables)})


def _ties(setting: Setting) -> list[set[Basic]]:
    """The groups of symbols and functions that premises join, directly or through one another."""
    links = []
    for premise in (each for each in setting.assuming if isinstance(each, sympy.Eq)):
        for _ in setting.given:
            premise = premise.xreplace(setting.given)
        members = premise.atoms(AppliedUndef, sympy.Indexed)
        arguments = set().union(*(part.free_symbols for part in members))
        functions = {part.func for part in members if isinstance(part, AppliedUndef)}
        links.append((premise.free_symbols - arguments) | functions)
    groups: list[set[Basic]] = []
    for link in links:
        joined = [group for group in groups if group & link]
        groups = [group for group in groups if group not in joined] + [link.union(*joined)]
    return groups


def _variations(setting: Setting) -> Iterator[tuple[Basic, set[Basic], Basic]]:
    """Each node that varies something, its variables, and what it varies them in."""
    sides = sympy.Tuple(*setting.expressions)
    for node in parts_of(sides):
        if isinstance(node, (Gradient, Divergence, Curl, Laplacian)):
            yield node, {part for part in setting.parts if isinstance(part, BaseScalar)}, node
        for variable in (*bound_by(node), *varied_by(node)):
            # Both sides of an equation with an indefinite integral are differentiated.
            is_indefinite = isinstance(node, sympy.Integral) and variable in varied_by(node)
            yield node, {variable}, sides if is_indefinite else node.args[0]
