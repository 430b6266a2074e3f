"""Draw the walkways and their stops, and a basket's route with its direction."""

import numpy as np

from shelfripple.core.figures.fixtures import Frame
from shelfripple.core.figures.shapes import Drawing, Line, Mark
from shelfripple.core.figures.style import ACCENT, BLUE, GREY
from shelfripple.core.floor.graph import Floor
from shelfripple.core.store import WALKWAY_COLUMNS

STOP = Mark(0, 0, "circle", 6, BLUE)
ARROW = Mark(0, 0, "triangle-up", 10, ACCENT)
ROUTE_WEIGHT = 2.0
KEEP_RIGHT, ARROW_EVERY = 3.0, 90.0  # pixels


def draw_walkways(frame: Frame, floor: Floor) -> Drawing:
    ends = frame.pixels(floor.walkways[list(WALKWAY_COLUMNS)].to_numpy(float).reshape(-1, 2, 2))
    stops = frame.pixels(floor.points[np.unique(floor.shelf_nodes)])
    return Drawing(
        0,
        0,
        lines=[Line(points, GREY, 1, dashed=True) for points in ends],
        marks=[Mark(x, y, STOP.symbol, STOP.size, STOP.colour) for x, y in stops],
    )


def draw_route(frame: Frame, route: np.ndarray) -> Drawing:
    """The line keeps to the right, so that the ways into an aisle and back out of it both show."""
    points = frame.pixels(np.asarray(route, float))
    points = points[np.r_[True, np.hypot(*np.diff(points, axis=0).T) > 1e-6]]
    if len(points) < 2:
        return Drawing(0, 0)
    steps = np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    ahead = steps / lengths[:, None]
    aside = KEEP_RIGHT * ahead[:, ::-1] * [1, -1]

    line = [points[0] + aside[0]]
    for point, before, after in zip(points[1:], aside, aside[1:], strict=False):
        straightness = 1 + before @ after / KEEP_RIGHT**2
        if straightness > 0.5:
            line.append(point + (before + after) / straightness)
        else:
            line += [point + before, point + after]
    line.append(points[-1] + aside[-1])

    starts, arrows = np.r_[0, np.cumsum(lengths)], []
    for walked in np.arange(min(ARROW_EVERY, starts[-1]) / 2, starts[-1], ARROW_EVERY):
        leg = int(np.searchsorted(starts, walked, side="right")) - 1
        clear = min(ARROW.size, lengths[leg] / 2)  # of the corners
        x, y = (
            points[leg] + aside[leg] + ahead[leg] * np.clip(walked - starts[leg], clear, lengths[leg] - clear)
        )
        arrows.append(
            Mark(x, y, ARROW.symbol, ARROW.size, ACCENT, float(np.degrees(np.arctan2(*ahead[leg]))))
        )
    return Drawing(0, 0, lines=[Line(np.array(line), ACCENT, ROUTE_WEIGHT)], marks=arrows)
