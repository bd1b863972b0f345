"""Integrals, sums, limits, derivatives and evaluation brackets: how far each reaches, and over what."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy import Basic, Expr, ImmutableMatrix, Symbol, oo

from sigmacheck.latex import algebra, names
from sigmacheck.latex.names import DIFFERENTIALS, is_fence, is_letter, is_named, name_of
from sigmacheck.latex.nodes import At, Meaningless, Slope, Tends, entrywise, is_matrix, with_values
from sigmacheck.latex.tree import Node, joined, product_of

if TYPE_CHECKING:
    from sigmacheck.latex.translate import Run, Translator

# The name of the variable of ∂_μ begins so. Everything depends on it.
COORDINATE = "x#"
_HIGHEST_DERIVATIVE = 8


class Differential(NamedTuple):
    """`variable` is empty for a measure such as d³x.

    `rest` is the run without it, in which it stood at `place`.
    """

    variable: str
    place: int
    rest: list[Node]
    text: str


@contextmanager
def _binding(translator: "Translator", *variables: str) -> Iterator[None]:
    translator.bound += variables
    try:
        yield
    finally:
        del translator.bound[len(translator.bound) - len(variables) :]


def _spelled(factors: "Run") -> str:
    return " ".join(factor.spelling for factor in factors)


def _is_integral(factor: Node) -> bool:
    return factor.base.kind == "big" and factor.base.text.endswith("int")


def _is_d(factor: Node) -> bool:
    return factor.base.kind == "partial" or is_letter(factor, *DIFFERENTIALS, "D", r"\mathrm{D}", r"\delta")


def regrouped(translator: "Translator", terms: Sequence[Node]) -> list[Node]:
    """Join the terms that an integral or a sum reaches across, as in ∫ a + b dx."""
    for at, term in enumerate(terms[:-1]):
        place = next((k for k, factor in enumerate(term.children) if factor.base.kind == "big"), None)
        if place is None:
            continue
        sign, body, last = term.children[place], term.children[place + 1 :], at
        tail: tuple[Node, ...] = ()
        later = [
            k
            for k in range(at + 1, len(terms))
            if not any(f.base.kind == "big" for j in range(at + 1, k + 1) for f in terms[j].children)
        ]
        if _is_integral(sign) and not _differentials(body):
            last = next((k for k in later if _differentials(terms[k].children)), at)
            is_closed = (
                last > at
                and len(terms[last].children) > 2
                and is_letter(terms[last].children[-2], *DIFFERENTIALS)
            )
            last, tail = (last, terms[last].children[-2:]) if is_closed else (at, ())
        elif not _is_integral(sign) and (index := _range_of(sign)[0]):
            last = max(
                (k for k in later if any(n.text == index for n in terms[k].walk() if n.kind == "letter")),
                default=at,
            )
            if last > at and translator.choose(
                f"{sign.base.text[1:]} reaches over the terms that have {names.plain(index)}",
                "",
                is_innocent=True,
            ):
                last = at
        if last > at and body:
            final = replace(
                terms[last], children=terms[last].children[: len(terms[last].children) - len(tail)]
            )
            inside = joined(
                "sum", [joined("term", body), *terms[at + 1 : last], final if tail else terms[last]]
            )
            whole = replace(term, children=(*term.children[: place + 1], joined("braced", [inside]), *tail))
            return [*terms[:at], whole, *regrouped(translator, terms[last + 1 :])]
    return list(terms)


def with_fractions(factors: "Run") -> "Run":
    """dx/dt as a fraction."""
    for at in range(1, len(factors) - 2):
        if factors[at].kind == "slash" and _is_d(factors[at + 1]) and is_named(factors[at + 2]):
            starts = (
                k
                for k in range(at - 1, max(at - 4, -1), -1)
                if factors[k].base.text == factors[at + 1].base.text
            )
            if (start := next(starts, None)) is not None:
                parts = [product_of(factors[start:at]), product_of(factors[at + 1 : at + 3])]
                return [*factors[:start], joined("frac", parts, r"\frac"), *with_fractions(factors[at + 3 :])]
    return factors


def operated(translator: "Translator", factors: "Run") -> tuple[Basic, "Run"] | None:
    """An operator at the start of `factors` with what it acts on, and the factors that are left."""
    first, rest = factors[0], factors[1:]
    if first.base.kind == "big":
        return (_integral if _is_integral(first) else _sum_or_limit)(translator, first, rest)
    if first.base.kind == "nabla":
        return _nabla(translator, first, rest)
    if first.base.kind == "partial" or _is_quotient(first.base):
        return _derivative(translator, first, rest)
    if is_fence(first, "( )", "[ ]", r"\{ \}") and _is_operator(first.base.children[0]):
        power = first.script("sup")
        if not rest or first.script("sub") or (power and power.text not in ("2", "3")):
            return _formal(translator, first), rest
        for _ in range(int(power.text) if power else 1):
            operand = joined("fence", [product_of(rest)], "( )")
            terms = [
                replace(term, children=(*term.children, joined("braced", [product_of([operand])])))
                for term in first.base.children[0].children
            ]
            rest = [joined("braced", [joined("sum", terms)])]
        return translator.run(rest), ()
    return None


def _formal(translator: "Translator", operator: Node) -> Basic:
    translator.remarks.caution = "it has a derivative that acts on nothing"
    return translator.symbol_for(operator.spelling, is_commuting=False)


def _is_quotient(node: Node) -> bool:
    above, below = (part.factors for part in node.children) if node.kind == "frac" else ((), ())
    if not (above and len(below) > 1 and _is_d(above[0]) and _is_d(below[0])):
        return False
    return above[0].base.text[-2:].strip("{}") == below[0].base.text[-2:].strip("{}") and not below[0].scripts


def _is_operator(inside: Node) -> bool:
    """Whether a term ends in a derivative that has nothing to act on."""
    lasts = [term.children[-1].base for term in inside.children] if inside.kind == "sum" else []
    return any(
        last.kind in ("partial", "nabla") or (_is_quotient(last) and len(last.children[0].factors) == 1)
        for last in lasts
    )


def _operand(translator: "Translator", rest: "Run", is_short: bool) -> tuple[Basic, "Run"]:
    value, left = translator.take(rest)
    if not left:
        return value, left
    options = ["a derivative acts on the next factor", "a derivative acts on all the factors after it"]
    is_short = (
        is_short
        or is_fence(rest[0], "( )", "[ ]")
        or any(f.base.kind in ("partial", "nabla") or _is_quotient(f.base) for f in left)
    )
    if translator.choose(*(options if is_short else options[::-1]), is_innocent=True) != is_short:
        return value, left
    return translator.run(rest), ()


def _order(factor: Node) -> int:
    power = factor.script("sup")
    if power and not (power.text.isdigit() and int(power.text) <= _HIGHEST_DERIVATIVE):
        raise Meaningless("the order of a derivative is not a small number")
    return int(power.text) if power else 1


def _variables(sign: Node) -> list[str]:
    """Those of ∂_x, ∂^μ or a quotient, each as often as it is differentiated by."""
    if sign.base.kind == "partial":
        sub, sup = sign.script("sub"), sign.script("sup")
        if sup and not sup.text.isdigit() and not sub:
            return [f"{COORDINATE}^{sup.text}"]
        if sub is None:
            raise Meaningless("∂ has no variable")
        name = sub.children and names.bare_name(sub.children[0])
        is_index = not name or re.fullmatch(r"[ijkla-c]|\\(mu|nu|sigma|alpha)", name)
        return [f"{COORDINATE}_{sub.text}" if is_index else str(name)] * _order(sign)
    above, below = (part.factors for part in sign.base.children)
    pairs = list(zip(below[::2], below[1::2], strict=False))
    if (
        len(below) % 2
        or above[0].base.text == r"\delta"
        or not all(_is_d(d) and is_named(x) for d, x in pairs)
    ):
        raise Meaningless("the variable of a derivative is not a plain name")
    if any(algebra.is_vector(x) for _, x in pairs):
        raise Meaningless("the variable of a derivative is a vector")
    variables = [name_of(x) for _, x in pairs for _ in range(_order(x) if not names.is_bare(x) else 1)]
    if len(variables) != _order(above[0]):
        raise Meaningless("the orders above and below a derivative differ")
    return variables


def _derivative(translator: "Translator", sign: Node, rest: "Run") -> tuple[Basic, "Run"]:
    own = sign.base.children[0].factors[1:] if sign.base.kind == "frac" else ()
    if not own and (not rest or rest[0].kind in ("times", "slash")):
        return _formal(translator, sign), rest
    try:
        variables = _variables(sign)
    except Meaningless as error:
        return translator.symbol_for(
            _spelled([sign] if own else [sign, *rest]), "" if own else str(error)
        ), rest if own else ()
    if any("_{" in name and name.partition("_")[0] in translator.scene.families for name in variables):
        return translator.symbol_for(_spelled([sign] if own else [sign, *rest])), rest if own else ()
    if any(
        re.search(r"_\{(\\[a-z]+|[i-n])\}|\^", name) for name in variables if not name.startswith(COORDINATE)
    ):
        translator.remarks.caution = "a repeated index may be summed"
    with _binding(translator, *(name for name in variables if name in ("e", "i"))):
        value, rest = (
            (translator.run(own), rest)
            if own
            else _operand(translator, rest, variables[0].startswith(COORDINATE))
        )
    translator.remarks.has_operation |= Symbol(variables[0]) in value.free_symbols
    for name in variables:
        value = entrywise(Slope, value, Symbol(name))
    return translator.scripted(value, sign.scripts if own else (), sign), rest


def _nabla(translator: "Translator", sign: Node, rest: "Run") -> tuple[Basic, "Run"]:
    product = rest[0].text if rest and rest[0].kind == "times" else ""
    operand = rest[bool(product) :]
    if not operand:
        return _formal(translator, sign), ()
    if sign.script("sub") or not algebra.in_components(translator):
        left = translator.take(operand)[1]
        return translator.symbol_for(_spelled([sign, *rest[: len(rest) - len(left)]])), left
    value, rest = _operand(translator, operand, is_short=True)
    axes = sympy.symbols("x y z")
    translator.remarks.caution = "∇ may be in other coordinates than x, y and z"
    if _order(sign) == 2 and not product:
        return entrywise(lambda entry: sum(Slope(Slope(entry, x), x) for x in axes), value), rest
    if _order(sign) != 1 or is_matrix(value) != bool(product) or (product and len(value) != 3):
        raise Meaningless("∇ acts on a tensor")
    if product == r"\cdot":
        return sum(Slope(entry, x) for entry, x in zip(value, axes, strict=True)), rest
    if product:
        return ImmutableMatrix(
            [Slope(value[k - 1], axes[k - 2]) - Slope(value[k - 2], axes[k - 1]) for k in range(3)]
        ), rest
    return ImmutableMatrix([Slope(value, x) for x in axes]), rest


def _differentials(factors: "Run") -> list[Differential]:
    found = []
    for at, factor in enumerate(factors):
        following = factors[at + 1] if at + 1 < len(factors) else None
        if (
            is_letter(factor, *DIFFERENTIALS, r"\mathcal{D}")
            and following is not None
            and following.kind not in ("times", "slash")
        ):
            inner = following.children[0].lone if following.kind == "braced" else following
            is_plain = (
                inner is not None
                and names.is_bare(inner)
                and not factor.scripts
                and factor.text in DIFFERENTIALS
                and not algebra.is_vector(inner)
            )
            rest = [*factors[:at], *factors[at + 2 :]]
            if at and factors[at - 1].kind == "times":
                is_plain = is_plain and factors[at - 1].text == r"\cdot"
                del rest[at - 1]
            found.append(
                Differential(
                    name_of(inner) if inner and is_plain else "", at, rest, _spelled(factors[at : at + 2])
                )
            )
        elif factor.kind == "frac" and not _is_quotient(factor):
            for inner_d in _differentials(factor.children[0].factors):
                above = product_of(inner_d.rest or [Node("number", "1")])
                rest = [
                    *factors[:at],
                    replace(factor, children=(above, factor.children[1])),
                    *factors[at + 1 :],
                ]
                found.append(inner_d._replace(place=at + 1 if at else 0, rest=rest))
    return found


def _bound(translator: "Translator", script: Node | None) -> Expr | None:
    if script is None or not script.text:
        return None
    if not script.children:
        number = re.fullmatch(r"(\d+)(\^\{[+-]\}|[+-])", script.text)
        translator.remarks.caution = "a limit is approached from one side"
        if not number:
            raise Meaningless(f"the limit {script.text} is not a number")
        return sympy.Integer(number[1])
    node = script.children[0]
    return translator.scalar(
        node.children[-1] if node.kind == "statement" and node.children[1].text == "=" else node
    )


def _integral(translator: "Translator", sign: Node, rest: "Run") -> tuple[Basic, "Run"]:
    found = _differentials(with_fractions(rest))
    rest = with_fractions(rest)
    inner = next((k for k, factor in enumerate(rest) if _is_integral(factor)), len(rest))
    early = [each for each in found if each.place < inner]
    own = early[0] if early else found[-1] if found else None
    is_counted = len(found) == 1 + sum(map(_is_integral, rest))
    ends = [sign.script("sub"), sign.script("sup")]
    has_ends = [end is not None and bool(end.text) for end in ends]
    if (
        own is None
        or not own.variable
        or not is_counted
        or sign.base.text == r"\oint"
        or has_ends[0] != has_ends[1]
    ):
        return _over_a_region(translator, sign, rest, found)
    x, body, after = Symbol(own.variable), own.rest, []
    if own.place and not any(
        node.text == own.variable or node.spelling == own.variable
        for f in body[own.place :]
        for node in f.walk()
    ):
        body, after = body[: own.place], body[own.place :]
    limits = [_bound(translator, end) for end in ends]
    if not any(has_ends):
        choice = translator.choose(
            "∫ without limits is an antiderivative",
            "∫ without limits is over the whole line",
            "",
            is_innocent=False,
        )
        if choice == 2:
            return _over_a_region(translator, sign, rest, found)
        limits = [-oo, oo] if choice else []
        translator.remarks.unevaluated = translator.remarks.unevaluated or "an integral without limits"
    with _binding(translator, own.variable):
        value = translator.run(body[1:] if body and body[0].kind == "times" else body)
    translator.remarks.has_operation = True
    return entrywise(lambda entry: sympy.Integral(entry, (x, *limits)), value), after


def _over_a_region(
    translator: "Translator", sign: Node, rest: "Run", found: list[Differential]
) -> tuple[Basic, "Run"]:
    """All that is known of such an integral is that it is linear."""
    translator.remarks.caution = reason = "an integral over a region or a measure"
    if any(node.kind == "dots" for factor in rest for node in factor.walk()) or any(
        each.rest and "d" in each.text and algebra.has_vector(rest[each.place : each.place + 2])
        for each in found
    ):
        return translator.symbol_for(_spelled([sign, *rest]), reason), ()
    measures = []
    while (found := _differentials(rest)) and not any(map(_is_integral, rest[: found[0].place])):
        measures.append(found[0].text)
        rest = found[0].rest
    return _linear(translator, f"{sign.spelling} {' '.join(measures)}", rest, reason), ()


def _linear(translator: "Translator", operator: str, body: "Run", reason: str) -> Basic:
    """Two of these are equal if what they act on is."""
    mark = translator.symbol_for(operator, reason)
    return algebra.product(mark, translator.run(body[1:] if body and body[0].kind == "times" else body))


def _range_of(sign: Node) -> tuple[str, list[Node]]:
    """The index of a sum or the variable of a limit, and the members and signs of what is written below."""
    sub = sign.script("sub")
    below = sub.children[0] if sub and sub.children else None
    parts = list(below.children) if below and below.kind == "statement" else [below] if below else []
    index = parts[2] if len(parts) == 5 else parts[0] if parts else None
    return (names.bare_name(index) or "") if index else "", parts


def _sum_or_limit(translator: "Translator", sign: Node, rest: "Run") -> tuple[Basic, "Run"]:
    index, below = _range_of(sign)
    relations, kind = [part.text for part in below[1::2]], sign.base.text[1:]
    body, after = rest, rest[len(rest) :]
    if kind == "prod" and index:
        count = max(
            (k + 1 for k, f in enumerate(rest) if any(n.text == index for n in f.walk())), default=len(rest)
        )
        if count < len(rest) and not translator.choose(
            "a product reaches as far as its index", "", is_innocent=True
        ):
            body, after = rest[:count], rest[count:]
    x, above = Symbol(index or "?"), sign.script("sup")
    has_top = above is not None and bool(above.text)
    if kind == "lim" and index and relations == [r"\to"] and rest:
        target, side = _approached(translator, below[2])
        with _binding(translator, index):
            value = translator.run(body)
        translator.remarks.has_operation = True
        return entrywise(lambda entry: Tends(entry, x, target, side), value), after
    ends: list[Expr | None] = []
    if (
        index
        and relations == ["="]
        and below[2].spelling.replace(" ", "") in (r"\pm1", r"\pm")
        and kind == "sum"
    ):
        with _binding(translator, index):
            value = translator.run(body)
        translator.remarks.has_operation = True
        return with_values(value, {x: sympy.S.One}) + with_values(value, {x: -sympy.S.One}), after
    if index and relations == ["="] and has_top:
        ends = [translator.scalar(below[2]), _bound(translator, above)]
    elif index and relations in ([r"\geq"], [">"]) and not has_top and below[2].spelling.isdigit():
        ends = [translator.scalar(below[2]) + int(relations == [">"]), oo]
    elif index and relations == [r"\leq"] * 2:
        ends = [translator.scalar(below[0]), translator.scalar(below[4])]
    elif index and (
        relations == [r"\in"] and below[2].spelling == r"\mathbb{Z}" or not relations and not has_top
    ):
        inner = re.fullmatch(r".*_\{([a-z])\}", index)  # a sum over the frequencies ω_n is one over n
        index = inner[1] if inner and index in translator.scene.defined else index
        ends = [-oo, oo] if relations or translator.scene.kinds.get(index) == "all integers" else []
    if not ends or kind == "lim" or not rest:
        translator.remarks.caution = reason = (
            f"a {'limit' if kind == 'lim' else 'sum or product'} whose range is not a plain one"
        )
        if kind != "sum" or any(node.kind == "dots" for factor in rest for node in factor.walk()):
            return translator.symbol_for(_spelled([sign, *rest]), reason), ()
        return _linear(translator, sign.spelling.removesuffix("^{}"), rest, reason), ()
    translator.integers |= {symbol.name for end in ends if end is not None for symbol in end.free_symbols}
    with _binding(translator, index):
        value = translator.run(body)
    if kind == "prod" and (is_matrix(value) or not value.is_commutative):
        return translator.symbol_for(_spelled([sign, *rest]), "a product of matrices"), ()
    translator.remarks.has_operation = True
    node = sympy.Sum if kind == "sum" else sympy.Product
    return entrywise(lambda entry: node(entry, (Symbol(index), *ends)), value), after


def _approached(translator: "Translator", target: Node) -> tuple[Expr, int]:
    last = target.children[-1].children[-1] if target.kind == "sum" else target
    side = next((script for script in last.scripts if script.text in ("+", "-")), None)
    if side is None or not target.lone:
        return translator.scalar(target), 1
    return translator.scalar(product_of([last.base])), int(side.text + "1")


def evaluated(translator: "Translator", factors: "Run") -> tuple[Basic] | None:
    """A run that has [F]_a^b or F|_{x=a} in it."""
    for at, factor in enumerate(factors):
        sub, sup = factor.script("sub"), factor.script("sup")
        is_bar = factor.base.kind == "evaluated" and at > 0
        has_ends = sub is not None and (
            sup is not None or (bool(sub.children) and sub.children[0].kind == "statement")
        )
        if not (
            is_bar
            or is_fence(factor, ". |")
            or (is_fence(factor, "[ ]", "( )") and has_ends and _has_values(factor))
        ):
            continue
        if any(f.base.kind in ("big", "function") for f in factors[:at]) and not is_bar:
            continue
        inside, before = (product_of(factors[:at]), ()) if is_bar else (factor.base.children[0], factors[:at])
        stand_in = Node("value", factor.spelling, (inside, *filter(None, (sub, sup))))
        value = _between(translator, stand_in, sub, sup)
        parts = [translator.run(before[:-1] if before and before[-1].kind == "times" else before), value]
        after = factors[at + 1 :]
        if before and before[-1].kind == "slash":
            raise Meaningless("it divides by an evaluation bracket")
        tail = translator.run([Node("number", "1"), *after]) if after else sympy.S.One
        return (algebra.product(algebra.product(*parts), tail),)
    return None


def _has_values(factor: Node) -> bool:
    """Not (AB)_i^j, nor (∂U/∂T)_V^2."""
    sub = factor.script("sub")
    return factor.base.text == "[ ]" or (sub is not None and bool(re.search(r"=|^-?[0-9]|infty", sub.text)))


def _between(translator: "Translator", bracket: Node, sub: Node | None, sup: Node | None) -> Basic:
    inside = bracket.children[0]
    named = [s.children[0] for s in (sub, sup) if s and s.children and s.children[0].kind == "statement"]
    variables = [
        names.bare_name(each.children[0]) or "" for each in named if each.children[1].text in ("=", r"\to")
    ]
    if not variables and sub and sup and sub.children and sub.children[0].kind == "sum":
        used = names.names_in(inside) - {"e", "i", r"\pi", *names.names_in(sub.children[0], *sup.children)}
        integrated = [d.variable for run in names.runs_in(*translator.whole) for d in _differentials(run)]
        likely = [
            *integrated,
            *translator.scene.signatures.get("∫", ()),
            "x",
            "t",
            "r",
            r"\theta",
            "u",
            "y",
            "z",
        ]
        variables = list(dict.fromkeys([*(name for name in likely if name in used), *sorted(used)]))[:3]
        if len(variables) > 1:
            variables = [
                variables[translator.choose(*(f"[…] is evaluated in {names.plain(v)}" for v in variables))]
            ]
    if not variables or not variables[0] or sub is None or inside.kind != "sum":
        return translator.symbol_for(inside.spelling + bracket.text)
    with _binding(translator, variables[0]):
        value = translator.value(inside)
    x = Symbol(variables[0])
    translator.remarks.has_operation |= x in value.free_symbols
    if x not in value.free_symbols:
        translator.remarks.caution = f"what is evaluated at {names.plain(x.name)} depends on it in silence"
    ends = [
        translator.scalar(s.children[0].children[-1])
        if s and s.children and s.children[0].kind == "statement"
        else _bound(translator, s)
        for s in (sub, sup)
    ]
    low, high = (None if end is None else entrywise(At, value, x, end) for end in ends)
    if low is None:
        raise Meaningless("an evaluation bracket has no value below")
    return low if high is None else high - low
