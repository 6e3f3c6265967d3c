"""``mincostflow solve``."""

import contextlib
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

from typer import Argument, Exit, Option

import mincostflow as mcf
from mincostflow._batch import StopSignal, check_options, cores
from mincostflow._cli import options, report, terminal, work
from mincostflow._cli.exits import FAILURES, Code, code_of_batch, code_of_error, in_words
from mincostflow._cli.inputs import STANDARD_STREAM, Reader, expanded, name_of, with_read_options
from mincostflow._cli.options import problem_option, solver_option
from mincostflow._cli.outputs import Target, targets_for
from mincostflow._cli.progress import ProgressLine
from mincostflow._cli.solving import Solver, plan_of
from mincostflow._formats.writing import LAYOUTS, TABLES
from mincostflow._plugins.registry import unknown
from mincostflow._results.solution import parts_of
from mincostflow.core.errors import InputError

_BATCH = "Batches"


@with_read_options
def solve(
    files: Annotated[
        list[str],
        Argument(metavar="FILE...", help='DIMACS, CSV, TSV, xlsx or JSON. "-" is standard input.'),
    ],
    as_json: options.Json = False,
    output: Annotated[
        str | None,
        Option(
            "--output",
            "-o",
            metavar="PATH",
            help="Save the solution as .json, .sol, .csv, .tsv or .xlsx. "
            'For several files, give a folder or a pattern like "{name}.sol".',
        ),
    ] = None,
    to: options.To = None,
    layout: Annotated[
        str | None,
        Option(
            "--layout",
            metavar="LAYOUT",
            help="Save a table as rows or as a grid. The default is the problem's own.",
        ),
    ] = None,
    sensitivity: Annotated[
        bool,
        Option(
            "--sensitivity",
            help="Show how far costs can move, and what more capacity is worth. "
            "A table saved with -o has that for every edge.",
        ),
    ] = False,
    routes: Annotated[
        bool, Option("--routes", help="Show who supplies whom, by which way and at what cost.")
    ] = False,
    earlier: Annotated[
        str | None,
        Option(
            "--changes-from",
            metavar="FILE",
            help="Show what moves, and what that costs, against another problem or against a "
            "solution that was saved as JSON.",
        ),
    ] = None,
    balance: options.Balance = "exact",
    maximize: options.Maximize = False,
    tolerance: options.Tolerance = None,
    source: options.Source = None,
    sink: options.Sink = None,
    cheapest: options.Cheapest = False,
    *,
    reader: Reader,
    algorithm: options.Algorithm = "auto",
    backend: options.Backend = "auto",
    start: Annotated[
        str | None,
        problem_option(
            "--start",
            metavar="FILE",
            help="Start from a solution saved before the numbers changed.",
        ),
    ] = None,
    time_limit: options.TimeLimit = None,
    threads: Annotated[
        int | None, solver_option("--threads", metavar="N", help="1 keeps a solve to one core.")
    ] = None,
    check: Annotated[
        bool,
        solver_option(
            "--check", help="Assert the invariants at each step (slow), and verify the answer."
        ),
    ] = False,
    paths: Annotated[
        str,
        solver_option(
            "--paths",
            metavar="SEARCH",
            help="The search of ssp, capacity-scaling and orlin: one of those in "
            '"mincostflow list".',
        ),
    ] = "dijkstra",
    schedule: Annotated[
        str,
        solver_option(
            "--schedule",
            metavar="NAME",
            help="The steps of orlin and capacity-scaling: rounded, or as printed in the paper.",
        ),
    ] = "rounded",
    epsilon: Annotated[
        Fraction | None,
        solver_option(
            "--epsilon", metavar="FRACTION", parser=Fraction, help="Orlin's ε, such as 1/1000."
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        Option(
            "--jobs",
            "-j",
            metavar="N",
            min=1,
            help="How many files to solve at once. The default is one for each core.",
            rich_help_panel=_BATCH,
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(
            "--scheduler",
            metavar="ADDRESS",
            help="Solve on the Dask cluster of this scheduler.",
            rich_help_panel=_BATCH,
        ),
    ] = None,
) -> None:
    """Find a cheapest flow, or the proof that there is none.

    A DIMACS "p max" file, or any file with --source and --sink, is solved as a maximum flow.
    """
    files = expanded(files)
    if threads is None and len(files) > 1 and jobs != 1:
        threads = 1
    chosen = {
        "algorithm": algorithm,
        "backend": backend,
        "balance": balance,
        "maximize": maximize,
        "tolerance": tolerance,
        "time_limit": time_limit,
        "threads": threads,
        "check": check,
        "paths": paths,
        "schedule": schedule,
        "epsilon": epsilon,
    }
    check_options(chosen)
    inputs = reader.inputs(files, start, earlier)
    if output is None and to is not None:
        raise InputError("--to gives the format of an output, so it needs -o.")
    if output == STANDARD_STREAM and as_json:
        raise InputError("--json and -o - cannot share standard output. Use -o - --to json.")
    targets = None if output is None else targets_for(files, output, to, inputs)
    if layout not in (None, *LAYOUTS):
        raise unknown("layout", layout, list(LAYOUTS))
    if layout and not (targets and targets[0].format in TABLES):
        raise InputError("--layout is for a table, so it needs -o with a .csv, .tsv or .xlsx file.")

    solver = Solver(
        reader, ProgressLine(len(files)), chosen, source, sink, cheapest, start, sensitivity
    )
    with contextlib.ExitStack() as stack:
        if scheduler is not None:
            solver.cluster, slots = stack.enter_context(work.cluster_at(scheduler))
            # While one file is solved there, the next is read here.
            jobs = jobs or 2 * max(slots, cores())
        run = _Run(solver, files, targets, as_json, layout, routes, earlier)
        raise Exit(run.all_files(jobs or cores()))


class _Solved(NamedTuple):
    status: mcf.Status
    text: str
    answer: Any
    """Kept only if it is to be saved, so that a long batch does not fill the memory."""
    is_grid: bool


@dataclass
class _Run:
    solver: Solver
    files: list[str]
    targets: list[Target] | None
    as_json: bool
    layout: str | None
    routes: bool
    earlier: str | None

    def all_files(self, jobs: int) -> Code:
        codes = []
        with work.each(self._solve, self.files, jobs, self.solver.line) as results:
            for number, result in enumerate(results):
                codes.append(self._deliver(number, result))
        if len(self.files) > 1 and not self.as_json:
            words = ("failed" if c in FAILURES else c.name.lower() for c in sorted(codes))
            tally = ", ".join(f"{count} {word}" for word, count in Counter(words).items())
            terminal.say(f"{len(self.files)} files: {tally}")
        return code_of_batch(codes)

    def _solve(self, path: str, stop: StopSignal) -> _Solved:
        solver = self.solver
        try:
            network = solver.read(path)
            answer, reading = solver.solve(path, network, stop), mcf.reading_of(network)
            asked = solver.sensitivity and answer.status == mcf.Status.OPTIMAL
            extras = self._extras(answer, network, stop)
            if self.as_json:
                text = report.as_json(answer, reading, asked, extras, file=path)
            elif len(self.files) > 1:
                text = report.in_brief(name_of(path), answer, solver.cheapest)
            else:
                text = report.in_full(answer, solver.cheapest, reading)
            if asked and not self.as_json and isinstance(answer, mcf.Solution):
                text += f"\n\n{report.what_if(answer)}"
            if not self.as_json:
                text = "\n\n".join([text, *extras.paragraphs()])
            is_grid = reading is not None and reading.tables[0].kind == "grid"
            return _Solved(answer.status, text, answer if self.targets else None, is_grid)
        finally:
            solver.line.finished(name_of(path))

    def _extras(
        self, answer: "mcf.Solution | mcf.MaxFlow", network: mcf.Network, stop: StopSignal
    ) -> report.Extras:
        if answer.status != mcf.Status.OPTIMAL or not (self.routes or self.earlier):
            return report.Extras()
        plan = plan_of(answer)
        before = self.earlier and self.solver.scenario(self.earlier, network, stop)
        return report.Extras(
            plan.routes() if self.routes else None, plan.changes_from(before) if before else None
        )

    def _deliver(self, number: int, result: _Solved | Exception) -> Code:
        path, target = self.files[number], self.targets[number] if self.targets else None
        if isinstance(result, Exception):
            message = self._complain(path, result)
            if self.as_json:
                terminal.say(report.error_as_json(path, message))
            return code_of_error(result)
        # The file comes first, so that a closed pipe cannot cost it.
        saved = target is None or self._save(path, result, target)
        if target and target.is_stream:
            terminal.aside(result.text)
        else:
            terminal.say(result.text)
        return Code[result.status.name] if saved else Code.BAD_INPUT

    def _save(self, path: str, solved: _Solved, target: Target) -> bool:
        """Whether the disk took all that there was to write."""
        answer = solved.answer
        is_solution = isinstance(answer, mcf.Solution)
        if answer.status != mcf.Status.OPTIMAL and not (is_solution and target.format == "json"):
            hint = " A .json file holds every status." if is_solution else ""
            why = f"there is no optimal flow, so {target.path} was not written.{hint}"
            terminal.complain(why, "warning")
            return True
        try:
            mcf.write(answer, target.path, format=target.format, **self._shape(solved, target))
        except BrokenPipeError:
            raise
        except Exception as error:
            self._complain(path, error)
            return False
        return True

    def _shape(self, solved: _Solved, target: Target) -> dict[str, Any]:
        """A grid is answered with a grid, unless that would leave no place for something."""
        if target.format not in TABLES:
            return {}
        from mincostflow._formats.tables.writing import obstacle_to_grid

        sensitivity = self.solver.sensitivity
        fits = (
            solved.is_grid
            and isinstance(solved.answer, mcf.Solution)
            and (target.format == "xlsx" or not sensitivity)
        )
        own = "grid" if fits and not obstacle_to_grid(parts_of(solved.answer)[0]) else "rows"
        return {"layout": self.layout or own, "sensitivity": sensitivity}

    def _complain(self, path: str, error: Exception) -> str:
        message, name = in_words(error), name_of(path)
        named = len(self.files) == 1 or message.startswith((name, f"cannot read {name}"))
        terminal.complain(message if named else f"{name}: {message}")
        return message
