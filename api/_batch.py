"""Many solves at once, on any executor."""

import contextlib
import os
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from mincostflow._engine.clock import Progress
from mincostflow._engine.options import member
from mincostflow._keywords import options_of
from mincostflow._plugins.registry import NETWORK, require_takes
from mincostflow._results.solution import Solution
from mincostflow._solve import solve
from mincostflow.core.errors import InputError, brief
from mincostflow.core.model.network import Network
from mincostflow.core.model.result import Balance

Item = TypeVar("Item")
Value = TypeVar("Value")

_POLL_SECONDS = 0.1


def solve_many(
    networks: Iterable[Network], executor: Executor | None = None, **solve_options: Any
) -> list[Solution | Exception]:
    """Solve many networks at once, on several cores or machines.

    Ctrl-C ends the solves that are running, too.

    Args:
        networks: Each is taken as it is at its turn, so a generator may change one network and
            yield it again.
        executor: Any ``concurrent.futures`` executor, or a Dask client. It is left open. The
            default is a thread for each core, which needs no ``if __name__`` guard.
        **solve_options: Those of ``solve``. ``threads`` defaults to 1.

    Returns:
        The solutions, in the order of the networks. Where a solve fails, its exception stands in
            the list in place of the solution, so no other result is lost.

    Raises:
        InputError: An option is wrong. Nothing has been solved then.

    Examples:
        >>> networks = [mcf.Network.from_arrays([0], [1], cost=3, supply=[n, -n]) for n in (1, 2)]
        >>> mcf.solve_many([*networks, "a slip"])
        [<Solution: optimal, cost 3>, <Solution: optimal, cost 6>, InputError(...)]
    """
    if isinstance(networks, str | bytes) or not isinstance(networks, Iterable):
        raise InputError(f"solve_many takes a list of networks, not {brief(networks)}")
    options = {"threads": 1, **solve_options}
    check_options(options, NETWORK)
    snapshots = (item.copy() if isinstance(item, Network) else item for item in networks)
    with contextlib.ExitStack() as stack:
        chosen = stack.enter_context(local_threads()) if executor is None else as_executor(executor)
        return list(in_order(partial(run_solver, solve, options), snapshots, chosen))


def check_options(options: dict[str, Any], form: str | None = None) -> None:
    """Raise what ``solve`` would raise for these options, whatever the problem of this form."""
    member(Balance, "balance", options.get("balance", "exact"))
    of_the_problem = ("balance", "maximize", "start")
    algorithm = options_of(
        **{k: v for k, v in options.items() if k not in of_the_problem}
    ).algorithm
    if algorithm is not None and form is not None:
        require_takes(algorithm, [form])


def as_executor(executor: Any) -> Executor:
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    if not isinstance(executor, Executor):
        raise InputError(f"executor must be a concurrent.futures executor, not {brief(executor)}")
    return executor


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextlib.contextmanager
def local_threads(count: int | None = None) -> Generator[Executor, None, None]:
    """A pool that is not waited for at the end, since a compilation cannot be cut short."""
    pool = ThreadPoolExecutor(count or cores(), thread_name_prefix="mincostflow-batch")
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class Abandoned(Exception):
    """Nobody waits for this task any more."""


class StopSignal:
    """Tells running tasks to give up, which cancelling a future cannot.

    Threads share the flag. Other processes of this machine have a copy of it, so they look for a
    file instead. A Dask worker knows by itself that its task was cancelled.
    """

    def __init__(self) -> None:
        self._sent = False
        self._token = os.urandom(16).hex()
        self._path: str | None = None
        self._looked = float("-inf")

    def __getstate__(self) -> dict[str, Any]:
        import tempfile

        self._path = os.path.join(tempfile.gettempdir(), f"mincostflow-stop-{self._token}")
        # Another machine has another clock.
        return vars(self) | {"_looked": float("-inf")}

    def check(self) -> None:
        """Raise ``Abandoned`` once the signal is sent. Cheap enough to call at every tick."""
        if self._sent:
            raise Abandoned
        if self._path and time.monotonic() - self._looked >= _POLL_SECONDS:
            self._looked = time.monotonic()
            if os.path.exists(self._path) or _cancelled_on_dask():
                raise Abandoned

    def send(self, futures: Iterable[Future[Any]]) -> None:
        """Cancel the futures that wait, and stop those that run."""
        self._sent = True
        running, path = [future for future in futures if not future.cancel()], self._path
        if not (running and path):
            return

        def tidy(_: Future[Any]) -> None:
            if all(future.done() for future in running):
                with contextlib.suppress(OSError):
                    os.remove(path)

        with contextlib.suppress(OSError):
            open(path, "x").close()
        for future in running:
            future.add_done_callback(tidy)


def _cancelled_on_dask() -> bool:
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (AttributeError, KeyError, ValueError):
        return False


def run_solver(
    solver: Callable[..., Value], options: dict[str, Any], network: Network, stop: StopSignal
) -> Value:
    """Call ``solve`` or ``max_flow`` so that it ends when it is told to."""
    callers_own = options.get("progress")

    def progress(report: Progress) -> None:
        stop.check()
        if callers_own:
            callers_own(report)

    stop.check()
    return solver(network, **options | {"progress": progress})


def in_order(
    task: Callable[[Item, StopSignal], Value],
    items: Iterable[Item],
    executor: Executor,
    tick: Callable[[], object] = lambda: None,
) -> Generator[Value | Exception, None, None]:
    """The result or the exception of ``task`` for each item. ``tick`` is called while waiting.

    Closing the generator, or an exception such as Ctrl-C within it, stops all that is left.
    """
    stop = StopSignal()
    futures: deque[Future[Value]] = deque()
    try:
        for item in items:
            futures.append(_submit(executor, task, item, stop))
        while futures:
            while (outcome := _outcome(futures[0])) is None:
                tick()
            futures.popleft()
            yield outcome[0]
    finally:
        stop.send(futures)


def _submit(executor: Executor, task: Callable[..., Value], *arguments: Any) -> Future[Value]:
    """Some executors refuse an item that does not pickle, or any item once a worker has died."""
    try:
        return executor.submit(task, *arguments)
    except Exception as error:
        failed: Future[Value] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Value]) -> tuple[Value | Exception] | None:
    """What the future ended with, or ``None`` if it still runs after a short wait."""
    ended = future.done()
    try:
        return (future.result(_POLL_SECONDS),)
    except Exception as error:
        # A TimeoutError is the task's own only if the task had ended before we asked.
        return (error,) if ended or not isinstance(error, TimeoutError) else None
