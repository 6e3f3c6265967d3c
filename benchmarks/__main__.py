"""Time mincostflow against LEMON, OR-Tools, POT and networkx, and check that the optima agree.

A time is the least of the repeats, with the compile cache warm. A ratio is our time over the
peer's, so less is better. The exit code is 1 if two optima differ.
"""

import argparse
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path

from benchmarks import cuts, machine
from benchmarks.cases import public_files
from benchmarks.figures import HEADER, Figure
from benchmarks.measure import Disagreement
from benchmarks.peers.answer import Unavailable
from benchmarks.sections import SECTIONS
from benchmarks.settings import Settings
from benchmarks.shapes import CHAINS, SHAPES, UNFOLDING
from benchmarks.shapes.held_out import HELD_OUT

PLOTTED = "shapes"
PUBLIC_ONLY = ("simplex",)


def main() -> None:
    options = _parse()
    settings = Settings(options.inputs, options.repeats, options.seed, options.quick)
    show = partial(print, file=sys.stderr if options.json else sys.stdout, flush=True)
    facts = machine.describe()
    show(", ".join(f"{name} {value}" for name, value in facts.items()))

    try:
        results = {name: _run_section(name, settings, show) for name in options.sections}
    except Disagreement as error:
        sys.exit(str(error))

    if options.json:
        sections = {
            name: {"figures": [asdict(figure) for figure in figures], "skipped": skipped}
            for name, (figures, skipped) in results.items()
        }
        report = {"machine": facts, "settings": settings._asdict(), "sections": sections}
        print(json.dumps(report, indent=2, default=str))
    if options.plot:
        from benchmarks.plot import draw

        plotted = results[PLOTTED][0] if PLOTTED in results else []
        if plotted:
            draw(plotted, options.plot)
        else:
            show(f"No plot: it needs a figure from the section {PLOTTED}.")


def _run_section(
    name: str, settings: Settings, show: Callable[[str], None]
) -> tuple[list[Figure], str | None]:
    """The section's figures, shown as they come, and why the rest was skipped if it was."""
    section = SECTIONS[name]
    show(f"\n{name}: {section.__doc__}\n{HEADER}")
    figures = []
    try:
        for figure in section(settings):
            show(figure.as_row())
            figures.append(figure)
    except Unavailable as reason:
        show(f"  skipped: {reason}")
        return figures, str(reason)
    return figures, None


def _parse() -> argparse.Namespace:
    inputs = [*SHAPES, *CHAINS, *UNFOLDING, *HELD_OUT, *cuts.SHAPES]
    with suppress(Unavailable):
        inputs += public_files()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    for flag, names in (("--sections", list(SECTIONS)), ("--inputs", inputs)):
        text = f"some of {', '.join(names)} (default: all)"
        parser.add_argument(flag, nargs="+", choices=names, metavar="NAME", help=text)
    parser.add_argument("--repeats", type=int, help="most runs of each timing (default: 5)")
    parser.add_argument("--seed", type=int, default=0, help="of the generators (default: 0)")
    parser.add_argument("--quick", action="store_true", help="a smoke test on small networks")
    parser.add_argument("--json", action="store_true", help="print JSON, and the table to stderr")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the main table")
    options = parser.parse_args()

    if options.repeats is None:
        options.repeats = 1 if options.quick else 5
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.sections is None:
        options.sections = [
            name for name in SECTIONS if not options.quick or name not in PUBLIC_ONLY
        ]
    return options


if __name__ == "__main__":
    main()
