"""Runs the examples of the docs as they are written, a page in order in one empty folder, and follows the links.

`sh` and `python` blocks are run and must succeed, and an `output` block is what the block before it must print. Blocks
that install something or run a program of tools/ are not run. A block's opening line may have these marks:

    file=PATH      save it there, and do not run it
    given=A,B      make these inputs first: see docs_inputs.py
    needs=NAME     skip the rest of the page without this program or, in Python, this module
    findings       it may exit with 1, as a check that finds something does
    skip=REASON    one of REASONS. Its `fstsel` commands must still parse
    fragment       it is part of a file, so it need only compile
"""

import contextlib
import os
import re
import runpy
import shlex
import shutil
import site
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest
from docs_inputs import make_input

from fstsel.cli.main import parser_for

ROOT = Path(__file__).parent.parent
INDEX = ROOT / "docs" / "README.md"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
FENCE = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
REASONS = {"download", "cluster", "server", "minutes", "listeners"}
NEVER_RUN = re.compile(r"pip install|apt-get|micromamba|git clone|\bpytest( -q)?$|\btools[/.]", re.MULTILINE)
# The commands are this interpreter's, whatever else is on the path.
SHELL_START = 'python() { "$PYTHON" "$@"; }\nfstsel() { python -m fstsel "$@"; }\n'


@dataclass(frozen=True)
class Block:
    line: int
    language: str
    marks: dict
    text: str

    @property
    def is_run(self):
        is_marked = self.marks.keys() & {"file", "skip", "fragment"}
        return self.language in ("sh", "python") and not is_marked and not NEVER_RUN.search(self.text)


def text_of(path):
    return path.read_text(encoding="utf-8")


def blocks_of(page):
    for match in FENCE.finditer(page):
        marks = dict(mark.partition("=")[::2] for mark in match[3].split())
        yield Block(page.count("\n", 0, match.start()) + 1, match[2], marks, textwrap.dedent(match[4]))


def printed_by(block, folder):
    command = ["sh", "-ec", SHELL_START + block.text] if block.language == "sh" else [sys.executable, "-c", block.text]
    players = folder / ".players"  # an example that plays must not sound during the tests
    players.mkdir(exist_ok=True)
    (players / "paplay").write_text("#!/bin/sh\nexec cat > /dev/null\n")
    (players / "paplay").chmod(0o755)
    environment = os.environ | {"PYTHON": sys.executable, "PATH": f"{players}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"
    )
    has_findings = "findings" in block.marks and done.returncode == 1 and not re.search("fstsel: |Trace", done.stderr)
    assert done.returncode == 0 or has_findings, f"the block at line {block.line} failed:\n{done.stdout}{done.stderr}"
    return done.stdout


def run_page(page, folder, fixture=None):
    printed = None
    for block in blocks_of(page):
        if needed := block.marks.get("needs"):
            if block.language == "python":
                pytest.importorskip(needed)
            elif not shutil.which(needed):
                pytest.skip(f"{needed} is not installed")
        for name in filter(None, block.marks.get("given", "").split(",")):
            make_input(folder / name, fixture)
        if "file" in block.marks:
            (folder / block.marks["file"]).parent.mkdir(exist_ok=True)
            (folder / block.marks["file"]).write_text(block.text, encoding="utf-8")
        elif block.language == "output":
            assert printed == block.text, f"the output at line {block.line} differs"
        elif block.is_run:
            printed = printed_by(block, folder)


def check_unrun(page):
    for block in blocks_of(page):
        assert block.language not in ("console", "bash", "shell", "py"), f"line {block.line}: write sh or python"
        assert block.marks.get("skip", "server") in REASONS, f"line {block.line}: skip needs a reason"
        if block.language == "python":
            compile(block.text, f"the block at line {block.line}", "exec")
        elif block.language == "sh" and not block.is_run:
            for command in re.findall(r"^fstsel (.*)", block.text, re.MULTILINE):
                arguments = shlex.split(command, comments=True)
                with contextlib.suppress(SystemExit):
                    parser_for(arguments[0]).parse_args(arguments)
                    continue
                raise AssertionError(f"line {block.line}: `fstsel {command}` does not parse")


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(path):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", text_of(path)))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose) if "://" not in link]


def dead_links(path):
    for link in links_of(path):
        file, _, anchor = link.partition("#")
        target = path.parent / file if file else path
        if not target.exists() or (anchor and anchor not in anchors_of(text_of(target))):
            yield link


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


@each([page for page in PAGES if any(block.is_run for block in blocks_of(text_of(page)))])
def test_a_page_works_as_written(page, tmp_path, request, shipped_default):
    run_page(text_of(page), tmp_path, request.getfixturevalue)


@each(PAGES)
def test_the_examples_that_are_not_run_still_parse(page):
    check_unrun(text_of(page))


@each([*PAGES, *ROOT.glob("voices/*/README.md")])
def test_links_and_named_source_files_exist(page):
    assert not list(dead_links(page))
    named = re.findall(r"(?<![\w/.(])(?:fstsel|tools|tests|grammars)/[\w/]+\.[a-z]\w*", text_of(page))
    named += [module.replace(".", "/") + ".py" for module in re.findall(r"\btools\.\w+\.\w+", text_of(page))]
    assert not [name for name in named if not (ROOT / name).exists()]


def test_the_index_leads_to_every_page_in_every_folder():
    listed = {(INDEX.parent / link.partition("#")[0]).resolve() for link in links_of(INDEX)}
    pages = {page.resolve() for page in PAGES if INDEX.parent in page.parents and page != INDEX}
    assert len({page.parent for page in pages}) > 1
    assert not pages - listed


def test_the_command_reference_is_what_the_parsers_give():
    generator = runpy.run_path(str(ROOT / "tools" / "release" / "command_reference.py"))
    assert text_of(generator["PAGE"]) == generator["reference"](), "run python -m tools.release.command_reference"


def test_the_readmes_python_works_in_a_clone_that_is_not_the_installed_package(tmp_path, shipped_default):
    for folder in ("fstsel", "grammars", "voices"):
        (tmp_path / folder).symlink_to(ROOT.resolve() / folder)
    example = next(block for block in blocks_of(text_of(ROOT / "README.md")) if block.language == "python")
    # Without `site`, an editable install's own mapping of fstsel.grammars is not loaded.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(site.getsitepackages())}
    subprocess.run([sys.executable, "-S", "-c", example.text], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "gate.wav").stat().st_size > 22050


@pytest.mark.parametrize(
    ("page", "complaint"),
    [
        ("```sh\nfalse\ntrue\n```", "line 1 failed"),
        ("1. A step.\n\n   ```sh\n   false\n   ```", "line 3 failed"),
        ("```python findings\n1 / 0\n```", "line 1 failed"),
        ("```python\nprint(1)\n```\n```output\n2\n```", "line 4 differs"),
        ("```sh skip\ntrue\n```", "needs a reason"),
        ("```sh skip=minutes\nfstsel voice tune lj --fast\n```", "does not parse"),
    ],
)
def test_a_wrong_page_fails(page, complaint, tmp_path):
    with pytest.raises(AssertionError, match=complaint):
        check_unrun(page)
        run_page(page, tmp_path)


def test_dead_links_are_found(tmp_path):
    (tmp_path / "a.md").write_text("# It's `a.py`\n[1](#its-apy) [2](a.md#gone) [3](b.md) [4](a.md) `[5](c.md)`")
    assert list(dead_links(tmp_path / "a.md")) == ["a.md#gone", "b.md"]
