"""Apply an operator to a state, exactly. No space is cut off: a state is a polynomial times a Gaussian."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from typing import Any

import sympy
from flint import acb, acb_mat, arb
from sympy import Dummy, Expr, Lambda

from sigmacheck.check.language.stand_ins.operators.gaussians import Gaussian, Quadratic
from sigmacheck.check.language.stand_ins.operators.letters import (
    Exp,
    Family,
    Letter,
    Mode,
    State,
    is_operator,
)
from sigmacheck.check.language.whole_matrices import function_of
from sigmacheck.check.numeric import matrix_functions
from sigmacheck.check.numeric.balls import UNDEFINED, Unresolved, exact_integer

# For each mode: the power of z, the occupation, 0 for up and 1 for down, or (2j, 2m).
Key = tuple[Any, ...]
Terms = dict[Key, acb]
Vector = dict[Gaussian | None, Terms]

_LARGEST_BLOCK = 64
_HIGHEST_POWER = 48
_NO_CLOSED_FORM = "a function of operators leads out of every finite space, and has no closed form"


def lowest(mode: Mode) -> Any:
    return (1, 1) if mode[0] is Family.SPIN else 0


def total(parts: Iterable[tuple[Vector, acb | int]]) -> Vector:
    """The sum of vectors, each times its factor."""
    result: Vector = {}
    for vector, factor in parts:
        for gaussian, terms in vector.items() if factor != 0 else ():
            into = result.setdefault(gaussian, {})
            for key, c in terms.items():
                into[key] = into[key] + c * factor if key in into else c * factor
    return result


def changed(key: Key, place: int, value: Any) -> Key:
    return (*key[:place], value, *key[place + 1 :])


def scalars_in(node: Expr) -> list[Expr]:
    """The numbers that an `Action` must be given."""
    if isinstance(node, (Letter, State)):
        return list(getattr(node, "labels", ()))
    return [scalar for part in node.args for scalar in scalars_in(part)] if is_operator(node) else [node]


@lru_cache(maxsize=1024)
def is_gaussian(node: Expr) -> bool:
    """Whether it is the exponential of at most two bosons a term, and changes nothing but bosons."""
    if not isinstance(node, Exp):
        return False
    for term in sympy.Add.make_args(sympy.expand(node.args[0])):
        powers = [factor.as_base_exp() for factor in term.args_cnc()[1]]
        if not all(isinstance(base, Letter) and count.is_Integer and count > 0 for base, count in powers):
            return False
        letters = [base for base, count in powers for _ in range(count)]
        created, destroyed = (
            sorted(each.mode for each in letters if each.role == role) for role in ("c+", "c")
        )
        if created != destroyed or any(letter.role in ("x", "y", "J+", "J-") for letter in letters):
            return False
        if sum(letter.mode[0] is Family.BOSON for letter in letters) > 2:
            return False
    return True


@lru_cache(maxsize=1024)
def _gain(node: Expr) -> int:
    """The most bosons that a polynomial may add, if none of its terms cancel."""
    if isinstance(node, Letter):
        return {"a+": 1, "a": -1, "q": 1, "d": 1}.get(node.role, 0)
    if not is_operator(node):
        return 0
    if node.is_Pow:
        return _gain(node.base) * int(node.exp) if node.exp.is_Integer else 1
    return sum(map(_gain, node.args)) if node.is_Mul else max(map(_gain, node.args))


@lru_cache(maxsize=1024)
def _function_in(node: Expr) -> tuple[Lambda, Expr, list[Expr]]:
    """A function of an operator as a function of numbers, that operator, and its other arguments."""
    names = {part: Dummy() for part in sorted(node.args, key=is_operator, reverse=True)}
    operator, *others = names
    function = (sympy.exp if isinstance(node, Exp) else node.func)(*(names[part] for part in node.args))
    return Lambda(tuple(names.values()), function), operator, others


class Action:
    """The operators at one point. `places` says which entry of a key belongs to each mode."""

    def __init__(
        self, modes: Sequence[Mode], places: Mapping[Mode, int], scalars: Mapping[Expr, acb]
    ) -> None:
        self._modes, self._places, self._scalars = modes, places, scalars
        self.bosons = [place for place, mode in enumerate(modes) if mode[0] is Family.BOSON]
        self._fermions = [place for place, mode in enumerate(modes) if mode[0] is Family.FERMION]
        self._columns: dict[tuple[Expr, Key], Terms] = {}
        self._quadratic, self._touched = cache(self._read_quadratic), cache(self._find_touched)

    def apply(self, node: Expr, vector: Vector) -> Vector:
        if isinstance(node, Letter):
            return self.letter(node.role, self._places[node.mode], vector)
        if node in self._scalars:
            return total([(vector, self._scalars[node])])
        if node.is_Add:
            return total((self.apply(term, vector), 1) for term in node.args)
        if isinstance(node, State):
            return self._state(node, vector)
        count = exact_integer(self._scalars[node.exp]) if node.is_Pow else None
        if node.is_Mul or (count is not None and 0 <= count <= _HIGHEST_POWER):
            for factor in reversed(node.args) if count is None else [node.base] * count:
                vector = self.apply(factor, vector)
            return vector
        return total((self._function(node, gaussian, terms), 1) for gaussian, terms in vector.items())

    def letter(self, role: str, place: int, vector: Vector) -> Vector:
        if role in ("q", "d"):
            scale = acb(0.5).sqrt()
            parts = (("a", scale), ("a+", scale if role == "q" else -scale))
            return total((self.letter(part, place, vector), factor) for part, factor in parts)
        result: Vector = {}
        for gaussian, terms in vector.items():
            into = result[gaussian] = {}
            for key, c in terms.items():
                for image, factor in self._images(role, place, key, gaussian):
                    into[image] = into[image] + c * factor if image in into else c * factor
        return result

    def _images(
        self, role: str, place: int, key: Key, gaussian: Gaussian | None
    ) -> Iterator[tuple[Key, Any]]:
        own = key[place]
        if role == "a+":
            yield changed(key, place, own + 1), 1
        elif role == "a":
            if own:
                yield changed(key, place, own - 1), own
            for column, other in enumerate([*self.bosons, None]) if gaussian else ():
                if gaussian and not (factor := gaussian.form[self.bosons.index(place), column]).is_zero():
                    yield key if other is None else changed(key, other, key[other] + 1), factor
        elif role in ("c", "c+"):
            if own == (role == "c"):
                yield changed(key, place, 1 - own), (-1) ** sum(key[k] for k in self._fermions if k < place)
        elif role in ("x", "y"):
            yield changed(key, place, 1 - own), 1 if role == "x" else acb(0, 1 - 2 * own)
        elif role in ("z", "Jz"):
            yield key, 1 - 2 * own if role == "z" else acb(own[1]) / 2
        else:
            (j, m), step = own, 2 if role == "J+" else -2
            if abs(m + step) <= j:
                yield changed(key, place, (j, m + step)), arb(j * (j + 2) - m * (m + step)).sqrt() / 2

    def at(self, place: int, value: acb, vector: Vector) -> Vector:
        """With the z of one boson set to `value`."""
        parts: list[tuple[Vector, acb | int]] = []
        for gaussian, terms in vector.items():
            rest, factor = gaussian.at(self.bosons.index(place), value) if gaussian else (None, acb(1))
            parts += [
                ({rest: {changed(key, place, 0): c}}, factor * value ** key[place])
                for key, c in terms.items()
            ]
        return total(parts)

    def projected(self, place: int, own: Any, vector: Vector) -> Vector:
        """|0⟩⟨own| in one mode."""
        if place not in self.bosons or set(vector) <= {None}:
            norm = (arb(own) + 1).gamma().sqrt() if place in self.bosons else 1
            start = lowest(self._modes[place])
            return {
                gaussian: {
                    changed(key, place, start): c * norm for key, c in terms.items() if key[place] == own
                }
                for gaussian, terms in vector.items()
            }
        if own > _HIGHEST_POWER:
            raise Unresolved("a number state is too high")
        for level in range(1, own + 1):
            vector = total([(self.letter("a", place, vector), acb(level).rsqrt())])
        return self.at(place, acb(0), vector)

    def _state(self, state: State, vector: Vector) -> Vector:
        """In a slot of several modes it is their vacuum."""
        labels = [self._scalars[label] for label in state.labels]
        own = _own_state(state.family, labels) if not state.is_coherent else 0
        if own is None:
            return {None: {tuple(map(lowest, self._modes)): UNDEFINED}}
        for place in (k for k, mode in enumerate(self._modes) if mode[1] == state.slot):
            if state.is_coherent:
                vector = total(
                    [
                        (
                            self._coherent(place, labels[0], state.is_bra, vector),
                            (-(abs(labels[0]) ** 2) / 2).exp(),
                        )
                    ]
                )
            elif state.is_bra:
                vector = self.projected(place, own, vector)
            else:
                norm = (arb(own) + 1).gamma().rsqrt() if place in self.bosons else 1
                emptied = self.projected(place, lowest(self._modes[place]), vector)
                vector = {
                    g: {changed(k, place, own): c * norm for k, c in terms.items()}
                    for g, terms in emptied.items()
                }
        return vector

    def _coherent(self, place: int, label: acb, is_bra: bool, vector: Vector) -> Vector:
        if is_bra:
            return self.at(place, label.conjugate(), vector)
        size = len(self.bosons) + 1
        corners = {self.bosons.index(place), size - 1}
        shift = matrix_functions.built(size, size, lambda i, j: label if {i, j} == corners else 0)
        return {
            Gaussian(shift + g.form if g else shift): terms
            for g, terms in self.at(place, acb(0), vector).items()
        }

    def _find_touched(self, node: Expr) -> set[int]:
        """The sign of a fermion depends on the others."""
        places = {self._places[letter.mode] for letter in node.atoms(Letter)}
        if node.has(State):
            return set(range(len(self._modes)))
        return places | set(self._fermions) if places & set(self._fermions) else places

    def _function(self, node: Expr, gaussian: Gaussian | None, terms: Terms) -> Vector:
        touched = self._touched(node)
        if touched & set(self.bosons):
            if is_gaussian(node) and (gaussian or _gain(node.args[0]) > 0):
                return self._gaussian(node.args[0], gaussian, terms)
            if gaussian:
                raise Unresolved(_NO_CLOSED_FORM)
        parts: list[tuple[Vector, acb | int]] = []
        for key, c in terms.items():
            if c.is_zero():
                continue
            own = tuple(value if place in touched else None for place, value in enumerate(key))
            if (node, own) not in self._columns:
                self._fill_block(node, own)
            column = self._columns[node, own].items()
            images = {
                tuple(old if new is None else new for old, new in zip(key, k, strict=True)): x
                for k, x in column
            }
            parts.append(({gaussian: images}, c))
        return total(parts)

    def _fill_block(self, node: Expr, start: Key) -> None:
        """The operator within the function maps a finite space into itself, and there it is a matrix."""
        function, operator, others = _function_in(node)
        keys, images = [start], []
        for key in keys:
            image = self.apply(operator, {None: {key: acb(1)}})
            images.append({k: c for k, c in image.get(None, {}).items() if not c.is_zero()})
            keys += [new for new in images[-1] if new not in keys]
            if len(keys) > _LARGEST_BLOCK or any(image.keys() - {None}):
                raise Unresolved(_NO_CLOSED_FORM)
        block = acb_mat([[image.get(key, 0) for image in images] for key in keys])
        values = [self._scalars[other] for other in others]
        result = (
            matrix_functions.power(block, *values) if node.is_Pow else function_of(function, block, *values)
        )
        for column, key in enumerate(keys):
            self._columns[node, key] = {other: result[row, column] for row, other in enumerate(keys)}

    def _gaussian(self, exponent: Expr, gaussian: Gaussian | None, terms: Terms) -> Vector:
        """e^X P(z) G is P(e^X z e^-X) e^X G."""

        @cache
        def image(key: Key) -> Vector:
            rest = tuple(0 if place in self.bosons else value for place, value in enumerate(key))
            quadratic = self._quadratic(exponent, rest)
            if key == rest:
                evolved, factor = quadratic.evolved(gaussian)
                return {evolved: {key: factor}}
            place = next(place for place in self.bosons if key[place])
            lower, (raising, lowering) = (
                image(changed(key, place, key[place] - 1)),
                quadratic.moved(self.bosons.index(place)),
            )
            parts = [(lower, raising[-1])]
            for role, factors in (("a+", raising), ("a", lowering)):
                parts += [
                    (self.letter(role, k, lower), factor)
                    for k, factor in zip(self.bosons, factors, strict=False)
                ]
            return total(parts)

        if any(key[place] > _HIGHEST_POWER for key in terms for place in self.bosons):
            raise Unresolved("a number state is too high")
        return total((image(key), c) for key, c in terms.items())

    def _read_quadratic(self, exponent: Expr, rest: Key) -> Quadratic:
        """From what it does to 1, to each z and to each product of two. The last variable is 1."""
        last = len(self.bosons)

        def monomial(*variables: int) -> Key:
            places = [self.bosons[k] for k in variables if k < last]
            return tuple(
                places.count(place) if place in self.bosons else own for place, own in enumerate(rest)
            )

        @cache
        def image(key: Key) -> Terms:
            return self.apply(exponent, {None: {key: acb(1)}}).get(None, {})

        raising, mixing, lowering = (acb_mat(last + 1, last + 1) for _ in range(3))
        for i, j in combinations_with_replacement(range(last + 1), 2):
            raising[i, j] = raising[j, i] = image(rest).get(monomial(i, j), acb(0)) * (1 + (i == j))
            if j < last:
                lowering[i, j] = lowering[j, i] = image(monomial(i, j)).get(rest, 0)
        for i in range(last):
            for j in range(last + 1):
                mixing[j, i] = image(monomial(i)).get(monomial(j), 0) - (
                    raising[last, last] / 2 if i == j else 0
                )
        return Quadratic(raising, mixing, lowering)


def _own_state(family: Family, labels: Sequence[acb]) -> Any:
    """None if the labels name no state."""
    if family is not Family.SPIN:
        level = exact_integer(labels[0])
        return level if level is not None and level >= 0 and (family is Family.BOSON or level < 2) else None
    j, m = (exact_integer(2 * label) for label in labels)
    return (j, m) if j is not None and m is not None and abs(m) <= j and (j - m) % 2 == 0 else None
