"""What a script's own function or class depends on, where that can be read off its code.

It may use its own data, plain Python and the libraries that only compute. Anything that could read a file,
the clock or the environment makes it `Opaque`, and its claim is then checked in every run.
"""

import builtins
import dis
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

from sympy.core.function import UndefinedFunction

_BUILTINS = """
    abs all any bool classmethod complex dict divmod enumerate filter float frozenset int isinstance
    issubclass iter len list map max min next object pow property range reversed round set slice sorted
    staticmethod str sum super tuple zip ArithmeticError AssertionError Exception IndexError KeyError
    NotImplementedError TypeError ValueError ZeroDivisionError"""
_NUMPY = """
    abs arange array asarray concatenate cumsum diag diff dot einsum eye histogram imag kron linspace max mean
    min ones outer prod real roll sort stack std sum trace var where zeros"""
_COMPUTING_MODULES = {"math", "cmath", "itertools", "numpy.linalg"}
_COMPUTING_NAMES = {
    *(f"builtins.{name}" for name in _BUILTINS.split()),
    *(f"numpy.{name}" for name in _NUMPY.split()),
    *(f"_operator.{name}" for name in ("add", "sub", "mul", "truediv", "matmul", "neg", "pow")),
    *("functools.partial", "functools.reduce", "_functools.reduce", "fractions.Fraction"),
}
COMPUTING_PARTS = {"ensembles", "estimate", "levels", "linear", "sigma", "steps", "theory"}
_SYMPY_WITH_EFFECTS = ("external", "interactive", "parsing", "plotting", "testing", "utilities.autowrap")

_HARMLESS_DUNDERS = {"__new__", "__init__", "__name__", "__len__", "__getitem__"}
_FRAMES = {"gi_frame", "cr_frame", "tb_frame"}
# What Python and sympy add to a class, and work out from the rest of it.
_DERIVED = {"__dict__", "__weakref__", "__firstlineno__", "__slotnames__", "_abc_impl"}
_DERIVED |= {"_prop_handler", "default_assumptions"}


class Opaque(Exception):
    """Something whose behaviour cannot be read off its data."""


def library_name(thing: Any) -> str | None:
    """The name under which a library that only computes exports this very function or class."""
    label = getattr(thing, "__name__", "")
    if type(thing).__name__ == "ufunc" and getattr(sys.modules.get("numpy"), label, None) is thing:
        return f"numpy.{label}"
    module, name = getattr(thing, "__module__", None), getattr(thing, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str)):
        return None
    if not (only_computes(module) or f"{module}.{name}" in _COMPUTING_NAMES):
        return None
    found: Any = sys.modules.get(module)
    for attribute in name.split("."):
        found = getattr(found, attribute, None)
    return f"{module}.{name}" if found is thing else None


def only_computes(module: str) -> bool:
    top, _, rest = module.partition(".")
    if top == "sigmacheck":
        return rest.partition(".")[0] in COMPUTING_PARTS
    return module in _COMPUTING_MODULES or (top == "sympy" and not rest.startswith(_SYMPY_WITH_EFFECTS))


def function_parts(function: FunctionType) -> list[Any]:
    """Its code, and the present value of every variable that it takes from outside."""
    try:
        captured = [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError as error:  # a variable that has no value yet
        raise Opaque from error
    code, home = function.__code__, function.__globals__.get("__name__", "")
    held = [function.__name__, captured, function.__defaults__, function.__kwdefaults__, vars(function)]
    if getattr(sys.modules.get(home), "__dict__", None) is not function.__globals__:
        return [*held, list(_code_parts(code, function.__globals__))]
    # A new worker would import such a module, and not get it as it is here.
    if not only_computes(home):
        raise Opaque
    return [*held, sys.modules[home], code.co_qualname, code.co_firstlineno, code.co_code]


def class_parts(kind: type) -> list[Any]:
    """Its ancestry and its members."""
    members = {name: member for name, member in vars(kind).items() if name not in _DERIVED}
    if type(kind) is UndefinedFunction:
        usual = vars(UndefinedFunction(kind.__name__)).keys() - {"_kwargs", "_explicit_class_assumptions"}
        members = {name: member for name, member in members.items() if name not in usual}
    elif kind.__module__ in sys.modules:
        raise Opaque
    maker = None if type(kind) is type else type(kind)
    return [kind.__name__, maker, kind.__bases__, sorted(members.items())]


def _code_parts(code: CodeType, variables: dict[str, Any]) -> Iterator[Any]:
    for name in code.co_names:
        if name in _FRAMES or (name.startswith("__") and name not in _HARMLESS_DUNDERS):
            raise Opaque
    yield code.co_code, code.co_exceptiontable, code.co_names, code.co_varnames, code.co_freevars
    yield code.co_cellvars, code.co_flags, code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    for constant in code.co_consts:
        yield list(_code_parts(constant, variables)) if isinstance(constant, CodeType) else constant
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for place, step in enumerate(steps):
        if step.opname in ("IMPORT_NAME", "LOAD_BUILD_CLASS", "LOAD_NAME"):
            raise Opaque
        if step.opname == "LOAD_GLOBAL":
            yield _named(variables, steps[place:])


def _named(variables: dict[str, Any], steps: list[dis.Instruction]) -> Any:
    """The value of a name such as `x` or `sympy.S.Half`, followed as far as it leads through modules."""
    first, *rest = steps
    try:
        value = variables[first.argval] if first.argval in variables else getattr(builtins, first.argval)
        for step in rest:
            if not isinstance(value, ModuleType):
                return value
            if step.opname not in ("LOAD_ATTR", "LOAD_METHOD"):
                break
            is_lazy = value.__name__.partition(".")[0] in ("sigmacheck", "numpy")
            member = getattr(value, step.argval) if is_lazy else vars(value)[step.argval]
            # Data such as `os.environ` or `sys.argv` is not what a new worker would find.
            if sys.modules.get(value.__name__) is value and isinstance(member, (dict, list)):
                break
            value = member
    except (AttributeError, KeyError) as error:
        raise Opaque from error
    raise Opaque
