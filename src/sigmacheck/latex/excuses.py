"""What else a step may mean, if it is false as algebra. One such meaning is enough not to accuse it."""

import re

import numpy as np
import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.latex import attempts, names, prose, ties
from sigmacheck.latex.attempts import Case, Sides
from sigmacheck.latex.nodes import BINDERS, Slope, Unknown, is_matrix, is_remainder
from sigmacheck.latex.tree import Node

# A clause that ends so goes on to say for which values something is the case.
_RESTRICTION = re.compile(
    r"(?i)\b((?<!from )which|where|whose|with|when|whenever|if|until|such that|satisf\w+|obeys?|requires?)"
    r"\W*$|\bthe (values? of )?⟦\d+⟧ (with|that|for|at)\b"
)
_NUMERAL = re.compile(r"[-+]?[\d.]+( \\(times|cdot) 10\^\{[-+]?\d+\})?")
_MANY_VALUED = re.compile(r"ln|log|arg|arc?\w+|a(sin|cos|tan)")


def other_meaning(case: Case, sides: Sides) -> str:
    """It completes the sentence "it is no identity as it stands, but …". Empty if there is none."""
    if sides.attempt.kind != attempts.ALONE or case.link.context.order == "identity":
        return ""
    if is_matrix(sides.left):
        return "it may be a condition on its symbols" * _is_a_condition(case, sides)
    if any(map(is_remainder, sides.left.free_symbols | sides.right.free_symbols)):
        return ""
    if name := _silent_variable(case, sides):
        return f"{names.plain(name)} may depend on the variable of the derivative or integral"
    excuses = (
        (_is_a_condition, "it may be a condition on its symbols"),
        (_is_in_other_units, "its sides may be in different units"),
        (_is_folded_back, "its sides differ by whole turns, as angles may"),
        (_is_other_arithmetic, "it may be rounded, or meant in another arithmetic"),
    )
    return next((words for applies, words in excuses if applies(case, sides)), "")


def _is_a_condition(case: Case, sides: Sides) -> bool:
    link, (left, right) = case.link, sides.labels
    if link.relation is None or link.relation.text != "=":
        return False
    if link.index == len(link.chain.relations) - 1 and _RESTRICTION.search(link.context.lead_in):
        return True
    if is_matrix(sides.left):
        return False
    if bool(left) != bool(right):  # a bare value, as in … = 0
        values = sides.sample.values(sides.left if left else sides.right)
        values = values[np.isfinite(values)]
        return len(values) == 0 or not np.allclose(values, values[0], rtol=1e-6, atol=1e-9)
    symbols = sides.left.free_symbols | sides.right.free_symbols
    if len(symbols) != 1 or case.remarks.has_operation or sides.attempt.rules:
        return False
    if not all(side.is_polynomial() and not side.has(Unknown) for side in (sides.left, sides.right)):
        return False
    # A polynomial equation in one symbol has roots, and one that lowers a degree may use P² = P.
    degrees = {sympy.degree(side, *symbols) for side in (sides.left, sides.right)}
    if link.is_in_a_chain and len(degrees) == 1:
        return False
    return not (ties.is_neutral(link.context.lead_in) or prose.IDENTITY.search(link.context.lead_in))


def _silent_variable(case: Case, sides: Sides) -> str:
    """A factor under a derivative or an integral which, if it were a power of the variable, would change
    only a coefficient. So d(r²Ω)/dr may be any multiple of rΩ.
    """
    if any(value.has(sympy.log) for value in case.values):
        return ""
    known = {label for rule in sides.attempt.rules for label in rule.labels}
    known |= set(case.lowering.dependences)  # these have been differentiated already
    known |= {name for name, kind in case.scene.kinds.items() if kind == "constant"}
    for node in sorted((n for value in case.values for n in value.atoms(Slope, sympy.Integral)), key=str):
        x, *ends = node.limits[0] if isinstance(node, sympy.Integral) else node.args[1:]
        in_ends = {symbol for end in ends for symbol in end.free_symbols}
        body = node.args[0]
        if ends and not in_ends or any(each.has(x) for each in body.atoms(sympy.Function)):
            continue
        for factor in sympy.Mul.make_args(body):
            base = factor.as_base_exp()[0]
            if isinstance(base, Symbol) and base not in {x, *in_ends} and base.name not in known:
                return base.name
    return ""


def _is_in_other_units(case: Case, sides: Sides) -> bool:
    """A named quantity that ends as a numeral may be in any unit. Elsewhere a power of ten or degrees may."""
    link = case.link
    first, result = link.chain.members[0], link.trees[1]
    is_named = isinstance(first, Node) and names.head_of(first) is not None
    is_last = link.index == len(link.chain.relations) - 1
    is_plain = not (sides.labels[0] or sides.labels[1] or case.remarks.has_operation)
    if is_plain and is_named and is_last and _NUMERAL.fullmatch(result.spelling):
        return True
    if sides.left * 180 == sides.right * sympy.pi or sides.right * 180 == sides.left * sympy.pi:
        return True
    with np.errstate(all="ignore"):
        ratios = sides.sample.values(sides.left) / sides.sample.values(sides.right)
        power = np.round(np.log10(np.abs(ratios[0])))
        tolerance = 1e-6 if sides.labels[0] or case.remarks.has_operation else 0.05
        return bool(power != 0 and np.isfinite(power) and np.allclose(ratios / 10**power, 1, rtol=tolerance))


def _is_folded_back(case: Case, sides: Sides) -> bool:
    """Two multiples of π, of which the second lies within one turn."""
    (left, unit), (right, other) = (side.as_coeff_Mul() for side in (sides.left, sides.right))
    return bool(
        not case.remarks.has_operation
        and unit == other
        and sympy.pi in sympy.Mul.make_args(unit)
        and (left - right).is_even
        and -1 <= right < 2
    )


def _is_other_arithmetic(case: Case, sides: Sides) -> bool:
    """Plain numbers may be remainders, whole parts, dimensions of representations or values on a branch."""
    link = case.link
    if (
        sides.labels[0]
        or sides.labels[1]
        or case.remarks.has_operation
        or _has_binder(sides.left, sides.right)
    ):
        return False
    left, right = sides.left, sides.right
    nodes = [node for tree in link.trees for node in tree.walk()]
    has_branches = any(n.kind == "root" or n.kind == "function" and _MANY_VALUED.match(n.text) for n in nodes)
    if has_branches and not (left.is_real and right.is_real):
        return True
    result = link.trees[1]
    is_worked_out = len(result.children) == 1 and all(f.kind != "times" for f in result.children[0].children)
    if not is_worked_out and link.index == len(link.chain.relations) - 1:
        return True  # a calculation ends in a value
    return bool(right.is_Integer and left.is_real and _may_stand_for(right, left))


def _has_binder(*sides: Basic) -> bool:
    return any(side.has(*BINDERS, sympy.Limit) for side in sides)


def _may_stand_for(whole: Expr, value: Expr) -> bool:
    """Whether a whole number may be the value rounded, or its remainder."""
    gap = abs(value - whole)
    is_round = whole % 10 == 0 and gap < abs(value) / 20
    return bool(gap < 1 or is_round or value.is_Integer and 0 <= whole < gap)
