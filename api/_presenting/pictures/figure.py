"""The figure that every picture is painted on, and its way into a file."""

import io
import os
import warnings

from mincostflow._files.paths import Path, path_text
from mincostflow._files.replacing import replacing
from mincostflow._presenting.wording import printable
from mincostflow._runtime.extras import need
from mincostflow.core.errors import InputError

matplotlib, figures = need("matplotlib", "Drawing"), need("matplotlib.figure", "Drawing")
fonts = need("matplotlib.font_manager", "Drawing")
text_paths = need("matplotlib.textpath", "Drawing")

MISSING_GLYPH = r"Glyph .* missing|Matplotlib currently does not support"


class Picture(figures.Figure):  # type: ignore[misc, name-defined]
    """A figure that a notebook shows although pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


def text_width(text: str, size: float) -> float:
    """In inches, for a size in points."""
    font = fonts.FontProperties(size=size)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)
        points = text_paths.text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return float(points[0]) / 72


def format_of(path: Path) -> str:
    """The format that a file's name asks for."""
    name = path_text(path)
    form = os.path.splitext(name)[1][1:].lower()
    if form not in ("png", "svg", "pdf"):
        raise InputError(f"{printable(name)}: a picture's name must end in .png, .svg or .pdf")
    return form


def saved(figure: Picture, path: Path | None) -> Picture:
    """The figure, once it is in the file if one is named."""
    if path is not None:
        content = rendered(figure, format_of(path))
        with replacing(path) as file:
            file.write(content)
    return figure


def rendered(figure: Picture, form: str) -> bytes:
    """The same figure gives the same bytes. In SVG, text stays text in the viewer's own fonts."""
    output = io.BytesIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": "mincostflow", "savefig.bbox": None}
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        if form == "svg":
            warnings.filterwarnings("ignore", MISSING_GLYPH)
        figure.savefig(output, format=form, dpi=figure.dpi, facecolor="white", metadata=undated)
    return output.getvalue()
