"""``mincostflow verify``."""

from typing import Annotated

from typer import Argument, Exit

import mincostflow as mcf
from mincostflow._batch import StopSignal
from mincostflow._cli import options, report, terminal, work
from mincostflow._cli.exits import Code
from mincostflow._cli.inputs import Reader, name_of, with_read_options
from mincostflow._cli.progress import ProgressLine
from mincostflow._cli.solving import Solver
from mincostflow._formats.json.syntax import dumps
from mincostflow._formats.max_flow import shipping
from mincostflow.core.errors import CertificateError
from mincostflow.core.numbers.spelling import as_text


@with_read_options
def verify(
    problem: options.Problem,
    solution: Annotated[
        str,
        Argument(metavar="SOLUTION", help="JSON saved by solve -o, or any solver's DIMACS flows."),
    ],
    as_json: options.Json = False,
    source: options.Source = None,
    sink: options.Sink = None,
    cheapest: options.Cheapest = False,
    *,
    reader: Reader,
) -> None:
    """Check a saved solution, ours or another solver's.

    Flows without potentials are proved optimal, or refused with a cycle that would improve them.
    The exit code is 0 if the solution proves its status, and 1 if it does not.
    """
    reader.inputs([problem], solution)
    solver = Solver(reader, ProgressLine(), {}, source, sink, cheapest)
    try:
        claim = work.wait_for(lambda stop: _checked(solver, problem, solution, stop), solver.line)
    except CertificateError as error:
        if as_json:
            terminal.say(dumps({"verified": False, "error": str(error)}))
        raise CertificateError(f"{name_of(solution)} is not verified: {error}") from None
    proved = claim.status != mcf.Status.STOPPED
    if as_json:
        terminal.say(report.as_json(claim, verified=proved))
    elif proved:
        terminal.say(f"verified: {report.verdict(claim, cheapest)}")
    else:
        terminal.say("stopped: the solution claims nothing")
    raise Exit(Code.OPTIMAL if proved else Code.STOPPED)


def _checked(
    solver: Solver, problem: str, saved: str, stop: StopSignal
) -> "mcf.Solution | mcf.MaxFlow":
    """What the saved solution proves."""
    network = solver.read(problem)
    if network.terminals is None and not solver.cheapest:
        return solver.verified(problem, network, saved)
    # Flows come without a cut, so we find one, have it checked, and hold them to its capacity.
    most = solver.solve(problem, network, stop)
    assert not isinstance(most, mcf.Solution)
    mcf.verify(network, most)
    if most.status != mcf.Status.OPTIMAL:
        raise CertificateError(f"the problem has no maximum flow. {most.explain()}")
    try:
        claim = solver.verified(problem, shipping(most, solver.cheapest), saved)
    except CertificateError as error:
        value = as_text(most.exact_value)
        raise CertificateError(f"a maximum flow has the value {value}, and {error}") from None
    return most if claim.status == mcf.Status.OPTIMAL else claim
