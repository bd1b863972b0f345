"""Cauchy's principal value: the integrand is folded about each pole, where its two infinities cancel."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from flint import acb, arb, ctx

from sigmacheck.check.numeric import divergence
from sigmacheck.check.numeric.balls import Divergent, Unresolved, power_of_two, tolerance, widened
from sigmacheck.check.numeric.profile import Profile

Integrator = Callable[[Profile, acb, acb], acb]


def principal_value(integral: Integrator, may_diverge: bool, profile: Profile, a: acb, b: acb) -> acb:
    if not (a.imag.is_zero() and b.imag.is_zero()):
        raise Unresolved("a principal value has an end that is not real")
    try:
        if a.real > b.real:
            return -_ascending(integral, profile, b.real, a.real)
        return _ascending(integral, profile, a.real, b.real) if a.real < b.real else integral(profile, a, b)
    except Divergent as error:
        # Infinities of both signs may belong to a pole that was not found.
        if error.direction is None or not may_diverge:
            raise Unresolved("a principal value could not be found: it may diverge") from None
        raise error.turned(acb(-1 if a.real > b.real else 1)) from None


def _ascending(integral: Integrator, profile: Profile, start: arb, stop: arb) -> acb:
    marks = profile.landmarks(start, stop)
    edges, value, ends = [start, *marks, stop], acb(0), [start]
    for before, mark, after in zip(edges, marks, edges[2:], strict=False):
        if _blows_up(profile, mark):
            room = min((each for each in (mark - before, after - mark) if each.is_finite()), default=arb(1))
            # A power of two keeps the ends of the fold exact.
            reach = power_of_two(int(float(room.min(abs(mark) + 1).log_base(2).mid().floor())) - 2)
            value += _about(integral, profile, mark, reach)
            ends += [mark - reach, mark + reach]
    ends.append(stop)
    if not start.is_finite() and not stop.is_finite():
        if len(ends) == 2:
            with suppress(Unresolved):
                return integral(profile, acb(start), acb(stop))
        far = 2 * max(map(abs, marks), default=arb(0)).mid().ceil() + 2
        ends[0], ends[-1] = -far, far
        value += _both_tails(integral, profile, far)
    pieces = list(pairwise(ends))[::2]
    return sum((integral(profile, acb(left), acb(right)) for left, right in pieces), value)


def _blows_up(profile: Profile, mark: arb) -> bool:
    near, nearer = (abs(profile.value(acb(mark + power_of_two(-ctx.prec // part)))) for part in (4, 2))
    return bool(nearer > near * power_of_two(ctx.prec // 5))


def _about(integral: Integrator, profile: Profile, pole: arb, reach: arb) -> acb:
    centre = acb(pole if pole.is_integer() else arb(pole, (abs(pole) + 1) * power_of_two(8 - ctx.prec)))

    def folded(u: acb) -> acb:
        return profile.value(centre + u) + profile.value(centre - u)

    divergence.of_integral(Profile(folded, octaves=profile.octaves), [arb(0), reach])
    # Closer in, rounding would swamp what is left of the two infinities. That stretch must hold nothing.
    least = reach * tolerance() / 2**16
    last = folded(acb(least))
    size = max(abs(profile.value(centre + side * reach)).upper() for side in (1, -1)) * reach
    if not abs(last) * least < size * tolerance():
        return integral(Profile(folded), acb(0), acb(reach))
    value = integral(Profile(lambda u: last if u.real < least else folded(u)), acb(0), acb(reach))
    return widened(value, 4 * size * tolerance())


def _both_tails(integral: Integrator, profile: Profile, far: arb) -> acb:
    mirror, ends = profile.mirrored(), (acb(far), acb(arb.pos_inf()))
    try:
        return integral(profile, *ends) + integral(mirror, *ends)
    except Unresolved:
        both = Profile(lambda x: profile.value(x) + mirror.value(x), octaves=profile.octaves)
        return integral(replace(both, waves=lambda: profile.waves() + mirror.waves()), *ends)
