"""What the text of a script says about its statements: which state claims, and which names they change."""

import ast
import copy
import io
import keyword
import re
import tokenize
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from types import CodeType
from typing import Any, TypeGuard

from sigmacheck.check import slips

GUARD = "__sigmacheck__"
STATING = {"equation", "chain", "asymptotic", "inequality", "latex", "sampled", "account"}
STATING |= {"definition", "assumption"}

# The unused parameter by which the lambda of a guard is known.
_MARK = "__deferred__"
_MUTATORS = {"append", "extend", "insert", "pop", "remove", "clear", "update", "add", "setdefault", "sort"}
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
# These would mean something else inside the lambda that a guard puts round a call.
_TIED_TO_A_FRAME = (ast.NamedExpr, ast.Yield, ast.YieldFrom, ast.Await)
_READERS_OF_A_FRAME = {"locals", "vars", "eval", "super"}
_MOST_UNREADABLE_LINES = 50


@dataclass
class Changes:
    """The names that a statement binds, those whose contents it alters, and those that a call may alter."""

    bound: set[str] = field(default_factory=set)
    altered: set[str] = field(default_factory=set)
    passed: set[str] = field(default_factory=set)


class Script:
    def __init__(self, source: str, path: str) -> None:
        self._tree, self._path = _parsed(source, path), path
        self._helpers = {node.name: node for node in self._tree.body if isinstance(node, ast.FunctionDef)}
        nodes = list(ast.walk(self._tree))
        self._simple = [node for node in nodes if isinstance(node, ast.stmt)]
        self.tried_lines = {
            line
            for node in nodes
            if isinstance(node, ast.Try) and node.handlers
            for line in range(node.body[0].lineno, (node.body[-1].end_lineno or 0) + 1)
        }
        in_classes = {
            id(part)
            for node in nodes
            if isinstance(node, ast.ClassDef)
            for statement in node.body
            for part in _in_scope(statement)
        }
        self.calls = [node for node in nodes if _is_claim(node) and id(node) not in in_classes]
        # Most scripts have none of these, and are spared a walk through each claim.
        has_caret, self._has_ties = any(map(slips.is_caret, nodes)), any(map(_is_tied_to_a_frame, nodes))
        self.suspects = {
            k for k, call in enumerate(self.calls) if has_caret or any(map(slips.is_taken, call.args))
        }
        self.statements: list[ast.stmt] = []

    def compiled(self) -> CodeType:
        """The script with its guards. `calls` and `statements` are then the nodes that stand within those."""
        for number, call in enumerate(self.calls):
            if not (self._has_ties and any(map(_is_tied_to_a_frame, ast.walk(call)))):
                self.calls[number] = copy.copy(call)
                nothing = ast.arguments([], [], ast.copy_location(ast.arg(_MARK), call), [], [], None, [])
                deferred = ast.copy_location(ast.Lambda(nothing, self.calls[number]), call)
                vars(call).update(vars(_guard("claim", call, number, deferred)))
        self._tree.body = self._guarded_block(self._tree.body)
        return _as_if_unguarded(compile(self._tree, self._path, "exec"))

    def _guarded_block(self, block: list[ast.stmt]) -> list[ast.stmt]:
        """A loop that ends on a condition is guarded as a whole, since a lost line could make it endless."""
        result: list[ast.stmt] = []
        for node in block:
            is_future = isinstance(node, ast.ImportFrom) and node.module == "__future__"
            if is_future or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
                result.append(node)
                continue
            jumps = (part for part in _in_scope(node) if isinstance(part, (ast.Break, ast.Continue)))
            if isinstance(node, (ast.For, ast.If, ast.With)) and not any(jumps):
                for name in {"body", "orelse"} & set(node._fields):
                    setattr(node, name, self._guarded_block(getattr(node, name)))
            guard = ast.withitem(_guard("statement", node, len(self.statements)))
            wrapper = ast.copy_location(ast.With([guard], [node]), node)
            self.statements.append(node)
            result.append(wrapper)
        return result

    def at(self, line: int) -> ast.AST | None:
        """The innermost statement that covers a line."""
        covering = (node for node in self._simple if node.lineno <= line <= (node.end_lineno or 0))
        return max(covering, key=lambda node: (node.lineno, node.col_offset), default=None)

    def _reach(self, node: ast.AST) -> list[ast.FunctionDef]:
        """The script's own functions that a statement may call, directly or not."""
        found: list[ast.FunctionDef] = []
        pending = [] if isinstance(node, ast.FunctionDef) else [node]
        while pending:
            for part in ast.walk(pending.pop()):
                helper = self._helpers.get(getattr(part, "id", "")) if isinstance(part, ast.Name) else None
                if helper and helper not in found:
                    found.append(helper)
                    pending.append(helper)
        return found

    def claims_in(self, node: ast.stmt) -> list[ast.Call]:
        if isinstance(node, _SCOPES):
            return []
        calls = (part for root in (node, *self._reach(node)) for part in ast.walk(root) if _is_claim(part))
        return sorted(calls, key=lambda call: call.lineno)

    def cuts_a_loop_short(self, node: ast.stmt, reached: Sequence[ast.Call]) -> bool:
        """Whether claims that have been stated once may have been due again."""
        parts = (part for root in (node, *self._reach(node)) for part in ast.walk(root))
        loops = (part for part in parts if isinstance(part, (ast.For, ast.While, *_COMPREHENSIONS)))
        return any(part in reached for loop in loops for part in ast.walk(loop) if _is_claim(part))

    def arguments(self, node: ast.stmt, names: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
        """For a statement that calls a helper: those of the helper's parameters that are plain to see."""
        call = node.value if isinstance(node, ast.Expr) else None
        if not isinstance(call, ast.Call) or not (helper := self._helpers.get(ast.unparse(call.func))):
            return {}
        pairs = [(each.arg, value) for each, value in zip(helper.args.args, call.args, strict=False)]
        pairs += [(each.arg, each.value) for each in call.keywords if each.arg]
        return {helper.name: {name: _plain_value(value, names) for name, value in pairs}}

    def own_names(self, call: ast.Call, scopes: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
        """The local names of the helper that holds `call`. Those that are not known are None."""
        for name, helper in self._helpers.items():
            if call in ast.walk(helper):
                return dict.fromkeys(_local_names(helper)) | scopes.get(name, {})
        return {}

    def changes(self, node: ast.AST) -> Changes:
        changes = _changes(list(_in_scope(node)))
        for helper in self._reach(node):
            inner, local = _changes(list(ast.walk(helper))), _local_names(helper)
            changes.bound |= inner.bound & _global_names(helper)
            changes.altered |= inner.altered - local
        return changes


def ends_the_script(node: ast.stmt, line: int) -> bool:
    """A script's own `raise` is meant to. After a failed `import *`, any name might be stale."""
    return any(
        part.lineno <= line <= (part.end_lineno or 0)
        for part in _in_scope(node)
        if isinstance(part, ast.Raise) or (isinstance(part, ast.ImportFrom) and part.names[0].name == "*")
    )


def id_of(call: ast.Call, names: Mapping[str, Any]) -> str | None:
    given = [*call.args[:1], *(each.value for each in call.keywords if each.arg == "id")]
    value = _plain_value(given[0], names) if given else None
    return value if isinstance(value, str) and value.partition("#")[0].strip() else None


def links(call: ast.Call) -> list[str]:
    """The parts of a chain, which later claims may follow."""
    is_chain = isinstance(call.func, ast.Attribute) and call.func.attr == "chain"
    return [str(number) for number in range(1, len(call.args) - 1)] if is_chain else []


def _plain_value(node: ast.expr, names: Mapping[str, Any]) -> Any:
    """The value of an expression that can be evaluated again without harm, or None."""
    parts = list(ast.walk(node))
    calls = {ast.unparse(part.func) for part in parts if isinstance(part, ast.Call)}
    used = {part.id for part in parts if isinstance(part, ast.Name)} - calls
    if calls <= {"str"} and all(names.get(name) is not None for name in used):
        with suppress(Exception):
            return eval(compile(ast.Expression(node), "<id>", "eval"), {name: names[name] for name in used})
    return None


def _is_claim(node: ast.AST) -> TypeGuard[ast.Call]:
    method = node.func if isinstance(node, ast.Call) else None
    return isinstance(method, ast.Attribute) and method.attr in STATING


def _is_tied_to_a_frame(node: ast.AST) -> bool:
    return (
        node.id in _READERS_OF_A_FRAME if isinstance(node, ast.Name) else isinstance(node, _TIED_TO_A_FRAME)
    )


def _guard(method: str, place: ast.AST, number: int, *more: ast.expr) -> ast.Call:
    """A call of the guard, on the line of what it guards."""
    name, which = ast.Name(GUARD, ast.Load()), ast.Constant(number)
    call = ast.Call(function := ast.Attribute(name, method, ast.Load()), [which, *more], [])
    for part in (name, which, function, call):
        ast.copy_location(part, place)
    return call


def _as_if_unguarded(code: CodeType, inner: str = "", outer: str = "") -> CodeType:
    """Functions keep the names that they have when the script is imported, by which claims are compared."""
    name = code.co_qualname.replace(inner, outer, 1)
    if _MARK in code.co_varnames:
        inner, outer = f"{code.co_qualname}.<locals>.", name.removesuffix("<lambda>")
    parts = (_as_if_unguarded(c, inner, outer) if isinstance(c, CodeType) else c for c in code.co_consts)
    return code.replace(co_qualname=name, co_consts=tuple(parts))


def _in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """A node and its parts, without the insides of functions and classes or a comprehension's own names."""
    pending = [node]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, ast.comprehension):
            pending += [part.iter, *part.ifs]
        elif not isinstance(part, _SCOPES):
            pending += ast.iter_child_nodes(part)


def _root(node: ast.AST) -> set[str]:
    while isinstance(node, (ast.Attribute, ast.Subscript)):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()


def _changes(nodes: Sequence[ast.AST]) -> Changes:
    changes = Changes()
    for node in nodes:
        is_stored = not isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if isinstance(node, ast.Name) and is_stored:
            changes.bound.add(node.id)
        elif isinstance(node, (ast.Attribute, ast.Subscript)) and is_stored:
            changes.altered |= _root(node)
        elif isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            changes.bound.add(node.name)
        elif isinstance(node, ast.alias):
            changes.bound.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.AugAssign):
            changes.passed |= _root(node.target)
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in _MUTATORS:
            changes.altered |= _root(node.func)
        if isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call) and not _is_claim(call):
            arguments = (call.func, *call.args, *(each.value for each in call.keywords))
            changes.passed.update(*map(_root, arguments))
    return changes


def _global_names(helper: ast.FunctionDef) -> set[str]:
    return {name for part in ast.walk(helper) if isinstance(part, ast.Global) for name in part.names}


def _local_names(helper: ast.FunctionDef) -> set[str]:
    parts = list(ast.walk(helper))
    parameters = {part.arg for part in parts if isinstance(part, ast.arg)}
    return (parameters | _changes(parts[1:]).bound) - _global_names(helper)


def _parsed(source: str, path: str) -> ast.Module:
    """A claim or an assignment that is not Python is replaced by one that raises when it is reached."""
    lines = io.StringIO(source, newline=None).readlines()
    for _ in range(_MOST_UNREADABLE_LINES):
        try:
            return ast.parse("".join(lines), path)
        except SyntaxError as error:
            first, last = _logical_line(lines, error.lineno or 0)
            error.text = "".join(lines[first:last]) or error.text
            raising = f"{GUARD}.unreadable({slips.unreadable(error)!r})"
            text = "".join(lines[first:last])
            if GUARD in text or ";" in re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", text):
                raise
            if claim := re.match(rf"([ \t]*\w+\.(?:{'|'.join(STATING)})\()\s*(f?([\"']).*?\3)\s*,", text):
                stand_in = f"{claim[1]}{claim[2]}, {raising})"
            elif assignment := re.match(r"([ \t]*)(\w+(?:\s*,\s*\w+)*)\s*[-+*/]?=(?!=)", text):
                targets = (name for name in re.findall(r"\w+", assignment[2]) if not keyword.iskeyword(name))
                stand_in = assignment[1] + "".join(f"{name} = " for name in targets) + raising
            else:
                raise
            lines[first:last] = [stand_in + "\n", *["\n"] * (last - first - 1)]
    return ast.parse("".join(lines), path)


def _logical_line(lines: list[str], line: int) -> tuple[int, int]:
    """The slice of `lines` with the whole statement on a line, or an empty one if a bracket is left open."""
    first = None
    layout = (tokenize.NL, tokenize.COMMENT, tokenize.INDENT, tokenize.DEDENT)
    with suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO("".join(lines)).readline):
            if first is None and token.type not in layout:
                first = token.start[0]
            if token.type == tokenize.NEWLINE and first is not None:
                if first <= line <= token.start[0]:
                    return first - 1, token.start[0]
                first = None
    return 0, 0
