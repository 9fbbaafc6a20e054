import re

import pytest

from fstsel.cli.main import COMMANDS


@pytest.mark.parametrize("asked", ["--help", "help"])
def test_the_help_lists_every_command_once_with_say_first(run, asked):
    status, printed, _ = run(asked)
    listed = re.findall(r"^  ([a-z]+)  ", printed, re.MULTILINE)
    assert (status, listed[0], sorted(listed)) == (0, "say", sorted(COMMANDS))
    assert max(map(len, printed.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["normalise", "4"], "did you mean `normalize`?"),
        (["Hello there."], "put `say` before it"),
        (["say", "Hello.", "--bogus"], "see `fstsel say --help`"),
        (["voice", "list", "--bogus"], "see `fstsel voice list --help`"),
    ],
)
def test_wrong_usage_points_to_the_remedy(fails, arguments, hint):
    assert hint in fails(*arguments, status=2)
