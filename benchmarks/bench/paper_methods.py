"""Quality and speed of the paper's best variants, in a hundredth of the paper's time."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from . import table
from .days import Day, cases
from .ours import generate, solve, solve_with_memory

SWAPS = "ss-k-hot-capped"
MATRIX = "ss-1-hot-k-hot-capped"
RENAULT_DAY = "A/024_38_3_EP_ENP_RAF"


def run(data: Path) -> None:
    """Prints the tables of quality and memory."""
    table.header(
        "Days", "Method", "Seconds each", "Switches", "Best known", "Ratio", "Maintain Color"
    )
    for pattern, method, seconds in [
        ("mcpsp/n1000-?.", SWAPS, 3.3),
        ("mcmcpsp/n150-c5-", MATRIX, 2.5),
        ("mcmcpsp/n150-c10-", MATRIX, 5),
        ("mcmcpsp/n150-c15-", MATRIX, 7.5),
        (RENAULT_DAY, MATRIX, 10),
    ]:
        family = cases(data, pattern)
        flags = f"--method {method} --time-limit {seconds}"
        total = sum(solve(case.day, flags).switches for case in family)
        best = sum(case.best_known for case in family)
        greedy = sum(case.maintain_color for case in family)
        table.row(pattern, f"`{method}`", seconds, total, best, f"{total / best:.3f}", greedy)

    table.header("Cars", "Colors", "Method", "Time limit", "Seconds taken", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for cars, limit in ((1500, 1), (15000, 1), (150000, 4)):
            flags = f"--method {MATRIX} --time-limit {limit}"
            measured, peak = solve_with_memory(generate(folder, cars, 20), flags)
            table.row(cars, 20, f"`{MATRIX}`", limit, f"{measured.seconds:.2f}", round(peak))


def threads(data: Path) -> None:
    """Medians of five rounds. Two separate processes show what the machine's second core gives."""
    table.header(
        "Day",
        "Method",
        "Million moves a second, 1 thread",
        "2 threads, times",
        "2 processes, times",
    )
    for pattern, method in [("mcpsp/n1000-1.", SWAPS), (RENAULT_DAY, MATRIX)]:
        speed = partial(_speed, cases(data, pattern)[0].day, method)
        with ThreadPoolExecutor(2) as pool:
            rounds = [(speed(1), speed(2), sum(pool.map(speed, (1, 1)))) for _ in range(5)]
        gains = (f"{median(speeds[at] / speeds[0] for speeds in rounds):.2f}" for at in (1, 2))
        table.row(pattern, f"`{method}`", round(median(speeds[0] for speeds in rounds)), *gains)


def _speed(day: Day, method: str, count: int) -> float:
    measured = solve(day, f"--method {method} --time-limit 1 --threads {count}")
    return measured.evaluations / measured.seconds / 1e6
