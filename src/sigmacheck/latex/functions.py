"""Functions: those that LaTeX names, those that a letter usually stands for, and the document's own."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.latex import algebra, names
from sigmacheck.latex.names import is_fence, is_letter, name_of
from sigmacheck.latex.nodes import (
    BIG_O,
    Meaningless,
    Unknown,
    Untransformed,
    applied,
    entries,
    is_matrix,
    label_of,
    unknown,
)
from sigmacheck.latex.tree import Node
from sigmacheck.latex.vocabulary import FUNCTIONS

if TYPE_CHECKING:
    from sigmacheck.latex.translate import Run, Translator

_BRACKETS = ("( )", "[ ]", r"\{ \}")
_USUAL_FUNCTIONS = ("f", "F", "u", r"\psi", r"\Psi", r"\delta", r"\theta", r"\Theta", r"\Gamma", r"\zeta")
# By the letter, and the numbers of its indices and of its arguments.
_SPECIAL = {
    (r"\Gamma", 0, 1): ("the gamma function", sympy.gamma),
    (r"\zeta", 0, 1): ("Riemann's zeta function", sympy.zeta),
    (r"\delta", 0, 1): ("Dirac's delta", sympy.DiracDelta),
    ("B", 0, 2): ("the beta function", sympy.beta),
    **{(name, 0, 1): ("the step function", sympy.Heaviside) for name in (r"\theta", r"\Theta", "u", "H")},
    ("J", 1, 1): ("a Bessel function", sympy.besselj),
    ("Y", 1, 1): ("a Bessel function", sympy.bessely),
    ("I", 1, 1): ("a Bessel function", sympy.besseli),
    ("K", 1, 1): ("a Bessel function", sympy.besselk),
    ("j", 1, 1): ("a spherical Bessel function", sympy.jn),
    ("P", 1, 1): ("a Legendre polynomial", sympy.legendre),
    ("H", 1, 1): ("a Hermite polynomial", sympy.hermite),
    ("L", 1, 1): ("a Laguerre polynomial", sympy.laguerre),
    ("T", 1, 1): ("a Chebyshev polynomial", sympy.chebyshevt),
}


def called(translator: "Translator", factors: "Run") -> tuple[Basic, "Run"] | None:
    """A named function, O() or a Laplace transform at the start of `factors`, and the factors after it."""
    first, rest = factors[0], factors[1:]
    if (
        (
            rest
            and is_letter(first, "O", "o", r"\mathcal{O}")
            and not first.scripts
            and is_fence(rest[0], "( )", "[ ]")
        )
        and first.text not in translator.scene.defined
        and rest[0].base.children[0].kind == "sum"
    ):
        scale = translator.scalar(rest[0].base.children[0])
        prefix = BIG_O.lower() if first.text == "o" else BIG_O
        return Symbol(f"{prefix}{first.start}") * scale, rest[1:]
    if (
        rest
        and is_letter(first, r"\mathcal{L}")
        and is_fence(rest[0], r"\{ \}", "[ ]")
        and not first.script("sub")
    ) and (transform := _laplace(translator, first, rest)) is not None:
        return transform
    if first.base.kind != "function":
        return None
    if not rest or rest[0].kind in ("times", "slash"):
        return translator.symbol_for(first.spelling, f"{first.base.text} without an argument"), rest
    if is_fence(rest[0], *_BRACKETS) or rest[0].base.kind == "braced":
        inside, after, rest = rest[0].base.children[0], rest[0].scripts, rest[1:]
        text = f"{first.base.text}{inside.spelling}"
        power = f"the power of {first.base.text}(…) is "
        if after and (
            first.script("sup")
            or translator.choose(
                power + "that of its value", power + "that of its argument", is_innocent=True
            )
        ):
            arguments, after = [translator.take(factors[1:2])[0]], ()
        else:
            arguments = [translator.value(item) for item in inside.items]
    else:
        count = _reach(translator, first, rest)
        text = first.base.text + " ".join(factor.spelling for factor in rest[:count])
        arguments, after, rest = [translator.run(rest[:count])], (), rest[count:]
    return translator.scripted(_value(translator, first, arguments, text), after, first), rest


def _reach(translator: "Translator", function: Node, rest: "Run") -> int:
    """How many factors a function takes when no brackets say so."""
    if rest[0].base.kind in ("function", "big"):
        return (
            len(rest)
            if rest[0].base.kind == "big"
            else 1 + (_reach(translator, rest[0], rest[1:]) if rest[1:] else 0)
        )
    shortest = 1 + (len(rest) > 1 and names.is_named(rest[0]) and is_applied(translator, rest[0], rest[1]))
    count = shortest
    while count < len(rest):
        factor = rest[count]
        is_wave = is_letter(factor, "e", r"\mathrm{e}") and factor.script("sup") is not None
        if (
            not (names.is_named(factor) or factor.base.kind == "root")
            or is_wave
            or is_letter(factor, *names.DIFFERENTIALS)
        ):
            break
        count += 1 + (count + 1 < len(rest) and is_applied(translator, factor, rest[count + 1]))
    has_more = count < len(rest) and (
        rest[count].kind == "slash" or is_fence(rest[count], "( )") or rest[count].kind == "frac"
    )
    longest = count + 1 + (rest[count].kind == "slash") if has_more else count
    counts = list(dict.fromkeys([count, longest, *range(count - 1, shortest - 1, -1)]))
    if len(counts) == 1:
        return count
    spelled = (names.plain(" ".join(factor.spelling for factor in rest[:each])) for each in counts)
    return counts[
        translator.choose(*(f"{function.base.text} takes {text}" for text in spelled), is_innocent=True)
    ]


def _value(translator: "Translator", function: Node, arguments: list[Basic], text: str) -> Basic:
    name = FUNCTIONS.get(function.base.text, "")
    sub, powers = function.script("sub"), [s for s in function.scripts if s.kind != "sub"]
    if name in ("det", "trace") and len(arguments) == 1 and not sub:
        return translator.scripted(algebra.reduced(translator, name, arguments[0], text), powers, function)
    if name in ("re", "im", "arg"):
        translator.note_complex(arguments[0])
    if any(map(is_matrix, arguments)):
        if name != "exp" or not arguments[0].is_square:
            raise Meaningless(f"{function.base.text} of a vector or a matrix is not worked out")
        return sympy.ImmutableMatrix(arguments[0].exp())
    if name == "log" and sub and sub.children:
        value = sympy.log(arguments[0]) / sympy.log(translator.scalar(sub.children[0]))
    elif not name or sub or (name in ("Max", "Min")) != (len(arguments) > 1):
        label = name_of(function)
        translator.remarks.caution = f"{function.base.text} is not a function that is known"
        is_commuting = all(argument.is_commutative for argument in arguments)
        value = applied(label, arguments) if is_commuting else translator.symbol_for(label + text)
    elif (
        powers
        and powers[0].text == "-1"
        and hasattr(sympy, f"a{name}")
        and not translator.choose(f"{name}^-1 is the inverse function", f"{name}^-1 is 1/{name}")
    ):
        return getattr(sympy, f"a{name}")(*arguments)
    else:
        value = getattr(sympy, name)(*arguments)
        if function.base.text == "log" and any(
            n.kind == "number" and n.text in ("2", "10") or "." in n.text
            for t in translator.whole
            for n in t.walk()
            if n.kind == "number"
        ):
            value /= (1, sympy.log(10), sympy.log(2))[
                translator.choose("", "log is to the base 10", "log is to the base 2")
            ]
        if name == "sinc" and translator.choose("", "sinc x is sin(πx)/(πx)"):
            value = sympy.sinc(sympy.pi * arguments[0])
    return translator.scripted(value, powers, function)


def _laplace(translator: "Translator", sign: Node, rest: "Run") -> tuple[Basic, "Run"] | None:
    inside, power = rest[0].base.children[0], sign.script("sup")
    is_usual = rest[0].base.text != "[ ]" or power is not None or "t" in names.names_in(inside)
    if inside.kind != "sum" or rest[0].scripts or not is_usual or (power and power.text != "-1"):
        return None
    if translator.choose("L is the Laplace transform from t to s", ""):
        return None
    s, t = Symbol("s"), Symbol("t")
    body, rest = translator.scalar(inside), rest[1:]
    if rest and rest[0].kind == "fence" and rest[0].children[0].spelling == ("t" if power else "s"):
        rest = rest[1:]
    translator.remarks.has_operation = True
    if not body.has(s if power else t) and body.free_symbols & set(sympy.symbols("x p z")):
        translator.remarks.caution = "the transform may be in other variables than t and s"
    return Untransformed(body, s, t) if power else sympy.Integral(
        body * sympy.exp(-s * t), (t, 0, sympy.oo)
    ), rest


def is_applied(translator: "Translator", factor: Node, following: Node) -> bool:
    """Whether the brackets after a name hold its arguments."""
    if not is_fence(following, "( )", "[ ]") or following.script("sub") or following.script("bang"):
        return False
    name, inside = name_of(factor).rstrip("'"), following.base.children[0]
    if inside.kind != "sum":
        starts = (run[0].base for run in names.runs_in(*translator.whole))
        has_others = (
            name == "i" or algebra.is_operator(translator, factor) or any(map(algebra.is_commutator, starts))
        )
        return not (algebra.is_commutator(following.base) and has_others)
    if name in translator.bound or name in ("i", "e", r"\hbar") or name in names.names_in(inside):
        return False
    kind = translator.scene.kinds.get(name)
    if kind in ("function", "constant"):
        return kind == "function"
    terms = inside.children
    is_simple = len(terms) == 1 and len(terms[0].children) == 1 and terms[0].children[0].kind != "frac"
    is_round = following.base.text == "( )"
    is_known = name in translator.scene.signatures or (
        name in _USUAL_FUNCTIONS and name not in translator.scene.defined
    )
    is_bare = any(
        names.is_named(a) and name_of(a) == name and not (b and is_fence(b, "( )", "[ ]"))
        for run in names.runs_in(*translator.whole)
        for a, b in zip(run, [*run[1:], None], strict=True)
    )
    if inside.spelling == "0" or (
        name in names.signatures_in(*translator.whole) and not is_bare and name != r"\pi"
    ):
        return is_round or inside.spelling == "0"
    is_variable = names.bare_name(inside) is not None and not following.scripts
    is_likely = is_round and name != r"\pi" and (is_variable or (not is_bare and (is_known or is_simple)))
    options = [f"{names.plain(name)}(…) is a function", f"{names.plain(name)}(…) is a product"]
    if (
        is_likely
        and is_simple
        and terms[0].text
        or not is_likely
        and name == r"\pi"
        and name not in translator.scene.signatures
    ):
        return is_likely
    return translator.choose(*(options if is_likely else options[::-1])) != is_likely


def arguments_in(translator: "Translator", fence: Node) -> list[Expr]:
    """In f(x = 0) the argument is 0."""
    items = fence.base.children[0].items
    values = (
        translator.value(i.children[2] if i.kind == "statement" and i.children[1].text == "=" else i)
        for i in items
    )
    return [
        entry if entry.is_commutative else Symbol(str(entry)) for value in values for entry in entries(value)
    ]


def derivative_at(function: Expr, slots: Sequence[int], arguments: Sequence[Expr]) -> Expr:
    """`function` differentiated in these places among `arguments`, which follow any indices that it has."""
    indices = function.args if isinstance(function, Unknown) else ()
    orders = (*(0 for _ in indices), *(slots.count(place) for place in range(len(arguments))))
    return unknown(label_of(function), orders)(*indices, *arguments)


def special(translator: "Translator", name: str, stem: Node, arguments: list[Expr]) -> Basic | None:
    """The usual meaning of a letter, if it is taken in that."""
    if name in translator.bound or translator.scene.kinds.get(name) not in (None, "function"):
        return None
    is_own = name in translator.scene.defined
    if not arguments and name in (r"\pi", "e", "i", "j", r"\imath", r"\mathrm{e}", r"\mathrm{i}"):
        return _constant(translator, name, is_own)
    sub = stem.script("sub")
    indices = names.indices_of(sub) if sub else []
    if indices is None or any(script.kind != "sub" for script in stem.scripts):
        return None
    letter = stem.base.text if stem.base.kind == "letter" else ""
    if letter == r"\delta" and len(indices) == 2 and not arguments:
        translator.remarks.caution = "a repeated index may be summed"
        return sympy.KroneckerDelta(*translator.index_values(indices))
    title, function = _SPECIAL.get((letter, len(indices), len(arguments)), ("", None))
    if (
        function is None
        or is_own
        or (sub and not re.fullmatch(r"[-+0-9nlmk/]+|\\(ell|nu|alpha).*", sub.text))
    ):
        return None
    options = [f"{names.plain(letter)} is {title}", ""]
    is_likely = letter in (r"\Gamma", r"\delta", r"\Theta") or (letter == r"\zeta" and arguments[0].is_number)
    if translator.choose(*(options if is_likely else options[::-1]), is_innocent=not is_likely) == is_likely:
        return None
    return function(*translator.index_values(indices), *arguments)


def _constant(translator: "Translator", name: str, is_own: bool) -> Expr | None:
    if name == r"\pi":
        return None if is_own or name in translator.scene.signatures else sympy.pi
    if name[0] == "\\":
        return sympy.E if "{e}" in name else sympy.I
    if name == "j":
        return sympy.I if translator.choose("", "j is the imaginary unit", is_innocent=True) else None
    if name == "i":
        if any(
            node.text in (*names.CONJUGATES, "c.c.", r"\hbar")
            for tree in translator.whole
            for node in tree.walk()
        ):
            return sympy.I
        return None if translator.choose("i is the imaginary unit", "i is a variable") else sympy.I
    powers = [
        factor.script("sup")
        for run in names.runs_in(*translator.whole)
        for factor in run
        if is_letter(factor, "e")
    ]
    is_likely = any(power is not None and not power.text.isdigit() for power in powers)
    if is_likely and all(powers):
        return sympy.E
    options = ["e is Euler's number", "e is a variable"]
    return sympy.E if translator.choose(*(options if is_likely else options[::-1])) != is_likely else None


def cases(translator: "Translator", node: Node) -> Basic:
    try:
        pieces = [
            (
                translator.scalar(value),
                True if condition.kind == "otherwise" else translator.condition(condition),
            )
            for value, condition in (row.children for row in node.children)
        ]
    except Meaningless:
        return translator.symbol_for(node.spelling, "cases whose conditions are in words")
    return sympy.Piecewise(*pieces)
