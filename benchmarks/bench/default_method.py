"""The default method against the reference values."""

import tempfile
from pathlib import Path

from . import table
from .days import Case, cases
from .ours import generate, solve, solve_with_memory

COLUMNS = ("Switches", "Best known", "Our bound", "LP bound", "Proved", "Longest, s")


def totals(label: str, family: list[Case], seconds: float | None) -> None:
    """Prints one row of sums over a family."""
    runs = [solve(case.day, f"--time-limit {seconds}" if seconds else "") for case in family]
    table.row(
        label,
        f"{seconds} s" if seconds else "none",
        sum(run.switches for run in runs),
        sum(case.best_known for case in family),
        sum(run.lower_bound for run in runs),
        sum(case.lp_bound for case in family) or "",
        f"{sum(run.optimal for run in runs)} of {len(runs)}",
        f"{max(run.seconds for run in runs):.2f}",
    )


def renault(data: Path) -> None:
    """Real production days."""
    days = cases(data, "renault/")
    table.header("Days", "Limit", *COLUMNS)
    for seconds in (None, 10):
        totals(f"Renault (the plants ran {sum(case.given for case in days):,})", days, seconds)


def families(data: Path) -> None:
    """Generated days, D-Wave's example and binary paint shop words."""
    table.header("Days", "Limit", *COLUMNS)
    for pattern, limits in [
        *((f"/mcpsp/n{cars}-", (1, 10)) for cars in (100, 300, 1000, 1500)),
        *((f"mcmcpsp/n{size}-", (1, 10)) for size in ("50-c10", "150-c5", "150-c10", "150-c15")),
        ("mcmcpsp/n1000-c10-", (2, 10)),
        ("dwave/cars1000", (1,)),
        ("bpsp/pairs1024-", (2,)),
        ("bpsp/pairs4096-", (10,)),
    ]:
        for seconds in limits:
            totals(pattern.strip("/-"), cases(data, pattern), seconds)


def growth(data: Path) -> None:
    """Time and memory at a fixed number of sweeps, and the time limit on long days."""
    table.header("Day", "Flags", "Switches", "Per 1,000 cars", "Seconds", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        days = [generate(folder, cars, 2) for cars in (1500, 15000, 150000)]
        for day, flags in [
            *((day, "--iterations 10000") for day in days),
            (cases(data, "n15000-1")[0].day, "--time-limit 10"),
            (generate(folder, 150000, 10), "--time-limit 1"),
        ]:
            run, peak = solve_with_memory(day, flags)
            density = f"{1000 * run.switches / len(day.sequence):.1f}"
            table.row(
                day.path.stem,
                f"`{flags}`",
                run.switches,
                density,
                f"{run.seconds:.2f}",
                round(peak),
            )
