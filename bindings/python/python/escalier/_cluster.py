"""Handing tasks to a Dask client or a `concurrent.futures` executor.

A job is what its tasks have in common, such as a trace with its input; a task is a prime, or some rows
of a check. Dask scatters the job to the workers. With another executor, tasks go out without it, and a
worker that lacks it asks for it by its answer. Either way a worker keeps the jobs that it has read.

Dask replaces a worker that dies, but a `ProcessPoolExecutor` is broken for good. Threads of the caller's
process then take its place.
"""

import asyncio
import os
import queue
import threading
import uuid
import warnings
from collections import Counter
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from typing import Any

from . import _native

# Tasks under way for each worker, so that none idles while a result travels.
_DEPTH = 2
# The workers that are expected of a cluster which has none yet.
_EXPECTED_WORKERS = 16
# How often a task is asked for before its error counts.
_TRIES = 4
_KEPT_JOBS = 2
_WAIT_SECONDS = 0.05

_jobs: dict[str, _native.Job] = {}
_lock = threading.Lock()


def _answer(key: str, job: bytes | None, task: int) -> tuple[bool, bytes | None]:
    """On a worker: whether it has the job, and the answer unless the task is a prime that does not fit."""
    with _lock:
        if key not in _jobs and job is not None:
            if len(_jobs) == _KEPT_JOBS:
                del _jobs[next(iter(_jobs))]
            _jobs[key] = _native.Job(job)
        ready = _jobs.get(key)
    return ready is not None, ready.replay(task) if ready is not None else None


class _DaskJob:
    """A job on its way to the workers of a Dask cluster. Nothing here waits for a worker to appear."""

    def __init__(self, client: Any, job: bytes) -> None:
        self._client = client
        self._job = job
        self._scattered: Any = None
        self._demand: Any = None

    def threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def future(self) -> Any:
        """The job as the workers hold it, or None while there is no worker."""
        if self._scattered is not None and self._scattered.status == "finished":
            return self._scattered
        if self.threads() == 0:
            # An adaptive cluster starts workers only for tasks that wait.
            if self._demand is None or self._demand.done():
                self._demand = self._client.submit(int, pure=False)
            return None
        try:
            [self._scattered] = self._client.scatter([self._job], broadcast=True, hash=False, timeout=1)
        except (TimeoutError, asyncio.TimeoutError):
            return None
        return self._scattered

    def close(self) -> None:
        if self._demand is not None:
            self._demand.cancel()


class Dispatcher:
    """The caller's side; the engine calls `start`, `submit` and `receive`."""

    def __init__(self, executor: Any, threads: int | None) -> None:
        self._executor = executor
        self._threads = threads or os.cpu_count() or 1
        # Whether the executor is our own, in place of one that broke.
        self._is_local = False
        self._job = b""
        self._key = ""
        self._dask: _DaskJob | None = None
        # The tasks that wait for a cluster to have a worker.
        self._held: list[int] = []
        self._pending: dict[Any, int] = {}
        self._failures: Counter[int] = Counter()
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def start(self, job: bytes) -> int:
        """Starts on a job, and tells how many tasks to keep under way."""
        self._end_job()
        self._job, self._key = job, uuid.uuid4().hex
        if hasattr(self._executor, "scatter") and hasattr(self._executor, "nthreads"):
            self._dask = _DaskJob(self._executor, job)
            return _DEPTH * (self._dask.threads() or _EXPECTED_WORKERS)
        return _DEPTH * int(getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1)

    def submit(self, task: int, with_job: bool = False) -> None:
        if self._dask is not None:
            self._held.append(task)
            return
        job = self._job if with_job or self._is_local else None
        try:
            self._watch(self._executor.submit(_answer, self._key, job, task), task)
        except RuntimeError as error:
            if not self._has_broken(error):
                raise
            self._go_on_locally([task])

    def _has_broken(self, error: Exception | None = None) -> bool:
        """Whether the caller's executor can run nothing more. A pool may break without failing its tasks."""
        if self._dask is not None or self._is_local:
            return False
        return isinstance(error, BrokenExecutor) or bool(getattr(self._executor, "_broken", False))

    def _go_on_locally(self, failed: list[int]) -> None:
        """Hands these tasks, and all that are under way, to threads of this process."""
        warnings.warn(
            "the executor is broken, as it is once a worker has died; the work is finished in this process",
            RuntimeWarning,
            stacklevel=1,
        )
        tasks, self._pending = [*self._pending.values(), *failed], {}
        self._executor, self._is_local = ThreadPoolExecutor(self._threads), True
        for task in tasks:
            self.submit(task)

    def _watch(self, future: Any, task: int) -> None:
        self._pending[future] = task
        future.add_done_callback(self._done.put)

    def _release(self) -> None:
        """Sends the tasks that are held, if the cluster has a worker."""
        job = self._dask.future() if self._dask is not None and self._held else None
        while job is not None and self._held:
            task = self._held.pop(0)
            self._watch(self._executor.submit(_answer, self._key, job, task, pure=False), task)

    def receive(self) -> tuple[int, bytes | None] | None:
        """A task with its answer, or None if none came within a short while."""
        self._release()
        try:
            future = self._done.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            if self._has_broken():
                self._go_on_locally([])
            return None
        task = self._pending.pop(future, None)
        if task is None:
            return None
        try:
            has_job, answer = future.result()
        except Exception as error:
            if self._has_broken(error):
                self._go_on_locally([task])
                return None
            # A worker may have died, and the only copy of the job with it.
            self._failures[task] += 1
            if self._failures[task] == _TRIES:
                raise
            has_job, answer = False, None
        if has_job:
            return task, answer
        self.submit(task, with_job=True)
        return None

    def _end_job(self) -> None:
        """Cancels what is under way."""
        if self._dask is None:
            for future in self._pending:
                future.cancel()
        else:
            self._dask.close()
            if self._pending:
                self._executor.cancel(list(self._pending))
        self._job, self._dask, self._held, self._pending = b"", None, [], {}
        self._failures.clear()
        if self._is_local:
            with _lock:
                _jobs.pop(self._key, None)

    def close(self) -> None:
        """Ends the job, and the threads that stood in for a broken executor."""
        self._end_job()
        if self._is_local:
            self._executor.shutdown(wait=False)
