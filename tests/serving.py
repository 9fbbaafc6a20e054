"""A real `fstsel serve` on a free loopback port."""

import contextlib
import http.client
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import httpx
from support import PATIENCE_SECONDS, wait_until

HOST = "127.0.0.1"


@dataclass
class Served:
    process: subprocess.Popen
    log: Path
    port: int
    http: httpx.Client

    @property
    def url(self):
        return f"http://{HOST}:{self.port}"

    def speak(self, text, **fields):
        return self.http.post("/v1/speak", content=json.dumps({"text": text, **fields}))

    def health(self):
        return self.http.get("/health").json()

    def wait_until_idle(self):
        wait_until(lambda: self.health()["under_way"] == 0)

    def connect(self):
        """With a small buffer, so that a client that does not read soon stalls its response."""
        connection = http.client.HTTPConnection(HOST, self.port)
        connection.sock = socket.socket()
        connection.sock.settimeout(PATIENCE_SECONDS)
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        connection.sock.connect((HOST, self.port))
        return connection

    def begin(self, path, **fields):
        """Sends a request in one write, so that no limit on waiting for its body can pass."""
        connection, parts = self.connect(), []
        connection.send = parts.append
        connection.request("POST", path, json.dumps(fields))
        connection.sock.sendall(b"".join(parts))
        return connection


@contextlib.contextmanager
def served(*arguments, token=None):
    environment = {name: value for name, value in os.environ.items() if name != "FSTSEL_TOKEN"}
    environment |= {"FSTSEL_TOKEN": token} if token else {}
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    command = [sys.executable, "-m", "fstsel", "serve", "--port", "0", "--timeout", str(PATIENCE_SECONDS)]
    command += map(str, arguments)
    with (
        tempfile.NamedTemporaryFile() as file,
        subprocess.Popen(command, stdout=file, stderr=file, env=environment) as process,
    ):
        log = Path(file.name)

        def announced():
            assert process.poll() is None, log.read_text()
            return re.search(rf"http://{HOST}:(\d+)\s", log.read_text())

        try:
            found = wait_until(announced)
            options = {"headers": headers, "timeout": PATIENCE_SECONDS, "trust_env": False}
            with httpx.Client(base_url=found[0].strip(), **options) as client:
                yield Served(process, log, int(found[1]), client)
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()
