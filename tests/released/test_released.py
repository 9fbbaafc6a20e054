"""Each text file here lists what one release offered. Later versions may add to that, and never take away."""

from collections import defaultdict
from pathlib import Path

import pytest
from promises import calls, promises

from fstsel.cli.main import parser_for

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))
REQUIRED = " is required"


@pytest.fixture(scope="module")
def offered():
    return promises()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return set(request.param.read_text("utf-8").splitlines())


def test_all_that_was_released_is_still_offered(released, offered):
    assert sorted(line for line in released - offered if not line.endswith(REQUIRED)) == []


def test_a_released_command_requires_nothing_new(released, offered):
    new = (line.removesuffix(REQUIRED) for line in offered - released if line.endswith(REQUIRED))
    assert [line for line in new if line.rpartition(" ")[0] in released] == []


def test_an_abbreviation_of_a_released_flag_keeps_its_meaning(released):
    flags = defaultdict(set)
    for command, _, flag in (line.partition(" --") for line in released if line.startswith("fstsel ")):
        flags[command] |= {f"--{flag.split()[0]}", "--help"} if flag else set()
    for command, own in ((command, own) for command, own in flags.items() if own and command != "fstsel"):
        parser = parser_for(command.split()[1])
        for word in command.split()[1:]:
            parser = parser._subparsers._group_actions[0].choices[word]
        for flag, short in ((each, each[:end]) for each in own for end in range(3, len(each))):
            if sum(other.startswith(short) for other in own) == 1:
                assert [match[1] for match in parser._get_option_tuples(short)] == [flag], command


@pytest.mark.parametrize(
    ("later", "is_kept"),
    [
        (lambda text, n=1, more=0, *, strict=False, other=0: None, True),
        (lambda text="", n=1, strict=False: None, True),
        (lambda text, n=1: None, False),
        (lambda text, n=2, *, strict=False: None, False),
        (lambda words, n=1, *, strict=False: None, False),
        (lambda text, more=0, n=1, *, strict=False: None, False),
        (lambda text, n=1, *, strict=False, needed: None, False),
    ],
)
def test_only_a_signature_that_could_break_a_caller_loses_a_promise(later, is_kept):
    assert (set(calls("f", lambda text, n=1, *, strict=False: None)) <= set(calls("f", later))) == is_kept
