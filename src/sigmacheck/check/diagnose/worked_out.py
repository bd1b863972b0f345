"""Ask sympy for the left side in other terms. The caller checks whatever comes of it."""

import itertools
from collections.abc import Callable, Iterator

import sympy
from sympy import Add, Basic, Expr, Symbol

from sigmacheck._binding import is_node, parts_of
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language.floats import exact_where_meant

_CALLS = 400_000
_FEW_CALLS = 120_000
_MOST_TERMS_OF_A_SERIES = 8
_UNDONE = (sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit)
_REWRITINGS: tuple[Callable[[Basic], Basic], ...] = (
    lambda form: _multiplied_out(form) if form.has(sympy.MatrixSymbol) else sympy.expand(form),
    lambda form: sympy.expand(form, trig=True, func=True),
    sympy.simplify,
)


def closed_forms(lhs: Basic, rhs: Basic) -> list[Basic]:
    """Forms of the left side, first those that are likest the right. Each is more than a copy."""
    done = attempt(lambda: exact_where_meant(lhs).doit(), _CALLS)
    if done is None or _undone(done) > _undone(rhs):
        return []
    done = _generic(done) if not lhs.has(sympy.Piecewise) else done
    rewritten = (attempt(lambda way=way: way(done), _FEW_CALLS) for way in _REWRITINGS)  # type: ignore[misc]
    longest = 20 + 3 * _size(rhs)
    forms = [
        form for form in dict.fromkeys([done, *rewritten]) if form is not None and _size(form) <= longest
    ]
    written = set(parts_of(rhs))
    forms.sort(key=lambda form: len(written ^ set(parts_of(form))))
    forms = [*_with_one_more_term(rhs, forms[:1] or [done]), *forms]
    copies = {lhs, attempt(lambda: _evaluated(lhs), _FEW_CALLS)}
    return [form for form in dict.fromkeys(forms) if form not in copies]


def expansions(lhs: Basic, variable: Symbol, limit: Expr, order: sympy.Order | None) -> Iterator[Basic]:
    """The series of the left side as far as `order`, or without one, ever longer pieces of it."""
    small = sympy.Dummy(positive=True)
    away = sympy.sign(limit) / small if limit.is_infinite else limit + small
    back = sympy.sign(limit) / variable if limit.is_infinite else variable - limit

    def terms() -> list[Expr]:
        reach = _MOST_TERMS_OF_A_SERIES
        if order is not None:
            reach = sympy.floor(order.expr.subs(variable, away).leadterm(small)[1]) + 1
        series = exact_where_meant(lhs).doit().subs(variable, away).series(small, 0, reach).removeO()
        by_power: dict[Expr, Expr] = {}
        for term in Add.make_args(sympy.expand(series)):
            if order is not None and order.contains(term.subs(small, back)):
                continue
            power = sum(part.as_coeff_exponent(small)[1] for part in sympy.Mul.make_args(term))
            by_power[power] = by_power.get(power, 0) + term
        return [sympy.collect(by_power[power], small).subs(small, back) for power in sorted(by_power)]

    found = attempt(terms, 2 * _CALLS) or []
    if order is not None and found:
        yield Add(*found)
    else:
        yield from (Add(*found[:count]) for count in range(1, min(len(found), _MOST_TERMS_OF_A_SERIES) + 1))


def _with_one_more_term(rhs: Basic, forms: list[Basic]) -> Iterator[Basic]:
    for form in forms if isinstance(rhs, Add) else ():
        lack = attempt(lambda form=form: sympy.expand(form - rhs), _FEW_CALLS)  # type: ignore[misc]
        if lack is not None and lack != 0 and not isinstance(lack, Add):
            yield rhs + lack


def _multiplied_out(form: Basic) -> Basic:
    """sympy leaves the power of a sum of matrices as it is."""
    if isinstance(form, sympy.MatPow) and form.exp in (2, 3, 4):
        factors = [_multiplied_out(form.base)] * form.exp
    elif isinstance(form, sympy.MatMul):
        factors = list(map(_multiplied_out, form.args))
    else:
        return (
            form.func(*map(_multiplied_out, form.args)).doit() if form.args and not form.is_symbol else form
        )
    words = itertools.product(*map(Add.make_args, factors))
    return sympy.MatAdd(*(sympy.MatMul(*word).doit() for word in words)).doit()


def _generic(form: Basic) -> Basic:
    """sympy sets apart cases that the claim's domain may well exclude. The check will tell."""
    return form.replace(lambda part: isinstance(part, sympy.Piecewise), _usual_branch)


def _usual_branch(cases: sympy.Piecewise) -> Basic:
    usual = (value for value, condition in cases.args if not isinstance(condition, sympy.Eq))
    return next(usual, cases)


def _undone(form: Basic) -> int:
    generic = _generic(form)
    return sum(isinstance(part, _UNDONE) or is_node(part) for part in parts_of(generic))


def _evaluated(form: Basic) -> Basic:
    """With its terms and factors in sympy's order. Arithmetic that is left undone is no mere copy."""
    return form if form.is_number or not form.args else form.func(*map(_evaluated, form.args))


def _size(form: Basic) -> int:
    return len(parts_of(form))
