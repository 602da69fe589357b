"""Limits, signals, threads and executors."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import escalier
import pytest
from distributed import Client, LocalCluster
from systems import cyclic


def test_limits_raise():
    with pytest.raises(TimeoutError, match="time limit"):
        escalier.groebner(cyclic(11), modulus=32003, timeout=0.2)
    with pytest.raises(escalier.LimitError, match="memory"):
        escalier.groebner(cyclic(11), modulus=32003, max_memory=1)


def test_another_thread_runs_meanwhile_and_its_signal_interrupts():
    # A shell starts background jobs with SIGINT ignored, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        escalier.groebner(cyclic(11), modulus=32003, timeout=120)


def size_of_cyclic_7():
    return len(escalier.groebner(cyclic(7), modulus=32003))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_compute():
    expected = size_of_cyclic_7()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(size_of_cyclic_7).get(120) == expected


class Counting(ProcessPoolExecutor):
    tasks = jobs = 0

    def submit(self, function, key, job, prime):
        self.tasks += 1
        self.jobs += job is not None
        return super().submit(function, key, job, prime)


def test_an_executor_gets_the_primes_but_seldom_the_trace():
    polys = ["x^2 - 3^3000*y", "x*y - 7^2000/5^1000"]
    with Counting(2, multiprocessing.get_context("spawn")) as executor:
        assert list(escalier.groebner(polys, executor=executor)) == list(escalier.groebner(polys))
    assert executor.tasks > 100 and 1 <= executor.jobs < executor.tasks / 4


def test_the_exception_of_an_executor_comes_through():
    with ThreadPoolExecutor(1) as executor:
        executor.shutdown()
        with pytest.raises(RuntimeError, match="shutdown"):
            escalier.groebner(cyclic(4), executor=executor)


class Dying(ProcessPoolExecutor):
    """Has a worker end itself when so many tasks have gone out."""

    def __init__(self, tasks):
        super().__init__(2, multiprocessing.get_context("spawn"))
        self.tasks = tasks

    def submit(self, *arguments):
        self.tasks -= 1
        return super().submit(os._exit, 1) if self.tasks == 0 else super().submit(*arguments)


@pytest.mark.parametrize("tasks", [1, 30])
def test_the_work_of_a_broken_pool_is_finished_locally(tasks):
    polys = ["x^2 - 3^3000*y", "x*y - 7^2000/5^1000"]
    expected = escalier.groebner(polys)
    with Dying(tasks) as executor:
        # The second call meets a pool that is broken from the start.
        for _ in range(2):
            with pytest.warns(RuntimeWarning, match="finished in this process") as caught:
                basis = escalier.groebner(polys, executor=executor, timeout=120)
            assert (basis, basis.verified, len(caught)) == (expected, expected.verified, 1)


class Killing(Client):
    """Kills a worker when the sixth prime goes out."""

    tasks = 0
    victim = None

    def submit(self, *arguments, **options):
        self.tasks += 1
        if self.tasks == 6:
            os.kill(self.victim, signal.SIGKILL)
        return super().submit(*arguments, **options)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_dask_cluster_survives_the_death_of_a_worker(workers):
    expected = list(escalier.groebner(cyclic(7)))
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Killing(cluster) as client:
        client.victim = min(client.run(os.getpid).values())
        basis = escalier.groebner(cyclic(7), executor=client, timeout=120)
        assert list(basis) == expected and client.tasks > 10


class Kinds(ThreadPoolExecutor):
    """Notes the kind of each job, which follows the release in its bytes."""

    def __init__(self):
        super().__init__(2)
        self.kinds = set()

    def submit(self, function, key, job, task):
        if job is not None:
            start = job[0] + 2
            self.kinds.add(job[start : start + job[start - 1]].decode())
        return super().submit(function, key, job, task)


def test_an_executor_takes_checks_changes_of_order_and_the_solver():
    with Kinds() as executor:
        shared, alone = escalier.groebner(cyclic(7), executor=executor), escalier.groebner(cyclic(7))
        assert (list(shared), shared.verified) == (list(alone), alone.verified)
        assert executor.kinds == {"replay", "check"}
        polys = ["x^3 + 7*y*z - 11", "y^3 + 13*x*z - 17*x", "z^3 + 19*x*y*z - 23*y + 29"]
        shared = escalier.groebner(polys, order="lex", executor=executor)
        assert list(shared) == list(escalier.groebner(polys, order="lex"))
        assert escalier.solve(polys, executor=executor) == escalier.solve(polys)
        assert executor.kinds == {"replay", "check", "change of order", "representation"}


def test_a_cluster_without_workers_heeds_the_timeout_and_is_made_to_grow():
    cluster = LocalCluster(n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        with pytest.raises(TimeoutError, match="time limit"):
            escalier.groebner(cyclic(5), executor=client, timeout=0.5)
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=50)
        basis = escalier.groebner(cyclic(5), executor=client, timeout=120)
        assert list(basis) == list(escalier.groebner(cyclic(5)))
