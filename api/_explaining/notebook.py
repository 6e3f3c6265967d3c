"""A solution as a notebook shows it."""

import base64
from html import escape

from mincostflow._explaining.account import explain
from mincostflow._solution import Solution, parts_of
from mincostflow._wording import counted, printable
from mincostflow.core.errors import MissingExtraError

_DRAWN = 30
"""A larger network is drawn only on request, since a picture of it leaves things out."""


def html(solution: Solution) -> str:
    network, _ = parts_of(solution)
    first, _, rest = explain(solution).partition("\n")
    facts = [counted(network.nodes, "node"), counted(network.edges, "edge")]
    facts += [
        printable(solution.stats[key]) for key in ("algorithm", "backend") if key in solution.stats
    ]
    return (
        f"<div><p><strong>{_text(first)}</strong></p>"
        f"{_image(solution) if 0 < network.nodes <= _DRAWN else ''}"
        f'<pre style="white-space: pre-wrap">{_text(rest)}</pre>'
        f"<p><small>{_text(', '.join(facts))}</small></p></div>"
    )


def _text(text: str) -> str:
    """A notebook typesets what stands between dollar signs, but not across elements."""
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _image(solution: Solution) -> str:
    try:
        from mincostflow._pictures.figure import rendered
    except MissingExtraError:
        return ""
    data = base64.b64encode(rendered(solution.draw(title=""), "svg")).decode()
    return f'<img alt="The network" style="max-width: 100%" src="data:image/svg+xml;base64,{data}">'
