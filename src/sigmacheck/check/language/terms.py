"""Take a side apart into the terms that its writer would count."""

import sympy
from sympy import Basic, Expr

from sigmacheck.check.numeric.exact import can_be_settled

JUMPS = (sympy.sign, sympy.Heaviside, sympy.KroneckerDelta, sympy.Piecewise, sympy.floor, sympy.ceiling)
KINKS = (sympy.Abs, sympy.Max, sympy.Min)

_MOST_TERMS = 12
_MOST_PLAIN_TERMS = 24


def plain_terms(stated: Basic) -> list[Expr]:
    """The terms of a scalar side that are short, and hold no node, matrix or calculus."""

    def is_plain(term: Expr) -> bool:
        is_bare = not any(
            hasattr(part, "unfold") or part.is_Matrix for part in sympy.preorder_traversal(term)
        )
        return is_bare and bool(term.is_Rational or can_be_settled(term))

    return [] if stated.is_Matrix else list(filter(is_plain, sympy.Add.make_args(stated)[:_MOST_PLAIN_TERMS]))


def without_each_term(stated: Basic) -> list[tuple[Expr, Basic]]:
    """The terms of the outermost sum that is a factor or an entry, each with the side that lacks it."""
    if isinstance(stated, sympy.Add):
        terms = stated.args
        return [
            (terms[k], stated.func(*terms[:k], *terms[k + 1 :])) for k in range(len(terms))[-_MOST_TERMS:]
        ]
    if not isinstance(stated, (sympy.MatrixBase, sympy.Mul)):
        return []
    is_explicit = isinstance(stated, sympy.MatrixBase)
    parts = list(stated) if is_explicit else list(stated.args)

    def rebuilt(index: int, part: Basic) -> Basic:
        changed = [*parts[:index], part, *parts[index + 1 :]]
        return sympy.ImmutableMatrix(*stated.shape, changed) if is_explicit else stated.func(*changed)

    for index, part in enumerate(parts):
        if shorter := without_each_term(part):
            return [(term, rebuilt(index, rest)) for term, rest in shorter]
    return []
