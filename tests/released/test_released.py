"""Each text file here lists what one release offered. Later versions may add to that, and never take away."""

from pathlib import Path

import pytest
from promises import calls, promises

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
