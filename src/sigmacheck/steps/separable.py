"""Split an integrand into a polynomial times one weight for each variable."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import sympy
from sympy import QQ, Add, Dummy, Expr, Mul, S, Symbol, exp, log
from sympy.polys.rings import PolyElement, ring


class Coupled(ValueError):
    """A term of the exponent holds two variables."""


@dataclass
class Weight:
    """exp(exponent) times the product of (variable - root)**power."""

    exponent: Expr = S.Zero
    powers: dict[Expr, Expr] = field(default_factory=dict)


class Separable:
    """`constant` times the product of `factors`, which are polynomials, and of the `weights`."""

    def __init__(self, integrand: Expr, variables: Sequence[Symbol]) -> None:
        self.variables = tuple(variables)
        self.weights = {variable: Weight() for variable in variables}
        self.factors: list[Expr] = []
        self._constants: list[Expr] = []
        for factor in Mul.make_args(integrand):
            if not factor.has(*variables):
                self._constants.append(factor)
            elif isinstance(factor, exp):
                self._take_exponent(factor.exp)
            else:
                self._take_power(*factor.as_base_exp())
        self.constant = Mul(*self._constants)

    def _take_exponent(self, exponent: Expr) -> None:
        for term in terms_in(exponent, self.variables):
            coefficient, moving = term.as_independent(*self.variables, as_Add=False)
            owners = [variable for variable in self.variables if moving.has(variable)]
            if not owners:
                self._constants.append(exp(term))
            elif isinstance(moving, log):
                self._take_power(moving.args[0], coefficient)
            elif len(owners) == 1:
                self.weights[owners[0]].exponent += term
            else:
                raise Coupled(f"the term {term} of the exponent couples {owners[0]} and {owners[1]}")

    def _take_power(self, base: Expr, power: Expr) -> None:
        if power.has(*self.variables) or not base.is_polynomial(*self.variables):
            raise ValueError(f"{base**power} is neither a polynomial nor a power of one variable")
        if base in self.weights:
            self._add_root(base, S.Zero, power)
        elif power.is_Integer and power > 0:
            self.factors += [base] * power
        elif not power.is_integer:
            raise ValueError(f"{base} is raised to {power}, which is not known to be an integer")
        else:
            for factor in Mul.make_args(sympy.factor(base)):
                part, multiplicity = factor.as_base_exp()
                owners = [variable for variable in self.variables if factor.has(variable)]
                if not owners:
                    self._constants.append(factor**power)
                    continue
                slope = part.diff(owners[0])
                if len(owners) > 1 or slope.has(*owners):
                    raise ValueError(f"{part} is raised to {power}, so it must be linear in one variable")
                self._constants.append(slope ** (multiplicity * power))
                self._add_root(owners[0], -part.subs(owners[0], 0) / slope, multiplicity * power)

    def _add_root(self, variable: Symbol, root: Expr, power: Expr) -> None:
        powers = self.weights[variable].powers
        powers[root] = powers.get(root, 0) + power

    def monomials(
        self, origins: Sequence[Expr], keep: Callable[[tuple[int, ...]], bool]
    ) -> dict[tuple[int, ...], Expr]:
        """The polynomial's coefficients in powers of (variable - origin), for the powers worth keeping."""
        shift = {v: v + origin for v, origin in zip(self.variables, origins, strict=True) if origin != 0}
        names: dict[Expr, Symbol] = {}
        factors = [self._with_named_constants(factor.xreplace(shift), names) for factor in self.factors]
        polynomials = ring([*self.variables, *names.values()], QQ)[0]
        product: PolyElement = polynomials.one
        for factor in factors:
            product *= polynomials(factor)
        count = len(self.variables)
        grouped: dict[tuple[int, ...], list[Expr]] = {}
        for powers, coefficient in product.terms():
            if keep(powers[:count]):
                parts = [c if k == 1 else c**k for c, k in zip(names, powers[count:], strict=True) if k]
                grouped.setdefault(powers[:count], []).append(plain(Mul, [QQ.to_sympy(coefficient), *parts]))
        return {powers: plain(Add, terms) for powers, terms in grouped.items()}

    def _with_named_constants(self, node: Expr, names: dict[Expr, Symbol]) -> Expr:
        """Give each constant one name, so that multiplying out does not multiply out the constants too."""
        if node.is_Rational or node in self.weights:
            return node
        if not node.has(*self.variables):
            return names.setdefault(node, Dummy())
        if node.is_Pow:
            return self._with_named_constants(node.base, names) ** node.exp
        constant, moving = node.as_independent(*self.variables, as_Add=node.is_Add)
        return node.func(
            *(self._with_named_constants(part, names) for part in (constant, *node.func.make_args(moving)))
        )


def terms_in(expression: Expr, variables: Sequence[Symbol]) -> Iterator[Expr]:
    """Multiply out only as far as it takes to part the variables."""
    for term in Add.make_args(expression):
        coefficient, moving = term.as_independent(*variables, as_Add=False)
        if not moving.is_Add and moving.is_polynomial(*variables):
            moving = sympy.expand(moving, power_exp=False, log=False)
        if moving.is_Add:
            yield from (coefficient * inner for inner in terms_in(moving, variables))
        else:
            yield term


def plain(operation: type, parts: Sequence[Expr]) -> Expr:
    """A sum or a product as it stands. Sorting and simplifying thousands of them is slow."""
    kept = [part for part in parts if part is not operation.identity]  # type: ignore[attr-defined]
    return operation(*kept, evaluate=False)
