"""Handing primes to a Dask client or a `concurrent.futures` executor.

A job is the trace of a computation with its input. Dask scatters it to the workers. With another
executor, tasks go out without it, and a worker that lacks it asks for it by its answer. Either way a
worker keeps the jobs that it has read.
"""

import hashlib
import os
import queue
import threading
from collections import Counter
from typing import Any

from . import _native

# Tasks under way for each worker, so that none idles while a result travels.
_DEPTH = 2
# How often a prime is asked for before its error counts.
_TRIES = 4
_KEPT_JOBS = 4
_WAIT_SECONDS = 0.05

_jobs: dict[str, _native.Job] = {}
_lock = threading.Lock()


def _image(key: str, job: bytes | None, prime: int) -> tuple[bool, bytes | None]:
    """On a worker: whether it has the job, and the image if the prime fits."""
    with _lock:
        if key not in _jobs and job is not None:
            _jobs[key] = _native.Job(job)
            if len(_jobs) > _KEPT_JOBS:
                del _jobs[next(iter(_jobs))]
        ready = _jobs.get(key)
    return ready is not None, ready.replay(prime) if ready is not None else None


class Dispatcher:
    """The caller's side; the engine calls `start`, `submit` and `receive`."""

    def __init__(self, executor: Any) -> None:
        self._executor = executor
        self._is_dask = hasattr(executor, "scatter") and hasattr(executor, "nthreads")
        self._job = b""
        self._key = ""
        self._scattered: Any = None
        self._pending: dict[Any, int] = {}
        self._failures: Counter[int] = Counter()
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def start(self, job: bytes) -> int:
        """Starts on a job, and tells how many primes to keep under way."""
        self.close()
        self._job, self._key = job, hashlib.sha256(job).hexdigest()
        if not self._is_dask:
            return _DEPTH * int(getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1)
        self._scatter()
        return _DEPTH * max(1, int(sum(self._executor.nthreads().values())))

    def _scatter(self) -> None:
        [self._scattered] = self._executor.scatter([self._job], broadcast=True, hash=False)

    def submit(self, prime: int, with_job: bool = False) -> None:
        job = self._scattered if self._is_dask else self._job if with_job else None
        extra = {"pure": False} if self._is_dask else {}
        future = self._executor.submit(_image, self._key, job, prime, **extra)
        self._pending[future] = prime
        future.add_done_callback(self._done.put)

    def receive(self) -> tuple[int, bytes | None] | None:
        """A prime with its image, or None if none came within a short while."""
        try:
            future = self._done.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            return None
        prime = self._pending.pop(future, None)
        if prime is None:
            return None
        try:
            has_job, image = future.result()
        except Exception:
            # A worker may have died, and the only copy of the job with it.
            self._failures[prime] += 1
            if self._failures[prime] == _TRIES:
                raise
            if self._is_dask and self._scattered.status != "finished":
                self._scatter()
            has_job, image = False, None
        if has_job:
            return prime, image
        self.submit(prime, with_job=True)
        return None

    def close(self) -> None:
        """Cancels what is under way."""
        if self._is_dask and self._pending:
            self._executor.cancel(list(self._pending))
        else:
            for future in self._pending:
                future.cancel()
        self._pending, self._scattered = {}, None
