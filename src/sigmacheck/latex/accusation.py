"""When a link that is no identity is an error.

Most are not: they are laws, definitions or equations to solve.
"""

import re

import numpy as np
import sympy

from sigmacheck.check.verdicts import Finding
from sigmacheck.latex import attempts, names, prose, ties
from sigmacheck.latex.attempts import Case, Sides
from sigmacheck.latex.context import Fact, Link
from sigmacheck.latex.expansions import Expansion
from sigmacheck.latex.nodes import BINDERS, Slope, Unknown, entries, labels_in
from sigmacheck.latex.slips import Slip, skeleton
from sigmacheck.latex.tree import Node

# Words in a display that may narrow or loosen what it says.
_QUALIFIERS = re.compile(
    r"(?i)\b(even|odd|if|when\w*|mod\w*|at|on|in|as|to|near|const\w*|terms?|order|otherwise|small|large|only"
    r"|boundary|surface|unless|provided|units?|is|are|shell|leading|approx\w*|no|not)\b|[?!]"
)


def are_comparable(sides: Sides) -> bool:
    """Whether one side has no name that the other lacks."""
    left, right = sides.labels
    return sides.attempt.kind == attempts.ALONE and (left <= right or right <= left)


def shares_names(link: Link) -> bool:
    left, right = (names.names_in(tree) - {"e", "i", "d", r"\mathrm{d}", r"\pi"} for tree in link.trees)
    return (
        bool(left & right)
        and (left <= right or right <= left)
        or not (left and right)
        and any(n.kind in ("big", "function") for tree in link.trees for n in tree.walk())
    )


def is_finite(finding: Finding) -> bool:
    """A divergence is more often a condition that is left unsaid than an error."""
    return finding.witness is not None and not re.search(
        "oo|nan|diverg", f"{finding.witness.lhs} {finding.witness.rhs} {finding.detail}"
    )


def is_meant_as_printed(case: Case, minds_operations: bool = True) -> bool:
    link, context = case.link, case.link.context
    if context.order == "identity":
        return True
    caution = case.remarks.caution if minds_operations or not case.remarks.unevaluated else ""
    if caution or link.chain.is_doubtful or _QUALIFIERS.search(context.formula.words):
        return False
    if link.relation and re.search(r"[?!]|to|rightarrow|ll|gg|=", link.relation.words):
        return link.relation.text != "=" and "?" not in link.relation.words
    return not (prose.LOOSE.search(context.around) or prose.DENIAL.search(context.lead_in))


def may_be_accused(case: Case, sides: Sides, first: Case) -> bool:
    """Whether it is worth looking for a slip in this attempt."""
    link, attempt = case.link, sides.attempt
    if not (
        case is first and not case.reading.departures or case.reading.is_innocent
    ) or not is_meant_as_printed(case):
        return False
    if (
        case.remarks.rounding
        and labels_in(sides.left, sides.right)
        or not all(_is_fresh(case, fact) for fact in attempt.facts)
    ):
        return False
    if link.context.order == "identity":
        return attempt.kind == attempts.ALONE
    if any(rule.is_a_guess for rule in attempt.rules):
        return False
    left, right = sides.labels
    if attempt.kind == attempts.ALONE:
        has_context = (
            link.is_in_a_chain
            or case.remarks.has_commutator
            or case.remarks.has_operation
            or not (left and right)
            and shares_names(link)
        )
        return left == right or (
            has_context and (left <= right or right <= left) and not _is_restated(link, attempt)
        )
    is_near = attempt.premise is not None and attempt.premise.number >= link.context.number - 2
    if attempt.kind == attempts.SOLVES:
        return (
            is_near
            and not _is_redefined(link, attempt)
            and bool(names.names_in(link.trees[1]))
            and not any(
                side.has(Unknown) and not case.lowering.dependences for side in (sides.left, sides.right)
            )
        )
    return is_near and left == right


def _is_redefined(link: Link, attempt: attempts.Attempt) -> bool:
    """Whether the name had another formula when the premise was stated, so that it spoke of that one."""
    return attempt.premise is not None and any(
        fact.left.spelling == link.trees[0].spelling
        and fact.left is fact.chain.members[0]
        and attempt.premise.number - 3 <= fact.number < attempt.premise.number
        for fact in link.facts
    )


def _is_fresh(case: Case, fact: Fact) -> bool:
    """Whether an earlier equation surely still says what it said."""
    context, read = case.link.context, case.read(fact)
    later = [
        other
        for other in case.link.facts
        if other.head == fact.head
        and fact.head
        and other.chain is not fact.chain
        and other.number >= fact.number
    ]
    is_superseded = any(
        other.chain is not case.link.chain
        and other.left is other.chain.members[0]
        and other.left.spelling == fact.left.spelling
        for other in later
    )
    is_near = fact.block == context.display.block and fact.number >= context.number - 12
    is_sound = (
        fact.is_exact
        and not fact.chain.is_doubtful
        and read is not None
        and not read[1].remarks.caution
        and not read[1].remarks.rounding
    )
    is_forward = fact.left is fact.chain.members[0] or fact.is_explicit or fact.number == context.number
    return (
        is_sound
        and is_forward
        and not is_superseded
        and (is_near or (fact.is_explicit and fact.number >= context.number - 30))
    )


def _is_restated(link: Link, attempt: attempts.Attempt) -> list[Fact]:
    """The earlier formulas for a name that is one whole side of the link."""
    heads = {(names.head_of(tree), names.is_a_rate(tree)) for tree in link.trees if names.head_of(tree)}
    others = (fact for fact in attempt.facts if fact.chain is not link.chain)
    return [fact for fact in others if (fact.head, names.is_a_rate(fact.left)) in heads]


def _is_a_monomial(sides: Sides) -> bool:
    """Any two formulas for one quantity, made of the same symbols, differ by a number.

    So that tells little.
    """
    return not any(side.has(sympy.Add, sympy.Function, *BINDERS) for side in (sides.left, sides.right))


def _size(*trees: Node) -> int:
    return sum(node.kind in ("letter", "number", "function", "big") for tree in trees for node in tree.walk())


def _has_no_value(case: Case) -> bool:
    """Whether it takes the root of what the text makes negative, which no new case would explain."""
    for root in (node for value in case.values for node in value.atoms(sympy.Pow)):
        if root.exp.is_Rational and root.exp.q == 2 and root.base.free_symbols and not root.has(Slope):
            sample = case.sample(attempts.Attempt(), *case.values)
            if sample.conditions and (sample.values(root.base).real < 0).all():
                return True
    return False


def is_telling(case: Case, sides: Sides, slip: Slip, has_its_limit: bool = False) -> bool:
    """Whether the link, which this slip alone keeps from holding, was meant to hold.

    `has_its_limit` is for a series in a limit that the text states.
    """
    link, context, attempt = case.link, case.link.context, sides.attempt
    if context.order == "identity":
        return True
    if not labels_in(sides.left, sides.right) or _may_not_commute(case):
        return False  # some number mends any two numbers
    if (
        slip.mended.left == 0
        and slip.mended.right == 0
        and not any(value == 0 for value in case.values)
        and attempt.kind == attempts.ALONE
    ):
        return False
    is_weak = _is_a_monomial(sides) and not (slip.is_in_an_exponent and not _is_restated(link, attempt))
    earlier = [attempt.premise] if attempt.premise else _is_restated(link, attempt)
    if earlier:
        words = " ".join(map(context.words_since, earlier)) + " " + link.chain.lead
        is_copy = any(
            fact.right and skeleton(fact.left, fact.right) == skeleton(*link.trees) for fact in earlier
        )
        is_moved = (
            attempt.premise is not None
            and is_copy
            and all(
                skeleton(fact.left) not in (skeleton(link.trees[0]), skeleton(link.trees[1]))
                for fact in earlier
            )
        )
        is_argued = (
            bool(prose.CONSEQUENCE.search(f"{context.lead_in} {link.chain.lead}"))
            or "rightarrow" in link.chain.lead
        )
        is_near = all(fact.number >= context.number - 3 for fact in earlier)
        if (
            prose.NEW_CASE.search(words)
            or prose.APPROXIMATE.search(words.replace("series", ""))
            or not is_near
        ):
            return False
        is_tied = all(ties.is_the_same_case(link, fact, attempt.facts) for fact in earlier)
        if not is_tied and not _has_no_value(case):
            return False
        return is_argued and (is_moved or not is_copy) if is_weak or is_copy else True
    is_copy = skeleton(link.trees[0]) == skeleton(link.trees[1])
    is_worked_out = case.remarks.has_operation or bool(
        attempt.rules
        and names.is_a_rate(link.trees[0])
        and not any(side.has(Unknown) for side in (sides.left, sides.right))
    )
    if link.is_in_a_chain and link.index > 0 or is_worked_out:
        numbers = sum(node.kind == "number" for tree in link.trees for node in tree.walk())
        return not is_copy or numbers >= 4 or _size(link.trees[1]) >= 7
    if is_copy or prose.CONSTRAINT.search(f"{context.lead_in} {link.chain.lead}"):
        return False
    if attempt.rules:
        is_argued = bool(prose.CONSEQUENCE.search(context.lead_in)) or link.is_in_a_chain
        return (is_argued or not is_weak) and not any(not rule.brings for rule in attempt.rules)
    return has_its_limit or len(sides.labels[0] | sides.labels[1]) > 1 or _size(*link.trees) >= 7


def _may_not_commute(case: Case) -> bool:
    """Whether plain letters may be operators: two of them stand in both orders, or the prose speaks
    of operators.
    """
    link = case.link
    if any(not entry.is_commutative for value in case.values for entry in entries(value)):
        return (
            not case.lowering.swaps
            and len({s for value in case.values for s in value.free_symbols if not s.is_commutative}) > 1
            and not case.remarks.has_commutator
        )
    pairs = {
        (names.name_of(a), names.name_of(b))
        for run in names.runs_in(*link.trees)
        for a, b in zip(run, run[1:], strict=False)
        if names.is_named(a) and names.is_named(b)
    }
    has_both = any((b, a) in pairs for a, b in pairs if a != b)
    has_matrix = any(node.kind == "matrix" for tree in link.trees for node in tree.walk())
    return has_both and bool(prose.OPERATORS.search(link.context.around)) and not has_matrix


def is_an_identity(case: Case, sides: Sides) -> bool:
    """Whether the link can only have been meant for all values, although no one slip explains it."""
    link, context, attempt = case.link, case.link.context, sides.attempt
    if context.order == "identity":
        return (
            sides.labels[0] == sides.labels[1]
            or not attempt.rules
            and not any(
                case.rules(f) for f in case.definitions if f.head in sides.labels[0] ^ sides.labels[1]
            )
        )
    own = sides.labels[0] | sides.labels[1]
    is_plain = (
        not any(side.has(Unknown) for side in (sides.left, sides.right)) and not own & case.translator.opaque
    )
    is_commuting = all(entry.is_commutative for value in case.values for entry in entries(value))
    if (
        attempt.kind != attempts.ALONE
        or sides.labels[0] != sides.labels[1]
        or not is_plain
        or not is_commuting
        or case.remarks.unevaluated
    ):
        return False
    if attempt.rules and (
        _is_restated(link, attempt) or not own or any(not rule.brings for rule in attempt.rules)
    ):
        return False
    if case.reading.departures or prose.APPROXIMATE.search(context.around) and own:
        return False
    if own and _may_drop_terms(sides):
        return False
    if not own:
        is_rounded = sides.sample.compare(sides.left, sides.right, max(0.05, 3 * case.remarks.rounding))[
            0
        ].any()
        has_work = (
            _size(*link.trees) > 2
            and not any(tree.lone and tree.lone.kind == "number" for tree in link.trees[:1])
            or case.remarks.has_operation
        )
        return (
            has_work
            and not (
                is_rounded
                and (
                    case.remarks.rounding
                    or prose.APPROXIMATE.search(context.around)
                    or _size(link.trees[1]) == 1
                    and not case.remarks.has_operation
                )
            )
            and not re.search(r"\bmod|percent|degree|binary|base ", context.around)
        )
    if prose.OPERATORS.search(context.around) and len(own) > 1 or _is_constrained(case, own):
        return False
    if case.remarks.has_operation:
        is_silent = any(value.has(Slope) for value in case.values) and len(own) > 1
        return not is_silent and not prose.CONSTRAINT.search(context.lead_in)
    if prose.CONSTRAINT.search(f"{context.lead_in} {link.chain.lead}") or attempt.rules:
        return False
    if link.index > 0 and link.relation and (link.relation.starts_row or min(map(_size, link.trees)) >= 5):
        return True
    gaps = sides.sample.gaps(sides.left, sides.right)[0].real
    has_no_solution = (
        len(own) > 1 and bool(np.all(gaps > 0) or np.all(gaps < 0)) and not _is_a_monomial(sides)
    )
    return has_no_solution and bool(prose.IDENTITY.search(context.lead_in))


def _may_drop_terms(sides: Sides) -> bool:
    """Whether one side is the other without some terms, or may be Stirling's formula for it."""
    if any(side.has(sympy.factorial, sympy.binomial, sympy.gamma) for side in (sides.left, sides.right)):
        return sides.left.has(sympy.log, sympy.exp) or sides.right.has(sympy.log, sympy.exp)
    left, right = (
        set(sympy.Add.make_args(sympy.expand(entries(side)[0]))) for side in (sides.left, sides.right)
    )
    return left < right or right < left


def _is_constrained(case: Case, own: set[str]) -> bool:
    """Whether the document ties some of these symbols to one another, or to a number, in a way that
    was not used.
    """
    context = case.link.context
    for fact in case.link.facts:
        if (
            fact.chain is not case.link.chain
            and fact.block == context.display.block
            and fact.number >= context.number - 6
        ):
            involved = names.names_in(fact.left, *filter(None, [fact.right])) - {"e", "i", r"\pi"}
            if fact.head in own or (involved and involved <= own and not shares_names_of(fact)):
                return True
    return bool(re.search(r"\b(even|odd|periodic|unit vector|on.shell)\b", context.around))


def shares_names_of(fact: Fact) -> bool:
    """An equation with an integral, and the same names on both sides, is an identity itself."""
    return fact.right is not None and any(
        node.kind == "big" for tree in (fact.left, fact.right) for node in tree.walk()
    )


def is_a_series(expansion: Expansion, printed: Node) -> bool:
    """Whether the right side has several terms, each a different power of the small quantity."""
    x = expansion.approach.variable
    if len(printed.children) < 2 and not names.is_fence(printed.children[0].children[-1], "( )", "[ ]"):
        return False  # a quotient of truncated series claims no coefficient
    powers = [term.as_coeff_exponent(x) for term in expansion.terms]
    return len({power for _, power in powers}) == len(powers) > 1 and not any(
        weight.has(x) for weight, _ in powers
    )
