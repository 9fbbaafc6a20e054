"""Time and memory of `fstsel say` on texts of growing length. Memory leaves out mapped files, such as the audio."""

import itertools
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "voices" / "lj" / "script.txt"


def measure(name: str, text: str, jobs: int = 1) -> None:
    flags = ["-j", str(jobs)]
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        start, peak = time.perf_counter(), 0
        with subprocess.Popen(
            [sys.executable, "-m", "fstsel", "say", "-f", file.name, "-o", "/dev/null", *flags]
        ) as process:
            while process.poll() is None:
                if found := re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text()):
                    peak = max(peak, int(found[1]))
                time.sleep(0.005)
        if process.returncode:
            raise SystemExit(f"speaking {name} failed")
    print(f"| {name} | {time.perf_counter() - start:.1f} s | {peak / 1000:.0f} MB |", flush=True)


def main() -> None:
    words = re.findall(r"[a-z']+", SCRIPT.read_text(encoding="utf-8").lower())[::-1]
    print("| text | time | peak memory |\n|---|---|---|")
    measure("one sentence", "The 8:15 train to Boston leaves from platform 4.")
    measure("a book: three hours of speech", SCRIPT.read_text(encoding="utf-8"))
    measure("the same on two cores", SCRIPT.read_text(encoding="utf-8"), 2)
    for count in (5_000, 50_000):
        measure(f"{count:,} words without punctuation", " ".join(itertools.islice(itertools.cycle(words), count)))
    dates = (f"{1 + day % 12}/{1 + day % 28}/{1900 + day % 130}" for day in range(500))
    measure("500 dates in one sentence", ", ".join(dates))


if __name__ == "__main__":
    main()
