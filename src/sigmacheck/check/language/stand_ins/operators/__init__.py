"""Operators: general ones become matrices, and those with an algebra become their exact matrix elements."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import permutations

import sympy
from sympy import Basic, Expr, MatrixSymbol, Q, S, Symbol

from sigmacheck._binding import bound_by, parts_of
from sigmacheck.check.call_limit import attempt
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.language.stand_ins.matrices import Matrices
from sigmacheck.check.language.stand_ins.operators.elements import Elements
from sigmacheck.check.language.stand_ins.operators.letters import Exp, Family, Letter, adjoint, is_operator
from sigmacheck.check.language.stand_ins.operators.ordering import Ordering, Polynomial, is_plain
from sigmacheck.check.language.stand_ins.operators.premises import Premises
from sigmacheck.check.language.stand_ins.operators.reading import WITH_HBAR, Reader, holds_operators, words_in
from sigmacheck.check.language.stand_ins.operators.relations import Realisation
from sigmacheck.check.language.stand_ins.operators.waves import Waves
from sigmacheck.check.language.stand_ins.quantum import (
    everything_in,
    hbar_in,
    is_general_operator,
    quantum_name,
)
from sigmacheck.check.language.whole_matrices import Whole
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.verdicts import Evidence, Witness

_PROOF_CALLS = 2_000_000
_SIZE = Symbol("size of the matrices", integer=True, positive=True)
_STRUCTURE = ("", "Commutator", "AntiCommutator", "Dagger", "Tr")
# sympy does not relate the operators of two of these rows, and a physicist may well mean it to.
_RIVALS = (
    (("BosonOp",), ("RaisingOp", "LoweringOp", "NumberOp"), ("XOp", "PxOp")),
    (("SigmaX", "SigmaY", "SigmaZ", "SigmaPlus", "SigmaMinus"), WITH_HBAR[:-1]),
)


class Operators(StandIn):
    """Bosons, fermions and spins, and general operators whose premises make them such."""

    may_veto = True

    def __init__(self, setting: Setting, premises: Premises) -> None:
        if premises.others:
            raise Unsupported(f"there is no method to find the operators with {premises.others[0]}")
        names = {quantum_name(part) for part in everything_in(setting)}
        if any(sum(not names.isdisjoint(row) for row in rows) > 1 for rows in _RIVALS):
            raise Unsupported("it is unclear how operators from two of sympy's modules are related: use one")
        hbar = hbar_in(setting)
        self._premises, self._lacks_hbar = premises, hbar is None and not names.isdisjoint(WITH_HBAR)
        self._reader = Reader(hbar or S.One, premises.definitions, premises.kinds)
        self._relations = [self._reader.read(relation) for relation in premises.relations]
        sides = [self._reader.read(side) for side in setting.expressions]
        self._realisation = self._realised(sides)
        sides = [side.xreplace(self._realisation.choice) for side in sides]
        self._indices = _indices(setting, sympy.Tuple(*sides))
        self._numbers = (not self._indices and Waves.suiting(sides)) or Elements(sides, self._indices)
        self.is_general = self._numbers.is_general
        algebras = (
            f"{algebra} for the premises" for algebra in sorted(self._realisation.algebras) if algebra
        )
        self.scope = "; ".join(filter(None, [*algebras, self._numbers.scope]))

    @classmethod
    def needed_in(cls, setting: Setting) -> StandIn | None:
        if not any(map(holds_operators, (*setting.expressions, *setting.given.values()))):
            return None
        premises, parts = Premises(setting), everything_in(setting)
        if all(is_general_operator(part) or quantum_name(part) in _STRUCTURE for part in parts):
            if not any(map(is_general_operator, parts)):
                return None  # commutators of matrices
            try:
                return GeneralOperators(setting, premises)
            except Unsupported:
                if not premises.relations:
                    raise
        return cls(setting, premises)

    def _realised(self, sides: list[Expr]) -> Realisation:
        letters = sympy.Tuple(*sides, *self._relations).atoms(Letter)
        general = {letter for letter in letters if letter.mode[0] is Family.FREE}
        if general and general != letters:
            name = min(letter.mode[2] for letter in general)
            raise Unsupported(
                f"it is unclear how {name} is related to the other operators: define it with an Eq"
            )
        if any(letter.mode[1] for letter in general):
            raise Unsupported("there is no method for general operators in a TensorProduct")
        if not general and any(map(Ordering().remainder, self._relations)):
            raise Unsupported("a premise does not follow from the algebra of its operators")
        return Realisation(self._relations if general else [], general)

    def applied(self, expression: Basic) -> Basic:
        return self._numbers.column(self._reader.read(expression).xreplace(self._realisation.choice))

    def rewritten(self, setting: Setting) -> Setting:
        setting = _without(self._premises, setting)
        return replace(setting, expressions=tuple(map(self.applied, setting.expressions)))

    def prove(self, lhs: Basic, rhs: Basic) -> Evidence | None:
        """Raises where the numbers alone must not pass the claim."""
        reader = (
            replace(self._reader, hbar=Symbol("hbar", positive=True)) if self._lacks_hbar else self._reader
        )
        difference, realisation = reader.read(lhs) - reader.read(rhs), self._realisation
        if realisation.is_faithful:
            left = None if self._indices else _remainder(difference.xreplace(realisation.choice), ())
        else:
            left = _remainder(difference, self._relations)
        if left == {}:
            return Evidence.SYMBOLIC
        if not realisation.is_faithful:
            raise Unsupported(
                "no witness was found, but the premises leave commutators or adjoints open: state them all"
            )
        if self._lacks_hbar:
            raise Unsupported(
                "no witness was found at hbar = 1, but sympy's momenta and spins carry hbar: write it in"
            )
        if self._numbers.may_miss_terms:
            raise Unsupported(
                "no witness was found, but the degree is too high for the states that were tried"
            )
        if realisation.algebras and any(p.has(sympy.pi) for p in difference.atoms(Exp)):
            raise Unsupported("no witness was found, but a whole turn may depend on the representation")
        if left and is_plain(left) and any(c.is_zero is False for c in left.values()):
            raise Unsupported("the sides differ in normal order, but no state that was tried shows it")
        return None

    def described(self, witness: Witness) -> Witness:
        return self._numbers.described(witness)


class GeneralOperators(Matrices):
    """Operators without an algebra. Any matrix is one, and a proof does not use that they are matrices."""

    is_general, may_veto, own_symbols = False, True, frozenset({_SIZE})

    def __init__(self, setting: Setting, premises: Premises) -> None:
        self._premises, parts = premises, everything_in(setting)
        if any(isinstance(part, MatrixSymbol) for part in parts):
            raise Unsupported("the claim has both matrices and operators: make them all one or the other")
        _refuse_formal_series(parts)
        operators = sorted(filter(is_general_operator, parts), key=str)
        stated = {"HermitianOperator": Q.hermitian, "UnitaryOperator": Q.unitary}
        conditions = [
            stated[name](each)
            for each in operators
            if (name := quantum_name(each)) in stated and not _is_so_by_definition(each, premises)
        ]
        conditions += [sympy.Eq(symbol, value, evaluate=False) for symbol, value in premises.given.items()]
        known = {operator: MatrixSymbol(str(operator), _SIZE, _SIZE) for operator in operators}
        super().__init__(
            replace(_without(premises, setting), assuming=(*premises.conditions, *conditions)), known
        )
        self.scope = f"finite matrices for {', '.join(map(str, operators))}"

    def applied(self, expression: Basic) -> Basic:
        """Entry by entry, a long word in several matrices is huge."""
        matrix = super().applied(expression)
        return Whole(S.Zero, matrix) if matrix.is_Matrix else matrix

    def rewritten(self, setting: Setting) -> Setting:
        return super().rewritten(_without(self._premises, setting))

    def prove(self, lhs: Basic, rhs: Basic) -> Evidence | None:
        reader = Reader(S.One, self._premises.definitions, self._premises.kinds)
        try:
            relations = list(map(reader.read, self._premises.relations))
        except Unsupported:
            return None
        difference = attempt(lambda: reader.read(lhs) - reader.read(rhs))
        if difference is not None and _remainder(difference, relations) == {}:
            return Evidence.SYMBOLIC
        if _has_a_one_sided_inverse(relations):
            raise Unsupported(
                "no witness was found, but for operators AB = 1 does not give BA = 1: state both"
            )
        return None


def _is_so_by_definition(operator: Basic, premises: Premises) -> bool:
    """Whether its definition already makes it Hermitian or unitary, as its class says it is."""
    if operator not in premises.definitions:
        return False
    value = Reader(S.One, premises.definitions, premises.kinds).read(operator)
    is_unitary = quantum_name(operator) == "UnitaryOperator"
    return _remainder(adjoint(value) * value - 1 if is_unitary else adjoint(value) - value, ()) == {}


def _has_a_one_sided_inverse(relations: Iterable[Expr]) -> bool:
    forms = [set(Ordering().polynomial(relation)) for relation in relations]
    return any(
        len(words) == 2 and () in words and {word[::-1] for word in words} not in forms for words in forms
    )


def _remainder(difference: Expr, relations: Sequence[Expr]) -> Polynomial | None:
    return attempt(
        lambda: Ordering([*relations, *map(adjoint, relations)]).remainder(difference), _PROOF_CALLS
    )


def _without(premises: Premises, setting: Setting) -> Setting:
    return replace(
        setting,
        given={symbol: value for symbol, value in setting.given.items() if symbol not in premises.given},
        assuming=tuple(condition for condition in setting.assuming if condition not in premises.conditions),
    )


def _refuse_formal_series(parts: list[Basic]) -> None:
    for part in parts:
        is_endless = isinstance(part, sympy.Sum) and sympy.Tuple(*part.limits).has(sympy.oo, -sympy.oo)
        if is_endless and holds_operators(part) and not part.function.has(sympy.factorial, sympy.gamma):
            raise Unsupported(
                f"{part} may be meant as a formal series: state it for a MatrixSymbol of small norm"
            )


def _refuse_unplaced(parts: list[Basic], indices: dict[str, Symbol]) -> None:
    """Beside a sum over a_k, the mode a_l is one of the summed ones, and nothing may say which."""
    summed = {str(index) for part in parts if isinstance(part, sympy.Sum) for index in part.variables}
    names = [words_in(str(part.args[0])) for part in parts if quantum_name(part).endswith("Op") and part.args]
    for first, second in permutations(names, 2):
        pairs = [(x, y) for x, y in zip(first, second, strict=False) if x != y]
        if len(first) == len(second) > 1 and len(pairs) == 1 and pairs[0][0] in summed:
            other = pairs[0][1]
            if not (other.isdecimal() or other in summed or other in indices):
                raise Unsupported(f"list the values of the index {other} in where")


def _indices(setting: Setting, sides: Basic) -> dict[str, Symbol]:
    """The symbols that stand in the names of modes, as k does in a_k, if they can be indices."""
    parts = everything_in(setting)
    marked = {s for part in parts if isinstance(part, sympy.KroneckerDelta) for s in part.free_symbols}
    bound = {str(symbol) for part in parts_of(sides) if is_operator(part) for symbol in bound_by(part)}
    symbols = (part for part in (*parts, *setting.where) if isinstance(part, Symbol) and part.is_commutative)
    known = {str(s): s for s in symbols if s.is_integer or s in marked or str(s) in bound}
    found: dict[str, Symbol] = {}
    for name in {letter.mode[2] for letter in sides.atoms(Letter)}:
        own = {word: known[word] for word in words_in(name) if word in known}
        if own and (bound & own.keys() or set(name) & set("+-*/")):
            raise Unsupported(
                f"there is no method for the mode {name}: give its index as a number or one symbol"
            )
        found |= own
    _refuse_unplaced(parts, found)
    # Dagger keeps only the name of an index, and nothing then tells it from the name of another mode.
    modes = {letter.mode for letter in sides.atoms(Letter)}
    for (family, _, name), (other_family, _, other) in permutations(sorted(modes), 2):
        a, b = words_in(name), words_in(other)
        pairs = [(x, y) for x, y in zip(a, b, strict=False) if x != y]
        is_unclear = all(x in found for x, _ in pairs) and any(
            y not in found and not y.isdecimal() for _, y in pairs
        )
        if family is other_family and len(a) == len(b) and is_unclear:
            raise Unsupported(f"it is unclear whether the modes {name} and {other} can be the same")
    return dict(sorted(found.items()))
