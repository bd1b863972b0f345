"""Say an edit of the right side in words."""

import keyword

import sympy
from sympy import Add, Basic, Expr, Symbol
from sympy.printing.str import StrPrinter

from sigmacheck.check.diagnose.edits import Kind, Knob, Place

_LONGEST = 60
_SHORT_SUM = 16
_MOST_TERMS = 2
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Readable(StrPrinter):
    def _print_Symbol(self, symbol: Symbol) -> str:
        is_plain = symbol.name.isidentifier() and not keyword.iskeyword(symbol.name)
        return symbol.name if is_plain else f"Symbol({symbol.name!r})"

    def _print_MatrixBase(self, matrix: sympy.MatrixBase) -> str:
        return f"Matrix({self._print(matrix.tolist())})"


def as_text(expression: Basic) -> str:
    """What `str` gives, except that a symbol such as lambda or x' can be read back."""
    return str(_Readable().doprint(expression))


def scaled(factor: Expr) -> str:
    """The whole right side is to be multiplied by `factor`."""
    usual = {-1: "flip the sign of", 2: "double", sympy.S.Half: "halve"}
    if factor in usual:
        return f"{usual[factor]} the right side"
    above, below = sympy.fraction(factor)
    if below != 1 and sympy.count_ops(1 / factor) <= sympy.count_ops(factor) - (above != 1):
        return f"divide the right side by {1 / factor}"
    return f"multiply the right side by {factor}"


def turned(knob: Knob, value: Expr) -> str:
    place, new = knob.place, knob.part(value)
    old = place.node
    if knob.everywhere is not None:
        return f"write {_short(new)} for every {_short(old)}"
    if knob.kind is Kind.EXPONENT:
        base = old if knob.now == 1 else old.args[0]
        if value == 0 and place.is_in(sympy.Mul):
            return f"drop the factor {_short(old)}{_within(place)}"
        return f"the exponent of {_short(base)}{_within(place, base)} should be {value}, not {knob.now}"
    if knob.kind is Kind.CORRECTION:
        return scaled(1 + value)
    if knob.kind is Kind.SHIFT and (isinstance(old, Add) or place.parent is None) and old != 0:
        whither = _inside(place, "to") or " to the right side"
        return _terms(old, new, _inside(place)) or f"add {value}{whither}"
    if knob.kind is Kind.COEFFICIENT and place.parent is None and not (old.is_Number or value == 0):
        return scaled(value / knob.now)
    if knob.kind is Kind.COEFFICIENT and place.is_in(Add) and place.parent:
        if place.parent.parent and len(str(place.parent.node)) <= _SHORT_SUM:
            return replaced(place.parent, place.replaced(new, place.parent))
        ((shape, was), *others), inside = _by_shape(old, None).items(), _inside(place.parent)
        if value.is_number and not others:
            return _term(was, was * value / knob.now, shape, inside)
        return f"the term {_short(old)}{inside} should be {_short(new)}"
    return replaced(place, new)


def replaced(place: Place, new: Basic) -> str:
    """The least part that a reader can find, before and after."""
    around = list(place.around())
    if len(around) > 1 and isinstance(matrix := around[1].node, sympy.MatrixBase):
        row, column = divmod(place.index, matrix.cols)
        return f"the entry in row {row + 1}, column {column + 1} should be {_short(new)}"
    if place.is_limit and len(around[0].node.args) == 3:
        end, variable = "lower" if place.index == 1 else "upper", around[0].node.args[0]
        return f"the {end} limit of {variable} should be {_short(new)}, not {_short(place.node)}"
    if not around:
        return rewritten(place.node, new) or f"the right side should be {_short(new)}"
    wider = next((each for each in around if isinstance(each.node, Expr)), place)
    is_clear = not place.node.is_Atom and around[-1].node.count(place.node) == 1
    is_argument = not place.is_in((Add, sympy.Mul))
    shown = wider if (is_argument or not is_clear) and len(str(wider.node)) <= _LONGEST else place
    return f"write {_short(place.replaced(new, shown))} for {_short(shown.node)}{_within(shown)}"


def rewritten(old: Basic, new: Basic, variable: Symbol | None = None) -> str | None:
    """How two whole sides differ, if in a few terms. Those of a series in `variable` go by its powers."""
    return None if old.is_Matrix else _terms(old, new, "", variable)


def worked_out(form: Basic, verb: str = "works out to") -> str:
    return f"the left side {verb} {_short(form)}"


def _terms(old: Basic, new: Basic, inside: str, variable: Symbol | None = None) -> str | None:
    before, after = _by_shape(old, variable), _by_shape(new, variable)
    shapes = sorted({**before, **after}, key=sympy.default_sort_key)
    changed = [shape for shape in shapes if before.get(shape) != after.get(shape)]
    if not 0 < len(changed) <= _MOST_TERMS or len(changed) == len(shapes):
        return None
    zero = sympy.S.Zero
    return ", and ".join(_term(before.get(s, zero), after.get(s, zero), s, inside, variable) for s in changed)


def _by_shape(total: Basic, variable: Symbol | None) -> dict[Basic, Expr]:
    """The coefficient of each term."""
    found: dict[Basic, Expr] = {}
    for term in Add.make_args(total):
        factors = sympy.Mul.make_args(term)
        fixed = [part for part in factors if (not part.has(variable) if variable else part.is_number)]
        rest = [part for part in factors if part not in fixed]
        shape = (sympy.MatMul if term.is_Matrix and len(rest) > 1 else sympy.Mul)(*rest)
        found[shape] = found.get(shape, 0) + sympy.Mul(*fixed)
    return found


def _term(was: Expr, due: Expr, shape: Basic, inside: str, variable: Symbol | None = None) -> str:
    base, exponent = shape.args if shape.is_Pow else (shape, sympy.S.One)
    is_power = base.is_Symbol and exponent.is_Integer
    if due == 0:
        return f"drop the term {_short(was * shape)}{inside}"
    if was == 0 and not (is_power and variable):
        return f"add the term {_short(due * shape)}{inside.replace(' in ', ' to ', 1)}"
    if due == -was:
        return f"flip the sign of the term {_short(was * shape)}{inside}"
    if shape == 1:
        return f"the term {_short(was)}{inside} should be {_short(due)}"
    if is_power and (variable or exponent != 1):
        power = "" if exponent == 1 else str(exponent).translate(_RAISED)
        return f"the term in {base}{power}{inside.replace(' in ', ' of ', 1)} should be {_short(due)}"
    return f"the coefficient of {_short(shape)}{inside} should be {due}, not {was}"


def _inside(place: Place, word: str = "in") -> str:
    """Names a sum, unless it is the whole side."""
    return f" {word} {_short(place.node)}" if place.parent else ""


def _within(place: Place, named: Basic | None = None) -> str:
    """Says which one is meant, of a part that occurs several times."""
    around, named = list(place.around()), place.node if named is None else named
    if not around or around[-1].node.count(named) == 1:
        return ""
    wider = (
        each.node for each in (place, *around[:-1]) if isinstance(each.node, Expr) and each.node != named
    )
    return next((f" in {_short(node)}" for node in wider if around[-1].node.count(node) == 1), "")


def _short(part: Basic) -> str:
    text = " ".join(str(part).split())
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]} … {text[-_LONGEST // 3 :]}"
