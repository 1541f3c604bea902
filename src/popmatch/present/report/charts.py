"""Bar charts as inline SVG.

Each is about as wide as a phone, so that its text is never scaled down. A wide page sets several
side by side.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import accumulate
from typing import Any

from markupsafe import Markup
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from popmatch.present.report.pools import Demand
from popmatch.present.summary import shown

# The legend in `report.css` uses the same colours.
INK, MUTED, BLUE, AMBER, GREEN, PALE = (
    "#1c2733",
    "#55616e",
    "#27638f",
    "#b3530b",
    "#7cc49a",
    "#dde3e9",
)

_WIDTH = 380  # in points, as are all lengths here
_PANEL_ROWS = 10
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",  # text stays text, which can be searched and read aloud
    "text.parse_math": False,  # a name may hold dollar signs
    "text.color": INK,
    "font.size": 12.5,
    "font.sans-serif": ["Segoe UI", "Helvetica Neue", "Arial", "DejaVu Sans"],
}


def rank_chart(bars: Sequence[tuple[str, float]], most: float | None = None) -> Markup:
    """Draw how many people got each rank. A bar of `most` people has the full length."""
    counts = [count for _, count in bars]
    left, row = 88, 27
    scale, total = 180 / (most or max(counts) or 1), sum(counts) or 1
    with _canvas(row * len(bars)) as axes:
        for place, (label, count) in enumerate(bars):
            y = row * (place + 0.5)
            length = max(count * scale, 1) if count else 0  # a single person still shows
            colour = {"Unplaced": AMBER, "Pinned": MUTED, "Spare seat": MUTED}.get(label, BLUE)
            axes.text(0, y + 4, "Fixed place" if label == "Pinned" else label)
            axes.barh(y, length, 17, left, color=colour, clip_on=False)
            axes.text(left + length + 7, y + 4, shown(count))
            axes.text(_WIDTH, y + 4, f"{count / total:.0%}", color=MUTED, ha="right")
        return _svg(axes, "; ".join(f"{label}: {shown(count)}" for label, count in bars))


def demand_charts(items: Sequence[Demand]) -> list[Markup]:
    """Draw first choices over seats, in an even number of panels that share one scale."""
    if not items:
        return []
    wanted, seats = max(item.wanted for item in items), max(item.seats for item in items)
    most = max(wanted, min(seats, 3 * wanted), 1)  # one vast item must not flatten the others
    panels = 2 * -(-len(items) // (2 * _PANEL_ROWS))
    size = -(-len(items) // panels)
    return [_demand_panel(tuple(items[i : i + size]), most) for i in range(0, len(items), size)]


@lru_cache(maxsize=32)  # the ways forward on the page share most of their panels
def _demand_panel(items: tuple[Demand, ...], most: float) -> Markup:
    row, scale = 38, _WIDTH / most
    with _canvas(row * len(items)) as axes:
        for place, item in enumerate(items):
            y, figures = row * place, _figures(item)
            axes.text(0, y + 14, _clipped(item.name, 52 - len(figures)))
            colour = AMBER if item.contested else MUTED
            axes.text(_WIDTH, y + 14, figures, color=colour, ha="right", size=11.5)
            for length, height, colour in (
                (item.seats if item.bought else 0, 11, GREEN),
                (item.seats - item.bought, 11, PALE),
                (item.wanted, 4, AMBER if item.contested else BLUE),
            ):
                if length:
                    axes.barh(
                        y + 25, min(length, most) * scale, height, color=colour, clip_on=False
                    )
        return _svg(axes, "; ".join(f"{item.name}: {_figures(item)}" for item in items))


def _figures(item: Demand) -> str:
    wanted = f"{item.wanted:,.1f}".removesuffix(".0")
    seats = f"{item.seats - item.bought:,}"
    figures = f"{wanted} for {seats} + {item.bought:,}" if item.bought else f"{wanted} for {seats}"
    if item.cancelled:
        return f"cancelled · {figures}"
    if item.by_group and item.wanted < item.seats:  # contested, yet with seats to spare
        return f"group full · {figures}"
    return f"contested · {figures}" if item.contested else figures


def _clipped(name: str, width: int) -> str:
    """Shorten a name to the width of `width` narrow letters."""
    wide = (unicodedata.east_asian_width(c) in "WF" for c in name)
    widths = accumulate(
        2 if w else 1.3 if c.isupper() else 1 for c, w in zip(name, wide, strict=True)
    )
    fits = sum(reached <= width for reached in widths)
    return name if fits == len(name) else name[: max(fits - 1, 1)].rstrip() + "…"


@contextmanager
def _canvas(height: float) -> Iterator[Axes]:
    """Yield bare axes that count points from the top left, whatever the user's own style is."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the browser draws text
        axes = Figure(figsize=(_WIDTH / 72, height / 72)).add_axes((0, 0, 1, 1))
        axes.set(xlim=(0, _WIDTH), ylim=(height, 0))
        axes.set_axis_off()
        yield axes


def _svg(axes: Axes, description: str) -> Markup:
    """Return the drawing without what would clash inside a page: ids, a style sheet, a size."""
    figure, file = axes.get_figure(), io.StringIO()
    assert isinstance(figure, Figure)
    figure.savefig(file, format="svg", transparent=True)
    text = file.getvalue()
    # A "<" in a name has been escaped, so these patterns match only Matplotlib's own tags.
    drawing = re.sub(r'<g id="\w+">', "<g>", text[text.index('<g id="figure_1">') :])
    opening = Markup('<svg class="chart" role="img" aria-label="{}" viewBox="0 0 {} {:g}">')
    return opening.format(description, _WIDTH, axes.get_ylim()[0]) + Markup(drawing)
