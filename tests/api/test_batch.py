import contextlib
import multiprocessing
import os
import pickle
import signal
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import pytest

import mincostflow as mcf
from mincostflow._batch import Abandoned, in_order, run_solver
from mincostflow.algorithms import Algorithm
from tests.networks import CASES, case

PATIENCE = 60


def shipment(amount):
    return mcf.Network.from_arrays([0], [1], cost=3, supply=[amount, -amount])


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def endless(folder):
    """An algorithm that runs until it is stopped, and leaves a file at its start and its end."""

    def spin(run):
        (folder / "began").touch()
        deadline = time.monotonic() + 2 * PATIENCE
        try:
            while not run.observer.spend(1000) and time.monotonic() < deadline:
                time.sleep(0.005)
        finally:
            (folder / "ended").touch()

    return Algorithm("endless", spin)


def interrupt_once(path):
    """Press Ctrl-C in this process as soon as the file exists."""

    def press():
        wait_until(path.exists)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=press).start()


@pytest.fixture
def processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    from tests.api.cli.cluster import local_cluster

    with local_cluster(n_workers=2) as cluster, distributed.Client(cluster) as client:
        yield client


def test_results_come_in_order_and_equal_those_of_single_solves():
    networks = [case(name) for name in CASES]
    for network, solution in zip(networks, mcf.solve_many(networks), strict=True):
        assert repr(solution) == repr(mcf.solve(network))
        mcf.verify(network, solution)


def test_no_networks_give_no_results():
    assert mcf.solve_many([]) == []


def test_a_bad_item_gets_its_error_and_the_others_their_solutions():
    first, bad, last = mcf.solve_many([shipment(1), None, shipment(2)])
    assert (first.cost, last.cost) == (3, 6)
    assert isinstance(bad, mcf.InputError)


def test_a_timeout_raised_by_a_solve_is_its_result():
    def give_up(_):
        raise TimeoutError("mine")

    (result,) = mcf.solve_many([shipment(1)], observer=give_up)
    assert str(result) == "mine"


def test_options_reach_every_solve():
    results = mcf.solve_many([case("unbalanced")] * 2, algorithm="ssp", balance="surplus")
    assert [(r.cost, r.stats["algorithm"]) for r in results] == [(13, "ssp")] * 2


def test_each_solve_keeps_to_one_core_unless_told_otherwise(monkeypatch):
    monkeypatch.setattr("mincostflow._batch.solve", lambda _, **options: options["threads"])
    assert mcf.solve_many([shipment(1)]) == [1]
    assert mcf.solve_many([shipment(1)], threads=2) == [2]


@pytest.mark.parametrize(
    "arguments", [{"algorithm": "simplex"}, {"balance": "most"}, {"threads": 0}, {"executor": 4}]
)
def test_a_wrong_option_raises_at_once(arguments):
    with pytest.raises(mcf.InputError, match=next(iter(arguments))):
        mcf.solve_many([shipment(1)], **arguments)


def test_a_single_network_is_refused():
    with pytest.raises(mcf.InputError, match="list of networks"):
        mcf.solve_many(shipment(1))


def test_a_generator_may_change_one_network_and_yield_it_again():
    def scenarios():
        network = shipment(1)
        for cost in range(50):
            network.update_edge(0, cost=cost)
            yield network

    assert [solution.cost for solution in mcf.solve_many(scenarios())] == list(range(50))


def test_the_callers_executor_stays_open():
    with ThreadPoolExecutor(1) as pool:
        assert mcf.solve_many([shipment(1)], pool)[0].cost == 3
        assert pool.submit(abs, -1).result() == 1


@pytest.mark.parametrize("name", CASES)
def test_networks_and_solutions_pickle(name):
    network = case(name)
    network.terminals = ("a", "b")
    copy = pickle.loads(pickle.dumps(network))
    assert (list(copy.edges()), copy.terminals) == (list(network.edges()), ("a", "b"))
    solution = mcf.solve(network)
    solution_copy = pickle.loads(pickle.dumps(solution))
    assert (repr(solution_copy), solution_copy.stats) == (repr(solution), solution.stats)
    mcf.verify(copy, solution_copy)


def test_processes_solve_what_pickles_and_report_the_rest(processes):
    unpicklable = shipment(1)
    unpicklable.add_node(lambda: None)
    exact, lost, bad = mcf.solve_many([shipment(Fraction(1, 7)), unpicklable, 5], processes)
    assert exact.cost == Fraction(3, 7)
    assert "pickle" in str(lost) or "local object" in str(lost)
    assert isinstance(bad, mcf.InputError)


def test_ctrl_c_ends_the_solves_that_run_in_threads(tmp_path):
    interrupt_once(tmp_path / "began")
    with pytest.raises(KeyboardInterrupt):
        mcf.solve_many([shipment(1)] * 9, algorithm=endless(tmp_path))
    wait_until(lambda: not any("mincostflow-batch" in t.name for t in threading.enumerate()))
    assert (tmp_path / "ended").exists()


def test_giving_up_reaches_other_processes_and_leaves_no_file(processes, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    futures, submit = [], processes.submit
    monkeypatch.setattr(processes, "submit", lambda *a: futures.append(submit(*a)) or futures[-1])

    def tick():
        if futures[0].running():
            raise KeyboardInterrupt

    # The worker sleeps before it solves, so the solve was handed over and cannot be cancelled.
    submit(time.sleep, 0.5)
    with pytest.raises(KeyboardInterrupt):
        list(in_order(partial(run_solver, mcf.solve, {}), [shipment(1)], processes, tick))
    assert isinstance(futures[0].exception(PATIENCE), Abandoned)
    wait_until(lambda: not list(tmp_path.glob("mincostflow-*")))


def test_ctrl_c_ends_the_solves_that_run_on_dask(client, tmp_path):
    interrupt_once(tmp_path / "began")
    with pytest.raises(KeyboardInterrupt):
        mcf.solve_many([shipment(1)], client, algorithm=endless(tmp_path))
    wait_until((tmp_path / "ended").exists)


def test_dask_returns_every_result_although_a_worker_is_killed(client, tmp_path):
    workers = set(client.run(os.getpid).values())
    simplex, victim = mcf.get_algorithm("network-simplex").solve, tmp_path / "victim"

    def fatal_once(run):
        # A worker's first task kills it. Dask's executor mistakes a finished result for an error
        # if its worker dies while it is being fetched.
        with contextlib.suppress(FileExistsError), open(victim, "x", buffering=1) as file:
            print(os.getpid(), file=file)
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return simplex(run)

    networks = [shipment(amount) for amount in range(1, 21)]
    results = mcf.solve_many(
        networks, client.get_executor(), algorithm=Algorithm("fatal-once", fatal_once)
    )
    assert [solution.cost for solution in results] == [3 * amount for amount in range(1, 21)]
    assert int(victim.read_text()) in workers
