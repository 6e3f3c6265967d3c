"""``mincostflow compare``."""

from functools import partial
from typing import Annotated

import typer
from typer import Argument, Option

from mincostflow._cli import options, terminal
from mincostflow._cli.exits import Code, code_of_batch, in_words
from mincostflow._cli.inputs import Reader, expanded, name_of, with_read_options
from mincostflow._cli.outputs import require_drawable
from mincostflow._cli.progress import ProgressLine
from mincostflow.core.errors import FlowError, InputError


@with_read_options
def compare(
    files: Annotated[
        list[str] | None, Argument(metavar="[FILE...]", help='Problems; "-" is standard input.')
    ] = None,
    families: Annotated[
        list[str] | None,
        Option(
            "--family",
            metavar="NAME,...",
            help="Generate the networks: netgen, grid, transport or lopsided.",
        ),
    ] = None,
    sizes: Annotated[
        list[str] | None,
        Option("--sizes", metavar="NODES,...", help="Of a family. By default, 100,400,1600."),
    ] = None,
    seed: Annotated[int, Option(min=0, metavar="N", help="Of a family.")] = 0,
    algorithms: Annotated[
        list[str] | None,
        Option("--algorithm", "-a", metavar="NAME,...", help="By default, all."),
    ] = None,
    backends: Annotated[
        list[str] | None,
        Option("--backend", "-b", metavar="NAME,...", help="By default, all."),
    ] = None,
    paths: Annotated[
        list[str] | None,
        Option("--paths", metavar="SEARCH,...", help="A row for each, where it is heeded."),
    ] = None,
    schedules: Annotated[
        list[str] | None,
        Option("--schedule", metavar="NAME,...", help="Likewise: rounded, paper."),
    ] = None,
    repeats: Annotated[
        int, Option(min=1, metavar="N", help="Timed runs of each cell; the median counts.")
    ] = 3,
    time_limit: Annotated[
        float,
        Option(
            min=0,
            metavar="SECONDS",
            help="For the timed runs of a cell, and again for measuring memory and for counting.",
        ),
    ] = 10,
    no_memory: Annotated[
        bool, Option("--no-memory", help="Skip the run of each cell that measures memory.")
    ] = False,
    no_operations: Annotated[
        bool, Option("--no-operations", help="Skip counting them, and the time by type.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    as_csv: Annotated[bool, Option("--csv", help="Print CSV, a row for each cell.")] = False,
    plot: Annotated[
        str | None, Option(metavar="FILE", help="Also save a picture: .png, .svg or .pdf.")
    ] = None,
    balance: options.Balance = "exact",
    *,
    reader: Reader,
) -> None:
    """Measure algorithms by backends: time and its causes, memory and operations.

    The exit code is 0 if the answers agree, 1 if not, and 2 if a file or a cell failed.
    """
    from mincostflow._compare.cell import FAILED, Cell
    from mincostflow._compare.comparison import Comparison
    from mincostflow._compare.grid import Grid
    from mincostflow._compare.growth import members_of

    if as_json and as_csv:
        raise InputError("--json and --csv both go to standard output; choose one")
    grid = Grid.of(
        _names(algorithms),
        _names(backends),
        repeats,
        time_limit,
        balance,
        not no_memory,
        not no_operations,
        _names(paths),
        _names(schedules),
    )
    if bool(files) == bool(families):
        raise InputError("give either files or --family, such as --family grid --sizes 100,1000")
    if sizes and not families:
        raise InputError("--sizes are those of a --family")
    members = members_of(_names(families), _sizes(sizes), seed) if families else []
    files = list(dict.fromkeys(expanded(files or ())))
    inputs = reader.inputs(files)
    if plot is not None:
        require_drawable(plot, inputs)

    cells: list[Cell] = []
    codes: list[Code] = []
    line = ProgressLine(len(files) + len(members))
    try:
        for name, family, make in members:
            grid.measure(name, make(), cells, partial(_show, line, name), family)
            line.finished(name)
        for path in files:
            name = name_of(path)
            try:
                network = reader.read(path)
            except (FlowError, OSError) as error:
                line.clear()
                terminal.complain(in_words(error))
                codes.append(Code.BAD_INPUT)
            else:
                grid.measure(name, network, cells, partial(_show, line, name))
            line.finished(name)
    finally:
        # After Ctrl-C too: the cells so far may have taken minutes.
        line.clear()
        result = Comparison(cells)
        if cells:
            text = result.to_json() if as_json else result.to_csv() if as_csv else str(result)
            terminal.say(text.removesuffix("\n"))
    if as_json or as_csv:
        for disagreement in result.disagreements:
            terminal.complain(disagreement)
    if plot is not None and cells:
        result.plot(plot)
    codes += [Code.BAD_INPUT for cell in cells if cell.status == FAILED]
    raise typer.Exit(code_of_batch(codes) if result.agree else Code.UNVERIFIED)


def _names(given: list[str] | None) -> list[str] | None:
    return [name.strip() for option in given for name in option.split(",")] if given else None


def _sizes(given: list[str] | None) -> list[int]:
    try:
        return [int(size) for size in _names(given) or (100, 400, 1600)]
    except ValueError:
        raise InputError(f"--sizes takes whole numbers, not {','.join(given or ())!r}") from None


def _show(line: ProgressLine, name: str, activity: str) -> None:
    """The line is drawn between cells only, so that drawing is never part of a measurement."""
    line.doing(name, activity)
    line.tick()
