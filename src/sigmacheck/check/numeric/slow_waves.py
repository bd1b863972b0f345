"""Series whose terms turn very slowly, as a Fourier series does close to a jump.

No sum of a few thousand terms sees them cancel. But each wave dies quickly along a line into the complex
plane, and the formula of Abel and Plana gives its sum in terms of integrals along that line.
"""

from collections.abc import Sequence

from flint import acb, arb

from sigmacheck.check.numeric import double_exponential
from sigmacheck.check.numeric.balls import Unresolved, power_of_two
from sigmacheck.check.numeric.waves import Wave

_SLOW = 0.25


def at_whole_numbers(wave: Wave) -> Wave:
    """The wave with the least wavenumber that has the same values at the integers."""
    turns = (wave.slope(arb(1024)).imag / (2 * arb.pi()) + 0.5).mid().floor()
    if not wave.is_linear or turns.is_zero():
        return wave
    return Wave(
        lambda k: wave.value(k) * (-2 * turns * k).exp_pi_i(),
        lambda k: wave.exponent(k) - acb(0, 2 * turns * arb.pi()) * k,
        is_linear=True,
    )


def is_slow(wave: Wave) -> bool:
    """Whether it turns slowly, is not damped, and has an amplitude that falls as a power."""
    slope = at_whole_numbers(wave).slope(arb(1024))
    if not (wave.is_linear and 0 < abs(slope.imag) < _SLOW and slope.real.contains(0)):
        return False
    sizes = [abs(wave.value(acb(power_of_two(octave)))) for octave in (30, 45, 60)]
    return bool(0 < 2 * sizes[2] < sizes[1] < sizes[0] / 2)


def by_abel_and_plana(waves: Sequence[Wave], first: int) -> acb:
    """The sum from `first` on. The amplitudes must be analytic to the right of it."""
    return sum((_summed(at_whole_numbers(wave), first) for wave in waves), acb(0))


def _summed(wave: Wave, first: int) -> acb:
    rate, line = wave.slope(arb(1024)).imag, [(arb(0), arb.pos_inf())]
    up = acb(0, rate.sgn())
    if not abs(wave.value(first + up * 4096 / abs(rate))) < abs(wave.value(acb(first))) * power_of_two(-2000):
        raise Unresolved("a wave does not die away on any ray")

    def correction(t: acb) -> acb:
        return (wave.value(first + t * 1j) - wave.value(first - t * 1j)) * 1j / (2 * arb.pi() * t).expm1()

    bend = (1 / abs(rate)).mid()
    pieces = [(arb(0), bend), (bend, arb.pos_inf())]
    integral = up * double_exponential.over(lambda t: wave.value(first + up * t), pieces)
    return wave.value(acb(first)) / 2 + double_exponential.over(correction, line, tails=integral)
