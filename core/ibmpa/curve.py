"""Straight lines above the logistic curve, drawn over the linear predictor η.

In η the curve is the same for every shelf and every sign of the coefficients: convex below 0 and
concave above.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import expit, logit


@dataclass(frozen=True)
class Piece:
    """From ``left`` to ``right``, the bound is the lowest line over the curve with one of these slopes."""

    left: float
    right: float
    slopes: tuple[float, ...]


def pieces_over(low: float, high: float, chords: int, touching: Sequence[float]) -> list[Piece]:
    """The paper's Lemma 2: equal chords up to the inflection point, and the lowest tangent beyond.

    The tangents touch where the concave part starts, and at those of ``touching`` that lie in it.
    """
    pieces = []
    if low < 0:
        for left, right in pairwise(np.linspace(low, min(high, 0), chords + 1).tolist()):
            pieces.append(Piece(left, right, (_slope(left, right),)))
    if high > 0 or not pieces:
        left = max(low, 0.0)
        points = sorted({left, *(point for point in touching if left < point <= high)})
        pieces.append(Piece(left, high, tuple(_slope(at, at) for at in points)))
    return pieces


def secant(left: np.ndarray | float, right: np.ndarray | float) -> np.ndarray:
    """The curve's slope between two points, or at one."""
    width = np.subtract(right, left)
    apart = np.abs(width) > 1e-6
    rise = (expit(right) - expit(left)) / np.where(apart, width, 1)
    return np.where(apart, rise, expit(left) * expit(np.negative(left)))


def lowest_intercept(
    slope: np.ndarray | float, left: np.ndarray | float, right: np.ndarray | float
) -> np.ndarray:
    """That of the lowest line with this slope that is nowhere under the curve from left to right."""
    parallel = logit((1 + np.sqrt(np.clip(1 - 4 * np.asarray(slope), 0, 1))) / 2)
    points = np.array(np.broadcast_arrays(left, right, np.clip(parallel, left, right)))
    return (expit(points) - slope * points).max(axis=0)


def wedge(low: np.ndarray, point: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two rising lines that meet near the curve at ``point``; the higher is above it from low to high.

    Returns their slopes and intercepts, with a first axis for the left and the right line.
    """
    left, right = np.array([low, point]), np.array([point, high])
    secants = secant(left + np.linspace(0, 1, 17)[:, None, None] * (right - left), point)
    slopes = np.maximum([secants[:, 0].min(axis=0), secants[:, 1].max(axis=0)], 0)
    return slopes, lowest_intercept(slopes, left, right)


def _slope(left: float, right: float) -> float:
    slope = float(secant(left, right))
    return slope if slope > 1e-7 else 0.0  # solvers round such slopes away
