"""The `sigmacheck` command."""

import argparse
import gc
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

import sigmacheck
from sigmacheck._escapes import escaped, escaping_output
from sigmacheck.cli import convert, derive, levels, matfun, new, run, show, verify

__all__ = ["main"]

_LONG_OPTION = re.compile(r"--[a-z][-a-z]*")
_NEGATIVE_NUMBER = re.compile(r"-\.?[0-9]")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {escaped(message)} (see --help)\n")


class _Version(argparse.Action):
    """argparse's own action needs the version at once, and to look it up would slow every command."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        print(f"sigmacheck {sigmacheck.__version__}")
        parser.exit()


def _process() -> int:
    """`main` for a process of its own, where the collector would mostly walk sympy's lasting objects."""
    gc.set_threshold(200_000)
    status = main()
    gc.freeze()
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Returns 1 if a claim or a comparison does not pass, 2 on bad input, and otherwise 0."""
    parser = _Parser(prog="sigmacheck", description="Check a derivation equation by equation.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for module in (verify, show, convert, derive, new, run, levels, matfun):
        module.register(commands)
    options = parser.parse_args(_negatives_joined(sys.argv[1:] if arguments is None else arguments))
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Greek letter must not stop a legacy terminal
    try:
        with escaping_output():
            return int(options.run(options))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, OSError) as error:
        print(f"sigmacheck: {escaped(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("sigmacheck: interrupted", file=sys.stderr)
        return 130


def _negatives_joined(arguments: Sequence[str]) -> list[str]:
    """`--mu -1e-3` as `--mu=-1e-3`, since argparse would take that number for an option."""
    joined: list[str] = []
    for word in arguments:
        if (
            joined
            and "--" not in joined
            and _LONG_OPTION.fullmatch(joined[-1])
            and _NEGATIVE_NUMBER.match(word)
        ):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
