"""The test of a plain ~: the ratio of the sides tends to 1, however slowly."""

from collections.abc import Sequence

from flint import arb

from sigmacheck.check.claims import Asymptotic
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.statement import Statement
from sigmacheck.check.relations.growth import Growth
from sigmacheck.check.relations.ladders import Way
from sigmacheck.check.relations.limiting import DIRECTIONS, Climb, Limiting, rounded
from sigmacheck.check.verdicts import Verdict

# A constant beyond 2**40 may put off the limit even past the remote points.
_MOST_OCTAVES = 40


class Similarity(Limiting):
    """The size that is followed is the relative error."""

    passing, accepts_envelope = Verdict.APPROXIMATION, True

    @classmethod
    def between(cls, statement: Statement, lhs: Side, rhs: Side) -> "Similarity":
        claim = statement.claim
        assert isinstance(claim, Asymptotic)
        unit = rhs if claim.relative_to is None else statement.side(claim.relative_to)
        return cls(Way(claim.variable, claim.target, statement.domain, DIRECTIONS), unit, (lhs, rhs))

    def _passes(self, climb: Climb) -> bool:
        top = climb.growth.peaks[-1][1]
        if climb.remote > top / 2 or climb.remoter > 0.9 * climb.remote:
            return False
        is_lost = top.contains(0) or (top < 2.0**-self._accuracy and not top > climb.growth.peaks[-2][1] / 2)
        if is_lost or (climb.remote < 2.0**-40 and climb.remoter < 2.0**-80):
            return True
        # A size that falls as a logarithm may be heading for a small offset, which a short ladder hides.
        slowly = climb.sees_logarithms and (climb.is_long or climb.growth.heads_for_zero())
        return bool(top < 1) and climb.growth.vanishes(slowly)

    def _fault(self, climb: Climb) -> str:
        is_settled = 10**6 * abs(climb.remoter - climb.remote) < climb.remote
        if is_settled and self._way.domain.octaves < _MOST_OCTAVES:
            return f"the relative error does not vanish, but tends to {rounded(climb.remoter)}"
        growth = climb.growth
        may_creep = self._has_odd_powers or self._has_logarithm
        is_late = may_creep and not climb.sees_logarithms
        limit = None if is_late else growth.limit() or self._signed_limit(climb)
        if limit is not None:
            turns = climb.remote < limit / 2
            return "" if turns else f"the relative error does not vanish, but tends to {rounded(limit)}"
        top = growth.peaks[-1][1]
        if growth.grows(slowly=climb.sees_logarithms) and not climb.remote < top:
            return "the relative error grows without bound"
        early, late = (
            max(rung.size.mid() for rung in rungs) for rungs in (climb.rungs[:8], climb.rungs[-8:])
        )
        if growth.may_swing and climb.is_long and not may_creep and late > max(early / 2, 0.01):
            return "the relative error keeps swinging, and does not fall"
        ratios = Growth([(rung.octave, abs(rung.lhs / rung.rhs)) for rung in climb.rungs], growth.may_swing)
        is_tiny = ratios.peaks[-1][1] < 0.5 and not (climb.is_by_envelope or climb.remote < top)
        if is_tiny and top > 0.5 and ratios.vanishes(slowly=climb.sees_logarithms):
            return "the ratio of the sides tends to 0"
        return ""

    def _signed_limit(self, climb: Climb) -> arb | None:
        """An error that changes its sign on the way has a kink in its size, which spoils an extrapolation."""
        errors = [(rung.octave, rung.size * (rung.lhs - rung.rhs).real.sgn()) for rung in climb.rungs]
        is_real = all(rung.lhs.imag.is_zero() and rung.rhs.imag.is_zero() for rung in climb.rungs)
        return Growth(errors, climb.growth.may_swing).limit() if is_real and climb.growth.is_smooth else None

    def _ceiling(self, climb: Climb) -> arb:
        return super()._ceiling(climb).min(4 * climb.growth.peaks[-1][1].upper() + 0.01)

    def _describe(self, climbs: Sequence[Climb]) -> str:
        worst = max(climbs, key=lambda climb: climb.growth.peaks[-1][1].upper())
        octave, size = worst.growth.peaks[-1]
        envelope = ", against the envelope of the right side" * any(c.is_by_envelope for c in climbs)
        return (
            f"the ratio tends to 1 at {len(climbs)} point{'s' * (len(climbs) > 1)}: "
            f"the relative error is within {rounded(size.upper())} at {self._way.reach(octave)}{envelope}"
        )
