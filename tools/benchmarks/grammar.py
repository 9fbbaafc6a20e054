"""How long `fstsel grammar test` takes after an edit to a grammar of 5,000 rewrites, from start to exit."""

import random
import re
import statistics
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fstsel.authoring.scaffold import TEMPLATE

SCRIPT = Path(__file__).parents[2] / "voices" / "lj" / "script.txt"
REWRITES, CASES, RUNS = 5_000, 300, 3


def write_grammar(folder: Path, spoken_form: str) -> None:
    draw = random.Random(0)
    words = sorted(set(re.findall(r"\b[a-z]{5,}\b", SCRIPT.read_text(encoding="utf-8"))))
    names: dict[str, str] = {}
    while len(names) < REWRITES:
        names["".join(draw.choices(string.ascii_uppercase, k=draw.randint(3, 6)))] = " ".join(draw.sample(words, 2))
    rows = (f"{code}\t{spoken_form.format(name=name, title=name.title())}\n" for code, name in names.items())
    (folder / "rewrites.tsv").write_text("".join(rows))
    cases = (
        f"The 8:15 to {code} leaves from platform 4.\tthe eight fifteen to {names[code]} leaves from platform four\n"
        for code in draw.sample(sorted(names), CASES)
    )
    (folder / "cases.tsv").write_text("".join(cases))


def seconds_to_test(folder: Path, new_row: str = "") -> float:
    with (folder / "rewrites.tsv").open("a") as table:
        table.write(new_row)
    start = time.perf_counter()
    result = subprocess.run([sys.executable, "-m", "fstsel", "grammar", "test", folder], capture_output=True, text=True)
    if result.returncode:
        raise SystemExit(result.stdout[-1000:] + result.stderr)
    return time.perf_counter() - start


def measure(name: str, spoken_form: str, with_program: bool) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        write_grammar(folder, spoken_form)
        if with_program:
            (folder / "grammar.py").write_bytes((TEMPLATE / "grammar.py").read_bytes())
        seconds_to_test(folder)  # the language's grammar may need compiling
        edited = statistics.median(seconds_to_test(folder, f"NEW{run}\tnew row\n") for run in range(RUNS))
        print(f"| {name} | {edited:.1f} s | {seconds_to_test(folder):.1f} s |", flush=True)


def main() -> None:
    print(f"| {REWRITES:,} rewrites, {CASES} cases | after an edit | unchanged |\n|---|---|---|")
    measure("a table", "{name}", with_program=False)
    measure("a table with capitals in its spoken text, and a `grammar.py`", "{title}", with_program=True)


if __name__ == "__main__":
    main()
