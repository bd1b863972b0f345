"""Find the one sign, coefficient or exponent that keeps a link from holding, and mend it in the
author's LaTeX.

That such a small change turns a link into an identity is the best sign that it was meant as one.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from sympy import Expr, Rational

from sigmacheck.latex import names
from sigmacheck.latex.attempts import SOLVES, SYMPY_ERRORS, Case, Sides
from sigmacheck.latex.nodes import Meaningless
from sigmacheck.latex.probe import TOLERANCE
from sigmacheck.latex.sources import Source
from sigmacheck.latex.translate import DIAL, Edit
from sigmacheck.latex.tree import Node

_MOST_PLACES = 90
_HALF = sympy.S.Half
_USUAL = {"scale": (-1, 2, _HALF), "power": (2, -1, _HALF, 3)}
_CONSTANTS = (
    sympy.S.One,
    sympy.pi,
    1 / sympy.pi,
    sympy.I,
    sympy.sqrt(2),
    sympy.sqrt(sympy.pi),
    1 / sympy.sqrt(sympy.pi),
)


@dataclass(frozen=True)
class Slip:
    edit: Edit
    setting: Expr
    mended: Sides
    side: int  # 0 for the left member, and 1 for the right
    is_in_an_exponent: bool


@dataclass(frozen=True)
class Mend:
    """The text from `start` to `end` of the file should be `text`.

    `old` and `new` show that with what is around it.
    """

    line: int
    start: int
    end: int
    text: str
    old: str
    new: str


def places(tree: Node, is_exponent: bool = False) -> Iterator[tuple[Edit, bool]]:
    """Where a slip may be, and whether that is in an exponent."""
    if tree.kind == "term" and not any(factor.kind == "dots" for factor in tree.children):
        yield Edit(tree, "scale"), is_exponent
        for factor, following in zip(tree.children, [*tree.children[1:], None], strict=True):
            is_applied = following is not None and names.is_fence(following, "( )") and names.is_named(factor)
            if (
                not factor.script("sup")
                and factor.base.kind in ("letter", "fence", "accent")
                and not is_applied
            ):
                yield Edit(factor, "power"), True
    if tree.kind == "sum" and len(tree.children) > 1:
        yield Edit(tree, "scale"), is_exponent
    if tree.kind == "number" and tree.text.isdigit() and int(tree.text):
        yield Edit(tree, "number"), is_exponent
    is_remainder = tree.kind == "term" and names.is_letter(tree.children[0], "O", "o", r"\mathcal{O}")
    for child in () if tree.kind == "accent" or is_remainder else tree.children:
        if child.kind != "sub" or tree.base.kind == "big":
            is_power = child.kind == "sup" and not names.is_letter(tree, "e", r"\mathrm{e}")
            yield from places(child, is_exponent or is_power)


def usual_settings(edit: Edit) -> list[Expr]:
    if edit.how != "number":
        return [sympy.sympify(each) for each in _USUAL[edit.how]]
    number = Rational(edit.node.text)
    near = (number + 1, number - 1, 2 * number, number / 2, number + 2, number - 2)
    return [each for each in dict.fromkeys(near) if each.is_Integer and each != number and each > 0]


def simple_number(value: complex, tolerance: float = 1e-7) -> Expr | None:
    for constant in _CONSTANTS if np.isfinite(value) and abs(value) > 1e-4 else ():
        ratio = value / complex(constant)
        fraction = Fraction(ratio.real).limit_denominator(64 if constant == 1 else 8)
        if abs(ratio - float(fraction)) < tolerance * abs(ratio) and abs(fraction.numerator) <= (
            128 if constant == 1 else 8
        ):
            return Rational(fraction) * constant
    return None


def slips(
    case: Case, sides: Sides, settings: Callable[[Sides, Edit], list[Expr]], passes: Callable[[Sides], bool]
) -> list[Slip]:
    """The plainest first.

    `settings` proposes values for the dial, and `passes` tests the sides that result.
    """
    found = []
    for side in (1, 0):
        for edit, is_exponent in list(places(case.link.trees[side]))[:_MOST_PLACES]:
            try:
                values = case.edited(edit)
            except Meaningless:
                continue
            dialled = case.sides(sides.attempt, values) if values[side].has(DIAL) else None
            for setting in settings(dialled, edit) if dialled else ():
                try:
                    mended = case.sides(sides.attempt, [value.xreplace({DIAL: setting}) for value in values])
                except SYMPY_ERRORS:
                    continue
                if mended is not None and passes(mended):
                    found.append(Slip(edit, setting, mended, side, is_exponent))
                    break
    return sorted(found, key=_awkwardness)


def _awkwardness(slip: Slip) -> tuple[bool, int, int]:
    node = slip.edit.node
    is_plain = slip.setting == -1 or slip.edit.how != "scale" or _fraction(node) is not None
    # One term of a solution may take the place of the constant of integration.
    is_whole = (node.kind == "sum") != (slip.mended.attempt.kind == SOLVES)
    return (
        not is_plain,
        -slip.side,
        is_whole
        + (slip.setting == -1 and node.kind == "term" and not node.text)
        + 2 * (slip.edit.how == "number"),
    )


def _fraction(term: Node) -> Expr | None:
    """The value of a term that is typed as 3/4."""
    is_fraction = term.kind == "term" and [factor.kind for factor in term.children] == [
        "number",
        "slash",
        "number",
    ]
    return Rational(term.children[0].text) / Rational(term.children[2].text) if is_fraction else None


def settings_by_probe(sides: Sides) -> Callable[[Sides, Edit], list[Expr]]:
    points = np.flatnonzero(sides.sample.compare(sides.left, sides.right)[1])[:3]

    def settings(dialled: Sides, edit: Edit) -> list[Expr]:
        usual = usual_settings(edit)
        dial = next(
            (s for side in (dialled.left, dialled.right) for s in side.free_symbols if s.name == DIAL.name),
            None,
        )
        if dial is None or not len(points):
            return []
        tried = [*map(complex, usual), 1, 3]
        gaps, sizes = sides.sample.dialled(dial, tried, points).gaps(dialled.left, dialled.right)
        gaps, sizes = (each.reshape(len(each), len(tried), len(points)) for each in (gaps, sizes))
        with np.errstate(all="ignore"):
            errors = np.abs(gaps) / sizes
            is_good: Any = ~(errors > TOLERANCE).any(axis=(0, 2)) & (errors <= TOLERANCE).any(axis=(0, 2))
            found = [setting for setting, good in zip(usual, is_good, strict=False) if good]
            slopes = (gaps[:, -1] - gaps[:, -2]) / 2
            row = int(np.argmax(np.nan_to_num(np.abs(slopes[:, 0]))))
            roots = 1 - gaps[row, -2] / slopes[row]  # if the gap is linear in the dial
            if not found and edit.how != "power" and np.allclose(roots, roots[0], rtol=1e-7, atol=0):
                root = simple_number(roots[0])
                found += [root] * (
                    root is not None and (edit.how == "scale" or bool(root.is_Integer and root > 0))
                )
        return found

    return settings


def skeleton(*trees: Node) -> Counter[str]:
    """The terms of these sums, without their signs, numbers and exponents, and in no order."""
    return Counter(
        filter(
            None,
            (_bare(term) for tree in trees for term in (tree.children if tree.kind == "sum" else [tree])),
        )
    )


def _bare(node: Node) -> str:
    if names.is_named(node) and not names.is_letter(node, "e", r"\mathrm{e}"):
        return "" if names.is_letter(node, r"\pi", "i") else names.name_of(node)
    parts = sorted(filter(None, map(_bare, node.children)))
    if node.kind == "sum" and len(parts) > 1:
        return f"({'+'.join(parts)})"
    return " ".join(
        sorted(" ".join([*parts, node.text * (node.kind in ("function", "big", "partial", "nabla"))]).split())
    )


def in_words(slip: Slip) -> str:
    what = " ".join(slip.edit.node.spelling.lstrip("+-").split())
    what = what if len(what) < 60 else f"{what[:50]} …"
    if (
        slip.edit.how == "scale"
        and slip.setting != -1
        and (fraction := _fraction(slip.edit.node)) is not None
    ):
        return f"write {fraction * slip.setting} for {fraction}"
    if slip.edit.how == "scale":
        return f"change the sign of {what}" if slip.setting == -1 else f"multiply {what} by {slip.setting}"
    return (
        f"raise {what} to the power {slip.setting}"
        if slip.edit.how == "power"
        else f"write {slip.setting} for {what}"
    )


def mend_of(slip: Slip, source: Source, span: tuple[int, int]) -> Mend | None:
    """None if the place lies inside a macro. `span` is that of the display."""
    node, text = slip.edit.node, source.text
    start, end = node.start, node.end
    while start < end and text[start] == "{" and text[start:end].count("{") > text[start:end].count("}"):
        start += 1
    while text[start:end].count("{") > text[start:end].count("}") and text[end : end + 1] == "}":
        end += 1
    typed = text[start:end]
    if not span[0] <= start < end <= span[1] or not _is_whole(node):
        return None
    if slip.edit.how == "number":
        new = str(slip.setting) if typed == node.text else None
    elif slip.edit.how == "power":
        new = f"{typed}^{{{slip.setting}}}" if slip.setting not in (2, 3) else f"{typed}^{slip.setting}"
    else:
        new = _scaled(node, text, start, end, slip.setting)
    if new is None or typed.count("{") != typed.count("}") and not new.endswith(typed[1:]):
        return None
    is_bare_argument = text[:start].rstrip()[-1:] in tuple("^_") or text[:start].rstrip(
        "0123456789 "
    ).endswith("frac")
    new = f"{{{new}}}" if is_bare_argument and len(new) > 1 else new
    first, last = text.rfind("\n", 0, start) + 1, text.find("\n", end) % (len(text) + 1)
    before, after = text[first:start], text[end:last]
    before = before if len(before) <= 60 else "… " + before[-60:].partition(" ")[2]
    after = after if len(after) <= 40 else after[:40].rpartition(" ")[0] + " …"
    old, mended = (" ".join(f"{before}{middle}{after}".split()) for middle in (typed, new))
    return Mend(source.line(start), start, end, new, old, mended)


def _is_whole(node: Node) -> bool:
    leaves = [each for each in node.walk() if not each.children]
    return node.typed or any(leaf.typed for leaf in leaves)


def _scaled(node: Node, text: str, start: int, end: int, factor: Expr) -> str | None:
    typed = text[start:end]
    if node.kind == "sum":
        if factor == -1 and all(term.text in ("", "+", "-") for term in node.children):
            cuts = [start, *(term.start for term in node.children[1:]), end]
            terms = [
                _scaled(term, text, a, b, factor)
                for term, a, b in zip(node.children, cuts, cuts[1:], strict=False)
            ]
            return None if None in terms else "".join(filter(None, terms)).removeprefix("+").lstrip()
        return rf"{sympy.latex(factor)}\left({typed}\right)".replace(r"-1\left", r"-\left")
    if node.text not in ("", "+", "-") or not typed.startswith(node.text):
        return None
    sign, rest = node.text, typed[len(node.text) :]
    if factor.could_extract_minus_sign():
        is_first = text[:start].rstrip(" &\n")[-1:] in tuple("=({[")
        sign, factor = "-" if sign != "-" else "" if is_first else "+", -factor
    first, space = node.children[0], rest[: len(rest) - len(rest.lstrip())]
    if factor == 1:
        return sign + rest
    if (fraction := _fraction(node)) is not None and factor.is_Rational:
        return f"{sign}{space}{fraction * factor}"
    if first.kind == "number" and first.typed and rest.lstrip().startswith(first.text):
        factor, rest = factor * Rational(first.text), rest.lstrip()[len(first.text) :]
        return (
            sign
            + space
            + (
                rest.lstrip()
                if factor == 1 and rest.strip()[:1] not in ("", "/")
                else sympy.latex(factor) + rest
            )
        )
    return f"{sign}{space}{sympy.latex(factor)} {rest.lstrip()}"
