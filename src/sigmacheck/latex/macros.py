r"""Follow a document's inputs and expand its own macros, without running TeX."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sigmacheck.latex.groups import Groups
from sigmacheck.latex.sources import TROUBLE, Problem, Source, Token, letters, read_source, tokens_of
from sigmacheck.latex.vocabulary import PHYSICS_COMMANDS

DEEPEST_MACRO = 50
LONGEST_EXPANSION = 50_000
DEEPEST_INPUT = 20
MOST_TOKENS = 5_000_000

_PICTURES = (".pdf_t", ".pdf_tex", ".pstex_t", ".eps_tex", ".pgf", ".tikz", ".bbl")
# A body that draws or computes. What it prints cannot be told, so its name is kept instead.
_TYPESETTING = re.compile(r"\\(.*@.*|if(?!f$).*|[rl]lap|raise|lower|mathpalette|mathchoice|ooalign|csname)$")
_STRUCTURE = {r"\begin", r"\end", r"\[", r"\]", r"\(", r"\)", r"\\", r"\left", r"\right", r"\frac", r"\label"}
_STRUCTURE |= {r"\section", r"\subsection", r"\chapter", r"\input", r"\include", r"\sqrt", r"\par"}


@dataclass(frozen=True)
class Macro:
    """Each parameter is None if it is plain, a list if optional with that default, or what ends it."""

    parameters: tuple[list[Token] | str | None, ...]
    body: list[Token]
    is_starred: bool = False  # whether a star may follow the name


class Unbalanced(Exception):
    pass


def spelled(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


class Expander:
    """The tokens of a whole project, in reading order. `root` is the folder that inputs may not leave."""

    def __init__(self, source: Source, root: Path, problems: list[Problem]) -> None:
        self.packages: set[str] = set()
        self._home, self._root, self._problems = source.path.parent, root.resolve(), problems
        self._macros: dict[str, Macro] = {}
        self._groups = Groups(self._macros)
        self._endless: set[str] = set()
        self._waiting = tokens_of(source)[::-1]
        # Each open file, with the number of tokens that wait behind it.
        self._open = [(source.path.resolve(), 0)]
        self._made = self._total = 0
        self._commands: dict[str, Callable[[Token], None]] = {}
        for names, action in (
            ("newcommand renewcommand providecommand DeclareRobustCommand", self._new_command),
            ("NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand", self._document_command),
            ("def gdef edef xdef", self._def),
            ("let", self._let),
            ("DeclareMathOperator", self._operator),
            ("DeclarePairedDelimiter", self._delimiters),
            ("newenvironment renewenvironment", self._environment),
            ("input include subfile InputIfFileExists import subimport", self._input),
            ("usepackage RequirePackage documentclass LoadClass", self._package),
            ("iffalse", self._skip_branch),
            ("if", self._if),
            ("global", self._global),
            ("endinput", self._end_file),
        ):
            self._commands |= {f"\\{name}": action for name in names.split()}

    def __iter__(self) -> Iterator[Token]:
        for token in self._tokens():
            self._groups.see(token.text)
            yield token

    def _tokens(self) -> Iterator[Token]:
        while self._waiting:
            while len(self._waiting) <= self._open[-1][1]:
                self._open.pop()
            token = self._waiting.pop()
            self._made *= token.depth > 0
            if token.text[0] != "\\":
                yield token
                continue
            try:
                yield from self._command(token)
            except Unbalanced:
                yield self._trouble(token, f"an argument of {token.text} is never closed")

    def _command(self, token: Token) -> Iterator[Token]:
        if token.text in (r"\begin", r"\end"):
            name = spelled(self._argument())
            whole = f"{token.text}{{{name}}}"
            token = token._replace(
                text=whole, end=max(token.end, self._last_end) if token.typed else token.end
            )
            if whole == r"\begin{empheq}":
                self._optional()  # its options name macros without their arguments
            if whole == r"\end{document}":
                self._end_file(token)
        if token.text in self._endless:
            yield token.saying(f"{TROUBLE}the macro {token.text} expands without end")
        elif token.text in self._commands:
            self._groups.is_global |= token.text in (r"\gdef", r"\xdef")
            self._commands[token.text](token)
            self._groups.is_global &= token.text == r"\global"
        elif token.text not in self._macros:
            yield token
        elif token.depth > DEEPEST_MACRO or self._made > LONGEST_EXPANSION:
            self._endless.add(token.text)
            while self._waiting and self._waiting[-1].depth > 1:
                self._waiting.pop()
            yield self._trouble(token, f"the macro {token.text} expands without end")
        else:
            self._expand(token, self._macros[token.text])

    def _trouble(self, token: Token, message: str) -> Token:
        self._report(token, message)
        return token.saying(TROUBLE + message)

    def _report(self, token: Token, message: str) -> None:
        self._problems.append(Problem(token.source.path, token.line, message))

    def _push(self, tokens: list[Token]) -> None:
        self._total += len(tokens)
        if self._total > MOST_TOKENS:
            raise ValueError(f"the document expands to more than the limit of {MOST_TOKENS:,} tokens")
        self._waiting += tokens[::-1]

    def _expand(self, call: Token, macro: Macro) -> None:
        self._last_end = call.end
        if macro.is_starred:
            self._take("*")
        arguments = [self._parameter(each) for each in macro.parameters]
        end = max(call.end, self._last_end) if call.typed else call.end
        made = Token("", call.source, call.start, end, False, call.depth + 1)
        result: list[Token] = []
        body = iter(macro.body)
        for token in body:
            number = next(body, token).text if token.text == "#" else ""
            if number in tuple("123456789") and int(number) <= len(arguments):
                result += [each._replace(depth=made.depth) for each in arguments[int(number) - 1]]
            else:
                result.append(made._replace(text=token.text))
            if len(result) > 10 * LONGEST_EXPANSION:
                break
        self._made += len(result) * (call.depth > 1)
        self._push(result)

    def _parameter(self, kind: list[Token] | str | None) -> list[Token]:
        if isinstance(kind, list):
            given = self._optional()
            return kind if given is None else given
        return self._argument() if kind is None else self._until(kind)

    def _peek(self) -> str:
        """The next token that is not a space."""
        return next((token.text for token in reversed(self._waiting) if token.text != " "), "")

    def _next(self) -> Token:
        while self._waiting and self._waiting[-1].text == " ":
            self._waiting.pop()
        if not self._waiting:
            raise Unbalanced
        first, *others = letters(self._waiting.pop())
        self._waiting += others[::-1]
        self._last_end = first.end
        return first

    def _take(self, text: str) -> bool:
        return self._peek() == text and bool(self._next())

    def _until(self, closer: str) -> list[Token]:
        depth = 0
        for count, token in enumerate(reversed(self._waiting)):
            if token.text == closer and depth == 0:
                inside = [self._waiting.pop() for _ in range(count)]
                self._last_end = self._waiting.pop().end
                return inside
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0 or count > LONGEST_EXPANSION:
                break
        raise Unbalanced

    def _argument(self) -> list[Token]:
        if self._peek() == "}":
            return []
        first = self._next()
        return self._until("}") if first.text == "{" else [first]

    def _optional(self) -> list[Token] | None:
        return self._until("]") if self._take("[") else None

    def _signature(self) -> tuple[list[Token] | None, ...]:
        digits, default = spelled(self._optional() or []), self._optional()
        count = int(digits) if digits in tuple("123456789") else 0
        return (default, *[None] * (count - 1)) if count else ()

    def _define(self, name: str, macro: Macro) -> None:
        self._groups.save(name)
        if any(_TYPESETTING.match(token.text) for token in macro.body):
            self._macros.pop(name, None)
        elif name not in _STRUCTURE and name.startswith("\\"):
            self._macros[name] = macro
            self._endless.discard(name)

    def _new_command(self, call: Token) -> None:
        self._take("*")
        name, macro = spelled(self._argument()), Macro(self._signature(), self._argument())
        exists = name in self._macros or ("physics" in self.packages and name[1:] in PHYSICS_COMMANDS)
        if not (exists and call.text in (r"\newcommand", r"\providecommand")):  # as LaTeX keeps the old one
            self._define(name, macro)

    def _document_command(self, _: Token) -> None:
        name, kinds, body = (
            spelled(self._argument()),
            spelled(self._argument()).replace(" ", ""),
            self._argument(),
        )
        if set(kinds) <= {"m"}:
            self._define(name, Macro((None,) * len(kinds), body))

    def _def(self, _: Token) -> None:
        name, pattern = self._next().text, []
        while (token := self._next()).text != "{":
            pattern.append(token.text)
        body, marks = self._until("}"), re.split(r"#\d", "".join(pattern))
        if not marks[0]:
            self._define(name, Macro(tuple(mark or None for mark in marks[1:]), body))

    def _let(self, _: Token) -> None:
        name = self._next().text
        self._take("=")
        other = self._next()
        if other.text in self._macros:
            self._define(name, self._macros[other.text])
        elif other.text in (r"\relax", r"\undefined"):
            self._groups.save(name)
            self._macros.pop(name, None)
        else:  # the built-in meaning, whatever that name is given later
            self._define(name, Macro((), [other.saying(other.text + " " * other.text[1:].isalpha())]))

    def _operator(self, call: Token) -> None:
        self._take("*")
        name, body = spelled(self._argument()), self._argument()
        self._define(name, Macro((), [*map(call.saying, (r"\operatorname", "{")), *body, call.saying("}")]))

    def _delimiters(self, call: Token) -> None:
        name, left, right = spelled(self._argument()), self._argument(), self._argument()
        body = [call.saying(r"\left"), *left, *map(call.saying, ("#", "2", r"\right")), *right]
        self._define(name, Macro(([], None), body, is_starred=True))

    def _environment(self, _: Token) -> None:
        """Only one that opens mathematics matters. Any other stays what it is: a block of prose."""
        self._take("*")
        name, parameters = spelled(self._argument()), self._signature()
        opening, closing = self._argument(), self._argument()
        if re.search(
            r"\\begin\{(equation|align|eqnarray|gather|multline|array|.?matrix)|\\\[", spelled(opening)
        ):
            self._macros[rf"\begin{{{name}}}"] = Macro(parameters, opening)
            self._macros[rf"\end{{{name}}}"] = Macro((), closing)

    def _global(self, _: Token) -> None:
        self._groups.is_global = self._peek() in self._commands

    def _if(self, call: Token) -> None:
        r"""\if0 compares 0 with what follows it, and is a common way to hide text."""
        if self._take("0") and self._peek() != "0":
            self._skip_branch(call)

    def _skip_branch(self, _: Token) -> None:
        depth = 1
        while depth and len(self._waiting) > self._open[-1][1]:
            text = self._waiting.pop().text
            depth += bool(re.match(r"\\if(?!f$|thenelse)", text)) - (text == r"\fi")
            depth -= text == r"\else" and depth == 1

    def _end_file(self, _: Token) -> None:
        del self._waiting[self._open[-1][1] :]

    def _input(self, call: Token) -> None:
        self._take("*")
        if self._peek() == "{":
            name = spelled(self._argument())
        else:
            self._waiting.append(self._next())
            name = ""
            while self._waiting and re.fullmatch(r"[\w./-]+", self._waiting[-1].text):
                name += self._waiting.pop().text
        if call.text.endswith("import"):
            name = str(Path(name, spelled(self._argument())))
        name = re.sub(r"\\[a-zA-Z]+", self._meaning, name).strip('"')
        is_needed = call.text != r"\InputIfFileExists" and not name.endswith(_PICTURES)
        if not self._follow(call, [f"{name}.tex", name]) and is_needed:
            self._report(call, f"the input {name} was not found, so its displays are not checked")

    def _meaning(self, command: re.Match[str]) -> str:
        return spelled(self._macros[command[0]].body) if command[0] in self._macros else command[0]

    def _package(self, call: Token) -> None:
        self._optional()
        suffix = ".cls" if call.text.lower().endswith("class") else ".sty"
        for name in reversed([each.strip() for each in spelled(self._argument()).split(",")]):
            if name not in self.packages:
                self.packages.add(name)
                self._follow(call, [name + suffix])

    def _follow(self, call: Token, names: list[str]) -> bool:
        """False if there is no such file. TeX looks beside the main file, and subfiles beside themselves."""
        self._push([])  # which refuses a document that has grown past the limit
        is_outside = False
        for path in (folder / name for folder in (self._home, call.source.path.parent) for name in names):
            try:
                place = path.resolve()
                is_outside |= not place.is_relative_to(self._root)
                if place.is_relative_to(self._root) and place.is_file():
                    self._enter(call, path, place)
                    return True
            except (OSError, ValueError, RuntimeError) as error:
                self._report(call, f"the input {names[-1]} cannot be read: {error}")
                return True
        if is_outside:
            self._report(call, f"{names[-1]} lies outside {self._root}: name a wider folder with --root")
        return is_outside

    def _enter(self, call: Token, path: Path, place: Path) -> None:
        if any(place == other for other, _ in self._open):
            self._report(call, f"{path.name} inputs itself, and is read only once")
        elif len(self._open) > DEEPEST_INPUT:
            self._report(call, f"inputs are nested more than {DEEPEST_INPUT} deep at {path.name}")
        else:
            tokens = tokens_of(read_source(path, self._problems))
            self._open.append((place, len(self._waiting)))
            self._waiting += tokens[::-1]
            self._total += len(tokens)
