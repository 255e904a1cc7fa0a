"""Solves a flow again for an analysis, with the solver that found the frontier."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from solver.engines import Engine
from solver.engines.graph import Graph, build_graph
from solver.engines.mixed.relaxation import by_the_unit
from solver.engines.sites.site_problem import FixedSitesSolve
from solver.engines.solvers import SOLVERS, solvers_for
from solver.formulation.formulating import formulate
from solver.formulation.problem import Problem
from solver.progress import Progress
from solver.results.curve import Curve
from solver.results.frontier import Frontier
from solver.results.plan import Plan

AnswerT = TypeVar("AnswerT")


def solve_again(frontier: Frontier, problem: Problem, progress: Progress, ask: Callable[[Engine], AnswerT]) -> AnswerT:
    """Put a question to an engine for a variation of the frontier's problem, in which every site is decided."""
    return _with_fallback(frontier, progress, lambda engine: ask(engine(build_graph(problem))))


def problem_of(frontier: Frontier, plan: Plan) -> Problem:
    """Return the problem with the plan's own sites open."""
    whole = frontier.problem if plan.network is frontier.network else formulate(plan.network)
    return whole.with_open(plan.sites)


def flow_problem_of(frontier: Frontier, plan: Plan) -> Problem:
    """Return it as a flow. Under rules on loads that is only a guide: it waives them, and pays trucks by the unit."""
    return by_the_unit(problem_of(frontier, plan))


def curve_of(frontier: Frontier, plan: Plan, progress: Progress) -> Curve:
    """Return the trade-off of `flow_problem_of`. The best plan within a limit may have a set that no point has."""
    for curve in frontier.curves if plan.network is frontier.network and not frontier.has_load_rules else ():
        if curve.sites == plan.sites:
            return curve
    solve = partial(FixedSitesSolve, by_the_unit(formulate(plan.network)), plan.sites)
    return _with_fallback(frontier, progress, lambda engine: solve(engine).curve())


def _with_fallback(
    frontier: Frontier, progress: Progress, work: Callable[[Callable[[Graph], Engine]], AnswerT]
) -> AnswerT:
    solver, last = SOLVERS[frontier.engine], solvers_for(frontier.problem, frontier.options.engine)[-1]
    try:
        return work(partial(solver.engine, progress))
    except solver.failure:
        if solver is last:
            raise
    answer = work(partial(last.engine, progress))
    frontier.add_notice(solver.fallback_notice)
    return answer
