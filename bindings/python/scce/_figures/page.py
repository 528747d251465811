"""A figure's panels, legend, title and notes, and its size."""

import math
import textwrap
from typing import Any, Iterator, List

from matplotlib.backends.backend_agg import RendererAgg

from .._errors import ScceError
from .rows import Options

# Inches around the legend, the title and the notes.
MARGIN = 0.05

# Inches of one entry, and of what a legend leaves free for the title and the notes.
LEGEND_ROW, AROUND_LEGEND = 0.185, 0.6

# Letters in a line of a panel's title.
TITLE_WIDTH = 34


def literal(text: str) -> str:
    """Matplotlib would read dollars as mathematics, and hide a label that starts with _."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


class Page:
    def __init__(self, figure: Any) -> None:
        self.figure = figure
        self.title, self.note = "", ""

    def panels(self, count: int, columns: int = 3, share: bool = True) -> Iterator[Any]:
        columns = min(count, columns)
        rows = math.ceil(count / columns)
        self.figure.set_size_inches(max(2.5 * columns, 4) + 0.4, 2.3 * rows + 0.7)
        grid = list(self.figure.subplots(rows, columns, squeeze=False, sharey=share).flat)
        for axes in grid[count:]:
            axes.remove()
        return iter(grid[:count])

    def cautions(self, options: Options) -> List[str]:
        marked = any("Some failed" in axes.get_legend_handles_labels()[1] for axes in self.figure.axes)
        return list(options.cautions) + ["Ringed points leave out failed replications: failed/all."] * marked

    def renderer(self) -> Any:
        """For measuring, whatever will show the figure."""
        return RendererAgg(1, 1, self.figure.dpi)

    def inches(self, artist: Any) -> Any:
        return artist.get_window_extent(self.renderer()).size / self.figure.dpi + 2 * MARGIN

    def add_legend(self, height: float) -> float:
        """One for all the panels, at the right, in as many columns as its height needs. Returns its width."""
        entries = {label: handle for axes in self.figure.axes for handle,
                   label in zip(*axes.get_legend_handles_labels())}
        if not entries:
            return 0
        columns = math.ceil(len(entries) / max(1, int((height - AROUND_LEGEND) / LEGEND_ROW)))
        return float(self.inches(self.figure.legend(entries.values(), entries.keys(), loc="center right",
                                                    ncol=columns, frameon=False))[0])

    def add_text(self, lines: List[str], top: bool) -> float:
        """Returns its height."""
        width, height = self.figure.get_size_inches()
        points = 10 if top else 8
        words = "\n".join(textwrap.fill(line, int(width * 125 / points)) for line in lines if line)
        if not words:
            return 0
        return float(self.inches(self.figure.text(0.5, 1 - MARGIN / height if top else MARGIN / height, words,
                                                  ha="center", va="top" if top else "bottom", fontsize=points))[1])

    def lay_out(self, options: Options) -> None:
        """Everything stays inside the figure, so that a file has exactly the size asked for."""
        letters = TITLE_WIDTH if len(self.figure.axes) > 1 else 2 * TITLE_WIDTH
        for axes in self.figure.axes:
            axes.set_title(textwrap.fill(axes.get_title(), letters))
        right = self.add_legend((options.size or self.figure.get_size_inches())[1])
        width, height = options.size or self.figure.get_size_inches() + (right, 0)
        self.figure.set_size_inches(width, height)
        top = 0 if options.plain else self.add_text([self.title], top=True)
        bottom = 0 if options.plain else self.add_text([self.note, *map(literal, self.cautions(options))], top=False)
        try:
            self.figure.tight_layout(pad=0.5, rect=(0, bottom / height, 1 - right / width, 1 - top / height))
        except (UserWarning, ValueError):
            raise ScceError(f"the figure does not fit in {width:.3g} by {height:.3g} inches; "
                            "give a larger --size") from None
