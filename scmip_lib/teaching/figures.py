"""Turn a matplotlib figure into a small, sharp picture with alt text."""

import base64
import html
import io
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial import KDTree

from scmip_lib.errors import InputError
from scmip_lib.teaching.output import emit

CSS_DPI = 100
"""Pixels of the page for an inch of the figure."""

EXACT_COLOURS = 64


@dataclass(frozen=True)
class Picture:
    """A PNG image as a data address, with its size on the page."""

    source: str
    width: int
    height: int

    def tag(self, alt: str) -> str:
        """Write the picture as an HTML element."""
        return (
            f'<img class="sc-picture" alt="{html.escape(alt)}" width="{self.width}" '
            f'height="{self.height}" style="max-width:100%;height:auto" src="{self.source}">'
        )


def render(figure: Figure, *, dpi: int = 200, crop: bool = True) -> Picture:
    """Draw a figure as a PNG with a palette, which keeps it small, and close it."""
    if not isinstance(figure, Figure):
        raise InputError(
            f"Expected a matplotlib Figure, and got {type(figure).__name__}. "
            "If you have an Axes, pass its .figure."
        )
    drawn = io.BytesIO()
    try:
        # TIFF is uncompressed, so the picture is compressed only once, below.
        box = "tight" if crop else None
        figure.savefig(drawn, format="tiff", dpi=dpi, facecolor="white", bbox_inches=box)
    finally:
        plt.close(figure)
    image = _with_palette(Image.open(drawn).convert("RGB"))
    png = io.BytesIO()
    image.save(png, format="png")
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode("ascii")
    return Picture(source, round(image.width * CSS_DPI / dpi), round(image.height * CSS_DPI / dpi))


def _with_palette(image: Image.Image) -> Image.Image:
    """Reduce to 256 colours. The commonest stay exact, or a pale fill would merge with white."""
    counted = sorted(image.getcolors(image.width * image.height) or [], reverse=True)
    colours = np.array([colour for _, colour in counted])
    others = image.quantize(256 - EXACT_COLOURS, Image.Quantize.FASTOCTREE).getpalette() or []
    palette = np.vstack([colours[:EXACT_COLOURS], np.reshape(others, (-1, 3))])
    nearest = np.zeros((256, 256, 256), dtype=np.uint8)
    nearest[tuple(colours.T)] = KDTree(palette).query(colours)[1]
    reduced = Image.fromarray(nearest[tuple(np.asarray(band) for band in image.split())])
    reduced.putpalette(palette.ravel().tolist())
    return reduced


def show(figure: Figure, alt: str) -> None:
    """Display a figure, and close it.

    Parameters
    ----------
    figure
        A matplotlib figure.
    alt
        What the figure shows, for a reader who cannot see it. Slides use it as the caption.
    """
    if not isinstance(alt, str) or not alt.strip():
        raise InputError("A figure needs alt text: say in a sentence what it shows.")
    emit(f'<div class="sc-figure">{render(figure).tag(alt)}</div>', f"Figure: {alt}")
