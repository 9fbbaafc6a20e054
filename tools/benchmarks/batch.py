"""Times `fstsel batch`, start-up included, on one core, on two, and with nothing to do."""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET_SPEEDUP = 1.7
CITIES = ("Boston", "Chicago", "Denver", "Portland", "Baltimore", "Albany", "San Diego", "New Haven")
TEMPLATES = (
    "The {time} train to {city} leaves from platform {small}.",
    "Your balance is ${large}.{cents}. To hear it again, press {small}.",
    "Flight {large} to {city} is now boarding at gate {small}.",
    "Your appointment in {city} is on March {small} at {time}.",
)


def prompts(count: int) -> str:
    draw = random.Random(0)
    texts = (
        draw.choice(TEMPLATES).format(
            time=f"{draw.randint(1, 12)}:{draw.randrange(60):02}",
            city=draw.choice(CITIES),
            small=draw.randint(1, 28),
            large=draw.randint(100, 9999),
            cents=draw.randint(10, 99),
        )
        for _ in range(count)
    )
    return "".join(f"prompt-{number}\t{text}\n" for number, text in enumerate(texts))


def seconds_for(source: Path, out: Path, cores: list[int], format: str) -> float:
    command = [sys.executable, "-m", "fstsel", "batch", source, "-o", out, "--format", format, f"--jobs={len(cores)}"]
    os.sched_setaffinity(0, cores)  # the command inherits it
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def audio_in(folder: Path) -> dict[str, int]:
    return {path.name: hash(path.read_bytes()) for path in folder.glob("prompt-*")}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prompts", type=int, default=2000)
    parser.add_argument("--format", default="wav")
    options = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))[:2]
    if len(cores) < 2:
        parser.error("this needs two cores")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = folder / "prompts.tsv"
        source.write_text(prompts(4))
        seconds_for(source, folder / "warm", cores, options.format)
        source.write_text(prompts(options.prompts))
        one = seconds_for(source, folder / "one", cores[:1], options.format)
        two = seconds_for(source, folder / "two", cores, options.format)
        again = seconds_for(source, folder / "two", cores, options.format)
        same = audio_in(folder / "one") == audio_in(folder / "two")
    print(f"{options.prompts} prompts: {one:.1f} s on one core, {two:.1f} s on two, {again:.1f} s with nothing changed")
    print(f"speed-up {one / two:.2f} (target {TARGET_SPEEDUP}); the files are {'the same' if same else 'different'}")


if __name__ == "__main__":
    main()
