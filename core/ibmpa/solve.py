"""IBMPa: the best plan under the regression, with a proof of how near the best it is."""

import math
import warnings
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from shelfripple.core.errors import InputError
from shelfripple.core.ibmpa import gurobi, scip
from shelfripple.core.ibmpa.assignments import best_total
from shelfripple.core.ibmpa.formulation import Formulation
from shelfripple.core.ibmpa.pair_cut import MOST_PAIRS, add_pair_cut
from shelfripple.core.ibmpa.program import Program
from shelfripple.core.ibmpa.ranges import published_ranges
from shelfripple.core.ibmpa.shelf_cut import add_shelf_cut
from shelfripple.core.ibmpa.standing import Standing
from shelfripple.core.ibmpa.swaps import regression_score, swap_search
from shelfripple.core.ibmpa.tighten import Tightening
from shelfripple.core.ibmpa.watch import Unavailable, Watch
from shelfripple.core.plans.problem import Problem
from shelfripple.core.progress import Budget
from shelfripple.core.regression.model import Coefficients, TrafficModel
from shelfripple.core.regression.ripple import Ripple
from shelfripple.core.store import Store

ADAPTERS = {"gurobi": gurobi, "scip": scip}
FORMULATIONS = ("tight", "published")
SOLVER_TOLERANCE = 1e-5  # a shelf, where a shelf earns about 1
PATIENCE = 0.1  # of the time limit


@dataclass(frozen=True, eq=False)
class Solution:
    group_on: np.ndarray
    score: float  # impulse profit a customer, on the exact curve
    bound: float  # no plan that keeps the fits, the rules and the move cap scores more
    solver: str
    fallback_reason: str | None


def check_solver(name: str) -> None:
    """Raise ``InputError`` if the named solver is missing or unlicensed; for "auto", if both are."""
    reasons = []
    for each in _candidates(name):
        try:
            return ADAPTERS[each].check()
        except Unavailable as reason:
            reasons.append(str(reason))
    raise _refusal(name, reasons)


def solve_ibmpa(
    problem: Problem,
    model: TrafficModel,
    budget: Budget,
    *,
    start: np.ndarray,
    solver: str = "auto",
    formulation: str = "tight",
    seed: int = 0,
) -> Solution:
    """A plan at least as good as ``start``, which ``problem`` must allow.

    It returns early when the gap is negligible, or the tight formulation's has stopped closing.
    """
    if formulation not in FORMULATIONS:
        raise InputError(f"The formulation must be one of {', '.join(FORMULATIONS)}.")
    if not problem.allows(start):
        raise InputError("IBMPa must start from a plan that keeps the pins, the rules and the move cap.")
    check_solver(solver)
    # With a shelf earning about 1, tolerances and temperatures suit any currency.
    unit = float(np.abs(problem.worth).max(axis=0) @ model.predict(problem.demand) / len(start))
    unit = max(unit, 1e-3 * np.abs(problem.worth).max()) or 1.0
    scaled = replace(problem, worth=problem.worth / unit)

    budget.progress.report("IBMPa: searching for a good plan")
    standing = Standing(
        scaled, model, swap_search(scaled, model, start, budget.share(0.3), seed), budget.progress
    )
    if formulation == "tight":
        written, patience = _tight(scaled, model, standing, budget), max(PATIENCE * budget.seconds, 1.0)
    else:
        written, patience = _published(scaled, model, standing), math.inf
    watch = Watch(standing, written.group_on, budget, patience)
    used, reason = _run(solver, written.program, watch)

    score = regression_score(problem, model, standing.group_on)
    gap = _proven_bound(standing, watch.bound, used) - standing.score
    return Solution(standing.group_on, score, score + gap * unit, used, reason)


def warm_up() -> None:
    """Compile the kernels, so that no time limit pays for it."""
    shelves = np.arange(3)
    worth, fits = np.outer(np.ones(3), [1.0, 2.0, 4.0]), np.ones((3, 3), bool)
    problem = Problem(cast(Store, None), worth, fits, worth, shelves + 1.0, (), None)
    model = TrafficModel(Ripple(np.zeros(3), 1 - np.eye(3), np.eye(3), shelves), Coefficients(0, 0, 9), 1)
    budget = Budget(math.inf)
    swap_search(problem, model, shelves, budget)
    for add_cut in (add_shelf_cut, add_pair_cut):
        add_cut(Tightening(problem, model, Standing(problem, model, shelves, budget.progress)), budget, 1)


def _tight(problem: Problem, model: TrafficModel, standing: Standing, budget: Budget) -> Formulation:
    known = Tightening(problem, model, standing)
    add_shelf_cut(known, budget.share(0.15 if known.open_pairs.sum() <= MOST_PAIRS else 0.7))
    add_pair_cut(known, budget.share(0.85))
    known.narrow_ranges()
    cuts = list(known.cuts.values())
    return Formulation(
        problem, model, standing.group_on, known.open_pairs, known.ranges, tight=True, cuts=cuts
    )


def _published(problem: Problem, model: TrafficModel, standing: Standing) -> Formulation:
    ranges = published_ranges(problem, model)
    standing.offer_bound(best_total(np.where(problem.fits, ranges.best_profits(problem.worth), -np.inf)))
    return Formulation(problem, model, standing.group_on, problem.fits, ranges, tight=False)


def _run(solver: str, program: Program, watch: Watch) -> tuple[str, str | None]:
    """The solver that took the program, and why the one before it did not."""
    reasons: list[str] = []
    for name in _candidates(solver):
        try:
            ADAPTERS[name].solve(program, watch)
            return name, reasons[0] if reasons else None
        except Unavailable as reason:
            reasons.append(str(reason))
    raise _refusal(solver, reasons)


def _proven_bound(standing: Standing, solvers_bound: float, solver: str) -> float:
    """A bound under a plan's score is wrong, unless it is within the solvers' tolerance."""
    lowest = standing.score - SOLVER_TOLERANCE * len(standing.group_on)
    if standing.bound < lowest:
        raise RuntimeError("IBMPa's bound is under its own plan's score.")
    if solvers_bound < lowest:
        warnings.warn(f"The bound from {solver} is under a plan's score, and is not used.", RuntimeWarning, 3)
        solvers_bound = math.inf
    return float(max(min(standing.bound, solvers_bound), standing.score))


def _candidates(solver: str) -> list[str]:
    if solver != "auto" and solver not in ADAPTERS:
        raise InputError(f"The solver must be one of auto, {', '.join(ADAPTERS)}.")
    return list(ADAPTERS) if solver == "auto" else [solver]


def _refusal(solver: str, reasons: list[str]) -> InputError:
    remedy = [] if solver == "auto" else ["Choose the solver 'auto' to use the other one."]
    return InputError(" ".join(reasons + remedy))
