"""The main table as a picture."""

from pathlib import Path

import matplotlib.figure

from benchmarks.figures import Figure
from benchmarks.sections.default import ONE_THREAD

BAR = 0.38


def draw(figures: list[Figure], path: Path) -> None:
    """Two bars for each input, the default and one thread, against the best peer at 1."""
    default = [figure for figure in figures if not figure.name.endswith(ONE_THREAD)]
    single = [figure for figure in figures if figure.name.endswith(ONE_THREAD)]
    picture = matplotlib.figure.Figure(figsize=(8, 1.4 + 0.45 * len(default)), layout="constrained")
    axes = picture.subplots()
    series = ((default, -BAR / 2, "default", "#1f5fa8"), (single, BAR / 2, "threads=1", "#9dc0e6"))
    for group, shift, label, colour in series:
        places = [place + shift for place in range(len(group))]
        bars = axes.barh(places, [figure.ratio for figure in group], BAR, label=label, color=colour)
        axes.bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    axes.axvline(1, color="#444444", linestyle="--", linewidth=1, label="best peer", zorder=0)
    labels = [f"{figure.name}\n({figure.peer})" for figure in default]
    axes.set_yticks(range(len(default)), labels, fontsize=8)
    axes.set_ylim(len(default) - 0.4, -0.6)
    axes.set_xlim(0, 1.1 * max(1, *(figure.ratio for figure in figures)))
    axes.set_xlabel("time of mincostflow.solve over the best peer's (shorter is better)")
    axes.spines[["top", "right"]].set_visible(False)
    picture.legend(loc="outside upper center", ncols=3, frameon=False)
    picture.savefig(path, dpi=150)
