"""Writes docs/reference/commands.md from the commands' parsers."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from fstsel.cli.main import COMMANDS, parser_for

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "commands.md"
INTRODUCTION = """# Commands

`python -m tools.release.command_reference` writes this page from the parsers; `fstsel COMMAND --help` prints the same.

Results go to standard output, and progress and warnings to standard error. The exit status is 0 for success, 1 for a
failed job or check, and 2 for wrong usage.
"""


def _subcommands(parser: argparse.ArgumentParser) -> dict[str, argparse.ArgumentParser]:
    return next((each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction)), {})


def _row(action: argparse.Action) -> str:
    value = action.metavar or ("|".join(map(str, action.choices)) if action.choices else action.dest.upper())
    value = {0: "", "?": f"[{value}]", "*": f"[{value} ...]", "+": f"{value} ..."}.get(action.nargs, value)
    form = f"{', '.join(action.option_strings)} {value}".strip()
    meaning = (action.help or "") % vars(action) + " (required)" * bool(action.required and action.option_strings)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in (f"`{form}`", meaning)) + " |"


def _sections(parser: argparse.ArgumentParser) -> Iterator[str]:
    yield f"{'#' * len(parser.prog.split())} {parser.prog}"
    yield from filter(None, (parser.description, parser.epilog))
    hidden = (argparse._HelpAction, argparse._SubParsersAction)
    if rows := [_row(action) for action in parser._actions if not isinstance(action, hidden)]:
        yield "\n".join(["| argument | meaning |", "|---|---|", *rows])
    for subcommand in dict.fromkeys(_subcommands(parser).values()):  # an alias repeats its parser
        yield from _sections(subcommand)


def reference() -> str:
    parsers = (_subcommands(parser_for(name))[name] for name in COMMANDS)
    return INTRODUCTION + "".join(f"\n{section}\n" for parser in parsers for section in _sections(parser))


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
