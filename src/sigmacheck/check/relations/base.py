"""What the checker needs to know of a relation between two sides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from sigmacheck.check.language.domain import Point
from sigmacheck.check.language.sides import Side, Values
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.verdicts import Evidence, Outcome, Verdict


@dataclass(frozen=True)
class RatioProbe:
    """Where the ratio of two sides can be read, at which precisions, and how well."""

    point: Point
    precisions: tuple[int, ...]
    tolerance: float


class Relation(ABC):
    """The numerical test of one kind of claim, with an effort that suits the two sides it was made for.

    Its methods take any values on the domain, so that mutants and rescaled sides meet the same test.
    """

    passing: ClassVar[Verdict]
    # Whether sides that pass have the same values, and not only close ones.
    is_exact: ClassVar[bool] = False
    # Whether it means anything to say that a false claim is off by a factor.
    has_factor: ClassVar[bool] = True

    @classmethod
    @abstractmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Relation":
        """The test for these two sides."""

    @abstractmethod
    def judge(self, lhs: Values, rhs: Values, proved: bool = False) -> Outcome:
        """The whole test. `proved` says that a proof stands, which numbers need only confirm."""

    @abstractmethod
    def refute(self, lhs: Values, rhs: Values, certain: bool = False) -> Outcome:
        """The quick part of `judge`. Its witness is fit for an accusation only if `certain` is asked for."""

    @abstractmethod
    def differ(self, first: Values, second: Values) -> bool:
        """Whether a mutant is other than its original."""

    def prove(self, lhs: Side, rhs: Side) -> Evidence | None:
        return None

    def mutants(self, lhs: Side, rhs: Side) -> list[tuple[Values, Values]] | None:
        """False variants of a claim that has passed, if the usual ones do not suit this relation."""
        return None

    def scope(self) -> str | None:
        """How far the last `judge` looked, for a pass without a proof."""
        return None

    def remark(self, lhs: Side, rhs: Side) -> str:
        """What the writer of a passing claim should still know."""
        return ""

    def ratio_probe(self, true: Values, false: Values, base: Point) -> RatioProbe | None:
        """Where to look for a stray factor, starting from `base`."""
        return None
