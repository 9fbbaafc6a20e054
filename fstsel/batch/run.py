"""Decides which prompts need rendering, shares them among workers, and stores what comes back."""

import contextlib
import itertools
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import Any

from fstsel.batch.folder import Folder
from fstsel.batch.manifest import Outcome
from fstsel.batch.names import FileNames
from fstsel.batch.prompts import Prompt
from fstsel.batch.tasks import Recipe, Rendered, render_prompts
from fstsel.errors import OutputError
from fstsel.system.workers import cluster_size, workers

# Enough that sending a task costs little beside doing it, and few enough that a kill loses little.
PROMPTS_A_TASK = 8
# Enough that no worker waits for its next task; no more, so that finished audio does not pile up in memory.
TASKS_A_WORKER = 3


@dataclass(frozen=True, slots=True)
class Pending:
    prompt: Prompt
    file: str
    key: str


class _InThisProcess(Executor):
    def submit(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments, **keywords))
        return future


def executor_for(jobs: int, scheduler: str | None) -> contextlib.AbstractContextManager[Executor]:
    return _InThisProcess() if jobs == 1 and scheduler is None else workers(jobs, scheduler)


def plan(prompts: Sequence[Prompt], recipe: Recipe, folder: Folder) -> tuple[list[Outcome], list[Pending]]:
    """The prompts that are bad or up to date, and those that are still to render."""
    names = FileNames(recipe.format.extension)
    settled, pending = [], []
    for prompt in prompts:
        key = recipe.key(prompt)
        try:
            # A bad row holds on to its name, so that mending it does not take a file from a later row.
            file = names.claim(prompt.id, prompt.line)
            entry = folder.current(file, key)
        except OutputError as error:
            settled.append(Outcome(prompt, "failed", message=prompt.problem or str(error)))
            continue
        if prompt.problem:
            settled.append(Outcome(prompt, "failed", message=prompt.problem))
        elif entry:
            settled.append(Outcome(prompt, "unchanged", file, entry.seconds, entry.warning))
        else:
            pending.append(Pending(prompt, file, key))
    return settled, pending


def _results(
    pending: Sequence[Pending], recipe: Recipe, executor: Executor, jobs: int
) -> Iterator[tuple[Pending, Rendered]]:
    def window() -> int:
        return TASKS_A_WORKER * (cluster_size(executor) or jobs)  # a cluster may grow and shrink

    size = max(1, min(PROMPTS_A_TASK, len(pending) // window()))
    tasks = (pending[start : start + size] for start in range(0, len(pending), size))
    running: dict[Future[list[Rendered]], Sequence[Pending]] = {}
    while True:
        for task in itertools.islice(tasks, max(window() - len(running), 0)):
            running[executor.submit(render_prompts, recipe, [item.prompt for item in task])] = task
        if not running:
            return
        done = wait(running, return_when=FIRST_COMPLETED).done
        for future in [future for future in running if future in done]:
            yield from zip(running.pop(future), future.result(), strict=True)


def _stored(item: Pending, rendered: Rendered, folder: Folder) -> Outcome:
    if rendered.problem:
        return Outcome(item.prompt, "failed", message=rendered.problem)
    try:
        folder.store(item.file, item.key, rendered)
    except OutputError as error:
        return Outcome(item.prompt, "failed", message=str(error))
    return Outcome(item.prompt, "rendered", item.file, rendered.seconds, rendered.warning)


def render(
    pending: Sequence[Pending], recipe: Recipe, folder: Folder, executor: Executor, jobs: int
) -> Iterator[Outcome]:
    """Each prompt's outcome, once its file is stored. `jobs` is how many tasks a local executor runs at a time."""
    folder.sweep(item.file for item in pending)
    for item, rendered in _results(pending, recipe, executor, jobs):
        yield _stored(item, rendered, folder)
