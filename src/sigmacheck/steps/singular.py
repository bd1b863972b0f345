"""Integrals and sums that need a rule to be given a value."""

from typing import Any

import sympy
from sympy import Expr, Integral, Mul, S, Sum, Symbol, Tuple, oo, pi, sympify
from sympy.core.symbol import Str

from sigmacheck._binding import names_in, primed, substitute
from sigmacheck._cauchy import CauchyIntegral
from sigmacheck.steps.node import Node, refuse_bound


class PrincipalValue(Node):
    """Cauchy's principal value of an integral along the real axis.

    Each pole is approached equally from both sides, and so are -∞ and ∞.

    Parameters
    ----------
    f : Expr
        The integrand.
    limits : tuple, optional
        The variable and the two ends, as in `Integral`. Without them the result is a distribution,
        as P(1/x) is in the formula of Sokhotski and Plemelj.

    Examples
    --------
    >>> from sympy import log, symbols
    >>> from sigmacheck import Derivation
    >>> x = symbols("x", real=True)
    >>> notes = Derivation("Across a pole")
    >>> notes.equation("1", PrincipalValue(1 / x, (x, -1, 2)), log(2))
    >>> print(notes.verify()["1"].verdict)
    holds
    """

    def __new__(cls, f: Any, limits: Any = None) -> "PrincipalValue":
        if limits is None:
            return super().__new__(cls, sympify(f, strict=True))
        return super().__new__(cls, sympify(f, strict=True), _range("PrincipalValue", limits))

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return tuple(limits[0] for limits in self.args[1:])

    @property
    def is_distribution(self) -> bool:
        return len(self.args) == 1

    def unfold(self) -> Expr:
        if self.is_distribution:
            return self.args[0]  # away from its poles, and under an integral that is a principal value itself
        f, (x, start, stop) = self.args
        real = _real_twin(x, self)
        return CauchyIntegral(substitute(f, {x: real}), (real, start, stop))

    def _latex(self, printer: Any) -> str:
        if self.is_distribution:
            return rf"\mathcal{{P}}\left({printer._print(self.args[0])}\right)"
        return r"\mathcal{P}" + printer._print(Integral(*self.args))


class ContourIntegral(Node):
    """The integral of f dz along a path in the complex plane.

    Parameters
    ----------
    f : Expr
        The integrand. Roots and logarithms in it have their principal values all along the path.
    z : Symbol
        Its variable.
    path : Expr
        The point z, as a function of a real parameter. A path with corners is a sum of such integrals.
    limits : tuple
        That parameter, with its first and its last value.

    Examples
    --------
    >>> from sympy import I, exp, symbols
    >>> z, t = symbols("z t")
    >>> ContourIntegral(1 / z, z, exp(I * t), (t, 0, 2 * pi)).doit()
    2*I*pi
    """

    def __new__(cls, f: Any, z: Symbol, path: Any, limits: Any) -> "ContourIntegral":
        f, path, limits = (
            sympify(f, strict=True),
            sympify(path, strict=True),
            _range("ContourIntegral", limits),
        )
        if not isinstance(z, Symbol) or z.is_extended_real and not path.is_extended_real:
            raise ValueError(f"a ContourIntegral runs over a symbol that is not declared real, not {z!r}")
        if not path.has(limits[0]):
            raise ValueError(f"the path {path} does not depend on its parameter {limits[0]}")
        refuse_bound([z], "the path or its range", path, limits)
        refuse_bound([limits[0]], "the integrand", f)
        return super().__new__(cls, f, z, path, limits)

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return self.args[1], self.args[3][0]

    def unfold(self) -> Expr:
        f, z, path, (t, start, stop) = self.args
        real = _real_twin(t, self)
        path = substitute(path, {t: real})
        return Integral(substitute(f, {z: path}) * path.diff(real), (real, start, stop))

    def _latex(self, printer: Any) -> str:
        f, z, path, (t, start, stop) = self.args
        z, path, t, start, stop = map(printer._print, (z, path, t, start, stop))
        return rf"\int\limits_{{{z} = {path},\ {t} = {start} \ldots {stop}}} {_factor(printer, f)}\, d{z}"


class MatsubaraSum(Node):
    """T Σ f over the Matsubara frequencies, with each ω taken together with -ω.

    For a convergence factor, write exp(I * omega * eta) into f, and take `Limit(…, eta, 0, "+")` of the sum.

    Parameters
    ----------
    f : Expr
        The term.
    omega : Symbol
        The real frequency in it, so that a propagator is 1 / (I * omega - energy).
    T : Expr
        The temperature.
    statistics : str
        "fermi" for the frequencies (2n + 1)πT, or "bose" for 2nπT.

    Examples
    --------
    >>> from sympy import symbols
    >>> from sigmacheck import Derivation
    >>> omega, T = symbols("omega"), symbols("T", positive=True)
    >>> notes = Derivation("Fermions")
    >>> notes.equation("1", MatsubaraSum(1 / omega**2, omega, T, "fermi"), 1 / (4 * T))
    >>> print(notes.verify()["1"].verdict)
    holds
    """

    def __new__(cls, f: Any, omega: Symbol, T: Any, statistics: Any) -> "MatsubaraSum":
        if str(statistics) not in ("fermi", "bose"):
            raise ValueError(f'the statistics of a MatsubaraSum are "fermi" or "bose", not {statistics!r}')
        if not isinstance(omega, Symbol) or omega.is_nonnegative or omega.is_integer:
            raise ValueError(f"a MatsubaraSum runs over a symbol that may be any real number, not {omega!r}")
        f, T = sympify(f, strict=True), sympify(T, strict=True)
        refuse_bound([omega], "the temperature", T)
        return super().__new__(cls, f, omega, T, Str(str(statistics)))

    @property
    def variables(self) -> tuple[Symbol, ...]:
        return (self.args[1],)

    def unfold(self) -> Expr:
        f, omega, T, statistics = self.args
        _refuse_lasting_waves(f, omega)
        n, is_bose = primed(Symbol("n", integer=True), names_in(self)), str(statistics) == "bose"
        frequency = pi * T * (2 * n + int(not is_bose))
        both = substitute(f, {omega: frequency}) + substitute(f, {omega: -frequency})
        static = substitute(f, {omega: S.Zero}) if is_bose else S.Zero
        return T * (static + (Sum(both, (n, int(is_bose), oo)) if both != 0 else S.Zero))

    def _latex(self, printer: Any) -> str:
        f, omega, T, statistics = self.args
        multiple = "2n" if str(statistics) == "bose" else "(2n + 1)"
        T = _factor(printer, T)
        return rf"{T} \sum_{{{printer._print(omega)} = {multiple}\pi {T}}} {_factor(printer, f)}"


def _range(owner: str, limits: Any) -> Tuple:
    if not (isinstance(limits, (tuple, list, Tuple)) and len(limits) == 3 and isinstance(limits[0], Symbol)):
        raise ValueError(
            f"the range of a {owner} is a symbol and two ends, such as (x, 0, 1), not {limits!r}"
        )
    variable, *ends = (sympify(each, strict=True) for each in limits)
    refuse_bound([variable], "the ends of its range", *ends)
    return Tuple(variable, *ends)


def _real_twin(variable: Symbol, node: Node) -> Symbol:
    return variable if variable.is_real else primed(Symbol(variable.name, real=True), names_in(node))


def _factor(printer: Any, expression: Expr) -> str:
    text = printer._print(expression)
    return rf"\left({text}\right)" if expression.is_Add or expression.could_extract_minus_sign() else text


def _refuse_lasting_waves(f: Expr, omega: Symbol) -> None:
    """Σ exp(iωη) log(ξ - iω) has a value only as a distribution in η. It is not simply divergent."""
    for term in sympy.Add.make_args(f):
        factors = Mul.make_args(term)
        waves = [
            each for each in factors if isinstance(each, sympy.exp) and each.has(sympy.I) and each.has(omega)
        ]
        rest = Mul(*(each for each in factors if each not in waves))
        top, bottom = rest.as_numer_denom()
        is_rational = rest.is_rational_function(omega)
        falls = sympy.degree(top, omega) < sympy.degree(bottom, omega) if is_rational else bottom.has(omega)
        if waves and (not falls or any(part.has(omega) for part in rest.atoms(sympy.log))):
            raise ValueError(f"the terms {term} may not die away, and no rule is assumed for such a sum")
