"""The best allocation, its frontiers, and a simulation as a check."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from creditmart._estimation.arrays import Floats
from creditmart._estimation.copula import Blocks
from creditmart._estimation.optimal_shares import NormalProgram, Program, ShortfallProgram, most_profitable

# Risks this close, per unit of budget, are the same to the solver.
_SLACK = 1e-9


@dataclass(frozen=True)
class Request:
    limit: float  # per unit of budget
    confidence: float
    economy: Floats | None  # None draws it
    scenarios: int
    seed: int
    frontier_points: int
    rate_shifts: Sequence[float]


@dataclass(frozen=True)
class Point:
    limit: float
    shares: Floats
    profit: float
    risk: float
    value_at_risk: float


@dataclass(frozen=True)
class Frontier:
    rate_shift: float
    chosen: Point | None  # None if the limit is out of reach
    points: list[Point]


@dataclass(frozen=True)
class Check:
    """The chosen shares in fresh scenarios of individual defaults."""

    profit: float
    spread: float
    value_at_risk: float
    shortfall: float
    share_beyond_limit: float


@dataclass(frozen=True)
class Plan:
    chosen: Point
    pd: Floats  # in the economy, or over all of them
    contributions: Floats
    spread: float | None  # by the closed form, in a fixed economy
    frontiers: list[Frontier]  # the first is at today's rates
    check: Check


class LimitTooLowError(Exception):
    def __init__(self, lowest: float) -> None:
        super().__init__(lowest)
        self.lowest = lowest


def make_plan(blocks: Blocks, request: Request) -> Plan:
    choosing, checking = np.random.default_rng(request.seed).spawn(2)
    pd = blocks.pd if request.economy is None else blocks.pd_in(request.economy)
    default_rates = _draw(blocks, request, choosing) if request.economy is None else None

    def program(shift: float) -> Program:
        own = blocks.at_rates(shift)
        bounds = own.min_share, own.max_share
        if default_rates is None:
            return NormalProgram(own.loss(pd), own.spread(pd), *bounds, request.confidence)
        return ShortfallProgram(own.loss(pd), own.loss(default_rates), *bounds, request.confidence, np.ones(len(pd)))

    today = _Range(program(0))
    chosen = today.best_under(request.limit)
    if chosen is None:
        raise LimitTooLowError(today.safest.risk)
    frontiers = [Frontier(0, chosen, today.frontier(request.frontier_points))]
    for shift in request.rate_shifts:
        shifted = _Range(program(shift))
        frontiers.append(Frontier(shift, shifted.best_under(request.limit), shifted.frontier(request.frontier_points)))

    spread = None if request.economy is None else float(np.linalg.norm(chosen.shares * blocks.spread(pd)))
    check = _check(blocks.loss(_draw(blocks, request, checking)), chosen.shares, request)
    return Plan(chosen, pd, today.program.contributions(chosen.shares), spread, frontiers, check)


class _Range:
    """A program between its two ends: the safest shares, and the most profitable."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.richest = self._point(most_profitable(program))
        self.safest = min(self.richest, self._point(program.solve(None)), key=lambda point: point.risk)

    def _point(self, shares: Floats, limit: float | None = None) -> Point:
        risk = float(self.program.contributions(shares).sum())
        profit = float(-self.program.means @ shares)
        return Point(risk if limit is None else limit, shares, profit, risk, self.program.value_at_risk(shares))

    def best_under(self, limit: float) -> Point | None:
        if limit < self.safest.risk - _SLACK:
            return None
        if limit >= self.richest.risk - 1e-13:
            return self._point(self.richest.shares, limit)
        # At the very lowest limit the feasible set has no inside, which the solver needs.
        if limit <= self.safest.risk + 10 * _SLACK:
            return self._point(self.safest.shares, limit)
        return self._point(self.program.solve(limit), limit)

    def frontier(self, count: int) -> list[Point]:
        ends = self.safest.risk, self.richest.risk
        limits = np.linspace(*ends, count if ends[1] - ends[0] > 100 * _SLACK else min(count, 1))
        return [point for limit in limits if (point := self.best_under(float(limit)))]


def _draw(blocks: Blocks, request: Request, rng: np.random.Generator) -> Floats:
    if request.economy is None:
        return blocks.draw_default_rates(blocks.draw_economies(request.scenarios, rng), rng)
    size = request.scenarios, len(blocks.pd)
    return np.asarray(rng.binomial(blocks.customers, blocks.pd_in(request.economy), size) / blocks.customers)


def _check(losses: Floats, shares: Floats, request: Request) -> Check:
    totals = losses @ shares
    whole, one = totals[:, None], np.ones(1)
    tail = ShortfallProgram(one, whole, one, one, request.confidence, one)
    return Check(
        profit=float(-totals.mean()),
        spread=float(totals.std(ddof=1)),
        value_at_risk=tail.value_at_risk(one),
        shortfall=float(tail.contributions(one).sum()),
        share_beyond_limit=float((totals > request.limit + _SLACK).mean()),
    )
