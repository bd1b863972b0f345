r"""Decide which braces matter, and which bar or bracket closes which."""

import re
from dataclasses import replace

from sigmacheck.latex.notation import DEEPEST_BRACES, Atom, atom
from sigmacheck.latex.vocabulary import FUNCTIONS

# After one of these an operand is still to come.
OPERATORS = ("SIGN", "TIMES", "SLASH", "RELATION", "OPEN", "COMMA", "IMPLIES")
LAYOUT = ("SPACE", "GAP", "CELL", "ROW")
_SCRIPTS = ("SUB", "SUP", "PRIME", "BANG")
_PARTNERS = {
    "(": (")", "]"),
    "[": ("]", ")"),
    r"\{": (r"\}",),
    r"\langle": (r"\rangle", "|"),
    "|": ("|", r"\rangle"),
    r"\|": (r"\|",),
    r"\lfloor": (r"\rfloor",),
    r"\lceil": (r"\rceil",),
    ".": ("|",),
}
_BARE_FUNCTION = re.compile(
    "|".join(sorted((name for name in FUNCTIONS if len(name) > 2), key=len, reverse=True))
)


def resolved(atoms: list[Atom] | tuple[Atom, ...]) -> list[Atom]:
    """Each OPEN that is left has its CLOSE. A bracket without a partner is BAD."""
    return _paired(_joined(_unbraced(list(atoms))))


def _unbraced(atoms: list[Atom]) -> list[Atom]:
    """Braces print nothing, so they group only under a script or after a function or a slash."""
    for place, each in enumerate(atoms):
        if each.kind == "OVER":
            parts = (atom("ARGUMENT", "", each.token, part) for part in (atoms[:place], atoms[place + 1 :]))
            return [atom("FRAC" if each.text == r"\over" else "BINOM", r"\frac", atoms[0].token), *parts]
    found: list[Atom] = []
    for place, each in enumerate(atoms):
        if each.kind != "GROUP":
            found.append(each)
            continue
        word = "".join(inner.text if inner.kind == "LETTER" else "?" for inner in each.inner)
        inside = (
            [atom("FUNCTION", word, each.token, end=each.end)]
            if word in FUNCTIONS
            else _unbraced(list(each.inner))
        )
        has_script = place + 1 < len(atoms) and atoms[place + 1].kind in _SCRIPTS
        before = next((other for other in reversed(found) if other.kind not in _SCRIPTS), each)
        is_single = len(inside) < 2 or (inside[0].kind in ("BIG", "FUNCTION") and inside[-1].kind in _SCRIPTS)
        if (
            not is_single
            and (has_script or before.kind in ("FUNCTION", "SLASH"))
            and _is_compound(inside, has_script)
        ):
            found.append(replace(each, kind="BRACED", inner=tuple(inside)))
        else:
            found += inside
    return found


def _is_compound(inside: list[Atom], has_script: bool) -> bool:
    """Whether it is a whole, and more than one bracket. A script prints on the last thing in the braces."""
    paired = _paired(inside)
    if any(each.kind in ("BAD", "RELATION", *LAYOUT) for each in paired):
        return False
    if has_script:
        return paired[-1].kind in _SCRIPTS and all(each.kind in _SCRIPTS for each in paired[1:])
    return paired[0].kind != "OPEN" or paired[-1].kind != "CLOSE"


def _joined(atoms: list[Atom]) -> list[Atom]:
    """Join what is typed in pieces: three dots, two spaces, and a function without its backslash."""
    found: list[Atom] = []
    for each in atoms:
        found.append(each)
        last = [other.text for other in found[-3:]]
        if last in ([r"\cdot"] * 3, ["."] * 3):
            found[-3:] = [replace(found[-3], kind="DOTS", text=r"\dots", end=each.end)]
        elif [other.kind for other in found[-2:]] in (["GAP", "GAP"], ["SPACE", "GAP"], ["DOTS", "DOTS"]):
            found[-2:] = [replace(found[-2], kind="DOTS" if each.kind == "DOTS" else "SPACE")]
        elif each.kind == "OPEN":
            word = "".join(a.text if a.kind == "LETTER" and len(a.text) == 1 else " " for a in found[-8:-1])
            name = word.rpartition(" ")[2]
            if _BARE_FUNCTION.fullmatch(name) or name in ("Tr", "ln", "Re", "Im"):
                found[-len(name) - 1 : -1] = [
                    atom("FUNCTION", name, found[-len(name) - 1].token, end=found[-2].end)
                ]
    return [each for each in found if each.kind != "GAP"]


def _paired(atoms: list[Atom]) -> list[Atom]:
    found = list(atoms)
    opened: list[int] = []
    for place, each in enumerate(atoms):
        top = found[opened[-1]].text if opened else ""
        before = next((a for a in reversed(found[:place]) if a.kind not in (*LAYOUT, "NOTHING")), None)
        wants_operand = before is None or before.kind in (*OPERATORS, "FUNCTION", "TEXT")
        if each.kind == "BAR":
            each = replace(each, kind=_role(atoms, place, top, wants_operand))
        elif each.text == "<" and wants_operand and before and any(a.text == ">" for a in atoms[place:]):
            each = replace(each, kind="OPEN", text=r"\langle", inner=(each,))
        elif each.text == ">" and top == r"\langle" and found[opened[-1]].inner:
            each = replace(each, kind="CLOSE", text=r"\rangle")
        found[place] = each
        if each.kind == "OPEN":
            opened.append(place)
        elif each.kind == "CLOSE":
            _close(found, opened, place)
        if len(opened) > DEEPEST_BRACES:
            return [replace(each, kind="BAD", text=f"brackets are nested more than {DEEPEST_BRACES} deep")]
    for place in opened:
        _unmatched(found, place, "is never closed")
    return [each for each in found if each.kind != "NOTHING"]


def _close(found: list[Atom], opened: list[int], place: int) -> None:
    text = found[place].text
    if text == ".":  # it ends a row, unless it ends a list of cases
        if (
            opened
            and found[opened[-1]].text == r"\{"
            and place == opened[-1] + 2
            and found[place - 1].kind == "MATRIX"
        ):
            found[place - 1] = replace(found[place - 1], kind="CASES")
            _unmatched(found, opened.pop(), "")
        elif (
            opened
            and found[opened[-1]].text == r"\{"
            and any(a.text == "=" for a in found[opened[-1] : place])
        ):
            _unmatched(found, opened.pop(), "")  # a brace before a system of equations
        _unmatched(found, place, "")
        return
    while opened and found[opened[-1]].text == "." and text != "|":
        _unmatched(found, opened.pop(), "")
    if opened and text in _PARTNERS.get(found[opened[-1]].text, ()):
        opened.pop()
    elif text == "|":
        found[place] = replace(found[place], kind="EVALUATED")
    elif text == r"\rangle" and (bar := _last_bar(found, place)) is not None:
        # ⟨a| H |b⟩ with the first bar typed as a closing one, or ⟨a|b⟩ with a bra of its own.
        found[bar] = replace(found[bar], kind="COMMA")
    else:
        _unmatched(found, place, "closes nothing")


def _last_bar(found: list[Atom], place: int) -> int | None:
    bars = (k for k in range(place - 1, -1, -1) if found[k].text in ("|", r"\rangle", r"\langle"))
    last = next(bars, None)
    return last if last is not None and (found[last].kind, found[last].text) == ("CLOSE", "|") else None


def _unmatched(found: list[Atom], place: int, fate: str) -> None:
    each = found[place]
    is_silent = not fate or each.text == "."
    found[place] = (
        replace(each, kind="NOTHING")
        if is_silent
        else replace(each, kind="BAD", text=f"the bracket {each.text} {fate}")
    )


def _role(atoms: list[Atom], place: int, top: str, wants_operand: bool) -> str:
    """What a plain bar does."""
    text = atoms[place].text
    if top == text and not wants_operand:
        return "CLOSE"
    ahead, depth = [], 0
    for each in atoms[place + 1 :]:
        depth += (each.kind == "OPEN") - (each.kind == "CLOSE")
        if each.kind == "RELATION" and depth == 0 and each.text != ">" and top != r"\langle":
            break
        if depth <= 0 or each.text == r"\langle":
            ahead.append(each.text)
        if depth < 0:
            break
    angles = [each for each in ahead if each in (r"\langle", r"\rangle", ">")]
    if top == r"\langle" and not wants_operand:
        return "COMMA" if angles[:1] in ([r"\rangle"], [">"]) else "CLOSE"
    if ahead[:1] in (["_"], ["^"]):
        return "CLOSE"
    return "OPEN" if text in ahead or r"\rangle" in angles or not top else "COMMA"
