import os
import signal
import time
from concurrent.futures import BrokenExecutor, process, wait

import pytest

from fstsel import FstselError
from fstsel.system.workers import workers

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")

PATIENCE = 20


def test_a_crashed_worker_is_an_error_without_a_traceback(capfd):
    with pytest.raises(FstselError, match="a worker was killed"), workers(1) as pool:
        list(pool.map(signal.raise_signal, [signal.SIGKILL] * 2000))
    assert capfd.readouterr().err == ""


def test_a_task_submitted_as_a_worker_dies_fails_too(monkeypatch):
    with workers(1) as pool:
        worker = pool.submit(os.getpid).result()
        running = pool.submit(time.sleep, PATIENCE)
        work_item = process._WorkItem

        def made_as_the_worker_dies(*arguments):  # `submit` calls this after it has seen that the pool is whole
            os.kill(worker, signal.SIGKILL)
            wait([running], timeout=1)
            return work_item(*arguments)

        monkeypatch.setattr(process, "_WorkItem", made_as_the_worker_dies)
        late = pool.submit(os.getpid)
        assert isinstance(late.exception(PATIENCE), BrokenExecutor)


def test_a_cancelled_task_does_not_keep_a_crash_from_the_tasks_after_it():
    with workers(1) as pool:
        worker = pool.submit(os.getpid).result()
        *_, cancelled, last = [pool.submit(time.sleep, PATIENCE) for _ in range(10)]
        assert cancelled.cancel()
        os.kill(worker, signal.SIGKILL)
        assert isinstance(last.exception(PATIENCE), BrokenExecutor)
