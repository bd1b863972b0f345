"""Finite and infinite sums and products.

A slowly converging series is accelerated by Levin's u-transform (1973), which would just as gladly
sum a divergent one. So convergence is established first, from terms very far out.
"""

from dataclasses import replace
from math import comb, prod

from flint import acb, arb, ctx

from sigmacheck.check.numeric import divergence, double_exponential, slow_waves
from sigmacheck.check.numeric.balls import (
    UNDEFINED,
    Curve,
    Divergent,
    Unresolved,
    exact_integer,
    power_of_two,
    tolerance,
    widened,
)
from sigmacheck.check.numeric.oscillation import (
    cut_off_reach,
    dies_slowly_while_oscillating,
    with_smooth_cut_off,
)
from sigmacheck.check.numeric.profile import Profile
from sigmacheck.check.numeric.resummation import resummed
from sigmacheck.check.numeric.rigour import first_estimate
from sigmacheck.check.numeric.waves import superposed

MOST_TERMS = 20_000
_QUIET_RUN = 12
_SUMMATION = "summation with an estimated tail"
_RESUMMATION = "resummation"


def _indices(a: acb, b: acb) -> tuple[range, int]:
    """The indices, and -1 if they run backwards: sympy follows Karr's convention there."""
    first, last = exact_integer(a), exact_integer(b)
    if first is None or last is None:
        raise Unresolved("a sum or a product has a limit that is not a whole number")
    if abs(last - first) > MOST_TERMS:
        raise Unresolved(f"a sum or a product has more than {MOST_TERMS} terms")
    return (range(first, last + 1), 1) if last >= first else (range(last + 1, first), -1)


def product(factor: Profile, a: acb, b: acb, gated: bool = False) -> acb:
    if a.is_finite() and b.is_finite():
        indices, direction = _indices(a, b)
        return prod((factor.value(acb(k)) for k in indices), start=acb(1)) ** direction

    def envelope() -> Curve | None:
        blurred = factor.envelope()
        return blurred and (lambda k: blurred(k).log())

    logarithm = Profile(lambda k: factor.value(k).log(), factor.shapes, factor.degrees, envelope=envelope)
    try:
        return total(logarithm, a, b, gated).exp()
    except Divergent as error:
        raise Unresolved("an infinite product is zero or diverges") from error


def total(term: Profile, a: acb, b: acb, gated: bool = False) -> acb:
    """`gated` says that the terms jump again and again, so that nothing may be extrapolated from them."""
    if a.is_finite() and b.is_finite():
        indices, direction = _indices(a, b)
        return direction * sum((term.value(acb(k)) for k in indices), acb(0))
    if not a.real < b.real:
        return UNDEFINED
    reach = max((abs(point) for point in term.landmarks(a.real, b.real)), default=arb(0))
    if reach > MOST_TERMS:
        raise Unresolved(f"a series changes its behaviour beyond term {MOST_TERMS}")
    tails = [(term, a if a.is_finite() else acb(0))] if not b.is_finite() else []
    tails += [(term.mirrored(), -b if b.is_finite() else acb(1))] if not a.is_finite() else []
    try:
        values = [
            _series(each, _indices(start, start)[0][0], int(float(reach)), gated) for each, start in tails
        ]
    except Divergent as error:
        # The other half of a two-sided series might run off the other way.
        raise (error if len(tails) == 1 else Divergent(str(error))) from None
    return sum(values, acb(0))


def _series(term: Profile, first: int, reach: int, gated: bool) -> acb:
    """The sum from `first` to infinity. No landmark lies beyond `reach`."""
    settled = max(first, reach) + 1
    methods = {
        _SUMMATION: lambda: _with_mean(term, first, settled, gated),
        _RESUMMATION: lambda: resummed(term, first, settled, gated),
    }
    try:
        return first_estimate(methods, [_RESUMMATION])
    except Unresolved as error:
        # Resummation would give a value to a divergent series too, so the terms must be seen to die away.
        if type(error) is not Unresolved or gated or not dies_slowly_while_oscillating(term.value, 1):
            raise
        return first_estimate({_RESUMMATION: methods[_RESUMMATION]})


def _with_mean(term: Profile, first: int, settled: int, gated: bool) -> acb:
    """Terms such as sin(k)²/k² are summed in two parts: their mean, and what oscillates about it."""
    try:
        size = (term.envelope() or term.value)(acb(1009)).abs_upper()
        parts = [] if gated or size < power_of_two(-4 * ctx.prec) else term.waves()
    except Unresolved:
        parts = []
    still = [
        wave
        for wave in parts
        if wave.is_linear and (wave.slope(arb(1024)).imag / (2 * arb.pi())).contains_integer()
    ]
    slow = list(filter(slow_waves.is_slow, parts))
    if not (slow or 0 < len(still) < len(parts)):
        return _tail(term, first, settled, gated)
    settled = 2 * settled + 16 if slow else settled
    head = sum((term.value(acb(k)) for k in range(first, settled)), acb(0))
    swings = [wave for wave in parts if wave not in still and wave not in slow]

    def of(waves: list) -> Profile:
        def envelope(k: acb) -> acb:
            return acb(sum((abs(wave.value(k)) for wave in waves), arb(0)))

        return replace(Profile(superposed(waves), octaves=term.octaves), envelope=lambda: envelope)

    try:
        value = head + (_tail(of(swings), settled, settled + 1, gated) if swings else 0)
    except Divergent:
        return _tail(term, first, settled, gated)  # the parts may diverge where the whole does not
    value += slow_waves.by_abel_and_plana(slow, settled)
    return value + _tail(of(still), settled, settled + 1, gated) if still else value


def _tail(profile: Profile, first: int, settled: int, gated: bool) -> acb:
    term, envelope = profile.value, profile.envelope() or profile.value
    alternating = _rotates(term)
    if not gated:
        divergence.of_series(profile, alternating)
        if dies_slowly_while_oscillating(term, 1):
            return sum((term(acb(k)) for k in range(first, settled)), _oscillating_tail(term, settled))
    value, mass, quiet = acb(0), arb(0), 0
    for k in range(first, first + MOST_TERMS):
        contribution = term(acb(k))
        if not contribution.is_finite():
            return UNDEFINED
        value, mass = value + contribution, mass + contribution.abs_upper()
        negligible = mass * tolerance() / MOST_TERMS
        quiet = quiet + 1 if contribution.abs_upper() <= negligible else 0
        # Terms that fall as 2**-2**k cannot even be computed a dozen places on.
        plunges = quiet > 1 and 0 < contribution.abs_upper() < negligible * tolerance() ** 30
        if k >= settled and (quiet >= _QUIET_RUN or plunges):
            if _stays_below(envelope, k, negligible * MOST_TERMS):
                return widened(value, 100 * mass * tolerance())
            quiet = 0
        if k != 2 * abs(settled) + ctx.prec:
            continue
        if not gated and _decays_fast_enough(term, alternating):
            rest = _accelerated(term, k + 1)
            if not alternating and (rest is None or not rest.rad() < 1000 * mass * tolerance()):
                smooth = _as_integral(term, k + 1, mass)
                rest = rest if smooth is None else smooth
            if rest is not None and rest.rad() < mass * tolerance().sqrt():
                return value + rest
        if _outlasts(envelope, k, first + MOST_TERMS, mass):
            break
    raise Unresolved("a series did not converge")


def _oscillating_tail(term: Curve, first: int) -> acb:
    def accumulate(window: Curve, length: arb) -> acb:
        return sum((term(acb(first + k)) * window(acb(k)) for k in range(int(float(length)))), acb(0))

    return with_smooth_cut_off(accumulate)


def _stays_below(envelope: Curve, index: int, bound: arb) -> bool:
    """The nearest probes must be small. Further ones must be so too, as long as they can be computed."""
    for octave in range(12):
        for k in ((abs(index) + 1) * 2**octave + offset for offset in (0, 1)):
            try:
                size = envelope(acb(k))
            except Unresolved:
                size = UNDEFINED
            if not size.abs_upper() * k <= bound:
                return octave > 1 and not size.is_finite()
    return True


def _outlasts(envelope: Curve, index: int, last: int, mass: arb) -> bool:
    """Whether the terms will still count at the last one that may be added."""
    try:
        sizes = [envelope(acb(index + (last - index) * k // 64)).abs_upper() for k in range(65)]
    except Unresolved:
        return False
    return bool(sizes[-1].is_finite() and sizes[-1] > max(mass, *sizes) * tolerance() * MOST_TERMS)


def _rotates(term: Curve) -> bool:
    far = acb(power_of_two(ctx.prec // 4))
    try:
        return not abs((term(far + 1) / term(far)).arg()) < 1e-6
    except Unresolved:
        return True


def _decays_fast_enough(term: Curve, alternating: bool) -> bool:
    try:
        sizes = [abs(term(acb(2**octave))).log() for octave in (30, 40, 50)]
    except Unresolved:
        return False
    powers = [(sizes[k] - sizes[k + 1]) / (10 * arb.const_log2()) for k in (0, 1)]
    return all(power > (0.05 if alternating else 1.005) for power in powers)


def _accelerated(term: Curve, first: int) -> acb | None:
    """The sum from `first` on, if transforms of two orders from two starting points agree."""
    order = ctx.prec // 16
    with ctx.workprec(ctx.prec + 24 * order):
        terms = [term(acb(first + k)) for k in range(3 * order)]
        one = _levin(terms[: order + 1], first)
        other = sum(terms[order:0:-1], terms[0]) + _levin(terms[order + 1 :], first + order + 1)
    if not (one.is_finite() and other.is_finite()):
        return None
    return widened(other, 100 * abs(one - other))


def _as_integral(term: Curve, first: int, mass: arb) -> acb | None:
    """The sum from `first` on of terms that are smooth between the integers too, logarithms and all.

    By Poisson's formula, such terms times a smooth step have the same sum as integral.
    """
    reach = cut_off_reach()

    def attempt(width: arb) -> acb:
        length = int(float(2 * reach * width))

        def step(x: acb) -> acb:
            return (reach - (x - first) / width).erfc() / 2

        head = sum((term(acb(k)) * (1 - step(acb(k))) for k in range(first, first + length)), acb(0))
        rise = double_exponential.over(lambda x: term(x) * step(x), [(arb(first), arb(first + length))])
        return head + rise + double_exponential.smooth_tail(term, arb(first + length))

    try:
        one, other = attempt(reach / 3), attempt(reach / 2)
    except Unresolved:
        return None
    one, other = (widened(value, mass * tolerance()) for value in (one, other))
    return other if one.overlaps(other) else None


def _levin(terms: list[acb], first: int) -> acb:
    order = len(terms) - 1
    partial_sum, numerator, denominator = acb(0), acb(0), acb(0)
    for j, term in enumerate(terms):
        partial_sum += term
        weight = (-1) ** j * comb(order, j) * acb(first + j) ** (order - 2) / term
        numerator, denominator = numerator + weight * partial_sum, denominator + weight
    return numerator / denominator
