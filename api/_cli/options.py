"""The options that several subcommands share."""

from functools import partial
from typing import Annotated

from typer import Argument, Option

problem_option = partial(Option, rich_help_panel="Problem")
solver_option = partial(Option, rich_help_panel="Solver")

Problem = Annotated[
    str, Argument(metavar="PROBLEM", help='DIMACS, CSV, TSV, xlsx or JSON. "-" is standard input.')
]
Json = Annotated[bool, Option("--json", help="Print JSON, one object per line.")]
To = Annotated[
    str | None,
    Option(
        "--to",
        metavar="FORMAT",
        help="The output's format, where its extension does not say: dimacs, csv, tsv, xlsx, json.",
    ),
]

Balance = Annotated[
    str,
    problem_option(
        "--balance",
        metavar="MODE",
        help="exact, surplus (supply may stay), shortage (demand may go unmet) "
        "or partial (ship as much as possible).",
    ),
]
Maximize = Annotated[
    bool,
    problem_option(
        "--maximize", help="Take the costs of edges as scores, and find the largest total."
    ),
]
Tolerance = Annotated[
    float | None,
    problem_option(
        "--tolerance",
        metavar="SHARE",
        help="Let amounts with decimals miss by this share of the total, such as 1e-6. "
        "0 forbids any miss. By default only stored floats may, by what rounding explains.",
    ),
]
Source = Annotated[
    str | None,
    problem_option("--source", metavar="NODE", help="Where a maximum flow starts."),
]
Sink = Annotated[
    str | None, problem_option("--sink", metavar="NODE", help="Where a maximum flow ends.")
]
Cheapest = Annotated[
    bool, problem_option("--cheapest", help="Of all maximum flows, take one of least cost.")
]

Algorithm = Annotated[
    str, solver_option("--algorithm", metavar="NAME", help='One of those in "mincostflow list".')
]
Backend = Annotated[
    str, solver_option("--backend", metavar="NAME", help='One of those in "mincostflow list".')
]
TimeLimit = Annotated[
    float | None,
    solver_option(
        "--time-limit",
        metavar="SECONDS",
        help="Stop a solve after this long. Reading and compiling are not counted.",
    ),
]
