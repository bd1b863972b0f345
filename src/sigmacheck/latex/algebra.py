"""Vectors, matrices and operators, and the sums and products that they take part in."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy
from sympy import Basic, Expr, ImmutableMatrix, Symbol

from sigmacheck.latex import names
from sigmacheck.latex.names import is_fence, name_of
from sigmacheck.latex.nodes import Meaningless, applied, entrywise, is_matrix
from sigmacheck.latex.tree import Node

if TYPE_CHECKING:
    from sigmacheck.latex.translate import Run, Translator

DAGGER = r"^{\dagger}"
_VECTOR = re.compile(r"\\(mathbf|vec)\{")
_IDENTITY = re.compile(r"\\math(bb|bf)\{[1I]\}|\\hat\{(1|I|\\mathbb\{[1I]\})\}")
_AXES = "xyz"
_PAULI = ([[0, 1], [1, 0]], [[0, -sympy.I], [sympy.I, 0]], [[1, 0], [0, -1]])
_LARGEST_POWER = 10_000


def is_vector(factor: Node) -> bool:
    return names.is_named(factor) and bool(_VECTOR.search(factor.base.spelling))


def has_vector(factors: "Run") -> bool:
    return any(map(is_vector, factors))


def in_components(translator: "Translator") -> bool:
    return not translator.choose(
        "a vector has three components", "bold and arrowed letters are matrices or operators"
    )


def is_operator(translator: "Translator", stem: Node) -> bool:
    """Whether the way it is written, here or elsewhere in the formula, says that it need not commute."""
    name, spelling = name_of(stem), stem.base.spelling
    if translator.scene.kinds.get(name) == "operator" or spelling.startswith(
        (r"\hat", r"\mathbb", r"\slashed")
    ):
        return True
    for node in (node for member in translator.whole for node in member.walk()):
        has_dagger = any(script.text == r"\dagger" for script in node.scripts)
        if has_dagger and (node.base.spelling == spelling or name in names.names_in(node.base)):
            return True
        if (
            is_commutator(node)
            and name in names.names_in(node)
            and not re.fullmatch(r"i|e|\\(hbar|pi|omega|lambda|alpha|beta|theta)|t", name)
        ):
            return True
    return is_vector(stem)


def is_commutator(node: Node) -> bool:
    items = node.children[0].items if node.kind == "fence" and node.text in ("[ ]", r"\{ \}") else ()
    return (
        len(items) == 2
        and node.children[0].children[1].text == ","
        and all(names.names_in(i) - {r"\pi"} for i in items)
    )


def quantity(translator: "Translator", name: str, stem: Node, arguments: list[Expr]) -> Basic:
    def scalar(label: str) -> Expr:
        return applied(label, arguments) if arguments else Symbol(label)

    if _IDENTITY.fullmatch(name) or name == r"\mathbf{0}":
        return sympy.Integer(name != r"\mathbf{0}")
    if pauli := re.fullmatch(r"(?:\\sigma|\\hat\{\\sigma\})[_^]\{([xyz123])\}", name):
        is_likely = is_operator(translator, stem)
        options = ["σ are Pauli's matrices", ""]
        if translator.choose(*(options if is_likely else options[::-1]), is_innocent=True) != is_likely:
            return ImmutableMatrix(_PAULI["xyz123".index(pauli[1]) % 3])
        translator.remarks.caution = "σ may be Pauli's matrices"
        translator.remarks.sigmas.add(name)
    if name not in translator.bound and is_vector(stem) and in_components(translator):
        letter = re.sub(r"\\[a-z]+|[{}_]|^.*e(?=\}*_)", "", name)
        if (r"\hat" in name or "{e}_" in name) and letter in tuple("xyzijk"):
            return ImmutableMatrix([int("xyzijk".index(letter) % 3 == k) for k in range(3)])
        if r"\hat" in name or "sigma" in name:
            translator.remarks.caution = "a vector may be a unit vector or an operator"
        has_nabla = any(node.kind == "nabla" for member in translator.whole for node in member.walk())
        is_position = has_nabla and letter in ("r", "x") and r"\hat" not in name
        return ImmutableMatrix([Symbol(axis) if is_position else scalar(f"{name}[{axis}]") for axis in _AXES])
    if name not in translator.bound and is_operator(translator, stem):
        has_order = any(
            is_commutator(n) or n.text == r"\dagger" for member in translator.whole for n in member.walk()
        )
        if has_order or not translator.choose("", "the operators commute"):
            spelled = name + (f"({', '.join(map(str, arguments))})" if arguments else "")
            if any(
                symbol.name in translator.bound for argument in arguments for symbol in argument.free_symbols
            ):
                translator.remarks.caution = "it sums over operators"
            return Symbol(spelled, commutative=False)
        translator.remarks.as_numbers.add(name)
    return scalar(name)


def total(values: Sequence[Basic]) -> Basic:
    matrices = [value for value in values if is_matrix(value)]
    if not matrices:
        return sympy.Add(*values)
    return sum((shaped_like(value, matrices[0]) for value in values[1:]), shaped_like(values[0], matrices[0]))


def shaped_like(value: Basic, matrix: ImmutableMatrix) -> ImmutableMatrix:
    """A number beside a square matrix is a multiple of the identity."""
    if is_matrix(value) and (
        value.shape == matrix.shape or (1 in value.shape and value.shape == matrix.T.shape)
    ):
        return value.reshape(*matrix.shape)
    if not is_matrix(value) and (value == 0 or (matrix.is_square and value.is_commutative)):
        return ImmutableMatrix(*matrix.shape, lambda row, column: value * int(row == column))
    raise Meaningless("it adds or equates things of different shapes")


def product(left: Basic, right: Basic) -> Basic:
    if not (is_matrix(left) and is_matrix(right)):
        return (
            entrywise(lambda entry: left * entry, right)
            if is_matrix(right)
            else entrywise(lambda entry: entry * right, left)
        )
    if left.cols != right.rows:
        raise Meaningless("it multiplies vectors or matrices that do not fit")
    result = left * right
    return result[0] if result.shape == (1, 1) else result


def multiplied(translator: "Translator", sign: str, left: Basic, right: Basic) -> Basic:
    """The product that a sign such as × stands for."""
    are_vectors = all(is_matrix(each) and 1 in each.shape for each in (left, right))
    if are_vectors and sign in (r"\cdot", r"\times", r"\wedge") and len(left) == len(right):
        return left.dot(right) if sign == r"\cdot" else ImmutableMatrix(left.cross(right))
    is_plain = sign in (r"\cdot", r"\times") and (
        left.is_commutative or right.is_commutative or is_matrix(left) or is_matrix(right)
    )
    if is_plain or (sign == "*" and (left.is_number or right.is_number)):
        return product(left, right)
    translator.remarks.caution = f"{names.plain(sign)} is a product that is not known"
    if is_matrix(left) or is_matrix(right):
        raise Meaningless(translator.remarks.caution)
    translator.remarks.unevaluated = translator.remarks.unevaluated or f"the product {sign}" * (
        sign not in (r"\cdot", r"\times")
    )
    return translator.symbol_for(f"({left}) {sign} ({right})")


def power(base: Basic, exponent: Expr) -> Basic:
    if not is_matrix(base):
        if base.is_number and exponent.is_number and exponent.is_finite and abs(exponent) > _LARGEST_POWER:
            raise Meaningless(f"it has a power of a number beyond the limit of {_LARGEST_POWER}")
        return base**exponent
    if 1 in base.shape and exponent == 2:
        return base.dot(base)
    if not (base.is_square and exponent.is_Integer and abs(exponent) <= 8):
        raise Meaningless("it has a power of a vector, or a general power of a matrix")
    return base**exponent


def adjoint(value: Basic) -> Basic:
    if is_matrix(value):
        return value.T.applyfunc(adjoint)
    if value.is_commutative:
        return sympy.conjugate(value)
    if value.is_Symbol:
        name = value.name.removesuffix(DAGGER) if value.name.endswith(DAGGER) else value.name + DAGGER
        return Symbol(name, commutative=False)
    if value.is_Add or value.is_Mul or isinstance(value, sympy.exp):
        return value.func(*map(adjoint, reversed(value.args)))
    if value.is_Pow and value.exp.is_Integer:
        return adjoint(value.base) ** value.exp
    raise Meaningless("the adjoint of a function of operators is not worked out")


def reduced(translator: "Translator", name: str, value: Basic, text: str) -> Expr:
    """A determinant or a trace. That of operators is known only to be linear and cyclic."""
    if is_matrix(value):
        if not value.is_square or not all(entry.is_commutative for entry in value):
            raise Meaningless(f"it takes the {name} of a vector or of blocks")
        translator.remarks.has_operation = True
        return value.det(method="berkowitz") if name == "det" else value.trace()
    if name == "det" or value.is_commutative:
        return translator.symbol_for(text, f"the {name} of a general matrix")
    terms = []
    for term in sympy.Add.make_args(sympy.expand(value)):
        numbers, word = term.args_cnc()
        turns = [sympy.Mul(*word[k:], *word[:k]) for k in range(len(word))] or [sympy.S.One]
        shortest = min(turns, key=lambda each: (len(sympy.Mul.make_args(each)), str(each)))
        terms.append(
            sympy.Mul(*numbers) * translator.symbol_for(f"Tr({shortest})", "the trace of a general matrix")
        )
    return sympy.Add(*terms)


def bracketed(translator: "Translator", factors: "Run") -> tuple[Basic, "Run"] | None:
    """A bra with everything up to its ket is a number."""
    if not is_fence(factors[0], r"\langle |"):
        return None
    end = next((k for k, factor in enumerate(factors) if is_fence(factor, r"| \rangle")), None)
    if end is None or any(factor.base.kind in ("big", "dots") for factor in factors[:end]):
        return None
    middle = [" ".join(factor.spelling for factor in factors[1:end])] * (end > 1)
    parts = [factors[0].base.children[0].spelling, *middle, factors[end].base.children[0].spelling]
    value = translator.symbol_for(rf"\langle {' | '.join(parts)} \rangle")
    return translator.scripted(value, factors[end].scripts, factors[end]), factors[end + 1 :]


def enclosed(translator: "Translator", node: Node) -> Basic:
    """The value of something in brackets, or of a matrix."""
    if node.kind == "matrix":
        return _matrix(translator, node)
    inside = node.children[0]
    if is_commutator(node):
        a, b = map(translator.value, inside.items)
        translator.remarks.has_commutator = True
        if node.text != "[ ]":
            translator.remarks.caution = "{a, b} may be a Poisson bracket or a set"
        return total([product(a, b), product(b, a) * (-1 if node.text == "[ ]" else 1)])
    if node.text in (r"| \rangle", r"\langle |"):
        return translator.symbol_for(node.spelling, is_commuting=False)
    has_dots = inside.kind == "list" and any(item.lone and item.lone.kind == "dots" for item in inside.items)
    if (
        has_dots
        or node.text in (r"\langle \rangle", "( ]", "[ )")
        or (inside.kind != "sum" and node.text != "( )")
    ):
        return translator.symbol_for(node.spelling)
    value = translator.value(inside)
    if node.text in ("| |", r"\| \|"):
        if not is_matrix(value):
            if node.text != "| |" or not value.is_commutative:
                return translator.symbol_for(node.spelling)
            if value.is_Symbol and value.name == "z":
                translator.note_complex(value)
            return sympy.Abs(value)
        return (
            sympy.sqrt(sum(sympy.Abs(entry) ** 2 for entry in value))
            if 1 in value.shape
            else reduced(translator, "det", value, "")
        )
    rounded = {r"\lfloor \rfloor": sympy.floor, r"\lceil \rceil": sympy.ceiling}.get(node.text)
    return rounded(value) if rounded else value


def _matrix(translator: "Translator", node: Node) -> Basic:
    cells = [row.children for row in node.children]
    if len({len(row) for row in cells}) > 1 or any(n.kind == "dots" for n in node.walk()):
        return translator.symbol_for(node.spelling, "a matrix with dots", is_commuting=False)
    matrix = ImmutableMatrix(
        [[0 if cell.kind == "blank" else translator.scalar(cell) for cell in row] for row in cells]
    )
    return (
        reduced(translator, "det", matrix, "")
        if node.text == "vmatrix"
        else matrix[0]
        if len(matrix) == 1
        else matrix
    )


def as_words(value: Expr, swaps: dict[tuple[Basic, Basic], Expr]) -> Expr:
    """Each product of operators as one symbol, after `swaps` has put it in order."""
    if value.is_commutative:
        return value
    waiting, terms = list(sympy.Add.make_args(sympy.expand(value))), []
    for count, term in enumerate(waiting):
        if count > 2000:
            raise Meaningless("its operators cannot be put in order")
        numbers, factors = term.args_cnc()
        powers = (factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One) for factor in factors)
        word = [
            each for base, n in powers for each in ([base] * n if n.is_Integer and 0 < n < 12 else [base**n])
        ]
        place = next((k for k, pair in enumerate(zip(word, word[1:], strict=False)) if pair in swaps), None)
        if place is None:
            terms.append(sympy.Mul(*numbers) * (Symbol(" ".join(map(str, word)), real=True) if word else 1))
        else:
            swapped = sympy.Mul(
                *numbers, *word[:place], swaps[word[place], word[place + 1]], *word[place + 2 :]
            )
            waiting += sympy.Add.make_args(sympy.expand(swapped))
    return sympy.Add(*terms)
