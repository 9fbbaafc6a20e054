"""fstsel voice script"""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from fstsel.cli.options import positive
from fstsel.errors import TextError
from fstsel.system.files import write_text

if TYPE_CHECKING:
    from fstsel.building.scripts.covering import Line


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pool",
        type=Path,
        nargs="?",
        metavar="POOL",
        help="a file with a sentence a line, or a folder of .txt files (default: fstsel's own English script)",
    )
    parser.add_argument(
        "--grammar", action="append", default=[], metavar="DIR", help="cover this grammar's prompts; repeatable"
    )
    parser.add_argument(
        "--unit",
        choices=("diphone", "sandwich"),
        default="diphone",
        help="what to cover of the pool (default: diphone)",
    )
    parser.add_argument("--hours", type=positive(float), help="about how long the script takes to read")
    parser.add_argument("-o", "--output", metavar="FILE", help="write the script here (default: standard output)")
    parser.set_defaults(run=write_script, usage_error=parser.error)


def _read_pool(path: Path, unit: str) -> list["Line"]:
    from fstsel.building.scripts.covering import pool_texts, read_pool

    pool = read_pool(pool_texts(path), unit)
    if not pool:
        raise TextError(f"{path} has no sentences; write one a line")
    return pool


def _domain_script(grammars: list[str], hours: float | None, repeat: bool) -> tuple[list["Line"], str]:
    from fstsel.building.scripts.covering import choose_script
    from fstsel.building.scripts.domain import Domain, domain_report
    from fstsel.text.normalization.user_grammar import UserGrammar

    domain = Domain([UserGrammar(grammar) for grammar in grammars])
    pool = domain.pool()
    script = choose_script(pool, hours, repeat)
    return script, domain_report(script, pool, domain.fresh_sample())


def _covering_script(options: argparse.Namespace) -> tuple[list[str], list[str]]:
    """The script's lines, and reports of what they cover."""
    from fstsel.building.scripts.covering import complete_script, coverage_report, read_pool

    pool = [] if options.pool is None else _read_pool(options.pool, options.unit)
    script: list[Line] = []
    reports = []
    if options.grammar:
        script, report = _domain_script(options.grammar, options.hours, repeat=not pool)
        reports.append(report)
    if pool:
        begun = read_pool([line.text for line in script], options.unit) if script else []
        added = complete_script(begun, pool, options.hours)
        script += added
        reports.append(coverage_report(added, pool, begun, options.unit))
    return [line.text for line in script], reports


def write_script(options: argparse.Namespace) -> None:
    from fstsel.building.scripts.shipped import english_script

    if options.pool is None and options.unit != "diphone":
        options.usage_error("--unit needs a POOL" + "; a grammar is covered by its word pairs" * bool(options.grammar))
    if options.pool is None and not options.grammar:
        lines = english_script(options.hours)
        reports = [f"{len(lines):,} lines of fstsel's English script"]
    else:
        lines, reports = _covering_script(options)
    text = "".join(f"{line}\n" for line in lines)
    if options.output in (None, "-"):
        print(text, end="")
    else:
        write_text(options.output, text)
    print(*reports, sep="\n", file=sys.stderr)
