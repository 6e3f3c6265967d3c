"""The options that several subcommands share."""

from functools import partial
from typing import Annotated

from typer import Argument, Option

table_option = partial(Option, rich_help_panel="Reading")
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

Nodes = Annotated[
    str | None,
    table_option("--nodes", metavar="FILE", help="A table of nodes, with supply or demand."),
]
Supply = Annotated[
    str | None, table_option("--supply", metavar="FILE", help="A table of nodes and supplies.")
]
Demand = Annotated[
    str | None, table_option("--demand", metavar="FILE", help="A table of nodes and demands.")
]
Columns = Annotated[
    list[str] | None,
    table_option(
        "--columns",
        metavar="ROLE=HEADER",
        help="Headers that are not the usual ones, as in tail=plant,head=market,cost=distance.",
    ),
]
Format = Annotated[
    str | None,
    table_option(
        "--format",
        metavar="FORMAT",
        help="The input's format, if it is not recognised: dimacs, csv, tsv, xlsx, json.",
    ),
]
Decimal = Annotated[
    str | None,
    table_option(
        "--decimal", metavar="MARK", help='The decimal mark, "." or ",", where 1,250 is ambiguous.'
    ),
]
Encoding = Annotated[
    str | None,
    table_option("--encoding", metavar="NAME", help="The text encoding, such as cp1251."),
]
