"""Time mincostflow, check its answer, and set it against the peers'."""

from time import perf_counter
from typing import Any, NamedTuple

import mincostflow as mcf
from benchmarks.cases import Case
from benchmarks.figures import Figure, compare
from benchmarks.peers.answer import Answer, Unavailable
from benchmarks.timing import rounds


class Disagreement(Exception):
    """Two answers to one problem differ, so their times mean nothing."""


class Run(NamedTuple):
    solution: mcf.Solution
    seconds: float

    @property
    def stopped(self) -> bool:
        return self.solution.status == "stopped"


def time_solve(case: Case, repeats: int, **options: Any) -> Run:
    """The fastest verified ``mcf.solve``, after one that warms the compile cache."""
    warm_up = _solve_once(case, options)
    if warm_up.stopped:
        return warm_up
    return min((_solve_once(case, options) for _ in rounds(repeats)), key=lambda run: run.seconds)


def against_best(case: Case, run: Run, answers: dict[str, Answer], suffix: str = "") -> Figure:
    """Our time over the fastest peer's, once every optimum in sight has agreed."""
    name = case.instance.name
    solved = {peer: answer for peer, answer in answers.items() if answer.status == "optimal"}
    stopped = {peer: answer for peer, answer in answers.items() if answer.status == "stopped"}
    for peer, answer in answers.items():
        if answer.status in ("infeasible", "unbounded"):
            raise Disagreement(f"{name}: {peer} finds it {answer.status}")
    if not solved and not stopped:
        statuses = ", ".join(f"{peer} {answer.status}" for peer, answer in answers.items())
        raise Unavailable(f"no peer solved {name} ({statuses})")

    optima: dict[str, Any] = {peer: answer.cost for peer, answer in solved.items()}
    if not run.stopped:
        optima["mincostflow"] = run.solution.exact_cost * case.scale
    if case.published_optimum is not None:
        optima["optima.tsv"] = case.published_optimum * case.scale
    require_agreement(name, optima)

    peer, best = min((solved or stopped).items(), key=lambda item: item[1].seconds)
    return compare(
        name + suffix,
        run.seconds,
        peer,
        best.seconds,
        note=str(run.solution.stats["algorithm"]),
        we_stopped=run.stopped,
        they_stopped=not solved,
        details={
            "nodes": len(case.instance.supply),
            "edges": len(case.instance.tail),
            "stats": dict(run.solution.stats),
            "peers": {peer: answer._asdict() for peer, answer in answers.items()},
        },
    )


def require_agreement(name: str, optima: dict[str, Any]) -> None:
    if len(set(optima.values())) > 1:
        found = ", ".join(f"{solver} {cost}" for solver, cost in optima.items())
        raise Disagreement(f"{name}: the optima differ: {found}")


def _solve_once(case: Case, options: dict[str, Any]) -> Run:
    # A new Network each time, so that no conversion cached by the last solve goes uncounted.
    network = case.build()
    start = perf_counter()
    solution = mcf.solve(network, **options)
    run = Run(solution, perf_counter() - start)
    if not run.stopped:
        mcf.verify(network, solution)
    return run
