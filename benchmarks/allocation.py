"""`creditmart allocate` on generated blocks, beside the same programs solved plainly with scipy."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from creditmart._allocation.blocks import checked_blocks, read_rows
from creditmart._estimation.copula import Blocks
from scipy import sparse
from scipy.optimize import linprog, minimize
from scipy.special import ndtri

SCENARIOS = 20_000


def generate(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(count)
    pds, lgds = np.exp(rng.uniform(np.log(0.003), np.log(0.15), count)), rng.uniform(0.2, 0.8, count)
    blocks = {"block": [f"b{number}" for number in range(count)], "customers": rng.integers(200, 5000, count)}
    blocks |= {"pd": pds, "lgd": lgds, "rate": 0.02 + 1.4 * pds * lgds + rng.uniform(0, 0.01, count)}
    return pd.DataFrame(blocks | {f"loading_{name}": rng.uniform(0, 0.3, count) for name in ("gdp", "jobs", "homes")})


def run_allocate(folder: Path, limit: float, economy: str) -> tuple[float, pd.DataFrame]:
    command = [Path(sys.executable).with_name("creditmart"), "allocate", "blocks.csv", "--economy", economy]
    start = time.perf_counter()
    options = ["--budget", "1", "--var-limit", str(limit), "--frontier-out", "frontier.csv"]
    subprocess.run(command + options, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start, pd.read_csv(folder / "frontier.csv")


def by_slsqp(blocks: Blocks, limit: float) -> float:
    pds = blocks.pd_in(np.array([-1.0, 0, 0]))
    means, spreads, z = blocks.loss(pds), blocks.spread(pds), ndtri(0.99)
    room = {
        "type": "ineq",
        "fun": lambda a: limit - means @ a - z * np.linalg.norm(a * spreads),
        "jac": lambda a: -means - z * a * spreads**2 / np.linalg.norm(a * spreads),
    }
    whole = {"type": "eq", "fun": lambda a: a.sum() - 1, "jac": np.ones_like}
    start, bounds = np.full(len(means), 1 / len(means)), [(0, 1)] * len(means)
    options = {"maxiter": 1000, "ftol": 1e-12}
    return -minimize(
        means.dot, start, jac=lambda _: means, bounds=bounds, constraints=[room, whole], options=options
    ).fun


def by_whole_program(blocks: Blocks, limit: float) -> float:
    rng = np.random.default_rng(1).spawn(2)[0]
    losses = blocks.loss(blocks.draw_default_rates(blocks.draw_economies(SCENARIOS, rng), rng))
    size, excesses = losses.shape[1], np.zeros(SCENARIOS)
    tail = np.full((1, SCENARIOS), 100 / SCENARIOS)
    rows = sparse.block_array([[losses, -np.ones((SCENARIOS, 1)), -sparse.eye_array(SCENARIOS)], [None, [[1.0]], tail]])
    cost, whole = (
        np.concatenate([blocks.loss(blocks.pd), [0], excesses]),
        np.concatenate([np.ones(size), [0], excesses]),
    )
    bounds = [(0, 1)] * size + [(None, None)] + [(0, None)] * SCENARIOS
    return -linprog(cost, rows, np.append(excesses, limit), [whole], [1], bounds).fun


def main() -> None:
    print("| Blocks | Economy | creditmart, 63 optima | scipy, 1 optimum | Our profit less scipy's, per unit |")
    print("|---|---|---|---|---|")
    for count, economy, peer in ((500, "gdp=-1", by_slsqp), (50, "random", by_whole_program)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            generate(count).to_csv(folder / "blocks.csv", index=False)
            frontier = run_allocate(folder, 1, economy)[1].query("rate_shift == 0 and point == 'frontier'")
            limit = frontier.risk_limit.iloc[5]
            runs = [run_allocate(folder, limit, economy) for _ in range(3)]
            start = time.perf_counter()
            profit = peer(checked_blocks(read_rows(folder / "blocks.csv"), "blocks", {}).blocks, limit)
            seconds = time.perf_counter() - start
        ours, lead = statistics.median(seconds for seconds, _ in runs), runs[0][1].expected_profit[0] - profit
        print(f"| {count} | {economy} | {ours:.1f} s | {seconds:.1f} s | {lead:+.0e} |", flush=True)


if __name__ == "__main__":
    main()
