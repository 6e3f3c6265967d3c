"""Run peers one after another, each in a child process that is ended when its time is up."""

import multiprocessing
from collections.abc import Iterable
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection

from benchmarks.families import Instance
from benchmarks.peers import lemon
from benchmarks.peers.answer import Answer, Peer, Unavailable
from benchmarks.timing import rounds

# The likeliest winners come first, since the best time so far sets the limit for the rest.
PEERS = (
    "LEMON network-simplex",
    "LEMON cost-scaling",
    "POT",
    "OR-Tools",
    "LEMON capacity-scaling",
)
GRAPH_BUILDING_SECONDS = 0.3


def load(name: str) -> Peer:
    """The peer of that name, compiled and imported so that neither counts against its limit."""
    if name.startswith("LEMON "):
        lemon.library()
        return partial(lemon.solve, method=name.removeprefix("LEMON "))
    module = {"OR-Tools": "or_tools", "POT": "pot"}[name]
    try:
        return import_module(f"benchmarks.peers.{module}").solve
    except ImportError as error:
        raise Unavailable(f"{name} is missing: pip install '.[bench]'") from error


def race(
    instance: Instance,
    repeats: int,
    names: Iterable[str] = PEERS,
    patience: float = 3.0,
    limit: float = 120.0,
) -> dict[str, Answer]:
    """Each peer's fastest run. A peer is stopped at ``patience`` times the best before it."""
    answers = {}
    for name in names:
        answer = answers[name] = fastest_run(load(name), instance, repeats, limit)
        if answer.status == "optimal":
            limit = min(limit, patience * answer.seconds)
    return answers


def fastest_run(peer: Peer, instance: Instance, repeats: int, limit: float) -> Answer:
    """The fastest of the runs that end within ``limit`` seconds each."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_send_runs, args=(peer, instance, repeats, sender))
    child.start()
    sender.close()
    runs: list[Answer] = []
    otherwise = Answer("stopped", None, limit)
    try:
        while receiver.poll(limit + GRAPH_BUILDING_SECONDS):
            runs.append(receiver.recv())
    except EOFError:
        otherwise = Answer("crashed")
    finally:
        child.kill()
        child.join()
        receiver.close()
    return min(runs, key=lambda run: run.seconds, default=otherwise)


def _send_runs(peer: Peer, instance: Instance, repeats: int, sender: Connection) -> None:
    for _ in rounds(repeats):
        sender.send(peer(instance))
