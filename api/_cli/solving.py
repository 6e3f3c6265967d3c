"""One file, from its name to its answer."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import mincostflow as mcf
from mincostflow._batch import StopSignal, run_solver
from mincostflow._cli.inputs import Reader, name_of
from mincostflow._cli.progress import ProgressLine
from mincostflow._cli.work import run_on
from mincostflow._engine.options import tolerance_of
from mincostflow._formats.reading import is_saved_solution
from mincostflow.core.errors import InputError

if TYPE_CHECKING:
    from mincostflow import MaxFlow, Network, Solution


def plan_of(answer: Solution | MaxFlow) -> Solution:
    """An optimum as a solution at its real costs."""
    from mincostflow._results.maximum_flow import MaxFlow, as_solution

    return as_solution(answer) if isinstance(answer, MaxFlow) else answer


@dataclass
class Solver:
    """Solves files as one command line says. ``options`` are those of ``solve``."""

    reader: Reader
    line: ProgressLine
    options: dict[str, Any] = field(default_factory=dict)
    source: str | None = None
    sink: str | None = None
    cheapest: bool = False
    start: str | None = None
    sensitivity: bool = False
    cluster: Executor | None = None

    def read(self, path: str) -> Network:
        self.line.doing(name_of(path), "reading")
        return self.reader.read(path, self.source, self.sink)

    def solve(self, path: str, network: Network, stop: StopSignal) -> Solution | MaxFlow:
        """A network with terminals is solved as a maximum flow."""
        name = name_of(path)
        function, options = self._call_for(name, network)
        self.line.doing(name, "solving")
        if self.cluster:
            return run_on(self.cluster, partial(run_solver, function, options), network, stop)
        options["progress"] = partial(self.line.solving, name)
        return run_solver(function, options, network, stop)

    def verified(self, path: str, network: Network, saved: str) -> Solution:
        """The solution in the file ``saved``, once it is verified within ``--tolerance``."""
        from mincostflow._verify import verified

        self.line.doing(name_of(path), "verifying")
        solution = mcf.read_solution(saved, network)
        verified(network, solution, tolerance_of(self.options.get("tolerance")))
        return solution

    def scenario(self, path: str, network: Network, stop: StopSignal) -> Solution:
        """The optimum of another problem, or one of ``network`` that was saved as JSON."""
        if is_saved_solution(path):
            try:
                answer: Solution | MaxFlow = mcf.read_solution(path, network)
            except InputError as error:
                advice = "To compare other networks, give --changes-from the problem itself."
                raise InputError(f"{error} {advice}") from None
        else:
            answer = replace(self, start=None).solve(path, self.read(path), stop)
        if answer.status != mcf.Status.OPTIMAL:
            raise InputError(f"{name_of(path)} is {answer.status}, so there is no plan to compare.")
        return plan_of(answer)

    def _call_for(
        self, name: str, network: Network
    ) -> tuple[Callable[..., Solution | MaxFlow], dict[str, Any]]:
        options = dict(self.options)
        if network.terminals is not None:
            if options.pop("balance", "exact") != "exact" or self.start is not None:
                raise InputError(
                    f"{name} is solved as a maximum flow, which takes no --balance or --start."
                )
            if options.pop("maximize", False) or self.sensitivity:
                raise InputError(
                    f"{name} is solved as a maximum flow, without --maximize or --sensitivity."
                )
            return mcf.max_flow, options | {"cheapest": self.cheapest}
        if self.cheapest:
            raise InputError(
                f"--cheapest is for a maximum flow, and {name} names no source and sink. "
                "Add --source and --sink, or leave it out."
            )
        if self.start is not None:
            options["start"] = mcf.read_solution(self.start, network)
        return mcf.solve, options
