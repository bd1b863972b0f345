"""Write a ledger and its plots."""

import base64
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

from sigmacheck._atomic import replace_bytes
from sigmacheck.check.ledger import Ledger
from sigmacheck.report.comparisons import comparison_pictures
from sigmacheck.report.memory import Memory


def prepare(files: Mapping[str, Path | None], plot_folder: Path | None) -> None:
    """Refuse a place that cannot be written, before the run and not after it. `files` is by option."""
    named = {option: path for option, path in files.items() if path is not None}
    for option, path in named.items():
        if path.is_dir():
            raise ValueError(f"{option} needs a file, and {path} is a folder")
        if path.suffix == ".py":
            raise ValueError(f"{option} names the file to write, and {path} looks like a script")
    if len({path.resolve() for path in named.values()}) < len(named):
        raise ValueError(f"{' and '.join(named)} name the same file")
    places = [(path.parent, path) for path in named.values()]
    places += [(plot_folder, plot_folder)] if plot_folder else []
    for folder, target in places:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"cannot make the folder {folder}: {error.strerror}") from error
        if not os.access(folder, os.W_OK) and not os.access(target, os.W_OK):
            raise ValueError(f"cannot write in {folder}")


def write_ledger(ledger: Ledger, path: Path) -> None:
    replace_text(path, json.dumps(ledger.as_json(), indent=2) + "\n")


def replace_text(path: Path, text: str) -> None:
    replace_bytes(path, text.encode(errors="backslashreplace"))


def write_plots(ledger: Ledger, folder: Path, memory: Memory | None = None) -> list[Path]:
    paths: list[Path] = []
    for id, picture in comparison_pictures(ledger, memory or Memory()):
        name = re.sub(r"[^\w.]+", "_", id).lstrip(".")
        while (path := folder / f"{name}.png") in paths:
            name += "_"
        replace_bytes(path, base64.b64decode(picture))
        paths.append(path)
    return paths
