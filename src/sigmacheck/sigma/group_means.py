"""The integrals over the saddle manifolds, from their character expansions. The closed forms play no part."""

from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb, ctx

from sigmacheck.steps.pair_functions import BallFunction, whole_order

_LARGEST_ARGUMENT = 200


def _symmetric(values: Sequence[acb], beta: int, degree: int) -> list[acb]:
    """The coefficients of ∏ (1 - value·u)**(-β/2). At β = 2 they are the complete symmetric functions."""
    sums = [sum(value**k for value in values) * beta / 2 for k in range(degree + 1)]
    terms = [acb(1)]
    for n in range(1, degree + 1):
        terms.append(sum(sums[k] * terms[n - k] for k in range(1, n + 1)) / n)
    return terms


def _degree_and_tail(bound: arb) -> tuple[int, acb]:
    """The mean of the n-th term of exp(X) is at most bound**n / n!, if |X| ≤ bound."""
    if not bound < _LARGEST_ARGUMENT:
        raise ArithmeticError(f"a character expansion is summed for arguments up to {_LARGEST_ARGUMENT}")
    degree, term = 0, arb(1)
    while not (degree > 2 * bound and term < arb(2) ** -ctx.prec):
        degree += 1
        term *= bound / degree
    return degree, acb(arb(0, 2 * term.abs_upper()), arb(0, 2 * term.abs_upper()))


def _over_two_rows(h: list[acb], weight: Callable[[int, int], Any], has_second_row: bool) -> acb:
    """The sum of weight(a, b) times the Schur function of the partition (a, b)."""
    total = sum(weight(a, 0) * h[a] for a in range(len(h) - 1))
    for b in range(1, len(h) // 2 if has_second_row else 0):
        total += sum(weight(a, b) * (h[a] * h[b] - h[a + 1] * h[b - 1]) for a in range(b, len(h) - 1 - b))
    return acb(total)


def _rising(start: Any, count: int) -> list[arb]:
    values = [arb(1)]
    for k in range(count):
        values.append(values[-1] * (start + k))
    return values


class OrbitMean(BallFunction):
    """The mean of exp(i Tr xΛ) over the matrices Λ with k eigenvalues 1 and the others -1.

    The arguments are k, β and the diagonal of x. A trace counts each pair of a quaternion matrix once.
    """

    @staticmethod
    def compute(*arguments: acb) -> acb:
        rank, beta, x = whole_order(arguments[0]), whole_order(arguments[1]), list(arguments[2:])
        if 2 * rank > len(x):
            rank, x = len(x) - rank, [-value for value in x]
        if rank > (2 if beta == 2 else 1):
            raise ArithmeticError("the expansion is summed over partitions of one row, or at β = 2 of two")
        # Λ is twice a projector, less 1. The mean of x only gives a phase.
        centre = sum(x) / len(x)
        phase, x = (acb(0, 2 * rank - len(x)) * centre).exp(), [acb(0, 2) * (value - centre) for value in x]
        if rank == 0:
            return phase
        degree, tail = _degree_and_tail(rank * max(value.abs_upper() for value in x))
        first, second = _rising(arb(beta * len(x)) / 2, degree + 1), _rising(len(x) - 1, degree + 1)

        def weight(a: int, b: int) -> arb:
            return (a - b + 1 if rank == 2 else 1) / (first[a] * second[b])

        return phase * (_over_two_rows(_symmetric(x, beta, degree + 1), weight, rank == 2) + tail)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        rank, beta, *x = self.args
        if rank in (0, len(x)):
            return f"e^{{{'' if rank else '-'} i {printer.parenthesize(sum(x), 50)}}}"
        trace = r"\frac{i}{2} \operatorname{Tr}" if beta == 4 else r"i \operatorname{Tr}"
        return rf"\int_{{\mathcal{{M}}_{{{rank}}}}} d\Lambda\, e^{{{trace} x \Lambda}}"


class ChiralMean(BallFunction):
    """The Haar mean of (det U)**ν exp(Re Tr xU) over U(1) or U(2). Its arguments are ν and x's diagonal."""

    orders = 1

    @staticmethod
    def compute(*arguments: acb) -> acb:
        nu, x = whole_order(arguments[0]), arguments[1:]
        degree, tail = _degree_and_tail(sum(value.abs_upper() for value in x))
        factorials = _rising(1, degree + nu + 3)

        def hooks(a: int, b: int) -> arb:
            return factorials[a + 1] * factorials[b] / (a - b + 1)

        def weight(a: int, b: int) -> arb:
            if len(x) == 1:
                return 1 / (factorials[a] * factorials[a + nu])
            return 1 / (hooks(a, b) * hooks(a + nu, b + nu) * (a - b + 1))

        total = _over_two_rows(_symmetric([(m / 2) ** 2 for m in x], 2, degree // 2 + 2), weight, len(x) == 2)
        for mass in x:
            total *= (mass / 2) ** nu
        return total + tail

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        nu, size = printer._print(self.args[0]), len(self.args) - 1
        integrand = rf"(\det U)^{{{nu}}}\, e^{{\operatorname{{Re}} \operatorname{{Tr}} x U}}"
        return rf"\int_{{\mathrm{{U}}({size})}} dU\, {integrand}"
