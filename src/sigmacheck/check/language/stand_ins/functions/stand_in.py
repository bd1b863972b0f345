"""Put something concrete in the place of each undefined function.

A function that a premise gives is replaced by its formula. One that is needed at a single place becomes a
symbol for each of its derivatives there. Any other becomes a random example with all that is assumed of it.
"""

import random
from dataclasses import replace

import sympy
from flint import ctx
from sympy import Basic, Expr, Q, Rational, S, Symbol, oo
from sympy.assumptions.assume import AppliedPredicate
from sympy.core.function import AppliedUndef, UndefinedFunction

from sigmacheck._binding import bound_by, is_node, varied_by
from sigmacheck.check.language.domain import Amplitude
from sigmacheck.check.language.sides import refuse_capture
from sigmacheck.check.language.stand_ins.base import NOT_ANALYTIC, Setting, StandIn, values_at
from sigmacheck.check.language.stand_ins.functions import conditions, formulas
from sigmacheck.check.language.stand_ins.functions.conditions import Condition
from sigmacheck.check.language.stand_ins.functions.differential import NotLocal, System
from sigmacheck.check.language.stand_ins.functions.examples import Example, Needs, example
from sigmacheck.check.language.stand_ins.functions.jets import (
    Jet,
    as_written,
    declared,
    in_jets,
    jets_in,
    value_at,
    with_values,
)
from sigmacheck.check.language.stand_ins.functions.traits import Traits
from sigmacheck.check.language.stand_ins.functions.usage import Usage
from sigmacheck.check.language.stand_ins.solving import is_zero
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.numeric.program import Program, number
from sigmacheck.check.verdicts import Evidence, Witness

# The conditions that stay true near a place, once their edge is left out.
_OPEN = {Q.real: Q.real, Q.positive: Q.positive, Q.negative: Q.negative, Q.nonzero: Q.nonzero}
_OPEN |= {Q.nonnegative: Q.positive, Q.nonpositive: Q.negative}


class Functions(StandIn):
    def __init__(self, setting: Setting, functions: set[UndefinedFunction]) -> None:
        self._setting, self._functions = setting, functions
        for expression in setting.expressions:
            refuse_capture(expression, setting.given)
        written = [
            each for each in setting.assuming if any(p.func in functions for p in each.atoms(AppliedUndef))
        ]
        self._left = [each for each in setting.assuming if each not in written]
        self._conditions = conditions.read(written, setting.expressions, functions)
        pinned = {
            s
            for each in self._left
            if isinstance(each, sympy.Eq) and len(each.free_symbols) == 1
            for s in each.free_symbols
        }
        if both := pinned & {symbol for each in self._conditions for symbol in each.variables}:
            raise Unsupported(f"one premise fixes {min(both, key=str)}, and another is about all its values")
        self._doubts = [_of_one_place(each) for each in self._conditions if each.is_guess]
        self._formulas: list[formulas.Formula] = []
        self._solved: list[formulas.Formula] = []
        self._traits: dict[UndefinedFunction, Traits] = {}
        self._examples: dict[UndefinedFunction, Example] = {}
        self._system = System([], {})
        self._take_definitions()
        self._take_differential_premises()
        self._usage = self._used([*self._conditions, *map(_at_one_place, self._system.conditions)])
        self._take_examples()
        self._conditions = [near for each in self._conditions for near in self._nearby(each)]
        self.is_general = not (self._examples or self._solved)

    @classmethod
    def needed_in(cls, setting: Setting) -> "Functions | None":
        applied = [part for part in setting.parts if isinstance(part, AppliedUndef)]
        nodes = (part for part in setting.parts if applied and is_node(part))
        labels = {label.func for node in nodes for label in (*bound_by(node), *varied_by(node))}
        labels |= {part.func for part in applied if part in setting.labels}
        functions = (
            {part.func for part in applied} - labels - {p.func for p in applied if not _is_of_numbers(p)}
        )
        return cls(setting, functions) if functions else None

    def applied(self, expression: Basic) -> Basic:
        return with_values(self._in_free_jets(expression), self._concrete)

    def rewritten(self, setting: Setting) -> Setting:
        stated = (*(each.stated for each in self._conditions), *self._system.conditions)
        found = (*self._left, *(with_values(self._system.reduced(each), self._concrete) for each in stated))
        return replace(
            super().rewritten(setting), assuming=tuple(each for each in found if each is not S.true)
        )

    def prove(self, lhs: Basic, rhs: Basic) -> Evidence | None:
        """The derivatives at each place are taken as independent, which can only hide a proof."""
        if self.is_general or self._solved or lhs.is_Matrix:
            return None
        difference = self._in_free_jets(lhs) - self._in_free_jets(rhs)
        is_plain = not difference.has(
            sympy.Integral, sympy.Sum, sympy.Product, sympy.Limit, sympy.Order, sympy.Float
        )
        return Evidence.SYMBOLIC if is_plain and difference.is_commutative and is_zero(difference) else None

    def objection(self, witness: Witness) -> str | None:
        if self._doubts:
            return self._doubts[0]
        if not self.is_general and "zoo" in (witness.lhs, witness.rhs):
            return f"a side has no finite value for {self.scope}, which the claim may not be meant for"
        return None

    def described(self, witness: Witness) -> Witness:
        point = dict(witness.point)
        shown = [(f, self._traits[f].variables, each.value) for f, each in self._examples.items()]
        for function, variables, value in [
            *shown,
            *((e.function, e.variables, e.value) for e in self._solved),
        ]:
            names = sympy.symbols("x," if len(variables) == 1 else f"x1:{len(variables) + 1}")
            if any(str(name) in map(str, value.free_symbols - set(variables)) for name in names):
                names = sympy.symbols(f"xi1:{len(variables) + 1}")
            weights = values_at(witness, value.atoms(Amplitude))
            plain = value.xreplace({**weights, **dict(zip(variables, names, strict=True))})
            point[str(function(*names))] = str(as_written(_in_decimals(plain)))
        return replace(witness, point=point)

    def _in_free_jets(self, expression: Basic) -> Basic:
        is_tied = bool(self._system.functions) or any(each.variables for each in self._premises())
        return self._system.reduced(self._with_formulas(expression, keeps_calculus=not is_tied))

    def _with_formulas(self, expression: Basic, keeps_calculus: bool) -> Basic:
        expression = in_jets(expression, self._functions, keeps_calculus)
        for formula in self._formulas:
            expression = formula.put_into(expression)
        return expression

    def _used(self, also: list[Condition]) -> Usage:
        stated = (*self._setting.expressions, *self._setting.given.values())
        reduced = (self._system.reduced(each.stated) for each in also)
        return Usage([*map(self._in_free_jets, stated), *reduced], self._setting.kept, self._setting.is_far)

    def _take_definitions(self, eagerly: bool = False) -> None:
        while found := next(
            ((c, f) for c in self._conditions if (f := formulas.definition(c, eagerly))), None
        ):
            self._conditions.remove(found[0])
            self._put_in(found[1])

    def _put_in(self, formula: formulas.Formula) -> None:
        """What was declared of the function must be true of its formula, wherever the claim needs that."""
        usage = self._used([])
        free = sympy.Tuple(*self._setting.expressions).free_symbols
        for part in usage.of(formula.function):
            value = formula.put_into(part)
            kinds = list(declared(part))
            if kinds and not getattr(value, f"is_{kinds[0]}") and part.free_symbols <= free:
                is_plain = kinds[0] == "real" and value.as_numer_denom()[0].is_real
                self._conditions += [] if is_plain else [_at_one_place(getattr(Q, kinds[0])(value))]
        self._formulas.append(formula)
        changed, self._conditions = [c.changed(formula.put_into(c.stated)) for c in self._conditions], []
        for each in changed:
            if each.variables and each.residual is not None and not each.stated.has(Jet):
                self._left += formulas.by_coefficients(each.residual, each.variables)
            elif each.residual is not None and each.stated.has(sympy.Limit) and not each.stated.has(Jet):
                self._left += formulas.at_the_end(each.residual)
            elif each.stated is not S.true:
                self._conditions.append(each)

    def _premises(self) -> list[Condition]:
        """The equations for all places that no example can be built to meet."""
        equations = (each for each in self._conditions if each.variables and each.residual is not None)
        return [each for each in equations if not _learnt(each, {})]

    def _take_differential_premises(self) -> None:
        if not (premises := self._premises()):
            return
        usage = self._used(self._conditions)
        others = [each for each in self._conditions if each not in premises]
        try:
            self._system, self._conditions = System(premises, usage.fixed), others
        except (NotLocal, Unsupported) as error:
            if any(formulas.definition(each, eagerly=True) for each in premises):
                self._take_definitions(eagerly=True)
            elif isinstance(error, Unsupported):
                raise
            else:
                solved, self._conditions = formulas.general_solutions(premises, self._functions), others
                self._solved += solved
                for formula in solved:
                    self._put_in(formula)
            self._take_definitions()
            self._take_differential_premises()
            return
        spread = [f for f in self._system.functions if not usage.is_local(f)]
        for each in (each for each in self._conditions if each.variables and each.residual is None):
            is_bound = (
                hasattr(each.stated, "gts")
                and {p.function for p in jets_in(each.stated)} & self._system.functions
            )
            if is_bound:
                self._doubts.append(
                    f"a solution refutes it here, but may not keep to {each.written} everywhere"
                )
        for each in self._conditions:
            if not each.stated.has(sympy.Limit) and any(
                part.function in spread for part in jets_in(each.stated)
            ):
                self._doubts.append(
                    f"the example that refutes it may not keep to {each.written} as it evolves"
                )

    def _take_examples(self) -> None:
        usage = self._usage
        wanted = sorted((f for f in usage.fixed if not usage.is_local(f)), key=str)
        self._traits = {function: Traits.declared(usage.of(function)[0]) for function in wanted}
        spread = [
            each for each in self._conditions if any(p.function in wanted for p in jets_in(each.stated))
        ]
        learnt = [each for each in spread if _learnt(each, self._traits)]
        self._conditions = [each for each in self._conditions if each not in learnt]
        if stubborn := [each for each in spread if each.variables and each not in learnt]:
            raise Unsupported(f"no example was found of a function with {stubborn[0].written} everywhere")
        is_conjugated = usage.is_conjugated()
        # An integral that a premise has rewritten must still exist as it was stated.
        stated = [self._with_formulas(each, True) for each in self._setting.expressions]
        sides = Usage(
            [*stated, *map(self._in_free_jets, self._setting.expressions)],
            self._setting.kept,
            self._setting.is_far,
        )
        open_slots, kinds = sides.open_slots(wanted), {}
        for function, traits in self._traits.items():
            is_complex = is_conjugated and not traits.is_real
            if usage.must_not_vanish(function) and not traits.sign and not is_complex:
                traits.is_real, traits.sign = True, 1
            pinned = sum(
                any(p.function == function for p in jets_in(each.stated)) for each in self._conditions
            )
            is_switched = usage.is_switched(function)
            terms = 1 + pinned + (is_complex or is_switched)
            settles = bool(traits.ends) or usage.reaches_infinity(function)
            slots = frozenset(slot for f, slot in open_slots if f == function and not traits.is_patterned)
            needs = Needs(terms, bool(pinned) or is_switched, is_complex, settles, slots)
            generator = random.Random(f"{self._setting.seed}/{function}")
            self._examples[function] = example(str(function), traits, needs, generator)
            decays = settles and all(end == 0 for end in self._examples[function].ends.values())
            is_real = is_switched and not (is_complex or traits.sign)
            kinds[function] = ", ".join(
                ["analytic", *["real"] * is_real, *traits.phrases(), *["decaying"] * decays]
            )
            if sides.asks_how_fast(function):
                self.reservation = (
                    f"it is true of an {function} that settles quickly, but a slower one may break it"
                )
            named = sympy.Tuple(*self._setting.expressions).free_symbols
            for period, _ in traits.periods.values():
                if period.is_Symbol and period not in named:
                    self._doubts.append(
                        f"it is false if {period} is one period of {function}, and not any shift"
                    )
        for each in learnt:
            self._require_met(each)
        phrases = [
            f"a random {kind} " + " and ".join(str(f) for f in kinds if kinds[f] == kind)
            for kind in dict.fromkeys(kinds.values())
        ]
        self.scope = "; ".join(
            [*phrases, *(f"sympy's general solution for {e.function}" for e in self._solved)]
        )

    def _nearby(self, condition: Condition) -> list[Condition]:
        """What a condition for all places asks of the derivatives at one: it must hold around that too."""
        stated, own = condition.stated, {part.function for part in jets_in(condition.stated)}
        others = [part for part in self._usage.jets if part.function in own and part not in jets_in(stated)]
        if not condition.variables or not others or isinstance(stated, sympy.Ne):
            return [condition]
        if hasattr(stated, "gts"):
            stated = sympy.Lt(stated.lts, stated.gts, evaluate=False)
        elif isinstance(stated, AppliedPredicate) and stated.function in _OPEN:
            stated = _OPEN[stated.function](*stated.arguments)
        else:
            raise Unsupported(f"it is not known what {condition.written} asks of the derivatives")
        if stated.has(*NOT_ANALYTIC):
            return [_at_one_place(stated)]
        lowest = jets_in(stated)
        higher = (
            p
            for p in others
            if any(
                p.function == q.function and min(map(int.__sub__, p.orders, q.orders)) >= 0 for q in lowest
            )
        )
        return [_at_one_place(stated), *(_at_one_place(Q.real(part)) for part in higher)]

    def _require_met(self, condition: Condition) -> None:
        """Traits that were each built in may yet spoil one another."""
        if condition.residual is None or condition.stated.has(sympy.Limit, oo, -oo):
            return
        residual = with_values(condition.residual, self._concrete)
        symbols = sorted(residual.free_symbols, key=str)
        values = {s: S(k + 2) if s.is_integer else Rational(7 + 3 * k, 11) for k, s in enumerate(symbols)}
        values |= {s: values[s] * (1 + sympy.I / 3) for s in residual.atoms(Amplitude) if not s.is_real}
        with ctx.workprec(128):
            miss = Program(residual, symbols)(*(number(values[symbol]) for symbol in symbols))
        if not abs(miss) < 1e-20:
            raise Unsupported(f"no example was found that meets {condition.written} and all the rest")

    def _concrete(self, part: Jet) -> Expr | None:
        if part.function in self._examples:
            found = self._examples[part.function]
            if ends := [argument for argument in part.args if argument in (oo, -oo)]:
                end = found.ends.get((part.args.index(ends[0]), ends[0]))
                return None if end is None else value_at(part, self._traits[part.function].variables, end)
            return value_at(part, self._traits[part.function].variables, found.value)
        return self._symbol(part)

    def _symbol(self, part: Jet) -> Symbol | None:
        """Jets are replaced from the inside out, so the arguments of this one may be symbols already."""
        for known in self._usage.of(part.function)[:1]:
            if with_values(sympy.Tuple(*known.args), self._concrete).args == part.args:
                return Symbol(str(as_written(part.func(*known.args))), **declared(part))
        return None


def _is_of_numbers(part: AppliedUndef) -> bool:
    is_plain = all(
        isinstance(each, Expr) and each.is_commutative and not each.is_Matrix for each in part.args
    )
    return is_plain and bool(part.args) and bool(part.is_commutative) and not hasattr(part, "_imp_")


def _learnt(condition: Condition, traits: dict[UndefinedFunction, Traits]) -> bool:
    parts = jets_in(condition.stated)
    if len({part.function for part in parts}) != 1:
        return False
    return traits.get(parts[0].function, Traits.declared(parts[0])).learn(condition)


def _at_one_place(stated: Basic) -> Condition:
    return Condition(stated, frozenset(), stated)


def _of_one_place(condition: Condition) -> str:
    return (
        f"it is false if {condition.written} holds at one place only. "
        "To say that, write Subs. To say everywhere, use a symbol that is no limit of the claim"
    )


def _in_decimals(formula: Expr) -> Expr:
    short = (number for number in formula.atoms(Rational) if number.q > 10)
    return formula.xreplace({number: sympy.Float(f"{float(number):.15g}") for number in short})
