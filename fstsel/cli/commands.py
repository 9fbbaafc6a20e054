"""A command's one line of help, shown in the list of commands and at the top of its own help."""

import argparse
from typing import Any


def sentence(summary: str) -> str:
    return summary[0].upper() + summary[1:] + "."


def add_command(commands: Any, name: str, summary: str, *aliases: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name, aliases=aliases, help=summary, description=sentence(summary)
    )
    return parser
