"""Integrals with a rigorous bound on their error, by Arb's integrator (Johansson, 2018)."""

from flint import acb, arb, ctx

from sigmacheck.check.numeric.balls import Analytic, Unresolved, power_of_two, tolerance, widened

_PROBES = 7


def enclosed_if_smooth(function: Analytic, start: arb, stop: arb) -> acb | None:
    """None where the integrand is singular at an end, or too rough. Other rules are then much faster."""
    length = stop - start
    blur = arb(0, length * power_of_two(-24))
    if not all(function(acb(end + blur, blur), True).is_finite() for end in (start, stop)):
        return None
    sizes = [function(acb(start + length * (k + 0.381966) / _PROBES), False) for k in range(_PROBES)]
    if not all(size.is_finite() for size in sizes):
        return None
    mass = max(size.abs_lower() for size in sizes) * length
    try:
        value = enclosed(function, start, stop, mass, 12 * ctx.prec)
    except Unresolved:
        return None
    # Arb may do far better than was asked. A zero is known by an error that falls with the precision.
    return widened(value, mass * tolerance() / 16) if value.contains(0) and not value.is_zero() else value


def enclosed(function: Analytic, start: arb, stop: arb, mass: arb, evaluations: int) -> acb:
    """`mass` is the size against which an error counts as small."""
    goal = tolerance() / 16
    value = acb.integral(
        function,
        start,
        stop,
        rel_tol=goal,
        abs_tol=(mass * goal).mid(),
        eval_limit=evaluations,
        use_heap=True,
    )
    if not (value.is_finite() and value.rad() <= 1000 * tolerance() * max(mass, value.abs_lower())):
        raise Unresolved("a quadrature did not converge")
    return value
