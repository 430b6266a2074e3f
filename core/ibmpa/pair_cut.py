"""A cut from letting each pair of shelf and group choose the whole rest of the plan, at a price.

Pair p pays μ_pq for choosing pair q, and q is paid the same for choosing p. A real plan holds both
or not both, so the payments cancel and any such prices give a bound (Adams and Johnson's, for the
quadratic assignment problem). The prices move until p and q choose each other equally often.
"""

import numpy as np

from shelfripple.core.ibmpa.assignments import SoftAssignment, best_total, forced_totals
from shelfripple.core.ibmpa.curve import wedge
from shelfripple.core.ibmpa.pace import paced
from shelfripple.core.ibmpa.tighten import Tightening
from shelfripple.core.progress import Budget
from shelfripple.core.threads import compiled

MOST_PAIRS = 2500  # time and memory grow with its square
STEPS = 400
CHECK_EVERY = 40
HEAT = (0.05, 0.0015)  # at the start and at the end
SWEEPS = 2
STEP = 0.5
FORBIDDEN = 1e3  # the price of breaking a rule


def add_pair_cut(known: Tightening, budget: Budget, steps: int = STEPS) -> None:
    if budget.over or known.closed or known.open_pairs.sum() > MOST_PAIRS:
        return
    pairs = _Pairs(known)
    for step, done in enumerate(paced(steps, budget.share(0.9))):
        pairs.bargain(HEAT[0] * (HEAT[1] / HEAT[0]) ** done)
        if step % CHECK_EVERY == CHECK_EVERY - 1:
            pairs.offer_cut(budget)
            if known.closed:
                return
            pairs.refresh()
    pairs.offer_cut(budget)


class _Pairs:
    """Arrays run over the open pairs p, their two lines over the curve, and the pairs q that they choose."""

    def __init__(self, known: Tightening) -> None:
        self._known, n = known, len(known.open_pairs)
        self._shelf, self._group = np.nonzero(known.open_pairs)
        count = len(self._shelf)
        self._prices = np.zeros((count, count), np.float32)
        self._shelf_duals, self._group_duals = np.zeros((2, count, 2, n))
        self._soft = SoftAssignment(n, known.problem.max_moves)
        self._point = known.model.predictor(known.problem.demand[known.standing.group_on])[self._shelf]
        self.refresh()

    def refresh(self) -> None:
        """Forget the pairs that were closed, and draw the lines again over the narrower ranges."""
        known = self._known
        known.narrow_ranges()
        kept = known.open_pairs[self._shelf, self._group]
        shelf, group = self._shelf, self._group = self._shelf[kept], self._group[kept]
        self._prices = self._prices[np.ix_(kept, kept)]
        self._shelf_duals, self._group_duals = self._shelf_duals[kept], self._group_duals[kept]

        self._barred = np.where(
            (shelf[:, None] == shelf) ^ (group[:, None] == group), np.float32(FORBIDDEN), 0
        )
        for rule in known.problem.rules:
            first, second = np.flatnonzero(group == rule.group), np.flatnonzero(group == rule.other)
            broken = FORBIDDEN * ~rule.allowed[np.ix_(shelf[first], shelf[second])]
            self._barred[np.ix_(first, second)] += broken
            self._barred[np.ix_(second, first)] += broken.T

        # By shelf and pair: what that pair adds to the shelf's η.
        self._adds = known.plane.slopes[:, shelf] * known.problem.demand[group]
        offsets, low, high = known.plane.offsets[shelf], np.empty(len(shelf)), np.empty(len(shelf))
        for b, adds in enumerate(self._adds):
            for sign, end in ((-1, low), (1, high)):
                end[shelf == b] = sign * forced_totals(self._table(sign * adds))[b, group[shelf == b]]
        self._point = np.clip(self._point[kept], offsets + low, offsets + high)
        slopes, intercepts = wedge(offsets + low, self._point, offsets + high)
        gains, losses = known.gains[shelf, group, None], known.losses[shelf, group, None]
        self._slopes, self._heights = (
            gains * slopes,
            gains * (intercepts + slopes * offsets[:, None]) + losses,
        )

    def bargain(self, heat: float) -> None:
        """One step: blur every choice by the heat, and move the prices towards agreement."""
        shelf, group, n = self._shelf, self._group, len(self._adds)
        inner = heat / n
        duals = self._shelf_duals, self._group_duals
        logs = _logs(self._prices, self._barred, self._slopes, self._adds, shelf, group, *duals, inner)
        weights = np.exp(np.maximum(logs, np.float32(-60)))
        _balance(weights, logs, shelf, group, *duals, inner)

        values = self._heights + self._shelf_duals.sum(axis=2) + self._group_duals.sum(axis=2)
        value = heat * np.logaddexp(*(values.T / heat))
        shares = self._soft.log_shares(self._table(value), heat, 20)[shelf, group]
        logs += (shares[:, None] + (values - value[:, None]) / heat).astype(np.float32)[:, :, None]
        larger = np.maximum(logs[:, 0], logs[:, 1])
        apart = np.minimum(np.abs(logs[:, 0] - logs[:, 1]), np.float32(30))
        together = (larger + np.log(1 + np.exp(-apart))) * (self._barred == 0)
        self._prices += np.float32(STEP * inner) * (together - together.T)

    def offer_cut(self, budget: Budget) -> None:
        """Solve each pair's choice exactly."""
        values = np.empty(len(self._shelf))
        for p, shelf in enumerate(self._shelf):
            if budget.over:
                return
            costs = self._prices[p].astype(float) + self._barred[p]
            values[p] = max(
                height + best_total(self._table(slope * self._adds[shelf] - costs))
                for slope, height in zip(self._slopes[p], self._heights[p], strict=True)
            )
        self._known.offer_cut("pairs", self._table(values))

    def _table(self, values: np.ndarray) -> np.ndarray:
        table = np.full(self._known.open_pairs.shape, -np.inf)
        table[self._shelf, self._group] = values
        return table


@compiled
def _logs(
    prices: np.ndarray,
    barred: np.ndarray,
    slopes: np.ndarray,
    adds: np.ndarray,
    shelf: np.ndarray,
    group: np.ndarray,
    shelf_duals: np.ndarray,
    group_duals: np.ndarray,
    heat: float,
) -> np.ndarray:
    """The logarithm of each choice's weight, with the duals reset so that each shelf's best is 0."""
    count, n = len(shelf), len(adds)
    logs, net = np.empty((count, 2, count), np.float32), np.empty(count)
    for p in range(count):
        for line in range(2):
            best, by_group = shelf_duals[p, line], group_duals[p, line]
            for r in range(n):
                best[r] = -np.inf
            for q in range(count):
                net[q] = (
                    slopes[p, line] * adds[shelf[p], q] - prices[p, q] - barred[p, q] - by_group[group[q]]
                )
                best[shelf[q]] = max(best[shelf[q]], net[q])
            for q in range(count):
                logs[p, line, q] = (net[q] - best[shelf[q]]) * (1 / heat)
    return logs


@compiled
def _balance(
    weights: np.ndarray,
    logs: np.ndarray,
    shelf: np.ndarray,
    group: np.ndarray,
    shelf_duals: np.ndarray,
    group_duals: np.ndarray,
    heat: float,
) -> None:
    """Sinkhorn's scaling of each choice towards one group a shelf. Updates the logs and the duals."""
    count, n = len(shelf), shelf_duals.shape[2]
    by_shelf, by_group = np.empty(n), np.empty(n)
    for p in range(count):
        for line in range(2):
            for i in range(n):
                by_group[i] = 1.0
            for _ in range(SWEEPS):
                for i in range(n):
                    by_shelf[i] = 0.0
                for q in range(count):
                    by_shelf[shelf[q]] += weights[p, line, q] * by_group[group[q]]
                for i in range(n):
                    by_shelf[i], by_group[i] = 1 / by_shelf[i], 0.0
                for q in range(count):
                    by_group[group[q]] += weights[p, line, q] * by_shelf[shelf[q]]
                for i in range(n):
                    by_group[i] = 1 / by_group[i]
            for i in range(n):
                by_shelf[i], by_group[i] = np.log(by_shelf[i]), np.log(by_group[i])
                shelf_duals[p, line, i] -= heat * by_shelf[i]
                group_duals[p, line, i] -= heat * by_group[i]
            for q in range(count):
                logs[p, line, q] += by_shelf[shelf[q]] + by_group[group[q]]
