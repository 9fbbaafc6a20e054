"""Builds the wheel, checks its size, and has it speak from a new environment outside a clone and inside one."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import wave
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MOST_MEGABYTES = 200


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        environment = os.environ | {"FSTSEL_CACHE": str(folder / "cache")}

        def run(*command: str | Path) -> None:
            subprocess.run(command, check=True, cwd=folder, env=environment)

        shutil.copytree(ROOT, folder / "source", ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
        run(sys.executable, "-m", "venv", "venv")
        run("venv/bin/pip", "wheel", "-q", "--no-deps", "./source")
        (wheel,) = folder.glob("*.whl")
        megabytes = wheel.stat().st_size / 1e6
        if megabytes >= MOST_MEGABYTES:
            raise SystemExit(f"the wheel is {megabytes:.1f} MB; it must stay under {MOST_MEGABYTES}")
        (folder / "source").rename(folder / "clone")  # so that nothing installed can lean on it
        run("venv/bin/pip", "install", "-q", wheel)
        run("venv/bin/fstsel", "say", "The 8:15 train to Zorbville leaves, so read this.", "-o", "out.wav")
        with wave.open(str(folder / "out.wav")) as sound:
            seconds = sound.getnframes() / sound.getframerate()
        if seconds < 2:
            raise SystemExit(f"the wheel spoke for only {seconds:.1f} s")
        # In the clone's folder, the source comes before the installed package.
        example = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)[0]
        subprocess.run([folder / "venv/bin/python", "-c", example], check=True, cwd=folder / "clone", env=environment)
        print(f"the wheel is {megabytes:.1f} MB, and speaks")


if __name__ == "__main__":
    main()
