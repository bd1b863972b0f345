"""Read paper.toml, and refuse whatever it cannot mean."""

import codecs
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import MISSING, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from sigmacheck._paper_folder import MANIFEST
from sigmacheck.paper.outline import Caveat, Conclusion, Highlight, Paper, Section

LARGEST_FILE = 10_000_000
LONGEST_RANGE = 10_000

_RANGE = re.compile(r"(.*?)([0-9]{1,9})[-–]\1([0-9]{1,9})")
_TABLES = {"sections": Section, "conclusions": Conclusion, "findings": Highlight, "warnings": Caveat}


def read(folder: Path) -> Paper:
    path = folder / MANIFEST
    contents = read_toml(path)
    try:
        paper = _built(Paper, contents, "", folder=folder.resolve())
        _check(paper)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    return paper


def read_toml(path: Path) -> dict[str, Any]:
    if path.stat().st_size > LARGEST_FILE:
        raise ValueError(f"{path}: the file may have at most {LARGEST_FILE // 10**6} MB")
    data = path.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(re.sub("\r+\n?", "\n", data.decode("utf-16" if is_wide else "utf-8-sig")))
    except UnicodeDecodeError as error:
        raise ValueError(f"{path}: this is not UTF-8; save the file as UTF-8") from error
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = "; write LaTeX between single quotes" * ("Unescaped" in str(error))
        raise ValueError(f"{path}: {error}{hint}") from error


def require_known(paper: Paper, parts: Mapping[str, Iterable[str]]) -> None:
    """Refuse a manifest that names a claim which does not exist. `parts` has those of every stated id."""
    named = [
        *(id for section in paper.sections for id in section.text),
        *(id for conclusion in paper.conclusions for id in conclusion.claims),
        *(id for finding in paper.findings for id in (*finding.errata, *finding.mended)),
        *(id for warning in paper.warnings for id in warning.about),
    ]
    for name in named:
        id, _, part = name.partition("#")
        if not (id in paper.displays if id not in parts else not part or part in parts[id]):
            raise ValueError(f"{MANIFEST} names {name}, which no script states{_hint(id, parts)}")


def _built(kind: type, table: Any, place: str, **known: Any) -> Any:
    """The dataclass `kind`, with the fields that `table` gives."""
    if not isinstance(table, dict):
        raise ValueError(f"{place}expected a table, not {table!r}")
    allowed = {each.name: each for each in fields(kind) if each.name not in known}
    for key in table:
        if key not in allowed:
            raise ValueError(f"{place}unknown key {key}{_hint(key, allowed)}")
    for key, each in allowed.items():
        if key in table:
            known[key] = _value(key, each.type, table[key], place, known.get("folder"))
        elif each.default is MISSING and each.default_factory is MISSING:
            raise ValueError(f"{place}{key} is missing")
    return kind(**known)


def _value(key: str, kind: Any, value: Any, place: str, folder: Path | None) -> Any:
    if key in _TABLES:
        if not isinstance(value, list):
            raise ValueError(f"{key} is a list of tables: begin each with [[{key}]]")
        return tuple(_built(_TABLES[key], each, f"entry {n} of {key}: ") for n, each in enumerate(value, 1))
    if kind == tuple[str, ...]:
        return _ids(value, f"{place}{key}")
    if kind == Mapping[str, str]:
        if not (isinstance(value, dict) and all(isinstance(each, str) for each in value.values())):
            raise ValueError(f"{key} is a table of strings; put quotes round a key that has a dot")
        return value
    if kind is bool:
        if not isinstance(value, bool):
            raise ValueError(f"{key} is true or false, not {value!r}")
        return value
    if not isinstance(value, str):
        raise ValueError(f"{place}{key} must stand between quotes, and {value!r} does not")
    return folder / value if key == "tex" and folder else " ".join(value.split())


def _ids(value: Any, place: str) -> tuple[str, ...]:
    """A list holds ids as they are. A string holds them between spaces or commas, and ranges: 6.3-6.9."""
    if isinstance(value, list) and all(isinstance(each, str) for each in value):
        return tuple(value)
    if not isinstance(value, str):
        raise ValueError(f'{place} holds ids between quotes, such as "1.2-1.5 1.9", not {value!r}')
    ids: list[str] = []
    for word in value.replace(",", " ").split():
        if not (span := _RANGE.fullmatch(word)):
            ids.append(word)
        elif not 0 <= int(span[3]) - int(span[2]) < LONGEST_RANGE:
            raise ValueError(f"{place}: the range {word} must run forwards, over at most {LONGEST_RANGE} ids")
        else:
            ids += [f"{span[1]}{k:0{len(span[2])}}" for k in range(int(span[2]), int(span[3]) + 1)]
    return tuple(ids)


def _check(paper: Paper) -> None:
    if not paper.displays:
        raise ValueError('no section lists a display, as in displays = "1.1-1.4"')
    if paper.tex and not paper.tex.is_file():
        raise ValueError(f"tex names {paper.tex}, which is not a file")
    listed = [id for section in paper.sections for id in (*section.displays, *section.text)]
    for noun, names in ("the id", listed), ("the section", [section.number for section in paper.sections]):
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise ValueError(f"{noun} {twice[0]} is listed twice")
    for number, id in paper.also.items():
        if id not in paper.displays or number in listed:
            raise ValueError(f"also must lead from a new number to a display, not from {number} to {id}")
    for conclusion in paper.conclusions:
        if not conclusion.claims:
            raise ValueError(f"the conclusion {conclusion.text!r} names no claim that could decide it")
    for finding in paper.findings:
        if not finding.errata + finding.mended:
            raise ValueError(f"the finding {finding.title!r} names no claim that could bear it out")


def _hint(word: str, choices: Iterable[str]) -> str:
    return "".join(f"; did you mean {each}?" for each in get_close_matches(word, set(choices) - {word}, 1))
