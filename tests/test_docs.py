"""Runs the examples of the docs as they are written, a page in order in one empty folder.

A fenced block whose opening line has `file=PATH` is saved there. Otherwise `sh` and `python` blocks are run and must
succeed, unless marked `skip`, and an `output` block is what the block before it must print.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = ["docs/eval.md", "docs/methods.md", "docs/prosody.md", "docs/python.md", "docs/timings.md", "docs/tutorial.md"]
FENCE = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# The command is this interpreter's, whatever else is on the path.
SHELL_START = 'fstsel() { "$PYTHON" -m fstsel "$@"; }\n'


@dataclass(frozen=True)
class Block:
    line: int
    language: str
    marks: dict
    text: str


def blocks_of(page):
    for match in FENCE.finditer(page):
        marks = dict(mark.partition("=")[::2] for mark in match[2].split())
        yield Block(page.count("\n", 0, match.start()) + 1, match[1], marks, match[3])


def printed_by(block, folder):
    command = ["sh", "-ec", SHELL_START + block.text] if block.language == "sh" else [sys.executable, "-c", block.text]
    environment = os.environ | {"PYTHON": sys.executable}
    done = subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, f"the block at line {block.line} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def run_page(page, folder):
    printed = None
    for block in blocks_of(page):
        if "file" in block.marks:
            (folder / block.marks["file"]).write_text(block.text, encoding="utf-8")
        elif block.language == "output":
            assert printed == block.text, f"the output at line {block.line} differs"
        elif block.language in ("sh", "python") and "skip" not in block.marks:
            printed = printed_by(block, folder)
    assert printed is not None, "the page has nothing to run"


@pytest.mark.parametrize("page", PAGES)
def test_a_page_works_as_written(page, tmp_path):
    run_page((ROOT / page).read_text(encoding="utf-8"), tmp_path)


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```sh\nfalse\ntrue\n```", "line 1 failed"),
        ("```python\nprint(1)\n```\n```output\n2\n```", "line 4 differs"),
        ("```sh skip\ntrue\n```", "nothing to run"),
    ],
)
def test_a_wrong_page_fails(page, complaint, tmp_path):
    with pytest.raises(AssertionError, match=complaint):
        run_page(page, tmp_path)
