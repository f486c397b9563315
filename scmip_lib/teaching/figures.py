"""Turn a matplotlib figure into a small, sharp picture with alt text."""

import base64
import html
import io
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from scmip_lib.errors import InputError
from scmip_lib.teaching.output import emit

CSS_DPI = 100
"""Pixels of the page for an inch of the figure."""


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
    """Draw a figure in 256 colours, which is a third of the bytes, and close it."""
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
    image = Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    palette = np.array(image.getpalette()).reshape(-1, 3)
    palette[palette.min(axis=1) >= 253] = 255  # Averaging leaves the background off-white.
    image.putpalette(palette.ravel().tolist())
    png = io.BytesIO()
    image.save(png, format="png")
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode("ascii")
    return Picture(source, round(image.width * CSS_DPI / dpi), round(image.height * CSS_DPI / dpi))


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
