"""Seeded fuzzing: any input gives a result or a one-line FstselError, in a process with capped memory and time.

def parse(data): ...            # at the top level of a test module; it runs in an empty folder
assert_survives(parse, mutations(SAMPLES, 300, PIECES))
"""

import json
import os
import pickle
import random
import resource
import runpy
import subprocess
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

MOST_BYTES = 4 * 2**30
MOST_CPU_SECONDS = 120  # for all the inputs of one call, which take a few

AWKWARD = [
    *"\0\t\n\r \"'\\<>&#%-.,:;/()[]{}|$_*0\x85\xa0\xad²½٣İßǅ\u0301\u200d\u2028\u202e\ufeff李😀",
    *("\r\n", "\n\n", "-1", "1e999", "nan", "9" * 30, "9" * 5000),
]


def mutations(samples, count, pieces=(), seed=0):
    """The samples, all text or all bytes, and `count` damaged copies. `pieces` are the format's own words."""
    rng = random.Random(seed)
    pieces = [*AWKWARD, *pieces, *pieces]
    if isinstance(samples[0], bytes):
        pieces = [piece.encode() if isinstance(piece, str) else piece for piece in pieces] + [b"\xff", b"\xff" * 4]
    inputs = list(samples)
    for _ in range(count):
        data = rng.choice(samples)
        for _ in range(rng.choice((1, 1, 2, 4))):
            start = rng.randint(0, len(data))
            end = min(len(data), start + rng.choice((0, 1, 1, 3, 10, 50)))
            other, piece, own = rng.choice(samples), rng.choice(pieces), data[start:end]
            spliced = other[rng.randint(0, len(other)) :][:30]
            middle = rng.choice([piece, piece, piece + own, data[:0], own * 2, own * 40, spliced, None])
            data = data[:start] if middle is None else data[:start] + middle + data[end:]
        inputs.append(data)
    return inputs


def assert_survives(parse, inputs):
    """Calls `parse` on each input in a new process. Some must give a result, or the fuzzing reached nothing."""
    with tempfile.TemporaryDirectory() as name:
        job, progress, work = Path(name, "job"), Path(name, "progress"), Path(name, "work")
        job.write_bytes(pickle.dumps((parse.__code__.co_filename, parse.__name__, inputs)))
        progress.touch()
        work.mkdir()
        paths = os.pathsep.join(str(Path(path).resolve()) for path in sys.path)
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONPATH": paths}
        command = [sys.executable, __file__, job, progress]
        child = subprocess.run(command, cwd=work, env=environment, capture_output=True, timeout=10 * MOST_CPU_SECONDS)
        outcomes = [json.loads(line) for line in progress.read_text().splitlines()]
    last = inputs[min(len(outcomes), len(inputs) - 1)]
    assert child.returncode == 0, f"status {child.returncode} at {last!r:.500}\n{child.stderr[-2000:]}"
    faults = {outcome: data for outcome, data in zip(outcomes, inputs, strict=True) if outcome not in ("ok", "refused")}
    assert not faults, "\n".join(f"{data!r:.500}\n{fault}" for fault, data in list(faults.items())[:10])
    assert "ok" in outcomes


def _outcome(parse, data):
    from fstsel.errors import FstselError

    try:
        parse(data)
    except FstselError as error:
        return "refused" if len(str(error).splitlines()) == 1 else f"not one line: {str(error)!r:.300}"
    except Exception:
        return traceback.format_exc(limit=-2)[-800:]
    return "ok"


def _run(job, progress):
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_CPU_SECONDS, MOST_CPU_SECONDS))
    if sys.platform == "linux":  # macOS does not enforce it
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    module, name, inputs = pickle.loads(Path(job).read_bytes())
    parse = runpy.run_path(module)[name]
    warnings.simplefilter("ignore")
    with Path(progress).open("w", buffering=1) as file:
        for data in inputs:
            print(json.dumps(_outcome(parse, data)), file=file)


if __name__ == "__main__":
    _run(*sys.argv[1:])
