"""Say what to write in place of the usual slips of someone who is new to sympy."""

import ast
import keyword
import re
from collections.abc import Iterator, Mapping
from types import ModuleType

import sympy
from sympy import Basic

from sigmacheck.check.workers import one_line

Names = Mapping[str, object]

_NUMERICAL = ("numpy", "math", "cmath", "scipy", "mpmath")
_SYMPY_NAMES = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    **dict.fromkeys(("abs", "absolute", "fabs"), "Abs"),
    **dict.fromkeys(("inf", "infty", "infinity"), "oo"),
    **{"real": "re", "imag": "im", "Re": "re", "Im": "im", "conj": "conjugate", "angle": "arg"},
    **{"jv": "besselj", "yv": "bessely", "iv": "besseli", "kv": "besselk", "gammaln": "loggamma"},
    **{"ceil": "ceiling", "comb": "binomial", "sgn": "sign", "Gamma": "gamma", "Tr": "Trace"},
    **{"quad": "Integral", "array": "Matrix", "maximum": "Max", "minimum": "Min", "power": "Pow"},
}
# Names that `from sympy import *` takes, and that a physicist would give to a quantity.
_TAKEN = {"N", "S", "O", "Q", "gamma", "beta", "zeta", "Lambda", "Chi", "Li", "Si", "Ci", "Ei", "ff", "rf"}
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_POWER = "write ** for a power, since ^ is Python's exclusive or"
_EQUALS = "== only asks whether two expressions look alike: give the sides one by one, or write Eq(a, b)"


def explained(error: BaseException, code: ast.AST | None, names: Names) -> str:
    """Python's own words for an error that `code` raised, and then what to write, if that is known."""
    hint = next(_hints(error, list(ast.walk(code)) if code else [], names), None)
    cause = one_line(error)
    return f"{cause[:120].rstrip('.')}. {hint[0].upper()}{hint[1:]}" if hint else cause


def unreadable(error: SyntaxError) -> str:
    """The same for a line that is not Python."""
    cause, text = f"SyntaxError: {error.msg}", re.sub(r"\"[^\"]*\"|'[^']*'|#.*", '""', error.text or "")
    if re.match(r"invalid (non-printable )?character", error.msg):
        return f"{cause}. Type it again, with plain spaces and -, *, ** and sqrt for pasted signs"
    if re.search(r"\blambda\b(?![\w\s,=*]*:)", text):
        return f'{cause}. Python keeps the word lambda for itself: write lam = Symbol("lambda")'
    for product in re.finditer(r"(?<![\w.])(\d+\.?\d*)(?![eE][-+]?\d|[jJ]\b|_\d) ?([^\W\d]\w*)", text):
        if not keyword.iskeyword(product[2]):
            return f"{cause}. Write {product[1]}*{product[2]}, since a product needs its *"
    if re.search(r"[\w)]!(?!=)", text):
        return f"{cause}. Write factorial(n) for n!"
    if re.search(r"[(,=]\s*\|", text):
        return f"{cause}. Write Abs(x) for |x|"
    if 'perhaps you meant "=="' in error.msg:
        return "SyntaxError: = cannot stand here. Give the two sides one by one, with a comma between them"
    if "forgot a comma" in error.msg:
        return "SyntaxError: a comma is missing, or the * of a product"
    return cause


def silent(call: ast.Call, names: Names) -> str | None:
    """A slip that raises nothing: 10^3 is 9, and N would pass for a function that builds a side."""
    for node in filter(is_caret, ast.walk(call)):
        if all(isinstance(part, ast.Constant) for part in ast.walk(node) if _is_leaf(part)):
            return f"{ast.unparse(node)} is no power: {_POWER}"
    return next(_taken([part for part in call.args if is_taken(part)], names), None)


def looked_up(node: ast.AST, names: Names) -> object:
    """What a name, or a dotted one, stands for. None for anything else."""
    if isinstance(node, ast.Name):
        return names.get(node.id)
    owner = looked_up(node.value, names) if isinstance(node, ast.Attribute) else None
    try:
        return None if owner is None else getattr(owner, node.attr)  # type: ignore[attr-defined]
    except Exception:
        return None


def _hints(error: BaseException, nodes: list[ast.AST], names: Names) -> Iterator[str]:
    text = str(error)
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    if isinstance(error, NameError):
        yield from _undeclared(error.name or "", calls)
        return
    if any(map(is_caret, nodes)) and re.search(r"\^|Xor|Boolean", text):
        yield _POWER
    if re.search(r"\b(True|False|bool)\b", text) and "Eq(a, b)" not in text and any(map(_is_equals, nodes)):
        yield _EQUALS
    if isinstance(error, (TypeError, AttributeError)):
        yield from _numerical(text, calls, names)
    if isinstance(error, (TypeError, ValueError, AttributeError)):
        yield from _taken(nodes, names)
    if "not callable" in text:
        yield from _not_functions(calls, names)
    if re.search(r"a number, not ['\"]|operand.*'str'|concatenate str|multiply sequence", text):
        yield "write a side without quotes, as x**2 with x = Symbol('x'); notes.latex reads LaTeX"
    if "cannot determine truth value" in text:
        yield (
            "if, and, or, max and min need numbers: write Piecewise((a, x > 0), (b, True)), Max and Min, "
            "and list the conditions of 0 < x < 1 one by one"
        )
    if "cannot be interpreted as an integer" in text:
        yield "range needs a number: write Sum(term, (k, 0, n)) or Product for a symbolic length"
    if "Invalid limits" in text:
        yield "put the variable and its limits in brackets of their own, as in Integral(f, (x, 0, 1))"
    if "'Symbol' object is not subscriptable" in text:
        yield 'declare a family with IndexedBase("a") to write a[k]'
    if "invalid input" in text and any(looked_up(call.func, names) is sympy.Rational for call in calls):
        yield "Rational takes whole numbers only: write x / 2 for a symbol"
    if re.search(r"unpack non-iterable Symbol|a number, not \(|values to unpack", text):
        yield 'give as many names as symbols, as in x, y = symbols("x y")'


def is_caret(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor)


def is_taken(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and node.id in _TAKEN


def _is_equals(node: ast.AST) -> bool:
    return isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.Eq)


def _is_leaf(node: ast.AST) -> bool:
    return isinstance(node, (ast.Constant, ast.Name))


def _undeclared(name: str, calls: list[ast.Call]) -> Iterator[str]:
    from sigmacheck import steps

    is_called = any(isinstance(call.func, ast.Name) and call.func.id == name for call in calls)
    if name in _SYMPY_NAMES:
        yield f"sympy calls it {_SYMPY_NAMES[name]}"
    elif name == "Derivation" or name in steps.__all__:
        yield f"write from sigmacheck{'.steps' * (name != 'Derivation')} import {name}"
    elif name in ("np", "sp", "sympy", "numpy", "math"):
        yield "import what you need from sympy, as in from sympy import exp"
    elif name in sympy.__all__ and (is_called or name in ("pi", "oo", "I")):
        yield f"write from sympy import {name}"
    elif name.isidentifier():
        meant = {"e": "write exp(x) for e to the power x, or ", "i": "write I for the imaginary unit, or "}
        kind = "Function" if is_called else "Symbol"
        yield f'{meant.get(name, "")}declare it first: {name} = {kind}("{name}")'


def _numerical(text: str, calls: list[ast.Call], names: Names) -> Iterator[str]:
    """The innermost call comes first, since it is the one that raised."""
    if not re.search(r"ufunc|Cannot convert|cannot create mp|as an integer|must be real|has no attr", text):
        return
    for call in reversed(calls):
        function, root = looked_up(call.func, names), names.get(ast.unparse(call.func).partition(".")[0])
        home = root.__name__ if isinstance(root, ModuleType) else getattr(function, "__module__", None)
        home = home or type(function).__module__
        parts = (part for argument in call.args for part in ast.walk(argument))
        if home.partition(".")[0] in _NUMERICAL and any(
            isinstance(looked_up(part, names), Basic) for part in parts
        ):
            written = ast.unparse(call.func)
            name = _SYMPY_NAMES.get(last := written.rpartition(".")[2], last)
            own = f"sympy.{name}" if name in sympy.__all__ else "sympy's own function"
            yield f"write {own} in place of {written}, which takes only numbers"


def _taken(nodes: list[ast.AST], names: Names) -> Iterator[str]:
    """A function of sympy's that stands where a quantity should."""
    used = {id(n.func) for n in nodes if isinstance(n, ast.Call)}
    used |= {id(n.value) for n in nodes if isinstance(n, ast.Attribute)}
    operands = {
        id(part)
        for node in nodes
        if isinstance(node, ast.BinOp) and isinstance(node.op, _ARITHMETIC)
        for part in (node.left, node.right)
    }
    for node in nodes:
        if not isinstance(node, ast.Name) or id(node) in used or not isinstance(node.ctx, ast.Load):
            continue
        value = names.get(node.id)
        if not callable(value) or value is not getattr(sympy, node.id, None):
            continue
        if node.id in _TAKEN:
            yield f'here {node.id} is still sympy\'s own: declare it first, {node.id} = Symbol("{node.id}")'
        elif id(node) in operands:
            yield f"give {node.id} its argument first, as in {node.id}(x)**2"


def _not_functions(calls: list[ast.Call], names: Names) -> Iterator[str]:
    for call in calls:
        value = looked_up(call.func, names)
        if isinstance(value, (Basic, int, float)) and not callable(value):
            name = ast.unparse(call.func)
            yield f'write {name}*(…) for a product, or declare a function with {name} = Function("{name}")'
        elif isinstance(call.func, (ast.Constant, ast.BinOp)):
            yield "write a * before the bracket, since a product needs it"
