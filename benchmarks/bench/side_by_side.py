"""Our methods beside CP-SAT and dwave-samplers, one after another on the same cores."""

import statistics
from pathlib import Path

from . import cpsat, dwave, plot, table
from .days import Case, cases
from .ours import ROOT, solve

DAYS = [
    "dwave/cars1000",
    "/mcpsp/n1000-1.",
    "mcmcpsp/n150-c15-1",
    "mcmcpsp/n1000-c10-1",
    "bpsp/pairs1024-1.",
    "renault/A/024_38_3_EP_ENP_RAF",
    "renault/B/023_EP_ENP_RAF_S23_J3",
    "renault/B/039_ch1_EP_ENP_RAF_S22_J4",
]


def hint(case: Case) -> list[str]:
    """CP-SAT starts from what we start from: the colors in place, or else Maintain Color."""
    return case.day.in_place or solve(case.day, "--method maintain-color").colors


def plans(data: Path) -> None:
    """Quality, and the time that we need to match CP-SAT. Also draws the plot in docs/img."""
    table.header(
        "Day",
        "`auto`, 1 s",
        "Our bound",
        "CP-SAT, 30 s",
        "Its bound",
        "dwave-samplers, 10 s",
        "We match CP-SAT in, ms",
        "Times sooner",
    )
    panels, speedups = [], []
    for pattern in DAYS:
        case = cases(data, pattern)[0]
        ours = solve(case.day, "--time-limit 1 -vv")
        theirs = cpsat.solve(case.day, 30, hint(case))
        annealed = dwave.solve(case.day, 5)
        matched = next((at for at, switches in ours.trace if switches <= theirs.switches), None)
        if len(case.day.sequence) >= 1000:
            speedups.append(30 / matched if matched else 0)
        name = pattern.strip("/.")
        table.row(
            name,
            ours.switches,
            ours.lower_bound,
            theirs.switches,
            theirs.lower_bound,
            annealed or "none valid",
            *((round(1000 * matched), round(30 / matched)) if matched else ("never", "")),
        )
        panels.append(plot.Panel(name, ours.trace, theirs.trace, annealed, ours.lower_bound))
    print(
        f"\nMedian over the days of 1,000 cars or more: {statistics.median(speedups):,.0f} times."
    )
    plot.draw(panels, ROOT / "docs" / "img" / "quality-over-time.svg")


def proofs(data: Path) -> None:
    """`exact` and CP-SAT with 5 seconds for each day."""
    columns = ("proved", "switches", "bound", "longest, s")
    table.header(
        "Days", *(f"{solver} {column}" for solver in ("`exact`", "CP-SAT") for column in columns)
    )
    sizes = ["/mcpsp/n100-", "/mcpsp/n300-", "mcmcpsp/n50-"]
    for pattern in [*sizes, *(f"mcmcpsp/n150-c{colors}-" for colors in (5, 10, 15))]:
        family = cases(data, pattern)
        ours = [solve(case.day, "--method exact --time-limit 5") for case in family]
        theirs = [cpsat.solve(case.day, 5, hint(case)) for case in family]
        cells: list[object] = []
        for runs in (ours, theirs):
            cells += [
                f"{sum(run.optimal for run in runs)} of {len(runs)}",
                sum(run.switches for run in runs),
                sum(run.lower_bound for run in runs),
                f"{max(run.seconds for run in runs):.2f}",
            ]
        table.row(pattern.strip("/-"), *cells)
