import subprocess
import sys

import pytest
from support import PATIENCE_SECONDS

# Each worker gets SIGTERM in the middle of its start.
STOPPED_WHILE_STARTING = """
import asyncio, contextlib, os, signal, sys
from starlette.applications import Starlette
from fstsel.server.limits import Limits
from fstsel.server.running import listen, run

server = os.getpid()

@contextlib.asynccontextmanager
async def lifespan(app):
    os.kill(server, signal.SIGTERM)
    signal.raise_signal(signal.SIGTERM)
    await asyncio.sleep(0.2)
    os.write(1, b"opened ")
    yield
    os.write(1, b"closed ")

run(Starlette(lifespan=lifespan), [listen("127.0.0.1", 0, Limits())], Limits(), int(sys.argv[1]), "serving")
"""


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_server_stopped_while_it_starts_closes_what_it_opened(workers):
    command = [sys.executable, "-c", STOPPED_WHILE_STARTING, workers]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert (ended.returncode, ended.stderr) == (0, "")
    steps = ended.stdout.split()
    assert steps.count("closed") == steps.count("opened") >= 1
