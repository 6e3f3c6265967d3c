"""The subcommands under one name."""

import functools
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

import mincostflow as mcf
from mincostflow._cli import terminal
from mincostflow._cli.compare import compare
from mincostflow._cli.convert import convert
from mincostflow._cli.draw import draw
from mincostflow._cli.exits import Code, code_of_error, in_words
from mincostflow._cli.listing import listing
from mincostflow._cli.precompile import precompile
from mincostflow._cli.solve import solve
from mincostflow._cli.verify import verify
from mincostflow._files.pipes import to_a_pipe

_COMMANDS: dict[str, Callable[..., object]] = {
    "solve": solve,
    "verify": verify,
    "convert": convert,
    "draw": draw,
    "compare": compare,
    "list": listing,
    "compile": precompile,
}

_EXIT_CODES = (
    "Exit codes: 0 optimal, 1 failed verification, 2 bad input or usage, 3 infeasible, "
    "4 unbounded, 5 stopped, 130 interrupted."
)


def run(arguments: Sequence[str]) -> int:
    """The exit code of one command line."""
    with warnings.catch_warnings():
        # A doubt is part of the answer, whatever PYTHONWARNINGS says.
        warnings.simplefilter("default", mcf.ReadingWarning)
        warnings.showwarning = lambda message, *_, **__: terminal.complain(str(message), "warning")
        try:
            with to_a_pipe():
                command().main(list(arguments), prog_name="mincostflow")
        except SystemExit as end:
            return int(end.code or 0)
        except BrokenPipeError:
            return Code.CLOSED_PIPE
        except OSError as error:
            # The commands report their own errors, so it is the help that could not be printed.
            terminal.complain(f"standard output: {error.strerror}")
            return Code.BAD_INPUT
    return 0


def command() -> Any:
    """The whole command, as typer builds it."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode="rich",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog=_EXIT_CODES)(_mincostflow)
    for name, function in _COMMANDS.items():
        app.command(name)(_reporting_errors(function))
    return typer.main.get_command(app)


def _show_version(asked: bool) -> None:
    if asked:
        _reporting_errors(terminal.say)(text=f"mincostflow {mcf.__version__}")
        raise typer.Exit


def _mincostflow(
    version: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Exact minimum-cost flows, each answer with a certificate.

    Start with: mincostflow solve FILE
    """


def _reporting_errors(function: Callable[..., object]) -> Callable[..., None]:
    """A subcommand that ends with a line and an exit code where it would show a traceback."""

    @functools.wraps(function)
    def reporting(**arguments: Any) -> None:
        try:
            function(**arguments)
        except (typer.Exit, typer.BadParameter):
            raise
        except BrokenPipeError:
            raise typer.Exit(Code.CLOSED_PIPE) from None
        except Exception as error:
            terminal.complain(in_words(error))
            raise typer.Exit(code_of_error(error)) from None

    return reporting
