"""No plan moves a shelf for nothing."""

from collections.abc import Callable

import numpy as np

from shelfripple.core.plans.problem import Problem

WORTH_A_MOVE = 0.0003  # of today's profit: the least that each changed shelf must earn


def cycles(group_on: np.ndarray) -> list[np.ndarray]:
    """The sets of shelves that pass their groups round among themselves."""
    found, seen = [], set()
    for first in np.flatnonzero(group_on != np.arange(len(group_on))):
        cycle, shelf = [], first
        while shelf not in seen:
            seen.add(shelf)
            cycle.append(shelf)
            shelf = group_on[shelf]
        if cycle:
            found.append(np.array(cycle))
    return found


def undo_idle_moves(
    problem: Problem, group_on: np.ndarray, score: Callable[[np.ndarray], float], least: float
) -> np.ndarray:
    """Send groups home, singly or a cycle at a time, wherever that loses under ``least`` for each move saved.

    ``score`` may return minus infinity for an assignment that breaks a limit of its own.
    """
    current, undone = score(group_on), True
    while undone:
        undone = False
        for shelves in [*cycles(group_on), *problem.today[:, None]]:
            trial = _sent_home(group_on, shelves)
            saved = problem.moves(group_on) - problem.moves(trial)
            if saved and problem.allows(trial) and (scored := score(trial)) >= current - least * saved:
                group_on, current, undone = trial, scored, True
    return group_on


def _sent_home(group_on: np.ndarray, shelves: np.ndarray) -> np.ndarray:
    group_on = group_on.copy()
    for shelf in shelves:
        group_on[group_on == shelf] = group_on[shelf]
        group_on[shelf] = shelf
    return group_on
