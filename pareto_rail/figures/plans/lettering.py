"""Finding room for labels on a drawing, so that none covers another."""

from collections.abc import Iterable, Sequence
from unicodedata import east_asian_width

import numpy as np

from pareto_rail.figures.plans.arrangement import Spot

RIGHT_FIRST = ((1, 0), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1))
LEFT_FIRST = ((-1, 0), (0, 1), (0, -1), (1, 0), (-1, 1), (1, -1), (-1, -1), (1, 1))


class Lettering:
    """Places labels one by one, in pixels.

    Plotly cannot measure text before it is drawn, so widths are generous guesses.
    """

    def __init__(self, lines: Iterable[Sequence[Spot]], width: float) -> None:
        self._ink = np.concatenate([np.linspace(start, end, 16) for start, end in lines])
        self._boxes = np.empty((0, 4))
        self._width = width

    def place(
        self, text: str, size: int, beside: Spot, sides: Sequence[tuple[int, int]], must: bool = False
    ) -> Spot | None:
        """The centre for a label, on the first side that is clear. Only one that `must` may cross a line."""
        ems = sum(1 if east_asian_width(letter) in "WFA" else 0.56 for letter in text)
        half = np.array([ems * size / 2, size * 0.6])
        options = []
        for side in sides:
            centre = beside + np.array(side) * (half + (5 if all(side) else 9))
            covers = (abs(self._boxes[:, :2] - centre) < self._boxes[:, 2:] + half).all(axis=1).any()
            if not covers and half[0] <= centre[0] <= self._width - half[0]:
                options.append(((abs(self._ink - centre) < half + 3).all(axis=1).sum(), centre))
                if not options[-1][0]:
                    break
        crossings, centre = min(options, key=lambda option: option[0], default=(0, None))
        if centre is None or (crossings and not must):
            return None
        self._boxes = np.vstack([self._boxes, [*centre, *half]])
        return float(centre[0]), float(centre[1])
