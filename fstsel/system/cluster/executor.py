"""A Dask cluster as an Executor."""

import contextlib
import functools
import itertools
import logging
import os
import shutil
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from pathlib import Path
from typing import Any

import distributed

from fstsel.errors import FstselError
from fstsel.system.cluster.file_transfer import PackedTask, Piece, bundles_of, pack, pieces_of, unpack

CONNECT_SECONDS = 5
# Up to this size, a file travels with the first task that names it. Minutes of audio are less.
SMALL_FILE_BYTES = 16 << 20
# Enough that no worker waits; no more, so that the corpus does not pile up in the scheduler's memory.
TASKS_A_WORKER = 4


def _copies(worker: Any, run: str) -> Path:
    return Path(worker.local_directory).absolute() / run


def _run(packed_task: PackedTask, run: str) -> bytes:
    return packed_task.run(_copies(distributed.get_worker(), run))


def _version() -> str:
    import importlib.metadata

    return importlib.metadata.version("fstsel")


class _Files(distributed.WorkerPlugin):
    """Files for every worker, and for those that join later."""

    def __init__(self, run: str, pieces: list[Piece]) -> None:
        self.run, self.pieces = run, pieces

    def setup(self, worker: Any) -> None:
        for piece in self.pieces:
            piece.write(_copies(worker, self.run))

    def teardown(self, worker: Any) -> None:
        shutil.rmtree(_copies(worker, self.run), ignore_errors=True)


class _Sweeper(distributed.SchedulerPlugin):
    """Takes a run's files off the cluster when its client goes, even one that was killed."""

    def __init__(self, run: str, client: str) -> None:
        self.run, self.client = run, client

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.run)
            for name in [name for name in scheduler.worker_plugins if name.startswith(self.run)]:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, name)


class Cluster(Executor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._run = f"fstsel-{os.urandom(8).hex()}"
        self._paths: dict[str, Path] = {}
        self._sent_once: set[Path] = set()
        self._sent_ahead: dict[Path, str] = {}
        self._running: set[Any] = set()  # Dask drops a task whose future nobody holds
        self._bundle_numbers = itertools.count()
        with self._reaching():
            client.register_plugin(_Sweeper(self._run, client.id), name=self._run)
            if not client.nthreads():
                print(f"fstsel: waiting for a worker to join {address}", file=sys.stderr, flush=True)
                client.wait_for_workers(1)
            self._send([])
            if others := set(client.run(_version).values()) - {_version()}:
                raise FstselError(f"a worker of {address} has fstsel {min(others)}; install {_version()} on all")

    @contextlib.contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except ModuleNotFoundError as cause:
            remedy = "install fstsel with its build and cluster extras on the scheduler and every worker"
            raise FstselError(f"the cluster at {self._address} lacks {cause.name}; {remedy}") from None
        except distributed.KilledWorker:
            raise BrokenExecutor from None
        except (OSError, CancelledError, distributed.client.ClosedClientError) as cause:
            is_gone = self._client.status != "running" or not isinstance(cause, OSError)
            how = "was lost" if is_gone else f"failed ({cause})"
            raise FstselError(f"the cluster at {self._address} {how}; run again to resume") from None

    def worker_count(self) -> int:
        with self._reaching():
            return max(len(self._client.nthreads()), 1)

    def _send(self, pieces: list[Piece]) -> None:
        self._client.register_plugin(_Files(self._run, pieces), name=f"{self._run}-{next(self._bundle_numbers)}")

    def _pack_task(self, call: Callable[[], Any]) -> PackedTask:
        small: dict[Path, str] = {}

        def place_of(path: Path) -> str:
            if place := small.get(path) or self._sent_ahead.get(path):
                return place
            # The names are kept: a suffix tells a format, and a label file may know a recording by its folder.
            place = f"{len(self._paths)}/{'/'.join(Path(os.path.normpath(path.absolute())).parts[1:][-2:])}"
            self._paths[place] = path
            is_small = os.path.isfile(path) and path.stat().st_size <= SMALL_FILE_BYTES  # noqa: PTH113 - never raises
            if is_small and path not in self._sent_once:
                self._sent_once.add(path)
                small[path] = place
            else:
                self._sent_ahead[path] = place
                for bundle in bundles_of(pieces_of(path, place)):
                    self._send(bundle)
            return place

        packed = pack(call, place_of)
        return PackedTask(packed, [piece for path, place in small.items() for piece in pieces_of(path, place)])

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()

        def settle(remote: Any) -> None:
            try:
                with self._reaching():
                    future.set_result(unpack(remote.result(), self._paths.__getitem__))
            except Exception as error:
                future.set_exception(error)
            self._running.discard(remote)

        with self._reaching(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            packed_task = self._pack_task(functools.partial(function, *arguments, **keywords))
            remote = self._client.submit(
                functools.partial(_run, packed_task, self._run), key=f"fstsel-{os.urandom(16).hex()}"
            )
        self._running.add(remote)
        remote.add_done_callback(settle)
        return future

    def map(
        self, function: Callable[..., Any], *iterables: Iterable[Any], timeout: float | None = None, chunksize: int = 1
    ) -> Iterator[Any]:
        """As `Executor.map`, but submits only a little ahead of the results, since a task holds its files."""
        calls = zip(*iterables, strict=False)
        running: deque[Future[list[Any]]] = deque()
        while True:
            for _ in range(TASKS_A_WORKER * self.worker_count() - len(running)):
                if chunk := list(itertools.islice(calls, chunksize)):
                    running.append(self.submit(_each, function, chunk))
            if not running:
                return
            yield from running.popleft().result(timeout)


def _each(function: Callable[..., Any], calls: list[tuple[Any, ...]]) -> list[Any]:
    return list(itertools.starmap(function, calls))


@contextlib.contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    with contextlib.ExitStack() as stack:
        log = logging.getLogger("distributed")
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL + 1)  # it logs tracebacks for what is reported here in a line
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError):
            raise FstselError(
                f"cannot reach a Dask scheduler at {address}; start one with `dask scheduler`, and give the address "
                "that it prints, such as tcp://HOST:8786"
            ) from None
        stack.callback(client.close)
        yield Cluster(client, address)
