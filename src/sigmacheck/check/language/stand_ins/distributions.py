"""An identity between distributions, as one between their integrals against a test function.

The test function is a Gaussian whose centre is a new symbol. No distribution but zero gives zero at every
centre, so the claim is true exactly if the two integrals agree as functions of that symbol.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy
from sympy import Basic, DiracDelta, Expr, Integral, Symbol, oo

from sigmacheck._binding import bound_by, names_in, parts_of, primed, substitute, varied_by
from sigmacheck.check.claims import Interval
from sigmacheck.check.language.domain import OwnSymbol
from sigmacheck.check.language.pairing import Pairing, far_places, is_principal_part
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.delta_roots import CurvedDelta
from sigmacheck.check.verdicts import Witness

_MOST_VARIABLES = 4
# Beyond this, an integral against the test function would be lost in the rounding of its parts.
_CENTRES = Interval(sympy.Integer(-2), sympy.Integer(2))


class Distributions(StandIn):
    """`pairings` are applied in turn, one for each variable of the distribution."""

    def __init__(self, pairings: list[Pairing], parameters: set[Symbol]) -> None:
        self._pairings, self._parameters = pairings, parameters
        self.own_symbols = frozenset(s for each in pairings for s in (each.centre + each.anchor).free_symbols)
        names = ", ".join(str(pairing.variable) for pairing in pairings)
        self.scope = f"Gaussian test functions of {names}" if pairings else ""
        self.is_general = not pairings
        self.smooths = bool(pairings)

    @classmethod
    def needed_in(cls, setting: Setting) -> "Distributions | None":
        whole = sympy.Tuple(*setting.expressions, *setting.given.values())
        if not any(isinstance(part, DiracDelta) or is_principal_part(part) for part in parts_of(whole)):
            return None
        if any(_singular_parts(value) for value in setting.given.values()):
            raise Unsupported("a delta function must stand in a side, and not in a definition")
        sides, taken = list(setting.expressions[:2]), names_in(whole)
        pairings: list[Pairing] = []
        parameters = {
            symbol for side in sides for part in _singular_parts(side) for symbol in part.free_symbols
        }
        while parts := [part for side in sides for part in _singular_parts(side)]:
            if len(pairings) == _MOST_VARIABLES:
                raise Unsupported(f"a distribution may have at most {_MOST_VARIABLES} variables")
            pairing, sides = _first_that_serves(_variables(parts, setting), sides, setting, taken)
            pairings.append(pairing)
        found = cls(pairings, parameters)
        return (
            found
            if pairings or any(_with_curved_deltas(side) != side for side in setting.expressions)
            else None
        )

    def applied(self, expression: Basic) -> Basic:
        for pairing in self._pairings:
            expression = pairing.of(expression)
        return _with_curved_deltas(expression)

    def rewritten(self, setting: Setting) -> Setting:
        rewritten = replace(setting, expressions=tuple(map(self.applied, setting.expressions)))
        variables = {pairing.variable for pairing in self._pairings}
        where = {key: value for key, value in setting.where.items() if key not in variables}
        # A delta function of a complex number means nothing.
        unknown = (
            s for s in self._parameters - variables - set(setting.given) if s.is_Symbol and not s.is_real
        )
        where = dict.fromkeys(unknown, Interval(-oo, oo)) | where
        if any(side.has(Integral, sympy.Sum) for side in rewritten.expressions):
            where |= {each.centre: _CENTRES for each in self._pairings}
        for each in (pairing for pairing in self._pairings if pairing.anchor != 0):
            places = far_places(setting.expressions[:2], each.variable)
            where[each.anchor] = (sympy.S.Zero, *(place - each.middle for place in places))
        return replace(rewritten, where=where)

    def described(self, witness: Witness) -> Witness:
        point = dict(witness.point)
        for pairing in self._pairings:
            own = (pairing.centre + pairing.anchor).free_symbols
            values = {symbol: sympy.sympify(point.pop(symbol.name, "0")) for symbol in own}
            shown = pairing.test_function.xreplace(values | {pairing.real: pairing.variable})
            point[f"(test function of {pairing.variable})"] = sympy.sstr(shown, full_prec=False)
        return replace(witness, point=point)


def _singular_parts(node: Basic, integrated: frozenset[Basic] = frozenset()) -> list[Expr]:
    """The deltas and principal parts that no integral takes care of."""
    if (isinstance(node, DiracDelta) or is_principal_part(node)) and not node.free_symbols & integrated:
        return [node] if node.free_symbols else []
    if isinstance(node, Integral):
        inside = [part for part in _singular_parts(node.function, integrated) if isinstance(part, DiracDelta)]
        own = [part for part in inside if part.free_symbols & set(node.variables)]
        # Each integral takes care of one delta of a product, as in ∫ δ(x - y) δ(y - z) dy.
        is_overfull = any(
            sum(factor in own for factor in sympy.Mul.make_args(term)) > len(node.variables)
            for term in sympy.Add.make_args(node.function)
        )
        if not is_overfull:
            return _singular_parts(node.function, integrated | set(node.variables))
        return [part for part in inside if part.free_symbols & node.free_symbols][:1]
    if bound_by(node) and hasattr(node, "unfold"):
        integrated |= set(bound_by(node))
    return [part for argument in node.args for part in _singular_parts(argument, integrated)]


def _variables(parts: Iterable[Expr], setting: Setting) -> Iterator[Symbol]:
    """The likeliest first: one that runs over the whole line, and stands in most of the singular parts."""
    parts = list(parts)
    others = [*setting.given.values(), *setting.assuming]
    others += [
        end for span in setting.where.values() if isinstance(span, Interval) for end in vars(span).values()
    ]
    tied = set(setting.given).union(*(each.free_symbols for each in others))
    free = set().union(*(side.free_symbols for side in setting.expressions[:2]))
    symbols = {symbol for part in parts for symbol in part.free_symbols if isinstance(symbol, Symbol)} & free

    def rank(symbol: Symbol) -> tuple[int, bool, bool, bool, str]:
        is_varied = any(symbol in varied_by(part) for side in setting.expressions for part in parts_of(side))
        is_bounded = bool(symbol.is_nonnegative or symbol.is_nonpositive or symbol in setting.where)
        return (
            -sum(symbol in part.free_symbols for part in parts),
            is_bounded,
            not is_varied,
            symbol.name != "x",
            symbol.name,
        )

    usable = (s for s in symbols - tied if not (s.is_integer or isinstance(setting.where.get(s), tuple)))
    return iter(sorted(usable, key=rank))


def _first_that_serves(
    variables: Iterable[Symbol], sides: list[Basic], setting: Setting, taken: set[str]
) -> tuple[Pairing, list[Basic]]:
    failures = []
    for variable in variables:
        span = setting.where.get(variable)
        low, high = (span.low, span.high) if isinstance(span, Interval) else (-oo, oo)
        low = sympy.Max(low, 0) if variable.is_nonnegative else low
        high = sympy.Min(high, 0) if variable.is_nonpositive else high
        centre = OwnSymbol(f"<centre of {variable}>", real=True)
        real = variable if variable.is_real else primed(Symbol(variable.name, real=True), taken)
        is_spread = bool(far_places(setting.expressions[:2], variable))
        anchor = OwnSymbol(f"<anchor of {variable}>", real=True) if is_spread else sympy.S.Zero
        pairing = Pairing(variable, real, centre, low, high, anchor)
        try:
            return pairing, [pairing.of(side) for side in sides]
        except Unsupported as error:
            failures.append(error)
    raise (
        failures[0] if failures else Unsupported("a delta function needs a real symbol that is free to vary")
    )


def _with_curved_deltas(node: Basic) -> Basic:
    """Mark each δ(g(x)) under an integral whose roots are not known in closed form."""
    if not node.has(DiracDelta):
        return node
    marked = {}
    for integral in (part for part in parts_of(node) if type(part) is Integral and len(part.limits[0]) == 3):
        x = integral.limits[0][0]
        curved = {
            delta: CurvedDelta(delta.args[0])
            for delta in integral.function.atoms(DiracDelta)
            if len(delta.args) == 1 and delta.has(x) and not _has_plain_roots(delta.args[0], x)
        }
        if curved and not integral.function.has(sympy.Derivative, Integral):
            marked[integral] = Integral(substitute(integral.function, curved), *integral.limits)
    return node.xreplace(marked)


def _has_plain_roots(argument: Expr, x: Symbol) -> bool:
    if not argument.diff(x).has(x):
        return True
    polynomial = argument.as_poly(x)
    if polynomial is None or polynomial.degree() > 4:
        return False
    roots = sympy.roots(polynomial, cubics=False, quartics=False)
    return len(roots) == polynomial.degree() and all(root.is_real for root in roots)
