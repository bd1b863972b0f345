"""The templates, in which everything is escaped unless this package made it."""

import re
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup, escape

# An index such as that of R_AA, or a power such as that of 2^(I(I+1)).
_SCRIPT = re.compile(
    r"(?<=[^\W\d_])(?<!\w\w)_([A-Za-z]{1,2})(?![A-Za-z0-9_])|(?<=\S)\^(?:\(((?:[^()]|\([^()]*\))*)\)|(\w)\b)"
)


def _with_scripts(text: str) -> Markup:
    """A note, with its indices and powers set low and high."""
    parts, done = [], 0
    for found in _SCRIPT.finditer(text):
        tag, inner = ("sub", found[1]) if found[1] else ("sup", found[2] or found[3] or "")
        parts += [
            escape(text[done : found.start()]),
            Markup("<{0}>{1}</{0}>").format(tag, _with_scripts(inner)),
        ]
        done = found.end()
    return Markup().join([*parts, text[done:]])


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__ or ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["display_id"] = lambda name: name.partition("#")[0]
    environment.filters["with_scripts"] = _with_scripts
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)
