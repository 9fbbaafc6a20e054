"""A process pool that fails every waiting task when a worker dies.

Before Python 3.12.1 the standard pool crashes or hangs if a task is being submitted then, or has been cancelled.
The mend leans on its private parts, so it is not used from Python 3.13 on.
"""

import contextlib
import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import Executor, InvalidStateError, ProcessPoolExecutor, process
from typing import Any

if sys.version_info < (3, 13):

    class _Manager(process._ExecutorManagerThread):
        def terminate_broken(self, cause: Any) -> None:
            reason = "a worker process ended abruptly"
            pool: Any = self.executor_reference()
            if pool is not None:
                pool._broken = reason  # refuses new tasks
            with self.shutdown_lock:  # waits for one that is being submitted
                tasks = list(self.pending_work_items.values())
                self.pending_work_items.clear()
            for task in tasks:
                with contextlib.suppress(InvalidStateError):  # it was cancelled
                    task.future.set_exception(process.BrokenProcessPool(reason))
            super().terminate_broken(cause)

    class _Pool(ProcessPoolExecutor):
        _executor_manager_thread: Any

        def _start_executor_manager_thread(self) -> None:
            if self._executor_manager_thread is None:
                self._executor_manager_thread = _Manager(self)
                self._executor_manager_thread.start()
                process._threads_wakeups[self._executor_manager_thread] = self._executor_manager_thread_wakeup

else:
    _Pool = ProcessPoolExecutor


def spawning_pool(size: int, initializer: Callable[[], None]) -> Executor:
    return _Pool(size, multiprocessing.get_context("spawn"), initializer)
