"""The test of an inequality: a search for the point where the smaller side comes closest to the larger."""

from flint import acb, arb, ctx

from sigmacheck.check.call_limit import attempt
from sigmacheck.check.claims import Inequality
from sigmacheck.check.language.domain import Domain, Point
from sigmacheck.check.language.sides import Derived, Side, Values
from sigmacheck.check.language.stand_ins.distributions import Distributions
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.exact import CALCULUS
from sigmacheck.check.relations import sign_proof
from sigmacheck.check.relations.base import Relation
from sigmacheck.check.relations.gap_search import GapSearch, exact_gap
from sigmacheck.check.relations.places import Places
from sigmacheck.check.verdicts import Evidence, Outcome, Verdict


class Ordering(Relation):
    """One certain witness refutes. A pass needs real sides, and no doubt at any point that was tried."""

    passing, has_factor = Verdict.HOLDS, False

    def __init__(self, domain: Domain, lhs: Side, rhs: Side, strict: bool) -> None:
        if any(side.unfolded(domain.cases[-1]).is_Matrix for side in (lhs, rhs)):
            raise Unsupported("an inequality compares two real numbers, and not matrices")
        self.domain, self.strict, self.cost = domain, strict, max(lhs.cost(), rhs.cost())
        self.rounded = lhs.rounded or rhs.rounded
        self.places = Places(domain, (lhs, rhs), self.cost, self.rounded)
        self._search: GapSearch | None = None

    @classmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Ordering":
        assert isinstance(statement.claim, Inequality)
        if any(isinstance(each, Distributions) and each.smooths for each in statement.stand_ins):
            raise Unsupported("an inequality between distributions has no method")
        return cls(statement.domain, lhs, rhs, statement.claim.strict)

    def judge(self, lhs: Values, rhs: Values, proved: bool = False) -> Outcome:
        search = self._search = GapSearch(self, lhs, rhs, certain=True)
        search.visit(self.places.typical, is_typical=True)
        search.visit(self.places.special())
        search.explore()
        search.cover_waves()
        return search.outcome(proved)

    def refute(self, lhs: Values, rhs: Values, certain: bool = False) -> Outcome:
        """Typical points, and the closest one of the last search."""
        search = GapSearch(self, lhs, rhs, certain)
        search.visit(self.places.typical, is_typical=True)
        search.visit(look.point for look in (self._search.closest()[:1] if self._search else ()))
        return search.outcome(proved=True)

    def differ(self, first: Values, second: Values) -> bool:
        return any(self.refute(*sides).witness for sides in ((first, second), (second, first)))

    def mutants(self, lhs: Side, rhs: Side) -> list[tuple[Values, Values]]:
        """The sides exchanged, and the larger one lowered until it just fails at the closest point."""
        closest = self._search.closest() if self._search else []
        share = (2 * closest[0].gap / closest[0].size).upper() if closest else arb(0)

        def lowered(point: Point, bits: int) -> list[acb]:
            small, large = lhs.at(point, bits)[0], rhs.at(point, bits)[0]
            with ctx.workprec(bits):
                return [large - (share + 1e-6) * (abs(small) + abs(large))]

        return [(rhs, lhs), (lhs, Derived(lowered))]

    def prove(self, lhs: Side, rhs: Side) -> Evidence | None:
        def in_every_case() -> bool:
            gaps = ((case, exact_gap(lhs, rhs, case).doit()) for case in self.domain.cases)
            return all(
                not gap.has(*CALCULUS) and sign_proof.is_proved(gap, self.domain, case, self.strict)
                for case, gap in gaps
            )

        return Evidence.SYMBOLIC if not self.rounded and attempt(in_every_case, 1_200_000) else None

    def scope(self) -> str | None:
        return self._search.extent() if self._search and self.domain.symbols(self.domain.cases[0]) else None
