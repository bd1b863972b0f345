"""A second opinion on a series, by methods that share nothing with the first.

Terms that die quickly are added up much further, with no rule for stopping. Otherwise each wave in the term
is summed by Euler's transform if it turns, and by Gregory's formula if it does not.
"""

from contextlib import suppress
from itertools import accumulate, pairwise

from flint import acb, arb, ctx, fmpq

from sigmacheck.check.numeric import extrapolation, slow_waves
from sigmacheck.check.numeric.balls import Curve, Imprecise, Unresolved, tolerance, widened
from sigmacheck.check.numeric.profile import Profile
from sigmacheck.check.numeric.subdivision import Subdivision, along_a_ray
from sigmacheck.check.numeric.waves import Wave

_LONGEST = 100_000


def resummed(profile: Profile, first: int, settled: int, gated: bool) -> acb:
    """The sum from `first` on. No landmark lies beyond `settled`."""
    term, envelope = profile.value, profile.envelope() or profile.value
    value, mass, done = acb(0), arb(0), first
    stop = 2 * abs(settled) + 2 * ctx.prec
    while stop < _LONGEST:
        for k in range(done, stop):
            contribution = term(acb(k))
            if not contribution.is_finite():
                # Terms that fall as 2**-2**k are soon too small even to be computed.
                if k > settled and 0 < envelope(acb(k - 1)).abs_upper() < mass * tolerance() ** 30:
                    return widened(value, mass * tolerance())
                raise Unresolved("a series has a term that could not be computed")
            value, mass = value + contribution, mass + contribution.abs_upper()
        done, stop = stop, 4 * stop
        sizes = [envelope(acb(k)).abs_upper() * k for k in (done // 2, done // 2 + 1, done, done + 1)]
        if all(size <= mass * tolerance() for size in sizes):
            return widened(value, mass * tolerance())
        if not gated and (rest := _rest(profile, done, mass)) is not None:
            return value + rest
    raise Unresolved("a series did not converge")


def _rest(profile: Profile, first: int, mass: arb) -> acb | None:
    tails = [
        _slow_tail(wave, first, mass) if slow_waves.is_slow(wave) else _tail(wave.value, first, mass)
        for wave in profile.waves()
    ] or [_tail(profile.value, first, mass)]
    known = [tail for tail in tails if tail is not None]
    return widened(sum(known, acb(0)), 100 * mass * tolerance()) if len(known) == len(tails) else None


def _tail(term: Curve, first: int, mass: arb) -> acb | None:
    for method in (_by_euler, _by_gregory, _by_wynn):
        with suppress(Unresolved):
            return method(term, first, mass)
    return None


def _slow_tail(wave: Wave, first: int, mass: arb) -> acb | None:
    """A wave that turns slowly is smooth enough for Gregory's formula, with its integral along a ray."""
    slow = slow_waves.at_whole_numbers(wave)
    with suppress(Unresolved):
        ends = _gregory_ends(_differences([slow.value(acb(first + k)) for k in range(ctx.prec // 3)]), mass)
        return ends + along_a_ray(slow, arb(first))
    return _tail(wave.value, first, mass)


def _differences(values: list[acb]) -> list[acb]:
    """The forward differences of every order, at the first place."""
    found = []
    while values:
        found.append(values[0])
        values = [later - earlier for earlier, later in pairwise(values)]
    return found


def _until_small(terms: list[acb], mass: arb) -> acb:
    for count, (one, other) in enumerate(pairwise(terms)):
        if one.abs_upper() + other.abs_upper() <= mass * tolerance():
            return sum(terms[:count], acb(0))
    raise Unresolved("the corrections do not become small")


def _by_euler(term: Curve, first: int, mass: arb) -> acb:
    terms = [term(acb(first + k)) for k in range(ctx.prec // 6)]
    ratio = (terms[-1] / terms[-2]).mid()
    if not (abs(1 - ratio) * first > ctx.prec // 4 and abs(ratio) < 1 + arb(8) / first):
        raise Unresolved("the terms turn too slowly")
    differences = _differences([value / ratio**k for k, value in enumerate(terms)])
    return _until_small(
        [each * ratio**k / (1 - ratio) ** (k + 1) for k, each in enumerate(differences)], mass
    )


def _by_gregory(term: Curve, first: int, mass: arb) -> acb:
    far, differences = acb(first) ** 4, _differences([term(acb(first + k)) for k in range(ctx.prec // 8)])
    # A term such as cos(2πk)/k² is smooth at the integers, but has another integral than sum.
    is_smooth = abs(term(acb(first + 0.5)) / (differences[0] + differences[1] / 2) - 1) < 0.01
    if not (is_smooth and abs(term(far + 1) / term(far) - 1) < 1e-6):
        raise Unresolved("the terms turn")
    ends = _gregory_ends(differences, mass)
    try:
        return ends + Subdivision.of(lambda u: term(first * (1 + u)) * first).over([arb(0), arb.pos_inf()])
    except Imprecise as error:
        return ends + error.value


def _gregory_ends(differences: list[acb], mass: arb) -> acb:
    """What the sum has beyond the integral."""
    weights = [fmpq(1)]  # the coefficients of x / log(1 + x)
    for n in range(1, len(differences) + 1):
        weights.append(sum((weights[n - k] * fmpq((-1) ** (k + 1), k + 1) for k in range(1, n + 1)), fmpq(0)))
    return _until_small([each * weight for each, weight in zip(differences, weights[1:], strict=True)], mass)


def _by_wynn(term: Curve, first: int, mass: arb) -> acb:
    """For terms that have values at the integers only."""
    count, stride = ctx.prec // 16 | 1, max(first // 16, 1)
    sums = list(accumulate(term(acb(first + k)) for k in range(stride * (count + 4))))[::stride]
    steps = [1 / arb(first + stride * k) for k in range(len(sums))]
    one, other = (extrapolation.rational(steps[k : k + count], sums[k : k + count]) for k in (0, 4))
    if not abs(one - other) < mass * tolerance().sqrt():
        raise Unresolved("two extrapolations disagree")
    return widened(other, 1000 * abs(one - other))
