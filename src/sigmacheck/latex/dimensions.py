"""Dimensions, from what the prose calls a symbol, and terms that cannot have the same one.

A constant that the author may have set to 1 excuses any difference that is a power of its dimension.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy
from sympy import Basic, Expr, Matrix

from sigmacheck.latex.chains import Chain
from sigmacheck.latex.names import plain
from sigmacheck.latex.nodes import Slope, Unknown, entries, is_remainder, label_of
from sigmacheck.latex.prose import Prose, subject_of, trees_of

BASES = ("M", "L", "T", "Θ")
# The powers of mass, length, time and temperature.
QUANTITIES: dict[str, tuple[int, ...]] = {
    word.replace("_", " "): powers
    for words, powers in (
        ("mass", (1, 0, 0, 0)),
        ("length radius distance wavelength height diameter displacement thickness", (0, 1, 0, 0)),
        ("time period duration lifetime", (0, 0, 1, 0)),
        ("temperature", (0, 0, 0, 1)),
        ("area", (0, 2, 0, 0)),
        ("volume", (0, 3, 0, 0)),
        ("speed velocity speed_of_light speed_of_sound", (0, 1, -1, 0)),
        ("acceleration", (0, 1, -2, 0)),
        ("frequency angular_velocity angular_speed", (0, 0, -1, 0)),
        ("wavenumber wave_number", (0, -1, 0, 0)),
        ("momentum", (1, 1, -1, 0)),
        ("angular_momentum", (1, 2, -1, 0)),
        ("force tension", (1, 1, -2, 0)),
        ("energy torque", (1, 2, -2, 0)),
        ("pressure", (1, -1, -2, 0)),
        ("mass_density", (1, -3, 0, 0)),
        ("spring_constant", (1, 0, -2, 0)),
        ("moment_of_inertia", (1, 2, 0, 0)),
        ("gravitational_constant", (-1, 3, -2, 0)),
        ("dimensionless angle", (0, 0, 0, 0)),
    )
    for word in words.split()
}
_CONSTANTS = {r"\hbar": (1, 2, -1, 0), "k_{B}": (1, 2, -2, -1)}
_NOUN = "|".join(sorted(QUANTITIES, key=len, reverse=True))
_NAME = r"(?P<name>⟦\d+⟧)"
_BEFORE = re.compile(rf"(?P<words>(?:[\w-]+ (?:of )?)?)\b(?P<noun>{_NOUN}),? {_NAME}(?![ -]*⟦| per )")
_AFTER = re.compile(
    rf"{_NAME} (?:is |be |denotes )?(?:the|its|their) (?P<words>(?:[\w-]+ ){{0,2}}?)(?P<noun>{_NOUN})"
    r"(?=[,.;]| of | and | at |\s*$)"
)
# After one of these, the noun no longer says what the dimension is.
_SPOILERS = re.compile(
    r"(?i)\b(per|unit|dimensionless|reduced|(re)?scaled|normali[sz]ed|specific|inverse|squared?|imaginary"
    r"|angular|conformal|co-?moving|four|generali[sz]ed|canonical|conjugate|optical|log\w*|fractional|phase"
    r"|spatial|space|molar|surface|cent(er|re)|rate|change|function|density|flux|ratio|power|units"
    r"|kinematic|electric|line|areal)\b"
)
# These have other dimensions for a string, a sheet or a beam, so only a comment can give them one.
_AMBIGUOUS = ("mass density", "moment of inertia", "tension")
_UNITS_CHOSEN = re.compile(
    r"(?i)dimensionless (variables|form)|non-?dimensional|unit (mass|length|radius|speed|frequency)"
    r"|\bunits\b|lattice spacing"
)
# The subjects in which each constant is often set to 1.
_FIELDS = (
    (r"(?i)relativi|lorentz|space-?time|quark|cosmolog|field theor|photon|[MG]eV|metric|neutrino|decay", "c"),
    (
        r"(?i)quant|quark|field theor|hamiltonian|fermi|boson|spin|wave ?func|eV\b|electron|pho[tn]on",
        r"\hbar",
    ),
    (r"(?i)temperature", "k_{B}"),
    (r"(?i)black hole|space-?time|cosmolog|metric", "G"),
)
_SET_TO_ONE = {"c": (0, 1, -1, 0), "G": (-1, 3, -2, 0), **_CONSTANTS}
_FEWEST_NAMED = 3


@dataclass(frozen=True)
class Units:
    """`said` and `declared` give a name its quantity, from the prose and from comments."""

    natural: tuple[str, ...] = ()
    are_chosen: bool = False  # whether the document picks units of its own
    said: Mapping[str, str] = field(default_factory=dict)
    declared: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, text: str, chains: Sequence[Chain]) -> "Units":
        ones = {
            subject_of(c) for c in chains if c.relations and trees_of(c) and trees_of(c)[-1].spelling == "1"
        }
        natural = tuple(name for words, name in _FIELDS if re.search(words, text) or name in ones)
        return cls(
            natural,
            bool(_UNITS_CHOSEN.search(text)) or bool(ones & {"m", "a", "L", "g", r"\omega", "J", "M", "R"}),
        )

    def after(self, before: Prose, tail: str, after: Prose, declared: Mapping[str, str]) -> "Units":
        said = {} if before.closing != before.text else dict(self.said)
        for passage, text in ((before, before.closing), (after, tail)):
            for match in (*_BEFORE.finditer(text), *_AFTER.finditer(text)):
                chains = passage.chains_in(match["name"])
                is_plain = len(chains) == 1 and not any(
                    len(tree.factors) == 2 and subject_of(chains[0]) is None for tree in trees_of(chains[0])
                )
                for name in passage.subjects(match["name"]) if is_plain else ():
                    is_spoiled = _SPOILERS.search(match["words"]) and match["noun"] != "dimensionless"
                    is_other = name in said and QUANTITIES.get(said[name]) != QUANTITIES[match["noun"]]
                    said[name] = (
                        "" if is_spoiled or is_other or match["noun"] in _AMBIGUOUS else match["noun"]
                    )
        return replace(self, said=said, declared=dict(declared))


@dataclass(frozen=True)
class Clash:
    terms: tuple[Expr, Expr]
    dimensions: tuple[Expr, Expr]
    grounds: str


def clash(units: Units, left: Basic, right: Basic) -> Clash | None:
    """Two terms that are added or equated, whose symbols all have known dimensions, and that differ
    in theirs.
    """
    quantities = {
        name: word
        for name, word in {**({} if units.are_chosen else units.said), **units.declared}.items()
        if word
    }
    known = _CONSTANTS | {name: QUANTITIES[word] for name, word in quantities.items()}
    sums = [
        sympy.Add.make_args(a) + sympy.Add.make_args(b)
        for a, b in zip(entries(left), entries(right), strict=False)
    ]
    sums += [node.args for side in (left, right) for node in sorted(side.atoms(sympy.Add), key=str)]
    present = {label_of(atom) for side in (left, right) for atom in side.free_symbols}
    for terms in sums:
        sized = [
            (term, powers) for term in terms if term != 0 and (powers := _powers(term, known)) is not None
        ]
        for term, powers in sized[1:]:
            first, expected = sized[0]
            used = sorted(
                {label_of(a) for each in (first, term) for a in (*each.free_symbols, *each.atoms(Unknown))}
                & set(quantities)
            )
            is_declared = bool(used) and set(used) <= set(units.declared)
            if not is_declared and (len(used) < _FEWEST_NAMED or first.is_number or term.is_number):
                continue
            excuses = [
                _SET_TO_ONE[name]
                for name in units.natural
                if name not in present and not (is_declared and not units.are_chosen and name != "k_{B}")
            ]
            if Matrix([*excuses, (powers - expected).T.tolist()[0]]).rank() > Matrix(excuses).rank():
                grounds = ", ".join(f"{plain(name)} is {_article(quantities[name])}" for name in used)
                return Clash((first, term), (_spelled(expected), _spelled(powers)), grounds)
    return None


def _article(word: str) -> str:
    return word if word == "dimensionless" else f"{'an' if word[0] in 'aeiou' else 'a'} {word}"


def _spelled(powers: Matrix) -> Expr:
    return sympy.Mul(
        *(
            sympy.Symbol(base.replace("Θ", "Theta"), positive=True) ** power
            for base, power in zip(BASES, powers, strict=True)
        )
    )


def _powers(node: Basic, known: Mapping[str, Sequence[int]]) -> Matrix | None:
    """None if they cannot be told."""
    none = Matrix([0] * len(BASES))
    if node.is_number:
        # A number with many digits has its unit left out.
        return None if node.is_Rational and max(abs(node.p), node.q) > 8 and node.q % 5 == 0 else none
    if node.is_Symbol:
        return Matrix(known[node.name]) if node.name in known and not is_remainder(node) else None
    if isinstance(node, Unknown):
        return Matrix(known[node.label]) if node.label in known and not any(node.orders) else None
    if isinstance(node, (sympy.exp, sympy.functions.elementary.trigonometric.TrigonometricFunction)):
        return none
    parts: list[Any] = [_powers(part, known) for part in node.args]
    if node.is_Pow:
        return parts[0] * node.exp if parts[0] is not None and node.exp.is_Rational else None
    if None in parts or not (node.is_Add or node.is_Mul or isinstance(node, (Slope, sympy.Abs))):
        return None
    if node.is_Add:
        return parts[0] if all(part == parts[0] for part in parts) else None
    return parts[0] - parts[1] if isinstance(node, Slope) else sum(parts, none)
