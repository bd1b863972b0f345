"""The ways in which two sides can be related. Each is a file with a `Relation`, which `_kind` chooses."""

from sympy import Order

from sigmacheck.check.claims import Asymptotic, Equation, Inequality
from sigmacheck.check.language.sides import Side, shape
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.relations.base import Relation
from sigmacheck.check.relations.equal import Equality
from sigmacheck.check.relations.inequality import Ordering
from sigmacheck.check.relations.order import Asymptotics
from sigmacheck.check.relations.remainder import Remainder
from sigmacheck.check.relations.similar import Similarity


def relation(statement: Statement, lhs: Side, rhs: Side) -> Relation:
    """The test that the statement's kind of claim sets for these two sides."""
    case = statement.domain.cases[-1]
    if shape(lhs, case) != shape(rhs, case):
        raise Unsupported(f"the sides have different shapes, {shape(lhs, case)} and {shape(rhs, case)}")
    has_remainder = lhs.written.has(Order) or rhs.written.has(Order)
    return _kind(statement.claim, has_remainder).between(statement, lhs, rhs)


def _kind(claim: Equation, has_remainder: bool) -> type[Relation]:
    if isinstance(claim, Inequality):
        if has_remainder:
            raise Unsupported("an inequality with an O() cannot be tested")
        return Ordering
    if has_remainder:
        return Remainder
    if isinstance(claim, Asymptotic):
        return Asymptotics if claim.order else Similarity
    return Equality
